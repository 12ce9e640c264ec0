"""Reads KONECT's bipartite networks, which number each side from 1. Its others are edge lists."""

import re
from array import array

from sharp2sat._base.display import plural
from sharp2sat._base.limits import Limits
from sharp2sat._files.choices import Choices
from sharp2sat._files.header import unexpected
from sharp2sat._files.sample import Claim, Sample
from sharp2sat._files.text import Text
from sharp2sat._formula.capacity import excess
from sharp2sat._formula.graphs.graph import Graph, labelled

_NUMBER = r"[\s,;]+(\d{1,18})"
_TOTALS = re.compile(r"%[\s,;]*(\d{1,18})" + 2 * _NUMBER + r"[\s,;]*")
_EDGE = re.compile(r"(\d{1,18})" + _NUMBER + r"(?:[\s,;]+([^\s,;]*).*)?")


def claim(sample: Sample) -> Claim:
    return Claim.NONE


def read(text: Text, choices: Choices, limits: Limits) -> Graph:
    totals, edges, weights = None, array("q"), dict[int, str]()
    for number, padded in text.lines(limits.poll):
        if edge := _EDGE.fullmatch(line := padded.strip()):
            if edge[3] and choices.problem == "matchings":
                weights[len(edges) // 2] = edge[3]
            edges.extend((int(edge[1]), int(edge[2])))
        elif not totals and not edges and (match := _TOTALS.fullmatch(line)):
            totals = number, *map(int, match.groups())
        elif line and line[0] not in "%#":
            if edges:
                raise unexpected(text, number, line, "the numbers of two vertices")
            text.skip_title(number, line)
    sides = [sorted(set(edges[::2])), sorted(set(edges[1::2]))]
    if cause := excess(sum(totals[2:]) if totals else 0, len(edges) // 2, ("vertices", "edges")):
        raise text.error(None, cause)
    if totals:
        number, announced, *sizes = totals
        if len(edges) // 2 < announced:
            cause = f"{plural(announced, 'edge')} are announced, and {len(edges) // 2:,} are there"
            text.cut_short(number, cause, choices.lenient)
        for side, size in zip(sides, sizes, strict=True):
            if not side or 1 <= side[0] <= side[-1] <= size:
                side[:] = range(1, size + 1)
            elif len(side) != size:
                text.warn(number, "the sides have other sizes; only vertices on edges count")
    labels = [f"{letter}{v}" for letter, side in zip("LR", sides, strict=True) for v in side]
    left, right = ({v: i for i, v in enumerate(side, 1)} for side in sides)
    ends = (len(left) + right[v] if i % 2 else left[v] for i, v in enumerate(edges))
    return labelled(labels, array("i", ends))._replace(
        edge_values={"weight": weights} if weights else {}
    )
