"""The structural analysis of a mechanism: figures, formulas, redundant constraints and Assur groups."""

import re
from html import escape

import streamlit as st

from kb.api.analysis import AnalysisResult, analyze
from kb.api.atlas import roman
from kb.drawing import graph
from kb.model.link_names import explained
from kb.model.mechanism import Mechanism
from kb.text import Text, join, msg, signed

from ..language import plain, t
from ..messages import errors_shown
from ..navigation import link
from .scheme import image

_MOST_ROWS = 12
_FIGURES = {
    "mobility": (
        msg("Mobility"),
        msg(
            "Finite freedoms, idle ones included: found by moving the mechanism and closing its loops again."
        ),
    ),
    "first_order_mobility": (
        msg("First-order"),
        msg("Freedoms of velocity in the drawn pose. It is larger in a singular pose or a shaky structure."),
    ),
    "idle": (
        msg("Idle freedoms"),
        msg("Spins of a link about its own axis that move nothing else."),
    ),
    "redundant": (
        msg("Redundant constraints"),
        msg("Mobility minus Malyshev's count. Each asks for one dimension to be made exactly."),
    ),
}
_FORMULAS = {
    "chebyshev": msg("Chebyshev, in the plane"),
    "malyshev": msg("Malyshev, in space"),
}


def show(mechanism: Mechanism) -> None:
    with errors_shown():
        description = mechanism.model_dump_json()
        with st.spinner(t(msg("Analysing…"))):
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


def _heading(title: Text) -> None:
    st.markdown(f"##### {t(title)}", anchors=False)


def _figures(answer: AnalysisResult) -> None:
    with st.container(horizontal=True):
        for key, (label, meaning) in _FIGURES.items():
            st.metric(t(label), signed(answer.get(key)), help=t(meaning), border=True)


def _formulas(answer: AnalysisResult) -> None:
    _heading(msg("Counting formulas"))
    kind = t(msg("Planar")) if answer["planar"] else t(msg("Spatial"))
    counts = msg("{kind}. Links with the ground: {links}, joints: {joints}, loops: {loops}.")
    st.markdown(
        t(counts.format(kind=kind, links=answer["links"], joints=answer["joints"], loops=answer["loops"]))
    )
    for name, terms in answer["formulas"].items():
        symbols = re.sub(r"p(\d)", r"p<sub>\1</sub>", terms["symbols"])
        sides = (f"W = {symbols}", f"= {terms['numbers']} = <b>{signed(answer.get(name))}</b>")
        formula = " ".join(f'<span style="display:inline-block">{side}</span>' for side in sides)
        st.html(f'<div style="font-size:.85rem;opacity:.7">{t(_FORMULAS[name])}</div><div>{formula}</div>')
    legend = t(msg("n links; pₖ pairs of class k"))
    couplings = t(msg("; c couplings")) * ("c" in answer["formulas"]["malyshev"]["terms"])
    st.caption(f"{legend}{couplings}.")


def _redundant(answer: AnalysisResult) -> None:
    found = answer["redundant_constraints"]
    if not found:
        return
    _heading(msg("Where the redundant constraints are"))
    st.markdown("\n".join(f"- **{loop['count']}** · {plain(loop['text'])}" for loop in found[:_MOST_ROWS]))
    if len(found) > _MOST_ROWS:
        with st.expander(t(msg("All {count} loops", count=len(found)))):
            rows = [{t(msg("Count")): loop["count"], t(msg("Where")): t(loop["text"])} for loop in found]
            st.dataframe(rows, hide_index=True)


def _notes(notes: list[Text]) -> None:
    if notes:
        _heading(msg("Notes"))
        st.markdown("\n".join(f"- {plain(note)}" for note in notes))


def _structure(mechanism: Mechanism, description: str, answer: AnalysisResult) -> None:
    groups = answer["assur_groups"]
    if groups:
        _heading(msg("Assur groups in solving order"))
    else:
        _heading(msg("Graph of links and joints"))
    if answer["links"] <= graph.MAX_LINKS:
        st.html(image(_graph(description, mechanism, answer), t(msg("Graph of the mechanism"))))
    rows = [_row(graph.INPUT, t(msg("Input links")), answer["input_links"])] * bool(answer["input_links"])
    for i, group in enumerate(groups[:_MOST_ROWS]):
        title = msg("Class {rank}, order {order}", rank=roman(group["class"]), order=group["order"])
        rows.append(_row(graph.group_colour(i), f"{i + 1}. {t(title)}", group["links"]))
    if rows:
        st.html("".join(rows))
    if len(groups) > _MOST_ROWS:
        with st.expander(t(msg("All {count} groups", count=len(groups)))):
            headings = (t(msg("Class")), t(msg("Order")), t(msg("Links")))
            cells = ((group["class"], group["order"], ", ".join(group["links"])) for group in groups)
            st.dataframe([dict(zip(headings, row, strict=True)) for row in cells], hide_index=True)
    if chain := answer["chain"]:
        name = chain["inversion_name"] or chain["name"]
        words = join(", ", filter(None, (name, chain["inversion"])))
        link("chain", msg("In the atlas of chains: ") + words, id=chain["inversion"])


def _row(colour: str, title: str, links: list[str]) -> str:
    dot = f"display:inline-block;padding:.38em;border-radius:50%;margin-right:.5em;background:{colour}"
    names = escape(", ".join(t(list(map(explained, links[:30]))))) + "…" * (len(links) > 30)
    return f'<div style="overflow-wrap:anywhere"><i style="{dot}"></i><b>{title}:</b> {names}</div>'
