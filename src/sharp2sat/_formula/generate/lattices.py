"""The families that involve no chance. Vertices are numbered row by row."""

from collections.abc import Sequence
from typing import TypeAlias

from sharp2sat._base.errors import InputError
from sharp2sat._formula.generate.shape import Edges, Shape

_Steps: TypeAlias = Sequence[tuple[int, int]]

GRID = ((0, 1), (1, 0))
TRIANGULAR = (*GRID, (1, 1))
KING = (*TRIANGULAR, (1, -1))
KNIGHT = ((1, 2), (2, 1), (1, -2), (2, -1))
_MOST_DIMENSIONS = 64


def lattice(
    rows: int,
    columns: int,
    steps: _Steps = GRID,
    wrap_rows: bool = False,
    wrap_columns: bool = False,
) -> Shape:
    if (wrap_rows and rows == 1) or (wrap_columns and columns == 1):
        raise InputError("a side that wraps needs at least 2 vertices")

    def edges() -> Edges:
        for v in range(rows * columns):
            r, c = divmod(v, columns)
            for down, right in steps:
                r2 = (r + down) % rows if wrap_rows else r + down
                c2 = (c + right) % columns if wrap_columns else c + right
                if r2 < rows and 0 <= c2 < columns:
                    yield v, r2 * columns + c2

    size = sum(
        max(rows - down * (not wrap_rows), 0) * max(columns - abs(right) * (not wrap_columns), 0)
        for down, right in steps
    )
    return Shape(rows * columns, size, edges())


def honeycomb(rows: int, columns: int) -> Shape:
    """A grid that keeps every other edge between two rows."""
    vertices, size, edges = lattice(rows, columns)
    kept = ((u, v) for u, v in edges if v - u != columns or sum(divmod(u, columns)) % 2 == 0)
    return Shape(vertices, size - max(rows - 1, 0) * columns // 2, kept)


def queen(rows: int, columns: int) -> Shape:
    def edges() -> Edges:
        for v in range(rows * columns):
            r, c = divmod(v, columns)
            below, beside = rows - 1 - r, columns - 1 - c
            reaches = (beside, below, min(below, beside), min(below, c))
            for (down, right), reach in zip(KING, reaches, strict=True):
                yield from ((v, v + k * (down * columns + right)) for k in range(1, reach + 1))

    short, long = sorted((rows, columns))
    diagonal = short * (short - 1) * (3 * long - short - 1) // 3
    return Shape(rows * columns, rows * columns * (rows + columns - 2) // 2 + diagonal, edges())


def grid3d(layers: int, rows: int, columns: int) -> Shape:
    vertices = layers * rows * columns
    axes = ((1, columns), (columns, rows), (rows * columns, layers))
    edges = (
        (v, v + stride)
        for v in range(vertices)
        for stride, side in axes
        if v // stride % side < side - 1
    )
    return Shape(vertices, sum(vertices - vertices // side for _, side in axes if side), edges)


def hypercube(dimension: int) -> Shape:
    """Each edge leads from a subset to one with an element more."""
    if dimension > _MOST_DIMENSIONS:
        raise InputError(f"2^{dimension} variables are far more than the limit")
    vertices = 1 << dimension
    edges = ((v, v | 1 << i) for v in range(vertices) for i in range(dimension) if not v >> i & 1)
    return Shape(vertices, vertices * dimension // 2, edges)
