"""The C++ kernels.

Variables count from 0, and literal 2v + b says that v has value b. Arrays are memoryviews of 32-bit
integers unless noted. `weights` has an integer for each literal, or is empty for all ones. A kernel
releases the GIL and calls `poll` with its work so far; whatever `poll` raises stops the kernel.
"""

from collections.abc import Callable, Sequence
from typing import Any, Literal, TypeAlias, overload

_Poll: TypeAlias = Callable[[int], object]
# The order, words, memory, nodes per bucket, work per node and per variable, and if shared.
_Settings: TypeAlias = tuple[memoryview, int, int, int, int, int, bool]
_Rounded: TypeAlias = tuple[int, int]  # A mantissa and a binary exponent.
_Levels: TypeAlias = list[tuple[int, int]]
# `LaneInput` in `_engines/lanes.py` explains the fields.
_LaneInput: TypeAlias = tuple[
    memoryview, Sequence[Sequence[int]], Sequence[int], memoryview, memoryview, memoryview
]
_Timed: TypeAlias = tuple[memoryview, float]
_Ranks: TypeAlias = Sequence[int]  # Of models, from 0. Each is below their number, and 2^63.
_Event: TypeAlias = Literal["end", "line", "bad word", "large literal", "long clause", "long xor"]

LARGEST_BLOCK: int

class Exhausted(Exception):
    """A kernel would pass the memory or the work that it was allowed."""

def instructions() -> Literal["portable", "avx2"]: ...
def call(function: Callable[[Any], object], argument: object, /) -> object:
    """For a callback from another library's C++. `bindings/gil.hpp` says why."""

def release_memory() -> None:
    """Hands freed memory back to the system, where the allocator would keep it."""

class ClauseScanner:
    """Reads DIMACS clauses, and pauses at every other line and at every fault."""

    found: bytes  # The line or the word of the last event.
    line: int
    clauses: int
    open_since: int  # The line on which an unfinished clause began, or 0.
    largest: int
    def __init__(self, text: bytes, /) -> None: ...
    def scan(self, largest_allowed: int, poll: _Poll, /) -> _Event: ...
    def close_clause(self) -> _Event: ...
    def literals(self) -> memoryview: ...

class Cnf:
    """Clauses of two different variables each."""

    variables: int
    clauses: int
    def __init__(self, variables: int, literals: memoryview, /) -> None: ...
    def literals(self) -> memoryview: ...

def simplify(
    variables: int, signed_literals: memoryview, effort: int, poll: _Poll, /
) -> tuple[Cnf, memoryview, int] | None:
    """The simplified formula, each variable's image and the number unused; None without a model."""

def split(cnf: Cnf, seeds: memoryview, poll: _Poll, /) -> list[tuple[Cnf, memoryview]]:
    """The component of each seed, then all the rest as one; each with its variables in `cnf`."""

def pivot(cnf: Cnf, worth: Sequence[float], /) -> int:
    """The variable whose two values both settle most, each variable counting for its worth."""

def cliques_at(cnf: Cnf, literal: int, most: int, /) -> list[list[int]]:
    """Maximal sets of literals that exclude each other, and hold this one."""

def residual(cnf: Cnf, cube: memoryview, /) -> tuple[Cnf, memoryview, memoryview] | None:
    """The formula on the free variables, those, and the settled literals. None if it fails."""

def refine(cnf: Cnf, colours: memoryview, rounds: int, poll: _Poll, /) -> tuple[memoryview, int]:
    """Finer colours of the literals, and a number that is equal for isomorphic formulas."""

def maps_onto(source: Cnf, target: Cnf, image: memoryview, /) -> bool:
    """Whether this image of each literal is an isomorphism."""

def automorphisms(
    cnf: Cnf, colours: memoryview, literals: memoryview, permutations: Sequence[memoryview], /
) -> list[memoryview]:
    """Those permutations of the literal graph that keep the clauses and colours, on literals."""

def orbits(points: int, generators: Sequence[memoryview], /) -> list[list[int]]:
    """One generator gives its cycles."""

def literal_graph(cnf: Cnf, /) -> tuple[memoryview, int, memoryview, memoryview]:
    """The fields of `LiteralGraph` in `symmetry/literal_graph.hpp`."""

def survey_block(cnf: Cnf, block: memoryview, samples: int, /) -> tuple[float, memoryview]:
    """The fields of `Survey` in `symmetry/classes.hpp`, for up to LARGEST_BLOCK variables."""

def classes(
    cnf: Cnf,
    block: memoryview,
    generators: Sequence[memoryview],
    most_states: int,
    most_classes: int,
    poll: _Poll,
    /,
) -> tuple[memoryview, memoryview] | None:
    """One assignment of the block from each orbit, end to end, and the sizes of the orbits."""

class Graph:
    """The constraint graph, and the heuristics that propose and rate its elimination orders.

    Effort is counted work, in units of about a nanosecond. Each method ends its result with the
    seconds of its own counted work. `orders/orders.hpp` has the details.
    """

    has_chains: bool  # Whether a value of one variable implies the same value of another.
    def __init__(self, cnf: Cnf, /) -> None: ...
    def degrees(self) -> memoryview: ...
    def rate(
        self, order: memoryview, most_states: float, poll: _Poll, /
    ) -> tuple[float, float, float, float, float, float, memoryview[float], float]:
        """Estimates of the order's tables: the fields of `Rating`."""

    def places_across(self, order: memoryview, poll: _Poll, /) -> _Timed: ...
    def arrange(
        self,
        order: memoryview,
        heights: memoryview,
        seed: int,
        effort: int,
        warmth: float,
        poll: _Poll,
        /,
    ) -> _Timed: ...
    def set_aside(self, width: int, poll: _Poll, /) -> _Timed: ...
    def min_fill(self, seed: int, effort: int, poll: _Poll, /) -> _Timed: ...
    def lexicographic(self, ties: memoryview, poll: _Poll, /) -> _Timed: ...
    def linear_extension(self, seed: int, poll: _Poll, /) -> _Timed: ...
    def spectral(self, seed: int, rounds: int, poll: _Poll, /) -> _Timed: ...
    def sweep(self, seed: int, layered: bool, effort: int, poll: _Poll, /) -> _Timed: ...
    def grow(
        self, seed: int, effort: int, breadth: int, samples: int, poll: _Poll, /
    ) -> _Timed: ...
    def anneal(
        self,
        order: memoryview,
        seed: int,
        effort: int,
        temperatures: tuple[float, float],
        cost_per_vertex: float,
        dense: bool,
        poll: _Poll,
        /,
    ) -> _Timed: ...

class Schedule:
    """The order in which contraction removes variables."""

    def __init__(self, cnf: Cnf, kept: memoryview, poll: _Poll, /) -> None: ...
    def remaining(self) -> memoryview: ...
    def order(self) -> memoryview: ...
    def record(self, memory: int, poll: _Poll, /) -> Circuit: ...
    def trace(
        self, weights: Sequence[int], most: int, poll: _Poll, /
    ) -> list[tuple[str, int, int, int, list[int]]]:
        """The first `most` results: rule, removed variable, two end variables and four values.

        A variable that does not apply is -1. Values are indexed by 2 * first end + second end.
        """
    @overload
    def count(self, weights: Sequence[int], poll: _Poll, /) -> int: ...
    @overload
    def count(self, weights: Sequence[int], poll: _Poll, /, rounded: bool) -> int | _Rounded: ...

class Layout:
    """The states of every node of an order's elimination tree. Nodes are in post-order."""

    operations: int
    diagram_nodes: int
    def __init__(
        self,
        cnf: Cnf,
        order: memoryview,
        heights: memoryview,
        effort: int,
        foreseen: float,
        poll: _Poll,
        /,
    ) -> None:
        """Raises Exhausted after `effort` operations, or sooner if they plainly will not reach the
        `foreseen` states. `poll` is then called once more, with the operations spent."""

    def firsts(self) -> memoryview: ...
    def variables(self) -> memoryview: ...
    def states(self) -> memoryview[float]: ...
    def mirrored(self, automorphism: memoryview, poll: _Poll, /) -> tuple[int, int]:
        """The roots of the largest two subtrees with equal tables, or -1 twice."""

    def levels(self) -> memoryview:
        """By literal, or -1. A state's rank is its place as a binary number, with these bits."""

    def terms(self, bottom: int, top: int, /) -> int: ...
    def measure_routes(
        self, bottom: int, top: int, cost: int, poll: _Poll, /
    ) -> tuple[list[int], int]:
        """The bytes of each route of one step, and of the memo that builds them."""

    def pairs(self) -> memoryview[float]: ...
    def visits(self) -> memoryview: ...

class TablePass:
    """Runs the tables of a layout. Weights must not be negative, and residues are below the prime.

    The way down keeps at most `kept_states`, and computes the other tables again. The methods
    shared with Circuit mean the same. Primes below 2^31 and 2^15 take shorter words.

    `snapshots`, unless it is None, has the members of `Snapshots` in `tables/run.hpp`. The views
    that it is given are valid only during the call.
    """

    def __init__(
        self,
        layout: Layout,
        tops: memoryview,
        mirrored: tuple[int, int],
        threads: int,
        memory: int,
        kept_states: float,
        poll: _Poll,
        /,
    ) -> None: ...
    def count(self, weights: Sequence[int], snapshots: object, /) -> int: ...
    def count_modulo(self, residues: Sequence[int], prime: int, snapshots: object, /) -> int: ...
    def totals_modulo(self, residues: Sequence[int], prime: int, /) -> list[int]: ...
    def in_lanes(self, lanes: _LaneInput, totals: bool, /) -> list[list[int]]:
        """For each basis, the count or each literal's total."""

    def in_doubles(
        self, weights: Sequence[int], roundings: int, totals: bool, /
    ) -> memoryview[float] | None:
        """The count, or each literal's total, as a mantissa and a binary exponent.

        None if a count would take more `roundings`, or if doubles lack the range.
        """

    def in_wide_numbers(self, weights: Sequence[int], totals: bool, /) -> memoryview[float]: ...
    def sample(
        self, weights: Sequence[int], models: int, seed: int, precision: int, /
    ) -> tuple[bytes, bool]:
        """`tables/ceilings.hpp` explains the precision, which affects only the time."""

    def sized(
        self, weights: Sequence[int], limbs: int, sizes: memoryview, ranks: _Ranks, seed: int, /
    ) -> bytes: ...
    def best(
        self, weights: Sequence[int], scores: Sequence[int], ranks: _Ranks, seed: int | None, /
    ) -> tuple[bytes, int]: ...
    def best_totals(self, weights: Sequence[int], scores: Sequence[int], /) -> list[int]: ...
    def levels(self, weights: Sequence[int], scores: Sequence[int], most: int, /) -> _Levels: ...

class StripLayout:
    """The states of one cell of a periodic formula, whose nodes form a chain.

    `Period` in `tables/layout.hpp` explains the arguments. The methods are those of `Layout`.
    """

    operations: int
    start: int  # The rank of the state before the first cell.
    def __init__(
        self,
        cnf: Cnf,
        order: memoryview,
        possible: memoryview,
        start: int,
        effort: int,
        poll: _Poll,
        /,
    ) -> None: ...
    def firsts(self) -> memoryview: ...
    def variables(self) -> memoryview: ...
    def states(self) -> memoryview[float]: ...
    def pairs(self) -> memoryview[float]: ...
    def visits(self) -> memoryview: ...
    def terms(self, bottom: int, top: int, /) -> int: ...

class StripPass:
    """Applies a strip's transfer operator to vectors that have an entry for each state."""

    def __init__(
        self, layout: StripLayout, tops: memoryview, threads: int, memory: int, poll: _Poll, /
    ) -> None: ...
    def in_lanes(
        self,
        primes: memoryview,
        weights: Sequence[int],
        places: memoryview,
        goes_on: Callable[[memoryview], bool],
        /,
    ) -> None:
        """For a multiple of 8 primes. Before each sweep `goes_on` may read and change the vector,
        whose rows are 32-bit residues. It must fill the first. The rest is as in `TablePass`."""

    def iterate(
        self, weights: Sequence[int], wide: bool, tolerance: float, sweeps: int, totals: bool, /
    ) -> tuple[memoryview[float], bool] | None:
        """The power method of `strips/iteration.hpp`. None if doubles lack the range.

        The two bounds and perhaps the literals' totals, as mantissas and binary exponents; and
        whether it has converged.
        """

    def totals_between(
        self, weights: Sequence[int], left: Sequence[int], right: Sequence[int], /
    ) -> memoryview[float]:
        """Each literal's rounded total in a cell between two vectors."""

class DenseLayout:
    """The bags of an order's elimination tree, for tables with all assignments of a boundary."""

    def __init__(self, graph: Cnf, order: memoryview, poll: _Poll, /) -> None:
        """Only the variables of the clauses matter. Raises Exhausted past a bag of 60."""

    def sizes(self) -> tuple[float, float, float, float, int]:
        """The fields of `Sizes` in `_engines/dense.py`."""

    def states(self) -> memoryview[float]: ...

class RoundedCells:
    @overload
    def __init__(self, doubles: Sequence[float], /) -> None: ...
    @overload
    def __init__(self, mantissas: Sequence[int], exponents: Sequence[int], /) -> None: ...

class DensePass:
    """Runs dense tables for the clauses, and for a table of four cells on each two `ends`.

    An end is a literal or a constant, and a cell's place is twice the first end's truth plus the
    second's. Rounded results are None if doubles lack the range, which `wide` numbers never do. For
    best models, the cells' weights and scores follow the literals'. All else is as in `TablePass`.
    """

    def __init__(
        self,
        layout: DenseLayout,
        cnf: Cnf,
        ends: memoryview,
        threads: int,
        memory: int,
        kept_states: float,
        poll: _Poll,
        /,
    ) -> None: ...
    def count(
        self, weights: Sequence[int], cells: RoundedCells, wide: bool, /
    ) -> memoryview[float] | None: ...
    def totals(
        self, weights: Sequence[int], cells: RoundedCells, wide: bool, /
    ) -> memoryview[float] | None: ...
    def cell_totals(
        self, weights: Sequence[int], cells: RoundedCells, wide: bool, /
    ) -> memoryview[float] | None: ...
    def by_size(
        self, weights: Sequence[int], sizes: memoryview, cells: RoundedCells, /
    ) -> memoryview[float]:
        """In wide numbers. Each literal adds so much to a model's size."""

    def sample(
        self, weights: Sequence[int], cells: RoundedCells, wide: bool, models: int, seed: int, /
    ) -> tuple[bytes, bool] | None: ...
    def best(
        self, weights: Sequence[int], scores: Sequence[int], ranks: _Ranks, seed: int | None, /
    ) -> tuple[bytes, int]: ...
    def best_totals(self, weights: Sequence[int], scores: Sequence[int], /) -> list[int]: ...
    def levels(self, weights: Sequence[int], scores: Sequence[int], most: int, /) -> _Levels: ...

class Circuit:
    """The sums and products of one contraction or search. A model is a byte for each variable."""

    gates: int
    def exact_totals(self, weights: Sequence[int], poll: _Poll, /) -> list[int]:
        """For each literal, the weight of the models that hold it."""

    def rounded_totals(self, weights: Sequence[int], poll: _Poll, /) -> memoryview[float]:
        """The same, as a mantissa and a binary exponent each."""

    def in_lanes(self, lanes: _LaneInput, poll: _Poll, /) -> list[list[int]]:
        """The same, for each basis."""

    def size_range(
        self, sizes: memoryview, digit_limbs: float, poll: _Poll, /
    ) -> tuple[int, int, float, float]:
        """The least and the greatest size of a model. Then, for polynomials with such digits, the
        limbs of all gates, and about the products of limbs that it takes to make them.

        Each literal adds so much to a model's size, or has -1 if it is ruled out.
        """

    def totals_of_size(
        self, weights: Sequence[int], others: int, digit_bits: int, size: int, poll: _Poll, /
    ) -> list[int]:
        """Of each exact total times `others`, the digit at place `size`. No weight is negative."""

    def sample(
        self, weights: Sequence[int], models: int, seed: int, poll: _Poll, /
    ) -> tuple[bytes, bool]:
        """The models, and whether any has a weight above 0. If not, they mean nothing."""

    def sized(
        self,
        weights: Sequence[int],
        limbs: int,
        sizes: memoryview,
        ranks: _Ranks,
        seed: int,
        poll: _Poll,
        /,
    ) -> bytes:
        """A model of each of these sizes: that of its rank, or without ranks a random one.

        A literal's weight is shifted by so many limbs for each unit of size that it adds.
        """

    def best(
        self,
        weights: Sequence[int],
        scores: Sequence[int],
        ranks: _Ranks,
        seed: int | None,
        poll: _Poll,
        /,
    ) -> tuple[bytes, int]:
        """The best models of these ranks, and the ties, among those without a literal of weight 0.

        The literals' `scores` are added, and a tie counts for its weight. If there are none, the
        weights are multiplied instead. With a `seed`, as many models are drawn at random.
        """

    def best_totals(
        self, weights: Sequence[int], scores: Sequence[int], poll: _Poll, /
    ) -> list[int]:
        """For each literal, the ties that hold it."""

    def levels(
        self, weights: Sequence[int], scores: Sequence[int], most: int, poll: _Poll, /
    ) -> _Levels:
        """The best few scores, each with its ties."""

    def cases(
        self, logarithms: bytes, threads: int, memory: int, poll: _Poll, /
    ) -> memoryview[float]:
        """`circuit/cases.hpp` explains the rows of doubles."""

MOST_SMALL_VARIABLES: int

def small_count(variables: int, literals: bytes, /) -> int | None:
    """The literals are packed as in a `Formula`. None if it is not small, or has no model."""

def small_sizes(variables: int, literals: bytes, /) -> tuple[int, ...] | None: ...
def answer_graphs(
    graphs: tuple[bytes, ...],
    matrices: bool,
    problem: int,
    question: str,
    threads: int,
    poll: _Poll,
    /,
) -> list[Any]:
    """For lines of graph6, or adjacency matrices of 32-bit integers.

    A "count" is an int, and "sizes" are a tuple. For "most" and "fewest" a tuple has the ties, and
    then the vertices of a best set, or both ends of each edge of a matching. The answer is None for
    a graph that is malformed, is not small, or deserves a warning or an error.
    """

def graph6_ends(line: str, /) -> bytes | None:
    """Packed, and from 1. None if the line is malformed."""

def integer_ends(edges: list[Any], flat: bool, /) -> memoryview | None:
    """None unless all ends are ints of 32 bits. They are in pairs, unless the list is `flat`."""

def ranked_ends(ends: memoryview, further: memoryview, /) -> tuple[memoryview, memoryview]:
    """The distinct numbers of both lists in rising order, and the ends by their places from 1."""

def numbered_ends(edges: list[Any], flat: bool, numbers: dict[Any, int], /) -> memoryview | None:
    """A new label gets the next number. None if an edge is no tuple or list of two."""

def simple_edges(vertices: int, ends: memoryview, directed: bool, /) -> tuple[memoryview, int]:
    """The ends without loops and repeats, and the number of loops. Vertices count from 1."""

class Network:
    """A simple graph in a degeneracy order. `networks/cliques.hpp` says how cliques are weighed."""

    bound: int  # No clique is larger.
    def __init__(self, vertices: int, ends: memoryview, poll: _Poll, /) -> None: ...
    def common_neighbours(self, chosen: memoryview, /) -> memoryview:
        """By vertex from 0: whether it is adjacent to all chosen ones but itself."""

    def by_size(self, allowed: memoryview, threads: int, poll: _Poll, /) -> list[int]: ...
    def count(self, weights: Sequence[int], poll: _Poll, /) -> int: ...
    def record(self, memory: int, poll: _Poll, /) -> Circuit: ...

class Forest:
    """Counts its matchings."""

    def count(self, weights: Sequence[int], poll: _Poll, /) -> int: ...
    def record(self, memory: int, poll: _Poll, /) -> Circuit: ...

def forest(vertices: int, ends: memoryview, /) -> Forest | None: ...
def record_search(
    cnf: Cnf, settings: _Settings, until: int, memory: int, poll: _Poll, /
) -> Circuit | None:
    """None if the work has reached `until`."""

class Search:
    """A search that is run a stretch at a time, and keeps its cache and its stack in between.

    After an exception it cannot go on.
    """

    work: int
    nodes: int
    def __init__(
        self,
        cnf: Cnf,
        weights: Sequence[int],
        settings: _Settings,
        poll: _Poll,
        /,
        rounded: bool = False,
    ) -> None: ...
    def advance(self, until: int, threads: int, poll: _Poll, /) -> Any:
        """The count, perhaps `_Rounded` if that was asked for. None once the work is `until`."""

    def estimate(self, samples: int, poll: _Poll, /) -> tuple[float, float]:
        """The work of the whole search, and the seconds of this."""

    def subproblems(self) -> memoryview[float]:
        """By size, those so far that were not in the cache."""

def write_circuit(
    form: str,
    variables: int,
    literals: memoryview,
    images: memoryview | None,
    pieces: Sequence[tuple[Cnf, memoryview, memoryview]],
    memory: int,
    write: Callable[[bytes], object],
    poll: _Poll,
    /,
) -> tuple[int, int]:
    """Writes "d4", "c2d" without its header, or "scpog". Returns the numbers of nodes and edges.

    The formula is as for `simplify`, and `images` is None if it has no model. A piece has its
    variables in the simplified formula, and an elimination order that may be empty.
    """

class Model:
    """A model of a `Field`'s formula."""

class Field:
    """A formula with a model, and weights above 0 and up to 1, for bounds and estimates."""

    def __init__(self, cnf: Cnf, weights: Sequence[float], poll: _Poll, /) -> None: ...
    def around(self, model: Model, poll: _Poll, /) -> Field:
        """The same formula, with guesses for the model's phase."""

    def loosest_model(self) -> Model: ...
    def probes(self, known: Sequence[Model], number: int, seed: int, poll: _Poll, /) -> list[Model]:
        """Models from as many phases as can be found, above all from outside the known ones."""

class Decay:
    """Bounds on the count over that without the chosen variables, as a factor for each."""

    def __init__(self, field: Field, chosen: memoryview, poll: _Poll, /) -> None: ...
    def tighten(
        self, tolerance: float, first: int, stride: int, threads: int, poll: _Poll, /
    ) -> None: ...
    def factors(self) -> memoryview[float]:
        """A lower and an upper end for each. They hold even if `tighten` was stopped."""

class Certainty:
    """Fixes literals that hold in nearly all models. The results hold even if it was stopped."""

    def __init__(self, field: Field, /) -> None: ...
    def has_candidates(self) -> bool: ...
    def fix(self, most_loss_of_each: float, poll: _Poll, /) -> None: ...
    def literals(self) -> memoryview: ...
    def losses(self) -> memoryview[float]:
        """Fixing a literal, after the earlier ones, divides the count by at most 1 + its loss."""

class Ensemble:
    """Independent chains of Glauber dynamics, 64 for each word."""

    def __init__(self, field: Field, words: int, seed: int, poll: _Poll, /) -> None: ...
    def sweep(self, sweeps: int, threads: int, poll: _Poll, /) -> None: ...
    def forget(self) -> None: ...
    def moments(self) -> memoryview[float]:
        """By variable: the mean and the variance of the chains' shares of sweeps with it true."""

    def models(self) -> bytes: ...

class _Sampler:
    batch: int
    """So many runs take one thread no longer than one run."""

    def draw(
        self, number: int, kept: int, effort: float, seed: int, threads: int, poll: _Poll, /
    ) -> tuple[memoryview[float], list[Model]]:
        """The logarithms of so many runs' weights, and the models of the first `kept`."""

    def weigh(
        self, models: Sequence[Model], effort: float, seed: int, threads: int, poll: _Poll, /
    ) -> memoryview[float]:
        """The logarithms of the weights of runs that end in these models."""

class GuidedSampler(_Sampler):
    def __init__(self, field: Field, /) -> None: ...

class AnnealedSampler(_Sampler):
    def __init__(self, field: Field, home: Model, poll: _Poll, /) -> None: ...
