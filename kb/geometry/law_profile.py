"""The profile that gives a follower its motion law, by inversion: the cam stands and the follower goes round.

Places are complex numbers in the cam's plane, with its pivot at 0. A list holds a quantity and its
derivatives by the cam's angle.
"""

from dataclasses import dataclass
from math import comb, radians
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from kb.geometry.motion_laws import MotionLaw
from kb.geometry.profile import Profile
from kb.geometry.screws import perpendiculars
from kb.numerics.arrays import Array


@dataclass(frozen=True)
class Follower:
    """As drawn, in the ground's coordinates."""

    place: Array
    """A roller's centre, a knife edge, or any point of a flat face."""
    roller: float
    face: Array | None
    """The normal of a flat face."""
    pivot: Array | None
    """Of one that swings; its lift is then in degrees."""
    slide: Array
    """The direction of one that slides."""


class LawProfile(Profile):
    """Its coordinate is the cam's turn, and its frame is the follower, which so keeps to the law exactly.

    `sense` is 1 if the cam turns anticlockwise about `axis`, and `phase` is its angle as drawn, in radians.
    A rise takes the follower away from the cam's pivot.
    """

    def __init__(
        self, law: MotionLaw, phase: float, follower: Follower, pivot: Array, axis: Array, sense: float
    ) -> None:
        self.law, self.phase, self.roller, self.sense = law, phase, follower.roller, sense
        self.axis, self.pivot, self.samples = axis, pivot, law.samples - phase
        x, y = perpendiculars(axis)
        self._plane = x + 1j * y
        self._place = (follower.place - pivot) @ self._plane
        self._hinge = None if follower.pivot is None else (follower.pivot - pivot) @ self._plane
        self._face, away = None, self._place
        if follower.face is not None:
            face = follower.face @ self._plane
            self._face = away = face if _dot(face, self._place) > 0 else -face
        slide = follower.slide @ self._plane
        moving = 0j if self._face is not None else self._place
        way = slide if self._hinge is None else 1j * (moving - self._hinge)
        rising = 1.0 if _dot(way, away) >= 0 else -1.0
        self._slide, self._swing = rising * slide, 0.0 if self._hinge is None else radians(rising)
        self._drawn_lift = law.at(phase)[0]
        self._last: tuple[Any, Any] = (None, None)

    def _follower(self, amount: ArrayLike) -> tuple[list[Any], list[Any]]:
        """Its turn and its place. The last answer is kept, as each use asks for it several times."""
        turn = np.asarray(amount, dtype=float)
        key, last = (turn.shape, turn.tobytes()), self._last
        if key == last[0]:
            return last[1]
        lift, *rates = self.law.at(self.phase + turn)
        lifts = [lift - self._drawn_lift, *rates]
        swing, back = [self._swing * x for x in lifts], [-self.sense * turn, -self.sense, 0.0, 0.0]
        if self._hinge is None:
            start, moved = self._place, [self._slide * x for x in lifts]
        else:
            start, moved = self._hinge, [(self._place - self._hinge) * x for x in _turned(swing)]
        angle = [a + b + 0 * turn for a, b in zip(swing, back, strict=True)]
        answer = angle, _product(_turned(back), [start + moved[0], *moved[1:]])
        self._last = key, answer
        return answer

    def _contact(self, amount: ArrayLike) -> tuple[list[Any], list[Any]]:
        """The point of contact and the outward normal, with two derivatives."""
        angle, place = self._follower(amount)
        if self._face is None:
            bend = place[2] / place[1]
            heading = [np.angle(place[1]), bend.imag, (place[3] / place[1] - bend**2).imag]
            normal = [1j * self.sense * x for x in _turned(heading)]
            offset = [-self.roller * x for x in normal]
        else:
            # The contact is the point of the face that moves along it.
            normal = [self._face * x for x in _turned(angle[:3])]
            rising = [x.real for x in _product(place[1:], [np.conj(x) for x in normal])]
            offset = _product(_product(rising, _reciprocal(angle[1:])), [1j * x for x in normal])
        return [a + b for a, b in zip(place, offset, strict=False)], normal

    def _in_space(self, z: Any, is_place: bool) -> Array:
        return (np.conj(z)[..., None] * self._plane).real + (self.pivot if is_place else 0.0)

    def point(self, amount: ArrayLike, derivative: int = 0) -> Array:
        return self._in_space(self._contact(amount)[0][derivative], not derivative)

    def normal(self, amount: ArrayLike) -> Array:
        return self._in_space(self._contact(amount)[1][0], False)

    def frame(self, amount: ArrayLike, derivative: int = 0) -> tuple[Array, Array]:
        angle, place = self._follower(amount)
        return np.asarray(angle[derivative]), self._in_space(place[derivative], not derivative)

    def clearance(self, amount: ArrayLike) -> Array:
        """Positive while the tangent at the contact clears the pivot, and a rise leads away from it."""
        contact, normal = self._contact(amount)
        angle, place = self._follower(amount)
        # The follower's own axes keep the way in which it rises.
        way = self._slide if self._hinge is None else 1j * self._swing * (self._place - self._hinge)
        rising = np.inf if self._face is not None else _dot(place[0], way * np.exp(1j * angle[0]))
        return np.minimum(_dot(contact[0], normal[0]), rising)

    def convex_radius(self, amount: ArrayLike) -> Array:
        """The profile's radius of curvature: infinite in a hollow, and negative where it loops."""
        contact, normal = self._contact(amount)
        turning = -self.sense * (normal[1] / normal[0]).imag
        speed = _dot(contact[1], -1j * self.sense * normal[0])
        hollow = np.full_like(speed, np.inf if self._face is None else -np.inf)
        return np.divide(speed, turning, out=hollow, where=turning > 0)


def _dot(first: Any, second: Any) -> Any:
    return (first * np.conj(second)).real


def _product(first: list[Any], second: list[Any]) -> list[Any]:
    """Leibniz's rule."""
    orders = range(min(len(first), len(second)))
    return [sum(comb(n, k) * first[k] * second[n - k] for k in range(n + 1)) for n in orders]


def _turned(angle: list[Any]) -> list[Any]:
    """exp(i · angle), whose derivative is itself times i · angle′."""
    turned = [np.exp(1j * angle[0])]
    for n in range(len(angle) - 1):
        turned.append(1j * sum(comb(n, k) * angle[k + 1] * turned[n - k] for k in range(n + 1)))
    return turned


def _reciprocal(x: list[Any]) -> list[Any]:
    return [1 / x[0], -x[1] / x[0] ** 2, (2 * x[1] ** 2 / x[0] - x[2]) / x[0] ** 2]
