"""Rows among the first or the last that have the shape of an edge, and say something else."""

from sharp2sat._base.display import quoted
from sharp2sat._base.patterns import lazy_pattern
from sharp2sat._files.columns import Arrangement
from sharp2sat._files.labels import form_of, is_number
from sharp2sat._files.signs import Reading
from sharp2sat._files.table import Row

_RULE = lazy_pattern(r"[-=_~*:+]{2,}")
_TYPE = lazy_pattern(r"(?i)<?(?:str(?:ing)?|chr|text|varchar|int(?:eger|32|64)?|long|dbl|double)>?")
_PROPERTY = lazy_pattern(r"(?i)(?:un)?(?:directed|weighted)|.*\w:|[*@]\w*(?:nodes|vertices|edges)")
_TERMINALS = (("source", "sink"), ("source", "target"), ("start", "goal"), ("start", "end"))
_FEW_EDGES = 3  # So few others set no pattern.


def check_strays(reading: Reading, found: Arrangement, last: Row | None, vouched: bool) -> None:
    """`last` is the row of the last edge. Rules and types show even where labels are `vouched`."""
    if reading.edges <= _FEW_EDGES or last is None:
        return
    for row in (found.body[0], last):
        ends = [cell for place, cell in enumerate(row.cells) if place in found.columns]
        if len(ends) < 2 or sum(reading.degrees[end] for end in set(ends)) != 2:
            continue
        decorates = all(map(_RULE.fullmatch, ends)) or all(map(_TYPE.fullmatch, ends))
        if decorates or (not vouched and _is_a_remark(reading, found, row, ends)):
            cause = f"{quoted(found.separator.join(row.cells))} meets no other row"
            raise reading.text.error(row.line, f"{cause}, and seems to be no edge", "remove it")
    if not vouched:
        _check_terminals(reading)


def _is_a_remark(reading: Reading, found: Arrangement, row: Row, ends: list[str]) -> bool:
    """A first row of other words may be a header, and is looked at as such."""
    others = [label for label in reading.labels[:1000] if label not in ends]
    if _PROPERTY.fullmatch(ends[0]) and not any(map(_PROPERTY.fullmatch, others)):
        return True
    if row.line == found.body[0].line:
        return False
    above = [cells for line, cells in found.body if line != row.line]
    for place, cell in enumerate(row.cells):
        numeric = all(place < len(cells) and is_number(cells[place]) for cells in above)
        if numeric and cell.isalpha() and place not in found.columns:
            return all(end.isalpha() for end in ends) and found.separator == " "
    forms = set(map(form_of, others))
    words = all(form_of(end) == "word" and end.isalpha() for end in ends)
    return words and len(forms) == 1 and "word" not in forms


def _check_terminals(reading: Reading) -> None:
    """Rows such as `start a` and `goal b` name two vertices. No edge would leave the goal."""
    tails, heads = reading.sides
    words = {label.lower().rstrip(":"): label for label in tails - heads if len(label) < 8}
    for names in _TERMINALS:
        labels = [words[name] for name in names if name in words]
        if len(labels) == 2 and all(reading.degrees[label] == 1 for label in labels):
            cause = f"{' and '.join(map(quoted, labels))} seem to be keywords, and no vertices"
            raise reading.misfit(reading.line_of(labels[0]), cause)
