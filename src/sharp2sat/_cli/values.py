"""Reads --values, --weights and --probabilities: an attribute, or a file of labels and numbers."""

import os
from typing import TYPE_CHECKING

from sharp2sat._base.display import quoted
from sharp2sat._base.errors import InputError
from sharp2sat._base.labels import label_spellings
from sharp2sat._files import table
from sharp2sat._files.loading import load
from sharp2sat._formula.formula import Formula
from sharp2sat._formula.weights import parse_weight
from sharp2sat._questions.given_numbers import from_probabilities, merged, read_values, weights_from

if TYPE_CHECKING:
    from fractions import Fraction


def weights_for(
    formula: Formula, weights: str | None, probabilities: str | None
) -> "dict[int, Fraction]":
    own = {} if weights is None else values_for(formula, weights, "weight")
    chances = {} if probabilities is None else values_for(formula, probabilities, "probability")
    return merged(formula, weights_from(formula, own), from_probabilities(formula, chances))


def values_for(formula: Formula, given: str, what: str = "value") -> "dict[int, Fraction]":
    """By literal. A row is a label and its value; an edge may take two cells."""
    if formula._origin and given in formula._origin.values:
        return read_values(formula, given, what)
    if not os.path.exists(given):
        try:
            return read_values(formula, given, what)
        except InputError as error:
            raise InputError(f"there is no file {quoted(given)}, and {error}") from None
    text, names = load(given), _names(formula)
    separator, values = table.find_layout(text).separator, dict[int, "Fraction"]()
    for place, (line, (*name, number)) in enumerate(table.rows(text, separator)):
        literal = names.get(tuple(name)) if formula._labels is not None else _literal(formula, name)
        try:
            value = parse_weight(number.replace(",", ".") if separator == ";" else number)
        except InputError as error:
            if place or literal:
                raise text.located(line, error) from None
            continue  # The header.
        if not name:
            raise text.error(line, "the row has one cell", f"a row is a label and its {what}")
        if not literal:
            whole = "graph" if formula._labels is not None else "formula"
            cause = f"{quoted(separator.join(name))} is not in the {whole}"
            raise text.error(line, cause, f"a row is a label and its {what}")
        if values.setdefault(literal, value) != value:
            raise text.error(line, f"{quoted(separator.join(name))} has another {what} above")
    if not values and what != "value":  # A value that is not given is 0.
        raise text.error(None, f"no row gives a {what}", f"a row is a label and its {what}")
    return values


def _literal(formula: Formula, cells: list[str]) -> int | None:
    numeral = len(cells) == 1 and cells[0].removeprefix("-").isdecimal() and len(cells[0]) < 19
    return int(cells[0]) if numeral and abs(int(cells[0])) <= formula.variables else None


def _names(formula: Formula) -> dict[tuple[str, ...], int]:
    names: dict[tuple[str, ...], int] = {}
    for v, label in enumerate(formula._labels or (), 1):
        names |= {(word,): v for word in label_spellings(label)}
    for v, label in enumerate(formula._labels or (), 1):
        cells = tuple(map(str, label)) if isinstance(label, tuple) else (str(label),)
        names[cells] = names[cells[::-1]] = v
    return names
