"""The commands for counts that are out of reach: bounds and estimate."""

import math
from typing import TYPE_CHECKING

from sharp2sat._base.display import log10_of, number_text, scientific
from sharp2sat._cli.output import Answer
from sharp2sat._cli.request import Request
from sharp2sat._questions.papers import SPANNING_TREE, require_plain
from sharp2sat._simplify.simplification import simplify

if TYPE_CHECKING:
    from fractions import Fraction


def _closeness(low: "int | Fraction", high: "int | Fraction") -> str:
    """Rounded up, so that it is never too good."""
    if not low or not high:
        return "one of which is 0"
    if (gap := abs(log10_of(high) - log10_of(low))) > math.log10(2):
        return (
            f"within a factor of {scientific(gap + 0.005) if gap > 4 else f'{10**gap + 0.05:,.1f}'}"
        )
    percent = max(100 * math.expm1(gap * math.log(10)), 1e-6)
    places = 1 - math.floor(math.log10(percent))
    return f"within {math.ceil(percent * 10**places) / 10**places:.{max(places, 0)}f}%"


def bounds(request: Request) -> Answer:
    from sharp2sat._questions.bounds import bounds

    pipeline, question, options = request
    if options.method == SPANNING_TREE:
        return _spanning_tree(request)
    found = bounds(pipeline, question)
    lower, upper = map(number_text, found)
    note = "the bounds meet" if lower == upper else f"proven bounds, {_closeness(*found)}"
    lines = [f"lower {lower}", f"upper {upper}"]
    return Answer(lines, lambda: {"lower": lower, "upper": upper}, notes=(note,))


def estimate(request: Request) -> Answer:
    from sharp2sat._questions.estimate import estimate

    found = estimate(request.pipeline, request.question, request.options.seed)
    texts = dict(zip(("estimate", "low", "high"), map(number_text, found[:3]), strict=True))
    if found.exact:
        note = "the count was in reach, so this is exact and not statistical"
    elif found.reliable:
        note = "a statistical estimate, not a count; the ends of its 99% interval are "
        note += _closeness(found.low, found.high)
    else:
        note = "a statistical estimate that cannot be trusted: the samples are too few or too "
        note += "uneven, so the interval reaches up to a proven bound"
    facts = {**texts, "statistical": not found.exact, "reliable": found.reliable}
    return Answer([f"{key} {text}" for key, text in texts.items()], lambda: facts, notes=(note,))


def _spanning_tree(request: Request) -> Answer:
    from sharp2sat.methods import _registry

    pipeline, question, _ = request
    formula, limits = pipeline.formula, question.limits
    require_plain(formula, question, f"the method {SPANNING_TREE}")
    tree = _registry.spanning_tree_bound(formula, limits)
    lower = number_text(formula._multiplier if simplify(formula, limits) else 0)
    upper = number_text(tree.upper)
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
