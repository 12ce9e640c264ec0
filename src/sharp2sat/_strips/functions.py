"""The public functions for strips and lattices. The rest is imported at the first call."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from sharp2sat._formula.graphs import Vertices

if TYPE_CHECKING:
    from sharp2sat._strips.lattice import Lattice
    from sharp2sat._strips.strip import Strip


def strip(
    cell: Any, links: Iterable[Any] = (), *, problem: str | None = None, vertices: Vertices = None
) -> "Strip":
    """A row of copies of the formula `cell`. A link (a, b) is a clause of literal a of each cell
    and literal b of the next.

    With a `problem`, which is `"independent-sets"`, `"vertex-covers"`, `"matchings"` or
    `"down-sets"`, the cell is a graph, and a link is an edge by labels. The graph and `vertices`
    are as for `independent_sets`.

    >>> import sharp2sat as s2
    >>> ladder = s2.strip([(-1, -2)], [(-1, -1), (-2, -2)])
    >>> ladder.terms(5), ladder.recurrence()
    ([3, 7, 17, 41, 99], [2, 1])
    >>> rings = [(i, (i + 1) % 6) for i in range(6)]
    >>> print(s2.strip(rings, [(3, 0)], problem="independent-sets").generating_function())
    (1 + x)/(1 - 17*x + 7*x^2)
    """
    from sharp2sat._strips.reading import read_periodic
    from sharp2sat._strips.strip import Strip

    return Strip(read_periodic(cell, {(1, 0): links}, problem, vertices).cell())


def lattice(
    cell: Any,
    right: Iterable[Any] = (),
    up: Iterable[Any] = (),
    up_right: Iterable[Any] = (),
    up_left: Iterable[Any] = (),
    *,
    problem: str | None = None,
    vertices: Vertices = None,
) -> "Lattice":
    """A plane of copies of a cell, with links to the neighbouring cells in four directions.

    The cell, the links and the `problem` are as for `strip`. In place of them all, `cell` may name
    the graph `"grid"`, `"king"`, `"triangular"`, `"honeycomb"` or `"kagome"`, whose problem is by
    default its independent sets.

    >>> import sharp2sat as s2
    >>> s2.lattice("grid").strip(3).recurrence()
    [2, 6, 0, -1]
    >>> own = s2.lattice(s2.Formula(variables=1), right=[(-1, -1)], up=[(-1, -1)])
    >>> own.strip(4, wrap=True).terms(3)
    [7, 35, 181]
    """
    from sharp2sat._strips.lattice import Lattice
    from sharp2sat._strips.reading import named_lattice, read_periodic

    links = {(1, 0): right, (0, 1): up, (1, 1): up_right, (-1, 1): up_left}
    if isinstance(cell, str):
        return Lattice(named_lattice(cell, links, problem, vertices))
    return Lattice(read_periodic(cell, links, problem, vertices))
