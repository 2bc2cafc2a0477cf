"""One calculator: its form, its answer, its plots, and where its formulas come from."""

from contextlib import suppress
from html import escape

import streamlit as st

from kb.api import calculators
from kb.api.calculators.entries import Shown, command_for
from kb.calculators.core.registry import find
from kb.calculators.core.units import figure
from kb.errors import KbError, did_you_mean, quoted
from kb.text import msg

from .. import navigation, state
from ..language import plain, t
from ..messages import errors_shown, show_notes
from ..navigation import anchor
from ..panels import errata
from ..panels.calculator_form import form
from ..panels.calculator_plots import show_plots, show_sweep
from . import calculators as index

_TABS = {
    "plots": msg("Plots"),
    "sweep": msg("Sweep"),
    "formulas": msg("Formulas"),
    "source": msg("Source and errata"),
}
_MOST_LINKS = 8
_OWN_KEYS = ("name", "lang", "tab", "example", "sweep", "output")
_TILE = '<div title="{name}"><small>{label}</small><span><b>{value}</b> {unit}</span></div>'
_STYLE = """<style>
.kb-outputs {display: grid; grid-template-columns: repeat(auto-fill, minmax(10rem, 1fr)); gap: 0.5rem}
.kb-outputs div {padding: 0.5rem 0.75rem; border-radius: 0.5rem; background: rgba(128, 136, 150, 0.12);
  display: flex; flex-direction: column; justify-content: space-between}
.kb-outputs small {opacity: 0.75; line-height: 1.25}
.kb-outputs b {font-size: 1.25rem; font-weight: 600}
.katex-display {overflow-x: auto; overflow-y: hidden; padding: 0.2rem 0}
</style>"""


def show() -> None:
    if not st.query_params.get("name"):
        return index.show()
    try:
        shown = calculators.show(st.query_params["name"])
    except KbError as error:
        st.error(plain(error.text), icon=":material/error:")
        return index.show()
    st.html(_STYLE)
    navigation.heading(shown["title"])
    st.markdown(plain(shown["answers"]))
    links = st.empty()
    inputs = _calculator(shown) if shown["has_calculation"] else _record(shown)
    links.markdown(_links(shown, inputs), unsafe_allow_html=True)
    return None


def _record(shown: Shown) -> dict[str, str]:
    st.badge(t(msg("A qualitative record: no calculation")), color="gray")
    st.markdown("\n".join(f"- {plain(finding)}" for finding in shown["findings"]))
    st.caption(plain(shown["citation"]))
    return {}


def _links(shown: Shown, inputs: dict[str, str]) -> str:
    def line(heading: str, links: list[str]) -> str:
        if len(links) > _MOST_LINKS:
            return f"<details><summary>{heading}: {len(links)}</summary>{' · '.join(links)}</details>"
        return f"<div>{heading}: {' · '.join(links)}</div>" if links else ""

    pairs = [anchor("pair", code, code=code) for code in shown["pairs"]]
    mechanisms = [
        anchor("mechanism", each["title"], name=each["name"])
        for each in shown["links"]
        if each["kind"] == "mechanism"
    ]
    related = [
        anchor("calculator", calculators.describe(name)["title"], name=name, **_carried(name, inputs))
        for name in shown["related"]
    ]
    related.append(anchor("calculators", msg("All calculators")))
    lines = (
        line(t(msg("Pairs")), pairs)
        + line(t(msg("Mechanisms")), mechanisms)
        + line(t(msg("See also")), related)
    )
    return f'<div style="font-size: 0.875rem; margin-bottom: 1rem">{lines}</div>'


def _carried(name: str, inputs: dict[str, str]) -> dict[str, str]:
    """The inputs that another calculator shares and accepts: a signal goes on to excite the drive."""
    carried: dict[str, str] = {}
    for key, text in inputs.items():
        with suppress(KeyError, KbError):
            find(name).rules[key].read(key, text)
            carried |= {key: text, "example": "1"}
    return carried


def _calculator(shown: Shown) -> dict[str, str]:
    name, calculator = shown["name"], find(shown["name"])
    left, right = st.columns([3, 7], gap="medium")
    with left, st.container(border=True, gap="xsmall"):
        given = form(calculator)
        st.caption(t(msg("The boxes take units too: 1500 rpm, 0,5 rad, 2 kN.")))
        if any(key in st.query_params for key in calculator.rules):
            navigation.link("calculator", msg("Back to the example"), name=name)
    with right:
        answer = None
        with st.container(), errors_shown():
            _warn_of_unknown_keys(list(calculator.rules))
            answer = calculators.calculate(name, given)
            _answer(shown, answer)
        tab = state.choice(
            "tab", t(msg("View")), _TABS, widget=st.segmented_control, label_visibility="collapsed"
        )
        with errors_shown():
            if tab == "formulas":
                _formulas(shown)
            elif tab == "source":
                _source(shown)
            elif answer:
                (show_plots if tab == "plots" else show_sweep)(name, calculator, answer)
        if answer:
            st.code(command_for(name, answer["inputs"]), language=None, wrap_lines=True)
    return given


def _warn_of_unknown_keys(inputs: list[str]) -> None:
    unknown = [key for key in st.query_params if key.partition(".")[0] not in (*inputs, *_OWN_KEYS)]
    words = msg("The address has {key}, which is no input here.{hint}")
    for key in unknown[:3]:
        st.warning(
            plain(words.format(key=quoted(key), hint=did_you_mean(key, inputs))), icon=":material/warning:"
        )


def _answer(shown: Shown, answer: calculators.Calculation) -> None:
    tiles = [
        _TILE.format(
            name=each["name"],
            label=escape(t(each["label"])),
            value=t(figure(answer["outputs"][each["name"]], 5)).replace("-", "−"),
            unit=escape(t(each["unit"])),
        )
        for each in shown["outputs"]
        if each["name"] in answer["outputs"]
    ]
    st.html(f'<section class="kb-outputs">{"".join(tiles)}</section>')
    for warning in answer["warnings"]:
        st.warning(plain(warning), icon=":material/warning:")
    show_notes(answer["notes"][len(answer["warnings"]) :])


def _formulas(shown: Shown) -> None:
    for origin, title, words in (
        ("source", t(msg("From the source")), shown["from_source"]),
        ("ours", t(msg("Ours")), shown["ours"]),
    ):
        with st.container(border=True):
            st.markdown(f"**{title}.** {plain(words or '')}")
            for formula in shown["formulas"]:
                if formula["origin"] == origin:
                    st.latex(formula["latex"])
    st.markdown(
        f"**{t(msg('Assumptions'))}**\n" + "".join(f"\n- {plain(each)}" for each in shown["assumptions"])
    )
    st.caption(plain(shown["citation"]))


def _source(shown: Shown) -> None:
    st.markdown(plain(shown["citation"]))
    if shown["errata"]:
        st.markdown(f"**{t(msg('Differences from the source'))}**")
        errata.show(shown["errata"])
