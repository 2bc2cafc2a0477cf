"""Choosing the solver for a mechanism, and what is known of its motion before any step is computed."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from kb.errors import KbError, LimitError
from kb.geometry.screws import unit
from kb.kinematics.directions import drawn_directions
from kb.kinematics.drive import ROWS_A_TURN, ROWS_AT_ONCE, Drive, Range
from kb.kinematics.plan import Plan, shared_plan
from kb.kinematics.planar.linkage import Linkage
from kb.kinematics.planar.planning import stages_of
from kb.kinematics.planar.poses import Setting
from kb.kinematics.planar.stages import DyadStage
from kb.kinematics.reading import checked_tolerance, read_dimensions, read_freedoms
from kb.kinematics.trajectory import StuckError, Trajectory
from kb.loops.plane import Plane
from kb.model.joints.types import type_of
from kb.model.mechanism import Mechanism
from kb.numerics.arrays import Array
from kb.numerics.jets import Value
from kb.numerics.rank import null_space
from kb.text import Text, join, msg
from kb.units import unit_sign

_FAR_FROM_SINGULAR = 10
"""In tolerances. Dyads that are drawn so have no freedom that the reading of geometry could add."""


@dataclass
class Motion:
    mechanism: Mechanism
    """As its geometry was read."""
    plan: Plan
    size: float
    drive: Drive
    trajectory: Trajectory

    def __post_init__(self) -> None:
        mechanism, sheet = self.mechanism, self.plan.sheet
        self.plane: Plane | None = self.plan.plane
        self.range: Range = self.drive.range_within(self.trajectory.lower, self.trajectory.upper)
        drawn = {name: x.at or (0, 0, 0) for name, x in (mechanism.joints | mechanism.points).items()}
        self.coordinates = (
            "xy" if sheet and sheet.is_xy and not any(at[2] for at in drawn.values()) else "xyz"
        )
        """The letters of its columns."""
        self.directions = drawn_directions(self.plan.arms, drawn, sheet, self.size) if sheet else {}
        """Of the links that have one, as drawn, in degrees from +x."""

    def samples(self, count: int) -> Array:
        """Sweeps spread over the range, off the round numbers where special poses lie."""
        return self.range.start + (self.range.end - self.range.start) * (np.arange(count) + 0.4321) / count

    @property
    def input_unit(self) -> Text:
        """As it is written after a number."""
        return (
            unit_sign("deg") if self.drive.lead.turning else join("", (" ", unit_sign(self.mechanism.units)))
        )

    @cached_property
    def axes(self) -> dict[str, Array | None]:
        """For each link the one direction about which it turns, or None if it has none."""
        if self.plane:
            return dict.fromkeys(self.plan.links, self.plane.normal)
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
            if not type_of(joint).is_ball and abs(cosine := unit(joint.axis) @ axis) > 0.999:
                return axis * np.sign(cosine)
        return axis * np.sign(axis[np.abs(axis).argmax()])


def find_motion(
    mechanism: Mechanism,
    tolerance: float | None = None,
    steps: int = ROWS_A_TURN,
    travel: tuple[float, float] | None = None,
) -> Motion:
    """Of a mechanism as typed. Raises `KbError` unless its driven joints fix its motion.

    `steps` are the rows that will be wanted; `travel` is how far back and forth the input has to be followed
    at least, in sweeps.

    >>> crank = {"type": "revolute", "links": ["frame", "crank"], "at": [0, 0], "driven": True}
    >>> find_motion(Mechanism.from_dict({"ground": "frame", "joints": {"A": crank}})).range.whole_turns
    True
    """
    tolerance = checked_tolerance(tolerance)
    plan = shared_plan(mechanism) if mechanism.has_geometry and not mechanism.needs_fitting else None
    if not (plan and plan.takes_as_typed({name: x.at[:2] for name, x in mechanism.joints.items() if x.at})):
        mechanism = read_dimensions(mechanism, tolerance)
        if not mechanism.has_geometry:
            raise KbError(
                msg("A bare structure has no geometry to move: give the joints `at`, or the links [lengths].")
            )
        plan = shared_plan(mechanism)
    with suppress(StuckError):
        if plan and plan.steps:
            setting = _setting(mechanism, plan, travel)
            return by_dyads(setting, plan, tolerance, _likely_rows(setting.drive, steps))
    mechanism = (plan := Plan(read_freedoms(mechanism, tolerance))).mechanism
    with suppress(StuckError, LimitError):
        setting = _setting(mechanism, plan, travel)
        return Motion(mechanism, plan, setting.size, setting.drive, Linkage(setting, stages_of(setting)))
    # Imported here, so that a plain linkage does not wait for it.
    from kb.kinematics.spatial.following import follow_loops

    drive = _drive(plan, size := _size(mechanism), travel)
    trajectory = follow_loops(mechanism, drive)
    assert drive is not None
    return Motion(mechanism, plan, size, drive, trajectory)


def by_dyads(setting: Setting, plan: Plan, tolerance: float, rows: Value) -> Motion:
    """By the plan's steps. Raises `StuckError` unless they are drawn far from singular, and can move."""
    stages, least_sine = [step.stage(setting) for step in plan.steps or ()], _FAR_FROM_SINGULAR * tolerance
    if not all(abs(stage.dyad.sine) > least_sine for stage in stages if isinstance(stage, DyadStage)):
        raise StuckError
    return Motion(setting.mechanism, plan, setting.size, setting.drive, Linkage(setting, stages, rows))


def _likely_rows(drive: Drive, steps: int) -> Array | None:
    """Those that will be computed if nothing stops the input; None if it has to be followed beyond them."""
    if drive.search > drive.span or drive.behind or drive.window:
        return None
    return drive.range_within().rows(steps if steps < ROWS_AT_ONCE else ROWS_A_TURN)[0]


def _setting(mechanism: Mechanism, plan: Plan, travel: tuple[float, float] | None) -> Setting:
    drive = _drive(plan, size := _size(mechanism), travel)
    if not (plan.plane and plan.sheet and drive):
        raise StuckError
    return Setting(mechanism, plan.plane, plan.sheet, plan.bodies, drive, size)


def _drive(plan: Plan, size: float, travel: tuple[float, float] | None) -> Drive | None:
    drive = plan.drive(size)
    return replace(drive, behind=max(drive.behind, travel[0]), ahead=travel[1]) if drive and travel else drive


def _size(mechanism: Mechanism) -> float:
    return size_of([joint.at for joint in mechanism.joints.values() if joint.at])


def size_of(places: Sequence[Sequence[float]]) -> float:
    """The diameter of the ball round their mean that holds them all."""
    mean = [sum(coordinates) / len(places) for coordinates in zip(*places, strict=True)]
    return 2 * max([math.dist(place, mean) for place in places]) or 1.0
