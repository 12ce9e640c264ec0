"""Turns a question's weights and assumptions into the integer weights that engines take."""

import bisect
import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from sharp2sat._base.arithmetic import power, product, ratio
from sharp2sat._base.display import brief
from sharp2sat._base.errors import InputError
from sharp2sat._base.limits import Limits
from sharp2sat._base.room import require_memory
from sharp2sat._formula.formula import Formula
from sharp2sat._questions.pipeline import Reduced
from sharp2sat._questions.question import Question
from sharp2sat._simplify.simplification import FALSE, TRUE, simplify

if TYPE_CHECKING:
    from fractions import Fraction

_BYTES_PER_BIT = 1  # Of a count: a few copies, and GMP's working space.


class Weighting(NamedTuple):
    """A model's weight is the product over its literals, divided by `denominator`."""

    by_literal: list[int]  # For the shown variables, false before true. Empty for all ones.
    denominators: dict[int, int]  # Its factors, each with its exponent.

    @property
    def denominator(self) -> int:
        return product(power(*factor) for factor in self.denominators.items())


def satisfiable(reduced: Reduced, question: Question) -> bool:
    if not reduced.simplified or not question.assumed:
        return bool(reduced.simplified)
    if reduced.implicit:  # Each subset of a model is one too, so only the smallest need be tried.
        least, true = [1, 0] * reduced.size, {x for x in question.assumed if x > 0}
        for v in true:
            least[2 * v - 2 : 2 * v] = 0, 1
        consistent = true.isdisjoint(-x for x in question.assumed)
        return consistent and reduced.implicit.count(least, question.limits) > 0
    return simplify(reduced.formula._assuming(question.assumed), question.limits) is not None


def require_model(reduced: Reduced, question: Question, what: str) -> None:
    if not satisfiable(reduced, question):
        under = " under these assumptions" if question.assumed else ""
        weighing = " of a weight other than 0" if question.weighted else ""
        raise InputError(f"the formula has no model{weighing}{under}, so there {what}")
    reduced.require_room(question.limits)


def require_size(counts: Sequence[int], size: int, question: Question, what: str) -> None:
    """The `counts` by size are those without the fugacity."""
    if size >= len(counts) or not counts[size] or (size and question.fugacity == 0):
        raise no_model_of_size(size, question, what)


def no_model_of_size(size: int, question: Question, what: str) -> InputError:
    weighing = ", or their weights add up to 0" if question.weighted else ""
    return InputError(f"no model has size {brief(size)}{weighing}, so there {what}")


def refuse_negative(weighting: Weighting, what: str) -> None:
    if min(weighting.by_literal, default=0) < 0:
        raise InputError(f"{what} no meaning under negative weights")


def assumed_literals(reduced: Reduced, question: Question) -> list[int]:
    """Over the shown variables. The assumptions must have a model.

    Assuming a hidden literal is the same as assuming the shown literals that it implies.
    """
    shown = reduced.shown
    places = [bisect.bisect_left(shown, abs(literal)) for literal in question.assumed]
    pairs = list(zip(places, question.assumed, strict=True))
    if all(i < len(shown) and shown[i] == abs(literal) for i, literal in pairs):
        return [2 * i + 1 if literal > 0 else 2 * i for i, literal in pairs]
    simplified = simplify(reduced.formula._assuming(question.assumed), question.limits)
    assert simplified
    images = (simplified.images[v - 1] for v in shown)
    values = {FALSE: 0, TRUE: 1}
    return [2 * i + values[image] for i, image in enumerate(images) if image in values]


def weigh(reduced: Reduced, question: Question, exact: bool = True) -> Weighting:
    """An assumption gives the opposite literal weight 0. The assumptions must have a model."""
    assert not question.pairs
    limits, weights, fugacity = question.limits, question.weights or {}, question.fugacity
    if not weights and fugacity is None and not question.assumed:
        return Weighting([], {})
    reduced.require_room(limits)
    false, true = (1, 1) if fugacity is None else (fugacity.denominator, fugacity.numerator)
    bits = len(reduced.shown) * max(false, abs(true)).bit_length()
    if exact:
        require_memory(_BYTES_PER_BIT * bits, "the count under this fugacity", limits=limits)
    by_literal = [false, true] * reduced.visible + [1, 1] * reduced.formula._helpers
    denominators = {false: reduced.visible}
    for i, v in enumerate(reduced.shown if weights else ()):
        if v in weights:
            limits.poll()
            pair = weights[-v], weights[v]
            common = math.lcm(pair[0].denominator, pair[1].denominator)
            denominators[common] = denominators.get(common, 0) + 1
            for value, weight in enumerate(pair):
                by_literal[2 * i + value] *= weight.numerator * (common // weight.denominator)
    for literal in assumed_literals(reduced, question):
        by_literal[literal ^ 1] = 0
    return Weighting(by_literal, denominators)


def lowered(reduced: Reduced, by_literal: Sequence[int], limits: Limits) -> tuple[list[int], int]:
    """The weights of the simplified literals, and the factor of the variables that are constant."""
    if not by_literal:
        return [], 1
    values = gathered(reduced, by_literal, product, limits)
    return values[:-2], values[TRUE]


def gathered(
    reduced: Reduced,
    by_literal: Sequence[int],
    combine: Callable[[Sequence[int]], int],
    limits: Limits,
) -> list[int]:
    """Combines the shown literals' values by their image. Those of FALSE and TRUE come last."""
    values: list[int | None] = [None] * (2 * reduced.size + 2)
    shared: dict[int, list[int]] = {}  # Most images have one literal, and need no list.
    for i, image in limits.polled(enumerate(reduced.images)):
        for place, value in ((image, by_literal[2 * i + 1]), (image ^ 1, by_literal[2 * i])):
            if (first := values[place]) is None:
                values[place] = value
            else:
                shared.setdefault(place, [first]).append(value)
    for place, several in shared.items():
        values[place] = combine(several)
    return [combine(()) if value is None else value for value in values]


def with_unused(
    reduced: Reduced, by_literal: Sequence[int], limits: Limits
) -> tuple[list[int], int]:
    """As `lowered`, but without weights the unused variables go into the constant."""
    assert reduced.simplified
    return (
        lowered(reduced, by_literal, limits) if by_literal else ([], 1 << reduced.simplified.unused)
    )


def scaled(value: int, denominator: int, formula: Formula, question: Question) -> "int | Fraction":
    multiplier = formula._multiplier
    if not question.weighted and multiplier.denominator == 1:
        return value * multiplier.numerator
    return ratio(
        product([value, multiplier.numerator]), product([denominator, multiplier.denominator])
    )
