"""The signed constraint graph: variables are vertices, and parallel clauses share an edge."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Self, TypeAlias

from sharp2sat._base.limits import Limits
from sharp2sat._formula.formula import Formula

Clause: TypeAlias = tuple[int, ...]
Pair: TypeAlias = tuple[int, int]  # Indexed by a variable's value: false, then true.
Edge: TypeAlias = tuple[int, int]

ANY = 0b1111  # The table of two variables that share no clause.


def allows(table: int, first: int, second: int) -> int:
    """1 if an edge's clauses hold when its ends have these values, and otherwise 0."""
    return table >> (2 * first + second) & 1


class Graph:
    """Tautologies and repeats are dropped. A variable that is in no other clause is no vertex."""

    def __init__(self, clauses: Iterable[Clause], variables: int, limits: Limits) -> None:
        self.variables = variables
        self.has_empty_clause = False
        self.edges: dict[int, dict[int, int]] = {}  # [u][v] is the table of (u, v).
        self._units: dict[int, Pair] = {}
        for index, clause in enumerate(clauses):
            if index % 4096 == 0:
                limits.poll()
            if not clause:
                self.has_empty_clause = True
            elif len(clause) == 1:
                v = abs(clause[0])
                false, true = self.values(v)
                self._units[v] = (0, true) if clause[0] > 0 else (false, 0)
                self.edges.setdefault(v, {})
            elif clause[0] != -clause[1]:
                for x, y in (clause, clause[::-1]):
                    tables = self.edges.setdefault(abs(x), {})
                    tables[abs(y)] = tables.get(abs(y), ANY) & ~(1 << 2 * (x < 0) + (y < 0))

    @classmethod
    def of(cls, formula: Formula, limits: Limits) -> Self:
        return cls(formula.clauses, formula.variables, limits)

    def values(self, v: int) -> Pair:
        """For each value, 1 if the unit clauses allow it and otherwise 0."""
        return self._units.get(v, (1, 1))

    def table(self, u: int, v: int) -> int:
        return self.edges.get(u, {}).get(v, ANY)

    def clauses_between(self, u: int, v: int) -> list[Clause]:
        table = self.table(u, v)
        pairs = ((a, b) for a in (0, 1) for b in (0, 1) if not allows(table, a, b))
        return [(-u if a else u, -v if b else v) for a, b in pairs]

    def units(self, v: int) -> list[Clause]:
        return [(x,) for x, allowed in zip((v, -v), self.values(v), strict=True) if not allowed]

    def edges_among(self, component: Iterable[int]) -> list[Edge]:
        return sorted((u, v) for u in component for v in self.edges[u] if u < v)

    def components(self) -> Iterator[dict[int, int]]:
        """Each as `search` gives it from its lowest variable."""
        seen: set[int] = set()
        for v in sorted(self.edges):
            if v not in seen:
                component = search(self.edges, v)
                seen.update(component)
                yield component

    def outside(self, covered: int) -> int:
        """The factor for the empty clause, and for all but `covered` variables, which are free."""
        return 0 if self.has_empty_clause else 1 << self.variables - covered


def search(neighbours: Mapping[int, Iterable[int]], root: int) -> dict[int, int]:
    """The parent of each vertex in reach, in breadth-first order. The root's parent is 0."""
    parents, queue = {root: 0}, [root]
    for u in queue:
        for v in neighbours.get(u, ()):
            if v not in parents:
                parents[v] = u
                queue.append(v)
    return parents
