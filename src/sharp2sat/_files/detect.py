"""Tells a file's format: by a line that names it, else by the one reading that explains it all."""

import re
from typing import TYPE_CHECKING

from sharp2sat._base.errors import InputError
from sharp2sat._base.limits import Limits
from sharp2sat._files.choices import Choices
from sharp2sat._files.doubts import Attempt, holds, offer_format
from sharp2sat._files.formats import BY_NAME, STREAMED, TABLE, Format
from sharp2sat._files.text import Text

if TYPE_CHECKING:
    from sharp2sat._files.sample import Sample

_SIGNED = [format for format in TABLE if format.signature]
_SIGNATURE = rb"(?im)^[ \t\"]*+(?:%b)" % b"|".join(b"(%b)" % format.signature for format in _SIGNED)
_FOREIGN = {
    "XML, but neither GraphML nor GEXF": r"<(?:\?xml|!doctype|html\b|svg\b)",
    "JSON, GML or DOT below other text": r'[\[{]$|\{\s*"|(?:strict\s+)?(?:di)?graph\b.*[\[{]$',
    "a Git LFS pointer": r"version https://git-lfs",
    "a tree decomposition": r"s td \d+ \d+ \d+$",
    "UCINET's DL": r"dl[\s,]+n\s*=",
    "a LEDA graph": r"leda\.graph$",
    "Tulip's TLP": r"\(tlp\b",
    "Gephi's GDF": r"nodedef>",
    "InChI": r"inchi=1",
    "a molecule, but neither SMILES nor MOL": r"@<tripos>|(?:hetatm|atom  ) *\d+ +\w+ .*\d\.\d{3}",
    "a TSPLIB instance": r"(?:dimension|edge_weight_type|edge_data_format) ?: ",
}
_EDGES = BY_NAME["edges"]


def detect(text: Text, choices: Choices, limits: Limits, attempt: Attempt) -> Format:
    if text.data.startswith(b"p cnf "):  # Compiling the pattern takes longer than an easy count.
        return BY_NAME["cnf"]
    if (match := re.search(_SIGNATURE, text.data)) and match.lastindex:
        signed = _SIGNED[match.lastindex - 1]
        # KONECT's networks of one side are edge lists too, and so take their options.
        if signed.name == "konect" and choices.of_a_table and b"bip" not in match[0].lower():
            return _EDGES
        return signed
    return _guess(text, choices, limits, attempt)


def is_streamed(choices: Choices, limits: Limits, attempt: Attempt, start: Text) -> bool:
    """Whether the start of a long file shows it to be a collection that is read in batches."""
    if choices.format:
        return BY_NAME[choices.format].name in STREAMED
    if start.data.startswith(b"p cnf "):
        return False
    if not re.search(_SIGNATURE, start.data):
        sample = _sample(start, limits)
        if not sample.lines or not any(BY_NAME[name].reader().claim(sample) for name in STREAMED):
            return False
    try:
        return detect(start, choices, limits, attempt).name in STREAMED
    except InputError:
        return False


def _sample(text: Text, limits: Limits) -> "Sample":
    from sharp2sat._files.sample import Sample, extension_of

    extension = extension_of(text)
    hint = next((format.name for format in TABLE if extension in format.extensions.split()), None)
    return Sample(text, hint, limits)


def _guess(text: Text, choices: Choices, limits: Limits, attempt: Attempt) -> Format:
    """The reader of the format that is returned still refuses what it cannot explain."""
    from sharp2sat._files.sample import Claim

    sample = _sample(text, limits)
    hinted = BY_NAME[sample.hint] if sample.hint else None
    if not sample.lines:
        raise text.error(None, "the file holds nothing but comments")
    claims: dict[Format, Claim] = {}
    for format in dict.fromkeys([hinted, *TABLE] if hinted and hinted is not _EDGES else TABLE):
        if format is _EDGES:  # The formats before it say what they are. The others have a shape.
            _refuse_foreign(text, sample.numbered[:5])
            if choices.columns or choices.relations:
                return format
        if format.marks and format is not hinted and sample.characters.isdisjoint(format.marks):
            continue
        if claim := format.reader().claim(sample):
            if claim == Claim.STATED or format is hinted:
                return format
            claims[format] = claim
    shaped = [format for format, claim in claims.items() if claim == Claim.SHAPED]
    if not claims or (choices.of_a_table and not shaped):
        return _EDGES
    # Three rows of 'i j J' are a square too.
    if len(shaped) == 1 and not (choices.ising and {len(row.cells) for row in sample.rows} == {3}):
        return shaped[0]
    candidates = [*shaped, _EDGES] if shaped and choices.ising else shaped or [*claims, _EDGES]
    explaining = [x for x in candidates if holds(offer_format(x.name), choices, attempt)]
    if hinted is _EDGES and not shaped:  # The extension settles a doubt, and raises one.
        if _EDGES in explaining:
            explaining = [x for x in explaining if claims.get(x) != Claim.POSSIBLE]
        claims = dict.fromkeys(claims, Claim.RIVAL)
    if not explaining:  # The likeliest reader says what is amiss.
        return next(x for x in candidates if claims.get(x, Claim.POSSIBLE) > Claim.RIVAL)
    if len(explaining) == 1 and claims.get(explaining[0]) != Claim.RIVAL:
        return explaining[0]
    raise _undecided(text, sample.numbered[0][0], explaining)


def _undecided(text: Text, line: int, formats: list[Format]) -> InputError:
    cause = f"this may be {' or '.join(format.noun for format in formats)}"
    if len(formats) == 1:
        cause += ", but nothing in it says so"
    return text.error(line, cause, f"give {' or '.join(f'--format {x.name}' for x in formats)}")


def _refuse_foreign(text: Text, lines: list[tuple[int, str]]) -> None:
    for number, line in lines:
        for kind, pattern in _FOREIGN.items():
            if re.match(pattern, line[:1000], re.IGNORECASE):
                raise text.error(number, f"this is {kind}", "save the graph as an edge list")
