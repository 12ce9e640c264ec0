"""The samplers must be unbiased, and a trusted interval must hold the count."""

import itertools
import math
import random
import types

import pytest
from support import kernel_cnf, lattice, random_formula

import sharp2sat as s2
from sharp2sat import _kernels
from sharp2sat._base import limits as limits_module
from sharp2sat._base.limits import Limits
from sharp2sat._beyond import mixture, pilots, sampling
from sharp2sat._beyond.mixture import Mixture
from sharp2sat._beyond.remainder import Remainder
from sharp2sat._beyond.verdict import Evidence
from sharp2sat._questions.pipeline import Reduced
from sharp2sat._runs.executor import count_cnf

LIMITS = Limits(threads=1)


def log_count(remainder):
    return math.log(count_cnf(remainder.cnf, remainder.weights, LIMITS))


@pytest.mark.parametrize("phases", [1, 3])
def test_samplers_and_their_mixtures_are_unbiased(phases):
    tested = 0
    for seed in range(0, 300, 6):
        variables, clauses = random_formula(seed, 16)
        simplified = Reduced(s2.Formula(clauses, variables), LIMITS).simplified
        if not simplified or not simplified.cnf.variables:
            continue
        dice = random.Random(seed)
        own = Remainder(simplified.cnf, dice.choices([1, 2, 5], k=2 * simplified.cnf.variables))
        truth = log_count(own) - math.fsum(map(math.log, own.scales))
        field = _kernels.Field(own.cnf, own.relative_weights(), LIMITS.poll)
        homes = [field.loosest_model(), *field.probes([], phases - 1, seed, LIMITS.poll)]
        guided = [_kernels.GuidedSampler(field.around(x, LIMITS.poll)) for x in homes]
        annealed = [_kernels.AnnealedSampler(field, x, LIMITS.poll) for x in homes]
        for samplers, effort in ((guided, 0.5), (annealed, 30)):
            logarithms, _ = Mixture(samplers, effort, dice).draw(3000 // phases, LIMITS)
            _, low, high = Evidence.of(logarithms).verdict()
            assert low <= truth <= high < truth + 0.3, seed
        tested += 1
    assert tested > 10


def test_uneven_weights_are_not_trusted():
    rng = random.Random(0)
    assert Evidence.of([rng.gauss(0, 0.5) for _ in range(500)]).verdict().high < 0.3
    for logarithms in ([rng.gauss(0, 3) for _ in range(5000)], [0.0] * 20, [], [-math.inf]):
        assert not Evidence.of(logarithms).verdict().trusted


def test_a_heavy_probe_raises_the_upper_end_or_ends_the_trust():
    even = [0.0] * 1000
    plain, raised = Evidence.of(even).verdict(), Evidence.of(even, math.log(50)).verdict()
    assert plain.low == raised.low
    assert plain.high < 0.01 < 0.2 < raised.high < 0.25
    assert not Evidence.of(even, math.log(1000)).verdict().trusted


@pytest.fixture
def counted_time(monkeypatch):
    """A clock that only the samplers' runs move, so that a seed fixes the whole result."""
    clock = types.SimpleNamespace(now=0.0)
    clock.monotonic = lambda: clock.now
    for module in (limits_module, pilots, sampling):
        monkeypatch.setattr(module, "time", clock)
    draw = Mixture.draw

    def timed_draw(self, number, limits):
        found = draw(self, number, limits)
        is_guided = isinstance(self.samplers[0], mixture.GuidedSampler)
        each = 4e-6 / self.effort if is_guided else 1e-7 * self.effort
        end = clock.now + number * len(self.samplers) ** 2 * each
        clock.now = min(end, limits._deadline + 1e-9)  # A kernel stops within its batch.
        limits.poll()
        return found

    monkeypatch.setattr(Mixture, "draw", timed_draw)
    return clock


def multipartite(sizes, chance, fugacities, seed):
    dice = random.Random(seed)
    sides = [side for side, size in enumerate(sizes) for _ in range(size)]
    dice.shuffle(sides)
    pairs = itertools.combinations(enumerate(sides, 1), 2)
    clauses = [(-u, -v) for (u, a), (v, b) in pairs if a != b and dice.random() < chance]
    weights = [weight for side in sides for weight in (1, fugacities[side])]
    return Remainder(kernel_cnf(len(sides), clauses), weights)


def torus(side, fugacity):
    clauses = lattice(side, side, wrap_rows=True, wrap_columns=True)
    return Remainder(kernel_cnf(side**2, clauses), [1, fugacity] * side**2)


@pytest.mark.parametrize(
    ("own", "width"),
    [
        (multipartite((40, 48), 0.17, (1, 1), seed=0), 0.15),
        (multipartite((30, 34), 0.4, (1, 1), seed=2), 0.15),
        (multipartite((20, 40), 0.35, (3, 1), seed=3), 0.15),
        (multipartite((24, 25, 27), 0.7, (1, 1, 1), seed=4), 0.25),
        (torus(10, 20), 1.0),
    ],
)
def test_a_near_tie_of_phases_gets_a_narrow_interval_that_holds(own, width, counted_time):
    truth = log_count(own)
    for seed in range(2):
        _, low, high = sampling.sampled(own, random.Random(seed), Limits(threads=1, timeout=0.3))
        assert low <= truth <= high < low + width, seed


def test_probes_show_the_side_that_the_guided_sampler_misses():
    own = multipartite((40, 48), 0.17, (1, 1), seed=0)
    field = _kernels.Field(own.cnf, own.relative_weights(), LIMITS.poll)
    guided = Mixture([_kernels.GuidedSampler(field)], 0.1, random.Random(0))
    logarithms, models = guided.draw(200, LIMITS)
    probes = field.probes(models[:4], 15, 0, LIMITS.poll)
    assert max(guided.weigh(probes, LIMITS)) > max(logarithms) + 2


def test_sampling_that_will_not_be_trusted_leaves_most_of_its_time(counted_time):
    weights = random.Random(0).choices((1, 30), k=3200)
    own = Remainder(kernel_cnf(1600, lattice(40, 40)), weights)
    assert not sampling.sampled(own, random.Random(0), Limits(threads=1, timeout=0.01)).trusted
    assert counted_time.now < 0.005


def test_sampling_stops_early_where_proofs_are_closer(counted_time):
    own = Remainder(kernel_cnf(100, lattice(10, 10)), [])
    limits = Limits(threads=1, timeout=0.3)
    assert sampling.sampled(own, random.Random(0), limits, proven_width=0.01).trusted
    assert counted_time.now < 0.15
