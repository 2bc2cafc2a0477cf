"""Where a dyad's reach meets its bounds: it touches one at a flat pose and crosses one at a limit.

They are found on a survey of their own, so that no result depends on the number of steps asked for.
"""

from collections.abc import Callable

import numpy as np

from kb.numerics.arrays import Array

Curve = Callable[[Array], Array]

_ZOOM = np.linspace(0.0, 1.0, 33)


def extremes(
    curve: Curve, survey: Array, values: Array, bound: float, sign: int, near: float
) -> list[tuple[float, float]]:
    """The places and values of the minima (`sign` 1) or maxima (−1) that may come `near` the bound."""
    gap = sign * (values - bound)
    before, here, after = gap[:-2], gap[1:-1], gap[2:]
    depth = before + after - 2 * here
    close = (
        (here <= before)
        & (here < after)
        & (np.abs(here) < 2 * depth + near)
        & (depth > 1e-13 * np.abs(values[1:-1]))
    )
    found = [_lowest(lambda s: sign * curve(s), survey[i], survey[i + 2]) for i in np.flatnonzero(close)]
    return [(place, sign * value) for place, value in found]


def _lowest(curve: Curve, low: float, high: float) -> tuple[float, float]:
    """Zoom in, then take the vertex of a parabola."""
    for _ in range(2):
        places = low + (high - low) * _ZOOM
        values = curve(places)
        i = int(np.clip(np.argmin(values), 1, len(places) - 2))
        low, high = places[i - 1], places[i + 1]
    slope, bend = (values[i + 1] - values[i - 1]) / 2, values[i + 1] + values[i - 1] - 2 * values[i]
    step = float(np.clip(-slope / bend, -1, 1)) if bend > 0 else 0.0
    return float(places[i] + step * (high - low) / 2), float(values[i] + slope * step / 2)


def last_inside(margin: Curve, inside: float, outside: float) -> float:
    """Where a margin first turns negative on the way from `inside` to `outside`."""
    for _ in range(8):
        places = inside + (outside - inside) * _ZOOM
        fails = margin(places) < 0
        fails[0], fails[-1] = False, True
        i = int(np.argmax(fails))
        inside, outside = places[i - 1], places[i]
    return float(inside)
