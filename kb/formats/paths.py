"""The paths of points as drawings, at full size: DXF for CAD, SVG for the rest."""

import io
import re
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from itertools import cycle

import numpy as np

from kb.numerics.arrays import Array
from kb.units import METRES_PER_UNIT

_DXF_UNITS = {"in": 1, "ft": 2, "mm": 4, "cm": 5, "m": 6}
_NOT_IN_A_LAYER_NAME = re.compile(r'[<>/\\":;?*|=`,]')
_COLOURS = ("#e5534b", "#3b82f6", "#1fa463", "#d98a00", "#a062e8", "#0ea5b7")


@dataclass(frozen=True)
class Path:
    name: str
    points: Array
    """Rows of x, y, z."""
    closed: bool


def to_dxf(paths: Sequence[Path], units: str) -> bytes:
    """A polyline for each path, on a layer of its name; three-dimensional where it leaves the xy plane."""
    from ezdxf.filemanagement import new

    drawing = new("R2010", units=_DXF_UNITS[units])
    space = drawing.modelspace()
    for path, colour in zip(paths, cycle(range(1, 7))):
        layer = _NOT_IN_A_LAYER_NAME.sub("_", path.name)
        if layer not in drawing.layers:
            drawing.layers.add(layer, color=colour)
        if path.points[:, 2].any():
            space.add_polyline3d(path.points.tolist(), close=path.closed, dxfattribs={"layer": layer})
        else:
            space.add_lwpolyline(path.points[:, :2].tolist(), close=path.closed, dxfattribs={"layer": layer})
    drawing.write(text := io.StringIO())
    return drawing.encode(text.getvalue())


def to_svg(paths: Sequence[Path], units: str, axes: Array) -> bytes:
    """Projected on the plane whose x and y are the rows of `axes`. A user unit is one of `units`."""
    seen = [path.points @ axes.T * [1, -1] for path in paths]
    everything = np.concatenate(seen)
    size = float(np.ptp(everything, axis=0).max()) or 1.0
    corner, extent = everything.min(axis=0) - size / 20, np.ptp(everything, axis=0) + size / 10
    width, height = extent * METRES_PER_UNIT[units] * 1000
    box = " ".join(f"{x:.8g}" for x in (*corner, *extent))
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.8g}mm" height="{height:.8g}mm" '
        f'viewBox="{box}" fill="none" stroke-width="{size / 400:.3g}">'
    ]
    for path, points, colour in zip(paths, seen, cycle(_COLOURS)):
        tag, numbers = (
            "polygon" if path.closed else "polyline",
            " ".join(f"{x:.8g},{y:.8g}" for x, y in points),
        )
        lines.append(
            f'<{tag} stroke="{colour}" points="{numbers}"><title>{escape(path.name)}</title></{tag}>'
        )
    return "\n".join([*lines, "</svg>\n"]).encode()
