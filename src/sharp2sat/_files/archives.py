"""Takes the one graph out of a zip archive. A workbook is such an archive too."""

import io
import re
import zipfile
from collections.abc import Callable
from typing import IO

from sharp2sat._base.display import plural, quoted
from sharp2sat._base.errors import InputError
from sharp2sat._base.patterns import lazy_pattern
from sharp2sat._files.libraries import failing_as

_NO_GRAPH = lazy_pattern(
    r"(?i)/$|(?:^|/)(?:__macosx/|\.|thumbs\.db$)|\.(?:html?|pdf|png|jpe?g|svg|md|bib|cff|docx?|ini)$"
)
# These may be notes, or a network of citations.
_NOTE = lazy_pattern(r"(?i)(?:^|/)(?:read[ _-]?me|licen[cs]e|copying|citation)[^/]*$")
_PLAIN = lazy_pattern(r"(?i)(?:^|/)[^./]*$|\.(?:txt|rst)$|/?readme\.[^/]*$")
_PEEKED_BYTES, _MOST_CELLS = 2000, 4
_NAMES_SHOWN = 4


def unzipped(
    data: bytes,
    unpacked: Callable[[IO[bytes]], bytes],
    check_size: Callable[[int], None],
    warn: Callable[[str], None],
) -> tuple[str, bytes]:
    """The member's name and content; of a workbook, no name and its sheet as text."""
    with failing_as("zip archive"), zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = archive.namelist()
        if "xl/workbook.xml" in names:
            from sharp2sat._files.workbooks import sheet_text

            check_size(sum(member.file_size for member in archive.infolist()))
            return "", sheet_text(data, check_size, warn)
        if "mimetype" in names or "[Content_Types].xml" in names:
            raise InputError("this is an office document", advice="save it as .xlsx or as CSV")
        members = [x for x in archive.infolist() if not _NO_GRAPH.search(x.filename)]
        if len(members) > 1:
            members = [member for member in members if not _is_a_note(archive, member)]
        if len(members) != 1:
            shown = ", ".join(quoted(member.filename) for member in members[:_NAMES_SHOWN])
            cause = f"this archive holds {plural(len(members), 'file')} that may be a graph"
            advice = "unpack it, and name one"
            raise InputError(f"{cause}: {shown}" if shown else cause, advice=advice)
        if members[0].flag_bits & 1:
            raise InputError("this archive has a password", advice="unpack it")
        check_size(members[0].file_size)
        with archive.open(members[0]) as file:
            return members[0].filename, unpacked(file)


def _is_a_note(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bool:
    """It has the name of one, and does not start like a table."""
    if not _NOTE.search(member.filename) or not _PLAIN.search(member.filename):
        return False
    if member.flag_bits & 1:
        return True
    with archive.open(member) as file:
        lines = file.read(_PEEKED_BYTES).strip().splitlines()
    rows = [line for line in lines[:-1] or lines if line.strip()[:1] not in (b"", b"#", b"%")]
    widths = {len(re.split(rb"[\s,;]+", row.strip())) for row in rows}
    return len(lines) < 2 or len(widths) != 1 or not 2 <= widths.pop() <= _MOST_CELLS
