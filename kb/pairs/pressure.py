"""The contact pressure of a pair whose own bodies are scaled to a designer's size. Units: N, mm, MPa."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from kb.pairs import hertz
from kb.pairs.bodies import Body, Helicoid
from kb.pairs.catalogue import Pair
from kb.pairs.contact import touch
from kb.pairs.hertz import Curvatures
from kb.pairs.materials import Material
from kb.pairs.overlaps import spin_range
from kb.text import Text, msg

FIRST_YIELD = 1.6
"""Peak pressure over yield strength when yield starts under a Hertz contact: the shear there is 0.31 p."""

_LOAD_EXPONENT = {"point": 1 / 3, "line": 1 / 2, "surface": 1.0}
_LINE_SAMPLES = 81


@dataclass(frozen=True)
class Duty:
    """What the pair is made of and has to bear."""

    materials: tuple[Material, Material]
    size: float
    """The diameter of the first body: the ball, the roller, the pin. For a plane, its width."""
    length: float
    """Of a straight line of contact, a bush, a slideway or a nut."""
    load: float | None = None
    """Along the common normal."""
    allowed_pressure: float | None = None
    fit: float | None = None
    """A concave radius over the convex one that lies in it, where the two need not be equal."""
    crossing: float = math.pi / 2
    """In a point contact, the angle between the directions in which the two bodies are most convex."""

    @property
    def modulus(self) -> float:
        first, second = self.materials
        return hertz.effective_modulus(first.modulus_mpa, first.poisson, second.modulus_mpa, second.poisson)

    def elastic_limit(self, contact: str) -> float:
        weaker = min(material.yield_mpa for material in self.materials)
        return weaker if contact == "surface" else FIRST_YIELD * weaker

    def limit(self, contact: str) -> float:
        return self.allowed_pressure or self.elastic_limit(contact)


@dataclass(frozen=True)
class Stress:
    """`capacity` is None for bodies that cannot touch as the pair needs; `pressure` also without a load."""

    curvatures: tuple[Curvatures, Curvatures]
    capacity: float | None = None
    """The load at which the pressure reaches the duty's limit."""
    pressure: float | None = None
    """The peak; over a surface, the mean."""
    patch: tuple[float, float] | None = None
    """The ellipse's axes, or the strip's bearing length and width."""
    warnings: tuple[Text, ...] = ()


def sized_curvatures(pair: Pair, duty: Duty) -> tuple[Curvatures, Curvatures]:
    scale = _scale(pair.bodies[0], duty)
    own = np.array([body.curvatures for body in pair.bodies]) / scale
    if duty.fit is not None and (pair.contact == "point" or _is_straight(pair)):
        own = np.where(own < 0, -own[::-1] / duty.fit, own)
    (a, b), (c, d) = own.tolist()
    return (a, b), (c, d)


def spin_either_way(pair: Pair, duty: Duty) -> float | None:
    """Radians from square before the bodies jam about their normal; None where that is no question."""
    if pair.contact == "point":
        return spin_range(*sized_curvatures(pair, duty))
    return 0.0 if pair.overlap in ("КК", "ЦК") else None


def stress(pair: Pair, duty: Duty) -> Stress:
    first, second = curvatures = sized_curvatures(pair, duty)
    load, patch = duty.load or 1.0, None
    if pair.contact == "surface":
        pressure = load / _projected_area(pair.bodies[0], duty)
    elif pair.contact == "line":
        length = duty.length if _is_straight(pair) else _bearing_length(pair) * _scale(pair.bodies[0], duty)
        strip = hertz.line_contact(load / length, 1 / sum(first + second), duty.modulus)
        pressure, patch = strip.peak_pressure, (length, 2 * strip.half_width)
    else:
        smaller, larger = hertz.relative_curvatures(first, second, math.pi / 2 - duty.crossing)
        if smaller <= 1e-12 * larger:
            return Stress(curvatures, warnings=(_JAMMED,))
        ellipse = hertz.point_contact(load, (smaller, larger), duty.modulus)
        pressure, patch = ellipse.peak_pressure, (2 * ellipse.semi_major, 2 * ellipse.semi_minor)
    capacity = load * (duty.limit(pair.contact) / pressure) ** (1 / _LOAD_EXPONENT[pair.contact])
    if duty.load is None:
        return Stress(curvatures, capacity)
    warnings = []
    if patch and _is_wide(pair.contact, patch, max(map(abs, first + second))):
        warnings.append(_WIDE)
    if pressure > duty.elastic_limit(pair.contact):
        warnings.append(_PLASTIC if patch else _CRUSHED)
    return Stress(curvatures, capacity, pressure, patch, tuple(warnings))


def _is_wide(contact: str, patch: tuple[float, float], curvature: float) -> bool:
    length, width = patch
    if contact == "point":
        return length / 2 * curvature > hertz.SMALL_PATCH
    return max(width / 2 * curvature, width / length) > hertz.SMALL_PATCH


def _scale(body: Body, duty: Duty) -> float:
    return duty.size / 2 / (body.radii[1] if isinstance(body, Helicoid) else body.section.half_width)


def _is_straight(pair: Pair) -> bool:
    return pair.contact == "line" and (0, 0) in zip(*(body.curvatures for body in pair.bodies), strict=True)


@cache
def _bearing_length(pair: Pair) -> float:
    """∫ cos²φ ds along the sample's arc of contact, whose normal leans φ from the load.

    Each piece is pressed in proportion to cos φ and gives back cos φ of its force, so the load over this
    length is the load per length at the middle.
    """
    contact = touch(*pair.bodies, _LINE_SAMPLES)
    assert contact is not None
    order = np.argsort(contact.points[:, np.ptp(contact.points[:, :2], axis=0).argmax()])
    steps = np.linalg.norm(np.diff(contact.points[order], axis=0), axis=1)
    return float(np.trapezoid(contact.normals[order, 2] ** 2, np.cumsum([0, *steps])))


def _projected_area(body: Body, duty: Duty) -> float:
    scale = _scale(body, duty)
    if isinstance(body, Helicoid):
        inner, outer = body.radii
        return (outer**2 - inner**2) * scale / (2 * body.lead_per_radian) * duty.length
    if body.is_ellipsoid:
        return math.pi * body.meridian.half_width * body.section.half_width * scale**2
    return duty.size * duty.length


_JAMMED = msg("At this crossing angle the bodies do not touch at one point: it is outside their spin range.")
_WIDE = msg(
    "Outside Hertz's range: the patch is not small beside the bodies, so the pressure is only an estimate."
)
_PLASTIC = msg(
    "Outside Hertz's range: the weaker material yields, so the real peak is lower and a dent remains."
)
_CRUSHED = msg("The mean pressure is above the weaker material's yield strength.")
