"""Choosing the solver for a mechanism, and what is known of its motion before any step is computed."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from kb.errors import KbError, quoted
from kb.geometry.screws import unit
from kb.kinematics.drive import Drive, Range, drive_of
from kb.kinematics.planar.planning import linkage_of
from kb.kinematics.trajectory import Trajectory, length_unit
from kb.loops.plane import TOLERANCE, Plane, find_plane
from kb.model.joints.chain import ScrewChain
from kb.model.joints.freedoms import joint_chains
from kb.model.joints.types import JOINT_TYPES
from kb.model.mechanism import Mechanism
from kb.numerics.arrays import Array
from kb.numerics.rank import null_space
from kb.text import Text, join

_TYPED_DIGITS = range(4, 13)


@dataclass(frozen=True)
class Motion:
    mechanism: Mechanism
    plane: Plane | None
    size: float
    drive: Drive
    trajectory: Trajectory
    range: Range

    def samples(self, count: int) -> Array:
        """Sweeps spread over the range, off the round numbers where special poses lie."""
        return self.range.start + (self.range.end - self.range.start) * (np.arange(count) + 0.4321) / count

    @property
    def input_unit(self) -> Text:
        """As it is written after a number."""
        return (
            Text("°", "°") if self.drive.lead.turning else join("", (" ", length_unit(self.mechanism.units)))
        )

    @cached_property
    def coordinates(self) -> str:
        """The letters of its columns: no z for a mechanism that lies in the xy plane."""
        places = [j.at for j in self.mechanism.joints.values()] + [
            p.at for p in self.mechanism.points.values()
        ]
        in_xy = self.plane and self.plane.normal[2] == 1 and not any(at and at[2] for at in places)
        return "xy" if in_xy else "xyz"

    @cached_property
    def axes(self) -> dict[str, Array | None]:
        """For each link the one direction about which it turns, or None if it has none."""
        if self.plane:
            return dict.fromkeys(self.mechanism.links, self.plane.normal)
        poses = self.trajectory.poses(self.samples(7))
        return {link: self._axis(link, poses.rotation(link)[1]) for link in self.mechanism.links}

    def _axis(self, link: str, omegas: Array) -> Array | None:
        if (fastest := np.abs(omegas).max()) < 1e-9:
            return np.eye(3)[2]
        across = null_space(omegas / fastest, 1e-6)
        if len(across) < 2:
            return None
        axis = np.cross(*across)
        joints = [joint for _, joint in sorted(self.mechanism.joints.items()) if link in joint.links]
        for joint in sorted(joints, key=lambda joint: self.mechanism.ground not in joint.links):
            if joint.type != "spherical" and abs(cosine := unit(joint.axis) @ axis) > 0.999:
                return axis * np.sign(cosine)
        return axis * np.sign(axis[np.abs(axis).argmax()])


def find_motion(mechanism: Mechanism, tolerance: float | None = None) -> Motion:
    """Of a mechanism whose lengths are fitted. Raises `KbError` unless its driven joints fix its motion."""
    if not mechanism.has_geometry:
        raise KbError(
            "A bare structure has no geometry to move: give every joint its `at`.",
            "У структурной схемы нет размеров, и двигать нечего: задайте каждой паре `at`.",
        )
    chains, turning = joint_chains(mechanism), {}
    mechanism = _spelt_out(mechanism, chains)
    for name, joint in mechanism.joints.items():
        if joint.driven:
            if chains[name].dof != 1:
                raise KbError(
                    "The joint {name} has {count} freedoms, and only a joint with one can be driven.",
                    "Подвижность пары {name} равна {count}, а ведущей может быть только одноподвижная пара.",
                    name=quoted(name),
                    count=chains[name].dof,
                )
            turning[name] = bool(chains[name].screws[0].turn.any())
    places = np.array([joint.at for joint in mechanism.joints.values()])
    size = 2 * float(np.linalg.norm(places - places.mean(axis=0), axis=1).max()) or 1.0
    rounding = min(_rounding(places) / size, TOLERANCE) if tolerance is None else tolerance
    plane = find_plane(mechanism, tolerance, chains)
    drive = drive_of(mechanism, turning, size) if turning else None
    tolerance = TOLERANCE if tolerance is None else tolerance
    trajectory: Trajectory | None = None
    if plane and drive:
        trajectory = linkage_of(mechanism, plane, drive, size, tolerance, rounding)
    if drive is None or trajectory is None:
        # Imported here, so that a plain linkage does not wait for it.
        from kb.kinematics.spatial.following import follow_loops

        trajectory = follow_loops(mechanism, plane, drive)
    assert drive is not None
    return Motion(mechanism, plane, size, drive, trajectory, drive.range_on(trajectory))


def _spelt_out(mechanism: Mechanism, chains: Mapping[str, ScrewChain]) -> Mechanism:
    """A pair's code that stands for a plain hinge or slide becomes that type, and a cam or a gear gets the
    centres that it took from its links' bearings."""
    changes: dict[str, dict[str, Any]] = {name: dict(x.found) for name, x in chains.items() if x.found}
    for name, joint in mechanism.joints.items():
        if joint.type not in JOINT_TYPES and chains[name].dof == 1:
            turn, slide = chains[name].screws[0].turn, chains[name].screws[0].slide
            if turn.any() != slide.any():
                kind = "revolute" if turn.any() else "prismatic"
                changes[name] = {"type": kind, "axis": tuple((turn + slide).tolist()), "normal": None}
    joints = {name: mechanism.joints[name].model_copy(update=change) for name, change in changes.items()}
    return mechanism.model_copy(update={"joints": mechanism.joints | joints}) if joints else mechanism


def _rounding(places: Array) -> float:
    """How far a length may be off, with coordinates typed to the digits that they have, four at least."""
    numbers = places[places != 0].tolist()
    for digits in _TYPED_DIGITS if numbers else ():
        if all(float(f"{x:.{digits}g}") == x for x in numbers):
            return 2 * 10.0 ** (math.floor(math.log10(max(map(abs, numbers)))) + 1 - digits)
    return 0.0
