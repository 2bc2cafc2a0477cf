"""A report for people, as blocks that say nothing of where they are shown.

`kb.cli.terminal` prints them, and `dashboards.report` shows them on a page.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, Literal, NamedTuple

from kb.cells import flat_cell
from kb.text import Text, decimal, join, localize, msg, printable

Words = Text | str
_YES, _NO = msg("yes"), msg("no")


class Link(NamedTuple):
    """A cell that leads to a page of the dashboard."""

    label: Words
    page: str
    state: Mapping[str, str]
    command: str | None = None
    """What a terminal prints in place of the label."""


class Heading(NamedTuple):
    text: Words


class Paragraph(NamedTuple):
    text: Words
    tone: Literal["plain", "quiet", "warning", "command"] = "plain"


class Facts(NamedTuple):
    """Labels and values. Those without a value are left out."""

    rows: Sequence[tuple[Words, Any]]


class Figures(NamedTuple):
    """The few facts that matter most: a label, a value, and what it means."""

    rows: Sequence[tuple[Words, Any, Words]]


class Table(NamedTuple):
    headings: Sequence[Words]
    rows: Iterable[Sequence[Any]]
    most: int | None = None
    """The rows past so many are folded away."""

    @classmethod
    def of(cls, columns: Mapping[str, Words], records: Iterable[Mapping[str, Any]]) -> "Table":
        """The given keys of each record, under their headings."""
        return cls(list(columns.values()), [[record.get(key) for key in columns] for record in records])

    def without_empty_columns(self) -> "Table":
        rows = list(self.rows)
        kept = [i for i in range(len(self.headings)) if any(row[i] not in (None, "", []) for row in rows)]
        return Table([self.headings[i] for i in kept], [[row[i] for i in kept] for row in rows], self.most)


class Column(NamedTuple):
    name: Words
    caption: Words = ""
    form: str = ".6g"
    width: int = 12


class Numbers(NamedTuple):
    """A table of numbers, which may be long and is never folded."""

    columns: Sequence[Column]
    rows: Iterable[Sequence[float | None]]


class Items(NamedTuple):
    """A list with bullets."""

    items: Sequence[Any]


class Notes(NamedTuple):
    notes: Sequence[Words]


class Hint(NamedTuple):
    """Advice about flags, which a page leaves out."""

    text: Words


Block = Heading | Paragraph | Facts | Figures | Table | Numbers | Items | Notes | Hint
Report = Iterable[Block]

NOTHING_FOUND = Paragraph(msg("Nothing found."))


def worded(cell: Any, lang: str) -> str:
    """Any cell as plain text.

    >>> worded([1.5, -0.0, None], "ru"), worded(["a b", True], "en")
    ('1,5 0', 'a b; yes')
    """
    if isinstance(cell, Link):
        return worded(cell.label if cell.command is None else cell.command, lang)
    if isinstance(cell, list | tuple):
        return flat_cell([words for item in cell if (words := worded(item, lang))])
    if isinstance(cell, bool):
        cell = _YES if cell else _NO
    elif isinstance(cell, float):
        cell = decimal(cell, "z.6g")
    return "" if cell is None else printable(str(flat_cell(localize(cell, lang))))


def filled(report: Report) -> Iterator[Block]:
    """The blocks that have something to show."""
    for block in report:
        if isinstance(block, Facts):
            block = Facts([(label, value) for label, value in block.rows if worded(value, "en")])
        elif isinstance(block, Table):
            block = block._replace(rows=list(block.rows))
        if block.rows if isinstance(block, Facts | Table) else block[0]:
            yield block


def pair_links(codes: Iterable[str]) -> list[Link]:
    return [Link(code, "pair", {"code": code}) for code in codes]


def link_names(links: Iterable[str], titles: Mapping[str, Text]) -> Text:
    """`titles` are those of `kb.model.link_names.link_titles`."""
    return join(", ", (titles.get(link, link) for link in links))
