"""Reading MJCF: a tree of bodies, whose loops are closed by equality constraints."""

from kb.errors import KbError
from kb.formats.description import within
from kb.formats.mjcf.constraints import Constraints
from kb.formats.mjcf.document import Document, Placed
from kb.formats.mjcf.drives import add_drives
from kb.formats.mjcf.replicating import expand_replicas
from kb.formats.mjcf.vocabulary import VOCABULARY
from kb.formats.mjcf.weighing import Scales
from kb.formats.registry import Source
from kb.formats.robots import poses
from kb.formats.robots.fusing import is_step_name, step_name
from kb.formats.robots.includes import Includes
from kb.formats.robots.reading import read_robot
from kb.formats.robots.robot import Edge, Robot, check_count, fresh, known, unused, weld_name
from kb.formats.xml import Node
from kb.model.joints.types import types_in
from kb.model.mechanism import Mechanism
from kb.numerics.arrays import Array
from kb.text import msg

_PLACING_WORDS = "joint pos axis type class childclass quat euler axisangle xyaxes zaxis"


def read(source: Source) -> Mechanism:
    return read_robot(source, _robot, _PLACING_WORDS)


def _robot(root: Node, default_name: str, includes: Includes) -> Robot:
    expand_replicas(document := Document(root, includes))
    return _Reader(document, root.get("model", "").strip() or default_name).read()


class _Reader:
    def __init__(self, document: Document, name: str) -> None:
        self.document, self.root = document, document.root
        self.robot = Robot(name, gravity=document.settings("option").numbers("gravity", (0, 0, -9.81)))
        self.frames = self.robot.frames = {"world": poses.pose()}
        self.scales = Scales(document, self.robot)
        # The names that are made up for unnamed things must not be any that the file uses.
        self.taken = {"world", *(node.get("name", "").strip() for node in self.root.iter())}

    def read(self) -> Robot:
        robot, flags = self.robot, self.document.settings("option/flag")
        robot.unread.add(self.root, VOCABULARY)
        pending = [(node, "world", poses.pose(), "main") for node in reversed(self.root.all("worldbody"))]
        while pending:
            pending += reversed(self._body(*pending.pop()))
        pulled = add_drives(robot, self.document)
        if flags.get("gravity") == "disable":
            robot.gravity = None
        (constraints := Constraints(self.document, robot, self._made_up)).read(pulled)
        for node in self.root.all("deformable/flex"):
            robot.leave_out(node.get("name", "flex"), msg("a deformable body"))
        self.scales.finish()
        robot.merge_links(constraints.twins)
        robot.take_base_for_ground()
        return robot

    def _made_up(self, name: str) -> str:
        name = name[:190]
        self.taken.add(
            name := unused(f"{name} {len(self.taken)}" if name in self.taken else name, self.taken)
        )
        return name

    def _body(
        self, node: Node, parent: str, outer: Array, inherited: str
    ) -> list[tuple[Node, str, Array, str]]:
        """Returns its child bodies."""
        link = "world"
        with within(node.place):
            if node.tag == "body":
                check_count(len(self.frames))
                link = fresh(node.get("name", "").strip(), self.frames) or self._made_up(
                    f"body {len(self.frames)}"
                )
                self.frames[link] = outer @ self.document.pose(node)
        parts = self._parts(node, self.frames[link], node.get("childclass", inherited))
        if link != "world":
            self._joints(parent, link, [part for part in parts if part[0].tag in ("joint", "freejoint")])
            self.scales.weigh(link, parts)
        for part, frame, part_class in parts:
            with within(part.place):
                if part.tag == "site" and (name := part.get("name", "").strip()):
                    site = self.document.with_defaults(part, part_class)
                    self.robot.points[name] = (link, frame @ self.document.pose(site))
                elif part.tag == "site":
                    self.robot.unread.add_element(part)
                elif part.tag in ("composite", "flexcomp"):
                    what = msg("a deformable body")
                    self.robot.leave_out(part.get("name", part.tag), what)
                elif part.tag == "attach":
                    raise KbError(
                        msg(
                            "the bodies that <{tag}> makes cannot be read; save the model from MuJoCo first.",
                            tag=part.tag,
                        )
                    )
        return [(part, link, frame, part_class) for part, frame, part_class in parts if part.tag == "body"]

    def _parts(self, body: Node, frame: Array, inherited: str) -> list[Placed]:
        """Its elements in order, taken out of any <frame>."""
        parts, pending = [], [(node, frame, inherited) for node in reversed(body.all())]
        while pending:
            node, frame, inherited = pending.pop()
            if node.tag == "frame":
                with within(node.place):
                    inner = frame @ self.document.pose(node)
                inherited = node.get("childclass", node.get("class", inherited))
                pending += [(child, inner, inherited) for child in reversed(node.all())]
            else:
                parts.append((node, frame, inherited))
        return parts

    def _joints(self, parent: str, link: str, joints: list[Placed]) -> None:
        """Several joints of one body act in a row, the first one nearest to the parent.

        They may be fused into the one joint that they make, unless that would lose their names.
        """
        names = [node.get("name", "").strip() for node, *_ in joints]
        may_fuse = all(not name or is_step_name(name) for name in names)
        if not joints:
            weld = Edge("fixed", (parent, link), poses.point(self.frames[link]))
            self.robot.add_joint(self._made_up(weld_name(link)), weld)
        for number, (node, frame, inherited) in enumerate(joints, 1):
            child = link if number == len(joints) else self._made_up(step_name(link, number))
            self.robot.spare_links |= {child} - {link} if may_fuse else set()
            with within(node.place):
                is_free = node.tag == "freejoint"
                joint = (
                    Node("joint", type="free") if is_free else self.document.with_defaults(node, inherited)
                )
                own_type = joint.get("type", "hinge")
                kind = known(own_type, types_in("mjcf"), msg("type of joint"))
                edge = Edge(kind, (parent, child), poses.point(frame, joint.numbers("pos", poses.ORIGIN)))
                if "axis" in edge.kind.directions:
                    edge.axis = poses.direction(frame, joint.numbers("axis", poses.Z))
                name = fresh(node.get("name", "").strip(), self.robot.joints)
                self._limit(self.robot.add_joint(name or self._made_up(f"{link} {own_type}"), edge), joint)
            parent = child

    def _limit(self, name: str, joint: Node) -> None:
        edge = self.robot.joints[name]
        unit = 1.0 if edge.kind.is_slide else self.document.angle
        if edge.kind.dof == 1:
            edge.position = unit * joint.number("ref", 0)
        if not edge.kind.is_free and (ends := self.document.limits(joint, "range", "limited")):
            # MuJoCo takes equal ends for no range too.
            lower, upper = (0, max(ends)) if edge.kind.is_ball else ends
            if lower != upper:
                self.robot.limit(name, unit * lower, unit * upper)
