"""The rows of a sheet, and the headings of the joints among them."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

from kb.cells import from_spreadsheet_cell
from kb.errors import KbError
from kb.formats.table import cell_values, headings
from kb.formats.table.records import Columns
from kb.names import folded
from kb.text import msg

TITLE_ROWS = 50
"""How far down the headings may stand."""


class Row(NamedTuple):
    number: int
    cells: list[Any]
    """Tidied: None where empty."""

    @classmethod
    def of(cls, number: int, raw: Sequence[Any]) -> "Row":
        cells = [cell_values.tidy(from_spreadsheet_cell(c) if isinstance(c, str) else c) for c in raw]
        while cells and cells[-1] is None:
            cells.pop()
        return cls(number, cells)

    @property
    def filled(self) -> list[Any]:
        return [cell for cell in self.cells if cell is not None]


def find_headings(rows: Sequence[Row]) -> tuple[int, int, Columns] | None:
    """Where the headings of the joints start and end (they may take up to three rows), and what they say."""
    for index, row in enumerate(rows[:TITLE_ROWS]):
        if len(row.filled) < 2 or not all(isinstance(cell, str | int) for cell in row.filled):
            continue
        titles, end = row.cells, index + 1
        for join_row in (_two_rows, _with_units):
            if end < len(rows) and (joined := join_row(titles, rows[end].cells)):
                titles, end = joined, end + 1
        if end > index + 1 and (columns := Columns.of(titles)).names_links:
            return index, end, columns
        below = rows[index + 1].cells if index + 1 < len(rows) else []
        # A merged heading may be the last one, with nothing over its second column.
        padded = row.cells + [None] * (len(below) - len(row.cells))
        if (columns := Columns.of(padded)).names_links and sum(map(bool, columns.keys)) > 1:
            return index, index + 1, columns
    return None


def _two_rows(upper: list[Any], lower: list[Any]) -> list[Any] | None:
    """`Coordinates` merged over `x` and `y`, or `Links` over `1` and `2`."""
    lower = [None if cell == top else cell for top, cell in zip_longest(upper, lower)]  # Merged downwards.
    marks = [folded(headings.column(cell)[0] or cell) for cell in lower if cell is not None]
    if not marks or not set(marks) <= {"1", "2", "3", "atx", "aty", "atz", "link1", "link2"}:
        return None
    merged, over = [], ""
    for top, bottom in zip_longest(upper, lower):
        over = over if top is None else str(top)
        key, unit = headings.column(over)
        own_unit = bottom is not None and headings.column(bottom)[1]
        whole = f"{key} {bottom} {unit if unit and not own_unit else ''}"
        merged.append(top if bottom is None else whole if headings.column(whole)[0] else bottom)
    return merged


def _with_units(upper: list[Any], lower: list[Any]) -> list[Any] | None:
    """A row of units under the headings."""
    pairs = [(top, "" if low == top else folded(low or "")) for top, low in zip_longest(upper, lower)]
    units = [low for _, low in pairs if low]
    if not units or not all(headings.column(f"x, {unit}")[1] for unit in units):
        return None
    return [f"{top}, {low}" if low else top for top, low in pairs]


def no_headings() -> KbError:
    return KbError(
        msg(
            "no row of headings was found. A table of joints needs the columns `type` and either `link1` and "
            "`link2` or `links`; `joint`, `x`, `y` and `z` usually follow."
        )
    )
