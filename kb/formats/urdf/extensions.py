"""What ROS and the simulators add to a URDF file: drives, loops, further mimics and gravity."""

from typing import Any

from kb.errors import KbError, quoted
from kb.formats.description import within
from kb.formats.robots import poses
from kb.formats.robots.drake import BALL_CONSTRAINT, BALL_VOCABULARY, add_ball_constraint
from kb.formats.robots.includes import Includes
from kb.formats.robots.robot import Robot
from kb.formats.sdf import joints as sdf
from kb.formats.sdf.model import WORLD, Model, is_true
from kb.formats.xml import Node, numbers
from kb.text import msg

USUAL_GRAVITY = (0.0, 0.0, -9.81)
TAGS = f"transmission ros2_control gazebo mujoco {BALL_CONSTRAINT}"
VOCABULARY = {
    "transmission": ("", "joint actuator mechanicalReduction"),
    "transmission/joint": ("name", "mechanical_reduction"),
    "actuator": ("name", "mechanicalReduction"),
    "ros2_control": ("", "joint transmission"),
    "ros2_control/joint": ("name mimic", "command_interface param"),
    "param": ("name", ""),
    "gazebo": ("reference", "joint"),
    "gazebo/joint": ("name type", sdf.JOINT_CHILDREN),
    "mujoco": ("", "option"),
    "option": ("gravity", ""),
    **sdf.JOINT_VOCABULARY,
    **BALL_VOCABULARY,
}
_MIMICRY = ("mimic", "multiplier", "offset")


def motor_name(joint: str) -> str:
    """Of a written actuator that has no name of its own."""
    return f"{joint} motor"


def read(robot: Robot, root: Node, includes: Includes) -> None:
    _add_gazebos_joints(robot, root, includes)
    for node in root.all():
        if node.tag == BALL_CONSTRAINT:
            add_ball_constraint(robot, node, {link: (link, frame) for link, frame in robot.frames.items()})
    for node in root.all("transmission") + root.all("ros2_control/transmission"):
        with within(node.place):
            _add_transmission(robot, node)
    for node in root.all("ros2_control/joint"):
        with within(node.place):
            _add_control(robot, node)
    # Gazebo's plugin for mimicry only repeats what a <mimic> says.
    plugins = [x for x in root.all("gazebo/plugin") if not (robot.ties and "mimic" in x.get("filename", ""))]
    robot.name_extensions([*plugins, *root.all("mujoco/equality/*")])
    option = root.part("mujoco/option")
    robot.gravity = option.numbers("gravity", USUAL_GRAVITY)
    if "gravity" not in option.attrib and any(mass.mass for mass in robot.masses.values()):
        robot.notes.append(msg("URDF states no gravity, so 9.81 m/s² along −z is taken."))


def add_mimic(robot: Robot, follower: str, leader: str, multiplier: float, offset: float) -> None:
    if leader not in robot.joints:
        note = msg("{name} mimics {leader}, which is not in the file, so it moves freely.")
        robot.notes.append(note.format(name=quoted(follower), leader=quoted(leader)))
    elif not robot.joints[follower].kind.is_weld:  # A fixed follower does not hold its leader.
        robot.add_tie(f"{follower} mimic", [(leader, -multiplier), (follower, 1.0)], offset)


def _moves(robot: Robot, node: Node) -> bool:
    """Whether it names a joint that can be driven; if not, that is said."""
    if (edge := robot.joints.get(node.get("name", ""))) and edge.kind.dof:
        return True
    note = msg("The drive of {name} is not kept, since the file has no such moving joint.")
    robot.notes.append(note.format(name=quoted(node.get("name", ""))))
    return False


def _add_transmission(robot: Robot, transmission: Node) -> None:
    """Of a differential, the joints and the actuators are paired in their order."""
    joints, actuators = transmission.all("joint"), transmission.all("actuator")
    if len(joints) > 1:
        note = msg("The transmission {name} moves several joints; each is read as driven by itself.")
        robot.notes.append(note.format(name=quoted(transmission.get("name", ""))))
    for index, joint in enumerate(joints):
        if not _moves(robot, joint):
            continue
        edge = robot.joints[name := joint.needed("name")]
        edge.driven = True
        for node in actuators if len(joints) == 1 else actuators[index : index + 1]:
            actuator: dict[str, Any] = {"name": node.get("name", "").strip() or motor_name(name)}
            ratio = node.word("mechanicalReduction") or transmission.word("mechanicalReduction")
            try:
                gear = numbers(ratio or joint.word("mechanical_reduction"), (1,), "")
            except KbError:
                gear = (1,)
                robot.unread.add_element(Node("mechanicalReduction"))
            actuator |= {"gear": gear} if gear != (1,) else {}
            # A file may repeat a transmission for each of its interfaces.
            if actuator not in (*edge.actuators, {"name": motor_name(name)}):
                edge.actuators.append(actuator)


def _add_control(robot: Robot, joint: Node) -> None:
    given = {node.get("name"): node.text for node in joint.all("param")}
    for key in given:
        if key not in _MIMICRY:
            robot.unread.add_attribute("param", str(key))
    leader = (given.get("mimic") or "").strip()
    if not (leader or joint.all("command_interface")) or not _moves(robot, joint):
        return
    name = joint.needed("name")
    if leader and f"{name} mimic" not in robot.ties:
        terms = (
            numbers(given.get(key), (usual,), key)[0] for key, usual in (("multiplier", 1), ("offset", 0))
        )
        add_mimic(robot, name, leader, *terms)
    if f"{name} mimic" not in robot.ties and not is_true(joint.get("mimic")):
        robot.joints[name].driven = True


def _add_gazebos_joints(robot: Robot, root: Node, includes: Includes) -> None:
    """Gazebo pastes them into the SDF model that it makes of the file, so they are read in such a model."""
    nodes, scope = {}, Node("model", name=robot.name)
    for node in root.all("gazebo/joint"):
        name, ends = node.get("name", "").strip(), {node.word("parent"), node.word("child")}
        is_new = name and name not in robot.joints and name not in nodes
        if is_new and len(ends) == 2 and ends <= {WORLD, *robot.frames}:
            nodes[name] = node
        else:
            robot.name_extensions([node])
    if not nodes:
        return
    frames = [("link", link, frame) for link, frame in robot.frames.items()]
    frames += [("frame", name, robot.frames[edge.links[1]]) for name, edge in robot.joints.items()]
    for tag, name, frame in frames:
        scope.add(tag, name=name).add("pose", [poses.point(frame), poses.angles(frame)])
    scope.extend(nodes.values())
    model = Model(scope, (1, 7), includes)
    for step in (sdf.add_joint, sdf.add_couplings):
        for node in nodes.values():
            with within(node.place):
                step(robot, sdf.PlacedJoint(node, model, "", poses.pose()))
    if any(edge.links == (WORLD, robot.ground) for edge in robot.joints.values()):
        robot.ground = WORLD
    elif WORLD not in robot.frames:  # The root stands still in it.
        for edge in robot.joints.values():
            first, second = (robot.ground if link == WORLD else link for link in edge.links)
            edge.links = (first, second)
