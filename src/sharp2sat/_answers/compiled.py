"""A formula made ready for questions, and the way from the user's variables to its pieces."""

import functools
from array import array
from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from sharp2sat._engines import Passes
from sharp2sat._engines.contraction import Contraction
from sharp2sat._formula import Formula
from sharp2sat._kernels import Cnf, Schedule
from sharp2sat._limits import Limits
from sharp2sat._planning.pieces import Piece, plan_pieces
from sharp2sat._reach import limits_for, require_memory
from sharp2sat._simplify import UNUSED, simplify

_BYTES_PER_VARIABLE = 300


class Reduced:
    """A formula projected and simplified. Answers speak of its shown variables, counted from 0."""

    def __init__(self, formula: Formula, limits: Limits) -> None:
        self.formula = formula
        self.shown: Sequence[int] = range(1, formula.variables + 1)
        if formula.show is not None:
            from sharp2sat._projection import project

            self.shown, formula = formula.show, project(formula, limits)
        self.simplified = simplify(formula, limits)

    @property
    def names(self) -> Sequence[Hashable]:
        return self.shown if self.formula._labels is None else self.formula._labels

    @functools.cached_property
    def images(self) -> Sequence[int]:
        """For each shown variable a literal or a constant. Unused variables are numbered last."""
        assert self.simplified
        cnf, images, unused = self.simplified
        fresh = iter(range(2 * cnf.variables + 1, 2 * self.size, 2))
        return [next(fresh) if x == UNUSED else x for x in images] if unused else images

    @property
    def size(self) -> int:
        """The variables that `images` refers to."""
        return self.simplified.cnf.variables + self.simplified.unused if self.simplified else 0

    def require_room(self, limits: Limits) -> None:
        size = _BYTES_PER_VARIABLE * len(self.shown)
        require_memory(size, "an entry for each variable", "only a plain count needs none", limits)


class Run(NamedTuple):
    """A piece, with the limits that it runs under."""

    piece: Piece
    limits: Limits

    def own(self, by_literal: Sequence[int]) -> list[int]:
        """This piece's part of a list by literal. An empty list stays empty."""
        variables = self.piece.variables if by_literal else ()
        return [by_literal[2 * v + value] for v in variables for value in (0, 1)]

    def passes(self) -> Passes:
        return self.piece.engine.passes(self.limits)


class Compiled(Reduced):
    def __init__(self, formula: Formula, method: str, limits: Limits) -> None:
        super().__init__(formula, limits)
        self.pieces = plan_pieces(self.simplified.cnf, method, limits) if self.simplified else []
        # The dearest piece runs first, so that a count out of reach is given up at once.
        self.pieces.sort(key=lambda piece: -piece.engine.seconds)

    def runs(self, limits: Limits, with_unused: bool = True) -> Iterator[Run]:
        for piece in self.pieces:
            limits.poll()
            yield Run(piece, limits_for(piece, limits))
        if with_unused and self.simplified and (unused := self.simplified.unused):
            nothing = memoryview(array("i"))
            cnf = Cnf(unused, nothing)
            engine = Contraction(cnf, Schedule(cnf, nothing, limits.poll))
            yield Run(Piece(cnf, range(self.size - unused, self.size), engine), limits)
