"""Marginals without weights, by a search for each variable."""

import pytest
from support import all_models, kernel_cnf, pieces_of, random_formula, random_graph

import sharp2sat as s2
from sharp2sat._base.limits import Limits
from sharp2sat._engines import search
from sharp2sat._engines.search_totals import plain_totals
from sharp2sat._runs import search_runner


def test_against_brute_force():
    for seed in range(150):
        variables, clauses = random_formula(seed)
        clauses = [clause for clause in clauses if len(set(map(abs, clause))) == 2]
        if variables and (models := all_models(variables, clauses)):
            literals = [x for v in range(1, variables + 1) for x in (-v, v)]
            found = plain_totals(kernel_cnf(variables, clauses), models.__len__, 1e12, Limits())
            assert found == [sum(x in model for model in models) for x in literals], seed


def test_it_gives_way_before_the_count_where_it_would_be_slow():
    cnf = kernel_cnf(80, random_graph(80, 300, 1))
    assert plain_totals(cnf, pytest.fail, 1e-4, Limits()) is None


def test_marginals_need_no_record(monkeypatch):
    monkeypatch.setattr(search, "_WORTH_A_RACE", 0)
    monkeypatch.setattr(search_runner, "WAY_BACK", 1e6)
    clauses = random_graph(60, 500, 1, implications=0.02)
    plan = s2.plan(clauses, method="search")
    assert not pieces_of(plan)[0].engine.order
    expected = plan.marginals(fugacity=1), plan.marginals(fugacity=1, exact=False)
    monkeypatch.setattr(search_runner.SearchRunner, "passes", pytest.fail)
    assert (plan.marginals(), plan.marginals(exact=False)) == expected
