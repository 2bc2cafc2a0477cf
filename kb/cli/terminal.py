"""A report's blocks, printed for people."""

import sys
from collections.abc import Iterable, Sequence
from itertools import zip_longest
from typing import TYPE_CHECKING, Any, assert_never

from kb.api.report import (
    Block,
    Facts,
    Figures,
    Heading,
    Hint,
    Items,
    Notes,
    Numbers,
    Paragraph,
    Report,
    Table,
    Words,
    filled,
    worded,
)
from kb.cli.encoding import as_printed
from kb.cli.language import language
from kb.text import msg

if TYPE_CHECKING:
    from rich.console import Console

_GAP, _UNBROKEN = 3, 12
_STYLES = {"plain": None, "quiet": "dim", "warning": "yellow", "command": None}


def console(stderr: bool = False) -> "Console":
    """Markup is off, so that a user's text stays text."""
    from rich.console import Console

    stream = sys.stderr if stderr else sys.stdout
    # A pipe has no width, and folding there would break grep.
    width = None if stream.isatty() else 160
    return Console(file=stream, markup=False, highlight=False, emoji=False, width=width)


def print_report(report: Report) -> None:
    previous: Block | None = None
    for block in filled(report):
        if previous and _stand_apart(previous, block):
            print()
        _print_block(block)
        previous = block


def _stand_apart(above: Block, below: Block) -> bool:
    if isinstance(below, Heading | Table | Numbers):
        return True
    runs_on = isinstance(above, Heading) or all(
        isinstance(x, Paragraph | Notes | Hint) for x in (above, below)
    )
    return not runs_on


def _print_block(block: Block) -> None:
    match block:
        case Heading(text):
            _print_line(text, "bold")
        case Paragraph(text, tone):
            _print_line(text, _STYLES[tone], fold=tone != "command")
        case Facts(rows) | Figures(rows):
            _print_table(("", ""), (row[:2] for row in rows))
        case Table(headings, rows, most):
            _print_table(headings, (lines := list(rows))[:most])
            if most and len(lines) > most:
                rest = msg("… and {n} more; see --format json.")
                _print_line(rest.format(n=len(lines) - most))
        case Numbers():
            _print_numbers(block)
        case Items(items):
            for item in items:
                _print_line(f"- {_shown(item)}")
        case Notes(notes):
            print_notes(notes)
        case Hint(text):
            print_notes([text])
        case _:
            assert_never(block)


def _shown(cell: Any) -> str:
    return worded(cell, language.get())


def _print_line(line: Words, style: str | None = None, fold: bool = True) -> None:
    console().print(_shown(line), style=style, soft_wrap=not (fold and sys.stdout.isatty()))


def print_notes(notes: Iterable[Words], stderr: bool = False) -> None:
    for note in notes:
        screen = console(stderr)
        screen.print(f"* {_shown(note)}", soft_wrap=not screen.file.isatty())


def _print_numbers(block: Numbers) -> None:
    """Aligned by hand, since Rich takes minutes over a long table."""
    tops = [
        [as_printed(_shown(words)) for words in (column.name, column.caption)] for column in block.columns
    ]
    widths = [max(column.width, *map(len, top)) for column, top in zip(block.columns, tops, strict=True)]
    for line in zip(*tops, strict=True):
        if any(line):
            print("  ".join(map(str.rjust, line, widths)).rstrip())
    forms = [f">z{width}{column.form}" for column, width in zip(block.columns, widths, strict=True)]
    point = "," if language.get() == "ru" else "."
    for row in block.rows:
        cells = (
            " " * w if x is None else format(x, form) for x, form, w in zip(row, forms, widths, strict=True)
        )
        print("  ".join(cells).rstrip().replace(".", point))


def _print_table(headings: Sequence[Words], rows: Iterable[Sequence[Any]]) -> None:
    from rich import box
    from rich.table import Table as RichTable

    screen = console()
    titles, *lines = ([as_printed(_shown(cell)) for cell in row] for row in (headings, *rows))
    if screen.file.isatty() and len(titles) > 2 and _narrowest([titles, *lines]) > screen.width:
        # Columns would break words and numbers apart, so each row becomes a paragraph.
        for line in lines:
            for title, cell in zip(titles, line, strict=False):
                if cell:
                    screen.print(f"{title}: {cell}" if title else cell)
            screen.print()
        return
    table = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, show_header=any(headings))
    for title in titles:
        table.add_column(title, overflow="fold")
    for line in lines:
        table.add_row(*line)
    with screen.capture() as drawn:
        screen.print(table)
    sys.stdout.write("".join(f"{line.rstrip(' ')}\n" for line in drawn.get().split("\n")[:-1]))


def _narrowest(lines: Sequence[Sequence[str]]) -> int:
    """The width of a table whose columns each hold their longest word, if that is not very long."""
    columns = zip_longest(*lines, fillvalue="")
    longest = (max(map(len, " ".join(cells).split()), default=0) for cells in columns)
    return sum(min(length, _UNBROKEN) + _GAP for length in longest) - _GAP
