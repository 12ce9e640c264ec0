"""Other people's readers: imported late, and with their failures turned into ours."""

import contextlib
import importlib
import warnings
from collections.abc import Iterator
from typing import Any

from sharp2sat._base.display import printable
from sharp2sat._base.errors import Error, InputError, InputWarning

MOST_NESTING = 100  # Of elements, brackets and braces.
_LONGEST_CAUSE = 160


def library(module: str, kind: str, extra: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError:
        raise InputError(
            f"reading {kind} needs {module.partition('.')[0]}",
            advice=f"pip install 'sharp2sat[{extra}]'",
        ) from None


def too_deep() -> InputError:
    return InputError(f"it is nested more than {MOST_NESTING} levels deep")


@contextlib.contextmanager
def failing_as(kind: str) -> Iterator[None]:
    """The libraries raise whatever a damaged file happens to cause, and warn of styles."""
    try:
        with warnings.catch_warnings():
            modules = r"networkx|openpyxl"
            warnings.filterwarnings("ignore", module=modules)
            yield
    except (Error, InputWarning, MemoryError):
        raise
    except RecursionError:
        raise too_deep() from None
    except Exception as error:
        cause = printable(" ".join(str(error).split())[:_LONGEST_CAUSE]) or type(error).__name__
        cause = f"it lacks {cause}" if isinstance(error, KeyError) else cause
        raise InputError(f"this {kind} is damaged or cut short: {cause}") from None
