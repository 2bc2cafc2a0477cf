"""MJCF's equalities and tendons, as the joints and couplings that they make."""

from collections.abc import Callable

import numpy as np

from kb.errors import quoted
from kb.formats.description import listed, within
from kb.formats.mjcf.document import Document, padded
from kb.formats.robots import poses
from kb.formats.robots.reading import ROUNDING
from kb.formats.robots.robot import Edge, Robot, Seat, check_count, known, rod_ends, unused
from kb.formats.xml import Node
from kb.text import msg

_LINE = (0.0, 1.0, 0.0, 0.0, 0.0)
_ACROSS = 0.5
"""The least sine between a rod and the hinge of its link at which that hinge can be an axis of its end."""


def twin_name(link: str, joint: str) -> str:
    """Of the half of a link on which a written file closes a loop; it is read as one with the link."""
    return f"{link}__at__{joint}"


class Constraints:
    def __init__(self, document: Document, robot: Robot, made_up: Callable[[str], str]) -> None:
        """`made_up` turns a name into one that the file does not use."""
        self.document, self.robot, self._made_up = document, robot, made_up
        self.tendons = {node.get("name", "").strip(): node for node in document.root.all("tendon/*")}
        self.twins: dict[str, str] = {}
        """The welds that join the halves of a link, each with that link."""
        self._used: set[Node] = set()

    def read(self, pulled: set[Node]) -> None:
        """`pulled` are the tendons that actuators keep."""
        flags, root = self.document.settings("option/flag"), self.document.root
        is_on = "disable" not in (flags.get("equality"), flags.get("constraint"))
        check_count(len(root.all("equality/*")))
        for node in root.all("equality/*"):
            with within(node.place):
                self._equality(self.document.with_defaults(node, kind="equality"), is_on)
        ropes = []
        for node in root.all("tendon/spatial"):
            with within(node.place):
                ends = self.document.limits(
                    self.document.with_defaults(node, kind="tendon"), "range", "limited"
                )
                is_stiff = ends and ends[1] - ends[0] <= ROUNDING * ends[1]
                if ends and not (is_stiff and self._rod(node, sum(ends) / 2)):
                    ropes.append(node.get("name", "spatial"))
        if ropes:
            note = msg(
                "The limits on the length of spatial tendons are left out, as if they were slack: {names}."
            )
            self.robot.notes.append(note.format(names=listed(ropes)))
        for node in root.all("tendon/*"):
            if node not in self._used and node not in pulled:
                self.robot.unread.elements |= dict.fromkeys(["tendon", node.tag])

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
        first, second = self._seats(node)
        is_rigid = node.tag == "weld" and node.number("torquescale", 1) != 0
        name = self.robot.close_loop(name, first, second, is_rigid)
        if is_rigid and second[0].startswith(twin_name(first[0], "")):
            self.twins[name] = first[0]

    def _seats(self, node: Node) -> list[Seat]:
        """The two bodies, each with the frame on it that must meet the other's."""
        if "site1" in node.attrib or "site2" in node.attrib:
            keys = [node.needed(key) for key in ("site1", "site2")]
            return [known(key, self.robot.points, msg("site")) for key in keys]
        links = node.needed("body1"), node.get("body2", "").strip() or "world"
        first, second = (known(link, self.robot.frames, msg("body")) for link in links)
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
                if tendon.tag != "fixed" and not leader and self._rod(tendon, extra=offset):
                    return None
                if tendon.tag != "fixed":
                    what = msg("a constraint on the spatial tendon {name}")
                    return self.robot.leave_out(name, what.format(name=quoted(key)))
                self._used.add(tendon)
                terms += [
                    (part.needed("joint"), factor * part.number("coef", 1)) for part in tendon.all("joint")
                ]
        if leader and any(higher):
            note = msg("The coupling {name} is a polynomial, and only its linear part is kept.")
            self.robot.notes.append(note.format(name=quoted(name)))
        return self.robot.add_tie(name, terms, offset)

    def _rod(self, tendon: Node, length: float | None = None, extra: float = 0.0) -> bool:
        """A straight tendon of a fixed length, by default the drawn one and `extra`, is a rod.

        It gets a universal joint at one end and a ball at the other, so that it has no idle spin.
        """
        robot = self.robot
        if tendon in self._used:
            return True
        if [part.tag for part in tendon] != ["site", "site"]:
            return False
        seats = [known(part.needed("site"), robot.points, msg("site")) for part in tendon.all()]
        (first, start), (second, end) = ((link, poses.point(frame)) for link, frame in seats)
        drawn = float(np.linalg.norm(end - start))
        length = drawn + extra if length is None else length
        if first == second or not drawn or length <= 0:
            return False
        along = (end - start) / drawn
        hinges = (x.axis for x in robot.joints.values() if x.links[1] == first and x.kind.is_hinge)
        across = (np.cross(along, axis) for axis in hinges if axis is not None)
        normal = next(
            (poses.unit(x) for x in across if np.linalg.norm(x) > _ACROSS), poses.perpendicular(along)
        )
        rod = unused(tendon.get("name", "").strip()[:190] or self._made_up("rod"), robot.frames)
        near, far = rod_ends(rod)
        robot.add_joint(near, Edge("universal", (first, rod), start, np.cross(normal, along), normal))
        tip = poses.pose(start + length * along)
        robot.close_loop(far, (rod, tip), (second, poses.pose(end)))
        self._used.add(tendon)
        note = msg("The tendon {name} keeps its length, so it is read as a rod without mass.")
        robot.notes.append(note.format(name=quoted(rod)))
        return True
