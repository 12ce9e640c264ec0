"""Plans as JSON. docs/stored-formats.md describes the format."""

import hashlib
import json
import os
import sys
from array import array
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from sharp2sat._base.display import printable
from sharp2sat._base.errors import InputError
from sharp2sat._base.limits import Limits
from sharp2sat._base.sealing import sealed, unsealed
from sharp2sat._formula.formula import Formula
from sharp2sat._kernels import Cnf
from sharp2sat._plans.checking import Unsound, check
from sharp2sat._plans.nodes import (
    METHODS,
    Classes,
    Hint,
    Leaf,
    Planned,
    Product,
    Sum,
    Term,
    Unplanned,
)

FORMAT, VERSION = "sharp2sat plan", 1
_RECIPES = ("block", "cliques", "whole")


def _digest(*rows: Iterable[int]) -> str:
    digest = hashlib.sha256()
    for row in rows:
        numbers = array("i", row)
        numbers.insert(0, len(numbers))
        if sys.byteorder == "big":
            numbers.byteswap()
        digest.update(numbers)
    return digest.hexdigest()


def _formula_digest(formula: Formula) -> str:
    """Of what a plan hangs on. A graph whose clauses are built on demand stands for them."""
    origin, shown = formula._origin, [-1] if formula.show is None else formula.show
    if origin and origin.ends is not None:
        edges = memoryview(origin.ends).cast("i")
        return _digest([formula.variables], shown, edges, list(origin.problem.encode()))
    return _digest([formula.variables], shown, formula._literals)


def _piece_digest(cnf: Cnf) -> str:
    return _digest([cnf.variables], cnf.literals())


def as_text(formula: Formula, method: str, plan: Product) -> str:
    """Contraction and the engines of networks need no plan, and a copy has that of its original."""
    nodes = {
        _piece_digest(piece.cnf): _encoded(piece.node)
        for piece, *_ in plan.groups(())
        if not isinstance(piece.node, Leaf) or piece.node.engine in METHODS
    }
    content = {"formula": _formula_digest(formula), "method": method, "pieces": nodes}
    return sealed(FORMAT, VERSION, content) + "\n"


def _encoded(node: Planned | Unplanned) -> dict[str, Any]:
    if isinstance(node, Sum):
        terms = [{"cube": cube, **_encoded(inner)} for cube, inner in node.terms]
        return {"kind": "sum", "seconds": node.seconds, "terms": terms}
    fields = node._asdict()
    del fields["hint"]
    return {"kind": type(node).__name__.lower(), **fields, **node.hint._asdict()}


class SavedPlan:
    """Gives the node of each piece that it knows, once that has been checked."""

    def __init__(self, text: str | bytes, name: str) -> None:
        self.name = name
        try:
            document = json.loads(text)
        except (ValueError, RecursionError):
            document = None
        if not isinstance(document, dict) or document.get("format") != FORMAT:
            raise InputError(f"{name}: this is no saved plan, or it is cut short")
        if type(document.get("version")) is int and document["version"] > VERSION:
            raise InputError(
                f"{name} was written by a later release of sharp2sat", advice="upgrade to open it"
            )
        try:
            content = unsealed(document, versions=(VERSION,))
            _require(isinstance(content, dict), "its checksum does not match")
            self.method = _one_of(content["method"], METHODS)
            self._formula = content["formula"]
            self._nodes = {key: _planned(fields) for key, fields in content["pieces"].items()}
        except Unsound as error:
            raise self._damaged(str(error)) from None
        except (KeyError, TypeError, AttributeError):
            raise self._damaged("a field is missing, or of another type") from None

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> "SavedPlan":
        if not isinstance(path, str | os.PathLike):
            raise InputError("a saved plan must be named by its path")
        name = printable(os.fsdecode(path))
        try:
            return cls(Path(path).read_bytes(), name)
        except OSError as error:
            raise InputError(f"{name}: cannot be read: {error.strerror}") from None

    def _damaged(self, cause: str) -> InputError:
        return InputError(f"{self.name}: the plan is damaged: {cause}", advice="make it again")

    def require_formula(self, formula: Formula) -> None:
        if self._formula != _formula_digest(formula):
            raise InputError(
                f"{self.name} is the plan of another formula, or of another projection",
                advice="make one for this",
            )

    def node_for(self, cnf: Cnf, limits: Limits) -> Planned | None:
        """None for a piece that the release which made the plan simplified in another way."""
        if node := self._nodes.get(_piece_digest(cnf)):
            try:
                check(node, cnf, limits)
            except Unsound as error:
                raise self._damaged(str(error)) from None
            return node._replace()  # Pieces share a node only where the planner has compared them.
        return None


def _require(condition: bool, cause: str) -> None:
    if not condition:
        raise Unsound(cause)


def _one_of(value: object, names: tuple[str, ...]) -> str:
    _require(value in names, "it names an engine or a method that is not known")
    return str(value)


def _integers(values: object) -> tuple[int, ...]:
    if not isinstance(values, list) or not all(type(x) is int and abs(x) < 2**31 for x in values):
        raise Unsound("a list holds something other than small integers")
    return tuple(values)


def _hint(fields: Any) -> Hint:
    return Hint(*(_integers(fields[name]) for name in Hint._fields))


def _planned(fields: Any) -> Planned:
    seconds = fields["seconds"]
    _require(
        type(seconds) in (int, float) and 0 < seconds < sys.float_info.max, "a time is not one"
    )
    kind = _one_of(fields["kind"], ("leaf", "sum", "classes"))
    if kind == "sum":
        return Sum(tuple(map(_term, fields["terms"])), seconds)
    fallback = _one_of(fields["fallback"], ("", *METHODS))
    if kind == "classes":
        recipe, block = _one_of(fields["recipe"], _RECIPES), _integers(fields["block"])
        return Classes(recipe, block, _hint(fields), seconds, fallback or "auto")
    engine = _one_of(fields["engine"], ("tables", "search"))
    return Leaf(engine, seconds, _hint(fields), printable(str(fields["origin"])), fallback)


def _term(fields: Any) -> Term:
    _one_of(fields["kind"], ("unplanned",))
    method = _one_of(fields["method"], ("auto", "search"))
    return Term(_integers(fields["cube"]), Unplanned(method, _hint(fields)))
