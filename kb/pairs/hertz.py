"""Hertz's theory of frictionless elastic contact, in any consistent units (N, mm and MPa, say).

A curvature is positive where a body is convex. The theory holds while the patch is small beside the radii
and the material stays elastic; callers judge that, since they know the bodies.
"""

import math
from dataclasses import dataclass

from kb.errors import KbError
from kb.text import msg

Curvatures = tuple[float, float]

SMALL_PATCH = 0.2
"""The largest ratio of a patch's half-size to a radius of curvature at which the theory is trusted."""


@dataclass(frozen=True)
class PointContact:
    """An elliptic patch. Its long axis lies along the smaller relative curvature."""

    semi_major: float
    semi_minor: float
    peak_pressure: float
    approach: float
    """How much nearer the two bodies come."""


@dataclass(frozen=True)
class LineContact:
    half_width: float
    peak_pressure: float


def effective_modulus(modulus_1: float, poisson_1: float, modulus_2: float, poisson_2: float) -> float:
    """E*, where 1/E* = (1 − ν1²)/E1 + (1 − ν2²)/E2."""
    return 1 / ((1 - poisson_1**2) / modulus_1 + (1 - poisson_2**2) / modulus_2)


def relative_curvatures(first: Curvatures, second: Curvatures, angle: float = 0.0) -> Curvatures:
    """The principal values of the summed curvature, smaller first, with one body turned by `angle` radians.

    Equal cylinders crossed at a right angle touch as a sphere touches a plane:

    >>> relative_curvatures((0, 0.5), (0, 0.5), math.pi / 2)
    (0.5, 0.5)
    """
    (a, b), (c, d) = first, second
    half_sum = (a + b + c + d) / 2
    half_gap = math.hypot(a - b + (c - d) * math.cos(2 * angle), (c - d) * math.sin(2 * angle)) / 2
    larger = half_sum + half_gap
    if half_sum <= 0:
        return half_sum - half_gap, larger
    # Through the determinant, the smaller one keeps its digits when the bodies nearly conform.
    determinant = (a + c) * (b + d) + (a - b) * (c - d) * math.sin(angle) ** 2
    return min(determinant / larger, larger), larger


def sphere_contact(load: float, radius: float, modulus: float) -> PointContact:
    """A sphere on a plane, or two spheres with 1/`radius` = 1/R1 + 1/R2; `modulus` is E*.

    >>> round(sphere_contact(1000, 10, 115_000).peak_pressure)
    2947
    """
    patch = (3 * load * radius / (4 * modulus)) ** (1 / 3)
    return PointContact(patch, patch, 2 * modulus * patch / (math.pi * radius), patch**2 / radius)


def point_contact(load: float, curvatures: Curvatures, modulus: float) -> PointContact:
    """The exact solution for the two `relative_curvatures`, through Carlson's elliptic integrals."""
    smaller, larger = sorted(curvatures)
    if smaller <= 0:
        raise KbError(
            msg("These surfaces do not touch at a single point: their summed curvature is not positive.")
        )
    if math.isclose(smaller, larger, rel_tol=1e-14):
        return sphere_contact(load, 1 / larger, modulus)

    from scipy.special import elliprd, elliprf

    # (b/a)² solves RD(0, 1, q)/RD(0, q, 1) = larger/smaller. That ratio falls as q to a power between
    # 3/4 and 1, so each round cuts the error at least fourfold.
    squared = smaller / larger
    for _ in range(30):
        squared *= float(elliprd(0, 1, squared) / elliprd(0, squared, 1)) * smaller / larger
    major = (load * float(elliprd(0, squared, 1)) / (math.pi * modulus * smaller)) ** (1 / 3)
    minor = major * math.sqrt(squared)
    peak = 1.5 * load / (math.pi * major * minor) if load else 0.0
    return PointContact(major, minor, peak, peak * minor * float(elliprf(0, squared, 1)) / modulus)


def line_contact(load_per_length: float, radius: float, modulus: float) -> LineContact:
    """A cylinder on a plane, or parallel cylinders with 1/`radius` = 1/R1 + 1/R2; `modulus` is E*.

    >>> round(line_contact(100, 10, 115_000).peak_pressure)
    605
    """
    half_width = math.sqrt(4 * load_per_length * radius / (math.pi * modulus))
    return LineContact(half_width, modulus * half_width / (2 * radius))
