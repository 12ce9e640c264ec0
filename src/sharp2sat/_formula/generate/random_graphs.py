"""The random families. Each takes time in proportion to its vertices and edges, or little more.

Benchmarks are known by their seeds, so the order in which the dice are drawn must stay as it is.
"""

import math
from collections import defaultdict
from itertools import combinations, product

from sharp2sat._base.errors import InputError
from sharp2sat._formula.generate.dice import Dice
from sharp2sat._formula.generate.shape import Edges, Shape
from sharp2sat._formula.graphs.graph import pairs

# By degree d, the pairings drawn until one is a simple graph: about exp((d * d - 1) / 4).
_PAIRINGS = (1, 1, 2, 8, 43, 403)
_MOST_DRAWS = 2_000_000
_TRIES_A_SWITCH = 1000


def tree(dice: Dice, n: int) -> Shape:
    return Shape(n, max(n - 1, 0), ((dice.below(v), v) for v in range(1, n)))


def series_parallel(dice: Dice, n: int) -> Shape:
    def edges() -> Edges:
        found = [(0, 1)] if n > 1 else []
        for w in range(2, n):
            i = dice.below(len(found))
            u, v = found[i]
            if dice.unit() < 0.5:
                found[i] = (u, w)
            else:
                found.append((u, w))
            found.append((w, v))
        yield from found

    return Shape(n, 3 * n // 2, edges())


def regular(dice: Dice, n: int, degree: int) -> Shape:
    if degree >= max(n, 1) or n * degree % 2:
        raise InputError(
            "a regular graph needs a degree below its number of vertices, and one of them even"
        )
    return Shape(n, n * degree // 2, _regular_edges(dice, n, degree))


def _regular_edges(dice: Dice, n: int, degree: int) -> Edges:
    """Exactly uniform where rejection is affordable; elsewhere a pairing's faults are mended."""
    uniform = degree < len(_PAIRINGS) and n * degree * _PAIRINGS[degree] <= _MOST_DRAWS
    if not uniform and 2 * degree >= n:
        absent = set(_regular_edges(dice, n, n - 1 - degree))
        yield from (edge for edge in combinations(range(n), 2) if edge not in absent)
        return
    while True:
        ends = [v for v in range(n) for _ in range(degree)]
        dice.shuffle(ends)
        edges: set[tuple[int, int]] = set()
        faults = []
        for u, v in pairs(ends):
            if u == v or _edge(u, v) in edges:
                faults.append((u, v))
            else:
                edges.add(_edge(u, v))
        if not faults or (not uniform and _switch_away(dice, edges, faults)):
            yield from sorted(edges)
            return


def _switch_away(dice: Dice, edges: set[tuple[int, int]], faults: Edges) -> bool:
    """Trades each loop or repeat uv and a random edge xy for ux and vy, which keeps the degrees."""
    listed = sorted(edges)
    for u, v in faults:
        for _ in range(_TRIES_A_SWITCH if listed else 0):
            i = dice.below(len(listed))
            x, y = listed[i][:: 1 - 2 * dice.below(2)]
            first, second = _edge(u, x), _edge(v, y)
            if u != x and v != y and first != second and edges.isdisjoint((first, second)):
                edges.remove(listed[i])
                edges.update((first, second))
                listed[i] = first
                listed.append(second)
                break
        else:
            return False
    return True


def gnp(dice: Dice, n: int, chance: float) -> Shape:
    percent = chance if isinstance(chance, int) else 100 * chance
    if percent > 100:
        raise InputError("an edge's chance is a whole percentage to 100, or a decimal from 0 to 1")
    candidates = n * (n - 1) // 2

    def edges() -> Edges:
        if percent / 100 == 0:
            return
        if candidates <= _MOST_DRAWS or percent == 100:
            yield from (e for e in combinations(range(n), 2) if 100 * dice.unit() < percent)
            return
        # The gap to the next edge is geometric, so one draw finds it.
        at, scale = -1, math.log1p(-percent / 100)
        while (at := at + 1 + int(min(math.log1p(-dice.unit()) / scale, candidates))) < candidates:
            v = (1 + math.isqrt(1 + 8 * at)) // 2
            yield at - v * (v - 1) // 2, v

    return Shape(n, int(candidates * percent / 100), edges())


def gnm(dice: Dice, n: int, m: int) -> Shape:
    if m > n * (n - 1) // 2:
        raise InputError(f"{n:,} variables have too few pairs for {m:,} clauses")

    def edges() -> Edges:
        found: set[tuple[int, int]] = set()
        while len(found) < m:
            u, v = dice.below(n), dice.below(n)
            if u != v:
                found.add(_edge(u, v))
        yield from sorted(found)

    return Shape(n, m, edges())


def unit_disk(dice: Dice, n: int, degree: float) -> Shape:
    def edges() -> Edges:
        points = [(dice.unit(), dice.unit()) for _ in range(n)]
        reach = math.sqrt(degree / (math.pi * max(n, 1)))
        if not reach:
            return
        # Neighbours lie in the same cell or in touching ones.
        homes = [(int(x / reach), int(y / reach)) for x, y in points]
        cells = defaultdict(list)
        for v, home in enumerate(homes):
            cells[home].append(v)
        for u, (i, j) in enumerate(homes):
            around = product((i - 1, i, i + 1), (j - 1, j, j + 1))
            near = sorted(v for cell in around for v in cells.get(cell, ()) if v > u)
            yield from ((u, v) for v in near if math.dist(points[u], points[v]) < reach)

    return Shape(n, int(n * min(degree, n - 1) / 2), edges())


def _edge(u: int, v: int) -> tuple[int, int]:
    return (u, v) if u < v else (v, u)
