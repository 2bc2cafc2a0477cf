"""Between the complex plane in which linkages are solved and the ground's coordinates."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from kb.geometry import rigid
from kb.geometry.screws import rotation_twist, translation_twist, unit
from kb.kinematics.drive import Drive
from kb.kinematics.planar.dyads import Pose
from kb.kinematics.planar.stages import DyadStage
from kb.kinematics.trajectory import Poses, Vector, carrier, stacked
from kb.kinematics.transmission import pushing_angles
from kb.loops.plane import Plane
from kb.model.mechanism import Mechanism
from kb.model.topology import Edge, edges_of
from kb.numerics.arrays import Array
from kb.numerics.jets import Jet, Value, angle_of, as_jet


@dataclass(frozen=True)
class Sheet:
    """The plane of motion, with the mechanism near its origin and of size 1."""

    origin: Vector
    size: float
    axes: tuple[complex, ...]
    """The ground's x, y and z as the plane sees them."""
    normal: Array

    def place(self, at: Sequence[Value]) -> Value:
        return sum((x - o) * axis for x, o, axis in zip(at, self.origin, self.axes, strict=True)) / self.size

    def direction(self, along: Vector) -> complex:
        z = sum(x * axis for x, axis in zip(along, self.axes, strict=True))
        return z / abs(z)


@dataclass(frozen=True)
class Setting:
    """What all the stages of a mechanism share. `bodies` maps each link to the one that it is fixed to."""

    mechanism: Mechanism
    plane: Plane
    sheet: Sheet
    bodies: Mapping[str, str]
    drive: Drive
    tolerance: float
    rounding: float


@dataclass(frozen=True)
class PlanarPoses:
    mechanism: Mechanism
    sheet: Sheet
    poses: Mapping[str, Pose]
    dyads: Sequence[DyadStage]
    grouped: Mapping[str, Poses]
    """For each joint of a group that is followed by continuation, the poses of that group."""
    count: int

    def point(self, link: str, at: Vector) -> list[Jet]:
        if link == self.mechanism.ground:
            return [as_jet(x) for x in at]
        z, pose = self.sheet.place(at), self.poses[link]
        moved = as_jet(pose(z) - z) * self.sheet.size
        return [_along(moved, axis) + x for x, axis in zip(at, self.sheet.axes, strict=True)]

    def joint(self, name: str) -> list[Jet]:
        joint = self.mechanism.joints[name]
        assert joint.at is not None
        if joint.type in ("cam", "gear"):
            return self.grouped[name].joint(name)
        return self.point(carrier(joint, self.mechanism.ground), joint.at)

    def angle(self, link: str, axis: Array) -> Jet:
        angle = angle_of(self.poses[link].turn)
        return angle if axis @ self.sheet.normal > 0 else angle * -1.0

    def rotation(self, link: str) -> tuple[Array, Array, Array]:
        normal = self.sheet.normal
        turned, omega, alpha = stacked([self.angle(link, normal) * x for x in normal], self.count)
        return rigid.rotation(turned), omega, alpha

    def twists(self) -> dict[Edge, Array]:
        twists = {}
        for edge in edges_of(self.mechanism):
            joint = self.mechanism.joints[edge.joint]
            if joint.type == "revolute":
                place = stacked(self.joint(edge.joint), self.count)[0]
                axis = self.sheet.normal * np.sign(self.sheet.normal @ joint.axis)
                twists[edge] = rotation_twist(np.broadcast_to(axis, place.shape), place)[:, None]
            elif joint.type == "prismatic":
                twists[edge] = translation_twist(self.rotation(edge.first)[0] @ unit(joint.axis))[:, None]
            elif joint.type == "fixed":
                twists[edge] = np.zeros((self.count, 0, 6))
            else:
                twists[edge] = self.contact_twists(edge.joint)
        return twists

    def contact_twists(self, name: str) -> Array:
        return self.grouped[name].contact_twists(name)

    def transmissions(self) -> dict[str, Array]:
        angles = pushing_angles(self.mechanism, self, self.count) if self.grouped else {}
        for stage in self.dyads:
            holders = (self.poses[base] for base in stage.bases)
            near, far = (
                Pose(as_jet(pose.turn).value, pose.drawn, as_jet(pose.now).value) for pose in holders
            )
            if (angle := stage.dyad.transmission(near, far)) is not None:
                angles[stage.joint] = angle
        return angles


def _along(z: Jet, axis: complex) -> Jet:
    """The usual plane, xy, needs no arithmetic."""
    if axis in (1, 1j):
        return z.real if axis == 1 else z.imag
    return (z * axis.conjugate()).real if axis else as_jet(0.0)
