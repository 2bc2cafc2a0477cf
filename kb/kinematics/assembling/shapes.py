"""The rigid links of a planar linkage. Places and directions are complex numbers."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from kb.numerics.arrays import Array
from kb.text import Text


@dataclass(frozen=True, eq=False)
class Shape:
    """A link in its own axes."""

    places: dict[str, complex]
    """Of its joints and points; for a slide, any point of the guide."""
    guides: dict[str, complex] = field(default_factory=dict)
    """The unit direction of each slide."""
    heading: complex = 1
    """The direction of the link itself."""
    is_drawn: bool = True
    """Its own axes are the ground's in the sketch."""
    assumed: tuple[Text, ...] = ()
    """What its lengths left open, as it was taken."""

    @property
    def size(self) -> float:
        first = next(iter(self.places.values()))
        return max(abs(place - first) for place in self.places.values())


class Pose(NamedTuple):
    """A shape, and what takes it from its own axes to the ground's."""

    shape: Shape
    turn: complex = 1
    shift: complex = 0

    def carry(self, place: complex) -> complex:
        return self.shift + self.turn * place

    def place(self, name: str) -> complex:
        return self.carry(self.shape.places[name])

    def guide(self, name: str) -> complex:
        return self.turn * self.shape.guides[name]


def marks(poses: Iterable[Pose], origin: complex, size: float, undirected: Collection[str]) -> Array:
    """Numbers that tell two assemblies apart: every pin and point, and the line of every guide."""
    found = []
    for pose in poses:
        for name in sorted(pose.shape.places):
            place = (pose.place(name) - origin) / size
            if name in pose.shape.guides:
                guide = pose.guide(name)
                found += [guide * (place / guide).imag, guide**2 if name in undirected else guide]
            else:
                found.append(place)
    return np.array(found, complex)
