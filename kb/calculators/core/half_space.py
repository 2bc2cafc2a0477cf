"""Stresses in an elastic half-space under Hertz's pressure.

Lengths are in units of the contact's half-size, stresses of the peak pressure; tension is positive.
"""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kb.calculators.core.inputs import sentence
from kb.calculators.core.numerics import peak
from kb.pairs.hertz import SMALL_PATCH
from kb.text import Text, msg

_FAR_FIELD = 1e-8
"""A level of shear that is reached so far away that the load is a point to it."""


def under_line(x: Any, z: Any) -> tuple[Any, Any, Any]:
    """σx, σz and τxz in plane strain, written so as to keep their digits far away."""
    root = np.sqrt((1 - x) * (1 + x) + z**2 + 2j * x * z)
    m, n = root.real, root.imag
    m_less_z = (m + z) / ((m + z) ** 2 + (n + x) ** 2)
    share = m_less_z * (m + z) / (m**2 + n**2)
    return m * share - 2 * m_less_z, -m * share, -n * share


def shear_under_line(x: Any, z: Any) -> Any:
    along, down, shear = under_line(x, z)
    return np.hypot((along - down) / 2, shear)


def axis_shear(z: Any, poisson: float) -> Any:
    """Under the centre of a circular contact."""
    return 0.75 / (1 + z**2) - (1 + poisson) * (1 - z * np.arctan2(1, z)) / 2


@lru_cache(maxsize=16)
def axis_peak(poisson: float) -> tuple[float, float]:
    """The depth and the value of the greatest shear on the axis."""
    return peak(lambda z: axis_shear(z, poisson), 0, 1, 33)


def under_circle(r: Any, z: Any, poisson: float) -> tuple[Any, Any, Any, Any]:
    """σr, σθ, σz and τrz for z > 0."""
    t = r**2 + z**2 - 1
    larger = (np.abs(t) + np.hypot(t, 2 * z)) / 2
    u = np.where(t > 0, larger, z**2 / larger)
    sqrt_u = np.sqrt(u)
    w = z / sqrt_u
    # (1 − w³)/r² without the division, since 1 − w² = r²/(1 + u).
    a = (1 - 2 * poisson) * (1 + w + w**2) / (3 * (1 + w) * (1 + u))
    b = w**3 * u / (u**2 + z**2)
    c, arc = (1 - poisson) * u / (1 + u), (1 + poisson) * sqrt_u * np.arctan2(1, sqrt_u)
    shear = -r * z**2 * sqrt_u / ((u**2 + z**2) * (1 + u))
    return a + b + w * (c + arc - 2), -a - w * (2 * poisson + c - arc), -b, shear


def shear_under_circle(r: Any, z: Any, poisson: float) -> NDArray:
    """Half the difference between the largest and the smallest principal stress."""
    radial, hoop, axial, shear = under_circle(r, z, poisson)
    middle, radius = (radial + axial) / 2, np.hypot((radial - axial) / 2, shear)
    return (np.maximum(middle + radius, hoop) - np.minimum(middle - radius, hoop)) / 2


def reach(level: float) -> float:
    """A distance beyond which the shear under a circle is below this level."""
    return 1.5 + float(np.sqrt(0.75 / level))


def volume_above(level: float, poisson: float, cells: int = 400) -> float:
    """Where the shear under a circle exceeds the level.

    A coarse grid finds the zone's box. In a fine one, each row's crossings are placed by interpolation.
    """
    if level < _FAR_FIELD:
        return volume_above(_FAR_FIELD, poisson, cells) * (_FAR_FIELD / level) ** 1.5
    # The greatest shear is on the axis or at the contact's rim, so the coarse grid passes through both.
    coarse = np.linspace(0, reach(level), cells // 4)
    radii, depths = np.union1d(coarse, [1]), np.union1d(coarse + 1e-12, [axis_peak(poisson)[0]])
    rows, columns = np.nonzero(shear_under_circle(radii, depths[:, None], poisson) > level)
    if not len(rows):
        return 0.0
    r = np.linspace(
        radii[max(columns.min() - 2, 0)], radii[min(columns.max() + 2, len(radii) - 1)], cells + 1
    )
    top, bottom = depths[max(rows.min() - 2, 0)], depths[min(rows.max() + 2, len(depths) - 1)]
    step = (bottom - top) / cells
    excess = shear_under_circle(r, top + step * (np.arange(cells)[:, None] + 0.5), poisson) - level
    inner, outer = excess[:, :-1], excess[:, 1:]
    crossing = r[:-1] + np.diff(r) * np.divide(
        inner, inner - outer, out=np.zeros_like(inner), where=inner != outer
    )
    rings = np.where(outer > 0, r[1:], crossing) ** 2 - np.where(inner > 0, r[:-1], crossing) ** 2
    return float(np.pi * step * rings.sum())


def large_patch_warnings(size: float, radius: float) -> list[Text]:
    warning = sentence(
        msg("a/R is {ratio}; above {limit} the contact is too large for Hertz's theory to be accurate."),
        ratio=size / radius,
        limit=SMALL_PATCH,
    )
    return [warning] if size > SMALL_PATCH * radius else []
