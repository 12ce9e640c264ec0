"""The text of a printed plan."""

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
    seconds = sum(
        engine.seconds / (1 if engine.name == "contraction" else limits.threads)
        for _, _, engine in pieces
    )
    rows.append(("memory", byte_size(max((piece.engine.memory for piece in pieces), default=0))))
    rows.append(("estimated time", f"{duration(seconds)} on {plural(limits.threads, 'thread')}"))
    return _table(rows)


def _size(variables: int, clauses: int) -> str:
    return f"{plural(variables, 'variable')}, {plural(clauses, 'clause')}"


def _table(rows: Sequence[tuple[str, str]]) -> str:
    return "\n".join(f"{label:16}{fact}" for label, fact in rows)
