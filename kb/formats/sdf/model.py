"""An SDF model's scope: where each of its frames is, and which link carries it."""

import math
import re
from collections.abc import Container, Iterator
from contextlib import nullcontext

from kb.errors import KbError, quoted
from kb.formats import limits
from kb.formats.description import within
from kb.formats.robots import poses
from kb.formats.robots.includes import Includes
from kb.formats.robots.robot import check_count, fresh, known
from kb.formats.xml import Node, numbers
from kb.numerics.arrays import Array
from kb.text import msg

OWN_FRAME = "__model__"
WORLD = "world"
DRIVEN = "kb:driven"
"""SDF has no drives, but lets a program add attributes of its own."""
GRAVITY = "kb:gravity"
"""Nor has a model any gravity outside a world."""
USUAL_GRAVITY = (0.0, 0.0, -9.8)

Version = tuple[int, ...]


def version_of(root: Node) -> Version:
    found = re.fullmatch(r"(\d{1,3})\.(\d{1,3})", root.get("version", "").strip())
    return (int(found[1]), int(found[2])) if found else (1, 7)


def is_true(word: str | None) -> bool:
    return (word or "").strip().lower() in ("true", "1")


def local_pose(owner: Node) -> Array:
    node = owner.part("pose")
    if node.get("rotation_format", "").strip() == "quat_xyzw":
        x, y, z, *vector, real = numbers(node.text, (0, 0, 0, 0, 0, 0, 1), "pose")
        return poses.pose((x, y, z), poses.from_quaternion([real, *vector]))
    x, y, z, *angles = numbers(node.text, (0,) * 6, "pose")
    angles = list(map(math.radians, angles)) if is_true(node.get("degrees")) else angles
    return poses.pose((x, y, z), poses.from_euler(angles))


def relative_to(owner: Node) -> str:
    """Before version 1.7 the attribute was `frame`."""
    pose = owner.part("pose")
    return pose.get("relative_to", pose.get("frame", "")).strip()


class Model:
    """A <model> or a <world>. Poses are in its own frame, and names as seen from inside it."""

    def __init__(self, node: Node, version: Version, includes: Includes, depth: int = 0) -> None:
        if depth > limits.MAX_NESTING:
            raise limits.too_deep(limits.MAX_NESTING)
        self.node, self.version = node, version
        self.children: dict[str, Model] = {}
        _rename_drakes_joints(node)
        self.links, self.joints = self._named("link"), self._named("joint")
        for part in node.all():
            if part.tag in ("model", "include"):
                with within(part.place) if part.tag == "include" else nullcontext():
                    inner, own_version = (
                        _included(part, includes) if part.tag == "include" else (part, version)
                    )
                    name = fresh(inner.needed("name"), self.children)
                check_count(len(self.children) + 1)
                self.children[name] = Model(inner, own_version, includes, depth + 1)
        nested = {name: child.node for name, child in self.children.items()}
        # Older versions let a joint share a link's name, which then means the link.
        self._frames = self.joints | self._named("frame") | nested | self.links
        self._poses = dict.fromkeys((OWN_FRAME, WORLD) if node.tag == "world" else (OWN_FRAME,), poses.pose())
        self.leaders = {mimic.get("joint") for mimic in node.all("joint/*/mimic")}
        self._carriers: dict[str, str] = {}

    def _named(self, tag: str) -> dict[str, Node]:
        named: dict[str, Node] = {}
        for node in self.node.all(tag):
            with within(node.place):
                named[fresh(node.needed("name"), named)] = node
        check_count(len(named))
        return named

    def scopes(self) -> Iterator[tuple[str, Array, "Model"]]:
        """This model and all inside it, each with the prefix of its names and its pose."""
        yield "", poses.pose(), self
        for name, child in self.children.items():
            for prefix, frame, model in child.scopes():
                yield self._prefix(name) + prefix, self.pose(name) @ frame, model

    def _prefix(self, child: str) -> str:
        return "" if is_true(self.children[child].node.get("merge")) else f"{child}::"

    def has(self, name: str) -> bool:
        return self._located(name) is not None

    def _located(self, name: str) -> tuple[str, str] | None:
        """The frame of this scope that the name means, and the rest of the name if it leads inside."""
        if name in self._frames or name in self._poses:
            return name, ""
        for key, child in self.children.items():
            if name.startswith(prefix := self._prefix(key)) and child.has(name.removeprefix(prefix)):
                return key, name.removeprefix(prefix)
        # Gazebo Classic lets a model put its own name in front.
        scope, _, rest = name.partition("::")
        return (rest, "") if scope == self.node.get("name") and rest in self.links else None

    def _split(self, name: str) -> tuple[str, str]:
        found = self._located(name)
        if found is None:
            known(name, self._frames, msg("link or frame"))
        return found or (name, "")

    def pose(self, name: str) -> Array:
        waiting: dict[str, tuple[str, str]] = {}
        head, rest = wanted = self._split(name)
        while head not in self._poses:
            with within(self._frames[head].place):
                _refuse_circle(head, waiting)
                waiting[head] = self._split(self._reference(self._frames[head]))
            head = waiting[head][0]
        for key, (head, rest) in reversed(waiting.items()):
            node = self._frames[key]
            with within(node.place):
                frame = self._inside(head, rest) @ local_pose(node)
                if node.tag == "model" and (placement := node.get("placement_frame", "").strip()):
                    frame = frame @ poses.inverse(self.children[key].pose(placement))
            self._poses[key] = frame
        return self._inside(*wanted)

    def _inside(self, head: str, rest: str) -> Array:
        return self._poses[head] @ self.children[head].pose(rest) if rest else self._poses[head]

    def _reference(self, node: Node) -> str:
        """The frame in which its pose is given."""
        default = node.word("child") if node.tag == "joint" else node.get("attached_to", "").strip()
        if default == WORLD and not self.has(WORLD):
            default = ""
        return relative_to(node) or default or OWN_FRAME

    def joint_pose(self, node: Node) -> Array:
        return self.pose(self._reference(node)) @ local_pose(node)

    def carrier(self, name: str) -> str | None:
        """The link to which a frame is attached; None for the world."""
        seen: dict[str, None] = {}
        while name not in self._carriers:
            if (name == WORLD and name not in self.links) or (name == OWN_FRAME and self.node.tag == "world"):
                return None
            head, rest = self._split(name)
            _refuse_circle(name, seen)
            seen[name] = None
            if head in self.links:
                self._carriers[name] = head
            elif head in self.children:
                if (inner := self.children[head].carrier(rest or OWN_FRAME)) is None:
                    return None
                self._carriers[name] = self._prefix(head) + inner
            elif head == OWN_FRAME:
                name = self.node.get("canonical_link", "").strip() or next(
                    iter(self.links or self.children), WORLD
                )
            else:
                node = self._frames[head]
                name = (
                    node.word("child") if node.tag == "joint" else node.get("attached_to", "").strip()
                ) or OWN_FRAME
        self._carriers |= dict.fromkeys(seen, self._carriers[name])
        return self._carriers[name]


def _rename_drakes_joints(model: Node) -> None:
    """A <drake:joint> is a joint in all but the prefix of its words."""
    for joint in model.all():
        if joint.tag == "drake:joint" and joint.get("type") == "planar":
            for node in joint.iter():
                node.tag = node.tag.removeprefix("drake:")


def _refuse_circle(name: str, seen: Container[str]) -> None:
    if name in seen:
        raise KbError(msg("the frame {name} is defined through itself.", name=quoted(name)))


def _included(include: Node, includes: Includes) -> tuple[Node, Version]:
    """The included model, with what the <include> overrides."""
    root = includes.load(include.word("uri"), include)
    if root.tag != "sdf" or not root.all("model"):
        raise KbError(msg("only a model in SDF can be included."))
    model = root.part("model")
    model.attrib |= {key: include.word(key) for key in ("name", "placement_frame") if include.word(key)}
    model.set("merge", include.get("merge", ""))
    model[:0] = include.all("pose") + include.all("static")
    return model, version_of(root)
