"""The commands and their options. An option is defined once, so it means the same everywhere."""

import argparse
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from sharp2sat._cli import commands
from sharp2sat._methods import ENGINES as METHODS

_OPTIONS: dict[str, dict[str, Any]] = {
    "file": {"metavar": "FILE", "help": "a DIMACS CNF file, or - for standard input"},
    "--lenient": {"action": "store_true", "help": "read a file that seems cut short"},
    "--method": {"choices": METHODS, "default": "auto", "metavar": "M", "help": "%(choices)s"},
    "--threads": {"type": int, "metavar": "N", "help": "default: all processors"},
    "--memory": {"metavar": "SIZE", "help": "such as 8G; default: 70%% of the machine's"},
    "--timeout": {"type": float, "metavar": "SECONDS", "help": "give up after this long"},
    "--quiet": {"action": "store_true", "help": "print no warnings and no notes"},
}
_INPUT = ("file", "--lenient")
_RUN = ("--method", "--threads", "--memory", "--timeout")


class _Command(NamedTuple):
    run: Callable[[argparse.Namespace], None]
    summary: str
    options: tuple[str, ...]
    example: str


_COMMANDS = {
    "count": _Command(commands.count, "print the exact number of models", _INPUT + _RUN, "f.cnf"),
    "plan": _Command(commands.plan, "show how a count would be made", _INPUT + _RUN, "f.cnf"),
}


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="sharp2sat",
        description="Exact model counting for 2-CNF formulas (#2SAT).",
        epilog="Exit status: 0 answered, 1 gave up at a limit, 2 bad input, 130 interrupted.",
        allow_abbrev=False,
    )
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, (run, summary, options, example) in _COMMANDS.items():
        # Building every command's parser would take longer than an easy count.
        if arguments and arguments[0] in _COMMANDS and arguments[0] != name:
            continue
        subparser = subparsers.add_parser(
            name,
            help=summary,
            description=f"{summary[0].upper()}{summary[1:]}.",
            epilog=f"example: sharp2sat {name} {example}",
            allow_abbrev=False,
        )
        subparser.set_defaults(run=run)
        for option in (*options, "--quiet"):
            subparser.add_argument(option, **_OPTIONS[option])
    return parser.parse_args(arguments)
