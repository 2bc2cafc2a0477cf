"""The transmission angle outside a dyad: 90° less the pressure angle."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from kb.geometry.screws import cross, twist_about
from kb.kinematics.trajectory import Poses, stacked
from kb.model.joints.types import type_of
from kb.model.mechanism import Mechanism
from kb.numerics.arrays import Array


def pushing_angles(mechanism: Mechanism, poses: Poses, count: int) -> dict[str, Array]:
    """In radians, where a rod or a cam pushes a link on a fixed bearing."""
    angles = {}
    for name, bearing, source in _pushes(mechanism):
        place, origin = (stacked(poses.joint(joint), count)[0] for joint in (name, source))
        if type_of(mechanism.joints[source]).has_profile:
            slips = twist_about(poses.contact_twists(source), origin[:, None])[..., 3:]
            force = np.linalg.svd(slips)[2][:, -1]
        else:
            force = place - origin
        joint = mechanism.joints[bearing]
        way = np.array(joint.axis)
        if type_of(joint).is_hinge:
            way = cross(way, place - np.array(joint.at))
        along, across = np.abs((force * way).sum(axis=1)), np.linalg.norm(cross(force, way), axis=1)
        angles[name] = np.arctan2(along, across)
    return angles


def _pushes(mechanism: Mechanism) -> Iterator[tuple[str, str, str]]:
    """For each link with one bearing on the ground and one other joint, whose force has a known line: that
    joint, the bearing, and the cam or the rod's far end."""
    joints, on_link = mechanism.joints, defaultdict(list)
    kinds = {name: type_of(joint) for name, joint in joints.items()}
    for name, joint in sorted(joints.items()):
        for link in joint.links:
            on_link[link].append(name)
    for bearing, joint in joints.items():
        is_bearing = (kinds[bearing].is_hinge or kinds[bearing].is_slide) and mechanism.ground in joint.links
        for link in joint.links if is_bearing and not joint.driven else ():
            if link == mechanism.ground or len(on_link[link]) != 2:
                continue
            (name,) = set(on_link[link]) - {bearing}
            if kinds[name].has_profile:
                if link == joints[name].links[1]:
                    yield name, bearing, name
            elif kinds[name].is_pin and len(joints[name].links) == 2:
                (rod,) = set(joints[name].links) - {link}
                far, *others = [end for end in on_link[rod] if end != name] or [name]
                if (
                    others
                    or far == name
                    or rod == mechanism.ground
                    or not (kinds[far].is_pin or kinds[far].has_profile)
                ):
                    continue
                ends = kinds[name], kinds[far]
                is_strut = any(end.is_ball for end in ends) and not any(end.is_hinge for end in ends)
                if is_strut or joints[name].axis == joints[far].axis:
                    yield name, bearing, far
