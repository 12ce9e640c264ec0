"""The best models of a formula with pairs: those of least energy, or of greatest weight."""

import itertools
import math
from collections import Counter, defaultdict
from fractions import Fraction
from typing import TypeAlias

from sharp2sat._base.errors import InputError, LimitError
from sharp2sat._base.limits import Limits
from sharp2sat._engines.dense import PRODUCTS_OF_WEIGHTS, SUMS_OF_SCORES, Effort, for_levels
from sharp2sat._engines.dense_cells import score_of_weight
from sharp2sat._plans.tasks import MOST_CUBES
from sharp2sat._questions.optimum import (
    Found,
    Optimum,
    all_tied,
    allowed_weights,
    integer_values,
    optimum_of,
    progress_shares,
)
from sharp2sat._questions.pair_pipelines import OnDense, PairPipelines, scaled_tables
from sharp2sat._questions.pipeline import Pipeline
from sharp2sat._questions.question import Question
from sharp2sat._questions.routes import pair_pipelines
from sharp2sat._questions.scoring import FIRST_LEVELS, Scoring
from sharp2sat._questions.weighting import satisfiable, weigh
from sharp2sat._simplify.helpers import SUMS, Encoding

_Levels: TypeAlias = list[tuple[int | Fraction, int]]


def lowest_energies(pipeline: Pipeline, question: Question, top: int) -> Found:
    """The formula has a model."""
    if question.weights or question.fugacity is not None:
        raise InputError("energies are added and weights multiplied, so a ground state takes none")
    routes, (limits, for_top) = pair_pipelines(pipeline), progress_shares(question, top)
    if dense := routes.dense_if_quicker(question, SUMS_OF_SCORES):
        own, values = dense.pipeline, {}
    else:
        gains = scaled_tables(routes.pairs.tables, Fraction(-1))
        encoding = Encoding(pipeline.formula, gains, SUMS, limits)
        own = Pipeline(encoding.formula, pipeline.method)
        values = encoding.by_literal | {y: helper.factor for y, helper in encoding.helpers.items()}
    reduced = own.planned(limits)
    scores, _ = integer_values(reduced, values)
    optimum = optimum_of(own, allowed_weights(reduced, question), scores, limits)
    row = next(optimum.rows(limits))
    lowest = sum(routes.pairs.cells_of(_literals(pipeline, row, limits)), Fraction(0))
    levels: _Levels = [(lowest, optimum.ties)]
    if top > 1 and pipeline.reduced(limits).size:
        dense = _dense_for_levels(routes, SUMS_OF_SCORES, top, limits)
        reduced = dense.pipeline.reduced(limits)
        scores, _ = integer_values(reduced, {})
        scoring = Scoring.of(reduced, allowed_weights(reduced, question), scores, limits)
        found, unit = scoring.levels(dense.pipeline, top, for_top), dense.engine.cells.denominator
        levels = [(lowest + Fraction(found[0][0] - score, unit), ties) for score, ties in found]
    return Found(row, [(x if x.denominator > 1 else x.numerator, n) for x, n in levels], optimum)


def greatest_weights(pipeline: Pipeline, question: Question, top: int) -> Found:
    """The formula has a model."""
    routes, (limits, for_top) = pair_pipelines(pipeline), progress_shares(question, top)
    shown = set(pipeline.reduced(limits).shown)  # The weights of the others have no effect.
    given = {x: weight for x, weight in (question.weights or {}).items() if abs(x) in shown}
    question = question._replace(weights=given)
    if routes.has_negative_weights(question):
        raise InputError("a best model has no meaning under negative weights")
    optimum = _heaviest(routes, question._replace(limits=limits))
    if not optimum or not optimum.ties:  # Every model has weight 0, so they all tie.
        optimum = all_tied(pipeline, question)
        return Found(next(optimum.rows(limits)), [(Fraction(0), optimum.ties)], optimum)
    row = next(optimum.rows(limits))
    literals, weights = _literals(pipeline, row, limits), question.weights or {}
    fugacity = 1 if question.fugacity is None else question.fugacity
    factors = [*routes.pairs.cells_of(literals), *(weights.get(x, 1) for x in literals.values())]
    greatest = Fraction(math.prod(factors) * fugacity ** row.count(1))
    levels: _Levels = [(greatest, optimum.ties)]
    if top > 1 and pipeline.reduced(limits).size:
        found = _weight_levels(routes, question.without_pairs()._replace(limits=for_top), top)
        levels = [(greatest * Fraction(weight, found[0][0]), ties) for weight, ties in found]
    if len(levels) < top:  # There may be one more, of weight 0.
        weightless = all_tied(pipeline, question).ties - sum(ties for _, ties in levels)
        if weightless:
            levels.append((Fraction(0), weightless))
    return Found(row, levels, optimum)


def _literals(pipeline: Pipeline, row: bytes, limits: Limits) -> dict[int, int]:
    """By variable."""
    shown = pipeline.reduced(limits).shown
    return {v: v if value else -v for v, value in zip(shown, row, strict=True)}


def _heaviest(routes: PairPipelines, question: Question) -> Optimum | None:
    """None if the cells of 0 rule out every model."""
    limits = question.limits
    dense = routes.dense_if_quicker(question, SUMS_OF_SCORES)
    if dense and (unique := _clear_winner(dense, question.without_pairs())):
        return unique
    if dense := routes.dense_if_quicker(question, PRODUCTS_OF_WEIGHTS):
        pipeline, question = dense.pipeline, question.without_pairs()
    else:
        pipeline, question = routes.for_sums(question)
        factors = {y: x.factor for y, x in routes.helpers(limits).encoding.helpers.items()}
        question = question._replace(weights={**(question.weights or {}), **factors})
    if not satisfiable(reduced := pipeline.planned(limits), question):
        return None
    return optimum_of(pipeline, weigh(reduced, question).by_literal, None, limits)


def _clear_winner(dense: OnDense, question: Question) -> Optimum | None:
    """Rounded logarithms are far quicker than long products, and settle a best model that leads by
    more than their error. It does so if it still wins alone when every literal that it lacks gains
    that much."""
    limits, pipeline = question.limits, dense.pipeline
    by_literal = weigh(pipeline.reduced(limits), question).by_literal
    by_literal = by_literal or [1] * (2 * len(pipeline.reduced(limits).shown))
    allowed, scores = [min(x, 1) for x in by_literal], list(map(score_of_weight, by_literal))
    optimum = optimum_of(pipeline, allowed, scores, limits.share(0, 0.5))
    if optimum.ties != 1:
        return None
    row = next(optimum.rows(limits))
    error_of_a_lead = 2 * (len(row) + len(dense.engine.cells.ends) // 2)
    for v, value in enumerate(row):
        scores[2 * v + 1 - value] += error_of_a_lead
    handicapped = optimum_of(pipeline, allowed, scores, limits.share(0.5, 0.5))
    return optimum if handicapped.firsts == optimum.firsts else None


def _dense_for_levels(routes: PairPipelines, best: Effort, top: int, limits: Limits) -> OnDense:
    """Helper variables would add levels of their own."""
    if dense := routes.dense(for_levels(best, min(top, FIRST_LEVELS)), limits):
        return dense
    raise LimitError(
        "out of reach: the levels below the best need dense tables, and every order is too wide",
        advice="leave out `top`",
    )


def _weight_levels(routes: PairPipelines, question: Question, top: int) -> _Levels:
    """Each is the same multiple of the true weight, and none is 0."""
    limits, plain = question.limits, routes.plain
    cover = _cover(routes)
    if 2 ** len(cover) <= MOST_CUBES:
        by_cubes = 2 ** len(cover) * sum(piece.node.seconds for piece in plain.pieces(limits, True))
        effort = for_levels(PRODUCTS_OF_WEIGHTS, min(top, FIRST_LEVELS))
        dense = routes.dense(effort, limits, by_cubes)
        if (
            not dense
            or by_cubes < dense.engine.cost.seconds
            or not dense.engine.fits(effort, limits)
        ):
            return _levels_by_cubes(routes, cover, question, top)
    else:
        dense = _dense_for_levels(routes, PRODUCTS_OF_WEIGHTS, top, limits)
    return _plain_levels(dense.pipeline, question, top)


def _plain_levels(pipeline: Pipeline, question: Question, top: int) -> _Levels:
    limits, reduced = question.limits, pipeline.planned(question.limits)
    weighting = weigh(reduced, question)
    found = Scoring.of(reduced, weighting.by_literal, None, limits).levels(pipeline, top, limits)
    return [(Fraction(weight, weighting.denominator), ties) for weight, ties in found]


def _cover(routes: PairPipelines) -> list[int]:
    """An end of each table, by a greedy choice. It stops once they are too many to try."""
    left, cover = [(u, v) for u, v in routes.pairs.variables() if u != v], list[int]()
    while left and 2 ** len(cover) <= MOST_CUBES:
        cover.append(Counter(itertools.chain(*left)).most_common(1)[0][0])
        left = [pair for pair in left if cover[-1] not in pair]
    return cover


def _levels_by_cubes(
    routes: PairPipelines, cover: list[int], question: Question, top: int
) -> _Levels:
    """Once one end of a table has a value, the table only weighs the other."""
    ties: Counter[int | Fraction] = Counter()
    for number, cube in enumerate(itertools.product(*((-v, v) for v in cover))):
        fixed = {abs(literal): literal for literal in cube}
        weights = defaultdict(lambda: Fraction(1), question.weights or {})
        for table in routes.pairs.tables:
            u, v, _ = table
            weighed = v if u in fixed else u
            for literal in (-weighed, weighed):
                held = fixed | {weighed: literal}
                weights[literal] *= table.at(held[u], held[v])
        for literal in cube:
            weights.setdefault(literal, Fraction(1))
            weights[-literal] = Fraction(0)
        share = question.share(number / 2 ** len(cover), 1 / 2 ** len(cover))
        ties.update(dict(_plain_levels(routes.plain, share._replace(weights=dict(weights)), top)))
    return sorted(ties.items(), reverse=True)[:top]
