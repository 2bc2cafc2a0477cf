"""Going over the sweep: the rows that were asked for, and what only all the rows can tell."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kb.numerics.arrays import Array
from kb.simulation.dead_points import DeadPoint, dead_points, dead_points_among, rows_read, speed_columns
from kb.simulation.long_table import LongTable, blocks_of, rows_held, whole_turns
from kb.simulation.table import Table
from kb.simulation.tabulating import Tabulator

Rows = slice | NDArray[np.intp]


class Swept(NamedTuple):
    rows: Table | LongTable
    bounding: Table
    """Some table whose columns have the least and the greatest values of the sweep."""
    dead_points: list[DeadPoint]
    largest_forces: list[tuple[float, float]]
    """For each edge of the statics, with the input at which it is first reached."""


def at_once(tabulator: Tabulator, computed: Array, swept: Rows, wanted: Rows, rate: float) -> Swept:
    """Of the sweeps `computed`, the rows `swept` are summed up and the rows `wanted` are returned."""
    table = tabulator.table(computed)
    whole = table.at(swept)
    dead = dead_points(tabulator.motion, whole, computed[swept])
    tabulator.bring_to_speed(table, rate)
    tabulator.clear_below(table, tabulator.round_off(table, table.values[:, len(computed) // 2], rate))
    whole = whole if isinstance(swept, slice) else table.at(swept)  # Only a slice is a view.
    return Swept(table.at(wanted), whole, dead, _largest_forces(tabulator, whole))


def in_blocks(tabulator: Tabulator, computed: Array, swept: Rows, wanted: Rows, rate: float) -> Swept:
    """The same, holding one block at a time. Many rows are left to be computed again when they are read."""
    motion, count = tabulator.motion, len(computed)
    is_swept = _mask(count, swept)
    is_read = _mask(count, np.flatnonzero(is_swept)[rows_read(motion, int(is_swept.sum()))])
    drawn, half = int(np.abs(computed).argmin()), count // 2
    speeds, forces = [], []
    least: Array | float = math.inf
    most: Array | float = -math.inf
    for rows, block in blocks_of(tabulator, computed):
        speeds.append((speed := block.named(speed_columns(motion))).values[:, is_read[rows]])
        tabulator.bring_to_speed(block, rate)
        if rows.start <= drawn < rows.stop:
            turns = whole_turns(block.values[tabulator.columns.angles, drawn - rows.start])
        if rows.start <= half < rows.stop:
            middle = block.values[:, half - rows.start].copy()
        if (block := block.where(is_swept[rows])).values.size:
            least, most = np.minimum(least, block.values.min(1)), np.maximum(most, block.values.max(1))
            forces.append(_largest_forces(tabulator, block))
    dead = dead_points_among(motion, Table(speed.names, np.hstack(speeds)), computed[is_read])
    bounds = Table(block.names, np.column_stack([least, most]))
    bounds.values[tabulator.columns.angles] -= turns[:, None]
    tabulator.clear_below(bounds, floors := tabulator.round_off(bounds, middle, rate))
    start = float(motion.drive.lead.shown(motion.range.start)) + 0.0
    largest = [
        # A force that is all round-off is 0 from the first row on.
        max(found, key=lambda x: x[0]) if any(bounds[name].any() for name in parts) else (0.0, start)
        for parts, found in zip(tabulator.force_columns(), zip(*forces, strict=True), strict=True)
    ]
    table = LongTable(block.names, tabulator, computed, _mask(count, wanted), rate, turns, floors, bounds)
    if not isinstance(wanted, slice):  # They may come in any order, and twice.
        return Swept(table.held().at(np.unique(wanted, return_inverse=True)[1]), bounds, dead, largest)
    is_short = np.count_nonzero(table.wanted) <= rows_held(motion.mechanism)
    return Swept(table.held() if is_short else table, bounds, dead, largest)


def _mask(count: int, rows: Rows) -> NDArray[np.bool_]:
    chosen = np.zeros(count, bool)
    chosen[rows] = True
    return chosen


def _largest_forces(tabulator: Tabulator, table: Table) -> list[tuple[float, float]]:
    found = []
    for parts in tabulator.force_columns():
        squares = np.sum([table[name] ** 2 for name in parts], 0)
        row = int(np.argmax(squares))
        found.append((math.sqrt(squares[row]), float(table["input"][row])))
    return found
