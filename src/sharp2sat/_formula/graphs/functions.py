"""The public function of each graph problem. What does the work is imported at the first call."""

from typing import Any

from sharp2sat._formula.formula import Formula
from sharp2sat._formula.graphs import Vertices


def independent_sets(graph: Any, *, vertices: Vertices = None) -> Formula:
    """The formula whose models are the sets of vertices with no edge inside, the empty one too.

    `graph` is a graph of NetworkX, igraph or rustworkx, an RDKit molecule, a list of pairs, a dict
    of lists, an array with an edge a row, a NumPy or SciPy adjacency matrix, or a pandas table of
    edges or of adjacencies. For a list, `vertices` adds labels that no edge need mention; a number
    n stands for the labels 0 to n - 1 and no others. For a matrix it names the rows.

    Repeated and reversed edges merge, and loops are dropped with a warning. A variable is true
    when its vertex is in the set. For a molecule the count is the Merrifield-Simmons index.

    >>> import sharp2sat as s2
    >>> s2.count(s2.independent_sets([("a", "b"), ("b", "c")]))
    5
    >>> s2.count(s2.independent_sets([("a", "b"), ("b", "c")], vertices=["d"]))
    10
    """
    return _formula("independent-sets", graph, vertices)


def vertex_covers(graph: Any, *, vertices: Vertices = None) -> Formula:
    """The formula whose models are the sets of vertices that touch every edge.

    The arguments are those of `independent_sets`.

    >>> import sharp2sat as s2
    >>> s2.vertex_covers([("a", "b"), ("b", "c")]).clauses
    ((1, 2), (2, 3))
    """
    return _formula("vertex-covers", graph, vertices)


def cliques(graph: Any, *, vertices: Vertices = None) -> Formula:
    """The formula whose models are the cliques, maximal or not, the empty one too.

    It has a clause for each pair that is no edge. The arguments are those of `independent_sets`.

    >>> import sharp2sat as s2
    >>> s2.count(s2.cliques([(1, 2), (2, 3), (1, 3), (3, 4)]))
    10
    """
    return _formula("cliques", graph, vertices)


def matchings(graph: Any, *, vertices: Vertices = None) -> Formula:
    """The formula whose models are the sets of edges that share no end, the empty one too.

    A variable stands for an edge, and its label is the pair of that edge's ends. For a molecule
    the count is the Hosoya index. The arguments are those of `independent_sets`.

    >>> import sharp2sat as s2
    >>> benzene = [(i, (i + 1) % 6) for i in range(6)]
    >>> s2.count(s2.matchings(benzene))
    18
    """
    return _formula("matchings", graph, vertices)


def down_sets(graph: Any, *, vertices: Vertices = None) -> Formula:
    """The formula whose models are the sets that hold u whenever they hold v, for each edge (u, v).

    The vertices of a cycle go together. The arguments are those of `independent_sets`, but a
    library's graph must be directed. In a table with a column `parent`, a child needs its parents.

    >>> import sharp2sat as s2
    >>> s2.count(s2.down_sets([("socks", "shoes"), ("trousers", "shoes")]))
    5
    """
    return _formula("down-sets", graph, vertices)


def antichains(graph: Any, *, vertices: Vertices = None) -> Formula:
    """The formula whose models are the sets in which no path leads from one vertex to another.

    The arguments are those of `down_sets`, but the graph must have no cycle. It has a clause for
    each pair of the transitive closure. Plain counts, samples and listings never build those.

    >>> import sharp2sat as s2
    >>> chain = s2.antichains([("socks", "shoes"), ("shoes", "spats")])
    >>> s2.count(chain), s2.count_by_size(chain)
    (4, [1, 3, 0, 0])
    """
    return _formula("antichains", graph, vertices)


def ising(h: Any, J: Any = None, beta: Any = 1) -> Formula:
    """The Ising model with fields `h` and couplings `J`, as dimod has them.

    Spins are -1 and 1, and a variable is true when its spin is 1. The energy is the sum of
    `h[u] * s[u]` and `J[u, v] * s[u] * s[v]`, and a model weighs `exp(-beta * energy)`. That is
    irrational, so counts and marginals are rounded ones. `best` gives a ground state.

    `h` is a mapping, or a list for the spins 0, 1 and so on. Without `J` it may also be a dimod
    `BinaryQuadraticModel` of either kind, or a library's graph: an edge's `weight` is its coupling,
    and that of a vertex or a loop its field.

    >>> import sharp2sat as s2
    >>> pair = s2.ising({"a": 0.5}, {("a", "b"): 1}, beta=2)
    >>> round(s2.log_count(pair), 6), s2.best(pair), s2.best(pair).value
    (3.145078, ('b',), Fraction(-3, 2))
    """
    from sharp2sat._formula.ising import spin_model

    return spin_model(h, J, beta)


def _formula(problem: str, graph: Any, vertices: Vertices) -> Formula:
    from sharp2sat._base.errors import warn
    from sharp2sat._formula.graphs.objects import as_graph
    from sharp2sat._formula.graphs.problems import encode

    return encode(as_graph(graph, vertices), problem, warn)
