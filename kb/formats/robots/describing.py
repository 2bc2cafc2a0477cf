"""A gathered robot in the shape of the mechanism file, and back after it has been moved."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from kb.formats.robots import poses
from kb.formats.robots.masses import Mass
from kb.formats.robots.robot import Edge, Robot, Tie, point_name
from kb.geometry.rigid import rpy_of
from kb.model.mechanism import Mechanism
from kb.numerics.arrays import Array
from kb.numerics.tolerances import CLOSED

Entry = dict[str, Any]


def description(robot: Robot, in_full: bool = False) -> Entry:
    """`in_full` keeps the frames and positions that are at their defaults, so that they can be moved."""
    links = dict.fromkeys(link for edge in robot.joints.values() for link in edge.links)
    origins = {edge.links[1]: edge.at for edge in reversed(robot.joints.values())}
    origins |= {robot.ground: np.zeros(3)}
    bodies = {
        link: _mass(robot.masses.get(link))
        | _frame(robot.frames.get(link), None if in_full else origins.get(link))
        for link in links
    }
    points = {
        point_name(name, robot.joints): {"link": link, "at": _tidy(frame[:3, 3])} | _turn(frame, in_full)
        for name, (link, frame) in robot.points.items()
        if link in links
    }
    return {
        "name": robot.name,
        "units": "m",
        "ground": robot.ground,
        "gravity": robot.gravity if robot.gravity and any(robot.gravity) else None,
        "joints": {name: _joint(name, edge, in_full) for name, edge in robot.joints.items()},
        "couplings": {name: _coupling(tie) for name, tie in robot.ties.items()},
        "bodies": {link: body for link, body in bodies.items() if body},
        "points": points,
    }


def move_to(robot: Robot, moved: Mechanism) -> None:
    """`moved` is the robot's full description in another pose."""
    for name, edge in robot.joints.items():
        joint, scale = moved.joints[name], _scale(edge)
        edge.at, edge.gap = np.array(joint.at), None
        for key in edge.kind.directions:
            setattr(edge, key, np.array(getattr(joint, key)))
        edge.limits = joint.limits and (joint.limits[0] / scale, joint.limits[1] / scale)
        edge.position = (joint.drawn_position or 0.0) / scale
    for link, body in moved.bodies.items():
        if body.centre and isinstance(body.inertia, tuple):
            robot.masses[link] = replace(Mass.of(body.mass, body.inertia), centre=np.array(body.centre))
        if body.origin:
            robot.frames[link] = poses.from_keys(body.origin, body.rpy)
    for name, (link, _) in robot.points.items():
        if point := moved.points.get(point_name(name, robot.joints)):
            robot.points[name] = (link, poses.from_keys(point.at or poses.ORIGIN, point.rpy))


def _tidy(vector: Array) -> list[float]:
    """Without the round-off of the rotations."""
    return [round(float(value), 14) + 0.0 for value in vector]


def _scale(edge: Edge) -> float:
    return 1.0 if edge.kind.is_slide else math.degrees(1)


def _joint(name: str, edge: Edge, in_full: bool) -> Entry:
    vectors = {key: getattr(edge, key) for key in ("at", "axis", "axis2", "normal")}
    joint: Entry = {"type": edge.type, "links": edge.links, "pitch": edge.pitch, "driven": edge.driven}
    joint |= {key: _tidy(vector) for key, vector in vectors.items() if vector is not None}
    if edge.limits:
        joint["limits"] = [round(limit * _scale(edge), 12) + 0.0 for limit in edge.limits]
    if edge.kind.dof == 1 and (in_full or abs(edge.position) > CLOSED):
        joint["drawn_position"] = round(edge.position * _scale(edge), 12)
    if edge.actuators and edge.actuators != [{"name": name}]:
        joint["actuators"] = edge.actuators
    return joint


def _coupling(tie: Tie) -> Entry:
    joints, weights = list(tie.weights), list(tie.weights.values())
    if len(joints) == 2:
        return {"joints": joints, "ratio": -weights[0] / weights[1]}
    return {"joints": joints, "weights": weights}


def _mass(mass: Mass | None) -> Entry:
    if not (mass and (mass.mass or mass.tensor.any())):
        return {}
    return {"mass": mass.mass, "inertia": mass.six_moments(), "centre": _tidy(mass.centre)}


def _frame(frame: Array | None, default_origin: Array | None) -> Entry:
    if frame is None:
        return {}
    is_default = default_origin is not None and _tidy(frame[:3, 3]) == _tidy(default_origin)
    return ({} if is_default else {"origin": _tidy(frame[:3, 3])}) | _turn(frame, default_origin is None)


def _turn(frame: Array, in_full: bool) -> Entry:
    rpy = rpy_of(frame[:3, :3])
    return {"rpy": rpy} if in_full or any(rpy) else {}
