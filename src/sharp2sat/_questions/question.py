"""The options of one question, read into one immutable value."""

import os
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple, TypedDict

from sharp2sat._base.digits import decimal_digits
from sharp2sat._base.display import quoted
from sharp2sat._base.errors import InputError
from sharp2sat._base.limits import Limits
from sharp2sat._formula.formula import Formula, as_integer
from sharp2sat._questions.naming import naming

if TYPE_CHECKING:
    from fractions import Fraction
    from random import Random

    from numpy.typing import ArrayLike

    from sharp2sat._formula.pairs import Pairs

    # By label or literal, in the order of the variables, or by the name of an attribute.
    Numbers = Mapping[Any, Any] | ArrayLike | str


class Resources(TypedDict, total=False):
    threads: int | None
    memory: int | str | None
    timeout: float | None
    progress: Callable[[float], object] | bool | None


class Options(Resources, total=False):
    assume: Iterable[Any] | None
    weights: "Numbers | None"
    probabilities: "Numbers | None"
    show: Iterable[Any] | None
    fugacity: "int | float | str | Fraction | None"


class Question(NamedTuple):
    limits: Limits
    assumed: tuple[int, ...] = ()
    weights: "Mapping[int, Fraction] | None" = None  # For both literals of each weighted variable.
    fugacity: "Fraction | None" = None
    values: "Mapping[int, Fraction] | None" = None  # By literal, for a best model.
    checkpoint: str | os.PathLike[str] | None = None
    scheduler: Any = None
    verify: bool = False  # For counts alone.
    pairs: "Pairs | None" = None  # The formula's, until `routes.py` has seen to them.

    @property
    def has_negative_weights(self) -> bool:
        """Of literals."""
        return min([self.fugacity or 0, *(self.weights or {}).values()]) < 0

    @property
    def weighted(self) -> bool:
        return self.weights is not None or self.fugacity is not None or self.pairs is not None

    @property
    def in_parts(self) -> bool:
        return self.checkpoint is not None or self.scheduler is not None

    def without_pairs(self) -> "Question":
        """For a pipeline that takes care of them. It is still a weighted question."""
        return self._replace(pairs=None, weights=self.weights or {})

    def share(self, start: float, width: float) -> "Question":
        """The same question, for the stretch of the progress from `start`."""
        return self._replace(limits=self.limits.share(start, width))


def read_question(
    formula: Formula,
    limits: Limits,
    *,
    assume: Iterable[Any] | None = None,
    weights: Any = None,
    probabilities: Any = None,
    fugacity: object = None,
) -> Question:
    merged = formula._weights
    if weights is not None or probabilities is not None:
        from sharp2sat._questions import given_numbers as given

        own = {} if weights is None else given.read_weights(formula, weights)
        chances = (
            {}
            if probabilities is None
            else given.read_values(formula, probabilities, "probability")
        )
        merged = given.merged(formula, own, given.from_probabilities(formula, chances))
    exact_fugacity = None
    if fugacity is not None:
        from sharp2sat._formula.weights import parse_weight

        exact_fugacity = parse_weight(fugacity)
    assumed = read_assumptions(formula, assume)
    return Question(limits, assumed, merged, exact_fugacity, pairs=formula._pairs)


def read_assumptions(formula: Formula, assume: Iterable[Any] | None) -> tuple[int, ...]:
    if assume is None:
        return ()
    if isinstance(assume, str | bytes) or not isinstance(assume, Iterable):
        raise InputError("assume takes a list of literals, as in [1, -3], or {variable: value}")
    literal_of = naming(formula, "an assumption")
    if hasattr(assume, "to_dict") and hasattr(assume, "to_list"):  # A Series of pandas.
        assume = _as_mapping_or_list(assume, literal_of)
    if isinstance(assume, Mapping):
        return tuple(literal_of(name) * _sign(name, value) for name, value in assume.items())
    return tuple(map(literal_of, assume))


def _as_mapping_or_list(series: Any, literal_of: Callable[[Any], int]) -> Iterable[Any]:
    """Truth values go by the index. So may 0 and 1, if the index names variables."""
    values = list(series.to_list())
    if all(type(value) is bool for value in values):
        return dict(series.items())
    if any(value not in (0, 1) for value in values):
        return values
    try:
        for name in series.index:
            literal_of(name)
    except InputError:
        return values
    raise InputError(
        "a Series of 0 and 1 may hold truth values, or the names of true variables",
        advice="give its .to_dict() or its .to_list()",
    )


def read_show(formula: Formula, show: Iterable[Any]) -> tuple[int, ...]:
    if isinstance(show, str | bytes) or not isinstance(show, Iterable):
        raise InputError("show takes a list of variables or labels")
    variables = sorted(set(map(naming(formula, "show"), show)))
    if variables and variables[0] < 0:
        raise InputError("show takes variables, not negative literals")
    return tuple(variables)


def read_size(size: int | None) -> int | None:
    if size is not None and (size := as_integer(size, "the size")) < 0:
        raise InputError("the size cannot be negative")
    return size


def read_top(top: int | None) -> int:
    if top is not None and as_integer(top, "top") < 1:
        raise InputError("top must be at least 1")
    return 1 if top is None else as_integer(top, "top")


def read_number_of_samples(wanted: int) -> int:
    if (wanted := as_integer(wanted, "the number of samples")) < 0:
        raise InputError("the number of samples cannot be negative")
    return wanted


def seeded(seed: int | None) -> "Random":
    from random import Random

    return Random(None if seed is None else decimal_digits(as_integer(seed, "the seed")))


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
