"""The commands for counts that are out of reach: bounds and estimate."""

import itertools
from collections.abc import Hashable
from typing import TYPE_CHECKING

from sharp2sat._base.arithmetic import product
from sharp2sat._base.digits import number_text, rounded_text
from sharp2sat._base.display import log10_of, scientific
from sharp2sat._base.labels import csv_field
from sharp2sat._cli.output import Answer
from sharp2sat._cli.request import Request
from sharp2sat._questions.papers import SPANNING_TREE, require_plain
from sharp2sat._questions.results import Estimate
from sharp2sat._simplify.simplification import simplify

if TYPE_CHECKING:
    from fractions import Fraction

_MOST_PLACES = 7  # Of a percentage.


def _closeness(low: "int | Fraction", high: "int | Fraction") -> str:
    """Rounded up, so that it is never too good."""
    if not low or not high:
        return "one of which is 0"
    if (gap := abs(log10_of(high) - log10_of(low))) > 4:
        # The extra 1.2% covers the rounding of the logarithms, and that to three digits.
        return f"within a factor of {scientific(gap + 0.005)}"
    smaller, larger = sorted(
        product([abs(x.numerator), y.denominator]) for x, y in ((low, high), (high, low))
    )
    if larger > 2 * smaller:
        return f"within a factor of {_divided_up(10 * larger, smaller) / 10:,.1f}"
    for places in range(_MOST_PLACES + 1):
        digits = _divided_up(100 * 10**places * (larger - smaller), smaller)
        if digits >= 10:
            break
    return f"within {max(digits, 1) / 10**places:.{places}f}%"


def _divided_up(dividend: int, divisor: int) -> int:
    return -(-dividend // divisor)


def _ends(low: "int | Fraction", high: "int | Fraction", rounded: bool) -> tuple[str, str]:
    if rounded:
        return rounded_text(low, upwards=False), rounded_text(high, upwards=True)
    return number_text(low), number_text(high)


def bounds(request: Request) -> Answer:
    from sharp2sat._questions.bounds import bounds

    pipeline, question, options = request
    if options.method == SPANNING_TREE:
        return _spanning_tree(request)
    found = bounds(pipeline, question)
    lower, upper = _ends(*found, options.rounded)
    note = (
        "the bounds meet" if found.lower == found.upper else f"proven bounds, {_closeness(*found)}"
    )
    lines = [f"lower {lower}", f"upper {upper}"]
    return Answer(lines, lambda: {"lower": lower, "upper": upper}, notes=(note,))


def estimate(request: Request) -> Answer:
    from sharp2sat._questions.estimate import estimate

    if request.options.marginals:
        return _marginals(request)
    found = estimate(request.pipeline, request.question, request.options.seed)
    rounded = request.options.rounded
    low, high = _ends(found.low, found.high, rounded)
    middle = rounded_text(found.estimate) if rounded else number_text(found.estimate)
    texts = {"estimate": middle, "low": low, "high": high}
    if found.exact:
        note = "the count was in reach, so this is exact and not statistical"
    elif found.reliable:
        note = "a statistical estimate, not a count; the ends of its 99% interval are "
        note += _closeness(found.low, found.high)
    else:
        note = "a statistical estimate that cannot be trusted: the samples may have missed much "
        note += "of the count, so the interval reaches up to a proven bound"
    facts = {**texts, "statistical": not found.exact, "reliable": found.reliable}
    return Answer([f"{key} {text}" for key, text in texts.items()], lambda: facts, notes=(note,))


def _marginals(request: Request) -> Answer:
    from sharp2sat._questions.approximate import estimated_marginals

    found = estimated_marginals(request.pipeline, request.question, request.options.seed)
    sampled = [own for own in found.values() if not own.exact]
    if not sampled:
        note = "every component was in reach, so these are exact to 12 digits and not statistical"
    elif all(own.reliable for own in sampled):
        widest = float(max(own.high - own.low for own in sampled))
        note = f"statistical estimates; the widest 99% interval is {widest:g} wide"
    else:
        note = "statistical estimates that cannot be trusted: Markov chains from different starts "
        note += "disagree, so the intervals reach from 0 to 1"

    def facts(name: Hashable, own: Estimate) -> dict[str, object]:
        texts = dict(zip(("estimate", "low", "high"), _probabilities(own), strict=True))
        return {"variable": name, **texts, "statistical": not own.exact, "reliable": own.reliable}

    return Answer(
        (",".join([csv_field(name), *_probabilities(own)]) for name, own in found.items()),
        lambda: {"marginals": itertools.starmap(facts, found.items())},
        "variable,estimate,low,high",
        notes=(note,),
    )


def _probabilities(own: Estimate) -> list[str]:
    """A statistical one has few digits, which a float keeps. An exact one is rounded to 12."""
    from sharp2sat._base.rounding import rounded, significant

    if own.exact:
        return [f"{significant(rounded(own.estimate)):g}"] * 3
    return [f"{float(x):g}" for x in (own.estimate, own.low, own.high)]


def _spanning_tree(request: Request) -> Answer:
    from sharp2sat.methods import _registry

    pipeline, question, options = request
    formula, limits = pipeline.formula, question.limits
    require_plain(formula, question, f"the method {SPANNING_TREE}")
    tree = _registry.spanning_tree_bound(formula, limits)
    least = formula._multiplier if simplify(formula, limits) else 0
    lower, upper = _ends(least, tree.upper, options.rounded)
    clauses = ", ".join(" ".join(map(str, clause)) for clause in tree.clauses)
    verdict = "proven minimum" if tree.proven_minimum else "not proven minimum"
    return Answer(
        [f"lower {lower}", f"upper {upper}"],
        lambda: {
            "lower": lower,
            "upper": upper,
            "tree": tree.clauses,
            "proven_minimum": tree.proven_minimum,
        },
        notes=(f"spanning tree: {clauses}", f"the tree is {verdict}"),
    )
