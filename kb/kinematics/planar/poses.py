"""Between the complex plane in which linkages are solved and the ground's coordinates."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from kb.geometry import rigid
from kb.geometry.screws import rotation_twist, translation_twist, unit
from kb.kinematics.drive import Drive
from kb.kinematics.planar.stages import DyadStage, Placed
from kb.kinematics.trajectory import Poses, Vector, carrier, stacked
from kb.kinematics.transmission import pushing_angles
from kb.loops.plane import Plane
from kb.model.joint import DEFAULT_AXIS
from kb.model.joints.types import type_of
from kb.model.mechanism import Mechanism, Point
from kb.model.topology import Edge, edges_of
from kb.numerics.arrays import Array
from kb.numerics.jets import Jet, Value, angle_of, as_jet
from kb.numerics.tolerances import EXACT


class Sheet:
    """The plane of motion as the complex plane."""

    def __init__(self, plane: Plane) -> None:
        self.normal = plane.normal
        self.axes: list[complex] = (plane.axes[0] + 1j * plane.axes[1]).tolist()
        """The ground's x, y and z as the plane sees them."""
        self.is_xy = self.axes == [1, 1j, 0]

    def place(self, at: Sequence[Value]) -> Value:
        x, y, z = self.axes
        return at[0] * x + at[1] * y + at[2] * z

    def direction(self, along: Vector) -> complex:
        return (z := self.place(along)) / abs(z)


@dataclass(slots=True)
class Setting:
    """What all the stages of a mechanism share."""

    mechanism: Mechanism
    plane: Plane
    sheet: Sheet
    bodies: Mapping[str, str]
    """For each link, the one that it is fixed to."""
    drive: Drive
    size: float

    @property
    def ground(self) -> str:
        return self.bodies[self.mechanism.ground]

    @property
    def coincident(self) -> float:
        """Places as near as this are one: an exact length, with room for the error of a chain of groups."""
        return 1000 * EXACT * self.size

    def where(self, name: str, letter: str) -> complex:
        """A joint's place if it turns (R), or its direction if it slides (P). A slot does both."""
        joint = self.mechanism.joints[name]
        if joint.at is None or letter == "P":
            return self.sheet.direction(joint.axis)
        return self.sheet.place(joint.at)


class PlanarPoses:
    def __init__(
        self,
        setting: Setting,
        placed: Placed,
        stages: Sequence[object],
        grouped: Mapping[str, Poses],
        sweep: Array,
    ) -> None:
        """`grouped` has, for each joint of a group that is followed by continuation, that group's poses."""
        self._mechanism, self._sheet, self._bodies = setting.mechanism, setting.sheet, setting.bodies
        self._placed, self._stages, self._grouped, self._sweep = placed, stages, grouped, sweep

    def point(self, link: str, at: Vector) -> list[Jet]:
        if link == self._mechanism.ground:
            return [as_jet(x) for x in at]
        now = as_jet(self._placed[self._bodies[link]](z := self._sheet.place(at)))
        if self._sheet.is_xy:
            return [now.real, now.imag, Jet(at[2], 0.0, 0.0)]
        return [((now - z) * axis.conjugate()).real + x for x, axis in zip(at, self._sheet.axes, strict=True)]

    def joint(self, name: str) -> list[Jet]:
        joint = self._mechanism.joints[name]
        assert joint.at is not None
        if type_of(joint).is_contact:
            return self._grouped[name].joint(name)
        return self.point(carrier(joint, self._mechanism.ground), joint.at)

    def coordinates(self) -> list[Value]:
        """The x, y, vx, vy, ax and ay of every joint and then every point, if the plane is xy."""
        parts: list[Value] = []
        for name in (*self._mechanism.joints, *self._mechanism.points):
            now = self._now(name)
            z, v, a = (now.value, now.first, now.second) if isinstance(now, Jet) else (now, 0.0, 0.0)
            parts += z.real, z.imag, v.real, v.imag, a.real, a.imag
        return parts

    def _now(self, name: str) -> Value:
        part = self._mechanism.joints.get(name) or self._mechanism.points[name]
        assert part.at is not None
        z = part.at[0] + part.at[1] * 1j
        if isinstance(part, Point):
            return self._placed[self._bodies[part.link]](z)
        if (kind := type_of(part)).is_contact:
            x, y, _ = self._grouped[name].joint(name)
            return x + y * 1j
        # A link that was placed from this hinge has its motion already.
        for link in part.links if kind.is_hinge else ():
            if (pose := self._placed[self._bodies[link]]).drawn == z:
                return pose.now
        return self._placed[self._bodies[carrier(part, self._mechanism.ground)]](z)

    def angle(self, link: str, axis: Array) -> Jet:
        angle, normal = angle_of(self._placed[self._bodies[link]].turn), self._sheet.normal
        return angle if axis is normal or axis @ normal > 0 else angle * -1.0

    def rotation(self, link: str) -> tuple[Array, Array, Array]:
        normal = self._sheet.normal
        turned, omega, alpha = stacked([self.angle(link, normal) * x for x in normal], len(self._sweep))
        return rigid.rotation(turned), omega, alpha

    def twists(self) -> dict[Edge, Array]:
        twists = {}
        for edge in edges_of(self._mechanism):
            joint = self._mechanism.joints[edge.joint]
            if type_of(joint).is_hinge:
                twists[edge] = self._turning(edge, joint.axis)
            elif type_of(joint).is_slide:
                twists[edge] = self._sliding(edge, joint.axis)
            elif type_of(joint).is_slot:
                turning = self._turning(edge, joint.normal or DEFAULT_AXIS)
                twists[edge] = np.concatenate([self._sliding(edge, joint.axis), turning], axis=1)
            elif type_of(joint).is_weld:
                twists[edge] = np.zeros((len(self._sweep), 0, 6))
            else:
                twists[edge] = self.contact_twists(edge.joint)
        return twists

    def _turning(self, edge: Edge, axis: Vector) -> Array:
        place, normal = stacked(self.joint(edge.joint), len(self._sweep))[0], self._sheet.normal
        return rotation_twist(np.broadcast_to(normal * np.sign(normal @ axis), place.shape), place)[:, None]

    def _sliding(self, edge: Edge, axis: Vector) -> Array:
        return translation_twist(self.rotation(edge.first)[0] @ unit(axis))[:, None]

    def contact_twists(self, name: str) -> Array:
        return self._grouped[name].contact_twists(name)

    def transmissions(self) -> dict[str, Array]:
        angles = pushing_angles(self._mechanism, self, len(self._sweep)) if self._grouped else {}
        for stage in self._stages:
            if isinstance(stage, DyadStage):
                one, other = stage.links
                if (angle := stage.dyad.transmission(self._placed[one], self._placed[other])) is not None:
                    angles[stage.joint] = angle
        return angles
