"""Chooses the primes and the fixed variables that cut tables, at the least cost in time."""

import functools
import itertools
import math
from collections.abc import Iterator, Sequence

from sharp2sat import _kernels
from sharp2sat._base.arithmetic import product
from sharp2sat._base.limits import Limits
from sharp2sat._engines.search import Search
from sharp2sat._engines.steps import WIDTHS, Steps
from sharp2sat._engines.tables import Tables, width_of
from sharp2sat._engines.tasks import MOST_CUBES, Hint, Task, Wish
from sharp2sat._simplify.assignment import Assignment, clauses_of, ints, keeping

_BLOCK = 60  # Variables. Any formula of this size is counted at once.
_RESIDUE_SLOWDOWN = 1.2
_SECONDS_PER_PART = 0.003


def cut_tables(tables: Tables, weights: Sequence[int], wish: Wish, limits: Limits) -> Task | None:
    """None if no cut fits the memory.

    Residues make every entry one word, and shorter words take more primes. Fixing a variable about
    halves the tables whose boundary holds it, but repeats all the others: that suits a tree with
    one large join, and not a sweep.
    """
    from sharp2sat._base.residues import primes_for

    cnf = tables.cnf
    bound = functools.cache(lambda: loose_bound(tables, weights, limits))
    primes = functools.cache(lambda width: primes_for(bound(), width, limits))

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

    best: tuple[float, list[list[int]], list[int], float, float] | None = None
    for cubes, largest in fixings(tables, limits):
        floor = math.inf
        for steps, moduli in choices(largest):
            parts = len(cubes) * max(1, len(moduli))
            each = steps.seconds * (_RESIDUE_SLOWDOWN if moduli else 1) + largest.setup_seconds
            floor = min(floor, seconds := parts * (each + _SECONDS_PER_PART))
            price = seconds * wish.penalty(parts)
            if largest.fits(steps, wish.memory) and (not best or price < best[0]):
                best = price, cubes, moduli, seconds, largest.bytes_for(steps)
        if best and floor >= best[0]:
            break
    if not best:
        return None
    order, heights = list(tables.order), list(tables.heights)
    task = Task(
        cnf.variables, list(cnf.literals()), list(weights), "tables", order, heights, *best[1:]
    )
    return task._replace(mirror=list(tables.mirror)) if task.cubes == [[]] else task


def fixings(tables: Tables, limits: Limits) -> Iterator[tuple[list[list[int]], Tables]]:
    """The cubes of ever more fixed variables, each time with tables that no cube's exceed."""
    yield (cubes := [list[int]()]), (largest := tables)
    cnf, state, fixed = tables.cnf, Assignment(tables.cnf, limits), set[int]()
    while (variable := _best_to_fix(largest, limits)) is not None:
        fixed.add(variable)
        cubes = [longer for cube in cubes for longer in state.halves(cube, variable)]
        if len(cubes) > MOST_CUBES:
            return
        limits.poll()
        loosened = keeping(cnf, lambda u, v: u not in fixed and v not in fixed, limits)
        yield cubes, (largest := tables.along(loosened, Hint(tables.order, tables.heights), limits))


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


def loose_bound(tables: Tables, weights: Sequence[int], limits: Limits) -> int:
    """The count without the clauses between blocks, under absolute weights."""
    in_tree_order = (v for v in tables.layout.variables() if v >= 0)
    block = dict(zip(in_tree_order, (i // _BLOCK for i in itertools.count()), strict=False))
    blocks = keeping(tables.cnf, lambda u, v: block[u] == block[v], limits)
    quiet, counts = limits.share(0, 0), []
    for cnf, variables in _kernels.split(blocks, ints(range(blocks.variables)), limits.poll):
        own = [abs(weights[2 * v + value]) for v in variables if weights for value in (0, 1)]
        counts.append(Search(cnf, _SECONDS_PER_PART).count(own, quiet))
    return product(counts)
