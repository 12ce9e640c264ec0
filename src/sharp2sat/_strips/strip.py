"""A strip, and the questions that it answers."""

import contextlib
from collections.abc import Hashable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias, Unpack

from sharp2sat._base.arithmetic import power, product, ratio
from sharp2sat._base.digits import number_text
from sharp2sat._base.display import plural
from sharp2sat._base.errors import InputError, LimitError
from sharp2sat._base.limits import Limits
from sharp2sat._base.room import answering, require_memory
from sharp2sat._formula.capacity import excess
from sharp2sat._formula.formula import Formula, as_integer
from sharp2sat._formula.weights import parse_weight
from sharp2sat._questions import counts
from sharp2sat._questions.pipeline import Pipeline
from sharp2sat._questions.question import Resources, check_options, read_question
from sharp2sat._questions.results import Bounds
from sharp2sat._strips import algebra, growth, recurrences
from sharp2sat._strips.cells import Cell
from sharp2sat._strips.growth import TOLERANCE
from sharp2sat._strips.operator import Operator

Fugacity: TypeAlias = int | float | str | Fraction | None
Exact: TypeAlias = int | Fraction

# A recurrence takes about as long as counting so many cells, and so many more for each state.
_FEW_CELLS, _CELLS_PER_STATE = 32, 4
_BYTES_PER_TERM = 100
MORE_TIME = "allow more time, or try a narrower strip"


class GeneratingFunction(NamedTuple):
    """The sum of a(n) x^n from n = 0, where a(0) = 1. Coefficients begin with the constant."""

    numerator: list[Exact]
    denominator: list[Exact]

    def __str__(self) -> str:
        return f"({_written(self.numerator)})/({_written(self.denominator)})"


def _written(coefficients: Sequence[Exact]) -> str:
    """The constant is 1."""
    text = "1"
    for exponent, coefficient in enumerate(coefficients[1:], 1):
        if coefficient:
            factor = "" if coefficient in (1, -1) else f"{number_text(coefficient).lstrip('-')}*"
            unknown = "x" if exponent == 1 else f"x^{exponent}"
            text += f" {'-' if coefficient < 0 else '+'} {factor}{unknown}"
    return text


@contextlib.contextmanager
def asking(resources: Resources) -> Iterator[Limits]:
    check_options(resources, Resources.__optional_keys__)
    limits = Limits(**resources)
    limits.advice = MORE_TIME
    with answering(limits):
        yield limits


def read_fugacity(fugacity: Fugacity) -> Fraction | None:
    return None if fugacity is None else parse_weight(fugacity)


def read_cells(cells: int, closed: bool = False) -> int:
    if (cells := as_integer(cells, "the number of cells")) < 0:
        raise InputError("the number of cells cannot be negative")
    if closed and not cells:
        raise InputError("a closed strip needs a cell")
    return cells


class Strip:
    """A row of equal cells. Make one with `strip`, or from a lattice.

    All methods but `formula` take a `fugacity`, and `threads`, `memory`, `timeout` and `progress`
    as `sharp2sat.count` does. Counts are ints, or `Fraction`s when there are weights.
    """

    def __init__(self, cell: Cell) -> None:
        self._family = Family(cell)

    def formula(self, n: int, closed: bool = False) -> Formula:
        """That of n cells, whose variables go cell by cell. If it is `closed`, the last cell is
        linked to the first. For a graph, a label is that in the cell with the cell's number."""
        return self._family.cell.laid_out(read_cells(n, closed), closed, Limits())

    def count(
        self,
        n: int,
        closed: bool = False,
        *,
        fugacity: Fugacity = None,
        **resources: Unpack[Resources],
    ) -> Exact:
        """That of `formula(n, closed)`, even where it would be far too long to write down."""
        with asking(resources) as limits:
            return self._family.count(
                read_cells(n, closed), closed, read_fugacity(fugacity), limits
            )

    def terms(
        self, n: int, *, fugacity: Fugacity = None, **resources: Unpack[Resources]
    ) -> list[Exact]:
        """The counts of 1 to n cells."""
        with asking(resources) as limits:
            return self._family.terms(read_cells(n), read_fugacity(fugacity), limits)

    def recurrence(
        self, *, fugacity: Fugacity = None, **resources: Unpack[Resources]
    ) -> list[Exact]:
        """The fewest c1 to cd with a(n) = c1 a(n-1) + ... + cd a(n-d), proven for all n > d."""
        with asking(resources) as limits:
            return self._family.recurrence(read_fugacity(fugacity), limits)

    def generating_function(
        self, *, fugacity: Fugacity = None, **resources: Unpack[Resources]
    ) -> GeneratingFunction:
        """In lowest terms. It prints as SymPy, PARI and the OEIS read it."""
        with asking(resources) as limits:
            return self._family.generating_function(read_fugacity(fugacity), limits)

    def growth(self, *, fugacity: Fugacity = None, **resources: Unpack[Resources]) -> Bounds:
        """Proven bounds, which agree to 12 digits, on the limit of the count's n-th root."""
        with asking(resources) as limits:
            return self._family.growth(read_fugacity(fugacity), limits)

    def marginals(
        self, *, fugacity: Fugacity = None, **resources: Unpack[Resources]
    ) -> dict[Hashable, float]:
        """For each variable of a cell, its probability of being true in the endless strip.

        They are floats from an iteration, without a proven error.
        """
        with asking(resources) as limits:
            return self._family.marginals(read_fugacity(fugacity), limits)

    def __repr__(self) -> str:
        cell, links, _ = self._family.cell
        size = f"{plural(cell.variables, 'variable')} and {plural(cell._clause_count, 'clause')}"
        return f"<Strip: cells of {size}, {plural(len(links), 'link')}>"


class Family:
    """The answers for all lengths of one strip. It keeps the last operator, with its recurrence."""

    def __init__(self, cell: Cell) -> None:
        self.cell = cell
        self._last: tuple[Fraction | None, Operator] | None = None

    def __reduce__(self) -> tuple[type["Family"], tuple[Cell]]:
        return Family, (self.cell,)

    def _operator(self, fugacity: Fraction | None, limits: Limits) -> Operator:
        if not (last := self._last) or last[0] != fugacity:
            last = self._last = fugacity, Operator(self.cell, fugacity, limits)
        return last[1]

    def _for_a_long_row(
        self, cells: int, fugacity: Fraction | None, limits: Limits
    ) -> Operator | None:
        """The operator, if its recurrence is the quicker way to so many cells."""
        if cells <= _FEW_CELLS or not algebra.is_available():
            return None
        try:
            transfer = self._operator(fugacity, limits)
        except LimitError:  # A row that is shorter than it is wide may still be counted.
            limits.poll()
            return None
        return transfer if cells > _FEW_CELLS + _CELLS_PER_STATE * transfer.states else None

    def count(self, cells: int, closed: bool, fugacity: Fraction | None, limits: Limits) -> Exact:
        if not (transfer := self._for_a_long_row(cells, fugacity, limits)):
            if excess(cells * self.cell.formula.variables, 0):
                algebra.require()
            formula = self.cell.laid_out(cells, closed, limits)
            return counts.count(
                Pipeline(formula), read_question(formula, limits, fugacity=fugacity)
            )[0]
        if closed:
            fraction = algebra.traces_of_powers(
                recurrences.explicit_matrix(transfer, limits), limits
            )
        else:
            fraction = recurrences.generating_fraction(transfer, limits)
        return _scaled(transfer, algebra.coefficient(*fraction, cells, limits), cells)

    def terms(self, cells: int, fugacity: Fraction | None, limits: Limits) -> list[Exact]:
        if transfer := self._for_a_long_row(cells, fugacity, limits):
            fraction = recurrences.generating_fraction(transfer, limits)
            last = algebra.coefficient(*fraction, cells, limits)
            require_memory(
                cells * (_BYTES_PER_TERM + last.bit_length() // 8), "so many terms", limits=limits
            )
            found = recurrences.series(*fraction, cells, limits)
        else:
            transfer = self._operator(fugacity, limits)
            found = recurrences.swept_terms(transfer, cells, limits)
        return [_scaled(transfer, term, n) for n, term in limits.polled(enumerate(found, 1))]

    def generating_function(self, fugacity: Fraction | None, limits: Limits) -> GeneratingFunction:
        transfer = self._operator(fugacity, limits)
        fraction = (
            recurrences.generating_fraction(transfer, limits) if transfer.scale else ([1], [1])
        )
        return GeneratingFunction(
            *(
                [_scaled(transfer, x, exponent) for exponent, x in enumerate(own)]
                for own in fraction
            )
        )

    def recurrence(self, fugacity: Fraction | None, limits: Limits) -> list[Exact]:
        """Its order is the fraction's larger degree, since it need not hold for a(0)."""
        numerator, denominator = self.generating_function(fugacity, limits)
        zero, missing = type(denominator[0])(0), max(0, len(numerator) - len(denominator))
        return [-x for x in denominator[1:]] + [zero] * missing

    def growth(self, fugacity: Fraction | None, limits: Limits) -> Bounds:
        return growth.growth(self._operator(fugacity, limits), limits)

    def marginals(
        self, fugacity: Fraction | None, limits: Limits, tolerance: float = TOLERANCE
    ) -> dict[Hashable, float]:
        found = growth.marginals(self._operator(fugacity, limits), limits, tolerance)
        cell = self.cell.formula
        names = range(1, cell.variables + 1) if cell._labels is None else cell._labels
        return dict(zip(names, found[: cell.variables], strict=True))


def _scaled(transfer: Operator, number: int, cells: int) -> Exact:
    """From the integer operator's number for so many cells to the true one."""
    above, below = transfer.scale.as_integer_ratio() if number else (1, 1)
    require_memory(cells * (max(abs(above), below).bit_length() - 1), "the weight of so many cells")
    whole = product([number, power(above, cells)])
    return ratio(whole, power(below, cells)) if transfer.weighted else whole
