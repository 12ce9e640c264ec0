"""Tells a callback or a progress bar how far a question has come."""

import math
import time
from collections.abc import Callable
from typing import Any

from sharp2sat._base.errors import InputError

_BAR_DELAY = 1.0  # Seconds.
_STEPS = 10**6
_BAR_FORMAT = "{percentage:3.0f}%|{bar}| {elapsed} so far, {remaining} left{postfix}"


class Progress:
    """Called with the share of the work that is done. It never moves backwards."""

    def __init__(self, target: Callable[[float], object] | bool) -> None:
        if target is not True and not callable(target):
            raise InputError("progress must be True, or a function of the share that is done")
        self._callback = target if callable(target) else self._draw
        self.note = ""  # What the bar says beside the time.
        self._done = 0.0
        self._started = time.monotonic()
        self._bar: Any = None

    def __call__(self, done: float) -> None:
        self._done = min(1.0, max(self._done, done))
        self._callback(self._done)

    def close(self) -> None:
        if self._bar is not None:
            if self._done == 1:  # In a notebook, a bar that stops short turns red and stays.
                self._bar.update(_STEPS - self._bar.n)
            self._bar.close()
        self._bar, self._done, self._started = None, 0.0, time.monotonic()

    def _draw(self, done: float) -> None:
        done = min(math.floor(done * _STEPS), _STEPS - 1)
        if self._bar is None and self._done < 1 and time.monotonic() > self._started + _BAR_DELAY:
            from tqdm.auto import tqdm

            self._bar = tqdm(
                total=_STEPS,
                initial=done,
                leave=False,
                smoothing=0.05,
                miniters=0,
                nrows=20,  # Or a terminal that reports no size would show nothing.
                bar_format=_BAR_FORMAT,
            )
        if self._bar is not None:
            self._bar.set_postfix_str(self.note, refresh=False)
            self._bar.update(done - self._bar.n)
