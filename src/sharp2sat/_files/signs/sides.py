"""Two sides that are each numbered on their own, so that one label would name two vertices."""

from sharp2sat._base.display import quoted
from sharp2sat._base.patterns import lazy_pattern
from sharp2sat._files.signs import Reading
from sharp2sat._files.table import Note
from sharp2sat._formula.graphs.columns import name_two_kinds
from sharp2sat._formula.graphs.graph import pairs

_BIPARTITE = lazy_pattern(r"(?i)(?<!non-)(?<!not )\b(?:bipartite|two-mode)\b")
_DERIVED = lazy_pattern(r"(?i)project|\bfrom\b|\bnot?\b|\bfalse\b|almost|nearly|complement")
_FEW_EDGES = 8  # Among fewer, a pattern may be chance.
_ADVICE = "give the two sides different labels, such as L1 and R1"


def check_sides(reading: Reading, names: list[str], notes: list[Note]) -> None:
    """`names` are those of the two columns, if they have any."""
    tails, heads = reading.sides
    if tails.isdisjoint(heads) or not all(map(str.isdecimal, reading.labels)):
        return
    shared = reading.first_of(tails & heads)
    cause = f"{quoted(shared)} may be two vertices, one on each side"
    if name_two_kinds(names):
        cause += f": {' and '.join(map(quoted, names))} are of two kinds"
    elif any(_says_bipartite(note) for _, note in notes) and not _is_bipartite(reading):
        cause += ": a note calls the graph bipartite, and with these labels it is not"
    elif _are_two_ranges(reading):
        cause += ": each column seems to be numbered on its own"
    else:
        return
    raise reading.text.error(reading.line_of(shared), cause, _ADVICE)


def _says_bipartite(note: str) -> bool:
    return bool(_BIPARTITE.search(note)) and not _DERIVED.search(note)


def _is_bipartite(reading: Reading) -> bool:
    neighbours: dict[int, list[int]] = {}
    for u, v in pairs(reading.ends):
        neighbours.setdefault(u, []).append(v)
        neighbours.setdefault(v, []).append(u)
    is_left: dict[int, bool] = {}
    for start in neighbours:
        if start in is_left:
            continue
        is_left[start], reached = True, [start]
        for u in reached:
            for v in neighbours[u]:
                if v not in is_left:
                    is_left[v] = not is_left[u]
                    reached.append(v)
                elif is_left[v] == is_left[u]:
                    return False
    return True


def _are_two_ranges(reading: Reading) -> bool:
    """Whether the columns count without a gap to different ends, and agree in a row by chance.

    In a graph with loops, the vertices that one column lacks are seldom exactly the last ones.
    """
    shorter, longer = sorted(reading.sides, key=len)
    if reading.edges < _FEW_EDGES or len(longer) in (len(shorter), reading.edges):
        return False
    first = 0 if "0" in longer else 1
    if any(side != set(map(str, range(first, first + len(side)))) for side in (shorter, longer)):
        return False
    number = [0, *map(int, reading.labels)]
    edges = {(number[u], number[v]) for u, v in pairs(reading.ends)}
    loops = sum(1 for u, v in edges if u == v)
    both_orders = any(u < v for u, v in edges) and any(u > v for u, v in edges)
    expected = len(edges) / len(longer)
    return both_orders and loops >= max(1, expected / 4) and len(edges) == reading.edges
