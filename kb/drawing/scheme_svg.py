"""A scheme as SVG; a spatial one is projected."""

from collections.abc import Collection
from html import escape

import numpy as np

from kb.drawing.scheme_shapes import Scheme, Shape
from kb.drawing.scheme_styles import HIGHLIGHT, INK, paint
from kb.numerics.arrays import Array

_LONGEST_LABEL = 24


def to_svg(
    scheme: Scheme,
    width: int = 640,
    height: int = 440,
    *,
    labels: bool = True,
    highlight: Collection[str] = (),
    title: str = "",
) -> str:
    """One line of SVG that scales to its container. The joints named in `highlight` get a halo."""
    shown = scheme.labels if labels else ()
    axes = scheme.view[:2].T * (1, -1)
    seen = np.vstack([*(shape.points for shape in scheme.shapes), *(label.at for label in shown)]) @ axes
    middle = (seen.min(axis=0) + seen.max(axis=0)) / 2
    page = np.array([width, height])
    room = page - ((110, 40) if shown else (16, 16))
    scale = min(*(room / np.maximum(np.ptp(seen, axis=0), 1e-300)), 1.3 * np.hypot(*room) / scheme.size)
    weight = min(1.0, width / 440) * min(1.0, (60 / len(scheme.places)) ** 0.3)

    def on_page(points: Array) -> Array:
        return (points @ axes - middle) * scale + page / 2

    parts = [
        '<circle cx="{:.1f}" cy="{:.1f}" '.format(*on_page(scheme.places[name]))
        + f'r="{24 * weight:.0f}" fill="{HIGHLIGHT}" fill-opacity=".45"/>'
        for name in highlight
        if name in scheme.places
    ]
    parts += [_outline(shape, on_page(shape.points), scheme, weight) for shape in scheme.shapes]
    for label in shown:
        x, y = on_page(label.at)
        text = label.text if len(label.text) <= _LONGEST_LABEL else label.text[: _LONGEST_LABEL - 1] + "…"
        parts.append(f'<text x="{x:.1f}" y="{y + 5:.1f}" fill="{INK}">{escape(text)}</text>')
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" role="img" fill="none" '
        f'aria-label="{escape(title)}" stroke-linecap="round" stroke-linejoin="round" text-anchor="middle" '
        f'font-family="sans-serif" font-size="16" font-weight="600" font-style="italic">'
        f"{''.join(parts)}</svg>"
    )


def _outline(shape: Shape, points: Array, scheme: Scheme, weight: float) -> str:
    look = paint(shape, scheme.colours)
    path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points.tolist())
    attributes = f'points="{path}" stroke="{look.stroke}" stroke-width="{look.width * weight:.2g}"'
    if look.fill:
        attributes += f' fill="{look.fill}" fill-opacity="{look.fill_opacity}"'
    if look.dash:
        attributes += f' stroke-dasharray="{" ".join(f"{step * weight:.2g}" for step in look.dash)}"'
    return f"<{'polygon' if shape.closed else 'polyline'} {attributes}/>"
