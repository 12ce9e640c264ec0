"""Every command, with the names of its options."""

from typing import NamedTuple

from sharp2sat._questions.papers import ENGINES, PAPER_METHODS, SPANNING_TREE

FILE_OPTIONS = (
    "--format",
    "--problem",
    "--lenient",
    "--columns",
    "--header",
    "--relations",
    "--beta",
    "--evidence",
)
_READING = ("files", *FILE_OPTIONS, "--assume")
LIMITS = ("--threads", "--memory", "--timeout")
_EVERY_QUESTION = (*_READING, "--show", "--plan", *LIMITS)
_WRITING = (*_READING, "-o --out", "--max-size", *LIMITS)
_WEIGHING = ("--fugacity", "--weights", "--probabilities")
_AMONG_THE_BEST = ("--best", "--values", "--fewest")
_PERIODIC = (
    "--links --right",
    "--up",
    "--up-right",
    "--up-left",
    "--format",
    "--problem",
    "--fugacity",
    *LIMITS,
)
_IN_PARTS = ("--checkpoint", "--scheduler")
GROUPS = {  # Of the help.
    "weights": _WEIGHING,
    "reading the file": FILE_OPTIONS,
    "limits and long runs": (*LIMITS, "--max-size", "--plan", *_IN_PARTS, "--verify"),
}


class Command(NamedTuple):
    function: str  # In this package. Only the module of the command that runs is imported.
    summary: str
    example: str
    options: tuple[str, ...]
    methods: tuple[str, ...] = ()  # One must be named, unless "auto" is among them.
    questions: tuple[str, ...] = ()  # Further options, of which at most one may be given.
    outputs: tuple[str, ...] = ()  # Besides plain text and JSON.


def _asking(
    function: str,
    summary: str,
    example: str,
    *options: str,
    methods: tuple[str, ...] = ENGINES,
) -> Command:
    return Command(function, summary, example, _EVERY_QUESTION + options, methods)


COMMANDS = {
    "count": _asking(
        "counting.count",
        "print the exact number of models",
        "roads.gr --problem matchings",
        *_WEIGHING,
        "--size",
        "--rounded",
        "--falsifying",
        *_IN_PARTS,
        "--verify",
        methods=ENGINES + PAPER_METHODS,
    )._replace(outputs=("competition",)),
    "marginals": _asking(
        "counting.marginals",
        "print each variable's probability of being true",
        "f.cnf --exact",
        *_WEIGHING,
        "--size",
        *_AMONG_THE_BEST,
        "--exact",
        "--pairs",
        *_IN_PARTS,
    ),
    "sizes": _asking(
        "counting.sizes",
        "count the models by their number of true variables",
        "molecule.gr",
        *_WEIGHING,
        "--top",
        "--rounded",
        *_IN_PARTS,
        "--plot",
    ),
    "sample": _asking(
        "listing.sample",
        "draw models, exactly uniformly or by weight",
        "f.cnf -n 10 --seed 1",
        *_WEIGHING,
        "--size",
        *_AMONG_THE_BEST,
        "-n",
        "--approximate",
        "--seed",
        *_IN_PARTS,
    ),
    "models": _asking(
        "listing.models", "list the models", "f.cnf --limit 20", "--limit", "--size", methods=()
    ),
    "best": _asking(
        "listing.best",
        "print a model of greatest sum or weight, of least energy, or with most variables true",
        "f.cnf --fewest",
        *_WEIGHING,
        "--values",
        "--fewest",
        "--all",
        "--top",
    ),
    "bounds": _asking(
        "beyond.bounds",
        "print proven bounds on the count",
        "f.cnf --timeout 20",
        *_WEIGHING,
        "--rounded",
        methods=(ENGINES[0], SPANNING_TREE),
    ),
    "estimate": _asking(
        "beyond.estimate",
        "print a statistical estimate of the count, and a 99 per cent interval",
        "f.cnf --timeout 10 --seed 1",
        *_WEIGHING,
        "--rounded",
        "--marginals",
        "--seed",
        methods=(),
    ),
    "plan": _asking(
        "counting.plan",
        "show how a count would be made, and its cost",
        "f.cnf",
        *_WEIGHING,
        "--save",
        "--why",
        "--plot",
    ),
    "explain": _asking(
        "counting.explain",
        "print the steps of one of the papers' methods",
        "f.cnf --method charges",
        methods=(*PAPER_METHODS, SPANNING_TREE),
    ),
    "draw": _asking(
        "drawing.draw",
        "draw the graph, or a formula's variables and clauses",
        "f.cnf -o f.svg --colour marginals",
        "-o",
        "--colour --color",
        *_WEIGHING,
        "--seed",
        "--fewest",
    ),
    "compile": Command(
        "exporting.compile",
        "write the formula as a decision-DNNF, for other tools",
        "f.cnf -o f.nnf --to c2d",
        (*_WRITING, "--to"),
    ),
    "certify": Command(
        "exporting.certify",
        "write a proof of the count that others can check",
        "f.cnf -o f.scpog",
        _WRITING,
    ),
    "check": Command(
        "exporting.check",
        "check such a proof, and print the count; exit status 1 if it fails",
        "f.cnf f.scpog",
        ("clauses", "proof"),
    ),
    "strip": Command(
        "periodic.strip",
        "answer for all lengths of a periodic formula; --plot draws density against fugacity",
        "grid 12 --recurrence",
        ("cell", "width", "--wrap", *_PERIODIC, "--closed", "--plot"),
        questions=(
            "--terms",
            "--count",
            "--recurrence",
            "--generating-function",
            "--growth",
            "--marginals",
        ),
        outputs=("b-file",),
    ),
    "lattice": Command(
        "periodic.lattice",
        "print proven bounds on a lattice's growth for each vertex",
        "grid --timeout 20",
        ("cell", *_PERIODIC),
    ),
    "generate": Command(
        "generating.generate",
        "write a formula of a family as DIMACS",
        "torus 12x12",
        ("family", "size", "--signs", "--seed", "--shuffle"),
    ),
}
