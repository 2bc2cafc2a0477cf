"""A robot as its reader gathers it: in metres, in the world's coordinates, its loops perhaps still open."""

import re
from collections import Counter
from collections.abc import Container, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count
from typing import Any, TypeVar

import numpy as np

from kb.errors import LimitError, check_known, given_twice, quoted
from kb.formats.robots import poses
from kb.formats.robots.masses import Mass
from kb.formats.xml import Node
from kb.model.joints.record import JointType
from kb.model.joints.types import joint_type
from kb.model.mechanism import MAX_JOINTS
from kb.numerics.arrays import Array
from kb.text import Text, msg

Value = TypeVar("Value")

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
    pitch: float | None = None
    driven: bool = False
    gap: Array | None = None
    """In an open loop, the rigid motion from its seat on the first link to its seat on the second."""

    @property
    def kind(self) -> JointType:
        return joint_type(self.type)


@dataclass
class Tie:
    """A coupling: the joints' motions from the file's pose, with these weights, sum to `offset`."""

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
    points: dict[str, tuple[str, Array]] = field(default_factory=dict)
    spare_links: set[str] = field(default_factory=set)
    """Those that only stand between the freedoms of one joint."""
    locked: list[str] = field(default_factory=list)
    """The joints whose limits leave them no room."""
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

    def check_range(self, name: str, lower: str, upper: str) -> None:
        with suppress(ValueError):
            if name in self.joints and self.joints[name].kind.dof == 1 and float(lower) == float(upper):
                self.locked.append(name)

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

    def structure(self) -> dict[str, Any]:
        return {
            "joints": {name: _joint(edge) for name, edge in self.joints.items()},
            "couplings": {name: _coupling(tie) for name, tie in self.ties.items()},
        }

    def description(self) -> dict[str, Any]:
        gravity = self.gravity if self.gravity and any(self.gravity) else None
        description: dict[str, Any] = {
            "name": self.name,
            "units": "m",
            "ground": self.ground,
            "gravity": gravity,
        }
        description |= self.structure()
        links = {link for edge in self.joints.values() for link in edge.links}
        description["bodies"] = {
            link: {"mass": mass.mass, "inertia": mass.six_moments(), "centre": _tidy(mass.centre)}
            for link, mass in self.masses.items()
            if link in links and mass.mass
        }
        description["points"] = {
            name: {"link": link, "at": _tidy(at)}
            for name, (link, at) in self.points.items()
            if name not in self.joints and link in links
        }
        return description


def _tidy(vector: Array) -> list[float]:
    """Without the round-off of the rotations."""
    return [round(float(value), 14) + 0.0 for value in vector]


def _joint(edge: Edge) -> dict[str, Any]:
    vectors = {"at": edge.at, "axis": edge.axis, "axis2": edge.axis2}
    joint = {"type": edge.type, "links": edge.links, "pitch": edge.pitch, "driven": edge.driven}
    return joint | {key: _tidy(vector) for key, vector in vectors.items() if vector is not None}


def _coupling(tie: Tie) -> dict[str, Any]:
    joints, weights = list(tie.weights), list(tie.weights.values())
    if len(joints) == 2:
        return {"joints": joints, "ratio": -weights[0] / weights[1]}
    return {"joints": joints, "weights": weights}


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
