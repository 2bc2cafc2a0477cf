"""The five kinds of dyad in closed form, over all steps at once.

Points of the plane are complex numbers. A dyad is placed from the poses of the two links that hold it.
Each has a `reach`, one number that those poses fix, and it closes while the reach is within its `bounds`.
On a bound its two assemblies meet; `side`, +1 or −1, says which of them is wanted.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace

import numpy as np

from kb.numerics.jets import Value, as_jet, cross, root, squared_length

FARTHEST_SLIDE = 10.0
"""In sizes of the mechanism: where a slider between guides that turn parallel counts as having left."""


@dataclass(frozen=True, slots=True)
class Pose:
    """A link's displacement from the drawn pose: it has turned by `turn`; its point `drawn` is at `now`."""

    turn: Value = 1 + 0j
    drawn: complex = 0j
    now: Value = 0j

    def __call__(self, z: complex) -> Value:
        return self.now if z == self.drawn else self.turn * (z - self.drawn) + self.now

    def parts(self) -> tuple[Value, ...]:
        return *as_jet(self.turn), *as_jet(self.now)


@dataclass(frozen=True)
class Dyad(ABC):
    """For each joint: a hinge's drawn place, or a slide's unit direction. Lengths are about 1."""

    first: complex
    middle: complex
    last: complex

    @abstractmethod
    def place(self, near: Pose, far: Pose, side: Value) -> tuple[Pose, Pose]:
        """The poses of the link on the `first` joint and of the link on the `last`."""

    def reach(self, near: Pose, far: Pose) -> Value:
        return 0.0

    @property
    def bounds(self) -> tuple[float, float]:
        return -math.inf, math.inf

    @property
    def drawn_side(self) -> float:
        return 1.0

    def length_of(self, reach: Value) -> Value:
        """The distance that a reach stands for."""
        return reach

    def reach_of(self, length: float) -> float:
        return length

    @property
    def extent(self) -> float:
        """Its own size, by which rounding is judged."""
        return 1.0

    def with_bounds(self, low: float | None, high: float | None) -> "Dyad":
        """The nearest dyad that has these bounds; None leaves one free."""
        return self

    def transmission(self, near: Pose, far: Pose) -> Value | None:
        """The transmission angle in radians, 0 or π where it jams, for the kinds that have one."""
        return None


@dataclass(frozen=True)
class BetweenHinges(Dyad):
    """The reach is the squared distance between the outer hinges, which is smooth where they pass."""

    shift: complex = 0j
    """Of the last hinge on the link that holds it."""

    def hinges(self, near: Pose, far: Pose) -> tuple[Value, Value]:
        return near(self.first), far(self.last + self.shift)

    def reach(self, near: Pose, far: Pose) -> Value:
        start, end = self.hinges(near, far)
        return squared_length(end - start)

    def meeting(self, near: Pose, far: Pose) -> "BetweenHinges":
        """The nearest dyad whose outer hinges coincide in this one pose."""
        start, end = self.hinges(near, far)
        return replace(self, shift=self.shift + complex(np.ravel((start - end) / far.turn)[0]))

    def length_of(self, reach: Value) -> Value:
        return root(reach)

    def reach_of(self, length: float) -> float:
        return length**2

    @property
    def extent(self) -> float:
        return max(abs(self.last - self.first), self.length_of(self.bounds[0])) or 1.0


@dataclass(frozen=True)
class RRR(BetweenHinges):
    corrections: tuple[float, float] = (0.0, 0.0)
    """Added to the drawn lengths of the two links."""

    @property
    def arms(self) -> tuple[float, float]:
        first, last = self.corrections
        return abs(self.middle - self.first) + first, abs(self.middle - self.last) + last

    @property
    def extent(self) -> float:
        return sum(self.arms)

    def place(self, near: Pose, far: Pose, side: Value) -> tuple[Pose, Pose]:
        a, b = self.arms
        start, end = self.hinges(near, far)
        span = end - start
        inverse = 1 / squared_length(span)
        along = inverse * ((a * a - b * b) / 2) + 0.5
        arm = span * (along + root(inverse * (a * a) - along * along) * (1j * side))
        return (
            Pose(arm * (_unit(self.middle - self.first).conjugate() / a), self.first, start),
            Pose((arm - span) * (_unit(self.middle - self.last).conjugate() / b), self.last, end),
        )

    @property
    def bounds(self) -> tuple[float, float]:
        a, b = self.arms
        return (a - b) ** 2, (a + b) ** 2

    @property
    def drawn_side(self) -> float:
        return _sign(cross(self.last - self.first, self.middle - self.first))

    def with_bounds(self, low: float | None, high: float | None) -> "RRR":
        a, b = self.arms
        more = 0.0 if high is None else self.length_of(high) - (a + b)
        apart = 0.0 if low is None else math.copysign(self.length_of(low), a - b) - (a - b)
        return replace(self, corrections=((more + apart) / 2, (more - apart) / 2))

    def transmission(self, near: Pose, far: Pose) -> Value:
        a, b = self.arms
        return np.arccos(np.clip((a * a + b * b - self.reach(near, far)) / (2 * a * b), -1, 1))


@dataclass(frozen=True)
class RRP(Dyad):
    """A rod and a slider. The reach is the distance from the rod's outer hinge to the slider's line."""

    longer: float = 0.0
    aside: float = 0.0

    @property
    def rod(self) -> float:
        return abs(self.middle - self.first) + self.longer

    @property
    def extent(self) -> float:
        return self.rod

    def reach(self, near: Pose, far: Pose) -> Value:
        return cross(far.turn * self.last, far(self.middle) - near(self.first))

    def place(self, near: Pose, far: Pose, side: Value) -> tuple[Pose, Pose]:
        start, guide = near(self.first), far.turn * self.last
        across = cross(guide, far(self.middle) - start) + self.aside
        arm = guide * (root(self.rod**2 - across * across) * side + across * 1j)
        turn = arm * (_unit(self.middle - self.first).conjugate() / self.rod)
        return Pose(turn, self.first, start), Pose(far.turn, self.middle, start + arm)

    @property
    def bounds(self) -> tuple[float, float]:
        return -self.rod - self.aside, self.rod - self.aside

    @property
    def drawn_side(self) -> float:
        return _sign(((self.middle - self.first) / self.last).real)

    def with_bounds(self, low: float | None, high: float | None) -> "RRP":
        if low is None or high is None:
            return replace(self, longer=abs(low or high or self.rod) - self.rod)
        return replace(self, longer=(high - low) / 2 - self.rod, aside=-(high + low) / 2)

    def transmission(self, near: Pose, far: Pose) -> Value:
        return np.arccos(np.clip(np.abs(self.reach(near, far) + self.aside) / self.rod, 0, 1))


@dataclass(frozen=True)
class RPR(BetweenHinges):
    """A block in a slotted link."""

    aside: float = 0.0

    @property
    def offset(self) -> float:
        return cross(self.middle, self.last - self.first) + self.aside

    def place(self, near: Pose, far: Pose, side: Value) -> tuple[Pose, Pose]:
        start, end = self.hinges(near, far)
        span = end - start
        along = root(squared_length(span) - self.offset**2) * side
        turn = span / ((along + 1j * self.offset) * self.middle)
        return Pose(turn, self.first, start), Pose(turn, self.last, end)

    @property
    def bounds(self) -> tuple[float, float]:
        return self.offset**2, math.inf

    @property
    def drawn_side(self) -> float:
        return _sign(((self.last - self.first) / self.middle).real)

    def with_bounds(self, low: float | None, high: float | None) -> "RPR":
        if low is None:
            return self
        return replace(self, aside=math.copysign(self.length_of(low), self.offset) - self.offset)

    def transmission(self, near: Pose, far: Pose) -> Value:
        return np.arccos(np.clip(abs(self.offset) / np.maximum(root(self.reach(near, far)), 1e-12), 0, 1))


@dataclass(frozen=True)
class PRP(Dyad):
    """Two sliders hinged together. It has one assembly, which runs away as the guides turn parallel."""

    def _terms(self, near: Pose, far: Pose) -> tuple[Value, Value]:
        guide = far.turn * self.last
        return cross(far(self.middle) - near(self.middle), guide), cross(near.turn * self.first, guide)

    def reach(self, near: Pose, far: Pose) -> Value:
        apart, sine = self._terms(near, far)
        return sine * sine - apart * apart / FARTHEST_SLIDE**2

    @property
    def bounds(self) -> tuple[float, float]:
        return 0.0, math.inf

    def place(self, near: Pose, far: Pose, side: Value) -> tuple[Pose, Pose]:
        apart, sine = self._terms(near, far)
        hinge = near(self.middle) + near.turn * self.first * (apart / sine)
        return Pose(near.turn, self.middle, hinge), Pose(far.turn, self.middle, hinge)


@dataclass(frozen=True)
class RPP(Dyad):
    """A block in a yoke. It always closes."""

    def place(self, near: Pose, far: Pose, side: Value) -> tuple[Pose, Pose]:
        block = Pose(far.turn, self.first, near(self.first))
        carried = far(self.first)
        slide = cross(block.now - carried, far.turn * self.middle) / cross(self.last, self.middle)
        return block, Pose(far.turn, self.first, carried + far.turn * self.last * slide)


KINDS: dict[str, type[Dyad]] = {kind.__name__: kind for kind in (RRR, RRP, RPR, PRP, RPP)}


def _unit(z: complex) -> complex:
    return z / abs(z)


def _sign(x: float) -> float:
    return -1.0 if x < 0 else 1.0
