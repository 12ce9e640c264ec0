"""Tells what a pandas table holds: edges in two of its columns, or an adjacency matrix."""

from collections.abc import Hashable
from typing import Any, NamedTuple

from sharp2sat._base.display import quoted
from sharp2sat._base.errors import InputError
from sharp2sat._formula.graphs.columns import header_columns


class Matrix(NamedTuple):
    rows: Any  # A NumPy array.
    labels: list[Hashable]


def content_of(frame: Any) -> list[tuple[Hashable, Hashable]] | Matrix:
    rows, columns = frame.index.tolist(), frame.columns.tolist()
    names = list(map(str, columns))
    numbered = rows == list(range(len(rows)))
    # A matrix that was read from a CSV file has numbers as rows' labels, and numerals as columns'.
    place = {name: i for i, name in enumerate(names)}
    square = len(place) == len(names) == len(rows) > 0
    labelled = square and place.keys() == set(map(str, rows))
    ends = header_columns(names)
    if labelled or (square and numbered and not ends):
        order = [place[str(row)] for row in rows] if labelled else list(range(len(rows)))
        table = frame.iloc[:, order].infer_objects()
        matrix = (table * 1).to_numpy() if len(set(table.dtypes)) > 1 else table.to_numpy()
        if (labelled and not numbered) or _is_plainly_a_matrix(matrix):
            return Matrix(matrix, rows if labelled else columns)
        if len(rows) == 2 and labelled and matrix.dtype.kind in "iuf":
            raise _ambiguous(names)
    if not ends and len(columns) != 2:
        raise _ambiguous(names)
    tails, heads = (frame.iloc[:, i] for i in ends or (0, 1))
    if tails.isna().any() or heads.isna().any():
        raise InputError("None and NaN mark missing values, and cannot be vertices")
    return list(zip(tails.tolist(), heads.tolist(), strict=True))


def _is_plainly_a_matrix(matrix: Any) -> bool:
    if matrix.dtype.kind not in "biuf":
        return False
    hollow = not matrix.diagonal().any()
    mirrored = bool((matrix == matrix.T).all())
    binary = bool(((matrix == 0) | (matrix == 1)).all())
    return binary or (len(matrix) > 3 and (hollow or mirrored))


def _ambiguous(names: list[str]) -> InputError:
    return InputError(
        f"the columns {quoted(', '.join(names))} do not tell which two hold the edges' ends",
        advice="pass `table[[a, b]].values.tolist()` for edges, or `table.to_numpy() != 0` for "
        "an adjacency matrix",
    )
