"""Warns about input, in the name of the user's own line of code."""

import sys
import warnings

from sharp2sat._errors import InputWarning


def warn(message: str) -> None:
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("sharp2sat"):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)
