"""The knowledge base in files for other tools."""

import io
import json
import os
from pathlib import Path
from typing import Any

from typing_extensions import TypedDict

from kb import __version__
from kb.cells import flat_cell, write_csv
from kb.errors import KbError, quoted
from kb.formats.description import within
from kb.formats.saving import save
from kb.store import dump
from kb.store.database import reading
from kb.store.engines import database_url, sqlite_file
from kb.store.sections import SECTIONS
from kb.text import msg, printable

_SQLITE = (".sqlite", ".sqlite3", ".db")
_CELL_LETTERS = 32_000
"""Excel's limit is 32,767."""


class Exported(TypedDict):
    path: str
    rows: dict[str, int]


def export(out: Path, overwrite: bool = False) -> Exported:
    """By the extension: .xlsx, .json or .sqlite; without one, a folder of CSV files."""
    kind = "" if os.path.isdir(out) else out.suffix.lower()
    if kind not in ("", ".xlsx", ".json", *_SQLITE):
        raise KbError(
            msg(
                "Cannot export to {kind}. Name a file .xlsx, .json or .sqlite, or a folder for CSV files.",
                kind=quoted(kind),
            )
        )
    check_is_not_the_database(out)
    with reading(*SECTIONS) as session:
        tables, views = dump.tables(session.connection()), dump.views(session.connection())
    sheets = {**views, dump.DICTIONARY: dump.dictionary(), **tables}
    with within(str(out)):
        if kind in _SQLITE:
            save(dump.standalone_sqlite(tables), out, overwrite)
        elif kind == ".json":
            whole = {"version": __version__, "views": views, "tables": tables}
            save(_json(whole | {dump.DICTIONARY: sheets[dump.DICTIONARY]}), out, overwrite)
        elif kind == ".xlsx":
            from kb.formats.xlsx import workbook

            save(
                workbook({name: _with_long_cells_continued(grid) for name, grid in _grids(sheets).items()}),
                out,
                overwrite,
            )
        else:
            _save_folder(_grids(sheets), out, overwrite)
    return {"path": str(out), "rows": {name: len(rows) for name, rows in sheets.items()}}


def check_is_not_the_database(out: Path) -> None:
    database = sqlite_file(database_url())
    if database and os.path.realpath(database) == os.path.realpath(out):
        raise KbError(msg("{path} is the database in use; choose another file.", path=out))


def _json(value: Any) -> bytes:
    return json.dumps(value, ensure_ascii=False, indent=1).encode()


def _grids(sheets: dict[str, dump.Rows]) -> dict[str, list[list[Any]]]:
    headings = dump.column_names()
    return {
        name: [headings[name], *([flat_cell(value) for value in row.values()] for row in rows)]
        for name, rows in sheets.items()
    }


def _with_long_cells_continued(grid: list[list[Any]]) -> list[list[Any]]:
    """What a cell of XLSX cannot hold, such as a cam's profile, goes on in `details_2`, `details_3`…"""
    columns = []
    for heading, *cells in zip(*grid, strict=True):
        cells = [printable(cell) if isinstance(cell, str) else cell for cell in cells]
        longest = max((len(cell) for cell in cells if isinstance(cell, str)), default=0)
        columns.append([heading, *(x[:_CELL_LETTERS] if isinstance(x, str) else x for x in cells)])
        for number, start in enumerate(range(_CELL_LETTERS, longest, _CELL_LETTERS), 2):
            parts = (x[start : start + _CELL_LETTERS] or None if isinstance(x, str) else None for x in cells)
            columns.append([f"{heading}_{number}", *parts])
    return [list(row) for row in zip(*columns, strict=True)]


def _save_folder(grids: dict[str, list[list[Any]]], folder: Path, overwrite: bool) -> None:
    paths = {name: folder / f"{name}.csv" for name in grids}
    if not overwrite and (taken := next((path for path in paths.values() if os.path.exists(path)), None)):
        raise KbError(msg("{name} already exists; add --force to replace it.", name=taken.name))
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise KbError(msg("the folder cannot be made ({why}).", why=error.strerror)) from None
    for name, grid in grids.items():
        text = io.StringIO()
        write_csv(text, grid)
        # Without the byte-order mark Excel reads Cyrillic in the system's code page.
        save(text.getvalue().encode("utf-8-sig"), paths[name], overwrite)


def mechanism_schema() -> dict[str, Any]:
    """The JSON Schema of the mechanism file."""
    from kb.model.mechanism import Mechanism

    schema = Mechanism.model_json_schema()
    schema["properties"]["$schema"] = {"type": "string"}
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}
