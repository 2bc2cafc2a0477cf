"""What two real surfaces do to each other: where they touch, and the motions that keep them so."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from kb.geometry import screws
from kb.numerics.arrays import Array
from kb.numerics.rank import EXACT, null_space, span
from kb.pairs.bodies import Body
from kb.pairs.complexes import Freedoms, ordered

TOUCHING = 1e-7
"""A gap below this is contact. It allows for the square root at the pole of an ellipsoid."""
_SAMPLES = 21


@dataclass(frozen=True, eq=False)
class Contact:
    kind: str
    """`point`, `line` or `surface`."""
    points: Array
    normals: Array

    @property
    def first_order_twists(self) -> Array:
        """The motions against which no normal of the contact does work."""
        return null_space(screws.force_wrench(self.normals, self.points))

    @property
    def across(self) -> Array:
        """The normal of the plane in which a line contact lies."""
        (normal,) = null_space(np.vstack([self.points, self.normals]))
        return normal

    @property
    def curve_symmetries(self) -> Array:
        """The motions that slide a line contact in itself, with its normals: all stay in their plane."""
        along_normals = screws.force_wrench(self.normals, self.points)
        tips = np.vstack([self.points, self.points + self.normals])
        out_of_plane = screws.force_wrench(np.broadcast_to(self.across, tips.shape), tips)
        return null_space(np.vstack([along_normals, out_of_plane]))


@cache
def _sampled(body: Body, samples: int) -> tuple[Array, Array]:
    points, normals = body.face(samples, samples)
    return points.reshape(-1, 3), normals.reshape(-1, 3)


def touch(first: Body, second: Body, samples: int = _SAMPLES) -> Contact | None:
    """Where the bodies touch, or None if one cuts into the other."""
    points, normals = _sampled(second, samples)
    gaps = first.gap(points)
    if min(gaps.min(), second.gap(_sampled(first, samples)[0]).min()) < -TOUCHING:
        return None
    touching = gaps < TOUCHING
    kind = "point" if touching.sum() == 1 else "surface" if touching[np.isfinite(gaps)].all() else "line"
    return Contact(kind, points[touching], normals[touching])


@cache
def symmetries(body: Body) -> Array:
    """The motions that slide a surface in itself: the twists reciprocal to all its normals."""
    points, normals = _sampled(body, _SAMPLES)
    return null_space(screws.force_wrench(normals, points))


def finite_twists(first: Body, second: Body, contact: Contact) -> Array:
    """The span of the finite motions that keep the contact as it is."""
    if contact.kind == "line":
        return span(np.vstack([symmetries(first), contact.curve_symmetries, symmetries(second)]))
    return contact.first_order_twists


def named_basis(twists: Array) -> dict[str, Array]:
    """A twist for each freedom of a space with orthonormal rows.

    A rotation counts for its direction wherever its axis lies, so two parallel rotations make a rotation
    and a translation. A rotation that cannot shed its advance along the axis is a screw.
    """
    if not len(twists):
        return {}
    basis = {}
    weights = np.linalg.pinv(twists[:, :3].round(12), rcond=EXACT)
    for index, axis in enumerate("xyz"):
        turn = weights[index] @ twists
        if abs(turn[index] - 1) < EXACT:
            basis[("H" if abs(turn[3 + index]) > EXACT else "R") + axis] = turn
        if abs(np.linalg.norm(twists[:, 3 + index]) - 1) < EXACT:
            basis["T" + axis] = np.eye(6)[3 + index]
    assert len(basis) == len(twists), "the bodies are built with their axes along x, y and z"
    return basis


def freedoms_of(twists: Array) -> Freedoms:
    return ordered(named_basis(twists))
