"""Walks along chains of screws, all at once: round every loop, or out along the spanning tree."""

from collections.abc import Callable, Sequence

import numpy as np

from kb.geometry.rigid import carry_twist, inverse
from kb.geometry.screws import bracket
from kb.numerics.arrays import Array


class Walks:
    """A forest of steps, each crossing one screw forwards or backwards.

    Running products and sums take log(depth) array operations, by pointer jumping.
    """

    def __init__(self, steps: Sequence[tuple[int, int, int, int]]) -> None:
        """A step is its screw, its sign, the step before it and the one before its ball; −1 is the start."""
        table = np.array(steps, dtype=np.intp).reshape(-1, 4)
        self.screw, self.sign, self._parent, self._anchor = table.T
        self._backwards = np.flatnonzero(self.sign < 0)
        # A screw is fixed on its first link's side: before the step forwards, after it backwards.
        self._carrier = np.where(self.sign < 0, np.arange(len(table)), self._parent)
        self._jumps = []
        ancestor = np.append(self._parent, -1)
        while (ancestor >= 0).any():
            moving = np.flatnonzero(ancestor >= 0)
            self._jumps.append((moving, ancestor[moving]))
            ancestor = ancestor[ancestor]

    def _running(self, values: Array, start: Array, combine: Callable[[Array, Array], Array]) -> Array:
        """The steps are on axis 0, and one more at the end holds the start."""
        total = np.concatenate([values, np.broadcast_to(start, (1, *values.shape[1:]))])
        for moving, ancestor in self._jumps:
            total[moving] = combine(total[ancestor], total[moving])
        return total

    def frames(self, displacements: Array) -> Array:
        """Where each step has led, from the displacements of all screws (on axis 0)."""
        steps = displacements[self.screw]
        steps[self._backwards] = inverse(steps[self._backwards])
        return self._running(steps, np.eye(4), np.matmul)

    def twists(self, frames: Array, twists: Array) -> Array:
        """Each step's signed twist where it now is."""
        return self.signed(carry_twist(frames[self._carrier], twists[self.screw]))

    def signed(self, values: Array) -> Array:
        return (values.T * self.sign).T

    def sums(self, values: Array) -> Array:
        return self._running(values, np.zeros(6), np.add)

    def drift(self, velocities: Array) -> Array:
        """Each step's share of the acceleration that comes from its twist being carried along."""
        return bracket(self.sums(velocities)[self._anchor], velocities)
