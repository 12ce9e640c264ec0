"""A plan as text for people, and as facts for programs."""

from collections.abc import Sequence

from sharp2sat._answers.compiled import Compiled
from sharp2sat._display import byte_size, duration, plural
from sharp2sat._limits import Limits
from sharp2sat._simplify import FALSE, TRUE

_PIECES_SHOWN = 5


def describe(compiled: Compiled, limits: Limits) -> str:
    formula, simplified, pieces = compiled.formula, compiled.simplified, compiled.pieces
    rows = [("formula", _size(formula.variables, len(formula._literals) // 2))]
    if formula.show is not None:
        rows.append(("projected on", plural(len(formula.show), "variable")))
    if not simplified:
        return _table([*rows, ("simplified", "no model")])
    cnf, images, unused = simplified
    fixed = sum(image in (TRUE, FALSE) for image in images)
    merged = len(compiled.shown) - cnf.variables - unused - fixed
    removed = f"{fixed:,} fixed, {merged:,} equivalent to others, {unused:,} unused"
    rows.append(("simplified", f"{_size(cnf.variables, cnf.clauses)} ({removed})"))
    for number, (part, _, engine) in enumerate(pieces[:_PIECES_SHOWN], 1):
        rows.append((f"piece {number}", _size(part.variables, part.clauses)))
        rows += [
            (f"  {label}", fact) for label, fact in [("engine", engine.name), *engine.details()]
        ]
    if len(pieces) > _PIECES_SHOWN:
        rows.append(("and", plural(len(pieces) - _PIECES_SHOWN, "cheaper piece")))
    rows.append(("memory", byte_size(_memory(compiled))))
    time = duration(_seconds(compiled, limits))
    return _table([*rows, ("estimated time", f"{time} on {plural(limits.threads, 'thread')}")])


def plan_facts(compiled: Compiled, limits: Limits) -> dict[str, object]:
    pieces = [
        {"variables": cnf.variables, "clauses": cnf.clauses, "engine": engine.name}
        | dict(engine.details())
        for cnf, _, engine in compiled.pieces
    ]
    return {
        "satisfiable": compiled.simplified is not None,
        "pieces": pieces,
        "memory_bytes": round(_memory(compiled), 0),
        "seconds": _seconds(compiled, limits),
        "threads": limits.threads,
    }


def _memory(compiled: Compiled) -> float:
    return max((piece.engine.memory for piece in compiled.pieces), default=0)


def _seconds(compiled: Compiled, limits: Limits) -> float:
    engines = (piece.engine for piece in compiled.pieces)
    return sum(e.seconds / (1 if e.name == "contraction" else limits.threads) for e in engines)


def _size(variables: int, clauses: int) -> str:
    return f"{plural(variables, 'variable')}, {plural(clauses, 'clause')}"


def _table(rows: Sequence[tuple[str, str]]) -> str:
    return "\n".join(f"{label:16}{fact}" for label, fact in rows)
