"""Several contacts at once: balls on one link and flats on the other, placed to leave a given motion."""

import math
from dataclasses import dataclass
from itertools import permutations, product

import numpy as np

from kb.geometry import screws
from kb.numerics.arrays import Array
from kb.numerics.rank import EXACT
from kb.pairs.complexes import SCREW, Freedoms

BALL_ON_FLAT = "ШП5"

_AXES = dict(zip("xyz", np.eye(3), strict=True))
# Flats that face up come first: the load itself keeps them closed.
_NORMALS = np.eye(3)[::-1]
_PLACES = np.array(sorted(product((0, 1, -1), repeat=3), key=lambda place: abs(place[2])), dtype=float)
_ANY_AMOUNT = 0.7


@dataclass(frozen=True)
class Seats:
    centres: Array
    """Of the balls, on a grid of unit step."""
    normals: Array

    @property
    def wrenches(self) -> Array:
        return screws.force_wrench(self.normals, self.centres)

    @property
    def shares(self) -> Array | None:
        """Each contact's force under a unit load down z through the origin; None if that moves the link."""
        load = screws.force_wrench(_AXES["z"], np.zeros(3))
        shares = np.linalg.lstsq(self.wrenches.T, load)[0].astype(float)
        return shares if np.allclose(shares @ self.wrenches, load) else None


def place_seats(freedoms: Freedoms) -> Seats | None:
    """Independent contacts that leave exactly these freedoms, for finite motion too; None if there are none.

    A contact can only push, so a motion whose constraints include a pure couple has no such seats.

    >>> len(place_seats(("Tx",)).centres), place_seats(("Tx", "Ty"))
    (5, None)
    """
    if SCREW in freedoms or len(freedoms) > 4:
        return None
    centres, normals = np.tile(_PLACES, (len(_NORMALS), 1)), np.repeat(_NORMALS, len(_PLACES), axis=0)
    for turns in permutations(name for name in freedoms if name[0] == "R"):
        order = [*turns, *(name for name in freedoms if name[0] == "T")]
        stays = _stay_seated(centres, normals, order)
        chosen = _widest_basis(centres[stays], normals[stays])
        if len(chosen) == 6 - len(freedoms):
            return Seats(centres[stays][chosen], normals[stays][chosen])
    return None


def _moved(points: Array, freedom: str) -> Array:
    axis = _AXES[freedom[1]]
    if freedom[0] == "T":
        return points + _ANY_AMOUNT * axis
    along = np.outer(points @ axis, axis)
    return along + math.cos(_ANY_AMOUNT) * (points - along) + math.sin(_ANY_AMOUNT) * np.cross(axis, points)


def _stay_seated(centres: Array, normals: Array, order: list[str]) -> np.ndarray:
    """Which balls keep their distance from their flats under any of the motions, made one after another."""
    reached = [centres]
    for freedom in order:
        reached += [_moved(points, freedom) for points in reached]
    return np.flatnonzero(np.abs(((np.array(reached) - centres) * normals).sum(axis=-1)).max(axis=0) < EXACT)


def _widest_basis(centres: Array, normals: Array) -> list[int]:
    """Contacts taken one by one: for each normal in turn, the one that adds most to those already taken."""
    chosen, left = [], screws.force_wrench(normals, centres)
    for normal in _NORMALS:
        while (lengths := np.linalg.norm(left, axis=1).round(9) * (normals @ normal)).any():
            chosen.append(int(lengths.argmax()))
            taken = left[chosen[-1]]
            left = left - np.outer(left @ taken, taken) / (taken @ taken)
    return chosen
