"""For each weighted pair of literals, the probability that both hold."""

import functools
from collections.abc import Hashable, Sequence
from decimal import Decimal
from fractions import Fraction

from sharp2sat._base.errors import InputError
from sharp2sat._engines.dense import TOTALS
from sharp2sat._formula.pairs import Pairs, cell_of
from sharp2sat._questions import counts
from sharp2sat._questions.marginals import as_decimals, decimal_share, exact_by_variable, no_weight
from sharp2sat._questions.pair_pipelines import OnDense
from sharp2sat._questions.pipeline import Pipeline
from sharp2sat._questions.question import Question
from sharp2sat._questions.routes import for_exact_answers, pair_pipelines, with_helpers
from sharp2sat._questions.size_marginals import of_size_by_variable
from sharp2sat._questions.weighting import lowered, require_model, weigh

_Pair = tuple[int, int]


def pair_marginals(
    pipeline: Pipeline, question: Question, exact: bool, size: int | None = None
) -> dict[Hashable, Fraction] | dict[Hashable, Decimal]:
    """By pair of literals, or for a graph by pair of labels."""
    if not (pairs := question.pairs):
        raise InputError("the formula has no weighted pairs", advice="give it `pair_weights`")
    labels, named = pipeline.formula._labels, pairs.named()
    names: Sequence[Hashable] = (
        [(labels[u - 1], labels[v - 1]) for u, v in named] if labels else named
    )
    may_be_dense = not exact and size is None
    if may_be_dense and (dense := pair_pipelines(pipeline).dense_if_quicker(question, TOTALS)):
        return dict(zip(names, _on_dense(dense, pairs, question.without_pairs()), strict=True))
    route = for_exact_answers if exact else with_helpers
    found: dict[Hashable, Fraction] = dict(
        zip(names, _by_helpers(pipeline, pairs, *route(pipeline, question), size), strict=True)
    )
    return found if exact else as_decimals(found)


def _on_dense(dense: OnDense, pairs: Pairs, question: Question) -> list[Decimal]:
    limits, reduced = question.limits, dense.pipeline.reduced(question.limits)
    require_model(reduced, question, "are no marginals")
    weights, constant = lowered(reduced, weigh(reduced, question).by_literal, limits)
    parts = dense.engine.passes(limits).cell_totals(weights)
    totals = list(zip(parts[::2], parts[1::2], strict=True))
    if not constant or (totals and not any(parts[:8:2])):
        raise no_weight()
    starts = {variables: 4 * number for number, variables in enumerate(pairs.variables())}

    def share(a: int, b: int) -> Decimal:
        if (abs(a), abs(b)) not in starts:
            a, b = b, a
        start = starts[abs(a), abs(b)]
        return decimal_share(totals[start + cell_of(a, b)], totals[start : start + 4])

    return [share(a, b) for a, b in pairs.named()]


def _by_helpers(
    plain: Pipeline, pairs: Pairs, pipeline: Pipeline, question: Question, size: int | None
) -> list[Fraction]:
    """One cell of a table and the marginals of its ends give the other three."""
    _, encoding, weights = pair_pipelines(plain).helpers(question.limits)
    shown = pipeline.reduced(question.limits).shown
    if size is None:
        marginals = exact_by_variable(pipeline, question)
    else:
        marginals = of_size_by_variable(pipeline, question, size)
    chance = dict(zip(shown, marginals, strict=True))
    chance |= {-v: 1 - probability for v, probability in chance.items()}
    known: dict[frozenset[int], tuple[_Pair, Fraction]] = {}  # By the two variables.
    for pair in encoding.excluded:
        known[_variables(pair)] = pair, Fraction(0)
    for y, (pair, _) in encoding.helpers.items():
        if weights[y] not in (0, -1):  # Given both literals, the helper has the odds of its weight.
            known[_variables(pair)] = pair, chance[y] * (weights[y] + 1) / weights[y]

    def count_with(literals: tuple[int, ...]) -> Fraction:
        assuming = question.share(1, 0)._replace(assumed=question.assumed + literals)
        return Fraction(counts.count(pipeline, assuming._replace(checkpoint=None), size)[0])

    @functools.cache
    def whole() -> Fraction:
        if not (count := count_with(())):
            raise no_weight()
        return count

    def both(a: int, b: int) -> Fraction:
        if abs(a) == abs(b):
            return chance[a] if a == b else Fraction(0)
        if _variables((a, b)) not in known:  # The table is a product, and has no helper.
            known[_variables((a, b))] = (a, b), count_with((a, b)) / whole()
        (x, y), joint = known[_variables((a, b))]
        if abs(x) != abs(a):
            x, y = y, x
        if x != a:
            joint = chance[y] - joint
        return joint if y == b else chance[a] - joint

    return [both(a, b) for a, b in pairs.named()]


def _variables(pair: _Pair) -> frozenset[int]:
    return frozenset(map(abs, pair))
