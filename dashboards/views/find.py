"""Find a pair: by a complex, or by switching freedoms on and off."""

import streamlit as st

from kb.api import pairs
from kb.api.pairs.shapes import Alternative, Answer
from kb.errors import KbError
from kb.pairs.complexes import CONTACT_FREEDOMS, in_words, ordered
from kb.text import Text, counted, join

from .. import state
from ..language import plain, t
from ..messages import show_notes
from ..navigation import link
from ..panels import pair_cards

_SWITCHES = (*CONTACT_FREEDOMS, "Tz")


def show() -> None:
    st.title(t("Which pairs give this motion?", "Какие пары дают это движение?"), anchor=False)
    field, switches = st.columns([2, 3])
    with field:
        typed = state.text(
            "complex",
            t("Complex: В or R turns, П or T slides", "Комплекс: В — вращение, П — перемещение"),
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
        st.info(t("Type a complex, or switch a freedom on.", "Введите комплекс или включите движение."))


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
        t("Freedoms; z is the common normal", "Движения; z — общая нормаль"),
        _SWITCHES,
        selection_mode="multi",
        key="switches",
        wrap=True,
        on_change=ask,
        help=t(join("; ", (Text(name, name) + " — " + in_words([name]) for name in _SWITCHES))),
    )


def _complex_buttons(answer: Answer | None) -> None:
    words = [known["complex"] for known in pairs.list_complexes()][::-1]
    st.session_state["word"] = answer["complex"] if answer and answer["complex"] in words else None

    def ask() -> None:
        st.query_params["complex"] = st.session_state["word"] or (answer["complex"] if answer else "")

    st.pills(
        t("All complexes", "Все комплексы"), words, key="word", on_change=ask, label_visibility="collapsed"
    )


def _answer(answer: Answer) -> None:
    exact = [pair for pair in answer["pairs"] if pair["match"] == "exact"]
    found = counted(len(exact), ("pair", "pairs"), ("пара", "пары", "пар"))
    name = answer["complex"] or t("Screw motion", "Винтовое движение")
    if not exact:  # Another set of the same word may well have pairs.
        name += f" ({' '.join(answer['sets'][0])})"
    verdict = t(found) if exact else t("no pair gives it", "такой пары нет")
    st.subheader(f"{name}: {verdict}", anchor=False)
    sets = [names for names in answer["sets"] if not exact or any(p["freedoms"] == names for p in exact)]
    st.caption(plain(join(Text("; or ", "; или "), map(in_words, sets))))
    if not exact:
        show_notes(answer["notes"][:1])
        _alternatives(answer["alternatives"])
    pair_cards.show(answer["pairs"])
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        if answer["more"] or st.query_params.get("all") == "1":
            state.flag("all", t("Dropped pairs and rare extensions too", "Также исключённые и редкие пары"))
        motion = answer["complex"] if len(answer["sets"]) > 1 else ",".join(answer["sets"][0])
        link("selection", Text("Choose among them for a load", "Подобрать по нагрузке"), motion=motion)
        link("classification", Text("See all pairs", "Все пары"), tab="pairs")
    show_notes(answer["notes"][0 if exact else 1 :])


def _alternatives(alternatives: list[Alternative]) -> None:
    st.markdown(
        t("**Pairs in series that give it**", "**Последовательные соединения пар, которые его дают**")
    )
    st.markdown("\n".join(f"- {plain(chain['description'])}" for chain in alternatives))
    known = {pair["code"]: pair for pair in pairs.list_pairs(everything=True)}
    used = dict.fromkeys(code for chain in alternatives for code in chain["pairs"])
    pair_cards.show((known[code] for code in used), small=True)
