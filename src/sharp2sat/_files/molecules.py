"""Has RDKit parse one molecule, or find its bonds."""

from typing import NamedTuple

from sharp2sat._base.display import quoted
from sharp2sat._base.errors import InputError
from sharp2sat._files.libraries import failing_as, library
from sharp2sat._formula.graphs.graph import Graph
from sharp2sat._formula.graphs.objects import as_graph

_HEAVIEST = 118
_ISOTOPES: dict[str | int, int] = {"D": 1, "T": 1}


class Atom(NamedTuple):
    element: str | int  # A symbol or an atomic number.
    position: tuple[float, float, float]  # In angstroms.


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


def bonded_by_distance(atoms: list[Atom]) -> Graph:
    """RDKit's own reader of XYZ refuses exponents and further columns, so it is given the atoms."""
    chemistry = library("rdkit.Chem", "molecules", "chemistry")
    symbol = chemistry.GetPeriodicTable().GetElementSymbol
    numbers = dict(_ISOTOPES)
    for z in range(1, _HEAVIEST + 1):
        numbers[z] = numbers[symbol(z)] = z
    found, conformer = chemistry.RWMol(), chemistry.Conformer(len(atoms))
    for place, (element, position) in enumerate(atoms):
        if element not in numbers:
            raise InputError(f"{quoted(str(element))} is no element")
        found.AddAtom(chemistry.Atom(numbers[element]))
        conformer.SetAtomPosition(place, position)
    found.AddConformer(conformer)
    if len(atoms) > 1:
        bonds = library("rdkit.Chem.rdDetermineBonds", "molecules", "chemistry")
        with failing_as("molecule"), library("rdkit.rdBase", "molecules", "chemistry").BlockLogs():
            bonds.DetermineConnectivity(found)
        if not found.GetNumBonds():
            raise InputError("no two atoms are near enough for a bond", advice="use angstroms")
    return as_graph(found, None)
