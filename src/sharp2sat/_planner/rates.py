"""The rates of the machine that the planner's predictions rest on. Times are in seconds."""

from typing import NamedTuple

from sharp2sat._kernels import Cnf


class Linear(NamedTuple):
    """A cost in proportion to a formula's size."""

    per_variable: float
    per_clause: float

    def of(self, cnf: Cnf) -> float:
        return self.per_variable * cnf.variables + self.per_clause * cnf.clauses


SCHEDULE_BYTES = Linear(28, 55)  # Of the schedule of a contraction.
ORDER_BYTES = Linear(330, 30)  # Of the graph, and of a greedy elimination.

TO_START_A_THREAD = 1e-3
SEARCH_NODE = 5e-7  # In a formula of one word.
