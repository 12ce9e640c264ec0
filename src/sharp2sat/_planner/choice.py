"""Chooses the plan of one component, by a race of the contenders that the method allows."""

import math
from collections.abc import Sequence
from typing import cast

from sharp2sat._base import rates
from sharp2sat._base.display import duration, plural
from sharp2sat._base.errors import LimitError
from sharp2sat._base.limits import Limits
from sharp2sat._base.room import require_memory
from sharp2sat._engines.reach import wall_seconds
from sharp2sat._engines.search import Search
from sharp2sat._engines.tables import Tables
from sharp2sat._kernels import Cnf
from sharp2sat._planner.heuristics import Shape
from sharp2sat._planner.orders import Orders
from sharp2sat._planner.outcome import Choice
from sharp2sat._planner.policy import LONGEST, NEAR, NEVER, SHARE
from sharp2sat._planner.race import Contender, Race, Rules, Terms
from sharp2sat._planner.searches import Searches
from sharp2sat._planner.sizing import Sizing
from sharp2sat._planner.splitting import Splitting
from sharp2sat._planner.symmetries import Symmetries
from sharp2sat._plans.nodes import NO_HINT, WITHOUT_SYMMETRY, Hint, Leaf
from sharp2sat._simplify.assignment import ints

_BYTES_PER_VARIABLE, _BYTES_PER_CLAUSE = 330, 30  # Of the graph, and of a greedy elimination.
# Counted work bounds a race. The clock ends it only where that fails: after so many seconds (more
# for a huge formula), or after this share of what is left of a time limit.
_LONGEST_BY_THE_CLOCK, _SHARE_OF_TIME_LEFT = 14.0, 0.75


def choose(
    cnf: Cnf,
    method: str,
    hint: Hint,
    weights: Sequence[int],
    seconds: float,
    limits: Limits,
    weighted: bool = False,
) -> Choice:
    """The rounds may take so many `seconds` of counted work. `weighted` is as for an `Attempt`."""
    size = _BYTES_PER_VARIABLE * cnf.variables + _BYTES_PER_CLAUSE * cnf.clauses
    require_memory(size, "finding an order", limits=limits)
    if method == "symmetry":
        from sharp2sat._planner.quotients import forced_classes

        return forced_classes(cnf, weights, limits)
    # Only the terms of a sum have a hint, and they are planned side by side, on a thread each.
    rules = Rules(
        longest=seconds, lanes=1 if hint.order else 2, shown=not hint.order and not limits.in_parts
    )
    race = _race(cnf, method, hint, rules, limits, weights, weighted=weighted)
    for_planning = race.limits.shortened(_SHARE_OF_TIME_LEFT * limits.seconds_left())
    if method != "tables":  # Which has nothing to offer until it has sized an order.
        setting_up_tables = rates.TREE_NODE * cnf.variables
        race.limits = for_planning.shortened(max(_LONGEST_BY_THE_CLOCK, NEAR * setting_up_tables))
    try:
        choice = race.run()
    except LimitError:
        limits.poll()
        if not race.limits.expired:
            raise
        choice = _after_the_clock(race, for_planning)
    if choice:
        return choice
    raise LimitError(
        f"found no order for a component of {plural(cnf.variables, 'variable')} whose tables could "
        "even be sized",
        advice="try --method auto",
    )


def _after_the_clock(race: Race, limits: Limits) -> Choice | None:
    """The cheapest plan that is ready. Tables that are far ahead of it get one more attempt."""
    choice = race.best_so_far()
    if not choice:
        return None
    tables = next((each for each in race.contenders if isinstance(each, Sizing)), None)
    if tables and tables.far_ahead_of(choice.node.seconds):
        try:
            tables.confirm(Terms(rival=choice.node.seconds, allowed=0), limits)
        except LimitError:
            if not limits.expired:
                raise
            hope = duration(wall_seconds(tables.price, limits.threads))
            remark = f"planning was cut short, and may yet find a plan that needs {hope}"
            return choice._replace(caveat=remark)
        return race.best_so_far()
    if choice.node.seconds >= NEVER and limits.expired:
        return choice._replace(caveat="planning was cut short before it had a useful forecast")
    return choice


def for_weights(method: str, cnf: Cnf, weights: Sequence[int], limits: Limits) -> Choice:
    """For any question but the plain count. Classes, if it chooses them, respect the `weights`."""
    seconds = min(LONGEST, SHARE * limits.seconds_left())
    choice = choose(cnf, method, NO_HINT, weights, seconds, limits, weighted=True)
    return _priced_for_weights(choice, cnf)


def rival_of(
    search: Leaf, cnf: Cnf, seconds: float, weighted: bool, limits: Limits
) -> Choice | None:
    """A plan that beats a search which has overrun, and may need so many more seconds."""
    rules = Rules(seconds, longest=seconds)
    race = _race(cnf, search.fallback, search.hint, rules, limits, (), search, weighted)
    choice = race.run()
    return _priced_for_weights(choice, cnf) if choice and weighted else choice


def _priced_for_weights(choice: Choice, cnf: Cnf) -> Choice:
    """A search that has won without quick leaves must not be planned yet again."""
    if not isinstance(node := choice.node, Leaf) or node.engine != "search":
        return choice
    prepared = Search(cnf, node.seconds, ints(node.hint.order))
    prepared.has_quick_leaves = False
    return choice._replace(prepared=prepared)


def for_a_longer_run(tables: Tables, seconds: float, limits: Limits) -> Tables:
    """These tables or better ones, for a question that takes so many seconds on them."""
    hint, dearer = tables.leaf.hint, seconds / tables.seconds
    longest = min(SHARE * seconds / NEAR, LONGEST, SHARE * limits.seconds_left())
    choice = _race(tables.cnf, "tables", hint, Rules(longest=longest, dearer=dearer), limits).run()
    return cast(Tables, choice.prepared) if choice else tables


def _race(
    cnf: Cnf,
    method: str,
    hint: Hint,
    rules: Rules,
    limits: Limits,
    weights: Sequence[int] = (),
    overrun: Leaf | None = None,
    weighted: bool = False,
) -> Race:
    orders = Orders(Shape(cnf), hint.order)
    symmetries = Symmetries(orders, weights, rules.dearer)
    sizing = Sizing(
        orders, limits.memory, hint, None if method == WITHOUT_SYMMETRY else symmetries.mirrored
    )
    contenders: list[Contender] = []
    if method != "tables":
        contenders.append(Searches(orders, method, limits.memory, overrun, rules.ceiling, weighted))
    if method != "search":
        contenders.append(sizing)
    if method in ("auto", WITHOUT_SYMMETRY):
        contenders.append(Splitting(orders, sizing, _trial))
    if method == "auto":
        contenders.append(symmetries)
    return Race(orders, contenders, rules, limits)


def _trial(cnf: Cnf, order: Sequence[int], rules: Rules, limits: Limits) -> tuple[float, float]:
    race = _race(cnf, WITHOUT_SYMMETRY, Hint(tuple(order)), rules, limits)
    choice = race.run()
    return (choice.node.seconds + race.spent if choice else math.inf), race.spent
