"""Has RDKit parse one molecule."""

from sharp2sat._base.display import quoted
from sharp2sat._base.errors import InputError
from sharp2sat._files.libraries import library
from sharp2sat._formula.graphs.graph import Graph
from sharp2sat._formula.graphs.objects import as_graph


def molecule(parser: str, source: str, name: str) -> Graph | InputError:
    """Only the bonds matter, so valences and aromatic rings are not checked."""
    chemistry = library("rdkit.Chem", "molecules", "chemistry")
    smiles = parser == "MolFromSmiles"
    with library("rdkit.rdBase", "molecules", "chemistry").BlockLogs():
        # In SMILES, RDKit would stop at a space, and pass over what is not ASCII.
        fit = not smiles or (source.isascii() and len(source.split()) == 1)
        found = getattr(chemistry, parser)(source, sanitize=False) if fit else None
    if found is None:
        what = (
            f"{quoted(source)} is no SMILES" if smiles else "the molecule is damaged or cut short"
        )
        return InputError(f"{quoted(name)}: {what}" if name else what)
    return as_graph(found, None)._replace(name=name)
