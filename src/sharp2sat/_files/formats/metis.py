"""Reads METIS graphs: `n m [fmt [ncon]]`, then a line of neighbours for each vertex."""

import re
from collections.abc import Callable
from typing import NamedTuple

from sharp2sat._base.display import plural, quoted
from sharp2sat._base.errors import InputError
from sharp2sat._base.limits import Limits
from sharp2sat._files.choices import Choices
from sharp2sat._files.header import Header
from sharp2sat._files.sample import Claim, Sample, numeric_rows
from sharp2sat._files.text import Text
from sharp2sat._formula.graphs.graph import Graph, pairs


class _Lists(NamedTuple):
    header: Header
    titles: list[tuple[int, str]]
    lines: list[int]  # Where each vertex's list stands.
    weighted: bool
    edges: int
    one_sided: tuple[int, int] | None  # A vertex, and a neighbour that does not list it.


def claim(sample: Sample) -> Claim:
    text, hint = sample.text, sample.hint
    text = text.respaced() if hint == "metis" else text
    rows = numeric_rows(Sample(text, hint, sample.limits).lines)
    if not rows or not 2 <= len(rows[0]) <= 4 or not re.fullmatch(r"\d{1,30}", rows[0][0]):
        return Claim.NONE
    if rows[0][2:] and not re.fullmatch(r"[01]{1,3}", rows[0][2]) and hint != "metis":
        return Claim.NONE
    widths = {*map(len, rows)}
    few_enough = len(rows) - 1 <= int(rows[0][0])
    if hint == "metis" and (few_enough or len(widths) > 1):
        return Claim.SHAPED
    if not few_enough or (hint == "edges" and 1 not in widths):
        return Claim.NONE
    if not _fits(text):
        return Claim.NONE
    return Claim.STATED if 1 in widths else Claim.POSSIBLE


def _fits(text: Text) -> bool:
    try:
        lists = _parse(text, lambda: None)
    except InputError:
        return False
    return not lists.one_sided and lists.edges == lists.header.edges


def read(text: Text, choices: Choices, limits: Limits) -> Graph:
    lenient = choices.lenient
    header, titles, lines, weighted, edges, one_sided = _parse(text, limits.poll)
    for title in titles:
        text.skip_title(*title)
    if weighted and not choices.valued:
        text.warn(header.line, "weights are not used, unless `best` is given the values 'weight'")
    # Each edge is listed twice and counted in the header. Where that adds up, nothing is lost.
    complete = edges == header.edges
    if len(lines) < header.vertices:
        cause = f"only {len(lines):,} of {header.vertices:,} vertices have a line"
        text.cut_short(header.line, cause, lenient or (complete and not one_sided))
    elif one_sided:
        u, v = one_sided
        cause = f"vertex {u} lists {v}, but {v} does not list {u}"
        if not complete and not lenient:
            raise text.error(lines[u - 1], f"{cause} (a blank line counts as a vertex)")
        text.warn(lines[u - 1], cause)
    elif not complete and len(header.ends) // 2 != header.edges:
        header.check_total(edges, lenient)
    return header.graph(directed=False)


def _parse(text: Text, poll: Callable[[], object]) -> _Lists:
    source = ((n, line.strip()) for n, line in text.lines(poll))
    rows = ((n, line) for n, line in source if not line.startswith(("%", "#")))
    titles = []
    for number, line in rows:
        if line[:1].isdecimal():
            break
        if line:
            titles.append((number, line))
    else:
        raise text.error(None, "the file has no line 'VERTICES EDGES'")
    shape = re.fullmatch(r"(\S+) (\S+)(?: ([01]{1,3})(?: (\d{1,9}))?)?", " ".join(line.split()))
    if not shape:
        raise text.error(number, f"expected METIS's 'VERTICES EDGES [FMT]', not {quoted(line)}")
    header = Header(text, number, shape[1], shape[2])
    sizes, vertex_weights, edge_weights = map(int, (shape[3] or "").zfill(3))
    skipped = sizes + vertex_weights * max(int(shape[4] or 1), 1)

    filled = sum(line.lstrip()[:1] not in ("", "%", "#") for _, line in text.lines(poll))
    blanks_count = filled - len(titles) - 1 < header.vertices and not skipped
    lines: list[int] = []
    for number, line in rows:
        if len(lines) == header.vertices and line:
            cause = f"{quoted(line)} is past the {plural(header.vertices, 'line')} of this METIS "
            raise text.error(number, cause + "graph (a blank line counts as a vertex)")
        if line or (blanks_count and len(lines) < header.vertices):
            lines.append(number)
            words, u = line.split(), len(lines)
            if len(words) < skipped or (edge_weights and (len(words) - skipped) % 2):
                raise text.error(number, "a weight that the header announces is missing")
            if vertex_weights:
                header.vertex_weights[u - 1] = words[sizes]
            if edge_weights:
                header.edge_weights |= enumerate(words[skipped + 1 :: 2], len(header.ends) // 2)
            for word in words[skipped :: 1 + edge_weights]:
                header.ends.extend((u, header.vertex(number, word)))

    base = header.vertices + 1
    arcs = {u * base + v for u, v in pairs(header.ends)}
    unmatched = arcs.difference(v * base + u for u, v in pairs(header.ends))
    loops = len({u for u, v in pairs(header.ends) if u == v})
    edges = (len(arcs) + len(unmatched) - loops) // 2
    if edges < header.edges <= edges + loops:
        edges = header.edges
    one_sided = divmod(min(unmatched), base) if unmatched else None
    return _Lists(header, titles, lines, bool(skipped or edge_weights), edges, one_sided)
