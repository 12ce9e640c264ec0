"""The one-call functions: each is a plan that is asked once."""

import os
from collections.abc import Hashable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, Literal, Unpack, overload

from sharp2sat._base.limits import Limits
from sharp2sat._base.room import answering
from sharp2sat._formula.formula import FormulaLike, as_formula
from sharp2sat._questions.pipeline import Pipeline, is_implicit
from sharp2sat._questions.plan import Plan
from sharp2sat._questions.question import (
    Options,
    Question,
    Resources,
    check_options,
    read_assumptions,
    read_show,
)
from sharp2sat._questions.results import Best, Bounds, Estimate
from sharp2sat._questions.routes import for_planning
from sharp2sat._questions.rows import Model
from sharp2sat._questions.small import small_count, small_sizes

if TYPE_CHECKING:
    from decimal import Decimal
    from fractions import Fraction

    from sharp2sat._questions.question import Numbers


def _once(formula: FormulaLike, options: Options, method: str = "auto") -> Plan:
    """Moves the projection and the assumptions into the formula, so that the plan gains by them."""
    formula = as_formula(formula)
    if (show := options.pop("show", None)) is not None:
        formula = formula._showing(read_show(formula, show))
    if not is_implicit(formula, method):
        assumed = read_assumptions(formula, options.pop("assume", None))
        formula = formula._assuming(assumed) if assumed else formula
    return Plan(Pipeline(formula, method))


def plan(
    formula: FormulaLike,
    *,
    method: str = "auto",
    show: Iterable[Any] | None = None,
    load: str | os.PathLike[str] | None = None,
    **resources: Unpack[Resources],
) -> Plan:
    """Simplify a formula, and choose an engine and an order for each of its components.

    `method`, `show`, `threads`, `memory` and `timeout` are as for `count`. The threads and the
    memory become the defaults of the plan's questions. Near the `timeout`, the best plan so far is
    taken. `load` names a file that `Plan.save` wrote for this formula, with any weights; a foreign
    or damaged one is refused.

    >>> import sharp2sat as s2
    >>> s2.plan([(1, 2), (-2, 3)], method="tables").count()
    4
    """
    check_options(resources, Resources.__optional_keys__)
    limits, pipeline = Limits(**resources), _once(formula, {"show": show}, method)._pipeline
    if load is not None:
        from sharp2sat._plans.storing import SavedPlan
        from sharp2sat._questions.saving import following

        pipeline = following(SavedPlan.read(load), pipeline.formula, method)
    with answering(limits):
        for_planning(pipeline, Question(limits, pairs=pipeline.formula._pairs))[0].planned(limits)
    return Plan(pipeline, limits.threads, limits.memory)


@overload
def count(
    formula: FormulaLike,
    *,
    exact: Literal[True] = True,
    method: str = "auto",
    checkpoint: str | os.PathLike[str] | None = None,
    scheduler: Any = None,
    verify: bool = False,
    size: int | None = None,
    **options: Unpack[Options],
) -> "int | Fraction": ...


@overload
def count(
    formula: FormulaLike,
    *,
    exact: Literal[False],
    method: str = "auto",
    checkpoint: str | os.PathLike[str] | None = None,
    scheduler: Any = None,
    verify: bool = False,
    size: int | None = None,
    **options: Unpack[Options],
) -> "Decimal": ...


def count(
    formula: FormulaLike,
    *,
    exact: bool = True,
    method: str = "auto",
    checkpoint: str | os.PathLike[str] | None = None,
    scheduler: Any = None,
    verify: bool = False,
    size: int | None = None,
    **options: Unpack[Options],
) -> "int | Fraction | Decimal":
    """The exact number of models: an int, or a `Fraction` when there are weights.

    `exact=False` gives a `Decimal` of 12 significant digits instead, of which only the last can be
    off. That is quicker, above all under long weights.

    Every question takes these options:

    - `assume`: literals that must hold, or a mapping from variables or labels to truth values.
    - `weights`: by literal or label, as an array with one for each variable, or as the name of an
      attribute. They replace the formula's own. Mind what a lone 0.9 means: for a label or in an
      array it is odds, beside 1 for being false; for a literal it is a probability, beside 0.1.
    - `probabilities`: given in the same ways. P always goes with 1 - P for being false.
    - `show`: the variables or labels to project on, in place of the formula's own.
    - `fugacity`: a further weight on every true variable.
    - `method`: `"tables"`, `"search"` or `"symmetry"` forces an engine. `count` also takes the
      papers' methods.
    - `threads` (all processors), `memory` (bytes or text such as `"8G"`; 70% of the machine's) and
      `timeout` (seconds). They never change the answer; passing one raises `LimitError`.
    - `progress`: True for a bar, or a function that is called with the share done, from 0 to 1.

    With `size`, only the models with exactly so many true variables count.

    For long counts, `checkpoint` names a folder that keeps the finished parts, and `scheduler` is a
    Dask `Client` or its address. `verify` counts again by another plan modulo a fresh prime, logs
    that prime to the logger "sharp2sat", and raises `Error` on a mismatch.

    >>> import sharp2sat as s2
    >>> s2.count([(1, 2), (-2, 3)]), s2.count([(1, 2), (-2, 3)], assume=[-3])
    (4, 1)
    >>> s2.count([(-1, -2)], fugacity="1/4")
    Fraction(3, 2)
    >>> s2.count(s2.generate("grid", 12), exact=False)
    Decimal('1.62481813350E+26')
    """
    formula = as_formula(formula)
    no_options = not options and checkpoint is None and scheduler is None and size is None
    if no_options and exact and method == "auto" and not verify and (found := small_count(formula)):
        return found
    once = _once(formula, options, method)
    if exact:
        return once.count(
            checkpoint=checkpoint, scheduler=scheduler, verify=verify, size=size, **options
        )
    return once.count(
        exact=False, checkpoint=checkpoint, scheduler=scheduler, verify=verify, size=size, **options
    )


def log_count(
    formula: FormulaLike,
    *,
    size: int | None = None,
    method: str = "auto",
    checkpoint: str | os.PathLike[str] | None = None,
    scheduler: Any = None,
    verify: bool = False,
    **options: Unpack[Options],
) -> float:
    """The natural logarithm of the rounded count, or -inf without a model. Options as for `count`.

    >>> import sharp2sat as s2
    >>> round(s2.log_count([(1, 2)]), 9)
    1.098612289
    """
    return _once(formula, options, method).log_count(
        checkpoint=checkpoint, scheduler=scheduler, verify=verify, size=size, **options
    )


def bounds(formula: FormulaLike, **options: Unpack[Options]) -> Bounds:
    """Proven bounds on the count, as tight as `timeout` (10 seconds) allows.

    They meet if the count is in reach. Options are as for `count`, without `method`; no weight may
    be negative.

    >>> import sharp2sat as s2
    >>> s2.bounds(s2.generate("grid", 5))
    Bounds(lower=55447, upper=55447)
    """
    return _once(formula, options).bounds(**options)


def estimate(
    formula: FormulaLike, *, seed: int | None = None, **options: Unpack[Options]
) -> Estimate:
    """A statistical estimate of the count, with a 99% interval, in `timeout` (10 seconds).

    It is exact if the count is in reach. The seed fixes the random numbers, but the clock decides
    how many runs there are. Options are as for `bounds`.

    >>> import sharp2sat as s2
    >>> s2.estimate(s2.generate("grid", 5), seed=1).estimate
    55447
    """
    return _once(formula, options).estimate(seed=seed, **options)


def estimate_marginals(
    formula: FormulaLike, *, seed: int | None = None, **options: Unpack[Options]
) -> dict[Hashable, Estimate]:
    """For each variable, an `Estimate` of its probability of being true, in `timeout` (10 seconds).

    Each interval holds with 99% confidence. It is exact where the variable's component is in reach,
    and from 0 to 1 where Markov chains disagree. Options are as for `bounds`.

    >>> import sharp2sat as s2
    >>> s2.estimate_marginals([(1, 2)])[1].estimate
    Fraction(2, 3)
    """
    return _once(formula, options).estimate_marginals(seed=seed, **options)


def count_by_size(
    formula: FormulaLike,
    *,
    exact: bool = True,
    method: str = "auto",
    checkpoint: str | os.PathLike[str] | None = None,
    scheduler: Any = None,
    **options: Unpack[Options],
) -> list[Any]:
    """The count of the models with 0 variables true, with 1, and so on up to all of them.

    For a graph that is its independence polynomial. Options are as for `count`: the counts are ints
    or `Fraction`s, and with `exact=False` they are rounded to `Decimal`s.

    >>> import sharp2sat as s2
    >>> s2.count_by_size([(-1, -2), (-2, -3)])
    [1, 3, 1, 0]
    """
    formula = as_formula(formula)
    no_options = not options and checkpoint is None and scheduler is None
    if no_options and exact and method == "auto" and (found := small_sizes(formula)):
        return list(found)
    once = _once(formula, options, method)
    return once.count_by_size(exact=exact, checkpoint=checkpoint, scheduler=scheduler, **options)


def marginals(
    formula: FormulaLike,
    *,
    exact: bool = True,
    size: int | None = None,
    method: str = "auto",
    checkpoint: str | os.PathLike[str] | None = None,
    scheduler: Any = None,
    **options: Unpack[Options],
) -> dict[Hashable, Any]:
    """Each variable's probability of being true, as a `Fraction`. Options are as for `count`.

    The fractions of a huge formula are quadratic in size. `exact=False` gives `Decimal`s of 12
    significant digits instead.

    >>> import sharp2sat as s2
    >>> s2.marginals([(1, 2)])
    {1: Fraction(2, 3), 2: Fraction(2, 3)}
    >>> s2.marginals([(1, 2)], exact=False)[1]
    Decimal('0.666666666667')
    """
    once = _once(formula, options, method)
    return once.marginals(
        exact=exact, size=size, checkpoint=checkpoint, scheduler=scheduler, **options
    )


def pair_marginals(
    formula: FormulaLike,
    *,
    exact: bool = True,
    size: int | None = None,
    method: str = "auto",
    checkpoint: str | os.PathLike[str] | None = None,
    scheduler: Any = None,
    **options: Unpack[Options],
) -> dict[Hashable, Any]:
    """For each weighted pair, the probability that both its literals hold.

    For an Ising model, that both spins of a coupling are 1. Options are as for `marginals`.

    >>> import sharp2sat as s2
    >>> s2.pair_marginals(s2.Formula([(1, 2)], pair_weights={(1, -2): 3}))
    {(1, -2): Fraction(3, 5)}
    """
    return _once(formula, options, method).pair_marginals(
        exact=exact, size=size, checkpoint=checkpoint, scheduler=scheduler, **options
    )


def sample(
    formula: FormulaLike,
    n: int = 1,
    *,
    seed: int | None = None,
    size: int | None = None,
    approximate: bool = False,
    method: str = "auto",
    checkpoint: str | os.PathLike[str] | None = None,
    scheduler: Any = None,
    **options: Unpack[Options],
) -> list[Model]:
    """`n` independent models, exactly uniform or exactly by weight. Options are as for `count`.

    A `checkpoint` or a `scheduler` serves only samples of one `size`, for their counts by size.
    With `approximate`, components that are out of reach are drawn by Markov chains. If those still
    disagree after `timeout` (10 seconds), it raises `LimitError`.

    >>> import sharp2sat as s2
    >>> sorted(set(s2.sample([(1, 2)], 100, seed=1)))
    [(-1, 2), (1, -2), (1, 2)]
    """
    once = _once(formula, options, method)
    return once.sample(
        n,
        seed=seed,
        size=size,
        approximate=approximate,
        checkpoint=checkpoint,
        scheduler=scheduler,
        **options,
    )


def best(
    formula: FormulaLike,
    *,
    fewest: bool = False,
    values: "Numbers | None" = None,
    top: int | None = None,
    method: str = "auto",
    **options: Unpack[Options],
) -> Best:
    """A model of greatest weight, or without weights one with the most variables true.

    Weights multiply. For the greatest sum give `values`: numbers by label or literal, an array, or
    the name of an attribute of the graph. `fewest` asks for the least sum, or for the fewest
    variables true, whatever the weights. With `top`, the result's `top` lists so many of the best
    values. For an Ising model the best is a ground state, and its value the energy. Options are as
    for `count`.

    >>> import sharp2sat as s2
    >>> s2.best([(1, 2), (2, 3)], fewest=True)
    (-1, 2, -3)
    >>> s2.best(s2.independent_sets([("a", "b"), ("b", "c")]), values={"a": 3, "b": 7, "c": 3})
    ('b',)
    """
    return _once(formula, options, method).best(fewest=fewest, values=values, top=top, **options)


def models(
    formula: FormulaLike, *, size: int | None = None, **options: Unpack[Options]
) -> Iterator[Model]:
    """Every model once, lazily and with polynomial delay, even where counting is out of reach.

    A model is a tuple of signed variables, or for a graph of the labels in the set. Options are as
    for `count`, without `method`; weights play no part.

    >>> import sharp2sat as s2
    >>> sorted(s2.models([(1, 2)]))
    [(-1, 2), (1, -2), (1, 2)]
    """
    return _once(formula, options).models(size=size, **options)
