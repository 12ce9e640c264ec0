"""The pieces of a plan, each with its runner and its share of the progress."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sharp2sat._base.limits import Limits
from sharp2sat._engines.contraction import Contraction
from sharp2sat._engines.protocol import Engine, Forecast, Passes
from sharp2sat._kernels import Cnf, Schedule
from sharp2sat._planner.outcome import Planning
from sharp2sat._planner.pieces import by_engine
from sharp2sat._plans.nodes import Piece, Product
from sharp2sat._runs.executor import runner_for
from sharp2sat._runs.runner import Factor, Runner
from sharp2sat._simplify.assignment import ints


class Run(NamedTuple):
    """A piece, with the limits that it runs under. `weights` are the whole formula's."""

    piece: Piece
    runner: Runner
    limits: Limits
    copies: Sequence[Piece] = ()  # Other pieces with the same answers.

    def own(self, by_literal: Sequence[int]) -> list[int]:
        return self.piece.own(by_literal)

    def factor(self, weights: Sequence[int]) -> Factor:
        """Of the piece and its copies together."""
        return Factor(self.runner, self.own(weights), 1 + len(self.copies), self.limits)

    def count(self, weights: Sequence[int], modulus: int = 0) -> int:
        return self.factor(weights).count(modulus)

    def forecast(self, weights: Sequence[int]) -> Forecast:
        return self.runner.forecast(self.own(weights), self.limits)

    def passes(self) -> Passes:
        return self.runner.checked_passes(self.limits)


class Execution:
    """A plan that is being asked questions. It keeps a runner for each node."""

    def __init__(self, planning: Planning, runners: dict[int, Runner] | None = None) -> None:
        self.planning, self.plan = planning, planning.plan
        self._runners = {} if runners is None else runners  # By the identity of the node.

    @classmethod
    def on_engine(cls, engine: Engine, cnf: Cnf, implicit: bool = False) -> "Execution":
        return cls(by_engine(engine, cnf, range(cnf.variables), implicit))

    def with_unused(self, first: int, variables: int, limits: Limits) -> "Execution":
        """With a last piece of so many variables in no clause. The two share their runners."""
        cnf = Cnf(variables, ints())
        engine = Contraction(cnf, Schedule(cnf, ints(), limits.poll))
        other = by_engine(engine, cnf, range(first, first + variables))
        plan = Product(self.plan.pieces + other.plan.pieces)
        return Execution(Planning(plan, self.planning.choices | other.choices), self._runners)

    def runner(self, piece: Piece, limits: Limits) -> Runner:
        if (key := id(piece.node)) not in self._runners:
            self._runners[key] = runner_for(piece.cnf, self.planning.choice(piece), limits)
        return self._runners[key]

    def runs(self, limits: Limits, weights: Sequence[int] | None = None) -> Iterator[Run]:
        """Given the `weights`, pieces that are copies under them make one run."""
        pieces = self.plan.pieces
        groups = [[piece] for piece in pieces] if weights is None else self.plan.groups(weights)
        whole, done = sum(alike[0].node.seconds for alike in groups), 0.0
        for piece, *copies in groups:
            limits.poll()
            share = piece.node.seconds / whole
            caveat, own = self.planning.choice(piece).caveat, limits
            if caveat or limits.progress:
                own = limits.share(done, share)
                own.caveat = caveat
            yield Run(piece, self.runner(piece, own), own, copies)
            done += share
