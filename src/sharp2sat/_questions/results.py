"""The answers beyond exact reach."""

from typing import TYPE_CHECKING, NamedTuple

from sharp2sat._base.display import brief

if TYPE_CHECKING:
    from fractions import Fraction


class Bounds(NamedTuple):
    """The count is at least `lower` and at most `upper`.

    >>> import sharp2sat as s2
    >>> s2.bounds([(1, 2)])
    Bounds(lower=3, upper=3)
    """

    lower: "int | Fraction"
    upper: "int | Fraction"

    def __repr__(self) -> str:
        return _written(self)


class Estimate(NamedTuple):
    """A statistical `estimate` of the count, and a 99% interval from `low` to `high`.

    If it is `exact`, all three are the count. If it is not `reliable`, the samples may have missed
    much of the count, and the interval reaches up to a proven bound.

    >>> import sharp2sat as s2
    >>> s2.estimate([(1, 2)])
    Estimate(estimate=3, low=3, high=3, exact=True, reliable=True)
    """

    estimate: "int | Fraction"
    low: "int | Fraction"
    high: "int | Fraction"
    exact: bool
    reliable: bool

    def __repr__(self) -> str:
        return _written(self)


def _written(result: Bounds | Estimate) -> str:
    """As any named tuple, but a number too long for `repr` is given by its magnitude."""
    fields = []
    for name, value in result._asdict().items():
        try:
            fields.append(f"{name}={value!r}")
        except ValueError:
            fields.append(f"{name}=<{brief(value)}>")
    return f"{type(result).__name__}({', '.join(fields)})"


Bounds.__module__ = Estimate.__module__ = "sharp2sat"
