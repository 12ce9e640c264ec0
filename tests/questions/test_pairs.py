"""Weights on pairs, against brute force: on dense tables, and by helper variables."""

import io
import itertools
import math
import pickle
import random
from collections import Counter
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from support import all_models, lattice, random_formula, with_planted_group

import sharp2sat as s2
from sharp2sat._questions import pair_best

POSITIVE = [1, 1, 2, 3, Fraction(1, 2), Fraction(7, 3), 0.25, 1.7]
ENTRIES = {"positive": POSITIVE, "zeros": [*POSITIVE, 0, 0], "signed": [*POSITIVE, 0, -1, "-5/2"]}
METHODS = ["auto", "tables", "search"]


class Case:
    """A random formula with pairs, a question's options, and each model's weight."""

    def __init__(self, seed, kind):
        rng, entries = random.Random(seed), ENTRIES[kind]
        self.variables, clauses = random_formula(seed, 8)
        clauses = clauses[: rng.choice([0, 2, 99])]
        names = range(1, self.variables + 1)
        self.pairs = {}
        for _ in range(rng.randint(0, 2 * self.variables)):
            u, v = rng.choices(names, k=2)
            for pair in rng.sample(list(itertools.product((u, -u), (v, -v))), rng.randint(1, 4)):
                self.pairs[pair] = rng.choice(entries)
        weights = {x: rng.choice(entries) for v in names[::3] for x in (v, -v)}
        self.formula = s2.Formula(clauses, self.variables, weights=weights, pair_weights=self.pairs)
        assume = [rng.choice([-1, 1]) * v for v in names if rng.random() < 0.1]
        fugacity = rng.choice([None, None, Fraction(3, 2)])
        self.options = {"assume": assume, "fugacity": fugacity}
        self.weight = {}
        for model in all_models(self.variables, [*clauses, *((x,) for x in assume)]):
            held = [w for pair, w in self.pairs.items() if {*pair} <= {*model}]
            held += (weights.get(x, 1) for x in model)
            scale = (fugacity or 1) ** size_of(model)
            self.weight[model] = scale * math.prod(Fraction(str(w)) for w in held)
        self.count = sum(self.weight.values())

    def chance(self, *literals):
        holding = (w for model, w in self.weight.items() if {*literals} <= {*model})
        return Fraction(sum(holding), self.count)


def size_of(model):
    return sum(x > 0 for x in model)


def cases(kinds=tuple(ENTRIES), seeds=40):
    return (Case(seed, kind) for kind in kinds for seed in range(seeds))


def is_close(found, exact):
    return abs(Fraction(found) - exact) <= abs(exact) * Fraction(1, 10**11)


@pytest.mark.parametrize("method", [*METHODS, "symmetry"])
def test_counts_and_sizes(method, tmp_path):
    for number, case in enumerate(cases()):
        options = {"method": method, **case.options}
        in_parts = {"checkpoint": tmp_path / str(number), "verify": True} if number % 4 == 0 else {}
        assert s2.count(case.formula, **options, **in_parts) == case.count
        assert is_close(s2.count(case.formula, exact=False, **options), case.count)
        by_size = [0] * (case.variables + 1)
        for model, weight in case.weight.items():
            by_size[size_of(model)] += weight
        assert s2.count_by_size(case.formula, **options) == by_size
        rounded = s2.count_by_size(case.formula, exact=False, **options)
        assert all(itertools.starmap(is_close, zip(rounded, by_size, strict=True)))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("exact", [True, False])
def test_marginals_of_variables_and_of_pairs(method, exact):
    agrees = Fraction.__eq__ if exact else is_close
    for case in cases():
        plan, options = s2.plan(case.formula, method=method), {"exact": exact, **case.options}
        if not case.count:
            for ask in (plan.marginals, plan.pair_marginals):
                with pytest.raises(s2.InputError, match="no marginals"):
                    ask(**options)
            continue
        singles, joint = plan.marginals(**options), plan.pair_marginals(**options)
        assert (list(singles), list(joint)) == ([*range(1, case.variables + 1)], list(case.pairs))
        assert all(agrees(p, case.chance(v)) for v, p in singles.items())
        assert all(agrees(p, case.chance(*pair)) for pair, p in joint.items())


def test_one_size():
    for case in cases(["zeros"]):
        size = case.variables // 2
        case.weight = {m: w for m, w in case.weight.items() if size_of(m) == size}
        if not (count := sum(case.weight.values())):
            continue
        case.count, options = count, {"size": size, **case.options}
        expected = {v: case.chance(v) for v in range(1, case.variables + 1)}
        assert s2.marginals(case.formula, **options) == expected
        assert all(case.weight[m] for m in s2.sample(case.formula, 5, seed=1, **options))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("most_cubes", [0, 1 << 14])
def test_best_models_with_their_ties_and_levels(method, most_cubes, monkeypatch):
    monkeypatch.setattr(pair_best, "MOST_CUBES", most_cubes)
    for case in cases(["positive", "zeros"]):
        if not case.weight:
            continue
        levels = sorted(Counter(case.weight.values()).items(), reverse=True)
        tied = {model for model, weight in case.weight.items() if weight == levels[0][0]}
        best = s2.best(case.formula, top=3, method=method, **case.options)
        assert (best.top, next(best.all())) == (levels[:3], best)
        assert sorted(best.all()) == sorted(tied)
        assert {*best.sample(4, seed=1)} <= tied
        shares = {v: Fraction(sum(v in m for m in tied), len(tied)) for v in best.marginals()}
        assert best.marginals() == shares
        assert len(shares) == case.variables


@pytest.mark.parametrize("sign", [-1, 0, 1])
def test_a_lead_that_logarithms_cannot_see(sign):
    product = 3 * 7 * 11 + Fraction(sign, 10**30)
    pairs = {(1, 2): product, (-1, 3): 3, (-1, -2): 7, (-2, 3): 11, (1, 3): 0.5}
    assert (
        sorted(s2.best(s2.Formula(pair_weights=pairs)).all())
        == {
            -1: [(-1, -2, 3)],
            0: [(-1, -2, 3), (1, 2, -3)],
            1: [(1, 2, -3)],
        }[sign]
    )


def test_what_ignores_weights_ignores_pairs():
    for case in cases(["signed"]):
        assume = case.options["assume"]
        assert sorted(s2.models(case.formula, assume=assume)) == sorted(case.weight)
        if case.weight:
            fewest = s2.best(case.formula, fewest=True, assume=assume)
            assert fewest.value == min(map(size_of, case.weight))


def test_samples_follow_the_weights():
    formula = s2.Formula([(1, 3)], pair_weights={(1, -2): 5, (2, 3): "1/3", (-1, -2): 0})
    drawn = Counter(s2.sample(formula, 20_000, seed=1))
    for model in all_models(3, []):
        chance = s2.count(formula, assume=model) / s2.count(formula)
        assert drawn[model] / 20_000 == pytest.approx(chance, abs=0.012 if chance else 0)


@pytest.mark.parametrize("method", ["auto", "tables"])
def test_many_cases(method):
    rng = np.random.default_rng(1)
    for case in cases(["zeros"], 25):
        formula = s2.Formula(case.formula.clauses, case.variables, pair_weights=case.pairs)
        odds = rng.uniform(0.1, 3, (2, case.variables))
        found = s2.plan(formula, method=method).evaluate(odds)
        for row, log_count, marginals in zip(odds, *found, strict=True):
            assert log_count == pytest.approx(s2.log_count(formula, weights=row), abs=1e-10)
            if log_count > -math.inf:
                expected = list(map(float, s2.marginals(formula, weights=row).values()))
                assert marginals == pytest.approx(expected)


def test_bounds_and_estimates_in_reach_are_exact():
    for case in cases(["zeros"], 15):
        assert s2.bounds(case.formula, **case.options) == (case.count, case.count)
        assert s2.estimate(case.formula, **case.options)[::3] == (case.count, True)


def test_negative_weights_are_refused_where_they_mean_nothing():
    formula = s2.Formula([], pair_weights={(1, 2): -1})
    for ask in (s2.sample, s2.best, s2.bounds, s2.estimate, lambda f: s2.plan(f).evaluate([1, 1])):
        with pytest.raises(s2.InputError, match="negative weights"):
            ask(formula)


def test_a_fugacity_of_0_hides_no_negative_weight_from_samples_of_one_size():
    with pytest.raises(s2.InputError, match="negative weights"):
        s2.sample(s2.Formula([], 2, weights={1: -2, -1: 1}), size=0, fugacity=0)


def test_symmetry_respects_the_pairs():
    for seed in range(25):
        variables, clauses = with_planted_group(seed, 9)
        alike = dict.fromkeys(clauses, 3)
        for pairs in (alike, alike | {clauses[0]: 2}):
            formula = s2.Formula([], variables, pair_weights=pairs)
            weights = (
                math.prod(w for pair, w in pairs.items() if {*pair} <= {*model})
                for model in all_models(variables, [])
            )
            assert s2.count(formula, method="symmetry") == sum(weights)


def test_a_projection_must_show_both_ends():
    formula = s2.Formula([(1, 3), (-3, 4)], pair_weights={(1, -2): 3})
    assert s2.count(formula, show=[1, 2]) == 6
    assert s2.marginals(formula, show=[1, 2], exact=False)[1] == Decimal("0.666666666667")
    assert s2.best(formula, show=[1, 2, 4]).ties == 2
    with pytest.raises(s2.InputError, match="hides '2'"):
        s2.count(formula, show=[1, 3])


def test_a_checkpoint_of_other_pair_weights_is_refused(tmp_path):
    assert s2.count(s2.Formula(pair_weights={(1, 2): 3}), checkpoint=tmp_path) == 6
    with pytest.raises(s2.InputError, match="another formula"):
        s2.count(s2.Formula(pair_weights={(1, 2): 4}), checkpoint=tmp_path)


def test_a_few_pairs_leave_a_wide_formula_to_the_other_engines():
    clauses = [(-u, -v) for u, v in itertools.combinations(range(1, 81), 2)]
    formula = s2.Formula(clauses, 81, pair_weights={(1, 81): 5, (2, -81): 3})
    assert "helper variables" in str(s2.plan(formula))
    assert s2.count(formula, exact=False) == 168
    assert s2.best(formula, top=3).top == [(5, 1), (3, 1), (1, 160)]


@pytest.mark.parametrize("scale", ["1e-400", "1e-120", "1e150", 5e-324])
def test_extreme_weights(scale):
    rng = random.Random(1)
    pairs = {(-a, rng.choice([-b, b])): rng.choice([scale, 2]) for a, b in lattice(3, 4)}
    formula = s2.Formula(pair_weights=pairs)
    assert is_close(s2.count(formula, exact=False), s2.count(formula))
    for ask in (s2.marginals, s2.pair_marginals):
        assert all(map(is_close, ask(formula, exact=False).values(), ask(formula).values()))


def test_formulas_and_plans_are_values(tmp_path):
    formula = s2.Formula([(1, 2)], pair_weights={(1, -3): 0.1})
    assert (
        formula == s2.Formula([(1, 2)], pair_weights={(1, -3): "1/10"}) != s2.Formula([(1, 2)], 3)
    )
    assert (formula.variables, formula.pair_weights) == (3, {(1, -3): Fraction(1, 10)})
    assert pickle.loads(pickle.dumps(s2.plan(formula))).count() == s2.count(formula)
    s2.plan(formula, method="tables").save(tmp_path / "plan")
    assert s2.plan(formula, load=tmp_path / "plan").count() == Fraction(21, 5)


@pytest.mark.parametrize(
    ("pairs", "words"),
    [
        ([(1, 2)], "must map pairs"),
        ({1: 2}, "two literals"),
        ({(1, 2, 3): 2}, "two literals"),
        ({(1, 0): 2}, "cannot be 0"),
        ({(1, 2): math.nan}, "not a weight"),
        ({(1, 9): 2}, "beyond"),
    ],
)
def test_bad_pairs(pairs, words):
    with pytest.raises(s2.InputError, match=words):
        s2.Formula([], 3, pair_weights=pairs)


def test_the_papers_methods_refuse_pairs():
    with pytest.raises(s2.InputError, match="no weights"):
        s2.count(s2.Formula([(1, 2)], pair_weights={(1, 2): 3}), method="charges")


def test_pair_marginals_of_one_size(tmp_path, run):
    for number, case in enumerate(cases(seeds=8)):
        size = case.variables // 2
        case.weight = {model: w for model, w in case.weight.items() if size_of(model) == size}
        case.count = sum(case.weight.values())
        if case.pairs and case.count:
            folder = tmp_path / str(number) if number % 4 == 0 else None
            found = s2.pair_marginals(case.formula, size=size, checkpoint=folder, **case.options)
            assert found == {pair: case.chance(*pair) for pair in case.pairs}
    s2.write(s2.Formula([], 3, pair_weights={(1, 2): 3}), path := tmp_path / "f.cnf")
    assert run("marginals", path, "--pairs", "--size", 2)[1].endswith("1,2,0.6\n")


def test_the_levels_of_a_model_with_every_spin_assumed():
    assert s2.best(s2.ising({}, {("a", "b"): -1}), assume={"a": 1, "b": 1}, top=2).top == [(-1, 1)]


def test_a_hidden_negative_weight_does_not_stop_a_best_model():
    formula = s2.Formula([(1, 2), (2, 3)], pair_weights={(1, 2): 3})
    assert s2.best(formula, show=[1, 2], weights={3: -1, -3: 1}) == (1, 2)


def test_pair_marginals_need_a_count_other_than_zero():
    formula = s2.read(io.StringIO("p pairwise 2 0 1\nc MUST MULTIPLY BY 0\npair 1 2 1\n"))
    with pytest.raises(s2.InputError, match="add up to 0"):
        s2.pair_marginals(formula)
