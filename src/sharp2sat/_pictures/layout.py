"""Places a graph's vertices in the plane, with an edge about one unit long."""

import contextlib
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from sharp2sat._base.errors import Error
from sharp2sat._base.limits import Limits
from sharp2sat._formula.formula import Formula
from sharp2sat.methods import transfer_lists, transfer_matrix

_PIVOTS = 30
_ALL_PAIRS_UP_TO = 700  # Vertices.
_ROUNDS = 150
_CLEARANCE = 0.7


def place(size: int, edges: Sequence[tuple[int, int]], limits: Limits) -> tuple[Any, set[int]]:
    """The points, and the vertices that lie on a lattice. Components are packed in snapshots."""
    neighbours: list[list[int]] = [[] for _ in range(size)]
    for u, v in edges:
        neighbours[u].append(v)
        neighbours[v].append(u)
    points, on_lattice = np.zeros((size, 2)), set()
    boxes: list[tuple[list[int], float, float]] = []
    seen: set[int] = set()
    for start in range(size):
        if start in seen:
            continue
        limits.poll()
        members = sorted(_distances(neighbours, start))
        seen.update(members)
        index = {v: i for i, v in enumerate(members)}
        local = [[index[u] for u in neighbours[v]] for v in members]
        if (own := _lattice(local)) is None:
            own = _by_stress(local, limits)
        else:
            on_lattice.update(members)
        points[members] = own = own - own.min(axis=0)
        width, height = own.max(axis=0) + 1.5
        boxes.append((members, width, height))
    snapshots = max([math.sqrt(1.4 * sum(w * h for _, w, h in boxes)), *(w for _, w, _ in boxes)])
    x = y = tallest = 0.0
    for members, width, height in sorted(boxes, key=lambda box: -box[2]):
        if x + width > snapshots:
            x, y, tallest = 0, y + tallest, 0
        points[members] += x, y
        x, tallest = x + width, max(tallest, height)
    return points, on_lattice


def _distances(neighbours: Sequence[Sequence[int]], start: int) -> dict[int, int]:
    distance, queue = {start: 0}, [start]
    for v in queue:
        for u in neighbours[v]:
            if u not in distance:
                distance[u] = distance[v] + 1
                queue.append(u)
    return distance


def _lattice(neighbours: Sequence[Sequence[int]]) -> Any:
    """None unless the graph is a grid, with diagonals or wrapped, of at least two rows."""
    if len(neighbours) < 4 or max(map(len, neighbours)) > 8:
        return None
    formula = Formula(
        [(u + 1, v + 1) for u, others in enumerate(neighbours) for v in others if u < v]
    )
    for recognise in (transfer_matrix.recognise, transfer_lists.recognise):
        with contextlib.suppress(Error):
            rows = np.array(recognise(formula)) - 1
            if min(rows.shape) > 1:
                points = np.zeros((len(neighbours), 2))
                points[rows] = np.indices(rows.shape)[::-1].transpose(1, 2, 0)
                return points if rows.shape[0] <= rows.shape[1] else points[:, ::-1]
    return None


def _by_stress(neighbours: Sequence[Sequence[int]], limits: Limits) -> Any:
    """Scaling from a few pivots gives the outline. In a small graph all pairs then refine it."""
    size = len(neighbours)
    if size < 3:
        return np.array([(v, 0.0) for v in range(size)])

    def row(start: int) -> Any:
        limits.poll()
        distance = _distances(neighbours, start)
        return np.array([distance[v] for v in range(size)], dtype=float)

    rows = [row(0)]
    while len(rows) < min(size, _PIVOTS):
        rows.append(row(int(np.min(rows, axis=0).argmax())))
    squares = np.array(rows).T ** 2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    vectors, strengths, _ = np.linalg.svd(centred, full_matrices=False)
    points = vectors[:, :2] * np.sqrt(strengths[:2])
    points *= np.max(rows) / np.ptp(points, axis=0).max()
    points += np.random.default_rng(0).normal(scale=0.2, size=points.shape)  # Twins would coincide.
    if size > _ALL_PAIRS_UP_TO:
        return points
    wanted = np.array([row(v) for v in range(size)])
    pull = np.divide(1, wanted**2, out=np.zeros_like(wanted), where=wanted > 0)
    spots = points[:, 0] + 1j * points[:, 1]
    for _ in range(_ROUNDS):
        limits.poll()
        apart = spots[:, None] - spots
        targets = spots + wanted * apart / np.maximum(abs(apart), 1e-9)
        spots = 0.2 * spots + 0.8 * (pull * targets).sum(axis=1) / pull.sum(axis=1)
    for _ in range(_ROUNDS // 3):  # Vertices that overlap push each other away.
        limits.poll()
        apart = spots[:, None] - spots
        overlap = np.maximum(_CLEARANCE - abs(apart), 0)
        spots = spots + 0.3 * (overlap * apart / np.maximum(abs(apart), 1e-9)).sum(axis=1)
    return np.column_stack([spots.real, spots.imag])
