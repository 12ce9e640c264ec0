"""Marginals and samples beyond reach: exact for the pieces that allow it, else by Markov chains."""

import math
from collections.abc import Hashable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from sharp2sat import _kernels
from sharp2sat._base.errors import InputError
from sharp2sat._base.limits import Limits
from sharp2sat._beyond.chains import Chains, Marginal
from sharp2sat._beyond.remainder import Remainder, runs_in_reach, while_time_lasts
from sharp2sat._kernels import Cnf
from sharp2sat._questions.bounds import seconds_for
from sharp2sat._questions.marginals import exact_marginals, exact_of_piece
from sharp2sat._questions.pipeline import Pipeline, Reduced
from sharp2sat._questions.question import Question, read_number_of_samples, seeded
from sharp2sat._questions.results import Estimate
from sharp2sat._questions.routes import with_helpers
from sharp2sat._questions.rows import batches, row_maker
from sharp2sat._questions.weighting import lowered, refuse_negative, require_model, weigh
from sharp2sat._simplify.assignment import ints, literals_of
from sharp2sat._simplify.simplification import TRUE

_PASS_OVER_A_COUNT = 5  # In time, for marginals and for samples.
_SECONDS_PER_VARIABLE, _SECONDS_TO_STOP = 2e-5, 0.06  # Kept back for the answer.
_UNITS = 10**6  # A statistical probability is a multiple of one over this.


class _Part(NamedTuple):
    """Some variables of the simplified formula, with their clauses and weights."""

    remainder: Remainder
    variables: Sequence[int]

    def given(self, cube: Iterator[int]) -> "tuple[_Part, Sequence[int]] | None":
        """What its own literals leave free, and the literals of the whole that they settle."""
        if not (found := _kernels.residual(self.remainder.cnf, ints(cube))):
            return None
        cnf, free, settled = found
        weights, whole = self.remainder.weights, literals_of(self.variables)
        own = [weights[x] for x in literals_of(free)] if weights else []
        part = _Part(Remainder(cnf, own), [self.variables[v] for v in free])
        return part, [whole[x] for x in settled]

    def without(self, done: Sequence[int]) -> "_Part":
        """Of whole components, which hold with every variable 1."""
        found = self.given(2 * v + 1 for v in done)
        assert found
        return found[0]


def _prepared(
    pipeline: Pipeline, question: Question, what: str
) -> tuple[Reduced, _Part, Sequence[int]]:
    """The part that has no weight 0, and the literals that hold besides."""
    limits, reduced = question.limits, pipeline.reduced(question.limits)
    if reduced.implicit:  # The chains need the clauses.
        reduced = Pipeline(pipeline.formula._with_clauses()).reduced(limits)
    require_model(reduced, question, f"are no {what}")
    assert reduced.simplified
    weighting = weigh(reduced, question)
    refuse_negative(weighting, f"approximate {what} have")
    weights, constant = lowered(reduced, weighting.by_literal, limits)
    cnf = Cnf(reduced.size, reduced.simplified.cnf.literals())
    whole = _Part(Remainder(cnf, weights), range(reduced.size))
    found = whole.given(x ^ 1 for x, weight in enumerate(weights) if not weight)
    if not constant or not found:
        raise InputError(f"every model has weight 0, so there are no {what}")
    return reduced, *found


def _paced(limits: Limits, variables: int) -> Limits:
    seconds = seconds_for(limits)
    kept = min(_SECONDS_TO_STOP + _SECONDS_PER_VARIABLE * variables, seconds / 2)
    return limits.shortened(seconds - kept).by_the_clock()


def estimated_marginals(
    pipeline: Pipeline, question: Question, seed: int | None
) -> dict[Hashable, Estimate]:
    dice, limits = seeded(seed), _paced(question.limits, pipeline.formula.variables)
    has_rounded_weights = bool(question.pairs and question.pairs.are_energies)
    pipeline, question = with_helpers(pipeline, question)
    if pipeline.reduced(question.limits).implicit:  # Its marginals are nearly always quick.
        with while_time_lasts():
            first = question._replace(limits=limits.shortened(limits.seconds_left() / 2))
            return {name: _as_estimate(p) for name, p in exact_marginals(pipeline, first).items()}
    reduced, part, settled = _prepared(pipeline, question, "marginals")
    by_literal: dict[int, Fraction | Marginal] = dict.fromkeys((TRUE, *settled), Fraction(1))
    whole, done = literals_of(part.variables), list[int]()
    with while_time_lasts():
        for run in runs_in_reach(part.remainder, limits, _PASS_OVER_A_COUNT):
            share_of = exact_of_piece(run, run.own(part.remainder.weights))
            shares = [share_of(2 * v + 1) for v in range(run.piece.cnf.variables)]
            found = [Marginal(float(p), 1 / _UNITS) if has_rounded_weights else p for p in shares]
            for piece in (run.piece, *run.copies):
                by_literal.update(
                    zip((whole[x] for x in piece.literals()[1::2]), found, strict=True)
                )
                done += piece.variables
    if (rest := part.without(done)).variables:
        sampled = Chains(rest.remainder, dice, question.limits).marginals(limits)
        by_literal.update(zip((2 * v + 1 for v in rest.variables), sampled, strict=True))
    answers = (
        by_literal[x] if x in by_literal else _opposite(by_literal[x ^ 1]) for x in reduced.images
    )
    return reduced.by_name(list(map(_as_estimate, answers)))


def _opposite(found: Fraction | Marginal) -> Fraction | Marginal:
    return Marginal(1 - found.mean, found.margin) if isinstance(found, Marginal) else 1 - found


def _as_estimate(found: Fraction | Marginal) -> Estimate:
    if not isinstance(found, Marginal):
        return Estimate(found, found, found, exact=True, reliable=True)
    mean, margin = found
    low, high = max(mean - margin, 0), min(mean + margin, 1)
    units = round(mean * _UNITS), math.floor(low * _UNITS), math.ceil(high * _UNITS)
    middle, first, last = (Fraction(x, _UNITS) for x in units)
    return Estimate(middle, first, last, exact=False, reliable=margin < math.inf)


def approximate_rows(
    pipeline: Pipeline, question: Question, wanted: int, seed: int | None
) -> Iterator[bytes]:
    wanted, dice, limits = read_number_of_samples(wanted), seeded(seed), question.limits
    paced = _paced(limits, 0)
    reduced, part, settled = _prepared(*with_helpers(pipeline, question), "samples")
    weights, runs = part.remainder.weights, []
    with while_time_lasts():
        for run in runs_in_reach(part.remainder, paced, _PASS_OVER_A_COUNT):
            run.passes().sample(run.own(weights), 1, 0)  # Shows that it is in reach.
            runs.append(run._replace(limits=limits))
    pieces = [(run, piece) for run in runs for piece in (run.piece, *run.copies)]
    done = [v for _, piece in pieces for v in piece.variables]
    rest, by_chains = part.without(done), iter(list[bytes]())
    if rest.variables:
        chains = Chains(rest.remainder, dice, limits)
        by_chains = chains.samples(chains.settle(paced), limits)
    order = [*(x >> 1 for x in settled), *(part.variables[v] for v in done), *rest.variables]
    row_of, fixed = row_maker(reduced, order), bytes(x & 1 for x in settled)
    for batch in batches(wanted, reduced, first=wanted):
        exact = []
        for run, piece in pieces:
            values, _ = run.passes().sample(run.own(weights), len(batch), dice.getrandbits(64))
            exact.append((piece.values(values), piece.cnf.variables))
        for i in limits.polled(range(len(batch))):
            own = b"".join(values[i * n : (i + 1) * n] for values, n in exact)
            yield row_of(fixed + own + next(by_chains, b""))
