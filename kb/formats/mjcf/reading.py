"""Reading MJCF: a tree of bodies, whose loops are closed by equality constraints."""

from functools import reduce
from operator import add

from kb.errors import KbError, quoted
from kb.formats.description import listed, within
from kb.formats.mjcf.document import Document, padded
from kb.formats.registry import Source
from kb.formats.robots import poses
from kb.formats.robots.fusing import step_name
from kb.formats.robots.includes import Includes
from kb.formats.robots.masses import Mass
from kb.formats.robots.reading import read_robot
from kb.formats.robots.robot import Edge, Robot, check_count, fresh, gap_between, known, unused
from kb.formats.xml import Node
from kb.model.joints.types import types_in
from kb.model.mechanism import Mechanism
from kb.numerics.arrays import Array
from kb.text import msg

_PLACING_WORDS = "joint pos axis type class childclass quat euler axisangle xyaxes zaxis"
_LINE = (0.0, 1.0, 0.0, 0.0, 0.0)

Placed = tuple[Node, Array, str]
"""An element, the frame in which its pose is given, and the default class that it inherits."""


def twin_name(link: str, joint: str) -> str:
    """Of the half of a link on which a written file closes a loop; it is read as one with the link."""
    return f"{link}__at__{joint}"


def read(source: Source) -> Mechanism:
    return read_robot(source, _robot, _PLACING_WORDS)


def _robot(root: Node, default_name: str, includes: Includes) -> Robot:
    return _Reader(Document(root, includes), root.get("model", "").strip() or default_name).read()


class _Reader:
    def __init__(self, document: Document, name: str) -> None:
        self.document, self.root = document, document.root
        self.robot = Robot(name, gravity=document.settings("option").numbers("gravity", (0, 0, -9.81)))
        self.frames = {"world": poses.pose()}
        self.sites: dict[str, tuple[str, Array]] = {}
        # The names that are made up for unnamed things must not be any that the file uses.
        self.taken = {"world", *(node.get("name", "").strip() for node in self.root.iter())}
        self.tendons = {node.get("name", "").strip(): node for node in self.root.all("tendon/*")}
        self.unweighed: list[str] = []
        self.twins: dict[str, str] = {}

    def read(self) -> Robot:
        robot = self.robot
        pending = [(node, "world", poses.pose(), "main") for node in reversed(self.root.all("worldbody"))]
        while pending:
            pending += reversed(self._body(*pending.pop()))
        robot.points = {
            name: (link, poses.point(frame)) for name, (link, frame) in self.sites.items() if name
        }
        for node in self.root.all("actuator/*"):
            if edge := robot.joints.get(node.get("joint", node.get("jointinparent", ""))):
                edge.driven = True
        flags = self.document.settings("option/flag")
        if flags.get("gravity") == "disable":
            robot.gravity = None
        is_on = "disable" not in (flags.get("equality"), flags.get("constraint"))
        check_count(len(self.root.all("equality/*")))
        for node in self.root.all("equality/*"):
            with within(node.place):
                self._equality(self.document.with_defaults(node, kind="equality"), is_on)
        for node in self.root.all("deformable/flex"):
            robot.leave_out(node.get("name", "flex"), msg("a deformable body"))
        if ropes := [node.get("name", "spatial") for node in self.root.all("tendon/spatial[@range]")]:
            note = msg(
                "The limits on the length of spatial tendons are left out, as if they were slack: {names}."
            )
            robot.notes.append(note.format(names=listed(ropes)))
        self._finish_masses()
        robot.merge_links(self.twins)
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
            self._mass(link, parts)
        for part, frame, part_class in parts:
            with within(part.place):
                if part.tag == "site":
                    site = self.document.with_defaults(part, part_class)
                    self.sites[site.get("name", "").strip()] = (link, frame @ self.document.pose(site))
                elif part.tag in ("composite", "flexcomp"):
                    what = msg("a deformable body")
                    self.robot.leave_out(part.get("name", part.tag), what)
                elif part.tag == "attach" or (
                    part.tag == "replicate" and part.all(".//body") + part.all(".//attach")
                ):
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
                pending += [
                    (child, inner, node.get("childclass", inherited)) for child in reversed(node.all())
                ]
            else:
                parts.append((node, frame, inherited))
        return parts

    def _joints(self, parent: str, link: str, joints: list[Placed]) -> None:
        """Several joints of one body act in a row, the first one nearest to the parent."""
        if not joints:
            weld = Edge("fixed", (parent, link), poses.point(self.frames[link]))
            self.robot.add_joint(self._made_up(f"{link} fixed"), weld)
        for number, (node, frame, inherited) in enumerate(joints, 1):
            child = link if number == len(joints) else self._made_up(step_name(link, number))
            self.robot.spare_links |= {child} - {link}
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
                self.robot.add_joint(name or self._made_up(f"{link} {own_type}"), edge)
            parent = child

    def _mass(self, link: str, parts: list[Placed]) -> None:
        source = self.document.compiler.get("inertiafromgeom", "auto")
        stated = [part for part in parts if part[0].tag == "inertial"]
        geoms = [part for part in parts if part[0].tag == "geom" and source != "false"]
        masses = []
        for node, frame, inherited in (geoms or stated) if source == "true" else (stated or geoms):
            with within(node.place):
                if node.tag == "inertial":
                    mass: Mass | None = self.document.stated_mass(node)
                else:
                    mass = self.document.geom_mass(self.document.with_defaults(node, inherited))
            if mass is None:
                self.unweighed.append(link)
                return
            masses.append(mass.moved(frame))
        if masses:
            self.robot.masses[link] = reduce(add, masses)

    def _finish_masses(self) -> None:
        robot, wanted = self.robot, self.document.compiler.number("settotalmass", -1)
        if wanted > 0 and (total := sum(mass.mass for mass in robot.masses.values())):
            robot.masses = {link: mass.scaled(wanted / total) for link, mass in robot.masses.items()}
        if self.unweighed:
            note = msg("Meshes are not read, so these bodies have no mass: {names}.")
            robot.notes.append(note.format(names=listed(self.unweighed)))

    def _equality(self, node: Node, is_on: bool) -> None:
        subject = next(
            (node.get(f"{kind}1") for kind in ("body", "site", "joint", "tendon") if node.get(f"{kind}1")), ""
        )
        name = node.get("name", "").strip() or self._made_up(f"{subject} {node.tag}".strip())
        if not is_on or node.get("active") == "false":
            note = msg("The constraint {name} is switched off in the file.")
            self.robot.notes.append(note.format(name=quoted(name)))
        elif node.tag in ("connect", "weld"):
            self._closure(name, node)
        elif node.tag in ("joint", "tendon"):
            self._coupling(name, node)
        else:
            what = msg("the equality <{tag}>", tag=node.tag)
            self.robot.leave_out(name, what)

    def _closure(self, name: str, node: Node) -> None:
        (first, first_seat), (second, second_seat) = self._seats(node)
        is_rigid = node.tag == "weld" and node.number("torquescale", 1) != 0
        if not is_rigid:
            first_seat, second_seat = (poses.pose(poses.point(seat)) for seat in (first_seat, second_seat))
        edge = Edge("fixed" if is_rigid else "spherical", (first, second), poses.point(first_seat))
        edge.gap = gap_between(first_seat, second_seat)
        name = self.robot.add_joint(name, edge)
        if second.startswith(twin_name(first, "")) and edge.kind.is_weld:
            self.twins[name] = first

    def _seats(self, node: Node) -> list[tuple[str, Array]]:
        """The two bodies, each with the frame on it that must meet the other's."""
        if "site1" in node.attrib or "site2" in node.attrib:
            keys = [node.needed(key) for key in ("site1", "site2")]
            for key in keys:
                self.robot.points.pop(key, None)
            return [known(key, self.sites, msg("site")) for key in keys]
        links = node.needed("body1"), node.get("body2", "").strip() or "world"
        first, second = (known(link, self.frames, msg("body")) for link in links)
        anchor = poses.pose(node.numbers("anchor", poses.ORIGIN))
        relative = node.numbers("relpose", (0,) * 7)
        seats = [(first if node.tag == "connect" else second) @ anchor] * 2
        if any(relative[3:]):
            seats[0] = first @ poses.pose(relative[:3], poses.from_quaternion(relative[3:]))
        return list(zip(links, seats, strict=True))

    def _coupling(self, name: str, node: Node) -> None:
        """The first moves by a polynomial of the second's motion, or is held where there is no second."""
        offset, slope, *higher = padded(node, "polycoef", _LINE)
        follower, leader = node.needed(f"{node.tag}1"), node.get(f"{node.tag}2", "").strip()
        terms = []
        for key, factor in ((leader, -slope), (follower, 1.0)):
            if key and node.tag == "joint":
                terms.append((key, factor))
            elif key:
                tendon = known(key, self.tendons, msg("tendon"))
                if tendon.tag != "fixed":
                    what = msg("a constraint on the spatial tendon {name}")
                    return self.robot.leave_out(name, what.format(name=quoted(key)))
                terms += [
                    (part.needed("joint"), factor * part.number("coef", 1)) for part in tendon.all("joint")
                ]
        if leader and any(higher):
            note = msg("The coupling {name} is a polynomial, and only its linear part is kept.")
            self.robot.notes.append(note.format(name=quoted(name)))
        return self.robot.add_tie(name, terms, offset)
