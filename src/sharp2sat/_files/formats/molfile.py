"""Reads MOL files, and SDF collections of them, through RDKit."""

from collections.abc import Iterator
from itertools import chain

from sharp2sat._base.errors import InputError
from sharp2sat._base.limits import Limits
from sharp2sat._base.patterns import lazy_pattern
from sharp2sat._files.batches import Batches
from sharp2sat._files.choices import Choices
from sharp2sat._files.molecules import Record, in_batches
from sharp2sat._files.sample import Claim, Sample
from sharp2sat._files.text import Text

_COUNTS = lazy_pattern(r"(?i)[ \t]*\d[ \t\d]{4,60}V[23]000[ \t]*")
_END = "M  END"
_TITLES = 3  # The lines above the counts.


def claim(sample: Sample) -> Claim:
    marked = any(map(_COUNTS.fullmatch, sample.lines[:10])) or _END in sample.lines
    return Claim.STATED if marked or sample.hint == "mol" else Claim.NONE


def read(text: Text, choices: Choices, limits: Limits) -> Batches:
    return in_batches("MolFromMolBlock", _records(text, limits))


def _records(text: Text, limits: Limits) -> Iterator[Record]:
    for start, lines in _sections(text, limits):
        counts = [i for i, line in enumerate(lines) if _COUNTS.fullmatch(line)] or [_TITLES]
        # Joined files and reactions have several molecules with no `$$$$` between them. RDKit reads
        # only as far as the first `M  END`.
        for at, following in zip(counts, [*counts[1:], len(lines)], strict=True):
            # The titles are often blank, and so get lost or doubled in copying.
            block = "\n".join([""] * _TITLES + lines[at:following])
            name = lines[at - _TITLES].strip() if _TITLES <= at < len(lines) else ""
            line = start if at == counts[0] else start + at - _TITLES
            yield Record(line, block, name)
        if sum(line.rstrip() == _END for line in lines) > len(counts):
            cause = "a molecule here has no line of counts with 'V2000' or 'V3000'"
            yield Record(start, InputError(cause))


def _sections(text: Text, limits: Limits) -> Iterator[tuple[int, list[str]]]:
    """The lines between two `$$$$`, with the number of the first."""
    start, lines = 1, list[str]()
    for number, line in chain(text.lines(limits.poll), [(0, "$$$$")]):
        if line.strip() != "$$$$":
            lines.append(line)
            continue
        if any(map(str.strip, lines)):
            yield start, lines
        start, lines = number + 1, []
