"""A mechanism's motion as a table, with what a designer asks of it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from kb.errors import quoted
from kb.kinematics.drive import ROWS_A_TURN, most_steps, with_inputs
from kb.kinematics.motion import Motion, find_motion
from kb.kinematics.trajectory import NearMiss
from kb.model.joints.types import type_of
from kb.model.mechanism import Mechanism
from kb.model.topology import Edge
from kb.numerics.arrays import Array
from kb.simulation import notes, sweeping
from kb.simulation.dead_points import DeadPoint
from kb.simulation.grashof import grashof_type
from kb.simulation.joint_limits import limit_notes
from kb.simulation.long_table import LongTable, rows_held
from kb.simulation.options import Quantity, checked_assembly, checked_steps, positions_of, speed_of
from kb.simulation.positions import Scale
from kb.simulation.table import Table
from kb.simulation.tabulating import Tabulator
from kb.text import Text
from kb.units import to_number

if TYPE_CHECKING:
    from kb.dynamics.reactions import Statics


@dataclass(frozen=True)
class Peak:
    joint: str
    links: tuple[str, str]
    force: float
    input: float
    undetermined: tuple[str, ...]
    """The joint's columns that statics cannot fix."""
    unbounded: bool


@dataclass
class Simulation:
    motion: Motion
    speed: float
    rows: Table | LongTable
    at: tuple[float, ...]
    """The positions of the input at which the rows were asked for, if they were."""
    assembly: tuple[int, int | None] | None
    """Which of how many, if one was chosen or there was no sketch."""
    transmissions: dict[str, tuple[float, float]]
    dead_points: list[DeadPoint]
    near_misses: list[NearMiss]
    grashof: str | None
    peaks: list[Peak]
    efforts: list[tuple[float, float]]
    """The least and the greatest of each input; empty without forces."""
    power_error: float | None
    notes: list[Text]

    @property
    def table(self) -> Table:
        """The rows, all in memory."""
        return self.rows.held()


def simulate(
    mechanism: Mechanism,
    steps: int = 360,
    speed: Quantity = 1.0,
    drive: Sequence[str] = (),
    tolerance: float | None = None,
    at: Quantity | Iterable[Quantity] | None = None,
    assembly: int | None = None,
    hold: bool = True,
) -> Simulation:
    """The rows are `steps` over the whole range, or those `at` given positions of the input.

    Without `hold`, very many rows are not kept, but computed again as they are read.

    >>> crank = {"type": "revolute", "links": ["frame", "crank"], "at": [0, 0], "driven": True}
    >>> tip = {"link": "crank", "at": [0, 10]}
    >>> wheel = Mechanism.from_dict({"ground": "frame", "joints": {"A": crank}, "points": {"P": tip}})
    >>> simulate(wheel, speed=2, at=[0, 180]).table["P.vy"].round(9).tolist()
    [20.0, -20.0]
    """
    steps = checked_steps(steps, most := most_steps(mechanism))
    typed = [] if at is None else positions_of(at, most)
    mechanism, chosen = assembled(
        with_inputs(mechanism, drive) if drive else mechanism, tolerance, assembly, typed
    )
    # The motion keeps the poses of the rows that it is told to expect.
    expected = steps if hold or steps <= rows_held(mechanism) else ROWS_A_TURN
    motion, positions, remarks = find_motion(mechanism, tolerance, expected), [], []
    if typed:
        positions = (scale := Scale(motion)).numbers(typed)
        if travel := scale.travel(positions):
            scale = Scale(motion := find_motion(mechanism, tolerance, expected, travel))
        if scale.is_from_drawn_pose:
            remarks.append(notes.FROM_THE_DRAWN_POSE.format(name=quoted(motion.drive.lead.name)))
    speed = speed_of(speed, motion)
    statics = statics_of(motion, rate := motion.drive.sweep_rate(speed))
    tabulator, (sweep, stride) = Tabulator(motion, statics), motion.range.rows(steps)
    asked = scale.sweeps(positions) if typed else None
    # Rows at given positions are computed among the others, which count their links' whole turns.
    computed = sweep if asked is None else _joined(sweep, asked)
    swept: sweeping.Rows = slice(None) if asked is None else np.searchsorted(computed, sweep)
    wanted: sweeping.Rows = (
        slice(0, steps * stride, stride) if asked is None else np.searchsorted(computed, asked)
    )
    go_over = sweeping.at_once if hold or len(computed) <= rows_held(mechanism) else sweeping.in_blocks
    rows, whole, dead, largest_forces = go_over(tabulator, computed, swept, wanted, rate)

    near_misses = sorted(
        (miss for miss in motion.trajectory.near_misses if motion.range.meets(miss.sweep)),
        key=lambda miss: miss.sweep,
    )
    stops = dead
    if any(type_of(joint).is_contact for joint in mechanism.joints.values()):
        from kb.simulation.contacts import Contacts

        remarks += (contacts := Contacts(mechanism, motion)).notes(statics, sweep)
        stops = [point for point in dead if not contacts.explains(point)]
    remarks += [*notes.motion_notes(motion, stops, near_misses), *motion.trajectory.notes]
    remarks += limit_notes(motion)
    peaks, efforts = [], []
    if statics:
        unbounded = statics.unbounded()
        peaks = [
            _peak(statics, edge, *largest, edge in unbounded)
            for edge, largest in zip(statics.edges, largest_forces, strict=True)
        ]
        efforts = [_extremes(whole[f"{each.name}.effort"]) for each in motion.drive.inputs]
        remarks += statics.notes(unbounded)
        if tabulator.power_error > 1e-4:
            remarks.append(notes.OFF_BALANCE.format(share=tabulator.power_error))
    angles = whole.names[tabulator.columns.transmissions]
    return Simulation(
        motion=motion,
        speed=speed,
        rows=rows,
        at=tuple(positions),
        assembly=chosen,
        transmissions={name.rpartition(".")[0]: _extremes(whole[name]) for name in angles},
        dead_points=dead,
        near_misses=near_misses,
        grashof=grashof_type(motion),
        peaks=peaks,
        efforts=efforts,
        power_error=tabulator.power_error if statics else None,
        notes=[*motion.mechanism.notes, *(notes.assembly_note(*chosen) if chosen else ()), *remarks],
    )


def assembled(
    mechanism: Mechanism, tolerance: float | None, number: int | None, at: Sequence[Quantity] = ()
) -> tuple[Mechanism, tuple[int, int | None] | None]:
    """The mechanism in the assembly asked for, with its number and their count unless it is as drawn."""
    if number is None and (mechanism.has_geometry or not mechanism.lengths):
        return mechanism, None
    from kb.kinematics.assembling.assemblies import find_assembly

    number = 1 if number is None else checked_assembly(number)
    lead = next((joint for joint in mechanism.joints.values() if joint.driven), None)
    is_placed_by_direction = at and not mechanism.has_geometry and lead and type_of(lead).is_hinge
    direction = to_number(at[0], "deg", "at") if is_placed_by_direction else None
    found = find_assembly(mechanism, number, direction, tolerance)
    return found.mechanism, (number, found.total)


def statics_of(motion: Motion, rate: float) -> "Statics | None":
    if not motion.mechanism.has_forces:
        return None
    from kb.dynamics.reactions import Statics

    return Statics(motion, rate)


def _joined(sweep: Array, asked: Array) -> Array:
    """Both, and enough sweeps between them that a link's whole turns can be counted."""
    low, high = min(asked.min(), sweep[0]), max(asked.max(), sweep[-1])
    step = math.tau / ROWS_A_TURN
    return np.unique(
        np.concatenate([sweep, asked, np.arange(low, sweep[0], step), np.arange(sweep[-1], high, step)])
    )


def _extremes(values: Array) -> tuple[float, float]:
    return values.item(values.argmin()), values.item(values.argmax())


def _peak(statics: "Statics", edge: Edge, force: float, at: float, unbounded: bool) -> Peak:
    open_columns = tuple(f"{statics.name(edge)}.{part}" for part in statics.undetermined.get(edge, ()))
    return Peak(edge.joint, edge[1:], force, at, open_columns, unbounded)
