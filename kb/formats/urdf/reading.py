"""Reading URDF: a tree of links, whose root is the ground."""

from kb.errors import KbError, quoted
from kb.formats.description import within
from kb.formats.registry import Source
from kb.formats.robots import poses
from kb.formats.robots.fusing import written_spare_links
from kb.formats.robots.includes import Includes
from kb.formats.robots.masses import MOMENTS, Mass
from kb.formats.robots.reading import read_robot
from kb.formats.robots.robot import Edge, Robot, check_count, fresh, gap_between, known
from kb.formats.urdf import extensions
from kb.formats.xml import Node
from kb.model.joints.types import types_in
from kb.model.mechanism import Mechanism
from kb.numerics.arrays import Array
from kb.text import msg

Ends = dict[str, tuple[str, str]]

_PLACING_WORDS = "origin axis xyz rpy mimic multiplier offset"
_UNOFFICIAL = {"spherical": "spherical"}
"""Not in the specification, but Bullet's files have it."""
_DRAKES_JOINT, _DRAKES_PITCH = "drake:joint", "drake:screw_thread_pitch"
_DRAKES_TYPES = {"ball": "spherical", "universal": "universal", "screw": "helical"}
_JOINT = "parent child origin axis limit mimic dynamics"
_VOCABULARY = {
    "robot": ("name version", f"link joint {_DRAKES_JOINT} {extensions.TAGS}"),
    "link": ("name", "inertial"),
    "inertial": ("", "origin mass inertia"),
    "origin": ("xyz rpy quat_xyzw", ""),
    "mass": ("value", ""),
    "inertia": (" ".join(MOMENTS), ""),
    "joint": ("name type", _JOINT),
    _DRAKES_JOINT: ("name type", f"{_JOINT} {_DRAKES_PITCH}"),
    _DRAKES_PITCH: ("value", ""),
    **dict.fromkeys(("parent", "child"), ("link", "")),
    "limit": ("lower upper", ""),
    "mimic": ("joint multiplier offset", ""),
    **extensions.VOCABULARY,
    # A <gazebo> has SDF's axis under the same name.
    **dict.fromkeys(("axis", "joint/axis"), ("xyz", extensions.VOCABULARY["joint/axis"][1])),
}


def read(source: Source) -> Mechanism:
    return read_robot(source, _robot, _PLACING_WORDS)


def _robot(root: Node, default_name: str, includes: Includes) -> Robot:
    links = _by_name(root.all("link"))
    joints = _by_name([node for node in root.all() if node.tag in ("joint", _DRAKES_JOINT)])
    robot = Robot(root.get("name", "").strip() or default_name)
    ends, closing = _ends(joints, links)
    robot.ground, robot.frames = _frames(links, joints, ends)
    for name, node in joints.items():
        with within(node.place):
            _add_joint(robot, name, node, ends.get(name) or closing[name])
    for name, node in joints.items():
        for mimic in node.all("mimic"):
            with within(node.place):
                terms = mimic.number("multiplier", 1), mimic.number("offset", 0)
                extensions.add_mimic(robot, name, mimic.needed("joint"), *terms)
    for name, node in links.items():
        for inertial in node.all("inertial")[:1]:
            with within(node.place):
                robot.masses[name] = _mass(inertial).moved(robot.frames[name] @ _origin(inertial))
    robot.spare_links = written_spare_links(robot)
    robot.name_extensions(node for node in root.all() if node.tag not in _VOCABULARY["robot"][1].split())
    extensions.read(robot, root, includes)
    robot.unread.add(root, _VOCABULARY)
    return robot


def _add_joint(robot: Robot, name: str, node: Node, links: tuple[str, str]) -> None:
    word = node.needed("type").lower()
    types = types_in("urdf") | (_DRAKES_TYPES if node.tag == _DRAKES_JOINT else _UNOFFICIAL)
    frame = robot.frames[links[0]] @ _origin(node)
    edge = Edge(known(word, types, msg("type of joint")), links, poses.point(frame))
    edge.gap = gap_between(frame, robot.frames[links[1]])
    if "axis2" in edge.kind.directions:
        edge.axis, edge.axis2 = poses.direction(frame, poses.X), poses.direction(frame, poses.Y)
    elif "axis" in edge.kind.directions:
        edge.axis = poses.direction(frame, node.part("axis").numbers("xyz", poses.X))
    if edge.kind.is_screw:
        pitch = next((part for part in node.all() if part.tag == _DRAKES_PITCH), Node(_DRAKES_PITCH))
        with within(_DRAKES_PITCH):
            pitch.needed("value")
            edge.pitch = pitch.number("value", 0)
    robot.add_joint(name, edge)
    for limit in node.all("limit")[:1]:
        if edge.kind.dof == 1 and word != "continuous":
            robot.limit(name, limit.get("lower", 0), limit.get("upper", 0))
        elif edge.kind.dof > 1:
            robot.unread.add_element(limit)


def _by_name(nodes: list[Node]) -> dict[str, Node]:
    check_count(len(nodes))
    named: dict[str, Node] = {}
    for node in nodes:
        with within(node.place):
            named[fresh(node.needed("name"), named)] = node
    return named


def _ends(joints: dict[str, Node], links: dict[str, Node]) -> tuple[Ends, Ends]:
    """The links of the tree's joints, and of Drake's joints that close loops."""
    ends, closing, children = Ends(), Ends(), set()
    for name, node in sorted(joints.items(), key=lambda item: item[1].tag == _DRAKES_JOINT):
        with within(node.place):
            parent, child = (_link(node, role, links) for role in ("parent", "child"))
            if node.tag == _DRAKES_JOINT and (child in children or _is_above(child, parent, ends)):
                closing[name] = (parent, child)
                continue
            if child in children:
                raise KbError(
                    msg(
                        "the link {name} has two parents, but URDF holds only trees; use SDF or MJCF for a "
                        "loop.",
                        name=quoted(child),
                    )
                )
        children.add(child)
        ends[name] = (parent, child)
    return ends, closing


def _is_above(upper: str, link: str | None, ends: Ends) -> bool:
    parents = {child: parent for parent, child in ends.values()}
    while link and link != upper:
        link = parents.pop(link, None)
    return link == upper


def _link(joint: Node, role: str, links: dict[str, Node]) -> str:
    with within(role):
        name = joint.part(role).needed("link")
        if (name, role) == ("world", "parent"):  # Simulators take it without its being declared.
            links.setdefault(name, Node("link"))
        known(name, links, msg("link"))
    return name


def _frames(links: dict[str, Node], joints: dict[str, Node], ends: Ends) -> tuple[str, dict[str, Array]]:
    """The root, and each link's frame in the root's."""
    children = {child for _, child in ends.values()}
    roots = [link for link in links if link not in children]
    if not joints:
        raise KbError(msg("The mechanism has no joints."))
    if len(roots) > 1:
        raise KbError(
            msg(
                "no joints lead from {first} to {second}, but URDF has one root link.",
                first=quoted(roots[0]),
                second=quoted(roots[1]),
            )
        )
    onward: dict[str, list[str]] = {}
    for name, (parent, _) in ends.items():
        onward.setdefault(parent, []).append(name)
    frames, frontier = dict.fromkeys(roots, poses.pose()), list(roots)
    while frontier:
        for name in onward.get(frontier.pop(), ()):
            parent, child = ends[name]
            with within(joints[name].place):
                frames[child] = frames[parent] @ _origin(joints[name])
            frontier.append(child)
    if circling := [link for link in links if link not in frames]:
        raise KbError(
            msg(
                "the parents of {name} run in a loop, but URDF holds only trees; use SDF or MJCF for a loop.",
                name=quoted(circling[0]),
            )
        )
    return roots[0], frames


def _origin(owner: Node) -> Array:
    origin = owner.part("origin")
    if "quat_xyzw" in origin.attrib:
        *vector, real = origin.numbers("quat_xyzw", (0, 0, 0, 1))
        rotation = poses.from_quaternion([real, *vector])
    else:
        rotation = poses.from_euler(origin.numbers("rpy", poses.ORIGIN))
    return poses.pose(origin.numbers("xyz", poses.ORIGIN), rotation)


def _mass(inertial: Node) -> Mass:
    moments = [inertial.part("inertia").number(key, 0) for key in MOMENTS]
    return Mass.of(inertial.part("mass").number("value", 0), moments)
