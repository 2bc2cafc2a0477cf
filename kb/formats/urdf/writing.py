"""Writing URDF, which holds only trees. Every link's frame is parallel to the ground's."""

from kb.errors import KbError, quoted
from kb.formats.description import Written, listed
from kb.formats.robots.layout import Layout, lay_out, rod_pose
from kb.formats.robots.masses import MOMENTS
from kb.formats.robots.mimicry import followers
from kb.formats.robots.steps import Step
from kb.formats.xml import Node, serialised
from kb.model.mechanism import Mechanism
from kb.numerics.arrays import Array
from kb.text import msg

_NO_LIMIT = 1e6


def write(mechanism: Mechanism) -> Written:
    layout = lay_out(mechanism, "urdf", lacks=("points", "gravity"))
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
    root = Node("robot", name=layout.name)
    origins = {layout.ground: 0 * layout.places[layout.ground][0]}
    _link(root, layout, layout.ground, origins[layout.ground])
    for step, parent, child in (hop for passage in layout.tree for hop in layout.hops(passage)):
        origins[child] = step.at
        _link(root, layout, child, step.at)
        joint = root.add("joint", name=step.name, type=step.word("urdf"))
        joint.add("parent", link=parent)
        joint.add("child", link=child)
        joint.add("origin", xyz=step.at - origins[parent])
        _motion(joint, step, leaders.get(step.name))
    for name in layout.driven:
        transmission = root.add("transmission", name=f"{name} drive")
        transmission.add("type", "transmission_interface/SimpleTransmission")
        transmission.add("joint", name=name).add(
            "hardwareInterface", "hardware_interface/EffortJointInterface"
        )
        transmission.add("actuator", name=f"{name} motor").add("mechanicalReduction", 1)
    return Written(serialised(root), tuple(layout.notes))


def _motion(joint: Node, step: Step, mimic: tuple[str, float] | None) -> None:
    if step.axis is not None:
        joint.add("axis", xyz=step.axis)
    if step.kind.is_slide:  # It must have limits.
        joint.add("limit", lower=-_NO_LIMIT, upper=_NO_LIMIT, effort=_NO_LIMIT, velocity=_NO_LIMIT)
    if mimic:
        joint.add("mimic", joint=mimic[0], multiplier=mimic[1])


def _link(root: Node, layout: Layout, name: str, origin: Array) -> None:
    link = root.add("link", name=name)
    if mass := layout.masses.get(name):
        inertial = link.add("inertial")
        inertial.add("origin", xyz=mass.centre - origin)
        inertial.add("mass", value=mass.mass)
        inertial.add("inertia", **dict(zip(MOMENTS, mass.six_moments(), strict=True)))
    for middle, angles, length in (rod_pose(*rod) for rod in layout.rods(name)):
        visual = link.add("visual")
        visual.add("origin", xyz=middle - origin, rpy=angles)
        visual.add("geometry").add("cylinder", radius=layout.rod_radius, length=length)
