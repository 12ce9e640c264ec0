"""The command that draws a formula."""

from typing import TYPE_CHECKING

from sharp2sat._cli.output import Answer
from sharp2sat._cli.question import Question
from sharp2sat._methods import SPANNING_TREE, require_plain

if TYPE_CHECKING:
    from sharp2sat._pictures.graph import Colouring

COLOURINGS = ("marginals", "sample", "best", SPANNING_TREE)


def draw(question: Question) -> Answer:
    from sharp2sat._pictures.graph import draw_graph, require_drawable

    formula, _, limits, options = question
    require_drawable(formula)
    draw_graph(options.picture, formula, _colouring(question), limits)
    return Answer([], lambda: {"picture": options.picture})


def _colouring(question: Question) -> "Colouring":
    from sharp2sat._answers.best import best_row
    from sharp2sat._answers.marginals import decimal_marginals
    from sharp2sat._answers.samples import sample_rows
    from sharp2sat._pictures.graph import Colouring
    from sharp2sat.methods._registry import spanning_tree_bound

    formula, asked, limits, options = question
    if not options.colour:
        return Colouring()
    if options.colour == SPANNING_TREE:
        require_plain(formula, asked, f"the method {SPANNING_TREE}")
        tree = spanning_tree_bound(formula, limits)
        return Colouring("Spanning tree", chosen={frozenset(map(abs, c)) for c in tree.clauses})
    compiled = question.compiled()
    if options.colour == "marginals":
        shares = map(float, decimal_marginals(compiled, asked, limits).values())
        return Colouring("Marginals", dict(zip(compiled.shown, shares, strict=True)), graded=True)
    if options.colour == "sample":
        title, row = "A random model", next(sample_rows(compiled, asked, 1, options.seed, limits))
    else:
        title, row = "A best model", best_row(compiled, asked, options.fewest, limits)[0]
    return Colouring(title, dict(zip(compiled.shown, row, strict=True)))
