"""A plan can leave the process, and whatever comes back cannot change an answer."""

import json
import pickle
import random
from pathlib import Path

import pytest
from support import cube, dimacs, in_branches, lattice, pieces_of, random_graph, rook

import sharp2sat as s2
from sharp2sat._base.limits import Limits
from sharp2sat._base.sealing import sealed
from sharp2sat._planner import choice, pieces
from sharp2sat._planner.dense_orders import DenseOrders
from sharp2sat._plans.storing import FORMAT
from sharp2sat._questions.pipeline import Pipeline

STORED = Path(__file__).parents[1] / "plans-v1"
# By name: the clauses, the method, and the kind of the first node.
CASES = {
    "tables": (lattice(9, 9), "tables", "tables"),
    "search": (random_graph(50, 200, 1), "search", "search"),
    "block": (cube(5)[1], "symmetry", "symmetry"),
    "cliques": (rook(7, 7)[1], "symmetry", "symmetry"),
    "sum": (random_graph(45, 110, 2, implications=0.2), "search", "branches"),
}


@pytest.fixture
def planned(monkeypatch):
    def planned(name):
        clauses, method, kind = CASES[name]
        with monkeypatch.context() as patch:
            if name == "sum":
                patch.setattr(pieces, "plan_component", lambda c, m, h, x, **_: in_branches(c, x))
            plan = s2.plan(clauses, method=method)
        assert pieces_of(plan)[0].runner.name == kind
        return clauses, plan

    return planned


def answers(plan):
    return plan.count(), plan.count(weights={1: "1/3"}), plan.marginals(), plan.best().ties


@pytest.mark.parametrize("name", CASES)
def test_a_plan_comes_back_as_it_left(name, planned, tmp_path, monkeypatch):
    clauses, plan = planned(name)
    plan.save(path := tmp_path / "plan.json")
    with monkeypatch.context() as patch:
        patch.setattr(choice, "choose", None)  # Nothing is planned again.
        copies = [s2.plan(clauses, load=path), pickle.loads(pickle.dumps(plan))]
        for copy in copies:
            assert [x.node for x in pieces_of(copy)] == [x.node for x in pieces_of(plan)]
    assert answers(copies[0]) == answers(copies[1]) == answers(s2.plan(clauses))


@pytest.mark.parametrize("name", CASES)
def test_plans_of_version_1_open(name):
    """These files must never be written again."""
    clauses, _, kind = CASES[name]
    plan = s2.plan(clauses, load=STORED / f"{name}.json")
    assert pieces_of(plan)[0].runner.name == kind
    assert plan.count() == s2.count(clauses)


def changed(value, rng):
    """With one change, somewhere inside."""
    if isinstance(value, dict) and value and rng.random() < 0.95:
        key = rng.choice(list(value))
        return value | {key: changed(value[key], rng)}
    if isinstance(value, list) and value and rng.random() < 0.9:
        at = rng.randrange(len(value))
        own = rng.choice(
            [[], [value[at]] * 2, [changed(value[at], rng)], [changed(value[at], rng)]]
        )
        return value[:at] + own + value[at + 1 :]
    if type(value) is int and rng.random() < 0.8:
        return value + rng.choice([-2, -1, 1, 2, 1000])
    return rng.choice([None, 0, -1, 2**40, "tables", "search", "block", "cliques", [], [0, 1], {}])


@pytest.mark.parametrize("name", CASES)
def test_no_change_to_a_plan_changes_an_answer(name, planned, tmp_path):
    """The checksum is made to fit, so that the checks behind it are tried."""
    clauses, plan = planned(name)
    plan.save(path := tmp_path / "plan.json")
    content, count, outcomes = json.loads(path.read_text())["content"], plan.count(), set()
    rng = random.Random(name)
    for _ in range(60):
        path.write_text(sealed(FORMAT, 1, content | {"pieces": changed(content["pieces"], rng)}))
        try:
            outcomes.add(s2.plan(clauses, load=path).count())
        except s2.InputError:
            outcomes.add("refused")
    assert outcomes == {count, "refused"}


def test_foreign_and_damaged_plans_are_refused(tmp_path):
    s2.plan(clauses := lattice(9, 9)).save(path := tmp_path / "plan.json")
    text = path.read_text()
    for options, cause in [
        ({"show": [1]}, "another"),
        ({"method": "search"}, "by the method auto"),
    ]:
        with pytest.raises(s2.InputError, match=cause):
            s2.plan(clauses, load=path, **options)
    with pytest.raises(s2.InputError, match="another formula"):
        s2.plan(clauses[1:], load=path)
    for content, cause in [
        (text[:-20], "cut short"),
        (text.replace('"auto"', '"search"'), "checksum"),
        (text.replace('"version":1', '"version":2'), "later release"),
        ("[]", "no saved plan"),
    ]:
        path.write_text(content)
        with pytest.raises(s2.InputError, match=cause):
            s2.plan(clauses, load=path)


def test_the_command_follows_a_plan_on_any_question(run, file_with, tmp_path):
    formula, path = file_with(dimacs(100, lattice(10, 10))), tmp_path / "plan.json"
    assert run("plan", formula, "--method", "tables", "--save", path)[0] == 0
    for question in (["count"], ["count", "--assume=3"], ["sizes"], ["marginals"], ["bounds"]):
        assert run(*question, formula, "--plan", path) == run(*question, formula)
    assert "the plan was loaded" in run("plan", formula, "--plan", path, "--why")[1]
    status, _, err = run("count", file_with(dimacs(2, [(1, 2)]), "g.cnf"), "--plan", path)
    assert (status, "another formula" in err) == (2, True)


def test_plans_of_graph_problems_pickle():
    star = [(0, leaf) for leaf in range(1, 200)]
    for problem in (s2.cliques, s2.matchings, s2.antichains, s2.independent_sets):
        plan = pickle.loads(pickle.dumps(s2.plan(problem(star))))
        assert plan.count() == s2.count(problem(star))
        assert plan.best().value == s2.best(problem(star)).value


def test_the_order_of_dense_tables_is_saved(tmp_path, monkeypatch):
    glass = s2.ising({}, dict.fromkeys(lattice(5, 5), 1))
    chain = s2.ising({}, {(v, v + 1): 1 for v in range(24)})
    plan = s2.plan(glass)
    plan.save(path := tmp_path / "plan.json")
    assert s2.plan(chain, load=path).log_count() == s2.log_count(chain)
    assert s2.plan(glass, load=path).best().value == -40
    monkeypatch.setattr(DenseOrders, "search", None)
    for copy in (s2.plan(glass, load=path), pickle.loads(pickle.dumps(plan))):
        assert copy.log_count() == plan.log_count()
        assert copy.marginals(exact=False) == plan.marginals(exact=False)


def test_saving_through_a_link_keeps_the_link(tmp_path):
    (tmp_path / "link").symlink_to(tmp_path / "real")
    s2.plan([(1, 2)]).save(tmp_path / "link")
    assert (tmp_path / "link").is_symlink()
    assert s2.plan([(1, 2)], load=tmp_path / "real").count() == 3


def test_a_plan_that_was_made_in_haste_is_kept_only_if_it_is_quick():
    slow, quick = Pipeline(s2.generate("regular", "200x3")), Pipeline(s2.generate("grid", 4))
    assert not slow.plan_if_quick(0.01, Limits())
    assert quick.plan_if_quick(60, Limits())
    assert (slow.is_left_to_the_planner, quick.is_left_to_the_planner) == (True, False)
