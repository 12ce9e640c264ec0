"""Chooses the engine for one component, by a race of those that the method allows."""

import functools
import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from sharp2sat._base.display import plural
from sharp2sat._base.errors import LimitError
from sharp2sat._base.limits import Limits, require_memory
from sharp2sat._engines.protocol import Engine
from sharp2sat._engines.search import Search
from sharp2sat._engines.tasks import NO_HINT, Hint
from sharp2sat._kernels import Cnf
from sharp2sat._planner.heuristics import Shape
from sharp2sat._planner.orders import Orders
from sharp2sat._planner.race import Contender, Glance, Race, Rules
from sharp2sat._planner.searches import Searches
from sharp2sat._planner.sizing import Sizing
from sharp2sat._planner.splitting import Splitting
from sharp2sat._planner.symmetries import Symmetries

if TYPE_CHECKING:
    from sharp2sat._engines.classes import Planners

_PLAIN = "auto, without symmetry"
_BYTES_PER_CLAUSE, _BYTES_PER_VARIABLE = 30, 330  # Of the graph, and of a greedy elimination.
_SIZING_SLACK = 8  # Diagrams may cost so many times what was hoped.


def choose(
    cnf: Cnf, hint: Hint, limits: Limits, method: str = "auto", weights: Sequence[int] = ()
) -> Engine:
    """Classes, if it chooses them, respect the `weights`."""
    size = _BYTES_PER_CLAUSE * cnf.clauses + _BYTES_PER_VARIABLE * cnf.variables
    require_memory(size, "finding an order", limits=limits)
    if method == "symmetry":
        from sharp2sat._planner.quotients import forced_classes

        return forced_classes(cnf, weights, _glance, _planners(cnf, method), limits)
    # Only the rests of branches have a hint, and they are planned side by side, on a thread each.
    if engine := _race(
        cnf, hint, method, Rules(lanes=1 if hint.order else 2), limits, weights
    ).run():
        return engine
    raise LimitError(
        f"found no order for a component of {plural(cnf.variables, 'variable')} whose tables could "
        "even be sized",
        advice="try --method auto",
    )


def _race(
    cnf: Cnf,
    hint: Hint,
    method: str,
    rules: Rules,
    limits: Limits,
    weights: Sequence[int] = (),
    overrun: Search | None = None,
) -> Race:
    orders = Orders(Shape(cnf), hint.order)
    symmetries = Symmetries(
        orders.shape, weights, _glance, functools.partial(_planners, cnf, method)
    )
    sizing = Sizing(orders, limits, hint, None if method == _PLAIN else symmetries.mirrored)

    def rival(search: Search, seconds: float, limits: Limits) -> Engine | None:
        return _race(
            cnf, Hint(orders.best.order), method, Rules(seconds), limits, weights, search
        ).run()

    contenders: list[Contender] = []
    if method != "tables":
        contenders.append(Searches(orders, rival, limits, overrun, rules.ceiling))
    if method != "search":
        contenders.append(sizing)
    if method in ("auto", _PLAIN):
        contenders.append(Splitting(orders, sizing, _trial, choose))
    if method == "auto":
        contenders.append(symmetries)
    return Race(orders, contenders, rules, limits)


def _trial(cnf: Cnf, hint: Sequence[int], rules: Rules, limits: Limits) -> tuple[float, float]:
    race = _race(cnf, Hint(hint), _PLAIN, rules, limits)
    engine = race.run()
    spent = race.elapsed + race.confirming
    return engine.seconds + spent if engine else math.inf, spent


def _glance(cnf: Cnf, seconds: float, sized_below: float, limits: Limits) -> Glance:
    if not cnf.clauses:
        return Glance(0, (), None, 0)
    orders = Orders(Shape(cnf), ())
    sizing = Sizing(orders, limits)
    race = Race(
        orders, [Searches(orders, None, limits, None, math.inf), sizing], Rules(lanes=1), limits
    )
    price = race.glance(seconds)
    if sizing.price < sized_below:
        race.contenders, race.rules = [sizing], Rules(_SIZING_SLACK * sized_below, sized_below)
        race.run()
    return Glance(price, orders.best.order, sizing.tables, race.elapsed + race.confirming)


def _planners(cnf: Cnf, method: str) -> "Planners":
    from sharp2sat._engines.classes import Planners

    return Planners(
        choose,
        lambda weights, limits: choose(cnf, NO_HINT, limits, method, weights),
        lambda limits: choose(cnf, NO_HINT, limits, _PLAIN),
    )
