"""Reads the formats with a header and an edge a line: DIMACS, PACE and Matrix Market."""

import re
from array import array

from sharp2sat._display import plural, quoted
from sharp2sat._errors import InputError
from sharp2sat._graphs.graph import Graph, pairs
from sharp2sat._limits import Limits
from sharp2sat._read.text import Text
from sharp2sat._sizes import excess

_HEADER = re.compile(r"p (?:edges?|col|tw|tdp?|ds|cep) (\S+) (\S+)")
_BANNER = re.compile(
    r"%%? ?matrixmarket matrix coordinate(?: (?:real|double|integer|complex|pattern))?"
    r"(?: (general|symmetric|skew-symmetric|hermitian))?"
)


class Header:
    """What a file announces, and the edges that are checked against it."""

    def __init__(self, text: Text, line: int, vertices: str, edges: str) -> None:
        self.text, self.line = text, line
        for word in (vertices, edges):
            if not word.isdecimal() or len(word) > 30:
                raise text.error(line, f"{quoted(word)} is no number of vertices or edges")
        self.vertices, self.edges = int(vertices), int(edges)
        if cause := excess(self.vertices, self.edges, ("vertices", "edges")):
            raise text.error(line, cause)
        self.ends = array("i")

    def add(self, line: int, tail: str, head: str) -> None:
        self.ends.append(self.vertex(line, tail))
        self.ends.append(self.vertex(line, head))

    def vertex(self, line: int, word: str) -> int:
        if word.isdecimal() and len(word) <= 30 and 0 < (number := int(word)) <= self.vertices:
            return number
        cause = f"{quoted(word)} is no vertex: the header numbers them 1 to {self.vertices:,}"
        raise self.text.error(line, cause)

    def check_total(self, listed: int, lenient: bool) -> None:
        """The header may count the edges as listed, or once each, with or without loops."""
        if listed == self.edges:
            return
        if listed > self.edges:
            distinct = {(u, v) if u < v else (v, u) for u, v in pairs(self.ends)}
            if self.edges in (len(distinct), sum(u != v for u, v in distinct)):
                return
        cause = f"the header announces {plural(self.edges, 'edge')}, but the file has {listed:,}"
        self.text.cut_short(self.line, cause, lenient or listed > self.edges)

    def graph(self, directed: bool = True) -> Graph:
        return Graph(range(1, self.vertices + 1), self.ends, directed)


def read_dimacs(text: Text, lenient: bool, limits: Limits) -> Graph:
    """PACE differs only in its header's word, and in leaving out the `e`."""
    lines = text.lines(limits.poll)
    titles = []
    for number, line in lines:
        words = line.lower().split()
        if not words or words[0][0] in "c#%":
            continue
        if match := _HEADER.fullmatch(" ".join(words)):
            header = Header(text, number, match[1], match[2])
            break
        if words[0] == "p" or re.fullmatch(r"(?:e )?\d+ \d+", " ".join(words[:3])):
            raise _unexpected(
                text, number, line, "'p edge VERTICES EDGES' or 'p tw VERTICES EDGES'"
            )
        titles.append((number, line.strip()))
    else:
        raise text.error(None, "the file has no 'p edge' or 'p tw' header")
    for title in titles:
        text.skip_title(*title)
    unused: dict[str, int] = {}
    for number, line in lines:
        if not (words := line.split()):
            continue
        first = words[0]
        if len(words) == 2 and first.isdecimal():
            header.add(number, first, words[1])
        elif first in ("e", "E") and len(words) in (3, 4):
            header.add(number, words[1], words[2])
            if len(words) == 4:
                unused.setdefault("edge", number)
        elif first in ("n", "N") and len(words) == 3:
            header.vertex(number, words[1])
            unused.setdefault("vertex", number)
        elif first in ("p", "P"):
            raise text.error(number, f"a second header; the first is on line {header.line}")
        elif first[0] not in "cC#%":
            raise _unexpected(text, number, line, "an edge or a comment")
    for kind, number in unused.items():
        text.warn(number, f"{kind} weights are not used")
    header.check_total(len(header.ends) // 2, lenient)
    return header.graph()


def read_matrix_market(text: Text, lenient: bool, limits: Limits) -> Graph:
    lines = text.lines(limits.poll)
    banner = None
    for number, line in lines:
        words = line.lower().split()
        if re.match(r"%%? ?matrixmarket", spaced := " ".join(words)):
            if not (banner := _BANNER.fullmatch(spaced)):
                kind = " ".join(words[1:])
                raise _unexpected(text, number, kind, "Matrix Market's 'matrix coordinate' form")
        elif not words or words[0][0] in "%#":
            continue
        elif not words[0].isdecimal():
            text.skip_title(number, line.strip())
        elif len(words) != 3:
            raise _unexpected(text, number, line, "'ROWS COLUMNS ENTRIES'")
        elif words[0] != words[1]:
            raise _unexpected(text, number, line, "a square matrix, as a graph has")
        else:
            header = Header(text, number, words[0], words[2])
            break
    else:
        raise text.error(None, "the file has no line 'ROWS COLUMNS ENTRIES'")
    mirrored = banner is not None and banner[1] not in (None, "general")
    entries, zeros = 0, []
    for number, line in lines:
        if not (words := line.split()) or words[0][0] in "%#":
            continue
        if not 2 <= len(words) <= 4:
            raise _unexpected(text, number, line, "'ROW COLUMN [VALUE]'")
        entries += 1
        u, v = header.vertex(number, words[0]), header.vertex(number, words[1])
        if u == v:
            continue
        if len(words) > 2 and _is_zero(text, number, words[2:]):
            zeros.append(number)
        else:
            header.ends.extend((u, v, v, u) if mirrored else (u, v))
    if zeros:
        text.warn(zeros[0], f"a stored zero is no edge; skipped {plural(len(zeros), 'such line')}")
    header.check_total(entries, lenient)
    return header.graph()


def _is_zero(text: Text, line: int, values: list[str]) -> bool:
    """Decided by the digits, since a float would take 1e-400 for zero."""
    for value in values:
        digits = value.lower().replace("d", "e").replace(",", ".")  # Fortran; a decimal comma.
        try:
            float(digits)
        except ValueError:
            raise _unexpected(text, line, value, "a number") from None
        if digits.partition("e")[0].strip("+-.0"):
            return False
    return True


def _unexpected(text: Text, number: int, line: str, wanted: str) -> InputError:
    return text.error(number, f"expected {wanted}, not {quoted(line.strip())}")
