"""Weights or energies on pairs of variables, as a table of four cells for each pair."""

import functools
import itertools
import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

from sharp2sat._base.display import plural
from sharp2sat._base.room import polled
from sharp2sat._formula.weights import parse_weight

# A float stands for its shortest decimal. It is kept, since rounded questions need no more.
Number: TypeAlias = int | float | Fraction

CONSTANT = 0  # As a table's variable, one that is always true.


class Table(NamedTuple):
    first: int
    second: int  # If it is the first again, the table weighs that one variable.
    cells: Sequence[Fraction]  # By `cell_of`.

    def at(self, a: int, b: int) -> Fraction:
        """For a literal of the first variable and one of the second."""
        return self.cells[cell_of(a, b)]


def cell_of(a: int, b: int) -> int:
    """The cells are false-false, false-true, true-false and true-true."""
    return (2 if a >= 0 else 0) + (1 if b >= 0 else 0)


def checked_number(value: Any) -> Number:
    if isinstance(value, float) and math.isfinite(value):
        return float(value)
    return value if type(value) is int else parse_weight(value)


class Pairs:
    """A model has one cell of each table. Without `beta` it weighs their product. With it, their
    sum is its energy, and it weighs exp(-beta energy)."""

    def __init__(
        self,
        ends: Sequence[int],
        cells: Sequence[Number],
        beta: Number | None = None,
        given: Mapping[tuple[int, int], Number] | None = None,
    ) -> None:
        """Each table has two `ends` and four `cells`. Weights are also kept as they were given."""
        self.ends, self.cells, self.beta, self.given = ends, cells, beta, given or {}

    @classmethod
    def of_weights(cls, given: Mapping[tuple[int, int], Number]) -> "Pairs":
        """From the weights of pairs of literals."""
        starts: dict[tuple[int, int], int] = {}
        cells: list[Number] = []
        for (a, b), weight in given.items():
            if abs(a) > abs(b):
                a, b = b, a
            if (start := starts.setdefault((abs(a), abs(b)), len(cells))) == len(cells):
                cells += (1, 1, 1, 1)
            place = start + cell_of(a, b)
            if cells[place] != 1:
                weight = parse_weight(cells[place]) * parse_weight(weight)
            cells[place] = weight
        return cls([v for pair in starts for v in pair], cells, given=given)

    @property
    def are_energies(self) -> bool:
        return self.beta is not None

    @functools.cached_property
    def tables(self) -> list[Table]:
        """With exact cells."""
        exact = list(map(functools.lru_cache(typed=True)(parse_weight), polled(self.cells)))
        return [Table(u, v, exact[4 * i : 4 * i + 4]) for i, (u, v) in enumerate(self.variables())]

    def variables(self) -> Iterator[tuple[int, int]]:
        """By table."""
        return zip(self.ends[::2], self.ends[1::2], strict=True)

    def named(self) -> list[tuple[int, int]]:
        """The pairs of literals that were given, or else the two variables of each table."""
        return list(self.given or dict.fromkeys((u, v) for u, v in self.variables() if u != v))

    def weights(self) -> dict[tuple[int, int], Fraction]:
        """By pair of literals. Energies have none."""
        if self.given or self.are_energies:
            return {pair: parse_weight(weight) for pair, weight in self.given.items()}
        weights: dict[tuple[int, int], Fraction] = {}
        for table in self.tables:
            for pair in itertools.product(
                (-table.first, table.first), (-table.second, table.second)
            ):
                weights[pair] = weights.get(pair, 1) * table.at(*pair)
        return weights

    def cells_of(self, literals: Mapping[int, int]) -> list[Fraction]:
        """Those of a model, which has this literal of each variable."""
        held = {CONSTANT: CONSTANT, **literals}
        return [table.at(held[table.first], held[table.second]) for table in self.tables]

    def described(self) -> str:
        return plural(len(self.named()), "coupling" if self.are_energies else "weighted pair")

    def key(self) -> tuple[object, ...]:
        beta = None if self.beta is None else parse_weight(self.beta)
        return beta, frozenset(Counter((u, v, *cells) for u, v, cells in self.tables).items())
