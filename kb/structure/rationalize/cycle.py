"""Poses along a mechanism's motion, close enough together to follow a quantity from each to the next."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from kb.loops.closure import Closure
from kb.loops.curve import ClosedPoses, Idling, at_rest, freest_motions
from kb.model.topology import Edge
from kb.numerics.arrays import Array
from kb.numerics.path import Path
from kb.numerics.rank import null_space, pivots, rank, span
from kb.numerics.tolerances import DOUBLE_ROOT
from kb.structure.mobility import Mobility

_STEP = 0.2
"""Between poses: radians, or shares of the mechanism's size, for the joint that moves most."""
_MOST_STEPS = 150
_MOST_INPUTS = 6
_MOST_NUMBERS = 1_800_000
"""Poses × redundant constraints × equations. Past this the poses are thinned out, to bound the memory."""
_SLIDE = 2.0
"""How many sizes of the mechanism a slide without a stroke is followed each way."""
_INSET = 1e-3
"""The share of the way that is left out at a dead point, where the input no longer fixes the pose."""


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


def trace_cycle(mobility: Mobility) -> Cycle:
    """Each input is run through a turn or its stroke, or between its dead points, with the others still.

    The first pose is one in which only the truly redundant constraints repeat others. A shaky part has none
    but a strained one, which cannot be followed.
    """
    poses, before = [start := mobility.regular_pose(strained=True)], [0]
    if any(part.mobility for part in mobility.parts) and not any(x.shaky_joints for x in mobility.parts):
        ways = list(_Tracer(mobility, start).ways())
        stride = math.ceil(sum(map(len, ways)) * mobility.redundant * mobility.closure.rows / _MOST_NUMBERS)
        for way in (way[:: -max(stride, 1)][::-1] for way in ways):
            before += [0, *range(len(poses), len(poses) + len(way) - 1)][: len(way)]
            poses += list(way)
    return Cycle(np.array(poses), before)


class _Tracer:
    def __init__(self, mobility: Mobility, start: Array) -> None:
        self.closure = closure = mobility.closure
        self.start, self.spread = start, spread_of(closure, closure.edges)
        self.turns = np.isin(np.arange(closure.size), closure.column[closure.turns])
        self.strokes: dict[int, float | None] = {}
        for name, joint in sorted(closure.mechanism.joints.items()):
            freedoms = closure.joint_chains[name].freedoms
            for freedom in joint.drives or freedoms[: joint.driven]:
                column = closure.coordinate(name, freedoms.index(freedom))
                self.strokes[column] = joint.drives[freedom] if joint.drives else joint.stroke
        self.motions = freest_motions(closure, start, mobility.finite)
        self.in_loops = closure.jacobian(start).any(axis=0)

    def _inputs(self) -> list[int]:
        """The driven coordinates that are independent, then some for the motions that they leave."""
        motions = self.motions * self.in_loops
        inputs: list[int] = []
        for column in self.strokes:
            if rank(motions[:, [*inputs, column]], DOUBLE_ROOT) > len(inputs):
                inputs.append(column)
        left = null_space(motions[:, inputs].T, DOUBLE_ROOT) @ motions
        # A ball's coordinates wrap round, and what moves balls alone is an idle spin.
        left[:, self.closure.column[self.closure.balls]] = 0
        return inputs + pivots(span(left, DOUBLE_ROOT).round(9))

    def ways(self) -> Iterator[Array]:
        """For each input, the poses ahead of the start and then those behind it."""
        closure, inputs = self.closure, self._inputs()
        held = [*inputs, *np.flatnonzero(~self.in_loops)]
        loose = at_rest(self.motions, held, max(len(self.motions) - len(held), 0))
        idling = Idling(closure, self.start, loose) if len(loose) else None
        for column in inputs[:_MOST_INPUTS]:
            stroke, turns = self.strokes.get(column), self.turns[column]
            unit = math.copysign(1.0 if turns else self.spread, stroke or 1)
            curve = ClosedPoses(closure, dict.fromkeys(held, 0.0) | {column: unit}, idling)
            if not (node := curve.start(self.start)):
                continue
            ahead, behind = (math.tau, 0.0) if turns else (_SLIDE, _SLIDE)
            if stroke:
                ahead, behind = (math.radians(stroke) if turns else stroke) / unit, 0.0
            path = Path(curve, node, (node.sweep - behind, node.sweep + ahead))
            if path.upper and turns and not stroke:
                behind = math.tau - (path.upper.sweep - node.sweep)
            for end in (node.sweep + ahead, node.sweep - behind):
                yield self._between(path, node.sweep, end)

    def _between(self, path: Path, first: float, last: float) -> Array:
        """Poses after the sweep `first`, spaced by how far the joints move."""
        inset = _INSET * np.ptp(path.sweeps)
        low, high = path.sweeps[0] + inset * bool(path.lower), path.sweeps[-1] - inset * bool(path.upper)
        strides = _STEP * np.where(self.turns, 1, self.spread / self.closure.extent * self.closure.scale)
        q = np.array([node.q for node in path.nodes])
        lengths = np.append(0, np.abs(self.closure.advance(-q[:-1], q[1:]) / strides).max(axis=1).cumsum())
        start, end = np.interp([first, np.clip(last, low, high)], path.sweeps, lengths).tolist()
        count = min(math.ceil(abs(end - start)), _MOST_STEPS)
        if not count or first == last:
            return q[:0]
        return path.solved(np.interp(np.linspace(start, end, count + 1)[1:], lengths, path.sweeps))[0]
