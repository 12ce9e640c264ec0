"""The one-call functions: each plans, then asks the plan."""

import os
from collections.abc import Hashable, Iterator
from typing import TYPE_CHECKING, Any, Unpack

from sharp2sat._answers.best import Best
from sharp2sat._answers.bounds import Bounds
from sharp2sat._answers.bounds import bounds as find_bounds
from sharp2sat._answers.compiled import Reduced
from sharp2sat._answers.rows import Model
from sharp2sat._conditions import Conditions
from sharp2sat._counting import LongRun, compile_formula, count_with
from sharp2sat._formula import Formula, FormulaLike, as_formula
from sharp2sat._limits import Limits
from sharp2sat._plan import Options, Plan, Resources, list_models, read_options
from sharp2sat._reach import answering

if TYPE_CHECKING:
    from fractions import Fraction


def for_one_call(formula: FormulaLike, options: Options) -> tuple[Formula, Conditions, Limits]:
    """Assumptions become unit clauses, so that the plan gains from them."""
    formula = as_formula(formula)
    asked, limits = read_options(formula, None, **options)
    if asked.assumed:
        formula, asked = formula._assuming(asked.assumed), asked._replace(assumed=())
    return formula, asked, limits


def _planned(formula: FormulaLike, method: str, options: Options) -> Plan:
    formula, asked, limits = for_one_call(formula, options)
    return Plan(compile_formula(formula, method, limits), limits, asked)


def plan(formula: FormulaLike, *, method: str = "auto", **resources: Unpack[Resources]) -> Plan:
    """Simplify a formula, and choose an engine and an order for each of its components.

    `method`, `threads`, `memory` and `timeout` are as for `count`. The threads and the memory
    become the defaults of the plan's questions.

    >>> import sharp2sat as s2
    >>> s2.plan([(1, 2), (-2, 3)], method="tables").count()
    4
    """
    limits = Limits(**resources)
    return Plan(compile_formula(as_formula(formula), method, limits), limits)


def count(
    formula: FormulaLike,
    *,
    method: str = "auto",
    checkpoint: str | os.PathLike[str] | None = None,
    scheduler: Any = None,
    verify: bool = False,
    **options: Unpack[Options],
) -> "int | Fraction":
    """The exact number of models: an int, or a `Fraction` when there are weights.

    Every question takes these options:

    - `assume`: literals that must hold, or a mapping from variables or labels to truth values.
    - `weights`: as for `Formula`, replacing its own for the variables named. For a graph they map
      labels to the weight of being in the set.
    - `fugacity`: a further weight on every true variable.
    - `method`: `"tables"` or `"search"` forces an engine. `count` also takes the papers' methods.
    - `threads` (all processors), `memory` (bytes or text such as `"8G"`; 70% of the machine's) and
      `timeout` (seconds). They never change the answer; passing one raises `LimitError`.
    - `progress`: True for a bar, or a function that is called with the share done, from 0 to 1.

    For long counts, `checkpoint` names a folder that keeps the finished parts, and `scheduler` is a
    Dask `Client` or its address. `verify` counts again by another plan modulo a fresh prime, logs
    that prime to the logger "sharp2sat", and raises `Error` on a mismatch.

    >>> import sharp2sat as s2
    >>> s2.count([(1, 2), (-2, 3)]), s2.count([(1, 2), (-2, 3)], assume=[-3])
    (4, 1)
    >>> s2.count([(-1, -2)], fugacity="1/4")
    Fraction(3, 2)
    """
    formula, asked, limits = for_one_call(formula, options)
    with answering(limits):
        return count_with(LongRun(checkpoint, scheduler, verify), formula, method, asked, limits)[0]


def bounds(formula: FormulaLike, **options: Unpack[Options]) -> Bounds:
    """Proven bounds on the count, as tight as `timeout` (10 seconds) allows.

    They meet if the count is in reach. Options are as for `count`, without `method`; no weight may
    be negative.

    >>> import sharp2sat as s2
    >>> s2.bounds(s2.generate("grid", 5))
    Bounds(lower=55447, upper=55447)
    """
    formula, asked, limits = for_one_call(formula, options)
    with answering(limits):
        return find_bounds(Reduced(formula, limits), asked, limits)


def count_by_size(
    formula: FormulaLike, *, method: str = "auto", **options: Unpack[Options]
) -> "list[int | Fraction]":
    """The count of the models with 0 variables true, with 1, and so on up to all of them.

    For a graph that is its independence polynomial. Options are as for `count`.

    >>> import sharp2sat as s2
    >>> s2.count_by_size([(-1, -2), (-2, -3)])
    [1, 3, 1, 0]
    """
    return _planned(formula, method, options).count_by_size()


def marginals(
    formula: FormulaLike, *, exact: bool = True, method: str = "auto", **options: Unpack[Options]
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
    return _planned(formula, method, options).marginals(exact=exact)


def sample(
    formula: FormulaLike,
    n: int = 1,
    *,
    seed: int | None = None,
    method: str = "auto",
    **options: Unpack[Options],
) -> list[Model]:
    """`n` independent models, exactly uniform or exactly by weight. Options are as for `count`.

    >>> import sharp2sat as s2
    >>> sorted(set(s2.sample([(1, 2)], 100, seed=1)))
    [(-1, 2), (1, -2), (1, 2)]
    """
    return _planned(formula, method, options).sample(n, seed=seed)


def best(
    formula: FormulaLike, *, fewest: bool = False, method: str = "auto", **options: Unpack[Options]
) -> Best:
    """A model of greatest weight, or without weights one with the most variables true.

    `fewest` asks for the fewest variables true, whatever the weights. Options are as for `count`.

    >>> import sharp2sat as s2
    >>> s2.best([(1, 2), (2, 3)], fewest=True)
    (-1, 2, -3)
    """
    return _planned(formula, method, options).best(fewest=fewest)


def models(formula: FormulaLike, **options: Unpack[Options]) -> Iterator[Model]:
    """Every model once, lazily and with polynomial delay, even where counting is out of reach.

    A model is a tuple of signed variables, or for a graph of the labels in the set. Options are as
    for `count`, without `method`; weights play no part.

    >>> import sharp2sat as s2
    >>> sorted(s2.models([(1, 2)]))
    [(-1, 2), (1, -2), (1, 2)]
    """
    formula, asked, limits = for_one_call(formula, options)
    return list_models(Reduced(formula, limits), asked, limits)
