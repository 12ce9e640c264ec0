"""Makes a graph of rows that each hold a vertex and its neighbours."""

from array import array
from collections.abc import Iterable

from sharp2sat._files.choices import Choices
from sharp2sat._files.doubts import overruled
from sharp2sat._files.labels import settle
from sharp2sat._files.signs import Reading
from sharp2sat._files.signs.labels import check_labels
from sharp2sat._files.signs.spellings import check_spellings
from sharp2sat._files.text import Text
from sharp2sat._formula.capacity import excess
from sharp2sat._formula.graphs.graph import Graph, Numbering, labelled


def reading_of(text: Text, rows: Iterable[tuple[int, list[str]]]) -> Reading:
    """Each row comes with its line."""
    number: Numbering[str] = Numbering()
    ends, lines = array("i"), array("q")
    for line, (vertex, *neighbours) in rows:
        if not vertex:
            raise text.error(line, "the row has no vertex in its first cell")
        u = number[vertex]
        ends.extend(end for label in neighbours for end in (u, number[label]))
        lines.extend([line] * (len(number) - len(lines)))
        if cause := excess(len(number), len(ends) // 2, ("vertices", "edges")):
            raise text.error(line, cause)
    return Reading(text, list(number), lines, ends)


def graph_of(reading: Reading, choices: Choices, format: str, signed: bool = False) -> Graph:
    """In a file that is `signed` by its writer, any label is meant."""
    if not choices.trusted and not signed:
        check_labels(reading)
    with overruled(reading.text, choices._replace(format=format) if signed else choices):
        check_spellings(reading, choices, format)
    return labelled(settle(reading.labels), reading.ends)
