"""Reads DIMACS CNF. A kernel scans the clauses, and hands every other line to this module."""

import re
from typing import TYPE_CHECKING

from sharp2sat._base.display import plural, quoted
from sharp2sat._base.limits import Limits
from sharp2sat._base.patterns import lazy_pattern
from sharp2sat._base.room import require_memory
from sharp2sat._files.choices import Choices
from sharp2sat._files.competition import Directives
from sharp2sat._files.text import Text
from sharp2sat._formula.capacity import MOST_VARIABLES, excess
from sharp2sat._formula.formula import NOT_2CNF, Formula
from sharp2sat._kernels import ClauseScanner

if TYPE_CHECKING:
    from sharp2sat._files.pair_lines import PairLines
    from sharp2sat._files.sample import Claim, Sample

_OLD_DIALECTS = lazy_pattern(r"p (?:wcnf|pcnf|wpcnf)\b|vp\b|w(?= [-+\d])|c weights(?= [-+.\d]|$)")
_HEADER = lazy_pattern(r"p cnf (\d{1,30}) (\d{1,30})(?: \d+)?", re.ASCII)
_PAIRWISE_HEADER = r"p pairwise (\d{1,30}) (\d{1,30}) (\d{1,30})"
_BYTES_PER_CLAUSE = 16  # For two copies, beside the scanner's own.


def claim(sample: "Sample") -> "Claim":
    """A file with a header is never asked about, and saves these imports."""
    from sharp2sat._files.formats import clause_pairs
    from sharp2sat._files.sample import NUMBERS, Claim, numeric_rows

    if sample.hint == "cnf" and clause_pairs.claim(sample) == Claim.POSSIBLE:
        return Claim.NONE
    commented = len(sample.plain) < len(sample.lines)
    if sample.hint == "cnf" and (commented or any(map(NUMBERS.fullmatch, sample.lines))):
        return Claim.STATED
    rows = numeric_rows(sample.plain)
    if not rows or sample.hint == "metis" or not _are_clauses(rows):
        return Claim.NONE
    if commented:
        return Claim.SHAPED
    negated = any(word.startswith("-") for row in rows for word in row)
    if any(row[0] == "0" and row[1:] for row in rows):  # A matrix, or vertices from 0.
        return Claim.NONE
    if any("0" in row[:-1] for row in rows) and not negated:
        return Claim.NONE
    # Lists of neighbours may end in 0 too, but have no negative numbers.
    closed = all(row[-1] == "0" for row in rows[:-1])
    return Claim.POSSIBLE if closed and (negated or {*map(len, rows)} == {3}) else Claim.RIVAL


def _are_clauses(rows: list[list[str]]) -> bool:
    closed = [row[-1] == "0" for row in rows]
    if all(closed) or (closed[-1] and len({*map(len, rows)}) > 1):
        return True
    cut_short = all(closed[:-1]) and len(rows[-1]) < 3 <= len(rows[0])
    return cut_short or (any(closed) and any(row[0].startswith("-") for row in rows))


def read(text: Text, choices: Choices, limits: Limits) -> Formula:
    return _Reader(text, choices.lenient).run(limits)


class _Reader:
    def __init__(self, text: Text, lenient: bool) -> None:
        self.text, self.lenient = text, lenient
        self.scanner = ClauseScanner(text.data)
        self.directives = Directives(text)
        self.header_line = 0
        self.variables, self.clauses = MOST_VARIABLES, 0
        self.titles: list[tuple[int, str]] = []
        self.pair_lines: PairLines | None = None

    def run(self, limits: Limits) -> Formula:
        scanner = self.scanner

        def poll(work: int = 0) -> None:
            limits.poll(work)
            if cause := excess(0, scanner.clauses):
                raise self.text.error(scanner.line, cause)
            require_memory(_BYTES_PER_CLAUSE * scanner.clauses, "the clauses", limits=limits)

        while (event := scanner.scan(self.variables, poll)) == "line":
            line = " ".join(scanner.found.decode().split())
            if line.startswith("%") and (self.header_line or scanner.clauses):
                self._warn_of_ignored_tail()
                break
            self._take_line(line)
        else:
            self._refuse(event)
        if scanner.open_since:
            cause = "the last clause has no closing 0"
            self.text.cut_short(scanner.open_since, cause, self.lenient)
            self._refuse(scanner.close_clause())
        poll()
        self._check_totals()
        formula = self.directives.formula(scanner.literals().tobytes(), self.variables)
        if self.pair_lines:
            formula._pairs = self.pair_lines.pairs(self.header_line, self.lenient)
        return formula

    def _take_line(self, line: str) -> None:
        number, lowered = self.scanner.line, line.lower()
        if dialect := _OLD_DIALECTS.match(lowered):
            raise self.text.error(
                number,
                f"'{dialect[0]}' belongs to an older dialect, and tools disagree on its defaults",
                advice="use 'p cnf' with 'c p weight' and 'c p show' lines",
            )
        if lowered.startswith("c"):
            self.directives.take(line, number)
        elif lowered.startswith("p "):
            self._take_header(lowered, number)
        elif (
            not line
            or line[0] in "#%"
            or (self.pair_lines and self.pair_lines.takes(lowered, number))
        ):
            pass
        elif self.header_line or self.scanner.clauses or self.scanner.open_since:
            raise self.text.error(number, f"{quoted(line)} is neither a clause nor a comment")
        else:
            self.titles.append((number, line))

    def _take_header(self, line: str, number: int) -> None:
        if self.header_line:
            raise self.text.error(
                number, f"a second header; the first is on line {self.header_line}"
            )
        if line.startswith("p pairwise"):
            from sharp2sat._files.pair_lines import PairLines

            if not (match := re.fullmatch(_PAIRWISE_HEADER, line, re.ASCII)):
                cause = f"expected 'p pairwise VARIABLES CLAUSES LINES', not {quoted(line)}"
                raise self.text.error(number, cause)
            self.pair_lines = PairLines(self.text, int(match[1]), int(match[3]))
        elif not (match := _HEADER.fullmatch(line)):
            raise self.text.error(number, f"expected 'p cnf VARIABLES CLAUSES', not {quoted(line)}")
        self.header_line, self.variables, self.clauses = number, int(match[1]), int(match[2])
        if cause := excess(self.variables, self.clauses):
            raise self.text.error(number, cause)
        if self.scanner.largest > self.variables:
            cause = f"variable {self.scanner.largest}, used above, is beyond this header"
            raise self.text.error(number, cause)

    def _refuse(self, event: str) -> None:
        if event == "end":
            return
        word = quoted(self.scanner.found.decode())
        bound = "the header's" if self.header_line else "the limit of"
        size = plural(self.variables, "variable")
        causes = {
            "bad word": f"{word} is not an integer",
            "large literal": f"literal {word} is beyond {bound} {size}",
            "long clause": f"a clause has three or more distinct literals: {NOT_2CNF}",
            "long xor": f"an exclusive or has three or more variables: {NOT_2CNF}",
        }
        line = self.scanner.open_since if event.startswith("long") else self.scanner.line
        raise self.text.error(line, causes[event])

    def _warn_of_ignored_tail(self) -> None:
        tail = self.text.data.split(b"\n", self.scanner.line)[self.scanner.line :]
        if tail and tail[0].strip(b"0 \t\n"):
            self.text.warn(self.scanner.line, "'%' ends the formula; what follows it is ignored")

    def _check_totals(self) -> None:
        found = self.scanner.clauses
        for number, line in self.titles:
            if not self.header_line:
                raise self.text.error(number, f"{quoted(line)} is neither a clause nor a comment")
            self.text.skip_title(number, line)
        if not self.header_line:
            if not found:
                raise self.text.error(None, "the file holds no header and no clause")
            self.variables = self.scanner.largest
            self.text.warn(None, f"no 'p cnf' header; taking {plural(self.variables, 'variable')}")
        elif found != self.clauses:
            cause = (
                f"the header announces {plural(self.clauses, 'clause')}, but the file has {found:,}"
            )
            self.text.cut_short(self.header_line, cause, self.lenient or found > self.clauses)
