"""SDF's joints, and the couplings that they make. A URDF file holds them too, inside <gazebo>."""

import math
from collections import deque
from dataclasses import dataclass

import numpy as np

from kb.errors import KbError, check_known, quoted
from kb.formats.description import within
from kb.formats.robots import poses
from kb.formats.robots.fusing import step_name
from kb.formats.robots.robot import NO_LIMIT, Edge, Robot, fresh
from kb.formats.sdf.model import DRIVEN, OWN_FRAME, WORLD, Model, Version, is_true
from kb.formats.xml import Node, numbers
from kb.model.joints.types import types_in
from kb.numerics.arrays import Array
from kb.text import msg

JOINT_CHILDREN = (
    "parent child pose axis axis2 thread_pitch screw_thread_pitch gearbox_ratio gearbox_reference_body"
)
JOINT_VOCABULARY = {
    "pose": ("relative_to frame degrees rotation_format", ""),
    **dict.fromkeys(("joint/axis", "joint/axis2"), ("", "xyz use_parent_model_frame limit mimic dynamics")),
    "xyz": ("expressed_in", ""),
    **dict.fromkeys(("axis/limit", "axis2/limit"), ("", "lower upper")),
    **dict.fromkeys(("axis/mimic", "axis2/mimic"), ("joint axis", "multiplier offset reference")),
}
_DRAKES = {"planar": "planar"}
"""Only a <drake:joint> has it."""
_PARALLEL = 1e-3
"""The sine below which a gear's axis counts as its hinge's: files give angles such as 1.571."""


@dataclass
class PlacedJoint:
    """A <joint> with the scope that it stands in."""

    node: Node
    model: Model
    prefix: str
    model_pose: Array

    @property
    def name(self) -> str:
        return self.prefix + self.node.needed("name")

    @property
    def frame(self) -> Array:
        return self.model_pose @ self.model.joint_pose(self.node)

    def link(self, role: str) -> str:
        with within(role):
            link = self.model.carrier(self.node.word(role))
        return WORLD if link is None else self.prefix + link

    def axis(self, tag: str) -> Array:
        """In the joint's frame, unless told otherwise; up to version 1.4, in the model's."""
        axis = self.node.part(tag)
        named = axis.part("xyz").get("expressed_in", "").strip()
        if not named and (self.model.version < (1, 5) or is_true(axis.word("use_parent_model_frame"))):
            named = OWN_FRAME
        frame = self.model_pose @ self.model.pose(named) if named else self.frame
        return poses.direction(frame, numbers(axis.word("xyz"), poses.Z, tag))


def add_joint(robot: Robot, joint: PlacedJoint) -> None:
    word, types = joint.node.needed("type").lower(), types_in("sdf") | _DRAKES
    check_known(word, {*types, "gearbox"}, msg("type of joint"))
    if word == "gearbox":  # A coupling, which is read once all the joints are known.
        return
    edge = Edge(types[word], (joint.link("parent"), joint.link("child")), poses.point(joint.frame))
    edge.driven = is_true(joint.node.get(DRIVEN))
    if "axis" in edge.kind.directions:
        edge.axis = joint.axis("axis")
    if edge.kind.is_screw:
        edge.pitch = _pitch(joint.node, joint.model.version)
    if "axis2" in edge.kind.directions:
        _add_universal(robot, joint, edge)
    else:
        robot.add_joint(fresh(joint.name, robot.joints), edge)
    for tag, name in (("axis", joint.name), ("axis2", f"{joint.name} axis2")):
        if word != "continuous" and name in robot.joints and robot.joints[name].kind.dof == 1:
            robot.limit(name, *_limits(joint.node, tag))
        elif word != "continuous" and edge.kind.dof and _has_limits(joint.node, tag):
            robot.unread.add_element(joint.node.part(f"{tag}/limit"))


def _limits(joint: Node, axis: str) -> tuple[str, str]:
    return joint.word(f"{axis}/limit/lower", "-inf"), joint.word(f"{axis}/limit/upper", "inf")


def _has_limits(joint: Node, axis: str) -> bool:
    try:
        return any(abs(float(end)) < NO_LIMIT for end in _limits(joint, axis))
    except ValueError:
        return True


def _pitch(node: Node, version: Version) -> float:
    """Metres a turn, right-handed. The old `thread_pitch` is radians a metre, left-handed."""
    if node.word("screw_thread_pitch") or (version >= (1, 10) and not node.word("thread_pitch")):
        return node.inner_number("screw_thread_pitch", 1)
    if not (old := node.inner_number("thread_pitch", 1)):
        raise KbError(msg("`thread_pitch` cannot be zero."))
    return -math.tau / old


def _add_universal(robot: Robot, joint: PlacedJoint, edge: Edge) -> None:
    first, second = joint.axis("axis"), joint.axis("axis2")
    are_parallel = poses.sine_between(first, second) < 1e-5
    if are_parallel and not joint.node.all("axis2"):
        note = msg("The joint {name} has no `axis2`; one square to its `axis` was taken.")
        robot.notes.append(note.format(name=quoted(joint.name)))
        second, are_parallel = poses.perpendicular(first), False
    is_coupled = joint.node.all("*/mimic") or joint.node.get("name") in joint.model.leaders
    if are_parallel or is_coupled or _has_limits(joint.node, "axis") or _has_limits(joint.node, "axis2"):
        # Each hinge must be a joint of its own, to be coupled, limited or to share an axis.
        middle = step_name(joint.name, 1)
        robot.add_joint(joint.name, Edge("revolute", (edge.links[0], middle), edge.at, first))
        robot.add_joint(f"{joint.name} axis2", Edge("revolute", (middle, edge.links[1]), edge.at, second))
    else:
        edge.axis2 = second
        robot.add_joint(fresh(joint.name, robot.joints), edge)


def add_couplings(robot: Robot, joint: PlacedJoint) -> None:
    if joint.node.needed("type").lower() == "gearbox":
        _add_gearbox(robot, joint)
    for tag, ending in (("axis", ""), ("axis2", " axis2")):
        for mimic in joint.node.all(f"{tag}/mimic"):
            leader = joint.prefix + mimic.needed("joint") + (" axis2" if mimic.get("axis") == "axis2" else "")
            multiplier = mimic.inner_number("multiplier", 1)
            offset = mimic.inner_number("offset", 0) - multiplier * mimic.inner_number("reference", 0)
            robot.add_tie(
                f"{joint.name}{ending} mimic", [(leader, -multiplier), (joint.name + ending, 1)], offset
            )


def _add_gearbox(robot: Robot, joint: PlacedJoint) -> None:
    """Against the reference body, the child turns by minus the ratio times the parent's turn."""
    wheels = joint.link("parent"), joint.link("child")
    if joint.node.word("gearbox_reference_body"):
        references = {joint.link("gearbox_reference_body")}
    else:  # The link that bears both wheels, if there is just one.
        hinges = [edge.links for edge in robot.joints.values() if edge.kind.is_hinge]
        bearers = ({link for links in hinges if wheel in links for link in links} for wheel in wheels)
        references = set.intersection(*bearers) - set(wheels)
    if len(references) == 1:
        [reference] = references
        first = _turns_between(robot, reference, wheels[0], joint.axis("axis"))
        second = _turns_between(robot, reference, wheels[1], joint.axis("axis2"))
        if first is not None and second is not None:
            ratio = joint.node.inner_number("gearbox_ratio", 1)
            return robot.add_tie(joint.name, [*((name, ratio * sign) for name, sign in first), *second])
    what = msg("a gearbox whose wheels are not hinged to a reference body about its axes")
    return robot.leave_out(joint.name, what)


def _turns_between(robot: Robot, start: str, end: str, axis: Array) -> list[tuple[str, float]] | None:
    """The joints, with signs, whose turns add up to that of one link against another about the axis."""
    steps: dict[str, list[tuple[str, list[tuple[str, float]]]]] = {}
    for name, edge in robot.joints.items():
        along = 0.0 if edge.axis is None else float(edge.axis @ axis)
        turns = (edge.kind.is_hinge or edge.kind.is_screw) and 1 - along**2 < _PARALLEL**2
        if turns or edge.kind.is_weld or edge.kind.is_slide:
            for sense in (1, -1):
                near, far = edge.links[::sense]
                steps.setdefault(near, []).append((far, [(name, sense * float(np.sign(along)))] * turns))
    ways: dict[str, list[tuple[str, float]]] = {start: []}
    frontier = deque([start])
    while frontier and end not in ways:
        near = frontier.popleft()
        for far, turn in steps.get(near, ()):
            if far not in ways:
                ways[far] = ways[near] + turn
                frontier.append(far)
    return ways.get(end)
