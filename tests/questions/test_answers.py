"""Every question against brute force, with weights, projection and assumptions mixed in."""

import itertools
import math
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction

import pytest
from random_questions import ENGINES, cases, size
from scipy.stats import chisquare
from support import all_models, lattice, random_graph

import sharp2sat as s2
from sharp2sat._engines import table_descent
from sharp2sat._simplify import projection


@pytest.mark.parametrize("method", ENGINES, indirect=True)
def test_count_and_sizes(method):
    for case in cases(method, signed=True):
        count = case.ask("count")
        assert (count, type(count)) == (case.total, Fraction if case.weighted else int), case.seed
        sizes = range(len(case.shown) + 1)
        expected = [sum(w for model, w in case.table.items() if size(model) == k) for k in sizes]
        assert case.ask("count_by_size") == expected, case.seed


@pytest.mark.parametrize("method", ENGINES, indirect=True)
@pytest.mark.parametrize("signed", [False, True])
def test_marginals(method, signed):
    for case in cases(method, signed):
        if not case.total:
            for exact in (False, True):
                with pytest.raises(s2.InputError, match="no marginals"):
                    case.ask("marginals", exact=exact)
            continue
        true = {v: sum(w for model, w in case.table.items() if v in model) for v in case.shown}
        expected = {v: Fraction(weight) / case.total for v, weight in true.items()}
        assert case.ask("marginals") == expected, case.seed
        for v, rounded in case.ask("marginals", exact=False).items():
            assert abs(Fraction(rounded) - expected[v]) <= abs(expected[v]) * Fraction(6, 10**12)


@pytest.mark.parametrize("method", ENGINES, indirect=True)
@pytest.mark.parametrize("fewest", [False, True])
def test_best(method, fewest):
    for case in cases(method):
        if not case.table:
            with pytest.raises(s2.InputError, match="no model"):
                case.ask("best")
            continue
        by_weight = case.weighted and not fewest
        values = case.table if by_weight else {model: size(model) for model in case.table}
        target = (min if fewest else max)(values.values())
        best = case.ask("best", fewest=fewest)
        ties = [*values.values()].count(target)
        assert (values[best], best.value, best.ties) == (target, target, ties), case.seed


def test_models():
    for case in cases("auto", seeds=600):
        assert sorted(case.ask("models")) == sorted(case.table), case.seed


@pytest.mark.parametrize("method", ENGINES, indirect=True)
def test_samples_pass_a_chi_square_test(method):
    draws, p_values = 2000, []
    for case in cases(method, seeds=120):
        if not case.total:
            with pytest.raises(s2.InputError, match="nothing to sample"):
                case.ask("sample", 1)
            continue
        seen = Counter(case.ask("sample", draws, seed=case.seed))
        assert all(case.table[model] for model in seen)
        expected = {model: float(draws * w / case.total) for model, w in case.table.items()}
        cells = [(seen[model], mean) for model, mean in expected.items() if mean >= 8]
        rest = (draws - sum(a for a, _ in cells), draws - sum(b for _, b in cells))
        if len(cells) > 1 and (rest[1] >= 8 or rest[1] < 1e-6):
            cells += [rest] * (rest[1] >= 8)
            p_values.append(chisquare(*zip(*cells, strict=True)).pvalue)
    assert len(p_values) > 50
    assert min(p_values) > 1e-4
    assert 0.35 < sum(p_values) / len(p_values) < 0.65


def test_a_seed_repeats_on_any_number_of_threads():
    for clauses in (lattice(14, 14), random_graph(60, 400, 1)):
        first, second, other = (
            s2.sample(clauses, 70, seed=seed, threads=threads)
            for seed, threads in [(1, 1), (1, 3), (-1, 1)]
        )
        assert first == second != other


@pytest.mark.parametrize(
    "clauses", [lattice(9, 10), random_graph(70, 170, 2, 0.2), lattice(2, 700)]
)
def test_engines_agree_beyond_brute_force(clauses):
    plans = [s2.plan(clauses, method=method) for method in ("auto", "tables")]
    if len(clauses) < 200:
        plans.append(s2.plan(clauses, method="search"))
    weights = {1: -3, -1: 2, 5: "0.25"}
    answers = [
        (p.marginals(), p.count_by_size(), p.count(weights=weights), p.best().value, p.best().ties)
        for p in plans
    ]
    assert all(answer == answers[0] for answer in answers)
    marginals, sizes, _, most, ties = answers[0]
    assert marginals[7] == Fraction(plans[0].count(assume=[7]), sum(sizes))
    assert sizes[most:] == [ties] + [0] * (len(sizes) - most - 1)
    for p in plans:
        for model in map(set, [p.best(), *p.sample(3, seed=1)]):
            assert all(model.intersection(clause) for clause in clauses)


def test_tables_that_do_not_fit_are_computed_again(monkeypatch):
    plan = s2.plan(lattice(9, 9) + random_graph(81, 12, 1), method="tables")

    def answers():
        return plan.marginals(), plan.marginals(exact=False), plan.sample(5, seed=1), plan.best()

    expected = answers()
    monkeypatch.setattr(table_descent, "SHARE_KEPT", 1e-9)
    monkeypatch.setattr(table_descent, "_PLENTY", 2)
    assert answers() == expected


def test_threads_may_share_a_plan():
    clauses = (
        lattice(10, 10) + [(a - 100, b - 100) for a, b in random_graph(30, 100, 1)] + [(140, 141)]
    )
    plan = s2.plan(clauses)

    def ask(v):
        return plan.count(assume=[v]), plan.sample(2, seed=v), plan.marginals(assume=[-v])[1]

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(ask, range(1, 141, 7))) == [ask(v) for v in range(1, 141, 7)]


def test_models_come_where_counting_is_out_of_reach():
    clauses = random_graph(3000, 20_000, 1)
    first = list(itertools.islice(s2.models(clauses), 50))
    assert len(set(first)) == 50
    assert all(first[-1][-a - 1] == a or first[-1][-b - 1] == b for a, b in clauses)


def test_a_probability_below_the_range_of_floats():
    star = [(-1, -v) for v in range(2, 5002)]
    assert s2.marginals(star, exact=False)[1] == Decimal(f"{1 / Decimal(2**5000 + 1):.11e}")


def test_products_large_enough_for_gmp():
    weight = 7**150_000
    formula = s2.Formula([(1, 2), (2, 3)], weights={x: weight + x for x in (1, 2, 3, -1, -2, -3)})
    expected = sum(math.prod(weight + x for x in m) for m in all_models(3, formula.clauses))
    assert s2.count(formula) == expected


def test_negative_weights_have_no_samples_and_no_best():
    for question in (s2.sample, s2.best):
        with pytest.raises(s2.InputError, match="negative weights"):
            question([(1, 2)], weights={1: -1, -1: 1})


@pytest.mark.parametrize("weight", [0.1, "0.1", "1e-1", "1/10", Fraction(1, 10), Decimal("0.1")])
def test_ways_to_write_a_weight(weight):
    assert s2.Formula([], weights={1: weight}).weights == {1: Fraction(1, 10), -1: Fraction(9, 10)}


@pytest.mark.parametrize(
    ("weight", "cause"),
    [
        (2, "needs its own"),
        (1j, "complex"),
        (math.nan, "not a weight"),
        ("1/0", "zero"),
        ("1e99999", "limit"),
    ],
)
def test_bad_weights(weight, cause):
    with pytest.raises(s2.InputError, match=cause):
        s2.count([(1, 2)], weights={1: weight})


@pytest.mark.parametrize("assume", [[3], [0], "1", [1.0]])
def test_bad_assumptions(assume):
    with pytest.raises(s2.InputError, match="assum"):
        s2.count([(1, 2)], assume=assume)


def test_projection_is_right_with_failed_literals_left_in(monkeypatch):
    monkeypatch.setattr("sharp2sat._simplify.simplification._PROBING_EFFORT", -(10**6))
    for case in cases("auto", seeds=1500):
        assert case.ask("count") == case.total, case.seed


def test_projection_refuses_beyond_its_limit(monkeypatch):
    monkeypatch.setattr(projection, "MOST_ADDED_CLAUSES", 99)
    hourglass = [(1, v) for v in range(2, 12)] + [(-1, v) for v in range(12, 22)]
    with pytest.raises(s2.LimitError, match="99 clauses"):
        s2.count(s2.Formula(hourglass, show=range(2, 22)))
