"""Poses along a mechanism's motion, close enough together to follow a quantity from each to the next."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from kb.loops import solving
from kb.loops.closure import Closure
from kb.model.topology import Edge
from kb.numerics.arrays import Array
from kb.numerics.rank import null_space, rank, span
from kb.structure.finite import pivots
from kb.structure.mobility import Mobility

_STEP = 0.2
"""Radians, or shares of a loop's size, for the joint that moves most."""
_MOST_STEPS = 150
_MOST_INPUTS = 6
_SLIDE = 2.0
"""How many sizes of the mechanism a slide without a stroke is followed each way."""
_WEAK = 1e-3
"""A singular value below this is a motion, so that rounded geometry moves too."""


@dataclass(frozen=True)
class Cycle:
    poses: Array
    """The first is the drawn pose, or a regular one near it."""
    before: list[int]
    """For each pose, the one that it was reached from."""


def spread_of(closure: Closure, edges: Iterable[Edge]) -> float:
    """How far these joints lie from their middle.

    The closure's own sizes leave sliders out, whose place changes no motion; it does change their reactions.
    """
    places = np.array([closure.mechanism.joints[edge.joint].at for edge in edges])
    spread = float(np.linalg.norm(places - places.mean(axis=0), axis=1).max())
    return spread if spread > 1e-11 * np.abs(places).max() else closure.extent


def start_of(mobility: Mobility) -> Array:
    """A pose in which only the truly redundant constraints repeat others. A shaky part is strained."""
    q = mobility.regular_pose
    for part in mobility.parts:
        if part.is_singular and part.branches[0].strained is not None:
            q[[c for edge in part.equations.edges for c in mobility.closure.columns[edge]]] = part.branches[
                0
            ].strained
    return q


def trace_cycle(mobility: Mobility) -> Cycle:
    """Each input is run through a turn or its stroke, or between its dead points, with other drives still."""
    start = start_of(mobility)
    poses, before = [start], [0]
    tracer = _Tracer(mobility, start)
    for column in tracer.inputs[:_MOST_INPUTS]:
        travelled = 0.0
        for sense in (1, -1):
            last = 0
            for pose in tracer.follow(column, sense, tracer.range_of(column, sense, travelled)):
                poses.append(pose)
                before.append(last)
                last = len(poses) - 1
            travelled = abs(poses[last][column] - start[column])
    return Cycle(np.array(poses), before)


class _Tracer:
    def __init__(self, mobility: Mobility, start: Array) -> None:
        self.closure, self.start = mobility.closure, start
        closure = self.closure
        noise = max((max(part.slack, part.first.noise) for part in mobility.parts), default=0.0)
        self.closed = max(1e-6, 20 * noise, 20 * mobility.plane.tilt if mobility.plane else 0)
        self.spread = spread_of(closure, closure.edges)
        self.strides = np.full(closure.size + 1, _STEP * self.spread / closure.extent)
        self.strides[closure.column[closure.turns]] = _STEP
        joints = closure.mechanism.joints
        self.driven = {
            closure.coordinate(name): joints[name]
            for name in sorted(joints)
            if joints[name].driven and closure.columns[closure.edge(name)]
        }
        self.inputs = self._inputs() if any(part.mobility for part in mobility.parts) else []

    def _jacobian(self, q: Array) -> Array:
        return self.closure.jacobian(q) * self.closure.scale

    def _inputs(self) -> list[int]:
        """The driven coordinates that are independent, then some for the motions that they leave."""
        jacobian = self._jacobian(self.start)
        in_loops = jacobian.any(axis=0)
        motions = null_space(jacobian, _WEAK / 3) * in_loops
        inputs: list[int] = []
        for column in self.driven:
            if rank(motions[:, [*inputs, column]], _WEAK) > len(inputs):
                inputs.append(column)
        left = null_space(motions[:, inputs].T, _WEAK) @ motions
        # A ball's coordinates wrap round, and what moves balls alone is an idle spin.
        left[:, self.closure.column[self.closure.balls]] = 0
        return inputs + pivots(span(left, _WEAK).round(9))

    def range_of(self, column: int, sense: int, travelled: float) -> float:
        """How far the input goes this way, when it has gone `travelled` the other way."""
        closure, joint = self.closure, self.driven.get(column)
        turns = bool(closure.turns[closure.column == column].any())
        if joint and joint.stroke:
            return max(sense * (math.radians(joint.stroke) if turns else joint.stroke), 0.0)
        return math.tau - travelled if turns else _SLIDE * self.spread

    def follow(self, column: int, sense: int, reach: float) -> Iterator[Array]:
        """Steps along the motion, each keeping to the direction of the last, so that no branch is changed."""
        closure, q = self.closure, self.start
        still = [other for other in self.inputs if other != column and other in self.driven]
        free = np.setdiff1d(np.arange(closure.size), still)
        direction = np.zeros(closure.size)
        direction[column] = sense
        for _ in range(_MOST_STEPS):
            left = reach - sense * (q[column] - self.start[column])
            matrix = self._jacobian(q)[:, free]
            for _ in range(2):
                direction[free] -= solving.least_squares(matrix, matrix @ direction[free], _WEAK**2)
            if left < 1e-3 * closure.scale[column] or sense * direction[column] < 1e-9:
                return
            direction /= np.abs(direction).max()
            stride = 1 / np.abs(direction / self.strides[:-1]).max()
            step = min(stride, left / closure.scale[column] / abs(direction[column]))
            moved = self._stepped(q, direction, step, still)
            if moved is None:
                return
            yield (q := moved)

    def _stepped(self, q: Array, direction: Array, step: float, still: list[int]) -> Array | None:
        closure, held = self.closure, [*still, int(np.abs(direction).round(9).argmax())]
        for length in (step, step / 3, step / 9):
            guess = closure.advance(q, direction * closure.scale * length)
            pose, gap = solving.close(closure, guess, held, 4)
            if gap < self.closed:
                return pose
        return None
