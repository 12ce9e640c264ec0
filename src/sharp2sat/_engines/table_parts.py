"""Chooses the primes and the fixed variables that divide tables, at the least cost in time."""

import functools
import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sharp2sat._base.limits import Limits
from sharp2sat._engines.protocol import Wish
from sharp2sat._engines.steps import WIDTHS, Steps
from sharp2sat._engines.table_bound import loose_bound
from sharp2sat._engines.tables import Tables, width_of
from sharp2sat._plans.nodes import Leaf, Sum
from sharp2sat._plans.tasks import MOST_CUBES, Task
from sharp2sat._simplify.assignment import Assignment, clauses_of, keeping

_RESIDUE_SLOWDOWN = 1.2
_SECONDS_PER_PART = 0.003


class _Division(NamedTuple):
    price: float
    cubes: list[list[int]]
    moduli: list[int]
    seconds: float
    memory: float


def divide_tables(
    tables: Tables, weights: Sequence[int], wish: Wish, limits: Limits
) -> Task | None:
    """None if no division fits the memory.

    Residues make every entry one word, and shorter words take more primes. Fixing a variable about
    halves the tables whose boundary holds it, but repeats all the others: that suits a tree with
    one large join, and not a sweep.
    """
    from sharp2sat._base.residues import primes_for

    cnf = tables.cnf
    bound = functools.cache(lambda: loose_bound(cnf, tables.layout, weights, limits))
    primes = functools.cache(lambda width: primes_for(bound().bit_length(), width, limits))

    def choices(largest: Tables) -> Iterator[tuple[Steps, list[int]]]:
        if wish.modulus:
            yield largest.residue_steps(weights).in_words_of(width_of(wish.modulus)), [wish.modulus]
            return
        if min(weights, default=0) >= 0:
            steps = largest.steps_for(weights)
            if largest is tables:
                steps = tables.steps_within(weights, wish.memory, limits)
            yield steps, []
            if wish.parts == 1 and largest.fits(steps, wish.memory):
                return
        for width in WIDTHS:
            if moduli := primes(width):
                yield largest.residue_steps(weights).in_words_of(width), moduli

    best: _Division | None = None
    for cubes, largest in fixings(tables, limits):
        floor = math.inf
        for steps, moduli in choices(largest):
            parts = len(cubes) * max(1, len(moduli))
            each = steps.seconds * (_RESIDUE_SLOWDOWN if moduli else 1) + largest.setup_seconds
            seconds = parts * (each + _SECONDS_PER_PART)
            floor = min(floor, seconds)
            price = seconds * wish.penalty(parts)
            if largest.fits(steps, wish.memory) and (not best or price < best.price):
                best = _Division(price, cubes, moduli, seconds, largest.bytes_for(steps))
        if best and floor >= best.price:
            break
    if not best:
        return None
    _, cubes, moduli, seconds, memory = best
    leaf = tables.leaf if cubes == [[]] else without_mirror(tables.leaf)
    task = Task.of(cnf, weights, Sum.over(cubes, leaf, seconds))
    return task._replace(primes=moduli, memory=memory)


def cubes_to_fit(tables: Tables, entry_bytes: int, limits: Limits) -> Sum | None:
    """The fewest fixed variables with which entries of this size fit the memory."""
    for cubes, largest in itertools.islice(fixings(tables, limits), 1, None):
        steps = largest.residue_steps(None)
        if largest.fits(steps.in_words_of(entry_bytes), limits.memory):
            seconds = len(cubes) * (steps.seconds + largest.setup_seconds)
            return Sum.over(cubes, without_mirror(tables.leaf), seconds)
    return None


def without_mirror(leaf: Leaf) -> Leaf:
    """Fixed variables break it."""
    return leaf._replace(hint=leaf.hint._replace(mirror=()))


def fixings(tables: Tables, limits: Limits) -> Iterator[tuple[list[list[int]], Tables]]:
    """The cubes of ever more fixed variables, each time with tables that no cube's exceed."""
    cubes, largest = [list[int]()], tables
    yield cubes, largest
    cnf, state, fixed = tables.cnf, Assignment(tables.cnf, limits), set[int]()
    while (variable := _best_to_fix(largest, limits)) is not None:
        fixed.add(variable)
        cubes = [longer for cube in cubes for longer in state.halves(cube, variable)]
        if len(cubes) > MOST_CUBES:
            return
        limits.poll()
        loosened = keeping(cnf, lambda u, v: u not in fixed and v not in fixed, limits)
        yield cubes, (largest := tables.along(loosened, without_mirror(tables.leaf).hint, limits))


def _best_to_fix(tables: Tables, limits: Limits) -> int | None:
    """Of the largest table's boundary, the variable that is in the boundary of the most states."""
    layout = tables.layout
    firsts, variables, states = layout.firsts(), layout.variables(), layout.states()
    node_of = {v: node for node, v in enumerate(variables)}
    parent = {}
    for node, first in enumerate(firsts):
        child = node - 1
        while child >= first:
            parent[child], child = node, firsts[child] - 1
    below: dict[int, list[int]] = {}
    for clause in clauses_of(tables.cnf, limits):
        lower, upper = sorted(node_of[literal >> 1] for literal in clause)
        below.setdefault(upper, []).append(lower)
    peak = max(tables.steps.tops, key=states.__getitem__)

    def covered(upper: int) -> float:
        limits.poll()
        nodes = set()
        for node in below[upper]:
            while node != upper and node not in nodes:
                nodes.add(node)
                node = parent[node]
        return sum(states[node] for node in nodes)

    boundary = [u for u in below if u > peak and any(firsts[peak] <= x <= peak for x in below[u])]
    return variables[max(boundary, key=covered)] if boundary else None
