"""What both solvers give: the poses along the sweep, and the special places on the way.

The sweep is one number. It is 0 in the drawn pose, and the fastest input moves by one radian, or by one size
of the mechanism, as it grows by 1.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from kb.errors import quoted
from kb.model.joint import Joint
from kb.model.joints.types import type_of
from kb.model.link_names import quoted_link
from kb.model.mechanism import Mechanism, Point
from kb.model.topology import Edge
from kb.numerics.arrays import Array
from kb.numerics.jets import Jet
from kb.text import Text, join

Vector = tuple[float, float, float]

NEAR_MISS = 2e-3
"""Links that miss a change point by less than this share of their length get a warning."""


@dataclass(frozen=True)
class Event:
    """A limit of the input or a change point, and the links that line up there."""

    sweep: float
    links: tuple[str, ...]


@dataclass(frozen=True)
class NearMiss(Event):
    """Links that nearly have a change point: at their closest approach, or at the limit that they make."""

    gap: float
    """By how much a length would have to change, in the mechanism's units."""


class Poses(Protocol):
    """The links at some values of the sweep, in the ground's coordinates and the mechanism's units."""

    def point(self, link: str, at: Vector) -> list[Jet]:
        """The x, y and z of the point of a link that was drawn `at`."""

    def joint(self, name: str) -> list[Jet]:
        """The x, y and z of a joint."""

    def angle(self, link: str, axis: Array) -> Jet:
        """How far a link that turns only about `axis` has turned, but for whole turns."""

    def rotation(self, link: str) -> tuple[Array, Array, Array]:
        """A link's rotation matrices, angular velocities and angular accelerations."""

    def twists(self) -> dict[Edge, Array]:
        """Each edge's freedoms about the origin, as (step, freedom, 6)."""

    def contact_twists(self, name: str) -> Array:
        """Those of one cam or gear."""

    def transmissions(self) -> dict[str, Array]:
        """The transmission angles in radians, by the joint at which each is taken."""


class Trajectory(Protocol):
    lower: Event | None
    upper: Event | None
    change_points: list[Event]
    near_misses: list[NearMiss]
    rows_at_once: int
    notes: list[Text]

    def poses(self, sweep: Array) -> Poses: ...


class StuckError(Exception):
    """This solver cannot move the mechanism: a more general one has to try, or the inputs are at fault."""


def carrier(joint: Joint, ground: str) -> str:
    """The link whose point stands for a joint: the pin's in a slot; of any other that slides, the second
    unless that is the ground."""
    if type_of(joint).is_slot:
        return joint.links[1]
    if ground in joint.links and ((kind := type_of(joint)).is_pin or kind.is_weld):
        return ground
    return joint.links[0] if joint.links[1] == ground else joint.links[1]


def traced(point: Point, poses: Poses) -> list[Jet]:
    assert point.at is not None, "The reading of geometry places every point."
    return poses.point(point.link, point.at)


def places(mechanism: Mechanism, poses: Poses) -> Iterator[tuple[str, list[Jet]]]:
    """Every joint, then every traced point."""
    yield from ((name, poses.joint(name)) for name in mechanism.joints)
    yield from ((name, traced(point, poses)) for name, point in mechanism.points.items())


def stacked(coordinates: list[Jet], count: int) -> tuple[Array, Array, Array]:
    """A point's places, velocities and accelerations, each as (step, 3)."""
    parts = np.empty((3, count, 3))
    for k, coordinate in enumerate(coordinates):
        parts[0, :, k], parts[1, :, k], parts[2, :, k] = coordinate
    return parts[0], parts[1], parts[2]


def named_links(links: Iterable[str], mechanism: Mechanism) -> Text:
    return listed(links, lambda link: quoted_link(link, mechanism.name))


def listed(names: Iterable[str], named: Callable[[str], Text] = quoted, most: int = 12) -> Text:
    """Names in quotation marks, for a message."""
    distinct = list(dict.fromkeys(names))
    return join(", ", [*map(named, distinct[:most]), *["…"] * (len(distinct) > most)])
