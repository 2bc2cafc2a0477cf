"""Triangle meshes from grids of points."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from kb.numerics.arrays import Array


@dataclass(frozen=True, eq=False)
class Mesh:
    points: Array
    normals: Array
    rulings: Array
    """Two numbers at each point; a fine line is drawn where either is whole."""
    triangles: NDArray[np.int64]

    def __add__(self, other: "Mesh") -> "Mesh":
        return Mesh(
            np.vstack([self.points, other.points]),
            np.vstack([self.normals, other.normals]),
            np.vstack([self.rulings, other.rulings]),
            np.vstack([self.triangles, other.triangles + len(self.points)]),
        )


def joined(meshes: list[Mesh]) -> Mesh:
    return sum(meshes[1:], meshes[0])


def _unit(vectors: Array) -> Array:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-12)


def sheet(points: Array, normals: ArrayLike, cells: tuple[int, int] | None = None) -> Mesh:
    """A grid of points as a mesh, ruled into so many cells."""
    rows, columns, _ = points.shape
    corner = (np.arange(rows - 1)[:, None] * columns + np.arange(columns - 1)).reshape(-1, 1)
    triangles = (corner + np.array([0, 1, columns + 1, 0, columns + 1, columns])).reshape(-1, 3)
    rulings = np.full((rows, columns, 2), 0.5)
    if cells:
        rulings[..., 0] = np.linspace(0, cells[0], rows)[:, None]
        rulings[..., 1] = np.linspace(0, cells[1], columns)
    normals = np.broadcast_to(np.asarray(normals, dtype=float), points.shape)
    return Mesh(points.reshape(-1, 3), _unit(normals).reshape(-1, 3), rulings.reshape(-1, 2), triangles)


def band(edge: Array, other_edge: Array, outwards: ArrayLike) -> Mesh:
    """The ruled surface between two curves, facing roughly `outwards`."""
    points = np.stack(np.broadcast_arrays(edge, other_edge))
    normals = np.cross(np.gradient(points.mean(axis=0), axis=0), points[1] - points[0])
    return sheet(points, normals * np.sign(np.sum(normals * np.asarray(outwards))))


def tube(path: Array, radii: ArrayLike, across: Array, sides: int = 10) -> Mesh:
    """A round rod of varying radius along a path that lies in a plane perpendicular to `across`."""
    radius = np.broadcast_to(np.asarray(radii, dtype=float), len(path))
    tangents = _unit(np.gradient(path, axis=0))
    angles = np.linspace(0, math.tau, sides + 1)[:, None]
    outwards = np.cos(angles) * across + np.sin(angles) * np.cross(tangents, across)[:, None]
    return sheet(path[:, None] + radius[:, None, None] * outwards, outwards)


def ball(centre: Array, radius: float) -> Mesh:
    tilt, turn = np.meshgrid(np.linspace(0, math.pi, 9), np.linspace(0, math.tau, 17), indexing="ij")
    outwards = np.stack([np.sin(tilt) * np.cos(turn), np.sin(tilt) * np.sin(turn), np.cos(tilt)], axis=-1)
    return sheet(centre + radius * outwards, outwards)


def arrow(path: Array, across: Array, radius: float) -> Mesh:
    """A rod along a plane path, with a head at each end."""
    parts = [tube(path, radius, across)]
    for end, before in ((path[0], path[1]), (path[-1], path[-2])):
        heading = _unit(end - before)
        steps = np.array([[0], [1e-3], [6.5 * radius]])
        parts.append(tube(end + steps * heading, [0, 2.7 * radius, 0], across, sides=14))
    return joined(parts)
