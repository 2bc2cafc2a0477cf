"""Quantities that carry their first two derivatives, so that a closed form differentiates itself."""

import cmath
from dataclasses import dataclass
from typing import Any

import numpy as np

Value = Any
"""A number, an array with a row for each step, or a `Jet` of either. The functions here take all three."""


@dataclass(slots=True)
class Jet:
    """A real or complex value, with its first and second derivatives by the sweep.

    >>> x = Jet(3.0, 1.0, 0.0)
    >>> x * x + 1
    Jet(value=10.0, first=6.0, second=2.0)
    """

    value: Any
    first: Any
    second: Any

    # NumPy must leave `array * jet` to the jet.
    __array_ufunc__ = None

    def __iter__(self) -> Any:
        return iter((self.value, self.first, self.second))

    def __add__(self, other: Value) -> "Jet":
        if isinstance(other, Jet):
            return Jet(self.value + other.value, self.first + other.first, self.second + other.second)
        return Jet(self.value + other, self.first, self.second)

    __radd__ = __add__

    def __sub__(self, other: Value) -> "Jet":
        if isinstance(other, Jet):
            return Jet(self.value - other.value, self.first - other.first, self.second - other.second)
        return Jet(self.value - other, self.first, self.second)

    def __rsub__(self, other: Value) -> "Jet":
        return Jet(other - self.value, -self.first, -self.second)

    def __mul__(self, other: Value) -> "Jet":
        if isinstance(other, Jet):
            return Jet(
                self.value * other.value,
                self.first * other.value + self.value * other.first,
                self.second * other.value + 2 * (self.first * other.first) + self.value * other.second,
            )
        if isinstance(other, complex) and other == 1:
            return self
        return Jet(self.value * other, self.first * other, self.second * other)

    __rmul__ = __mul__

    def __truediv__(self, other: Value) -> "Jet":
        return self * (1 / other)

    def __rtruediv__(self, other: Value) -> "Jet":
        inverse = 1 / self.value
        value, rate = other * inverse, self.first * inverse
        return Jet(value, -value * rate, value * (2 * rate * rate - self.second * inverse))

    @property
    def real(self) -> "Jet":
        return Jet(self.value.real, self.first.real, self.second.real)

    @property
    def imag(self) -> "Jet":
        return Jet(self.value.imag, self.first.imag, self.second.imag)

    def conjugate(self) -> "Jet":
        return Jet(self.value.conjugate(), self.first.conjugate(), self.second.conjugate())


class Turn(Jet):
    """A unit complex number, known by its angular velocity and acceleration.

    Its own derivatives are worked out when they are first read, which for most links is never.
    """

    __slots__ = ("alpha", "angle", "omega")

    def __init__(self, value: Any, omega: Any, alpha: Any, angle: Any = None) -> None:
        self.value, self.omega, self.alpha, self.angle = value, omega, alpha, angle

    def __getattr__(self, name: str) -> Any:
        if name not in ("first", "second"):
            raise AttributeError(name)
        _, self.first, self.second = self.of(1.0)
        return getattr(self, name)

    def of(self, arm: complex) -> Jet:
        """The vector that turns with it."""
        value, spin = self.value * arm, self.omega * 1j
        return Jet(value, value * spin, value * (spin * spin + self.alpha * 1j))


def as_jet(x: Value) -> Jet:
    return x if isinstance(x, Jet) else Jet(x, 0.0, 0.0)


def value_of(x: Value) -> Any:
    return x.value if isinstance(x, Jet) else x


def extent(x: Value) -> tuple[Any, ...]:
    """Of a real value over its rows: the least, the greatest, and the largest step from a row to the next."""
    if not isinstance(x, np.ndarray):
        return (x, x, 0.0) if isinstance(x, float) else x.extent()
    steps = np.abs(x[1:] - x[:-1])
    return x.item(x.argmin()), x.item(x.argmax()), steps.item(steps.argmax())


def root(x: Value) -> Value:
    """The square root; round-off below zero counts as zero."""
    if not isinstance(x, Jet):
        return np.sqrt(np.maximum(x, 0.0))
    value = root(x.value)
    half_inverse = 0.5 / value
    first = x.first * half_inverse
    return Jet(value, first, (x.second - 2 * first * first) * half_inverse)


def squared_length(z: Value) -> Value:
    if not isinstance(z, Jet):
        return (z * z.conjugate()).real
    back = z.value.conjugate()
    return Jet(
        (z.value * back).real,
        2 * (z.first * back).real,
        2 * ((z.second * back).real + squared_length(z.first)),
    )


def cross(first: Value, second: Value) -> Value:
    """The cross product of two vectors of the plane."""
    return (first.conjugate() * second).imag


def angle_of(turn: Value) -> Jet:
    """The angle of a unit complex number, but for whole turns."""
    if isinstance(turn, Turn):
        if turn.angle is None:
            turn.angle = np.arctan2(turn.value.imag, turn.value.real)
        return Jet(turn.angle, turn.omega, turn.alpha)
    if isinstance(turn, complex):
        return Jet(cmath.phase(turn), 0.0, 0.0)
    value, first, second = as_jet(turn)
    back = value.conjugate()
    return Jet(np.arctan2(value.imag, value.real), (first * back).imag, (second * back).imag)


def turned(angle: Value) -> Value:
    """The unit complex number of an angle."""
    if isinstance(angle, Jet):
        return Turn(turned(angle.value), angle.first, angle.second, angle.value)
    # One tangent costs far less than a sine and a cosine, and loses no digit.
    half = np.tan(angle * 0.5)
    scale = 2.0 / (half * half + 1.0)
    return complex_of(scale - 1.0, scale * half)


def complex_of(real: Any, imag: Any) -> Any:
    """Of two numbers or two arrays, in a third of the time of `real + 1j * imag`."""
    if not isinstance(real, np.ndarray):
        return real + imag * 1j
    z = np.empty(real.shape, complex)
    z.real, z.imag = real, imag
    return z
