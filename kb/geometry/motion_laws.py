"""The usual laws of a cam's follower, in closed form.

>>> law = MotionLaw([(20, 120, "cycloidal"), (0, 60, "cycloidal"), (-20, 180, "harmonic")])
>>> law.at(np.radians(60))[:2].round(3)
array([10.   , 19.099])
"""

from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import ArrayLike

from kb.numerics.arrays import Array
from kb.numerics.tolerances import EXACT

_ORDERS = np.arange(4)
_POWERS = np.arange(8)
_SAMPLES_PER_PIECE = 129

_POLYNOMIALS = {
    "constant velocity": (0, 1),
    "3-4-5": (0, 0, 0, 10, -15, 6),
    "4-5-6-7": (0, 0, 0, 0, 35, -84, 70, -20),
}
"""The lift from 0 to 1, by powers of the share of the segment."""
_ACCELERATIONS = {
    "harmonic": ((1, 0, 2),),
    "cycloidal": ((1, -1, 3),),
    "constant acceleration": ((1 / 2, 0, 0), (1 / 2, 2, 2)),
    "modified sine": ((1 / 8, -1, 0), (3 / 4, 0, 2), (1 / 8, 2, 3)),
    "modified trapezoid": ((1 / 8, -1, 0), (1 / 4, 0, 0), (1 / 4, 0, 2), (1 / 4, 2, 2), (1 / 8, 2, 3)),
}
"""Pieces of a cosine: the share of the segment that each takes, and its first and last quarter turn."""


class _Piece(NamedTuple):
    """polynomial(t) + amplitude · cos(frequency · t + phase), with t counted from the piece's start."""

    span: float
    polynomial: Polynomial
    amplitude: float = 0.0
    frequency: float = 0.0
    phase: float = 0.0

    def at_end(self, order: int) -> float:
        wave = self.frequency**order * np.cos(self.frequency * self.span + self.phase + order * np.pi / 2)
        return self.polynomial.deriv(order)(self.span) + self.amplitude * wave


@cache
def _pieces_of(curve: str) -> list[_Piece]:
    """A rise from rest, to whatever height its accelerations bring it."""
    if curve in _POLYNOMIALS:
        return [_Piece(1.0, Polynomial(_POLYNOMIALS[curve]))]
    pieces, lift, speed = [], 0.0, 0.0
    for span, first, last in _ACCELERATIONS[curve]:
        phase, frequency = first * np.pi / 2, (last - first) * np.pi / 2 / span
        if frequency:
            line = [lift + np.cos(phase) / frequency**2, speed - np.sin(phase) / frequency]
            pieces.append(_Piece(span, Polynomial(line), -1 / frequency**2, frequency, phase))
        else:
            pieces.append(_Piece(span, Polynomial([lift, speed, np.cos(phase) / 2])))
        lift, speed = pieces[-1].at_end(0), pieces[-1].at_end(1)
    return pieces


def _stretched(segments: Iterable[tuple[float, float, str]]) -> Iterator[_Piece]:
    height = 0.0
    for lift, degrees, curve in segments:
        pieces, angle = _pieces_of(curve), np.radians(degrees)
        gain = lift / pieces[-1].at_end(0)
        for span, polynomial, amplitude, frequency, phase in pieces:
            own = (
                Polynomial(gain * polynomial.coef.astype(float) / angle ** _POWERS[: len(polynomial)])
                + height
            )
            yield _Piece(span * angle, own, gain * amplitude, frequency / angle, phase)
        height += lift


class MotionLaw:
    """The follower's lift by the cam's angle in radians, from segments of (lift, degrees, curve)."""

    def __init__(self, segments: Iterable[tuple[float, float, str]]) -> None:
        pieces = list(_stretched(segments))
        spans, amplitudes, self._frequencies, self._phases = np.array([(x[0], *x[2:]) for x in pieces]).T
        self.starts = np.cumsum(spans) - spans
        """Of the pieces, within which it is smooth."""
        self._waves = amplitudes[:, None] * self._frequencies[:, None] ** _ORDERS
        self._polynomials = np.zeros((len(pieces), len(_ORDERS), len(_POWERS)))
        for own, piece in zip(self._polynomials, pieces, strict=True):
            for order in _ORDERS:
                coefficients = piece.polynomial.deriv(order).coef
                own[order, : len(coefficients)] = coefficients
        inner = np.linspace(0, spans - 2 * EXACT, _SAMPLES_PER_PIECE, axis=1)
        self.samples = (self.starts[:, None] + inner).ravel()
        """Angles that include both ends of every piece."""
        speeds = self.at(self.starts)[1]
        jumps = speeds - np.roll([piece.at_end(1) for piece in pieces], 1)
        self.jumps = jumps * (np.abs(jumps) > EXACT * np.abs(self.at(self.samples)[1]).max())
        """By how much the velocity jumps at each of the `starts`."""

    def at(self, angle: ArrayLike) -> Array:
        """The lift and its first three derivatives, on axis 0. Where two pieces meet, the later one's."""
        within = (np.asarray(angle) + EXACT) % (2 * np.pi)
        piece = np.searchsorted(self.starts, within, side="right") - 1
        t = (within - EXACT - self.starts[piece])[..., None]
        turn = self._frequencies[piece, None] * t + self._phases[piece, None] + _ORDERS * np.pi / 2
        plain = (self._polynomials[piece] @ (t**_POWERS)[..., None])[..., 0]
        return np.moveaxis(plain + self._waves[piece] * np.cos(turn), -1, 0)
