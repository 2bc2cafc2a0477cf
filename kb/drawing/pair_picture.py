"""A still picture of a pair. It is drawn here, so that a page of many needs no WebGL.

The lighting is that of `pair_viewer.js`.
"""

import base64
import io
import math
from functools import cache

import numpy as np
from PIL import Image, ImageColor

from kb.drawing.meshes import Mesh, joined
from kb.drawing.pair_scene import Part, Scene, scene, surface_scene
from kb.numerics.arrays import Array
from kb.pairs.catalogue import find_pair

_LIGHT = np.array([-0.42, 0.68, 0.6], dtype=np.float32)
_FILL = np.array([0.05, 0.09, 0.13], dtype=np.float32)
_HALFWAY = np.array([-0.235, 0.38, 0.895], dtype=np.float32)


def _view(shown: Scene) -> Array:
    """Rows: the screen's right, its up, and towards the eye."""
    sin, cos = math.sin(shown.azimuth), math.cos(shown.azimuth)
    right = np.array([-sin, cos, 0])
    eye = np.array([cos, sin, math.tan(shown.elevation)]) * math.cos(shown.elevation)
    return np.array([right, np.cross(eye, right), eye])


def _nearest(screen: Array, triangles: np.ndarray, width: int) -> tuple[np.ndarray, np.ndarray, Array]:
    """For each covered pixel: its index, the corners of the nearest triangle there, and their weights."""
    x, y, depth = (screen[:, axis][triangles] for axis in range(3))
    area = (x[:, 1] - x[:, 0]) * (y[:, 2] - y[:, 0]) - (x[:, 2] - x[:, 0]) * (y[:, 1] - y[:, 0])
    # Each weight is a linear function of the pixel, and a row of a triangle is where all three are positive.
    after, last = [1, 2, 0], [2, 0, 1]
    scale = 1 / np.where(np.abs(area) > 1e-6, area, np.inf)[:, None]
    per_x, per_y = (y[:, after] - y[:, last]) * scale, (x[:, last] - x[:, after]) * scale
    offset = (x[:, after] * y[:, last] - x[:, last] * y[:, after]) * scale
    owner, row = _runs(np.ceil(y.min(axis=1)), np.where(scale[:, 0], np.floor(y.max(axis=1)), -1))
    slope, start = per_x[owner], offset[owner] + per_y[owner] * row[:, None]
    crossing = -start / np.where(slope, slope, 1)
    left = np.where(slope > 0, crossing, -np.inf).max(axis=1)
    right = np.where(slope < 0, crossing, np.inf).min(axis=1)
    line, column = _runs(np.ceil(left - 1e-6), np.floor(right + 1e-6))
    pixel = row[line] * width + column
    nearness = (start * depth[owner]).sum(axis=1)[line] + (slope * depth[owner]).sum(axis=1)[line] * column
    best = np.full(pixel.max(initial=0) + 1, -np.inf)
    np.maximum.at(best, pixel, nearness)
    won = np.flatnonzero(nearness == best[pixel])
    line = line[won]
    return pixel[won], triangles[owner[line]], start[line] + slope[line] * column[won, None]


def _runs(first: Array, last: Array) -> tuple[np.ndarray, np.ndarray]:
    """Every whole number of each closed range, with the index of its range."""
    counts = np.maximum(last - first + 1, 0).astype(int)
    index = np.repeat(np.arange(len(counts)), counts)
    return index, np.arange(len(index)) + (first.astype(int) - np.cumsum(counts) + counts)[index]


def _shaded(colours: Array, normals: Array, rulings: Array, glass: bool) -> tuple[Array, Array]:
    """The colour of each pixel, and its opacity."""
    normals = normals / np.sqrt(np.einsum("ij,ij->i", normals, normals))[:, None]
    edge = (1 - np.abs(normals[:, 2])) ** 2
    distance = np.abs(rulings - np.round(rulings))
    ruled = np.clip(1.6 - np.minimum(distance[:, 0], distance[:, 1]) / 0.014, 0, 1)
    shine = np.maximum(normals @ _HALFWAY, 0.5) ** 48
    light = 0.54 + normals @ _FILL + 0.34 * np.maximum(normals @ _LIGHT, 0)
    if glass:
        return colours * light[:, None] + (0.6 * shine + 0.2 * ruled)[
            :, None
        ], 0.5 + 0.42 * edge + 0.4 * shine
    return colours * (light - 0.08 * ruled)[:, None] + 0.16 * shine[:, None], np.ones_like(light)


def _layer(
    parts: list[Part], view: Array, screen: Array, width: int
) -> tuple[np.ndarray, Array, Array, Array]:
    """The nearest faces of some parts: pixels, nearness, colours and opacities."""
    mesh: Mesh = joined([part.mesh for part in parts])
    normals = mesh.normals @ view.T
    places = mesh.points @ screen[:, :3].T + screen[:, 3]
    facing = mesh.triangles[normals[mesh.triangles, 2].max(axis=1) > -0.05]
    pixel, corners, weights = _nearest(places, facing, width)
    values = np.column_stack([normals, mesh.rulings, places[:, 2]]).astype(np.float32)
    blended = np.einsum("ij,ijk->ik", weights.astype(np.float32), values[corners])
    palette = np.array([ImageColor.getrgb(part.colour) for part in parts], dtype=np.float32) / 255
    colours = np.repeat(palette, [len(part.mesh.points) for part in parts], axis=0)[corners[:, 0]]
    return pixel, blended[:, 5], *_shaded(colours, blended[:, :3], blended[:, 3:5], parts[0].look == "glass")


def picture(shown: Scene, width: int) -> Image.Image:
    """The scene on a clear background, four wide to three high. Show it at half its size."""
    height = width * 3 // 4
    view = _view(shown)
    seen = np.vstack([part.mesh.points for part in shown.parts]) @ view.T
    low, high = seen.min(axis=0), seen.max(axis=0)
    zoom = 0.96 * min(width / max(high[0] - low[0], 3.4), height / (high[1] - low[1])) * np.array([1, -1, 1])
    screen = np.column_stack([zoom[:, None] * view, [width / 2, height / 2, 0] - zoom * (low + high) / 2])
    canvas = np.zeros((width * height, 4), dtype=np.float32)
    solid_nearness = np.full(width * height, -np.inf)
    for looks in (("solid", "patch"), ("glass",), ("mark",)):
        if not (parts := [part for part in shown.parts if part.look in looks]):
            continue
        pixel, nearness, colours, opacity = _layer(parts, view, screen, width)
        hidden = nearness < solid_nearness[pixel] - 1
        opacity = (np.minimum(opacity, 1) * np.where(hidden, 0.55 * ("mark" in looks), 1))[:, None]
        if "solid" in looks:
            solid_nearness[pixel] = nearness
        canvas[pixel] = canvas[pixel] * (1 - opacity) + np.hstack([colours.clip(0, 1) * opacity, opacity])
    levels = (canvas * 255 + 0.5).astype(np.uint8)
    return Image.frombytes("RGBa", (width, height), levels.tobytes()).convert("RGBA")


def _uri(image: Image.Image) -> str:
    file = io.BytesIO()
    image.save(file, "PNG", compress_level=2)
    return "data:image/png;base64," + base64.b64encode(file.getvalue()).decode()


@cache
def picture_uri(code: str, width: int = 600) -> str:
    """A pair's picture as an address for `<img>` or `st.image`."""
    return _uri(picture(scene(find_pair(code)), width))


@cache
def surface_uri(letter: str) -> str:
    return _uri(picture(surface_scene(letter), 440))
