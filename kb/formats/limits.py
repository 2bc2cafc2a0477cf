"""How large and how deep a file may be. All are far above real use."""

import re
from itertools import accumulate
from pathlib import Path

from kb.errors import KbError, LimitError
from kb.text import msg

MAX_BYTES = 16 * 2**20
MAX_NESTING = 32
"""Of brackets and dotted keys in TOML and JSON."""
MAX_XML_NESTING = 1_000
MAX_XML_ELEMENTS = 500_000
MAX_INCLUDES = 200
MAX_UNPACKED_BYTES = 32 * 2**20
"""Of a workbook."""
MAX_ROWS = 100_000
MAX_COLUMNS = 100
MAX_CELLS = 2_000_000
"""Of an ODS workbook, in which a few bytes can repeat a row a million times."""


def check_size(size: int, limit: int = MAX_BYTES) -> None:
    if size > limit:
        raise LimitError(msg("the file is larger than the limit of {n} MB.", n=limit // 2**20))


def read_limited(path: Path, limit: int = MAX_BYTES) -> bytes:
    """A file's bytes; no more are read than it takes to see that there are too many."""
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except (FileNotFoundError, NotADirectoryError, ValueError):
        raise KbError(msg("there is no such file.")) from None
    except IsADirectoryError:
        raise KbError(msg("this is a folder, not a file.")) from None
    except OSError as error:
        raise KbError(msg("the file cannot be read ({why}).", why=error.strerror)) from None
    check_size(len(data), limit)
    return data


def check_table_size(rows: int, columns: int) -> None:
    if rows > MAX_ROWS or columns > MAX_COLUMNS:
        raise LimitError(
            msg("a table has at most {rows} rows and {columns} columns.", rows=MAX_ROWS, columns=MAX_COLUMNS)
        )


def check_cells(count: int) -> None:
    if count > MAX_CELLS:
        raise LimitError(msg("a workbook has at most {n} cells.", n=MAX_CELLS))


def too_deep(limit: int) -> LimitError:
    return LimitError(msg("the nesting is deeper than the limit of {n} levels.", n=limit))


def check_brackets(code: str) -> None:
    """`code` is TOML or JSON without its strings and comments."""
    steps = (1 if bracket in "[{" else -1 for bracket in re.sub(r"[^\[\]{}]+", "", code))
    if any(depth > MAX_NESTING for depth in accumulate(steps)):
        raise too_deep(MAX_NESTING)
