"""Turns a question's weights and assumptions into the integer weights that engines take."""

import bisect
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from sharp2sat._answers.compiled import Reduced
from sharp2sat._arithmetic import product
from sharp2sat._conditions import Conditions
from sharp2sat._errors import InputError
from sharp2sat._limits import Limits
from sharp2sat._simplify import FALSE, TRUE, simplify


class Weighting(NamedTuple):
    """A model's weight is the product over its literals, divided by `denominator`."""

    by_literal: list[int]  # For the shown variables, false before true. Empty for all ones.
    denominator: int


def satisfiable(reduced: Reduced, conditions: Conditions, limits: Limits) -> bool:
    if not reduced.simplified or not conditions.assumed:
        return bool(reduced.simplified)
    return simplify(reduced.formula._assuming(conditions.assumed), limits) is not None


def require_model(reduced: Reduced, conditions: Conditions, what: str, limits: Limits) -> None:
    if not satisfiable(reduced, conditions, limits):
        under = " under these assumptions" * bool(conditions.assumed)
        raise InputError(f"the formula has no model{under}, so there {what}")
    reduced.require_room(limits)


def refuse_negative(weighting: Weighting, what: str) -> None:
    if min(weighting.by_literal, default=0) < 0:
        raise InputError(f"{what} no meaning under negative weights")


def assumed_literals(reduced: Reduced, conditions: Conditions, limits: Limits) -> list[int]:
    """Over the shown variables. The assumptions must have a model.

    Assuming a hidden literal is the same as assuming the shown literals that it implies.
    """
    shown = reduced.shown
    places = [bisect.bisect_left(shown, abs(literal)) for literal in conditions.assumed]
    pairs = list(zip(places, conditions.assumed, strict=True))
    if all(i < len(shown) and shown[i] == abs(literal) for i, literal in pairs):
        return [2 * i + (literal > 0) for i, literal in pairs]
    simplified = simplify(reduced.formula._assuming(conditions.assumed), limits)
    assert simplified
    images = (simplified.images[v - 1] for v in shown)
    return [2 * i + (image == TRUE) for i, image in enumerate(images) if image in (TRUE, FALSE)]


def weigh(reduced: Reduced, conditions: Conditions, limits: Limits) -> Weighting:
    """An assumption gives the opposite literal weight 0. The assumptions must have a model."""
    _, weights, fugacity = conditions
    if not weights and fugacity is None and not conditions.assumed:
        return Weighting([], 1)
    reduced.require_room(limits)
    false, true = (1, 1) if fugacity is None else (fugacity.denominator, fugacity.numerator)
    by_literal = [false, true] * len(reduced.shown)
    denominators = [false ** len(reduced.shown)]
    for i, v in enumerate(reduced.shown if weights else ()):
        if weights and v in weights:
            limits.poll()
            pair = weights[-v], weights[v]
            denominators.append(common := math.lcm(*(weight.denominator for weight in pair)))
            for value, weight in enumerate(pair):
                by_literal[2 * i + value] *= weight.numerator * (common // weight.denominator)
    for literal in assumed_literals(reduced, conditions, limits):
        by_literal[literal ^ 1] = 0
    return Weighting(by_literal, product(denominators))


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
