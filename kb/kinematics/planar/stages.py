"""The steps by which a planar linkage is solved. Each places links from those that are placed already."""

from dataclasses import dataclass

import numpy as np

from kb.kinematics.planar.dyads import Dyad, Pose
from kb.numerics.jets import Jet, Value, root, squared_length, turned

Placed = dict[str, Pose]


@dataclass(frozen=True)
class InputStage:
    links: tuple[str]
    bases: tuple[str]
    turning: bool
    where: complex
    """The hinge's place, or the slide's direction."""
    gain: float

    def place(self, placed: Placed, sweep: Value) -> None:
        base, amount = placed[self.bases[0]], sweep * self.gain
        if self.turning:
            placed[self.links[0]] = Pose(turned(amount) * base.turn, self.where, base(self.where))
        else:
            placed[self.links[0]] = Pose(base.turn, base.drawn, base.now + base.turn * self.where * amount)


@dataclass(frozen=True)
class DyadStage:
    links: tuple[str, str]
    bases: tuple[str, str]
    joint: str
    """The one between its two links."""
    dyad: Dyad
    side: float = 1.0
    """Its assembly before the first of `flips`."""
    flips: tuple[float, ...] = ()
    """The sweeps of its flat poses. The motion that goes smoothly through one changes sides there."""

    def holders(self, placed: Placed) -> tuple[Pose, Pose]:
        return placed[self.bases[0]], placed[self.bases[1]]

    def place(self, placed: Placed, sweep: Value) -> None:
        side: Value = self.side
        if self.flips:
            passed = np.searchsorted(self.flips, sweep.value if isinstance(sweep, Jet) else sweep)
            side = side * (1 - 2 * (passed % 2))
        placed[self.links[0]], placed[self.links[1]] = self.dyad.place(*self.holders(placed), side)


@dataclass(frozen=True)
class PassiveStage:
    """A link on two hinges that keep their distance without it, such as a parallelogram's third crank."""

    links: tuple[str]
    bases: tuple[str, str]
    hinges: tuple[complex, complex]

    def span(self, placed: Placed) -> Value:
        return placed[self.bases[1]](self.hinges[1]) - placed[self.bases[0]](self.hinges[0])

    def stretch(self, placed: Placed) -> float:
        return float(np.abs(np.abs(self.span(placed)) - abs(self.hinges[1] - self.hinges[0])).max())

    def place(self, placed: Placed, sweep: Value) -> None:
        turn = self.span(placed) / (self.hinges[1] - self.hinges[0])
        turn = turn / root(squared_length(turn))
        placed[self.links[0]] = Pose(turn, self.hinges[0], placed[self.bases[0]](self.hinges[0]))
