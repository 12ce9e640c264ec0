"""Turns a workbook's sheet into text with tabs, which is then read like any other."""

import datetime
import io
import re
from collections.abc import Callable, Iterator
from typing import Any

from sharp2sat._base.display import quoted
from sharp2sat._base.errors import InputError
from sharp2sat._files.libraries import failing_as, library


def sheet_text(
    data: bytes, check_size: Callable[[int], None], warn: Callable[[str], None]
) -> bytes:
    library("defusedxml", "a workbook", "excel")  # With it, openpyxl refuses entities.
    openpyxl = library("openpyxl", "a workbook", "excel")
    with failing_as("workbook"):
        typed, computed = (
            openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=data_only)
            for data_only in (False, True)
        )
        title = _chosen([sheet.title for sheet in typed.worksheets if any(_rows(sheet))], warn)
        rows, size, dated = [], 0, False
        for number, row in enumerate(_rows(computed[title]), 1):
            rows.append([_spelled(value) for value in row])
            check_size(size := size + 1 + sum(len(cell) + 1 for cell in rows[-1]))
            if not dated and any(isinstance(value, datetime.date) for value in row[:2]):
                dated = True
                warn(f"row {number} has a date, as a spreadsheet makes of names such as 'SEPT2'")
        _refuse_uncomputed(typed[title], computed[title])
    margin = min(next(i for i, cell in enumerate(row) if cell) for row in rows if any(row))
    if max(map(len, rows)) == margin + 1:  # Text that was pasted into one column.
        return "\n".join("".join(row) for row in rows).encode()
    return "\n".join("\t".join(map(_quoted, row[margin:])) for row in rows).encode()


def _rows(sheet: Any) -> Iterator[list[Any]]:
    sheet.reset_dimensions()  # Some writers state them wrongly, which would cut rows off.
    for row in map(list, sheet.iter_rows(values_only=True)):
        while row and row[-1] in (None, ""):
            row.pop()
        yield row


def _chosen(titles: list[str], warn: Callable[[str], None]) -> str:
    if not titles:
        raise InputError("the workbook is empty")
    named = [title for title in titles if re.fullmatch(r"(?i)(?:edge|link)(?:s|[ _]?list)?", title)]
    if len(titles) > 1 and len(named) != 1:
        raise InputError(
            f"the workbook has several sheets: {', '.join(map(quoted, titles[:4]))}",
            advice="call the one to read 'edges', or save it alone",
        )
    if len(titles) > 1:
        warn(f"only the sheet {quoted(named[0])} is read; a vertex on no edge there does not count")
    return (named or titles)[0]


def _refuse_uncomputed(typed: Any, computed: Any) -> None:
    """A formula whose value is the empty text has no value either, but has the type of text."""
    for number, cells in enumerate(zip(typed.iter_rows(), computed.iter_rows(), strict=True), 1):
        for formula, shown in zip(*cells, strict=True):
            if formula.data_type == "f" and shown.value is None and shown.data_type != "str":
                raise InputError(
                    f"a formula in row {number} has no stored value",
                    advice="open the workbook in a spreadsheet, and save it",
                )


def _spelled(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return "" if value is None else str(value)


def _quoted(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"' if re.search(r'^[#%]|["\t\r\n,;]', cell) else cell
