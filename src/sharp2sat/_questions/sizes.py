"""The count by number of true variables."""

import math
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from sharp2sat._base.arithmetic import power, product
from sharp2sat._base.errors import InputError, LimitError
from sharp2sat._base.room import require_memory
from sharp2sat._engines.networks import Cliques
from sharp2sat._questions.papers import PAPER_METHODS
from sharp2sat._questions.pipeline import Pipeline
from sharp2sat._questions.polynomials import Sized
from sharp2sat._questions.question import Question
from sharp2sat._questions.routes import dense_for_sizes, for_exact_answers, with_helpers
from sharp2sat._questions.scoring import FIRST_LEVELS, Scoring
from sharp2sat._questions.weighting import satisfiable, scaled, weigh

if TYPE_CHECKING:
    from fractions import Fraction

    from sharp2sat._questions.pair_pipelines import OnDense

_MANY_VARIABLES, _SHORT_TIES_BITS = 200, 127


def count_by_size(
    pipeline: Pipeline, question: Question, exact: bool = True
) -> "list[int | Fraction]":
    """Unless they must be `exact`, those of a formula with pairs need only be fit for rounding."""
    pipeline, question, counts, denominator = _unscaled_for_any(pipeline, question, exact)
    formula = pipeline.formula
    found = list(_scaled(enumerate(counts), denominator, pipeline, question))
    sizes = (
        1 + (formula.variables if formula.show is None else len(formula.show)) - formula._helpers
    )
    return found[:sizes] + [scaled(0, 1, formula, question)] * (sizes - len(found))


def _unscaled_for_any(
    pipeline: Pipeline, question: Question, exact: bool
) -> tuple[Pipeline, Question, list[int], int]:
    """As `unscaled_sizes`, after the pipeline and the question that have seen to any pairs."""
    if not exact and (dense := dense_for_sizes(pipeline, question)):
        question = question.without_pairs()
        return pipeline, question, *_rounded_sizes(dense, question._replace(fugacity=None))
    pipeline, question = (for_exact_answers if exact else with_helpers)(pipeline, question)
    return pipeline, question, *unscaled_sizes(pipeline, question._replace(fugacity=None))


def unscaled_sizes(pipeline: Pipeline, question: Question) -> tuple[list[int], int]:
    """The counts by size, and their denominator. The question has no fugacity."""
    limits = question.limits
    pipeline.reduced(limits).require_room(limits)
    if question.in_parts:
        from sharp2sat._questions.in_parts import sizes_in_parts

        return sizes_in_parts(pipeline, question)
    reduced = pipeline.planned(limits)
    if not satisfiable(reduced, question):
        return [], 1
    weighting = weigh(reduced, question)
    if isinstance(reduced.implicit, Cliques) and not weighting.by_literal:
        return reduced.implicit.by_size(limits), 1
    return Sized.of(pipeline, weighting.by_literal, limits).counts(limits), weighting.denominator


def _rounded_sizes(dense: "OnDense", question: Question) -> tuple[list[int], int]:
    """As `unscaled_sizes`."""
    limits, reduced = question.limits, dense.pipeline.reduced(question.limits)
    if not satisfiable(reduced, question):
        return [], 1
    weighting = weigh(reduced, question)
    sized = Sized.of(dense.pipeline, weighting.by_literal, limits)
    parts = list(map(int, dense.engine.passes(limits).by_size(sized.weights, sized.sizes)))
    terms = [(x, exponent if x else 0) for x, exponent in zip(parts[::2], parts[1::2], strict=True)]
    exponents = [0, *(exponent for _, exponent in terms)]
    least = min(exponents)
    require_memory(len(terms) * (max(exponents) - least) / 8, "the counts by size", limits=limits)
    counts = [sized.constant * x << exponent - least for x, exponent in terms]
    return [0] * sized.fixed_size + counts, weighting.denominator << -least


def _scaled(
    counts: Iterable[tuple[int, int]], denominator: int, pipeline: Pipeline, question: Question
) -> "Iterator[int | Fraction]":
    """A fugacity only scales each size's count, so it is applied last."""
    above, below = (1, 1) if question.fugacity is None else question.fugacity.as_integer_ratio()
    for size, count in counts:
        question.limits.poll()
        exponent = size if count else 0
        top = product([count, power(above, exponent)])
        bottom = product([denominator, power(below, exponent)])
        yield scaled(top, bottom, pipeline.formula, question)


def largest_sizes(pipeline: Pipeline, question: Question, top: int) -> "dict[int, int | Fraction]":
    """So many sizes whose counts are not 0, in rising order."""
    pipeline, question = for_exact_answers(pipeline, question)
    if (found := _outermost_sizes(pipeline, question, top, largest=True)) is not None:
        return found
    rows = [(size, count) for size, count in enumerate(count_by_size(pipeline, question)) if count]
    return dict(rows[-top:])


def _outermost_sizes(
    pipeline: Pipeline, question: Question, number: int, largest: bool
) -> "dict[int, int | Fraction] | None":
    """The largest or the smallest so many, as levels. None if the whole polynomial is the way."""
    limits = question.limits
    if question.in_parts or question.fugacity == 0 or not pipeline.formula._multiplier:
        return None
    reduced = pipeline.planned(limits)
    if not satisfiable(reduced, question):
        return {}
    reduced.require_room(limits)
    weighting = weigh(reduced, question._replace(fugacity=None))
    all_are_quick = isinstance(reduced.implicit, Cliques) and not weighting.by_literal
    # Under negative weights the models of one size may cancel, so all sizes are counted.
    if all_are_quick or min(weighting.by_literal, default=0) < 0:
        return None
    sign = 1 if largest else -1
    scoring = Scoring.of(reduced, weighting.by_literal, [sign * x for x in reduced.sizes()], limits)
    levels = scoring.levels(pipeline, number, limits)
    counts = dict(sorted((sign * score, count) for score, count in levels))
    found = _scaled(counts.items(), weighting.denominator, pipeline, question)
    return dict(zip(counts, found, strict=True))


def _smallest_sizes(
    pipeline: Pipeline, question: Question, number: int
) -> "dict[int, int | Fraction] | None":
    """None unless they cost far less than the polynomial."""
    limits, variables = question.limits, pipeline.formula.variables
    if question.pairs or question.in_parts or variables < _MANY_VARIABLES or number > FIRST_LEVELS:
        return None
    if math.comb(variables, number - 1).bit_length() > _SHORT_TIES_BITS:
        return None
    runs = pipeline.runs(limits.share(0, 0), with_unused=False)
    if not all(run.runner.has_cheap_levels(number, limits) for run in runs):
        return None
    try:
        return _outermost_sizes(pipeline, question, number, largest=False)
    except LimitError:  # The polynomial may fit where the levels do not.
        limits.poll()
        return None


def count_of_size(
    pipeline: Pipeline, question: Question, size: int, exact: bool = True
) -> "int | Fraction":
    if question.verify or pipeline.method in PAPER_METHODS:
        raise InputError("one size takes neither verification nor a paper's method")
    if (smallest := _smallest_sizes(pipeline, question, size + 1)) is not None:
        return smallest.get(size, scaled(0, 1, pipeline.formula, question))
    pipeline, question, counts, denominator = _unscaled_for_any(pipeline, question, exact)
    count = counts[size] if size < len(counts) else 0
    return next(_scaled([(size, count)], denominator, pipeline, question))
