"""A table of joints as text, parted by commas, semicolons, tabs, bars or spaces."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any

from kb.cells import spreadsheet_cell
from kb.errors import KbError
from kb.formats import limits
from kb.formats.description import Written, line_place
from kb.formats.registry import Source
from kb.formats.table.joint_rows import to_grids
from kb.formats.table.reading import TableReader
from kb.formats.table.rows import TITLE_ROWS, find_table, no_headings
from kb.formats.table.sheets import Row, Sheet
from kb.model.mechanism import Mechanism
from kb.text import msg

_SEPARATOR_LINE = re.compile(r'\A\s*"?sep=([^"\n])"?[,;\t ]*$', re.I | re.M)
_HEAD = 100_000


def has_headings(text: str) -> bool:
    return _separator(text) is not None


def read(source: Source) -> Mechanism:
    text = source.text
    separator = _separator(text)
    if separator is None:
        raise no_headings()
    # The line that names the separator is emptied, so that the others keep their numbers.
    sheet = Sheet("", list(_rows(_SEPARATOR_LINE.sub(lambda x: "\n" * x[0].count("\n"), text), separator)))
    reader = TableReader([sheet], "." if separator == "," else ".,", may_spill=separator in ", ")
    reader.read(sheet)
    return reader.mechanism(source.name)


def _separator(text: str) -> str | None:
    """The one under which most headings make sense; counting signs is misled by decimal commas."""
    declared = _SEPARATOR_LINE.match(text[:200])
    scores: dict[str, int] = {}
    for separator in (*(declared[1] if declared else ""), *",;\t| "):
        rows: list[Row] = []
        with suppress(KbError):  # A fault further down is reported when the table is read.
            rows.extend(islice(_rows(text[:_HEAD], separator), TITLE_ROWS + 1))
        table = find_table(rows)
        # Parted by spaces, a sentence may pass for headings.
        if table and (separator != " " or ("type" in table.columns.keys and not scores)):
            scores[separator] = table.known
    return max(scores, key=scores.__getitem__, default=None)


def _rows(text: str, separator: str) -> Iterator[Row]:
    csv.field_size_limit(max(csv.field_size_limit(), limits.MAX_BYTES))
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    line, filled, last_line = 1, 0, text.rstrip("\n").count("\n") + 1
    for cells in reader:
        if len(cells) == 1 and cells[0].count(separator) > 2 and separator != " " and "\n" not in cells[0]:
            # A spreadsheet that did not know the separator has saved the whole line as one cell.
            cells = next(csv.reader(cells, delimiter=separator, skipinitialspace=True))
        if any(cells) and (row := Row.of(line, cells)).cells:
            filled += 1
            limits.check_table_size(filled, len(row.cells))
            if "\n" in cells[-1] and reader.line_num >= last_line and text.count('"') % 2:
                error = KbError(msg("a quotation mark is not closed."))
                raise error.within(line_place(line))
            yield row
        line = reader.line_num + 1


def write(mechanism: Mechanism) -> Written:
    lines: list[list[Any]] = []
    for section, grid in to_grids(mechanism).items():
        lines += grid if section == "joints" else [[], [f"[{section}]"], *grid]
    width = max(map(len, lines))
    output = io.StringIO()
    csv.writer(output).writerows([*map(_cell, line), *[None] * (width - len(line))] for line in lines)
    text = output.getvalue()
    # Without the mark, Excel reads the file in the local code page.
    return Written(text.encode("utf-8" if text.isascii() else "utf-8-sig"))


def _cell(value: Any) -> Any:
    if isinstance(value, float) and value.is_integer():
        return int(value)
    return "yes" if value is True else spreadsheet_cell(value)
