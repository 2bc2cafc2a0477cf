"""The headings of the joints, or of another section, among the rows of a sheet."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

from kb.errors import KbError
from kb.formats.description import within
from kb.formats.table import headings
from kb.formats.table.records import Columns
from kb.formats.table.sheets import Row, transposed
from kb.names import folded
from kb.text import msg

TITLE_ROWS = 50
"""How far down the headings may stand."""


class Table(NamedTuple):
    titles: Sequence[Row]
    head: Sequence[Row]
    """The headings may take up to three rows."""
    body: Sequence[Row]
    columns: Columns

    @property
    def known(self) -> int:
        return sum(map(bool, self.columns.keys))


def find_table(rows: Sequence[Row]) -> Table | None:
    """A joint a row; failing that, a joint a column."""
    if (table := _find_headings(rows)) and "type" in table.columns.keys:
        return table
    sideways = _find_headings(transposed([row for row in rows if len(row.filled) > 1]))
    if not sideways or "type" not in sideways.columns.keys:
        return table
    return sideways._replace(titles=[*sideways.titles, *(row for row in rows if len(row.filled) == 1)])


def find_section(rows: Sequence[Row], section: str) -> Table | None:
    """Its headings are the first row that has a key of the section beside the entries' names."""
    known = headings.section_columns(section)
    for index, row in enumerate(rows[:TITLE_ROWS]):
        if len(row.filled) < 2 or not all(isinstance(cell, str) for cell in row.filled):
            continue
        columns, end = Columns.of(row.cells, known), index + 1
        if end < len(rows) and (titles := _with_units(row.cells, rows[end].cells)):
            columns, end = Columns.of(titles, known), end + 1
        if "name" not in columns.keys:  # The first column names the entry: `point`, `link`, `load`.
            columns.keys[next(i for i, title in enumerate(columns.titles) if title)] = "name"
        with within(row.place):
            columns.check(known)
        if len(columns.read) > 1:
            return Table(rows[:index], rows[index:end], rows[end:], columns)
    return None


def _find_headings(rows: Sequence[Row]) -> Table | None:
    for index, row in enumerate(rows[:TITLE_ROWS]):
        if sum(isinstance(cell, str) for cell in row.filled) < 2 or not all(
            isinstance(cell, str | int | float) for cell in row.filled
        ):
            continue
        titles, end = row.cells, index + 1
        for join_row in (_two_rows, _with_units):
            if end < len(rows) and (joined := join_row(titles, rows[end].cells)):
                titles, end = joined, end + 1
        if end > index + 1 and (columns := Columns.of(titles)).names_links:
            return Table(rows[:index], rows[index:end], rows[end:], columns)
        below = rows[index + 1].cells if index + 1 < len(rows) else []
        # A merged heading may be the last one, with nothing over its second column.
        padded = row.cells + [None] * (len(below) - len(row.cells))
        if (columns := Columns.of(padded)).names_links and sum(map(bool, columns.keys)) > 1:
            return Table(rows[:index], [row], rows[index + 1 :], columns)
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
    pairs = [
        (top, "" if low == top else folded(headings.with_unit_words(f"({low or ''})")))
        for top, low in zip_longest(upper, lower)
    ]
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
