"""Reads KONECT's networks: `% KIND WEIGHTS`, perhaps `% EDGES ROWS COLUMNS`, then an edge a line.

The kind is `sym`, `asym` or `bip`. A bipartite network numbers each side from 1.
"""

import re
from array import array
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from sharp2sat._base.display import plural
from sharp2sat._base.limits import Limits
from sharp2sat._base.patterns import lazy_pattern
from sharp2sat._files.choices import Choices
from sharp2sat._files.header import unexpected
from sharp2sat._files.labels import whole
from sharp2sat._files.sample import Claim, Sample
from sharp2sat._files.text import Text
from sharp2sat._formula.capacity import excess
from sharp2sat._formula.graphs.graph import Graph, labelled

_GAP, _NUMBER = r'[\s,;"]', r"(\d{1,18})"
_KIND = lazy_pattern(rf'(?i)"?%{_GAP}*(sym|asym|bip)\b{_GAP}*(\w*).*')
_TOTALS = lazy_pattern(rf'"?%{_GAP}*{_NUMBER}{_GAP}+{_NUMBER}(?:{_GAP}+{_NUMBER})?{_GAP}*')
_EDGE = lazy_pattern(rf'"?{_NUMBER}{_GAP}+{_NUMBER}(?:{_GAP}+(.*))?')
_REMOVAL = lazy_pattern(r"-1(?:\.0*)?")


class _Totals(NamedTuple):
    line: int
    edges: int
    sizes: tuple[int, int]  # Of the two sides.


class _Network:
    def __init__(self) -> None:
        self.kind, self.weights = "", ""  # The words of the first line.
        self.totals: _Totals | None = None
        self.ends = array("q")
        self.further: dict[int, tuple[int, str]] = {}  # By edge: its line, and what follows it.


def claim(sample: Sample) -> Claim:
    return Claim.NONE


def read(text: Text, choices: Choices, limits: Limits) -> Graph:
    network = _parse(text, limits, keep_further=choices.needs_edge_weights)
    tails, heads = network.ends[::2], network.ends[1::2]
    totals = network.totals
    if totals and len(tails) < totals.edges:
        cause = f"{plural(totals.edges, 'edge')} are announced, and {len(tails):,} are there"
        text.cut_short(totals.line, cause, choices.lenient)
    labels: list[Hashable]
    if network.kind in ("sym", "asym"):
        size = max(totals.sizes) if totals else 0
        left = right = _numbered(text, choices, network.ends, totals, size, first=1)
        labels = list(left)
    else:
        sizes = totals.sizes if totals else (0, 0)
        left = _numbered(text, choices, tails, totals, sizes[0], first=1)
        right = _numbered(text, choices, heads, totals, sizes[1], first=len(left) + 1)
        labels = [*(f"L{v}" for v in left), *(f"R{v}" for v in right)]
    edges = _last_state(text, network) if network.weights == "dynamic" else range(len(tails))
    ends = array("i", (end for e in edges for end in (left[tails[e]], right[heads[e]])))
    graph = labelled(labels, ends, directed=network.kind != "sym")
    if network.weights == "dynamic" or not network.further:
        return graph
    weights = {e: _cells(rest)[0] for e, (_, rest) in network.further.items()}
    return graph._replace(edge_values={"weight": weights})


def _cells(rest: str) -> list[str]:
    return re.split(f"{_GAP}+", rest)


def _parse(text: Text, limits: Limits, keep_further: bool) -> _Network:
    network = _Network()
    for number, padded in text.lines(limits.poll):
        line = padded.strip()
        if edge := _EDGE.fullmatch(line):
            if edge[3] and (keep_further or network.weights == "dynamic"):
                network.further[len(network.ends) // 2] = number, edge[3]
            if edge[3] and network.weights in ("unweighted", "positive") and edge[3][0] == "-":
                cause = f"a network that is {network.weights} has no negative weight"
                raise text.error(number, cause, "if -1 removes an edge, call the network 'dynamic'")
            network.ends.extend((int(edge[1]), int(edge[2])))
        elif kind := _KIND.fullmatch(line):
            if network.ends:
                raise text.error(number, "a second network starts here", "save each in a file")
            network.kind, network.weights = kind[1].lower(), kind[2].lower()
        elif not network.totals and not network.ends and (totals := _TOTALS.fullmatch(line)):
            sizes = int(totals[2]), int(totals[3] or totals[2])
            network.totals = _Totals(number, int(totals[1]), sizes)
        elif line.strip(',;"\t ') and line.lstrip('"')[0] not in "%#":
            if network.ends or (network.kind and re.search(r"\d", line)):  # A damaged edge.
                raise unexpected(text, number, line, "the numbers of two vertices")
            text.skip_title(number, line)
    return network


def _numbered(
    text: Text, choices: Choices, used: Sequence[int], totals: _Totals | None, size: int, first: int
) -> dict[int, int]:
    """The vertices by their labels. Of the `size` that are announced, some may be on no edge."""
    if cause := excess(first - 1 + size, len(used) // 2, ("vertices", "edges")):
        raise text.error(None, cause)
    labels: Sequence[int] = sorted(set(used))
    if totals and len(labels) < size:
        start = 0 if labels and labels[0] == 0 else 1
        if not labels or labels[-1] < start + size:
            labels = range(start, start + size)
        elif choices.lenient:
            text.warn(totals.line, "the labels do not fit the size; only vertices on edges count")
        else:
            cause = f"{size:,} vertices are announced, but one has the number {labels[-1]:,}"
            raise text.error(totals.line, cause, "correct or remove this line")
    return {label: v for v, label in enumerate(labels, first)}


def _last_state(text: Text, network: _Network) -> list[int]:
    """The edges that are left when +1 has added and -1 has removed them, in the order of time."""
    from decimal import Decimal

    events = []
    for e in range(len(network.ends) // 2):
        line, rest = network.further.get(e, (None, "1"))
        change, time, *_ = *_cells(rest), "0"
        if not (_REMOVAL.fullmatch(change) or whole(change.removeprefix("+")) == 1):
            raise unexpected(text, line, change, "+1 or -1, as a dynamic network has")
        if not re.fullmatch(r"-?\d{1,30}(?:\.\d{0,30})?(?:[eE][-+]?\d{1,3})?", time or "0"):
            raise unexpected(text, line, time, "a time")
        events.append((Decimal(time or 0), e, not _REMOVAL.fullmatch(change)))
    present: dict[tuple[int, ...], int] = {}
    for _, e, added in sorted(events):
        edge = tuple(network.ends[2 * e : 2 * e + 2])
        key = tuple(sorted(edge)) if network.kind == "sym" else edge
        if added:
            present.setdefault(key, e)
        else:
            present.pop(key, None)
    return sorted(present.values())
