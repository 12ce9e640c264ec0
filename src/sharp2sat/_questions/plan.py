"""A formula with its plan, and the questions that it answers."""

import contextlib
import os
from collections.abc import Hashable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Unpack, overload

from sharp2sat._base import machine
from sharp2sat._base.errors import TRY_BOUNDS, InputError, LimitError, advise_instead_of_bounds
from sharp2sat._base.limits import Limits
from sharp2sat._base.room import answering
from sharp2sat._formula.formula import Formula
from sharp2sat._questions import counts
from sharp2sat._questions.pipeline import Pipeline
from sharp2sat._questions.question import (
    Options,
    Question,
    Resources,
    check_options,
    read_question,
    read_show,
    read_size,
    read_top,
)
from sharp2sat._questions.results import Best, Bounds, Estimate, Evaluation
from sharp2sat._questions.routes import with_helpers
from sharp2sat._questions.rows import Model, model_maker

if TYPE_CHECKING:
    from decimal import Decimal
    from fractions import Fraction

    from numpy.typing import ArrayLike

    from sharp2sat._questions.optimum import Optimum
    from sharp2sat._questions.question import Numbers


class Plan:
    """How a formula will be counted. Make one with `plan`, and print it to see the choices.

    Its methods are the functions of the same names, and take the same options but `method`. They
    share the plan, and several threads may call them at once. Only the terms of a sum are planned
    when their turn comes, and a new plan is made for a projection, for a search that overruns or
    meets weights, for a long polynomial, and for questions that tell apart what symmetry has
    merged. A plan can be pickled, or saved.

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
    def _asking(self, options: Options, remedy: str = "") -> Iterator[tuple[Pipeline, Question]]:
        """The `remedy` is what to advise if the question is out of reach."""
        check_options(options, Options.__optional_keys__)
        rest: dict[str, Any] = dict(options)
        resources: dict[str, Any] = dict(self._defaults)
        for name in Resources.__optional_keys__:
            if (value := rest.pop(name, None)) is not None:
                resources[name] = value
        pipeline = self._showing(rest.pop("show", None))
        question = read_question(pipeline.formula, Limits(**resources), **rest)
        try:
            with answering(question.limits):
                yield pipeline, question
        except LimitError as error:
            advise_instead_of_bounds(error, "" if question.has_negative_weights else remedy)
            raise

    def _showing(self, show: Iterable[Any] | None) -> Pipeline:
        """A projection needs a plan of its own. The last one is kept."""
        if show is None:
            return self._pipeline
        whole, last = self._pipeline, self._projected
        if last.formula.show != (shown := read_show(whole.formula, show)):
            last = self._projected = Pipeline(whole.formula._showing(shown), whole.method)
        return last

    @overload
    def count(
        self,
        *,
        exact: Literal[True] = True,
        checkpoint: str | os.PathLike[str] | None = None,
        scheduler: Any = None,
        verify: bool = False,
        size: int | None = None,
        **options: Unpack[Options],
    ) -> "int | Fraction": ...

    @overload
    def count(
        self,
        *,
        exact: Literal[False],
        checkpoint: str | os.PathLike[str] | None = None,
        scheduler: Any = None,
        verify: bool = False,
        size: int | None = None,
        **options: Unpack[Options],
    ) -> "Decimal": ...

    def count(
        self,
        *,
        exact: bool = True,
        checkpoint: str | os.PathLike[str] | None = None,
        scheduler: Any = None,
        verify: bool = False,
        size: int | None = None,
        **options: Unpack[Options],
    ) -> "int | Fraction | Decimal":
        """See `sharp2sat.count`."""
        with self._asking(options, TRY_BOUNDS if size is None else "") as (pipeline, question):
            question = question._replace(checkpoint=checkpoint, scheduler=scheduler, verify=verify)
            if exact:
                return counts.count(pipeline, question, read_size(size))[0]
            from sharp2sat._base.rounding import significant
            from sharp2sat._questions.rounded import rounded_count

            return significant(rounded_count(pipeline, question, read_size(size))[0])

    def log_count(
        self,
        *,
        checkpoint: str | os.PathLike[str] | None = None,
        scheduler: Any = None,
        verify: bool = False,
        size: int | None = None,
        **options: Unpack[Options],
    ) -> float:
        """See `sharp2sat.log_count`."""
        from sharp2sat._questions.rounded import log_count

        with self._asking(options, TRY_BOUNDS if size is None else "") as (pipeline, question):
            question = question._replace(checkpoint=checkpoint, scheduler=scheduler, verify=verify)
            return log_count(pipeline, question, read_size(size))

    def evaluate(
        self,
        weights: "ArrayLike",
        *,
        assume: Iterable[Any] | None = None,
        **resources: Unpack[Resources],
    ) -> Evaluation:
        """The logarithm of the count and all marginals, in floats, for one case or for many.

        `weights` has each variable's weight for being true, beside 1 for being false, or a row of
        them for each case. They replace the formula's own. Arrays go by the order of the
        variables, and pandas objects by their labels. The marginals are those of the shown
        variables, in that order. Where a count is 0, its logarithm is -inf and its marginals NaN.

        >>> import sharp2sat as s2
        >>> found = s2.plan([(-1, -2)]).evaluate([[1, 1], [2, 0]])
        >>> found.log_count.round(4), found.marginals.round(4)[1]
        (array([1.0986, 1.0986]), array([0.6667, 0.    ]))
        """
        from sharp2sat._questions.cases import evaluate

        check_options(resources, Resources.__optional_keys__)
        options: Any = {"assume": assume, **resources}
        with self._asking(options) as (pipeline, question):
            return evaluate(pipeline, question, weights)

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

    def estimate_marginals(
        self, *, seed: int | None = None, **options: Unpack[Options]
    ) -> dict[Hashable, Estimate]:
        """See `sharp2sat.estimate_marginals`."""
        from sharp2sat._questions.approximate import estimated_marginals

        with self._asking(options) as (pipeline, question):
            return estimated_marginals(pipeline, question, seed)

    def count_by_size(
        self,
        *,
        exact: bool = True,
        checkpoint: str | os.PathLike[str] | None = None,
        scheduler: Any = None,
        **options: Unpack[Options],
    ) -> list[Any]:
        """See `sharp2sat.count_by_size`."""
        from sharp2sat._questions.sizes import count_by_size

        with self._asking(options) as (pipeline, question):
            question = question._replace(checkpoint=checkpoint, scheduler=scheduler)
            if exact:
                return count_by_size(pipeline, question)
            from sharp2sat._base.rounding import rounded, significant

            counts = count_by_size(pipeline, question, exact=False)
            return [significant(rounded(count)) for count in counts]

    def marginals(
        self,
        *,
        exact: bool = True,
        size: int | None = None,
        checkpoint: str | os.PathLike[str] | None = None,
        scheduler: Any = None,
        **options: Unpack[Options],
    ) -> dict[Hashable, Any]:
        """See `sharp2sat.marginals`."""
        from sharp2sat._questions.marginals import as_decimals, decimal_marginals, exact_marginals

        remedy = "try 'estimate_marginals'" if size is None else ""
        with self._asking(options, remedy) as (pipeline, question):
            question = question._replace(checkpoint=checkpoint, scheduler=scheduler)
            if (size := read_size(size)) is not None:
                from sharp2sat._questions.size_marginals import marginals_of_size

                if exact:
                    return marginals_of_size(pipeline, question, size)
                return as_decimals(marginals_of_size(*with_helpers(pipeline, question), size))
            if exact:
                return exact_marginals(pipeline, question)
            return decimal_marginals(pipeline, question)

    def pair_marginals(
        self,
        *,
        exact: bool = True,
        size: int | None = None,
        checkpoint: str | os.PathLike[str] | None = None,
        scheduler: Any = None,
        **options: Unpack[Options],
    ) -> dict[Hashable, Any]:
        """See `sharp2sat.pair_marginals`."""
        from sharp2sat._questions.pair_marginals import pair_marginals

        with self._asking(options) as (pipeline, question):
            question = question._replace(checkpoint=checkpoint, scheduler=scheduler)
            return pair_marginals(pipeline, question, exact, read_size(size))

    def sample(
        self,
        n: int = 1,
        *,
        seed: int | None = None,
        size: int | None = None,
        approximate: bool = False,
        checkpoint: str | os.PathLike[str] | None = None,
        scheduler: Any = None,
        **options: Unpack[Options],
    ) -> list[Model]:
        """See `sharp2sat.sample`."""
        from sharp2sat._questions.samples import sample_rows

        remedy = "try approximate=True" if size is None and not approximate else ""
        with self._asking(options, remedy) as (pipeline, question):
            question = question._replace(checkpoint=checkpoint, scheduler=scheduler)
            rows = list(sample_rows(pipeline, question, n, seed, read_size(size), approximate))
            return list(_models(pipeline.for_counting(question, size), iter(rows), question))

    def best(
        self,
        *,
        fewest: bool = False,
        values: "Numbers | None" = None,
        top: int | None = None,
        **options: Unpack[Options],
    ) -> Best:
        """See `sharp2sat.best`."""
        from sharp2sat._questions.best import find_best

        with self._asking(options) as (pipeline, question):
            if values is not None:
                from sharp2sat._questions.given_numbers import read_values

                if any(
                    options.get(kind) is not None
                    for kind in ("weights", "probabilities", "fugacity")
                ):
                    raise InputError(
                        "values are added and weights multiplied, so give only one kind"
                    )
                question = question._replace(values=read_values(pipeline.formula, values))
            row, levels, optimum = find_best(pipeline, question, fewest, read_top(top))
        best = Best(*_models(pipeline, iter([row]), question))
        best.top = levels
        best.value, best.ties = levels[0]
        best._tied = _Ties(optimum, question, options.get("timeout"))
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
            return describe(pipeline, question)

    def __repr__(self) -> str:
        return str(self)


class _Ties(NamedTuple):
    """Each later question about them has the limits anew."""

    optimum: "Optimum"
    question: Question
    timeout: float | None

    def _limits(self) -> Limits:
        spent = self.question.limits
        return Limits(spent.threads, spent.stated_memory, self.timeout)

    def all(self) -> Iterator[Model]:
        return _models(self.optimum.pipeline, self.optimum.rows(self._limits()), self.question)

    def sample(self, n: int, seed: int | None) -> list[Model]:
        with answering(limits := self._limits()):
            return list(
                _models(self.optimum.pipeline, self.optimum.samples(n, seed, limits), self.question)
            )

    def marginals(self) -> "dict[Hashable, Fraction]":
        with answering(limits := self._limits()):
            return self.optimum.marginals(limits)


def _unpickled(formula: Formula, text: str, threads: int | None, memory: int | None) -> Plan:
    from sharp2sat._plans.storing import SavedPlan
    from sharp2sat._questions.saving import following

    pipeline = following(SavedPlan(text, "the pickled plan"), formula, "auto")
    return Plan(pipeline, threads, min(memory, machine.memory()) if memory else None)


def _models(pipeline: Pipeline, rows: Iterator[bytes], question: Question) -> Iterator[Model]:
    return map(model_maker(pipeline.reduced(question.limits)), rows)
