"""An MJCF file's conventions: includes, default classes, angles and orientations."""

import math
import re

import numpy as np

from kb.errors import KbError, quoted
from kb.formats.description import within
from kb.formats.mjcf.actuators import SHORTCUTS, as_general
from kb.formats.robots import poses
from kb.formats.robots.includes import Includes
from kb.formats.robots.robot import known
from kb.formats.xml import Node, numbers
from kb.numerics.arrays import Array
from kb.text import msg

_ORIENTATIONS = ("quat", "axisangle", "euler", "xyaxes", "zaxis")
_WITH_DEFAULTS = ("joint", "site", "geom", "equality", "mesh", "tendon")

Placed = tuple[Node, Array, str]
"""An element, the frame in which its pose is given, and the default class that it inherits."""


class Document:
    def __init__(self, root: Node, includes: Includes) -> None:
        _paste_includes(root, includes)
        self.root, self.includes = root, includes
        self.compiler = self.settings("compiler")
        with within("compiler"):
            units = {"degree": math.pi / 180, "radian": 1.0}
            self.angle = known(self.compiler.get("angle", "degree"), units, msg("unit"))
            self._sequence = self.compiler.get("eulerseq", "xyz")
            if not re.fullmatch("[xyzXYZ]{3}", self._sequence):
                raise KbError(msg("`eulerseq` is three of the letters xyzXYZ."))
            if self.compiler.get("coordinate", "local") != "local":
                raise KbError(
                    msg(
                        "global coordinates are no longer MJCF; open and save the file in MuJoCo 2.3.3 or "
                        "older."
                    )
                )
        self._classes: dict[str, dict[str, dict[str, str]]] = {"main": {}}
        self._read_classes()

    def settings(self, path: str) -> Node:
        """A section that may be repeated, as one."""
        return Node(path, {key: value for node in self.root.all(path) for key, value in node.items()})

    def _read_classes(self) -> None:
        outermost = self.root.all("default")
        pending, roots = [(node, "main") for node in reversed(outermost)], set(outermost)
        while pending:
            node, parent = pending.pop()
            own = dict(self._classes[parent])
            for part in node.all():
                if part.tag in _WITH_DEFAULTS:
                    own[part.tag] = _overlaid(own.get(part.tag, {}), part.attrib)
                elif part.tag in SHORTCUTS:
                    own["general"] = as_general(own.get("general", {}), part)
            name = node.get("class", parent)
            self._classes[name] = own
            if node in roots:
                self._classes["main"] = own
            pending += [(child, name) for child in reversed(node.all("default"))]

    def with_defaults(self, node: Node, inherited_class: str = "main", kind: str = "") -> Node:
        defaults = known(node.get("class", inherited_class), self._classes, msg("class"))
        return Node(node.tag, _overlaid(defaults.get(kind or node.tag, {}), node.attrib))

    def actuator(self, node: Node) -> Node:
        """As a <general>, which is what every kind of actuator stands for."""
        defaults = known(node.get("class", "main"), self._classes, msg("class"))
        return Node(node.tag, as_general(defaults.get("general", {}), node))

    def limits(self, node: Node, attribute: str, switch: str) -> tuple[float, float] | None:
        """A range counts unless it is switched off; an empty one stands for none."""
        low, high = node.numbers(attribute, (0, 0))
        is_automatic = self.compiler.get("autolimits", "true") == "true"
        is_on = node.get(switch) == "true" or (is_automatic and node.get(switch, "auto") == "auto")
        return (low, high) if is_on and (low or high) else None

    def pose(self, node: Node) -> Array:
        if "fromto" in node.attrib:
            start, end = np.reshape(node.numbers("fromto", (0,) * 6), (2, 3))
            return poses.pose((start + end) / 2, poses.from_z_axis(start - end))
        return poses.pose(node.numbers("pos", poses.ORIGIN), self._rotation(node))

    def _rotation(self, node: Node) -> Array | None:
        given = [key for key in _ORIENTATIONS if key in node.attrib]
        if len(given) > 1:
            raise KbError(
                msg(
                    "the orientation is given twice, by {a} and by {b}.",
                    a=quoted(given[0]),
                    b=quoted(given[1]),
                )
            )
        match given:
            case ["quat"]:
                return poses.from_quaternion(node.numbers("quat", (1, 0, 0, 0)))
            case ["axisangle"]:
                *axis, angle = node.numbers("axisangle", (0, 0, 1, 0))
                return poses.about(axis, angle * self.angle)
            case ["euler"]:
                return poses.from_euler(
                    [a * self.angle for a in node.numbers("euler", poses.ORIGIN)], self._sequence
                )
            case ["zaxis"]:
                return poses.from_z_axis(node.numbers("zaxis", poses.Z))
            case ["xyaxes"]:
                x, y = np.reshape(node.numbers("xyaxes", (*poses.X, *poses.Y)), (2, 3))
                x, z = poses.unit(x), poses.unit(np.cross(x, y))
                return np.column_stack([x, np.cross(z, x), z])
        return None


def padded(node: Node, attribute: str, default: tuple[float, ...]) -> tuple[float, ...]:
    """Some lists may be cut short, and keep the rest of their default."""
    given = len(node.get(attribute, "").split())
    return (*numbers(node.get(attribute), default[:given], attribute), *default[given:])


def _overlaid(defaults: dict[str, str], own: dict[str, str]) -> dict[str, str]:
    has_orientation = any(key in own for key in _ORIENTATIONS)
    merged = {
        key: value for key, value in defaults.items() if not (has_orientation and key in _ORIENTATIONS)
    } | own
    if "size" in own:
        sizes = own["size"].split()
        merged["size"] = " ".join(sizes + defaults.get("size", "").split()[len(sizes) :])
    return merged


def _paste_includes(root: Node, includes: Includes) -> None:
    pending = [root]
    while pending:
        parent = pending.pop()
        children, waiting = [], parent.all()[::-1]
        while waiting:
            child = waiting.pop()
            if child.tag == "include":
                with within(child.place):
                    waiting += includes.load(child.needed("file"), child).all()[::-1]
            else:
                children.append(child)
        parent[:] = children
        pending += children
