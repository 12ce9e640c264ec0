"""The errors and the warning that the library raises on purpose."""

import sys
import warnings

from sharp2sat._base.display import printable

TRY_BOUNDS = "try 'bounds' for proven bounds, or 'estimate' for a statistical estimate"


class Error(Exception):
    """The base of every error that sharp2sat raises on purpose.

    Its text is its `cause`, and then its `advice` if it has any.

    >>> import sharp2sat as s2
    >>> try:
    ...     s2.count("f.cnf")
    ... except s2.Error as error:
    ...     print(type(error).__name__, error.cause, error.advice, sep="\\n")
    InputError
    expected clauses, not text
    for a file use sharp2sat.read(path)
    """

    def __init__(self, *args: object, advice: str = "") -> None:
        super().__init__(*args)
        self.cause, self.advice = str(self), advice
        if advice:
            self.args = (f"{self.cause}; {advice}",)


class InputError(Error, ValueError):
    """A formula, file or option cannot be used. The command exits with status 2.

    >>> import sharp2sat as s2
    >>> s2.Formula([(1, 5)], variables=3)
    Traceback (most recent call last):
    sharp2sat.InputError: variable 5 is beyond the formula's 3 variables
    """


class LimitError(Error):
    """The answer is out of reach in the time or memory allowed. The command exits with status 1.

    >>> import sharp2sat as s2
    >>> issubclass(s2.LimitError, s2.Error)
    True
    """


class InputWarning(UserWarning):
    """A file was read, but holds something that its author may not have meant.

    >>> import warnings, sharp2sat as s2
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", s2.InputWarning)  # refuse such files instead
    """


for _public in (Error, InputError, LimitError, InputWarning):
    _public.__module__ = "sharp2sat"


def advise_instead_of_bounds(error: Error, remedy: str) -> None:
    """Only the question knows what else may answer it. The `remedy` is empty if nothing does."""
    if error.advice.endswith(TRY_BOUNDS):
        error.advice = (error.advice.removesuffix(TRY_BOUNDS) + remedy).removesuffix(", or ")
        error.args = (f"{error.cause}; {error.advice}" if error.advice else error.cause,)


def unwritable(path: str, cause: object) -> InputError:
    return InputError(f"{printable(path)}: cannot be written: {cause}")


def warn(message: str) -> None:
    """Warns about input, in the name of the user's own line of code."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("sharp2sat"):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)
