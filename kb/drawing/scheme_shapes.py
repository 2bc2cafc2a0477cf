"""What a scheme is made of: polylines, each fixed in one link, and the curves that they follow."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import ConvexHull

from kb.geometry.screws import cross
from kb.numerics.arrays import Array


@dataclass(frozen=True, eq=False)
class Shape:
    link: str
    """The shape moves rigidly with this link."""
    style: str
    """A key of `scheme_styles.STYLES`."""
    points: Array
    """Rows of x, y, z in the ground's coordinates, at the drawn pose."""
    closed: bool = False
    joint: str | None = None


@dataclass(frozen=True, eq=False)
class Label:
    link: str
    at: Array
    text: str


@dataclass(frozen=True, eq=False)
class Scheme:
    shapes: tuple[Shape, ...]
    """In the order of painting."""
    labels: tuple[Label, ...]
    places: dict[str, Array]
    """Where each joint is drawn."""
    flat: bool
    view: Array
    """Rows: right, up, and towards the viewer."""
    size: float
    colours: dict[str, str]
    """Of each link."""


def norm(vector: ArrayLike) -> float:
    return float(np.linalg.norm(np.asarray(vector, dtype=float)))


def direction(vector: ArrayLike, otherwise: ArrayLike = (1.0, 0.0, 0.0)) -> Array:
    length = norm(vector)
    return np.asarray(vector, dtype=float) / length if length > 1e-100 else np.asarray(otherwise, dtype=float)


def across(axis: Array, near: ArrayLike = (1.0, 0.0, 0.0)) -> Array:
    """A unit vector at right angles to `axis`, as close to `near` as can be."""
    wanted = direction(near)
    rest = wanted - axis * (axis @ wanted)
    return direction(rest if norm(rest) > 1e-6 else cross(axis, np.eye(3)[np.argmin(abs(axis))]))


def placed(origin: Array, first: Array, second: Array, outline: ArrayLike) -> Array:
    """A plane outline laid along two vectors."""
    return origin + np.asarray(outline, dtype=float) @ np.array([first, second])


def arc(centre: Array, axis: Array, radius: Array, start: float, end: float, count: int = 17) -> Array:
    """The vector `radius` swept about `axis`, between two angles in radians."""
    angles = np.linspace(start, end, count)
    return placed(centre, radius, cross(axis, radius), np.column_stack([np.cos(angles), np.sin(angles)]))


def circle(centre: Array, axis: Array, radius: float, count: int = 20) -> Array:
    return arc(centre, axis, radius * across(axis), 0, 2 * np.pi, count + 1)[:-1]


def rectangle(centre: Array, half_length: Array, half_width: Array) -> Array:
    return placed(centre, half_length, half_width, [(-1, -1), (1, -1), (1, 1), (-1, 1)])


def box(centre: Array, half_length: Array, half_width: Array, half_height: Array) -> Array:
    """All twelve edges in one stroke."""
    ends = [rectangle(centre + side * half_length, half_width, half_height) for side in (-1, 1)]
    return np.vstack(ends)[[0, 1, 2, 3, 0, 4, 5, 1, 5, 6, 2, 6, 7, 3, 7, 4]]


def comb(start: Array, end: Array, depth: Array) -> Array:
    """A line with the slanted strokes that mark the ground, on the side of `depth`."""
    count = int(np.clip(norm(end - start) / norm(depth), 2, 80)) + 1
    roots = np.linspace(start, end, count)
    tips = roots + depth - direction(end - start) * norm(depth) * 0.7
    return np.stack([roots, tips, roots], axis=1).reshape(-1, 3)


def arrow(path: Array, normal: Array, head: float) -> Array:
    forward = direction(path[-1] - path[-2]) * head
    side = cross(normal, forward)
    return np.vstack([path, placed(path[-1], forward, side, [(-1, 0.45), (0, 0), (-1, -0.45)])])


def hull(points: Array, axes: Array) -> Array:
    """The corners of the convex outline of points that lie in a plane along the two `axes`."""
    return points[ConvexHull((points - points[0]) @ axes.T).vertices]


def hatching(corners: Array, axes: Array, spacing: float) -> Array:
    """Parallel strokes over a convex plate in one polyline, which follows the edge from one to the next."""
    heights = corners @ direction(axes[0] - axes[1])
    corners, heights = (np.roll(values, -int(heights.argmin()), axis=0) for values in (corners, heights))
    top = int(heights.argmax())
    edges = [list(range(top + 1)), [0, *range(len(corners) - 1, top - 1, -1)]]
    strokes = np.arange(heights[0] + spacing / 2, heights[top], max(spacing, np.ptp(heights) / 60))
    levels = np.sort(np.concatenate([strokes, heights]))
    sides = np.array(
        [[np.interp(levels, heights[edge], corners[edge, axis]) for axis in range(3)] for edge in edges]
    )
    path, side = [], 0
    for index, is_stroke in enumerate(np.isin(levels, strokes)):
        path.append(sides[side, :, index])
        if is_stroke:
            side = 1 - side
            path.append(sides[side, :, index])
    return np.array(path)
