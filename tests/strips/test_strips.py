"""Strips, against plain counts of their laid-out formulas and against published sequences."""

import itertools
import math
import pickle
import random
import traceback
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import sympy
from support import all_models

import sharp2sat as s2
from sharp2sat._base.limits import Limits
from sharp2sat._strips import algebra, growth, recurrences, strip
from sharp2sat._strips.implications import has_endless_implications


def random_cell(seed, weights=(1, 2, 0, Fraction(1, 3), -1)):
    """A formula with any signs, its links, and its strip."""
    rng = random.Random(seed)
    variables, negative = rng.randint(1, 5), rng.choice([0.5, 0.8, 1])

    def clauses(most):
        ends = [rng.choices(range(1, variables + 1), k=2) for _ in range(rng.randint(0, most))]
        return [tuple(-v if rng.random() < negative else v for v in pair) for pair in ends]

    own = {x: rng.choice(weights) for x in (1, -1, variables, -variables)} if seed % 2 else None
    cell, links = s2.Formula(clauses(variables - 1), variables, weights=own), clauses(variables + 2)
    return cell, links, s2.strip(cell, links)


def laid_out(cell, links, n, closed=False):
    def at(literal, place):
        return literal + (place % n * cell.variables) * (1 if literal > 0 else -1)

    clauses = [[at(x, i) for x in clause] for i in range(n) for clause in cell.clauses]
    clauses += [(at(a, i), at(b, i + 1)) for i in range(n if closed else n - 1) for a, b in links]
    weights = {at(x, i): weight for i in range(n) for x, weight in cell.weights.items()}
    return s2.Formula(clauses, n * cell.variables, weights=weights or None)


def spectral_radius(cell, links):
    """Of the matrix between the cell's models, as the exact root of its polynomial."""
    models = all_models(cell.variables, cell.clauses)
    rows = [
        [
            math.prod(cell.weights.get(x, 1) for x in later)
            if all(a in earlier or b in later for a, b in links)
            else 0
            for later in models
        ]
        for earlier in models
    ]
    roots = sympy.Matrix(rows).charpoly().real_roots() if models else [sympy.S.Zero]
    return Fraction(str(roots[-1].evalf(30)))


def test_terms_and_counts_of_random_cells(monkeypatch):
    monkeypatch.setattr(strip, "_FEW_CELLS", 0)
    for seed in range(120):
        cell, links, found = random_cell(seed)
        expected = [s2.count(laid_out(cell, links, n)) for n in range(1, 10)]
        for cells_per_state in (0, 99):  # By the recurrence, and without it.
            monkeypatch.setattr(strip, "_CELLS_PER_STATE", cells_per_state)
            assert (found.terms(9), found.count(9), found.count(0)) == (expected, expected[-1], 1)
            assert type(found.terms(1)[0]) is type(found.count(2)) is type(expected[0])
            for n in (1, 2, 5):
                assert found.count(n, closed=True) == s2.count(laid_out(cell, links, n, True)), seed
        assert s2.count(found.formula(3), fugacity=2) == found.terms(3, fugacity=2)[-1]


def test_recurrences_hold_and_are_shortest():
    for seed in range(120):
        _cell, _links, found = random_cell(seed)
        recurrence, terms = found.recurrence(), found.terms(30)
        order = len(recurrence)
        for n in range(order, 30):
            assert terms[n] == sum(c * terms[n - i] for i, c in enumerate(recurrence, 1)), seed
        hankel = sympy.Matrix(order, order, lambda i, j, terms=terms: terms[i + j])
        assert hankel.det() != 0, seed


def test_generating_functions_print_as_sympy_reads_them():
    x = sympy.Symbol("x")
    for seed in range(12):
        *_, found = random_cell(seed)
        above, below = sympy.fraction(sympy.sympify(str(found.generating_function())))
        series = sum(term * x**n for n, term in enumerate([1, *found.terms(12)]))
        assert sympy.rem(sympy.expand(series * below - above), x**13, x) == 0


@pytest.mark.parametrize("patience", [4, 20_000])
def test_growth_and_marginals_of_random_cells(patience, monkeypatch):
    monkeypatch.setattr(growth, "_PATIENT_SWEEPS", patience)
    for seed in range(80):
        cell, links, found = random_cell(seed, weights=(1, 2, 0, Fraction(1, 3)))
        lower, upper = found.growth()
        radius, slack = spectral_radius(cell, links), Fraction(1, 10**20)
        assert lower - slack <= radius <= upper + slack, seed
        assert upper - lower <= upper / 10**12
        if not upper:
            with pytest.raises(s2.InputError, match="no model"):
                found.marginals()
            continue
        if seed % 4 < 2:
            long = s2.marginals(found.formula(400), exact=False)
            means = np.reshape(list(map(float, long.values())), (400, -1)).mean(axis=0)
            assert list(found.marginals().values()) == pytest.approx(means, abs=0.03), seed


@pytest.mark.parametrize(
    ("links", "terms", "rate", "density"),
    [
        ([(-1, 1)], [2, 3, 4, 5], 1, 0.5),  # One change from false to true, anywhere.
        ([(-1, -1), (1, 1)], [2, 2, 2, 2], 1, 0.5),  # Period two.
        ([(-1, 1), (1, -1)], [2, 2, 2, 2], 1, 0.5),  # Two classes that never meet.
        ([(1, 1), (1, -1)], [2, 2, 2, 2], 1, 1),
        ([], [2, 4, 8, 16], 2, 0.5),
    ],
)
def test_periodic_and_reducible_operators(links, terms, rate, density):
    found = s2.strip(s2.Formula(variables=1), links)
    assert (found.terms(4), found.marginals()) == (terms, {1: pytest.approx(density)})
    assert found.growth().lower <= rate <= found.growth().upper < rate + 1e-12


def test_a_fugacity_decides_between_classes_that_nearly_tie():
    constant = s2.strip([], [(-1, 1), (1, -1)])
    assert constant.marginals(fugacity=1 + Fraction(1, 10**14))[1] == pytest.approx(1, abs=1e-8)
    assert constant.growth(fugacity=3) == (3, 3)


@pytest.mark.parametrize("exponent", [45, 60, 400])
def test_a_heavy_start_does_not_outweigh_the_faster_class(exponent):
    cell = s2.Formula([(-2, -1)], weights={1: 2, -1: 1, 2: 10**exponent, -2: 1})
    found = s2.strip(cell, [(-1, 1), (1, -1), (1, -2), (-1, -2)]).marginals()
    assert found == pytest.approx({1: 1, 2: 0}, abs=1e-11)


@pytest.mark.parametrize("exponent", [15, 30, 100])
def test_the_faster_class_wins_by_any_margin(exponent):
    cell = s2.Formula([], 1, weights={1: 10**exponent + 1, -1: 10**exponent})
    assert s2.strip(cell, [(-1, 1), (1, -1)]).marginals()[1] == pytest.approx(1, abs=1e-11)


def test_endless_implications_are_found():
    for seed in range(400):
        cell, links, _ = random_cell(seed)
        clauses, size = [(own[0], own[-1]) for own in cell.clauses], cell.variables
        graph, reach = nx.DiGraph(), 4 * size
        for place, (step, own) in itertools.product(
            range(-reach, reach), enumerate([clauses, links])
        ):
            for a, b in own:
                graph.add_edges_from(
                    [((-a, place), (b, place + step)), ((-b, place + step), (a, place))]
                )
        expected = any(
            other == x and further
            for x, place in graph
            if not place
            for other, further in nx.descendants(graph, (x, 0))
        )
        assert has_endless_implications(clauses, links, Limits()) == expected, seed


def test_no_long_models():
    short = s2.strip([], [(1, 1), (1, -1), (-1, -1), (1, -1), (2, -1), (-2, -1)])
    assert (short.terms(4), short.recurrence(), short.growth()) == ([4, 4, 0, 0], [0, 0], (0, 0))
    assert short.count(10**30) == short.count(10**30, closed=True) == 0
    assert str(s2.strip([()]).generating_function()) == "(1)/(1)"


def test_huge_numbers_of_cells():
    assert s2.strip([], [(-1, 1)]).count(10**40) == 10**40 + 1
    path = s2.lattice("grid").strip(1)
    assert path.count(10**5) == sympy.fibonacci(10**5 + 2)
    assert path.count(10**5, closed=True) == sympy.lucas(10**5)
    with pytest.raises(s2.LimitError, match="so many cells"):
        path.count(10**12, memory="20M")


@pytest.mark.parametrize("fugacity", ["1e-400", "1e-30", 10**6, "1e400"])
@pytest.mark.parametrize("width", [3, 4])
def test_extreme_fugacities(fugacity, width):
    found = s2.lattice("grid").strip(width)
    lower, upper = found.growth(fugacity=fugacity)
    by_algebra = growth._by_algebra(operator := found._family._last[1], 80, Limits())
    assert lower <= by_algebra[1] * operator.scale
    assert by_algebra[0] * operator.scale <= upper < lower * (1 + Fraction(1, 10**12))
    assert 0 <= sum(found.marginals(fugacity=fugacity).values()) <= width / 2 + 1e-9


def test_the_density_is_the_slope_of_the_growth():
    cylinder, step = s2.lattice("grid").strip(10, wrap=True), Fraction(1, 10**4)
    below, above = (cylinder.growth(fugacity=2 + x).lower for x in (-step, step))
    slope = math.log(above / below) / math.log((2 + step) / (2 - step))
    assert sum(cylinder.marginals(fugacity=2).values()) == pytest.approx(slope, rel=1e-7)


def test_a_wrong_guess_is_not_believed(monkeypatch):
    guess, wrong = recurrences._guessed_recurrence, iter([[1, -2, -6, 0, 2], [1, -3]])
    monkeypatch.setattr(recurrences, "_guessed_recurrence", lambda *x: next(wrong, 0) or guess(*x))
    assert s2.lattice("grid").strip(3).recurrence() == [2, 6, 0, -1]


def test_published_orders_of_the_grids_recurrences():
    """OEIS A089935."""
    orders = [len(s2.lattice("grid").strip(width).recurrence()) for width in range(1, 11)]
    assert orders == [2, 2, 4, 5, 9, 11, 21, 30, 51, 76]


@pytest.mark.parametrize("problem", ["independent-sets", "vertex-covers", "matchings", "down-sets"])
def test_graphs_as_cells(problem):
    encode = getattr(s2, problem.replace("-", "_"))
    for seed in range(25):
        rng = random.Random(seed)
        cell = nx.gnp_random_graph(4, 0.3, seed, directed=True)
        links = [tuple(rng.choices(range(4), k=2)) for _ in range(rng.randint(0, 4))]
        found = s2.strip(cell, links, problem=problem)

        def count(n, closed, cell=cell, links=links):
            edges = [((u, i), (v, i)) for i in range(n) for u, v in cell.edges]
            joints = range(n if closed else n - 1)
            edges += [((u, i), (v, (i + 1) % n)) for i in joints for u, v in links]
            return s2.count(encode(edges, vertices=itertools.product(range(4), range(n))))

        assert found.terms(4) == [count(n, False) for n in range(1, 5)], seed
        assert [found.count(n) for n in (1, 3, 150)] == [count(n, False) for n in (1, 3, 150)]
        assert [found.count(n, closed=True) for n in (3, 150)] == [count(3, True), count(150, True)]
        assert len(found.formula(2).labels) == found.formula(2).variables


def test_a_polymers_matchings_go_by_labels():
    chain = s2.strip([("a", "b")], [("b", "a")], problem="matchings")
    assert chain.formula(2).labels == ((("a", "b"), 0), (("a", "b"), 1), (("b", "a", "link"), 1))
    density = pytest.approx((5 - math.sqrt(5)) / 10)
    assert chain.marginals() == {("a", "b"): density, ("b", "a", "link"): density}


def test_a_cell_with_pair_weights_and_a_shuffled_one():
    weighted = s2.strip(s2.Formula(pair_weights={(1, -2): 3, (1, 2): "1/2"}), [(-1, -2)])
    assert weighted.terms(4, fugacity=2)[-1] == s2.count(weighted.formula(4), fugacity=2)
    assert list(weighted.marginals()) == [1, 2]
    names = random.Random(1).sample(range(1, 21), 20)
    shuffled = s2.strip([(-u, -v) for u, v in itertools.pairwise(names)], [(-v, -v) for v in names])
    assert shuffled.terms(20, memory="30M")[-1] == s2.count(s2.generate("grid", 20))


def test_threads_limits_progress_and_pickles():
    found, shares = s2.lattice("king").strip(12), []
    assert found.recurrence(threads=3, progress=shares.append) == pickle.loads(
        pickle.dumps(found)
    ).recurrence(threads=1)
    assert shares == sorted(shares)
    assert shares[-1] == 1
    with pytest.raises(s2.LimitError, match="narrower strip"):
        s2.lattice("grid").strip(70).growth()
    with pytest.raises(s2.LimitError, match="time limit"):
        s2.lattice("grid").strip(22).recurrence(timeout=0.2)
    assert s2.lattice("grid").strip(70).count(3) == s2.lattice("grid").strip(3).count(70)


def test_what_works_without_flint(monkeypatch):
    monkeypatch.setattr(algebra, "is_available", lambda: False)
    path = s2.lattice("grid").strip(1)
    assert path.terms(200)[-1] == path.count(200) == sympy.fibonacci(202)
    assert float(path.growth().lower) == pytest.approx((1 + math.sqrt(5)) / 2)
    for ask in (path.recurrence, lambda: path.count(10**9)):
        with pytest.raises(s2.InputError, match=r"sharp2sat\[algebra\]"):
            ask()


@pytest.mark.parametrize(
    ("ask", "words"),
    [
        (lambda: s2.strip(s2.Formula([(1, 2)]), [(1, 3)]), "beyond"),
        (lambda: s2.strip([(1, 2)], [(1, 0)]), "a link cannot be 0"),
        (lambda: s2.strip([(1, 2)], np.array([1, 2])), "must be a pair"),
        (lambda: s2.strip(s2.independent_sets([("a", "b")]), [("a", "a")]), "with labels"),
        (lambda: s2.lattice("grid", np.array([[1, 2]])), "has its own"),
        (lambda: s2.lattice("grid", vertices=[1]), "has its own"),
        (lambda: s2.strip([(1, 2)], (1, 2)), "must be a pair"),
        (lambda: s2.strip([(1, 2)], [{1, 2}]), "must be a pair"),
        (lambda: s2.strip(s2.Formula([(1, 2)], show=[1])), "projected"),
        (lambda: s2.strip(s2.ising([1], {})), "irrational"),
        (lambda: s2.strip(nx.path_graph(2)), "needs a problem"),
        (lambda: s2.strip([(1, 2)], [(1, 3)], problem="matchings"), "not in the cell"),
        (lambda: s2.strip([(1, 2)], problem="cliques"), "must be one of"),
        (lambda: s2.strip([(1, 2)]).count(-1), "negative"),
        (lambda: s2.strip([(1, 2)]).count(0, closed=True), "needs a cell"),
        (lambda: s2.strip([(1, 2)]).formula(10**9), "too large"),
        (lambda: s2.strip([(1, 2)]).growth(fugacity=-1), "negative weights"),
        (lambda: s2.strip([(1, 2)]).terms(3, assume=[1]), "no option"),
    ],
)
def test_bad_input(ask, words):
    with pytest.raises(s2.InputError, match=words):
        ask()


@pytest.mark.parametrize("cells", [10**15, 10**400], ids=["large", "beyond floats"])
def test_a_count_that_no_memory_holds_is_refused_at_once(cells):
    ladder = s2.lattice("grid").strip(2)
    for question in (ladder.count, ladder.terms):
        with pytest.raises(s2.LimitError, match="would take about"):
            question(cells, timeout=10)
    alternating = s2.strip([], [(1, 1), (-1, -1)])
    assert alternating.count(cells) == 2
    assert alternating.count(cells + 1, closed=True, fugacity="1e400") == 0


def test_the_traceback_of_a_stopped_sweep_holds_no_freed_table():
    def stop(done):
        if 0 < done < 1:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as caught:
        s2.lattice("grid").strip(16).terms(40, threads=1, progress=stop)
    frames = traceback.TracebackException.from_exception(caught.value, capture_locals=True).stack
    assert any("vector" in frame.locals for frame in frames)


def test_a_cell_is_held_to_the_rules_for_any_graph():
    rows = [("cat", "is_a", "mammal"), ("cat", "disjoint_from", "dog")]
    table = pd.DataFrame(rows, columns=["child", "relation", "parent"])
    with pytest.raises(s2.InputError, match="may not lead to a parent"):
        s2.strip(table, problem="down-sets")


def test_a_cell_of_arguments_is_refused_only_if_one_attacks_itself(run, tmp_path):
    (tmp_path / "plain.af").write_text("p af 2\n1 2\n")
    (tmp_path / "looped.af").write_text("p af 2\n1 1\n1 2\n")
    assert run("strip", tmp_path / "plain.af", "--terms", 2)[1].split() == ["3", "9"]
    assert "attacks itself" in run("strip", tmp_path / "looped.af", "--terms", 2)[2]
