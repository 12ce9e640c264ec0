"""Proven bounds on a count that is out of reach.

A greedy elimination sets aside the variables that make the formula wider than some width. Fixing
them loses models, and dropping their clauses adds models; either way the rest can be counted. The
width grows until the time is up or nothing is set aside.
"""

import contextlib
import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from sharp2sat._base.arithmetic import product
from sharp2sat._base.errors import LimitError
from sharp2sat._base.limits import Limits, require_memory
from sharp2sat._kernels import Cnf, Exhausted, Graph
from sharp2sat._questions.counts import count
from sharp2sat._questions.pipeline import Pipeline
from sharp2sat._questions.question import Question
from sharp2sat._questions.weighting import refuse_negative, satisfiable, scaled, weigh, with_unused
from sharp2sat._runs.running import count_cnf
from sharp2sat._simplify.assignment import FREE, Assignment, clauses_of, keeping

if TYPE_CHECKING:
    from fractions import Fraction

DEFAULT_SECONDS = 10
_SECONDS_PER_BIT = 1e-6  # Kept back for putting two fractions in lowest terms.
_BYTES_PER_ITEM = 150  # For each variable and clause.
_EXACT_AFTER_WIDTH = 8
_SHARE_FOR_EXACT = 0.4  # Of the time left. The attempt ends early if the count is plainly too long.


class Bounds(NamedTuple):
    """The count is at least `lower` and at most `upper`.

    >>> import sharp2sat as s2
    >>> s2.bounds([(1, 2)])
    Bounds(lower=3, upper=3)
    """

    lower: "int | Fraction"
    upper: "int | Fraction"


Bounds.__module__ = "sharp2sat"


def bounds(pipeline: Pipeline, question: Question) -> Bounds:
    limits = question.limits
    reduced = pipeline.reduced(limits)
    if not reduced.simplified or not satisfiable(reduced, question):
        return Bounds(*[scaled(0, 1, reduced.formula, question)] * 2)
    weighting = weigh(reduced, question)
    refuse_negative(weighting, "bounds by dropping and fixing have")
    if reduced.implicit:
        return _implicit_bounds(pipeline, question)
    weights, constant = with_unused(reduced, weighting.by_literal, limits)
    cnf = reduced.simplified.cnf
    cnf = Cnf(reduced.size, cnf.literals()) if weights else cnf
    # Simplification leaves a formula that holds with every variable 1.
    lower = product(weights[1::2])
    either = map(sum, limits.polled(zip(weights[::2], weights[1::2], strict=True)))
    upper = product(either) if weights else 1 << cnf.variables
    seconds = DEFAULT_SECONDS if math.isinf(limits.timeout) else limits.seconds_left()
    seconds -= _SECONDS_PER_BIT * weighting.denominator.bit_length()
    with contextlib.suppress(LimitError, Exhausted):
        paced = limits.shortened(max(seconds, 1e-3)).by_the_clock()
        for low, high in _estimates(cnf, weights, paced):
            lower, upper = max(lower, low), upper if high is None else min(upper, high)
            if lower == upper:
                break
    if reduced.formula._multiplier < 0:
        lower, upper = upper, lower
    return Bounds(
        *(
            scaled(constant * x, weighting.denominator, reduced.formula, question)
            for x in (lower, upper)
        )
    )


def _implicit_bounds(pipeline: Pipeline, question: Question) -> Bounds:
    """Such a count is nearly always quick. If it is not, the clauses are built after all."""
    limits, formula = question.limits, pipeline.formula
    seconds = DEFAULT_SECONDS if math.isinf(limits.timeout) else limits.seconds_left()
    with contextlib.suppress(LimitError):
        exact, _ = count(pipeline, question._replace(limits=limits.shortened(seconds / 2)))
        return Bounds(exact, exact)
    return bounds(Pipeline(formula._assuming(())), question)


def _estimates(
    cnf: Cnf, weights: Sequence[int], limits: Limits
) -> Iterator[tuple[int, int | None]]:
    require_memory(_BYTES_PER_ITEM * (cnf.variables + cnf.clauses), "bounds", "", limits)
    graph = Graph(cnf)
    width, previous = 2, None
    while True:
        aside = list(graph.set_aside(width, limits.poll))
        if not aside or width == _EXACT_AFTER_WIDTH:
            with contextlib.suppress(LimitError, Exhausted):
                seconds = limits.seconds_left() * (_SHARE_FOR_EXACT if aside else 1)
                exact = count_cnf(cnf, weights, "auto", limits.shortened(seconds))
                yield exact, exact
            if not aside:
                return
        if aside != previous:
            yield _with_fixed(cnf, aside, weights, limits), None
            for looser in _loosened(cnf, set(aside), width, limits):
                yield 0, count_cnf(looser, weights, "auto", limits)
        previous = aside
        width += width if width < _EXACT_AFTER_WIDTH else max(3, width // 5)


def _with_fixed(cnf: Cnf, aside: Sequence[int], weights: Sequence[int], limits: Limits) -> int:
    """Each takes the value that keeps most: about its weight, halved for each that it settles."""
    state = Assignment(cnf, limits)

    def loss(literal: int) -> float:
        weight, settled = weights[literal] if weights else 1, state.settles(literal)
        if settled is None:
            return float("inf")
        return len(settled) - weight.bit_length() if weight else 1e300

    for v in aside:
        limits.poll()
        if state.values[v] == FREE:
            state.assign(min((2 * v, 2 * v + 1), key=loss))
    rest = state.rest(weights)
    return rest.factor * count_cnf(rest.cnf, rest.weights, "auto", limits)


def _loosened(cnf: Cnf, aside: set[int], width: int, limits: Limits) -> Iterator[Cnf]:
    """The variables set aside keep either their clauses with each other, or one clause each."""
    layer: dict[int, int] = {}
    inner = aside
    while inner:
        layer.update(dict.fromkeys(inner, len(inner)))
        inner = set(Graph(_among(cnf, inner, limits)).set_aside(width, limits.poll))
    yield keeping(cnf, lambda u, v: layer.get(u) == layer.get(v), limits)

    anchor = {}
    for a, b in clauses_of(cnf, limits):
        for u, v in ((a >> 1, b >> 1), (b >> 1, a >> 1)):
            if u in aside and v not in aside:
                anchor[u] = v
    yield keeping(
        cnf, lambda u, v: anchor.get(u) == v or anchor.get(v) == u or not {u, v} & aside, limits
    )


def _among(cnf: Cnf, variables: set[int], limits: Limits) -> Cnf:
    return keeping(cnf, lambda u, v: u in variables and v in variables, limits)
