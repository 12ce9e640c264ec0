"""Shares the work on a symmetric formula between its two ways into classes."""

import itertools
import math
from collections.abc import Sequence

from sharp2sat._base.display import plural
from sharp2sat._base.limits import Limits
from sharp2sat._engines.classes import Classes, Planners, Summary
from sharp2sat._engines.tasks import NO_HINT, Hint
from sharp2sat._kernels import Cnf
from sharp2sat._planner.heuristics import Shape
from sharp2sat._planner.merging import Merging
from sharp2sat._planner.peeling import Peeling
from sharp2sat._planner.race import Glancer
from sharp2sat._symmetry.forms import Form
from sharp2sat._symmetry.groups import Group
from sharp2sat._symmetry.quotient import Quotient
from sharp2sat._symmetry.screening import screened

_LARGE_GROUP = 256  # A smaller one gets that much less of each round.
_SHARE_IN_OPENING, _LONGEST_OPENING = 0.15, 1.0  # Of the best price, for a large group; seconds.
_SHARE_ONCE_CUT, _LONGER_IF_HOPEFUL = 0.04, 4
_SHARE_IF_FORCED, _STEPS_IF_FORCED = 0.1, 60


class Quotients:
    def __init__(
        self, form: Form, group: Group, glance: Glancer, planners: Planners, forced: bool = False
    ) -> None:
        self.form, self.planners = form, planners
        self.promise = 1 if forced else min(1, (group.order or math.inf) / _LARGE_GROUP)
        self.peeling = Peeling(form)
        self.merging = Merging(form, group, glance, self.promise, forced)
        self._spent, self._best = 0.0, math.inf

    @property
    def price(self) -> float:
        return min(self.peeling.price, self.merging.price)

    @property
    def opening(self) -> bool:
        length = min(_SHARE_IN_OPENING * self._best, _SHARE_ONCE_CUT * self.price, _LONGEST_OPENING)
        length *= self.promise * (_LONGER_IF_HOPEFUL if self.merging.hopeful else 1)
        return self.peeling.on_trial or self._spent < length

    def step(self, best: float, limits: Limits) -> float:
        """Returns the seconds spent."""
        best = min(best, self.price)
        self._best = min(best, limits.timeout)
        peeling = self.peeling
        if peeling.on_trial or (not peeling.done and peeling.price <= best < math.inf):
            return peeling.step(limits)
        seconds = self.merging.step(best, limits)
        self._spent += seconds
        return seconds

    def confirm(self, allowed: float, limits: Limits) -> tuple[Classes | None, float]:
        """As a contender does."""
        peeling, merging = self.peeling, self.merging
        if peeling.price < merging.price:
            if not peeling.done:
                return None, peeling.step(limits)
            cut = f"the rests of {plural(peeling.cliques, 'clique')}, one after another"
            return self._engine(peeling.quotient, NO_HINT, cut, peeling.price), 0
        if (seconds := merging.sharpen(allowed, limits)) is not None or not (
            leader := merging.leader
        ):
            return None, seconds or 0
        return self._engine(*merging.finish(leader, limits), str(leader), leader.price), 0

    def _engine(self, quotient: Quotient, hint: Hint, cut: str, price: float) -> Classes:
        return Classes(quotient, hint, Summary(self.form.order, cut, price), self.planners)


def forced_classes(
    cnf: Cnf, weights: Sequence[int], glance: Glancer, planners: Planners, limits: Limits
) -> Classes:
    """The cheapest classes that a short look finds. Failing those, the whole formula is one."""
    form, group = screened(cnf, weights, limits, forced=True)
    plain = glance(form.cnf, Shape(form.cnf).rating_seconds, 0, limits).price
    if group.generators:
        quotients, spent = Quotients(form, group, glance, planners, forced=True), 0.0
        for step in itertools.count():
            enough = step >= _STEPS_IF_FORCED and spent > _SHARE_IF_FORCED * min(
                plain, quotients.price
            )
            if not quotients.peeling.on_trial and (enough or spent > 2 * _LONGEST_OPENING):
                break
            spent += quotients.step(max(_STEPS_IF_FORCED * plain, 1), limits)
        while quotients.price < math.inf:
            if engine := quotients.confirm(0, limits)[0]:
                return engine
    summary = Summary(group.order, "the whole formula", min(max(plain, 1e-6), 1e30))
    return Classes(Quotient(form), NO_HINT, summary, planners)
