"""Every question, with less memory than its tables would like."""

import math
import random
from collections import Counter

import pytest
from scipy.stats import chisquare
from support import lattice, pieces_of, random_graph

import sharp2sat as s2
from sharp2sat._base.limits import Limits
from sharp2sat._base.residues import primes_for
from sharp2sat._engines import table_descent, table_passes
from sharp2sat._engines.protocol import Wish
from sharp2sat._engines.steps import WIDTHS
from sharp2sat._engines.table_engine import TableEngine
from sharp2sat._engines.table_memory import measured
from sharp2sat._engines.table_passes import TablePasses
from sharp2sat._engines.tables import Tables, width_of
from sharp2sat._kernels import Cnf, Exhausted, TablePass
from sharp2sat._plans.nodes import Hint
from sharp2sat._simplify.assignment import ints

JOINS = random_graph(130, 250, 1)


def tables_of(clauses):
    return pieces_of(s2.plan(clauses, method="tables"))[0].engine


def random_tables(seed):
    rng = random.Random(seed)
    n = rng.randint(2, 30)
    pairs = (rng.sample(range(n), 2) for _ in range(rng.randint(n // 2, 2 * n)))
    cnf = Cnf(n, ints(x for u, v in pairs for x in (2 * u + 1, 2 * v + rng.randint(0, 1))))
    weights = [rng.choice([0, 1, 1, 2, 10**30]) + x % 2 for x in range(2 * n)]
    return Tables.along(cnf, Hint(rng.sample(range(n), n)), Limits()), weights


@pytest.mark.parametrize("weights", [None, {3: -2, -3: 5, 70: "1/3"}])
@pytest.mark.parametrize(("clauses", "memory"), [(lattice(20, 40), "3300K"), (JOINS, "4M")])
def test_counts_are_cut_to_fit(clauses, memory, weights):
    plan = s2.plan(clauses, method="tables")
    assert pieces_of(plan)[0].engine.memory > Limits(memory=memory).memory
    assert plan.count(memory=memory, weights=weights) == plan.count(weights=weights)


def test_a_sweep_takes_shorter_primes_and_fixes_no_variable():
    tables = tables_of(lattice(24, 24))
    steps = tables.residue_steps(())
    for width in WIDTHS:
        memory = 1.15 * tables.bytes_for(steps.in_words_of(width))
        task = TableEngine(tables).divide((), Wish(memory), Limits())
        assert ([term.cube for term in task.sum.terms], {*map(width_of, task.primes)}) == (
            [()],
            {width},
        )


def test_there_are_enough_primes_or_none():
    for width in WIDTHS:
        assert math.prod(primes_for(501, width, Limits())) > 2**501
    assert primes_for(30_000, 2, Limits()) is None


def test_any_word_and_any_room_give_the_same_answers():
    for seed in range(60):
        tables, weights = random_tables(seed)
        limits, steps = Limits(1), tables.steps
        passes = TablePasses(tables, limits, None, lambda *_, same=tables: same)
        totals = passes.exact_totals(weights)
        scores = [x % 3 for x in range(len(weights))]
        best = passes.best(weights, scores, [0], None)
        for room, width in zip((0, steps.largest, 3 * steps.largest), WIDTHS, strict=True):
            (prime,) = primes_for(1, width, limits)
            kernel, residues = tables.kernel(limits, steps, room), tables.residues(weights, prime)
            assert kernel.totals_modulo(residues, prime) == [x % prime for x in totals], seed
            assert kernel.count_modulo(residues, prime, None) == sum(totals[:2]) % prime, seed
            assert kernel.best(weights, scores, [0], None) == best, seed


@pytest.mark.parametrize("precision", [5, 31])
def test_samples_are_exact_however_coarse_the_tables(precision, monkeypatch):
    monkeypatch.setattr(table_passes, "_SAMPLING_BITS", precision)
    clauses, weights = lattice(2, 4), {1: 37, -1: 33, 4: 65, -4: 35, 6: 2**70 + 1, -6: 2**70 - 1}
    plan = s2.plan(clauses, method="tables")
    drawn, models = Counter(plan.sample(40_000, weights=weights, seed=1)), list(plan.models())
    masses = [math.prod(weights.get(x, 1) for x in model) for model in models]
    expected = [40_000 * mass / sum(masses) for mass in masses]
    assert chisquare([drawn[model] for model in models], expected).pvalue > 1e-3


def test_passes_over_cubes_agree_with_the_whole(monkeypatch):
    """Only tables of a few states are said to fit."""
    way, cut = table_descent.Descent.way, []

    def narrow(descent, entry, memory, derivatives=False):
        if descent.steps.largest > 3 and memory < math.inf:
            cut.append(1)
            return table_descent.NO_WAY
        return way(descent, entry, memory, derivatives)

    def answers(plan):
        best = plan.best()
        size = sum(x > 0 for x in best) - 1
        smaller = sorted(plan.models(size=max(size, 0)))
        marginals = plan.marginals(fugacity=3), plan.marginals(exact=False)
        return marginals, sorted(best.all()), smaller, plan.best(fugacity="1/2").value

    for seed in range(40):
        formula = s2.generate("regular", (10, 5), seed=seed, signs=bool(seed % 2))
        plan = s2.plan(formula, method="tables")
        if models := set(plan.models()):
            expected = answers(plan)
            with monkeypatch.context() as patch:
                patch.setattr(table_descent.Descent, "way", narrow)
                assert answers(plan) == expected, seed
                assert set(plan.sample(30 * len(models), seed=seed)) == models, seed
    assert len(cut) > 50


@pytest.mark.parametrize(("clauses", "memory"), [(lattice(20, 20), "3500K"), (JOINS, "4M")])
def test_other_questions_are_cut_to_fit(clauses, memory):
    plan = s2.plan(clauses, method="tables")
    assert plan.marginals(exact=False, memory=memory) == plan.marginals(exact=False)
    tight, whole = plan.best(memory=memory), plan.best()
    assert (tight.value, tight.ties) == (whole.value, whole.ties)
    for model in map(set, [tight, *plan.sample(3, memory=memory)]):
        assert all(a in model or b in model for a, b in clauses)


def test_a_search_that_cannot_be_recorded_whole_is_cut():
    clauses, memory = random_graph(70, 500, 1), "1M"
    plan = s2.plan(clauses, method="search")
    marginals, tight = plan.marginals(memory=memory), plan.best(memory=memory)
    models = [tight, *plan.sample(3, memory=memory)]
    assert pieces_of(plan)[0].runner.passes(Limits()).circuit.gates > 2**20 / 48
    whole = plan.best()
    assert (marginals, tight.value, tight.ties) == (plan.marginals(), whole.value, whole.ties)
    for model in map(set, models):
        assert all(a in model or b in model for a, b in clauses)


def test_the_measured_tables_are_those_that_the_kernel_takes():
    tables = tables_of(s2.generate("regular", (180, 3), seed=1))
    steps = measured(tables, tables.steps, (), Limits())

    def count(share):
        memory = int(share * steps.memory)
        return TablePass(tables.layout, steps.tops, steps.mirrored, 1, memory, 0, int).count(
            (), None
        )

    assert count(1.25) == tables.count((), Limits())
    with pytest.raises(Exhausted):
        count(0.75)
