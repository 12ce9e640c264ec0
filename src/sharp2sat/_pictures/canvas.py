"""A figure that is saved as SVG or PNG, and in which users' text stays text."""

import contextlib
import io
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from sharp2sat._base.display import printable, quoted
from sharp2sat._base.errors import InputError

BLUE, ORANGE, GREEN, GREY = "#3b6ea8", "#e07b28", "#2f9160", "#b8b8b8"

_STYLE = {
    "svg.fonttype": "none",
    "svg.hashsalt": "sharp2sat",
    "text.parse_math": False,
    "text.usetex": False,
}


def check_target(path: str) -> None:
    """Called before the work, which may be long."""
    if Path(path).suffix.lower() not in (".svg", ".png"):
        raise InputError(f"a picture's name must end in .svg or .png, unlike {quoted(path)}")
    if not Path(path).absolute().parent.is_dir():
        raise InputError(f"{printable(path)}: its folder does not exist")
    try:
        import matplotlib  # noqa: F401
    except ImportError:
        raise InputError("pictures need Matplotlib: pip install 'sharp2sat[plot]'") from None


@contextlib.contextmanager
def canvas(path: str, width: float, height: float) -> Iterator[Any]:
    """Yields the axes. The file is written only once the picture is complete."""
    import matplotlib
    from matplotlib.figure import Figure

    kind, content = Path(path).suffix.lower()[1:], io.BytesIO()
    with matplotlib.rc_context(_STYLE):
        figure = Figure(figsize=(width, height), layout="constrained")
        yield figure.subplots()
        figure.savefig(
            content, format=kind, dpi=150, metadata={"Date": None} if kind == "svg" else None
        )
    try:
        Path(path).write_bytes(content.getvalue())
    except OSError as error:
        raise InputError(f"{printable(path)} cannot be written: {error.strerror}") from None
