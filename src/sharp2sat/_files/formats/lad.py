"""Reads LAD: the number of vertices, then for each one its number of neighbours and those."""

from array import array

from sharp2sat._base.display import plural
from sharp2sat._base.limits import Limits
from sharp2sat._files.choices import Choices
from sharp2sat._files.header import Header, unexpected
from sharp2sat._files.sample import Claim, Sample, numeric_rows
from sharp2sat._files.text import Text
from sharp2sat._formula.graphs.graph import Graph, pairs


def claim(sample: Sample) -> Claim:
    if sample.hint == "lad":
        return Claim.STATED
    rows = numeric_rows(sample.lines)
    if len(rows) < 2 or len(rows[0]) != 1 or not all(map(_starts_with_its_length, rows[1:])):
        return Claim.NONE
    # Rows of one length may also be the edges of a star whose hub has that number.
    return Claim.POSSIBLE if {len(row) for row in rows[1:]} <= {2} else Claim.SHAPED


def _starts_with_its_length(words: list[str]) -> bool:
    return words[0] == str(len(words) - 1)


def read(text: Text, choices: Choices, limits: Limits) -> Graph:
    header, size = None, 0
    ends = array("q")  # Each arc's row, from 0, and its head as the file numbers it.
    for number, line in text.lines(limits.poll):
        if not (words := line.split()) or words[0][0] in "#%":
            continue
        numeric = all(word.isdecimal() and len(word) < 19 for word in words)
        if not header and not words[0].isdecimal():
            text.skip_title(number, line.strip())
        elif not header:
            if len(words) > 1:
                raise unexpected(text, number, line, "LAD's number of vertices")
            header = Header(text, number, words[0], "0")
        elif not numeric or not _starts_with_its_length(words):
            raise unexpected(text, number, line, "a number of neighbours, and then so many")
        elif size == header.vertices:
            raise text.error(number, f"this is past the {plural(size, 'row')} of this LAD graph")
        else:
            ends.extend(end for word in words[1:] for end in (size, int(word)))
            size += 1
    if not header:
        raise text.error(None, "the file has no number of vertices")
    if size < header.vertices:
        cause = f"only {size:,} of {header.vertices:,} vertices have a row"
        text.cut_short(header.line, cause, choices.lenient)
    first = 1 if _counts_from_one(ends) else 0
    labels = range(first, first + header.vertices)
    if (largest := max(ends[1::2], default=0)) >= labels.stop:
        cause = f"{largest:,} is no vertex: LAD numbers them {first} to {labels.stop - 1:,}"
        raise text.error(None, cause)
    return Graph(
        labels, array("i", (end for u, v in pairs(ends) for end in (u + 1, v + 1 - first)))
    )


def _counts_from_one(ends: "array[int]") -> bool:
    """The format counts from 0. Some writers do not, which shows if each edge is listed twice."""
    if min(ends[1::2], default=0) == 0:
        return False
    arcs = {(u + 1, v) for u, v in pairs(ends)}
    return all(u != v and (v, u) in arcs for u, v in arcs)
