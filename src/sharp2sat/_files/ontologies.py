"""What the readers of ontologies share, and the column of relations in a table such as
`cat is_a mammal`."""

from collections.abc import Iterator

from sharp2sat._base.display import quoted
from sharp2sat._files.choices import Choices
from sharp2sat._files.signs import Reading
from sharp2sat._files.table import Row
from sharp2sat._files.text import Text
from sharp2sat._formula.graphs import ORDER_PROBLEMS
from sharp2sat._formula.graphs.relations import is_to_a_parent, plain_relation


def require_problem(text: Text, choices: Choices) -> None:
    """The default problem, independent sets, is hardly ever what is asked of an ontology."""
    if not choices.problem:
        advice = "give --problem down-sets for the sets in which every term has its parents"
        raise text.error(None, "this is an ontology, and no problem is named", advice)


def relation_column(rows: list[Row], choices: Choices, named: bool = False) -> int | None:
    """The first column that holds `is_a`, `part_of` or a relation that the user has named."""
    width = min((len(row.cells) for row in rows), default=0)
    if named:  # The header tells the columns apart, so a root's row may be shorter.
        width = max((len(row.cells) for row in rows), default=0)
    for place in range(width if width > 2 else 0):
        names = map(plain_relation, {cell for row in rows for cell in row.cells[place : place + 1]})
        if any(is_to_a_parent(name) or name in choices.relations for name in names):
            return place
    return None


def check_late_relations(text: Text, rows: list[Row], columns: tuple[int, int]) -> None:
    """For an order whose first rows show no column of relations, so that all rows would count."""
    seen = set[str]()
    for line, cells in rows:
        for place, cell in enumerate(cells):
            if place not in columns and cell not in seen and is_to_a_parent(cell):
                cause = f"this row has the relation {quoted(cell)}, and the first rows have others"
                raise text.error(line, cause, "keep only the rows that count")
        seen.update(cells)


def check_roots(reading: Reading, parent: int | None, columns: tuple[int, int]) -> None:
    """Where every vertex has a row of its own, a parent 0 or -1 without one may mark a root. And a
    footer such as `(5 rows)` would pass for a root without children."""
    if parent is None:
        return
    parents, children = reading.sides if parent == columns[0] else reading.sides[::-1]
    starts = {label[0] for label in parents | children}
    for label in reading.labels:
        if not label[0].isalnum() and label[0] not in starts:
            cause = f"{quoted(label)} is on no edge, and unlike the other terms"
            raise reading.text.error(reading.line_of(label), cause, "remove its row, or rename it")
    for label in sorted(parents - children):
        if len(words := label.split()) > 1 and all(word in reading.vertex for word in words):
            raise reading.misfit(
                reading.line_of(label), f"{quoted(label)} seems to hold several parents"
            )
    for mark in (parents - children) & {"0", "-1"}:
        if mark == "-1" or (parent == columns[1] and len(children) == reading.edges):
            cause = f"{quoted(mark)} may be a parent, or say that there is none"
            raise reading.text.error(reading.line_of(mark), cause, "leave a root's parent empty")


class Relations:
    """Tells which rows count. Unless the user has chosen, all must, and so all must be of a
    relation to a parent."""

    def __init__(self, text: Text, choices: Choices) -> None:
        self.text, self.choices = text, choices
        self.counted: dict[str, None] = {}

    def counts(self, line: int, spelling: str) -> bool:
        name = plain_relation(spelling)
        if self.choices.relations and name not in self.choices.relations:
            return False
        self.counted[name] = None
        if self.choices.relations or self.choices.problem not in ORDER_PROBLEMS:
            return True
        if not is_to_a_parent(name):
            cause = f"the relation {quoted(name)} may not lead to a parent, as is_a does"
            raise self.text.error(line, cause, "give --relations to name those that count")
        return True

    def names(self) -> Iterator[str]:
        """Of those that counted. Each that the user has named must be among them."""
        for name in self.choices.relations:
            if name not in self.counted:
                raise self.text.error(None, f"no row has the relation {quoted(name)}")
        return iter(self.counted)
