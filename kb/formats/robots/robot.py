"""A robot as its reader gathers it: in metres, in the world's coordinates, its loops perhaps still open."""

import re
from collections import Counter
from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass, field
from itertools import count
from typing import Any, TypeVar

import numpy as np

from kb.errors import LimitError, check_known, given_twice, quoted
from kb.formats.robots import poses
from kb.formats.robots.accounting import Unread
from kb.formats.robots.masses import Mass
from kb.formats.xml import Node
from kb.model.joints.record import JointType
from kb.model.joints.types import joint_type
from kb.model.mechanism import MAX_JOINTS
from kb.numerics.arrays import Array
from kb.text import Text, msg

Value = TypeVar("Value")
Seat = tuple[str, Array]
"""A link, and a frame on it."""

NO_LIMIT = 1e6
"""In radians or metres. Files write such a limit, or a larger one, for none."""
_AS_POINT = " (point)"
_CONSTRAINTS = re.compile("joint|constraint|loop|bushing|connect|weld|tendon")
_PLUGINS = re.compile("detachable|mimic", re.I)


@dataclass
class Edge:
    """A joint."""

    type: str
    links: tuple[str, str]
    at: Array
    axis: Array | None = None
    axis2: Array | None = None
    normal: Array | None = None
    pitch: float | None = None
    driven: bool = False
    actuators: list[dict[str, Any]] = field(default_factory=list)
    limits: tuple[float, float] | None = None
    """In radians or metres from the pose in which it is gathered."""
    position: float = 0.0
    """What the file calls that pose."""
    gap: Array | None = None
    """In an open loop, the rigid motion from its seat on the first link to its seat on the second."""

    @property
    def kind(self) -> JointType:
        return joint_type(self.type)


@dataclass
class Tie:
    """A coupling: the joints' motions, with these weights, sum to `offset`. The last follows."""

    weights: dict[str, float]
    offset: float = 0.0


@dataclass
class Robot:
    name: str
    ground: str = "world"
    gravity: tuple[float, ...] | None = None
    joints: dict[str, Edge] = field(default_factory=dict)
    ties: dict[str, Tie] = field(default_factory=dict)
    masses: dict[str, Mass] = field(default_factory=dict)
    frames: dict[str, Array] = field(default_factory=dict)
    """Of the links."""
    points: dict[str, tuple[str, Array]] = field(default_factory=dict)
    """Other frames, each with its link."""
    spare_links: set[str] = field(default_factory=set)
    """Those that only stand between the freedoms of one joint."""
    unread: Unread = field(default_factory=Unread)
    unsound_limits: list[str] = field(default_factory=list)
    """The joints whose limits are not two numbers in order."""
    notes: list[Text] = field(default_factory=list)

    def add_joint(self, name: str, edge: Edge) -> str:
        """Returns the name that it got."""
        check_count(len(self.joints) + 1)
        name = unused(name, self.joints)
        self.joints[name] = edge
        return name

    def add_tie(self, name: str, terms: Iterable[tuple[str, float]], offset: float = 0.0) -> None:
        check_count(len(self.ties) + 1)
        weights: dict[str, float] = {}
        for joint, weight in terms:
            kind = known(joint, self.joints, msg("joint")).kind
            if kind.dof > 1:
                return self.leave_out(name, msg("a coupling of a joint with several freedoms"))
            if not kind.is_weld:
                weights[joint] = weights.get(joint, 0.0) + weight
        if weights := {joint: weight for joint, weight in weights.items() if weight}:
            # Two joints are coupled by a ratio, in which the second has the weight −1.
            scale = -list(weights.values())[1] if len(weights) == 2 else 1.0
            scaled = {joint: weight / scale for joint, weight in weights.items()}
            self.ties[unused(name, self.ties)] = Tie(scaled, offset / scale)
        else:
            self.notes.append(msg("{name} ties no moving joints.", name=quoted(name)))
        return None

    def limit(self, name: str, *ends: str | float) -> None:
        """The lower and the upper, by the file's own count of the joint's position."""
        edge = self.joints[name]
        try:
            lower, upper = map(float, ends)
        except ValueError:
            lower = upper = np.nan
        if not lower <= upper:
            self.unsound_limits.append(name)
        elif lower > -NO_LIMIT or upper < NO_LIMIT:
            lower, upper = np.clip([lower, upper], -NO_LIMIT, NO_LIMIT).tolist()
            edge.limits = (lower - edge.position, upper - edge.position)

    def close_loop(self, name: str, first: Seat, second: Seat, is_rigid: bool = False) -> str:
        """Two frames must meet: wholly, or with their origins alone. Returns the joint's name."""
        frames = [frame if is_rigid else poses.pose(poses.point(frame)) for _, frame in (first, second)]
        edge = Edge("fixed" if is_rigid else "spherical", (first[0], second[0]), poses.point(frames[0]))
        edge.gap = gap_between(*frames)
        return self.add_joint(name, edge)

    def leave_out(self, name: str, what: Text) -> None:
        note = msg(
            "{name} ({what}) cannot be represented and is left out, so the model's own mobility may differ."
        )
        self.notes.append(note.format(name=quoted(name), what=what))

    def name_extensions(self, nodes: Iterable[Node]) -> None:
        """Simulators close loops and couple joints with elements and plugins of their own."""
        for node in nodes:
            words = node.get("filename", "") + node.get("name", "") if node.tag == "plugin" else node.tag
            if (_PLUGINS if node.tag == "plugin" else _CONSTRAINTS).search(words):
                what = msg("<{tag}>, a simulator's extension")
                self.leave_out(node.get("name", node.tag), what.format(tag=node.tag))

    def merge_links(self, welds: Mapping[str, str]) -> None:
        """Drop these fixed joints, each with the link of its two that is kept for both.

        A weld stays if it is open, or if another joint runs beside it.
        """
        beside = Counter(frozenset(edge.links) for edge in self.joints.values())
        merged: dict[str, str] = {}
        for name, kept in welds.items():
            pair = frozenset(self.joints[name].links)
            if (
                len(pair) == 2
                and beside[pair] == 1
                and self.joints[name].gap is None
                and pair.isdisjoint(merged)
            ):
                [gone] = pair - {kept}
                merged[gone] = kept
                del self.joints[name]
        for gone, kept in merged.items():
            if mass := self.masses.pop(gone, None):
                self.masses[kept] = self.masses[kept] + mass if kept in self.masses else mass
        for edge in self.joints.values():
            first, second = (merged.get(link, link) for link in edge.links)
            edge.links = (first, second)
        self.points = {name: (merged.get(link, link), at) for name, (link, at) in self.points.items()}
        self.ground = merged.get(self.ground, self.ground)

    def take_base_for_ground(self) -> None:
        """The one link that is fixed to the world is the ground, and the world needs no link of its own."""
        fixed = [
            name for name, edge in self.joints.items() if edge.kind.is_weld and self.ground in edge.links
        ]
        if len(fixed) == 1 and len(self.joints) > 1:
            first, second = self.joints[fixed[0]].links
            self.merge_links({fixed[0]: second if first == self.ground else first})


def point_name(name: str, joints: Container[str]) -> str:
    """In a mechanism a point cannot share a joint's name, since both have columns."""
    return name[:190] + _AS_POINT if name in joints else name


def frame_name(point: str, joints: Container[str]) -> str:
    """The inverse of `point_name`."""
    return name if (name := point.removesuffix(_AS_POINT)) in joints else point


def weld_name(link: str) -> str:
    """Of the joint that holds an MJCF body that has none."""
    return f"{link} fixed"


def rod_ends(rod: str) -> tuple[str, str]:
    """The joints of a link that only keeps a distance."""
    return f"{rod} start", f"{rod} end"


def gap_between(first_seat: Array, second_seat: Array) -> Array | None:
    gap = second_seat @ poses.inverse(first_seat)
    return None if np.allclose(gap, np.eye(4), rtol=0, atol=1e-12) else gap


def unused(name: str, taken: Container[str]) -> str:
    return name if name not in taken else next(new for n in count(2) if (new := f"{name} {n}") not in taken)


def known(name: str, among: Mapping[str, Value], what: Text) -> Value:
    check_known(name, among, what)
    return among[name]


def fresh(name: str, taken: Container[str]) -> str:
    if name in taken:
        raise given_twice(name)
    return name


def check_count(count: int) -> None:
    if count > MAX_JOINTS:
        raise LimitError(msg("a model has at most {n} joints and as many links.", n=MAX_JOINTS))
