"""The special poses of a motion: limits of the input, flat poses, and the ends of each output's stroke."""

from collections.abc import Iterator
from dataclasses import dataclass
from operator import itemgetter
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from kb.geometry.screws import unit
from kb.kinematics.motion import Motion
from kb.numerics.arrays import Array
from kb.simulation.table import Table

_MOST_ROWS = 720
_STILL = 0.01
_LONGEST_STOP = 0.04

Kind = Literal["limit", "flat", "reversal"]


@dataclass(frozen=True)
class DeadPoint:
    kind: Kind
    input: float
    links: tuple[str, ...]


def dead_points(motion: Motion, table: Table, sweep: Array, rate: float) -> list[DeadPoint]:
    trajectory, start, end = motion.trajectory, motion.range.start, motion.range.end
    near = 2e-4 * (end - start)
    last = end - 1e-6 if motion.range.whole_turns else end + near
    found: list[tuple[Kind, float, tuple[str, ...]]] = [
        ("limit", e.sweep, e.links)
        for e in (trajectory.lower, trajectory.upper)
        if e and start - near < e.sweep < end + near
    ]
    found += [("flat", e.sweep, e.links) for e in trajectory.change_points if start - 1e-6 < e.sweep < last]
    stride = max(1, len(sweep) // (_MOST_ROWS * max(1, round((end - start) / 6))))
    rows = np.append(np.arange(0, len(sweep) - 1, stride), len(sweep) - 1)
    for link, speeds, changes in _outputs(motion, table, rows) if rate else ():
        stops = _reversals(sweep[rows], speeds / rate, changes / rate**2)
        found += [("reversal", stop, (link,)) for stop in stops if stop < last]
    shown = motion.drive.lead.shown
    return [
        DeadPoint(kind, float(shown(round(at, 9))) + 0.0, links)
        for kind, at, links in sorted(found, key=itemgetter(1))
    ]


def _outputs(motion: Motion, table: Table, rows: NDArray[np.intp]) -> Iterator[tuple[str, Array, Array]]:
    """The undriven links that are hinged or guided on the ground, with their speeds and accelerations."""
    ground = motion.mechanism.ground
    for name, joint in motion.mechanism.joints.items():
        for link in joint.links if ground in joint.links and not joint.driven else ():
            if link != ground and joint.type == "revolute":
                yield link, table[f"{link}.omega"][rows], table[f"{link}.alpha"][rows]
            elif link != ground and joint.type == "prismatic":
                along = unit(joint.axis)[: len(motion.coordinates)]
                parts = ([table[f"{name}.{kind}{x}"][rows] for x in motion.coordinates] for kind in "va")
                speeds, changes = (along @ np.array(part) for part in parts)
                yield link, speeds, changes


def _reversals(sweep: Array, speeds: Array, changes: Array) -> Iterator[float]:
    """Where a speed changes its sign without a dwell between."""
    usual = np.sort(np.abs(speeds))[-len(speeds) // 10]
    moving = np.flatnonzero(np.abs(speeds) > _STILL * usual)
    if usual < 1e-9:
        return
    if abs(speeds[0]) < 1e-9 * usual and abs(changes[0]) > _STILL * usual:
        yield float(sweep[0])
    turns = np.flatnonzero(speeds[moving[:-1]] * speeds[moving[1:]] < 0)
    brackets = [
        (0, moving[0]),
        *zip(moving[turns], moving[turns + 1], strict=True),
        (moving[-1], len(sweep) - 1),
    ]
    for first, last in brackets:
        if speeds[first] * speeds[last] >= 0 or last - first > _LONGEST_STOP * len(sweep):
            continue
        i = first + int(np.argmax(speeds[first + 1 : last + 1] * speeds[first] <= 0))
        if i == 0 and abs(speeds[0]) < 1e-9 * usual:
            continue
        # The chord's zero, corrected by the cubic that has the accelerations as its slopes.
        step, rise = sweep[i + 1] - sweep[i], speeds[i + 1] - speeds[i]
        x = -speeds[i] / rise
        bulge = x * (1 - x) * ((1 - x) * (changes[i] * step - rise) - x * (changes[i + 1] * step - rise))
        yield float(sweep[i] + step * np.clip(x - bulge / rise, 0, 1))
