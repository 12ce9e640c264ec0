"""A plan as text for people, and as facts for programs."""

from typing import NamedTuple

from sharp2sat._answers.compiled import Compiled
from sharp2sat._display import byte_size, duration, plural
from sharp2sat._engines import Engine
from sharp2sat._engines.tables import Tables
from sharp2sat._limits import Limits
from sharp2sat._reach import wall_seconds
from sharp2sat._simplify import FALSE, TRUE

_PIECES_SHOWN = 5
_PROCESS_BYTES = 20 << 20
_SPARE_PAGES = 1.04


class _Forecast(NamedTuple):
    facts: list[tuple[str, str]]
    seconds: float
    memory: float


def _forecast(engine: Engine, limits: Limits) -> _Forecast:
    facts = [("engine", engine.name), *engine.details()]
    seconds, memory = engine.seconds, engine.memory
    if isinstance(engine, Tables) and not engine.fits(engine.steps, limits.memory):
        from sharp2sat._parts.cutting import Wish, cut_tables

        cut = f"none found that fits {byte_size(limits.stated_memory)}"
        if task := cut_tables(engine, (), Wish(limits.memory), limits):
            cut = plural(len(task.cubes), "assignment")
            cut += f", each modulo {plural(len(task.primes), 'prime')}" * bool(task.primes)
            seconds, memory = task.seconds, task.memory
        facts.append(("cut", cut))
    elif engine.name in ("search", "branches"):
        memory = min(memory, limits.memory)
    threads = 1 if engine.name == "contraction" else limits.threads
    seconds = wall_seconds(seconds, threads)
    if isinstance(engine, Tables):
        seconds += wall_seconds(engine.planning_seconds, 1)
        memory *= _SPARE_PAGES
    return _Forecast(facts, seconds, memory)


def _totals(forecasts: list[_Forecast]) -> tuple[float, float]:
    memory = _PROCESS_BYTES + max((forecast.memory for forecast in forecasts), default=0)
    return sum(forecast.seconds for forecast in forecasts), memory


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
    forecasts = [_forecast(piece.engine, limits) for piece in pieces]
    for number, (piece, forecast) in enumerate(
        zip(pieces[:_PIECES_SHOWN], forecasts, strict=False), 1
    ):
        rows.append((f"piece {number}", _size(piece.cnf.variables, piece.cnf.clauses)))
        rows += [(f"  {label}", fact) for label, fact in forecast.facts]
    if len(pieces) > _PIECES_SHOWN:
        rows.append(("and", plural(len(pieces) - _PIECES_SHOWN, "cheaper piece")))
    seconds, memory = _totals(forecasts)
    time = f"{duration(seconds)} on {plural(limits.threads, 'thread')}, with planning"
    return _table([*rows, ("memory", byte_size(memory)), ("estimated time", time)])


def plan_facts(compiled: Compiled, limits: Limits) -> dict[str, object]:
    forecasts = [_forecast(piece.engine, limits) for piece in compiled.pieces]
    seconds, memory = _totals(forecasts)
    pieces = [
        {"variables": piece.cnf.variables, "clauses": piece.cnf.clauses} | dict(forecast.facts)
        for piece, forecast in zip(compiled.pieces, forecasts, strict=True)
    ]
    return {
        "satisfiable": compiled.simplified is not None,
        "pieces": pieces,
        "memory_bytes": round(memory, 0),
        "seconds": seconds,
        "threads": limits.threads,
    }


def _size(variables: int, clauses: int) -> str:
    return f"{plural(variables, 'variable')}, {plural(clauses, 'clause')}"


def _table(rows: list[tuple[str, str]]) -> str:
    return "\n".join(f"{label:16}{fact}" for label, fact in rows)
