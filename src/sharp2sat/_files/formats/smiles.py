"""Reads SMILES, through RDKit: a molecule a line with its name, or a table with such a column."""

import re
from collections import Counter
from collections.abc import Iterator

from sharp2sat._base.limits import Limits
from sharp2sat._base.patterns import lazy_pattern
from sharp2sat._files import table
from sharp2sat._files.batches import Batches
from sharp2sat._files.choices import Choices
from sharp2sat._files.molecules import Record, in_batches
from sharp2sat._files.sample import Claim, Sample
from sharp2sat._files.text import Text
from sharp2sat._formula.graphs.columns import header_columns

_ATOM = r"\[\d*(?:[A-Z][a-z]?|[a-z]{1,2}|\*)[@H\d+:-]*\]|Cl|Br|[BCNOPSFIbcnops*]"
_SMILES = lazy_pattern(rf"(?:{_ATOM})(?:{_ATOM}|[-=#$:/\\.()\d%])*+")
_UNMISTAKABLE = lazy_pattern(r"[(=#\[]|\d\D+\d")  # A branch, a bond or a ring.
_GAP = lazy_pattern(r"[\s,;]+")
_EXTENSION = lazy_pattern(r"^\|.*?\|\s*")  # Of CXSMILES, before the name.
_COLUMN = lazy_pattern(r"(?i)(?:canonical|isomeric)?[ _]?smiles")
_NAME = lazy_pattern(r"(?i)(?:\w*[ _])?(?:name|title|id)|compound|molecule")


def looks_like(word: str) -> bool:
    """Its letters are atoms, and its rings and branches are closed."""
    if not _SMILES.fullmatch(word) or word[-1] in "-=#$:/\\.(%":
        return False
    rings = Counter(re.findall(r"%\d\d|\d", re.sub(r"\[.*?\]", "", word)))
    return word.count("(") == word.count(")") and not any(n % 2 for n in rings.values())


def claim(sample: Sample) -> Claim:
    if sample.hint == "smiles" or _header(sample.text) or _later_column(sample.text):
        return Claim.STATED
    rows = [_GAP.split(line, maxsplit=1) for line in sample.lines]
    words = [row[0] for row in rows if looks_like(row[0])]
    # A title or one bad molecule must not decide. An edge list has such words on both sides.
    if 2 * len(words) <= len(rows) or any(looks_like(row[1]) for row in rows if row[1:] > [""]):
        return Claim.NONE
    if all(len(row) == 1 for row in rows) or any(map(_UNMISTAKABLE.search, words)):
        return Claim.STATED
    return Claim.RIVAL if len(words) == len(rows) and max(map(len, words)) > 2 else Claim.NONE


def _header(text: Text) -> tuple[str, table.Row] | None:
    for separator in table.SEPARATORS:
        for row in table.sample_rows(text, separator, 2):
            names = [cell for cell in row.cells if _COLUMN.fullmatch(cell)]
            if len(names) == 1 and (len(row.cells) > 1 or separator == " "):
                return None if header_columns(row.cells) else (separator, row)
    return None


def _later_column(text: Text) -> tuple[str, int] | None:
    """The separator and the place of SMILES that stand after a name, with no header to say so.

    The two columns of an edge list would repeat a label, or would both hold such words.
    """
    separator = table.find_layout(text).separator
    rows = [row.cells for row in table.sample_rows(text, separator)]
    for place in range(1, min(map(len, rows), default=0)):
        names, words = ([cells[i] for cells in rows] for i in (0, place))
        molecules = list(filter(looks_like, words))
        if len({*names, *words}) < 2 * len(rows) or 2 * len(molecules) <= len(rows):
            continue
        telling = any(_UNMISTAKABLE.search(word) or "CC" in word for word in molecules)
        if telling and not all(map(looks_like, names)):
            return separator, place
    return None


def _in_columns(
    text: Text, limits: Limits, separator: str, column: int, named: int, after: int
) -> Iterator[Record]:
    for number, row in table.rows(text, separator, limits.poll):
        if number > after:
            yield Record(number, "".join(row[column : column + 1]), "".join(row[named : named + 1]))


def _records(text: Text, limits: Limits) -> Iterator[Record]:
    separator, header = _header(text.start) or (" ", None)
    if header:
        cells = header.cells
        column = next(i for i, cell in enumerate(cells) if _COLUMN.fullmatch(cell))
        if column or separator != " ":
            named = next((i for i, cell in enumerate(cells) if _NAME.fullmatch(cell)), len(cells))
            yield from _in_columns(text, limits, separator, column, named, header.line)
            return
    elif later := _later_column(text.start):
        yield from _in_columns(text, limits, *later, named=0, after=0)
        return
    for number, line in text.lines(limits.poll):
        if number > (header.line if header else 0) and line.strip()[:1] not in ("", "#", "%"):
            word, name, *_ = *_GAP.split(line.strip(), maxsplit=1), ""
            yield Record(number, word.strip('"'), _EXTENSION.sub("", name).strip('"'))


def read(text: Text, choices: Choices, limits: Limits) -> Batches:
    return in_batches("MolFromSmiles", _records(text, limits))
