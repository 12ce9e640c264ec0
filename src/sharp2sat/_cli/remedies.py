"""The command that may still answer, once an exact question has given up."""

import shlex
from argparse import Namespace

from sharp2sat._base.display import printable

# The options that the command keeps.
_WITH_A_VALUE = (
    "format",
    "problem",
    "columns",
    "header",
    "relations",
    "beta",
    "evidence",
    "fugacity",
    "weights",
    "probabilities",
    "seed",
    "threads",
    "memory",
)
_REPEATED = ("assume", "show")
# Nothing approximate answers a question that has one of these.
_ONLY_EXACT = ("best", "pairs", "falsifying")


def remedy(options: Namespace) -> str:
    """As advice, with a command to copy. It is empty if there is none."""
    given = vars(options)
    if given.get("size") is not None or any(map(given.get, _ONLY_EXACT)):
        return ""
    if options.command in ("count", "plan"):
        rounded = f"{_command('estimate', options)} --rounded"
        return f"for an estimate, or with 'bounds' for proven bounds, run: {rounded}"
    if options.command == "marginals":
        return f"for statistical estimates run: {_command('estimate', options)} --marginals"
    if options.command == "sample" and not options.approximate:
        samples = f"{_command('sample', options)} -n {options.n}"
        return f"for approximate samples run: {samples} --approximate"
    return ""


def _command(name: str, options: Namespace) -> str:
    files = [
        f"./{file}" if file.startswith("-") and file != "-" else file for file in options.files
    ]
    given, words = vars(options), ["sharp2sat", name, *files]
    words += (f"--{key}={given[key]}" for key in _WITH_A_VALUE if given.get(key) is not None)
    words += (f"--{key}={value}" for key in _REPEATED for value in given[key] or ())
    if options.lenient:
        words.append("--lenient")
    if options.output == "json":
        words.append("--output=json")
    return printable(shlex.join(words))
