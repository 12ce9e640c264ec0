"""Runs Python calls side by side, each within its share of the limits."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from sharp2sat._base.limits import POLLING_PERIOD, Limits, in_force

_T = TypeVar("_T")
_R = TypeVar("_R")


def run_each(
    run: Callable[[_T, Limits], _R], items: Sequence[_T], side_by_side: int, limits: Limits
) -> list[_R]:
    """Calls run(item, its share of the limits) for every item, several at once.

    The first exception stops the others, and is raised once they have stopped.
    """
    workers = min(side_by_side, limits.threads, len(items))
    if workers < 2:
        width = 1 / max(len(items), 1)
        return [run(item, limits.share(i * width, width)) for i, item in enumerate(items)]
    import threading

    waiting = list(enumerate(items))[::-1]
    results: dict[int, _R] = {}
    errors: list[BaseException] = []
    share = limits.for_one_of(workers, errors)

    def work() -> None:
        in_force.set(share)
        try:
            while not errors and (taken := popped(waiting)):
                results[taken[0]] = run(taken[1], share)
        except BaseException as error:
            errors.append(error)

    threads = [threading.Thread(target=work) for _ in range(workers)]
    try:
        for thread in threads:
            thread.start()
        for thread in threads:
            while thread.is_alive():
                thread.join(POLLING_PERIOD)
                limits.poll()
                limits.report(len(results) / len(items))
    except BaseException as error:
        errors.append(error)
        for thread in filter(threading.Thread.is_alive, threads):
            thread.join()
        raise
    if errors:
        raise errors[0]
    return [results[number] for number in range(len(items))]


def popped(items: list[_T]) -> _T | None:
    """Safe where several threads take from one list."""
    try:
        return items.pop()
    except IndexError:
        return None


def wait_for(call: Callable[[], _R], limits: Limits) -> _R:
    """For a call that cannot be interrupted: it runs in a thread that can be left behind."""
    import threading

    results: list[_R] = []
    errors: list[Exception] = []

    def run() -> None:
        try:
            results.append(call())
        except Exception as error:
            errors.append(error)

    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    while thread.is_alive():
        thread.join(POLLING_PERIOD)
        limits.poll()
    if errors:
        raise errors.pop()
    return results[0]
