"""The structural analysis of a mechanism: figures, formulas, redundant constraints and Assur groups."""

from html import escape

import streamlit as st

from kb.api.analysis import AnalysisResult, analyze, report
from kb.api.atlas import roman
from kb.api.report import link_names
from kb.drawing import graph
from kb.model.link_names import link_titles
from kb.model.mechanism import Mechanism
from kb.text import Text, join, msg

from ..language import language, plain, t
from ..messages import errors_shown
from ..navigation import link
from ..report import show_report
from .scheme import image

_MOST_ROWS = 12


def show(mechanism: Mechanism) -> None:
    with errors_shown():
        description = mechanism.model_dump_json()
        with st.spinner(t(msg("Analysing…"))):
            answer = _analysed(description, mechanism)
        show_report(report.figures(answer))
        words, picture = st.columns([6, 5], gap="large")
        with words:
            show_report([*report.formulas(answer), *report.redundancies(answer)])
            _notes(answer["notes"])
        with picture:
            _structure(mechanism, description, answer)


@st.cache_resource(max_entries=32, show_spinner=False)
def _analysed(description: str, _mechanism: Mechanism) -> AnalysisResult:
    return analyze(_mechanism)


@st.cache_resource(max_entries=32, show_spinner=False)
def _graph(description: str, lang: str, _mechanism: Mechanism, _answer: AnalysisResult) -> str:
    groups = [group["links"] for group in _answer["assur_groups"]]
    colours = graph.link_colours(_mechanism.ground, _answer["input_links"], groups)
    return graph.graph_svg(_mechanism, colours, lang)


def _heading(title: Text) -> None:
    st.markdown(f"##### {t(title)}", anchors=False)


def _notes(notes: list[Text]) -> None:
    if notes:
        _heading(msg("Notes"))
        st.markdown("\n".join(f"- {plain(note)}" for note in notes))


def _structure(mechanism: Mechanism, description: str, answer: AnalysisResult) -> None:
    groups, titles = answer["assur_groups"], link_titles(mechanism.links, mechanism.name)
    if groups:
        _heading(msg("Assur groups in solving order"))
    else:
        _heading(msg("Graph of links and joints"))
    if answer["links"] <= graph.MAX_LINKS:
        st.html(image(_graph(description, language(), mechanism, answer), t(msg("Graph of the mechanism"))))
    rows = [_row(graph.INPUT, t(msg("Input links")), answer["input_links"], titles)] * bool(
        answer["input_links"]
    )
    for i, group in enumerate(groups[:_MOST_ROWS]):
        title = msg("Class {rank}, order {order}", rank=roman(group["class"]), order=group["order"])
        rows.append(_row(graph.group_colour(i), f"{i + 1}. {t(title)}", group["links"], titles))
    if rows:
        st.html("".join(rows))
    if len(groups) > _MOST_ROWS:
        with st.expander(t(msg("All {count} groups", count=len(groups)))):
            show_report([report.assur_groups(answer)._replace(most=None)])
    if chain := answer["chain"]:
        name = chain["inversion_name"] or chain["name"]
        words = join(", ", filter(None, (name, chain["inversion"])))
        link("chain", msg("In the atlas of chains: ") + words, id=chain["inversion"])


def _row(colour: str, title: str, links: list[str], titles: dict[str, Text]) -> str:
    dot = f"display:inline-block;padding:.38em;border-radius:50%;margin-right:.5em;background:{colour}"
    names = escape(t(link_names(links[:30], titles))) + "…" * (len(links) > 30)
    return f'<div style="overflow-wrap:anywhere"><i style="{dot}"></i><b>{title}:</b> {names}</div>'
