"""A formula on its way to an answer: simplified, then planned, then run piece by piece."""

import functools
from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from sharp2sat import _kernels
from sharp2sat._base.arithmetic import power
from sharp2sat._base.limits import Limits, require_memory
from sharp2sat._engines.contraction import Contraction
from sharp2sat._engines.protocol import Engine, Passes
from sharp2sat._engines.reach import checked_passes
from sharp2sat._formula.formula import Formula
from sharp2sat._kernels import Cnf, Schedule
from sharp2sat._planner.pieces import Piece, distinct, plan_pieces
from sharp2sat._questions.papers import check_engine
from sharp2sat._questions.question import Question
from sharp2sat._runs.running import count_piece
from sharp2sat._simplify.assignment import ints
from sharp2sat._simplify.simplification import UNUSED, Simplified, simplify

_BYTES_PER_VARIABLE = 300


def is_implicit(formula: Formula, method: str) -> bool:
    """Whether an engine takes the graph itself, and no clauses."""
    return _keeps_graph(formula, "cliques", "matchings") and method == "auto"


def _keeps_graph(formula: Formula, *problems: str) -> bool:
    origin = formula._origin
    if not origin or origin.ends is None or formula.show is not None:
        return False
    return origin.problem in problems


def _implicit_engine(formula: Formula, limits: Limits) -> Engine:
    from sharp2sat._engines.networks import Cliques, Matchings

    origin = formula._origin
    assert origin
    assert origin.ends is not None
    graph = origin.vertices, memoryview(origin.ends).cast("i")
    if origin.problem == "cliques":
        return Cliques(_kernels.Network(*graph, limits.poll), origin.vertices, origin.edges)
    forest = _kernels.forest(*graph)
    assert forest
    return Matchings(forest, origin.edges, origin.edges)


class Reduced:
    """A formula projected and simplified. Answers speak of its shown variables, counted from 0."""

    def __init__(self, formula: Formula, limits: Limits, method: str = "auto") -> None:
        self.formula = formula
        self.shown: Sequence[int] = range(1, formula.variables + 1)
        self.implicit: Engine | None = None  # It stands for clauses that are never built.
        self.simplified: Simplified | None
        if is_implicit(formula, method):
            self.implicit = _implicit_engine(formula, limits)
            self.simplified = Simplified(
                self.implicit.cnf, ints(range(1, 2 * formula.variables, 2)), 0
            )
            return
        if formula.show is not None:
            from sharp2sat._simplify.projection import project

            self.shown, formula = formula.show, project(formula, limits)
        self.simplified = simplify(formula, limits)

    @functools.cached_property
    def names(self) -> Sequence[Hashable]:
        if (labels := self.formula._labels) is None:
            return self.shown
        return labels if self.formula.show is None else [labels[v - 1] for v in self.shown]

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
    copies: Sequence[Piece] = ()  # Other pieces with the same answers.

    def own(self, by_literal: Sequence[int]) -> list[int]:
        return self.piece.own(by_literal)

    def count(self, weights: Sequence[int], modulus: int = 0) -> int:
        """Of the piece and its copies together, under the whole formula's weights."""
        return power(count_piece(self.piece, weights, self.limits, modulus), 1 + len(self.copies))

    def passes(self) -> Passes:
        return checked_passes(self.piece.engine, self.limits)


class Pipeline:
    """Each stage is made when a question first needs it, under that question's limits, and kept."""

    def __init__(self, formula: Formula, method: str = "auto") -> None:
        self.formula, self.method = formula, method
        self._reduced: Reduced | None = None
        self._pieces: list[Piece] | None = None
        self._down_sets: Pipeline | None = None

    def for_counting(self, question: Question, size: int | None = None) -> "Pipeline":
        """For antichains that of the down-sets, if the question cannot tell the two apart."""
        plain = not (question.weighted or question.assumed) and size is None
        if not plain or not _keeps_graph(self.formula, "antichains"):
            return self
        from sharp2sat._formula.graphs.problems import down_sets_for

        self._down_sets = self._down_sets or Pipeline(down_sets_for(self.formula), self.method)
        return self._down_sets

    def reduced(self, limits: Limits) -> Reduced:
        self._reduced = self._reduced or Reduced(self.formula, limits, self.method)
        return self._reduced

    def pieces(self, limits: Limits, with_unused: bool = False) -> list[Piece]:
        if self._pieces is None:
            check_engine(self.method)
            simplified = self.reduced(limits).simplified
            if engine := self.reduced(limits).implicit:
                pieces = [Piece(engine.cnf, range(engine.cnf.variables), engine, implicit=True)]
            else:
                pieces = plan_pieces(simplified.cnf, self.method, limits) if simplified else []
            # The dearest piece runs first, so that a count out of reach is given up at once.
            self._pieces = sorted(pieces, key=lambda piece: -piece.engine.seconds)
        reduced = self.reduced(limits)
        if not with_unused or not reduced.simplified or not (unused := reduced.simplified.unused):
            return self._pieces
        cnf = Cnf(unused, ints())
        engine = Contraction(cnf, Schedule(cnf, ints(), limits.poll))
        return [*self._pieces, Piece(cnf, range(reduced.size - unused, reduced.size), engine)]

    def planned(self, limits: Limits) -> Reduced:
        """Makes both stages."""
        self.pieces(limits)
        return self.reduced(limits)

    def runs(
        self, limits: Limits, with_unused: bool = True, weights: Sequence[int] | None = None
    ) -> Iterator[Run]:
        """Given the `weights`, pieces that are copies under them make one run."""
        pieces = self.pieces(limits, with_unused)
        groups = [[piece] for piece in pieces] if weights is None else distinct(pieces, weights)
        whole, done = sum(alike[0].engine.seconds for alike in groups), 0.0
        for piece, *copies in groups:
            limits.poll()
            share = piece.engine.seconds / whole
            yield Run(piece, limits.share(done, share) if limits.progress else limits, copies)
            done += share
