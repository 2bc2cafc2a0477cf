"""What the pages of the atlas share: pictures, captions and paging."""

from base64 import b64encode
from collections.abc import Iterator, Sequence
from html import escape
from typing import Any, TypeVar

import streamlit as st

from kb.api.atlas.shapes import ChainSummary, GroupOfLinks
from kb.api.structures import starting_mechanism
from kb.text import Text, join, msg, plural

from ..bench import open_in_workbench
from ..language import plain, t

Entry = TypeVar("Entry")

PAGE_SIZE = 12
_GRID = """
.st-key-cards {display: grid; align-items: stretch;
    grid-template-columns: repeat(auto-fill, minmax(min(280px, 100%), 1fr))}
.st-key-cards :is(p, a span) {overflow-wrap: anywhere; white-space: normal; line-height: 1.5}
"""
_LINK_KINDS = (
    msg("binary"),
    msg("ternary"),
    msg("quaternary"),
    msg("quinary"),
)


def pictures(*drawings: tuple[str, str]) -> None:
    st.html(side_by_side(*drawings))


def side_by_side(*drawings: tuple[str, str]) -> str:
    """SVG drawings side by side, each with its words for those who cannot see it."""
    images = "".join(
        f'<img src="data:image/svg+xml;base64,{b64encode(svg.encode()).decode()}" alt="{escape(words)}" '
        'style="flex: 1; min-width: 0; max-width: 26rem">'
        for svg, words in drawings
    )
    return f'<div style="display: flex; justify-content: center">{images}</div>'


def cards(entries: Sequence[Entry]) -> Iterator[tuple[Entry, Any]]:
    """Each entry with a framed container, in as many columns as fit."""
    st.html(f"<style>{_GRID}</style>")
    grid = st.container(key="cards")
    return ((entry, grid.container(border=True, height="stretch", gap="xsmall")) for entry in entries)


def link_kind(hinges: int) -> Text:
    known = hinges - 2 < len(_LINK_KINDS)
    return _LINK_KINDS[hinges - 2] if known else msg("with {hinges} hinges", hinges=hinges)


def assortment_in_words(assortment: Sequence[int]) -> Text:
    kinds = ((link_kind(hinges), count) for hinges, count in enumerate(assortment, 2) if count)
    return join(", ", (msg("{n} {kind}", n=count, kind=kind) for kind, count in kinds))


def traits(chain: ChainSummary) -> Text:
    inversions = plural("{n} inversion", "{n} inversions", chain["inversions"])
    parts = [assortment_in_words(chain["assortment"]), inversions]
    if chain["fractionated"]:
        parts.append(msg("fractionated"))
    if not chain["planar"]:
        parts.append(msg("graph not planar"))
    return join(" · ", parts)


def coloured(groups: Sequence[GroupOfLinks]) -> tuple[list[int], ...]:
    return tuple(group["links"] for group in groups)


def current_page(question: object, total: int) -> int:
    """The page in the URL, from 1; back to the first when the visitor changes the question."""
    if st.session_state.get("paged_question", question) != question:
        st.query_params.pop("page", None)
    st.session_state["paged_question"] = question
    asked = st.query_params.get("page", "1")
    return min(max(int(asked), 1), _pages(total)) if asked.isdecimal() and len(asked) < 10 else 1


def _pages(total: int) -> int:
    return max(1, -(-total // PAGE_SIZE))


def pager(page: int, total: int, heading: Text | None = None) -> None:
    """Above the cards it has a heading; below them, none."""
    key = f"pager:{heading is None}:{page}"

    def turn() -> None:
        st.query_params["page"] = str(st.session_state.pop(key))

    with st.container(horizontal=True, vertical_alignment="center", horizontal_alignment="distribute"):
        if heading:
            st.markdown(f"**{plain(heading)}**")
        if total > PAGE_SIZE:
            st.pagination(_pages(total), default=page, key=key, on_change=turn, width=400)


def workbench_button(structure_id: str) -> None:
    label = t(msg("Open in the workbench"))
    if st.button(label, key=f"open:{structure_id}", icon=":material/construction:"):
        open_in_workbench(starting_mechanism(structure_id))
