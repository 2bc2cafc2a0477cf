"""A calculator's plots and sweeps, each with its points to download."""

import csv
import io
from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from kb.api import calculators
from kb.api.calculators.entries import typed
from kb.api.report import worded
from kb.calculators.core.declaration import Calculator
from kb.calculators.core.inputs import Number
from kb.calculators.core.plots import Curve, Plot, point
from kb.cells import spreadsheet_cell
from kb.drawing.calculator_plot import figure
from kb.text import localize, msg, msg_in, verbatim

from .. import state
from ..language import language, plain, t
from ..messages import show_notes
from .calculator_form import usual_values

_CONFIG = {
    "displaylogo": False,
    "modeBarButtonsToRemove": ["select2d", "lasso2d", "zoomIn2d", "zoomOut2d", "autoScale2d"],
}
_SWEEP_POINTS = 25
# As many plots to a row as keep a readable width.
_STYLE = """<style>div:has(> [class*='st-key-calculator-plot-wide']) {flex: 1 1 24rem; min-width: 0}
div:has(> [class*='st-key-calculator-plot-square']) {flex: 1 1 18rem; min-width: 0}</style>"""


def as_csv(rows: Iterable[Mapping[str, Any]], lang: str) -> bytes:
    """With a BOM, without which Excel garbles Russian and Greek letters."""
    records = localize(list(rows), lang)
    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(key for record in records for key in record)))
    writer.writeheader()
    writer.writerows({key: spreadsheet_cell(value) for key, value in record.items()} for record in records)
    return text.getvalue().encode("utf-8-sig")


def _download(file: str, make: Any, label: str = "CSV", kind: Any = "tertiary") -> None:
    st.download_button(
        label, make, file, type=kind, icon=":material/download:", on_click="ignore", key=f"download:{file}"
    )


def _chart(name: str, calculator: Calculator, plot: Plot) -> None:
    lang = language()
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.markdown(f"**{plain(plot.title)}**", width="stretch")
        if not plot.prism:
            _download(f"{name}-{plot.name}.csv", lambda: as_csv(plot.rows(), lang))
    st.plotly_chart(figure(plot, calculator.axis_label, lang), key=f"plot:{name}:{plot.name}", config=_CONFIG)


def show_plots(name: str, calculator: Calculator, answer: calculators.Calculation) -> None:
    for extension in calculator.exports:
        make = partial(calculators.export, name, answer["inputs"], extension)
        _download(f"{name}.{extension}", make, t(msg("Download ")) + extension.upper(), "secondary")
    st.html(_STYLE)
    with st.container(horizontal=True):
        for plot in calculators.plots(name, answer["inputs"]):
            is_square = (plot.to_scale or plot.prism) and not (plot.contours or plot.frames)
            with st.container(
                key=f"calculator-plot-{'square' if is_square else 'wide'}-{plot.name}", gap=None
            ):
                _chart(name, calculator, plot)
    if (table := answer.get("table")) and table["rows"]:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"**{plain(table['title'])}**", width="stretch")
            _download(f"{name}-table.csv", partial(as_csv, table["rows"], language()))
        height: Any = "content" if len(table["rows"]) < 15 else "auto"
        st.dataframe(
            _in_language(table["rows"]), column_config=t(table["columns"]), hide_index=True, height=height
        )


@st.cache_data(max_entries=64, show_spinner=False)
def _swept(name: str, inputs: dict[str, Any], swept: str, start: str, end: str) -> calculators.Sweep:
    return calculators.sweep(name, inputs, swept, start, end, _SWEEP_POINTS)


def show_sweep(name: str, calculator: Calculator, answer: calculators.Calculation) -> None:
    inputs = answer["inputs"]
    rules = {
        key: rule for key, rule in calculator.rules.items() if isinstance(rule, Number) and key in inputs
    }
    which, lower, upper, what = st.columns([3, 1, 1, 3])
    with which:
        swept = state.choice(
            "sweep", t(msg_in("of a calculator", "Input")), {key: calculator.axis_label(key) for key in rules}
        )
    rule = rules[swept]
    low, high = (min(rule.among), max(rule.among)) if rule.among else usual_values(rule)[:2]
    with lower:
        start = state.text(f"{swept}.from", t(msg("From")), typed(low))
    with upper:
        end = state.text(f"{swept}.to", t(msg("To")), typed(high))
    with what:
        output = state.choice(
            "output", t(msg("Output")), {key: calculator.axis_label(key) for key in answer["outputs"]}
        )
    found = _swept(name, dict(inputs), swept, start, end)
    rows: list[Any] = found["rows"]
    x, y = (np.array([row.get(key) for row in rows], dtype=float) for key in (swept, output))
    curves = [
        Curve(calculator.outputs[output], x, y),
        point(rule.read(swept, inputs[swept]), answer["outputs"][output]),
    ]
    plot = Plot("sweep", verbatim(""), swept, output, curves)
    st.plotly_chart(figure(plot, calculator.axis_label, language()), key=f"sweep:{name}", config=_CONFIG)
    if np.isnan(y).any():
        show_notes([msg("Where the curve breaks off there is no answer; the table says why.")])
    _download(
        f"{name}-{swept}.csv",
        partial(as_csv, rows, language()),
        t(msg("Download CSV")),
        "secondary",
    )
    headings = {key: t(calculator.axis_label(key)) for key in rows[0]} | {"notes": t(msg("Notes"))}
    st.dataframe(
        _in_language([row | {"notes": " ".join(t(row["notes"]))} for row in rows]),
        column_config=headings,
        hide_index=True,
    )


def _in_language(rows: list[Any]) -> Any:
    """Russian numbers are shown with a decimal comma, and still sort as numbers."""
    if language() != "ru":
        return rows
    return pd.DataFrame(rows).style.format(partial(worded, lang="ru"), na_rep="")
