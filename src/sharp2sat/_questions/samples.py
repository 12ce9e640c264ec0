"""Independent models, drawn exactly in proportion to their weights."""

from collections.abc import Iterator

from sharp2sat._base.display import brief
from sharp2sat._base.errors import InputError
from sharp2sat._questions.antichains import maximal_vertices
from sharp2sat._questions.pipeline import Pipeline
from sharp2sat._questions.question import Question, read_number_of_samples, seeded
from sharp2sat._questions.rows import batches, row_maker, rows_from
from sharp2sat._questions.weighting import lowered, refuse_negative, require_model, weigh


def sample_rows(
    pipeline: Pipeline, question: Question, wanted: int, seed: int | None, size: int | None = None
) -> Iterator[bytes]:
    if (down_sets := pipeline.for_counting(question, size)) is not pipeline:
        yield from maximal_vertices(
            pipeline.formula, sample_rows(down_sets, question, wanted, seed)
        )
        return
    wanted, seeds = read_number_of_samples(wanted), seeded(seed)
    limits = question.limits
    reduced = pipeline.planned(limits)
    require_model(reduced, question, "is nothing to sample")
    weighting = weigh(reduced, question)
    refuse_negative(weighting, "samples have")
    if size is not None:
        from sharp2sat._questions.one_size import OneSize

        # A fugacity weighs all models of one size alike.
        by_literal = weigh(reduced, question._replace(fugacity=None)).by_literal
        models = OneSize(pipeline, by_literal, size, limits)
        if not models.count or (size and question.fugacity == 0):
            weight = " and a weight above 0" if question.weighted else ""
            raise InputError(
                f"no model has size {brief(size)}{weight}, so there is nothing to sample"
            )
        yield from models.rows(wanted, seeds)
        return
    weights, constant = lowered(reduced, weighting.by_literal, limits)
    row_of = row_maker(
        reduced, [v for piece in pipeline.pieces(limits, True) for v in piece.variables]
    )
    for batch in batches(wanted, reduced, first=wanted):
        drawn = []
        for run in pipeline.runs(limits):
            values, found = run.passes().sample(run.own(weights), len(batch), seeds.getrandbits(64))
            constant = constant and found
            drawn.append((run.piece, values))
        if not constant:
            raise InputError("every model has weight 0, so there is nothing to sample")
        yield from rows_from(drawn, len(batch), row_of, limits)
