"""Chooses the engine for one component, by a race of those that the method allows."""

import math
from collections.abc import Sequence

from sharp2sat._base.display import plural
from sharp2sat._base.errors import LimitError
from sharp2sat._base.limits import Limits
from sharp2sat._engines.protocol import Engine
from sharp2sat._engines.search import Search
from sharp2sat._kernels import Cnf
from sharp2sat._planner.heuristics import Shape
from sharp2sat._planner.orders import Orders
from sharp2sat._planner.race import Contender, Race, Rules
from sharp2sat._planner.searches import Searches
from sharp2sat._planner.sizing import Sizing
from sharp2sat._planner.splitting import Splitting


def choose(cnf: Cnf, hint: Sequence[int], limits: Limits, method: str = "auto") -> Engine:
    """`hint` is an elimination order to start from, or empty."""
    # Only the rests of branches have a hint, and they are planned side by side, on a thread each.
    if engine := _race(cnf, hint, method, Rules(lanes=1 if hint else 2), limits).run():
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
    overrun: Search | None = None,
) -> Race:
    orders = Orders(Shape(cnf), hint)
    sizing = Sizing(orders, limits)

    def rival(search: Search, seconds: float, limits: Limits) -> Engine | None:
        return _race(cnf, orders.best.order, method, Rules(seconds), limits, search).run()

    contenders: list[Contender] = []
    if method != "tables":
        contenders.append(Searches(orders, rival, limits, overrun, rules.ceiling))
    if method != "search":
        contenders.append(sizing)
    if method == "auto":
        contenders.append(Splitting(orders, sizing, _trial, choose))
    return Race(orders, contenders, rules, limits)


def _trial(cnf: Cnf, hint: Sequence[int], rules: Rules, limits: Limits) -> tuple[float, float]:
    race = _race(cnf, hint, "auto", rules, limits)
    engine = race.run()
    spent = race.elapsed + race.confirming
    return engine.seconds + spent if engine else math.inf, spent
