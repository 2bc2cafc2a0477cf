"""A joint's finite motion as a chain of simple screws from its first link to its second."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from typing import TYPE_CHECKING, Self

import numpy as np

from kb.geometry.screws import rotation_twist
from kb.numerics.arrays import Array
from kb.text import Text

if TYPE_CHECKING:
    from kb.geometry.profile import Profile

_NONE = np.zeros(3)


@dataclass(frozen=True)
class Screw:
    """Per unit of one coordinate: a turn about `point`, and a slide. Both are as drawn."""

    turn: Array
    slide: Array
    point: Array
    geared: bool = False
    """It shares the coordinate of the chain's first screw."""
    profile: "Profile | None" = None
    """It follows this curve, so its twist changes along the way."""
    freedom: str = ""
    """Rx…Tz in the joint's own axes."""

    @property
    def twist(self) -> Array:
        twist = rotation_twist(self.turn, self.point)
        twist[3:] += self.slide
        return twist


def turning(axis: Array, point: Array, lead_per_radian: float = 0.0, freedom: str = "") -> Screw:
    return Screw(axis, lead_per_radian * axis, point, freedom=freedom)


def sliding(direction: Array, freedom: str = "") -> Screw:
    return Screw(_NONE, direction, _NONE, freedom=freedom)


@dataclass(frozen=True)
class ScrewChain:
    """Each screw is carried by those before it."""

    screws: tuple[Screw, ...]
    contact: int = 0
    """How many of the screws carry the joint's `at`, `axis` and `normal`."""
    ball: bool = False
    """The last three screws turn every way about one point."""
    assumed: Text | None = None
    """What the description left out and was taken to be."""
    found: dict[str, object] = field(default_factory=dict)
    """Keys of the joint that were derived or assumed."""
    radius: float = 0.0
    """From a cam's contact to its farther centre of curvature: a length that the screws do not show."""
    gimbal: bool = False
    """The ball's turns follow each other, the driven ones first, so that each has an angle to drive."""

    @property
    def has_rotation_vector(self) -> bool:
        """Any other ball's coordinates are one, which has no gimbal lock."""
        return self.ball and not self.gimbal

    @property
    def columns(self) -> list[int]:
        """Each screw's coordinate, counted from 0."""
        own = count()
        return [0 if screw.geared else next(own) for screw in self.screws]

    @property
    def dof(self) -> int:
        return sum(not screw.geared for screw in self.screws)

    @property
    def turns(self) -> bool:
        """Its first coordinate is an angle."""
        return bool(self.screws[0].turn.any())

    @property
    def freedoms(self) -> tuple[str, ...]:
        """The name of each coordinate."""
        return tuple(screw.freedom for screw in self.screws if not screw.geared)

    @property
    def working_screws(self) -> tuple[Screw, ...]:
        """Without those that only take up misalignment."""
        return self.screws

    def named(self, freedoms: Sequence[str]) -> Self:
        """With these names for its coordinates, in order."""
        names = dict(zip(range(self.dof), freedoms, strict=True))
        pairs = zip(self.screws, self.columns, strict=True)
        return replace(self, screws=tuple(replace(screw, freedom=names[column]) for screw, column in pairs))

    @property
    def twists(self) -> Array:
        """A row for each freedom in the drawn pose, about the origin."""
        twists = np.zeros((self.dof, 6))
        for column, screw in zip(self.columns, self.screws, strict=True):
            twists[column] += screw.twist
        return twists
