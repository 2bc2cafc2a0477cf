"""A table that is too long to hold: its rows are computed again, a block at a time, whenever they are read.

>>> from kb.model.mechanism import Mechanism
>>> from kb.simulation.simulation import simulate
>>> crank = {"type": "revolute", "links": ["frame", "crank"], "at": [0, 0], "driven": True}
>>> wheel = Mechanism.from_dict({"ground": "frame", "joints": {"A": crank}})
>>> table = simulate(wheel, steps=360_000, hold=False).rows.only(["crank.angle"])
>>> type(table).__name__, round(max(angle for _, angle in table.rows()), 9)
('LongTable', 359.999)
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from kb.model.mechanism import Mechanism
from kb.numerics.arrays import Array
from kb.simulation.table import Table, matching
from kb.simulation.tabulating import Tabulator

HELD_AT_ONCE = 400_000
"""Rows × links, joints and points. Each has some six numbers in a row, or twice that in space."""
SHORTEST_BLOCK, _LONGEST_BLOCK = 120, 12_000
"""Rows. A shorter block would take as long, and a longer one be no quicker a row."""


def rows_held(mechanism: Mechanism) -> int:
    parts = len(mechanism.links) + len(mechanism.joints) + len(mechanism.points)
    return max(SHORTEST_BLOCK, HELD_AT_ONCE // parts)


def blocks_of(tabulator: Tabulator, sweep: Array) -> Iterator[tuple[slice, Table]]:
    """Which rows, and their table. Angles run on from block to block, but may be whole turns off."""
    length, last = min(rows_held(tabulator.motion.mechanism), _LONGEST_BLOCK), None
    for start in range(0, len(sweep), length):
        # Each block but the first repeats a row, which tells how many turns its links have made.
        table = tabulator.table(sweep[max(start - 1, 0) : start + length])
        angles = table.values[tabulator.columns.angles]
        if last is not None:
            angles += whole_turns(last - angles[:, 0])[:, None]
            table = table.at(slice(1, None))
        last = angles[:, -1].copy()
        yield slice(start, start + length), table


def whole_turns(degrees: Array) -> Array:
    return 360 * np.rint(degrees / 360)


@dataclass(frozen=True)
class LongTable:
    """Is read like a `Table`. A first pass over the rows has found what they all depend on."""

    names: tuple[str, ...]
    tabulator: Tabulator
    sweep: Array
    wanted: NDArray[np.bool_]
    rate: float
    turns: Array
    """What `blocks_of` has too much in each angle."""
    floors: Array
    bounds: Table
    """The least and the greatest of every column, over the sweep."""

    def only(self, patterns: Sequence[str]) -> "LongTable":
        return self.named(matching(self.names, patterns))

    def named(self, names: Sequence[str]) -> "LongTable":
        return replace(self, names=tuple(names))

    def extremes(self) -> Table:
        return self.bounds.named(self.names)

    def rows(self) -> Iterator[list[float]]:
        return (row for block in self._blocks() for row in block.rows())

    def held(self) -> Table:
        values, start = np.empty((len(self.names), np.count_nonzero(self.wanted))), 0
        for block in self._blocks():
            end = start + block.values.shape[1]
            values[:, start:end], start = block.values, end
        return Table(self.names, values)

    def _blocks(self) -> Iterator[Table]:
        for rows, table in blocks_of(self.tabulator, self.sweep):
            table.values[self.tabulator.columns.angles] -= self.turns[:, None]
            self.tabulator.bring_to_speed(table, self.rate)
            self.tabulator.clear_below(table, self.floors)
            yield (table if self.names == table.names else table.named(self.names)).where(self.wanted[rows])
