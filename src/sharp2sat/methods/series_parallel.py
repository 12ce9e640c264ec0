"""Series-parallel contraction: counting in linear time where the treewidth is at most two.

Each edge carries a quadruple: the models of what it stands for when its ends (first, second) are
(1, 1), (0, 1), (1, 0) and (0, 0). The series rule removes a variable of degree two by a 2 x 2
matrix product, the parallel rule multiplies two quadruples entry by entry, and the leaf rule folds
a variable of degree one into its neighbour. The rules are those of the contraction engine.

>>> quadruple([(1, 2), (2, -3), (-3, 4), (-4, -5)], 1, 5)
(2, 1, 5, 3)
"""

import sys
from array import array
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sharp2sat._base.display import plural
from sharp2sat._base.errors import InputError
from sharp2sat._base.limits import Limits
from sharp2sat._formula.formula import Formula, FormulaLike
from sharp2sat._kernels import Cnf, Schedule
from sharp2sat._simplify.assignment import ints
from sharp2sat.methods import _text
from sharp2sat.methods._entry import TRY_AUTO, Seconds, accept, variable_of
from sharp2sat.methods._graph import Graph

__all__ = ["Step", "count", "quadruple", "steps"]

_ORDER = ((1, 1), (0, 1), (1, 0), (0, 0))


class Step(NamedTuple):
    """The result of one rule. `removed` is the variable that it removes, if any.

    For the rules "clauses", "series" and "parallel", `values` is the quadruple of the two `ends`.
    For "leaf" it is the (true, false) pair of the one end. For "isolated" there is no end, and the
    one value is the product of the components finished so far.

    >>> steps([(1, -2)])[0]
    Step(rule='clauses', removed=None, ends=(1, 2), values=(1, 0, 1, 1))
    """

    rule: str
    removed: int | None
    ends: tuple[int, ...]
    values: tuple[int, ...]


def count(formula: FormulaLike, *, timeout: Seconds = None) -> int:
    """The number of models. If contraction stalls, `InputError` names the variables that remain.

    >>> count([(1, 2), (2, 3), (3, 4), (4, 1)])
    7
    """
    return _count(accept(formula), Limits(timeout=timeout))


def quadruple(
    formula: FormulaLike, first: int, second: int, *, timeout: Seconds = None
) -> tuple[int, int, int, int]:
    """The models in which (first, second) is (1, 1), (0, 1), (1, 0) and (0, 0).

    Any two variables will do; they need not be the terminals of the graph.

    >>> quadruple([(1, 2), (2, 3)], 1, 3)
    (2, 1, 1, 1)
    """
    formula, limits = accept(formula), Limits(timeout=timeout)
    ends = _ends(formula, (first, second))
    return _Contraction(Graph.of(formula, limits), ends, limits).quadruple(*ends)


def steps(
    formula: FormulaLike, between: tuple[int, int] | None = None, *, timeout: Seconds = None
) -> list[Step]:
    """Every rule in the order applied, after the quadruple of each edge's clauses.

    With `between`, all variables but those two are removed. A unit clause takes effect when its
    variable is removed or receives a leaf. The list's memory can be quadratic in the variables.

    >>> steps([(1, 2), (2, -3)], between=(1, 3))[-1]
    Step(rule='series', removed=2, ends=(1, 3), values=(1, 1, 2, 1))
    """
    formula, limits = accept(formula), Limits(timeout=timeout)
    kept = () if between is None else _ends(formula, between)
    contraction = _Contraction(Graph.of(formula, limits), kept, limits)
    return contraction.steps(contraction.schedule(kept), sys.maxsize)


def _ends(formula: Formula, ends: Sequence[int]) -> tuple[int, ...]:
    checked = tuple(variable_of(formula, v, "an end") for v in ends)
    if len(checked) != 2 or checked[0] == checked[1]:
        raise InputError("a quadruple is between two different variables")
    return checked


class _Contraction:
    """A formula as the engine takes it: vertices count from 0, and unit clauses are weights."""

    def __init__(self, graph: Graph, also: Sequence[int], limits: Limits) -> None:
        self.graph, self.limits = graph, limits
        self.names = sorted({*graph.edges, *also})
        self.index = {v: i for i, v in enumerate(self.names)}
        self.edges = graph.edges_among(graph.edges)
        clauses = (clause for edge in self.edges for clause in graph.clauses_between(*edge))
        literals = array("i", (2 * self.index[abs(x)] + (x > 0) for c in clauses for x in c))
        self.cnf = Cnf(len(self.names), memoryview(literals))
        self.weights = [weight for v in self.names for weight in graph.values(v)]

    def schedule(self, kept: Sequence[int] = ()) -> Schedule:
        indices = ints(self.index[v] for v in kept)
        schedule = Schedule(self.cnf, indices, self.limits.poll)
        remaining = [self.names[i] for i in schedule.remaining()]
        if len(remaining) > len(kept):
            reason = "the two ends are no terminals" if kept else "the treewidth exceeds two"
            raise InputError(
                f"contraction stalls, as {reason}; these {len(remaining):,} variables remain: "
                f"{_text.listing(remaining, len(remaining))}",
                advice=TRY_AUTO,
            )
        return schedule

    def count(self, schedule: Schedule, weights: Sequence[int]) -> int:
        return schedule.count(weights, self.limits.poll) * self.graph.outside(len(self.names))

    def quadruple(self, first: int, second: int) -> tuple[int, int, int, int]:
        schedule = self.schedule()

        def models(a: int, b: int) -> int:
            weights = self.weights.copy()
            weights[2 * self.index[first] + 1 - a] = weights[2 * self.index[second] + 1 - b] = 0
            return self.count(schedule, weights)

        return models(1, 1), models(0, 1), models(1, 0), models(0, 0)

    def steps(self, schedule: Schedule, most: int) -> list[Step]:
        result = []
        for rule, removed, u, v, values in schedule.trace(self.weights, most, self.limits.poll):
            ends = tuple(self.names[i] for i in (u, v) if i >= 0)
            shown = ([(0, 0)], [(1, 0), (0, 0)], _ORDER)[len(ends)]
            name = self.names[removed] if removed >= 0 else None
            result.append(Step(rule, name, ends, tuple(values[2 * a + b] for a, b in shown)))
        return result


def _count(formula: Formula, limits: Limits) -> int:
    contraction = _Contraction(Graph.of(formula, limits), (), limits)
    return contraction.count(contraction.schedule(), contraction.weights)


def _explain(formula: Formula, limits: Limits) -> Iterator[str]:
    graph = Graph.of(formula, limits)
    contraction = _Contraction(graph, (), limits)
    names, edges = contraction.names, len(contraction.edges)
    schedule = contraction.schedule()
    ends = (names[0], names[-1]) if len(names) > 1 else ()
    try:
        schedule = contraction.schedule(ends)
        removals = len(names) - len(ends)
    except InputError:  # The lowest and highest variables are no terminals, so none is kept.
        removals = len(names)
    trace = contraction.steps(schedule, edges + _text.MOST_LINES)
    yield "A quadruple counts the models with (first, second) = (1,1), (0,1), (1,0), (0,0)."
    yield "The edges:"
    lines = (
        f"  {_describe(step)} from {_text.edge(graph, step.ends[0], step.ends[1])}"
        for step in trace[:edges]
    )
    yield from _text.shortened(lines, edges, "edge")
    yield "The contractions:"
    for step in trace[edges:]:
        action = "" if step.removed is None else f" removes {step.removed}"
        yield f"  {step.rule}{action}: {_describe(step)}"
    yield from _text.omitted(removals - sum(bool(step.removed) for step in trace), "removal")
    yield from _text.outside(graph)
    if ends:
        values = _text.numbers(contraction.quadruple(*ends))
        yield f"The whole formula's quadruple between {ends[0]} and {ends[1]} is {values}."
    else:
        yield f"With {plural(len(names), 'variable')} in clauses there is no quadruple."


def _describe(step: Step) -> str:
    if not step.ends:
        return f"the finished components have {_text.number(step.values[0])} models"
    if len(step.ends) == 1:
        return f"{step.ends[0]} has (true, false) = {_text.numbers(step.values)}"
    return f"{step.ends[0]}--{step.ends[1]} has {_text.numbers(step.values)}"
