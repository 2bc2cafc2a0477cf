"""Rigid displacements as 4×4 matrices. Every function takes any number of leading axes."""

from collections.abc import Sequence

import numpy as np

from kb.geometry.screws import cross
from kb.numerics.arrays import Array
from kb.numerics.tolerances import ROUND_OFF

_SKEW = np.array([np.cross(np.eye(3), axis) for axis in np.eye(3)]).reshape(3, 9)
_TINY = 1e-300


def rotation(vector: Array) -> Array:
    """The matrix that turns about a vector by its length (Rodrigues)."""
    angle = np.sqrt((vector * vector).sum(axis=-1, keepdims=True))
    skew = ((vector / (angle + _TINY)) @ _SKEW).reshape(*vector.shape, 3)
    return np.eye(3) + np.sin(angle)[..., None] * skew + (1 - np.cos(angle))[..., None] * (skew @ skew)


def rotation_vector(matrix: Array) -> Array:
    """The inverse of `rotation`, at most π long."""
    sines = matrix[..., (2, 0, 1), (1, 2, 0)] - matrix[..., (1, 2, 0), (2, 0, 1)]
    cosine = matrix[..., 0, 0] + matrix[..., 1, 1] + matrix[..., 2, 2] - 1
    sine = np.sqrt((sines * sines).sum(axis=-1))
    axis = sines / (sine + _TINY)[..., None]
    # Near a half turn the skew part vanishes, and the symmetric part holds the axis.
    if (far := cosine < -1.9).any():
        outer = matrix[far] + matrix[far].mT - cosine[far][:, None, None] * np.eye(3)
        row = outer[np.arange(len(outer)), outer.diagonal(axis1=1, axis2=2).argmax(axis=1)]
        row *= np.where((row * sines[far]).sum(axis=1) < 0, -1, 1)[:, None]
        axis[far] = row / np.linalg.norm(row, axis=1, keepdims=True)
    return axis * np.arctan2(sine, cosine)[..., None]


def rotation_rates(vector: Array) -> Array:
    """The matrix that gives the angular velocity from the rate of a rotation vector."""
    angle = np.sqrt((vector * vector).sum(axis=-1, keepdims=True))
    skew = ((vector / (angle + _TINY)) @ _SKEW).reshape(*vector.shape, 3)
    first, second = angle / 2 * np.sinc(angle / (2 * np.pi)) ** 2, 1 - np.sinc(angle / np.pi)
    return np.eye(3) + first[..., None] * skew + second[..., None] * (skew @ skew)


def from_rpy(degrees: Sequence[float]) -> Array:
    """The rotation by roll, pitch and yaw about the fixed x, y and z, in that order. Takes only one."""
    roll, pitch, yaw = rotation(np.diag(np.radians(degrees)))
    return yaw @ pitch @ roll


def rpy_of(matrix: Array) -> tuple[float, float, float]:
    """The inverse of `from_rpy`. Roll is found after yaw is undone, so a pitch of 90° costs no digits."""
    yaw = np.arctan2(matrix[1, 0], matrix[0, 0]) if np.hypot(*matrix[:2, 0]) > ROUND_OFF else 0.0
    rest = rotation(np.array([0, 0, -yaw])) @ matrix
    angles = np.degrees([np.arctan2(-rest[1, 2], rest[1, 1]), np.arctan2(-rest[2, 0], rest[0, 0]), yaw])
    return tuple((angles.round(12) + 0.0).tolist())


def displacement(turn: Array, point: Array, slide: Array | float = 0.0) -> Array:
    """Turning by the rotation vector `turn` about `point`, and sliding."""
    matrix = np.zeros((*turn.shape[:-1], 4, 4))
    matrix[..., :3, :3] = turned = rotation(turn)
    matrix[..., :3, 3] = point - (turned @ point[..., None])[..., 0] + slide
    matrix[..., 3, 3] = 1
    return matrix


def translation(slide: Array) -> Array:
    return displacement(np.zeros_like(slide), np.zeros(3), slide)


def inverse(pose: Array) -> Array:
    undone = pose.copy()
    undone[..., :3, :3] = back = pose[..., :3, :3].mT
    undone[..., :3, 3:] = -back @ pose[..., :3, 3:]
    return undone


def carry_direction(pose: Array, direction: Array) -> Array:
    return (pose[..., :3, :3] @ direction[..., None])[..., 0]


def carry_point(pose: Array, point: Array) -> Array:
    return carry_direction(pose, point) + pose[..., :3, 3]


def carry_twist(pose: Array, twist: Array) -> Array:
    turn = carry_direction(pose, twist[..., :3])
    linear = carry_direction(pose, twist[..., 3:]) + cross(pose[..., :3, 3], turn)
    return np.concatenate([turn, linear], axis=-1)
