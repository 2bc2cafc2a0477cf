"""A cam's profile, as the motion of a frame that the follower's contact carries round it."""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from kb.errors import KbError
from kb.geometry.rigid import displacement
from kb.geometry.screws import cross, rotation_twist, translation_twist
from kb.geometry.smoothing import closed_spline
from kb.numerics.arrays import Array
from kb.numerics.tolerances import EXACT, ROUND_OFF
from kb.text import msg

_SAMPLES_PER_POINT = 16
_OUTLINE_POINTS = 360


class Profile(ABC):
    """Its coordinate counts from where it touches the follower as drawn, in radians of a full round."""

    axis: Array
    samples: Array
    """Values of the coordinate that miss no feature of the curve."""

    @abstractmethod
    def point(self, amount: ArrayLike, derivative: int = 0) -> Array:
        """The point of contact, or its first or second derivative."""

    @abstractmethod
    def frame(self, amount: ArrayLike, derivative: int = 0) -> tuple[Array, Array]:
        """The frame's turn from the drawn pose and its origin, or their first or second derivatives."""

    def outline(self) -> Array:
        return self.point(np.linspace(0, 2 * np.pi, _OUTLINE_POINTS, endpoint=False))

    @cached_property
    def _first_origin(self) -> Array:
        return self.frame(0.0)[1]

    def displacement(self, amount: Array) -> Array:
        start, (angle, origin) = self._first_origin, self.frame(amount)
        return displacement(angle[..., None] * self.axis, start, origin - start)

    def twist(self, amount: Array) -> Array:
        """The frame's twist per unit of the coordinate."""
        origin, (rate, velocity) = self.frame(amount)[1], self.frame(amount, 1)
        return rotation_twist(rate[..., None] * self.axis, origin) + translation_twist(velocity)

    def twist_change(self, amount: Array) -> Array:
        """The derivative of `twist`."""
        (_, origin), (rate, velocity), (change, bend) = (self.frame(amount, order) for order in range(3))
        drift = bend + rate[..., None] * cross(velocity, self.axis)
        return rotation_twist(change[..., None] * self.axis, origin) + translation_twist(drift)


class TabulatedProfile(Profile):
    """The closed spline through the points, by chord length, in the plane through `at` across `axis`.

    Its frame is that of the tangent, and starts where the follower touches: an arc about `centre`, or
    else a flat face with the normal `face`, near `at`.

    >>> circle = [(5 * np.cos(x), 5 * np.sin(x), 0) for x in np.radians(range(0, 360, 5))]
    >>> profile = TabulatedProfile(circle, np.eye(3)[2], np.array([0, 5, 0]), centre=np.array([0, 9, 0]))
    >>> profile.point(0).round(3) + 0, profile.curvature(0).round(3).item()
    (array([0., 5., 0.]), 0.2)
    """

    def __init__(
        self, points: ArrayLike, axis: Array, at: Array, centre: Array | None, face: Array | None = None
    ) -> None:
        flat = np.asarray(points, dtype=float) - at
        flat -= np.outer(flat @ axis, axis)
        chords = np.linalg.norm(flat - np.roll(flat, -1, axis=0), axis=1)
        distinct = chords > EXACT * chords.max()
        flat, chords = flat[distinct], chords[distinct]
        area = cross(flat, np.roll(flat, -1, axis=0)).sum(axis=0) @ axis
        if len(flat) < 4 or abs(area) < EXACT * chords.sum() ** 2:
            raise KbError(
                msg("the profile encloses no area across `axis`, or has under four distinct points.")
            )
        knots = np.concatenate([[0], np.cumsum(chords)]) * 2 * np.pi / chords.sum()
        self._spline = closed_spline(knots[:-1], at + flat)
        self.axis, self._sense, self._start = axis, np.sign(area), 0.0
        self.radius = float(chords.sum() / (2 * np.pi))
        """Of the circle that is as long."""
        between = np.arange(_SAMPLES_PER_POINT * len(flat)) / _SAMPLES_PER_POINT
        samples = np.interp(between, np.arange(len(knots)), knots)
        self.is_enclosed = False
        """By a hollow follower, whose centre lies beyond the curve's centre of curvature."""
        self._touch(samples, at, centre, face)
        self.samples = samples - self._start
        self._first_tangent = self.point(0, 1)

    def _touch(self, samples: Array, at: Array, centre: Array | None, face: Array | None) -> None:
        """Start where the follower touches: where the curve's normal is the face's, or meets the centre."""
        from scipy.optimize import brentq

        centre = at if centre is None and face is None else centre

        def slant(amount: ArrayLike) -> Array:
            normal = face if centre is None else self._spline(amount) - centre
            return (self._spline(amount, 1) * normal).sum(axis=-1)

        ends = np.append(samples, 2 * np.pi)
        crossings = np.flatnonzero((slants := slant(ends))[:-1] * slants[1:] <= 0)

        def nearest(place: Array) -> float:
            among = crossings if len(crossings) else np.arange(len(samples))
            i = among[np.linalg.norm(self._spline(ends[among]) - place, axis=1).argmin()]
            return brentq(slant, ends[i], ends[i + 1], xtol=ROUND_OFF) if len(crossings) else ends[i]

        self._start = nearest(at)
        if centre is not None:
            self.is_enclosed = bool((self.point(0) - centre) @ self.outward * self.curvature(0).clip(0) > 1)
            self._start = self._start if self.is_enclosed else nearest(centre)

    def point(self, amount: ArrayLike, derivative: int = 0) -> Array:
        # A cubic's third derivative jumps at each point: take the later side, whatever the round-off.
        return self._spline(self._start + np.asarray(amount) + EXACT * (derivative == 3), derivative)

    def frame(self, amount: ArrayLike, derivative: int = 0) -> tuple[Array, Array]:
        first = self.point(amount, 1)
        if not derivative:
            before = self._first_tangent
            return np.arctan2(cross(before, first) @ self.axis, first @ before), self.point(amount)
        second, square = self.point(amount, 2), (first * first).sum(axis=-1)
        rate = cross(first, second) @ self.axis / square
        if derivative == 1:
            return rate, first
        swing = cross(first, self.point(amount, 3)) @ self.axis
        return (swing - 2 * rate * (first * second).sum(axis=-1)) / square, second

    @property
    def outward(self) -> Array:
        """The normal where it starts."""
        normal = self._sense * cross(self.point(0, 1), self.axis)
        return normal / np.linalg.norm(normal)

    def curvature(self, amount: ArrayLike) -> Array:
        """Negative in a hollow."""
        rate, tangent = self.frame(amount, 1)
        return self._sense * rate / np.linalg.norm(tangent, axis=-1)
