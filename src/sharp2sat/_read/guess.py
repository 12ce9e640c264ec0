"""Chooses a format for a file without a header: by its first lines, then by its extension."""

import re
from itertools import dropwhile, islice

from sharp2sat._display import quoted
from sharp2sat._read import graph6, metis
from sharp2sat._read.detect import respaced
from sharp2sat._read.table import header_columns
from sharp2sat._read.text import Text

_SAMPLE = 1000
_EXTENSIONS = {
    "cnf": ("cnf", "dimacs", "wcnf", "mcc"),
    "metis": ("graph", "metis", "chaco"),
    "edges": ("edges", "edgelist", "edge", "el", "csv", "tsv", "snap", "ncol"),
    "graph6": ("g6", "s6", "d6", "graph6", "sparse6"),
    "mtx": ("mtx", "mm"),
}
_FOREIGN = {
    "XML or GraphML": r"<(?:\?xml|!doctype|html\b|graphml\b|gexf\b)",
    "JSON": r'[\[{]$|\{\s*"|\[\s*[\[{]',
    "GML or DOT": r"(?:strict\s+)?(?:di)?graph(?:\s+[^\s\[{]+)?\s*(?:\[$|\{|\[\s)",
    "Pajek": r"\*vertices\s+\d",
    "a Git LFS pointer": r"version https://git-lfs",
    "a tree decomposition": r"s td \d+ \d+ \d+$",
}
_NUMBERS = re.compile(r"(?:[xX]\s*)?[-+]?\d++(?:\s++[-+]?\d++)*+")
_COMMENT = re.compile(r"[cC](?:\s|$)")


def guess(text: Text) -> str:
    name = re.sub(r"\.(?:gz|bz2|xz)$", "", text.name.lower())
    hint = next((f for f, ends in _EXTENSIONS.items() if name.rpartition(".")[2] in ends), None)
    sample = _sample(text)
    if not sample:
        raise text.error(None, "the file holds nothing but comments")
    for number, line in sample[:5]:
        for kind, pattern in _FOREIGN.items():
            if re.match(pattern, line, re.IGNORECASE):
                raise text.error(number, f"this is {kind}; save the graph as an edge list")
    lines = [line for _, line in sample]
    plain = [line for line in lines if not _COMMENT.match(line)]
    if hint == "cnf" and (len(plain) < len(lines) or any(map(_NUMBERS.fullmatch, lines))):
        return "cnf"
    if _is_graph6(lines, hint):
        return "graph6"
    if hint != "edges":
        if 2 * sum(bool(re.fullmatch(r"[eE]\s+\d+\s+\d+", line)) for line in plain) > len(plain):
            return "dimacs"
        if plain and re.fullmatch(r"[pP]\s+[a-zA-Z]{2,}(?:\s+\d+){2,}", plain[0]):
            cause = f"{quoted(plain[0])} is the header of no known format; for an edge list, "
            raise text.error(sample[lines.index(plain[0])][0], cause + "give --format edges")
    if any(header_columns(words) for line in lines[:5] if len(words := line.split()) <= 3):
        return "edges"
    rows = _numeric_rows(plain)
    if hint == "mtx" and rows and len(rows[0]) == 3 and rows[0][0] == rows[0][1]:
        return "mtx"
    if rows and hint != "metis" and _is_cnf(rows):
        commented = len(plain) < len(lines)
        fitting = ["cnf"] if commented or min(map(len, rows)) < 2 else ["cnf", "edges"]
    else:
        fitting = _metis_or_edges(text, hint)
    if hint in fitting or len(fitting) == 1:
        return hint if hint in fitting else fitting[0]
    other = "a CNF without a header" if fitting[0] == "cnf" else "a METIS graph"
    raise text.error(
        sample[0][0],
        f"this may be {other} or an edge list; give --format {fitting[0]} or --format edges",
    )


def _sample(text: Text) -> list[tuple[int, str]]:
    stripped = ((number, line.strip()) for number, line in text.lines())
    return list(
        islice(((n, line) for n, line in stripped if line and line[0] not in "#%"), _SAMPLE)
    )


def _numeric_rows(lines: list[str]) -> list[list[str]]:
    """The lines below any title, if they hold nothing but integers."""
    body = list(dropwhile(lambda line: not _NUMBERS.fullmatch(line), lines))
    return [line.split() for line in body] if all(map(_NUMBERS.fullmatch, body)) else []


def _is_graph6(lines: list[str], hint: str | None) -> bool:
    words = [line for line in lines if re.fullmatch(r"[:;&]?[?-~]+", line)]
    # Neither a title above an edge list nor a bad line in a collection may decide.
    if hint == "graph6":
        return bool(words)
    return 2 * len(words) >= len(lines) and any(map(graph6.fits, words))


def _is_cnf(rows: list[list[str]]) -> bool:
    closed = [row[-1] == "0" for row in rows]
    if all(closed) or (closed[-1] and len({*map(len, rows)}) > 1):
        return True
    cut_short = all(closed[:-1]) and len(rows[-1]) < 3 <= len(rows[0])
    return cut_short or (any(closed) and any(row[0].startswith("-") for row in rows))


def _metis_or_edges(text: Text, hint: str | None) -> list[str]:
    text = respaced(text) if hint == "metis" else text
    rows = _numeric_rows([line for _, line in _sample(text)])
    if not rows or not 2 <= len(rows[0]) <= 4 or not re.fullmatch(r"\d{1,30}", rows[0][0]):
        return ["edges"]
    widths = {*map(len, rows)}
    few_enough = len(rows) - 1 <= int(rows[0][0])
    if hint == "metis" and (few_enough or len(widths) > 1):
        return ["metis"]
    if not few_enough or (hint == "edges" and 1 not in widths):
        return ["edges"]
    if metis.fits(text):
        return ["metis"] if 1 in widths else ["metis", "edges"]
    # Rows of several lengths may be a damaged METIS file, whose count as edges would be wrong.
    return ["metis", "edges"] if len(widths) > 1 else ["edges"]
