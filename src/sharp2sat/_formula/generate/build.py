"""Reads a family's name and size, and turns its graph into a formula."""

import re
from array import array
from collections.abc import Callable, Iterable
from itertools import chain
from typing import Any

from sharp2sat._base.display import quoted
from sharp2sat._base.errors import InputError
from sharp2sat._formula.capacity import excess
from sharp2sat._formula.formula import Formula, as_integer
from sharp2sat._formula.generate import combinatorial, lattices, random_graphs
from sharp2sat._formula.generate.dice import Dice
from sharp2sat._formula.generate.families import FAMILIES
from sharp2sat._formula.generate.lattices import lattice
from sharp2sat._formula.generate.shape import Shape

_ORDERS = {
    "boolean-lattice": lattices.hypercube,
    "partition-lattice": combinatorial.partition_lattice,
    "kreweras-lattice": combinatorial.kreweras_lattice,
    "dyck-lattice": combinatorial.dyck_lattice,
}
_FIXED: dict[str, Callable[..., Shape]] = {
    "grid": lattice,
    "cylinder": lambda r, c: lattice(r, c, wrap_rows=True),
    "torus": lambda r, c: lattice(r, c, wrap_rows=True, wrap_columns=True),
    "king": lambda r, c: lattice(r, c, lattices.KING),
    "knight": lambda r, c: lattice(r, c, lattices.KNIGHT),
    "queen": lattices.queen,
    "triangular": lambda r, c: lattice(r, c, lattices.TRIANGULAR),
    "honeycomb": lattices.honeycomb,
    "grid3d": lattices.grid3d,
    "path": lambda n: lattice(1, n),
    "cycle": lambda n: lattice(1, n, wrap_columns=True),
    "hypercube": lattices.hypercube,
    "halved-cube": combinatorial.halved_cube,
    "folded-cube": combinatorial.folded_cube,
    "cube-matchings": combinatorial.cube_matchings,
    "knight-torus": combinatorial.knight_torus,
    **_ORDERS,
}
_RANDOM: dict[str, Callable[..., Shape]] = {
    "tree": random_graphs.tree,
    "series-parallel": random_graphs.series_parallel,
    "regular": random_graphs.regular,
    "gnp": random_graphs.gnp,
    "unit-disk": random_graphs.unit_disk,
    "planted": random_graphs.gnm,
}
_SPELLINGS = {name.replace("-", ""): name for name in FAMILIES} | {
    "boolean": "boolean-lattice",
    "dedekind": "boolean-lattice",
    "partition": "partition-lattice",
    "kreweras": "kreweras-lattice",
    "dyck": "dyck-lattice",
    "disk": "unit-disk",
    "hexagonal": "honeycomb",
    "plantedrandom": "planted",
}
# The percentage of clauses that signs turn into implications. At two thirds, a planted clause is
# any of the three that its hidden model satisfies. An order consists of implications already.
_IMPLICATIONS = {"planted": 67, **dict.fromkeys(_ORDERS, 0)}
_USUAL_IMPLICATIONS = 10


def build(family: str, size: Any, signs: bool, seed: int, shuffle: bool) -> Formula:
    family = _family(family)
    numbers, dice = _numbers(family, size), Dice(as_integer(seed, "the seed"))
    shape = _FIXED[family](*numbers) if family in _FIXED else _RANDOM[family](dice, *numbers)
    if cause := excess(shape.vertices, shape.size):
        raise InputError(f"this {family} formula is too large: {cause}")
    sign = 1 if family in _ORDERS else -1
    literals = array("i", chain.from_iterable((sign * (u + 1), -v - 1) for u, v in shape.edges))
    if signs or family == "planted":
        _sign(dice, literals, shape.vertices, _IMPLICATIONS.get(family, _USUAL_IMPLICATIONS))
    if shuffle:
        literals = _shuffled(dice, literals, shape.vertices)
    return Formula._trusted(literals.tobytes(), shape.vertices)


def _family(given: str) -> str:
    key = re.sub(r"[\W_]+", "", str(given).lower()).removeprefix("random")
    if name := _SPELLINGS.get(key) or _SPELLINGS.get(key.removesuffix("s")):
        return name
    raise InputError(f"the family must be one of {', '.join(FAMILIES)}, not {quoted(str(given))}")


def _numbers(family: str, size: Any) -> list[float]:
    form = FAMILIES[family][0]
    parts = size if isinstance(size, Iterable) and not isinstance(size, str) else [size]
    try:
        spelled = "x".join(map(str, parts))
    except ValueError:  # An integer of thousands of digits.
        raise InputError(f"this {family} formula is too large") from None
    words = [word.strip() for word in re.split("[xX,\u00d7]", spelled)]
    due = form.count("x") + 1
    if len(words) == 1 and "ROWS" in form:
        words *= due
    whole, decimal = r"\d{1,30}", r"(?:\d{1,30}\.?\d*|\.\d+)(?:[eE]-\d{1,3})?"
    patterns = [whole, decimal] if family in ("gnp", "unit-disk") else [whole] * due
    if len(words) != due or not all(map(re.fullmatch, patterns, words)):
        raise InputError(f"the size of {family} is {form}, not {quoted(spelled)}")
    return [int(word) if re.fullmatch(whole, word) else float(word) for word in words]


def _sign(dice: Dice, literals: "array[int]", variables: int, percent: int) -> None:
    """Every clause keeps a literal that is true when all variables are false, before negation."""
    polarity = array("b", (1 - 2 * dice.below(2) for _ in range(variables + 1)))
    for at in range(0, len(literals), 2):
        if 100 * dice.unit() < percent:
            literals[at + 1 - dice.below(2)] *= -1
    for at, literal in enumerate(literals):
        literals[at] *= polarity[abs(literal)]


def _shuffled(dice: Dice, literals: "array[int]", variables: int) -> "array[int]":
    names, order = array("i", range(1, variables + 1)), array("i", range(0, len(literals), 2))
    dice.shuffle(names)
    dice.shuffle(order)
    moved = chain.from_iterable(literals[at : at + 2] for at in order)
    return array("i", (names[x - 1] if x > 0 else -names[-x - 1] for x in moved))
