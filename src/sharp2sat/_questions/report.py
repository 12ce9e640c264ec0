"""A plan as text for people, and as facts for programs."""

from sharp2sat._base.display import byte_size, duration, plural, quoted
from sharp2sat._engines.protocol import Forecast
from sharp2sat._formula.origin import Origin
from sharp2sat._plans.nodes import Piece
from sharp2sat._questions.pipeline import Pipeline
from sharp2sat._questions.question import Question
from sharp2sat._questions.routes import for_planning
from sharp2sat._questions.weighting import lowered, satisfiable, weigh
from sharp2sat._runs.pieces import Run
from sharp2sat._simplify.simplification import FALSE, TRUE

_READ_AS = ("format", "problem", "vertices", "edges", "columns", "relations")
_PIECES_SHOWN = _RELATIONS_SHOWN = 5
_PROCESS_BYTES = 20 << 20


def _totals(pipeline: Pipeline, forecasts: list[Forecast]) -> tuple[float, float]:
    """Those of planning are measured."""
    memory = _PROCESS_BYTES + max((forecast.memory for forecast in forecasts), default=0)
    seconds = pipeline.planning_seconds + sum(forecast.seconds for forecast in forecasts)
    return seconds, max(memory, pipeline.planning_bytes)


def _forecasts(pipeline: Pipeline, question: Question) -> tuple[list[Run], list[Forecast]]:
    """A run for each group of copies, and its forecast."""
    limits, reduced = question.limits, pipeline.reduced(question.limits)
    weighed = question.weighted and satisfiable(reduced, question)
    weights = lowered(reduced, weigh(reduced, question).by_literal, limits)[0] if weighed else []
    runs = list(pipeline.runs(limits.share(0, 0), with_unused=False, weights=weights))
    return runs, [run.forecast(weights) for run in runs]


def graph_size(origin: Origin) -> str:
    """Its vertices and edges, and where the edges came from."""
    vertices = f"{origin.vertices:,} {'vertex' if origin.vertices == 1 else 'vertices'}"
    parts = [vertices, plural(origin.edges, "edge")]
    if origin.columns:
        parts.append(f"from the columns {' and '.join(map(quoted, origin.columns))}")
    if origin.relations:
        parts.append(f"by {' and '.join(map(quoted, origin.relations[:_RELATIONS_SHOWN]))}")
    return ", ".join(parts)


def describe(pipeline: Pipeline, question: Question) -> str:
    limits = question.limits
    pairs = question.pairs
    pipeline, question = for_planning(pipeline, question)
    formula, reduced = pipeline.formula, pipeline.reduced(limits)
    runs, forecasts = _forecasts(pipeline, question)
    simplified = reduced.simplified
    rows = [("formula", _size(formula.variables, formula._clause_count))]
    if (origin := formula._origin) and origin.format:
        read_as = f"{origin.format}: {graph_size(origin)}"
        rows[:0] = [("read as", read_as), ("problem", origin.problem)]
    if pairs:
        way = f", as {plural(formula._helpers, 'helper variable')} among those above"
        rows.append(("pairs", pairs.described() + (way if formula._helpers else "")))
    if formula.show is not None:
        rows.append(("projected on", plural(len(formula.show), "variable")))
    if not simplified:
        return _table([*rows, ("simplified", "no model")])
    cnf, images, unused = simplified
    fixed = sum(image in (TRUE, FALSE) for image in images)
    merged = len(reduced.shown) - cnf.variables - unused - fixed
    removed = f"{fixed:,} fixed, {merged:,} equivalent to others, {unused:,} unused"
    shrunk = f"{_size(cnf.variables, cnf.clauses)} ({removed})"
    rows.append(("simplified", "no, the clauses are never built" if reduced.implicit else shrunk))
    for number, (run, forecast) in enumerate(zip(runs[:_PIECES_SHOWN], forecasts, strict=False), 1):
        piece = run.piece
        rows.append((f"piece {number}", _size(piece.cnf.variables, _clauses(pipeline, piece))))
        if run.copies:
            rows.append(("  copies", f"{1 + len(run.copies):,}, counted once"))
        rows.append(("  engine", run.runner.name))
        rows += [(f"  {label}", fact) for label, fact in forecast.facts]
    if hidden := sum(1 + len(run.copies) for run in runs[_PIECES_SHOWN:]):
        rows.append(("and", plural(hidden, "cheaper piece")))
    seconds, memory = _totals(pipeline, forecasts)
    time = f"{duration(seconds)} on {plural(limits.threads, 'thread')}, with planning"
    rows += [("memory", byte_size(memory)), ("estimated time", time)]
    if caveats := [run.limits.caveat for run in runs if run.limits.caveat]:
        rows.append(("but", caveats[0]))  # That of the dearest piece.
    return _table(rows)


def plan_facts(pipeline: Pipeline, question: Question) -> dict[str, object]:
    limits = question.limits
    pipeline, question = for_planning(pipeline, question)
    runs, forecasts = _forecasts(pipeline, question)
    seconds, memory = _totals(pipeline, forecasts)
    pieces = [
        {
            "variables": piece.cnf.variables,
            "clauses": _clauses(pipeline, piece),
            "engine": run.runner.name,
        }
        | dict(forecast.facts)
        for run, forecast in zip(runs, forecasts, strict=True)
        for piece in (run.piece, *run.copies)
    ]
    origin = pipeline.formula._origin
    return {
        **(
            {"read_as": {key: getattr(origin, key) for key in _READ_AS}}
            if origin and origin.format
            else {}
        ),
        "satisfiable": pipeline.reduced(limits).simplified is not None,
        "pieces": pieces,
        "memory_bytes": round(memory, 0),
        "seconds": seconds,
        "threads": limits.threads,
    }


def _clauses(pipeline: Pipeline, piece: Piece) -> int:
    return pipeline.formula._clause_count if piece.implicit else piece.cnf.clauses


def _size(variables: int, clauses: int) -> str:
    return f"{plural(variables, 'variable')}, {plural(clauses, 'clause')}"


def _table(rows: list[tuple[str, str]]) -> str:
    return "\n".join(f"{label:16}{fact}" for label, fact in rows)
