"""The blocks of an operation's report, shown on a page."""

from collections.abc import Iterable, Sequence
from html import escape
from typing import Any, assert_never

import streamlit as st

from kb.api.report import (
    Block,
    Facts,
    Figures,
    Heading,
    Hint,
    Items,
    Link,
    Notes,
    Numbers,
    Paragraph,
    Report,
    Table,
    filled,
    worded,
)
from kb.text import decimal, msg, signed

from .language import language, plain, t
from .messages import show_notes
from .navigation import anchor


def show_report(report: Report) -> None:
    for block in filled(report):
        _show(block)


def _show(block: Block) -> None:
    match block:
        case Heading(text):
            st.markdown(f"##### {plain(text)}", anchors=False)
        case Paragraph(text, "command"):
            st.code(t(text).strip(), language=None)
        case Paragraph(text, tone):
            {"quiet": st.caption, "warning": st.warning}.get(tone, st.markdown)(plain(text))  # type: ignore[operator]
        case Facts(rows):
            st.html(_table([], rows, "facts"))
        case Figures(rows):
            with st.container(horizontal=True):
                for label, value, meaning in rows:
                    st.metric(t(label), signed(worded(value, language())), help=t(meaning), border=True)
        case Table():
            _show_table(block)
        case Numbers(columns, rows):
            headings = [f"{_cell(x.name)}<br><small>{_cell(x.caption)}</small>" for x in columns]
            cells = (
                [
                    None if x is None else signed(t(decimal(x, "z" + c.form)))
                    for x, c in zip(row, columns, strict=True)
                ]
                for row in rows
            )
            st.html(_table(headings, cells, "numbers"))
        case Items(items):
            st.html("<ul>" + "".join(f"<li>{_cell(item)}</li>" for item in items) + "</ul>")
        case Notes(notes):
            show_notes(notes)
        case Hint():
            pass
        case _:
            assert_never(block)


def _show_table(table: Table) -> None:
    rows, headings = list(table.rows), list(map(_cell, table.headings))
    st.html(_table(headings, rows[: table.most]))
    if table.most and len(rows) > table.most:
        with st.expander(t(msg("All {count} rows", count=len(rows)))):
            st.dataframe(
                {
                    t(heading): [worded(row[i], language()) for row in rows]
                    for i, heading in enumerate(table.headings)
                },
                hide_index=True,
            )


def _table(headings: Sequence[str], rows: Iterable[Sequence[Any]], kind: str = "") -> str:
    """The headings are HTML already."""
    head = "<tr>" + "".join(f"<th>{heading}</th>" for heading in headings) + "</tr>" if headings else ""
    body = "".join("<tr>" + "".join(f"<td>{_cell(cell)}</td>" for cell in row) + "</tr>" for row in rows)
    return f'<div class="kb-table {kind}"><table>{head}{body}</table></div>'


def _cell(cell: Any) -> str:
    if isinstance(cell, Link):
        return anchor(cell.page, cell.label, **cell.state)
    if isinstance(cell, list) and any(isinstance(item, Link) for item in cell):
        return " ".join(map(_cell, cell))
    return escape(worded(cell, language()))
