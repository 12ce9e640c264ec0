"""Independent models, drawn exactly in proportion to their weights."""

import itertools
import math
from collections.abc import Iterator
from random import Random

from sharp2sat._base.errors import InputError
from sharp2sat._questions.antichains import maximal_vertices
from sharp2sat._questions.pipeline import Pipeline
from sharp2sat._questions.question import Question, read_number_of_samples, seeded
from sharp2sat._questions.routes import for_rounded_answers, with_helpers
from sharp2sat._questions.rows import batches, row_maker, rows_from
from sharp2sat._questions.weighting import (
    lowered,
    refuse_negative,
    require_model,
    require_size,
    weigh,
)

_LEAST_CHANCE = 0.003  # Of the wanted size, for other sizes to be worth throwing away.
_SPARE, _MOST_DRAWN = 2, 1 << 20  # Samples besides those wanted; and at a time.


def sample_rows(
    pipeline: Pipeline,
    question: Question,
    wanted: int,
    seed: int | None,
    size: int | None = None,
    approximate: bool = False,
) -> Iterator[bytes]:
    if approximate and (size is not None or question.in_parts):
        raise InputError("approximate samples do not go with a size, a checkpoint or a cluster")
    if question.in_parts and size is None:
        raise InputError("samples take a checkpoint or a cluster only together with a size")
    if (down_sets := pipeline.for_counting(question, size)) is not pipeline:
        yield from maximal_vertices(
            pipeline.formula, sample_rows(down_sets, question, wanted, seed, None, approximate)
        )
        return
    if approximate:
        from sharp2sat._questions.approximate import approximate_rows

        yield from approximate_rows(pipeline, question, wanted, seed)
        return
    # Samples by rational weights are exact, which those of dense tables are not.
    if question.pairs and question.pairs.are_energies and size is None:
        pipeline, question = for_rounded_answers(pipeline, question, totals=True)
    pipeline, question = with_helpers(pipeline, question)
    wanted, seeds = read_number_of_samples(wanted), seeded(seed)
    limits = question.limits
    reduced = pipeline.planned(limits)
    require_model(reduced, question, "is nothing to sample")
    weighting = weigh(reduced, question)
    refuse_negative(weighting, "samples have")
    if size is not None:
        yield from _of_size(pipeline, question, wanted, seeds, size)
        return
    weights, constant = lowered(reduced, weighting.by_literal, limits)
    row_of = row_maker(
        reduced, [v for piece in pipeline.pieces(limits, True) for v in piece.variables]
    )
    for batch in batches(wanted, reduced, first=wanted):
        drawn, has_weight = [], constant != 0
        for run in pipeline.runs(limits):
            values, found = run.passes().sample(run.own(weights), len(batch), seeds.getrandbits(64))
            has_weight = has_weight and found
            drawn.append((run.piece, values))
        if not has_weight:
            raise InputError("every model has weight 0, so there is nothing to sample")
        yield from rows_from(drawn, len(batch), row_of, limits)


def _of_size(
    pipeline: Pipeline, question: Question, wanted: int, seeds: Random, size: int
) -> Iterator[bytes]:
    from sharp2sat._questions.one_size import OneSize
    from sharp2sat._questions.sizes import unscaled_sizes
    from sharp2sat._questions.tilting import tilt

    # A fugacity weighs all models of one size alike.
    limits, plain = question.limits, question._replace(fugacity=None)
    refuse_negative(weigh(pipeline.reduced(limits), plain), "samples have")
    counts, _ = unscaled_sizes(pipeline, plain)
    require_size(counts, size, question, "is nothing to sample")
    fugacity, chance = tilt(counts, size)
    if chance < _LEAST_CHANCE:  # The size lies in a valley, and a descent has to aim at it.
        by_literal = weigh(pipeline.reduced(limits), plain).by_literal
        yield from OneSize(pipeline, by_literal, size, limits).rows(wanted, seeds)
        return
    tilted = question.share(0, 0)._replace(fugacity=fugacity, checkpoint=None, scheduler=None)
    while wanted:
        drawn = math.ceil((min(wanted, _MOST_DRAWN * chance) + _SPARE) / chance)
        rows = sample_rows(pipeline, tilted, drawn, seeds.getrandbits(64))
        for row in itertools.islice((row for row in rows if row.count(1) == size), wanted):
            wanted -= 1
            yield row
