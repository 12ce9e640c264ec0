"""The logarithm of the count, and the marginals, for many cases of weights on one plan.

Weights travel as logarithms, so that no product of them overflows. A piece that is small enough is
recorded once as a circuit, which takes several cases at a time in doubles.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sharp2sat._base.display import log10_of, plural
from sharp2sat._base.errors import InputError
from sharp2sat._base.limits import Limits
from sharp2sat._base.room import require_memory
from sharp2sat._base.rounding import WORKING, from_binary, logarithm, rounded, rounded_sum
from sharp2sat._formula.weights import parse_weight
from sharp2sat._questions.given_numbers import BY_POSITION, is_masked, literals_named
from sharp2sat._questions.pipeline import Pipeline, Reduced
from sharp2sat._questions.question import Question
from sharp2sat._questions.results import Evaluation
from sharp2sat._questions.routes import for_rounded_answers
from sharp2sat._questions.weighting import assumed_literals, satisfiable
from sharp2sat._runs.pieces import Run

Array = NDArray[np.float64]

_BYTES_PER_WEIGHT = 150  # In all the arrays that exist at once.
_MANTISSA_BITS = 53


class _Indices(NamedTuple):
    """The shown literals' places among the simplified ones, which FALSE and TRUE follow."""

    by_literal: NDArray[np.intp]
    shared: bool  # Whether two shown literals have one place.

    @classmethod
    def of(cls, reduced: Reduced) -> "_Indices":
        true = np.array(reduced.images, dtype=np.intp) % (2 * reduced.size + 2)
        by_literal = np.stack([true ^ 1, true], axis=1).ravel()
        return cls(by_literal, len(np.unique(by_literal)) < len(by_literal))


def evaluate(pipeline: Pipeline, question: Question, given: Any) -> Evaluation:
    limits = question.limits
    weights = _by_shown_variable(given, pipeline.reduced(limits))
    # Any weights that the question has after this are those that stand for pairs.
    pipeline, question = for_rounded_answers(pipeline, question._replace(weights=None), totals=True)
    reduced, multiplier = pipeline.planned(limits), pipeline.formula._multiplier
    if min((question.weights or {}).values(), default=0) < 0:
        raise InputError("evaluate takes no negative weights on pairs")
    if multiplier < 0:
        raise InputError("the formula's multiplier is negative, so its count has no logarithm")
    cases = np.atleast_2d(weights)
    require_memory(_BYTES_PER_WEIGHT * cases.size, "so many cases at once", limits=limits)
    log_counts, marginals = np.full(len(cases), -math.inf), np.full(cases.shape, math.nan)
    if len(cases) and satisfiable(reduced, question):
        log_counts, marginals = _evaluated(pipeline, question, cases)
    if multiplier != 1:
        log_counts += logarithm(rounded(multiplier))
    marginals[log_counts == -math.inf] = math.nan
    return Evaluation(log_counts.reshape(weights.shape[:-1])[()], marginals.reshape(weights.shape))


def _by_shown_variable(given: Any, reduced: Reduced) -> Array:
    weights, shown, variables = _as_floats(given), reduced.shown, reduced.formula.variables
    labelled = hasattr(given, "items")  # A pandas Series, or a DataFrame with a case in each row.
    if weights.ndim not in (1, 2) or weights.shape[-1] not in (len(shown), variables):
        raise InputError(
            f"the weights have the shape {weights.shape}, for {plural(len(shown), 'variable')}",
            advice="give one weight for each, or a row of them for each case",
        )
    if weights.size and not 0 <= weights.min() <= weights.max() < math.inf:
        raise InputError("evaluate takes only weights that are finite and not negative")
    if labelled:
        places = {
            literal: place
            for place, literal in enumerate(literals_named(reduced.formula, given, "weight"))
        }
        if not all(v in places for v in shown):
            raise InputError(
                "the labels of the weights do not name every variable", advice=BY_POSITION
            )
        return weights[..., [places[v] for v in shown]]
    return weights if weights.shape[-1] == len(shown) else weights[..., [v - 1 for v in shown]]


def _as_floats(given: Any) -> Array:
    try:
        numbers = np.asarray(given)
        if numbers.dtype.kind == "c" or is_masked(given):
            raise TypeError
        weights = numbers.astype(np.float64, copy=False)
    except (TypeError, ValueError, OverflowError):
        raise InputError("evaluate takes an array of real numbers, one for each variable") from None
    if numbers.dtype != np.float64 and any(
        map(parse_weight, set(numbers[weights == 0].tolist()) - {0})
    ):
        raise InputError("a weight is too small for a float", advice="`log_count` takes any")
    return weights


def _evaluated(pipeline: Pipeline, question: Question, cases: Array) -> tuple[Array, Array]:
    limits = question.limits
    reduced = pipeline.reduced(limits)
    if not isinstance(indices := pipeline.for_cases, _Indices):
        indices = pipeline.for_cases = _Indices.of(reduced)
    shown, true = np.zeros((len(cases), 2 * len(reduced.shown))), slice(1, 2 * reduced.visible, 2)
    with np.errstate(divide="ignore"):
        shown[:, true] = np.log(cases)
    if weights := question.weights:
        own = (weights.get(x, 1) for v in reduced.shown for x in (-v, v))
        shown += [math.log(10) * log10_of(weight) for weight in own]
    for literal in assumed_literals(reduced, question):
        shown[:, literal ^ 1] = -math.inf
    logarithms = np.zeros((len(cases), 2 * reduced.size + 2))
    if indices.shared:
        np.add.at(logarithms.T, indices.by_literal, shown.T)
    else:
        logarithms[:, indices.by_literal] = shown
    log_counts, shares = logarithms[:, -1].copy(), np.zeros_like(logarithms)
    shares[:, -1] = 1
    for run in pipeline.runs(limits):
        literals = np.array(run.piece.literals())
        found = _of_piece(run, logarithms[:, literals], limits)
        shares[:, literals] = found[:, :-1]
        log_counts += found[:, -1]
    return log_counts, shares[:, indices.by_literal[true]]


def _of_piece(run: Run, logarithms: Array, limits: Limits) -> Array:
    """For each case, the literals' probabilities and then the logarithm of the count."""
    if circuit := run.runner.circuit(run.limits):
        poll = run.limits.tracking(lambda done: done / len(logarithms))
        found = circuit.cases(logarithms.tobytes(), limits.threads, limits.memory // 2, poll)
        return np.asarray(found).reshape(len(logarithms), -1)
    width = 1 / len(logarithms)
    runs = (run._replace(limits=run.limits.share(i * width, width)) for i in range(len(logarithms)))
    return np.array(list(map(_of_case, runs, logarithms)))


def _of_case(run: Run, logarithms: Array) -> list[float]:
    weights, log_scale = _as_integers(logarithms)
    mantissas, exponents = np.reshape(run.passes().rounded_totals(weights), (-1, 2)).T
    if not (count := rounded_sum(map(from_binary, mantissas[:2], exponents[:2]))):
        return [math.nan] * len(mantissas) + [-math.inf]
    top = exponents[:2][mantissas[:2] > 0].max()
    totals = mantissas * np.exp2(np.where(mantissas > 0, exponents - top, 0))
    shares = totals / (totals[0] + totals[1])
    if run.piece.implicit:  # Its totals lack a common factor.
        count = run.runner.rounded(weights, 0, run.limits)
    return [*shares, logarithm(WORKING.multiply(count, log_scale))]


def _as_integers(logarithms: Array) -> tuple[list[int], Any]:
    """Integer weights, and the factor from their count to the true one."""
    weights: list[int] = []
    exponent = 0
    for pair in (logarithms / math.log(2)).reshape(-1, 2).tolist():
        least = min((math.floor(bits) for bits in pair if bits > -math.inf), default=0)
        exponent += least - _MANTISSA_BITS
        for bits in pair:
            if bits == -math.inf:
                weights.append(0)
                continue
            whole, fraction = divmod(bits, 1)
            weights.append(round(2 ** (fraction + _MANTISSA_BITS)) << int(whole - least))
    return weights, from_binary(1, exponent)
