"""Transfer matrices: counting on signed grids, cylinders and tori.

A state of a column is the complement of an assignment that satisfies it. The matrix T_k has a row
for each state of column k + 1, a column for each state of column k, and a 1 where the two satisfy
the clauses between them. The count is the sum of the entries of the matrices' product; if the
lattice closes on itself, of that product's Hadamard product with the closing matrix. A layout,
where one is given, is a list of rows of variables.

>>> count([(1, 2), (3, 4), (1, 3), (2, 4)])
7
"""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeAlias

from sharp2sat._base.arithmetic import product
from sharp2sat._base.errors import InputError
from sharp2sat._base.limits import Limits
from sharp2sat._formula.formula import Formula, FormulaLike, as_integer
from sharp2sat.methods import _columns, _text
from sharp2sat.methods._columns import Array
from sharp2sat.methods._entry import Seconds, Size, accept, integer_bytes, require_memory
from sharp2sat.methods._graph import Graph
from sharp2sat.methods._layouts import Lattice, Layout, lattices, only_lattice
from sharp2sat.methods._sweep import Sweep, apply

__all__ = ["Matrices", "Strip", "count", "matrices", "phi", "recognise", "states"]

_Matrix: TypeAlias = tuple[tuple[int, ...], ...]

_SIGNS = {"+": (1,), "-": (-1,), "±": (1, -1), "∓": (-1, 1)}
_LATTICES_SHOWN = 3
_BOTH_WAYS_UP_TO = 6  # Variables a side.


class Matrices(NamedTuple):
    """The objects of one sweep. Matrices are tuples of rows.

    `theorem` is 1 for a grid, 2 for a cylinder of columns that closes, 3 for a cylinder of cycles,
    and 4 for a torus. `signs` has each column's sign string, and `row_signs` the two strings of
    each transfer matrix and then of the closing one. The paper defines them for one clause an
    edge; with missing, parallel or unit clauses they are None. `closing` and `hadamard` are None
    under theorems 1 and 3. `models` counts over the variables of `layout`.

    >>> m = matrices([(1, 2), (3, 4), (1, 3), (2, 4)])
    >>> m.signs, m.states[0], m.models
    (('++', '++'), ((0, 0), (1, 0), (0, 1)), 7)
    """

    layout: _Matrix
    theorem: int
    signs: tuple[str | None, ...]
    row_signs: tuple[tuple[str, str] | None, ...]
    states: tuple[_Matrix, ...]
    transfers: tuple[_Matrix, ...]
    product: _Matrix
    closing: _Matrix | None
    hadamard: _Matrix | None
    models: int


def phi(signs: str, vector: Iterable[int]) -> tuple[int, ...]:
    """Keeps an entry under +, complements it under -, and gives both under ± and ∓.

    >>> phi("+-±∓-", (1, 0, 1, 1, 0))
    (1, 1, 1, 0, 0, 1, 1)
    """
    parsed, entries = _parse(signs), [as_integer(x, "an entry") for x in vector]
    if len(entries) != len(parsed) or not {*entries} <= {0, 1}:
        raise InputError("the vector needs a 0 or a 1 for each sign")
    return tuple(
        x if s > 0 else 1 - x for pair, x in zip(parsed, entries, strict=True) for s in pair
    )


def states(signs: str, *, cycle: bool = False, memory: Size = None) -> tuple[tuple[int, ...], ...]:
    """The vectors whose image under `phi` has no two adjacent ones; in a cycle the ends adjoin.

    >>> states("+∓+")
    ((0, 0, 0), (0, 1, 0), (0, 0, 1), (1, 1, 0))
    >>> states("+±∓", cycle=True)
    ((0, 1, 0), (0, 0, 1), (0, 1, 1))
    """
    parsed, limits = _parse(signs), Limits(memory=memory)
    height = len(parsed)
    if cycle and height < 3:
        raise InputError("a cycle has at least three signs")
    clauses = [
        (parsed[i][-1] * (i + 1), parsed[(i + 1) % height][0] * ((i + 1) % height + 1))
        for i in range(height if cycle else height - 1)
    ]
    column = Lattice((tuple(range(1, height + 1)),), cycle)
    return Sweep(Graph(clauses, height, limits), column, limits).states(0)


def recognise(formula: FormulaLike) -> tuple[tuple[int, ...], ...]:
    """The rows of a connected grid, cylinder or torus, in any numbering, as `count` sweeps it.

    >>> recognise([(1, 4), (4, 2), (6, 3), (3, 5), (1, 6), (4, 3), (2, 5)])
    ((1, 4, 2), (6, 3, 5))
    """
    return only_lattice(accept(formula), None, False, Limits())[1].rows


def count(
    formula: FormulaLike, layout: Layout = None, *, memory: Size = None, timeout: Seconds = None
) -> int:
    """The number of models. Each component is swept along its long side.

    >>> count([(1, 2), (2, 3), (2, 5), (5, 6)], layout=[[1, 2, 3], [4, 5, 6]])
    28
    """
    return _count(accept(formula), Limits(None, memory, timeout), layout)


def matrices(
    formula: FormulaLike, layout: Layout = None, *, memory: Size = None, timeout: Seconds = None
) -> Matrices:
    """The states and matrices of one lattice: `layout` as it stands, or that of `recognise`.

    A cylinder's layout and its transpose give the two ways to count it.

    >>> matrices([(1, 2), (3, 4), (1, 3), (2, 4)]).transfers
    (((1, 1, 1), (1, 0, 1), (1, 1, 0)),)
    """
    limits = Limits(None, memory, timeout)
    graph, lattice = only_lattice(accept(formula), layout, False, limits)
    sweep = Sweep(graph, lattice, limits, product=True, stored=True)
    steps = [(k, k + 1) for k in range(sweep.last)]
    whole = sweep.product()
    closing = sweep.matrix(0, sweep.last) if lattice.closed else None
    summed = whole if closing is None else whole * closing
    return Matrices(
        layout=lattice.rows,
        theorem=sweep.theorem,
        signs=tuple(map(sweep.signs, range(sweep.last + 1))),
        row_signs=tuple(sweep.row_signs(*s) for s in steps + [(0, sweep.last)] * lattice.closed),
        states=tuple(map(sweep.states, range(sweep.last + 1))),
        transfers=tuple(_tuples(sweep.matrix(*step)) for step in steps),
        product=_tuples(whole),
        closing=None if closing is None else _tuples(closing),
        hadamard=None if closing is None else _tuples(summed),
        models=int(summed.sum()),
    )


class Strip:
    """A lattice of any length that repeats one matrix, given by two neighbouring columns.

    `layout` has two variables a row. The two columns, paths or cycles, must have the same states.

    >>> ladder = Strip([(1, 2), (3, 4), (1, 3), (2, 4)], [[1, 3], [2, 4]])
    >>> [ladder.count(length) for length in (1, 2, 3, 50)]
    [3, 7, 17, 16616132878186749607]
    """

    def __init__(
        self,
        formula: FormulaLike,
        layout: Iterable[Iterable[int]],
        *,
        memory: Size = None,
    ) -> None:
        limits = Limits(memory=memory)
        graph, lattice = only_lattice(accept(formula), layout, False, limits)
        if len(lattice.columns) != 2:
            raise InputError("a strip is given by a layout of two columns")
        sweep = Sweep(graph, lattice, limits)
        if sweep.members(0) != sweep.members(1):
            raise InputError("the two columns have different states, so the matrix cannot repeat")
        self._matrix, self._height, self._memory = sweep.matrix(0, 1), sweep.height, memory

    def count(self, length: int, *, closed: bool = False, timeout: Seconds = None) -> int:
        """The models of `length` columns. If `closed`, the matrix also joins the last to the first.

        >>> Strip([(1, 2)], [[1, 2]]).count(10, closed=True)  # a cycle of ten variables
        123
        """
        import numpy as np
        from gmpy2 import mpz

        length, limits = as_integer(length, "the length"), Limits(None, self._memory, timeout)
        if length < 1:
            raise InputError("a strip has at least one column")
        size, exponent = len(self._matrix), length if closed else length - 1
        # Squaring costs the cube of the states for each bit, and stepping the square for each step.
        powering = exponent > (1 if closed else size) * exponent.bit_length()
        entries = size * size if powering or closed else size
        bits = length * _columns.count_bits([size])
        if powering and 3 * entries * integer_bytes(bits) > limits.memory:
            # That bound is far too high where the count grows slowly, or only polynomially.
            rate = max(self.entropy(), 0) * self._height / math.log(2)
            bits = (length * round(rate * 2**20) >> 20) + size * length.bit_length()
        require_memory(3 * entries * integer_bytes(bits), "the powers of the matrix", limits)
        result = np.identity(size, dtype=object) if closed else np.ones((size, 1), dtype=object)
        if powering:
            power = self._matrix.astype(object) * mpz(1)
            for bit in range(exponent.bit_length()):
                power = _multiply(power, power, limits) if bit else power
                result = _multiply(power, result, limits) if exponent >> bit & 1 else result
        else:
            for _ in range(exponent):
                result = apply(self._matrix, result, limits)
        return int(result.trace() if closed else result.sum())

    def entropy(self) -> float:
        """The limit of ln(models) / variables as the strip grows, in floating point.

        It is -inf if long strips have no model.

        >>> round(math.exp(Strip([(1, 2)], [[1, 2]]).entropy()), 9)  # the golden ratio
        1.618033989
        """
        import numpy as np

        size = len(self._matrix)
        require_memory(32 * size * size, "the eigenvalues", Limits(memory=self._memory))
        reach = self._matrix | np.identity(size, dtype=bool)
        for _ in range(size.bit_length()):
            reach = reach.astype(np.float32) @ reach.astype(np.float32) > 0
        # The largest eigenvalue of a strongly connected block is simple, and so well conditioned.
        # That of the whole matrix need not be.
        blocks = {tuple(np.flatnonzero(row)) for row in reach & reach.T}
        roots = (np.linalg.eigvals(self._matrix[np.ix_(b, b)].astype(float)) for b in blocks)
        largest = max((float(abs(values).max()) for values in roots), default=0.0)
        return math.log(largest) / self._height if largest else -math.inf


def _multiply(left: Array, right: Array, limits: Limits) -> Array:
    result = right.copy()
    for i, row in enumerate(left):
        limits.poll()
        result[i] = row.dot(right)
    return result


def _parse(signs: str) -> list[tuple[int, ...]]:
    if not isinstance(signs, str) or not signs or not {*signs} <= _SIGNS.keys():
        raise InputError(f"a sign string is made of {' '.join(_SIGNS)}")
    return [_SIGNS[sign] for sign in signs]


def _tuples(matrix: Array) -> _Matrix:
    return tuple(tuple(map(int, row.tolist())) for row in matrix)


def _sweeps(formula: Formula, layout: Layout, limits: Limits) -> tuple[Graph, list[Sweep]]:
    graph = Graph.of(formula, limits)
    found = lattices(formula, graph, layout, False, limits)
    return graph, [Sweep(graph, lattice.lengthwise(), limits) for lattice in found]


def _count(formula: Formula, limits: Limits, layout: Layout = None) -> int:
    graph, sweeps = _sweeps(formula, layout, limits)
    covered = sum(sweep.lattice.size for sweep in sweeps)
    return product(sweep.count() for sweep in sweeps) * graph.outside(covered)


def _explain(formula: Formula, limits: Limits) -> Iterator[str]:
    graph, sweeps = _sweeps(formula, None, limits)
    yield "A state is the complement of an assignment. A matrix's rows are the later states."
    for sweep in sweeps[:_LATTICES_SHOWN]:
        yield from sweep.explain()
        if sweep.theorem in (2, 3) and max(sweep.height, sweep.last + 1) <= _BOTH_WAYS_UP_TO:
            yield "A cylinder can be swept the other way too."
            yield from Sweep(graph, sweep.lattice.transposed(), limits).explain()
    yield from _text.omitted(len(sweeps) - _LATTICES_SHOWN, "lattice")
    if len(sweeps) > 1:
        yield "The lattices share no variable, so their counts multiply."
    yield from _text.outside(graph)
