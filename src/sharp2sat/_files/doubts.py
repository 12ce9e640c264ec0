"""Refusals that an option may settle. It is offered only if its reading explains the whole file."""

import contextlib
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

from sharp2sat._base.errors import InputError
from sharp2sat._files.choices import Choices
from sharp2sat._files.text import Text

_MOST_STEPS = 3  # An option may lead to another doubt, and that to a third.


class Offer(NamedTuple):
    option: str  # As the command takes it.
    changes: Mapping[str, Any]  # To the `Choices`.
    purpose: str = ""

    def __str__(self) -> str:
        return f"{self.option} {self.purpose}".rstrip()


def offer_format(name: str, purpose: str = "") -> Offer:
    return Offer(f"--format {name}", {"format": name}, purpose)


SKIP_FIRST_ROW = Offer("--header yes", {"header": True}, "to skip that row")
KEEP_FIRST_ROW = Offer("--header no", {"header": False}, "to read it as an edge")


class Doubt(InputError):
    """Its own advice stands only if none of its offers holds."""

    def __init__(
        self, text: Text, line: int | None, cause: str, *offers: Offer, advice: str = ""
    ) -> None:
        super().__init__(f"{text.where(line)}: {cause}", advice=advice)
        self.offers = offers

    def offering(self, offers: list[Offer]) -> InputError:
        advice = f"give {' or '.join(map(str, offers))}" if offers else self.advice
        return InputError(self.cause, advice=advice)


Attempt = Callable[[Choices], object]  # Reads the file without a word, or raises.


def holds(offer: Offer, choices: Choices, attempt: Attempt, steps: int = _MOST_STEPS) -> bool:
    """Whether the file is explained with this option, perhaps after further ones."""
    tried = choices._replace(**offer.changes, on_trial=True)
    if not (refusal := _refusal(attempt, tried)):
        return True
    if steps == 1 or not isinstance(refusal, Doubt):
        return False
    # A user who gives the option is trusted, and may never hear of the further doubt.
    if not _refusal(attempt, tried._replace(on_trial=False)):
        return False
    return any(holds(each, tried, attempt, steps - 1) for each in refusal.offers)


def _refusal(attempt: Attempt, choices: Choices) -> InputError | None:
    try:
        attempt(choices)
    except InputError as error:
        return error
    return None


@contextlib.contextmanager
def overruled(text: Text, choices: Choices) -> Iterator[None]:
    """Where the user has said how to read the file, a refusal in here is only a warning."""
    try:
        yield
    except InputError as error:
        if not choices.trusted:
            raise
        text.warn(None, error.cause)
