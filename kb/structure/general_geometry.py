"""General geometry for a bare structure: places and axes with nothing special about them."""

from typing import Any

import numpy as np

from kb.geometry.screws import cross, unit
from kb.model.joint import DEFAULT_AXIS, Joint
from kb.model.joints.freedoms import HELICAL
from kb.model.joints.types import JOINT_TYPES
from kb.model.mechanism import Mechanism
from kb.numerics.arrays import Array

_PLANAR_TYPES = {"fixed", "revolute", "prismatic", "cam", "gear"}


def reads_as_planar(mechanism: Mechanism) -> bool:
    """Only hinges, slides, cams and gears, and no axis that says otherwise."""
    joints = mechanism.joints.values()
    return all(joint.type in _PLANAR_TYPES and _fits_plane(joint) for joint in joints)


def _fits_plane(joint: Joint) -> bool:
    if joint.type == "prismatic":
        return joint.axis == DEFAULT_AXIS or not joint.axis[2]
    return joint.type == "fixed" or not any(joint.axis[:2])


def with_general_geometry(mechanism: Mechanism, planar: bool | None = None) -> Mechanism:
    """The same structure with random geometry, the same on every call. Axes that were given are kept."""
    planar = reads_as_planar(mechanism) if planar is None else planar
    random, mask = np.random.default_rng(0), np.array([1, 1, not planar])
    # Once some hinge has an axis, those left at z are meant to be along z.
    has_axes = any(j.axis != DEFAULT_AXIS for j in mechanism.joints.values() if j.type != "prismatic")
    joints = {}
    for name, joint in sorted(mechanism.joints.items()):
        at, axis, other = random.uniform(-50, 50, (3, 3)) * mask
        if joint.axis != DEFAULT_AXIS or (joint.type != "prismatic" and (planar or has_axes)):
            axis = np.array(joint.axis)
        across = unit(cross(unit(axis), other))
        update: dict[str, Any] = {"at": _numbers(at), "axis": _numbers(axis), "profile": None}
        if joint.type == "universal":
            update["axis2"] = joint.axis2 or _numbers(across)
        elif joint.type in HELICAL:
            update["pitch"] = random.uniform(20, 100) if joint.pitch is None else joint.pitch
        elif joint.type in ("cam", "gear"):
            near, far = random.uniform(10, 40, 2)
            centres = (_numbers(at - near * across), _numbers(at + far * across))
            update |= {"centres": centres, "normal": None}
        elif joint.type not in JOINT_TYPES:
            given = joint.normal is not None and np.linalg.norm(cross(unit(joint.normal), unit(axis))) > 1e-6
            update["normal"] = joint.normal if given else _numbers(across)
        joints[name] = joint.model_copy(update=update)
    return mechanism.model_copy(update={"joints": {name: joints[name] for name in mechanism.joints}})


def _numbers(vector: Array) -> tuple[float, ...]:
    return tuple(vector.tolist())
