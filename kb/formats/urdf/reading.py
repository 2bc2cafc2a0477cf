"""Reading URDF: a tree of links, whose root is the ground."""

from kb.errors import KbError, quoted
from kb.formats.description import within
from kb.formats.registry import Source
from kb.formats.robots import poses
from kb.formats.robots.fusing import is_step_name
from kb.formats.robots.includes import Includes
from kb.formats.robots.masses import MOMENTS, Mass
from kb.formats.robots.reading import read_robot
from kb.formats.robots.robot import Edge, Robot, check_count, fresh, known
from kb.formats.xml import Node
from kb.model.joints.types import types_in
from kb.model.mechanism import Mechanism
from kb.numerics.arrays import Array
from kb.text import msg

_PLACING_WORDS = "origin axis xyz rpy mimic multiplier offset"
_UNOFFICIAL = {"spherical": "spherical"}
"""Not in the specification, but Bullet's files have it."""
_EXTENSIONS = ("gazebo/joint", "gazebo/plugin", "mujoco/equality/*")


def read(source: Source) -> Mechanism:
    return read_robot(source, _robot, _PLACING_WORDS)


def _robot(root: Node, default_name: str, _: Includes) -> Robot:
    links, joints = _by_name(root.all("link")), _by_name(root.all("joint"))
    robot = Robot(root.get("name", "").strip() or default_name)
    ends = _ends(joints, links)
    robot.ground, frames = _frames(links, joints, ends)
    motors = {node.get("name") for node in root.all("transmission/joint")}
    types = types_in("urdf") | _UNOFFICIAL
    for name, node in joints.items():
        with within(node.place):
            kind = known(node.needed("type").lower(), types, msg("type of joint"))
            frame = frames[ends[name][1]]
            edge = Edge(kind, ends[name], poses.point(frame))
            edge.driven = name in motors and not edge.kind.is_weld
            if "axis" in edge.kind.directions:
                edge.axis = poses.direction(frame, node.part("axis").numbers("xyz", poses.X))
            robot.add_joint(name, edge)
            if node.get("type") != "continuous":
                robot.check_range(name, *(node.part("limit").get(end, "") for end in ("lower", "upper")))
    for name, node in joints.items():
        for mimic in node.all("mimic"):
            with within(node.place):
                _add_mimic(robot, name, mimic)
    for name, node in links.items():
        for inertial in node.all("inertial")[:1]:
            with within(node.place):
                robot.masses[name] = _mass(inertial).moved(frames[name] @ _origin(inertial))
    robot.spare_links = set(filter(is_step_name, links))
    robot.name_extensions(node for node in root.all() if node.tag != "joint")
    extensions = (node for path in _EXTENSIONS for node in root.all(path))
    # Gazebo's plugin for mimicry only repeats what a <mimic> says.
    robot.name_extensions(
        node for node in extensions if not (robot.ties and "mimic" in node.get("filename", ""))
    )
    return robot


def _by_name(nodes: list[Node]) -> dict[str, Node]:
    check_count(len(nodes))
    named: dict[str, Node] = {}
    for node in nodes:
        with within(node.place):
            named[fresh(node.needed("name"), named)] = node
    return named


def _ends(joints: dict[str, Node], links: dict[str, Node]) -> dict[str, tuple[str, str]]:
    ends, children = {}, set()
    for name, node in joints.items():
        with within(node.place):
            parent, child = (_link(node, role, links) for role in ("parent", "child"))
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
    return ends


def _link(joint: Node, role: str, links: dict[str, Node]) -> str:
    with within(role):
        name = joint.part(role).needed("link")
        if (name, role) == ("world", "parent"):  # Simulators take it without its being declared.
            links.setdefault(name, Node("link"))
        known(name, links, msg("link"))
    return name


def _frames(
    links: dict[str, Node], joints: dict[str, Node], ends: dict[str, tuple[str, str]]
) -> tuple[str, dict[str, Array]]:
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


def _add_mimic(robot: Robot, follower: str, mimic: Node) -> None:
    leader = mimic.needed("joint")
    if not robot.joints[follower].kind.is_weld:  # A fixed follower does not hold its leader.
        terms = [(leader, -mimic.number("multiplier", 1)), (follower, 1.0)]
        robot.add_tie(f"{follower} mimic", terms, mimic.number("offset", 0))


def _mass(inertial: Node) -> Mass:
    moments = [inertial.part("inertia").number(key, 0) for key in MOMENTS]
    return Mass.of(inertial.part("mass").number("value", 0), moments)
