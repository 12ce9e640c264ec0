"""Ising models, against brute force and against dwave-samplers."""

import itertools
import math
import random
from collections import Counter
from fractions import Fraction

import networkx as nx
import pytest
from support import lattice

import sharp2sat as s2


def spin_glass(seed):
    """Fields, couplings, and each set of spins that are 1 with its energy."""
    rng = random.Random(seed)
    draw = rng.choice(
        [lambda: rng.randint(-1, 1), lambda: rng.gauss(0, 1), lambda: 10.0 ** rng.choice([-40, 0])]
    )
    spins = list("abcdefgh"[: rng.randint(1, 8)])
    h = {v: draw() for v in spins}
    J = {pair: draw() for pair in itertools.permutations(spins, 2) if rng.random() < 0.3}
    energy = {}
    for values in itertools.product((-1, 1), repeat=len(spins)):
        s = dict(zip(spins, values, strict=True))
        terms = [Fraction(str(x)) * s[v] for v, x in h.items()]
        terms += (Fraction(str(x)) * s[u] * s[v] for (u, v), x in J.items())
        energy[tuple(v for v in spins if s[v] == 1)] = sum(terms)
    return h, J, energy


def grid_glass(rows, columns, seed=0):
    rng = random.Random(seed)
    h = {v: rng.gauss(0, 1) for v in range(1, rows * columns + 1)}
    return h, {(-u, -v): rng.gauss(0, 1) for u, v in lattice(rows, columns)}


@pytest.mark.parametrize("method", ["auto", "tables", "search"])
@pytest.mark.parametrize("beta", [1, 0, -0.5, 400])
def test_log_z_and_marginals(method, beta):
    for seed in range(15):
        h, J, energy = spin_glass(seed)
        top = max(-Fraction(beta) * x for x in energy.values())
        weight = {up: math.exp(-Fraction(beta) * x - top) for up, x in energy.items()}
        whole = sum(weight.values())

        def chance(*spins, weight=weight, whole=whole):
            share = sum(w for up, w in weight.items() if {*spins} <= {*up}) / whole
            return pytest.approx(share, rel=1e-10, abs=1e-300)

        plan = s2.plan(s2.ising(h, J, beta), method=method)
        assert plan.log_count() == pytest.approx(top + math.log(whole), abs=1e-11, rel=1e-15)
        singles, joint = plan.marginals(exact=False), plan.pair_marginals(exact=False)
        assert {v: float(p) for v, p in singles.items()} == {v: chance(v) for v in h}
        assert {pair: float(p) for pair, p in joint.items()} == {x: chance(*x) for x in J}
        assert all(weight[up] for up in plan.sample(5, seed=seed))


@pytest.mark.parametrize("method", ["auto", "search"])
def test_ground_states_and_the_lowest_levels(method):
    for seed in range(40):
        h, J, energy = spin_glass(seed)
        assume = {"a": seed % 2} if seed % 3 == 0 else {}
        energy = {up: x for up, x in energy.items() if ("a" in up) == assume.get("a", "a" in up)}
        levels = sorted(Counter(energy.values()).items())
        ground = [up for up, x in energy.items() if x == levels[0][0]]
        best = s2.plan(s2.ising(h, J, beta=-2), method=method).best(top=20, assume=assume)
        assert (best.top, (best.value, best.ties)) == (levels[:20], levels[0])
        assert sorted(best.all()) == sorted(ground)
        assert {*best.sample(3, seed=1)} <= {*ground}
        shares = {v: Fraction(sum(v in up for up in ground), len(ground)) for v in h}
        assert best.marginals() == shares


def test_samples_and_magnetisations_follow_the_energies():
    h, J = {"a": 0.3, "b": 0, "c": -0.2}, {("a", "b"): -0.7, ("b", "c"): 0.4, ("a", "c"): 0.5}
    model = s2.ising(h, J)
    drawn, by_size = Counter(s2.sample(model, 20_000, seed=1)), [0.0] * 4
    assert len(drawn) == 8
    for up, times in drawn.items():
        log_weight = s2.log_count(model, assume={v: v in up for v in h})
        by_size[len(up)] += math.exp(log_weight)
        assert times / 20_000 == pytest.approx(math.exp(log_weight - s2.log_count(model)), abs=0.01)
    assert list(map(float, s2.count_by_size(model, exact=False))) == pytest.approx(by_size)
    assert s2.log_count(model, size=2) == pytest.approx(math.log(by_size[2]))
    assert float(sum(s2.marginals(model, size=2, exact=False).values())) == pytest.approx(2)


@pytest.mark.parametrize("kind", ["SPIN", "BINARY"])
@pytest.mark.parametrize(
    "graph",
    [
        nx.grid_2d_graph(11, 11),
        nx.complete_bipartite_graph(4, 17),
        nx.random_regular_graph(3, 90, 1),
        nx.complete_graph(18),
    ],
)
def test_agreement_with_dwave_samplers(kind, graph):
    dimod, samplers = pytest.importorskip("dimod"), pytest.importorskip("dwave.samplers")
    rng, graph = random.Random(1), nx.convert_node_labels_to_integers(graph)
    linear, quadratic = ({x: rng.gauss(0, 1) for x in own} for own in (graph.nodes, graph.edges))
    bqm = dimod.BinaryQuadraticModel(linear, quadratic, 2.5, kind)
    theirs = samplers.TreeDecompositionSampler().sample(bqm, beta=0.7, marginals=True).info
    plan = s2.plan(s2.ising(bqm, beta=0.7))
    assert plan.log_count() == pytest.approx(theirs["log_partition_function"], rel=1e-12)
    ours = {v: float(p) for v, p in plan.marginals(exact=False).items()}
    assert ours == pytest.approx(theirs["variable_marginals"])
    joint = {frozenset(pair): float(p) for pair, p in plan.pair_marginals(exact=False).items()}
    cells = theirs["interaction_marginals"].items()
    assert joint == pytest.approx({frozenset(pair): table[1, 1] for pair, table in cells})
    lowest = samplers.TreeDecompositionSolver().sample(bqm, num_reads=3).record.energy
    assert [float(x) for x, _ in plan.best(top=3).top] == pytest.approx(sorted(lowest))


def test_threads_and_memory_change_nothing():
    model = s2.ising(*grid_glass(17, 17))
    plenty = s2.marginals(model, exact=False, threads=3)
    assert s2.marginals(model, exact=False, threads=1, memory="14M") == plenty
    assert s2.sample(model, 3, seed=1, threads=3) == s2.sample(model, 3, seed=1, threads=1)


def test_a_long_chain_keeps_its_digits():
    spins = 20_000
    chain = s2.ising({}, {(i, i + 1): 0.3 for i in range(spins - 1)})
    expected = math.log(2) + (spins - 1) * math.log(2 * math.cosh(0.3))
    assert s2.log_count(chain) == pytest.approx(expected, rel=1e-14)


@pytest.mark.parametrize("memory", [None, "1M"])
def test_bounds_and_estimates_hold_the_count(memory):
    model = s2.ising(*grid_glass(4, 4) if memory is None else grid_glass(18, 18), beta=0.1)
    count = Fraction(s2.count(model, exact=False))
    lower, upper = s2.bounds(model, timeout=1, memory=memory and "3M")
    assert lower <= count <= upper
    assert memory or upper / lower < 1 + 1e-10
    assert not s2.estimate(model, timeout=0.5, memory=memory and "3M", seed=1).exact


def test_a_graph_has_couplings_on_its_edges_and_fields_on_its_vertices_or_loops():
    graph = nx.Graph([("a", "b", {"weight": -1.5}), ("b", "b", {"weight": 2})])
    graph.add_nodes_from([("a", {"weight": "1/2"}), "c"])
    assert s2.ising(graph) == s2.ising({"a": 0.5, "b": 2, "c": 0}, {("a", "b"): -1.5})
    assert s2.best(s2.ising(nx.cycle_graph(5))).top == [(-3, 10)]


@pytest.mark.parametrize("kind", ["SPIN", "BINARY"])
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_graph_from_dimod_keeps_its_kind_and_offset(kind):
    dimod = pytest.importorskip("dimod")
    bqm = dimod.BinaryQuadraticModel({"x": 1, "y": -2}, {("x", "y"): 0.5}, 3, kind)
    assert s2.best(s2.ising(dimod.to_networkx_graph(bqm))).top == s2.best(s2.ising(bqm)).top


def test_a_list_of_fields_and_no_spins():
    assert s2.best(s2.ising([1, -1], {(0, 1): 0})) == (1,)
    assert (s2.log_count(s2.ising({}, {})), s2.best(s2.ising({}, {}), top=2).top) == (0, [(0, 1)])


@pytest.mark.parametrize("ask", [s2.count, s2.marginals, s2.pair_marginals, s2.count_by_size])
def test_exact_answers_are_refused(ask):
    with pytest.raises(s2.InputError, match=r"irrational.*exact=False"):
        ask(s2.ising({}, {(1, 2): 1}))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (({}, {(1, 1): 1}), "to itself"),
        (({}, {1: 1}), "pairs of spins"),
        (({}, [(1, 2)]), "must map pairs"),
        (({"a": math.inf}, {}), "field of 'a'"),
        (({}, {}, math.inf), "beta"),
        (({(0, 1): 1},), r"ising\({}, J\)"),
        ((3,), "give h and J"),
        ((nx.Graph([(1, 2, {"weight": 1}), (2, 3)]),), "has no weight"),
        ((nx.Graph([(1, 2, {"J": 1})]),), "only 'J'"),
        ((nx.MultiGraph([(1, 2), (1, 2)]),), "given twice"),
    ],
)
def test_bad_models(arguments, words):
    with pytest.raises(s2.InputError, match=words):
        s2.ising(*arguments)


def test_other_arguments_are_not_taken_for_fields_or_couplings():
    dimod = pytest.importorskip("dimod")
    with pytest.raises(s2.InputError, match="polynomial"):
        s2.ising(dimod.BinaryPolynomial({(0, 1): 1}, "SPIN"))
    with pytest.raises(s2.InputError, match="beta="):
        s2.ising(dimod.BQM({0: 1}, {}, 0, "SPIN"), 2)
