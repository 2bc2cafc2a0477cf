"""Printing lists that are too long to hold in memory, and the progress of finding them."""

import csv
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import chain, islice
from typing import TYPE_CHECKING, Any

from kb.cli.encoding import keep_letters
from kb.cli.language import say
from kb.cli.terminal import console
from kb.text import Text, msg

if TYPE_CHECKING:
    from kb.atlas.enumeration import Progress

_ALIGNED_ROWS = 1000
_FOUND = msg("Found")


def stream_csv(columns: Iterable[str], rows: Iterable[Mapping[str, Any]]) -> None:
    """For cells that the program wrote itself: they are not guarded against spreadsheets' formulas."""
    # The first row shows the signs that they all use, and a message the letters of the chosen language.
    first = list(islice(rows := iter(rows), 1))
    keep_letters(f"{first}{say(_FOUND)}")
    writer = csv.DictWriter(sys.stdout, list(columns), lineterminator="\n")
    writer.writeheader()
    writer.writerows(chain(first, rows))


def stream_table(headings: Sequence[Text | str], rows: Iterator[Sequence[str]]) -> None:
    """The first rows set the widths, and the rest follow them."""
    first = list(islice(rows, _ALIGNED_ROWS))
    if not first:
        print(say(msg("There are none with these properties.")))
        return
    top = [say(heading) for heading in headings]
    widths = [max(map(len, column)) for column in zip(top, *first, strict=True)]
    for row in chain([top], first, rows):
        print("  ".join(map(str.ljust, row, widths)).rstrip())


@contextmanager
def progress_bar(is_wanted: bool) -> "Iterator[Progress | None]":
    """Shown on a terminal only."""
    if not (is_wanted and sys.stderr.isatty()):
        yield None
        return
    from rich import progress

    columns = (
        progress.TextColumn("{task.description}"),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
    )
    with progress.Progress(
        *columns, console=console(stderr=True), transient=True, redirect_stdout=False
    ) as bar:
        task = bar.add_task(say(msg("Preparing (slow the first time)")), total=None)
        words = say(_FOUND)
        yield lambda done, total, found: bar.update(
            task, completed=done, total=total, description=f"{words}: {found}"
        )
