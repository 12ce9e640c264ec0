"""The command that draws a formula."""

from typing import TYPE_CHECKING

from sharp2sat._cli.output import Answer
from sharp2sat._cli.request import Request
from sharp2sat._questions.papers import SPANNING_TREE, require_plain

if TYPE_CHECKING:
    from sharp2sat._pictures.graph import Colouring


def draw(request: Request) -> Answer:
    from sharp2sat._pictures.graph import draw_graph, require_drawable

    pipeline, question, options = request
    formula, limits = pipeline.formula, question.limits
    require_drawable(formula)
    draw_graph(options.picture, formula, _colouring(request), limits)
    return Answer([], lambda: {"picture": options.picture})


def _colouring(request: Request) -> "Colouring":
    from sharp2sat._pictures.graph import Colouring
    from sharp2sat._questions.best import find_best
    from sharp2sat._questions.marginals import decimal_marginals
    from sharp2sat._questions.samples import sample_rows
    from sharp2sat.methods._registry import spanning_tree_bound

    pipeline, question, options = request
    formula, limits = pipeline.formula, question.limits
    if not options.colour:
        return Colouring()
    if options.colour == SPANNING_TREE:
        require_plain(formula, question, f"the method {SPANNING_TREE}")
        tree = spanning_tree_bound(formula, limits)
        return Colouring("Spanning tree", chosen={frozenset(map(abs, c)) for c in tree.clauses})
    shown = pipeline.reduced(limits).shown
    if options.colour == "marginals":
        shares = map(float, decimal_marginals(pipeline, question).values())
        return Colouring("Marginals", dict(zip(shown, shares, strict=True)), graded=True)
    if options.colour == "sample":
        title, row = "A random model", next(sample_rows(pipeline, question, 1, options.seed))
    else:
        title, row = "A best model", find_best(pipeline, question, options.fewest)[0]
    return Colouring(title, dict(zip(shown, row, strict=True)))
