"""A formula with its plan, and the questions that it answers."""

import contextlib
import os
from collections.abc import Hashable, Iterator
from typing import TYPE_CHECKING, Any, Unpack

from sharp2sat._base.limits import Limits, answering
from sharp2sat._questions import counts
from sharp2sat._questions.best import Best, best_row
from sharp2sat._questions.bounds import Bounds, bounds
from sharp2sat._questions.pipeline import Pipeline
from sharp2sat._questions.question import Options, Question, Resources, check_options, read_question
from sharp2sat._questions.rows import Model, model_maker

if TYPE_CHECKING:
    from fractions import Fraction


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

    def __init__(
        self, pipeline: Pipeline, threads: int | None = None, memory: int | None = None
    ) -> None:
        self._pipeline, self._defaults = pipeline, {"threads": threads, "memory": memory}

    @contextlib.contextmanager
    def _asking(self, options: Options) -> Iterator[Question]:
        check_options(options, Options.__optional_keys__)
        rest: dict[str, Any] = dict(options)
        resources: dict[str, Any] = dict(self._defaults)
        for name in Resources.__optional_keys__:
            if (value := rest.pop(name, None)) is not None:
                resources[name] = value
        question = read_question(self._pipeline.formula, Limits(**resources), **rest)
        with answering(question.limits):
            yield question

    def _models(self, rows: Iterator[bytes], question: Question) -> Iterator[Model]:
        return map(model_maker(self._pipeline.reduced(question.limits)), rows)

    def count(
        self,
        *,
        checkpoint: str | os.PathLike[str] | None = None,
        scheduler: Any = None,
        verify: bool = False,
        **options: Unpack[Options],
    ) -> "int | Fraction":
        """See `sharp2sat.count`."""
        with self._asking(options) as question:
            question = question._replace(checkpoint=checkpoint, scheduler=scheduler, verify=verify)
            return counts.count(self._pipeline, question)[0]

    def bounds(self, **options: Unpack[Options]) -> Bounds:
        """See `sharp2sat.bounds`."""
        with self._asking(options) as question:
            return bounds(self._pipeline, question)

    def count_by_size(self, **options: Unpack[Options]) -> "list[int | Fraction]":
        """See `sharp2sat.count_by_size`."""
        from sharp2sat._questions.sizes import count_by_size

        with self._asking(options) as question:
            return count_by_size(self._pipeline, question)

    def marginals(self, *, exact: bool = True, **options: Unpack[Options]) -> dict[Hashable, Any]:
        """See `sharp2sat.marginals`."""
        from sharp2sat._questions.marginals import decimal_marginals, exact_marginals

        with self._asking(options) as question:
            if exact:
                return exact_marginals(self._pipeline, question)
            return decimal_marginals(self._pipeline, question)

    def sample(
        self, n: int = 1, *, seed: int | None = None, **options: Unpack[Options]
    ) -> list[Model]:
        """See `sharp2sat.sample`."""
        from sharp2sat._questions.samples import sample_rows

        with self._asking(options) as question:
            rows = list(sample_rows(self._pipeline, question, n, seed))
            return list(self._models(iter(rows), question))

    def best(self, *, fewest: bool = False, **options: Unpack[Options]) -> Best:
        """See `sharp2sat.best`."""
        with self._asking(options) as question:
            row, value, ties = best_row(self._pipeline, question, fewest)
        best = Best(*self._models(iter([row]), question))
        best.value, best.ties = value, ties
        return best

    def models(self, **options: Unpack[Options]) -> Iterator[Model]:
        """See `sharp2sat.models`."""
        from sharp2sat._questions.models import model_rows

        with self._asking(options) as question:
            return self._models(model_rows(self._pipeline, question), question)

    def __str__(self) -> str:
        from sharp2sat._questions.report import describe

        return describe(self._pipeline, Limits(self._defaults["threads"], self._defaults["memory"]))

    def __repr__(self) -> str:
        return str(self)
