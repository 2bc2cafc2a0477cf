"""Writing URDF, which holds only trees, and in which a link's frame is that of its joint."""

import numpy as np

from kb.errors import KbError, quoted
from kb.formats.description import Written, listed
from kb.formats.robots import poses
from kb.formats.robots.layout import Layout, give_masses, lay_out, rod_pose
from kb.formats.robots.losses import notes_on, of_balls, of_joints
from kb.formats.robots.masses import MOMENTS
from kb.formats.robots.mimicry import followers
from kb.formats.robots.robot import NO_LIMIT
from kb.formats.robots.steps import Step
from kb.formats.urdf.extensions import USUAL_GRAVITY, motor_name
from kb.formats.xml import Node, serialised, spelt
from kb.geometry import rigid
from kb.model.joint import Actuator
from kb.model.mechanism import Mechanism
from kb.numerics.arrays import Array
from kb.numerics.tolerances import EXACT
from kb.text import msg

_MOVED = msg(
    "In URDF a link's frame lies on its joint's axis, so the frames of these links are moved there: {names}."
)
_GRAVITY = msg(
    "URDF has no gravity, so it is written in the element <mujoco>, which only MuJoCo and kb read."
)


def write(mechanism: Mechanism) -> Written:
    layout = lay_out(mechanism, "urdf")
    if layout.loops:
        raise KbError(
            msg(
                "URDF holds only trees, and this mechanism has a closed loop. Write SDF (.sdf) or MJCF "
                "(.xml), which close loops, or open it by removing: {names}.",
                names=listed(passage.name for passage in layout.loops),
            )
        )
    leaders, others = followers(layout)
    if others:
        raise KbError(
            msg(
                "In URDF a joint can only mimic one other, which does not give the coupling {name}. "
                "Write SDF (.sdf) or MJCF (.xml).",
                name=quoted(others[0]),
            )
        )
    give_masses(layout)
    root = Node("robot", name=layout.name)
    hops = [hop for passage in layout.tree for hop in layout.hops(passage)]
    _put_frames_on_axes(layout, hops)
    ground = mechanism.bodies.get(mechanism.ground)
    if layout.ground != "world" and ground and (ground.origin or ground.rpy):
        layout.frames["world"], layout.places["world"] = poses.pose(), [np.zeros(3)]
        hops.insert(
            0, (Step("fixed", np.zeros(3), name=layout.claim("anchor", "joint")), "world", layout.ground)
        )
    _link(root, layout, hops[0][1])
    steps = {step.name: step for step, *_ in hops}
    for step, parent, child in hops:
        _link(root, layout, child)
        joint = _joint(root, layout, step, parent, child)
        if step.name in leaders:
            leader, multiplier = leaders[step.name]
            offset = step.position - multiplier * steps[leader].position
            joint.add("mimic", joint=leader, multiplier=multiplier, **({"offset": offset} if offset else {}))
    for name, actuators in layout.driven.items():
        if steps[name].kind.dof == 1:
            for actuator in actuators or [Actuator(name=motor_name(name)[:200])]:
                _transmission(root, layout, name, actuator)
    if (gravity := mechanism.gravity or poses.ORIGIN) != USUAL_GRAVITY:
        root.add("mujoco").add("option", gravity=gravity)
    tuned = (
        x.name for each in layout.driven.values() for x in each if x != Actuator(name=x.name, gear=x.gear)
    )
    lacks = ["points"] * bool(mechanism.points) + of_balls(layout)
    lacks += of_joints("actuators.number/gain/bias/controls/forces/tendon", tuned)
    layout.notes += [_GRAVITY] * (mechanism.gravity not in (None, USUAL_GRAVITY))
    return Written(serialised(root), tuple(notes_on(layout, lacks)))


def _put_frames_on_axes(layout: Layout, hops: list[tuple[Step, str, str]]) -> None:
    stated = {layout.links[link] for link, body in layout.mechanism.bodies.items() if body.origin}
    moved = []
    for step, _, child in hops:
        frame = layout.frames[child]
        aside = 0 if step.axis is None else np.linalg.norm(np.cross(poses.point(frame) - step.at, step.axis))
        if child not in stated or (step.kind.is_hinge and aside > EXACT * layout.size):
            layout.frames[child] = poses.pose(step.at, frame[:3, :3])
            moved += [child] * (child in stated)
    layout.notes += [_MOVED.format(names=listed(moved))] * bool(moved)


def _joint(root: Node, layout: Layout, step: Step, parent: str, child: str) -> Node:
    word = "revolute" if step.kind.is_hinge and step.limits else step.word("urdf")
    joint = root.add("joint", name=step.name, type=word)
    joint.add("parent", link=parent)
    joint.add("child", link=child)
    origin = poses.inverse(layout.frames[parent]) @ layout.frames[child]
    if step.axis is None:
        _origin(joint, origin)
        return joint
    axis = (layout.frames[child][:3, :3].T @ step.axis).round(15)
    back = -step.position * axis  # To the pose that the file calls zero.
    _origin(
        joint,
        origin
        @ (rigid.translation(back) if step.kind.is_slide else poses.pose(rotation=rigid.rotation(back))),
    )
    joint.add("axis", xyz=axis)
    if step.limits or step.kind.is_slide:  # A slide must have limits.
        lower, upper = np.add(step.limits, step.position) if step.limits else (-NO_LIMIT, NO_LIMIT)
        joint.add("limit", lower=lower, upper=upper, effort=NO_LIMIT, velocity=NO_LIMIT)
    return joint


def _origin(owner: Node, frame: Array) -> None:
    origin = owner.add("origin", xyz=poses.point(frame).round(15))
    if (angles := poses.angles(frame)).any():
        origin.set("rpy", spelt(angles))


def _transmission(root: Node, layout: Layout, joint: str, actuator: Actuator) -> None:
    transmission = root.add("transmission", name=layout.claim(f"{joint} drive", "transmission"))
    transmission.add("type", "transmission_interface/SimpleTransmission")
    transmission.add("joint", name=joint).add("hardwareInterface", "hardware_interface/EffortJointInterface")
    transmission.add("actuator", name=actuator.name).add("mechanicalReduction", actuator.gear[0])


def _link(root: Node, layout: Layout, name: str) -> None:
    link = root.add("link", name=name)
    if mass := layout.own_mass(name):
        inertial = link.add("inertial")
        inertial.add("origin", xyz=mass.centre.round(15))
        inertial.add("mass", value=mass.mass)
        inertial.add("inertia", **dict(zip(MOMENTS, mass.six_moments(), strict=True)))
    for middle, angles, length in (rod_pose(*rod) for rod in layout.rods(name)):
        visual = link.add("visual")
        visual.add("origin", xyz=middle, rpy=angles)
        visual.add("geometry").add("cylinder", radius=layout.rod_radius, length=length)
