"""Curves of the fifth degree that join values with their first two derivatives."""

import numpy as np

from kb.numerics.arrays import Array
from kb.numerics.jets import Jet

# Rows: the powers. Columns: value, slope and bend at the start, then at the end.
QUINTIC = np.linalg.inv(
    [[1, 0, 0, 0, 0, 0], [0, 1, 0, 0, 0, 0], [0, 0, 2, 0, 0, 0], [1] * 6, range(6), [0, 0, 2, 6, 12, 20]]
)
_POWERS = np.arange(6)
_FACTORS = np.array([np.ones(6), _POWERS, _POWERS * (_POWERS - 1)])
_LOWERED = np.maximum(_POWERS - np.arange(3)[:, None], 0)


def along(curves: Array, share: Array) -> Jet:
    """Curves as (…, power, x), each at a share of its way, with the derivatives by that share."""
    terms = (share[..., None] ** _POWERS)[..., _LOWERED] * _FACTORS
    return Jet(*np.moveaxis(terms @ curves, -2, 0))


class Spline:
    """Through `known`, as (place, x), at rising `places`; it goes straight on beyond them."""

    def __init__(self, places: Array, known: Jet) -> None:
        self._places, self._steps = places, np.diff(places)
        ends = [
            part[side] * self._steps[:, None] ** order
            for side in (slice(None, -1), slice(1, None))
            for order, part in enumerate(known)
        ]
        self._curves = QUINTIC @ np.stack(ends, axis=1)

    def __call__(self, place: Array) -> Jet:
        within = np.clip(place, self._places[0], self._places[-1])
        segment = np.maximum(np.searchsorted(self._places, within) - 1, 0)
        step = self._steps[segment]
        value, slope, bend = along(self._curves[segment], (within - self._places[segment]) / step)
        step, beyond = step[..., None], (place - within)[..., None]
        return Jet(value + slope / step * beyond, slope / step, bend / step**2 * (beyond == 0))
