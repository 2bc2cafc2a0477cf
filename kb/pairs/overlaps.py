"""Which two surfaces can touch in one patch: those whose summed curvature can be positive semi-definite."""

import math
from dataclasses import dataclass
from functools import cache
from itertools import combinations_with_replacement, product

from kb.pairs.surfaces import Surface, all_surfaces, precedence
from kb.resources import read_seed
from kb.text import Text, msg

Curvatures = tuple[float, float]

# Only the order of two curvatures matters, and the sum is least strained with the principal axes aligned.
_SIZES = (1, 2)


@dataclass(frozen=True)
class Overlap:
    first: Surface
    second: Surface
    status: str
    """`retained` by the paper, an `extension` that it rules out, or `impossible`."""
    point_contact: bool
    reason: Text

    @property
    def code(self) -> str:
        return self.first.letter + self.second.letter


def _best_fit(first: Surface, second: Surface) -> float:
    """The greatest that the least eigenvalue of the summed curvature gets, over sizes and turns."""
    return max(
        min(first.signs[0] * a + turned[0] * c, first.signs[1] * b + turned[1] * d)
        for turned in (second.signs, second.signs[::-1])
        for a, b, c, d in product(_SIZES, repeat=4)
    )


def _reason(first: Surface, second: Surface, fit: float) -> Text:
    if fit > 0:
        return msg("The summed curvature can be positive in every direction: they can touch at one point.")
    if fit == 0:
        return msg(
            "The summed curvature is at best zero along a straight line: they touch along it or over a "
            "surface, never at one point."
        )
    hollow, other = sorted((first, second), key=lambda surface: (min(surface.signs), sum(surface.signs)))
    if max(hollow.signs) < 0:
        return msg("The dimple is concave all round, so only a ball fits it.")
    hollow, other = (hollow, other) if max(other.signs) <= 0 else (other, hollow)
    words = msg("The {hollow} is concave one way, and a {other} is nowhere convex.")
    return words.format(hollow=hollow.name, other=other.name)


@cache
def all_overlaps() -> tuple[Overlap, ...]:
    """Every unordered pair of surfaces, the impossible ones too."""
    ruled_out = read_seed("pairs/surfaces.toml")["ruled_out"]
    overlaps = []
    for surfaces in combinations_with_replacement(all_surfaces(), 2):
        first, second = sorted(surfaces, key=precedence)
        fit = _best_fit(first, second)
        status, reason = "retained" if fit >= 0 else "impossible", _reason(first, second, fit)
        if objection := ruled_out.get(first.letter + second.letter):
            status, reason = "extension", reason + " " + objection
        overlaps.append(Overlap(first, second, status, fit > 0, reason))
    return tuple(overlaps)


def spin_range(first: Curvatures, second: Curvatures) -> float | None:
    """How far, in radians either way, two bodies in point contact can turn about their normal.

    Each is given by its principal curvatures along x and y. After a turn θ the determinant of the summed
    curvature is (a₁ + b₁)(a₂ + b₂) + (a₁ − a₂)(b₁ − b₂)·sin²θ. None if that never reaches zero.

    >>> round(math.degrees(spin_range((3, -1), (-1, 3))))
    30
    """
    aligned = (first[0] + second[0]) * (first[1] + second[1])
    loss = (first[0] - first[1]) * (second[1] - second[0])
    return math.asin(math.sqrt(min(aligned / loss, 1))) if aligned <= loss * (1 + 1e-12) else None
