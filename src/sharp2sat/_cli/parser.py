"""Builds the parser of the command line from the tables of commands and options."""

import argparse
import functools
import importlib
import re
from collections.abc import Sequence

from sharp2sat._base.version import VERSION
from sharp2sat._cli.batch import answer_all
from sharp2sat._cli.commands import COMMANDS, GROUPS, Command
from sharp2sat._cli.options import OPTIONS
from sharp2sat._questions.papers import ENGINES
from sharp2sat._strips import PERIODIC_PROBLEMS

# argparse makes a formatter to check each option, and measuring the terminal takes a slow import.
_UNMEASURED = functools.partial(argparse.HelpFormatter, width=80)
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


def _run(command: Command, options: argparse.Namespace) -> int:
    """A command that takes files answers one request. Any other takes the options themselves."""
    module, _, name = command.function.partition(".")
    function = getattr(importlib.import_module(f"sharp2sat._cli.{module}"), name)
    return answer_all(function, options) if "files" in command.options else int(function(options))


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
    for name in arguments[:1] if arguments and arguments[0] in COMMANDS else COMMANDS:
        command = COMMANDS[name]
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


def _add_options(parser: argparse.ArgumentParser, name: str, command: Command) -> None:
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
    groups = {title: parser.add_argument_group(title) for title in GROUPS}
    for option in (*command.options, "--quiet"):
        settings = OPTIONS[option]
        group = next((groups[title] for title in GROUPS if option in GROUPS[title]), parser)
        if option == "--problem" and "cell" in command.options:
            settings = settings | {"help": f"for a graph: {', '.join(PERIODIC_PROBLEMS)}"}
        group.add_argument(*option.split(), **settings)
    if command.questions:
        one_question = parser.add_mutually_exclusive_group()
        for option in command.questions:
            one_question.add_argument(option, **OPTIONS[option])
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
