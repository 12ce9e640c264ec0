"""Lets tables meet in the middle: remakes an order so that an automorphism swaps its halves."""

import contextlib
import itertools
from collections.abc import Iterator, Sequence

from sharp2sat._base import rates
from sharp2sat._base.limits import Limits
from sharp2sat._engines.tables import Tables
from sharp2sat._kernels import Exhausted
from sharp2sat._planner.heuristics import Shape
from sharp2sat._planner.policy import SHARE
from sharp2sat._simplify.assignment import ints
from sharp2sat._symmetry.groups import Group, Permutation, elements, on_variables

_ELEMENTS = 64  # Of the group, that are looked at.


def with_mirror(tables: Tables, shape: Shape, group: Group, limits: Limits) -> tuple[Tables, float]:
    """Cheaper tables if it finds any, or else the same; and the seconds spent."""
    variables, firsts = tables.layout.variables(), tables.layout.firsts()
    order = [v for v in variables if v >= 0]
    place = {v: node for node, v in enumerate(variables)}
    ends = [x >> 1 for x in tables.cnf.literals()]
    near = [*zip(ends[::2], ends[1::2], strict=True), *zip(ends[1::2], ends[::2], strict=True)]
    near += zip(order, order, strict=True)
    states = [0, *itertools.accumulate(tables.layout.states())]

    def half(mirror: Permutation) -> int:
        """The nodes of the largest first subtree that does not touch its image."""
        limits.poll()
        image = on_variables(mirror)
        touching = min(max(place[u], place[image[v]]) for u, v in near)
        return next((node + 1 for node in reversed(range(touching)) if not firsts[node]), 0)

    mirrors = itertools.islice(elements(group.generators), _ELEMENTS)
    halves = sorted(((half(mirror), mirror) for mirror in mirrors), reverse=True)
    spent = len(halves) * rates.MIRROR * len(near)
    for nodes, mirror in halves[:2]:
        if states[nodes] < SHARE * states[-1]:
            break
        first = [v for v in variables[:nodes] if v >= 0]
        for other in _attempts(tables, shape, first, mirror, limits):
            spent += other.setup_seconds
            if other.mirror and (1 + SHARE) * other.seconds < tables.seconds:
                return other, spent
    return tables, spent


def _attempts(
    tables: Tables, shape: Shape, first: Sequence[int], mirror: Permutation, limits: Limits
) -> Iterator[Tables]:
    """Both halves need their levels in the same order, and those of the middle must suit both."""
    image = on_variables(mirror)
    halves = [*first, *(image[v] for v in first)]
    order = ints(dict.fromkeys([*halves, *(v for v in tables.layout.variables() if v >= 0)]))
    effort = 2 * tables.layout.operations
    for across in (False, True):
        heights = list(
            shape.graph.places_across(tables.order, limits.poll)[0] if across else tables.heights
        )
        for v in first if heights else ():
            heights[image[v]] = heights[v]
        with contextlib.suppress(Exhausted):
            settings = tables.origin, effort, limits.poll
            yield Tables(tables.cnf, order, ints(heights), *settings, mirror=ints(mirror))
