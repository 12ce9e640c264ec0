"""Each variable's probability of being true. Pieces are independent, so each is asked alone."""

import decimal
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import TypeVar

from sharp2sat._base.arithmetic import ratio
from sharp2sat._base.errors import InputError
from sharp2sat._base.room import require_memory
from sharp2sat._base.rounding import DIGITS, from_binary, rounded, significant
from sharp2sat._engines.protocol import as_rounded
from sharp2sat._plans.tasks import Scale
from sharp2sat._questions.pipeline import Pipeline, Reduced
from sharp2sat._questions.question import Question
from sharp2sat._questions.routes import for_exact_answers, for_rounded_answers
from sharp2sat._questions.weighting import lowered, require_model, weigh
from sharp2sat._runs.pieces import Run
from sharp2sat._simplify.simplification import FALSE, TRUE

EXACT_CONSTANTS = Fraction(0), Fraction(1)
_LEAST_FLOAT_EXPONENT = -800  # A share that is no smaller is a normal float.

_Binary = tuple[float, float]  # A mantissa and a binary exponent.
_T = TypeVar("_T")
# Given a piece and its weights: the probability of each of its literals.
_Shares = Callable[[Run, list[int]], Callable[[int], _T]]


def exact_marginals(pipeline: Pipeline, question: Question) -> dict[Hashable, Fraction]:
    pipeline, question = for_exact_answers(pipeline, question)
    found = exact_by_variable(pipeline, question)
    return pipeline.reduced(question.limits).by_name(found)


def exact_by_variable(pipeline: Pipeline, question: Question) -> list[Fraction]:
    """For all shown variables. The question has no pairs."""
    if not question.in_parts:
        return _marginals(pipeline, question, exact_of_piece, EXACT_CONSTANTS)
    constant, totals, scale = in_parts(pipeline, question, size=None)
    if not constant:
        raise no_weight()
    return by_stored_image(scale.images, totals, exact_shares)


def decimal_marginals(pipeline: Pipeline, question: Question) -> dict[Hashable, decimal.Decimal]:
    """To DIGITS significant digits, in time linear in the formula even where fractions are huge."""
    pipeline, question = for_rounded_answers(pipeline, question, totals=True)
    if question.in_parts:
        return as_decimals(exact_marginals(pipeline, question))
    found = _marginals(pipeline, question, _decimal, (decimal.Decimal(0), decimal.Decimal(1)))
    return pipeline.reduced(question.limits).by_name(found)


def in_parts(
    pipeline: Pipeline, question: Question, size: int | None
) -> tuple[int, list[list[int]], Scale]:
    """As `totals_in_parts`, for any formula."""
    from sharp2sat._questions.in_parts import totals_in_parts

    if pipeline.reduced(question.limits).implicit:  # A task needs the clauses.
        pipeline = Pipeline(pipeline.formula._with_clauses(), pipeline.method)
    require_model(pipeline.reduced(question.limits), question, "are no marginals")
    return totals_in_parts(pipeline, question, size)


def by_stored_image(
    images: Sequence[int],
    totals: Sequence[list[int]],
    shares: Callable[[list[int]], Callable[[int], Fraction]],
) -> list[Fraction]:
    """The `images` count through the literals of all pieces, which have these `totals`."""
    wanted, first = set(images), 0
    by_image = dict(zip((FALSE, TRUE), EXACT_CONSTANTS, strict=True))
    for own in totals:
        share_of = shares(own)
        by_image |= {first + x: share_of(x) for x in range(len(own)) if first + x in wanted}
        first += len(own)
    return [by_image[image] for image in images]


def as_decimals(exact: Mapping[Hashable, Fraction]) -> dict[Hashable, decimal.Decimal]:
    return {name: significant(rounded(probability)) for name, probability in exact.items()}


def _marginals(
    pipeline: Pipeline,
    question: Question,
    shares: _Shares[_T],
    constants: tuple[_T, _T],
) -> list[_T]:
    limits = question.limits
    reduced = pipeline.planned(limits)
    require_model(reduced, question, "are no marginals")
    weights, constant = lowered(reduced, weigh(reduced, question).by_literal, limits)
    if not constant:
        raise no_weight()
    runs = pipeline.runs(limits, weights=weights)
    return by_variable(reduced, runs, lambda run: shares(run, run.own(weights)), constants)


def by_variable(
    reduced: Reduced,
    runs: Iterable[Run],
    shares: Callable[[Run], Callable[[int], _T]],
    constants: tuple[_T, _T],
) -> list[_T]:
    """`shares` gives the probabilities of a piece's literals. The `constants` are 0 and 1."""
    wanted = set(reduced.images)
    by_image = dict(zip((FALSE, TRUE), constants, strict=True))
    for run in runs:
        share_of = shares(run)
        for piece in (run.piece, *run.copies):
            for own, literal in enumerate(piece.literals()):
                if literal in wanted:
                    run.limits.poll()
                    by_image[literal] = share_of(own)
    return [by_image[image] for image in reduced.images]


def no_weight() -> InputError:
    return InputError("the weights of the models add up to 0, so there are no marginals")


def exact_of_piece(run: Run, weights: list[int]) -> Callable[[int], Fraction]:
    cnf = run.piece.cnf
    if not cnf.clauses and not run.piece.implicit:
        totals = weights or [1] * (2 * cnf.variables)
    else:
        bits = sum(weight.bit_length() for weight in weights) / 2 or cnf.variables / 2
        if run.piece.implicit:
            bits = run.runner.count((), run.limits.share(0, 0)).bit_length()
        advice = "decimal marginals need far less" if min(weights, default=0) >= 0 else ""
        require_memory(cnf.variables * bits, "the exact marginals", advice, run.limits)
        totals = _plain_totals(run, weights) or run.passes().exact_totals(weights)
    return exact_shares(totals)


def _plain_totals(run: Run, weights: list[int]) -> list[int] | None:
    return None if weights else run.runner.plain_totals(run.limits)


def exact_shares(totals: Sequence[int]) -> Callable[[int], Fraction]:
    def share(literal: int) -> Fraction:
        if not (whole := totals[literal] + totals[literal ^ 1]):
            raise no_weight()
        return ratio(totals[literal], whole, often=True)

    return share


def _decimal(run: Run, weights: list[int]) -> Callable[[int], decimal.Decimal]:
    if min(weights, default=0) < 0:  # Sums may cancel, which no rounding survives.
        exact = exact_of_piece(run, weights)
        return lambda literal: significant(rounded(exact(literal)))
    plain = _plain_totals(run, weights)
    parts = as_rounded(plain) if plain else run.passes().rounded_totals(weights)
    totals = list(zip(parts[::2], parts[1::2], strict=True))
    return lambda literal: decimal_share(totals[literal], (totals[literal], totals[literal ^ 1]))


def decimal_share(own: _Binary, terms: Sequence[_Binary]) -> decimal.Decimal:
    """One of some terms over their sum."""
    exponents = [exponent for mantissa, exponent in terms if mantissa]
    if not exponents:
        raise no_weight()
    top = max(exponents)
    whole = sum([mantissa * 2.0 ** (exponent - top) for mantissa, exponent in terms if mantissa])
    mantissa, exponent = own
    if not mantissa:
        return decimal.Decimal(0)
    if exponent - top < _LEAST_FLOAT_EXPONENT:
        return significant(from_binary(mantissa / whole, exponent - top))
    return decimal.Decimal(f"{mantissa * 2.0 ** (exponent - top) / whole:.{DIGITS}g}")
