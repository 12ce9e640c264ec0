"""Judges from the weights of a sampler's runs how far their mean can be trusted.

All logarithms are natural.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

# An event that `n` runs have not met has a probability below this over n, with 99% confidence.
UNSEEN = math.log(100)
# By Markov's inequality, a mean is 100 times its expectation at most once in 100.
_MARKOV = math.log(100)
# The effective sample size must reach this number, and this share of the runs. No one run may be
# more than this share of the sum.
_LEAST_EFFECTIVE, _LEAST_EFFICIENCY, _LARGEST_SHARE = 40, 0.04, 0.06
_MOST_MISSED = 0.25  # A probe that heavy about doubles the interval's upper end.
# Weights are skewed, so the normal law's 2.58 standard errors are too few.
ERRORS, _ERRORS_FOR_SKEW = 3.0, 8.0
_LARGEST_EXPONENT = 300.0
_ROUNDING = 2.0**-48  # Covers the relative errors of a sum of logarithms, and of adding to it.


class Verdict(NamedTuple):
    """Logarithms of an estimate and of its interval's ends. Without trust, `high` is infinite."""

    mean: float
    low: float
    high: float

    @classmethod
    def untrusted(cls, mean: float = -math.inf) -> "Verdict":
        return cls(mean, mean - _MARKOV, math.inf)

    @property
    def trusted(self) -> bool:
        return self.high < math.inf

    def times(self, least: float, most: float) -> "Verdict":
        """Times a factor of at least 1, whose logarithm lies between these two."""
        return Verdict(
            self.mean + (least + most) / 2,
            self.low + least * (1 - _ROUNDING),
            self.high + most * (1 + _ROUNDING),
        )


def capped_exp(exponent: float) -> float:
    return math.exp(min(exponent, _LARGEST_EXPONENT))


def log_sum(logarithms: Sequence[float]) -> float:
    top = max(logarithms, default=-math.inf)
    if math.isinf(top):
        return top
    return top + math.log(math.fsum(math.exp(x - top) for x in logarithms))


def log_mean(logarithms: Sequence[float]) -> float:
    return log_sum(logarithms) - math.log(max(len(logarithms), 1))


class Evidence(NamedTuple):
    runs: int
    mean: float  # As a logarithm.
    effective: float  # The effective sample size: so many runs of equal weight are as good.
    largest: float  # The heaviest run's share of the sum.
    missed: float  # By how much a probe outweighs that run, as a share of the sum.

    @classmethod
    def of(cls, logarithms: Sequence[float], heaviest_probe: float = -math.inf) -> "Evidence":
        """`heaviest_probe` is the largest logarithm that the sampler gives to any known model."""
        total = log_sum(logarithms)
        if total == -math.inf:
            return cls(len(logarithms), -math.inf, effective=0, largest=1, missed=0)
        shares = [math.exp(x - total) for x in logarithms]
        largest = max(shares)
        return cls(
            runs=len(shares),
            mean=total - math.log(len(shares)),
            effective=1 / math.fsum(share * share for share in shares),
            largest=largest,
            missed=max(capped_exp(heaviest_probe - total) - largest, 0),
        )

    def may_suffice(self, growth: float) -> bool:
        """Whether `growth` times as many runs of the same kind would be trusted."""
        return (
            self.effective * growth >= _LEAST_EFFECTIVE
            and self.effective >= _LEAST_EFFICIENCY * self.runs
            and self.largest <= _LARGEST_SHARE * growth
            and self.missed <= _MOST_MISSED * growth
        )

    def verdict(self) -> Verdict:
        if not self.may_suffice(growth=1):
            return Verdict.untrusted(self.mean)
        error = math.sqrt(max(self.runs / self.effective - 1, 0) / (self.runs - 1))
        margin = (ERRORS + _ERRORS_FOR_SKEW / math.sqrt(self.effective)) * error
        # Runs of a kind that has not been met may weigh nothing, or as much as the heaviest probe.
        margin += UNSEEN / self.runs
        above = margin + math.log1p(UNSEEN * self.missed)
        return Verdict(self.mean, self.mean - margin, self.mean + above)
