"""Builds the diagrams of an order within a budget, with the best levels that it can afford."""

import contextlib

from sharp2sat._base.limits import Limits
from sharp2sat._base.threads import run_each
from sharp2sat._engines.search import NANOSECOND
from sharp2sat._engines.tables import Tables
from sharp2sat._kernels import Exhausted
from sharp2sat._planner.heuristics import Rated, Shape
from sharp2sat._simplify.assignment import ints

SECONDS_PER_OPERATION = 1.5e-7
_LEAST_OPERATIONS = 5  # For each variable of each boundary.
_USUAL = 4  # Times the least, for the diagrams of a lattice.
_SHARE_FOR_LEVELS, _WARMTH = 0.06, 0.5  # Of an attempt.
_LEAST_ARRANGING, _MOST_ARRANGING = 3, 150  # Times the seconds of a rating, and times that least.


def least_seconds(rated: Rated) -> float:
    return SECONDS_PER_OPERATION * _LEAST_OPERATIONS * (rated.boundaries + len(rated.order))


def usual_seconds(rated: Rated) -> float:
    return _USUAL * least_seconds(rated)


def seconds_to_size(tables: Tables) -> float:
    return tables.layout.operations * SECONDS_PER_OPERATION


def survey_seconds(shape: Shape) -> float:
    return _LEAST_ARRANGING * shape.rating_seconds


def survey(shape: Shape, seconds: float, rated: Rated, limits: Limits) -> float:
    """A measure of the order's diagrams, to compare with others of the same seconds."""
    effort = int(seconds / NANOSECOND)
    return 1 + shape.graph.arrange(rated.order, ints(), 0, effort, _WARMTH, limits.poll)[1]


def build_tables(
    shape: Shape, rated: Rated, arranged: bool, seconds: float, limits: Limits
) -> tuple[Tables | None, float]:
    """The tables unless they take more than `seconds`, and the seconds spent.

    The size of a diagram hangs on the order of its levels, which is at first that in which they are
    forced. If `arranged`, two better ones race: one starts from that, and one from across the cut.
    """
    built: dict[int, Tables] = {}
    operations: dict[int, int] = {}  # Both by lane.
    least = survey_seconds(shape)
    arranging = (
        min(max(_SHARE_FOR_LEVELS * seconds, least), _MOST_ARRANGING * least) if arranged else 0
    )

    def build(lane: int, limits: Limits) -> None:
        def poll(done: int) -> None:
            operations[lane] = done
            limits.poll()
            if (other := built.get(1 - lane)) and done > other.layout.operations:
                raise Exhausted

        heights = shape.graph.places_across(rated.order, limits.poll) if lane else ints()
        if arranged:
            settings = lane, int(arranging / NANOSECOND), _WARMTH, limits.poll
            heights, _ = shape.graph.arrange(rated.order, heights, *settings)
        effort = int(seconds / SECONDS_PER_OPERATION) + 1
        with contextlib.suppress(Exhausted):
            built[lane] = Tables(
                shape.cnf, rated.order, heights, rated.origin, effort, poll, rated.states
            )

    run_each(build, (0, 1) if arranged else (0,), 2, limits)
    if not built:
        return None, arranging + max(operations.values()) * SECONDS_PER_OPERATION
    tables = built[min(sorted(built), key=lambda lane: built[lane].layout.operations)]
    return tables, arranging + seconds_to_size(tables)
