"""The five kinds of dyad in closed form, over all steps at once.

Points of the plane are complex numbers. A dyad is placed from the poses of the two links that hold it.
Each has a `reach`, one number that those poses fix, and it closes while the reach is within its `bounds`.
On a bound its two assemblies meet; `side`, +1 or −1, says which of them is wanted.

`kb.solver` records these formulas on a tape, so an `if` on a dimension has its usual case as the true one.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from kb.numerics.jets import Turn, Value, angle_of, as_jet, complex_of, cross, root, squared_length, value_of
from kb.numerics.tolerances import EXACT, ROUND_OFF

FARTHEST_SLIDE = 10.0
"""In sizes of the mechanism: where a slider between guides that turn parallel counts as having left."""


@dataclass(slots=True)
class Pose:
    """A link's displacement from the drawn pose: it has turned by `turn`; its point `drawn` is at `now`."""

    turn: Value = 1 + 0j
    drawn: complex = 0j
    now: Value = 0j

    def __call__(self, z: complex) -> Value:
        if z == self.drawn:
            return self.now
        arm = z - self.drawn
        return (self.turn.of(arm) if isinstance(self.turn, Turn) else self.turn * arm) + self.now


def _angle_between(one: Pose, other: Pose, drawn: complex, period: float) -> Value:
    """Between a line of each link, up to half the period. `drawn` turns the first into the second."""
    angle = angle_of(other.turn).value - angle_of(one.turn).value + angle_of(drawn).value
    return np.abs(angle - np.rint(angle * (1 / period)) * period)


class Dyad(ABC):
    """It is made from its three joints as drawn: a hinge's place, or a slide's unit direction."""

    bounds = (-math.inf, math.inf)
    length = 0.0
    """Its own size, by which a near miss of a change point is judged; 0 if it has no second assembly."""
    sine: float
    """Of the drawn transmission angle: its sign is the drawn side, and it is 0 in a singular pose."""

    def __init__(self, first: complex, middle: complex, last: complex, size: float) -> None:
        self.first, self.middle, self.last, self.size = first, middle, last, size
        self._measure()

    @abstractmethod
    def _measure(self) -> None: ...

    @abstractmethod
    def place(self, near: Pose, far: Pose, side: Value) -> tuple[Pose, Pose, Value]:
        """The poses of the link on the `first` joint and of the link on the `last`, and the reach's value."""

    def reach(self, near: Pose, far: Pose) -> Value:
        return 0.0

    def distance(self, reach: Value) -> Value:
        """The length that a reach stands for."""
        return reach

    def transmission(self, one: Pose, other: Pose) -> Value | None:
        """From its own links' poses, in radians: 0 or π where it jams. None if its kind has none."""
        return None


class BetweenHinges(Dyad):
    """The reach is the squared distance between the outer hinges, which is smooth where they pass."""

    def reach(self, near: Pose, far: Pose) -> Value:
        return squared_length(near(self.first) - far(self.last))

    def distance(self, reach: Value) -> Value:
        return abs(reach) ** 0.5


class RRR(BetweenHinges):
    def _measure(self) -> None:
        self._arms = near, far = self.middle - self.first, self.middle - self.last
        self._lengths = a, b = abs(near), abs(far)
        self.length, self.bounds = a + b, ((a - b) ** 2, (a + b) ** 2)
        self.sine = cross(near, far) / (a * b) if a * b else 0.0

    def place(self, near: Pose, far: Pose, side: Value) -> tuple[Pose, Pose, Value]:
        """The far arm is `span` × (x + iy), and the near arm is that less the span.

        The velocities and accelerations come from differentiating this loop and dividing it by the span.
        """
        (a, b), start, end = self._lengths, near(self.first), far(self.last)
        span, span_velocity, span_acceleration = as_jet(start - end)
        inverse, distance = np.reciprocal(span), np.abs(span)
        reach = distance * distance
        x = (b * b - a * a) / 2 / reach + 0.5
        y = np.sqrt(np.abs(b * b / reach - x * x)) * -side
        arm = span * complex_of(x, y)

        velocity = span_velocity * inverse
        opening = velocity.real / y
        near_omega = velocity.imag + x * opening
        far_omega = near_omega - opening

        acceleration, near_square = span_acceleration * inverse, near_omega * near_omega
        squares = far_omega * far_omega - near_square
        opening = (acceleration.real + squares * x + near_square) / y
        near_alpha = acceleration.imag + x * opening + squares * y
        return (
            Pose(Turn((arm - span) * (1 / self._arms[0]), near_omega, near_alpha), self.first, start),
            Pose(Turn(arm * (1 / self._arms[1]), far_omega, near_alpha - opening), self.last, end),
            reach,
        )

    def transmission(self, one: Pose, other: Pose) -> Value:
        return _angle_between(one, other, self._arms[1] / self._arms[0], math.tau)


class RRP(Dyad):
    """A rod and a slider. The reach is the distance from the rod's outer hinge to the slider's line."""

    def _measure(self) -> None:
        self._rod = self.middle - self.first
        self.length = abs(self._rod)
        self.bounds = -self.length, self.length
        self.sine = (self._rod / self.last).real / self.length if self.length else 0.0

    def reach(self, near: Pose, far: Pose) -> Value:
        return self._across(near(self.first), far)

    def _across(self, start: Value, far: Pose) -> Value:
        return cross(far.turn * -self.last, start - far(self.middle))

    def place(self, near: Pose, far: Pose, side: Value) -> tuple[Pose, Pose, Value]:
        """The rod is x + iy in the axes of the guide."""
        start = near(self.first)
        y, y_velocity, y_acceleration = as_jet(self._across(start, far))
        x = np.sqrt(np.abs(self.length**2 - y * y)) * side
        omega = y_velocity / x
        alpha = (y_acceleration + omega * omega * y) / x
        turn = Turn(complex_of(x, y) * (self.last / self._rod), omega, alpha) * far.turn
        rod = Pose(turn, self.first, start)
        return rod, Pose(far.turn, self.middle, rod(self.middle)), y

    def transmission(self, one: Pose, other: Pose) -> Value:
        return _angle_between(one, other, self.last * 1j / self._rod, math.pi)


class RPR(BetweenHinges):
    """A block in a slotted link."""

    def _measure(self) -> None:
        span = (self.last - self.first) / self.middle
        self.length, self._offset = abs(span), span.imag * (abs(span.imag) > EXACT * self.size)
        self.bounds = self._offset**2, math.inf
        self.sine = span.real / self.length if self.length else 0.0

    def place(self, near: Pose, far: Pose, side: Value) -> tuple[Pose, Pose, Value]:
        start, end = near(self.first), far(self.last)
        reach = squared_length(span := end - start)
        turn = span / ((root(reach - self._offset**2) * side + 1j * self._offset) * self.middle)
        return Pose(turn, self.first, start), Pose(turn, self.last, end), value_of(reach)

    def transmission(self, one: Pose, other: Pose) -> Value:
        span = (value_of(other.now) - value_of(one.now)) / (value_of(one.turn) * self.middle)
        # Without an offset it is a right angle, even as the pin passes through the pivot.
        return np.arctan2(np.maximum(np.abs(span.real), ROUND_OFF * self.size), abs(self._offset))


class PRP(Dyad):
    """Two sliders hinged together. It has one assembly, which runs away as the guides turn parallel."""

    def _measure(self) -> None:
        self.bounds, self.sine = (0.0, math.inf), cross(self.first, self.last)

    def _terms(self, near: Pose, far: Pose) -> tuple[Value, Value, Value]:
        guide = far.turn * self.last
        apart, sine = cross(far(self.middle) - near(self.middle), guide), cross(near.turn * self.first, guide)
        return apart, sine, sine * sine * self.size - apart * apart / (FARTHEST_SLIDE**2 * self.size)

    def reach(self, near: Pose, far: Pose) -> Value:
        return self._terms(near, far)[2]

    def place(self, near: Pose, far: Pose, side: Value) -> tuple[Pose, Pose, Value]:
        apart, sine, reach = self._terms(near, far)
        hinge = near(self.middle) + near.turn * self.first * (apart / sine)
        return Pose(near.turn, self.middle, hinge), Pose(far.turn, self.middle, hinge), value_of(reach)


class RPP(Dyad):
    """A block in a yoke. It always closes."""

    def _measure(self) -> None:
        self.sine = cross(self.last, self.middle)

    def place(self, near: Pose, far: Pose, side: Value) -> tuple[Pose, Pose, Value]:
        block, carried = Pose(far.turn, self.first, near(self.first)), far(self.first)
        slide = cross(block.now - carried, far.turn * self.middle) / self.sine
        return block, Pose(far.turn, self.first, carried + far.turn * self.last * slide), 0.0


KINDS: dict[str, type[Dyad]] = {kind.__name__: kind for kind in (RRR, RRP, RPR, PRP, RPP)}
