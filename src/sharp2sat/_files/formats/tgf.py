"""Reads the Trivial Graph Format: a line `ID [NAME]` for each vertex, `#`, then `ID ID [LABEL]`."""

from array import array

from sharp2sat._base.display import quoted
from sharp2sat._base.limits import Limits
from sharp2sat._base.patterns import lazy_pattern
from sharp2sat._files.choices import Choices
from sharp2sat._files.documents import relabelled
from sharp2sat._files.header import unexpected
from sharp2sat._files.sample import Claim, Sample
from sharp2sat._files.text import Text
from sharp2sat._formula.graphs.graph import Graph

_DIVIDER = lazy_pattern(rb"(?m)^[ \t]*#[ \t]*$")


def claim(sample: Sample) -> Claim:
    if sample.hint == "tgf":
        return Claim.STATED
    parts = _DIVIDER.split(sample.text.data, maxsplit=2)
    if len(parts) != 2 or b"#" in parts[0].lstrip()[:1]:
        return Claim.NONE
    vertices, edges = ([line.split() for line in part.split(b"\n")] for part in parts)
    ids = [words[0] for words in vertices if words]
    known = set(ids)
    if not ids or len(known) < len(ids) or not all(known.issuperset(words[:2]) for words in edges):
        return Claim.NONE
    # Where every name is an id too, the rows above the divider may be edges.
    if all(len(words) > 1 and words[1] in known - {words[0]} for words in vertices[:100] if words):
        return Claim.RIVAL
    return Claim.SHAPED


def read(text: Text, choices: Choices, limits: Limits) -> Graph:
    number: dict[str, int] = {}
    names, ends, weights = list[str](), array("i"), dict[int, str]()
    divided = False
    for line, padded in text.lines(limits.poll):
        if not (words := padded.split()):
            continue
        if words == ["#"] and not divided:
            divided = True
        elif not divided:
            if words[0] in number:
                raise text.error(line, f"the id {quoted(words[0])} is given twice")
            number[words[0]] = len(number) + 1
            names.append(" ".join(words[1:]))
        elif len(words) < 2:
            raise unexpected(text, line, padded, "the ids of two vertices")
        elif strays := [word for word in words[:2] if word not in number]:
            raise text.error(line, f"{quoted(strays[0])} is not among the vertices above the '#'")
        else:
            if len(words) == 3:
                weights[len(ends) // 2] = words[2]
            ends.extend(number[word] for word in words[:2])
    if not divided:
        text.cut_short(None, "no line '#' ends the vertices", choices.lenient)
    values = {"weight": weights} if weights else {}
    return relabelled(Graph(tuple(number), ends, multiple=True, edge_values=values), names)
