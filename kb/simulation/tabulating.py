"""Computing the columns of a simulation, a block of rows at a time."""

import math
from typing import TYPE_CHECKING

import numpy as np

from kb.errors import KbError
from kb.geometry import rigid
from kb.kinematics.motion import Motion
from kb.kinematics.planar.poses import PlanarPoses
from kb.kinematics.trajectory import Poses, listed, places
from kb.numerics.arrays import Array
from kb.numerics.jets import Value
from kb.simulation.columns import Columns, Kind, columns_of
from kb.simulation.table import Table
from kb.text import msg
from kb.units import METRES_PER_UNIT

if TYPE_CHECKING:
    from kb.dynamics.reactions import Statics

_DEGREES = math.degrees(1)
_ROUND_OFF = 1e-12
"""The share of the size of its kind below which a number is taken for round-off."""
_LOST_AT_A_CHANGE_POINT = 100.0
"""How much that grows with each differentiation, where the equations are next to singular."""
_NUMBERS_AT_ONCE = 200_000


class Tabulator:
    columns: Columns

    def __init__(self, motion: Motion, statics: "Statics | None") -> None:
        self.motion, self._statics = motion, statics
        self._imbalance = self._work = 0.0
        self._pieces = [slice(None)]
        """What is worked on at once: all of a short table, or each column of a long one that is not 0."""

    @property
    def power_error(self) -> float:
        """By how much the powers of drives, loads and inertia fail to cancel, as a share of their sizes."""
        return self._imbalance / self._work if self._work > 1e-12 else 0.0

    def table(self, sweep: Array) -> Table:
        """At rising sweeps, with derivatives by the sweep. `bring_to_speed` makes them ones by time."""
        motion, count = self.motion, len(sweep)
        block = min(motion.trajectory.rows_at_once, self._statics.rows_at_once if self._statics else count)
        block = math.ceil(count / math.ceil(count / block))
        filled = set()
        for start in range(0, count, block):
            parts = self._parts(sweep if block == count else sweep[start : start + block])
            if not start:
                values = np.zeros((len(parts), count))
            rows = values[:, start : start + block]
            for i, part in enumerate(parts):
                if part.__class__ is not float or part:
                    rows[i] = part
                    filled.add(i)
        self._pieces = [slice(None)] if values.size < _NUMBERS_AT_ONCE else [slice(i, i + 1) for i in filled]
        if not all(math.isfinite(values[piece].sum()) for piece in self._pieces):
            raise _undetermined(self.columns.names, values)
        _unwrap(values[self.columns.angles], values[self.columns.omegas], sweep)
        return Table(self.columns.names, values)

    def symbols(self, sweep: Value) -> list[Value]:
        """The same columns for a sweep that is a symbol on a tape."""
        parts = self._parts(sweep)
        angles = self.columns.angles
        parts[angles] = [x if isinstance(x, float) else x.unwrapped(360) for x in parts[angles]]
        return parts

    def _parts(self, sweep: Array) -> list[Value]:
        """The columns in their order; one that does not change may be a number."""
        motion, poses, statics = self.motion, self.motion.trajectory.poses(sweep), self._statics
        mechanism, inputs = motion.mechanism, (motion.drive.lead, *motion.drive.inputs)
        parts = [each.shown(sweep) for each in (inputs if len(inputs) > 2 else inputs[:1])]
        parts += _coordinates(motion, poses)
        turned = {}
        for link, axis in motion.axes.items():
            angle, omega, alpha = _tumbling(poses, link) if axis is None else poses.angle(link, axis)
            turned[link] = angle * _DEGREES
            parts += turned[link], omega, alpha
            if not motion.plane:
                parts += [part for vector in poses.rotation(link)[1:] for part in vector.T]
        transmissions = poses.transmissions()
        parts += [angle * _DEGREES for angle in transmissions.values()]
        parts += (forces := self._forces(statics, poses, sweep) if statics else {}).values()
        parts += [_direction(turned[link] + drawn) for link, drawn in motion.directions.items()]
        parts += [_distance(poses, *pins) for pins in motion.plan.cylinders.values()]
        self.columns = columns_of(
            tuple([(each.name, each.turning) for each in inputs]),
            (*mechanism.joints, *mechanism.points),
            motion.coordinates,
            motion.plan.links,
            bool(motion.plane),
            tuple(transmissions),
            tuple(forces)[: -len(motion.drive.inputs)] if statics else None,
            tuple(motion.directions),
            tuple(motion.plan.cylinders),
        )
        return parts

    def _forces(self, statics: "Statics", poses: Poses, sweep: Array) -> dict[str, Array]:
        balance = statics.balance(poses, sweep)
        imbalance, work = np.abs(balance.work).max(axis=0).tolist()
        self._imbalance, self._work = max(self._imbalance, imbalance), max(self._work, work)
        return {
            f"{statics.name(edge)}.{suffix}": balance.wrenches[:, i, k]
            for i, edge in enumerate(statics.edges)
            for suffix, k in statics.components(edge).items()
        } | {f"{x.name}.effort": y for x, y in zip(self.motion.drive.inputs, balance.efforts.T, strict=True)}

    def bring_to_speed(self, table: Table, rate: float) -> None:
        """`rate` is how fast the sweep grows."""
        if rate != 1:
            factors = (rate**self.columns.orders)[:, None]
            for piece in self._pieces:
                table.values[piece] *= factors[piece]
        for link, axis in self.motion.axes.items() if rate < 0 else ():
            if axis is None:
                table[f"{link}.omega"][:] *= -1

    def force_columns(self) -> list[list[str]]:
        """For each edge of the statics, the components of its force."""
        if not (statics := self._statics):
            return []
        return [
            [f"{statics.name(edge)}.{part}" for part in statics.components(edge) if part[0] == "f"]
            for edge in statics.edges
        ]

    def round_off(self, bounding: Table, middle: Array, rate: float) -> Array:
        """For each column, what is next to nothing beside the size of its kind of quantity.

        `bounding` has the extremes of the columns, and `middle` is the row halfway.
        """
        motion, columns, values = self.motion, self.columns, bounding.values
        # A wheel that is geared up has as much more round-off. One row shows that, away from any limit.
        rate = max(abs(rate), *np.abs(middle[columns.omegas]).tolist())
        rate *= _LOST_AT_A_CHANGE_POINT if motion.trajectory.change_points else 1.0
        force, metres = 0.0, motion.size * METRES_PER_UNIT[motion.mechanism.units]
        if self._statics:
            force = np.abs(values[columns.kinds == Kind.FORCE]).max(initial=0.0)
            force = max(force, np.abs(values[columns.kinds == Kind.MOMENT]).max(initial=0.0) / metres)
        place = next(iter(motion.mechanism.joints.values())).at or ()
        # A row for each `Kind`, with its sizes by the order of the derivative.
        sizes = (
            *(motion.size + math.hypot(*place), motion.size * rate, motion.size * rate**2),
            *(360.0, rate, rate**2),
            *(force, 0.0, 0.0),
            *(force * metres, 0.0, 0.0),
        )
        return np.array([_ROUND_OFF * size for size in sizes])[columns.quantities]

    def clear_below(self, table: Table, floors: Array) -> None:
        """Put 0 for round-off, and for −0."""
        values = table.values
        for piece in self._pieces if values.size >= _NUMBERS_AT_ONCE else [slice(None)]:
            np.copyto(values[piece], 0.0, where=np.abs(values[piece]) <= floors[piece])


def _coordinates(motion: Motion, poses: Poses) -> list[Value]:
    """For each joint and point: its place, then its velocity, then its acceleration."""
    if motion.coordinates == "xy" and isinstance(poses, PlanarPoses):
        return poses.coordinates()
    count = len(motion.coordinates)
    return [
        x for _, at in places(motion.mechanism, poses) for part in zip(*at[:count], strict=True) for x in part
    ]


def _direction(degrees: Value) -> Value:
    """From 0 up to 360. One that is 0 but for round-off must not become 360."""
    return degrees - np.floor(degrees * (1 / 360) + _ROUND_OFF) * 360.0


def _distance(poses: Poses, first: str, second: str) -> Value:
    ends = zip(poses.joint(first), poses.joint(second), strict=True)
    return np.sqrt(sum((a.value - b.value) ** 2 for a, b in ends))


def _undetermined(names: tuple[str, ...], values: Array) -> KbError:
    spoilt = np.flatnonzero(~np.isfinite(values).all(axis=1))
    return KbError(
        msg(
            "The motion of {names} is not determined in some poses. Change a length or the stroke a little.",
            names=listed(names[i].rpartition(".")[0] for i in spoilt),
        )
    )


def _tumbling(poses: Poses, link: str) -> list[Array]:
    """The sizes of a link's whole turn, angular velocity and angular acceleration."""
    turn, *vectors = poses.rotation(link)
    return [np.linalg.norm(x, axis=1) for x in (rigid.rotation_vector(turn), *vectors)]


def _unwrap(angles: Array, omegas: Array, sweep: Array) -> None:
    """Add whole turns to angles in degrees, so that they are continuous and 0 in the drawn pose.

    The angular velocity tells how many turns a fast wheel has made between two rows.
    """
    steps = (sweep[1:] - sweep[:-1]) * _DEGREES
    surprises = np.abs(angles[:, 1:] - angles[:, :-1] - omegas[:, 1:] * steps)
    if surprises.item(surprises.argmax()) < 90:
        return
    for i in np.flatnonzero(surprises.max(axis=1) >= 90):
        angle, omega = angles[i], omegas[i]
        slower = np.where(np.abs(omega[1:]) < np.abs(omega[:-1]), omega[1:], omega[:-1])
        angle[1:] += 360 * np.cumsum(np.rint((slower * steps - np.diff(angle)) / 360))
        angle -= 360 * np.rint(angle[np.abs(sweep).argmin()] / 360)
