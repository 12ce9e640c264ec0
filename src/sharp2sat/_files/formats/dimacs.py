"""Reads DIMACS and PACE graphs: a `p` line, then an edge a line."""

import re

from sharp2sat._base.display import quoted
from sharp2sat._base.limits import Limits
from sharp2sat._base.patterns import lazy_pattern
from sharp2sat._files.choices import Choices
from sharp2sat._files.doubts import Doubt, offer_format
from sharp2sat._files.header import Header, unexpected
from sharp2sat._files.sample import Claim, Sample
from sharp2sat._files.text import Text
from sharp2sat._formula.graphs.graph import Graph

_HEADER = lazy_pattern(r"p (?:edges?|col|tww?|tdp?|ds|cep) (\S+) (\S+)")


def claim(sample: Sample) -> Claim:
    plain = sample.plain
    if sample.hint == "edges":
        return Claim.NONE
    if 2 * sum(bool(re.fullmatch(r"[eE]\s+\d+\s+\d+", line)) for line in plain) > len(plain):
        return Claim.STATED
    if plain and re.fullmatch(r"[pP]\s+[a-zA-Z]{2,}(?:\s+\d+){2,}", plain[0]):
        raise Doubt(
            sample.text,
            sample.numbered[sample.lines.index(plain[0])][0],
            f"{quoted(plain[0])} is the header of no known format",
            offer_format("edges", "for an edge list"),
            advice="save the graph under 'p edge VERTICES EDGES', with lines 'e U V'",
        )
    return Claim.NONE


def read(text: Text, choices: Choices, limits: Limits) -> Graph:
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
            raise unexpected(text, number, line, "'p edge VERTICES EDGES' or 'p tw VERTICES EDGES'")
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
            header.add(number, *words[1:])
            if len(words) == 4:
                unused.setdefault("edge", number)
        elif first in ("n", "N") and len(words) == 3:
            header.vertex_weights[header.vertex(number, words[1]) - 1] = words[2]
            unused.setdefault("vertex", number)
        elif first in ("d", "v", "x", "D", "V", "X") and len(words) > 1:
            pass  # The geometry and the parameters from which the edges were made.
        elif first in ("p", "P"):
            raise text.error(number, f"a second header; the first is on line {header.line}")
        elif first[0] not in "cC#%":
            raise unexpected(text, number, line, "an edge or a comment")
    for kind, number in () if choices.valued else unused.items():
        text.warn(
            number, f"{kind} weights are not used, unless `best` is given the values 'weight'"
        )
    header.check_total(len(header.ends) // 2, choices.lenient)
    return header.graph()
