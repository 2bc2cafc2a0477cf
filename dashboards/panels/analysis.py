"""The structural analysis of a mechanism: figures, formulas, redundant constraints and Assur groups."""

import re
from html import escape

import streamlit as st

from kb.api.analysis import AnalysisResult, analyze
from kb.api.atlas import roman
from kb.drawing import graph
from kb.drawing.link_names import explained
from kb.model.mechanism import Mechanism
from kb.text import Text, join, signed

from ..language import plain, t
from ..messages import errors_shown
from ..navigation import link
from .scheme import image

_MOST_ROWS = 12
_FIGURES = {
    "mobility": (
        Text("Mobility", "Подвижность"),
        Text(
            "Finite freedoms, idle ones included: found by moving the mechanism and closing its loops again.",
            "Число конечных свобод вместе с местными: механизм сдвигается, и контуры замыкаются заново.",
        ),
    ),
    "first_order_mobility": (
        Text("First-order", "Мгновенная"),
        Text(
            "Freedoms of velocity in the drawn pose. It is larger in a singular pose or a shaky structure.",
            "Число свобод по скоростям в данном положении. Оно больше в особом положении и у мгновенно "
            "изменяемой системы.",
        ),
    ),
    "idle": (
        Text("Idle freedoms", "Местные"),
        Text(
            "Spins of a link about its own axis that move nothing else.",
            "Местные подвижности: вращения звена вокруг своей оси, не двигающие остальных.",
        ),
    ),
    "redundant": (
        Text("Redundant constraints", "Избыточные связи"),
        Text(
            "Mobility minus Malyshev's count. Each asks for one dimension to be made exactly.",
            "Подвижность минус значение по Малышеву. Каждая требует точного выполнения одного размера.",
        ),
    ),
}
_FORMULAS = {
    "chebyshev": Text("Chebyshev, in the plane", "По Чебышёву, на плоскости"),
    "malyshev": Text("Malyshev, in space", "По Малышеву, в пространстве"),
}


def show(mechanism: Mechanism) -> None:
    with errors_shown():
        description = mechanism.model_dump_json()
        with st.spinner(t("Analysing…", "Идёт анализ…")):
            answer = _analysed(description, mechanism)
        _figures(answer)
        words, picture = st.columns([6, 5], gap="large")
        with words:
            _formulas(answer)
            _redundant(answer)
            _notes(answer["notes"])
        with picture:
            _structure(mechanism, description, answer)


@st.cache_resource(max_entries=32, show_spinner=False)
def _analysed(description: str, _mechanism: Mechanism) -> AnalysisResult:
    return analyze(_mechanism)


@st.cache_resource(max_entries=32, show_spinner=False)
def _graph(description: str, _mechanism: Mechanism, _answer: AnalysisResult) -> str:
    groups = [group["links"] for group in _answer["assur_groups"]]
    return graph.graph_svg(_mechanism, graph.link_colours(_mechanism.ground, _answer["input_links"], groups))


def _heading(english: str, russian: str) -> None:
    st.markdown(f"##### {t(english, russian)}", anchors=False)


def _figures(answer: AnalysisResult) -> None:
    with st.container(horizontal=True):
        for key, (label, meaning) in _FIGURES.items():
            st.metric(t(label), signed(answer.get(key)), help=t(meaning), border=True)


def _formulas(answer: AnalysisResult) -> None:
    _heading("Counting formulas", "Структурные формулы")
    kind = t("Planar", "Плоский") if answer["planar"] else t("Spatial", "Пространственный")
    counts = t(
        "{}. Links with the ground: {}, joints: {}, loops: {}.",
        "{}. Звеньев со стойкой: {}, пар: {}, контуров: {}.",
    )
    st.markdown(counts.format(kind, answer["links"], answer["joints"], answer["loops"]))
    for name, terms in answer["formulas"].items():
        symbols = re.sub(r"p(\d)", r"p<sub>\1</sub>", terms["symbols"])
        sides = (f"W = {symbols}", f"= {terms['numbers']} = <b>{signed(answer.get(name))}</b>")
        formula = " ".join(f'<span style="display:inline-block">{side}</span>' for side in sides)
        st.html(f'<div style="font-size:.85rem;opacity:.7">{t(_FORMULAS[name])}</div><div>{formula}</div>')
    legend = t("n links; pₖ pairs of class k", "n — звенья; pₖ — пары класса k")
    couplings = t("; c couplings", "; c — связи между парами") * (
        "c" in answer["formulas"]["malyshev"]["terms"]
    )
    st.caption(f"{legend}{couplings}.")


def _redundant(answer: AnalysisResult) -> None:
    found = answer["redundant_constraints"]
    if not found:
        return
    _heading("Where the redundant constraints are", "Где находятся избыточные связи")
    st.markdown("\n".join(f"- **{loop['count']}** · {plain(loop['text'])}" for loop in found[:_MOST_ROWS]))
    if len(found) > _MOST_ROWS:
        with st.expander(t("All {} loops", "Все контуры: {}").format(len(found))):
            rows = [
                {t("Count", "Число"): loop["count"], t("Where", "Где"): t(loop["text"])} for loop in found
            ]
            st.dataframe(rows, hide_index=True)


def _notes(notes: list[Text]) -> None:
    if notes:
        _heading("Notes", "Пояснения")
        st.markdown("\n".join(f"- {plain(note)}" for note in notes))


def _structure(mechanism: Mechanism, description: str, answer: AnalysisResult) -> None:
    groups = answer["assur_groups"]
    if groups:
        _heading("Assur groups in solving order", "Группы Ассура в порядке присоединения")
    else:
        _heading("Graph of links and joints", "Граф звеньев и пар")
    if answer["links"] <= graph.MAX_LINKS:
        st.html(image(_graph(description, mechanism, answer), t("Graph of the mechanism", "Граф механизма")))
    rows = [_row(graph.INPUT, t("Input", "Входные звенья"), answer["input_links"])] * bool(
        answer["input_links"]
    )
    for i, group in enumerate(groups[:_MOST_ROWS]):
        title = t("{}. Class {}, order {}", "{}. Класс {}, порядок {}")
        numeral = roman(group["class"])
        rows.append(_row(graph.group_colour(i), title.format(i + 1, numeral, group["order"]), group["links"]))
    if rows:
        st.html("".join(rows))
    if len(groups) > _MOST_ROWS:
        with st.expander(t("All {} groups", "Все группы: {}").format(len(groups))):
            headings = (t("Class", "Класс"), t("Order", "Порядок"), t("Links", "Звенья"))
            cells = ((group["class"], group["order"], ", ".join(group["links"])) for group in groups)
            st.dataframe([dict(zip(headings, row, strict=True)) for row in cells], hide_index=True)
    if chain := answer["chain"]:
        name = chain["inversion_name"] or chain["name"]
        words = join(", ", filter(None, (name, chain["inversion"])))
        link("chain", Text("In the atlas of chains: ", "В атласе цепей: ") + words, id=chain["inversion"])


def _row(colour: str, title: str, links: list[str]) -> str:
    dot = f"display:inline-block;padding:.38em;border-radius:50%;margin-right:.5em;background:{colour}"
    names = escape(", ".join(t(list(map(explained, links[:30]))))) + "…" * (len(links) > 30)
    return f'<div style="overflow-wrap:anywhere"><i style="{dot}"></i><b>{title}:</b> {names}</div>'
