"""Structures by need, each ready to open in the workbench."""

import streamlit as st

from kb.api import atlas, structures
from kb.atlas.request import Request
from kb.atlas.structures import Need
from kb.drawing.chain import Marks, scheme_svg
from kb.text import Text, counted

from .. import navigation, state
from ..language import plain, t
from ..panels import chains

_MOST_INPUTS = 4
_COUNTED_AHEAD = 20
"""Pages. There can be millions of structures, so counting stops a little past the page that is shown."""
_JOINTS = {
    "any": Text("turns or slides", "любое"),
    "revolute": Text("turns", "вращается"),
    "prismatic": Text("slides", "ползун"),
}


def show() -> None:
    st.title(t("Find a structure", "Подбор структуры"))
    st.caption(
        t(
            "Every planar linkage that meets your need, each once. The ground is brown, inputs are red, "
            "the output is green, and a box is a prismatic joint.",
            "Все плоские рычажные механизмы под вашу задачу, каждый по одному разу. Стойка — коричневая, "
            "входные звенья — красные, выходное — зелёное; прямоугольник — поступательная пара.",
        )
    )
    request, need = _need()
    most = chains.current_page((request, need), structures.MAX_OFFSET) // _COUNTED_AHEAD * _COUNTED_AHEAD
    most = (most + 2 * _COUNTED_AHEAD) * chains.PAGE_SIZE
    with st.spinner(t("Enumerating", "Идёт перебор")):
        total = _count(request, need, most + 1)
    page = chains.current_page((request, need), total)
    words = counted(total, ("structure", "structures"), ("структура", "структуры", "структур"))
    if total > most:
        words = Text("More than {n} structures", "Структур больше {n}").format(n=most)
    chains.pager(page, total, words)
    if not total:
        st.info(
            t(
                "None meets all of that. Add links or drop a demand.",
                "Таких нет. Добавьте звенья или снимите условие.",
            )
        )
    for entry, card in chains.cards(_page(request, need, page)):
        with card:
            _card(entry)
    chains.pager(page, total)


def _numbers(numbers: range) -> dict[str, str]:
    return {str(number): str(number) for number in numbers}


def _need() -> tuple[Request, Need]:
    boxes = st.columns([2, 2, 2, 3, 3])
    with boxes[0]:
        inputs = int(state.choice("inputs", t("Inputs", "Входов"), _numbers(range(1, _MOST_INPUTS + 1))))
    with boxes[1]:
        sizes = _numbers(range(inputs + 3, structures.MAX_LINKS + 1, 2))
        links = int(state.choice("links", t("Links", "Звеньев"), sizes, str(inputs + 5)))
    with boxes[3]:
        drive = state.choice("drive", t("The input", "Входное звено"), _JOINTS)
    with boxes[4]:
        outputs = {"none": Text("not marked", "не отмечать"), **_JOINTS}
        output = state.choice("output", t("An output on the ground", "Выходное звено на стойке"), outputs)
    with boxes[2]:
        least = inputs * (drive == "prismatic") + (output == "prismatic")
        sliders = int(
            state.choice(
                "sliders", t("Sliders", "Ползунов"), _numbers(range(least, max(least + 1, links - 1)))
            )
        )
    dyads_only = state.flag(
        "dyads", t("Dyads only: solved in closed form", "Только диады: решение в явном виде")
    )
    return structures.checked_need(
        links, inputs, sliders, drive, None if output == "none" else output, dyads_only
    )


@st.cache_data(max_entries=256, show_spinner=False)
def _count(request: Request, need: Need, most: int) -> int:
    return structures.count_structures(request, need, most)


@st.cache_data(max_entries=256, show_spinner=False)
def _page(request: Request, need: Need, page: int) -> list[structures.StructureSummary]:
    return structures.page(request, need, (page - 1) * chains.PAGE_SIZE, chains.PAGE_SIZE)


def _card(entry: structures.StructureSummary) -> None:
    found = structures.find_structure(entry["id"])
    groups = chains.coloured(entry["assur_groups"])
    marks = Marks(
        found.ground, found.inputs, found.sliders, found.output, groups, numbered=True, lettered=True
    )
    chains.pictures((scheme_svg(found.chain, marks), entry["id"]))
    navigation.link("chain", entry["name"] or Text("Its chain", "Цепь в атласе"), id=entry["inversion"])
    # As code, or Markdown takes the id for an e-mail address.
    st.caption(plain(atlas.formula(found.input_links, entry["assur_groups"])) + f"  \n`{entry['id']}`")
    chains.workbench_button(entry["id"])
