"""One pair: its bodies in 3-D, its facts, and all that it links to."""

import streamlit as st

from kb.api import pairs, stored
from kb.api.pairs.shapes import BASES, CLASSES, CONTACTS, STATUSES, ShownPair
from kb.errors import NotFoundError
from kb.text import Text, msg, verbatim

from .. import state
from ..language import plain, t
from ..messages import show_notes
from ..navigation import heading, link
from ..panels import calculators, mechanism_cards, pair_cards, pair_viewer, tools

_DEFAULT = "ШЖ3"
_MECHANISMS_SHOWN = 8


def show() -> None:
    try:
        pair = pairs.show_pair(st.query_params.get("code") or _DEFAULT)
    except NotFoundError as error:
        st.error(plain(error.text), icon=":material/error:")
        _chooser(None)
        return
    title, chooser = st.columns([3, 2], vertical_alignment="center")
    with title:
        heading(pair["code"])
    with chooser:
        _chooser(pair["code"])
    st.markdown(f"##### {plain(pair_cards.capitalised(pair['bodies']))}", anchors=False)
    picture, facts = st.columns([3, 2], gap="medium")
    with picture:
        pair_viewer.show(pair["code"])
    with facts:
        _facts(pair)
    show_notes(pair["notes"])
    _same_motion(pair)
    _mechanisms(pair["code"])
    calculators.links(pair=pair["code"])
    st.subheader(t(msg("In other tools")), anchor=False)
    tools.show(pair["code"])


def _chooser(code: str | None) -> None:
    names = {
        pair["code"]: f"{pair['code']} · {t(pair['bodies'])}" for pair in pairs.list_pairs(everything=True)
    }
    st.selectbox(
        t(msg("Pair")),
        list(names),
        format_func=names.__getitem__,
        placeholder=t(msg("Choose a pair")),
        label_visibility="collapsed",
        **state.in_url("code", code),
    )


def _facts(pair: ShownPair) -> None:
    status = STATUSES[pair["status"]] + (verbatim(": ") + pair["reason"] if pair["reason"] else "")
    spin = f"±{pair['spin_range']:.0f}°" if pair["spin_range"] else None
    facts: dict[Text, Text | str | None] = {
        msg("Class"): CLASSES[pair["class"]],
        msg("Contact"): CONTACTS[pair["contact"]],
        msg("Complex"): pair["complex"],
        msg("Freedoms"): f"{pair['dof']}: {' '.join(pair['freedoms'])}".rstrip(": "),
        msg("To first order"): str(pair["first_order_dof"]),
        msg("These bodies can spin"): spin,
        msg("Basis"): BASES[pair["basis"]],
        msg("Status"): status,
        msg("Slug"): pair["slug"],
        msg("Used in"): pair["uses"],
    }
    st.table({plain(label): plain(value) for label, value in facts.items() if value}, border="horizontal")
    if pair["freedoms"]:
        motion = ",".join(pair["freedoms"])
        link("find", msg("All pairs with this motion"), complex=motion)
        link("selection", msg("Compare them under a load"), motion=motion)
    words = msg("All pairs of the overlap {code}", code=pair["overlap"])
    link("classification", words, tab="pairs", overlap=pair["overlap"], status="all")
    link("sources", msg("Sources and errata"))


def _same_motion(pair: ShownPair) -> None:
    if others := [
        other for other in pairs.list_pairs(everything=True) if other["code"] in pair["same_motion"]
    ]:
        st.subheader(t(msg("The same motion")), anchor=False)
        pair_cards.show(others, small=True)


def _mechanisms(code: str) -> None:
    st.subheader(t(msg("In mechanisms")), anchor=False)
    found = stored.list_mechanisms(pair=code)
    if not found:
        st.caption(t(msg("No mechanism of the catalogue uses it.")))
        return
    mechanism_cards.show(found[:_MECHANISMS_SHOWN])
    if len(found) > _MECHANISMS_SHOWN:
        words = msg("All {count} in the catalogue", count=len(found))
        link("catalogue", words, pair=code)
