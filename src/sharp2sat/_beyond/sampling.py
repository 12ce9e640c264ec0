"""Runs two unbiased samplers, and judges from their weights how far the mean can be trusted."""

import math
import time
from collections.abc import Sequence
from random import Random
from typing import NamedTuple

from sharp2sat import _kernels
from sharp2sat._base.limits import Limits
from sharp2sat._beyond.remainder import Remainder, while_time_lasts

_SHARE_FOR_PILOTS, _SHARE_FOR_CHECK = 0.12, 0.12  # Of the time: for each sampler; for the second.
_PILOT_RUNS, _LEAST_RUNS = 24, 100  # The second is what the time must allow at the chosen effort.
_CALM = 0.25  # A variance of the logarithms below which more effort in a run gains nothing.
_BATCH_SECONDS = 0.03
# The runs must be worth so many of equal weight, and such a share of their number. No one run may
# be more than this share of the sum.
_LEAST_WORTH, _LEAST_EFFICIENCY, _LARGEST_SHARE = 40, 0.04, 0.06
# Weights are skewed, so the normal law's 2.58 standard errors are too few.
_ERRORS, _ERRORS_FOR_SKEW = 3.0, 8.0
_MARKOV = math.log(100)  # A mean passes so many times its expectation at most once in so many.
_MOST_DISAGREEMENT = 0.25
_LEAST_WEIGHT = 1e-100  # Beside the other literal's.


class Verdict(NamedTuple):
    """Natural logarithms. If the runs cannot be trusted, `high` is infinite."""

    mean: float
    low: float
    high: float


def judged(logarithms: Sequence[float]) -> Verdict:
    if (top := max(logarithms, default=-math.inf)) == -math.inf:
        return Verdict(-math.inf, -math.inf, math.inf)
    weights, runs = [math.exp(x - top) for x in logarithms], len(logarithms)
    total = math.fsum(weights)
    worth, mean = total**2 / math.fsum(x * x for x in weights), top + math.log(total / runs)
    if worth < max(_LEAST_WORTH, _LEAST_EFFICIENCY * runs) or 1 / total > _LARGEST_SHARE:
        return Verdict(mean, mean - _MARKOV, math.inf)
    error = math.sqrt(max(runs / worth - 1, 0) / (runs - 1))
    # A kind of run that has not been seen may still be about this common.
    margin = (_ERRORS + _ERRORS_FOR_SKEW / math.sqrt(worth)) * error + _MARKOV / runs
    return Verdict(mean, mean - margin, mean + margin)


class _Sampler:
    def __init__(
        self,
        kernel: _kernels.GuidedSampler | _kernels.AnnealedSampler,
        efforts: Sequence[float],
        dice: Random,
    ) -> None:
        self.kernel, self.efforts, self.dice = kernel, efforts, dice
        self.effort, self.cost = efforts[0], math.inf  # The cost is variance times seconds.
        self.pilot: Sequence[float] = ()

    def _runs(self, effort: float, number: int, limits: Limits) -> Sequence[float]:
        limits.poll()
        seed = self.dice.getrandbits(64)
        return self.kernel.runs(effort, seed, number, limits.threads, limits.poll)

    def tune(self, seconds: float, limits: Limits) -> None:
        """Raises the effort of a run while that calms the weights. These runs are not kept."""
        with while_time_lasts():
            for effort in self.efforts:
                start, found = time.monotonic(), self._runs(effort, _PILOT_RUNS, limits)
                each = (time.monotonic() - start) / _PILOT_RUNS
                finite = [x for x in found if x > -math.inf] or [0.0]
                mean = math.fsum(finite) / len(finite)
                variance = math.fsum((x - mean) ** 2 for x in finite) / len(finite)
                if each * _LEAST_RUNS > seconds and self.pilot:
                    break
                # As for a log-normal law. A calm pilot may have missed rare runs.
                cost = each * math.expm1(min(2 * variance + _CALM, 700))
                if cost < self.cost or variance > 300:
                    self.effort, self.cost, self.pilot = effort, cost, found
                if variance < _CALM / 4:
                    break

    def verdict(self, limits: Limits) -> Verdict:
        found, number = list[float](), limits.threads
        with while_time_lasts():
            while len(found) < 1_000_000:
                start = time.monotonic()
                found += self._runs(self.effort, number, limits)
                number *= 1 + (time.monotonic() - start < _BATCH_SECONDS)
        return judged(found) if found else judged(self.pilot)._replace(high=math.inf)


def sampled(remainder: Remainder, dice: Random, limits: Limits) -> Verdict:
    """Of the remainder's count, without its factor. A sampler that misses a phase comes out too
    low, so the second one's word counts if it is clearly higher."""
    weights, seconds = remainder.relative_weights(), limits.seconds_left()
    verdict = judged(())
    if min(weights) < _LEAST_WEIGHT:
        return verdict
    with while_time_lasts():
        field = _kernels.Field(remainder.cnf, weights, limits.poll)
        annealed = _kernels.AnnealedSampler(field, limits.poll)
        samplers = [
            _Sampler(annealed, [16 * 4**i for i in range(12)], dice),
            _Sampler(_kernels.GuidedSampler(field), [2 / 3**i for i in range(20)], dice),
        ]
        # The guided sampler may stay in one phase, and its weights would not show it.
        phases = annealed.disagreement(limits.poll) > _MOST_DISAGREEMENT
        for sampler in samplers:
            sampler.tune(seconds / 2, limits.shortened(_SHARE_FOR_PILOTS * seconds))
        first, second = samplers if phases else sorted(samplers, key=lambda sampler: sampler.cost)
        if not phases and judged(second.pilot).mean > judged(first.pilot).mean + 1:
            first, second = second, first
        check = second.verdict(limits.shortened(_SHARE_FOR_CHECK * seconds))
        verdict = first.verdict(limits)
        if check.low > verdict.high:
            verdict = Verdict(verdict.mean, verdict.mean - _MARKOV, math.inf)
    scale = math.fsum(map(math.log, remainder.scales))
    return Verdict(*(x + scale for x in verdict))
