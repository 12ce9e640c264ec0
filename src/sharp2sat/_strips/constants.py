"""Proven bounds on a lattice's growth for each vertex, from ever wider strips.

docs/strips.md gives the arguments.
"""

import itertools
import time
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from sharp2sat._base.limits import Limits
from sharp2sat._base.rounding import WORKING, rounded
from sharp2sat._beyond.remainder import while_time_lasts
from sharp2sat._formula.formula import Formula
from sharp2sat._questions.best import find_best
from sharp2sat._questions.pipeline import Pipeline
from sharp2sat._questions.question import Question
from sharp2sat._questions.results import Bounds
from sharp2sat._strips.cells import Cell, packed
from sharp2sat._strips.growth import growth, rounded_outwards
from sharp2sat._strips.operator import Operator
from sharp2sat._strips.periodic import Tiling
from sharp2sat._strips.reflections import Reflected, reflected

_CLOSEST = Fraction(1, 10**12)  # Relative. The strips' own bounds are little closer.
_ERROR_OF_A_ROOT = Fraction(1, 10**25)  # Far more than the working digits lose.
_SHARE_FOR_REFLECTIONS = 0.2  # Of the time.


class _Strips(NamedTuple):
    fugacity: Fraction | None
    limits: Limits

    def growth(self, cell: Cell) -> Bounds:
        return growth(Operator(cell, self.fugacity, self.limits), self.limits)


def lattice_growth(tiling: Tiling, fugacity: Fraction | None, limits: Limits) -> Bounds:
    """As close as the time limit allows."""
    strips = _Strips(fugacity, limits)
    lower, upper = Fraction(0), next(_free_strips(tiling, strips))
    mirrored = None
    with while_time_lasts():
        mirrored = reflected(
            tiling, limits.shortened(_SHARE_FOR_REFLECTIONS * limits.seconds_left())
        )
    lowers: Iterator[Fraction]
    if mirrored:
        lowers = itertools.chain(
            itertools.islice(_seamed_strips(tiling, strips), 2), _ratios(mirrored, strips)
        )
        uppers = _even_cylinders(mirrored.tiling, strips)
    else:
        lowers, uppers = _seamed_strips(tiling, strips), _free_strips(tiling, strips)
    spent = {lowers: 0.0, uppers: 0.0}  # The side that has had less time goes on.
    while spent and upper - lower > _CLOSEST * upper and not limits.expired:
        side, start, bound = min(spent, key=spent.__getitem__), time.monotonic(), None
        with while_time_lasts():
            bound = next(side, None)
        spent[side] += time.monotonic() - start
        if bound is None:  # It has ended, or needs more time or memory than there is.
            del spent[side]
        elif side is lowers:
            lower = max(lower, bound)
        else:
            upper = min(upper, bound)
    return rounded_outwards(lower, upper)


def _root(number: int | Fraction, tiling: Tiling, rows: int, upwards: bool) -> Fraction:
    """For each vertex of a strip's cell of so many rows."""
    exponent = WORKING.divide(Decimal(1), rows * tiling.columns * tiling.vertices)
    error = _ERROR_OF_A_ROOT if upwards else -_ERROR_OF_A_ROOT
    return Fraction(WORKING.power(rounded(number), exponent)) * (1 + error)


def _free_strips(tiling: Tiling, strips: _Strips) -> Iterator[Fraction]:
    """Upper bounds: cutting the plane into strips only drops clauses."""
    for rows in itertools.count(1):
        found = strips.growth(tiling.strip(tiling.rows(rows), rows))
        yield _root(found.upper, tiling, rows, upwards=True)


def _seamed_strips(tiling: Tiling, strips: _Strips) -> Iterator[Fraction]:
    """Lower bounds: strips are independent once one end of each clause between them is fixed."""
    if (model := _constant_model(tiling, strips)) is None:
        tiling = tiling.with_axes((2, 0), (0, 2))
        if (model := _constant_model(tiling, strips)) is None:
            return
    for rows in itertools.count(1):
        crossing = (
            (abs(a), row) for a, _, _, up in tiling.links for row in range(max(0, rows - up), rows)
        )
        fixed = {(model[v - 1], row) for v, row in crossing}
        found = strips.growth(tiling.strip(tiling.rows(rows), rows, True, fixed))
        yield _root(found.lower, tiling, rows, upwards=False)


def _constant_model(tiling: Tiling, strips: _Strips) -> list[int] | None:
    """One that is the same in all cells, and meets many clauses twice."""
    variables, weights = tiling.formula.variables, tiling.formula.weights
    weightless = [x for x, weight in weights.items() if not weight]
    if strips.fugacity == 0:
        weightless += range(1, variables + 1)
    clauses = [*(link[:2] for link in tiling.links), *((-x, -x) for x in weightless)]
    pipeline = Pipeline(Formula._trusted(packed(sorted(clauses)), variables))
    if not pipeline.reduced(strips.limits).simplified:
        return None
    met = {x: Fraction(times) for x, times in Counter(a for a, *_ in tiling.links).items()}
    row = find_best(pipeline, Question(strips.limits, values=met), fewest=False).row
    return [v if value else -v for v, value in enumerate(row, 1)]


def _even_cylinders(tiling: Tiling, strips: _Strips) -> Iterator[Fraction]:
    """Upper bounds: an even power of a symmetric matrix has no negative eigenvalue."""
    for rows in itertools.count(2, 2):
        found = strips.growth(tiling.strip(tiling.rows(rows), rows, wrap=True))
        yield _root(found.upper, tiling, rows, upwards=True)


def _ratios(mirrored: Reflected, strips: _Strips) -> Iterator[Fraction]:
    """Lower bounds: no Rayleigh quotient of a symmetric matrix passes its largest eigenvalue."""
    tiling, even_rows, even = mirrored.tiling, 0, Fraction(0)
    for rows in itertools.count():
        found = strips.growth(tiling.strip(mirrored.sites(rows), rows))
        if even:
            yield _root(found.lower / even, tiling, rows - even_rows, upwards=False)
        else:
            yield Fraction(0)
        if rows % 2 == 0:
            even_rows, even = rows, Fraction(found.upper)
