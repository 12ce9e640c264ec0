"""Marginals and samples from independent Markov chains. docs/beyond-reach.md has the method."""

import math
import time
from collections.abc import Iterator
from random import Random
from typing import NamedTuple

from sharp2sat._base.errors import LimitError
from sharp2sat._base.limits import Limits
from sharp2sat._base.room import require_memory
from sharp2sat._beyond.remainder import Remainder, while_time_lasts
from sharp2sat._beyond.verdict import ERRORS, UNSEEN
from sharp2sat._kernels import Ensemble, Field

_LANES, _LEAST_WORDS, _MOST_WORDS = 64, 2, 16
_BYTES_PER_VARIABLE = 420  # In each word.
_SHARE_FOR_BURN_IN = 0.2  # Of the time, and of the most sweeps.
_FIRST_SWEEPS, _MOST_SWEEPS = 256, 1 << 22
_BATCH_SECONDS = 0.02  # A batch of sweeps doubles while it takes less.
# The chains agree if each is worth so many independent samples, for every variable.
_LEAST_FOR_MARGINALS, _LEAST_FOR_SAMPLES = 20, 50
_CORRELATION_TIMES = 10  # Between two samples of one chain.
_TOO_SHORT = "the time was too short for the Markov chains to start"


class Marginal(NamedTuple):
    mean: float
    margin: float  # Of a 99% interval. It is infinite if the chains disagree.


class Chains:
    def __init__(self, remainder: Remainder, dice: Random, limits: Limits) -> None:
        words = min(max(limits.threads, _LEAST_WORDS), _MOST_WORDS)
        self._variables, self._number = remainder.cnf.variables, _LANES * words
        need = _BYTES_PER_VARIABLE * words * self._variables
        require_memory(need, "the Markov chains", "fewer threads need less", limits)
        field = Field(remainder.cnf, remainder.relative_weights(), limits.poll)
        self._kernel = Ensemble(field, words, dice.getrandbits(64), limits.poll)

    def marginals(self, limits: Limits) -> list[Marginal]:
        """By variable, from all the time that there is."""
        burn_in = limits.shortened(_SHARE_FOR_BURN_IN * limits.seconds_left())
        self._sweep(round(_SHARE_FOR_BURN_IN * _MOST_SWEEPS), burn_in)
        self._kernel.forget()
        if not (sweeps := self._sweep(_MOST_SWEEPS, limits)):
            raise LimitError(_TOO_SHORT, advice="allow more time")
        moments = self._kernel.moments()
        means, variances = moments[::2], moments[1::2]
        worth = _worth_of_a_chain(moments, sweeps)
        # A value that no chain has met may still have this probability.
        unseen = UNSEEN / (worth * self._number) if worth >= _LEAST_FOR_MARGINALS else math.inf
        return [
            Marginal(mean, ERRORS * math.sqrt(variance / self._number) + unseen)
            for mean, variance in zip(means, variances, strict=True)
        ]

    def settle(self, limits: Limits) -> int:
        """Runs until the chains agree. Returns the sweeps that should lie between two samples."""
        sweeps = _FIRST_SWEEPS
        while sweeps <= _MOST_SWEEPS and self._sweep(sweeps, limits) == sweeps:
            worth = _worth_of_a_chain(self._kernel.moments(), sweeps)
            if worth >= _LEAST_FOR_SAMPLES:
                return math.ceil(_CORRELATION_TIMES * sweeps / worth)
            self._kernel.forget()
            sweeps *= 2
        if sweeps == _FIRST_SWEEPS:
            raise LimitError(_TOO_SHORT, advice="allow more time")
        raise LimitError(
            "Markov chains from different starts still disagree, so their samples would be biased",
            advice="allow more time, or assume some literals that choose one phase",
        )

    def samples(self, gap: int, limits: Limits) -> Iterator[bytes]:
        """Without end. Each has the values of all variables."""
        size = self._variables
        while True:
            self._kernel.sweep(gap, limits.threads, limits.poll)
            values = self._kernel.models()
            yield from (values[start : start + size] for start in range(0, len(values), size))

    def _sweep(self, wanted: int, limits: Limits) -> int:
        """Returns how many sweeps every chain has made, which is fewer if the time ran out."""
        done, batch = 0, 1
        with while_time_lasts():
            while batch := min(batch, wanted - done):
                limits.poll()
                start = time.monotonic()
                self._kernel.sweep(batch, limits.threads, limits.poll)
                done += batch
                if time.monotonic() - start < _BATCH_SECONDS:
                    batch *= 2
        return done


def _worth_of_a_chain(moments: "memoryview[float]", sweeps: int) -> float:
    """In independent samples whose mean varies as much, for the worst variable."""
    pairs = zip(moments[::2], moments[1::2], strict=True)
    return min([sweeps, *(mean * (1 - mean) / variance for mean, variance in pairs if variance)])
