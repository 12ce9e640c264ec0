"""The commands that write circuits and proofs, and check proofs."""

import os
from argparse import Namespace
from typing import TYPE_CHECKING

from sharp2sat._base.digits import number_text
from sharp2sat._base.display import byte_size, plural, printable
from sharp2sat._base.errors import InputError
from sharp2sat._cli import GAVE_UP
from sharp2sat._cli.output import Answer, tell, write_json, write_lines
from sharp2sat._cli.request import Request
from sharp2sat._formula.formula import Formula
from sharp2sat._questions.exports import as_path

if TYPE_CHECKING:
    from sharp2sat._questions.circuits import Written


def compile(request: Request) -> Answer:
    from sharp2sat._questions.circuits import LABELS_SUFFIX, write_circuit

    formula, options = request.pipeline.formula, request.options
    limits = request.question.limits
    path = _target(options, LABELS_SUFFIX)
    written = write_circuit(formula, path, options.to, options.max_size, limits)
    notes = []
    if written.beside:
        notes.append(f"the variables' labels are in {printable(written.beside)}")
    if formula.weights or formula._multiplier != 1:
        notes.append("a circuit holds no weights and no multiplier")
    return _answer(options, written, "labels", notes)


def certify(request: Request) -> Answer:
    import shlex

    from sharp2sat._questions.circuits import CLAUSES_SUFFIX, write_proof

    formula, options = request.pipeline.formula, request.options
    source, limits = options.files[0], request.question.limits
    with_clauses = not _checkers_read(source, formula)
    path = _target(options, CLAUSES_SUFFIX if with_clauses else "")
    written = write_proof(formula, path, with_clauses, options.max_size, limits)
    command = shlex.join(["sharp2sat", "check", written.beside or source, options.target])
    return _answer(options, written, "clauses", [f"to check it, run: {printable(command)}"])


def check(options: Namespace) -> int:
    from sharp2sat import _check

    try:
        count = number_text(_check.check(options.clauses, options.proof))
    except _check.Unreadable as error:
        raise InputError(printable(str(error))) from None
    except _check.Rejected as error:
        tell(f"rejected: {printable(str(error))}")
        return GAVE_UP
    if options.output == "json":
        write_json({"count": count})
    else:
        write_lines([count])
    return 0


def _target(options: Namespace, suffix: str) -> str:
    """`suffix` is that of a second file, or is empty."""
    path, source = as_path(options.target), options.files[0]
    for written in (path, path + suffix):
        if os.path.exists(source) and os.path.exists(written) and os.path.samefile(written, source):
            raise InputError(f"{printable(written)} is the input", advice="give -o another name")
    return path


def _checkers_read(source: str, formula: Formula) -> bool:
    """Whether the file is plain DIMACS, with just this formula's clauses and weights."""
    from sharp2sat import _check

    if formula._labels is not None or not os.path.isfile(source):
        return False
    with open(source, "rb") as file:
        start = file.read(1024)
    if not start.lstrip().startswith((b"c", b"p")) or b"\n" not in start:
        return False
    try:
        found = _check.Cnf(source)
    except _check.Unreadable:
        return False
    return (
        len(found.clauses) == formula._clause_count
        and all(map(_is_same_clause, found.clauses, formula.clauses))
        and (found.variables, found.multiplier) == (formula.variables, formula._multiplier)
        and found.weights == formula.weights
    )


def _is_same_clause(written: tuple[int, ...], read: tuple[int, ...]) -> bool:
    """Of a long tautology only one opposed pair is read."""
    literals = set(written)
    if len(read) == 2 and read[0] == -read[1]:
        return literals.issuperset(read)
    return literals == set(read)


def _answer(options: Namespace, written: "Written", beside: str, notes: list[str]) -> Answer:
    size = f"{plural(written.nodes, 'node')}, {plural(written.edges, 'edge')}"
    summary = f"wrote {printable(options.target)}: {size}, {byte_size(written.size)}"
    facts = {
        "file": options.target,
        "bytes": written.size,
        "nodes": written.nodes,
        "edges": written.edges,
        beside: written.beside,
    }
    return Answer([], lambda: facts, notes=(summary, *notes))
