"""A table of joints in an Excel workbook; the other parts of a mechanism have a sheet each."""

import io
import re
import warnings
import zipfile
from collections.abc import Mapping
from typing import Any

import openpyxl
from openpyxl.styles import Font
from openpyxl.utils import column_index_from_string, get_column_letter

from kb.cells import FORMULA_STARTS, from_spreadsheet_cell
from kb.errors import KbError, LimitError, quoted
from kb.formats import limits
from kb.formats.description import Written, within
from kb.formats.registry import Source
from kb.formats.table import headings
from kb.formats.table.joint_rows import Grid, to_grids
from kb.formats.table.reading import TableReader
from kb.formats.table.rows import Row, find_headings, no_headings
from kb.model.mechanism import Mechanism
from kb.names import folded
from kb.text import join, msg, printable

_LONGEST_CELL = 32_767
_LAST_ROW = 2**20
_MERGED_DOWN = re.compile(rb"""mergeCell\s+ref=["']([A-Z]{1,3})(\d{1,7}):\1(\d{1,7})["']""")


def read(source: Source) -> Mechanism:
    sheets = _sheets(source.data)
    reader = TableReader(usual_sign=".,")
    with_joints = [title for title, rows in sheets.items() if find_headings(rows)]
    if not with_joints:
        raise no_headings()
    main = next((title for title in with_joints if _section(title) == "joints"), with_joints[0])
    for title, rows in sorted(sheets.items(), key=lambda sheet: sheet[0] != main):
        with within(join(" ", (msg("sheet"), quoted(title)))):
            if title == main:
                reader.read(rows)
            elif (section := _section(title)) not in (None, "joints") and rows and len(rows[0].filled) > 1:
                reader.read(rows, section or "")
            elif title in with_joints:
                note = msg("The sheet {other} was not read; {main} was.")
                reader.notes.append(note.format(other=quoted(title), main=quoted(main)))
            else:
                reader.read_settings([row for row in rows if folded(row.filled[0]) in headings.SETTINGS])
    return reader.mechanism(source.name)


def _section(title: str) -> str | None:
    return headings.SECTIONS.get(folded(title))


def _sheets(data: bytes) -> dict[str, list[Row]]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings(action="ignore"):
            limits.check_size(sum(entry.file_size for entry in archive.infolist()), limits.MAX_UNPACKED_BYTES)
            computed, typed = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=only, keep_links=False)
                for only in (True, False)
            )
            return {
                # In read-only mode openpyxl does not tell which cells are merged.
                sheet.title: _unmerged(_rows(sheet, typed[sheet.title]), archive.read(sheet._worksheet_path))
                for sheet in computed.worksheets
                if sheet.sheet_state == "visible"
            }
    except KbError:
        raise
    except Exception:  # openpyxl meets a damaged workbook with errors of every kind.
        raise KbError(
            msg("this archive is not an XLSX workbook, or it is damaged. Save the table as XLSX or CSV.")
        ) from None


def _rows(computed: Any, typed: Any) -> list[Row]:
    rows: list[Row] = []
    for sheet in (computed, typed):
        sheet.reset_dimensions()  # The stated size is often wrong, and would cut the table short.
    for number, (cells, formulas) in enumerate(zip(computed.rows, typed.values, strict=True), 1):
        if number > _LAST_ROW:
            raise ValueError(number)
        for cell, formula in zip(cells[: limits.MAX_COLUMNS], formulas, strict=False):
            if cell.value is None and formula and cell.data_type == "n":
                raise KbError(
                    msg(
                        "the formula in {cell} has no saved value; open the workbook and save it again.",
                        cell=f"{computed.title}!{cell.coordinate}",
                    )
                )
        if cells and (row := Row.of(number, [cell.value for cell in cells[: limits.MAX_COLUMNS + 1]])).cells:
            rows.append(row)
            limits.check_table_size(len(rows), len(row.cells))
    return rows


def _unmerged(rows: list[Row], xml: bytes) -> list[Row]:
    """A cell that is merged down a column holds for each of its rows."""
    starts: dict[int, dict[int, int]] = {}
    for letters, first, last in _MERGED_DOWN.findall(xml):
        starts.setdefault(int(first), {})[column_index_from_string(letters.decode()) - 1] = int(last)
    running: dict[int, tuple[int, Any]] = {}
    for number, cells in rows:
        for column, (last, value) in running.items():
            if number <= last:
                cells += [None] * (column + 1 - len(cells))
                cells[column] = value
        for column, last in starts.get(number, {}).items():
            if column < len(cells) and cells[column] is not None:
                running[column] = (last, cells[column])
    return rows


def write(mechanism: Mechanism) -> Written:
    return Written(workbook(to_grids(mechanism)))


def workbook(grids: Mapping[str, Grid]) -> bytes:
    """A sheet for each grid, whose first row is its headings."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for section, grid in grids.items():
        sheet = book.create_sheet(section)
        sheet.freeze_panes = "A2"
        for column, cells in enumerate(zip(*grid, strict=True), 1):
            for row, value in enumerate(cells, 1):
                _put(sheet.cell(row, column), value)
            sheet.cell(1, column).font = Font(bold=True)
            widest = max(len(str(value or "")) for value in cells)
            sheet.column_dimensions[get_column_letter(column)].width = min(max(widest + 2, 8), 40)
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()


def _put(cell: Any, value: Any) -> None:
    if isinstance(value, str):
        value = printable(value)
        if len(value) > _LONGEST_CELL:
            raise LimitError(msg("A cam's profile is too long for a cell of XLSX; use TOML or CSV."))
        # The reader takes one apostrophe off what looks like a guarded formula.
        cell.value = value if from_spreadsheet_cell(value) == value else f"'{value}"
        cell.data_type = "s"  # Never a formula.
        cell.quotePrefix = value.startswith(FORMULA_STARTS)
    elif isinstance(value, float):
        cell.value = repr(value)  # openpyxl would keep sixteen digits of the seventeen.
        cell.data_type = "n"
    else:
        cell.value = value
