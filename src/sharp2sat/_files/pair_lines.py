"""The lines that `p pairwise` adds to a CNF file: weights or energies on pairs."""

import re
from collections.abc import Iterator
from fractions import Fraction

from sharp2sat._base.digits import decimal_text
from sharp2sat._base.display import plural, quoted
from sharp2sat._base.errors import InputError
from sharp2sat._files.text import Text
from sharp2sat._formula.pairs import Number, Pairs
from sharp2sat._formula.weights import parse_weight

_SHAPES = {
    "pair": "LITERAL LITERAL WEIGHT",
    "energy": "VARIABLE VARIABLE FF FT TF TT",
    "beta": "BETA",
}


def lines_of(pairs: Pairs) -> Iterator[str]:
    if pairs.beta is None:
        yield from (f"pair {a} {b} {decimal_text(x)}\n" for (a, b), x in pairs.weights().items())
        return
    yield f"beta {decimal_text(parse_weight(pairs.beta))}\n"
    for u, v, cells in pairs.tables:
        yield f"energy {u} {v} {' '.join(map(decimal_text, cells))}\n"


class PairLines:
    """The header has announced so many `variables`, and `lines` of these kinds."""

    def __init__(self, text: Text, variables: int, lines: int) -> None:
        self.text, self.variables, self.announced, self.found = text, variables, lines, 0
        self.weights: dict[tuple[int, int], Number] = {}
        self.ends: list[int] = []
        self.energies: list[Number] = []
        self.beta: Fraction | None = None

    def takes(self, line: str, number: int) -> bool:
        """`line` is in lower case, with single spaces."""
        keyword, *words = line.split() or [""]
        if keyword not in _SHAPES:
            return False
        self.found += 1
        try:
            if len(words) != len(_SHAPES[keyword].split()):
                raise InputError(f"expected '{keyword} {_SHAPES[keyword]}', not {quoted(line)}")
            self._take(keyword, words)
        except InputError as error:
            raise self.text.located(number, error) from None
        return True

    def _take(self, keyword: str, words: list[str]) -> None:
        if keyword == "beta":
            if self.beta is not None:
                raise InputError("beta is given twice")
            self.beta = parse_weight(words[0])
            return
        a, b = map(self._literal, words[:2])
        if keyword == "energy":
            if min(a, b) < 0 or (a == 0) != (b == 0):
                raise InputError("an energy is on two variables, or on 0 and 0 for a constant")
            self.ends += (a, b)
            self.energies += map(parse_weight, words[2:])
        elif not a or not b:
            raise InputError("a literal cannot be 0; variables start at 1")
        elif (a, b) in self.weights:
            raise InputError(f"the pair {a} {b} has a weight above")
        else:
            self.weights[a, b] = parse_weight(words[2])

    def _literal(self, word: str) -> int:
        if not re.fullmatch(r"[-+]?[0-9]{1,18}", word) or abs(int(word)) > self.variables:
            size = plural(self.variables, "variable")
            raise InputError(f"{quoted(word)} is no literal of the header's {size}")
        return int(word)

    def pairs(self, header_line: int, lenient: bool) -> Pairs:
        if self.found != self.announced:
            announced = plural(self.announced, "line")
            cause = f"the header announces {announced} on pairs, but the file has {self.found:,}"
            self.text.cut_short(header_line, cause, lenient or self.found > self.announced)
        if not self.ends and self.beta is None:
            return Pairs.of_weights(self.weights)
        if self.weights or self.beta is None:
            raise self.text.error(None, "energies need a line 'beta', and go with no line 'pair'")
        return Pairs(self.ends, self.energies, self.beta)
