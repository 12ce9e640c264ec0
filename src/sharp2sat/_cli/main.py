"""Runs a command, and turns each way that it can end into a message and an exit status."""

import os
import sys
import warnings
from collections.abc import Sequence

from sharp2sat._cli.commands import tell
from sharp2sat._cli.parser import parse
from sharp2sat._errors import InputError, InputWarning, LimitError

GAVE_UP, BAD_INPUT, INTERRUPTED = 1, 2, 130


def main(arguments: Sequence[str] | None = None) -> int:
    try:
        options = parse(sys.argv[1:] if arguments is None else arguments)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore" if options.quiet else "always", InputWarning)
            warnings.showwarning = lambda message, *_, **__: tell(f"warning: {message}")
            options.run(options)
        sys.stdout.flush()
    except InputError as error:
        return _fail(BAD_INPUT, f"error: {error}")
    except LimitError as error:
        return _fail(GAVE_UP, f"gave up: {error}")
    except MemoryError:
        return _fail(GAVE_UP, "gave up: the system refused more memory")
    except KeyboardInterrupt:
        return _fail(INTERRUPTED, "interrupted")
    except OSError as error:
        # What is still buffered would fail again as the interpreter ends.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            return _fail(GAVE_UP, f"error: cannot write the answer: {error.strerror}")
    return 0


def _fail(status: int, message: str) -> int:
    tell(message)
    return status
