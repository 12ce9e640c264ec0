"""Reads binary Markov and Bayesian networks in the format of the UAI competitions, and evidence.

A variable's label is its number in the file, from 0, and it is true when it has the value 1.
"""

import re
from array import array
from collections.abc import Iterator
from fractions import Fraction

from sharp2sat._base.display import plural, quoted
from sharp2sat._base.errors import InputError
from sharp2sat._base.limits import Limits
from sharp2sat._base.patterns import lazy_pattern
from sharp2sat._files.choices import Choices
from sharp2sat._files.loading import load
from sharp2sat._files.sample import Claim, Sample
from sharp2sat._files.text import Source, Text
from sharp2sat._formula.capacity import excess
from sharp2sat._formula.formula import Formula
from sharp2sat._formula.pairs import Number, Pairs
from sharp2sat._formula.weights import parse_weight

_KINDS = ("markov", "bayes")
_START = lazy_pattern(r'(?im)^"?(?:markov|bayes)[\s,;"]+\d+[\s,;"]+\d')
_ONLY_PAIRS = "only binary variables, and factors of one or two, can be counted"


def claim(sample: Sample) -> Claim:
    stated = sample.hint == "uai" or _START.match(sample.start)
    return Claim.STATED if stated else Claim.NONE


class _Words:
    """Line ends mean nothing in this format."""

    def __init__(self, text: Text, limits: Limits) -> None:
        self.text, self.line = text, 0
        self._words = self._all(limits)

    def _all(self, limits: Limits) -> Iterator[str]:
        for line, content in self.text.lines(limits.poll):
            for word in re.findall(r'[^\s,;"]+', re.split("[#%]", content)[0]):
                self.line = line
                yield word

    def next(self, what: str) -> str:
        if (word := next(self._words, None)) is None:
            raise self.text.error(self.line, f"the file ends before {what}, so it seems cut short")
        return word

    def integer(self, what: str) -> int:
        if not (word := self.next(what)).isdecimal() or len(word) > 18:
            raise self.error(f"expected {what}, not {quoted(word)}")
        return int(word)

    def rest(self) -> list[str]:
        return list(self._words)

    def error(self, cause: str, advice: str = "") -> InputError:
        return self.text.error(self.line, cause, advice)


def read(text: Text, choices: Choices, limits: Limits) -> Formula:
    words = _Words(text, limits)
    while (kind := words.next("the word MARKOV or BAYES")).lower() not in _KINDS:
        if kind.isdecimal() and not _START.search(text.data[:10_000].decode(errors="ignore")):
            raise words.error(f"expected MARKOV or BAYES, not {quoted(kind)}")
    if cause := excess(variables := words.integer("the number of variables"), 0):
        raise words.error(cause)
    sizes = [_size(words, v) for v in range(variables)]
    factors = range(words.integer("the number of factors"))
    scopes = [_scope(words, factor, variables) for factor in factors]
    network = _Network()
    for factor, scope in enumerate(scopes):
        network.take(scope, _table(words, factor, [sizes[v - 1] for v in scope]))
    if rest := words.rest():
        advice = "write decimals with a point" if re.search(rb"\d,\d", text.data) else ""
        raise words.error(f"{quoted(rest[0])} follows the last table", advice)
    units = [-v for v, size in enumerate(sizes, 1) if size == 1]
    if choices.evidence is not None:
        units += _evidence(choices.evidence, sizes, limits)
    return Formula._trusted(
        array("i", sorted(units * 2)).tobytes(),
        variables,
        multiplier=network.constant,
        weights=network.weights,
        labels=range(variables),
        pairs=Pairs(network.ends, network.cells),
    )


def _size(words: _Words, variable: int) -> int:
    if (size := words.integer(f"the number of values of variable {variable}")) not in (1, 2):
        raise words.error(f"variable {variable} has {size:,} values", _ONLY_PAIRS)
    return size


def _scope(words: _Words, factor: int, variables: int) -> list[int]:
    """Its variables, from 1."""
    size = words.integer(f"the number of variables of factor {factor}")
    if size > 2:
        raise words.error(f"factor {factor} has {size:,} variables", _ONLY_PAIRS)
    scope = [words.integer(f"a variable of factor {factor}") for _ in range(size)]
    if max(scope, default=-1) >= variables:
        known = f"the {plural(variables, 'variable')} are numbered from 0"
        raise words.error(f"factor {factor} has variable {max(scope)}, but {known}")
    if len(set(scope)) < size:
        raise words.error(f"factor {factor} has variable {scope[0]} twice")
    return [v + 1 for v in scope]


def _table(words: _Words, factor: int, sizes: list[int]) -> list[Fraction]:
    """The last variable changes fastest. One with a single value gets equal cells for the other."""
    rows, columns = [1, 1, *sizes][-2:]
    if (length := words.integer(f"the length of table {factor}")) != rows * columns:
        raise words.error(
            f"table {factor} has {length:,} entries, and its variables need {rows * columns}"
        )
    try:
        entries = [parse_weight(words.next(f"the end of table {factor}")) for _ in range(length)]
    except InputError as error:
        raise words.text.located(words.line, error) from None
    cells = [entries[a % rows * columns + b % columns] for a in (0, 1) for b in (0, 1)]
    return cells[: 2 ** len(sizes)]


class _Network:
    def __init__(self) -> None:
        self.constant = Fraction(1)
        self.weights: dict[int, Fraction] = {}
        self.ends: list[int] = []
        self.cells: list[Number] = []

    def take(self, scope: list[int], cells: list[Fraction]) -> None:
        if len(scope) == 2:
            self.ends += scope
            self.cells += cells
        elif scope:
            for literal, weight in zip((-scope[0], scope[0]), cells, strict=True):
                self.weights[literal] = self.weights.get(literal, 1) * weight
        else:
            self.constant *= cells[0]


def _evidence(source: Source, sizes: list[int], limits: Limits) -> list[int]:
    """A count, then so many variables with their values. An older form begins with a 1."""
    text = load(source)
    words = _Words(text, limits).rest()
    for word in words:
        if not word.isdecimal() or len(word) > 18:
            raise text.error(None, f"{quoted(word)} is no count, variable or value of evidence")
    numbers = list(map(int, words))
    if numbers[:1] == [1] and len(numbers) % 2 == 0:
        del numbers[0]
    if not numbers or len(numbers) != 1 + 2 * numbers[0]:
        cause = "expected a count, and then so many variables with their values"
        raise text.error(None, cause, "the file must hold one sample of evidence")
    literals = []
    for variable, value in zip(numbers[1::2], numbers[2::2], strict=True):
        if variable >= len(sizes) or value >= sizes[variable]:
            raise text.error(None, f"the network has no variable {variable} with a value {value}")
        literals.append(variable + 1 if value else -variable - 1)
    return literals
