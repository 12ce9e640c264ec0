"""Chooses a sampler and its effort by pilot runs, which are no part of the estimate.

A sampler that seldom enters a phase has calm weights, and a mean that is too low. But the few runs
that do enter it are very heavy. So each sampler also weighs *probes*: models from all the phases
that a search can find. A heavy probe shows what the sampler misses, and where to add one.
"""

import math
import statistics
import time
from collections.abc import Sequence
from random import Random
from typing import NamedTuple

from sharp2sat._base.limits import Limits
from sharp2sat._beyond.mixture import Mixture, Sampler
from sharp2sat._beyond.remainder import while_time_lasts
from sharp2sat._beyond.verdict import ERRORS, UNSEEN, capped_exp, log_mean
from sharp2sat._kernels import AnnealedSampler, Field, GuidedSampler, Model

_SWEEPS = [16 * 4**i for i in range(12)]
_TOLERANCES = [2 / 3**i for i in range(20)]
# Of the time: for the efforts of each sampler, for adding phases, and for one search for probes.
_SHARE_FOR_EFFORTS, _SHARE_FOR_PHASES, _SHARE_FOR_PROBES = 0.1, 0.15, 0.02
_SHARE_FOR_RUNS = 0.6  # About this much of the time is left for the runs that count.
_LEAST_RUNS = 120  # That the time must allow at the chosen effort.
# A pilot's runs and probes are a share of the runs that the time allows, within these ends.
_PILOT_SHARE, _LEAST_PILOT_RUNS, _PROBE_BATCH, _LARGEST_PILOT = 0.01, 24, 15, 256
_PILOT_BATCH = 4
_CALM = 0.06  # A variance of the logarithms below which more effort in a run gains nothing.
_HIDDEN_VARIANCE = 0.15  # From rare runs, which a calm pilot may have missed.
_WILD = 10.0  # A variance of the logarithms above which no number of runs is trusted.
_MOST_PHASES = 5


class Pilot(NamedTuple):
    mixture: Mixture
    logarithms: Sequence[float]  # Of the pilot runs' weights.
    runs: float  # That the time will allow.
    models: Sequence[Model]  # Those of the last few runs.
    heaviest_probe: float = -math.inf  # The logarithm of its weight.
    missed_model: Model | None = None  # That probe.

    @property
    def mean(self) -> float:
        return log_mean(self.logarithms)

    @property
    def variance(self) -> float:
        """Of the logarithms. A light run does little harm, however light, so it is raised."""
        finite = [x for x in self.logarithms if x > -math.inf]
        if len(finite) < 2:
            return math.inf
        median = statistics.median(finite)
        floor = median - max(2 * (max(finite) - median), 1)
        raised = [max(x, floor) for x in finite]
        centre = statistics.fmean(raised)
        return statistics.fmean((x - centre) ** 2 for x in raised)

    @property
    def noise(self) -> float:
        """The predicted width of the interval, as for a log-normal law of twice the variance."""
        relative_variance = capped_exp(2 * self.variance + _HIDDEN_VARIANCE) - 1
        return 2 * (ERRORS * math.sqrt(relative_variance / self.runs) + UNSEEN / self.runs)

    @property
    def doubt(self) -> float:
        """The predicted width that the heaviest probe adds."""
        return UNSEEN * capped_exp(self.heaviest_probe - self.mean) / self.runs

    @property
    def width(self) -> float:
        return self.noise + self.doubt

    @property
    def is_hopeful(self) -> bool:
        return self.variance < _WILD and self.runs > _LEAST_RUNS / 4

    def probed(self, models: Sequence[Model], limits: Limits) -> "Pilot":
        weights = self.mixture.weigh(models, limits)
        if (heaviest := max(weights)) <= self.heaviest_probe:
            return self
        return self._replace(heaviest_probe=heaviest, missed_model=models[weights.index(heaviest)])


class Chooser:
    def __init__(self, field: Field, dice: Random, limits: Limits) -> None:
        self.field, self.dice, self.limits = field, dice, limits
        self.seconds = limits.seconds_left()
        self.probes: list[Model] = []
        self.highest_mean = -math.inf  # Of each sampler's last pilots, for when none is trusted.

    def best(self) -> Pilot | None:
        """The pilot that predicts the narrowest interval, or None if none could be trusted."""
        ladders = [ladder for ladder in (self._guided(), self._annealed()) if ladder]
        if not ladders:
            return None
        best = min((pilot for ladder in ladders for pilot in ladder), key=lambda pilot: pilot.width)
        limits = self._share(_SHARE_FOR_PHASES)
        for ladder in ladders:
            if starts := [pilot for pilot in ladder if _gains_from_a_phase(pilot, best.width)]:
                best = self._extended(min(starts, key=lambda pilot: pilot.noise), best, limits)
        # The best has been chosen to suit the old probes. It meets new ones, and what the other
        # pilots drew, which may be of a phase that no probe is in.
        drawn = [pilot.models[-1] for ladder in ladders for pilot in ladder[-3:]]
        best = best.probed([*drawn, *self._new_probes(best, _PROBE_BATCH // 3)], self.limits)
        return self._extended(best, best, limits)

    def _extended(self, pilot: Pilot, best: Pilot, limits: Limits) -> Pilot:
        """Adds phases to the pilot's mixture while that may beat the best. Returns the new best."""
        mixed: Pilot | None = pilot
        with while_time_lasts():
            while mixed and _gains_from_a_phase(mixed, best.width):
                mixed = self._with_missed_phase(mixed, limits)
                if mixed and mixed.width < best.width:
                    best = mixed
        return best

    def _share(self, share: float) -> Limits:
        return self.limits.shortened(share * self.seconds)

    def _guided(self) -> list[Pilot]:
        return self._ladder(GuidedSampler(self.field), _TOLERANCES)

    def _annealed(self) -> list[Pilot]:
        with while_time_lasts():
            poll = self._share(_SHARE_FOR_EFFORTS).poll
            return self._ladder(
                AnnealedSampler(self.field, self.field.loosest_model(), poll), _SWEEPS
            )
        return []

    def _ladder(self, sampler: Sampler, efforts: Sequence[float]) -> list[Pilot]:
        """The hopeful pilots at rising efforts, until the weights are calm or the runs too slow."""
        hopeful: list[Pilot] = []
        means, seconds = [], _SHARE_FOR_EFFORTS * self.seconds
        for effort in efforts:
            start = time.monotonic()
            pilot = self._pilot(
                Mixture([sampler], effort, self.dice), self.limits.shortened(seconds)
            )
            seconds -= time.monotonic() - start
            if not pilot:
                break
            means.append(pilot.mean)
            if effort != efforts[0] and len(pilot.logarithms) < _LEAST_PILOT_RUNS:
                break
            if pilot.is_hopeful:
                self.probes = self.probes or self._new_probes(pilot)
                probes = self.probes[: _pilot_size(pilot.runs, _PROBE_BATCH)]
                hopeful.append(pilot.probed(probes, self.limits))
            if pilot.variance < _CALM or pilot.runs < 2 * _LEAST_RUNS:
                break
            # The variance of annealing falls no faster than its time grows.
            least_variance = pilot.variance * _LEAST_RUNS / pilot.runs
            if isinstance(sampler, AnnealedSampler) and least_variance > _WILD:
                break
        self.highest_mean = max([self.highest_mean, *means[-2:]])
        return hopeful

    def _pilot(self, mixture: Mixture, limits: Limits) -> Pilot | None:
        """It is cut short if the time is up, or if its runs turn out too slow."""
        pilot, wanted = None, _LEAST_PILOT_RUNS
        batch = max(_PILOT_BATCH, mixture.least_batch(limits))
        logarithms: list[float] = []
        seconds_per_run = []
        with while_time_lasts():
            while len(logarithms) < wanted:
                start = time.monotonic()
                more, models = mixture.draw(batch, limits)
                seconds_per_run.append(max(time.monotonic() - start, 1e-9) / batch)
                logarithms += more
                # The median ignores a batch during which the system ran something else.
                runs = _SHARE_FOR_RUNS * self.seconds / statistics.median_low(seconds_per_run)
                pilot = Pilot(mixture, logarithms, runs, models)
                if runs < _LEAST_RUNS and len(seconds_per_run) > 1:
                    break
                wanted = _pilot_size(runs, _LEAST_PILOT_RUNS)
                batch = max(batch, wanted // 6)
        return pilot

    def _new_probes(self, pilot: Pilot, least: int = _PROBE_BATCH) -> list[Model]:
        """More than the least number while they are cheap."""
        end = time.monotonic() + _SHARE_FOR_PROBES * self.seconds
        wanted, probes = _pilot_size(pilot.runs, least), list[Model]()
        while len(probes) < wanted and (not probes or time.monotonic() < end):
            batch, seed = min(_PROBE_BATCH, wanted - len(probes)), self.dice.getrandbits(64)
            probes += self.field.probes(pilot.models, batch, seed, self.limits.poll)
        return probes

    def _with_missed_phase(self, pilot: Pilot, limits: Limits) -> Pilot | None:
        """With one more sampler of the same kind, which keeps to the heaviest probe's phase."""
        assert pilot.missed_model
        samplers, effort, _ = pilot.mixture
        added: Sampler
        if isinstance(samplers[0], GuidedSampler):
            added = GuidedSampler(self.field.around(pilot.missed_model, limits.poll))
        else:
            added = AnnealedSampler(self.field, pilot.missed_model, limits.poll)
        mixed = self._pilot(Mixture([*samplers, added], effort, self.dice), limits)
        if not mixed or len(mixed.logarithms) < _LEAST_PILOT_RUNS:
            return None
        # The samplers fit the old probes by design, so new ones must test them too.
        old = self.probes[: _pilot_size(mixed.runs, _PROBE_BATCH)]
        return mixed.probed([*old, *self._new_probes(mixed)], limits)


def _pilot_size(runs: float, least: int) -> int:
    return min(max(round(_PILOT_SHARE * runs), least), _LARGEST_PILOT)


def _gains_from_a_phase(pilot: Pilot, width_to_beat: float) -> bool:
    phases = len(pilot.mixture.samplers)
    slowdown = ((phases + 1) / phases) ** 2  # Each sampler weighs what each other one draws.
    return (
        phases < _MOST_PHASES
        and pilot.doubt > pilot.noise
        and pilot.runs / slowdown > _LEAST_RUNS
        and pilot.noise * math.sqrt(slowdown) < width_to_beat
    )
