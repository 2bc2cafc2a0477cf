"""Which joints an MJCF file's actuators drive."""

from typing import Any

from kb.formats.description import listed, within
from kb.formats.mjcf.actuators import is_linear
from kb.formats.mjcf.document import Document, padded
from kb.formats.robots.robot import Edge, Robot, check_count, unused
from kb.formats.xml import Node
from kb.text import msg

_ON_NO_JOINT = msg("These actuators act on no joint of their own, and are not kept: {names}.")
_NOT_LINEAR = msg("These actuators have dynamics of their own, and are kept as plain motors: {names}.")
_THROUGH_A_TENDON = msg(
    "These actuators pull tendons over several joints, and each counts as the drive of one of them: {names}."
)


def add_drives(robot: Robot, document: Document) -> set[Node]:
    """Returns the tendons that they pull."""
    nodes = document.root.all("actuator/*")
    check_count(len(nodes))
    tendons = {node.get("name"): node for node in document.root.all("tendon/fixed")}
    names, direct = {node.get("name", "") for node in nodes}, {node.get("joint") for node in nodes}
    kept, lost, simplified, through, used = [], [], [], [], set()
    for node in nodes:
        with within(node.place):
            actuator, tendon = document.actuator(node), tendons.get(node.get("tendon", ""))
            joint = node.get("joint", node.get("jointinparent", ""))
            if tendon is not None:
                pulled = [x for part in tendon.all("joint") if (x := part.needed("joint")) in robot.joints]
                joint = min(pulled, key=lambda x: x in direct or robot.joints[x].driven, default="")
            if joint not in robot.joints:
                lost.append(node.get("name") or f"<{node.tag}>")
                continue
            names.add(name := node.get("name", "").strip() or unused(joint, names))
            edge, keys = robot.joints[joint], dict[str, Any](name=name)
            keys |= _gear(actuator, edge) | (_law(document, actuator, edge) if is_linear(actuator) else {})
            simplified += [name] * (not is_linear(actuator))
            if tendon is not None:
                pulls = [(part.needed("joint"), part.number("coef", 1)) for part in tendon.all("joint")]
                keys |= {"tendon": tendon.needed("name"), "pulls": pulls}
                through += [f"{name} → {joint}"] * (len(pulls) > 1)
                used.add(tendon)
            elif "jointinparent" in node.attrib and edge.kind.dof > 1:
                robot.unread.add_attribute(node.tag, "jointinparent")
            edge.driven = True
            edge.actuators.append(keys)
            kept.append(keys)
    if kept != [keys for edge in robot.joints.values() for keys in edge.actuators]:
        for number, keys in enumerate(kept, 1):
            keys["number"] = number
    for note, which in ((_ON_NO_JOINT, lost), (_NOT_LINEAR, simplified), (_THROUGH_A_TENDON, through)):
        robot.notes += [note.format(names=listed(which))] * bool(which)
    return used


def _gear(actuator: Node, edge: Edge) -> dict[str, Any]:
    gear = padded(actuator, "gear", (1, 0, 0, 0, 0, 0))[: edge.kind.dof]
    return {} if gear == (1,) else {"gear": gear}


def _law(document: Document, actuator: Node, edge: Edge) -> dict[str, Any]:
    """Its keys that are not at their defaults."""
    gain, bias = (
        padded(actuator, key, (usual, *(0,) * 9)) for key, usual in (("gainprm", 1), ("biasprm", 0))
    )
    keys = {
        "gain": None if gain[0] == 1 else gain[0],
        "bias": bias[:3] if actuator.get("biastype") == "affine" and any(bias[:3]) else None,
        "controls": document.limits(actuator, "ctrlrange", "ctrllimited"),
        "forces": document.limits(actuator, "forcerange", "forcelimited"),
    }
    if actuator.tag == "position" and edge.limits and (share := actuator.number("inheritrange", 0)) > 0:
        middle, half = sum(edge.limits) / 2 + edge.position, (edge.limits[1] - edge.limits[0]) / 2
        keys["controls"] = (middle - share * half, middle + share * half)
    return {key: value for key, value in keys.items() if value is not None}
