"""A mechanism with some of its joints changed, as a whole description."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from kb.errors import KbError
from kb.geometry.screws import twist_about, unit
from kb.loops.closure import Closure
from kb.model.joint import Joint
from kb.model.joints.chain import ScrewChain
from kb.model.joints.freedoms import joint_chains
from kb.model.joints.types import type_of
from kb.model.mechanism import Mechanism
from kb.model.values import MAX_NAME
from kb.numerics.arrays import Array
from kb.structure.rationalize.changes import KINDS, Change


def rebuilt(mechanism: Mechanism, changes: Sequence[Change]) -> tuple[Mechanism, dict[str, Change]]:
    """The new mechanism and its changed joints. A link that leaves a compound hinge gets its own joint."""
    by_edge = {change.site.edge: change for change in changes}
    joints, named, loads = {}, {}, dict(mechanism.loads)
    for name, joint in mechanism.joints.items():
        first, *others = joint.links
        kept = [link for link in others if (name, first, link) not in by_edge]
        if kept:
            joints[name] = joint.model_copy(update={"links": (first, *kept)})
        for link in others:
            if change := by_edge.get((name, first, link)):  # type: ignore[call-overload]
                own = (
                    _unused(f"{name}_{link}", {*mechanism.joints, *mechanism.points, *joints})
                    if name in joints
                    else name
                )
                joints[own], named[own] = _changed(joint, change), change
                for key, load in loads.items():
                    if (load.point, load.link) == (name, link):
                        loads[key] = load.model_copy(update={"point": own})
    return mechanism.model_copy(update={"joints": joints, "loads": loads}), named


def _unused(name: str, taken: set[str]) -> str:
    stem = name[: MAX_NAME - 5]
    return next(
        free for free in (stem, *(f"{stem}{i}" for i in range(2, len(taken) + 3))) if free not in taken
    )


def _changed(joint: Joint, change: Change) -> Joint:
    if change.is_crowning:
        return joint.model_copy(update={"crowned": True})
    edge = change.site.edge
    links = (edge.second, edge.first) if change.swapped else (edge.first, edge.second)
    keys: dict[str, Any] = {}
    if joint.at is not None:
        keys = {
            key: _direction(change.frame["xyz".index(axis)], joint)
            for key, axis in KINDS[change.type].keys.items()
        }
    elif not type_of(joint).is_slide and KINDS[change.type].keys and KINDS[change.type].contact != "point":
        keys = {"axis": joint.axis}
    return Joint(type=change.type, links=links, at=joint.at, **keys)


def _direction(vector: Array, joint: Joint) -> tuple[float, ...]:
    """The joint's own numbers where it is one of the joint's directions."""
    for own in (joint.axis, joint.axis2, joint.normal):
        if own and np.linalg.norm(np.cross(unit(own), vector)) < 1e-12:
            return own
    return tuple((vector.round(14) + 0.0).tolist())


def with_contacts_kept(original: Closure, relieved: Mechanism) -> Mechanism | None:
    """Cams and gears that took their centres from a changed bearing get them written in.

    None if one of them would still move differently.
    """
    old = {
        edge.joint: chain
        for edge, chain in original.chains.items()
        if type_of(original.mechanism.joints[edge.joint]).is_contact
    }
    if not old:
        return relieved
    joints = dict(relieved.joints)
    for name, chain in old.items():
        turns = [screw.turn for screw in chain.screws if screw.turn.any()]
        axis = {"axis": _direction(unit(turns[0]), joints[name])} if chain.found and turns else {}
        joints[name] = joints[name].model_copy(update=chain.found | axis)
    for trial in (relieved, relieved.model_copy(update={"joints": joints})):
        try:
            new = joint_chains(trial)
        except KbError:
            continue
        if all(_contains(new[name], chain, original) for name, chain in old.items()):
            return trial
    return None


def _contains(new: ScrewChain, old: ScrewChain, closure: Closure) -> bool:
    """Whether each screw of the old chain is a screw of the new."""
    units = np.repeat([1, 1 / closure.extent], 3)
    own, others = (
        unit(twist_about(np.array([screw.twist for screw in chain.screws]), closure.origin) * units)
        for chain in (old, new)
    )
    return bool(np.abs(own @ others.T).max(axis=1).min() > 1 - 1e-10)
