"""Where the command starts. An easy count ends here, before the slow imports.

Parsing options and loading the planner take several times as long as Python's own start, and most
counts take less. So this module imports nothing but the kernels, and answers only `count FILE` for
plain DIMACS that needs no warning, no limit and no plan. All else goes on to `main`.
"""

import atexit
import gc
import os
import sys

from sharp2sat import _kernels
from sharp2sat._base import rates
from sharp2sat._cli import INTERRUPTED

_MOST_BYTES, _MOST_VARIABLES = 2 << 20, 150_000
_MOST_SEARCHED_VARIABLES = 1024
# In about nanoseconds. The most is what the imports take, and is lost if the search does not end.
_FIRST_WORK, _MOST_WORK = 2_000_000, 64_000_000
_WORK_PER_CLAUSE = 100
_MOST_SAMPLES = 4
_NO_VARIABLES = memoryview(b"").cast("i")
_CACHE_BYTES, _NODES_PER_BUCKET = 4 << 20, 2
_PLAIN_BYTES = bytes(range(ord(" "), ord("~") + 1)) + b"\t\n"
_OBJECTS_PER_COLLECTION = 20_000


def start() -> int:
    statuses: list[int] = []
    atexit.register(_leave, statuses)  # The first to be registered runs last.
    try:
        count = _easy_answer(sys.argv[1:])
        statuses.append(0 if count is not None and _write(count) else _whole_command())
    except KeyboardInterrupt:
        print("sharp2sat: interrupted", file=sys.stderr)
        statuses.append(INTERRUPTED)
    return statuses[0]


def _whole_command() -> int:
    # The modules last as long as the process, and need not be searched for cycles.
    gc.disable()
    from sharp2sat._cli.main import main

    gc.freeze()
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    gc.enable()
    return main()


def _leave(statuses: list[int]) -> None:
    """Ends the process without taking its modules apart, which takes as long as an easy count."""
    try:
        for stream in (sys.stdout, sys.stderr):
            stream.flush()
    except (AttributeError, OSError, ValueError):
        return
    if statuses:
        os._exit(statuses[0])


def _write(count: int) -> bool:
    """If nothing can be written, `main` will meet the same fault, and explain it."""
    sys.set_int_max_str_digits(0)
    text, written = f"{count}{os.linesep}".encode(), 0
    try:
        while written < len(text):
            written += os.write(1, text[written:])
    except OSError:
        return False
    return True


def _easy_answer(arguments: list[str]) -> int | None:
    # On a terminal the command also says what it has read.
    if len(arguments) != 2 or arguments[0] != "count" or os.isatty(2):
        return None
    path = arguments[1]
    if path.startswith("-") or not os.path.isfile(path):
        return None
    try:
        if os.path.getsize(path) > _MOST_BYTES:
            return None
        with open(path, "rb") as file:
            formula = _plain_dimacs(file.read())
        return _easy_count(*formula) if formula else None
    except (OSError, MemoryError, _kernels.Exhausted):
        return None


def _no_limits(work: int) -> None:
    pass


def _plain_dimacs(data: bytes) -> tuple[int, memoryview] | None:
    """The number of variables, and the literals."""
    if not data.startswith((b"p cnf ", b"c")) or data.translate(None, _PLAIN_BYTES):
        return None
    scanner, variables, clauses = _kernels.ClauseScanner(data), 0, None
    while (event := scanner.scan(variables, _no_limits)) == "line":
        words = scanner.found.lower().split()
        if words[0] == b"c":
            if words[1:2] and _may_be_a_directive(words[1]) and words != [b"c", b"t", b"mc"]:
                return None
        elif clauses is None and not scanner.clauses and _is_header(words):
            variables, clauses = int(words[2]), int(words[3])
            if not _may_be_easy(variables, clauses):
                return None
        else:
            return None
    if event != "end" or scanner.open_since or scanner.clauses != clauses:
        return None
    return variables, scanner.literals()


def _may_be_a_directive(word: bytes) -> bool:
    """The first word of a comment that may change the count."""
    return word in (b"t", b"p", b"ind", b"weights") or word.startswith(b"must")


def _is_header(words: list[bytes]) -> bool:
    numbers = [word for word in words[2:] if word.isdigit() and len(word) < 10]
    return words[:2] == [b"p", b"cnf"] and len(words) == 4 and len(numbers) == 2


def _may_be_easy(variables: int, clauses: int) -> bool:
    """Treewidth two allows fewer than two edges for each variable."""
    if variables <= _MOST_SEARCHED_VARIABLES:
        return True
    return variables <= _MOST_VARIABLES and clauses < 2 * variables


def _easy_count(variables: int, literals: memoryview) -> int | None:
    """By contraction, or by a short search."""
    if not (simplified := _kernels.simplify(variables, literals, 0, _no_limits)):
        return 0
    cnf, _, unused = simplified
    count = _contracted(cnf)
    if count is None and cnf.variables <= _MOST_SEARCHED_VARIABLES:
        count = _searched(cnf)
    return None if count is None else count << unused


def _contracted(cnf: _kernels.Cnf) -> int | None:
    if cnf.clauses > 2 * cnf.variables:
        return None
    schedule = _kernels.Schedule(cnf, _NO_VARIABLES, _no_limits)
    return None if schedule.remaining() else schedule.count((), _no_limits)


def _searched(cnf: _kernels.Cnf) -> int | None:
    """It goes on, in stretches that double, for as long as its end may be in sight."""
    words = 1 << ((cnf.variables - 1) // 64).bit_length()
    work = rates.work_in_bitsets(rates.PLAIN_NODE, words)
    settings = (_NO_VARIABLES, words, _CACHE_BYTES, _NODES_PER_BUCKET, *work, False)
    search = _kernels.Search(cnf, (), settings, _no_limits)
    until = _FIRST_WORK + _WORK_PER_CLAUSE * cnf.clauses
    sample = cnf.variables * (work[0] + work[1] * cnf.variables // 4)  # It visits each size once.
    while True:
        count: int | None = search.advance(until, 1, _no_limits)
        samples = min(_MOST_SAMPLES, until // 2 // sample)
        if count is not None or until >= _MOST_WORK or not samples:
            return count
        # An early estimate is too high, since the cache has had few hits.
        doubt = (_MOST_WORK / until) ** 0.5
        if search.estimate(samples, _no_limits)[0] > doubt * _MOST_WORK:
            return None
        until *= 2
