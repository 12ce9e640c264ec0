"""A short race that only prices a formula, for one of the many that a block leaves."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from sharp2sat._base.limits import Limits
from sharp2sat._engines.tables import Tables
from sharp2sat._kernels import Cnf
from sharp2sat._planner.heuristics import Shape
from sharp2sat._planner.orders import Orders
from sharp2sat._planner.race import Race, Rules
from sharp2sat._planner.searches import Searches
from sharp2sat._planner.sizing import Sizing

_SIZING_SLACK = 8  # Diagrams may cost so many times what was hoped.


class Preview(NamedTuple):
    price: float
    order: Sequence[int]
    tables: Tables | None
    seconds: float  # Its own.


def preview(cnf: Cnf, seconds: float, sized_below: float, limits: Limits) -> Preview:
    """The tables are sized only if their price is below `sized_below`."""
    if not cnf.clauses:
        return Preview(0, (), None, 0)
    orders = Orders(Shape(cnf), ())
    sizing = Sizing(orders, limits)
    race = Race(
        orders, [Searches(orders, "", limits, None, math.inf), sizing], Rules(lanes=1), limits
    )
    price = race.lowest_price_after(seconds)
    if sizing.price < sized_below:
        race.contenders, race.rules = [sizing], Rules(_SIZING_SLACK * sized_below, sized_below)
        race.run()
    return Preview(price, orders.best.order, sizing.tables, race.spent)
