"""Symmetry, as a contender. It loads nothing until a count is dear enough to repay that."""

import functools
import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from sharp2sat._base import rates
from sharp2sat._base.limits import Limits
from sharp2sat._engines.tables import Tables
from sharp2sat._planner.orders import Orders
from sharp2sat._planner.outcome import Choice
from sharp2sat._planner.policy import FAR, NEAR
from sharp2sat._planner.race import Job, Terms, share
from sharp2sat._plans.nodes import NO_HINT, Classes
from sharp2sat._symmetry import LEAST_GAIN, WORTH_LOADING

if TYPE_CHECKING:
    from sharp2sat._planner.quotients import Quotients
    from sharp2sat._symmetry.forms import Form
    from sharp2sat._symmetry.groups import Group


class Symmetries:
    name = "symmetry"

    def __init__(self, orders: Orders, weights: Sequence[int], dearer: float = 1) -> None:
        shape = orders.shape
        self.orders, self.shape, self.weights = orders, shape, weights
        self._look = rates.SYMMETRY_LIBRARY + 2 * shape.rating_seconds  # Expected seconds.
        self._worth_a_look = WORTH_LOADING + FAR * shape.rating_seconds
        self._dearer = dearer
        self._best, self._credit = 0.0, 0.0
        self._screened: tuple[Form, Group] | None = None
        self._found: Quotients | None = None  # Once it has looked, if the group is large enough.

    @property
    def opening(self) -> bool:
        if self._found:
            return self._found.opening
        return not self._screened and self._best > self._worth_a_look

    @property
    def price(self) -> float:
        return self._found.price if self._found else math.inf

    @property
    def firm_price(self) -> float:
        return self.price

    def jobs(self, seconds: float, best: float) -> list[Job]:
        self._best = best
        if found := self._found:
            # A large group nearly always wins, so its opening gets two rounds at once.
            self._credit += (
                seconds * found.promise * (2 if found.opening else share(self.price, best))
            )
            if self._credit > 0:
                return [Job(self._credit, functools.partial(self._work, found), self_limiting=True)]
        elif not self._screened:
            self._credit += seconds
            # The first order may well show that no look is needed.
            if self.opening and self.orders.begun and self._credit > self._look:
                return [Job(self._look, self._begin, self_limiting=True)]
        return []

    def _begin(self, limits: Limits) -> float:
        form, group = self._group(limits)
        self._credit = 0
        if group.generators and not 0 < group.order < LEAST_GAIN:
            from sharp2sat._planner.quotients import Quotients

            self._found = Quotients(form, group, "auto")
        return form.seconds

    def _group(self, limits: Limits) -> "tuple[Form, Group]":
        from sharp2sat._symmetry.screening import screened

        self._screened = self._screened or screened(self.shape.cnf, self.weights, limits)
        return self._screened

    def mirrored(self, tables: Tables, limits: Limits) -> tuple[Tables, float]:
        """These tables, or cheaper ones that meet in the middle; and the seconds spent."""
        if self._dearer * tables.seconds < self._worth_a_look + NEAR * tables.setup_seconds:
            return tables, 0
        _, group = self._group(limits)
        if not group.generators:
            return tables, 0
        from sharp2sat._planner.mirrors import with_mirror

        return with_mirror(tables, self.shape, group, limits)

    def _work(self, found: "Quotients", limits: Limits) -> float:
        opening, spent = found.opening, 0.0
        while spent < self._credit:
            spent += found.step(self._best, limits)
            if opening and not found.opening:  # What is left of this credit was for the opening.
                break
        self._credit = min(self._credit - spent, 0)
        return spent

    def confirm(self, terms: Terms, limits: Limits) -> tuple[Choice | None, float]:
        return self._found.confirm(terms.allowed, limits) if self._found else (None, 0)

    def ready(self) -> Choice | None:
        """The executor then sorts the block again, and its formulas get no common order."""
        if not self._found or not (leader := self._found.merging.leader):
            return None
        return Choice(Classes("block", tuple(leader.block), NO_HINT, leader.price, "auto"))
