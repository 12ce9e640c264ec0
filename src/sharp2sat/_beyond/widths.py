"""Bounds by fixing variables and dropping clauses, which suit dense formulas and deep orders.

A greedy elimination sets aside the variables that make the formula wider than some width. Fixing
them loses models, and dropping their clauses adds models; either way the rest can be counted.
"""

from collections.abc import Iterator, Sequence

from sharp2sat._base.limits import Limits
from sharp2sat._base.room import require_memory
from sharp2sat._kernels import Cnf, Graph
from sharp2sat._runs.executor import count_cnf
from sharp2sat._simplify.assignment import FREE, Assignment, clauses_of, keeping

_BYTES_PER_ITEM = 150  # For each variable and clause.
_DOUBLED_UP_TO = 8


def spans_by_width(
    cnf: Cnf, weights: Sequence[int], width: int, limits: Limits
) -> Iterator[tuple[int, int, int | None]]:
    """Growing widths, each with a lower bound or an upper one. The last has the count as both."""
    require_memory(_BYTES_PER_ITEM * (cnf.variables + cnf.clauses), "bounds", "", limits)
    graph, previous = Graph(cnf), None
    while aside := list(graph.set_aside(width, limits.poll)[0]):
        if aside != previous:
            yield width, _with_fixed(cnf, aside, weights, limits), None
            for looser in _loosened(cnf, set(aside), width, limits):
                yield width, 0, count_cnf(looser, weights, limits)
        previous = aside
        width += width if width < _DOUBLED_UP_TO else max(3, width // 5)
    exact = count_cnf(cnf, weights, limits)
    yield width, exact, exact


def _with_fixed(cnf: Cnf, aside: Sequence[int], weights: Sequence[int], limits: Limits) -> int:
    """Each takes the value that keeps most: about its weight, halved for each that it settles."""
    state = Assignment(cnf, limits)

    def loss(literal: int) -> float:
        weight, settled = weights[literal] if weights else 1, state.settles(literal)
        if settled is None:
            return float("inf")
        return len(settled) - weight.bit_length() if weight else 1e300

    for v in aside:
        limits.poll()
        if state.values[v] == FREE:
            state.assign(min((2 * v, 2 * v + 1), key=loss))
    residual = state.residual(weights)
    return residual.factor * count_cnf(residual.cnf, residual.weights, limits)


def _loosened(cnf: Cnf, aside: set[int], width: int, limits: Limits) -> Iterator[Cnf]:
    """The variables set aside keep either their clauses with each other, or one clause each."""
    layer: dict[int, int] = {}
    inner = aside
    while inner:
        layer.update(dict.fromkeys(inner, len(inner)))
        inner = set(Graph(_among(cnf, inner, limits)).set_aside(width, limits.poll)[0])
    yield keeping(cnf, lambda u, v: layer.get(u) == layer.get(v), limits)

    anchor = {}
    for a, b in clauses_of(cnf, limits):
        for u, v in ((a >> 1, b >> 1), (b >> 1, a >> 1)):
            if u in aside and v not in aside:
                anchor[u] = v
    yield keeping(
        cnf, lambda u, v: anchor.get(u) == v or anchor.get(v) == u or not {u, v} & aside, limits
    )


def _among(cnf: Cnf, variables: set[int], limits: Limits) -> Cnf:
    return keeping(cnf, lambda u, v: u in variables and v in variables, limits)
