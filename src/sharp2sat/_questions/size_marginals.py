"""Marginals among the models of one size. Here the pieces are no longer independent."""

from collections.abc import Callable, Hashable, Sequence
from fractions import Fraction
from typing import NamedTuple

from sharp2sat._base.arithmetic import product, ratio
from sharp2sat._base.limits import Limits
from sharp2sat._base.room import require_memory
from sharp2sat._engines.circuits import CircuitPasses
from sharp2sat._engines.picking import unpacked
from sharp2sat._questions.marginals import (
    EXACT_CONSTANTS,
    by_stored_image,
    by_variable,
    exact_shares,
    in_parts,
)
from sharp2sat._questions.pipeline import Pipeline
from sharp2sat._questions.question import Question
from sharp2sat._questions.routes import for_exact_answers
from sharp2sat._questions.shifting import shifted_by_size
from sharp2sat._questions.weighting import lowered, require_model, require_size, weigh
from sharp2sat._runs.pieces import Run

_COPIES = 4  # Of the literals' totals, while they are put together from residues.


def marginals_of_size(
    pipeline: Pipeline, question: Question, size: int
) -> dict[Hashable, Fraction]:
    pipeline, question = for_exact_answers(pipeline, question)
    found = of_size_by_variable(pipeline, question, size)
    return pipeline.reduced(question.limits).by_name(found)


def of_size_by_variable(pipeline: Pipeline, question: Question, size: int) -> list[Fraction]:
    """For all shown variables. The question has no pairs."""
    limits = question.limits
    plain = question._replace(fugacity=None)  # A fugacity weighs all models of one size alike.
    if question.in_parts:
        constant, totals, scale = in_parts(pipeline, plain, by_size=True)
        whole = product([constant, *(own[0] + own[1] for own in totals)])
        sized = _OneSize.of(whole, scale.width, size, question)
        return by_stored_image(scale.images, totals, lambda x: sized.shares(x, x[0] + x[1]))
    if pipeline.reduced(limits).implicit and question.weights:
        # The cliques' totals would have digits of another length.
        pipeline = Pipeline(pipeline.formula._with_clauses(), pipeline.method)
    reduced = pipeline.planned(limits)
    require_model(reduced, question, "are no marginals")
    shifted, width = shifted_by_size(pipeline, weigh(reduced, plain).by_literal, limits)
    weights, constant = lowered(reduced, shifted, limits)
    counts = {id(run.piece): run.count(weights) for run in pipeline.runs(limits.share(0, 0.2))}
    sized = _OneSize.of(product([constant, *counts.values()]), width, size, question)

    none_negative = min([constant, *weights]) >= 0

    def shares(run: Run) -> Callable[[int], Fraction]:
        count, passes, own = counts[id(run.piece)], run.passes(), run.own(weights)
        if isinstance(passes, CircuitPasses) and none_negative:
            others = _quotient(sized.whole, count)
            return exact_shares(passes.totals_of_size(own, others, width, size))
        bytes_needed = _COPIES * 2 * run.piece.cnf.variables * count.bit_length() / 8
        require_memory(bytes_needed, "the marginals of one size", limits=limits)
        return sized.shares(passes.exact_totals(own), count)

    runs = pipeline.runs(limits.share(0.2, 0.8))
    return by_variable(reduced, runs, shares, EXACT_CONSTANTS)


class _OneSize(NamedTuple):
    whole: int  # The counts of all sizes, in `width` bytes each.
    width: int
    size: int
    limits: Limits

    @classmethod
    def of(cls, whole: int, width: int, size: int, question: Question) -> "_OneSize":
        require_size(unpacked(whole, width), size, question, "are no marginals")
        return cls(whole, width, size, question.limits)

    def shares(self, totals: Sequence[int], count: int) -> Callable[[int], Fraction]:
        """For the literals of a piece with these totals and this count."""
        width = self.width
        others = unpacked(_quotient(self.whole, count), width)
        # The totals may lack a common factor, and with it some of the size.
        lacking = _least(unpacked(count, width)) - _least(unpacked(totals[0] + totals[1], width))

        def of_size(total: int) -> int:
            self.limits.poll()
            own, left = unpacked(total, width), self.size - lacking
            sizes = range(max(0, left + 1 - len(others)), min(left + 1, len(own)))
            return sum(own[k] * others[left - k] for k in sizes)

        everything = of_size(totals[0] + totals[1])
        return lambda literal: ratio(of_size(totals[literal]), everything, often=True)


def _least(counts: Sequence[int]) -> int:
    return next(size for size, count in enumerate(counts) if count)


def _quotient(dividend: int, divisor: int) -> int:
    """Python's own division is quadratic."""
    import gmpy2

    return int(gmpy2.divexact(dividend, divisor))
