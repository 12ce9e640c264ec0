"""A lattice, and the questions that it answers."""

from fractions import Fraction
from typing import Unpack

from sharp2sat._base.display import plural
from sharp2sat._base.errors import InputError
from sharp2sat._base.limits import Limits
from sharp2sat._formula.capacity import excess
from sharp2sat._formula.formula import as_integer
from sharp2sat._questions.bounds import seconds_for
from sharp2sat._questions.question import Resources
from sharp2sat._questions.results import Bounds
from sharp2sat._strips.periodic import PeriodicGraph, Tiling
from sharp2sat._strips.strip import Fugacity, Strip, asking, read_fugacity

_SHARE_OF_THE_TIME = 0.97  # The rest is for stopping.


class Lattice:
    """A plane of equal cells. Make one with `lattice`."""

    def __init__(self, periodic: Tiling | PeriodicGraph) -> None:
        self._periodic = periodic
        self._tiling = periodic if isinstance(periodic, Tiling) else periodic.tiling()
        if self._tiling.formula._pairs:
            raise InputError("a lattice's cell cannot have pair weights", advice="a strip's can")
        if not self._tiling.vertices:
            raise InputError("a lattice's cell cannot be empty")

    def strip(self, width: int, wrap: bool = False) -> Strip:
        """The strip of so many rows, which runs to the right. With `wrap` its last row meets its
        first, so that it is a cylinder."""
        if (width := as_integer(width, "the width")) < 1:
            raise InputError("the width must be at least 1")
        tiling = self._tiling
        if cause := excess(width * tiling.vertices, width * len(tiling.links)):
            raise InputError(f"the strip is too wide: {cause}")
        if isinstance(self._periodic, PeriodicGraph):
            return Strip(self._periodic.rolled(width, wrap).cell())
        return Strip(tiling.strip(tiling.rows(width), width, wrap))

    def growth(self, *, fugacity: Fugacity = None, **resources: Unpack[Resources]) -> Bounds:
        """Proven bounds on the count of a large square, to the power of 1 over its vertices.

        They are as close as `timeout` (10 seconds) allows. A formula's variables are its vertices.
        """
        with asking(resources) as limits:
            return self._growth(read_fugacity(fugacity), limits)

    def _growth(self, fugacity: Fraction | None, limits: Limits) -> Bounds:
        from sharp2sat._strips.constants import lattice_growth

        paced = limits.shortened(_SHARE_OF_THE_TIME * seconds_for(limits)).by_the_clock()
        return lattice_growth(self._tiling, fugacity, paced)

    def __repr__(self) -> str:
        return f"<Lattice: cells of {plural(self._tiling.formula.variables, 'variable')}>"
