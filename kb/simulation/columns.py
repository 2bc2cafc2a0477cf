"""The names of a simulation's columns, their order, and the kind of quantity that each holds."""

from collections.abc import Iterable
from enum import IntEnum
from functools import lru_cache

import numpy as np


class Kind(IntEnum):
    LENGTH = 0
    ANGLE = 1
    FORCE = 2
    MOMENT = 3


Names = tuple[str, ...]


class Columns:
    def __init__(
        self,
        inputs: tuple[tuple[str, bool], ...],
        places: Names,
        letters: str,
        links: Names,
        is_planar: bool,
        transmissions: Names,
        reactions: Names | None,
        directions: Names,
        cylinders: Names,
    ) -> None:
        """`inputs` are names with whether they turn, the leading one first; `reactions` are whole names."""
        self._columns: list[tuple[str, Kind, int]] = []
        moves = [(f"{name}.input", Kind.ANGLE if turns else Kind.LENGTH, 0) for name, turns in inputs]
        self._add([("input", *moves[0][1:]), *(moves[1:] if len(moves) > 2 else ())])
        parts = [(prefix + x, order) for order, prefix in enumerate(("", "v", "a")) for x in letters]
        self._add((f"{name}.{part}", Kind.LENGTH, order) for name in places for part, order in parts)
        parts = [("angle", 0), ("omega", 1), ("alpha", 2)]
        parts += [] if is_planar else [(f"{word}_{x}", order) for word, order in parts[1:] for x in "xyz"]
        turns = self._add((f"{link}.{part}", Kind.ANGLE, order) for link in links for part, order in parts)
        self.angles = slice(turns.start + len(parts), turns.stop, len(parts))
        self.omegas = slice(self.angles.start + 1, turns.stop, len(parts))
        """These two are of the moving links."""
        self.transmissions = self._add((f"{name}.transmission", Kind.ANGLE, 0) for name in transmissions)
        if reactions is not None:
            self._add((name, Kind.FORCE if name[-2] == "f" else Kind.MOMENT, 0) for name in reactions)
            self._add(
                (f"{name}.effort", Kind.MOMENT if turns else Kind.FORCE, 0) for name, turns in inputs[1:]
            )
        self._add((f"{link}.direction", Kind.ANGLE, 0) for link in directions)
        self._add((f"{name}.length", Kind.LENGTH, 0) for name in cylinders)
        names, kinds, orders = zip(*self._columns, strict=True)
        self.names: Names = names
        self.kinds, self.orders = np.array(kinds), np.array(orders)
        """An order is how many times the quantity is differentiated by time."""
        self.quantities = (3 * self.kinds + self.orders)[:, None]
        """The kind and the order as one number."""

    def _add(self, columns: Iterable[tuple[str, Kind, int]]) -> slice:
        start = len(self._columns)
        self._columns += columns
        return slice(start, len(self._columns))


columns_of = lru_cache(maxsize=16)(Columns)
