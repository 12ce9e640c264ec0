"""Estimates a count by importance sampling, for as long as that is the best use of the time."""

import math
import time
from random import Random

from sharp2sat._base.limits import Limits
from sharp2sat._beyond.pilots import Chooser, Pilot
from sharp2sat._beyond.remainder import Remainder, while_time_lasts
from sharp2sat._beyond.verdict import UNSEEN, Evidence, Verdict
from sharp2sat._kernels import Field

_MOST_RUNS = 1_000_000
_BATCH_SECONDS, _BATCH_SHARE = 0.03, 0.02  # A batch doubles while it takes less than both.
_FIRST_REVIEW = 0.08  # Of the time. Each further review comes after twice as long.
_GAIN_OF_PROOFS = 16  # About how much narrower the bounds of a trial get in the whole time.
_LEAST_WEIGHT = 1e-100  # Beside the other literal's.


def sampled(
    remainder: Remainder, dice: Random, limits: Limits, proven_width: float = math.inf
) -> Verdict:
    """Of the remainder's count, without its factor.

    It returns early if the runs will not be trusted, or if proofs are likely to do better.
    `proven_width` is the natural logarithm of upper over lower, for the bounds of a short trial.
    """
    weights, verdict = remainder.relative_weights(), Verdict.untrusted()
    narrowest_interval = 2 * UNSEEN / _MOST_RUNS
    if min(weights) < _LEAST_WEIGHT or proven_width < _GAIN_OF_PROOFS * narrowest_interval:
        return verdict
    with while_time_lasts():
        chooser = Chooser(Field(remainder.cnf, weights, limits.poll), dice, limits)
        with while_time_lasts():
            if pilot := chooser.best():
                verdict = _run(pilot, limits, proven_width)
        by_pilots = Verdict.untrusted(chooser.highest_mean)
        if verdict.mean < by_pilots.low:
            verdict = by_pilots
    scale = math.fsum(map(math.log, remainder.scales))
    return verdict.times(scale, scale)


def _run(pilot: Pilot, limits: Limits, proven_width: float) -> Verdict:
    start, seconds = time.monotonic(), limits.seconds_left()
    logarithms: list[float] = []
    batch, next_review = pilot.mixture.least_batch(limits), _FIRST_REVIEW * seconds
    with while_time_lasts():
        while len(logarithms) < _MOST_RUNS:
            before = time.monotonic()
            logarithms += pilot.mixture.draw(batch, limits)[0]
            now = time.monotonic()
            if now - before < min(_BATCH_SECONDS, _BATCH_SHARE * seconds):
                batch *= 2
            if next_review < now - start < seconds / 2:
                evidence = Evidence.of(logarithms, pilot.heaviest_probe)
                if not _is_worth_going_on(evidence, seconds / (now - start), proven_width):
                    break
                next_review = 2 * (now - start)
    return Evidence.of(logarithms, pilot.heaviest_probe).verdict()


def _is_worth_going_on(evidence: Evidence, growth: float, proven_width: float) -> bool:
    """`growth` is the number of runs at the time limit, over that so far."""
    verdict = evidence.verdict()
    if not verdict.trusted:
        return evidence.may_suffice(growth)
    final_width = (verdict.high - verdict.low) / math.sqrt(growth)
    return final_width < proven_width / _GAIN_OF_PROOFS
