"""A scheme as a Plotly figure that can be turned."""

from collections import defaultdict
from collections.abc import Collection
from html import escape
from typing import Any

import numpy as np
import plotly.graph_objects as go

from kb.drawing.scheme_shapes import Scheme, Shape
from kb.drawing.scheme_styles import HIGHLIGHT, INK, Paint, paint
from kb.numerics.arrays import Array

_GAP = np.full((1, 3), np.nan)


def to_figure(scheme: Scheme, height: int = 460, *, highlight: Collection[str] = ()) -> go.Figure:
    """One trace for each way of painting, so that a large mechanism stays quick."""
    alike: dict[Paint, list[Shape]] = defaultdict(list)
    for shape in scheme.shapes:
        # Depth would hide a bore inside its barrel.
        if shape.style != "bore":
            alike[paint(shape, scheme.colours)].append(shape)
    traces = [_lines(look, shapes) for look, shapes in alike.items()]
    traces += [_faces(look, shapes) for look, shapes in alike.items() if look.fill]
    if scheme.labels:
        traces.append(
            _xyz(np.array([label.at for label in scheme.labels]))
            | {
                "mode": "text",
                "text": [escape(label.text, quote=False) for label in scheme.labels],
                "textposition": "middle center",
                "textfont": {"color": INK, "size": 14},
            }
        )
    names = [escape(name, quote=False) for name in scheme.places]
    pointed = {
        "mode": "markers",
        "marker": {"size": 6, "opacity": 0},
        "hoverinfo": "text",
        "hovertext": names,
    }
    traces.append(_xyz(np.array(list(scheme.places.values()))) | pointed)
    if marked := [scheme.places[name] for name in highlight if name in scheme.places]:
        halo = {"size": 22, "color": HIGHLIGHT, "opacity": 0.45}
        traces.append(_xyz(np.array(marked)) | {"mode": "markers", "marker": halo})
    points = np.vstack([*(shape.points for shape in scheme.shapes), *(label.at for label in scheme.labels)])
    low, high = points.min(axis=0) - 0.05 * scheme.size, points.max(axis=0) + 0.05 * scheme.size
    scene = {
        f"{name}axis": {"visible": False, "showspikes": False, "range": [low[i], high[i]]}
        for i, name in enumerate("xyz")
    }
    camera = {
        "eye": _named(2 * scheme.view[2]),
        "up": _named(scheme.view[1] if scheme.flat else np.eye(3)[2]),
        "projection": {"type": "orthographic"},
    }
    proportions = 2.6 * (high - low) / np.linalg.norm(high - low)
    layout = {
        "height": height,
        "margin": dict.fromkeys("lrtb", 0),
        "showlegend": False,
        "paper_bgcolor": "rgba(0,0,0,0)",
        "scene": scene | {"camera": camera, "aspectmode": "manual", "aspectratio": _named(proportions)},
    }
    return go.Figure(traces, layout)


def _named(vector: Array) -> dict[str, float]:
    return dict(zip("xyz", vector.tolist(), strict=True))


def _xyz(points: Array, kind: str = "scatter3d") -> dict[str, Any]:
    return {"type": kind, "hoverinfo": "skip", **dict(zip("xyz", points.T, strict=True))}


def _lines(look: Paint, shapes: list[Shape]) -> dict[str, Any]:
    strokes = [part for shape in shapes for part in (shape.points, shape.points[: int(shape.closed)], _GAP)]
    line = {"color": look.stroke, "width": 2 * look.width}
    return _xyz(np.vstack(strokes)) | {"mode": "lines", "line": line}


def _faces(look: Paint, shapes: list[Shape]) -> dict[str, Any]:
    """Each outline as a fan of triangles from its middle."""
    points, triangles, start = [], [], 0
    for shape in shapes:
        count = len(shape.points)
        points += [shape.points, shape.points.mean(axis=0)]
        triangles += [(start + count, start + i, start + (i + 1) % count) for i in range(count)]
        start += count + 1
    return _xyz(np.vstack(points), "mesh3d") | {
        **dict(zip("ijk", np.array(triangles).T, strict=True)),
        "color": look.fill,
        "opacity": max(look.fill_opacity, 0.2),
        "lighting": {"ambient": 1, "diffuse": 0, "specular": 0},
    }
