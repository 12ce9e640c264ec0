"""Splits a simplified formula into pieces, and gives each an engine."""

from collections.abc import Sequence
from typing import NamedTuple

from sharp2sat import _kernels
from sharp2sat._base.limits import Limits
from sharp2sat._engines.contraction import Contraction
from sharp2sat._engines.protocol import Engine
from sharp2sat._engines.search import Search
from sharp2sat._kernels import Cnf, Schedule
from sharp2sat._simplify.assignment import ints

METHODS = ("auto", "tables", "search")

_SECONDS_PER_NODE = 5e-7
_SEARCHED_AT_ONCE = 40  # Variables. Up to here the search ends before any plan is made.


class Piece(NamedTuple):
    """One component, or all those of treewidth two together."""

    cnf: Cnf
    variables: memoryview | range  # In the simplified formula.
    engine: Engine

    def own(self, by_literal: Sequence[int]) -> list[int]:
        """This piece's part of a list by literal. An empty list stays empty."""
        variables = self.variables if by_literal else ()
        return [by_literal[2 * v + value] for v in variables for value in (0, 1)]


def plan_pieces(cnf: Cnf, method: str, limits: Limits, hint: Sequence[int] = ()) -> list[Piece]:
    """`hint` is an elimination order to start from, or empty."""
    schedule = Schedule(cnf, ints(), limits.poll)
    stalled = schedule.remaining()
    if not stalled and method == "auto":
        return [Piece(cnf, range(cnf.variables), Contraction(cnf, schedule))] * bool(cnf.variables)
    del schedule
    *hard, (easy, members) = _kernels.split(cnf, stalled, limits.poll)
    places = {v: place for place, v in enumerate(hint)}

    def piece(part: Cnf, variables: memoryview) -> Piece:
        own = sorted(range(len(variables)), key=lambda i: places[variables[i]]) if hint else []
        return Piece(part, variables, _engine(part, method, own, limits))

    pieces = [piece(part, variables) for part, variables in hard]
    if easy.variables and method == "auto":
        pieces.append(Piece(easy, members, Contraction(easy, Schedule(easy, ints(), limits.poll))))
    elif easy.variables:
        pieces.append(piece(easy, members))
    return pieces


def _engine(cnf: Cnf, method: str, hint: Sequence[int], limits: Limits) -> Engine:
    limits.poll()
    if method != "tables" and cnf.variables <= _SEARCHED_AT_ONCE:
        return Search(cnf, _SECONDS_PER_NODE * cnf.variables * 2 ** (cnf.variables / 7))
    from sharp2sat._planner.choice import choose

    return choose(cnf, hint, limits, method)
