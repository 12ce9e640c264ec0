"""The answers that are more than a number or a model."""

from collections.abc import Hashable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from sharp2sat._base.display import brief
from sharp2sat._base.errors import InputError
from sharp2sat._questions.rows import Model

if TYPE_CHECKING:
    from fractions import Fraction


class Ties(Protocol):
    def all(self) -> Iterator[Model]: ...

    def sample(self, n: int, seed: int | None) -> list[Model]: ...

    def marginals(self) -> "dict[Hashable, Fraction]": ...


class Best(tuple[Hashable, ...]):
    """A model, with its `value` and the number of models that `ties` with it, itself included.

    The value is its sum of `values`, or its weight, or without either its number of true variables.
    For an Ising model it is the energy.
    `top` lists the best values that were asked for, each with its number of models.

    >>> import sharp2sat as s2
    >>> best = s2.best([(-1, -2), (-2, -3)], top=2)
    >>> best, best.value, best.ties, best.top
    ((1, -2, 3), 2, 1, [(2, 1), (1, 3)])
    """

    __module__ = "sharp2sat"
    value: "int | Fraction"
    ties: int
    top: "list[tuple[int | Fraction, int]]"
    _tied: Ties | None = None

    def all(self) -> Iterator[Model]:
        """Every model that ties, once and lazily, beginning with this one.

        >>> import sharp2sat as s2
        >>> sorted(s2.best([(-1, -2)]).all())
        [(-1, 2), (1, -2)]
        """
        return self._ties().all()

    def sample(self, n: int = 1, *, seed: int | None = None) -> list[Model]:
        """`n` independent models, exactly uniform among those that tie.

        >>> import sharp2sat as s2
        >>> sorted(set(s2.best([(-1, -2)]).sample(50, seed=1)))
        [(-1, 2), (1, -2)]
        """
        return self._ties().sample(n, seed)

    def marginals(self) -> "dict[Hashable, Fraction]":
        """For each variable, the share of the ties in which it is true.

        >>> import sharp2sat as s2
        >>> s2.best([(-1, -2)]).marginals()
        {1: Fraction(1, 2), 2: Fraction(1, 2)}
        """
        return self._ties().marginals()

    def _ties(self) -> Ties:
        if not self._tied:
            raise InputError("a stored copy cannot list its ties", advice="call `best` again")
        return self._tied

    def __getstate__(self) -> dict[str, object]:
        return {"value": self.value, "ties": self.ties, "top": self.top}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """An earlier release stored no `top`."""
        self.__dict__.update({"top": [(state["value"], state["ties"])], **state})


class Evaluation(NamedTuple):
    """What `Plan.evaluate` returns, as NumPy floats: for each case the natural logarithm of the
    count, and each variable's probability of being true.

    >>> import sharp2sat as s2
    >>> s2.plan([(-1, -2)]).evaluate([1.0, 2.0]).marginals
    array([0.25, 0.5 ])
    """

    log_count: Any
    marginals: Any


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


Bounds.__module__ = Estimate.__module__ = Evaluation.__module__ = "sharp2sat"
