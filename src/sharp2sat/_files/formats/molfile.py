"""Reads MOL files, and SDF collections of them, through RDKit."""

import re

from sharp2sat._base.limits import Limits
from sharp2sat._files.choices import Choices
from sharp2sat._files.formats import Collection
from sharp2sat._files.molecules import molecule
from sharp2sat._files.sample import Claim, Sample
from sharp2sat._files.text import Text

_COUNTS = re.compile(r"(?i)[ \t]*\d[ \t\d]{4,60}V[23]000[ \t]*")
_TITLES = 3  # The lines above the counts.


def claim(sample: Sample) -> Claim:
    marked = any(map(_COUNTS.fullmatch, sample.lines[:10])) or "M  END" in sample.lines
    return Claim.STATED if marked or sample.hint == "mol" else Claim.NONE


def read(text: Text, choices: Choices, limits: Limits) -> Collection:
    start, lines = 1, list[str]()
    for number, line in (*text.lines(limits.poll), (0, "$$$$")):
        if line.strip() != "$$$$":
            lines.append(line)
            continue
        if any(map(str.strip, lines)):
            # The titles are often blank, and so get lost or doubled in copying.
            counts = next((i for i, x in enumerate(lines) if _COUNTS.fullmatch(x)), _TITLES)
            block = "\n".join([""] * _TITLES + lines[counts:])
            name = lines[counts - _TITLES].strip() if _TITLES <= counts < len(lines) else ""
            yield start, molecule("MolFromMolBlock", block, name)
        start, lines = number + 1, []
