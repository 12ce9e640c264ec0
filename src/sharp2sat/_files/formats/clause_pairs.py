"""Reads a 2-CNF as courses and contests give it: `n` or `n m`, then two literals a line."""

import re
from array import array

from sharp2sat._base.display import plural
from sharp2sat._base.limits import Limits
from sharp2sat._base.patterns import lazy_pattern
from sharp2sat._files.choices import Choices
from sharp2sat._files.header import unexpected
from sharp2sat._files.sample import Claim, Sample
from sharp2sat._files.text import Text
from sharp2sat._formula.capacity import excess
from sharp2sat._formula.formula import Formula

_LITERAL = r"([-+]?[1-9]\d{0,17})"
_CLAUSE = lazy_pattern(rf"{_LITERAL}[\s,;]+{_LITERAL}(?:[\s,;]+0)?", re.ASCII)
_SIZE = lazy_pattern(r"(\d{1,18})(?:[\s,;]+(\d{1,18}))?", re.ASCII)


def claim(sample: Sample) -> Claim:
    """Without a negative literal the clauses are a graph's edges, and have as many models."""
    lines = [line.rstrip(",;") for line in sample.lines]
    start = next((i for i, line in enumerate(lines[:3]) if _CLAUSE.fullmatch(line)), 0)
    lone_size = any(map(str.isdecimal, lines[:start]))
    clauses = [_CLAUSE.fullmatch(line) for line in lines[start:]]
    rows = [(int(clause[1]), int(clause[2])) for clause in clauses if clause]
    if len(rows) < len(clauses) or not any(min(row) < 0 for row in rows):
        return Claim.NONE
    variables, announced = rows[0]
    largest = max((abs(x) for row in rows[1:] for x in row), default=0)
    sized = announced > 0 and 0 < largest <= variables
    if _has_sentinels(rows) and (lone_size or not sized or announced != len(rows) - 1):
        return Claim.NONE
    if start and sample.layout.header:
        return Claim.NONE
    if lone_size or sized:
        return Claim.POSSIBLE
    return Claim.RIVAL  # Nothing says how many variables there are.


def _has_sentinels(rows: list[tuple[int, int]]) -> bool:
    """Whether -1 may end a list of edges, or stand for the parent of a root."""
    if any(x < -1 for row in rows for x in row):
        return False
    if rows[-1] == (-1, -1):
        return True
    firsts = [first for first, _ in rows]
    return any(own == list(range(1, len(own) + 1)) for own in (firsts, firsts[1:]) if own[2:])


def read(text: Text, choices: Choices, limits: Limits) -> Formula:
    sizes: list[int] = []  # The numbers of variables and of clauses, as far as they are given.
    start, literals = 0, array("q")
    for number, padded in text.lines(limits.poll):
        if not (line := padded.strip().rstrip(",;")) or line[0] in "#%":
            continue
        if not literals and len(sizes) < 2 and line.isdecimal() and _SIZE.fullmatch(line):
            start = start or number
            sizes.append(int(line))
        elif clause := _CLAUSE.fullmatch(line):
            start = start or number
            literals.extend((int(clause[1]), int(clause[2])))
        elif not start and line[0].isalpha():
            text.skip_title(number, line)
        else:
            raise unexpected(text, number, line, "two literals")
    if not sizes and _may_be_sizes(literals):
        sizes, literals = list(literals[:2]), literals[2:]
    largest, clauses = max(map(abs, literals), default=0), len(literals) // 2
    if not sizes:
        text.warn(None, f"no line gives the size; taking {plural(largest, 'variable')}")
    variables = sizes[0] if sizes else largest
    if cause := excess(variables, clauses):
        raise text.error(start, cause)
    if largest > variables:
        raise text.error(start, f"variable {largest:,} is beyond the {variables:,} of this line")
    # A file with as many clauses as variables uses nearly the last variable.
    if sizes == [clauses] and largest < min(variables - 1, 0.9 * variables) and not choices.trusted:
        cause = f"'{variables}' may be the number of variables, or that of clauses"
        raise text.error(start, cause, "start the file with both numbers")
    if len(sizes) == 2 and sizes[1] != clauses:
        cause = f"this line may announce {plural(sizes[1], 'clause')}, but {clauses:,} follow"
        if clauses > sizes[1]:
            raise text.error(
                start, cause, "start the file with its numbers of variables and clauses"
            )
        text.cut_short(start, cause, choices.lenient)
    return Formula._trusted(array("i", literals).tobytes(), variables)


def _may_be_sizes(literals: "array[int]") -> bool:
    """Whether the first pair is positive, and starts with a number that no variable passes."""
    if len(literals) < 4 or min(literals[:2]) < 0:
        return False
    return literals[0] >= max(map(abs, literals[2:])) or len(literals) // 2 - 1 in literals[:2]
