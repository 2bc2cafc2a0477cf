"""The closed curve that a table of points stands for, with the rounding taken out.

A spline through rounded points has a curvature that is off by the rounding over the spacing squared, so the
finer the table, the worse its accelerations.
"""

import warnings
from decimal import Decimal
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from kb.numerics.arrays import Array

if TYPE_CHECKING:
    from scipy.interpolate import BSpline

Points = tuple[tuple[float, ...], ...]

_FEWEST_POINTS = 16
"""Fewer cannot tell rounding from shape."""
_FEWEST_WHOLE_POINTS = 64
"""A shorter table of whole numbers is a sketch, not a computed curve rounded."""
_HARMLESS = 1e-4
"""An error of curvature, as a share of a circle's of the same length, that is not worth removing."""
_DEGREE = 5
_CHANCE = 3.0
"""Standard deviations by which rounding may chance to exceed its mean square. Allow less, and the fit
follows the noise."""
_MOST_FITS = 8
_CLEARLY_WORSE = 1.5


def last_digits(numbers: Array) -> Array:
    """The worth of each number's last digit, if all were cut to the same decimals or significant digits.

    >>> last_digits(np.array([40.0, 0.524, 39.995])), last_digits(np.array([0.5236, 39.99]))
    (array([0.001, 0.001, 0.001]), array([0.0001, 0.01  ]))
    """
    typed = [Decimal(repr(x)).normalize() for x in numbers.ravel().tolist()]
    digits = max(len(x.as_tuple().digits) for x in typed)
    finest = min(0, *(int(x.as_tuple().exponent) for x in typed))
    powers = [max(finest, x.adjusted() + 1 - digits) if x else finest for x in typed]
    return 10.0 ** np.minimum(powers, 0).reshape(numbers.shape)


@lru_cache(maxsize=16)
def smoothed(points: Points) -> Points:
    """The points moved onto a smooth closed curve, each by less than its last typed digit.

    The curve is the quintic spline with fewest knots that misses them no more than rounding would. A table
    that is exact or short comes back as it is.
    """
    typed, chords = _distinct(points)
    if len(typed) < _FEWEST_POINTS:
        return points
    varying = np.ptp(typed, axis=0) > 0
    steps = last_digits(typed[:, varying]).max(axis=1)
    radius = chords.sum() / (2 * np.pi)
    is_sketch = steps.min() == 1 and len(typed) < _FEWEST_WHOLE_POINTS
    if is_sketch or steps.max() * radius < _HARMLESS * np.median(chords) ** 2:
        return points
    along = np.concatenate([[0], np.cumsum(chords)])
    fitted = _fitted(typed[:, varying], along, steps)
    if fitted is None:
        return points
    typed[:, varying] = fitted
    return tuple(map(tuple, typed.tolist()))


def closed_spline(angles: Array, points: Array) -> "BSpline":
    """Through points at rising angles of one turn.

    A quintic follows the curvature of a smooth curve far better than a cubic, but may ripple between few or
    uneven points. It is taken unless half the points foretell the others clearly worse by it.
    """
    from scipy.interpolate import make_interp_spline

    def through(rows: slice, degree: int) -> "BSpline":
        closed = np.vstack([points[rows], points[0]])
        return make_interp_spline(np.append(angles[rows], 2 * np.pi), closed, degree, bc_type="periodic")

    def miss(degree: int) -> float:
        return float(np.abs(through(slice(0, None, 2), degree)(angles[1::2]) - points[1::2]).max())

    is_smooth = len(points) >= _FEWEST_POINTS and miss(_DEGREE) < _CLEARLY_WORSE * miss(3)
    return through(slice(None), _DEGREE if is_smooth else 3)


def smoothing_shift(points: Points) -> float:
    """The most by which `smoothed` moves a point."""
    if (moved := smoothed(points)) == points:
        return 0.0
    return float(np.linalg.norm(moved - _distinct(points)[0], axis=1).max())


def _distinct(points: Points) -> tuple[Array, Array]:
    """Without those typed twice in a row, and the chord from each to the next."""
    typed = np.array(points)
    chords = np.linalg.norm(np.roll(typed, -1, axis=0) - typed, axis=1)
    return typed[chords > 0], chords[chords > 0]


def _fitted(points: Array, along: Array, steps: Array) -> Array | None:
    """None if no smooth curve keeps within the digits."""
    from scipy.interpolate import splev, splprep

    # Rounding along the curve goes into the chord lengths, so each point misses it in one direction only.
    misses = len(points) * max(points.shape[1] - 1, 1)
    weights, closed = np.sqrt(12) / steps, np.vstack([points, points[0]]).T
    for _ in range(_MOST_FITS):
        with warnings.catch_warnings():
            # FITPACK warns when it meets the sum of squares only roughly; the misses are checked below.
            warnings.simplefilter("ignore", RuntimeWarning)
            spline, _ = splprep(
                closed,
                w=np.append(weights, weights[0]),
                u=along / along[-1],
                k=_DEGREE,
                s=misses + _CHANCE * np.sqrt(misses),
                per=True,
                quiet=True,
            )
        fitted = np.transpose(splev(along[:-1] / along[-1], spline))
        beyond = ~(np.abs(fitted - points).max(axis=1) < steps)
        if not beyond.any():
            return fitted
        weights[beyond] *= 2
    return None
