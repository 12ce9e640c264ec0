"""Turns tables on pairs into weights on literals, by a helper variable for each table.

A table is a weight on each of its variables, and a factor c on one pair of literals. A helper y
that implies both, and weighs c - 1, adds that factor to a sum. For a best model y weighs c, and is
then true wherever it may be. The pair is chosen so that c > 1 unless a cell is negative. A cell of
0 needs no helper: it is a clause.
"""

import itertools
import operator
from array import array
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import NamedTuple

from sharp2sat._base.limits import Limits
from sharp2sat._formula.formula import Formula
from sharp2sat._formula.pairs import Table


class Arithmetic(NamedTuple):
    """How a model's cells are combined."""

    combine: Callable[[Fraction, Fraction], Fraction]
    remove: Callable[[Fraction, Fraction], Fraction]
    neutral: Fraction


PRODUCTS = Arithmetic(operator.mul, operator.truediv, Fraction(1))
SUMS = Arithmetic(operator.add, operator.sub, Fraction(0))


class Helper(NamedTuple):
    literals: tuple[int, int]
    factor: Fraction


class Encoding:
    """The helpers are numbered after the formula's own variables."""

    def __init__(
        self, formula: Formula, tables: Iterable[Table], arithmetic: Arithmetic, limits: Limits
    ) -> None:
        self._arithmetic = arithmetic
        self.by_literal: dict[int, Fraction] = {}  # Literal 0 has what every model has.
        self.helpers: dict[int, Helper] = {}  # By variable.
        self.excluded: list[tuple[int, int]] = []  # Pairs of literals whose cell is 0.
        self._numbers = itertools.count(formula.variables + 1)
        for table in limits.polled(tables):
            self._take(table)
        literals = array("i", (-x for pair in self.excluded for x in pair))
        for y, ((a, b), _) in self.helpers.items():
            literals.extend((-y, a, -y, b))
        self.formula = formula._with_helpers(len(self.helpers), literals.tobytes())

    def _weigh(self, literal: int, weight: Fraction) -> None:
        combine, _, neutral = self._arithmetic
        self.by_literal[literal] = combine(self.by_literal.get(literal, neutral), weight)
        self.by_literal.setdefault(-literal, neutral)

    def _take(self, table: Table) -> None:
        u, v, _ = table
        if u == v:
            for literal in {-u, u}:
                self._weigh(literal, table.at(literal, literal))
            return
        corners = list(itertools.product((u, -u), (v, -v)))
        zeros = [pair for pair in corners if self._arithmetic is PRODUCTS and not table.at(*pair)]
        self.excluded += zeros
        if len(zeros) > 1:
            self._weigh_few_cells(table, [pair for pair in corners if pair not in zeros])
        elif zeros:
            self._weigh_other_cells(table, *zeros[0])
        else:
            # Of two such corners the larger is taken, since the others are often all neutral.
            factor = self._factor(table, u, v)
            agreeing = factor >= self._arithmetic.neutral
            suitable = (corners[0], corners[3]) if agreeing else corners[1:3]
            a, b = max(suitable, key=lambda pair: table.at(*pair))
            self._weigh_other_cells(table, a, b)
            if factor != self._arithmetic.neutral:
                self.helpers[next(self._numbers)] = Helper((a, b), self._factor(table, a, b))

    def _factor(self, table: Table, a: int, b: int) -> Fraction:
        combine, remove, _ = self._arithmetic
        return remove(
            combine(table.at(a, b), table.at(-a, -b)), combine(table.at(a, -b), table.at(-a, b))
        )

    def _weigh_other_cells(self, table: Table, a: int, b: int) -> None:
        """All but that of a and b."""
        self._weigh(a, table.at(a, -b))
        self._weigh(-a, table.at(-a, -b))
        self._weigh(b, self._arithmetic.remove(table.at(-a, b), table.at(-a, -b)))

    def _weigh_few_cells(self, table: Table, allowed: list[tuple[int, int]]) -> None:
        """One of the two variables tells them apart."""
        side = 0 if len({a for a, _ in allowed}) == len(allowed) else 1
        for pair in allowed:
            self._weigh(pair[side], table.at(*pair))
