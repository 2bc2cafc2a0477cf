"""The special poses of a motion: limits of the input, change points, and the ends of each output's stroke."""

from collections.abc import Iterator
from dataclasses import dataclass
from operator import itemgetter
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from kb.geometry.screws import unit
from kb.kinematics.motion import Motion
from kb.model.joint import Joint
from kb.model.joints.types import type_of
from kb.numerics.arrays import Array
from kb.numerics.tolerances import EXACT
from kb.simulation.table import Table

_MOST_ROWS = 720
_STILL = 0.01
"""The share of its usual speed below which a link counts as standing."""
_LONGEST_STOP = 0.04
"""The share of the rows for which it may stand in a reversal; longer is a dwell."""

Kind = Literal["limit", "flat", "reversal"]


@dataclass(frozen=True)
class DeadPoint:
    kind: Kind
    input: float
    links: tuple[str, ...]


def dead_points(motion: Motion, table: Table, sweep: Array) -> list[DeadPoint]:
    """From a table whose derivatives are by the sweep."""
    rows = rows_read(motion, len(sweep))
    return dead_points_among(motion, table.at(rows), sweep[rows])


def rows_read(motion: Motion, count: int) -> slice | NDArray[np.intp]:
    """Of very many rows, a few hundred a turn are enough."""
    stride = count // (_MOST_ROWS * max(1, round((motion.range.end - motion.range.start) / 6)))
    return np.append(np.arange(0, count - 1, stride), count - 1) if stride > 1 else slice(None)


def speed_columns(motion: Motion) -> list[str]:
    """All that `dead_points_among` reads."""
    return [name for _, _, rates in _outputs(motion) for names in rates for name in names]


def dead_points_among(motion: Motion, table: Table, sweep: Array) -> list[DeadPoint]:
    trajectory, swept = motion.trajectory, motion.range
    found: list[tuple[Kind, float, tuple[str, ...]]] = [
        ("limit", e.sweep, e.links)
        for e in (trajectory.lower, trajectory.upper)
        if e and swept.meets(e.sweep)
    ]
    found += [("flat", e.sweep, e.links) for e in trajectory.change_points if swept.meets(e.sweep)]
    for link, along, rates in _outputs(motion):
        speeds, changes = (
            table[names[0]] if along is None else along @ np.array([table[x] for x in names])
            for names in rates
        )
        found += [("reversal", x, (link,)) for x in _reversals(sweep, speeds, changes) if swept.meets(x)]
    return [
        DeadPoint(kind, motion.drive.lead.shown_event(float(at)), links)
        for kind, at, links in sorted(found, key=itemgetter(1))
    ]


def _outputs(motion: Motion) -> Iterator[tuple[str, Array | None, list[list[str]]]]:
    """The undriven links that are hinged or guided on the ground.

    Each comes with the direction of its guide, and the columns of its speed and of its acceleration.
    """
    ground, letters = motion.mechanism.ground, motion.coordinates
    for name, joint in motion.mechanism.joints.items():
        for link in joint.links if ground in joint.links and not joint.driven else ():
            if link != ground and type_of(joint).is_hinge:
                yield link, None, [[f"{link}.omega"], [f"{link}.alpha"]]
            elif link != ground and (type_of(joint).is_slide or _is_fixed_slot(joint, ground)):
                rates = [[f"{name}.{kind}{x}" for x in letters] for kind in "va"]
                yield link, unit(joint.axis)[: len(letters)], rates


def _is_fixed_slot(joint: Joint, ground: str) -> bool:
    return type_of(joint).is_slot and joint.links[0] == ground


def _reversals(sweep: Array, speeds: Array, changes: Array) -> Iterator[float]:
    """Where a speed changes its sign without a dwell between."""
    sizes, count = np.abs(speeds), len(speeds)
    ranked = sizes.copy()
    ranked.partition(-count // 10)
    if (usual := ranked.item(-count // 10)) < EXACT:
        return
    starts_at_rest = sizes.item(0) < EXACT * usual
    if starts_at_rest and abs(changes.item(0)) > _STILL * usual:
        yield sweep.item(0)
    (moving,) = (sizes > _STILL * usual).nonzero()
    forward = speeds[moving] > 0.0
    (turns,) = (forward[:-1] != forward[1:]).nonzero()
    stops = [(moving.item(i), moving.item(i + 1)) for i in turns.tolist()]
    for first, last in ((0, moving.item(0)), *stops, (moving.item(-1), count - 1)):
        if (sign := speeds.item(first)) * speeds.item(last) >= 0 or last - first > _LONGEST_STOP * count:
            continue
        i = first
        while speeds.item(i + 1) * sign > 0:
            i += 1
        if i == 0 and starts_at_rest:
            continue
        # The chord's zero, corrected by the cubic that has the accelerations as its slopes.
        start, before = sweep.item(i), speeds.item(i)
        step, rise = sweep.item(i + 1) - start, speeds.item(i + 1) - before
        x, leaving, arriving = -before / rise, changes.item(i) * step, changes.item(i + 1) * step
        bulge = x * (1 - x) * ((1 - x) * (leaving - rise) - x * (arriving - rise))
        yield start + step * min(max(x - bulge / rise, 0.0), 1.0)
