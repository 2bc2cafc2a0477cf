"""Directions, twists and wrenches.

A twist is (ω, v) and a wrench is (m, f), both about the origin, so that their dot product is the power.
Sets of them are the rows of a matrix.
"""

import numpy as np
from numpy.typing import ArrayLike

from kb.numerics.arrays import Array
from kb.text import Text, decimal, msg, verbatim

_NEXT, _LAST = np.array([1, 2, 0]), np.array([2, 0, 1])


def cross(first: Array, second: Array) -> Array:
    """`np.cross` of 3-vectors, at a fifth of its cost on small arrays."""
    return first.take(_NEXT, -1) * second.take(_LAST, -1) - first.take(_LAST, -1) * second.take(_NEXT, -1)


def unit(vector: ArrayLike) -> Array:
    along = np.asarray(vector, dtype=float)
    return along / np.sqrt((along * along).sum(axis=-1, keepdims=True))


def perpendiculars(direction: Array) -> tuple[Array, Array]:
    """The x and y of a right-handed frame whose z is this unit vector; of the z axis, the x and y axes."""
    nearest = np.eye(3)[0 if abs(direction[0]) < 0.9 else 1]
    x = unit(nearest - (nearest @ direction) * direction)
    return x, cross(direction, x)


def spelt_direction(vector: Array) -> Text:
    """A unit vector for people: a coordinate axis by its letter, any other by its numbers.

    >>> spelt_direction(np.array([0.6, -0.8, 0]))
    Text(en='(0.6, −0.8, 0)', ru='(0,6; −0,8; 0)')
    """
    rounded = vector.round(3)
    if np.count_nonzero(rounded) == 1:
        return verbatim("xyz"[int(abs(rounded).argmax())])
    x, y, z = (verbatim("−" * (part < 0)) + decimal(abs(part)) for part in rounded.tolist())
    return msg("({x}, {y}, {z})", x=x, y=y, z=z)


def rotation_twist(axis: ArrayLike, point: ArrayLike, lead_per_radian: float = 0.0) -> Array:
    """Turning about `axis` through `point`, advancing along it if there is a lead."""
    direction = np.asarray(axis, dtype=float)
    return np.concatenate(
        [direction, cross(np.asarray(point, dtype=float), direction) + lead_per_radian * direction],
        axis=-1,
    )


def translation_twist(direction: ArrayLike) -> Array:
    along = np.asarray(direction, dtype=float)
    return np.concatenate([np.zeros_like(along), along], axis=-1)


def force_wrench(direction: ArrayLike, point: ArrayLike) -> Array:
    """A force through `point`; arrays of directions and points give a row each."""
    force = np.asarray(direction, dtype=float)
    return np.concatenate([cross(np.asarray(point, dtype=float), force), force], axis=-1)


def bracket(first: Array, second: Array) -> Array:
    """How fast the second twist changes while it is carried by the first."""
    turn = first[..., :3]
    linear = cross(turn, second[..., 3:]) + cross(first[..., 3:], second[..., :3])
    return np.concatenate([cross(turn, second[..., :3]), linear], axis=-1)


def twist_about(twist: Array, point: Array) -> Array:
    """The twist with its velocity taken at `point` instead of the origin."""
    turn = twist[..., :3]
    return np.concatenate([turn, twist[..., 3:] + cross(turn, point)], axis=-1)
