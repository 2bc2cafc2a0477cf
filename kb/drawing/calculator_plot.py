"""Any calculator's plot as a Plotly figure. The colours read well on a light page and on a dark one."""

from collections.abc import Callable, Sequence
from html import escape
from itertools import cycle
from typing import Any

import numpy as np

from kb.calculators.core.plots import Band, Curve, Field, Plot, Prism
from kb.text import Text, localize, msg

COLOURS = ("#2f7ed8", "#e8892b", "#2ca58d", "#9b6bd3", "#c9a227", "#d36ba6")
MARK, FAINT, SHADE = "#e5484d", "rgba(128,136,150,0.55)", "rgba(128,136,150,0.16)"
HEIGHT, DRAWING_HEIGHT = 280, 380

Part = dict[str, Any]


def figure(plot: Plot, label_of: Callable[[str], Text], lang: str) -> Part:
    """`label_of` gives the label of an axis from its name."""

    def words(text: Text | str) -> str:
        return escape(localize(text, lang), quote=False)

    layout: Part = {
        "height": DRAWING_HEIGHT if plot.to_scale or plot.prism else HEIGHT,
        "margin": {"l": 8, "r": 8, "t": 8, "b": 8},
        "separators": ", " if lang == "ru" else ". ",
        "uirevision": plot.name if plot.prism else None,
    }
    if plot.prism:
        hidden = {"visible": False}
        camera = {"eye": {"x": 0.4, "y": -2.7, "z": 2.9}}
        scene = {"aspectmode": "data", "xaxis": hidden, "yaxis": hidden, "zaxis": hidden, "camera": camera}
        return {"data": _solid(plot.prism), "layout": layout | {"scene": scene}}
    data = _traces(plot.curves, words)
    if plot.contours:
        data = [*_contours(plot.contours, words(label_of(plot.contours.name))), *data]
    layout |= {
        "xaxis": _axis(words(label_of(plot.x)), plot.log_x, plot.to_scale),
        "yaxis": _axis(words(label_of(plot.y)), plot.log_y, plot.to_scale),
        "showlegend": sum(curve.style != "points" for curve in plot.curves) > 1,
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "traceorder": "normal"},
        "barmode": "stack",
        "shapes": [_band(band, words(band.label)) for band in plot.bands],
    }
    if plot.to_scale:
        layout["yaxis"]["scaleanchor"] = "x"
    if plot.y_down:
        layout["yaxis"]["autorange"] = "reversed"
    if plot.x.endswith("_deg") and np.ptp(np.asarray(plot.curves[0].x)) == 360:
        layout["xaxis"]["dtick"] = 90
    if not plot.frames:
        return {"data": data, "layout": layout}
    _animate(plot, layout, words(msg("▶ Turn")))
    frames = [{"data": [{"x": c.x, "y": c.y} for c in frame]} for frame in (*plot.frames, plot.curves)]
    return {"data": data, "layout": layout, "frames": frames}


def _axis(title: str, is_log: bool, to_scale: bool) -> Part:
    axis: Part = {
        "title": {"text": title, "font": {"size": 12}},
        "exponentformat": "power",
        "minexponent": 5,
        "showgrid": True,
    }
    if is_log:
        axis |= {"type": "log", "dtick": "D2", "tickformat": "~g", "minorloglabels": "complete"}
    return axis | ({"constrain": "domain", "showgrid": False, "zeroline": False} if to_scale else {})


def _traces(curves: Sequence[Curve], words: Callable[[Text | str], str]) -> list[Part]:
    colours, traces = cycle(COLOURS), []
    for curve in curves:
        x = np.asarray(curve.x)
        trace: Part = {
            "name": words(curve.label),
            "x": list(map(words, x)) if x.dtype == object else x,
            "y": np.asarray(curve.y),
        }
        if curve.style == "bars":
            trace |= {"type": "bar", "marker": {"color": next(colours)}}
        elif curve.style == "points":
            few = len(x) < 10
            trace |= {
                "mode": "markers",
                "marker": {"color": MARK, "size": 9 if few else 5},
                "showlegend": not few,
                "cliponaxis": False,
            }
        elif curve.style == "faint":
            trace |= {"mode": "lines", "line": {"color": FAINT, "width": 1}}
        else:
            stroke = {"width": 1.6, "dash": "dash"} if curve.style == "dashed" else {"width": 2.4}
            trace |= {"mode": "lines", "line": {"color": next(colours), "simplify": False, **stroke}}
        traces.append(trace)
    return traces


def _contours(field: Field, title: str) -> list[Part]:
    grid = {"type": "contour", "x": field.x, "y": field.y, "z": field.values.astype(np.float32)}
    bar = {
        "title": {"text": title, "side": "top"},
        "orientation": "h",
        "thickness": 10,
        "y": 1,
        "yanchor": "bottom",
    }
    found = [
        grid | {"colorscale": "Viridis", "ncontours": 14, "line": {"width": 0}, "colorbar": bar, "name": ""}
    ]
    if field.level is not None:
        one = {"start": field.level, "end": field.level, "size": field.level, "coloring": "none"}
        found.append(
            grid
            | {
                "contours": one,
                "line": {"color": MARK, "width": 2.5},
                "showscale": False,
                "hoverinfo": "skip",
            }
        )
    return found


def _band(band: Band, label: str) -> Part:
    other = "y" if band.axis == "x" else "x"
    return {
        "type": "rect",
        "layer": "below",
        "fillcolor": SHADE,
        "line": {"width": 0},
        "label": {
            "text": label,
            "font": {"size": 11, "color": "#808896"},
            "textposition": "top left",
        },
        f"{band.axis}0": band.start,
        f"{band.axis}1": band.end,
        f"{other}ref": "paper",
        f"{other}0": 0,
        f"{other}1": 1,
    }


def _animate(plot: Plot, layout: Part, label: str) -> None:
    """Fix the axes round all the frames, and add the button."""
    for axis in "xy":
        values = np.concatenate(
            [getattr(curve, axis) for frame in (plot.curves, *plot.frames) for curve in frame]
        )
        low, high = np.nanmin(values), np.nanmax(values)
        layout[f"{axis}axis"]["range"] = [low - (high - low) / 20, high + (high - low) / 20]
    play = {"frame": {"duration": 60, "redraw": False}, "transition": {"duration": 0}, "mode": "immediate"}
    button = {"label": label, "method": "animate", "args": [None, play]}
    corner = {"x": 0.02, "y": 0.98, "xanchor": "left", "yanchor": "top"}
    layout["updatemenus"] = [
        {"type": "buttons", "showactive": False, "font": {"color": COLOURS[0]}, "buttons": [button], **corner}
    ]


def _solid(prism: Prism) -> list[Part]:
    """Four faces between the outline and a second ring: a bore inside it, or a rim outside."""
    outline = (prism.x + 1j * prism.y)[np.unique(np.linspace(0, len(prism.x) - 1, 361).astype(int))]
    radii = np.abs(outline)
    ring = outline / radii * (1.25 * radii.max() if prism.hollow else 0.3 * radii.min())
    corners = [(outline, 0.0), (outline, prism.height), (ring, prism.height), (ring, 0.0)]
    count, steps = len(outline), np.arange(len(outline) - 1)
    faces = []
    for side, (first, second) in enumerate(zip(corners, corners[1:] + corners[:1], strict=True)):
        points = np.concatenate([first[0], second[0]])
        faces.append(
            {
                "type": "mesh3d",
                "x": points.real,
                "y": points.imag,
                "z": np.repeat([first[1], second[1]], count),
                "i": np.concatenate([steps, steps + 1]),
                "j": np.concatenate([steps + 1, steps + count + 1]),
                "k": np.concatenate([steps + count, steps + count]),
                "color": (COLOURS[0], "#a9b4c4", "#77839a", "#a9b4c4")[side],
                "lighting": {"ambient": 0.7, "diffuse": 0.5, "specular": 0.2},
                "hoverinfo": "skip",
            }
        )
    return faces
