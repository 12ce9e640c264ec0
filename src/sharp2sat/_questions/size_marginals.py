"""Marginals among the models of one size. Here the pieces are no longer independent."""

from collections.abc import Callable, Hashable, Sequence
from fractions import Fraction

from sharp2sat._base.arithmetic import product, ratio
from sharp2sat._base.display import brief
from sharp2sat._base.errors import InputError
from sharp2sat._base.room import require_memory
from sharp2sat._engines.picking import unpacked
from sharp2sat._questions.marginals import by_name
from sharp2sat._questions.pipeline import Pipeline
from sharp2sat._questions.question import Question
from sharp2sat._questions.shifting import shifted_by_size
from sharp2sat._questions.weighting import lowered, require_model, weigh
from sharp2sat._runs.pieces import Run

_COPIES = 4  # Of the literals' totals, while they are put together from residues.


def marginals_of_size(
    pipeline: Pipeline, question: Question, size: int
) -> dict[Hashable, Fraction]:
    limits = question.limits
    if pipeline.reduced(limits).implicit and question.weights:
        # The cliques' totals would have digits of another length.
        pipeline = Pipeline(pipeline.formula._assuming(()), pipeline.method)
    reduced = pipeline.planned(limits)
    require_model(reduced, question, "are no marginals")
    # A fugacity weighs all models of one size alike.
    by_literal = weigh(reduced, question._replace(fugacity=None)).by_literal
    shifted, width = shifted_by_size(pipeline, by_literal, limits)
    weights, constant = lowered(reduced, shifted, limits)
    counts = {id(run.piece): run.count(weights) for run in pipeline.runs(limits.share(0, 0.2))}
    whole = product([constant, *counts.values()])
    by_size = unpacked(whole, width)
    if size >= len(by_size) or not by_size[size] or (size and question.fugacity == 0):
        weighing = ", or their weights add up to 0" if question.weighted else ""
        raise InputError(f"no model has size {brief(size)}{weighing}, so there are no marginals")

    def shares(run: Run) -> Callable[[int], Fraction]:
        count = counts[id(run.piece)]
        bytes_needed = _COPIES * 2 * run.piece.cnf.variables * count.bit_length() / 8
        require_memory(bytes_needed, "the marginals of one size", limits=limits)
        totals = run.passes().exact_totals(run.own(weights))
        others = unpacked(_quotient(whole, count), width)
        # The totals may lack a common factor, and with it some of the size.
        lacking = _least(unpacked(count, width)) - _least(unpacked(totals[0] + totals[1], width))

        def of_size(total: int) -> int:
            limits.poll()
            own, left = unpacked(total, width), size - lacking
            sizes = range(max(0, left + 1 - len(others)), min(left + 1, len(own)))
            return sum(own[k] * others[left - k] for k in sizes)

        everything = of_size(totals[0] + totals[1])
        return lambda literal: ratio(of_size(totals[literal]), everything, often=True)

    runs = pipeline.runs(limits.share(0.2, 0.8))
    return by_name(reduced, runs, shares, (Fraction(0), Fraction(1)))


def _least(counts: Sequence[int]) -> int:
    return next(size for size, count in enumerate(counts) if count)


def _quotient(dividend: int, divisor: int) -> int:
    """Python's own division is quadratic."""
    import gmpy2

    return int(gmpy2.divexact(dividend, divisor))
