"""A formula with its plan, and the questions that it answers."""

import contextlib
import os
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, TypedDict, Unpack

from sharp2sat._answers import counts
from sharp2sat._answers.best import Best, best_row
from sharp2sat._answers.bounds import Bounds, bounds
from sharp2sat._answers.compiled import Compiled, Reduced
from sharp2sat._answers.rows import Model, model_maker
from sharp2sat._conditions import Conditions, conditions
from sharp2sat._counting import LongRun, count_with
from sharp2sat._formula import Formula
from sharp2sat._limits import Limits
from sharp2sat._reach import answering

if TYPE_CHECKING:
    from fractions import Fraction


class Resources(TypedDict, total=False):
    threads: int | None
    memory: int | str | None
    timeout: float | None
    progress: Callable[[float], object] | bool | None


class Options(Resources, total=False):
    assume: Iterable[Any] | None
    weights: Mapping[Any, Any] | None
    fugacity: "int | float | str | Fraction | None"


def read_options(
    formula: Formula,
    defaults: Limits | None,
    *,
    threads: int | None = None,
    memory: int | str | None = None,
    timeout: float | None = None,
    progress: Callable[[float], object] | bool | None = None,
    assume: Iterable[Any] | None = None,
    weights: Mapping[Any, Any] | None = None,
    fugacity: object = None,
) -> tuple[Conditions, Limits]:
    if defaults:
        threads = defaults.threads if threads is None else threads
        memory = defaults.memory if memory is None else memory
    return conditions(formula, assume, weights, fugacity), Limits(
        threads, memory, timeout, progress
    )


class Plan:
    """How a formula will be counted. Make one with `plan`, and print it to see the choices.

    Its methods are the functions of the same names, and take the same options but `method`. They
    plan nothing again, and several threads may call them at once.

    >>> import sharp2sat as s2
    >>> p = s2.plan([(1, 2), (-2, 3)])
    >>> p.count(), p.count(assume=[2]), p.count(weights={2: "1/2"})
    (4, 2, Fraction(2, 1))
    """

    __module__ = "sharp2sat"

    def __init__(self, compiled: Compiled, limits: Limits, asked: Conditions | None = None) -> None:
        """With `asked`, the plan serves one call, whose options were read before planning."""
        self._compiled, self._limits, self._asked = compiled, limits, asked

    @contextlib.contextmanager
    def _question(self, options: Options) -> Iterator[tuple[Conditions, Limits]]:
        asked, limits = self._asked, self._limits
        if asked is None:
            asked, limits = read_options(self._compiled.formula, limits, **options)
        with answering(limits):
            yield asked, limits

    def count(
        self,
        *,
        checkpoint: str | os.PathLike[str] | None = None,
        scheduler: Any = None,
        verify: bool = False,
        **options: Unpack[Options],
    ) -> "int | Fraction":
        """See `sharp2sat.count`."""
        with self._question(options) as (asked, limits):
            run = LongRun(checkpoint, scheduler, verify)
            return count_with(run, self._compiled.formula, self._compiled, asked, limits)[0]

    def bounds(self, **options: Unpack[Options]) -> Bounds:
        """See `sharp2sat.bounds`."""
        with self._question(options) as (asked, limits):
            return bounds(self._compiled, asked, limits)

    def count_by_size(self, **options: Unpack[Options]) -> "list[int | Fraction]":
        """See `sharp2sat.count_by_size`."""
        with self._question(options) as (asked, limits):
            return counts.count_by_size(self._compiled, asked, limits)

    def marginals(self, *, exact: bool = True, **options: Unpack[Options]) -> dict[Hashable, Any]:
        """See `sharp2sat.marginals`."""
        from sharp2sat._answers.marginals import decimal_marginals, exact_marginals

        with self._question(options) as (asked, limits):
            if exact:
                return exact_marginals(self._compiled, asked, limits)
            return decimal_marginals(self._compiled, asked, limits)

    def sample(
        self, n: int = 1, *, seed: int | None = None, **options: Unpack[Options]
    ) -> list[Model]:
        """See `sharp2sat.sample`."""
        from sharp2sat._answers.samples import sample_rows

        with self._question(options) as (asked, limits):
            rows = list(sample_rows(self._compiled, asked, n, seed, limits))
            return list(map(model_maker(self._compiled), rows))

    def best(self, *, fewest: bool = False, **options: Unpack[Options]) -> Best:
        """See `sharp2sat.best`."""
        with self._question(options) as (asked, limits):
            row, value, ties = best_row(self._compiled, asked, fewest, limits)
        best = Best(model_maker(self._compiled)(row))
        best.value, best.ties = value, ties
        return best

    def models(self, **options: Unpack[Options]) -> Iterator[Model]:
        """See `sharp2sat.models`."""
        with self._question(options) as (asked, limits):
            return list_models(self._compiled, asked, limits)

    def __str__(self) -> str:
        from sharp2sat._report import describe

        return describe(self._compiled, Limits(self._limits.threads, self._limits.memory))

    def __repr__(self) -> str:
        return str(self)


def list_models(reduced: Reduced, asked: Conditions, limits: Limits) -> Iterator[Model]:
    from sharp2sat._answers.models import model_rows

    reduced.require_room(limits)
    return map(model_maker(reduced), model_rows(reduced, asked, limits))
