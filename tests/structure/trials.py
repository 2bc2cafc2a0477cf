"""Trials of a design that use loop closure alone, and nothing of the search for cures."""

import numpy as np

from kb.geometry import rigid
from kb.loops.closure import Closure
from kb.model.topology import edges_of
from tests.mechanisms.stepping import move

ERROR = 1e-3


def with_errors(mechanism, seed=0):
    """Every joint is shifted and tilted a little in one of its links."""
    random, size = np.random.default_rng(seed), Closure(mechanism).extent
    gaps = {
        edge: rigid.displacement(
            random.normal(0, ERROR, 3),
            np.array(mechanism.joints[edge.joint].at),
            random.normal(0, ERROR * size, 3),
        )
        for edge in edges_of(mechanism)
    }
    return Closure(mechanism, gaps)


def gap_left(closure):
    return float(closure.close(closure.drawn)[1])


def driven_to(closure, inputs, amounts):
    """The poses in which the first input has each amount, the others still; cut short where it binds."""
    columns = [closure.coordinate(name) for name in inputs]
    q, gap = closure.close(closure.drawn, columns)
    poses = []
    for amount in amounts if gap < 1e-9 else ():
        q = move(closure, q, dict.fromkeys(columns, 0.0) | {columns[0]: amount})
        if q is None:
            break
        poses.append(q)
    return poses


def joint_paths(closure, poses, original):
    """Where each link carries the places of its joints in the `original`, which an idle spin leaves alone."""
    frames = closure.link_poses(np.array(poses))
    return np.array(
        [
            rigid.carry_point(frames[:, closure.links.index(link)], np.array(joint.at))
            for joint in original.joints.values()
            if joint.type not in ("cam", "gear")
            for link in joint.links
        ]
    )
