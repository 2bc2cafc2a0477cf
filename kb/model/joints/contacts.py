"""What cams and gears share: a straight line of contact, and the bearings that tell what is left unsaid.

The line bears a force along its normal and a moment that would tilt it, and so leaves four freedoms.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from kb.errors import KbError
from kb.geometry import rigid
from kb.geometry.screws import cross, unit
from kb.model.joint import DEFAULT_AXIS, Joint
from kb.model.joints.chain import Screw, ScrewChain, sliding, turning
from kb.model.mechanism import Mechanism
from kb.model.topology import welded_bodies
from kb.numerics.arrays import Array
from kb.numerics.tolerances import ROUND_OFF
from kb.text import Text, msg

ALIGNED = 0.02
"""The sine below which two directions of a sketch are taken as one."""
SAME = 1e-6
"""The sine, or the share of a radius, below which two typed directions or centres cannot be told apart."""
_MOST_BEARINGS = 12


@dataclass(frozen=True)
class Moved:
    """A contact in another pose. Poses are 4×4 displacements from the drawn one."""

    amount: float
    """Its first coordinate."""
    first: Array
    contact: Array
    second: Array
    links: Mapping[str, Array]


@dataclass(frozen=True)
class ContactChain(ScrewChain):
    @property
    def working_screws(self) -> tuple[Screw, ...]:
        return tuple(screw for screw in self.screws if screw.freedom not in ("Ry", "Rz"))

    def redrawn(self, joint: Joint, moved: Moved) -> Joint:
        """The joint as it is drawn in another pose."""
        joint = joint.model_copy(update=self.found)
        return joint.model_copy(update=self._carried(joint, moved))

    def _carried(self, joint: Joint, moved: Moved) -> dict[str, Any]:
        keys: dict[str, Any] = {"at": carried_place(moved.contact, joint.at)}
        for key in ("axis", "normal"):
            if direction := getattr(joint, key):
                turned = rigid.carry_direction(moved.contact, np.array(direction))
                if is_length(turned - direction, turned):
                    keys[key] = spelt(turned)
        if joint.centres:
            sides = zip((moved.first, moved.second), joint.centres, strict=True)
            keys["centres"] = tuple(x if x == "flat" else carried_place(pose, x) for pose, x in sides)
        return keys


@dataclass(frozen=True)
class Bearing:
    """A hinge or a slide that holds a body, and the bodies on its other side."""

    direction: Array
    centre: Array | None
    others: frozenset[str] = frozenset()
    sense: int = 1
    """1 if the body moves along `direction` as the joint's coordinate grows, −1 if against it."""

    def velocity(self, at: Array) -> Array:
        return self.direction if self.centre is None else cross(self.direction, at - self.centre)

    def moves(self, at: Array) -> bool:
        return is_length(self.velocity(at), at)

    def beside(self, at: Array) -> "Bearing":
        """With its centre moved along its axis to the level of `at`."""
        if self.centre is None:
            return self
        return replace(self, centre=self.centre + ((at - self.centre) @ self.direction) * self.direction)


class Bearings:
    """The bearings of every link; links that are fixed together share theirs."""

    def __init__(self, mechanism: Mechanism, chains: Mapping[str, ScrewChain]) -> None:
        self._body = welded_bodies(mechanism)
        self.ground = self._body[mechanism.ground]
        self._of: dict[str, list[Bearing]] = {}
        for name, chain in sorted(chains.items()):
            turns = [screw for screw in chain.screws if screw.turn.any()]
            if len(turns) == 1:
                direction, centre = turns[0].turn, turns[0].point
            elif chain.dof == 1:
                direction, centre = chain.screws[0].slide, None
            else:
                continue
            links = mechanism.joints[name].links
            bodies = frozenset(self._body[link] for link in links)
            for body in bodies:
                sense = -1 if body == self._body[links[0]] else 1
                self._of.setdefault(body, []).append(Bearing(direction, centre, bodies - {body}, sense))

    def of(self, link: str) -> list[Bearing]:
        return self._of.get(self._body[link], [])

    def of_both(self, joint: Joint) -> tuple[list[Bearing], list[Bearing]]:
        at, (first, second) = np.array(joint.at), joint.links
        near = self.near(first, second), self.near(second, first)
        return [x.beside(at) for x in near[0]], [x.beside(at) for x in near[1]]

    def near(self, link: str, partner: str) -> list[Bearing]:
        """A frame may hold thousands: those on the partner's carriers and the nearest are enough."""
        held = self.of(link)
        if len(held) > _MOST_BEARINGS:
            mates = self.of(partner)
            carriers = frozenset().union(*(mate.others for mate in mates))
            shared = [bearing for bearing in held if bearing.others & carriers]
            held = (shared or held)[: _MOST_BEARINGS**2]
        return held


def sine(first: Array, second: Array) -> float:
    return float(np.linalg.norm(cross(unit(first), unit(second))))


def across(vector: Array, axis: Array) -> Array:
    return vector - (vector @ axis) * axis


def is_length(vector: Array, place: Array) -> bool:
    """Whether it is more than the round-off of coordinates such as those of `place`."""
    return bool(np.linalg.norm(vector) > 10 * ROUND_OFF * np.abs(place).max())


def spelt(vector: Array) -> tuple[float, ...]:
    return tuple(vector.tolist())


def carried_place(pose: Array, place: Any) -> tuple[float, ...]:
    return spelt(rigid.carry_point(pose, np.array(place)))


def found_keys(centres: Sequence[Array | None], normal: Array) -> dict[str, object]:
    return {"centres": tuple("flat" if x is None else spelt(x) for x in centres), "normal": spelt(normal)}


def out_of_plane(joint: Joint, at: Array, line: Array, normal: Array) -> list[Screw]:
    """It slides along its line and spins about its normal; a crowned one rocks too."""
    rocking = [turning(unit(cross(line, normal)), at)] if joint.crowned else []
    return [sliding(line), *rocking, turning(normal, at)]


def given_centres(joint: Joint, at: Array, axis: Array) -> list[Array | None]:
    centres = [None if c == "flat" else at + across(np.array(c) - at, axis) for c in joint.centres or ()]
    if centres and centres[0] is None and centres[1] is None and not (joint.profile or joint.law):
        raise KbError(msg('two "flat" faces make a prismatic or a planar joint.'))
    return centres


def laid_across_plane(joint: Joint, first: list[Bearing], second: list[Bearing]) -> tuple[Joint, list[Text]]:
    """Where both links move in one plane, the line of contact is across it, unless fully given otherwise."""
    held = first + second if first and second else []
    hinges, axis = [b.direction for b in held if b.centre is not None], unit(joint.axis)
    if not hinges or sine(axis, hinges[0]) < ALIGNED:
        return joint, []
    in_plane = [b.direction for b in held if b.centre is None] + [unit(n) for n in [joint.normal] if n]
    if any(sine(hinge, hinges[0]) > ALIGNED for hinge in hinges) or any(
        abs(direction @ hinges[0]) > ALIGNED for direction in in_plane
    ):
        return joint, []
    update = {"axis": tuple(hinges[0].tolist())}
    words = [msg("the line of contact is parallel to the hinges")]
    if joint.axis == DEFAULT_AXIS:
        return joint.model_copy(update=update), words
    if joint.normal or joint.centres or joint.profile or joint.law or abs(axis @ hinges[0]) > ALIGNED:
        return joint, []
    words.append(msg("`axis` is the normal"))
    return joint.model_copy(update=update | {"normal": joint.axis}), words
