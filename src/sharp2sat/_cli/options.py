"""Every option of the command. Each is defined once, so it means the same everywhere."""

from typing import Any

from sharp2sat._files.formats import BY_NAME
from sharp2sat._formula.generate.families import FAMILIES
from sharp2sat._formula.graphs import PROBLEMS
from sharp2sat._questions.exports import CIRCUIT_FORMATS
from sharp2sat._questions.papers import SPANNING_TREE
from sharp2sat._strips import LATTICES

_COLOURINGS = ("marginals", "sample", "best", SPANNING_TREE)
_FLAG = {"action": "store_true"}
_LINKS = {"action": "append", "metavar": "PAIRS"}
_FALSIFYING = "count the assignments that are no models; those that contradict --assume are too"
OPTIONS: dict[str, dict[str, Any]] = {
    "files": {"metavar": "FILE", "nargs": "+", "help": "a formula or graph; - is standard input"},
    "family": {
        "metavar": "FAMILY",
        "help": "; ".join(f"{name} {size}" for name, (size, _) in FAMILIES.items()),
    },
    "size": {
        "metavar": "SIZE",
        "help": "such as 12x12 for a lattice, or 100x3 for a regular graph",
    },
    "cell": {"metavar": "CELL", "help": f"a file with one cell, or one of {', '.join(LATTICES)}"},
    "width": {"metavar": "WIDTH", "type": int, "nargs": "?", "help": "the rows of a lattice"},
    "--links --right": {
        **_LINKS,
        "dest": "right",
        "help": "from a cell to the next, as in '-1 -1, -2 -2'; in a graph by labels; or a file",
    },
    "--up": _LINKS | {"help": "the same, to the cell above"},
    "--up-right": _LINKS | {"help": "to the cell above and to the right"},
    "--up-left": _LINKS | {"help": "to the cell above and to the left"},
    "--wrap": _FLAG | {"help": "the last row meets the first, as in a cylinder"},
    "--terms": {"type": int, "metavar": "N", "help": "the counts of 1 to N cells"},
    "--count": {"type": int, "metavar": "N", "help": "the count of N cells"},
    "--closed": _FLAG | {"help": "for --count: the last cell is linked to the first"},
    "--recurrence": _FLAG | {"help": "the coefficients of the shortest linear recurrence"},
    "--generating-function": _FLAG | {"help": "the counts' generating function"},
    "--growth": _FLAG | {"help": "proven bounds on the growth for each cell; the default"},
    "--marginals": _FLAG | {"help": "each variable's probability of being true"},
    "--format": {"metavar": "F", "help": f"of the input, if not detected: {', '.join(BY_NAME)}"},
    "--problem": {
        "metavar": "P",
        "help": f"what to count in a graph: {', '.join(PROBLEMS)}; default: the first",
    },
    "--lenient": _FLAG | {"help": "read a file that seems cut short"},
    "--columns": {"metavar": "A,B", "help": "an edge list's two ends: names, or positions from 1"},
    "--header": {"metavar": "yes|no", "help": "whether an edge list's first row is a header"},
    "--relations": {
        "metavar": "R,S",
        "help": "in an ontology, the relations to a parent; default: is_a",
    },
    "--beta": {"metavar": "B", "help": "for --problem ising, the inverse temperature; default: 1"},
    "--evidence": {"metavar": "FILE", "help": "for a network of UAI, the observed values"},
    "--assume": {
        "action": "append",
        "metavar": "LITERALS",
        "help": 'only the models in which these hold, as in --assume="1 -3"; in a graph by labels',
    },
    "--show": {
        "action": "append",
        "metavar": "VARIABLES",
        "help": "count models as one if they agree on these variables or labels",
    },
    "--size": {"type": int, "metavar": "K", "help": "only the models with K variables true"},
    "--values": {
        "metavar": "NAME",
        "help": "maximise a sum: an attribute, or a CSV of labels and values",
    },
    "--weights": {
        "metavar": "NAME",
        "help": "an attribute, or a CSV of labels and weights. In a graph 0.9 is odds, beside 1 "
        "for being left out; in a formula it is a probability",
    },
    "--probabilities": {"metavar": "NAME", "help": "the same, but P always goes with 1 - P"},
    "--rounded": _FLAG | {"help": "12 significant digits with a proven error, which is quicker"},
    "--top": {
        "type": int,
        "metavar": "K",
        "help": "only the K largest sizes, or the K best values, each with its count",
    },
    "--best": _FLAG | {"help": "among the models that `best` would find tied"},
    "--pairs": _FLAG | {"help": "for each weighted pair, the probability that both ends hold"},
    "--all": _FLAG | {"help": "list every model that ties"},
    "--fugacity": {"metavar": "X", "help": "weigh every true variable by X"},
    "--threads": {"type": int, "metavar": "N", "help": "default: all processors"},
    "--memory": {"metavar": "SIZE", "help": "such as 8G; default: 70%% of what is allowed"},
    "--timeout": {"type": float, "metavar": "SECONDS", "help": "give up after this long"},
    "--checkpoint": {"metavar": "DIR", "help": "keep the work there, and go on from it"},
    "--scheduler": {"metavar": "ADDRESS", "help": "run the parts on this Dask cluster"},
    "--plan": {"metavar": "P", "help": "follow the plan that `plan --save` has written"},
    "--save": {"metavar": "P", "help": "write the plan to this file, as JSON"},
    "--why": _FLAG | {"help": "also print the race: each contender's price, and why one won"},
    "--verify": _FLAG | {"help": "count again by another plan, modulo a fresh prime"},
    "--falsifying": _FLAG | {"help": _FALSIFYING},
    "--exact": _FLAG | {"help": "fractions, in place of 12 significant digits"},
    "-n": {"type": int, "default": 1, "metavar": "K", "help": "how many; default: 1"},
    "--approximate": _FLAG | {"help": "by Markov chains, where exact ones are out of reach"},
    "--seed": {"type": int, "metavar": "S", "help": "fixes the random numbers"},
    "--limit": {"type": int, "metavar": "K", "help": "stop after K models"},
    "--fewest": _FLAG | {"help": "the least sum of values, or the fewest variables true"},
    "--plot": {"dest": "picture", "metavar": "PICTURE", "help": "also draw it, as .svg or .png"},
    "-o": {
        "dest": "picture",
        "metavar": "PICTURE",
        "required": True,
        "help": "a .svg or .png file",
    },
    "-o --out": {"dest": "target", "metavar": "OUT", "required": True, "help": "the file to write"},
    "--to": {"choices": CIRCUIT_FORMATS, "default": "d4", "help": "the format; default: d4"},
    "--max-size": {"metavar": "SIZE", "help": "refuse a larger file; default: the free disk"},
    "clauses": {"metavar": "FILE", "help": "the formula, as DIMACS CNF"},
    "proof": {"metavar": "PROOF", "help": "as `certify` has written it"},
    "--colour --color": {"choices": _COLOURINGS, "metavar": "BY", "help": "%(choices)s"},
    "--signs": _FLAG | {"help": "random signs; a model remains"},
    "--shuffle": _FLAG | {"help": "renumber the variables and reorder the clauses"},
    "--quiet": _FLAG | {"help": "print no warnings, notes or progress"},
}
