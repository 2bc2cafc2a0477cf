"""Grashof's type of a planar four-bar."""

import numpy as np

from kb.geometry.screws import cross
from kb.kinematics.motion import Motion
from kb.text import Text

TYPES = {
    "crank-rocker": Text("crank-rocker", "кривошипно-коромысловый"),
    "double-crank": Text("double crank (drag link)", "двухкривошипный"),
    "double-rocker": Text(
        "double rocker whose coupler turns fully", "двухкоромысловый с полным оборотом шатуна"
    ),
    "change-point": Text("change-point linkage: it folds flat", "предельный: звенья выстраиваются в линию"),
    "triple-rocker": Text(
        "triple rocker: Grashof's condition fails", "двухкоромысловый: условие Грасгофа не выполнено"
    ),
}


def grashof_type(motion: Motion) -> str | None:
    """A key of `TYPES`; None for anything but four links on four hinges in one loop."""
    mechanism = motion.mechanism
    joints = list(mechanism.joints.values())
    if not motion.plane or len(joints) != 4 or len(mechanism.links) != 4:
        return None
    ends = {link: [j for j in joints if link in j.links and j.type == "revolute"] for link in mechanism.links}
    if any(len(pair) != 2 for pair in ends.values()):
        return None
    arms = np.array([np.array(first.at) - np.array(second.at) for first, second in ends.values()])
    lengths = np.linalg.norm(cross(arms, motion.plane.normal), axis=1)
    excess = 2 * (lengths.min() + lengths.max()) - lengths.sum()
    if motion.trajectory.change_points or abs(excess) < 1e-9 * motion.size:
        return "change-point"
    if excess > 0:
        return "triple-rocker"
    shortest = mechanism.links[lengths.argmin()]
    if shortest == mechanism.ground:
        return "double-crank"
    return (
        "crank-rocker"
        if any(mechanism.ground in joint.links for joint in ends[shortest])
        else "double-rocker"
    )
