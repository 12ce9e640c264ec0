"""The races that chose a plan: each contender's price, step by step, and why the winner won."""

import math
from collections.abc import Iterator

from sharp2sat._base.display import duration, plural
from sharp2sat._base.limits import Limits
from sharp2sat._planner.outcome import Report
from sharp2sat._questions.pipeline import Pipeline

_COLUMN = 18


def _reports(pipeline: Pipeline, limits: Limits) -> Iterator[tuple[int, int, Report | None]]:
    """Each piece's number, its variables and its race."""
    execution = pipeline.execution(limits)
    for number, (piece, *_) in enumerate(execution.plan.groups(()), 1):
        yield number, piece.cnf.variables, execution.planning.choice(piece).report


def why_lines(pipeline: Pipeline, limits: Limits) -> Iterator[str]:
    raced = [each for each in _reports(pipeline, limits) if each[2]]
    if not raced:
        cause = "the plan was loaded" if pipeline.saved else "no piece has a choice worth making"
        yield f"\nThere was no race: {cause}."
    for number, variables, report in raced:
        assert report
        size = plural(variables, "variable")
        yield f"\nThe race for piece {number}, of {size}. A price is a count's time on one thread."
        if report.standings:
            yield _row(["step", "work so far", *report.standings[0].prices])
        for step, elapsed, prices in report.standings:
            cells = [duration(price) if price < math.inf else "-" for price in prices.values()]
            yield _row([step, duration(elapsed), *cells])
        yield f"The winner is {report.winner}: {report.reason}."


def _row(cells: list[str]) -> str:
    return "  " + "".join(cell.ljust(_COLUMN) for cell in cells).rstrip()


def why_facts(pipeline: Pipeline, limits: Limits) -> list[dict[str, object]]:
    """A contender without a price has null."""
    return [
        {
            "piece": number,
            "winner": report.winner,
            "reason": report.reason,
            "steps": [
                {
                    "step": step,
                    "work_seconds": elapsed,
                    "prices": {name: x if x < math.inf else None for name, x in prices.items()},
                }
                for step, elapsed, prices in report.standings
            ],
        }
        for number, _, report in _reports(pipeline, limits)
        if report
    ]
