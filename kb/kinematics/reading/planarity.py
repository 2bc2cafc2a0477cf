"""Making a mechanism that is planar within the tolerance exactly planar."""

import numpy as np

from kb.geometry.screws import cross, unit
from kb.kinematics.reading.dimensions import Dimension, dimensions_of, redrawn
from kb.loops.plane import find_plane
from kb.model.mechanism import Mechanism
from kb.numerics.tolerances import ROUND_OFF


def made_planar(mechanism: Mechanism, tolerance: float) -> Mechanism:
    """Each direction that is nearly along the normal, or nearly in the plane, is put there."""
    typed = {x for joint in mechanism.joints.values() for x in dimensions_of(joint) if x.kind == "direction"}
    if all(z == 0 or x == y == 0 for _, (x, y, z) in typed) and any(x.value[2] for x in typed):
        return mechanism
    if (plane := find_plane(mechanism, tolerance)) is None:
        return mechanism
    changes: dict[Dimension, tuple[float, ...]] = {}
    for direction in typed:
        along = (direction.value @ plane.normal) * plane.normal
        sine = float(np.linalg.norm(cross(unit(direction.value), plane.normal)))
        cosine = abs(float(unit(direction.value) @ plane.normal))
        if ROUND_OFF < min(sine, cosine) <= tolerance:
            changes[direction] = tuple((along if sine < cosine else direction.value - along).tolist())
    return redrawn(mechanism, changes)
