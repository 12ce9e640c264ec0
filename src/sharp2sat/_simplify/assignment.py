"""Fixing literals of a simplified formula, and dropping its clauses."""

import itertools
from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from sharp2sat import _kernels
from sharp2sat._base.arithmetic import product
from sharp2sat._base.limits import Limits
from sharp2sat._kernels import Cnf

FREE = 2


def ints(values: Iterable[int] = ()) -> memoryview:
    return memoryview(array("i", values))


def literals_of(variables: Iterable[int]) -> list[int]:
    return [2 * v + value for v in variables for value in (0, 1)]


def clauses_of(cnf: Cnf, limits: Limits) -> Iterator[tuple[int, int]]:
    ends = cnf.literals()
    return limits.polled(zip(ends[::2], ends[1::2], strict=True))


def keeping(cnf: Cnf, keep: Callable[[int, int], bool], limits: Limits) -> Cnf:
    """Only the clauses whose two variables pass the test. That can only add models."""
    return Cnf(
        cnf.variables,
        ints(x for a, b in clauses_of(cnf, limits) if keep(a >> 1, b >> 1) for x in (a, b)),
    )


class Residual(NamedTuple):
    """What an assignment leaves: the formula induced on the free variables, renumbered."""

    cnf: Cnf
    numbers: dict[int, int]  # The new number of each free variable.
    weights: list[int]
    factor: int  # The weight of the assigned literals.


def residual_of(cnf: Cnf, cube: Iterable[int], weights: Sequence[int]) -> Residual | None:
    """None if the cube fails."""
    if not (found := _kernels.residual(cnf, ints(cube))):
        return None
    residual, free, settled = found
    numbers = dict(zip(free, itertools.count(), strict=False))
    if not weights:
        return Residual(residual, numbers, [], 1)
    own = [weights[x] for x in literals_of(free)]
    return Residual(residual, numbers, own, product(weights[x] for x in settled))


class Assignment:
    """A partial assignment that is closed under unit propagation."""

    def __init__(self, cnf: Cnf, limits: Limits, variables: int | None = None) -> None:
        self.cnf, self.limits = cnf, limits
        self.values = bytearray([FREE]) * (cnf.variables if variables is None else variables)
        self.trail: list[int] = []
        self.implied: dict[int, list[int]] = {}
        for a, b in clauses_of(cnf, limits):
            self.implied.setdefault(a ^ 1, []).append(b)
            self.implied.setdefault(b ^ 1, []).append(a)

    def assign(self, literal: int) -> bool:
        """After a conflict nothing has changed, and the result is False."""
        mark, pending = len(self.trail), [literal]
        while pending:
            variable, value = divmod(literal := pending.pop(), 2)
            if self.values[variable] == FREE:
                self.values[variable] = value
                self.trail.append(variable)
                pending += self.implied.get(literal, ())
            elif self.values[variable] != value:
                self.undo(mark)
                return False
        return True

    def undo(self, mark: int = 0) -> None:
        while len(self.trail) > mark:
            self.values[self.trail.pop()] = FREE

    def restart(self, cube: Iterable[int]) -> bool:
        """Assigns these literals and no others. False after a conflict."""
        self.undo()
        return all(map(self.assign, cube))

    def settles(self, literal: int) -> list[int] | None:
        """The variables that the literal would assign, or None if it fails."""
        mark = len(self.trail)
        settled = self.trail[mark:] if self.assign(literal) else None
        self.undo(mark)
        return settled

    def halves(self, cube: Sequence[int], variable: int) -> list[list[int]]:
        """The cube with each value of the variable that does not fail."""
        self.restart(cube)
        literals = (2 * variable, 2 * variable + 1)
        return [[*cube, literal] for literal in literals if self.settles(literal) is not None]

    def residual(self, weights: Sequence[int]) -> Residual:
        whole = Cnf(len(self.values), self.cnf.literals())
        residual = residual_of(whole, (2 * v + self.values[v] for v in self.trail), weights)
        assert residual
        return residual
