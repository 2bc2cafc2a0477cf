"""A pair's scene and motions as the data that `pair_viewer.js` draws."""

import base64
from functools import cache
from typing import Any

import numpy as np
from PIL import ImageColor

from kb.drawing.pair_scene import AXIS_COLOURS, Part, scene
from kb.pairs.catalogue import Pair
from kb.pairs.movement import movement, travel


def _packed(values: np.ndarray, kind: str) -> str:
    return base64.b64encode(values.astype(kind).tobytes()).decode()


def _part(part: Part) -> dict[str, Any]:
    mesh = part.mesh
    return {
        "vertices": _packed(np.hstack([mesh.points, mesh.normals, mesh.rulings]), "<f4"),
        "triangles": _packed(mesh.triangles, "<u2"),
        "colour": [level / 255 for level in ImageColor.getrgb(part.colour)],
        "look": part.look,
        "follows": part.follows,
        "freedom": part.freedom,
    }


@cache
def model(pair: Pair) -> dict[str, Any]:
    shown, moves = scene(pair), movement(pair)
    points = np.vstack([part.mesh.points for part in shown.parts])
    centre = np.array([0, 0, (points[:, 2].min() + points[:, 2].max()) / 2])
    from_axis, height = np.hypot(points[:, 0], points[:, 1]), np.abs(points[:, 2] - centre[2])
    return {
        "code": pair.code,
        "parts": [_part(part) for part in shown.parts],
        "centre": centre.tolist(),
        "radius": float(from_axis.max()),
        "halfHeight": float((height * np.cos(shown.elevation) + from_axis * np.sin(shown.elevation)).max()),
        "azimuth": shown.azimuth,
        "elevation": shown.elevation,
        "twists": moves.twists.tolist(),
        "carrying": moves.carrying,
        "freedoms": [
            {
                "name": name,
                "colour": AXIS_COLOURS[name[1]],
                "label": shown.labels[name].tolist(),
                "rates": moves.rates[name].tolist(),
                "travel": far,
            }
            for name, far in travel(pair).items()
        ],
    }
