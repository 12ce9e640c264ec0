"""The options of one question, read into one immutable value."""

import os
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple, TypedDict, cast

from sharp2sat._base.display import brief, excerpt, plural, quoted
from sharp2sat._base.errors import InputError
from sharp2sat._base.limits import Limits
from sharp2sat._formula.formula import Formula, as_integer, as_literal, exact_weights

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
    show: Iterable[Any] | None
    fugacity: "int | float | str | Fraction | None"


class Question(NamedTuple):
    limits: Limits
    assumed: tuple[int, ...] = ()
    weights: "Mapping[int, Fraction] | None" = None  # For both literals of each weighted variable.
    fugacity: "Fraction | None" = None
    values: "Mapping[int, Fraction] | None" = None  # By literal, for a best model.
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
        return tuple(literal_of(name) * _sign(name, value) for name, value in assume.items())
    return tuple(map(literal_of, assume))


def read_show(formula: Formula, show: Iterable[Any]) -> tuple[int, ...]:
    if isinstance(show, str | bytes) or not isinstance(show, Iterable):
        raise InputError("show takes a list of variables or labels")
    variables = sorted(set(map(_naming(formula, "show"), show)))
    if variables and variables[0] < 0:
        raise InputError("show takes variables, not negative literals")
    return tuple(variables)


def read_size(size: int | None) -> int | None:
    if size is not None and (size := as_integer(size, "the size")) < 0:
        raise InputError("the size cannot be negative")
    return size


def read_values(formula: Formula, values: Mapping[Any, Any] | str) -> "dict[int, Fraction]":
    from sharp2sat._formula.graphs.values import Conflict
    from sharp2sat._formula.weights import parse_weight

    if isinstance(values, str):
        given = _attribute(formula, values)
    elif hasattr(values, "items"):
        given = _by_literal(_naming(formula, "a value"), values, "values")
    else:
        raise InputError("values must map labels or literals to numbers, or name an attribute")
    exact = {}
    for literal, value in given.items():
        try:
            found = {*map(parse_weight, value if isinstance(value, Conflict) else [value])}
            if len(found) > 1:
                raise InputError("the edge is given twice, with different values")
        except InputError as error:
            name = formula._labels[abs(literal) - 1] if formula._labels else literal
            raise InputError(f"the value of {quoted(str(name))}: {error}") from None
        exact[literal] = found.pop()
    return exact


def _attribute(formula: Formula, name: str) -> Mapping[int, object]:
    if not (origin := formula._origin):
        raise InputError(f"only a graph has attributes, so {quoted(name)} names none here")
    if name not in origin.values:
        kind = "edge" if origin.problem == "matchings" else "vertex"
        known = ", ".join(map(quoted, list(origin.values)[:8])) or "none"
        raise InputError(
            f"the graph has no {kind} attribute {quoted(name)}", advice=f"it has {known}"
        )
    return origin.values[name]


def _by_literal(
    literal_of: Callable[[Any], int], given: Mapping[Any, Any], what: str
) -> Mapping[int, Any]:
    found: dict[int, Any] = {}
    for name, number in given.items():
        if (literal := literal_of(name)) in found and found[literal] != number:
            raise InputError(f"{quoted(str(name))} has two different {what}")
        found[literal] = number
    return found


def _sign(name: object, value: Any) -> int:
    truth = value.item() if getattr(value, "shape", None) == () else value  # NumPy's scalars.
    if type(truth) not in (bool, int, float) or truth not in (0, 1):
        given = f"{quoted(str(name))} is given {quoted(repr(value))}"
        raise InputError(f"an assumption must be True or False, but {given}")
    return 1 if truth else -1


class _UnknownOption(InputError, TypeError):
    """It is a TypeError too, as for any Python function."""


def check_options(given: Iterable[str], known: Iterable[str]) -> None:
    if unknown := sorted(set(given).difference(known)):
        advice = f"the common ones are {', '.join(sorted(known))}"
        raise _UnknownOption(f"{quoted(unknown[0])} is no option of this call", advice=advice)


def _given_weights(formula: Formula, weights: Mapping[Any, Any]) -> "dict[int, Fraction]":
    literal_of = _naming(formula, "a weighted literal")
    if isinstance(weights, Mapping):
        weights = dict(_by_literal(literal_of, weights, "weights"))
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
                    f"{what} names variable {brief(abs(literal))}, beyond the formula's {size}"
                )
            return literal

        return by_number

    variables = {label: v for v, label in enumerate(formula._labels, 1)}
    if formula._origin and formula._origin.problem == "matchings":
        edges = cast(dict[tuple[Hashable, Hashable], int], variables)
        variables |= {edge[::-1]: v for edge, v in edges.items()}

    def by_label(name: Any) -> int:
        if isinstance(name, Hashable) and name in variables:
            return variables[name]
        if hasattr(name, "__index__") and name < 0 and -name in variables:
            return -variables[-name]
        raise InputError(f"{what} names {excerpt(name)}, which is not in the graph")

    return by_label
