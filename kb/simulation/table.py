"""The columns of a simulation, computed a block of rows at a time."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from kb.errors import KbError, did_you_mean, quoted
from kb.geometry import rigid
from kb.kinematics.motion import Motion
from kb.kinematics.trajectory import Poses, listed, places
from kb.numerics.arrays import Array
from kb.numerics.jets import Value

if TYPE_CHECKING:
    from kb.dynamics.reactions import Statics

_DEGREES = math.degrees(1)
_LAST = (".ax", ".ay", ".az", ".alpha", ".effort")

Column = tuple[str, Value, float]
"""A name, values, and the factor that brings them to the column's unit."""


@dataclass(frozen=True)
class Table:
    names: tuple[str, ...]
    values: Array
    """(column, step)."""

    @cached_property
    def _places(self) -> dict[str, int]:
        return {name: i for i, name in enumerate(self.names)}

    def __getitem__(self, name: str) -> Array:
        return self.values[self._places[name]]

    def only(self, patterns: Sequence[str]) -> "Table":
        """The input, and the columns that have these names, belong to them, or match them with `*`."""
        names = ["input"]
        for pattern in patterns:
            found = [x for x in self.names if pattern in (x, x.rpartition(".")[0]) or fnmatchcase(x, pattern)]
            if not found:
                raise KbError(
                    "There is no column {name}.{hint}",
                    "Столбца {name} нет.{hint}",
                    name=quoted(pattern),
                    hint=did_you_mean(pattern, self.names),
                )
            names += found
        return Table(chosen := tuple(dict.fromkeys(names)), np.array([self[name] for name in chosen]))

    def rows(self) -> Iterator[list[float]]:
        # Adding zero turns −0.0 into 0.0.
        return ((row + 0.0).tolist() for row in self.values.T)

    def every(self, stride: int, count: int) -> "Table":
        return Table(self.names, self.values[:, ::stride][:, :count])


class Tabulator:
    """`rate` is how fast the sweep grows."""

    def __init__(self, motion: Motion, rate: float, statics: "Statics | None") -> None:
        self.motion, self._rate, self._statics = motion, rate, statics
        self._work = np.zeros(2)

    @property
    def power_error(self) -> float:
        """By how much the powers of drives, loads and inertia fail to cancel, as a share of their sizes."""
        return float(self._work[0] / self._work[1]) if self._work[1] > 1e-12 else 0.0

    def table(self, sweep: Array) -> Table:
        block = min(
            self.motion.trajectory.rows_at_once, self._statics.rows_at_once if self._statics else len(sweep)
        )
        block = math.ceil(len(sweep) / math.ceil(len(sweep) / block))
        names: tuple[str, ...] = ()
        turns: dict[str, list[Array]] = {}
        for start in range(0, len(sweep), block):
            rows = slice(start, start + block)
            # Written as they come, while they are still in the processor's cache.
            columns: Iterable[Column] = self._columns(sweep[rows], turns)
            if not names:
                columns = list(columns)
                names, values = tuple(name for name, _, _ in columns), np.empty((len(columns), len(sweep)))
            for row, (_, numbers, factor) in zip(values[:, rows], columns, strict=True):
                if factor == 1 or not isinstance(numbers, np.ndarray):
                    row[:] = numbers if factor == 1 else numbers * factor
                else:
                    np.multiply(numbers, factor, out=row)
        table = Table(names, values)
        _check_finite(table)
        for link, omegas in turns.items():
            _unwrap(table[f"{link}.angle"], np.concatenate(omegas), sweep)
        return table

    def _columns(self, sweep: Array, turns: dict[str, list[Array]]) -> Iterator[Column]:
        motion, poses = self.motion, self.motion.trajectory.poses(sweep)
        yield "input", motion.drive.lead.shown(sweep), 1.0
        for each in motion.drive.inputs if len(motion.drive.inputs) > 1 else ():
            yield f"{each.joint}.input", each.shown(sweep), 1.0
        for name, coordinates in places(motion.mechanism, poses):
            for prefix, order, parts in zip(
                ("", "v", "a"), range(3), zip(*coordinates, strict=True), strict=True
            ):
                for letter, part in zip(motion.coordinates, parts, strict=False):
                    yield f"{name}.{prefix}{letter}", part, self._rate**order
        for link in motion.mechanism.links:
            yield from self._link_columns(link, poses, turns)
        for name, angle in poses.transmissions().items():
            yield f"{name}.transmission", angle, _DEGREES
        if self._statics:
            yield from self._force_columns(self._statics, poses, sweep)

    def _link_columns(self, link: str, poses: Poses, turns: dict[str, list[Array]]) -> Iterator[Column]:
        if (axis := self.motion.axes[link]) is not None:
            angle, omega, alpha = poses.angle(link, axis)
            if np.ndim(angle):
                turns.setdefault(link, []).append(omega)
            factors = _DEGREES, self._rate, self._rate**2
        else:
            turn, *vectors = poses.rotation(link)
            angle, omega, alpha = (np.linalg.norm(x, axis=1) for x in (rigid.rotation_vector(turn), *vectors))
            factors = _DEGREES, abs(self._rate), self._rate**2
        yield from zip(
            (f"{link}.angle", f"{link}.omega", f"{link}.alpha"), (angle, omega, alpha), factors, strict=True
        )
        if not self.motion.plane:
            for word, order, vector in zip(("omega", "alpha"), (1, 2), poses.rotation(link)[1:], strict=True):
                for letter, part in zip("xyz", vector.T, strict=True):
                    yield f"{link}.{word}_{letter}", part, self._rate**order

    def _force_columns(self, statics: "Statics", poses: Poses, sweep: Array) -> Iterator[Column]:
        balance = statics.balance(poses, sweep)
        self._work = np.maximum(self._work, np.abs(balance.work).max(axis=0))
        for i, edge in enumerate(statics.edges):
            for suffix, k in statics.components(edge).items():
                yield f"{statics.name(edge)}.{suffix}", balance.wrenches[:, i, k], 1.0
        for each, effort in zip(self.motion.drive.inputs, balance.efforts.T, strict=True):
            yield f"{each.joint}.effort", effort, 1.0


def _unwrap(angles: Array, omegas: Array, sweep: Array) -> None:
    """Add whole turns to angles in degrees, so that they are continuous and 0 in the drawn pose.

    The angular velocity tells how many turns a fast wheel has made between two rows.
    """
    if np.ptp(angles) < 180 and np.abs(omegas).max() * (sweep[1] - sweep[0]) < 1:
        return
    slower = np.where(np.abs(omegas[1:]) < np.abs(omegas[:-1]), omegas[1:], omegas[:-1])
    missing = np.rint((slower * np.diff(sweep) * _DEGREES - np.diff(angles)) / 360)
    angles[1:] += 360 * np.cumsum(missing)
    angles -= 360 * np.rint(angles[np.abs(sweep).argmin()] / 360)


def _check_finite(table: Table) -> None:
    """A place or a speed that is not finite spoils its acceleration too, so only those are read."""
    sums = {
        name: row.sum() for name, row in zip(table.names, table.values, strict=True) if name.endswith(_LAST)
    }
    if spoilt := [name for name, total in sums.items() if not math.isfinite(total)]:
        raise KbError(
            "The motion of {names} is not determined in some poses. Change a length or the stroke a little.",
            "Движение {names} в некоторых положениях не определено. Немного измените длину или ход.",
            names=listed(name.rpartition(".")[0] for name in spoilt),
        )
