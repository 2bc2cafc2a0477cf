"""Reading SDF: links placed in a model's frames, and joints between any of them."""

import math
from collections import deque
from dataclasses import dataclass

import numpy as np

from kb.errors import KbError, check_known, quoted
from kb.formats.description import listed, within
from kb.formats.registry import Source
from kb.formats.robots import poses
from kb.formats.robots.fusing import is_step_name, step_name
from kb.formats.robots.includes import Includes
from kb.formats.robots.masses import MOMENTS, Mass
from kb.formats.robots.reading import read_robot
from kb.formats.robots.robot import Edge, Robot, check_count, fresh
from kb.formats.sdf.model import (
    DRIVEN,
    OWN_FRAME,
    WORLD,
    Model,
    Version,
    is_true,
    local_pose,
    version_of,
)
from kb.formats.xml import Node, numbers
from kb.model.joints.types import types_in
from kb.model.mechanism import Mechanism
from kb.numerics.arrays import Array
from kb.text import msg

_PLACING_WORDS = "pose axis axis2 xyz relative_to expressed_in attached_to degrees mimic multiplier"
_PARALLEL = 1e-3
"""The sine below which a gear's axis counts as its hinge's: files give angles such as 1.571."""


@dataclass
class _Joint:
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


def read(source: Source) -> Mechanism:
    return read_robot(source, _robot, _PLACING_WORDS)


def _robot(root: Node, default_name: str, includes: Includes) -> Robot:
    robot = Robot(default_name)
    top, top_pose = _subject(robot, root, includes)
    robot.name = top.node.get("name", "").strip() or default_name
    links: dict[str, Array] = {}
    joints = []
    for prefix, inner_pose, model in top.scopes():
        frame = top_pose @ inner_pose
        for name, node in model.links.items():
            link_pose = frame @ model.pose(name)
            with within(node.place):
                check_count(len(links) + 1)
                links[fresh(prefix + name, links)] = link_pose
                _add_mass(robot, prefix + name, node, link_pose)
        for name in (node.get("name", "").strip() for node in model.node.all("frame")):
            if link := model.carrier(name):
                robot.points[prefix + name] = (prefix + link, poses.point(frame @ model.pose(name)))
        robot.name_extensions(node for node in model.node.all() if node.tag != "joint")
        joints += [_Joint(node, model, prefix, frame) for node in model.joints.values()]
    if not joints:
        raise KbError(msg("The mechanism has no joints."))
    robot.spare_links = set(filter(is_step_name, links))
    for step in (_add_joint, _add_couplings):
        for joint in joints:
            with within(joint.node.place):
                step(robot, joint)
    _hold_static_models(robot, top, links)
    _hold_loose_parts(robot, top, links)
    return robot


def _subject(robot: Robot, root: Node, includes: Includes) -> tuple[Model, Array]:
    """The model to read, and its pose. Of a world, that is its one jointed model, or else all of it."""
    if not root.all("world") and len(root.all("model")) == 1:
        node = root.part("model")
        model = Model(node, version_of(root), includes)
        placement = model.pose(node.get("placement_frame", "").strip() or OWN_FRAME)
        with within(node.place):
            return model, local_pose(node) @ poses.inverse(placement)
    node = root.part("world") if root.all("world") else root
    node.tag = "world"
    robot.gravity = numbers(node.word("gravity") or node.word("physics/gravity"), (0, 0, -9.8), "gravity")
    for include in node.all("include"):
        if not includes.has(include.word("uri"), include):
            robot.leave_out(include.word("uri"), msg("a model outside this folder"))
            node.remove(include)
    for other in root.all("world")[1:]:
        robot.leave_out(other.get("name", "world"), msg("a further world"))
    world = Model(node, version_of(root), includes)
    jointed = [name for name, child in world.children.items() if any(m.joints for *_, m in child.scopes())]
    if world.joints or len(jointed) != 1:
        return world, poses.pose()
    if others := [name for name in world.children if name not in jointed]:
        note = msg("These models have no joints and are left out: {names}.")
        robot.notes.append(note.format(names=listed(others)))
    return world.children[jointed[0]], world.pose(jointed[0])


def _add_mass(robot: Robot, name: str, link: Node, frame: Array) -> None:
    for inertial in link.all("inertial")[:1]:
        if is_true(inertial.get("auto")):
            note = msg("The mass of {name} follows from its shapes, which are not read.")
            robot.notes.append(note.format(name=quoted(name)))
        else:
            moments = [inertial.inner_number(f"inertia/{key}", key[1] == key[2]) for key in MOMENTS]
            mass = Mass.of(inertial.inner_number("mass", 1), moments)
            robot.masses[name] = mass.moved(frame @ local_pose(inertial))


def _add_joint(robot: Robot, joint: _Joint) -> None:
    word, types = joint.node.needed("type").lower(), types_in("sdf")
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
    if joint.node.get("type") != "continuous":
        robot.check_range(joint.name, *(joint.node.word(f"axis/limit/{end}") for end in ("lower", "upper")))


def _pitch(node: Node, version: Version) -> float:
    """Metres a turn, right-handed. The old `thread_pitch` is radians a metre, left-handed."""
    if node.word("screw_thread_pitch") or (version >= (1, 10) and not node.word("thread_pitch")):
        return node.inner_number("screw_thread_pitch", 1)
    if not (old := node.inner_number("thread_pitch", 1)):
        raise KbError(msg("`thread_pitch` cannot be zero."))
    return -math.tau / old


def _add_universal(robot: Robot, joint: _Joint, edge: Edge) -> None:
    first, second = joint.axis("axis"), joint.axis("axis2")
    are_parallel = poses.sine_between(first, second) < 1e-5
    if are_parallel and not joint.node.all("axis2"):
        note = msg("The joint {name} has no `axis2`; one square to its `axis` was taken.")
        robot.notes.append(note.format(name=quoted(joint.name)))
        second, are_parallel = poses.perpendicular(first), False
    if are_parallel or joint.node.all("*/mimic") or joint.node.get("name") in joint.model.leaders:
        # Each hinge must be a joint of its own, to be coupled or to share an axis.
        middle = step_name(joint.name, 1)
        robot.add_joint(joint.name, Edge("revolute", (edge.links[0], middle), edge.at, first))
        robot.add_joint(f"{joint.name} axis2", Edge("revolute", (middle, edge.links[1]), edge.at, second))
    else:
        edge.axis2 = second
        robot.add_joint(fresh(joint.name, robot.joints), edge)


def _add_couplings(robot: Robot, joint: _Joint) -> None:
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


def _add_gearbox(robot: Robot, joint: _Joint) -> None:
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


def _hold_static_models(robot: Robot, top: Model, links: dict[str, Array]) -> None:
    held = {edge.links[1] for edge in robot.joints.values() if edge.links[0] == WORLD}
    for prefix, _, model in top.scopes():
        if is_true(model.node.word("static")) and (link := model.carrier(OWN_FRAME)):
            if held.isdisjoint(prefix + name for name in model.links):
                robot.add_joint(
                    f"{prefix + link} static",
                    Edge("fixed", (WORLD, prefix + link), poses.point(links[prefix + link])),
                )
            if model.joints:
                note = msg("The model {name} is marked static; its joints are read as if they could move.")
                robot.notes.append(note.format(name=quoted(model.node.get("name"))))


def _hold_loose_parts(robot: Robot, top: Model, links: dict[str, Array]) -> None:
    """Choose the ground, and give each part that no joint ties to it its six freedoms."""
    neighbours: dict[str, set[str]] = {}
    for first, second in (edge.links for edge in robot.joints.values()):
        neighbours.setdefault(first, set()).add(second)
        neighbours.setdefault(second, set()).add(first)
    children = {edge.links[1] for edge in robot.joints.values()}
    roots_first = sorted(links, key=lambda link: (link not in neighbours, link in children))
    if WORLD not in neighbours:
        robot.ground = (top.node.get("canonical_link") and top.carrier(OWN_FRAME)) or next(
            iter(roots_first), WORLD
        )
        note = msg(
            "No joint holds the model to the world, so {name} is taken as the ground; "
            "afloat, it has six more freedoms."
        )
        robot.notes.append(note.format(name=quoted(robot.ground)))
    reached: set[str] = set()
    loose = []
    for root in (robot.ground, *roots_first):
        if root not in reached:
            loose.append(root)
            frontier = {root}
            while frontier:
                reached |= frontier
                frontier = {far for near in frontier for far in neighbours.get(near, ())} - reached
    for root in loose[1:]:
        robot.add_joint(f"{root} free", Edge("free", (robot.ground, root), poses.point(links[root])))
    if loose[1:]:
        note = msg("No joints lead from the ground to {names}; each such part keeps its six freedoms.")
        robot.notes.append(note.format(names=listed(loose[1:])))
    if robot.ground == WORLD and WORLD not in links:
        robot.take_base_for_ground()
