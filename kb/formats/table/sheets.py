"""Sheets whose cells are unread until a reader takes them. What is left is named in a note.

>>> sheet = Sheet("", [Row.of(1, ["Wiper"]), Row.of(2, ["units", "cm", None, "checked"])])
>>> sheet.rows[1].take([0, 1])
>>> [note.en for note in unread_notes([sheet])]
["These rows were not read: 1 ('Wiper').", 'These columns were not read: D.']
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

from kb.cells import from_spreadsheet_cell
from kb.errors import KbError, quoted
from kb.formats import limits
from kb.formats.description import named_few
from kb.formats.table import cell_values
from kb.text import Text, join, msg, verbatim


@dataclass(eq=False)
class Row:
    number: int
    cells: list[Any]
    """Tidied: None where empty."""
    headings: Sequence[str] = ()
    """Those that it stands under, once they are known."""
    unread: set[int] = field(init=False)

    def __post_init__(self) -> None:
        self.filled = [cell for cell in self.cells if cell is not None]
        self.unread = {index for index, cell in enumerate(self.cells) if cell is not None}

    @classmethod
    def of(cls, number: int, raw: Iterable[Any]) -> "Row":
        cells = [cell_values.tidy(from_spreadsheet_cell(c) if isinstance(c, str) else c) for c in raw]
        while cells and cells[-1] is None:
            cells.pop()
        return cls(number, cells)

    @property
    def place(self) -> Text:
        return msg("row {number}", number=self.number)

    @property
    def is_untouched(self) -> bool:
        return len(self.unread) == len(self.filled)

    def take(self, indices: Iterable[int] | None = None) -> None:
        """Count these cells as read; by default, all."""
        self.unread.difference_update(range(len(self.cells)) if indices is None else indices)


class Upright(Row):
    """A column that is read as a row. Taking its cells takes them from the sheet's own rows."""

    def __init__(self, rows: Sequence[Row], index: int) -> None:
        cells = [row.cells[index] if index < len(row.cells) else None for row in rows]
        while cells and cells[-1] is None:
            cells.pop()
        super().__init__(index + 1, cells)
        self._rows = rows

    @property
    def place(self) -> Text:
        return join(" ", (msg("column"), column_letters(self.number - 1)))

    def take(self, indices: Iterable[int] | None = None) -> None:
        for index in self.unread.intersection(range(len(self.cells)) if indices is None else indices):
            self._rows[index].take([self.number - 1])


def transposed(rows: Sequence[Row]) -> list[Row]:
    rows = rows[: limits.MAX_COLUMNS]
    columns = (Upright(rows, index) for index in range(max((len(row.cells) for row in rows), default=0)))
    return [column for column in columns if column.filled]


@dataclass(eq=False)
class Sheet:
    title: str
    """Empty for the only one of a text."""
    rows: list[Row] = field(default_factory=list)
    """Those that are not empty."""
    fault: KbError | None = None
    """Why not all of it was loaded. That is an error only if it holds a table of the mechanism."""
    is_closed: bool = False
    """Hidden, or a chart: it has no rows to offer."""

    @classmethod
    def of(cls, title: str, lines: Iterable[tuple[int, Sequence[Any]]]) -> "Sheet":
        """From numbered rows of raw cells, as far as the limits allow."""
        sheet = cls(title)
        for number, cells in lines:
            if (row := Row.of(number, cells)).cells:
                try:
                    limits.check_table_size(len(sheet.rows) + 1, len(row.cells))
                except KbError as error:
                    sheet.fault = error
                sheet.rows.append(row)
                if len(sheet.rows) > limits.MAX_ROWS:
                    break
        return sheet

    def fill_down(self, merged: Iterable[tuple[int, int, int]]) -> None:
        """A cell that is merged down a column holds for each of its rows: (column, first row, last row)."""
        starts: dict[int, dict[int, int]] = {}
        for column, first, last in merged:
            starts.setdefault(first, {})[column] = last
        running: dict[int, tuple[int, Any]] = {}
        for index, row in enumerate(self.rows):
            cells = row.cells
            for column, (last, value) in running.items():
                if row.number <= last:
                    cells += [None] * (column + 1 - len(cells))
                    cells[column] = value
            for column, last in starts.get(row.number, {}).items():
                if column < len(cells) and cells[column] is not None:
                    running[column] = (last, cells[column])
            self.rows[index] = Row(row.number, cells) if running else row

    @property
    def is_untouched(self) -> bool:
        return all(row.is_untouched for row in self.rows)


def column_letters(index: int) -> str:
    """As spreadsheets head a column: A for 0, AA for 26."""
    before, last = divmod(index, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


def unread_notes(sheets: Sequence[Sheet]) -> Iterator[Text]:
    """They name every cell that was not taken, by its sheet, else by its row, else by its column."""
    left = [quoted(x.title) for x in sheets if x.is_closed or (x.rows and x.is_untouched)]
    if len(left) == 1:
        yield msg("The sheet {name} was not read.", name=left[0])
    elif left:
        note = msg("These sheets were not read: {names}.")
        yield note.format(names=named_few(left))
    for sheet in (sheet for sheet in sheets if not sheet.is_untouched):
        where = msg(" of the sheet {name}", name=quoted(sheet.title))
        where = where if sheet.title else verbatim("")
        if rows := list(_unread_rows(sheet.rows)):
            note = msg("These rows{where} were not read: {names}.")
            yield note.format(where=where, names=named_few(rows))
        if columns := dict.fromkeys(_unread_columns(sheet.rows)):
            note = msg("These columns{where} were not read: {names}.")
            yield note.format(where=where, names=named_few(columns))


def _unread_rows(rows: Sequence[Row]) -> Iterator[Text]:
    """Each run of them by its numbers, with its first cell."""
    for is_untouched, run in groupby(rows, lambda row: row.is_untouched):
        if is_untouched:
            first, *others = run
            numbers = f"{first.number}–{others[-1].number}" if others else str(first.number)
            more = " …" if others or len(first.filled) > 1 else ""
            yield join("", (numbers, " (", quoted(first.filled[0]), more, ")"))


def _unread_columns(rows: Sequence[Row]) -> Iterator[Text | str]:
    cells = (
        (index, row.headings[index] if index < len(row.headings) else "")
        for row in rows
        if not row.is_untouched
        for index in sorted(row.unread)
    )
    for index, heading in dict.fromkeys(cells):
        yield quoted(heading) if heading else column_letters(index)
