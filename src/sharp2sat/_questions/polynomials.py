"""Counts by size, as the digits of one long count."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from sharp2sat._base.arithmetic import power, product
from sharp2sat._base.limits import Limits
from sharp2sat._base.room import require_memory
from sharp2sat._engines.polynomials import digit_width, packed, shifted, unpacked
from sharp2sat._plans.size_factors import colours
from sharp2sat._questions.pipeline import Pipeline, Reduced
from sharp2sat._questions.total import total
from sharp2sat._questions.weighting import gathered, lowered
from sharp2sat._runs.pieces import Run
from sharp2sat._runs.runner import Factor
from sharp2sat._simplify.assignment import clauses_of

_COPIES_OF_A_POLYNOMIAL = 15  # About so many exist at once in the last products.

Counter = Callable[[Run, Factor], int]


class Sized(NamedTuple):
    """A formula with a model, whose simplified literals each have a weight and a size."""

    pipeline: Pipeline
    weights: list[int]  # Empty for all ones.
    sizes: list[int]
    constant: int  # The weight of the variables that simplification has fixed.
    fixed_size: int  # And their size.

    @classmethod
    def of(cls, pipeline: Pipeline, by_literal: Sequence[int], limits: Limits) -> "Sized":
        reduced = pipeline.planned(limits)
        weights, constant = lowered(reduced, by_literal, limits)
        *sizes, _, fixed_size = gathered(reduced, reduced.sizes(), sum, limits)
        return cls(pipeline, weights, sizes, constant, fixed_size)

    def runs(self, limits: Limits) -> list[Run]:
        """Pieces that are copies in weights and sizes make one."""
        return list(self.pipeline.runs(limits, weights=colours(self.weights, self.sizes)))

    def polynomials(self, limits: Limits, count: Counter | None = None) -> "Polynomials":
        """Each piece is counted in digits that are only as long as its own coefficients."""
        runs, absolute = self.runs(limits), [abs(weight) for weight in self.weights]
        bounds = [run.runner.count(run.own(absolute), run.limits.share(0, 0)) for run in runs]
        copies = [1 + len(run.copies) for run in runs]
        if not all(bounds):
            return Polynomials([0] * len(runs), 0, 1)
        width = _whole_width(self.pipeline, product(map(power, bounds, copies)), limits)
        by_run = []
        for run, bound in zip(runs, bounds, strict=True):
            own_width = digit_width(bound)
            weights = shifted(run.own(self.weights), run.own(self.sizes), own_width)
            factor = Factor(run.runner, weights, 1, run.limits)
            own = count(run, factor) if count else factor.count()
            by_run.append(own if own_width == width else packed(unpacked(own, own_width), width))
        return Polynomials(by_run, product(map(power, by_run, copies)), width)

    def counts(self, limits: Limits) -> list[int]:
        """By size."""
        if not self.constant:
            return []
        _, whole, width = self.polynomials(limits)
        return [0] * self.fixed_size + [self.constant * x for x in unpacked(whole, width)]


class Polynomials(NamedTuple):
    by_run: list[int]  # For one of its copies.
    whole: int  # The product of all pieces.
    width: int  # Of the digits of them all.


def shifted_by_size(
    pipeline: Pipeline, by_literal: Sequence[int], limits: Limits, unit: int = 1
) -> tuple[list[int], int]:
    """Weighs each true variable by a power of two so large that the sizes' counts never overlap.

    Returns the weights, and the bytes of each size's count, which are a multiple of `unit`.
    """
    bound = total(pipeline, [abs(weight) for weight in by_literal], limits.share(0, 0))
    width = _whole_width(pipeline, bound, limits, unit)
    return shifted(by_literal, pipeline.reduced(limits).sizes(), width), width


def _whole_width(pipeline: Pipeline, bound: int, limits: Limits, unit: int = 1) -> int:
    """Refuses a polynomial that would not fit the memory."""
    width, degree = digit_width(bound, unit), _most_true(pipeline.reduced(limits), bound, limits)
    size = _COPIES_OF_A_POLYNOMIAL * width * (1 + degree)
    require_memory(size, "the counts by size", "a count or marginals need far less", limits)
    return width


def _most_true(reduced: Reduced, count: int, limits: Limits) -> int:
    """An upper bound: of two variables that exclude each other, one is false."""
    assert reduced.simplified
    if reduced.implicit:  # Each subset of a model is one too.
        return min(len(reduced.shown), count.bit_length())
    unpaired, most = {x ^ 1 for x in reduced.images if x >= 0}, len(reduced.shown)
    for a, b in clauses_of(reduced.simplified.cnf, limits):
        if a in unpaired and b in unpaired:
            unpaired -= {a, b}
            most -= 1
    return most
