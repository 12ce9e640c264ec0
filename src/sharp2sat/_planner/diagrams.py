"""Builds the diagrams of an order within a budget, with the best levels that it can afford."""

import contextlib

from sharp2sat._base import rates
from sharp2sat._base.limits import Limits
from sharp2sat._base.threads import run_each
from sharp2sat._engines.search import effort_of
from sharp2sat._engines.tables import Tables
from sharp2sat._kernels import Exhausted
from sharp2sat._planner.heuristics import Rated, Shape
from sharp2sat._planner.policy import SHARE
from sharp2sat._simplify.assignment import ints

_LEAST_OPERATIONS = 5  # For each variable of each boundary.
_WARMTH = 0.5  # Of the annealing that arranges levels.


def least_seconds(rated: Rated) -> float:
    return rates.DIAGRAM_OPERATION * _LEAST_OPERATIONS * (rated.boundaries + len(rated.order))


def build_tables(
    shape: Shape, rated: Rated, arranged: bool, seconds: float, limits: Limits
) -> tuple[Tables | None, float]:
    """The tables unless they take more than `seconds`, and the seconds spent.

    The size of a diagram hangs on the order of its levels, which is at first that in which they are
    forced. If `arranged`, two better ones race: one starts from that, and one from across the cut.
    """
    built: dict[int, Tables] = {}
    operations: dict[int, int] = {}  # Both by lane.
    arranging = effort_of(max(SHARE * seconds / 2, 2 * shape.rating_seconds))

    def build(lane: int, limits: Limits) -> float:
        """Returns the seconds spent on the levels."""

        def poll(done: int) -> None:
            operations[lane] = done
            limits.poll()
            if (other := built.get(1 - lane)) and done > other.layout.operations:
                raise Exhausted

        heights, spent = (
            shape.graph.places_across(rated.order, limits.poll) if lane else (ints(), 0)
        )
        if arranged:
            heights, more = shape.graph.arrange(
                rated.order, heights, lane, arranging, _WARMTH, limits.poll
            )
            spent += more
        effort = int(seconds / rates.DIAGRAM_OPERATION) + 1
        with contextlib.suppress(Exhausted):
            built[lane] = Tables(
                shape.cnf, rated.order, heights, rated.origin, effort, poll, rated.states
            )
        return spent

    on_levels = max(run_each(build, (0, 1) if arranged else (0,), 2, limits))
    if not built:
        return None, on_levels + max(operations.values()) * rates.DIAGRAM_OPERATION
    tables = built[min(sorted(built), key=lambda lane: built[lane].layout.operations)]
    return tables, on_levels + tables.setup_seconds
