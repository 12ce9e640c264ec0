"""The largest formula that is read or built."""

from sharp2sat._base.display import quantity

MOST_VARIABLES = MOST_CLAUSES = 100_000_000


def excess(variables: int, clauses: int, nouns: tuple[str, str] = ("variables", "clauses")) -> str:
    """Why a formula of this size is refused, or nothing. Ask before allocating it."""
    limits = (MOST_VARIABLES, MOST_CLAUSES)
    for size, most, noun in zip((variables, clauses), limits, nouns, strict=True):
        if size > most:
            amount = f"{size:,}" if size < 10**15 else quantity(size)
            return f"{amount} {noun} are more than the limit of {most:,}"
    return ""
