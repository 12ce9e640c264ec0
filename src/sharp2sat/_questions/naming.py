"""From the names that users give to literals."""

from collections.abc import Callable, Hashable
from typing import Any, cast

from sharp2sat._base.display import brief, excerpt, plural
from sharp2sat._base.errors import InputError
from sharp2sat._formula.formula import Formula, as_literal


def naming(formula: Formula, what: str) -> Callable[[Any], int]:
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

    labels = formula._labels
    variables = {label: v for v, label in enumerate(labels, 1)}
    if formula._origin and formula._origin.problem == "matchings":
        edges = cast(dict[tuple[Hashable, Hashable], int], variables)
        variables |= {edge[::-1]: v for edge, v in edges.items()}

    def by_label(name: Any) -> int:
        if isinstance(name, Hashable) and name in variables:
            if _is_truth_value(name) and not _is_truth_value(labels[variables[name] - 1]):
                raise InputError(f"{what} takes labels, and no mask of True and False")
            return variables[name]
        is_integer = hasattr(name, "__index__") and isinstance(name, Hashable)
        if is_integer and name < 0 and -name in variables:
            return -variables[-name]
        raise InputError(f"{what} names {excerpt(name)}, which is not in the graph")

    return by_label


def _is_truth_value(name: object) -> bool:
    """Python's or NumPy's. They equal 0 and 1, and so would pass for those labels."""
    return type(name).__name__ in ("bool", "bool_")
