"""The commands and their options. An option is defined once, so it means the same everywhere."""

import argparse
import functools
import importlib
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from sharp2sat._base.version import VERSION
from sharp2sat._cli.batch import answer_all
from sharp2sat._files.reading import FORMATS
from sharp2sat._formula.generate.families import FAMILIES
from sharp2sat._formula.graphs import PROBLEMS
from sharp2sat._questions.exports import CIRCUIT_FORMATS
from sharp2sat._questions.papers import ENGINES, PAPER_METHODS, SPANNING_TREE
from sharp2sat._strips import LATTICES, PERIODIC_PROBLEMS

# argparse makes a formatter to check each option, and measuring the terminal takes a slow import.
_UNMEASURED = functools.partial(argparse.HelpFormatter, width=80)
_COLOURINGS = ("marginals", "sample", "best", SPANNING_TREE)
_FLAG = {"action": "store_true"}
_LINKS = {"action": "append", "metavar": "PAIRS"}
_FALSIFYING = "count the assignments that are no models; those that contradict --assume are too"
_OPTIONS: dict[str, dict[str, Any]] = {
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
    "--format": {"metavar": "F", "help": f"of the input, if not detected: {', '.join(FORMATS)}"},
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
_FILE_OPTIONS = (
    "--format",
    "--problem",
    "--lenient",
    "--columns",
    "--header",
    "--relations",
    "--beta",
    "--evidence",
)
_READING = ("files", *_FILE_OPTIONS, "--assume")
_LIMITS = ("--threads", "--memory", "--timeout")
_EVERY_QUESTION = (*_READING, "--show", "--plan", *_LIMITS)
_WRITING = (*_READING, "-o --out", "--max-size", *_LIMITS)
_WEIGHING = ("--fugacity", "--weights", "--probabilities")
_AMONG_THE_BEST = ("--best", "--values", "--fewest")
_MAY_BE_NEGATIVE = (
    "--fugacity",
    "--assume",
    "--beta",
    "--links",
    "--right",
    "--up",
    "--up-right",
    "--up-left",
)
_PERIODIC = (
    "--links --right",
    "--up",
    "--up-right",
    "--up-left",
    "--format",
    "--problem",
    "--fugacity",
    *_LIMITS,
)
_IN_PARTS = ("--checkpoint", "--scheduler")
_GROUPS = {  # Of the help.
    "weights": _WEIGHING,
    "reading the file": _FILE_OPTIONS,
    "limits and long runs": (*_LIMITS, "--max-size", "--plan", *_IN_PARTS, "--verify"),
}


class _Command(NamedTuple):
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
) -> _Command:
    return _Command(function, summary, example, _EVERY_QUESTION + options, methods)


def _run(command: _Command, options: argparse.Namespace) -> int:
    """A command that takes files answers one request. Any other takes the options themselves."""
    module, _, name = command.function.partition(".")
    function = getattr(importlib.import_module(f"sharp2sat._cli.{module}"), name)
    return answer_all(function, options) if "files" in command.options else int(function(options))


_COMMANDS = {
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
    "compile": _Command(
        "exporting.compile",
        "write the formula as a decision-DNNF, for other tools",
        "f.cnf -o f.nnf --to c2d",
        (*_WRITING, "--to"),
    ),
    "certify": _Command(
        "exporting.certify",
        "write a proof of the count that others can check",
        "f.cnf -o f.scpog",
        _WRITING,
    ),
    "check": _Command(
        "exporting.check",
        "check such a proof, and print the count; exit status 1 if it fails",
        "f.cnf f.scpog",
        ("clauses", "proof"),
    ),
    "strip": _Command(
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
    "lattice": _Command(
        "periodic.lattice",
        "print proven bounds on a lattice's growth for each vertex",
        "grid --timeout 20",
        ("cell", *_PERIODIC),
    ),
    "generate": _Command(
        "generating.generate",
        "write a formula of a family as DIMACS",
        "torus 12x12",
        ("family", "size", "--signs", "--seed", "--shuffle"),
    ),
}


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="sharp2sat",
        description="Exact model counting for 2-CNF formulas (#2SAT), and so for the independent "
        "sets, matchings and cliques of a graph. Start with: sharp2sat count FILE",
        epilog="Exit status: 0 answered, 1 gave up at a limit, 2 bad input, 130 interrupted.",
        allow_abbrev=False,
        formatter_class=_UNMEASURED,
    )
    parser.add_argument("--version", action="version", version=f"sharp2sat {VERSION}")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")
    # Building every command's parser would take longer than an easy count.
    for name in arguments[:1] if arguments and arguments[0] in _COMMANDS else _COMMANDS:
        command = _COMMANDS[name]
        subparser = subparsers.add_parser(
            name,
            help=command.summary,
            description=f"{command.summary[0].upper()}{command.summary[1:]}.",
            epilog=f"example: sharp2sat {name} {command.example}",
            allow_abbrev=False,
            formatter_class=_UNMEASURED,
        )
        _add_options(subparser, name, command)
        subparser.formatter_class = argparse.HelpFormatter
    parser.formatter_class = argparse.HelpFormatter
    return parser.parse_args(_with_negative_values_attached(arguments))


def _add_options(parser: argparse.ArgumentParser, name: str, command: _Command) -> None:
    parser.set_defaults(
        run=functools.partial(_run, command),
        command=name,
        picture=None,
        target=None,
        show=None,
        plan=None,
        save=None,
        checkpoint=None,
        scheduler=None,
        verify=False,
        method=ENGINES[0],
        fugacity=None,
        weights=None,
        probabilities=None,
        values=None,
        all=False,
        top=None,
        falsifying=False,
        needs_clauses=name in ("explain", "draw", "compile", "certify"),
        about_the_count=name in ("bounds", "estimate"),
        marginals=False,
        one_line=name in ("count", "best"),
    )
    if methods := command.methods:
        required = ENGINES[0] not in methods
        parser.add_argument(
            "--method",
            choices=methods,
            default=methods[0],
            required=required,
            metavar="M",
            help="%(choices)s" if required else "%(choices)s; default: auto, which picks by itself",
        )
    groups = {title: parser.add_argument_group(title) for title in _GROUPS}
    for option in (*command.options, "--quiet"):
        settings = _OPTIONS[option]
        group = next((groups[title] for title in _GROUPS if option in _GROUPS[title]), parser)
        if option == "--problem" and "cell" in command.options:
            settings = settings | {"help": f"for a graph: {', '.join(PERIODIC_PROBLEMS)}"}
        group.add_argument(*option.split(), **settings)
    if command.questions:
        one_question = parser.add_mutually_exclusive_group()
        for option in command.questions:
            one_question.add_argument(option, **_OPTIONS[option])
    outputs = ["plain", "json", *command.outputs]
    parser.add_argument("--output", choices=outputs, default="plain", help="default: plain")


def _with_negative_values_attached(arguments: Sequence[str]) -> list[str]:
    """argparse would take the value in `--fugacity -1/2` for an option."""
    joined: list[str] = []
    for word in arguments:
        if joined and joined[-1] in _MAY_BE_NEGATIVE and re.match("-[^-]", word):
            word = f"{joined.pop()}={word}"
        joined.append(word)
    return joined
