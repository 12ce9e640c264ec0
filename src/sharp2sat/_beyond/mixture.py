"""Several importance samplers as one, so that each need only reach some of the models."""

from collections.abc import Sequence
from random import Random
from typing import NamedTuple

from sharp2sat._base.limits import Limits
from sharp2sat._beyond.verdict import log_sum
from sharp2sat._kernels import AnnealedSampler, GuidedSampler, Model

Sampler = AnnealedSampler | GuidedSampler
_SHOWN_MODELS = 8


class Mixture(NamedTuple):
    """A run draws one model from each sampler, and adds up their weights in the mixture.

    If the samplers give a model the weights W_i, its weight in the mixture is 1 / sum(1 / W_i),
    which is the balance heuristic. That is below every W_i, and the run stays unbiased. All weights
    are passed as logarithms.
    """

    samplers: Sequence[Sampler]
    effort: float  # The sweeps of an annealed sampler, or the tolerance of a guided one.
    dice: Random

    def least_batch(self, limits: Limits) -> int:
        """Fewer runs than this take as long."""
        return self.samplers[0].batch * limits.threads

    def draw(self, number: int, limits: Limits) -> tuple[list[float], list[Model]]:
        """The weights of so many runs, and a few models from each sampler."""
        kept = number if len(self.samplers) > 1 else _SHOWN_MODELS
        terms, all_models = [], []
        for drawer in self.samplers:
            own, models = drawer.draw(number, kept, *self._arguments(limits), limits.poll)
            others = [self._weigh(x, models, limits) for x in self.samplers if x is not drawer]
            terms.append(_balanced([own, *others]))
            all_models += models[:_SHOWN_MODELS]
        if len(terms) == 1:
            return terms[0], all_models
        return [log_sum(run) for run in zip(*terms, strict=True)], all_models

    def weigh(self, models: Sequence[Model], limits: Limits) -> list[float]:
        return _balanced([self._weigh(sampler, models, limits) for sampler in self.samplers])

    def _weigh(self, sampler: Sampler, models: Sequence[Model], limits: Limits) -> Sequence[float]:
        return sampler.weigh(models, *self._arguments(limits), limits.poll)

    def _arguments(self, limits: Limits) -> tuple[float, int, int]:
        limits.poll()
        return self.effort, self.dice.getrandbits(64), limits.threads


def _balanced(by_sampler: Sequence[Sequence[float]]) -> list[float]:
    if len(by_sampler) == 1:
        return list(by_sampler[0])
    return [-log_sum([-x for x in weights]) for weights in zip(*by_sampler, strict=True)]
