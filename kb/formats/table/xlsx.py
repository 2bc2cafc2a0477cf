"""A table of joints in an Excel workbook; the other parts of a mechanism have a sheet each."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import openpyxl
from openpyxl.styles import Font
from openpyxl.utils import column_index_from_string, get_column_letter

from kb.cells import FORMULA_STARTS, from_spreadsheet_cell
from kb.errors import LimitError
from kb.formats import limits
from kb.formats.description import Written
from kb.formats.registry import Source
from kb.formats.table.cell_values import Spoilt
from kb.formats.table.joint_rows import Grid, to_grids
from kb.formats.table.sheets import Sheet
from kb.formats.table.workbooks import read_sheets, unpacked
from kb.model.mechanism import Mechanism
from kb.text import msg, printable

MAX_CELL_LETTERS = 32_767
_PIECE = MAX_CELL_LETTERS - 1
"""Of a longer text, with room for an apostrophe."""
_CONTINUED = "(continued)"
"""The heading of a column that holds the next piece of the cell to its left."""
_LAST_ROW = 2**20
_MERGED_DOWN = re.compile(rb"""mergeCell\s+ref=["']([A-Z]{1,3})(\d{1,7}):\1(\d{1,7})["']""")


def read(source: Source) -> Mechanism:
    with unpacked(source.data) as archive, warnings.catch_warnings(action="ignore"):
        computed, typed = (
            openpyxl.load_workbook(io.BytesIO(source.data), read_only=True, data_only=only, keep_links=False)
            for only in (True, False)
        )
        visible = {sheet.title for sheet in computed.worksheets if sheet.sheet_state == "visible"}
        sheets = [
            _sheet(computed[title], typed[title], archive)
            if title in visible
            else Sheet(title, is_closed=True)
            for title in computed.sheetnames
        ]
    return read_sheets(sheets, source.name)


def _sheet(computed: Any, typed: Any, archive: zipfile.ZipFile) -> Sheet:
    sheet = Sheet.of(computed.title, _rejoined(_lines(computed, typed)))
    # In read-only mode openpyxl does not tell which cells are merged.
    merged = _MERGED_DOWN.findall(archive.read(computed._worksheet_path))
    sheet.fill_down((column_index_from_string(x.decode()) - 1, int(a), int(b)) for x, a, b in merged)
    return sheet


def _lines(computed: Any, typed: Any) -> Iterator[tuple[int, list[Any]]]:
    for sheet in (computed, typed):
        sheet.reset_dimensions()  # The stated size is often wrong, and would cut the table short.
    for number, (cells, formulas) in enumerate(zip(computed.rows, typed.values, strict=True), 1):
        if number > _LAST_ROW:
            raise ValueError(number)
        line = list(map(_value, cells[: limits.MAX_COLUMNS], formulas))
        # One cell beyond the limit stands for all of them.
        yield number, [*line, next(filter(None, formulas[limits.MAX_COLUMNS :]), None)]


def _rejoined(lines: Iterator[tuple[int, list[Any]]]) -> Iterator[tuple[int, list[Any]]]:
    continued: list[int] = []
    for number, cells in lines:
        for index in continued:
            if all(isinstance(cell, str) for cell in cells[index - 1 : index + 1]) and cells[index:]:
                cells[index - 1], cells[index] = cells[index - 1] + from_spreadsheet_cell(cells[index]), None
        if not continued and _CONTINUED in cells[1:]:
            continued = [index for index in range(len(cells) - 1, 0, -1) if cells[index] == _CONTINUED]
            cells = [None if cell == _CONTINUED else cell for cell in cells]
        yield number, cells


def _value(cell: Any, formula: Any) -> Any:
    if cell.data_type == "e":
        return Spoilt.by_error(f"{cell.parent.title}!{cell.coordinate}", str(cell.value))
    if cell.value is None and formula and cell.data_type == "n":
        return Spoilt.unsaved(f"{cell.parent.title}!{cell.coordinate}", str(formula))
    return cell.value


def write(mechanism: Mechanism) -> Written:
    return Written(workbook({section: _in_pieces(grid) for section, grid in to_grids(mechanism).items()}))


def _in_pieces(grid: Grid) -> Grid:
    columns: list[Sequence[Any]] = []
    for heading, *cells in zip(*grid, strict=True):
        count = -(-max((len(cell) for cell in cells if isinstance(cell, str)), default=1) // _PIECE)
        columns.append([heading, *(cell[:_PIECE] if isinstance(cell, str) else cell for cell in cells)])
        for start in range(_PIECE, count * _PIECE, _PIECE):
            pieces = (isinstance(cell, str) and cell[start : start + _PIECE] for cell in cells)
            columns.append([_CONTINUED, *(piece or None for piece in pieces)])
    limits.check_table_size(len(grid), len(columns))
    return [list(row) for row in zip(*columns, strict=True)]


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
        if len(value) > MAX_CELL_LETTERS:
            raise LimitError(msg("a cell of XLSX holds at most {n} letters.", n=MAX_CELL_LETTERS))
        # The reader takes one apostrophe off what looks like a guarded formula.
        cell.value = value if from_spreadsheet_cell(value) == value else f"'{value}"
        cell.data_type = "s"  # Never a formula.
        cell.quotePrefix = value.startswith(FORMULA_STARTS)
    elif isinstance(value, float):
        cell.value = repr(value)  # openpyxl would keep sixteen digits of the seventeen.
        cell.data_type = "n"
    else:
        cell.value = value
