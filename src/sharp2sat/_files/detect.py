"""Tells a file's format: by a line that names it, else by its first lines and its extension."""

import re

from sharp2sat._base.limits import Limits
from sharp2sat._files.choices import Choices
from sharp2sat._files.formats import BY_NAME, TABLE, Format
from sharp2sat._files.text import Text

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


def detect(text: Text, choices: Choices, limits: Limits) -> Format:
    if text.data.startswith(b"p cnf "):  # Compiling the pattern takes longer than an easy count.
        return BY_NAME["cnf"]
    if (match := re.search(_SIGNATURE, text.data)) and match.lastindex:
        return _SIGNED[match.lastindex - 1]
    return _guess(text, choices, limits)


def _guess(text: Text, choices: Choices, limits: Limits) -> Format:
    """A text is an edge list only if no other format lays a claim to it."""
    from sharp2sat._files.sample import Claim, Sample

    extension = re.sub(r"\.(?:gz|bz2|xz)$", "", text.name.lower()).rpartition(".")[2]
    hinted = next((format for format in TABLE if extension in format.extensions.split()), None)
    sample = Sample(text, hinted and hinted.name, limits)
    if not sample.lines:
        raise text.error(None, "the file holds nothing but comments")
    claims: dict[Format, Claim] = {}
    for format in dict.fromkeys([hinted, *TABLE] if hinted and hinted is not _EDGES else TABLE):
        if format is _EDGES:  # The formats before it say what they are. The others have a shape.
            _refuse_foreign(text, sample.numbered[:5])
            if choices.columns:
                return format
        claims[format] = claim = format.reader().claim(sample)
        if claim == Claim.STATED or (claim and format is hinted):
            return format
    if hinted is _EDGES:
        claims = {format: claim for format, claim in claims.items() if claim != Claim.POSSIBLE}
    best = max(claims.values())
    if not best or (choices.of_a_table and best < Claim.SHAPED):
        return _EDGES
    rivals = [format for format, claim in claims.items() if claim >= min(best, Claim.SHAPED)]
    if best < Claim.SHAPED:
        rivals = [*(format for format, claim in claims.items() if claim), _EDGES]
    if len(rivals) == 1:
        return rivals[0]
    raise text.error(
        sample.numbered[0][0],
        f"this may be {' or '.join(format.noun for format in rivals)}",
        f"give {' or '.join(f'--format {format.name}' for format in rivals)}",
    )


def _refuse_foreign(text: Text, lines: list[tuple[int, str]]) -> None:
    for number, line in lines:
        for kind, pattern in _FOREIGN.items():
            if re.match(pattern, line[:1000], re.IGNORECASE):
                raise text.error(number, f"this is {kind}", "save the graph as an edge list")
