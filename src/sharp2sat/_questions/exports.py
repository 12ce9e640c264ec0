"""The functions that let a result leave the program."""

import os
from collections.abc import Iterable
from typing import Any, Unpack

from sharp2sat._base.display import excerpt
from sharp2sat._base.errors import InputError
from sharp2sat._base.limits import Limits
from sharp2sat._base.room import answering
from sharp2sat._formula.formula import Formula, FormulaLike, as_formula
from sharp2sat._questions.question import Resources, check_options, read_assumptions

CIRCUIT_FORMATS = ("d4", "c2d")


def compile(
    formula: FormulaLike,
    destination: str | os.PathLike[str],
    *,
    to: str = "d4",
    assume: Iterable[Any] | None = None,
    max_size: int | str | None = None,
    **resources: Unpack[Resources],
) -> None:
    """Write the formula as a decision-DNNF, in the format of `"d4"` or of `"c2d"`.

    The circuit holds no weights. For a graph, a second file with `.labels.csv` added to the name
    gives each variable's label. A circuit that would pass `max_size`, such as `"2G"`, or fill the
    disk raises `LimitError`, and leaves no file. The other options are as for `count`.

    >>> import pathlib, tempfile, sharp2sat as s2
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "f.nnf")
    ...     s2.compile([(1,), (-1, -2)], path)
    ...     print(path.read_text(), end="")
    o 1 0
    t 2 0
    1 2 1 -2 0
    """
    from sharp2sat._questions.circuits import write_circuit

    check_options(resources, Resources.__optional_keys__)
    if to not in CIRCUIT_FORMATS:
        raise InputError(f"a circuit's format is d4 or c2d, not {excerpt(to)}")
    with answering(limits := Limits(**resources)):
        write_circuit(_assuming(formula, assume), as_path(destination), to, max_size, limits)


def certify(
    formula: FormulaLike,
    destination: str | os.PathLike[str],
    *,
    assume: Iterable[Any] | None = None,
    max_size: int | str | None = None,
    **resources: Unpack[Resources],
) -> None:
    """Write an SCPOG proof of the count, against the formula's clauses in their given order.

    For a graph, or with `assume`, those clauses go to a second file with `.cnf` added to the name.
    `sharp2sat check` and Bryant's checkers take the two files. The options are as for `compile`.

    >>> import pathlib, tempfile, sharp2sat as s2
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "f.scpog")
    ...     s2.certify([(1,), (-1,)], path)
    ...     print(path.read_text(), end="")
    r 0
    3 a 1 0 1 0
    4 a -1 0 2 0
    5 a 0 3 4 0
    """
    from sharp2sat._questions.circuits import write_proof

    check_options(resources, Resources.__optional_keys__)
    given = as_formula(formula)
    whole = _assuming(given, assume)
    with_clauses = given._labels is not None or whole is not given
    with answering(limits := Limits(**resources)):
        write_proof(whole, as_path(destination), with_clauses, max_size, limits)


def as_path(destination: str | os.PathLike[str]) -> str:
    if isinstance(destination, str | os.PathLike):
        name = os.fsdecode(destination)
        if name != "-" and "\0" not in name and os.path.basename(name):
            return name
    raise InputError("a circuit or a proof is written to a file, which must be named by its path")


def _assuming(formula: FormulaLike, assume: Iterable[Any] | None) -> Formula:
    formula = as_formula(formula)
    assumed = read_assumptions(formula, assume)
    return formula._assuming(assumed) if assumed else formula
