"""The options of one question, read into one immutable value."""

import os
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple, TypedDict

from sharp2sat._base.display import plural, quoted
from sharp2sat._base.errors import InputError
from sharp2sat._base.limits import Limits
from sharp2sat._formula.formula import Formula, as_literal, exact_weights

if TYPE_CHECKING:
    from fractions import Fraction


class Resources(TypedDict, total=False):
    threads: int | None
    memory: int | str | None
    timeout: float | None
    progress: Callable[[float], object] | bool | None


class Options(Resources, total=False):
    assume: Iterable[Any] | None
    weights: Mapping[Any, Any] | None
    fugacity: "int | float | str | Fraction | None"


class Question(NamedTuple):
    limits: Limits
    assumed: tuple[int, ...] = ()
    weights: "Mapping[int, Fraction] | None" = None  # For both literals of each weighted variable.
    fugacity: "Fraction | None" = None
    # For counts alone.
    checkpoint: str | os.PathLike[str] | None = None
    scheduler: Any = None
    verify: bool = False

    @property
    def weighted(self) -> bool:
        return self.weights is not None or self.fugacity is not None

    def share(self, start: float, width: float) -> "Question":
        """The same question, for the stretch of the progress from `start`."""
        return self._replace(limits=self.limits.share(start, width))


def read_question(
    formula: Formula,
    limits: Limits,
    *,
    assume: Iterable[Any] | None = None,
    weights: Mapping[Any, Any] | None = None,
    fugacity: object = None,
) -> Question:
    merged = formula._weights
    if weights is not None:
        merged = (merged or {}) | _given_weights(formula, weights)
    exact_fugacity = None
    if fugacity is not None:
        from sharp2sat._formula.weights import parse_weight

        exact_fugacity = parse_weight(fugacity)
    return Question(limits, read_assumptions(formula, assume), merged, exact_fugacity)


def read_assumptions(formula: Formula, assume: Iterable[Any] | None) -> tuple[int, ...]:
    if assume is None:
        return ()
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
