"""The first rows of a reading by columns, for the signs that compare those."""

from typing import NamedTuple

from sharp2sat._files.columns import Arrangement, offer_columns
from sharp2sat._files.doubts import Doubt
from sharp2sat._files.labels import is_number
from sharp2sat._files.signs import SAVE_AS_EDGES, Reading
from sharp2sat._formula.graphs.columns import names_an_attribute, names_an_index

FEW_ROWS = 4  # In fewer, columns agree by chance.
_MOST_COLUMNS = 8  # That are compared with each other.


class Column(NamedTuple):
    place: int
    cells: list[str]
    values: set[str]
    kind: str  # "integers", "numbers" or "words".

    @classmethod
    def of(cls, found: Arrangement, place: int) -> "Column":
        cells = [row.cells[place] for row in found.body]
        values = set(cells) - {""}
        kind = "numbers" if all(map(is_number, values)) else "words"
        if all(cells) and all(value.isdecimal() and len(value) < 19 for value in values):
            kind = "integers"
        return cls(place, cells, values, kind)


class Table:
    """The first rows by columns. Those that the header calls attributes are left out."""

    def __init__(self, reading: Reading, found: Arrangement) -> None:
        self.reading, self.found, self.rows = reading, found, len(found.body)
        self.line = found.body[0].line
        self.width = min(len(row.cells) for row in found.body)
        self.tails, self.heads = (Column.of(found, place) for place in found.columns)
        names = found.names + [None] * self.width
        self.others = [
            Column.of(found, place)
            for place, name in enumerate(names[: min(self.width, _MOST_COLUMNS)])
            if place not in (*found.columns, found.relation)
            and (name is None or not (names_an_attribute(name) or names_an_index(name)))
        ]

    def refusal(self, cause: str, *readings: tuple[Column, Column]) -> Doubt:
        offers = (
            offer_columns(self.found.body, sorted((one.place, other.place)))
            for one, other in readings
        )
        return Doubt(self.reading.text, self.line, cause, *offers, advice=SAVE_AS_EDGES)


def loops(one: Column, other: Column) -> int:
    return sum(1 for u, v in zip(one.cells, other.cells, strict=True) if u == v)


def flaws(one: Column, other: Column) -> int:
    """The rows that these two columns would make loops or repeats."""
    return len(one.cells) - len(
        {(u, v) for u, v in zip(one.cells, other.cells, strict=True) if u != v}
    )


def is_simple_graph(one: Column, other: Column) -> bool:
    """Whether they make no loop, and no repeat in either direction."""
    edges = {frozenset(edge) for edge in zip(one.cells, other.cells, strict=True)}
    return len(edges) == len(one.cells) and not loops(one, other)


def has_gaps(one: Column, other: Column) -> bool:
    numbers = set(map(int, one.values | other.values))
    return min(numbers) > 1 or max(numbers) - min(numbers) >= len(numbers)
