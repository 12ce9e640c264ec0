"""A short race that only prices a formula, for one of the many that a block leaves."""

from collections.abc import Sequence
from typing import NamedTuple

from sharp2sat._base.limits import Limits
from sharp2sat._engines.tables import Tables
from sharp2sat._kernels import Cnf
from sharp2sat._planner.heuristics import Shape
from sharp2sat._planner.orders import Orders
from sharp2sat._planner.policy import SHARE
from sharp2sat._planner.race import Race, Rules
from sharp2sat._planner.searches import Searches
from sharp2sat._planner.sizing import Sizing

_RATINGS = 6  # The least length of such a race.


class Preview(NamedTuple):
    price: float
    order: Sequence[int]
    tables: Tables | None
    seconds: float  # Its own.


def least_seconds(cnf: Cnf) -> float:
    return _RATINGS * Shape(cnf).rating_seconds


def preview(cnf: Cnf, limits: Limits, seconds: float = 0, sized_below: float = 0) -> Preview:
    """The tables are sized only if their price is below `sized_below`. They then serve all the
    classes of a block."""
    if not cnf.clauses:
        return Preview(0, (), None, 0)
    orders = Orders(Shape(cnf, symmetric=sized_below > 0), ())
    sizing = Sizing(orders, limits.memory)
    searches = Searches(orders, "", limits.memory)
    race = Race(orders, [searches, sizing], Rules(lanes=1), limits)
    price, spent = race.lowest_price_after(max(seconds, least_seconds(cnf))), 0.0
    if price == sizing.price:  # That is a hope, and leaves out the attempts on diagrams.
        price = min(2 * price, searches.price)
    if sizing.price < sized_below:
        sizing_race = Race(orders, [sizing], Rules(sized_below / SHARE, sized_below), limits)
        sizing_race.run()
        spent = sizing_race.spent
    return Preview(price, orders.best.order, sizing.tables, race.spent + spent)
