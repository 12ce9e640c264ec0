"""The assumptions and weights of one question, in the user's terms."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from sharp2sat._display import plural, quoted
from sharp2sat._errors import InputError
from sharp2sat._formula import Formula, as_literal, exact_weights

if TYPE_CHECKING:
    from fractions import Fraction


class Conditions(NamedTuple):
    assumed: tuple[int, ...]
    weights: "Mapping[int, Fraction] | None"  # For both literals of each weighted variable.
    fugacity: "Fraction | None"

    @property
    def weighted(self) -> bool:
        return self.weights is not None or self.fugacity is not None


def conditions(
    formula: Formula,
    assume: Iterable[Any] | None = None,
    weights: Mapping[Any, Any] | None = None,
    fugacity: object = None,
) -> Conditions:
    merged = formula._weights
    if weights is not None:
        merged = (merged or {}) | _given_weights(formula, weights)
    exact_fugacity = None
    if fugacity is not None:
        from sharp2sat._weights import parse_weight

        exact_fugacity = parse_weight(fugacity)
    return Conditions(() if assume is None else _assumed(formula, assume), merged, exact_fugacity)


def _assumed(formula: Formula, assume: Iterable[Any]) -> tuple[int, ...]:
    if isinstance(assume, str | bytes) or not isinstance(assume, Iterable):
        raise InputError("assume takes a list of literals, as in [1, -3], or {variable: value}")
    literal_of = _naming(formula, "an assumption")
    if isinstance(assume, Mapping):
        return tuple(literal_of(name) * (1 if value else -1) for name, value in assume.items())
    return tuple(map(literal_of, assume))


def _given_weights(formula: Formula, weights: Mapping[Any, Any]) -> "dict[int, Fraction]":
    literal_of = _naming(formula, "a weighted literal")
    if isinstance(weights, Mapping):
        weights = {literal_of(name): weight for name, weight in weights.items()}
        if formula._labels is not None:
            weights = {-literal: 1 for literal in weights} | weights
    return exact_weights(weights)


def _naming(formula: Formula, what: str) -> Callable[[Any], int]:
    """For a graph, a label names its variable, and a negated number the opposite literal."""
    if formula._labels is None:

        def by_number(name: Any) -> int:
            if abs(literal := as_literal(name, what)) > formula.variables:
                size = plural(formula.variables, "variable")
                raise InputError(
                    f"{what} names variable {abs(literal)}, beyond the formula's {size}"
                )
            return literal

        return by_number

    variables = {label: v for v, label in enumerate(formula._labels, 1)}

    def by_label(name: Any) -> int:
        if isinstance(name, Hashable) and name in variables:
            return variables[name]
        if hasattr(name, "__index__") and name < 0 and -name in variables:
            return -variables[-name]
        raise InputError(f"{what} names {quoted(str(name))}, which is not in the graph")

    return by_label
