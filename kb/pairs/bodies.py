"""The real surfaces of a pair's two bodies.

They touch at the origin with z as their common normal, and their sizes are about 1. The first body of a
pair lies above the second.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from kb.numerics.arrays import Array
from kb.pairs.surfaces import Surface, surface_with
from kb.text import Text

ABOVE, BELOW = 1, -1


@dataclass(frozen=True)
class Arc:
    """An ellipse through the contact, with semi-axes along the tangent and the normal.

    A positive depth bulges towards the other body, a negative one is hollow, and zero is a straight line.
    """

    half_width: float
    depth: float

    def __neg__(self) -> "Arc":
        return Arc(self.half_width, -self.depth)

    @property
    def curvature(self) -> float:
        return self.depth / self.half_width**2

    @property
    def is_oval(self) -> bool:
        return abs(self.depth) not in (0, self.half_width)

    def at(self, angle: Array) -> tuple[Array, Array, Array, Array]:
        """Distance along the tangent, sag, and the rates of both."""
        if not self.depth:
            return angle, np.zeros_like(angle), np.ones_like(angle), np.zeros_like(angle)
        sin, cos = np.sin(angle), np.cos(angle)
        return self.half_width * sin, self.depth * (1 - cos), self.half_width * cos, self.depth * sin

    def angle_within(self, angle: float, distance: float) -> float:
        """`angle`, or less if the arc has by then gone further than `distance` along the tangent."""
        return min(angle, math.asin(min(distance / self.half_width, 1)))


STRAIGHT = Arc(1, 0)


def circle(radius: float) -> Arc:
    return Arc(abs(radius), radius)


@dataclass(frozen=True)
class Spindle:
    """A cross-section that is scaled along a straight axis so as to follow a meridian.

    That one form gives spheres, ellipsoids, barrels, corsets, cylinders, the hollows of all these, and the
    plane. With a circular section it is a surface of revolution.
    """

    meridian: Arc
    section: Arc
    axis: str = "x"
    side: int = ABOVE
    half_length: float = 1.4
    """Where a barrel, a corset or a saddle is cut off, at the furthest."""

    @cached_property
    def surface(self) -> Surface:
        return surface_with(self.meridian.curvature, self.section.curvature)

    @property
    def curvatures(self) -> tuple[float, float]:
        """The principal curvatures at the contact, along x and along y; convex is positive."""
        along, across = self.meridian.curvature, self.section.curvature
        return (along, across) if self.axis == "x" else (across, along)

    @property
    def is_ellipsoid(self) -> bool:
        return self.meridian.depth == self.section.depth != 0

    @property
    def is_solid(self) -> bool:
        """Whether the section closes round the material, so that the whole body can be shown."""
        return self.section.depth > 0

    @property
    def is_cup(self) -> bool:
        return self.meridian.depth < 0 and self.section.depth < 0

    @property
    def name(self) -> Text:
        if self.is_ellipsoid and self.meridian == self.section:
            form = "on_pole" if self.section.is_oval else "sphere"
        elif self.section.is_oval:
            form = "oval_section"
        elif self.meridian.is_oval:
            form = "spheroid" if self.is_ellipsoid else "oval_meridian"
        else:
            form = "round"
        return self.surface.shapes[form]

    def cast(self) -> "Spindle":
        """The congruent surface, with the material on its other side."""
        return replace(self, meridian=-self.meridian, section=-self.section, side=-self.side)

    def turned(self) -> "Spindle":
        """A quarter turn about the normal."""
        return replace(self, axis="y" if self.axis == "x" else "x")

    def flipped(self) -> "Spindle":
        return replace(self, side=-self.side)

    @cached_property
    def reach(self) -> tuple[float, float]:
        """How far the working face runs either way, in the parameters of the meridian and the section."""
        meridian, section = self.meridian, self.section
        if not section.depth:
            return (1.0, 1.0) if self.side == ABOVE else (1.8, 1.8)
        if self.is_cup:
            rim = min(arc.depth * (math.cos(arc.angle_within(1.1, 1.9)) - 1) for arc in (meridian, section))
            return math.acos(1 + rim / meridian.depth), math.acos(1 + rim / section.depth)
        across = 1.3 if self.is_solid else section.angle_within(1.1, 1.45)
        if not meridian.depth:
            return 1.7 if self.is_solid else 1.25, across
        return math.pi / 2 if self.is_ellipsoid else meridian.angle_within(0.95, self.half_length), across

    def face(self, rows: int, columns: int) -> tuple[Array, Array]:
        """A grid of points of the working face, and their outward normals.

        Odd numbers put the meridian and the section through the contact on the grid.
        """
        along, across = np.meshgrid(np.linspace(-1, 1, rows), np.linspace(-1, 1, columns), indexing="ij")
        if not self.is_cup:
            return self.at(along * self.reach[0], across * self.reach[1])
        # A cup ends in a level rim.
        angle = self.reach[0] * np.sin(along * math.pi / 2)
        radius = self.section.depth - self.meridian.at(angle)[1]
        cosine = self.section.depth * math.cos(self.reach[1]) / radius
        return self.at(angle, across * np.arccos(np.where(np.abs(along) < 1, cosine, 1)))

    def at(self, along: Array, across: Array) -> tuple[Array, Array]:
        """Points and outward unit normals at parameters of the meridian and the section."""
        length, sag, length_rate, sag_rate = self.meridian.at(along)
        width, rise, width_rate, rise_rate = self.section.at(across)
        scale = 1 - sag / self.section.depth if self.section.depth else 1
        normals = self._placed(
            self.section.half_width * sag_rate, length_rate * rise_rate, -length_rate * width_rate
        )
        points = self._placed(length, scale * width, sag + scale * rise)
        return points, normals / np.linalg.norm(normals, axis=-1, keepdims=True)

    def _placed(self, along: Array, across: Array, height: Array) -> Array:
        x, y = (along, across) if self.axis == "x" else (across, along)
        return np.stack([x, y, self.side * height], axis=-1)

    def gap(self, points: Array) -> Array:
        """Zero on the surface, negative in the material, and infinite where the body has ended."""
        x, y, height = points[..., 0], points[..., 1], self.side * points[..., 2]
        along, across = (x, y) if self.axis == "x" else (y, x)
        meridian, section = self.meridian, self.section
        length = meridian.half_width * math.sin(self.reach[0]) if meridian.depth else self.reach[0]
        within = np.abs(along) <= length + 1e-12
        if not section.depth:
            return np.where(within & (np.abs(across) <= self.reach[1]), -height, np.inf)
        sag = meridian.depth * (1 - np.sqrt(np.maximum(1 - (along / meridian.half_width) ** 2, 0)))
        from_axis = np.hypot(across * section.depth / section.half_width, height - section.depth)
        if not self.is_solid:
            edge_radius = -section.depth if self.is_cup else from_axis
            within &= height - section.depth >= edge_radius * math.cos(self.reach[1]) - 1e-12
        return np.where(within, math.copysign(1, section.depth) * from_axis - section.depth + sag, np.inf)


@dataclass(frozen=True)
class Helicoid:
    """The flank of a right-handed square thread: a radius that turns about x as it advances along it."""

    lead_per_radian: float
    radii: tuple[float, float]
    side: int = ABOVE

    @property
    def curvatures(self) -> tuple[float, float]:
        """At the mean radius. They are equal and opposite, and their directions bisect x and y."""
        size = self.lead_per_radian / (self.lead_per_radian**2 + (sum(self.radii) / 2) ** 2)
        return self.side * size, -self.side * size

    @property
    def surface(self) -> Surface:
        return surface_with(*sorted(self.curvatures, reverse=True))

    @property
    def name(self) -> Text:
        return self.surface.shapes["helicoid"]

    def cast(self) -> "Helicoid":
        return replace(self, side=-self.side)

    def face(self, rows: int, columns: int) -> tuple[Array, Array]:
        turns, radii = np.linspace(-math.pi, math.pi, rows), np.linspace(*self.radii, columns)
        return self.at(*np.meshgrid(turns, radii, indexing="ij"))

    def at(self, turn: Array, radius: Array) -> tuple[Array, Array]:
        sin, cos, lead = np.sin(turn), np.cos(turn), self.lead_per_radian
        normals = -self.side * np.stack([radius, lead * sin, -lead * cos], axis=-1)
        points = np.stack([lead * turn, radius * cos, radius * sin], axis=-1)
        return points, normals / np.linalg.norm(normals, axis=-1, keepdims=True)

    def gap(self, points: Array) -> Array:
        """The distance along x from the nearest turn of the flank."""
        ahead = points[..., 0] / self.lead_per_radian - np.arctan2(points[..., 2], points[..., 1])
        return -self.side * self.lead_per_radian * ((ahead + math.pi) % math.tau - math.pi)


Body = Spindle | Helicoid
