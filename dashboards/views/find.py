"""Find a pair: by a complex, or by switching freedoms on and off."""

import streamlit as st

from kb.api import pairs
from kb.api.pairs.shapes import Alternative, Answer
from kb.errors import KbError
from kb.pairs.complexes import CONTACT_FREEDOMS, in_words, ordered
from kb.text import join, msg, plural, verbatim

from .. import state
from ..language import plain, t
from ..messages import show_notes
from ..navigation import link
from ..panels import pair_cards

_SWITCHES = (*CONTACT_FREEDOMS, "Tz")


def show() -> None:
    st.title(t(msg("Which pairs give this motion?")), anchor=False)
    field, switches = st.columns([2, 3])
    with field:
        typed = state.text(
            "complex",
            t(msg("Complex: В or R turns, П or T slides")),
            "ВПВ",
            placeholder="ВПВ, RTR, Rx Tx Ry",
        )
    answer, fault = None, None
    try:
        answer = pairs.query(typed, st.query_params.get("all") == "1") if typed.strip() else None
    except KbError as error:
        fault = error
    with switches:
        _freedom_switches(typed, answer)
    _complex_buttons(answer)
    if fault:
        st.error(plain(fault.text), icon=":material/error:")
    elif answer:
        _answer(answer)
    else:
        st.info(t(msg("Type a complex, or switch a freedom on.")))


def _freedom_switches(typed: str, answer: Answer | None) -> None:
    # The answer may have swapped x and y; the switches stay as they were set.
    on = typed.split(",")
    if not set(on) <= set(_SWITCHES):
        exact = [pair["freedoms"] for pair in answer["pairs"] if pair["match"] == "exact"] if answer else []
        on = (exact or answer["sets"])[0] if answer else []
    st.session_state["switches"] = [name for name in _SWITCHES if name in on]

    def ask() -> None:
        st.query_params["complex"] = ",".join(ordered(st.session_state["switches"]))

    st.pills(
        t(msg("Freedoms; z is the common normal")),
        _SWITCHES,
        selection_mode="multi",
        key="switches",
        wrap=True,
        on_change=ask,
        help=t(join("; ", (verbatim(name) + " — " + in_words([name]) for name in _SWITCHES))),
    )


def _complex_buttons(answer: Answer | None) -> None:
    words = [known["complex"] for known in pairs.list_complexes()][::-1]
    st.session_state["word"] = answer["complex"] if answer and answer["complex"] in words else None

    def ask() -> None:
        st.query_params["complex"] = st.session_state["word"] or (answer["complex"] if answer else "")

    st.pills(t(msg("All complexes")), words, key="word", on_change=ask, label_visibility="collapsed")


def _answer(answer: Answer) -> None:
    exact = [pair for pair in answer["pairs"] if pair["match"] == "exact"]
    found = plural("{n} pair", "{n} pairs", len(exact))
    name = answer["complex"] or t(msg("Screw motion"))
    if not exact:  # Another set of the same word may well have pairs.
        name += f" ({' '.join(answer['sets'][0])})"
    verdict = t(found) if exact else t(msg("no pair gives it"))
    st.subheader(f"{name}: {verdict}", anchor=False)
    sets = [names for names in answer["sets"] if not exact or any(p["freedoms"] == names for p in exact)]
    st.caption(plain(join(msg("; or "), map(in_words, sets))))
    if not exact:
        show_notes(answer["notes"][:1])
        _alternatives(answer["alternatives"])
    pair_cards.show(answer["pairs"])
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        if answer["more"] or st.query_params.get("all") == "1":
            state.flag("all", t(msg("Dropped pairs and rare extensions too")))
        motion = answer["complex"] if len(answer["sets"]) > 1 else ",".join(answer["sets"][0])
        link("selection", msg("Choose among them for a load"), motion=motion)
        link("classification", msg("See all pairs"), tab="pairs")
    show_notes(answer["notes"][0 if exact else 1 :])


def _alternatives(alternatives: list[Alternative]) -> None:
    st.markdown(t(msg("**Pairs in series that give it**")))
    st.markdown("\n".join(f"- {plain(chain['description'])}" for chain in alternatives))
    known = {pair["code"]: pair for pair in pairs.list_pairs(everything=True)}
    used = dict.fromkeys(code for chain in alternatives for code in chain["pairs"])
    pair_cards.show((known[code] for code in used), small=True)
