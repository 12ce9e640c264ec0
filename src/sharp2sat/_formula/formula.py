"""The formula as the user states it."""

import itertools
import operator
from array import array
from collections.abc import Hashable, Iterable, Mapping, Sequence
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Protocol, Self, TypeAlias

from sharp2sat._base.display import brief, plural, quoted
from sharp2sat._base.errors import InputError
from sharp2sat._formula.capacity import MOST_VARIABLES
from sharp2sat._formula.origin import Origin

if TYPE_CHECKING:
    from fractions import Fraction

    from sharp2sat._formula.pairs import Pairs

NOT_2CNF = (
    "sharp2sat takes 2-CNF only; for longer clauses use a general counter such as Ganak or d4"
)


class _PySatCnf(Protocol):
    nv: int
    clauses: list[list[int]]


Clauses: TypeAlias = Iterable[Iterable[int]] | _PySatCnf


class Formula:
    """An immutable 2-CNF over the variables 1 to `variables`.

    `clauses` is a list of clauses of signed integers, an integer array with a clause a row, or a
    PySAT `CNF`. Every variable counts, used or not; by default the largest one used is the last.

    `weights` maps literals to ints, `Fraction`s, decimal strings or floats, a float being read as
    its shortest decimal. A lone weight W from 0 to 1 gives the opposite literal 1 - W. With `show`,
    models that differ only in the other variables count as one. `pair_weights` maps pairs of
    literals to weights, each of which multiplies the weight of the models that hold both.

    >>> import sharp2sat as s2
    >>> f = s2.Formula([(1, 2), (-2, 3)], variables=4)
    >>> f.variables, f.clauses
    (4, ((1, 2), (-2, 3)))
    >>> s2.count(f)
    8
    >>> s2.count(s2.Formula([(1, 2), (-2, 3)], weights={1: "0.3"}, show=[1, 2]))
    Fraction(13, 10)
    >>> s2.count(s2.Formula([(1, 2)], pair_weights={(1, -2): 3}))
    Fraction(5, 1)
    """

    __module__ = "sharp2sat"
    __slots__ = (
        "_built",
        "_helpers",
        "_labels",
        "_multiplier",
        "_origin",
        "_pairs",
        "_show",
        "_variables",
        "_weights",
    )

    def __init__(
        self,
        clauses: Clauses = (),
        variables: int | None = None,
        *,
        weights: Mapping[int, Any] | None = None,
        show: Iterable[int] | None = None,
        pair_weights: Mapping[tuple[int, int], Any] | None = None,
    ) -> None:
        if isinstance(clauses, Formula):
            raise InputError(
                "this is a Formula already", advice="to build on it, pass its `clauses`"
            )
        clauses, declared = _unwrap_pysat(clauses)
        packed, largest = _pack(clauses)
        # Two literals a clause; a unit repeats, and (0, 0) is empty. None until they are needed.
        self._built: bytes | None = packed
        self._weights = None if weights is None else exact_weights(weights)
        self._show = None if show is None else _shown(show)
        largest = max(largest, *map(abs, self._weights or ()), *(self._show or ())[-1:], 0)
        self._pairs = None if pair_weights is None else _weighted_pairs(pair_weights)
        if self._pairs:
            largest = max(largest, max(self._pairs.ends, default=0))
        self._helpers = 0  # So many of the last variables stand for pairs, and are in no answer.
        self._variables = max(largest, declared) if variables is None else _size(variables)
        self._multiplier: int | Fraction = 1
        self._labels: Sequence[Hashable] | None = None  # By variable, if it stands for a graph.
        self._origin: Origin | None = None
        if self._variables > MOST_VARIABLES:
            raise InputError(f"a formula may have at most {MOST_VARIABLES:,} variables")
        if largest > self._variables:
            size = plural(self._variables, "variable")
            raise InputError(f"variable {brief(largest)} is beyond the formula's {size}")

    @classmethod
    def _trusted(
        cls,
        packed: bytes | None,
        variables: int,
        *,
        multiplier: "int | Fraction" = 1,
        weights: "dict[int, Fraction] | None" = None,
        show: tuple[int, ...] | None = None,
        labels: Sequence[Hashable] | None = None,
        origin: Origin | None = None,
        pairs: "Pairs | None" = None,
        helpers: int = 0,
    ) -> Self:
        """For readers and generators, which have checked their literals."""
        formula = cls((), variables)
        formula._built, formula._multiplier, formula._labels = packed, multiplier, labels
        formula._weights, formula._show, formula._origin = weights, show, origin
        formula._pairs, formula._helpers = pairs, helpers
        return formula

    def _with_clauses(self) -> Self:
        """A copy whose clauses are built, even if this one keeps only its graph."""
        return self._assuming(())

    def _assuming(self, literals: Sequence[int]) -> Self:
        """This formula with a unit clause for each literal."""
        units = array("i", sorted([*set(literals)] * 2)).tobytes()
        return self._trusted(
            self._packed + units,
            self._variables,
            multiplier=self._multiplier,
            weights=self._weights,
            show=self._show,
            labels=self._labels,
            origin=self._origin and self._origin._replace(ends=None),
            pairs=self._pairs,
            helpers=self._helpers,
        )

    def _with_helpers(self, helpers: int, packed: bytes) -> Self:
        """With further variables and clauses in place of its pairs."""
        formula = self._with_clauses()
        formula._built, formula._pairs, formula._helpers = self._packed + packed, None, helpers
        formula._variables += helpers
        if self._show is not None:
            formula._show = (*self._show, *range(self._variables + 1, formula._variables + 1))
        return formula

    def _showing(self, show: tuple[int, ...]) -> Self:
        formula = self._with_clauses()
        formula._show = show
        return formula

    @property
    def _packed(self) -> bytes:
        if self._built is None:
            from sharp2sat._formula.graphs.clauses import packed_clauses

            assert self._origin
            assert self._origin.ends is not None
            self._built = packed_clauses(self._origin, memoryview(self._origin.ends).cast("i"))
        return self._built

    @property
    def _unbuilt_antichains(self) -> bool:
        """Whether only the transitive closure would tell the number of clauses."""
        return self._built is None and bool(self._origin and self._origin.problem == "antichains")

    @property
    def _clause_count(self) -> int:
        if self._origin and self._built is None and not self._unbuilt_antichains:
            return self._origin.clauses
        return len(self._packed) // 8

    @property
    def weights(self) -> "Mapping[int, Fraction]":
        """By literal, for both literals of each weighted variable."""
        return MappingProxyType(self._weights or {})

    @property
    def pair_weights(self) -> "Mapping[tuple[int, int], Fraction]":
        """By pair of literals. An Ising model has energies instead, so for it this is empty."""
        return MappingProxyType(self._pairs.weights() if self._pairs else {})

    @property
    def show(self) -> tuple[int, ...] | None:
        """The variables projected on, in order, or None."""
        return self._show

    @property
    def labels(self) -> tuple[Hashable, ...] | None:
        """For a graph, the vertex or edge of each variable. Arrays go by this order."""
        return None if self._labels is None else tuple(self._labels)

    @property
    def variables(self) -> int:
        """The number of variables."""
        return self._variables

    @property
    def clauses(self) -> tuple[tuple[int, ...], ...]:
        """The clauses in their given order, without repeated literals. Built at each access."""
        pairs = zip(self._literals[::2], self._literals[1::2], strict=True)
        return tuple((a, b) if a != b else (a,) if a else () for a, b in pairs)

    @property
    def _literals(self) -> memoryview:
        return memoryview(self._packed).cast("i")

    def _key(self) -> tuple[object, ...]:
        weights = None if self._weights is None else frozenset(self._weights.items())
        pairs = self._pairs and self._pairs.key()
        return self._variables, self._multiplier, self._labels, weights, self._show, pairs

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Formula) or self._key() != other._key():
            return False
        if self._origin and self._origin.ends is not None and self._origin == other._origin:
            return True
        return self._clause_count == other._clause_count and self._packed == other._packed

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        clauses = "antichains" if self._unbuilt_antichains else plural(self._clause_count, "clause")
        pairs = f", {self._pairs.described()}" if self._pairs else ""
        return f"<Formula: {plural(self._variables, 'variable')}, {clauses}{pairs}>"


FormulaLike: TypeAlias = Formula | Clauses


def as_formula(formula: FormulaLike) -> Formula:
    return formula if isinstance(formula, Formula) else Formula(formula)


def as_integer(value: Any, what: str) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise InputError(f"{what} must be an integer, not {quoted(repr(value))}")
    try:
        return operator.index(value)
    except TypeError:
        raise InputError(f"{what} must be an integer, not {quoted(repr(value))}") from None


def as_literal(value: Any, what: str) -> int:
    if not (literal := as_integer(value, what)):
        raise InputError(f"{what} cannot be 0; variables start at 1")
    return literal


def exact_weights(weights: Mapping[int, Any]) -> "dict[int, Fraction]":
    from sharp2sat._formula.weights import both_literals

    if not isinstance(weights, Mapping):
        raise InputError("weights must map literals to numbers, as in {1: '0.3'}")
    return both_literals({as_literal(x, "a weighted literal"): w for x, w in weights.items()})


def _weighted_pairs(weights: Mapping[tuple[int, int], Any]) -> "Pairs":
    from sharp2sat._formula.pairs import Pairs, checked_number

    if not isinstance(weights, Mapping):
        raise InputError("pair_weights must map pairs of literals to numbers, as in {(1, -2): 3}")
    given = {}
    for pair, weight in weights.items():
        if not isinstance(pair, tuple) or len(pair) != 2:
            raise InputError(f"a weighted pair must be two literals, not {quoted(repr(pair))}")
        a, b = pair
        if type(a) is not int or type(b) is not int or not a or not b:
            a, b = (as_literal(x, "a literal of a weighted pair") for x in pair)
        given[a, b] = checked_number(weight)
    return Pairs.of_weights(given)


def _shown(show: Iterable[int]) -> tuple[int, ...]:
    if not isinstance(show, Iterable):
        raise InputError("show must list variables, as in [1, 2]")
    variables = sorted({as_literal(v, "a shown variable") for v in show})
    if variables and variables[0] < 0:
        raise InputError(f"show takes variables, not the negative literal {variables[0]}")
    return tuple(variables)


def _size(variables: int) -> int:
    if as_integer(variables, "the number of variables") < 0:
        raise InputError("the number of variables cannot be negative")
    return operator.index(variables)


def _unwrap_pysat(clauses: Any) -> tuple[Any, int]:
    if not hasattr(clauses, "nv"):
        return clauses, 0
    if not hasattr(clauses, "clauses") or getattr(clauses, "atmosts", None):
        raise InputError("of PySAT's formulas only a plain CNF can be counted")
    return clauses.clauses, _size(clauses.nv)


def _pack(clauses: Any) -> tuple[bytes, int]:
    """The packed literals and the largest variable."""
    if isinstance(clauses, str | bytes) or hasattr(clauses, "__fspath__"):
        raise InputError("expected clauses, not text", advice="for a file use sharp2sat.read(path)")
    if hasattr(clauses, "__array__"):
        return _pack_array(clauses.__array__())
    if not isinstance(clauses, Iterable):
        raise InputError(f"expected a Formula or a list of clauses, not {quoted(repr(clauses))}")
    clauses = list(clauses)
    literals: Sequence[int] = ()
    if {*map(type, clauses)} <= {tuple, list} and {*map(len, clauses)} <= {2}:
        literals = [*itertools.chain.from_iterable(clauses)]
    if {*map(type, literals)} != {int} or 0 in literals:
        literals = [x for i, clause in enumerate(clauses, 1) for x in _pair(clause, i)]
    largest = max(max(literals, default=0), -min(literals, default=0))
    return (array("i", literals).tobytes() if largest <= MOST_VARIABLES else b""), largest


def _pack_array(rows: Any) -> tuple[bytes, int]:
    if (
        rows.ndim == 2
        and rows.size
        and rows.shape[1] == 2
        and rows.dtype.kind in "iu"
        and rows.all()
    ):
        return rows.astype("intc").tobytes(), max(int(rows.max()), -int(rows.min()))
    return _pack(rows.tolist())


def _pair(clause: Any, number: int) -> tuple[int, int]:
    if not isinstance(clause, Iterable) or isinstance(clause, str | bytes):
        raise InputError(f"clause {number} must be a list of literals, not {quoted(repr(clause))}")
    literals = dict.fromkeys(as_integer(x, f"a literal of clause {number}") for x in clause)
    if 0 in literals:
        raise InputError(f"clause {number} holds 0, which is no literal; variables start at 1")
    if len(literals) <= 2:
        return next(iter(literals), 0), next(reversed(literals), 0)
    if any(-literal in literals for literal in literals):
        largest = max(map(abs, literals))  # Any tautology will do; this one keeps the range.
        return largest, -largest
    raise InputError(f"clause {number} has {len(literals)} distinct literals: {NOT_2CNF}")
