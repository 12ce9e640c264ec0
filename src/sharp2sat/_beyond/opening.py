"""What bounds and estimates do first: a trial, and counts with nearly certain literals fixed."""

import math
from typing import NamedTuple

from sharp2sat._base.limits import Limits
from sharp2sat._beyond.certainty import Fixing, fixings, variables_beyond
from sharp2sat._beyond.narrowing import Trial, narrowest
from sharp2sat._beyond.remainder import Remainder, Span, while_time_lasts
from sharp2sat._beyond.verdict import Verdict

_SHARE_FOR_FIXING = 0.15  # Of the time.
_QUICK_WIDTH = 14  # No more is fixed once the rest is so narrow.
# The loss may be this share of what the trial leaves open, and at most this share of the count.
_SHARE_OF_THE_GAP, _MOST_LOSS = 0.01, 0.004


class Opening(NamedTuple):
    """Spans and verdicts are of the remainder that it began with, without its factor."""

    proven: Span
    fixing: Fixing  # Its rest is out of reach. It gets the time that is left.
    trial: Trial  # Of that rest.

    @classmethod
    def of(cls, remainder: Remainder, limits: Limits) -> "Opening":
        """It fixes as much as may help, and then ever less while the rest can still be counted."""
        trial = Trial.of(remainder, limits)
        proven = trial.span
        most_loss = min(_SHARE_OF_THE_GAP * proven.log_ratio, _MOST_LOSS)
        proving = limits.shortened(_SHARE_FOR_FIXING * limits.seconds_left())
        found = []
        if most_loss and not trial.walks:
            found = list(fixings(remainder, most_loss, _QUICK_WIDTH, proving))
        for rest, loss in reversed(found):
            fixing = Fixing(rest, loss)
            if _is_much_narrower(rest, remainder, limits):
                fixing = Fixing(rest.without_what_is_in_reach(limits), loss)
            own = Trial.of(fixing.rest, limits)
            proven &= fixing.span(own.span)
            if not own.span.is_exact:
                return cls(proven, fixing, own)
        return cls(proven, Fixing(Remainder(remainder.cnf, remainder.weights)), trial)

    def narrowest(self, limits: Limits) -> Span:
        return self.proven & self.fixing.span(narrowest(self.fixing.rest, self.trial, limits))

    def verdict(self, of_rest: Verdict) -> Verdict:
        """From that on the rest without its factor."""
        factor, lost = math.log(self.fixing.rest.factor), math.log1p(self.fixing.loss)
        return of_rest.times(factor, factor + lost)


def _is_much_narrower(rest: Remainder, whole: Remainder, limits: Limits) -> bool:
    """If not, planning it would only find again that it is out of reach."""
    with while_time_lasts():
        left, before = (variables_beyond(x.cnf, _QUICK_WIDTH, limits) for x in (rest, whole))
        return 2 * left <= before
    return False
