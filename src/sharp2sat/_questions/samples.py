"""Independent models, drawn exactly in proportion to their weights."""

import random
from collections.abc import Iterator

from sharp2sat._base.errors import InputError
from sharp2sat._formula.formula import as_integer
from sharp2sat._questions.pipeline import Pipeline
from sharp2sat._questions.question import Question
from sharp2sat._questions.rows import row_maker
from sharp2sat._questions.weighting import lowered, refuse_negative, require_model, weigh

# Neither depends on the machine, so a seed gives the same models everywhere the plan is the same.
_BATCH_VALUES, _LARGEST_BATCH = 1 << 25, 1 << 17


def sample_rows(
    pipeline: Pipeline, question: Question, wanted: int, seed: int | None
) -> Iterator[bytes]:
    if (wanted := as_integer(wanted, "the number of samples")) < 0:
        raise InputError("the number of samples cannot be negative")
    seeds = random.Random(None if seed is None else str(as_integer(seed, "the seed")))
    limits = question.limits
    reduced = pipeline.planned(limits)
    require_model(reduced, question, "is nothing to sample")
    weighting = weigh(reduced, question)
    refuse_negative(weighting, "samples have")
    weights, constant = lowered(reduced, weighting.by_literal, limits)
    batch = min(_LARGEST_BATCH, max(64, _BATCH_VALUES // (reduced.size + 1)))
    for done in range(0, wanted, batch):
        size = min(batch, wanted - done)
        drawn: list[tuple[bytes, int]] = []
        order: list[int] = []
        for run in pipeline.runs(limits):
            values, total = run.passes().sample(run.own(weights), size, seeds.getrandbits(64))
            constant = constant and total
            drawn.append((run.piece.values(values), run.piece.cnf.variables))
            order += run.piece.variables
        if not constant:
            raise InputError("every model has weight 0, so there is nothing to sample")
        row_of = row_maker(reduced, order)
        for i in range(size):
            limits.poll()
            yield row_of(b"".join(values[i * n : (i + 1) * n] for values, n in drawn))
