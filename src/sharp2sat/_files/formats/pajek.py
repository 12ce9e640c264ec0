"""Reads Pajek's networks.

NetworkX's reader merges vertices with equal labels, passes over lists of neighbours, and takes
edges for vertices where those are not listed. Each of these would give a wrong count.
"""

import re

from sharp2sat._base.display import plural, quoted
from sharp2sat._base.limits import Limits
from sharp2sat._base.patterns import lazy_pattern
from sharp2sat._files.choices import Choices
from sharp2sat._files.documents import relabelled
from sharp2sat._files.header import Header, unexpected
from sharp2sat._files.labels import is_number, is_zero
from sharp2sat._files.sample import Claim, Sample
from sharp2sat._files.text import Text
from sharp2sat._formula.graphs.graph import Graph

_SECTIONS = ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")
_VERTEX = lazy_pattern(r'\s*\d+(?:\s+(?:"([^"]*)"|(\S+)))?')


def claim(sample: Sample) -> Claim:
    stated = any(re.match(r'(?i)"?\*vertices[\s,;]+\d', line) for line in sample.lines[:5])
    return Claim.STATED if stated else Claim.NONE


def read(text: Text, choices: Choices, limits: Limits) -> Graph:
    header, section, directed = None, "", True
    rows = columns = matrix_rows = 0  # The shape of a matrix, and its rows so far.
    names: dict[int, str] = {}
    for number, line in text.lines(limits.poll):
        if not (words := line.split()) or words[0][0] in "%#":
            continue
        if (first := words[0].lower()) == "*vertices" and not header and len(words) > 1:
            header, section = Header(text, number, words[1], "0"), first
            rows = columns = header.vertices
            if len(words) > 2 and words[2].isdecimal() and words[2] not in ("0", words[1]):
                rows = header.vertex(number, words[2])  # Two modes: the others are the columns.
                columns = header.vertices - rows
        elif not header:
            if first != "*network":
                text.skip_title(number, line.strip())
        elif first.startswith("*"):
            if (section := first) not in _SECTIONS:
                cause = f"{quoted(words[0])} starts a part that is not read"
                raise text.error(number, cause, "save the one network as a .net file")
        elif section == "*vertices":
            v, match = header.vertex(number, words[0]), _VERTEX.match(line)
            names[v] = match[1] or match[2] or "" if match else ""
        elif section == "*matrix":
            if len(words) != columns or not all(map(is_number, words)):
                raise unexpected(text, number, line, f"a row of {plural(columns, 'number')}")
            row, matrix_rows = matrix_rows % rows + 1, matrix_rows + 1
            numbered = enumerate(words, header.vertices - columns + 1)
            for v, word in numbered:
                if not is_zero(word):
                    header.add(number, str(row), str(v), word)
        elif len(words) < 2 and not section.endswith("list"):
            raise unexpected(text, number, line, "two vertices")
        else:
            directed &= section.startswith("*arcs")
            if section.endswith("list"):
                for word in words[1:]:
                    header.add(number, words[0], word.removeprefix("-"))  # A sign is a weight.
            else:
                header.add(number, *words[: 3 if words[2:] and is_number(words[2]) else 2])
    if not header:
        raise text.error(None, "the file has no line '*Vertices N'")
    if section == "*vertices" or matrix_rows % max(rows, 1):
        text.cut_short(header.line, "the edges are missing", choices.lenient)
    graph = header.graph(directed)._replace(multiple=True)
    return relabelled(graph, [names[v] for v in sorted(names)]) if names else graph
