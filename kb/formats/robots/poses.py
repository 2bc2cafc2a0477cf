"""Rigid poses as 4 × 4 matrices, from the ways in which robot files write them."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from kb.geometry.rigid import from_rpy, rotation_vector, rpy_of
from kb.model.values import not_zero
from kb.numerics.arrays import Array

ORIGIN = (0.0, 0.0, 0.0)
X, Y, Z = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)


def pose(position: ArrayLike = ORIGIN, rotation: Array | None = None) -> Array:
    matrix = np.eye(4)
    matrix[:3, 3] = position
    if rotation is not None:
        matrix[:3, :3] = rotation
    return matrix


def from_keys(origin: ArrayLike, rpy: Sequence[float] | None) -> Array:
    """As the mechanism file gives a frame."""
    return pose(origin, from_rpy(rpy) if rpy else None)


def inverse(frame: Array) -> Array:
    return pose(-frame[:3, :3].T @ frame[:3, 3], frame[:3, :3].T)


def point(frame: Array, local: ArrayLike = ORIGIN) -> Array:
    return frame[:3, :3] @ np.asarray(local) + frame[:3, 3]


def direction(frame: Array, local: ArrayLike) -> Array:
    return frame[:3, :3] @ unit(local)


def unit(vector: ArrayLike) -> Array:
    array = np.asarray(vector, dtype=float)
    return array / math.hypot(*not_zero(tuple(array)))


def sine_between(first: Array, second: Array) -> float:
    return float(np.linalg.norm(np.cross(first, second)))


def perpendicular(axis: Array) -> Array:
    """The coordinate axis most across the given one, made square to it."""
    other = np.eye(3)[np.argmin(np.abs(axis))]
    return unit(other - axis * (axis @ other))


def from_quaternion(wxyz: Sequence[float]) -> Array:
    w, x, y, z = unit(wxyz)
    cross = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])
    return np.eye(3) + 2 * w * cross + 2 * cross @ cross


def quaternion(frame: Array) -> list[float]:
    vector = rotation_vector(frame[None, :3, :3])[0]
    angle = float(np.linalg.norm(vector))
    return [math.cos(angle / 2), *(vector * np.sinc(angle / math.tau) / 2).tolist()]


def angles(frame: Array) -> Array:
    """Roll, pitch and yaw in radians."""
    return np.radians(rpy_of(frame[:3, :3]))


def about(axis: ArrayLike, angle: float) -> Array:
    return from_quaternion([math.cos(angle / 2), *(unit(axis) * math.sin(angle / 2))])


def from_euler(angles: Sequence[float], sequence: str = "XYZ") -> Array:
    """Capitals are fixed axes, so the default is roll, pitch and yaw; small letters move with the frame."""
    rotation = np.eye(3)
    for letter, angle in zip(sequence, angles, strict=True):
        if angle:
            turn = about(np.eye(3)["xyz".index(letter.lower())], angle)
            rotation = turn @ rotation if letter.isupper() else rotation @ turn
    return rotation


def from_z_axis(axis: ArrayLike) -> Array:
    """The least turn that takes z to the axis."""
    z = unit(axis)
    across = np.cross(Z, z)
    sine = float(np.linalg.norm(across))
    return about(across if sine > 1e-7 else X, math.atan2(sine, z[2]))
