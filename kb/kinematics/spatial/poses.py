"""Points, angles and twists from the coordinates of the loop closure."""

from functools import cached_property

import numpy as np

from kb.geometry import rigid
from kb.geometry.screws import cross, perpendiculars
from kb.kinematics.trajectory import Vector, carrier
from kb.kinematics.transmission import pushing_angles
from kb.loops.closure import Closure
from kb.model.joints.types import type_of
from kb.model.topology import Edge
from kb.numerics.arrays import Array
from kb.numerics.jets import Jet


class SpatialPoses:
    def __init__(self, closure: Closure, q: Array, rates: Array, accelerations: Array) -> None:
        self._closure, self._q = closure, Jet(q, rates, accelerations)
        self._index = {link: i for i, link in enumerate(closure.links)}
        self._poses = closure.link_poses(q)
        self._twists, self._changes = closure.link_motions(q, rates, accelerations)

    def _carried(self, link: str, drawn: Array) -> tuple[Array, Array, Array]:
        i = self._index[link]
        twist, change = self._twists[:, i], self._changes[:, i]
        place = rigid.carry_point(self._poses[:, i], drawn)
        velocity = twist[:, 3:] + cross(twist[:, :3], place)
        return place, velocity, change[:, 3:] + cross(change[:, :3], place) + cross(twist[:, :3], velocity)

    def point(self, link: str, at: Vector) -> list[Jet]:
        if link == self._closure.mechanism.ground:
            return [Jet(x, 0.0, 0.0) for x in at]
        return _by_coordinate(*self._carried(link, np.array(at)))

    def joint(self, name: str) -> list[Jet]:
        joint = self._closure.mechanism.joints[name]
        assert joint.at is not None
        if not type_of(joint).is_contact:
            return self.point(carrier(joint, self._closure.mechanism.ground), joint.at)
        drawn, along, bend = self._contact(self._closure.edge(name), np.array(joint.at))
        place, velocity, acceleration = self._carried(joint.links[0], drawn)
        turn, omega, _ = self.rotation(joint.links[0])
        along, bend = ((turn @ x[..., None])[..., 0] for x in (along, bend))
        return _by_coordinate(place, velocity + along, acceleration + 2 * cross(omega, along) + bend)

    def _contact(self, edge: Edge, at: Array) -> tuple[Array, Array, Array]:
        """How the point of contact travels over the first link."""
        screw, column = self._closure.chains[edge].screws[0], self._closure.columns[edge][0]
        amount, rate, change = (part[:, column, None] for part in self._q)
        if screw.profile:
            place, along, bend = (screw.profile.point(amount[:, 0], order) for order in range(3))
        else:
            place = rigid.carry_point(
                rigid.displacement(amount * screw.turn, screw.point, amount * screw.slide), at
            )
            along = cross(screw.turn, place - screw.point) + screw.slide
            bend = cross(screw.turn, along)
        return place, along * rate, along * change + bend * rate**2

    def angle(self, link: str, axis: Array) -> Jet:
        turn, omega, alpha = self.rotation(link)
        first, second = perpendiculars(axis)
        turned = turn @ first
        return Jet(np.arctan2(turned @ second, turned @ first), omega @ axis, alpha @ axis)

    def rotation(self, link: str) -> tuple[Array, Array, Array]:
        i = self._index[link]
        return self._poses[:, i, :3, :3], self._twists[:, i, :3], self._changes[:, i, :3]

    @cached_property
    def _freedoms(self) -> Array:
        return self._closure.twists(self._q.value)

    def twists(self) -> dict[Edge, Array]:
        return {edge: self._freedoms[:, columns] for edge, columns in self._closure.columns.items()}

    def contact_twists(self, name: str) -> Array:
        return self._freedoms[:, self._closure.columns[self._closure.edge(name)]]

    def transmissions(self) -> dict[str, Array]:
        return pushing_angles(self._closure.mechanism, self, len(self._poses))


def _by_coordinate(place: Array, velocity: Array, acceleration: Array) -> list[Jet]:
    return [Jet(*parts) for parts in zip(place.T, velocity.T, acceleration.T, strict=True)]
