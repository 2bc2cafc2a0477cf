"""The catalogue: every stored mechanism as a card, with search and filters."""

from collections.abc import Mapping

import streamlit as st

from kb.api import stored
from kb.api.stored import MechanismSummary
from kb.model.joints.types import JOINT_TYPES
from kb.pairs.catalogue import all_pairs
from kb.text import Text, msg, msg_in, plural

from .. import state
from ..language import language, t
from ..navigation import link
from ..panels import history, mechanism_cards

BATCH = 36


def show() -> None:
    st.title(t(msg("Catalogue of mechanisms")))
    everything = stored.list_mechanisms()
    found = _filtered(everything)
    with st.container(horizontal=True, vertical_alignment="center"):
        total = plural("{n} mechanism", "{n} mechanisms", len(found))
        st.caption(t(total), width="content")
        if len(found) < len(everything):
            label = t(msg("Clear the filters"))
            st.button(label, key="clear", type="tertiary", icon=":material/close:", on_click=_clear)
        link("workbench", msg("Add your own in the workbench"))
    history.removed()
    if not found:
        st.info(t(msg("No mechanism passes all these filters.")))
        return
    count = _count_shown([entry["key"] for entry in found])
    mechanism_cards.show(found[:count])
    if count < len(found):
        st.button(
            t(msg("Show more ({count} left)", count=len(found) - count)),
            key="more",
            on_click=lambda: st.query_params.update(shown=str(count + BATCH)),
            width="stretch",
        )


def _clear() -> None:
    st.query_params.from_dict({"lang": language()})


def _filtered(everything: list[MechanismSummary]) -> list[MechanismSummary]:
    search, family, function = st.columns(3)
    with search:
        hint = t(msg("straight line, Watt, pump…"))
        text = state.text("q", t(msg("Name or use")), placeholder=hint)
    with family:
        in_family = _any_or("family", t(msg("Family")), stored.vocabulary("family"))
    with function:
        in_function = _any_or("function", t(msg("Function")), stored.vocabulary("function"))
    kinds = {key: kind.title for key, kind in JOINT_TYPES.items()}
    link_counts = sorted({entry["links"] for entry in everything})
    mobilities = sorted({entry["mobility"] for entry in everything if entry["mobility"] is not None})
    with st.container(horizontal=True, vertical_alignment="bottom"):
        pair = _any_or("pair", t(msg("Pair")), kinds | {pair.code: pair.code for pair in all_pairs()})
        links = _any_or("links", t(msg_in("how many", "Links")), {str(n): str(n) for n in link_counts})
        mobility = _any_or("mobility", t(msg("Mobility")), {str(n): str(n) for n in mobilities})
        own = state.flag("own", t(msg("Only mine")))
    if not any((text, in_family, in_function, pair, links, mobility, own)):
        return everything
    return stored.list_mechanisms(
        text,
        family=in_family,
        function=in_function,
        pair=pair,
        links=int(links) if links else None,
        mobility=int(mobility) if mobility else None,
        origin="user" if own else None,
    )


def _any_or(name: str, label: str, offered: Mapping[str, Text | str]) -> str | None:
    """A value in the URL that is not on offer is still asked for, rather than silently dropped."""
    asked = st.query_params.get(name, "")[:40]
    is_usable = asked and (name not in ("links", "mobility") or asked.isdecimal())
    extra = {asked: asked} if is_usable and asked not in offered else {}
    chosen = state.choice(name, label, {"any": msg_in("no filter", "any"), **offered, **extra})
    return None if chosen == "any" else chosen


def _count_shown(keys: list[str]) -> int:
    """The URL's, until a filter changes what is found."""
    if st.session_state.get("catalogue_found", keys) != keys:
        st.query_params.pop("shown", None)
    st.session_state["catalogue_found"] = keys
    asked = st.query_params.get("shown", "")[:6]
    return max(int(asked), BATCH) if asked.isdecimal() else BATCH
