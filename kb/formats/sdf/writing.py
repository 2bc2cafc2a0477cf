"""Writing SDF. Poses are given in the model's frame, which is the ground's coordinates."""

import math

import numpy as np

from kb.formats.description import Written, listed
from kb.formats.robots import poses
from kb.formats.robots.layout import Layout, give_masses, lay_out, rod_pose
from kb.formats.robots.losses import notes_on, of_balls, of_joints, of_the_world
from kb.formats.robots.masses import MOMENTS, Mass
from kb.formats.robots.mimicry import followers
from kb.formats.robots.poses import ORIGIN, X
from kb.formats.robots.steps import Step
from kb.formats.sdf.model import DRIVEN, GRAVITY, OWN_FRAME, USUAL_GRAVITY, WORLD
from kb.formats.xml import Node, serialised, spelt
from kb.model.mechanism import Mechanism
from kb.numerics.arrays import Array
from kb.text import msg

_NAMESPACE = "urn:kinematic-kb"
_SUMMED = msg(
    "In SDF a joint can only mimic one other, so a loop of light sliders adds up the motions of: {names}."
)
_LOOPS = msg(
    "Gazebo may not load this file: its default physics engine lets no link be the child of two joints, "
    "and these joints close loops: {names}. MJCF closes them."
)
_GRAVITY = msg(
    "An SDF model takes its gravity from the world that it is put in; only kb reads it from this file."
)
_EARTHLY = 0.02
"""In m/s². Formats differ by less than this in the usual gravity."""

Hop = tuple[Step, str, str]


def write(mechanism: Mechanism) -> Written:
    layout = lay_out(mechanism, "sdf", has_one_scope=True)
    give_masses(layout)
    hops = [
        hop
        for passage in layout.tree + layout.loops
        for hop in layout.hops(passage)
        if not hop[0].kind.is_free
    ]
    leaders, others = followers(layout)
    for name in others:
        hops += _adder(layout, name, leaders)
    base = layout.ground
    if base == WORLD and not any(parent == WORLD for _, parent, _ in hops):
        base = layout.add_link("ground", np.zeros(3))  # What the free bodies are free against.
    if base != WORLD:
        hops.insert(0, (Step("fixed", np.zeros(3), name=layout.claim("anchor", "joint")), WORLD, base))
    # The oldest version that has all that is needed is the one that most programs read.
    version = "1.11" if leaders else "1.10" if any(step.kind.is_screw for step, *_ in hops) else "1.7"
    root = Node("sdf", version=version)
    model = root.add("model", name=layout.name.replace("::", ":"))
    if (gravity := mechanism.gravity or ORIGIN) != USUAL_GRAVITY:
        root.set("xmlns:kb", _NAMESPACE)
        model.set(GRAVITY, spelt(gravity))
    for name in layout.places:
        if name != WORLD:
            _link(model, layout, name)
    for step, parent, child in hops:
        _joint(model, step, parent, child, leaders.get(step.name))
    for joint in model.all("joint"):
        if joint.get("name") in layout.driven and joint.all("axis") and not joint.all("axis2"):
            root.set("xmlns:kb", _NAMESPACE)
            joint.set(DRIVEN, "true")
    for name, (link, pose) in layout.points.items():
        frame = model.add("frame", name=name, attached_to=OWN_FRAME if link == WORLD else link)
        frame.add("pose", _pose(pose), relative_to=OWN_FRAME)
    lacks = of_balls(layout) + of_joints("actuators", (name for name, each in layout.driven.items() if each))
    lacks += of_the_world(layout) + of_joints(
        "drawn_position", (step.name for step, *_ in hops if step.position)
    )
    notes = notes_on(layout, lacks) + [_SUMMED.format(names=listed(others))] * bool(others)
    if closing := [passage.name for passage in layout.loops if not passage.steps[0].kind.is_free] + others:
        notes.append(_LOOPS.format(names=listed(closing)))
    notes += [_GRAVITY] * bool(mechanism.gravity and math.dist(gravity, USUAL_GRAVITY) > _EARTHLY)
    return Written(serialised(root), tuple(notes))


def _pose(frame: Array) -> list[Array]:
    return [poses.point(frame), poses.angles(frame)]


def _adder(layout: Layout, tie: str, leaders: dict[str, tuple[str, float]]) -> list[Hop]:
    """Slides in a line from the ground back to it, each mimicking one term, so that the terms sum to zero."""
    at, parent, hops = layout.places[layout.ground][0], layout.ground, []
    scale = layout.size / max(map(abs, layout.ties[tie].values()))
    for leader, weight in layout.ties[tie].items():
        step = Step("prismatic", at, np.array(X), name=layout.claim(f"{tie} term", "joint"))
        leaders[step.name] = (leader, scale * weight)
        hops.append((step, parent, parent := layout.add_light_link(f"{tie} slider", at)))
    return [*hops, (Step("fixed", at, name=layout.claim(f"{tie} sum", "joint")), layout.ground, parent)]


def _link(model: Node, layout: Layout, name: str) -> None:
    link = model.add("link", name=name)
    link.add("pose", _pose(layout.frames[name]))
    mass = layout.own_mass(name) or Mass.of(0, ORIGIN)  # Left out, it would be 1 kg.
    inertial = link.add("inertial")
    inertial.add("pose", [mass.centre.round(15), ORIGIN])
    inertial.add("mass", mass.mass)
    inertia = inertial.add("inertia")
    for key, moment in zip(MOMENTS, mass.six_moments(), strict=True):
        inertia.add(key, moment)
    for number, (middle, angles, length) in enumerate(rod_pose(*rod) for rod in layout.rods(name)):
        visual = link.add("visual", name=f"rod {number + 1}")
        visual.add("pose", [middle, angles])
        cylinder = visual.add("geometry").add("cylinder")
        cylinder.add("radius", layout.rod_radius)
        cylinder.add("length", length)


def _joint(model: Node, step: Step, parent: str, child: str, mimic: tuple[str, float] | None) -> None:
    joint = model.add("joint", name=step.name, type=step.word("sdf"))
    joint.add("pose", [step.at, ORIGIN], relative_to=OWN_FRAME)
    joint.add("parent", parent)
    joint.add("child", child)
    for tag, axis in (("axis", step.axis), ("axis2", step.axis2)):
        if axis is not None:
            joint.add(tag).add("xyz", axis)
    if step.limits and step.axis is not None:
        limit = joint.part("axis").add("limit")
        limit.add("lower", step.limits[0])
        limit.add("upper", step.limits[1])
    if step.kind.is_screw:
        joint.add("screw_thread_pitch", step.pitch)
    if mimic:
        node = joint.part("axis").add("mimic", joint=mimic[0])
        for tag, value in (("multiplier", mimic[1]), ("offset", 0), ("reference", 0)):
            node.add(tag, value)
