"""A strip's transfer operator, in integers.

A state is what one cell forces on the next. The count of n cells is the entry of the start's state,
once the operator has been applied n times to a vector of ones.
"""

import contextlib
import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeVar

from sharp2sat._base.display import byte_size, quantity
from sharp2sat._base.errors import LimitError
from sharp2sat._base.limits import Limits
from sharp2sat._base.residues import groups_of, primes_for
from sharp2sat._base.threads import run_each
from sharp2sat._engines.lanes import LANE_BITS, LANE_BYTES, VECTOR
from sharp2sat._engines.steps import MOST_STATES, Steps, choose_steps
from sharp2sat._engines.tables import BYTES_PER_OPERATION, FILL, MOST_OPERATIONS
from sharp2sat._formula.formula import Formula
from sharp2sat._formula.graphs.graph import pairs
from sharp2sat._kernels import Cnf, Exhausted, StripLayout, StripPass
from sharp2sat._planner.heuristics import Shape
from sharp2sat._planner.policy import FAR
from sharp2sat._questions import counts
from sharp2sat._questions.pipeline import Pipeline
from sharp2sat._questions.question import Question
from sharp2sat._questions.routes import with_helpers
from sharp2sat._questions.weighting import weigh
from sharp2sat._simplify.assignment import ints
from sharp2sat._strips.cells import Cell

if TYPE_CHECKING:
    from numpy.typing import NDArray

_FIRST_EFFORT = 100_000  # Operations on diagrams, for each order.
_QUICK_SWEEP = 5e-5  # Seconds. No other order is tried then.
_MOST_LANES = 64
_TABLES_AT_ONCE = 3  # A step's two, and the vector from which the sweep began.
_NARROWER = "try a narrower strip"

_Result = TypeVar("_Result")


def _literal(signed: int, before: int = 0) -> int:
    """As the kernels number it, after so many other variables."""
    return 2 * (before + abs(signed) - 1) + (1 if signed > 0 else 0)


class Operator:
    """The true operator is this one times `scale`.

    Its cell has one more variable, which is always false. What that would force is the start.
    """

    def __init__(self, cell: Cell, fugacity: Fraction | None, limits: Limits) -> None:
        given = cell.formula
        question = Question(limits, weights=given._weights, fugacity=fugacity, pairs=given._pairs)
        pipeline, question = with_helpers(Pipeline(given), question)
        formula, weighting = pipeline.formula, weigh(pipeline.reduced(limits), question)
        self.scale = Fraction(formula._multiplier, weighting.denominator)
        self.weighted = question.weighted or formula._multiplier.denominator != 1
        self.variables = formula.variables + 1
        self.weights = [*(weighting.by_literal or [1] * (2 * formula.variables)), 1, 0]
        self.clauses = []
        for a, b in pairs(formula._literals):
            if a == b:  # A unit, or as 0 the empty clause.
                self.weights[_literal(-a if a else -self.variables)] = 0
            elif a != -b:
                self.clauses.append((a, b))
        lacking = range(given.variables - cell.incoming + 1, given.variables + 1)
        self.links = [*cell.links, *((-self.variables, -v) for v in lacking)]
        self._packed = formula._packed
        self.layout, self.steps = self._best_layout(limits)
        self.states = int(self.layout.states()[-1])
        self.fraction: tuple[list[int], list[int]] | None = None  # Kept for `recurrences.py`.

    def _best_layout(self, limits: Limits) -> tuple[StripLayout, Steps]:
        n = self.variables
        literals = [
            _literal(x, before) for before in (0, 2 * n) for pair in self.clauses for x in pair
        ]
        for own, following in ((0, n), (2 * n, 0)):
            literals += (
                x for a, b in self.links for x in (_literal(a, own), _literal(b, following))
            )
        cnf, possible = Cnf(3 * n, ints(literals)), ints(1 if x else 0 for x in self.weights)
        effort, most = _FIRST_EFFORT, min(MOST_OPERATIONS, limits.memory // BYTES_PER_OPERATION)
        while True:
            found = []
            for order in self._orders(limits):
                with contextlib.suppress(Exhausted):
                    layout = StripLayout(
                        cnf, order, possible, 2 * n - 1, min(effort, most), limits.poll
                    )
                    found.append((layout, choose_steps(layout, [0] * n)))
                    if found[-1][1].seconds < _QUICK_SWEEP:
                        break
            if found:
                return min(found, key=lambda pair: pair[1].seconds)
            if effort >= most:
                raise LimitError(
                    f"out of reach: the strip's states cannot be listed in {limits.memory_text}",
                    advice=_NARROWER,
                )
            effort *= FAR

    def _orders(self, limits: Limits) -> Iterator[memoryview]:
        """The variables' own, and sweeps along the cell with its links folded into it."""
        yield ints(reversed(range(self.variables)))
        edges = [(a, b) for a, b in (*self.clauses, *self.links) if abs(a) != abs(b)]
        shape = Shape(Cnf(self.variables, ints(_literal(x) for edge in edges for x in edge)))
        for heuristic in shape.heuristics():
            order, _ = heuristic.find(0, heuristic.seconds, limits)
            if len(order) == self.variables:
                yield order

    def norm(self, limits: Limits) -> int:
        """No row's absolute values add up to more, and it is at least 1."""
        own = range(1, self.variables)
        weights = {x: Fraction(abs(self.weights[_literal(x)])) for v in own for x in (v, -v)}
        pipeline = Pipeline(Formula._trusted(self._packed, len(own)))
        return max(1, int(counts.count(pipeline, Question(limits.share(0, 0), weights=weights))[0]))

    def require_room(self, bytes_per_state: float, limits: Limits) -> None:
        need = bytes_per_state * self.steps.largest + self.steps.route_bytes * len(self.steps.tops)
        if need > FILL * limits.memory or self.steps.largest > MOST_STATES:
            raise LimitError(
                f"out of reach: tables of {quantity(self.steps.largest)} states "
                f"need {byte_size(need)}, and the memory limit is {limits.memory_text}",
                advice=_NARROWER,
            )

    def kernel(self, limits: Limits, poll: Callable[[int], object]) -> StripPass:
        return StripPass(self.layout, self.steps.tops, limits.threads, limits.memory, poll)

    def sweeps(
        self,
        primes: Sequence[int],
        number: int,
        visit: "Callable[[int, NDArray[Any]], None]",
        limits: Limits,
    ) -> None:
        """Calls visit(k, vector) after k sweeps, from 0 to their `number`. The vector begins as all
        ones, has a row of residues for each state, and may be changed."""
        import numpy as np

        done = 0

        def goes_on(data: memoryview) -> bool:
            nonlocal done
            vector = np.frombuffer(data, np.uint32).reshape(self.states, len(primes))
            if not done:
                vector[:] = 1
            visit(done, vector)
            limits.report(done / (number + 1))
            done += 1
            return done <= number

        distinct: dict[int, int] = {}
        places = ints(distinct.setdefault(weight, len(distinct)) for weight in self.weights)
        self.kernel(limits, limits.poll).in_lanes(ints(primes), list(distinct), places, goes_on)

    def for_primes(
        self,
        primes: Sequence[int],
        run: Callable[[Sequence[int], Limits], list[_Result]],
        limits: Limits,
    ) -> list[_Result]:
        """`run` gives a result for each prime of a group. Groups run side by side if they fit."""
        per_lane = _TABLES_AT_ONCE * LANE_BYTES
        self.require_room(per_lane * VECTOR, limits)
        vectors = int(FILL * limits.memory / 2 / (per_lane * VECTOR * self.steps.largest))
        side_by_side = limits.threads if vectors >= limits.threads else 1
        wanted = math.ceil(len(primes) / VECTOR / side_by_side)
        lanes = min(VECTOR * max(1, min(wanted, vectors // side_by_side)), _MOST_LANES)
        found = run_each(run, groups_of(primes, lanes), side_by_side, limits)
        return [result for group in found for result in group]


def lane_primes(bits: int, limits: Limits) -> list[int]:
    """Whole vectors of primes, which tell apart all integers of so many bits and either sign."""
    vectors = bits // (LANE_BITS * VECTOR) + 1
    if not (primes := primes_for(vectors * VECTOR * LANE_BITS - 1, LANE_BYTES, limits)):
        raise LimitError("out of reach: the numbers are too long for the primes that there are")
    return primes
