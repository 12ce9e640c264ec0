"""The weighted sum over all models, from which the other questions start."""

from collections.abc import Sequence

from sharp2sat._base.arithmetic import product
from sharp2sat._base.limits import Limits
from sharp2sat._questions.pipeline import Pipeline
from sharp2sat._questions.weighting import with_unused


def total(pipeline: Pipeline, by_literal: Sequence[int], limits: Limits) -> int:
    """The sum over the models of a satisfiable formula, under integer weights."""
    weights, constant = with_unused(pipeline.reduced(limits), by_literal, limits)
    runs = pipeline.runs(limits, bool(weights), weights) if constant else ()
    return product([constant, *(run.count(weights) for run in runs)])
