"""What a printed plan says of a sum. Its terms are not planned yet, so a few of them are."""

import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, cast

from sharp2sat._base.display import plural, quantity
from sharp2sat._base.errors import LimitError
from sharp2sat._base.limits import Limits
from sharp2sat._base.threads import run_each
from sharp2sat._engines.protocol import Forecast
from sharp2sat._engines.reach import HOPELESS_SECONDS, wall_seconds
from sharp2sat._kernels import Cnf
from sharp2sat._plans.nodes import Classes, Sum, Term, Unplanned
from sharp2sat._plans.tasks import Task
from sharp2sat._simplify.assignment import Residual, ints, residual_of

if TYPE_CHECKING:
    from sharp2sat._symmetry.quotient import Quotient

_EXACT_ORDERS = 2**53
_LONGEST = 3.0  # Seconds, for planning the terms that are measured.

Facts = list[tuple[str, str]]
Forecaster = Callable[[Cnf, Unplanned, Sequence[int], Limits], list[Forecast]]


def branch_facts(node: Sum) -> Facts:
    terms = f"{plural(len(node.terms), 'assignment')}, each with a plan of its own"
    return [("structure", "a few variables that leave narrow formulas"), ("states", terms)]


def class_facts(node: Classes, quotient: "Quotient") -> Facts:
    order, classes = quotient.root.form.order, len(quotient.leaves())
    group = f"{order:,.0f}" if order < _EXACT_ORDERS else f"about {quantity(min(order, 1e308))}"
    if node.recipe == "block":
        states = sum(link.multiple for link in quotient.root.links)
        what = f"{plural(states, 'assignment')} of {plural(len(node.block), 'variable')}"
    elif node.recipe == "cliques":
        cliques = len(quotient.nodes) - classes
        what = f"what {plural(cliques, 'clique')} leave, one after another"
    else:
        what = "the whole formula"
    return [
        ("structure", f"a group of order {group}" if 0 < order < math.inf else "a large group"),
        ("states", f"{what}, in {classes:,} {'class' if classes == 1 else 'classes'}"),
    ]


def forecast_of(task: Task, facts: Facts, forecast: Forecaster, limits: Limits) -> Forecast:
    """The memory is that of the largest terms, one on each thread. The time is the planner's, which
    has priced every term or a sample of them."""
    seconds = wall_seconds(task.sum.seconds, limits.threads)
    if seconds > HOPELESS_SECONDS:
        return Forecast(facts, seconds, limits.memory)
    whole = Cnf(task.variables, ints(task.literals))

    def left_by(term: Term) -> Residual | None:
        limits.poll()
        return residual_of(whole, term.cube, task.weights)

    def size(term: Term) -> int:
        return residual.cnf.variables if (residual := left_by(term)) else 0

    def memory(term: Term, share: Limits) -> float:
        if not (residual := left_by(term)):
            return 0
        node = cast(Unplanned, term.within(residual.numbers))
        found = forecast(residual.cnf, node, residual.weights, share)
        return max((each.memory for each in found), default=0)

    at_once = min(limits.threads, len(task.sum.terms))
    largest = sorted(task.sum.terms, key=size, reverse=True)[: min(at_once, 2)]
    short = limits.shortened(min(_LONGEST, limits.seconds_left() / 2)).share(0, 0)
    try:
        each = run_each(memory, largest, at_once, short)
    except LimitError:  # Terms that take so long to plan may well take all the memory.
        limits.poll()
        return Forecast(facts, seconds, limits.memory)
    return Forecast(facts, seconds, min(sum(each) * at_once / len(each), limits.memory))
