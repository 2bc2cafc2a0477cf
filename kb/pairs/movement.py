"""The finite motions of a pair's first body against its second.

They are products of motions each of which keeps the contact: those that carry it over the second body,
those of the contact in itself, and those that carry it over the first body. So any mixture keeps it too.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from itertools import product

import numpy as np

from kb.geometry import screws
from kb.numerics.arrays import Array
from kb.numerics.rank import rank
from kb.pairs.bodies import Spindle
from kb.pairs.catalogue import Pair
from kb.pairs.contact import named_basis, symmetries, touch

_AXES = dict(zip("xyz", np.eye(3), strict=True))
_TRIALS = math.pi * 0.8 ** np.arange(18)[::-1]
_SHARE_OF_ROOM = 0.6
_SHARES = tuple(0.85**step for step in range(20))
_CUTTING = -1e-6
_SAMPLES = 25


@dataclass(frozen=True, eq=False)
class Movement:
    twists: Array
    """The factors of the product, from the second body to the first; each has a unit axis."""
    carrying: int
    """How many of the leading factors move the place of contact."""
    rates: dict[str, Array]
    """For each freedom, how far each factor goes for a radian or a unit of length of it."""

    def pose(self, amounts: Mapping[str, float], factors: int | None = None) -> Array:
        """The 4×4 displacement of the first body, or of the contact if `factors` is `carrying`."""
        angles = sum(
            (self.rates[name] * amount for name, amount in amounts.items()), np.zeros(len(self.twists))
        )
        pose = np.eye(4)
        for twist, angle in zip(self.twists[:factors], angles, strict=False):
            pose = pose @ _displacement(twist, angle)
        return pose


def _displacement(twist: Array, amount: float) -> Array:
    axis, velocity = twist[:3], twist[3:]
    x, y, z = axis
    cross = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])
    sin, versine = math.sin(amount), 1 - math.cos(amount)
    pose = np.eye(4)
    pose[:3, :3] += sin * cross + versine * cross @ cross
    pose[:3, 3] = (amount * np.eye(3) + versine * cross + (amount - sin) * cross @ cross) @ velocity
    return pose


def _over_surface(body: Spindle) -> list[Array]:
    """What carries a point over a body of circular arcs: along its section, then along its meridian."""
    across = "y" if body.axis == "x" else "x"
    return [
        screws.rotation_twist(_AXES[about], [0, 0, body.side * arc.depth])
        if arc.depth
        else screws.translation_twist(_AXES[along])
        for arc, about, along in ((body.section, body.axis, across), (body.meridian, across, body.axis))
    ]


def _factors(pair: Pair) -> tuple[list[Array], list[Array], list[Array]]:
    """The twists of the second body, of the contact, and of the first body."""
    first, second = pair.bodies
    contact = touch(first, second)
    assert contact
    if pair.contact == "point":
        assert isinstance(first, Spindle)
        assert isinstance(second, Spindle)
        spin = [screws.rotation_twist(_AXES["z"], [0, 0, 0])] if "Rz" in pair.freedoms else []
        return _over_surface(second), spin, _over_surface(first)[::-1]
    own, other = (list(named_basis(symmetries(body)).values()) for body in pair.bodies)
    if pair.contact == "surface":
        return [], [], own
    return other, list(named_basis(contact.curve_symmetries).values()), own


@cache
def movement(pair: Pair) -> Movement:
    """A motion for each freedom. A translation over a curved body brings its dependent lift with it."""
    of_second, of_contact, of_first = _factors(pair)
    # Of factors that repeat each other, the one nearest to the moving body is kept.
    kept: list[Array] = []
    for twist in reversed([*of_second, *of_contact, *of_first]):
        if rank([twist, *kept]) > len(kept):
            kept.insert(0, twist)
    twists = np.array(kept).reshape(-1, 6)
    rates: dict[str, Array] = {}
    for name in pair.freedoms:
        axis = _AXES[name[1]]
        if name[0] == "T":
            rates[name] = np.linalg.lstsq(twists.T, screws.translation_twist(axis))[0].astype(float)
        else:
            rates[name] = np.eye(len(twists))[np.flatnonzero(twists[:, :3] @ axis > 0.5)[-1]]
    carrying = sum(any(twist is own for own in of_second) for twist in kept)
    return Movement(twists, carrying, rates)


def _has_room(pair: Pair, amounts: Mapping[str, float], faces: list[Array]) -> bool:
    """Whether the contact is still on both bodies, which are finite, and no far part of them collides."""
    first, second = pair.bodies
    moves = movement(pair)
    pose, place = moves.pose(amounts), moves.pose(amounts, moves.carrying)[None, :3, 3]
    turn, shift = pose[:3, :3], pose[:3, 3]
    if not np.isfinite(first.gap((place - shift) @ turn) + second.gap(place)).all():
        return False
    gaps = np.append(first.gap((faces[1] - shift) @ turn), second.gap(faces[0] @ turn.T + shift))
    return bool(gaps.min() > _CUTTING)


@cache
def travel(pair: Pair) -> dict[str, float]:
    """How far each freedom can go either way on the sample bodies, alone or with the others."""
    faces = [body.face(_SAMPLES, _SAMPLES)[0].reshape(-1, 3) for body in pair.bodies]
    limits, endless = {}, {}
    for name in pair.freedoms:
        blocked = next((far for far in _TRIALS if not _has_room(pair, {name: far}, faces)), math.inf)
        if name == "Rz" and pair.spin_range:
            blocked = min(blocked, pair.spin_range)
        if blocked == math.inf and name[0] != "T":
            endless[name] = math.pi
        else:
            limits[name] = float(min(_SHARE_OF_ROOM * blocked, 1))
    corners = list(product(*((-far, far) for far in limits.values())))
    share = next(
        share
        for share in _SHARES
        if all(
            _has_room(pair, dict(zip(limits, share * np.array(far), strict=True)), faces) for far in corners
        )
    )
    return {name: endless.get(name) or share * limits[name] for name in pair.freedoms}
