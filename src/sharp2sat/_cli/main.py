"""Runs a command, and turns each way that it can end into a message and an exit status."""

import io
import os
import sys
import warnings
from collections.abc import Sequence

from sharp2sat._base.errors import Error, InputWarning
from sharp2sat._cli import GAVE_UP, INTERRUPTED
from sharp2sat._cli.batch import complain
from sharp2sat._cli.output import tell
from sharp2sat._cli.parser import parse


def main(arguments: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        options = parse(sys.argv[1:] if arguments is None else arguments)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore" if options.quiet else "always", InputWarning)
            warnings.showwarning = lambda message, *_, **__: tell(f"warning: {message}")
            status: int = options.run(options)
        sys.stdout.flush()
    except Error as error:
        return complain(error)
    except MemoryError:
        tell("gave up: the system refused more memory")
        return GAVE_UP
    except KeyboardInterrupt:
        tell("interrupted")
        return INTERRUPTED
    except OSError as error:
        # What is still buffered would fail again as the interpreter ends.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return 0
        tell(f"error: cannot write the answer: {error.strerror}")
        return GAVE_UP
    return status
