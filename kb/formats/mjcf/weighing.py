"""The masses of an MJCF file's bodies, by the rules of MuJoCo's compiler."""

import math
from functools import reduce
from operator import add

import numpy as np

from kb.formats.description import listed, within
from kb.formats.mjcf.document import Document, Placed, padded
from kb.formats.mjcf.meshes import Meshes
from kb.formats.robots import poses
from kb.formats.robots.masses import Mass, shell, solid
from kb.formats.robots.robot import Robot
from kb.formats.xml import Node
from kb.text import msg

_NOTHING = Mass.of(0, poses.ORIGIN)
_WATER = 1000.0
_INCOMPLETE = msg(
    "These bodies have shapes that cannot be weighed, such as a mesh that is not at hand, so their mass or "
    "inertia is too small: {names}."
)


class Scales:
    def __init__(self, document: Document, robot: Robot) -> None:
        self._document, self._robot, self._compiler = document, robot, document.compiler
        self._meshes = Meshes(document)
        self._incomplete: dict[str, None] = {}

    def weigh(self, link: str, parts: list[Placed]) -> None:
        source = self._compiler.get("inertiafromgeom", "auto")
        stated = [part for part in parts if part[0].tag == "inertial"]
        geoms = [part for part in parts if part[0].tag == "geom" and source != "false"]
        masses = []
        for node, frame, inherited in geoms if source == "true" or not stated else ():
            with within(node.place):
                masses.append(self._geom(link, self._document.with_defaults(node, inherited)).moved(frame))
        for node, frame, _ in () if any(mass.mass for mass in masses) else stated:
            with within(node.place):
                masses = [self._stated(node).moved(frame)]
        self._robot.masses[link] = self._bounded(
            reduce(add, masses or [_NOTHING.moved(self._robot.frames[link])])
        )

    def finish(self) -> None:
        robot, wanted = self._robot, self._compiler.number("settotalmass", -1)
        if wanted > 0 and (total := sum(mass.mass for mass in robot.masses.values())):
            robot.masses = {link: mass.scaled(wanted / total) for link, mass in robot.masses.items()}
        if self._incomplete:
            robot.notes.append(_INCOMPLETE.format(names=listed(self._incomplete)))

    def _stated(self, inertial: Node) -> Mass:
        moments = inertial.numbers("fullinertia", (0,) * 6)
        moments = moments if any(moments) else inertial.numbers("diaginertia", poses.ORIGIN)
        return Mass.of(inertial.number("mass", 0), moments).moved(self._document.pose(inertial))

    def _geom(self, link: str, geom: Node) -> Mass:
        """In its body's frame."""
        low, high = self._compiler.numbers("inertiagrouprange", (0, 5))
        shape, density = geom.get("type", "sphere"), geom.number("density", _WATER)
        if not low <= geom.number("group", 0) <= high or not geom.number("mass", density) or shape == "plane":
            return _NOTHING
        if "mesh" in geom.attrib:
            body = self._meshes.weighed(geom.needed("mesh")) if shape == "mesh" else None
        else:
            body = (shell if geom.get("shellinertia") == "true" else solid)(shape, _size(geom, shape))
        if body and body.mass > 0:
            body = body.scaled(geom.number("mass", density * body.mass) / body.mass)
        else:
            self._incomplete[link] = None
            body = Mass.of(geom.number("mass", 0), poses.ORIGIN)
        return body.moved(self._document.pose(geom))

    def _bounded(self, mass: Mass) -> Mass:
        least_mass, least_moment = (self._compiler.number(key, 0) for key in ("boundmass", "boundinertia"))
        balances = self._compiler.get("balanceinertia") == "true"
        if not (least_mass or least_moment or balances):
            return mass
        moments, frame = mass.principal()
        moments = np.maximum(moments, least_moment)
        if balances and 2 * moments.max() > moments.sum():
            moments[:] = moments.mean()
        return Mass.of(max(mass.mass, least_mass), moments.tolist()).moved(frame)


def _size(geom: Node, shape: str) -> list[float]:
    size = list(padded(geom, "size", poses.ORIGIN))
    if "fromto" not in geom.attrib:
        return size
    ends = geom.numbers("fromto", (0,) * 6)
    half = math.dist(ends[:3], ends[3:]) / 2
    return [size[0], half, 0] if shape in ("capsule", "cylinder") else [size[0], size[0], half]
