"""Finished parts on disk. docs/stored-formats.md describes the format."""

import contextlib
import json
import os
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from sharp2sat._base.display import printable
from sharp2sat._base.errors import Error, InputError, LimitError
from sharp2sat._base.sealing import digest, sealed, unsealed
from sharp2sat._formula.formula import Formula
from sharp2sat._plans.nodes import NO_HINT, Hint, Leaf, Sum, Unplanned
from sharp2sat._plans.size_factors import SizeFactors
from sharp2sat._plans.tasks import Part, Scale, Task, Work
from sharp2sat._runs.replacing import remove_unfinished, replacing
from sharp2sat._runs.snapshots import FileSnapshots

FORMAT, VERSION = "sharp2sat checkpoint", 2
_MANIFEST = "sharp2sat-manifest.json"  # No other program's file is taken for a damaged one.


def stated(formula: Formula, weights: Mapping[int, Any] | None, fugacity: Any) -> dict[str, object]:
    """A question as a checkpoint stores it. Its assumptions are among the formula's clauses."""

    def exact(number: Any) -> list[str]:
        return [hex(number.numerator), hex(number.denominator)]

    return {
        "variables": formula.variables,
        "literals": list(formula._literals),
        "show": None if formula.show is None else list(formula.show),
        "weights": [[x, *exact(weight)] for x, weight in sorted((weights or {}).items())],
        "fugacity": exact(1 if fugacity is None else fugacity),
        "multiplier": exact(formula._multiplier),
    }


def _stored(task: Task) -> dict[str, object]:
    """Terms with an order each are stored without, and planned afresh."""
    nodes = [term.node for term in task.sum.terms]
    first = nodes[0] if nodes else Unplanned()
    hint = first.hint if all(node is first for node in nodes) else NO_HINT
    return {
        "variables": task.variables,
        "literals": list(task.literals),
        "weights": list(map(hex, task.weights)),
        "method": first.engine if isinstance(first, Leaf) else first.method,
        **{name: list(values) for name, values in hint._asdict().items()},
        "cubes": [list(term.cube) for term in task.sum.terms],
        "primes": list(task.primes),
        "seconds": task.sum.seconds,
        "memory": task.memory,
        "factors": list(map(hex, task.factors)),
        "power": task.power,
        **({"totals": True} if task.totals else {}),
        **(_stored_size_factors(task.by_size) if task.by_size else {}),
    }


def _stored_size_factors(by_size: SizeFactors) -> dict[str, object]:
    factors = [[size, hex(factor)] for size, factor in by_size.factors.items()]
    return {"sizes": list(by_size.sizes), "size_factors": factors}


def _restored(fields: Mapping[str, Any]) -> Task:
    """Version 1 lacks `mirror`, `factors` and `power`."""
    hint = Hint(*(tuple(fields.get(name, ())) for name in Hint._fields))
    method, seconds = fields["method"], fields["seconds"]
    node = Leaf(method, seconds, hint) if method == "tables" else Unplanned(method, hint)
    factors = {size: int(factor, 16) for size, factor in fields.get("size_factors", ())}
    return Task(
        fields["variables"],
        fields["literals"],
        [int(weight, 16) for weight in fields["weights"]],
        Sum.over(fields["cubes"], node, seconds),
        fields["primes"],
        fields["memory"],
        [int(factor, 16) for factor in fields.get("factors", ())],
        fields.get("power", 1),
        fields.get("totals", False),
        SizeFactors(fields["sizes"], factors) if "sizes" in fields else None,
    )


class Checkpoint:
    def __init__(self, folder: str | os.PathLike[str], question: dict[str, object]) -> None:
        """Refuses a folder of another question, and writes nothing."""
        if not isinstance(folder, str | os.PathLike) or not os.fspath(folder):
            raise InputError("checkpoint must name a folder")
        self.folder, self.name = Path(folder), printable(os.fspath(folder))
        if os.path.exists(self.folder) and not os.path.isdir(self.folder):
            raise InputError(f"{self.name}: a checkpoint is a folder, and this is a file")
        self._question = question
        self._question_digest = digest(self._question)
        self._manifest = self._read(self.folder / _MANIFEST)
        self._records = [r for path in self.folder.glob("part-*.json") if (r := self._read(path))]
        if (self._manifest and self._manifest["question"] != self._question) or any(
            record["question"] != self._question_digest for record in self._records
        ):
            raise InputError(
                f"{self.name} holds the checkpoint of another formula, or of other weights, "
                "assumptions or question",
                advice="it is left as it is, so name another folder",
            )
        self._manifest_digest = digest(self._manifest)
        self._may_be_replaced = False  # As a manifest may be while none of its parts is saved.

    def stored(self) -> tuple[Work, Scale] | None:
        """The work and its scale, if there is anything to go on from."""
        names = (f"{kind}-{self._manifest_digest[:8]}-*" for kind in ("tables", "cut"))
        begun = self.finished() or any(any(self.folder.glob(name)) for name in names)
        if not self._manifest or "tasks" not in self._manifest:
            return None
        if self._manifest["tasks"] and not begun:
            return None
        tasks = list(map(_restored, self._manifest["tasks"]))
        factor, denominator = (int(self._manifest[key], 16) for key in ("factor", "denominator"))
        width, images = self._manifest.get("width", 0), self._manifest.get("images", ())
        return Work(factor, tasks), Scale(denominator, width, images)

    def begin(self, work: Work, scale: Scale) -> None:
        manifest: dict[str, object] = {
            "question": self._question,
            "factor": hex(work.factor),
            "denominator": hex(scale.denominator),
            "tasks": [_stored(task) for task in work.tasks],
        }
        if scale.width:
            manifest["width"] = scale.width
        if scale.images:
            manifest["images"] = list(scale.images)
        self._write_manifest(manifest)
        self._may_be_replaced = True

    def reserve(self) -> None:
        """Keeps other questions out of the folder before there are tasks."""
        if not self._manifest:
            self._write_manifest({"question": self._question})

    def _write_manifest(self, manifest: dict[str, object]) -> None:
        self._manifest, self._manifest_digest = manifest, digest(manifest)
        with self._writing(InputError):
            self.folder.mkdir(parents=True, exist_ok=True)
        self._write(_MANIFEST, manifest)

    def finished(self) -> dict[Part, int]:
        own = (record for record in self._records if record["manifest"] == self._manifest_digest)
        return {Part(*record["part"]): int(record["value"], 16) for record in own}

    def save(self, part: Part, value: int) -> None:
        record = {
            "question": self._question_digest,
            "manifest": self._manifest_digest,
            "part": list(part),
            "value": hex(value),
        }
        self._write(f"part-{self._name_of(part)}.json", record)
        if self._may_be_replaced:  # By another process, which has begun in the meantime.
            self._may_be_replaced = False
            self._write(_MANIFEST, self._manifest)
        self.snapshots(part).discard()

    def snapshots(self, part: Part) -> FileSnapshots:
        owner = {"format": FORMAT, "version": VERSION, "manifest": self._manifest_digest}
        path = self.folder / f"tables-{self._name_of(part)}.bin"
        return FileSnapshots(path, owner | {"part": list(part)})

    def remove_unfinished_tables(self) -> None:
        """A run that was killed while it saved has left them, and they are large."""
        remove_unfinished(self.folder, "tables-*")

    def within(self, part: Part) -> "Checkpoint":
        """For the parts of one part."""
        question: dict[str, object] = {"manifest": self._manifest_digest, "part": list(part)}
        return Checkpoint(self.folder / f"cut-{self._name_of(part)}", question)

    def of_piece(self, literals: Sequence[int], weights: Sequence[int]) -> "Checkpoint":
        """For a count that is needed before this checkpoint's own tasks can be made."""
        question: dict[str, object] = {
            "literals": list(literals),
            "weights": list(map(hex, weights)),
        }
        inner = Checkpoint(self.folder / f"piece-{digest(question)[:16]}", question)
        inner.name = self.name
        return inner

    def _name_of(self, part: Part) -> str:
        modulus = part.prime if part.prime < 2**64 else digest(part.prime)[:16]
        return f"{self._manifest_digest[:8]}-{part.task}-{part.term}-{modulus}"

    def _read(self, path: Path) -> Any:
        """None if the file is missing or damaged."""
        try:
            document = json.loads(path.read_bytes())
        except (FileNotFoundError, ValueError, RecursionError):
            return None
        except OSError as error:
            raise InputError(f"{printable(str(path))} cannot be read: {error.strerror}") from None
        if not isinstance(document, dict) or document.get("format") != FORMAT:
            return None
        version = document.get("version")
        if path.name == _MANIFEST and isinstance(version, int) and version > VERSION:
            raise InputError(
                f"{self.name} was written by a later release of sharp2sat",
                advice="upgrade to open it",
            )
        return unsealed(document, versions=(1, VERSION))

    def _write(self, name: str, content: object) -> None:
        with self._writing(LimitError), replacing(self.folder / name) as file:
            file.write(sealed(FORMAT, VERSION, content).encode())

    @contextlib.contextmanager
    def _writing(self, kind: type[Error]) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise kind(
                f"cannot write the checkpoint in {self.name}: {error.strerror}. Finished parts are "
                "kept; once that is mended, the same command goes on from them"
            ) from None
