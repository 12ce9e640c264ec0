"""Splits an edge list into rows, and finds its separator and its header row."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from sharp2sat._base.display import quoted
from sharp2sat._base.errors import InputError
from sharp2sat._base.patterns import lazy_pattern
from sharp2sat._files.text import Text
from sharp2sat._formula.graphs.columns import header_columns

SAMPLE = 200
MOST_TITLES = 30
SEPARATORS = ("\t", ";", ",", " ")  # A space stands for any run of spaces and tabs.
_QUOTED = lazy_pattern(r'((?:[^"]++|"")*+)(")?')
_REMARK = lazy_pattern(r"[ \t](?:\{.*|[#%](?:\s.*)?)$")  # NetworkX's edge data, or a comment.
_GAP = lazy_pattern(r"[ \t]+")


class Row(NamedTuple):
    line: int
    cells: list[str]  # Empty cells at the end are left off.


class Note(NamedTuple):
    """A comment or a title."""

    line: int
    text: str


class Layout(NamedTuple):
    separator: str
    header: Row | None = None  # If it has the usual names.
    doubted: int = 0  # The line from which commas would do as well as semicolons.


def rows(
    text: Text,
    separator: str,
    poll: Callable[[], object] = lambda: None,
    comment: Callable[[int, str], None] = lambda number, line: None,
) -> Iterator[tuple[int, list[str]]]:
    """The rows that are not empty. A quoted cell may span lines, as in RFC 4180."""
    lines = text.lines(poll)
    for number, line in lines:
        if not (first := line.lstrip()[:1]):
            continue
        if first in "#%":
            comment(number, line.strip())
            continue
        cells = split(line, separator)
        if '"' in line:
            # Most quoted cells hold no separator and no quotation mark, and need only be unwrapped.
            cells = [c[1:-1] if len(c) > 1 and c[0] == '"' == c[-1] else c for c in cells]
            if '"' in "".join(cells):
                cells = _quoted_cells(text, number, line, lines, separator)
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield number, cells


def split(line: str, separator: str) -> list[str]:
    if separator != " ":
        cells = line.split(separator)
        padded = " " in line or (separator != "\t" and "\t" in line)
        return [cell.strip(" \t") for cell in cells] if padded else cells
    if "{" in line or "#" in line or "%" in line:
        first, second, *rest = [*_GAP.split(line.strip(" \t"), 2), ""]
        line = f"{first} {second}{_REMARK.sub('', ' ' + ''.join(rest))}"
    # In a legacy code page, what decodes as Unicode white space may be part of a letter.
    return line.split() if line.isascii() else _GAP.split(line.strip(" \t"))


def _quoted_cells(
    text: Text, number: int, line: str, lines: Iterator[tuple[int, str]], separator: str
) -> list[str]:
    padding = re.compile(" *" if separator == "\t" else "[ \t]*")
    bare = re.compile("[^ \t]*" if separator == " " else f"[^{separator}]*")
    cells, at = [], 0
    while True:
        at = _match(padding, line, at).end()
        if line.startswith('"', at):
            parts = [_match(_QUOTED, line, at + 1)]
            while not parts[-1][2]:
                if (following := next(lines, None)) is None:
                    raise text.error(number, "a quotation mark is never closed")
                line = following[1]
                parts.append(_match(_QUOTED, line, 0))
            cells.append("\n".join(part[1] for part in parts).replace('""', '"'))
            rest = _match(bare, line, parts[-1].end())
            if rest[0].strip():
                raise text.error(number, f"{quoted(rest[0])} follows a closing quotation mark")
        else:
            rest = _match(bare, line, at)
            if separator == " " and len(cells) >= 2 and rest[0].startswith(("{", "#", "%")):
                return cells
            cells.append(rest[0].strip(" \t"))
        at = rest.end() + 1
        if at >= len(line):
            return cells


def _match(pattern: re.Pattern[str], line: str, at: int) -> re.Match[str]:
    match = pattern.match(line, at)
    assert match  # Each pattern also matches nothing.
    return match


def find_layout(text: Text) -> Layout:
    stated = re.match(rb'(?i)"?sep=([\t;,|])"?\n', text.data)  # Excel's hint.
    separators = (stated[1].decode(),) if stated else SEPARATORS
    samples = {separator: sample_rows(text, separator) for separator in separators}
    for separator, sample in samples.items():
        for row in sample[:MOST_TITLES]:
            columns = header_columns(row.cells)
            if columns and _heads(row, columns, sample, separator):
                return Layout(separator, row)
            if starts_with_numbers(row.cells):
                break
    if not stated and _are_pairs_between_spaces(samples[" "]):
        return Layout(" ")
    split_somehow = {row.line for sample in samples.values() for row in sample if row.cells[1:]}
    samples = {x: [row for row in samples[x] if row.line in split_somehow] for x in separators}
    # Rows that a separator splits into two numbers speak for it, and halved quotes or braces
    # against it. Else the rarer one in labels wins.
    votes = {
        separator: sum(
            starts_with_numbers(row.cells[not row.cells[0] :]) - any(map(_is_halved, row.cells))
            for row in sample
        )
        for separator, sample in samples.items()
        if 2 * sum(len(row.cells) > 1 and all(row.cells[:2]) for row in sample) >= len(sample) > 0
        and (len(sample) > 2 or len(sample[-1].cells) > 1)
    }
    splits = {x: sum(len(row.cells) > 1 for row in samples[x]) for x in reversed(separators)}
    best = max(votes or splits, key=(votes or splits).__getitem__)
    if best == ";" and votes.get(",") == 0 == votes[best]:
        rival = samples[","]
        if len({len(row.cells) for row in rival}) == 1:
            return Layout(best, doubted=rival[0].line)
    return Layout(best)


def _are_pairs_between_spaces(sample: list[Row]) -> bool:
    """As in `0,0 0,1` or `a,b b,c`: the commas are within the cells, whose halves meet."""
    halves = [cell.split(",") for row in sample for cell in row.cells]
    if len(halves) <= len(sample) or not all(len(own) == 2 and all(own) for own in halves):
        return False
    lefts, rights = map(set, zip(*halves, strict=True))
    return not lefts.isdisjoint(rights)


def _is_halved(cell: str) -> bool:
    return cell.count('"') % 2 == 1 or cell.count("{") != cell.count("}")


def _heads(row: Row, columns: tuple[int, int], sample: list[Row], separator: str) -> bool:
    """Whether a row with the usual names is a header, and neither a title nor an edge."""
    others = [other.cells for other in sample if other.cells != row.cells]
    below = max((len(other.cells) for other in sample if other.line > row.line), default=0)
    if separator == " " and max(columns) >= max(below, 2):
        return False  # "Roads from Bern to Chur"
    # Among the labels node2 and node3, "node1,node2" is an edge.
    stem = row.cells[columns[0]].removesuffix("1")
    return stem == row.cells[columns[0]] or not any(
        cell.startswith(stem) and cell.removeprefix(stem).isdecimal()
        for cells in others
        for cell in cells[:2]
    )


def sample_rows(text: Text, separator: str, most: int = SAMPLE) -> list[Row]:
    sample = []
    with suppress(InputError):  # Bad quoting is reported once the separator is settled.
        for row in islice(rows(text, separator), most):
            sample.append(Row(*row))
    return sample


def starts_with_numbers(cells: list[str]) -> bool:
    return len(cells) > 1 and cells[0].isdecimal() and cells[1].isdecimal()
