"""Falsifying assignments: counting what a formula rules out.

A clause's falsifying string has 0 where it holds a variable, 1 where it holds its negation, and *
elsewhere. Clauses with a complementary pair of literals are independent: their strings share no
assignment, so their counts add. The independence reduction makes any clauses so. On paths and
trees, recurrences give the same count in a linear number of operations.

>>> count_falsifying([(1, 2), (3, 4)])
7
"""

import itertools
from collections.abc import Collection, Iterable, Iterator

from sharp2sat._base.arithmetic import product
from sharp2sat._base.display import plural
from sharp2sat._base.errors import InputError
from sharp2sat._base.limits import Limits
from sharp2sat._formula.formula import Formula, FormulaLike, as_integer
from sharp2sat.methods import _falsified, _text, _trees
from sharp2sat.methods._entry import Seconds, Size, accept, require_memory
from sharp2sat.methods._graph import Clause, Graph
from sharp2sat.methods._reduction import WHAT, Reducer, is_tautology

__all__ = [
    "Counter",
    "count_falsifying",
    "cover",
    "independent",
    "model_bounds",
    "recurrence",
    "reduce",
    "string",
    "totally_dependent",
]

_CLAUSES_SAMPLED = 8
_STRINGS_SHOWN_UP_TO = 64  # Variables.
_CLAUSES_REDUCED = 16
_COMPONENTS_SHOWN = 4


def string(clause: Iterable[int], variables: int) -> str:
    """The falsifying string of a clause of any length.

    >>> string((1, -2), 6)
    '01****'
    """
    literals, variables = _clause(clause), Formula((), variables).variables
    if is_tautology(literals):
        raise InputError("no assignment falsifies a tautology, so it has no string")
    if max(map(abs, literals), default=0) > variables:
        raise InputError(f"the clause goes beyond {plural(variables, 'variable')}")
    return _string(literals, variables)


def independent(first: Iterable[int], second: Iterable[int]) -> bool:
    """Whether no assignment falsifies both clauses.

    >>> independent((1, 2), (-2, 3)), independent((1, 2), (2, 3))
    (True, False)
    """
    return is_tautology(_clause(first) + _clause(second))


def reduce(clause: Iterable[int], against: Iterable[int]) -> list[tuple[int, ...]]:
    """Clauses that can replace `clause` beside `against`, independent of it and of one another.

    >>> reduce((3, 4), against=(1, 2))
    [(-1, 3, 4), (1, -2, 3, 4)]
    """
    literals, other, reducer = _clause(clause), _clause(against), Reducer(Limits())
    if is_tautology(literals):
        return []
    return [*map(reducer.literals, reducer.pieces(literals, _proper([other])))]


def cover(formula: FormulaLike, *, memory: Size = None, timeout: Seconds = None) -> list[str]:
    """Strings such that each falsifying assignment matches exactly one, and no model any.

    Each clause in turn is reduced against all before it. There may be exponentially many.

    >>> cover([(1, 2), (3, 4)])
    ['00**', '1*00', '0100']
    """
    formula, limits = accept(formula), Limits(None, memory, timeout)
    clauses, reducer, each = _proper(formula.clauses), Reducer(limits), 60 + formula.variables
    stride = len(clauses) // _CLAUSES_SAMPLED + 1
    sampled = (reducer.estimate(clauses[i], clauses[:i]) for i in range(len(clauses))[::-stride])
    require_memory(sum(sampled) * stride * each, WHAT, limits)
    strings: list[str] = []
    for i, clause in enumerate(clauses):
        pieces = reducer.pieces(clause, itertools.islice(clauses, i))
        require_memory((len(strings) + len(pieces)) * each, WHAT, limits, growing=True)
        for piece in pieces:
            limits.poll()
            strings.append(_string(reducer.literals(piece), formula.variables))
    return strings


def recurrence(
    formula: FormulaLike, root: int | None = None, *, memory: Size = None, timeout: Seconds = None
) -> dict[int, tuple[int, int]]:
    """On paths and trees: the assignments that falsify each variable's subtree, as (true, false).

    A tree that does not hold `root` hangs from its highest variable.

    >>> recurrence([(1, -2), (2, -3), (3, -4), (4, 5), (5, 6)])
    {1: (0, 0), 2: (1, 0), 3: (3, 1), 4: (7, 4), 5: (11, 15), 6: (26, 27)}
    """
    limits = Limits(None, memory, timeout)
    graph, trees = _trees.whole_forest(accept(formula), root, limits)
    pairs = (pair for tree in trees for pair in _falsified.pairs(graph, tree, limits))
    return {v: (t, f) for v, (f, t) in sorted(_trees.collected(pairs, limits).items())}


def count_falsifying(formula: FormulaLike, *, memory: Size = None, timeout: Seconds = None) -> int:
    """The number of assignments that are no models.

    The recurrences count a spanning tree of each component, and the other clauses are then added
    one at a time.

    >>> count_falsifying([(1, -2), (2, -3), (3, -4), (4, 5), (5, 6), (2, 4)])
    57
    """
    formula = accept(formula)
    return (1 << formula.variables) - _count(formula, Limits(None, memory, timeout))


class Counter:
    """Counts a formula over a fixed number of variables while its clauses arrive.

    >>> counter = Counter(4)
    >>> counter.add((1, 2)), counter.add((3, 4)), counter.models, counter.falsifying
    (4, 3, 9, 7)
    """

    def __init__(self, variables: int, *, memory: Size = None) -> None:
        self._variables = Formula((), variables).variables
        self._memory = Limits(memory=memory).memory
        self._clauses: list[Clause] = []
        self._falsifying = 0

    def add(self, clause: Iterable[int], *, timeout: Seconds = None) -> int:
        """Adds a clause, and returns how many models it removed. An error changes nothing.

        >>> Counter(3).add((-1,))
        4
        """
        limits = Limits(None, self._memory, timeout)
        (literals,) = Formula([clause], self._variables).clauses
        if is_tautology(literals):
            return 0
        removed = _falsified.removed(literals, self._clauses, self._variables, limits)
        if removed:  # Otherwise the earlier clauses imply it, and it would only add cycles.
            self._clauses.append(literals)
            self._falsifying += removed
        return removed

    @property
    def falsifying(self) -> int:
        """The assignments that falsify a clause so far.

        >>> Counter(3).falsifying
        0
        """
        return self._falsifying

    @property
    def models(self) -> int:
        """The assignments that satisfy every clause so far.

        >>> Counter(3).models
        8
        """
        return (1 << self._variables) - self._falsifying


def totally_dependent(formula: FormulaLike) -> bool:
    """Whether all clauses share one literal, and pair it each with a different variable.

    Over the n variables that it uses, such a formula has 2^(n-1) - 1 falsifying assignments,
    fewer than any other connected formula. Repeated clauses and tautologies are ignored.

    >>> totally_dependent([(-1, 2), (-1, -3)]), totally_dependent([(-1, 2), (1, -3)])
    (True, False)
    """
    graph = Graph.of(accept(formula), Limits())
    return not graph.has_empty_clause and _is_star(_clauses_of(graph, graph.edges))


def model_bounds(formula: FormulaLike) -> tuple[int, int]:
    """A lower and an upper bound on the models, in a linear number of operations.

    Both are exact on a component that is totally dependent or independent. Any other keeps at most
    half of its assignments, and loses at most the sum of what its clauses falsify.

    >>> model_bounds([(1, 2), (2, 3), (3, 4)])
    (4, 8)
    """
    return _model_bounds(Graph.of(accept(formula), Limits()))


def _clause(literals: Iterable[int]) -> Clause:
    if not isinstance(literals, Iterable):
        raise InputError("a clause is a list of literals")
    clause = tuple(dict.fromkeys(as_integer(x, "a literal") for x in literals))
    if 0 in clause:
        raise InputError("0 is no literal; variables start at 1")
    return clause


def _proper(clauses: Iterable[Clause]) -> list[Clause]:
    return [clause for clause in clauses if not is_tautology(clause)]


def _string(clause: Clause, variables: int) -> str:
    characters = bytearray(b"*" * variables)
    for x in clause:
        characters[abs(x) - 1] = b"01"[x < 0]
    return characters.decode()


def _clauses_of(graph: Graph, component: Collection[int]) -> list[Clause]:
    units = [unit for v in component for unit in graph.units(v)]
    return units + [
        c for edge in graph.edges_among(component) for c in graph.clauses_between(*edge)
    ]


def _is_star(clauses: list[Clause]) -> bool:
    return (
        {*map(len, clauses)} == {2}
        and len({abs(x) for clause in clauses for x in clause}) == len(clauses) + 1
        and any(all(x in clause for clause in clauses) for x in clauses[0])
    )


def _model_bounds(graph: Graph) -> tuple[int, int]:
    lower, upper = [graph.outside(len(graph.edges))], [graph.outside(len(graph.edges))]
    for component in graph.components():
        clauses, size = _clauses_of(graph, component), len(component)
        quarters = sum(4 >> len(clause) for clause in clauses)
        least, most = max(0, 4 - quarters) << size >> 2, 1 << size - 1
        if _is_star(clauses):
            least = most = most + 1
        elif quarters <= 4 and all(independent(*p) for p in itertools.combinations(clauses, 2)):
            most = least
        lower.append(least)
        upper.append(most)
    return product(lower), product(upper)


def _count(formula: Formula, limits: Limits) -> int:
    return _falsified.models(Graph.of(formula, limits), limits)


def _explain(formula: Formula, limits: Limits) -> Iterator[str]:
    graph, variables = Graph.of(formula, limits), formula.variables
    falsifying = (1 << variables) - _falsified.models(graph, limits)
    if variables <= _STRINGS_SHOWN_UP_TO:
        yield from _explain_strings(_proper(formula.clauses), variables, limits)
    else:
        yield f"The falsifying strings have {variables:,} characters, and are not shown."
    components = _falsified.hung_components(graph)
    for component in components[:_COMPONENTS_SHOWN]:
        yield from _explain_component(graph, component, limits)
    yield from _text.omitted(len(components) - _COMPONENTS_SHOWN, "component")
    yield from _text.outside(graph)
    lower, upper = map(_text.number, _model_bounds(graph))
    yield f"Without counting, the models are known to number from {lower} to {upper}."
    yield f"Of the 2^{variables} assignments, {_text.number(falsifying)} falsify the formula."


def _explain_strings(clauses: list[Clause], variables: int, limits: Limits) -> Iterator[str]:
    yield "Each clause's falsifying string, then its parts that are independent of all before it:"
    reducer = Reducer(limits)
    for i, clause in enumerate(clauses[:_CLAUSES_REDUCED]):
        pieces = reducer.pieces(clause, clauses[:i])
        added = sum(1 << variables - piece.bit_count() for piece in pieces)
        parts = (_string(reducer.literals(piece), variables) for piece in pieces)
        yield (
            f"  {_string(clause, variables)} {_text.clause(clause)} adds {added}: "
            f"{_text.listing(parts, len(pieces))}"
        )
    yield from _text.omitted(len(clauses) - _CLAUSES_REDUCED, "clause")


def _explain_component(graph: Graph, component: _trees.Tree, limits: Limits) -> Iterator[str]:
    kind = "totally dependent component" if _is_star(_clauses_of(graph, component)) else "component"
    yield f"A {kind} of {plural(len(component), 'variable')}."
    yield "Falsifying assignments of each subtree of a spanning tree, with its top (true, false):"
    for index, (v, pair) in enumerate(_falsified.pairs(graph, component, limits)):
        if not component[v]:
            yield from _text.omitted(index - _text.MOST_LINES, "variable")
            yield f"  {v}: {_text.numbers(pair[::-1])}, whose sum is {_text.number(sum(pair))}"
        elif index < _text.MOST_LINES:
            yield f"  {v}: {_text.numbers(pair[::-1])}, below {component[v]}"
    added = _falsified.additions(graph, component, limits)
    lines = (f"  {_text.clause(c)} closes a cycle, and adds {_text.number(n)}" for c, n in added)
    yield from _text.shortened(lines, len(added), "clause")
