"""What the search box found."""

from html import escape

import streamlit as st

from kb.api.search import Found, Kind, search
from kb.text import Text, msg

from .. import state
from ..language import t
from ..navigation import link
from ..panels import cards

# For each kind: its heading, its page, and the name of that page's parameter.
_GROUPS: dict[Kind, tuple[Text, str, str]] = {
    "complex": (msg("Motion complexes"), "find", "complex"),
    "pair": (msg("Pairs"), "pair", "code"),
    "mechanism": (msg("Mechanisms"), "mechanism", "name"),
    "chain": (msg("Chains"), "chain", "id"),
    "calculator": (msg("Calculators"), "calculator", "name"),
}
_MOST_SHOWN = 24


def show() -> None:
    st.title(t(msg("Search")))
    sought = state.text(
        "q",
        t(msg("Pairs, mechanisms, chains and calculators")),
        placeholder=t(msg("Hooke, straight line, ШЖ3, Watt")),
    )
    found = search(sought)
    if sought.strip() and not found:
        st.info(t(msg("Nothing found. Try fewer words, or browse:")))
    if not found:
        link("classification", msg("All pairs"))
        link("catalogue", msg("All mechanisms"))
        link("calculators", msg("All calculators"))
    for kind in dict.fromkeys(hit["kind"] for hit in found):
        heading, view, parameter = _GROUPS[kind]
        hits = [hit for hit in found if hit["kind"] == kind]
        st.subheader(f"{t(heading)} · {len(hits)}", anchor=False)
        cards.grid((_card(hit, view, parameter) for hit in hits[:_MOST_SHOWN]), "19rem")
        if len(hits) > _MOST_SHOWN:
            st.caption(t(msg("Add a word to see the rest.")))


def _card(hit: Found, view: str, parameter: str) -> str:
    summary = f"<small>{escape(t(hit['summary'] or ''))}</small>"
    return cards.linked(cards.words(hit["title"], summary), view, **{parameter: hit["name"]})
