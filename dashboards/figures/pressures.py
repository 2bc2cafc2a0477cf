"""Bars that compare pairs: the pressure under the load, or without a load what each can bear."""

import math
from collections.abc import Sequence

import plotly.graph_objects as go

from kb.api.selection import SelectedPair
from kb.api.selection.report import rounded
from kb.text import localize, msg

_WITHIN, _OVER, _LIMIT = "#2f9e8f", "#e0603f", "#8a8f98"
_ROW_HEIGHT = 30


def pressure_bars(pairs: Sequence[SelectedPair], lang: str) -> go.Figure:
    """`pairs` all have a capacity. The scale is logarithmic, since surfaces and points are decades apart."""
    is_loaded = pairs[0]["pressure_mpa"] is not None
    codes = [pair["code"] for pair in pairs]
    values = [pair["pressure_mpa"] if is_loaded else pair["capacity_n"] for pair in pairs]
    chart = go.Figure(
        go.Bar(
            x=values,
            y=codes,
            orientation="h",
            marker_color=[_OVER if pair["carries"] is False else _WITHIN for pair in pairs],
            text=localize([rounded(value) for value in values], lang),
            textposition="inside",
            insidetextanchor="start",
            insidetextfont_color="white",
            hoverinfo="skip",
            showlegend=False,
        )
    )
    limits = [pair["allowed_pressure_mpa"] for pair in pairs] if is_loaded else []
    if is_loaded:
        chart.add_scatter(
            x=limits,
            y=codes,
            mode="markers",
            marker={"symbol": "line-ns", "size": 20, "line": {"width": 3, "color": _LIMIT}},
            name=msg("allowed")(lang),
        )
    title = msg("Pressure, MPa") if is_loaded else msg("Load borne, N")
    decades = [math.log10(value) for value in (*values, *limits) if value]
    return chart.update_layout(
        height=110 + _ROW_HEIGHT * len(pairs),
        margin={"l": 0, "r": 10, "t": 30, "b": 0},
        xaxis={
            "type": "log",
            "range": [min(decades) - 0.8, max(decades) + 0.2],
            "dtick": 1,
            "showgrid": True,
            "title": title(lang),
        },
        yaxis={"autorange": "reversed"},
        legend={"orientation": "h", "x": 1, "xanchor": "right", "y": 1, "yanchor": "bottom"},
        showlegend=is_loaded,
        dragmode=False,
    )
