"""What XLSX and ODS share: which sheet holds what, and an archive that may be damaged."""

import io
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from kb.errors import KbError, quoted
from kb.formats import limits
from kb.formats.description import within
from kb.formats.table import headings
from kb.formats.table.reading import TableReader
from kb.formats.table.rows import find_table, no_headings
from kb.formats.table.sheets import Sheet
from kb.model.mechanism import Mechanism
from kb.text import join, msg


def read_sheets(sheets: Sequence[Sheet], default_name: str) -> Mechanism:
    """The joints of one sheet, the sections that have a sheet each, and the settings on any other."""
    with_joints = list(filter(_has_joints, sheets))
    if not with_joints:
        raise no_headings()
    main = next((x for x in with_joints if headings.section(x.title) == "joints"), with_joints[0])
    reader = TableReader(sheets, usual_sign=".,")
    for sheet in sorted(sheets, key=lambda sheet: sheet is not main):
        with within(join(" ", (msg("sheet"), quoted(sheet.title)))):
            section = "joints" if sheet is main else headings.section(sheet.title)
            if section and (sheet is main or section != "joints"):
                reader.read(sheet, section)
            elif sheet not in with_joints:
                reader.read_cover(sheet)
    return reader.mechanism(default_name)


def _has_joints(sheet: Sheet) -> bool:
    """A sheet of points or loads has a column `link` too."""
    table = find_table(sheet.rows)
    return bool(table and ("type" in table.columns.keys or headings.section(sheet.title) in (None, "joints")))


@contextmanager
def unpacked(data: bytes) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            limits.check_size(sum(entry.file_size for entry in archive.infolist()), limits.MAX_UNPACKED_BYTES)
            yield archive
    except KbError:
        raise
    except Exception:  # A damaged workbook gives errors of every kind.
        raise KbError(
            msg("this archive is not an XLSX or ODS workbook, or it is damaged. Save the table again.")
        ) from None
