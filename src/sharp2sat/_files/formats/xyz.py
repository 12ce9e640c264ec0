"""Reads XYZ: the number of atoms, a comment, and `ELEMENT X Y Z` lines. RDKit finds bonds."""

import math
import re
from itertools import islice

from sharp2sat._base.errors import InputError
from sharp2sat._base.limits import Limits
from sharp2sat._base.patterns import lazy_pattern
from sharp2sat._files.choices import Choices
from sharp2sat._files.formats import Collection
from sharp2sat._files.header import unexpected
from sharp2sat._files.molecules import Atom, bonded_by_distance
from sharp2sat._files.sample import Claim, Sample
from sharp2sat._files.text import Text
from sharp2sat._formula.graphs.graph import Graph

_NUMBER = r"[-+]?(?:\d+[.,]?\d*|\.\d+)(?:(?:[eEdD]|\*\^)[-+]?\d{1,3})?"
_ATOM = lazy_pattern(r"([A-Za-z]{1,2})\d*|(\d{1,3})")
_ATOM_LINE = lazy_pattern(rf"[A-Z][a-z]?(?:\s+{_NUMBER}){{3}}(?:\s.*)?")
_QM9 = re.compile(r"gdb \d+\s")  # The comment in the QM9 data set.
_QM9_TRAILER = 3  # Its lines below the atoms: frequencies, SMILES and InChI.
_PERIODIC = lazy_pattern(r'(?i)\blattice\s*=(?!.*\bpbc\s*=\s*"F F F")')


def claim(sample: Sample) -> Claim:
    if sample.hint == "xyz":
        return Claim.STATED
    atoms = sample.lines[2:6] or sample.lines[1:]
    shaped = sample.lines[0].isdecimal() and all(map(_ATOM_LINE.fullmatch, atoms))
    return Claim.STATED if shaped and "." in "".join(atoms) else Claim.NONE


def read(text: Text, choices: Choices, limits: Limits) -> Collection:
    lines = text.lines(limits.poll)
    for start, line in lines:
        if not (count := line.strip()):
            continue
        if not count.isdecimal() or len(count) > 9:
            yield start, unexpected(text, start, line, "the number of atoms")
            return
        frame = list(islice(lines, int(count) + 1))
        if frame and _QM9.match(frame[0][1]):
            list(islice(lines, _QM9_TRAILER))
        try:
            yield start, _molecule(text, frame, int(count))
        except InputError as error:
            yield start, error


def _molecule(text: Text, frame: list[tuple[int, str]], size: int) -> Graph:
    if len(frame) <= size or not frame[-1][1].strip():
        raise InputError(f"the file seems cut short, or lacks the comment above its {size:,} atoms")
    (_, comment), *rows = frame
    if _PERIODIC.search(comment):
        raise InputError("this is a periodic cell, whose bonds may cross its faces")
    atoms = [_atom(text, number, line) for number, line in rows]
    return bonded_by_distance(atoms)._replace(name=comment.strip())


def _atom(text: Text, number: int, line: str) -> Atom:
    words = line.split()[:4]
    element = _ATOM.fullmatch(words[0]) if len(words) == 4 else None
    if element and all(re.fullmatch(_NUMBER, word) for word in words[1:]):
        x, y, z = (float(re.sub(r"[dD]|\*\^", "e", word).replace(",", ".")) for word in words[1:])
        if math.isfinite(x + y + z):
            return Atom(element[1].capitalize() if element[1] else int(element[2]), (x, y, z))
    raise unexpected(text, number, line, "'ELEMENT X Y Z'")
