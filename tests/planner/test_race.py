"""The planner finds structure in any numbering, keeps its work, and repeats."""

import itertools
import json
import math
import random
import re
from fractions import Fraction

import pytest
from support import (
    box,
    complete_matchings,
    dimacs,
    inversions,
    lattice,
    pieces_of,
    random_graph,
    rook,
    shuffled,
)

import sharp2sat as s2
from sharp2sat import _kernels
from sharp2sat._base.limits import Limits
from sharp2sat._engines.protocol import Cost
from sharp2sat._engines.reach import checked_limits
from sharp2sat._planner.choice import choose
from sharp2sat._planner.race import Race
from sharp2sat._planner.sizing import Sizing
from sharp2sat._plans.nodes import NO_HINT


def rook_placements(rows, columns):
    return sum(math.comb(rows, k) * math.perm(columns, k) for k in range(rows + 1))


def involutions(points):
    return sum(
        math.perm(points, 2 * k) // (2**k * math.factorial(k)) for k in range(points // 2 + 1)
    )


def rising_subsequences(permutation):
    ending = {}
    for x in permutation:
        ending[x] = 1 + sum(count for y, count in ending.items() if y < x)
    return 1 + sum(ending.values())


def plane_partitions(*sides):
    """MacMahon's formula."""
    cells = itertools.product(*map(range, sides))
    return math.prod(Fraction(sum(cell) + 2, sum(cell) + 1) for cell in cells)


PERMUTATION = random.Random(1).sample(range(400), 400)
WIDE = {
    "rook": (rook(15, 15), rook_placements(15, 15)),
    "matchings": (complete_matchings(20), involutions(20)),
    "permutation": (inversions(PERMUTATION), rising_subsequences(PERMUTATION)),
    "two chains": (box(40, 55), math.comb(95, 40)),
    "three chains": (box(7, 8, 7), plane_partitions(7, 8, 7)),
}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("family", WIDE)
def test_wide_boundaries_with_few_states_are_found_in_any_numbering(family, seed):
    (variables, clauses), expected = WIDE[family]
    plan = s2.plan(shuffled(variables, clauses, seed))
    assert sum(piece.node.seconds for piece in pieces_of(plan)) < 1  # Predicted, not measured.
    assert plan.count() == expected


def test_a_count_that_planning_comes_upon_is_kept(monkeypatch):
    clauses = random_graph(60, 1500, 1)
    expected, plan = s2.count(clauses, fugacity=1), s2.plan(clauses)
    monkeypatch.setattr(_kernels, "Search", None)
    assert plan.count() == expected


def test_the_run_goes_on_from_the_search_that_planning_began(monkeypatch):
    clauses = random_graph(110, 1700, 1)
    plan = s2.plan(clauses, method="search")
    ((start,),) = (piece.engine.starts for piece in pieces_of(plan))
    begun = start.kernel.work
    with monkeypatch.context() as patch:
        patch.setattr(_kernels, "Search", None)
        first = plan.count()
    assert 0 < begun < start.kernel.work
    assert first == plan.count() == plan.count(fugacity=1)


@pytest.mark.parametrize(
    "formula",
    [
        shuffled(*rook(13, 13)),
        shuffled(*complete_matchings(18)),
        random_graph(110, 1700, 1),
        s2.generate("regular", (80, 5), seed=1),
        s2.generate("planted", (850, 1700), seed=0),
        lattice(18, 18),
    ],
    ids=["rook", "matchings", "dense", "quintic", "planted", "grid"],
)
def test_a_plan_is_the_same_on_any_threads(formula):
    def choices(threads):
        return [piece.node for piece in pieces_of(s2.plan(formula, threads=threads))]

    assert choices(1) == choices(2) == choices(5)


def test_branches_that_keep_gaining_still_end_on_a_hopeless_formula():
    plan = s2.plan(s2.generate("regular", (600, 3)))
    with pytest.raises(s2.LimitError, match=r"out of reach.*bounds"):
        plan.count(timeout=0.3)


def test_why_prints_each_price_and_the_reason(run, file_with):
    path = file_with(dimacs(400, lattice(20, 20)))
    out = run("plan", path, "--why")[1]
    assert re.search(r"step +work so far +search +tables +branches +symmetry\n +round ", out)
    assert "The winner is tables: its price was the lowest when " in out
    (race,) = json.loads(run("plan", path, "--why", "--output", "json")[1])["races"]
    assert (
        min(filter(None, race["steps"][-1]["prices"].values()))
        == race["steps"][-1]["prices"]["tables"]
    )


@pytest.mark.parametrize("rounds", [1, 3, 6, 8])
def test_a_race_that_runs_out_of_time_gives_the_best_plan_so_far(rounds, monkeypatch):
    clauses, done = random_graph(125, 300, 1), itertools.count(1)
    count, real_round = s2.count(clauses), Race._round

    def hurried(race, *arguments):
        if race.rules.shown and next(done) == rounds:
            race.limits = race.limits.shortened(-1)
            race.limits.poll()
        real_round(race, *arguments)

    monkeypatch.setattr(Race, "_round", hurried)
    monkeypatch.setattr("sharp2sat._planner.race.SHARE", 10)
    monkeypatch.setattr("sharp2sat._planner.race._SHARE_AFTER_OPENING", 10)
    monkeypatch.setattr(
        "sharp2sat._engines.reach._TRIAL_SECONDS", 600
    )  # For a plan without a price.
    plan = s2.plan(clauses)
    (choice,) = (
        x for x in plan._pipeline.execution(Limits()).planning.choices.values() if x.report
    )
    assert "the time was up" in choice.report.reason
    assert plan.count() == count


def stop_before_confirming(monkeypatch):
    """The race's clock runs out when the leader is first asked to confirm its price."""
    real_left = Race._left_for_rounds

    def hurried(race, best):
        left, reason = real_left(race, best)
        if left <= 0:
            race.limits = race.limits.shortened(-1)
            race.limits.poll()
        return left, reason

    monkeypatch.setattr(Race, "_left_for_rounds", hurried)


LONG_STRIP = "grid", "12x400"


def test_tables_that_are_far_ahead_win_a_race_that_the_clock_ends(monkeypatch):
    strip = s2.generate(*LONG_STRIP)
    count = s2.count(strip)
    stop_before_confirming(monkeypatch)
    plan = s2.plan(strip)
    assert re.search("engine +tables", str(plan))
    assert "cut short" not in str(plan)
    assert plan.count() == count


def test_tables_that_are_far_ahead_are_sized_whatever_the_allowance():
    cnf = pieces_of(s2.plan(s2.generate(*LONG_STRIP)))[0].cnf
    choice = choose(cnf, "auto", NO_HINT, (), 1e-6, Limits())
    assert choice.node.engine == "tables"


def test_a_hasty_plan_says_that_there_may_be_a_far_better_one(monkeypatch):
    def runs_out(tables, terms, limits):
        limits._deadline = 0
        limits.poll()

    stop_before_confirming(monkeypatch)
    monkeypatch.setattr(Sizing, "confirm", runs_out)
    plan = s2.plan(s2.generate(*LONG_STRIP))
    assert "planning was cut short, and may yet find a plan" in str(plan)
    limits = Limits()
    (run,) = s2.plan(s2.generate(*LONG_STRIP))._pipeline.runs(limits, with_unused=False)
    assert run.limits.caveat
    assert not limits.caveat


def test_a_hasty_forecast_does_not_call_a_count_out_of_reach():
    limits = Limits(timeout=600)
    limits.caveat = "planning was cut short"
    message = str(checked_limits(Cost(1000, 1e9), 1e9, limits).too_late())
    assert re.search("needs .* years .*, but planning was cut short; allow more time", message)
    assert "out of reach" not in message


def test_a_time_out_during_planning_tells_the_forecast():
    limits = Limits(timeout=600)
    limits.share(0, 0).foresee("the best plan so far needs 3 days")
    assert "needs 3 days" in str(limits.too_late())
