"""Tells what a pandas table holds: edges in two columns, an adjacency matrix or a cross table."""

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

from sharp2sat._base.display import quoted
from sharp2sat._base.errors import InputError
from sharp2sat._formula.graphs.columns import ends_by_name, header_columns, parent_column
from sharp2sat._formula.graphs.graph import Values
from sharp2sat._formula.graphs.relations import is_to_a_parent


class Matrix(NamedTuple):
    rows: Any  # A NumPy array.
    labels: list[Hashable]


class Edges(NamedTuple):
    pairs: list[tuple[Hashable, Hashable]]
    values: Values
    vertices: Sequence[Hashable] = ()  # Some of these may be on no edge.
    upward: bool = False  # As in `Graph`.


def content_of(frame: Any) -> Edges | Matrix:
    rows, columns = frame.index.tolist(), frame.columns.tolist()
    names = list(map(str, columns))
    numbered = rows == list(range(len(rows)))
    # A matrix that was read from a CSV file has numbers as rows' labels, and numerals as columns'.
    place = {name: i for i, name in enumerate(names)}
    square = len(place) == len(names) == len(rows) > 0
    named = header_columns(names) is not None
    crossed = frame.index.name is not None and frame.columns.name is not None and not named
    if square and place.keys() == set(map(str, rows)):
        matrix = _as_array(frame.iloc[:, [place[str(row)] for row in rows]])
        if crossed or not numbered or _is_plainly_a_matrix(matrix):
            return Matrix(matrix, rows)
        if len(rows) == 2 and matrix.dtype.kind in "iuf":
            raise _ambiguous(names)
    elif crossed:
        return _cross_table(frame)
    elif square and numbered and not named and _is_plainly_a_matrix(matrix := _as_array(frame)):
        if frame.columns.dtype.kind in "iu" and not hasattr(frame.index, "step"):  # No default.
            raise InputError(
                "the rows and the columns of this table have different labels",
                advice="pass `table.to_numpy()` to match them by position, or a list of edges",
            )
        return Matrix(matrix, columns)
    if not named and len(columns) != 2:
        raise _ambiguous(names)
    return _edge_table(frame, names)


def _edge_table(frame: Any, names: list[str]) -> Edges:
    ends = ends_by_name(names, lambda i: frame.iloc[:, i].dropna().tolist()) or (0, 1)
    parent, roots = parent_column(names), []
    if parent is not None:
        orphans = frame.iloc[:, parent].isna()
        child = ends[1] if parent == ends[0] else ends[0]
        if not frame.iloc[:, child].isna().any():
            roots, frame = frame[orphans].iloc[:, child].tolist(), frame[~orphans]
    tails, heads = (frame.iloc[:, i] for i in ends)
    if tails.isna().any() or heads.isna().any():
        raise InputError("None and NaN mark missing values, and cannot be vertices")
    if roots:  # Their gaps have turned a column of integers into floats.
        tails, heads = tails.convert_dtypes(), heads.convert_dtypes()
    values = {str(name): dict(enumerate(own.tolist())) for name, own in frame.items()}
    upward = parent == ends[1] or any(
        len(frame) and all(is_to_a_parent(str(cell)) for cell in own.values())
        for own in values.values()
    )
    return Edges(list(zip(tails.tolist(), heads.tolist(), strict=True)), values, roots, upward)


def _cross_table(frame: Any) -> Edges:
    """As `pandas.crosstab` makes it: an entry joins its row's label to its column's."""
    rows, columns, matrix = frame.index.tolist(), frame.columns.tolist(), _as_array(frame)
    if matrix.dtype.kind not in "biuf" or (matrix != matrix).any():
        raise InputError("a cross table must hold numbers, and no NaN", advice="fill it with 0")
    if rows[-1:] == columns[-1:] and matrix.size > 1 and (matrix[:-1].sum(0) == matrix[-1]).all():
        raise InputError("this cross table seems to have totals", advice="leave its margins out")
    tails, heads = (axis.tolist() for axis in matrix.nonzero())
    pairs = [(rows[u], columns[v]) for u, v in zip(tails, heads, strict=True)]
    weights = dict(enumerate(matrix[tails, heads].tolist()))
    return Edges(pairs, {"weight": weights}, rows + columns)


def _as_array(table: Any) -> Any:
    """Columns of pandas' own types, and truth values beside numbers, would give objects."""
    import numpy

    if len(set(table.dtypes)) == 1 and (plain := table.to_numpy()).dtype.kind != "O":
        return plain
    cells = table.astype(object).where(table.notna(), numpy.nan)
    return numpy.array(cells.to_numpy().tolist())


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
