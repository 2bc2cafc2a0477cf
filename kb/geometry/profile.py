"""A cam's profile: a closed cubic spline, and the motion of a frame that runs along it."""

import numpy as np
from numpy.typing import ArrayLike

from kb.errors import KbError
from kb.geometry.rigid import displacement
from kb.geometry.screws import cross, rotation_twist, translation_twist
from kb.numerics.arrays import Array

_SAMPLES_PER_POINT = 16


class Profile:
    """The spline through the points, by chord length, in the plane through `at` across `axis`.

    Its coordinate counts from where it touches the follower, in radians of a full round.
    """

    def __init__(self, points: ArrayLike, axis: Array, at: Array) -> None:
        from scipy.interpolate import CubicSpline

        flat = np.asarray(points, dtype=float) - at
        flat -= np.outer(flat @ axis, axis)
        chords = np.linalg.norm(flat - np.roll(flat, -1, axis=0), axis=1)
        distinct = chords > 1e-9 * chords.max()
        flat, chords = flat[distinct], chords[distinct]
        area = cross(flat, np.roll(flat, -1, axis=0)).sum(axis=0) @ axis
        if len(flat) < 4 or abs(area) < 1e-9 * chords.sum() ** 2:
            raise KbError(
                "the profile encloses no area across `axis`, or has under four distinct points.",
                "профиль не охватывает площади поперёк `axis` или имеет менее четырёх разных точек.",
            )
        knots = np.concatenate([[0], np.cumsum(chords)]) * 2 * np.pi / chords.sum()
        self._spline = CubicSpline(knots, np.vstack([flat, flat[0]]), bc_type="periodic")
        self._samples = np.linspace(0, 2 * np.pi, _SAMPLES_PER_POINT * len(flat), endpoint=False)
        self._start = 0.0
        self.axis, self.at = axis, at
        self.radius = float(chords.sum() / (2 * np.pi))

    def point(self, amount: ArrayLike, derivative: int = 0) -> Array:
        return self._spline(self._start + np.asarray(amount), derivative) + (0 if derivative else self.at)

    def outline(self) -> Array:
        return self.point(np.linspace(0, 2 * np.pi, 360, endpoint=False))

    def start_nearest(self, place: Array) -> None:
        """Count from the point of the curve that is nearest to `place`."""
        self._start += self._samples[np.linalg.norm(self.point(self._samples) - place, axis=1).argmin()]
        for _ in range(20):
            offset, tangent = self.point(0) - place, self.point(0, 1)
            slope = max(tangent @ tangent + offset @ self.point(0, 2), 0.1 * tangent @ tangent)
            self._start -= offset @ tangent / slope

    def displacement(self, amount: Array) -> Array:
        """How the frame of the tangent has moved."""
        start, before, after = self.point(0), self.point(0, 1), self.point(amount, 1)
        angle = np.arctan2(cross(before, after) @ self.axis, after @ before)
        return displacement(angle[..., None] * self.axis, start, self.point(amount) - start)

    def _turning(self, amount: Array) -> tuple[Array, Array]:
        first, second, third = (self.point(amount, order) for order in (1, 2, 3))
        square = (first * first).sum(axis=-1)
        rate = cross(first, second) @ self.axis / square
        change = (cross(first, third) @ self.axis - 2 * rate * (first * second).sum(axis=-1)) / square
        return rate[..., None], change[..., None]

    def twist(self, amount: Array) -> Array:
        """The frame's twist per unit of the coordinate: it turns about the centre of curvature."""
        rate, _ = self._turning(amount)
        return rotation_twist(rate * self.axis, self.point(amount)) + translation_twist(self.point(amount, 1))

    def twist_change(self, amount: Array) -> Array:
        """The derivative of `twist`."""
        rate, change = self._turning(amount)
        drift = self.point(amount, 2) + rate * cross(self.point(amount, 1), self.axis)
        return rotation_twist(change * self.axis, self.point(amount)) + translation_twist(drift)
