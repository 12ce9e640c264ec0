"""Shares the work on a symmetric formula between its two ways into classes."""

import itertools
import math
from collections.abc import Sequence

from sharp2sat._base import rates
from sharp2sat._base.errors import InputError
from sharp2sat._base.limits import Limits
from sharp2sat._kernels import Cnf
from sharp2sat._planner.merging import Merging, classes_of
from sharp2sat._planner.outcome import Choice
from sharp2sat._planner.peeling import Peeling
from sharp2sat._planner.policy import FAR, NEAR, NEVER, SHARE
from sharp2sat._planner.previews import preview
from sharp2sat._plans.nodes import NO_HINT, Classes
from sharp2sat._symmetry.forms import Form
from sharp2sat._symmetry.groups import Group
from sharp2sat._symmetry.quotient import Quotient
from sharp2sat._symmetry.screening import screened

_LARGE_GROUP = 256  # A smaller one gets that much less of each round.
_LONGEST_OPENING = 1.0  # Seconds.


class Quotients:
    def __init__(self, form: Form, group: Group, method: str) -> None:
        self.method, forced = method, method == "symmetry"
        self.promise = 1 if forced else min(1, (group.order or math.inf) / _LARGE_GROUP)
        self.peeling = Peeling(form)
        self.merging = Merging(form, group, self.promise, forced)
        self._spent, self._best = 0.0, math.inf

    @property
    def price(self) -> float:
        return min(self.peeling.price, self.merging.price)

    @property
    def opening(self) -> bool:
        """It lasts longer while a block that may well win is waiting, and less once one has won."""
        length = self.promise * min(SHARE * self._best, SHARE * self.price / NEAR, _LONGEST_OPENING)
        if self.merging.hopeful:
            length *= NEAR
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

    def confirm(self, allowed: float, limits: Limits) -> tuple[Choice | None, float]:
        """As a contender does."""
        peeling, merging = self.peeling, self.merging
        if peeling.price < merging.price:
            if not peeling.done:
                return None, peeling.step(limits)
            node = Classes("cliques", (), NO_HINT, peeling.price, self.method)
            return Choice(node, peeling.quotient), 0
        if (seconds := merging.sharpen(allowed, limits)) is not None:
            return None, seconds
        if not (leader := merging.leader):
            return None, 0
        quotient, hint, spent = merging.finish(leader, limits)
        node = Classes("block", tuple(leader.block), hint, leader.price, self.method)
        return Choice(node, quotient), spent


def forced_classes(cnf: Cnf, weights: Sequence[int], limits: Limits) -> Choice:
    """The cheapest classes that a short look finds. Failing those, the whole formula is one."""
    form, group = screened(cnf, weights, limits, forced=True)
    plain = preview(form.cnf, limits).price
    if group.generators:
        quotients, spent = Quotients(form, group, "symmetry"), 0.0
        # Classes are wanted even where they lose, so they are sought as if the rivals were dear.
        rival = max(FAR * plain, 1)
        for step in itertools.count():
            enough = step >= 2 * FAR and spent > SHARE * min(plain, quotients.price)
            if not quotients.peeling.on_trial and (enough or spent > 2 * _LONGEST_OPENING):
                break
            spent += quotients.step(rival, limits)
        while quotients.price < math.inf:
            if choice := quotients.confirm(0, limits)[0]:
                return choice
    seconds = min(max(plain, rates.TERM), NEVER)
    return Choice(Classes("whole", (), NO_HINT, seconds, "symmetry"), Quotient(form))


def rebuilt(cnf: Cnf, node: Classes, limits: Limits) -> Quotient:
    """The classes of a saved plan. Whatever its recipe, they are those of checked automorphisms."""
    from sharp2sat._symmetry import library

    library.require()
    form, _ = screened(cnf, (), limits, forced=True)
    if node.recipe == "cliques" and cnf.clauses:
        peeling = Peeling(form)
        while not peeling.done and not peeling.failed:
            peeling.step(limits)
        return peeling.quotient
    quotient = Quotient(form)
    if node.recipe == "block":
        group = form.marked(node.block, limits).group(limits)
        if not (found := classes_of(cnf, node.block, group, math.inf, math.inf, limits)):
            raise InputError("the saved plan has more classes than fit", advice="make it again")
        quotient.expand(quotient.root, *found, limits)
    return quotient
