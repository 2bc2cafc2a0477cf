"""The steps by which a planar linkage is solved. Each places links from those that are placed already."""

from dataclasses import dataclass

import numpy as np

from kb.kinematics.planar.dyads import Dyad, Pose
from kb.numerics.arrays import Array
from kb.numerics.jets import Jet, Value, as_jet, root, squared_length, turned, value_of

Placed = dict[str, Pose]

BLOCK = "\t"
"""Starts the name of the block that stands for a pin in a slot, as no link's name can."""
PIERS = np.array([-4.0, -3.0, -2.0, -1.0, 1.0, 2.0, 3.0, 4.0])
"""Where a bridge stands, in half widths from its middle."""
_THROUGH_PIERS = np.linalg.inv(np.vander(PIERS))


@dataclass(slots=True)
class InputStage:
    links: tuple[str, ...]
    bases: tuple[str, ...]
    turning: bool
    where: complex
    """The hinge's place, or the slide's direction."""
    gain: float

    def place(self, placed: Placed, sweep: Jet) -> None:
        base, amount = placed[self.bases[0]], sweep if self.gain == 1 else sweep * self.gain
        if self.turning:
            placed[self.links[0]] = Pose(turned(amount) * base.turn, self.where, base(self.where))
        else:
            placed[self.links[0]] = Pose(base.turn, base.drawn, base.now + base.turn * self.where * amount)


@dataclass(slots=True)
class Bridge:
    """Next to a change point the closed forms are 0/0, so the poses are interpolated from both sides."""

    middle: float
    half_width: float
    at_piers: tuple[Pose, Pose]

    def across(self, poses: tuple[Pose, ...], sweep: Array) -> tuple[Pose, ...]:
        if not len(rows := np.flatnonzero(np.abs(sweep - self.middle) < self.half_width)):
            return poses
        weights = np.vander((sweep[rows] - self.middle) / self.half_width, len(PIERS)) @ _THROUGH_PIERS

        def mended(whole: Value, at_piers: Value) -> Value:
            if not isinstance(whole, Jet):
                return whole
            parts = [np.full(len(sweep), part, complex) for part in whole]
            for part, known in zip(parts, as_jet(at_piers), strict=True):
                part[rows] = weights @ np.broadcast_to(known, PIERS.shape)
            return Jet(*parts)

        return tuple(
            Pose(mended(pose.turn, known.turn), pose.drawn, mended(pose.now, known.now))
            for pose, known in zip(poses, self.at_piers, strict=True)
        )


@dataclass(slots=True)
class DyadStage:
    links: tuple[str, ...]
    bases: tuple[str, ...]
    joint: str
    """The one between its two links."""
    dyad: Dyad
    side: float
    """Its assembly before the first of its change points."""
    change_points: tuple[float, ...] = ()
    """The motion that goes smoothly through one changes sides there."""
    bridges: tuple[Bridge, ...] = ()

    @property
    def named(self) -> tuple[str, ...]:
        """Its links that the mechanism has."""
        return tuple(link for link in self.links if not link.startswith(BLOCK))

    def place(self, placed: Placed, sweep: Jet) -> Value:
        """Returns the dyad's reach."""
        side: Value = self.side
        if self.change_points:
            side = side * (1 - 2 * (np.searchsorted(self.change_points, sweep.value) % 2))
        one, other, reach = self.dyad.place(placed[self.bases[0]], placed[self.bases[1]], side)
        for bridge in self.bridges:
            one, other = bridge.across((one, other), sweep.value)
        placed[self.links[0]], placed[self.links[1]] = one, other
        return reach


@dataclass(slots=True)
class PassiveStage:
    """A link on two hinges that keep their distance without it, such as a parallelogram's third crank."""

    links: tuple[str, ...]
    bases: tuple[str, ...]
    hinges: tuple[complex, complex]

    def span(self, placed: Placed) -> Value:
        return placed[self.bases[1]](self.hinges[1]) - placed[self.bases[0]](self.hinges[0])

    def stretch(self, placed: Placed) -> float:
        return float(np.abs(np.abs(value_of(self.span(placed))) - abs(self.hinges[1] - self.hinges[0])).max())

    def place(self, placed: Placed, sweep: Jet) -> None:
        turn = self.span(placed) / (self.hinges[1] - self.hinges[0])
        turn = turn / root(squared_length(turn))
        placed[self.links[0]] = Pose(turn, self.hinges[0], placed[self.bases[0]](self.hinges[0]))
