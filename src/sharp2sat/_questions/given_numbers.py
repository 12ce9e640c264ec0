"""Weights, probabilities and values as a question gives them: by name, array or attribute."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from sharp2sat._base.display import brief, plural, quoted
from sharp2sat._base.errors import InputError
from sharp2sat._formula.formula import Formula
from sharp2sat._formula.graphs.values import Conflict
from sharp2sat._formula.weights import both_literals, parse_weight
from sharp2sat._questions.naming import naming

BY_POSITION = "pandas objects go by their labels; to go by position, pass `.to_numpy()`"


def read_values(formula: Formula, given: Any, what: str = "value") -> dict[int, Fraction]:
    """By literal, for those that are given."""
    exact = {}
    for literal, value in _by_literal(formula, given, what).items():
        try:
            found = {*map(parse_weight, value if isinstance(value, Conflict) else [value])}
            if len(found) > 1:
                raise InputError(f"the edge is given twice, with different {_several(what)}")
        except InputError as error:
            raise InputError(f"the {what} of {_name(formula, literal)}: {error}") from None
        exact[literal] = found.pop()
    return exact


def read_weights(formula: Formula, given: Any) -> dict[int, Fraction]:
    """For both literals of each variable that is given."""
    return weights_from(formula, read_values(formula, given, "weight"), _is_array(given))


def weights_from(
    formula: Formula, weights: dict[int, Fraction], odds: bool = False
) -> dict[int, Fraction]:
    """A lone weight is `odds`, beside 1, or in a formula without labels a probability."""
    if odds or formula._labels is not None:
        return {-literal: Fraction(1) for literal in weights} | weights
    return both_literals(weights)


def from_probabilities(formula: Formula, given: dict[int, Fraction]) -> dict[int, Fraction]:
    for literal, probability in given.items():
        name = _name(formula, literal)
        if not 0 <= probability <= 1:
            raise InputError(
                f"the probability of {name} is {brief(probability)}, which is outside 0 to 1",
                advice="for odds, give weights",
            )
        if given.get(-literal, 1 - probability) != 1 - probability:
            raise InputError(f"the probabilities of {name} and its opposite do not add up to 1")
    return {-literal: 1 - probability for literal, probability in given.items()} | given


def merged(
    formula: Formula, weights: dict[int, Fraction], probabilities: dict[int, Fraction]
) -> dict[int, Fraction]:
    """They replace the formula's own weights."""
    if both := weights.keys() & probabilities.keys():
        raise InputError(f"{_name(formula, abs(min(both)))} has both a weight and a probability")
    return {**(formula._weights or {}), **weights, **probabilities}


def _several(what: str) -> str:
    return "probabilities" if what == "probability" else f"{what}s"


def _name(formula: Formula, literal: int) -> str:
    return quoted(str(formula._labels[abs(literal) - 1] if formula._labels else literal))


def _is_array(given: Any) -> bool:
    by_name = isinstance(given, str | bytes) or hasattr(given, "items")
    return not by_name and (isinstance(given, list | tuple) or hasattr(given, "__array__"))


def _by_literal(formula: Formula, given: Any, what: str) -> Mapping[int, Any]:
    if isinstance(given, str):
        return _attribute(formula, given)
    if _is_array(given):
        return _in_order(formula, given, what)
    if not hasattr(given, "items"):
        raise InputError(
            f"{_several(what)} must map labels or literals to numbers, be an array with a number "
            "for each variable, or name an attribute"
        )
    found: dict[int, Any] = {}
    for literal, (name, number) in zip(
        literals_named(formula, given, what), given.items(), strict=True
    ):
        if literal in found and found[literal] != number:
            raise InputError(f"{quoted(str(name))} has two different {_several(what)}")
        found[literal] = number
    return found


def literals_named(formula: Formula, given: Any, what: str) -> list[int]:
    """By the keys of a mapping, or by the labels of a pandas object."""
    literal_of = naming(formula, "a weighted literal" if what == "weight" else f"a {what}")
    try:
        return [literal_of(name) for name, _ in given.items()]
    except InputError as error:
        if hasattr(given, "to_numpy"):
            raise InputError(error.cause, advice=BY_POSITION) from None
        raise


def is_masked(given: Any) -> bool:
    """Whether it is a NumPy array with entries that are masked out."""
    return hasattr(given, "fill_value") and hasattr(given, "mask") and bool(given.mask.any())


def _in_order(formula: Formula, given: Any, what: str) -> Mapping[int, Any]:
    numbers = given if isinstance(given, list | tuple) else given.__array__()
    shape = (len(numbers),) if isinstance(numbers, list | tuple) else numbers.shape
    if is_masked(given):
        raise InputError(f"some of the {_several(what)} are masked", advice="fill them in")
    if formula.show is not None and shape == (len(formula.show),):
        return dict(zip(formula.show, numbers, strict=True))
    if shape != (formula.variables,):
        variables = plural(formula.variables, "variable")
        raise InputError(
            f"the {_several(what)} have the shape {shape}, for {variables}",
            advice="give one number for each",
        )
    return dict(enumerate(numbers, 1))


def _attribute(formula: Formula, name: str) -> Mapping[int, object]:
    if not (origin := formula._origin):
        raise InputError(f"only a graph has attributes, so {quoted(name)} names none here")
    if name not in origin.values:
        kind = "edge" if origin.problem == "matchings" else "vertex"
        known = ", ".join(map(quoted, list(origin.values)[:8])) or "none"
        others = "" if kind == "edge" else "; those of edges serve only matchings"
        raise InputError(
            f"the graph has no {kind} attribute {quoted(name)}", advice=f"it has {known}{others}"
        )
    return origin.values[name]
