"""A link's mass, centre and inertia tensor, and those of simple solids."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from kb.formats.robots import poses
from kb.numerics.arrays import Array

MOMENTS = ("ixx", "iyy", "izz", "ixy", "ixz", "iyz")
_LEAST_MOMENT = 1e-14
"""In kg·m². MuJoCo takes a smaller one for none."""
_THIN = 1e-5
"""The step of a central difference, at which its error and round-off are alike."""
_ROWS, _COLUMNS = (0, 1, 2, 0, 0, 1), (0, 1, 2, 1, 2, 2)


@dataclass(frozen=True)
class Mass:
    mass: float
    centre: Array
    tensor: Array

    @classmethod
    def of(cls, mass: float, moments: Sequence[float]) -> "Mass":
        """At the origin, from three or six moments in the order of `MOMENTS`."""
        tensor = np.zeros((3, 3))
        tensor[_ROWS, _COLUMNS] = tensor[_COLUMNS, _ROWS] = (*moments, 0, 0, 0)[:6]
        return cls(mass, np.zeros(3), tensor)

    def moved(self, frame: Array) -> "Mass":
        turn = frame[:3, :3]
        return Mass(self.mass, poses.point(frame, self.centre), turn @ self.tensor @ turn.T)

    def scaled(self, factor: float) -> "Mass":
        return Mass(self.mass * factor, self.centre, self.tensor * factor)

    def __add__(self, other: "Mass") -> "Mass":
        mass = self.mass + other.mass
        if not mass:
            return self
        arm = other.centre - self.centre
        shift = self.mass * other.mass / mass * (arm @ arm * np.eye(3) - np.outer(arm, arm))
        return Mass(mass, self.centre + arm * other.mass / mass, self.tensor + other.tensor + shift)

    def possible(self, least_moment: float) -> "Mass":
        """Itself if each principal moment is less than the sum of the others; else with the lesser raised."""
        moments, axes = np.linalg.eigh(self.tensor)
        if moments[0] > _LEAST_MOMENT and moments[0] + moments[1] > (1 + 1e-9) * moments[2]:
            return self
        moments = np.maximum(moments, max(least_moment, 2 * _LEAST_MOMENT))
        moments[:2] += max((1 + 1e-6) * moments[2] - moments[0] - moments[1], 0) / 2
        return Mass(self.mass, self.centre, axes @ np.diag(moments) @ axes.T)

    def principal(self) -> tuple[Array, Array]:
        """The principal moments, and the frame that they are about."""
        if not any(self.six_moments()[3:]):
            return self.tensor.diagonal().copy(), poses.pose(self.centre)
        moments, axes = np.linalg.eigh(self.tensor)
        return moments, poses.pose(self.centre, axes * np.sign(np.linalg.det(axes)))

    def six_moments(self) -> list[float]:
        noise = 1e-14 * np.abs(self.tensor).max()
        return [
            float(f"{value:.14g}") if abs(value) > noise else 0.0 for value in self.tensor[_ROWS, _COLUMNS]
        ]


def solid(shape: str, size: Sequence[float]) -> Mass | None:
    """Of unit density, about its centre; `size` holds radii and half-lengths. None for any other shape."""
    a, b, c = size
    if shape in ("sphere", "ellipsoid", "box"):
        a, b, c = (a, a, a) if shape == "sphere" else size
        volume, share = (8 * a * b * c, 1 / 3) if shape == "box" else (4 / 3 * math.pi * a * b * c, 1 / 5)
        return Mass.of(1, [b * b + c * c, a * a + c * c, a * a + b * b] * np.full(3, share)).scaled(volume)
    if shape not in ("cylinder", "capsule"):
        return None
    across = a * a / 4 + b * b / 3
    tube = Mass.of(1, [across, across, a * a / 2]).scaled(2 * math.pi * a * a * b)
    if shape == "cylinder":
        return tube
    across = 2 / 5 * a * a + b * b + 3 / 4 * a * b
    return tube + Mass.of(1, [across, across, 2 / 5 * a * a]).scaled(4 / 3 * math.pi * a**3)


def shell(shape: str, size: Sequence[float]) -> Mass | None:
    """The same for a surface of unit density: how fast the solid grows with a coat of even thickness."""
    if shape == "ellipsoid" or not solid(shape, size):  # An ellipsoid's coat is no ellipsoid.
        return None
    step = _THIN * size[0] * np.array([1, shape != "capsule", 1])
    outer, inner = solid(shape, list(size + step)), solid(shape, list(size - step))
    assert outer
    assert inner
    return Mass(outer.mass - inner.mass, outer.centre, outer.tensor - inner.tensor).scaled(0.5 / step[0])
