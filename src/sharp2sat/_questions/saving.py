"""Saves a formula's plan, and makes a pipeline that follows a saved one."""

import os
from pathlib import Path

from sharp2sat._base.display import printable
from sharp2sat._base.errors import InputError, unwritable
from sharp2sat._base.limits import Limits
from sharp2sat._formula.formula import Formula
from sharp2sat._plans.storing import SavedPlan, as_text
from sharp2sat._questions.pipeline import Pipeline
from sharp2sat._questions.question import Question
from sharp2sat._questions.routes import for_planning
from sharp2sat._runs.replacing import regular_file, replacing


def plan_text(pipeline: Pipeline, limits: Limits) -> str:
    planned, _ = for_planning(pipeline, Question(limits, pairs=pipeline.formula._pairs))
    plan = planned.for_saving or planned.execution(limits).plan
    return as_text(pipeline.formula, pipeline.method, plan)


def save_plan(pipeline: Pipeline, path: str | os.PathLike[str], limits: Limits) -> None:
    if not isinstance(path, str | os.PathLike) or not Path(path).name:
        raise InputError("a plan is saved to a file, which must be named by its path")
    text = plan_text(pipeline, limits)
    try:
        with replacing(regular_file(os.fsdecode(path))) as file:
            file.write(text.encode())
    except OSError as error:
        raise unwritable(os.fsdecode(path), error.strerror) from None


def following(saved: SavedPlan, formula: Formula, method: str) -> Pipeline:
    if method not in ("auto", saved.method):
        cause = (
            f"{saved.name} was made by the method {saved.method}, and not {printable(str(method))}"
        )
        raise InputError(cause, advice="leave the method out")
    saved.require_formula(formula)
    return Pipeline(formula, saved.method, saved)
