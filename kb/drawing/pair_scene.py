"""What a pair's picture shows: the derivation's own surfaces as solids, the contact and the freedoms."""

import math
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from kb.drawing.meshes import Mesh, arrow, ball, band, joined, sheet, tube
from kb.numerics.arrays import Array
from kb.pairs.bodies import BELOW, STRAIGHT, Helicoid, Spindle, circle
from kb.pairs.catalogue import Pair, find_pair
from kb.pairs.contact import touch

AXIS_COLOURS = {"x": "#f08c00", "y": "#12a66f", "z": "#9265f5"}
FIRST_COLOUR, SECOND_COLOUR, CONTACT_COLOUR = "#3d8fff", "#d3d9e2", "#ff2450"
_BLOCK_COLOUR = "#a9b4c5"
_X, _Y, _Z = np.eye(3)
_LIP, _BASE = 0.24, 0.3


@dataclass(frozen=True)
class Part:
    mesh: Mesh
    colour: str
    look: str = "solid"
    """`solid`; `glass`; `patch`, a tint on a solid; or `mark`, which shows through everything."""
    follows: str = ""
    """`body` or `contact`, if it moves with one."""
    freedom: str = ""


@dataclass(frozen=True)
class Scene:
    parts: list[Part]
    labels: dict[str, Array]
    """Where the name of each freedom goes."""
    azimuth: float
    elevation: float = math.radians(25)


def _whole(body: Spindle) -> tuple[Mesh, list[Mesh]]:
    """A body that closes round its axis: its surface and its two ends."""
    along = np.linspace(-1, 1, 33 if body.meridian.depth else 2) * body.reach[0]
    points, normals = body.at(*np.meshgrid(along, np.linspace(-math.pi, math.pi, 49), indexing="ij"))
    axis = _X if body.axis == "x" else _Y
    rings = [] if body.is_ellipsoid else [(points[0], -axis), (points[-1], axis)]
    return sheet(points, normals, (6, 12)), [band(ring, ring[1:].mean(axis=0), out) for ring, out in rings]


def _block(body: Spindle) -> tuple[Mesh, list[Mesh]]:
    """A hollow or a plane, as the face of a block: the face, and the lips and walls."""
    points, normals = body.face(33 if body.meridian.depth else 2, 33 if body.section.depth else 2)
    inwards = body.side * _Z
    base = (points @ inwards).max() + _BASE
    across = _Y if body.axis == "x" else _X
    walls = []
    if body.is_cup:
        rim = np.vstack([points[:, 0], points[-2::-1, -1]])
        outline = [rim * (1 + _LIP * np.array([1, 1, 0]) / np.abs(rim).max(axis=0))]
        walls.append(band(rim, outline[0], -inwards))
    else:
        lip = _LIP * across * bool(body.section.depth)
        left, right = points[:, 0] - lip, points[:, -1] + lip
        outline = [left, right, *(np.vstack([left[end], points[end], right[end]]) for end in (0, -1))]
        if lip.any():
            walls += [band(points[:, 0], left, -inwards), band(points[:, -1], right, -inwards)]
    feet = [edge * [1, 1, 0] + base * inwards for edge in outline]
    walls += [band(edge, foot, edge * [1, 1, 0]) for edge, foot in zip(outline, feet, strict=True)]
    walls += [band(foot, base * inwards, inwards) for foot in feet]
    return sheet(points, normals, (6, 6)), walls


def _thread(flank: Helicoid, turns: Array, half_length: float) -> list[Mesh]:
    """The working flank, the crest and the back of a square thread, cut off square at both ends."""
    points, normals = flank.at(*np.meshgrid(turns, flank.radii, indexing="ij"))
    back = points + flank.side * math.pi * flank.lead_per_radian * _X
    crest = 0 if flank.side == BELOW else 1
    crests = np.stack([points[:, crest], back[:, crest]], axis=1)
    faces = [(points, normals), (crests, flank.side * crests * [0, 1, 1]), (back, -normals)]
    faces += [(np.stack([points[end], back[end]]), _Z) for end in (0, -1)]
    meshes = [sheet(*face) for face in faces]
    for mesh in meshes:
        beyond = np.abs(mesh.points[:, 0]) > half_length
        mesh.normals[beyond] = np.sign(mesh.points[beyond, :1]) * _X
    limits = np.array([half_length, np.inf, np.inf])
    return [replace(mesh, points=mesh.points.clip(-limits, limits)) for mesh in meshes]


def _lowered(meshes: list[Mesh], drop: float) -> list[Mesh]:
    return [replace(mesh, points=mesh.points - drop * _Z) for mesh in meshes]


def _screw_and_nut(screw: Helicoid, nut: Helicoid) -> list[Part]:
    inner, outer = screw.radii
    core, bore = Spindle(STRAIGHT, circle(inner)), Spindle(STRAIGHT, circle(-outer), side=BELOW)
    (shank, ends), (bed, walls) = _whole(core), _block(bore)
    length = core.reach[0] - 0.01
    turns = np.linspace(-1, 1, 221) * (length / screw.lead_per_radian + math.pi)
    under = np.linspace(-1, 1, 17) * bore.reach[1] - math.pi / 2
    teeth = [_thread(nut, under + math.tau * turn, bore.reach[0]) for turn in (-1, 0, 1)]
    moving = joined([*_lowered([shank, *ends], inner), *_thread(screw, turns, length)])
    return [
        Part(joined(_lowered([bed, *walls], outer)), _BLOCK_COLOUR),
        Part(joined([face for tooth in teeth for face in tooth[1:]]), SECOND_COLOUR),
        Part(joined([tooth[0] for tooth in teeth]), CONTACT_COLOUR, "mark"),
        Part(moving, FIRST_COLOUR, "glass", "body"),
    ]


def _contact_mark(pair: Pair, faces: tuple[Mesh, Mesh]) -> Part:
    first, second = pair.bodies
    if pair.contact == "surface":  # The patch is the whole of the smaller face.
        own = pair.overlap == "ПП"
        face = faces[0 if own else 1]
        raised = replace(face, points=face.points + 0.012 * _Z, normals=face.normals * (-1 if own else 1))
        return Part(raised, CONTACT_COLOUR, "patch", "body" if own else "")
    contact = touch(first, second, samples=41)
    assert contact
    if pair.contact == "point":
        return Part(ball(contact.points[0], 0.085), CONTACT_COLOUR, "mark", "contact")
    path = contact.points
    curve = tube(path, 0.04, contact.across) + ball(path[0], 0.04) + ball(path[-1], 0.04)
    return Part(curve, CONTACT_COLOUR, "mark", "contact")


def _solid(body: Spindle) -> tuple[Mesh, list[Mesh]]:
    return _whole(body) if body.is_solid else _block(body)


def _fixed(face: Mesh, rest: list[Mesh]) -> list[Part]:
    return [Part(face, SECOND_COLOUR), *([Part(joined(rest), _BLOCK_COLOUR)] if rest else [])]


def _bodies(pair: Pair) -> list[Part]:
    first, second = pair.bodies
    if isinstance(first, Helicoid) and isinstance(second, Helicoid):
        return _screw_and_nut(first, second)
    solids = [_solid(body) for body in pair.bodies if isinstance(body, Spindle)]
    (upper, upper_rest), (lower, lower_rest) = solids
    return [
        *_fixed(lower, lower_rest),
        _contact_mark(pair, (upper, lower)),
        Part(joined([upper, *upper_rest]), FIRST_COLOUR, "glass", "body"),
    ]


def _arrows(freedoms: tuple[str, ...], body: Array) -> tuple[list[Part], dict[str, Array]]:
    """On a spoke from the first body's centre: a ring for a rotation, then an arrow for a translation."""
    low, high = body.min(axis=0), body.max(axis=0)
    centre = (low + high) / 2
    parts, labels = [], {}
    for index, name in enumerate("xyz"):
        axis, side, top = np.roll(np.eye(3), -index, axis=0)[[0, 2, 1] if name == "y" else [0, 1, 2]]
        start = reach = (high - centre)[index]
        colour = AXIS_COLOURS[name]
        for freedom in (freedom for freedom in freedoms if freedom[1] == name):
            if freedom[0] == "T":
                path = centre + np.linspace(reach + 0.7, reach + 1.3, 2)[:, None] * axis
                labels[freedom], reach = path[-1] + 0.45 * axis, reach + 0.3
            else:
                angles = np.linspace(-0.45, 1.45 if freedom[0] == "H" else 1.1, 29)[:, None] * math.pi
                advance = reach + 0.5 + (0.07 * angles if freedom[0] == "H" else 0)
                path = centre + advance * axis + 0.4 * (np.cos(angles) * side + np.sin(angles) * top)
                labels[freedom], reach = centre + (reach + 0.5) * axis + 0.66 * top, reach + 0.5
            parts.append(
                Part(arrow(path, side if freedom[0] == "T" else axis, 0.036), colour, "mark", freedom=freedom)
            )
        if reach > start:
            spoke = centre + np.array([[0], [reach + 0.25]]) * axis
            parts.append(Part(tube(spoke, 0.009, side, sides=6), colour))
    return parts, labels


@cache
def scene(pair: Pair) -> Scene:
    bodies = _bodies(pair)
    arrows, labels = _arrows(pair.freedoms, bodies[-1].mesh.points)
    second = pair.bodies[1]
    # The eye looks into a hollow along its axis, and at a solid from its side.
    from_x = isinstance(second, Spindle) and (second.axis == "x") != second.is_solid
    return Scene([*bodies, *arrows], labels, math.radians(34 if from_x else 56))


def surface_scene(letter: str) -> Scene:
    """The body that a ball touches at one point, with its curves along and across its axis."""
    body = find_pair(f"Ш{letter}5").bodies[1]
    assert isinstance(body, Spindle)
    points, _ = body.face(25, 25)
    along, across = (_X, _Y) if body.axis == "x" else (_Y, _X)
    curves = [
        Part(tube(points[:, 12], 0.035, across), AXIS_COLOURS["x"]),
        Part(tube(points[12], 0.035, along), AXIS_COLOURS["y"]),
    ]
    return Scene([*_fixed(*_solid(body)), *curves], {}, math.radians(52), math.radians(36))
