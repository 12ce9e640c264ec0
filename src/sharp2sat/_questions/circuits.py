"""Writes a formula's circuit or proof to a file, if it fits. See docs/proofs.md."""

import contextlib
import os
from collections.abc import Callable, Iterable, Iterator
from typing import BinaryIO, NamedTuple

from sharp2sat import _kernels
from sharp2sat._base import machine
from sharp2sat._base.display import byte_size
from sharp2sat._base.errors import InputError, LimitError, unwritable
from sharp2sat._base.labels import csv_field
from sharp2sat._base.limits import Limits
from sharp2sat._base.resources import parse_size
from sharp2sat._files.writing import dimacs_chunks
from sharp2sat._formula.formula import Formula
from sharp2sat._planner.policy import FAR, NEAR
from sharp2sat._planner.walks import plan_walks
from sharp2sat._runs.replacing import regular_file, replacing
from sharp2sat._simplify.simplification import simplify

PROOF = "scpog"
LABELS_SUFFIX, CLAUSES_SUFFIX = ".labels.csv", ".cnf"  # Each is added to the whole name.
_BYTES_PER_DECISION = {"d4": 60, "c2d": 70, PROOF: 220}
_C2D_HEADER_BYTES = 48  # Its numbers are known last, so it is padded with spaces.
_SHARE_OF_THE_DISK = 0.95  # Of what is free.
_TRIAL_SECONDS = 1  # A forecast can be far too high, so even a hopeless one is put to the test.
_LARGEST_USEFUL = 1 << 40  # Bytes. Beyond this the numbers of the nodes outgrow their readers.


class Written(NamedTuple):
    size: int  # Bytes.
    nodes: int
    edges: int
    beside: str | None  # The labels of a circuit, or the clauses of a proof.


def write_circuit(
    formula: Formula, path: str, form: str, max_size: int | str | None, limits: Limits
) -> Written:
    beside = None
    if formula._labels is not None:
        rows = (f"{v},{csv_field(label)}\n" for v, label in enumerate(formula._labels, 1))
        beside = _Beside(LABELS_SUFFIX, ["variable,label\n", *rows])
    return _write(formula, path, form, beside, max_size, limits)


def write_proof(
    formula: Formula, path: str, with_clauses: bool, max_size: int | str | None, limits: Limits
) -> Written:
    beside = _Beside(CLAUSES_SUFFIX, dimacs_chunks(formula)) if with_clauses else None
    return _write(formula, path, PROOF, beside, max_size, limits)


class _Beside(NamedTuple):
    suffix: str
    text: Iterable[str]


class _Room(NamedTuple):
    size: int
    text: str
    advice: str

    @classmethod
    def at(cls, path: str, max_size: int | str | None) -> "_Room":
        free = machine.free_disk(os.path.dirname(os.path.realpath(path)))
        usable = int(_SHARE_OF_THE_DISK * free)
        if (
            max_size is not None
            and (most := parse_size(max_size, "the limit on the file")) < usable
        ):
            return cls(most, f"the size limit is {byte_size(most)}", "allow a larger one")
        return cls(usable, f"the disk has {byte_size(free)} free", "write it to a larger disk")


def _write(
    formula: Formula,
    path: str,
    form: str,
    beside: _Beside | None,
    max_size: int | str | None,
    limits: Limits,
) -> Written:
    _refuse_what_is_lost(formula, form)
    second = path + beside.suffix if beside else None
    with _faults_named(path), contextlib.ExitStack() as files:
        file = files.enter_context(replacing(regular_file(path)))
        compiler = _Compiler(formula, form, _Room.at(path, max_size), limits)
        compiler.require_room()
        nodes, edges = compiler.write(file)
        if beside and second:
            other = files.enter_context(replacing(regular_file(second)))
            other.writelines(chunk.encode() for chunk in beside.text)
    return Written(compiler.size, nodes, edges, second)


def _refuse_what_is_lost(formula: Formula, form: str) -> None:
    noun = _noun(form)
    if formula._pairs:
        raise InputError(f"a {noun} holds only clauses, so it cannot take weights on pairs")
    if formula.show is not None and len(formula.show) < formula.variables:
        raise InputError(f"a {noun} is of all the variables, so it cannot take a projection")


def _noun(form: str) -> str:
    return "proof" if form == PROOF else "circuit"


@contextlib.contextmanager
def _faults_named(path: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise unwritable(path, error.strerror) from None
    except OverflowError as error:
        raise LimitError(f"the file would be too long for its readers: {error}") from None


class _Compiler:
    def __init__(self, formula: Formula, form: str, room: _Room, limits: Limits) -> None:
        self.formula, self.form, self.room, self.limits = formula, form, room, limits
        limits.advice = "allow more time"
        simplified = simplify(formula, limits)
        self.images = simplified.images if simplified else None
        # Checkers keep the variables of each node, which in a deep circuit are quadratic in all.
        self.walks = plan_walks(simplified.cnf, form == PROOF, limits) if simplified else []
        self.forecast = _BYTES_PER_DECISION[form] * sum(walk.decisions for walk in self.walks)
        self.size = 0  # So far.
        limits.foresee(f"the {_noun(form)} is forecast at {byte_size(self.forecast)}")

    def require_room(self) -> None:
        """Where the forecast leaves a doubt, a run that writes nothing measures the size."""
        if NEAR * self.forecast <= self.room.size:
            return
        measuring = self.limits.share(0, 1 / 2)
        if self.forecast > FAR * self.room.size:
            refusal = self._too_large()
            measuring = measuring.shortened(_TRIAL_SECONDS, refusal.cause, refusal.advice)
        self._run(len, measuring)
        self.forecast, self.limits = self.size, self.limits.share(1 / 2, 1 / 2)

    def write(self, file: BinaryIO) -> tuple[int, int]:
        if self.form != "c2d":
            return self._run(file.write, self.limits)
        file.seek(_C2D_HEADER_BYTES)
        nodes, edges = self._run(file.write, self.limits)
        header = f"nnf {nodes} {edges} {self.formula.variables}".ljust(_C2D_HEADER_BYTES - 1)
        file.seek(0)
        file.write(f"{header}\n".encode())
        return nodes, edges

    def _run(self, write: Callable[[bytes], int], limits: Limits) -> tuple[int, int]:
        self.size = _C2D_HEADER_BYTES if self.form == "c2d" else 0

        def take(block: bytes) -> None:
            self.size += len(block)
            if self.size > self.room.size:
                raise self._too_large()
            write(block)
            limits.report(self.size / max(self.forecast, self.size + len(block), 1))

        pieces = [(walk.cnf, walk.variables, walk.order) for walk in self.walks]
        clauses = self.formula.variables, self.formula._literals
        return _kernels.write_circuit(
            self.form, *clauses, self.images, pieces, limits.memory, take, limits.poll
        )

    def _too_large(self) -> LimitError:
        is_telling = self.forecast > max(self.size, self.room.size)
        size = f"about {byte_size(self.forecast)}" if is_telling else "more"
        noun = _noun(self.form)
        advice = self.room.advice
        if self.forecast > _LARGEST_USEFUL:
            advice = f"a {noun} has no tables and no symmetry, so a count reaches much further"
        return LimitError(f"{self.room.text}, and the {noun} would take {size}", advice=advice)
