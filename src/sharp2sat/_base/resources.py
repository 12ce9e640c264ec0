"""Reads the threads, memory and time that a user allows."""

import math
import operator
import re

from sharp2sat._base.display import brief, excerpt
from sharp2sat._base.errors import InputError

_MOST_THREADS = 1024


def parse_threads(threads: int) -> int:
    if not hasattr(threads, "__index__") or threads < 1:
        raise InputError(f"threads must be a whole number from 1, not {excerpt(threads)}")
    return min(operator.index(threads), _MOST_THREADS)


def parse_size(size: int | str, what: str) -> int:
    text = brief(size) if type(size) is int else str(size).strip().lower()
    match = re.fullmatch(r"(\d{1,30}(?:\.\d*)?) ?([kmgt]?)(?:i?b)?", text)
    if not match or not float(match[1]):
        raise InputError(f"{what} must be a size such as 500M or 8G, not {excerpt(size)}")
    return int(float(match[1]) * 1024 ** " kmgt".index(match[2] or " "))


def parse_timeout(timeout: float) -> float:
    if isinstance(timeout, str) or not hasattr(timeout, "__float__") or not timeout > 0:
        raise InputError(f"timeout must be a positive number of seconds, not {excerpt(timeout)}")
    try:
        return float(timeout)
    except OverflowError:
        return math.inf
