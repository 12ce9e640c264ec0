"""What the user has said about how to read a file."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from sharp2sat._base.display import quoted
from sharp2sat._base.errors import InputError

if TYPE_CHECKING:
    from sharp2sat._files.text import Source

Columns: TypeAlias = str | Sequence[str | int] | None

_SPELLINGS = {
    "edge-list": "edges",
    "edgelist": "edges",
    "matrix-market": "mtx",
    "adjacency-list": "adjlist",
    "adjacency-matrix": "matrix",
    "node-link": "json",
    "smi": "smiles",
    "clause-pairs": "pairs",
}


class Choices(NamedTuple):
    format: str | None = None
    problem: str | None = None
    lenient: bool = False
    columns: tuple[str | int, ...] = ()  # Two or none. An integer is a position, from 1.
    header: bool | None = None
    valued: bool = False  # Whether the question will use the weights that the file may have.
    relations: tuple[str, ...] = ()
    beta: object = None  # For an Ising model.
    evidence: "Source | None" = None  # For a network of UAI.
    on_trial: bool = False  # Whether the options are only tried, to see if they are good advice.

    @property
    def trusted(self) -> bool:
        """Whether the user has said how to read the file, so that it need not explain itself."""
        return bool(self.format or self.columns) and not self.on_trial

    @property
    def ising(self) -> bool:
        """If so, the user has said that a number follows the two ends, and a loop is a field."""
        return self.problem == "ising"

    @property
    def needs_edge_weights(self) -> bool:
        return self.ising or self.problem == "matchings"

    @property
    def of_a_table(self) -> bool:
        return bool(self.columns) or self.header is not None


def one_of(given: str | None, names: tuple[str, ...], option: str) -> str | None:
    if given is None:
        return None
    name = str(given).lower().replace("_", "-")
    if (name := _SPELLINGS.get(name, name)) not in names:
        raise InputError(f"{option} must be one of {', '.join(names)}, not {quoted(str(given))}")
    return name


def two_columns(given: Columns) -> tuple[str | int, ...]:
    if given is None:
        return ()
    parts: Sequence[object] = ()
    if isinstance(given, str):
        import csv

        parts = next(csv.reader([" ".join(given[:10_000].splitlines())], skipinitialspace=True))
    elif isinstance(given, Sequence):
        parts = given
    columns = tuple(x.strip() if isinstance(x, str) else x for x in parts if type(x) in (str, int))
    if len(parts) != 2 or len({*map(str, columns)} - {""}) != 2:
        raise InputError(
            f"columns must be two different names or positions, not {quoted(str(given))}",
            advice="write it as 'source,target' or '2,3'",
        )
    return columns


def relation_names(given: str | Sequence[str] | None) -> tuple[str, ...]:
    if given is None:
        return ()
    from sharp2sat._formula.graphs.relations import plain_relation

    names = given.replace(",", " ").split() if isinstance(given, str) else given
    if not isinstance(names, Sequence) or not names or not all(type(x) is str for x in names):
        raise InputError(
            f"relations must be one or more names, not {quoted(str(given))}",
            advice="write it as 'is_a,part_of'",
        )
    return tuple(dict.fromkeys(map(plain_relation, names)))


def yes_or_no(given: bool | str | None) -> bool | None:
    if given is None or isinstance(given, bool):
        return given
    if str(given).lower() not in ("yes", "no"):
        raise InputError(f"header must be yes or no, not {quoted(str(given))}")
    return given.lower() == "yes"
