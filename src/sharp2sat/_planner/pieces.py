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

# What `method` may name, each with the function of `choice` that plans it.
METHODS = {"auto": "best_engine", "tables": "forced_tables", "search": "best_search"}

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


def plan_pieces(cnf: Cnf, method: str, limits: Limits) -> list[Piece]:
    schedule = Schedule(cnf, ints(), limits.poll)
    stalled = schedule.remaining()
    if not stalled and method == "auto":
        return [Piece(cnf, range(cnf.variables), Contraction(cnf, schedule))] * bool(cnf.variables)
    del schedule
    *hard, (easy, members) = _kernels.split(cnf, stalled, limits.poll)
    pieces = [Piece(part, variables, _engine(part, method, limits)) for part, variables in hard]
    if easy.variables and method == "auto":
        pieces.append(Piece(easy, members, Contraction(easy, Schedule(easy, ints(), limits.poll))))
    elif easy.variables:
        pieces.append(Piece(easy, members, _engine(easy, method, limits)))
    return pieces


def _engine(cnf: Cnf, method: str, limits: Limits) -> Engine:
    limits.poll()
    if method != "tables" and cnf.variables <= _SEARCHED_AT_ONCE:
        return Search(cnf, cnf.variables * 2 ** (cnf.variables / 7))
    from sharp2sat._planner import choice

    engine: Engine = getattr(choice, METHODS[method])(cnf, limits)
    return engine
