"""The transfer matrices of one lattice: their states and signs, their product, and its closing."""

import itertools
from collections.abc import Iterator

from sharp2sat._base.display import plural
from sharp2sat._base.limits import Limits
from sharp2sat.methods import _columns, _text
from sharp2sat.methods._columns import Array
from sharp2sat.methods._entry import integer_bytes, require_memory, require_reach
from sharp2sat.methods._graph import Graph
from sharp2sat.methods._layouts import Column, Lattice

_SIGNS = {(True, True): "+", (False, False): "-", (True, False): "±", (False, True): "∓"}
_MATRICES_SHOWN = 4
_PRODUCT_SHOWN_UP_TO = 64  # States. A product costs that many times what the count does.


def state(member: int, height: int) -> tuple[int, ...]:
    """The paper's vector for an assignment: its complement."""
    return _columns.bits(~member, height)


def ordered_members(graph: Graph, column: Column, cyclic: bool, limits: Limits) -> list[int]:
    """In the order of the paper's examples: by a state's ones, its first one, then its digits."""

    def key(member: int) -> tuple[int, int, tuple[int, ...]]:
        vector = state(member, len(column))
        return sum(vector), (*vector, 1).index(1), vector

    return sorted(_columns.members(graph, column, cyclic, limits), key=key)


class Sweep:
    """Making one checks the limits. `product` and `stored` say what the caller will keep."""

    def __init__(
        self,
        graph: Graph,
        lattice: Lattice,
        limits: Limits,
        *,
        product: bool = False,
        stored: bool = False,
    ) -> None:
        self.graph, self.lattice, self.limits = graph, lattice, limits
        self.height, self.last = len(lattice.columns[0]), len(lattice.columns) - 1
        self.theorem = 1 + lattice.closed + 2 * lattice.cyclic
        self.sizes = [_columns.size(graph, c, lattice.cyclic) for c in lattice.columns]
        entries = [a * b for a, b in itertools.pairwise(self.sizes)]
        carried = self.sizes[0] if product or lattice.closed else 1
        each = 2 * carried * integer_bytes(_columns.count_bits(self.sizes)) + 200 + 8 * self.height
        size = max(entries, default=0) + max(self.sizes) * each
        if stored:
            size += 16 * sum(entries) + sum(self.sizes) * (64 + 8 * self.height)
        what = f"the transfer matrices of columns of {plural(self.height, 'variable')}"
        require_memory(size, what, limits)
        require_reach(sum(entries) * carried, what)

    def members(self, k: int) -> list[int]:
        return ordered_members(
            self.graph, self.lattice.columns[k], self.lattice.cyclic, self.limits
        )

    def states(self, k: int) -> tuple[tuple[int, ...], ...]:
        return tuple(state(member, self.height) for member in self.members(k))

    def signs(self, k: int) -> str | None:
        """None unless there is exactly one clause on each of the column's edges, and no unit."""
        column = self.lattice.columns[k]
        ends = column + column[:1] if self.lattice.cyclic else column
        edges = [self.graph.clauses_between(u, v) for u, v in itertools.pairwise(ends)]
        if {*map(len, edges)} != {1} or any(map(self.graph.units, column)):
            return None
        below, above = ([edge[0][end] > 0 for edge in edges] for end in (0, 1))
        if self.lattice.cyclic:
            above = above[-1:] + above[:-1]
        else:
            above, below = below[:1] + above, below + above[-1:]
        return "".join(_SIGNS[pair] for pair in zip(above, below, strict=True))

    def row_signs(self, earlier: int, later: int) -> tuple[str, str] | None:
        """The signs of the clauses between two columns, at each of them; None as for `signs`."""
        pairs = zip(self.lattice.columns[earlier], self.lattice.columns[later], strict=True)
        edges = [self.graph.clauses_between(u, v) for u, v in pairs]
        if {*map(len, edges)} != {1}:
            return None
        left, right = ("".join("-+"[edge[0][end] > 0] for edge in edges) for end in (0, 1))
        return left, right

    def matrix(self, earlier: int, later: int) -> Array:
        """Boolean, with a row for each state of the later column."""
        import numpy as np

        columns, before, after = self.lattice.columns, self.members(earlier), self.members(later)
        matrix = np.empty((len(after), len(before)), dtype=bool)
        rows = _columns.compatible(
            self.graph, columns[earlier], before, columns[later], after, self.limits
        )
        for i, row in enumerate(rows):
            matrix[i] = row
        return matrix

    def carry(self, start: Array) -> Array:
        """The product of all the matrices with `start`."""
        for k in range(self.last):
            start = apply(self.matrix(k, k + 1), start, self.limits)
        return start

    def product(self) -> Array:
        import numpy as np

        return self.carry(np.identity(self.sizes[0], dtype=object))

    def count(self) -> int:
        import numpy as np

        if self.lattice.closed:
            return int((self.product() * self.matrix(0, self.last)).sum())
        return int(self.carry(np.ones((self.sizes[0], 1), dtype=object)).sum())

    def explain(self) -> Iterator[str]:
        yield from self.lattice.describe()
        noun = "cycle" if self.lattice.cyclic else "column"
        for k in range(min(self.last, _MATRICES_SHOWN) + 1):
            signs = self.signs(k)
            states = ("".join(map(str, vector)) for vector in self.states(k))
            described = f"signs {signs}, " if signs else ""
            yield f"{noun.title()} {k}: {described}states {_text.listing(states, self.sizes[k])}"
            if k:
                yield from self._explain_matrix(k - 1, k - 1, k, noun)
        yield from _text.omitted(self.last - _MATRICES_SHOWN, noun)
        name = f"T{self.last - 1} ... T0" if self.last > 2 else ("I", "T0", "T1 T0")[self.last]
        if self.lattice.closed or max(self.sizes) <= _PRODUCT_SHOWN_UP_TO:
            result = self.product()
            yield f"The product {name}:"
            yield from _text.matrix(result.tolist())
            if self.lattice.closed:
                yield from self._explain_matrix(self.last, 0, self.last, noun)
                result = result * self.matrix(0, self.last)
                yield f"The Hadamard product of T{self.last} and {name}:"
                yield from _text.matrix(result.tolist())
            total = int(result.sum())
        else:
            yield f"The product {name} is large and not shown; a vector is carried through instead."
            total = self.count()
        yield f"By theorem {self.theorem}, the count is the sum of entries: {_text.number(total)}."

    def _explain_matrix(self, index: int, earlier: int, later: int, noun: str) -> Iterator[str]:
        signs = self.row_signs(earlier, later)
        described = f", with row signs {signs[0]} and {signs[1]}" if signs else ""
        yield f"T{index}, from {noun} {earlier} to {noun} {later}{described}:"
        yield from _text.matrix(list(self.matrix(earlier, later)))


def apply(matrix: Array, counts: Array, limits: Limits) -> Array:
    """The product of a Boolean matrix and one of Python integers, by additions alone."""
    import numpy as np

    result = np.zeros((len(matrix), counts.shape[1]), dtype=object)
    for i, row in enumerate(matrix):
        limits.poll()
        result[i] = counts[row].sum(axis=0)
    return result
