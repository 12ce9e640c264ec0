"""Contraction: the leaf, series and parallel rules, for everything of treewidth two."""

from collections.abc import Sequence

from sharp2sat._base.limits import Limits
from sharp2sat._base.room import require_memory
from sharp2sat._engines.circuits import CircuitPasses
from sharp2sat._engines.lengths import contraction_seconds, long_seconds
from sharp2sat._engines.protocol import Cost, Forecast
from sharp2sat._engines.reach import checked_limits, wall_seconds
from sharp2sat._kernels import Circuit, Cnf, Schedule

_SECONDS_PER_VARIABLE, _BYTES_PER_VARIABLE = 1.2e-6, 350
_BYTES_TO_RUN = 115  # Of those, what is not taken yet.


class Contraction:
    name = "contraction"

    def __init__(self, cnf: Cnf, schedule: Schedule) -> None:
        self.cnf, self.schedule = cnf, schedule
        self._circuit: Circuit | None = None
        self.cost = Cost(cnf.variables, _SECONDS_PER_VARIABLE * cnf.variables)

    def forecast(self, weights: Sequence[int], limits: Limits) -> Forecast:
        facts = [("structure", "treewidth at most two"), ("states", "at most 4 a step")]
        seconds = wall_seconds(self.cost.seconds + long_seconds(weights), 1)
        return Forecast(facts, seconds, _BYTES_PER_VARIABLE * self.cnf.variables)

    def count(self, weights: Sequence[int], limits: Limits) -> int:
        limits = limits.share(0, 1)
        limits.threads = 1
        seconds = self.cost.seconds + contraction_seconds(self.cnf, weights)
        limits = checked_limits(self.cost, seconds, limits)
        require_memory(_BYTES_TO_RUN * self.cnf.variables, "contraction", limits=limits)
        return self.schedule.count(weights, limits.tracking(lambda work: work / self.cnf.variables))

    def rounded(self, weights: Sequence[int], limits: Limits) -> int | tuple[int, int]:
        require_memory(_BYTES_TO_RUN * self.cnf.variables, "contraction", limits=limits)
        poll = limits.tracking(lambda work: work / self.cnf.variables)
        return self.schedule.count(weights or [1] * (2 * self.cnf.variables), poll, rounded=True)

    def passes(self, limits: Limits) -> CircuitPasses:
        # Two threads may both record; the records are equal, so either may stay.
        self._circuit = self._circuit or self.schedule.record(limits.memory, limits.poll)
        return CircuitPasses(self._circuit, limits)
