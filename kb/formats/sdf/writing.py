"""Writing SDF. Every pose is given in the model's frame, which is the ground's."""

import numpy as np

from kb.formats.description import Written, listed
from kb.formats.robots.layout import Layout, lay_out, rod_pose
from kb.formats.robots.masses import MOMENTS
from kb.formats.robots.mimicry import followers
from kb.formats.robots.poses import ORIGIN, X
from kb.formats.robots.steps import Step
from kb.formats.sdf.model import DRIVEN, OWN_FRAME, WORLD
from kb.formats.xml import Node, serialised
from kb.model.mechanism import Mechanism
from kb.text import msg

_SUMMED = msg(
    "In SDF a joint can only mimic one other, so a loop of light sliders adds up the motions of: {names}."
)

Hop = tuple[Step, str, str]


def write(mechanism: Mechanism) -> Written:
    layout = lay_out(mechanism, "sdf", lacks=("gravity",))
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
        base = layout.add_light_link("ground", np.zeros(3))  # What the free bodies are free against.
    if base != WORLD:
        hops.insert(0, (Step("fixed", np.zeros(3), name=layout.claim("anchor")), WORLD, base))
    # The oldest version that has all that is needed is the one that most programs read.
    version = "1.11" if leaders else "1.10" if any(step.kind.is_screw for step, *_ in hops) else "1.7"
    root = Node("sdf", version=version)
    model = root.add("model", name=layout.name.replace("::", ":"))
    for name in layout.places:
        if name != WORLD:
            _link(model, layout, name)
    for step, parent, child in hops:
        _joint(model, step, parent, child, leaders.get(step.name))
    for joint in model.all("joint"):
        if joint.get("name") in layout.driven:
            root.set("xmlns:kb", "urn:kinematic-kb")
            joint.set(DRIVEN, "true")
    for name, (link, at) in layout.points.items():
        frame = model.add("frame", name=name, attached_to=OWN_FRAME if link == WORLD else link)
        frame.add("pose", [at, ORIGIN], relative_to=OWN_FRAME)
    notes = [_SUMMED.format(names=listed(others))] * bool(others)
    return Written(serialised(root), (*layout.notes, *notes))


def _adder(layout: Layout, tie: str, leaders: dict[str, tuple[str, float]]) -> list[Hop]:
    """Slides in a line from the ground back to it, each mimicking one term, so that the terms sum to zero."""
    at, parent, hops = layout.places[layout.ground][0], layout.ground, []
    scale = layout.size / max(map(abs, layout.ties[tie].values()))
    for leader, weight in layout.ties[tie].items():
        step = Step("prismatic", at, np.array(X), name=layout.claim(f"{tie} term"))
        leaders[step.name] = (leader, scale * weight)
        hops.append((step, parent, parent := layout.add_light_link(f"{tie} slider", at)))
    return [*hops, (Step("fixed", at, name=layout.claim(f"{tie} sum")), layout.ground, parent)]


def _link(model: Node, layout: Layout, name: str) -> None:
    link, origin = model.add("link", name=name), layout.places[name][0]
    link.add("pose", [origin, ORIGIN])
    if mass := layout.masses.get(name):
        inertial = link.add("inertial")
        inertial.add("pose", [mass.centre - origin, ORIGIN])
        inertial.add("mass", mass.mass)
        inertia = inertial.add("inertia")
        for key, moment in zip(MOMENTS, mass.six_moments(), strict=True):
            inertia.add(key, moment)
    for number, (middle, angles, length) in enumerate(rod_pose(*rod) for rod in layout.rods(name)):
        visual = link.add("visual", name=f"rod {number + 1}")
        visual.add("pose", [middle - origin, angles])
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
    if step.kind.is_screw:
        joint.add("screw_thread_pitch", step.pitch)
    if mimic:
        node = joint.part("axis").add("mimic", joint=mimic[0])
        for tag, value in (("multiplier", mimic[1]), ("offset", 0), ("reference", 0)):
            node.add(tag, value)
