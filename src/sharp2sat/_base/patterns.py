"""Regular expressions that are compiled when first used.

The readers have over a hundred. One file meets few of them, and compiling all takes longer than
most counts do.
"""

import re
from typing import Any, AnyStr, cast


class _Lazy:
    def __init__(self, source: Any, flags: int) -> None:
        self._source, self._flags = source, flags

    def __getattr__(self, name: str) -> Any:
        """It is called once for each name, which then is an ordinary attribute."""
        found = getattr(re.compile(self._source, self._flags), name)
        setattr(self, name, found)
        return found


def lazy_pattern(source: AnyStr, flags: int = 0) -> re.Pattern[AnyStr]:
    """Use its methods, since the functions of `re` do not take it."""
    return cast(re.Pattern[AnyStr], _Lazy(source, flags))
