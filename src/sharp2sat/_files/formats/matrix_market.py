"""Reads a square Matrix Market matrix in coordinate form as a graph."""

import re

from sharp2sat._base.display import plural
from sharp2sat._base.limits import Limits
from sharp2sat._base.patterns import lazy_pattern
from sharp2sat._files.choices import Choices
from sharp2sat._files.header import Header, unexpected
from sharp2sat._files.labels import is_zero
from sharp2sat._files.sample import Claim, Sample, numeric_rows
from sharp2sat._files.text import Text
from sharp2sat._formula.graphs.graph import Graph

_BANNER = lazy_pattern(
    r"%%? ?matrixmarket matrix coordinate"
    r"(?: (?:real|double|(?:unsigned-)?integer|complex|pattern))?"
    r"(?: (general|symmetric|skew-symmetric|hermitian))?"
)


def claim(sample: Sample) -> Claim:
    rows = numeric_rows(sample.plain) if sample.hint == "mtx" else []
    return Claim.STATED if rows and len(rows[0]) == 3 and rows[0][0] == rows[0][1] else Claim.NONE


def read(text: Text, choices: Choices, limits: Limits) -> Graph:
    lines = text.lines(limits.poll)
    banner = None
    for number, line in lines:
        words = line.lower().split()
        spaced = " ".join(words)
        if not banner and re.match(r"%%matrixmarket|% ?matrixmarket \w+ (?:coo|arr)", spaced):
            if not (banner := _BANNER.fullmatch(spaced)):
                kind = " ".join(words[1:])
                if "array" in words:
                    advice = "save it in coordinate form, as SciPy does with a sparse array"
                    raise text.error(number, "the matrix is in Matrix Market's dense form", advice)
                raise unexpected(text, number, kind, "Matrix Market's 'matrix coordinate' form")
        elif not words or words[0][0] in "%#":
            continue
        elif not words[0].isdecimal():
            text.skip_title(number, line.strip())
        elif len(words) != 3:
            raise unexpected(text, number, line, "'ROWS COLUMNS ENTRIES'")
        elif words[0] != words[1]:
            raise unexpected(text, number, line, "a square matrix, as a graph has")
        else:
            header = Header(text, number, words[0], words[2])
            break
    else:
        raise text.error(None, "the file has no line 'ROWS COLUMNS ENTRIES'")
    mirrored = banner is not None and banner[1] not in (None, "general")
    if choices.ising and banner and banner[1] not in (None, "general", "symmetric"):
        raise text.error(None, f"the matrix is {banner[1]}, and couplings are symmetric")
    entries, zeros = 0, []
    for number, line in lines:
        if not (words := line.split()) or words[0][0] in "%#":
            continue
        if not 2 <= len(words) <= 4:
            raise unexpected(text, number, line, "'ROW COLUMN [VALUE]'")
        entries += 1
        u, v = header.vertex(number, words[0]), header.vertex(number, words[1])
        if u == v and not choices.ising:
            continue
        if len(words) > 2 and _is_zero(text, number, words[2:]):
            zeros.append(number)
        else:
            if len(words) == 3 and choices.needs_edge_weights:
                header.edge_weights[len(header.ends) // 2] = words[2].lower().replace("d", "e")
            header.ends.extend((u, v, v, u) if mirrored and not choices.ising else (u, v))
    if zeros:
        text.warn(zeros[0], f"a stored zero is no edge; skipped {plural(len(zeros), 'such line')}")
    header.check_total(entries, choices.lenient)
    return header.graph()


def _is_zero(text: Text, line: int, values: list[str]) -> bool:
    for value in values:
        digits = value.lower().replace("d", "e").replace(",", ".")  # Fortran; a decimal comma.
        try:
            float(digits)
        except ValueError:
            raise unexpected(text, line, value, "a number") from None
        if not is_zero(digits):
            return False
    return True
