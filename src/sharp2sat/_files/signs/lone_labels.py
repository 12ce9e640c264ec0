"""Rows of one label that are no isolated vertices: counts, closing marks and unsplit rows."""

from collections.abc import Sequence

from sharp2sat._base.display import quoted
from sharp2sat._files.labels import form_of, is_number
from sharp2sat._files.signs import Reading
from sharp2sat._files.signs.labels import is_punctuation
from sharp2sat._files.table import Row


def check_lone_labels(reading: Reading, lone: list[Row], block_lines: Sequence[int]) -> None:
    """Before --lenient is offered: a lone label must be like the others, and new. A lone number
    among the rows may also count those below it."""
    on_edges = reading.sides[0] | reading.sides[1]
    forms, last = set(map(form_of, on_edges)), block_lines[-1:]
    for line, (label, *_) in lone:
        counts_rows = label.isdecimal() and any(line < start for start in last)
        unlike = form_of(label) not in forms or is_punctuation(label)
        is_a_row = " " in label and all(map(is_number, label.split()))
        closes = len(lone) == 1 and label in ("0", str(reading.edges))
        known = label in on_edges and len(lone) > 1
        if counts_rows or closes or unlike or is_a_row or known:
            raise reading.misfit(line, f"{quoted(label)} may be no vertex")
