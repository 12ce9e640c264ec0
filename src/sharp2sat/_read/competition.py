"""The comment lines of a CNF file that change its count."""

import re

from sharp2sat._display import quoted
from sharp2sat._formula import Formula
from sharp2sat._read.text import Text

_UNSUPPORTED = re.compile(r"c (?:t (?!mc$)\S+$|p (?:weight|show)\b|ind(?= [-+\d]|$))")


class Directives:
    def __init__(self, text: Text) -> None:
        self.text = text
        self.multiplier = 1

    def take(self, line: str, number: int) -> None:
        """`line` is a comment in lower case, with single spaces."""
        if _UNSUPPORTED.match(line):
            raise self.text.error(number, "weights and projection are not supported")
        if line.startswith("c must multiply by"):
            if not (match := re.fullmatch(r"c must multiply by (\d{1,4000})(?: 0)?", line)):
                raise self.text.error(number, f"{quoted(line)} holds no whole multiplier")
            self.multiplier *= int(match[1])

    def formula(self, packed: bytes, variables: int) -> Formula:
        return Formula._trusted(packed, variables, multiplier=self.multiplier)
