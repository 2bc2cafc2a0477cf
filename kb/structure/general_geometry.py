"""General geometry for a bare structure: places and axes with nothing special about them."""

import numpy as np

from kb.geometry.screws import cross, unit
from kb.model.joint import DEFAULT_AXIS, Joint
from kb.model.joints.record import Seat
from kb.model.joints.types import type_of
from kb.model.mechanism import Mechanism


def reads_as_planar(mechanism: Mechanism) -> bool:
    """Only hinges, slides, slots, cams and gears, and no axis that says otherwise."""
    return all(type_of(joint).suits_plane and _fits_plane(joint) for joint in mechanism.joints.values())


def _fits_plane(joint: Joint) -> bool:
    if type_of(joint).is_slot and any((joint.normal or DEFAULT_AXIS)[:2]):
        return False
    if _runs_along_axis(joint):
        return joint.axis == DEFAULT_AXIS or not joint.axis[2]
    return type_of(joint).is_weld or not any(joint.axis[:2])


def _runs_along_axis(joint: Joint) -> bool:
    return type_of(joint).is_slide or type_of(joint).is_slot


def with_general_geometry(mechanism: Mechanism, planar: bool | None = None) -> Mechanism:
    """The same structure with random geometry, the same on every call. Axes that were given are kept."""
    planar = reads_as_planar(mechanism) if planar is None else planar
    random, mask = np.random.default_rng(0), np.array([1, 1, not planar])
    # Once some hinge has an axis, those left at z are meant to be along z.
    has_axes = any(j.axis != DEFAULT_AXIS for j in mechanism.joints.values() if not _runs_along_axis(j))
    joints = {}
    for name, joint in sorted(mechanism.joints.items()):
        at, axis, other = random.uniform(-50, 50, (3, 3)) * mask
        if joint.axis != DEFAULT_AXIS or (not _runs_along_axis(joint) and (planar or has_axes)):
            axis = np.array(joint.axis)
        keys = type_of(joint).general_keys(joint, Seat(at, axis, unit(cross(unit(axis), other)), random))
        joints[name] = joint.model_copy(
            update={"at": tuple(at.tolist()), "axis": tuple(axis.tolist())} | keys
        )
    return mechanism.model_copy(update={"joints": {name: joints[name] for name in mechanism.joints}})
