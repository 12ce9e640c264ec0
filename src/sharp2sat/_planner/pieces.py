"""Splits a simplified formula into pieces, and gives each an engine."""

import collections
import itertools
from collections.abc import Sequence
from typing import NamedTuple

from sharp2sat import _kernels
from sharp2sat._base.limits import Limits, require_memory
from sharp2sat._engines.contraction import Contraction
from sharp2sat._engines.protocol import Engine
from sharp2sat._engines.search import Search
from sharp2sat._engines.tasks import NO_HINT, Hint
from sharp2sat._kernels import Cnf, Schedule
from sharp2sat._simplify.assignment import ints, literals_of
from sharp2sat._symmetry import WORTH_LOADING

METHODS = ("auto", "tables", "search", "symmetry")

_SECONDS_PER_NODE, _SECONDS_TO_RACE = 5e-7, 2e-3
_BYTES_PER_CLAUSE, _BYTES_PER_VARIABLE = 55, 28  # Of a schedule.
_SEARCHED_AT_ONCE = 40  # Variables. Up to here the search ends before any plan is made.


class Piece(NamedTuple):
    """One component, or all those of treewidth two together."""

    cnf: Cnf
    variables: memoryview | range  # In the simplified formula.
    engine: Engine
    # A copy shares the formula and the engine of another piece, and so may have variables negated.
    flips: bytes = b""
    implicit: bool = False  # If so, only the engine knows the clauses.

    def literals(self) -> list[int]:
        """In the simplified formula, for each of its own."""
        literals = literals_of(self.variables)
        return [x ^ self.flips[i >> 1] for i, x in enumerate(literals)] if self.flips else literals

    def own(self, by_literal: Sequence[int]) -> list[int]:
        """This piece's part of a list by literal. An empty list stays empty."""
        return [by_literal[x] for x in self.literals()] if by_literal else []

    def values(self, models: bytes) -> bytes:
        """Of its `variables`, in these models of its own, which lie end to end."""
        if not self.flips:
            return models
        flips = self.flips * (len(models) // len(self.flips))
        return (int.from_bytes(models) ^ int.from_bytes(flips)).to_bytes(len(models))


def distinct(pieces: Sequence[Piece], weights: Sequence[int]) -> list[list[Piece]]:
    """Groups of pieces that share an engine and have equal weights."""
    users = collections.Counter(id(piece.engine) for piece in pieces)
    groups: dict[tuple[int, ...], list[Piece]] = {}
    for piece in pieces:
        own = piece.own(weights) if users[id(piece.engine)] > 1 else []
        groups.setdefault((id(piece.engine), *own), []).append(piece)
    return list(groups.values())


def plan_pieces(cnf: Cnf, method: str, limits: Limits, hint: Hint = NO_HINT) -> list[Piece]:
    if method == "symmetry":
        from sharp2sat._symmetry import library

        library.require()
    size = _BYTES_PER_CLAUSE * cnf.clauses + _BYTES_PER_VARIABLE * cnf.variables
    require_memory(size, "planning", limits=limits)
    schedule = Schedule(cnf, ints(), limits.poll)
    stalled = schedule.remaining()
    if not stalled and method == "auto":
        return [Piece(cnf, range(cnf.variables), Contraction(cnf, schedule))] * bool(cnf.variables)
    del schedule
    *hard, (easy, members) = _kernels.split(cnf, stalled, limits.poll)
    places = {v: place for place, v in enumerate(hint.order)}

    def piece(part: Cnf, variables: memoryview) -> Piece:
        own = hint._replace(order=sorted(variables, key=places.__getitem__)) if places else hint
        own = own.within(variables)
        return Piece(part, variables, _engine(part, method, own, limits))

    by_size: dict[tuple[int, int], list[tuple[Cnf, memoryview]]] = {}
    for component in hard:
        by_size.setdefault((component[0].variables, component[0].clauses), []).append(component)
    pieces = []
    for first, *others in by_size.values():
        pieces.append(original := piece(*first))
        if others and _worth_comparing(original, len(others), method):
            from sharp2sat._planner.copies import with_copies

            pieces += with_copies(original, others, piece, limits)
        else:
            pieces += itertools.starmap(piece, others)
    if easy.variables and method == "auto":
        pieces.append(Piece(easy, members, Contraction(easy, Schedule(easy, ints(), limits.poll))))
    elif easy.variables:
        pieces.append(piece(easy, members))
    return pieces


def _worth_comparing(piece: Piece, others: int, method: str) -> bool:
    """A race takes longer than a comparison, but the smallest pieces have none."""
    if method != "auto" or piece.cnf.variables <= _SEARCHED_AT_ONCE:
        return method == "symmetry"
    return others * (piece.engine.seconds + _SECONDS_TO_RACE) > WORTH_LOADING


def _engine(cnf: Cnf, method: str, hint: Hint, limits: Limits) -> Engine:
    limits.poll()
    if method in ("auto", "search") and cnf.variables <= _SEARCHED_AT_ONCE:
        return Search(cnf, _SECONDS_PER_NODE * cnf.variables * 2 ** (cnf.variables / 7))
    from sharp2sat._planner.choice import choose

    return choose(cnf, hint, limits, method)
