"""The cell of a strip, and the formula of a row of them."""

from array import array
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from sharp2sat._base.errors import InputError
from sharp2sat._base.limits import Limits
from sharp2sat._base.room import require_memory
from sharp2sat._formula.capacity import excess
from sharp2sat._formula.formula import Formula
from sharp2sat._formula.graphs.graph import pairs
from sharp2sat._formula.pairs import Pairs

_BYTES_PER_CLAUSE, _BYTES_PER_WEIGHT_OR_LABEL = 16, 250


def packed(clauses: Iterable[Sequence[int]]) -> bytes:
    return array("i", (x for clause in clauses for x in clause)).tobytes()


class Cell(NamedTuple):
    formula: Formula
    links: Sequence[tuple[int, int]]  # Clauses of a literal of one cell and one of the next.
    # So many of the last variables are edges that come from the cell before. They stand only in
    # negative literals, and the first cell of an open strip lacks them.
    incoming: int = 0

    def laid_out(self, cells: int, closed: bool, limits: Limits) -> Formula:
        """The variables go cell by cell. A closed row has links from its last cell to its first."""
        cell, lacking = self.formula, self.incoming if cells and not closed else 0
        variables = cells * cell.variables - lacking
        self._require_room(cells, limits)

        def placed(literal: int, place: int) -> int | None:
            """None for an edge that the first cell lacks. 0, of an empty clause, stays."""
            if place == 0 and abs(literal) > cell.variables - lacking:
                return None
            before = place * cell.variables - lacking if place else 0
            return literal + before if literal > 0 else literal - before if literal else 0

        clauses, own = array("i"), list(pairs(cell._literals))
        weights: dict[int, Fraction] = {}
        pair_weights = {}
        for place in limits.polled(range(cells)):
            found = [(placed(a, place), placed(b, place)) for a, b in own]
            if closed or place + 1 < cells:
                found += ((placed(a, place), placed(b, (place + 1) % cells)) for a, b in self.links)
            clauses.extend(x for a, b in found if a is not None and b is not None for x in (a, b))
            weights |= {y: weight for x, weight in cell.weights.items() if (y := placed(x, place))}
            for (a, b), weight in cell.pair_weights.items():
                pair_weights[placed(a, place) or 0, placed(b, place) or 0] = weight
        labels = None
        if cell._labels is not None:
            labels = [(label, place) for place in range(cells) for label in cell._labels]
            del labels[cell.variables - lacking : cell.variables]
        return Formula._trusted(
            clauses.tobytes(),
            variables,
            multiplier=cell._multiplier**cells,
            weights=None if cell._weights is None else weights,
            labels=None if labels is None else tuple(labels),
            pairs=cell._pairs and Pairs.of_weights(pair_weights),
        )

    def _require_room(self, cells: int, limits: Limits) -> None:
        cell = self.formula
        clauses = cells * (cell._clause_count + len(self.links))
        if cause := excess(cells * max(1, cell.variables), clauses):
            raise InputError(f"the formula of so many cells is too large: {cause}")
        named = len(cell.weights) + len(cell.pair_weights) + len(cell._labels or ())
        size = _BYTES_PER_CLAUSE * clauses + _BYTES_PER_WEIGHT_OR_LABEL * cells * named
        require_memory(size, "the formula of so many cells", limits=limits)
