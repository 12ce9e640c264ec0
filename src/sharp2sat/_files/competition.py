"""The comment lines of a CNF file that change its count: task, weights, projection, multiplier."""

import re
from typing import TYPE_CHECKING

from sharp2sat._base.display import quoted
from sharp2sat._base.errors import InputError
from sharp2sat._base.patterns import lazy_pattern
from sharp2sat._files.text import Text
from sharp2sat._formula.formula import Formula

if TYPE_CHECKING:
    from fractions import Fraction

_DIRECTIVE = lazy_pattern(
    r"c (?:(t) (\S+$|(?:p?w?|wp)mc\b.*)"
    r"|(p weight|p show|must (?:mul?tiply|shift) by)\b(.*)|(ind)( [-+\d].*|$))"
)
_UNKNOWN_ORDER = lazy_pattern(r"[cC] (?:MUST\b.*\bBY\b|(?i:must \w+ by [-+.\d]))")
_TASKS = {"mc": "mc", "wmc": "wmc", "pmc": "pmc", "pwmc": "pwmc", "wpmc": "pwmc"}
_LITERAL = lazy_pattern(r"[-+]?\d{1,18}", re.ASCII)
_POWER_OF_TWO = lazy_pattern(r"2(?:\*\*|\^)(\d{1,8})", re.ASCII)


class Directives:
    def __init__(self, text: Text) -> None:
        self.text = text
        self.task = ""
        self.multiplier: int | Fraction = 1
        self.weights: dict[int, tuple[Fraction, int]] = {}  # By literal, with the line.
        self.shown: dict[int, int] = {}  # The line of each variable.
        self.show_line = 0
        self.warned = False  # Of an unknown directive.

    def take(self, line: str, number: int) -> None:
        """`line` is a comment with single spaces."""
        if not (match := _DIRECTIVE.match(line.lower())):
            if _UNKNOWN_ORDER.match(line):
                cause = f"{quoted(line)} changes the count in a way that is not known"
                raise self.text.error(number, cause, "write it as 'c MUST MULTIPLY BY N'")
            if re.match(r"(?i)c p (?!cnf\b)[a-z]", line) and not self.warned:
                self.warned = True
                self.text.warn(number, f"{quoted(line)} is no known directive, and is skipped")
            return
        keyword, rest = (group for group in match.groups() if group is not None)
        words = rest.split()
        try:
            if keyword == "t":
                self._take_task(words[0])
            elif keyword == "p weight":
                self._take_weight(words, number)
            elif keyword == "must shift by":
                self._take_multiplier([f"2^{_value(words)}"])
            elif keyword.startswith("must"):
                self._take_multiplier(words)
            else:
                self._take_show(words, number)
        except InputError as error:
            raise self.text.located(number, error) from None

    def _take_task(self, word: str) -> None:
        if word not in _TASKS:
            raise InputError(f"the task {quoted(word)} is none of mc, wmc, pmc and pwmc")
        if self.task not in ("", _TASKS[word]):
            raise InputError(f"the task was {self.task} above, and is {word} here")
        self.task = _TASKS[word]

    def _take_weight(self, words: list[str], number: int) -> None:
        from sharp2sat._formula.weights import parse_weight

        if len(words) < 2 or not (literal := _literal(words[0])):
            raise InputError("expected 'c p weight LITERAL WEIGHT 0'")
        weight = parse_weight(_value(words[1:]))
        if self.weights.setdefault(literal, (weight, number))[0] != weight:
            raise InputError(
                f"literal {literal} has another weight on line {self.weights[literal][1]}"
            )

    def _take_multiplier(self, words: list[str]) -> None:
        from sharp2sat._formula.weights import parse_weight

        value = _value(words)
        try:
            factor = (
                1 << int(power[1])
                if (power := _POWER_OF_TWO.fullmatch(value))
                else parse_weight(value)
            )
        except InputError as error:
            raise InputError(f"bad multiplier: {error}") from None
        self.multiplier *= factor.numerator if factor.denominator == 1 else factor

    def _take_show(self, words: list[str], number: int) -> None:
        self.show_line = self.show_line or number
        for word in words[:-1] if words[-1:] == ["0"] else words:
            if (variable := _literal(word)) <= 0:
                raise InputError(f"{quoted(word)} is not a variable to show")
            self.shown.setdefault(variable, number)

    def formula(self, packed: bytes, variables: int) -> Formula:
        weight_lines = {literal: line for literal, (_, line) in self.weights.items()}
        for literal, line in (*weight_lines.items(), *self.shown.items()):
            if abs(literal) > variables:
                raise self.text.error(
                    line, f"variable {abs(literal)} is beyond the formula's {variables}"
                )
        task = self.task or "p" * bool(self.show_line) + "w" * bool(self.weights) + "mc"
        if self.weights and "w" not in task:
            self.text.warn(min(weight_lines.values()), f"the task {task} does not use the weights")
        if self.show_line and "p" not in task:
            self.text.warn(self.show_line, f"the task {task} does not use the projection")
        show = tuple(sorted(self.shown)) if "p" in task else None
        if "p" in task and not self.show_line:
            cause = f"the task is {task}, but no line says what to show; showing all"
            self.text.warn(None, f"{cause} ('c p show 0' asks only whether there is a model)")
            show = tuple(range(1, variables + 1))
        weights = self._completed_weights(show is not None) if "w" in task else None
        return Formula._trusted(
            packed, variables, multiplier=self.multiplier, weights=weights, show=show
        )

    def _completed_weights(self, projected: bool) -> "dict[int, Fraction]":
        from sharp2sat._formula.weights import complement

        weights, ignored = {}, []
        for literal, (weight, line) in self.weights.items():
            if projected and self.show_line and abs(literal) not in self.shown:
                ignored.append(line)
                continue
            weights[literal] = weight
            if -literal not in self.weights:
                try:
                    weights[-literal] = complement(literal, weight)
                except InputError as error:
                    raise self.text.located(line, error) from None
        if ignored:
            self.text.warn(ignored[0], "the weights of variables that are not shown have no effect")
        return weights


def _literal(word: str) -> int:
    if not _LITERAL.fullmatch(word):
        raise InputError(f"{quoted(word)} is not an integer")
    return int(word)


def _value(words: list[str]) -> str:
    """Without the closing 0, which may be missing."""
    return " ".join(words[:-1] if len(words) > 1 and words[-1] == "0" else words)
