"""Titles and comments that are more than remarks: they give the graph's size, or hold data."""

import re
from collections import Counter

from sharp2sat._base.display import plural, quoted
from sharp2sat._base.patterns import lazy_pattern
from sharp2sat._files.choices import Choices
from sharp2sat._files.first_row import Size
from sharp2sat._files.labels import form_of, is_number, whole
from sharp2sat._files.signs import Reading
from sharp2sat._files.table import Note

_VERTICES = r"(?:num(?:ber)?[ _]?(?:of[ _])?|n_?)?(?:nodes|vertices|atoms)|order|n|v|\|v\||nv"
_EDGES = r"(?:num(?:ber)?[ _]?(?:of[ _])?|n_?)?(?:edges|links|arcs|bonds)|m|e|\|e\||ne"
_NUMBER = r"(?<![\w.,/-])(\d{1,3}(?:,\d{3})+|\d{1,18})(?![\w/-]|[.,:]\d)"
_AMOUNT = lazy_pattern(
    rf"(?i){_NUMBER}\s+(nodes|vertices|atoms|edges|links|arcs|bonds)\b"
    rf"|(?<![\w|])({_VERTICES}|{_EDGES})[\s\"]*[:=,;\s][\s\"]*{_NUMBER}"
)
_ISOLATED = lazy_pattern(r"(?i)\W*(?:isolate[ds]|singletons?)[a-z ]*[:=]\s*(?!none|no\b|0\s*$)\w")
_ABOUT_VERTICES = lazy_pattern(
    r"(?i)(?<![a-z])(?:nodes?|vertex|vertices|columns|G(?:n[pm])?\()(?![a-z])"
)
_ABOUT_EDGES = lazy_pattern(r"(?i)edge|link|arc|bond|row|line|pair")
_FIGURE = lazy_pattern(r"(?<![\w/:-])(?<!\d\.)\d{1,18}(?![\w/%]|[.:-]\d)")
_LAST_FROM_ZERO = lazy_pattern(r"\b0 ?(?:\.{2,3}|-|to) ?(\d{1,18})\b")
_LARGER_GRAPH = lazy_pattern(
    r"(?i)(?:sub-?(?:graph|set|net(?:work)?)|sampled?|component|part|core|excerpt|extract(?:ed)?"
    r"|taken|out) (?:of|from) [^\d:;,(]{0,80}(?P<figure>\d{1,3}(?:,\d{3})+|\d{1,18})[^:;(]*"
    r"|\b(?:original|full|whole|parent) (?:graph|network)[^\d]{0,40}(?P<size>[\d,]{0,17}\d)[^;(]*"
)
_MOST_UNSEEN = 3  # A bare number so little above the largest label may be that of the vertices.


def _words(note: str) -> list[str]:
    """A colon or an equals sign parts them, except within a label such as `GO:0001`."""
    return re.findall(r"[A-Z]{2,}:\d{4,}|[^\s,;:=#%\"'()\[\]{}]+", note)


def _integers(note: str) -> list[int]:
    return [int(word) for word in _words(note) if word.isdecimal() and len(word) < 19]


def about_this_graph(reading: Reading, notes: list[Note]) -> list[Note]:
    """The notes, without what they say of a far larger graph from which this one was taken."""

    def kept(match: re.Match[str]) -> str:
        figure = int((match["figure"] or match["size"]).replace(",", ""))
        return "" if figure > 2 * len(reading.labels) else match[0]

    return [Note(line, _LARGER_GRAPH.sub(kept, note[:1000])) for line, note in notes]


def announced_size(reading: Reading, notes: list[Note], choices: Choices) -> Size | None:
    """The size that the notes give, if it has vertices on no edge and the rows confirm it.

    Raises if the rows contradict a note, or leave it in doubt.
    """
    amounts: dict[str, tuple[int, int]] = {}  # The line and the number, of vertices and of edges.
    for line, note in notes:
        for kind, number in _amounts(reading, note).items():
            amounts.setdefault(kind, (line, number))
    line, edges = amounts.get("edges", (0, 0))
    if reading.edges < edges != 2 * reading.edges or _is_cut_snap_file(reading, notes, edges):
        cause = f"the comment announces {plural(edges, 'edge')}, but the file has {reading.edges:,}"
        reading.text.cut_short(line, cause, choices.lenient)
        return None
    line, vertices = amounts.get("vertices", (0, 0))
    if vertices <= len(reading.labels):
        return None
    span = _span(reading)
    if span and span <= vertices and (edges or span == vertices):
        return Size(line, vertices, edges, apart=True)
    cause = f"this announces {vertices:,} vertices, and only {len(reading.labels):,} are on edges"
    if choices.trusted:
        reading.text.warn(line, cause)
        return None
    raise reading.text.error(
        line, cause, "give the size in a first row 'VERTICES EDGES', or remove this"
    )


def _is_cut_snap_file(reading: Reading, notes: list[Note], edges: int) -> bool:
    """Others may count each edge twice, but SNAP counts lines."""
    return reading.edges < edges and any(re.match(r"# Nodes: \d+ Edges:", x) for _, x in notes)


def _span(reading: Reading) -> int | None:
    """How many vertices the labels need if they count from 0 or 1."""
    numbers = [whole(label) for label in reading.labels]
    natural = [number for number in numbers if number is not None and number >= 0]
    if len(natural) < len(numbers) or not natural:
        return None
    return max(natural) + 1 if min(natural) == 0 else max(natural)


def _amounts(reading: Reading, note: str) -> dict[str, int]:
    found = {}
    for match in _AMOUNT.finditer(note[:1000]):
        kind = "vertices" if re.fullmatch(_VERTICES, (match[2] or match[3]).lower()) else "edges"
        found[kind] = int((match[1] or match[4]).replace(",", ""))
    numbers = _integers(note)
    if found or len(numbers) < len(_words(note)):
        return found
    if len(numbers) == 3 and numbers[0] == numbers[1]:  # Matrix Market's `n n m`.
        return {"vertices": numbers[0], "edges": numbers[2]}
    if len(numbers) == 3 and numbers[1] == numbers[2]:  # KONECT's `m n n`.
        return {"vertices": numbers[1], "edges": numbers[0]}
    if len(numbers) == 2 and reading.edges in numbers:
        return {"vertices": sum(numbers) - reading.edges, "edges": reading.edges}
    if len(numbers) == 2 and (numbers[1] == 2 * reading.edges or 2 * numbers[1] == reading.edges):
        return {"vertices": numbers[0], "edges": numbers[1]}  # One counts both directions.
    return {}


def check_notes(reading: Reading, titles: list[Note], comments: list[Note]) -> None:
    for line, note in (*titles, *comments):
        words = set(_words(note))
        lists_more = len(reading.labels) > 2 and words.issuperset(reading.labels)
        if lists_more:
            forms = set(map(form_of, reading.labels))
            further = _words(note.partition(":")[2] or note)
            lists_more = any(x not in reading.vertex and form_of(x) in forms for x in further)
        if lists_more or _ISOLATED.match(note):
            raise reading.misfit(line, f"{quoted(note)} seems to list vertices that are on no edge")
    for line, note in (*titles, *(x for x in comments if _is_terse(reading, x))):
        if not _amounts(reading, note) and _may_give_the_size(reading, _integers(note)):
            cause = f"{quoted(note)} may give the number of vertices, and some are on no edge"
            raise reading.text.error(line, cause, "give it in a first row 'VERTICES EDGES'")
    _check_titles(reading, titles)


def check_prose(reading: Reading, notes: list[Note]) -> None:
    """Where no size is known, a note may give one in any wording. It shows as a lone number, or as
    one beside a word for vertices, that is somewhat above the labels."""
    if not notes or not (span := _span(reading)):
        return
    least = max(span, len(reading.labels) + 1)
    if any(_amounts(reading, note).get("vertices") == len(reading.labels) for _, note in notes):
        return
    for line, note in notes:
        if not _ABOUT_VERTICES.search(note[:1000]) and len(_words(note)) > 1:
            continue
        numbers = [int(word) for word in _FIGURE.findall(note[:1000])]
        if last := _LAST_FROM_ZERO.search(note[:1000]):  # Vertices 0 to 9 are ten.
            numbers = [int(last[1]) + 1]
        if len(reading.labels) in numbers:
            continue
        if reading.edges in numbers and (len(_words(note)) == 1 or _ABOUT_EDGES.search(note)):
            numbers.remove(reading.edges)
        if any(least <= n <= 2 * span for n in numbers):
            cause = f"{quoted(note)} may give the number of vertices, and some are on no edge"
            raise reading.text.error(line, cause, "give it in a first row 'VERTICES EDGES'")


def _is_terse(reading: Reading, comment: Note) -> bool:
    """A lone word, or above the rows two numbers with their nouns, in whatever language."""
    words = _words(comment.text)
    leading = comment.line < min(reading.first_lines[:1], default=0)
    return len(words) == 1 or (leading and len(words) <= 6 and len(_integers(comment.text)) == 2)


def _may_give_the_size(reading: Reading, numbers: list[int]) -> bool:
    if not numbers or not (span := _span(reading)):
        return False
    least = max(span, len(reading.labels) + 1)
    if len(numbers) == 1:
        return least <= numbers[0] <= span + _MOST_UNSEEN
    if reading.edges not in numbers:
        return False
    others = Counter(numbers) - Counter([reading.edges])
    return any(least <= n <= 2 * span for n in others)


def _check_titles(reading: Reading, titles: list[Note]) -> None:
    """A title is skipped, so it must not be a vertex, an edge or a row of another table."""
    series = {form for form in map(form_of, reading.labels[:1000]) if form != "word"}
    starts = 0
    for line, title in titles:
        if not (words := _words(title)):
            continue
        if words[0] in reading.vertex or title in reading.vertex:
            starts += 1
        lone_vertex = title in reading.vertex or (len(words) == 1 and form_of(title) in series)
        ends_in_an_edge = len(words) > 2 and all(word in reading.vertex for word in words[-2:])
        if ends_in_an_edge and all(map(is_number, words[-2:])):
            ends_in_an_edge = (
                not _amounts(reading, title) and int(float(words[-1])) != reading.edges
            )
        if starts > 1 or lone_vertex or ends_in_an_edge:
            cause = f"{quoted(title)} may be a title, or part of the graph"
            raise reading.text.error(
                line, cause, "put '#' before a title, and keep to an edge a line"
            )
