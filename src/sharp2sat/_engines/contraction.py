"""Contraction: the leaf, series and parallel rules, for everything of treewidth two."""

from collections.abc import Sequence

from sharp2sat._base.limits import Limits, require_memory
from sharp2sat._engines.circuits import CircuitPasses
from sharp2sat._engines.lengths import long_seconds
from sharp2sat._engines.protocol import Forecast
from sharp2sat._engines.reach import checked_limits, wall_seconds
from sharp2sat._engines.tasks import Wish
from sharp2sat._kernels import Circuit, Cnf, Schedule

_SECONDS_PER_VARIABLE, _BYTES_PER_VARIABLE = 1.2e-6, 350
_BYTES_TO_RUN = 115  # Of those, what is not taken yet.


class Contraction:
    name, sized = "contraction", False

    def __init__(self, cnf: Cnf, schedule: Schedule) -> None:
        self.cnf, self.schedule = cnf, schedule
        self._circuit: Circuit | None = None
        self.seconds = _SECONDS_PER_VARIABLE * cnf.variables
        self.memory = _BYTES_PER_VARIABLE * cnf.variables

    def forecast(self, weights: Sequence[int], limits: Limits) -> Forecast:
        facts = [("structure", "treewidth at most two"), ("states", "at most 4 a step")]
        return Forecast(facts, wall_seconds(self.seconds + long_seconds(weights), 1), self.memory)

    def start(self, weights: Sequence[int], modulus: int, limits: Limits) -> int:
        alone = limits.share(0, 1)
        alone.threads = 1
        return self.count(
            weights, checked_limits(self, self.seconds + long_seconds(weights), alone)
        )

    def cut(self, weights: Sequence[int], wish: Wish, limits: Limits) -> None:
        return None

    def count(self, weights: Sequence[int], limits: Limits) -> int:
        require_memory(_BYTES_TO_RUN * self.cnf.variables, "contraction", limits=limits)
        return self.schedule.count(weights, limits.tracking(lambda work: work / self.cnf.variables))

    def passes(self, limits: Limits) -> CircuitPasses:
        # Two threads may both record; the records are equal, so either may stay.
        self._circuit = self._circuit or self.schedule.record(limits.memory, limits.poll)
        return CircuitPasses(self._circuit, limits)
