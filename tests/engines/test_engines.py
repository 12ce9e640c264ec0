"""Each engine on its own, on formulas that no simplification has touched."""

import itertools
import math
import random

import pytest
from support import (
    KING,
    all_models,
    flipped,
    kernel_cnf,
    lattice,
    pieces_of,
    random_formula,
    random_graph,
    shuffled,
)

import sharp2sat as s2
from sharp2sat import _kernels
from sharp2sat._engines.search import UNGUIDED, settings_for
from sharp2sat._engines.steps import choose_steps
from sharp2sat._simplify.assignment import ints

MEMORY = 1 << 30


def poll(work):
    pass


def raw_case(seed, signed=False):
    """A formula of proper two-variable clauses, weights by kernel literal, and the answer."""
    variables, clauses = random_formula(seed)
    clauses = [c for c in clauses if len({*map(abs, c)}) == 2]
    rng = random.Random(seed)
    choices = [0, 1, 1, 2, 7, 2**61, 2**64 - 1, 2**128, 3**300] + [-1, -5, -(2**62)] * signed
    weights = rng.choices(choices, k=2 * variables) if seed % 2 else []
    terms = (
        math.prod(weights[2 * abs(x) - 1 - (x < 0)] for x in model) if weights else 1
        for model in all_models(variables, clauses)
    )
    return kernel_cnf(variables, clauses), weights, sum(terms)


def run_tables(layout, tops, weights):
    return _kernels.TablePass(layout, tops, (-1, -1), 2, MEMORY, 0, poll).count(weights, None)


def run_search(cnf, weights, threads, memory, order=UNGUIDED):
    settings = settings_for(cnf, order, memory, threads > 1)
    return _kernels.Search(cnf, weights, settings, poll).advance(2**60, threads, poll)


def random_tops(layout, rng):
    firsts = layout.firsts()
    chained = [first < node and firsts[node - 1] == first for node, first in enumerate(firsts)]
    return ints(
        n for n, fusible in enumerate([*chained, False][1:]) if not fusible or rng.random() < 0.4
    )


def test_tables_are_right_for_any_order_and_any_steps():
    for seed in range(1000):
        cnf, weights, expected = raw_case(seed)
        rng = random.Random(seed)
        order = ints(rng.sample(range(cnf.variables), cnf.variables))
        heights = ints(rng.choices(range(5), k=cnf.variables) if seed % 3 else [])
        layout = _kernels.Layout(cnf, order, heights, 10**9, 0, poll)
        assert run_tables(layout, random_tops(layout, rng), weights) == expected, seed


@pytest.mark.parametrize("threads", [1, 3])
def test_search_is_right_with_failed_literals_left_in(threads):
    for seed in range(400):
        cnf, weights, expected = raw_case(seed, signed=True)
        assert run_search(cnf, weights, threads, MEMORY) == expected, seed


@pytest.mark.parametrize(("variables", "density"), [(20, 0.1), (64, 0.3), (130, 0.8), (300, 2.5)])
@pytest.mark.parametrize("implications", [0, 0.002])
def test_enumeration_agrees_with_branching_at_every_width(variables, density, implications):
    """Weights, even all ones, turn the enumeration of small subproblems off."""
    for seed in range(3):
        clauses = random_graph(variables, int(density * variables**2 / 2), seed, implications)
        clauses = flipped(variables, clauses, seed)
        plan = s2.plan(clauses, method="search")
        for piece in pieces_of(plan):
            plain, weighted = (
                run_search(piece.cnf, weights, 2, MEMORY)
                for weights in ([], [1] * (2 * piece.cnf.variables))
            )
            assert plain == weighted, seed


def test_a_large_dense_formula_is_searched_on_bitsets():
    """The cliques of a king's graph: nothing, cells, moves, and 4 + 1 for each 2 x 2 block."""
    moves = [(-u, -v) for u, v in lattice(33, 33, KING)]
    plan = s2.plan(s2.cliques(moves), method="search")
    assert all(settings_for(piece.cnf, UNGUIDED, MEMORY).words for piece in pieces_of(plan))
    count = 1 + 33**2 + len(moves) + 5 * 32**2
    assert plan.count() == count
    assert plan.marginals()[1] * count == 8


def test_search_on_sorted_lists_is_right():
    for seed in range(100):
        cnf, weights, expected = raw_case(seed, signed=True)
        padded = _kernels.Cnf(cnf.variables + 1100, cnf.literals())
        count = run_search(padded, weights and weights + [1] * 2200, 2, MEMORY)
        assert count == expected << 1100, seed


@pytest.mark.parametrize("words", [0, 1, 2, 8, 64, 256])
def test_a_guided_search_is_right_for_any_order(words):
    for seed in range(200):
        cnf, weights, expected = raw_case(seed, signed=True)
        order = ints(random.Random(seed).sample(range(cnf.variables), cnf.variables))
        settings = settings_for(cnf, order, MEMORY, shared=True)._replace(words=words)
        assert _kernels.Search(cnf, weights, settings, poll).advance(2**60, 2, poll) == expected


@pytest.mark.parametrize("guided", [False, True])
def test_a_search_goes_on_where_it_stopped_and_on_more_threads(guided):
    cnf = kernel_cnf(70, random_graph(70, 200, 1))
    order = _kernels.Graph(cnf).min_fill(0, 10**9, poll)[0] if guided else UNGUIDED
    settings = settings_for(cnf, order, MEMORY, shared=True)
    whole, pieced, joined = (_kernels.Search(cnf, [], settings, poll) for _ in range(3))
    count = whole.advance(2**60, 1, poll)
    results = [pieced.advance(whole.work * tenth // 10, 1, poll) for tenth in range(1, 12)]
    assert (results[4], results[-1], pieced.work) == (None, count, whole.work)
    assert joined.advance(whole.work // 2, 1, poll) is None
    assert (
        joined.advance(2**60, 3, poll)
        == count
        == s2.count(s2.Formula(random_graph(70, 200, 1), 70), method="tables")
    )


def test_contraction_is_right_wherever_it_does_not_stall():
    contracted = 0
    for seed in range(600):
        cnf, weights, expected = raw_case(seed, signed=True)
        schedule = _kernels.Schedule(cnf, ints([]), poll)
        if not schedule.remaining():
            contracted += 1
            assert schedule.count(weights, poll) == expected, seed
    assert contracted > 300


@pytest.mark.parametrize("method", ["auto", "tables", "search"])
def test_count_agrees_with_brute_force(method):
    counts = set()
    for seed in range(500):
        variables, clauses = random_formula(seed, 14)
        expected = len(all_models(variables, clauses))
        assert s2.count(s2.Formula(clauses, variables), method=method) == expected, seed
        counts.add(expected)
    assert {0, 1} < counts


@pytest.mark.parametrize(
    ("variables", "edges", "implications"),
    [
        (50, 200, 0),
        (70, 130, 0),
        (100, 170, 0.3),
        (200, 330, 0.6),
        (300, 400, 0.7),
        (700, 560, 0.5),
    ],
)
def test_engines_agree_beyond_brute_force(variables, edges, implications):
    for seed in range(3):
        formula = s2.Formula(random_graph(variables, edges, seed, implications), variables)
        counts = {
            s2.count(formula, method=method, threads=threads, timeout=20)
            for method, threads in itertools.product(["tables", "search"], [1, 3])
        }
        halves = (s2.Formula([*formula.clauses, (x,)], variables) for x in (1, -1))
        assert counts == {sum(map(s2.count, halves))}


@pytest.mark.parametrize("bits", [1, 30, 64, 150, 700])
def test_tables_of_every_width_agree_with_the_search(bits):
    cnf = kernel_cnf(49, lattice(7, 7))
    graph, rng = _kernels.Graph(cnf), random.Random(bits)
    weights = [rng.choice([1, 1, 2**bits - 1, rng.getrandbits(bits)]) for _ in range(98)]
    expected = run_search(cnf, weights, 1, MEMORY)
    for order in (graph.sweep(0, False, 10**6, poll)[0], graph.min_fill(0, 10**6, poll)[0]):
        layout = _kernels.Layout(cnf, order, ints([]), 10**9, 0, poll)
        tops = choose_steps(layout, [1] * 49).tops
        assert run_tables(layout, tops, weights) == expected


def test_a_tiny_cache_changes_nothing():
    cnf = kernel_cnf(60, random_graph(60, 180, 1))
    weights = [3**50] * 120
    small, large = (run_search(cnf, weights, 2, size) for size in (1, MEMORY))
    assert small == large == s2.count(s2.Formula(random_graph(60, 180, 1), 60)) * 3**3000


def test_integer_arithmetic_agrees_with_python():
    rng = random.Random(1)
    schedule = _kernels.Schedule(kernel_cnf(2, []), ints([]), poll)

    def number():
        bits = rng.choice([0, 1, 61, 62, 63, 64, 65, 128, 1024, 2048, 4200, 9000, 50_000])
        shapes = [2**bits, 2**bits - 1, rng.getrandbits(bits), rng.getrandbits(bits) << bits]
        return rng.choice([-1, 1]) * rng.choice(shapes)

    for _ in range(2000):
        a, b, c, d = (number() for _ in range(4))
        assert schedule.count([a, b, c, d], poll) == (a + b) * (c + d)


def fibonacci(n):
    a, b = 0, 1
    for _ in range(n):
        a, b = b, a + b
    return a


def ladder_count(rungs):
    shorter, longer = 1, 3
    for _ in range(rungs):
        shorter, longer = longer, 2 * longer + shorter
    return shorter


N = 2400
LONG = {
    "path": ([(v, v + 1) for v in range(1, N)], fibonacci(N + 2)),
    "cycle": ([(v, v % N + 1) for v in range(1, N + 1)], fibonacci(N - 1) + fibonacci(N + 1)),
    "star": ([(1, v) for v in range(2, N + 1)], 2 ** (N - 1) + 1),
    "chain": ([(-v, v + 1) for v in range(1, N)], N + 1),
    "fan": (
        [(1, v) for v in range(2, N + 1)] + [(v, v + 1) for v in range(2, N)],
        fibonacci(N + 1) + 1,
    ),
    "ladder": (lattice(2, N // 2), ladder_count(N // 2)),
    "matching": ([(v, v + 1) for v in range(1, N, 2)], 3 ** (N // 2)),
}


@pytest.mark.parametrize("method", ["auto", "tables", "search"])
@pytest.mark.parametrize("shape", LONG)
def test_long_formulas(shape, method):
    clauses, expected = LONG[shape]
    assert s2.count(clauses, method=method) == expected
    assert s2.count(shuffled(N, clauses), method=method) == expected


def test_a_state_may_hold_more_literals_than_a_stack_has_frames():
    leaves = 60_000
    assert (
        s2.count([(1, v + 2) for v in range(leaves)], method="tables", threads=8) == 2**leaves + 1
    )
