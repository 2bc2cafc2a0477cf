"""Reading a calculator's inputs off a mechanism's geometry. Lengths come out in millimetres."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from kb.units import METRES_PER_UNIT

if TYPE_CHECKING:
    from kb.model.mechanism import Mechanism


def in_mm(mechanism: "Mechanism", lengths: object) -> NDArray:
    return np.array(lengths, dtype=float) * (METRES_PER_UNIT[mechanism.units] * 1000)


def place(mechanism: "Mechanism", name: str) -> NDArray:
    """Of a joint or a point."""
    return in_mm(mechanism, (mechanism.joints.get(name) or mechanism.points[name]).at)


def flat(vector: NDArray) -> complex:
    return complex(vector[0], vector[1])


def centre(mechanism: "Mechanism", joint: str, side: int) -> NDArray:
    """Of the first or the second wheel or profile of a gear or cam joint."""
    return in_mm(mechanism, (mechanism.joints[joint].centres or ())[side])


def radius(mechanism: "Mechanism", joint: str, side: int) -> float:
    return float(np.linalg.norm(centre(mechanism, joint, side) - place(mechanism, joint)))


def distance(mechanism: "Mechanism", first: str, second: str) -> float:
    return float(np.linalg.norm(place(mechanism, first) - place(mechanism, second)))


def arm(mechanism: "Mechanism", name: str, joint: str) -> float:
    """From a joint or a point to another joint's axis."""
    axis = np.array(mechanism.joints[joint].axis)
    offset = place(mechanism, name) - place(mechanism, joint)
    return float(np.linalg.norm(np.cross(offset, axis)) / np.linalg.norm(axis))


def acute_angle(first: ArrayLike, second: ArrayLike) -> float:
    """Between two lines, in degrees."""
    a, b = np.asarray(first), np.asarray(second)
    return float(np.degrees(np.arctan2(np.linalg.norm(np.cross(a, b)), abs(a @ b))))


def angle_about(axis: ArrayLike, first: ArrayLike, second: ArrayLike) -> float:
    """From one line to another as seen along an axis, in degrees from 0 to 180."""
    along = np.asarray(axis) / np.linalg.norm(np.asarray(axis))
    a, b = np.cross(along, np.asarray(first)), np.cross(along, np.asarray(second))
    return round(float(np.degrees(np.arctan2(np.cross(a, b) @ along, a @ b))), 6) % 180


def load(mechanism: "Mechanism") -> float:
    """The size of its first force, in newtons."""
    return next(float(np.linalg.norm(each.force)) for each in mechanism.loads.values() if each.force)
