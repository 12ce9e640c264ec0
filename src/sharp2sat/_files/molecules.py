"""Has RDKit parse molecules, or find their bonds."""

from collections.abc import Hashable, Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

from sharp2sat._base.display import quoted
from sharp2sat._base.errors import InputError
from sharp2sat._files.batches import Batches
from sharp2sat._files.libraries import failing_as, library
from sharp2sat._formula.graphs.graph import Graph
from sharp2sat._formula.graphs.libraries import atom_labels
from sharp2sat._formula.graphs.objects import as_graph
from sharp2sat._kernels import MOST_SMALL_VARIABLES

_BATCH = 256  # Molecules.
_HEAVIEST = 118
_ISOTOPES: dict[str | int, int] = {"D": 1, "T": 1}


class Atom(NamedTuple):
    element: str | int  # A symbol or an atomic number.
    position: tuple[float, float, float]  # In angstroms.


class Record(NamedTuple):
    line: int
    source: str | InputError
    name: str = ""


def in_batches(parser: str, records: Iterator[Record]) -> Batches:
    return Batches(_batches(parser, records))


def _batches(parser: str, records: Iterator[Record]) -> Iterator["_Molecules"]:
    """A fault of the file comes after the molecules before it."""
    while True:
        taken: list[Record] = []
        try:
            taken.extend(islice(records, _BATCH))
        except InputError:
            yield _Molecules(parser, taken)
            raise
        if not taken:
            return
        yield _Molecules(parser, taken)


class _Molecules:
    """Only the bonds matter, so valences and aromatic rings are not checked."""

    are_matrices = True

    def __init__(self, parser: str, records: Sequence[Record]) -> None:
        self._chemistry = library("rdkit.Chem", "molecules", "chemistry")
        self._records, self._smiles = records, parser == "MolFromSmiles"
        self.lines, self.names = [own.line for own in records], [own.name for own in records]
        parse = getattr(self._chemistry, parser)
        with library("rdkit.rdBase", "molecules", "chemistry").BlockLogs():
            self._molecules = [
                parse(own.source, sanitize=False) if self._may_parse(own.source) else None
                for own in records
            ]

    def _may_parse(self, source: str | InputError) -> bool:
        """In SMILES, RDKit would stop at a space, and pass over what is not ASCII."""
        if isinstance(source, InputError):
            return False
        return not self._smiles or (source.isascii() and len(source.split()) == 1)

    def encoded(self) -> tuple[bytes, ...]:
        return tuple(map(self._adjacency, self._molecules))

    def _adjacency(self, molecule: Any) -> bytes:
        if molecule is None or (heavy := molecule.GetNumHeavyAtoms()) > MOST_SMALL_VARIABLES:
            return b""
        if molecule.GetNumAtoms() > heavy:
            molecule = self._chemistry.RemoveAllHs(molecule, sanitize=False)
        if not heavy or molecule.GetNumAtoms() != heavy:
            return b""
        matrix = self._chemistry.GetAdjacencyMatrix(molecule)
        return bytes(matrix.astype("intc", copy=False).tobytes())

    def graph(self, index: int) -> Graph | InputError:
        (_, source, name), molecule = self._records[index], self._molecules[index]
        if isinstance(source, InputError):
            return source
        if molecule is not None:
            return as_graph(molecule, None)._replace(name=name)
        what = "the molecule is damaged or cut short"
        if self._smiles:
            what = f"{quoted(source)} is no SMILES"
        return InputError(f"{quoted(name)}: {what}" if name else what)

    def labels(self, index: int) -> Sequence[Hashable]:
        return tuple(atom_labels(self._molecules[index]).values())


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
