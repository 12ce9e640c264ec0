"""Chooses the engine for one component, by a race of those that the method allows."""

import functools
import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from sharp2sat._base.display import plural
from sharp2sat._base.errors import LimitError
from sharp2sat._base.limits import Limits
from sharp2sat._engines.protocol import Engine
from sharp2sat._engines.search import Search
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


def choose(
    cnf: Cnf, hint: Sequence[int], limits: Limits, method: str = "auto", weights: Sequence[int] = ()
) -> Engine:
    """`hint` is an elimination order to start from, or empty. Classes respect the `weights`."""
    if method == "symmetry":
        from sharp2sat._planner.quotients import forced_classes

        return forced_classes(cnf, weights, _glance, _planners(cnf, method), limits)
    # Only the rests of branches have a hint, and they are planned side by side, on a thread each.
    if engine := _race(cnf, hint, method, Rules(lanes=1 if hint else 2), limits, weights).run():
        return engine
    raise LimitError(
        f"found no order for a component of {plural(cnf.variables, 'variable')} whose tables could "
        "even be sized",
        advice="try --method auto",
    )


def _race(
    cnf: Cnf,
    hint: Sequence[int],
    method: str,
    rules: Rules,
    limits: Limits,
    weights: Sequence[int] = (),
    overrun: Search | None = None,
) -> Race:
    orders = Orders(Shape(cnf), hint)
    symmetries = Symmetries(
        orders.shape, weights, _glance, functools.partial(_planners, cnf, method)
    )
    sizing = Sizing(orders, limits, symmetries.mirrored if method in ("auto", "tables") else None)

    def rival(search: Search, seconds: float, limits: Limits) -> Engine | None:
        return _race(cnf, orders.best.order, method, Rules(seconds), limits, weights, search).run()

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
    race = _race(cnf, hint, _PLAIN, rules, limits)
    engine = race.run()
    spent = race.elapsed + race.confirming
    return engine.seconds + spent if engine else math.inf, spent


def _glance(cnf: Cnf, seconds: float, limits: Limits) -> Glance:
    if not cnf.clauses:
        return Glance(0, range(cnf.variables), 0)
    orders = Orders(Shape(cnf), ())
    contenders = Searches(orders, None, limits, None, math.inf), Sizing(orders, limits, None)
    race = Race(orders, contenders, Rules(lanes=1), limits)
    return Glance(race.glance(seconds), orders.best.order, race.elapsed)


def _planners(cnf: Cnf, method: str) -> "Planners":
    from sharp2sat._engines.classes import Planners

    return Planners(
        choose,
        lambda weights, limits: choose(cnf, (), limits, method, weights),
        lambda limits: choose(cnf, (), limits, _PLAIN),
    )
