"""The tolerances that the core shares. All are in radians, or shares of a size.

Only `TOLERANCE` is about the user's numbers. The others are about floating point, and stand far enough apart
that what passes one passes the next.
"""

ROUND_OFF = 1e-14
"""What arithmetic on doubles leaves of a zero. Newton's method stops here."""

CLOSED = 2e-11
"""The gap of loops that are closed. Geometry printed to twelve digits passes, and needs no reading."""

EXACT = 1e-9
"""Computed lengths and directions this near are equal, and a singular value this small is zero."""

FOLLOWED = 3e-8
"""The gap allowed along a path: a motion that closes to `CLOSED` in a short step may open more in a turn."""

DOUBLE_ROOT = 1e-4
"""A singular value that is zero in a pose found next to a singular one, which has only half its digits."""

TOLERANCE = 1e-3
"""How far the reading of typed geometry may move a joint, unless the user says otherwise.

Four significant digits leave a point up to 0.0005 of its coordinates off, and three decimals a direction.
"""

MAX_TOLERANCE = 0.1
"""Beyond a tenth of its size it is another mechanism."""
