"""Rows above the table that were taken for titles, and may be edges."""

import re
from collections.abc import Container

from sharp2sat._base.display import quoted
from sharp2sat._files.columns import Arrangement
from sharp2sat._files.labels import is_number
from sharp2sat._files.table import Note, Row
from sharp2sat._files.text import Text


def checked_titles(
    text: Text, found: Arrangement, uneven: list[Row], labels: Container[str]
) -> list[Note]:
    """Refuses those that have the shape of an edge and share a label with another row."""
    header, seen, titles = found.header, set[str](), []
    widths = {len(row.cells) for row in (*found.body, *uneven)}
    for line, cells in found.titles:
        spelled = found.separator.join(cells)
        if re.fullmatch(r"sep=.?", spelled, re.IGNORECASE):
            continue
        shaped = len(cells) > 1 and len(cells) in widths
        words = cells if shaped else re.split(r"[\s,;]+", spelled)
        known = [word for word in words[:2] if word in labels or (shaped and word in seen)]
        # A longer title may hold a number, as in "Graph 1 of 5".
        telling = shaped or len(words) == 2 or not all(map(is_number, known))
        if len(known) >= (1 if telling and not header and len(words) > 1 else 2):
            advice = "put '#' before a title, or a header such as 'source,target' above the edges"
            raise text.error(line, f"{quoted(spelled)} may be an edge", advice)
        titles.append(Note(line, spelled))
        seen.update(cells[:2] if shaped else ())
    return titles
