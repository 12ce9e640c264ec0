"""The errors and the warning that the library raises on purpose."""


class Error(Exception):
    """The base of every error that sharp2sat raises on purpose.

    >>> import sharp2sat as s2
    >>> try:
    ...     s2.count([(1, 2, 3)])
    ... except s2.Error as error:
    ...     print(type(error).__name__)
    InputError
    """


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
