"""Tells what a pandas table holds: edges in two columns, an adjacency matrix or a cross table."""

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

from sharp2sat._base.display import quoted
from sharp2sat._base.errors import InputError
from sharp2sat._formula.graphs.columns import (
    ends_by_name,
    header_columns,
    name_two_kinds,
    parent_column,
)
from sharp2sat._formula.graphs.graph import Values
from sharp2sat._formula.graphs.relations import (
    ROOT_MARKS,
    is_to_a_parent,
    obsolete_column,
    says_true,
)
from sharp2sat._formula.graphs.values import Deferred


class Matrix(NamedTuple):
    rows: Any  # A NumPy array.
    labels: list[Hashable]


class Edges(NamedTuple):
    ends: tuple[Any, Any]  # Two lists of labels, or two NumPy arrays of integers.
    values: Values
    vertices: Sequence[Hashable] = ()  # Some of these may be on no edge.
    upward: bool = False  # Both as in `Graph`.
    stray_relation: str = ""


def content_of(frame: Any) -> Edges | Matrix:
    rows, columns = frame.index.tolist(), frame.columns.tolist()
    names = list(map(str, columns))
    numbered = rows == list(range(len(rows)))
    # A matrix that was read from a CSV file has numbers as rows' labels, and numerals as columns'.
    place = {name: i for i, name in enumerate(names)}
    square = len(place) == len(names) == len(rows) > 0
    named = header_columns(names) is not None
    crossed = frame.index.name is not None and frame.columns.name is not None and not named
    if crossed:
        axes = frame.index, frame.columns
        _refuse_two_kinds([str(axis.name) for axis in axes], *axes)
    if crossed and _has_margins(frame):
        raise InputError("this cross table seems to have totals", advice="leave its margins out")
    if square and place.keys() == set(map(str, rows)):
        matrix = _as_array(frame.iloc[:, [place[str(row)] for row in rows]])
        if crossed or not numbered or _is_plainly_a_matrix(matrix):
            return Matrix(matrix, rows)
        if len(rows) == 2 and matrix.dtype.kind in "iuf":
            raise _ambiguous(names)
    elif crossed:
        return _cross_table(frame)
    elif square and numbered and not named and _is_plainly_a_matrix(matrix := _as_array(frame)):
        default_index = hasattr(frame.index, "step") and frame.index.name is None
        if all(map(str.isdecimal, names)) and not default_index and not _is_undirected(matrix):
            raise InputError(
                "the rows and the columns of this table have different labels",
                advice="pass `table.to_numpy()` to match them by position, or a list of edges",
            )
        return Matrix(matrix, columns)
    # Zeros and ones beside labelled rows may be a cross table, even in two columns.
    marks = not named and not numbered and len(rows) > 2 and frame.isin([0, 1]).all(axis=None)
    if marks or (not named and len(columns) != 2):
        raise _ambiguous(names)
    return _edge_table(frame, names)


def _edge_table(frame: Any, names: list[str]) -> Edges:
    ends = ends_by_name(names, lambda i: frame.iloc[:, i].dropna().tolist()) or (0, 1)
    parent, roots = parent_column(names), []
    if parent is not None:
        if (obsolete := obsolete_column(names)) is not None:
            frame = frame[[not says_true(str(cell)) for cell in frame.iloc[:, obsolete].tolist()]]
        orphans = frame.iloc[:, parent].isna() | frame.iloc[:, parent].isin(ROOT_MARKS)
        child = ends[1] if parent == ends[0] else ends[0]
        if not frame.iloc[:, child].isna().any():
            roots, frame = frame[orphans].iloc[:, child].tolist(), frame[~orphans]
    tails, heads = (frame.iloc[:, i] for i in ends)
    if tails.isna().any() or heads.isna().any():
        raise InputError("None and NaN mark missing values, and cannot be vertices")
    if roots:  # Their gaps have turned a column of integers into floats.
        tails, heads = tails.convert_dtypes(), heads.convert_dtypes()
    _refuse_two_kinds([names[i] for i in ends], tails, heads)
    values = Deferred(
        lambda: {str(name): dict(enumerate(own.tolist())) for name, own in frame.items()}
    )
    relations = _relations(frame, ends)
    upward = bool(relations) if parent is None else parent == ends[1]
    stray = next((name for name in relations if not is_to_a_parent(name)), "")
    if tails.dtype == heads.dtype and tails.to_numpy().dtype.kind in "iu":
        return Edges((tails.to_numpy(), heads.to_numpy()), values, roots, upward, stray)
    return Edges((tails.tolist(), heads.tolist()), values, roots, upward, stray)


def _refuse_two_kinds(names: list[str], first: Any, second: Any) -> None:
    """Of two columns, or of a cross table's axes."""
    if name_two_kinds(names) and first.dtype.kind in "iu" and first.isin(second).any():
        raise InputError(
            f"{quoted(names[0])} and {quoted(names[1])} are of two kinds, and share numbers",
            advice="give the two sides different labels, such as L1 and R1",
        )


def _relations(frame: Any, ends: tuple[int, int]) -> list[str]:
    """The names in the first column that holds `is_a` or its like."""
    for place, (_, column) in enumerate(frame.items()):
        if place in ends or column.dtype.kind in "biuf":
            continue
        names = list(dict.fromkeys(map(str, column.tolist())))
        if any(map(is_to_a_parent, names)):
            return names
    return []


def _cross_table(frame: Any) -> Edges:
    """As `pandas.crosstab` makes it: an entry joins its row's label to its column's."""
    rows, columns, matrix = frame.index.tolist(), frame.columns.tolist(), _as_array(frame)
    if matrix.dtype.kind not in "biuf" or (matrix != matrix).any():
        raise InputError("a cross table must hold numbers, and no NaN", advice="fill it with 0")
    tails, heads = (axis.tolist() for axis in matrix.nonzero())
    ends = [rows[u] for u in tails], [columns[v] for v in heads]
    weights = dict(enumerate(matrix[tails, heads].tolist()))
    return Edges(ends, {"weight": weights}, rows + columns)


def _has_margins(frame: Any) -> bool:
    """A normalized table has them on one side only, and they are no sums."""
    row, column, matrix = frame.index.tolist()[-1:], frame.columns.tolist()[-1:], _as_array(frame)
    if ["All"] in (row, column) and row != column:
        return True
    if row != column or matrix.size <= 1 or matrix.dtype.kind not in "biuf":
        return False
    return bool(matrix[-1, -1] and (abs(matrix[:-1].sum(0) - 1.0 * matrix[-1]) < 1e-9).all())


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


def _is_undirected(matrix: Any) -> bool:
    return bool((matrix == matrix.T).all()) and not matrix.diagonal().any()


def _ambiguous(names: list[str]) -> InputError:
    return InputError(
        f"the columns {quoted(', '.join(names))} do not tell which two hold the edges' ends",
        advice="pass `table[[a, b]].values.tolist()` for edges, or `table.to_numpy() != 0` for "
        "an adjacency matrix",
    )
