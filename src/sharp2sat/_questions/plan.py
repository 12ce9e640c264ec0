"""A formula with its plan, and the questions that it answers."""

import contextlib
import os
from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, Unpack

from sharp2sat._base import machine
from sharp2sat._base.errors import InputError
from sharp2sat._base.limits import Limits
from sharp2sat._base.room import answering
from sharp2sat._formula.formula import Formula
from sharp2sat._questions import counts
from sharp2sat._questions.best import Best, find_best
from sharp2sat._questions.pipeline import Pipeline
from sharp2sat._questions.question import (
    Options,
    Question,
    Resources,
    check_options,
    read_question,
    read_show,
    read_size,
    read_values,
)
from sharp2sat._questions.results import Bounds, Estimate
from sharp2sat._questions.rows import Model, model_maker

if TYPE_CHECKING:
    from fractions import Fraction


class Plan:
    """How a formula will be counted. Make one with `plan`, and print it to see the choices.

    Its methods are the functions of the same names, and take the same options but `method`. They
    share the plan, and several threads may call them at once. Only the terms of a sum are planned
    when their turn comes, and a new plan is made for a projection, for a search that overruns, and
    for questions that tell apart what symmetry has merged. A plan can be pickled, or saved.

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
        self._projected = pipeline

    @contextlib.contextmanager
    def _asking(self, options: Options) -> Iterator[tuple[Pipeline, Question]]:
        check_options(options, Options.__optional_keys__)
        rest: dict[str, Any] = dict(options)
        resources: dict[str, Any] = dict(self._defaults)
        for name in Resources.__optional_keys__:
            if (value := rest.pop(name, None)) is not None:
                resources[name] = value
        pipeline = self._showing(rest.pop("show", None))
        question = read_question(pipeline.formula, Limits(**resources), **rest)
        with answering(question.limits):
            yield pipeline, question

    def _showing(self, show: Iterable[Any] | None) -> Pipeline:
        """A projection needs a plan of its own. The last one is kept."""
        if show is None:
            return self._pipeline
        whole, last = self._pipeline, self._projected
        if last.formula.show != (shown := read_show(whole.formula, show)):
            last = self._projected = Pipeline(whole.formula._showing(shown), whole.method)
        return last

    def count(
        self,
        *,
        checkpoint: str | os.PathLike[str] | None = None,
        scheduler: Any = None,
        verify: bool = False,
        size: int | None = None,
        **options: Unpack[Options],
    ) -> "int | Fraction":
        """See `sharp2sat.count`."""
        with self._asking(options) as (pipeline, question):
            question = question._replace(checkpoint=checkpoint, scheduler=scheduler, verify=verify)
            return counts.count(pipeline, question, read_size(size))[0]

    def bounds(self, **options: Unpack[Options]) -> Bounds:
        """See `sharp2sat.bounds`."""
        from sharp2sat._questions.bounds import bounds

        with self._asking(options) as (pipeline, question):
            return bounds(pipeline.for_counting(question), question)

    def estimate(self, *, seed: int | None = None, **options: Unpack[Options]) -> Estimate:
        """See `sharp2sat.estimate`."""
        from sharp2sat._questions.estimate import estimate

        with self._asking(options) as (pipeline, question):
            return estimate(pipeline.for_counting(question), question, seed)

    def count_by_size(self, **options: Unpack[Options]) -> "list[int | Fraction]":
        """See `sharp2sat.count_by_size`."""
        from sharp2sat._questions.sizes import count_by_size

        with self._asking(options) as (pipeline, question):
            return count_by_size(pipeline, question)

    def marginals(self, *, exact: bool = True, **options: Unpack[Options]) -> dict[Hashable, Any]:
        """See `sharp2sat.marginals`."""
        from sharp2sat._questions.marginals import decimal_marginals, exact_marginals

        with self._asking(options) as (pipeline, question):
            if exact:
                return exact_marginals(pipeline, question)
            return decimal_marginals(pipeline, question)

    def sample(
        self,
        n: int = 1,
        *,
        seed: int | None = None,
        size: int | None = None,
        **options: Unpack[Options],
    ) -> list[Model]:
        """See `sharp2sat.sample`."""
        from sharp2sat._questions.samples import sample_rows

        with self._asking(options) as (pipeline, question):
            rows = list(sample_rows(pipeline, question, n, seed, read_size(size)))
            return list(_models(pipeline.for_counting(question, size), iter(rows), question))

    def best(
        self,
        *,
        fewest: bool = False,
        values: Mapping[Any, Any] | str | None = None,
        **options: Unpack[Options],
    ) -> Best:
        """See `sharp2sat.best`."""
        with self._asking(options) as (pipeline, question):
            if values is not None:
                if options.get("weights") is not None or question.fugacity is not None:
                    raise InputError(
                        "values are added and weights multiplied, so give only one kind"
                    )
                question = question._replace(values=read_values(pipeline.formula, values))
            row, value, optimum = find_best(pipeline, question, fewest)
        best, spent = Best(*_models(pipeline, iter([row]), question)), question.limits

        def listing() -> Iterator[Model]:
            limits = Limits(spent.threads, spent.stated_memory, options.get("timeout"))
            return _models(pipeline, optimum.rows(limits), question)

        best.value, best.ties, best._listing = value, optimum.ties, listing
        return best

    def models(self, *, size: int | None = None, **options: Unpack[Options]) -> Iterator[Model]:
        """See `sharp2sat.models`."""
        from sharp2sat._questions.models import model_rows

        with self._asking(options) as (pipeline, question):
            rows = model_rows(pipeline, question, read_size(size))
            return _models(pipeline.for_counting(question, size), rows, question)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the plan as JSON, for `sharp2sat.plan(formula, load=path)`."""
        from sharp2sat._questions.saving import save_plan

        with self._asking({}) as (pipeline, question):
            save_plan(pipeline, path, question.limits)

    def __reduce__(self) -> tuple[Any, ...]:
        from sharp2sat._questions.saving import plan_text

        with self._asking({}) as (pipeline, question):
            text = plan_text(pipeline, question.limits)
        return _unpickled, (pipeline.formula, text, *self._defaults.values())

    def __str__(self) -> str:
        from sharp2sat._questions.report import describe

        with self._asking({}) as (pipeline, question):
            return describe(pipeline.for_counting(question), question)

    def __repr__(self) -> str:
        return str(self)


def _unpickled(formula: Formula, text: str, threads: int | None, memory: int | None) -> Plan:
    from sharp2sat._plans.storing import SavedPlan
    from sharp2sat._questions.saving import following

    pipeline = following(SavedPlan(text, "the pickled plan"), formula, "auto")
    return Plan(pipeline, threads, memory and min(memory, machine.memory()))


def _models(pipeline: Pipeline, rows: Iterator[bytes], question: Question) -> Iterator[Model]:
    return map(model_maker(pipeline.reduced(question.limits)), rows)
