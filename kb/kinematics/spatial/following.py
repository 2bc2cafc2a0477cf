"""Any mechanism, by continuation of its loop closure: spatial ones, higher groups, cams and gears."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from kb.errors import LimitError
from kb.kinematics.drive import SAME_SWEEP, Drive
from kb.kinematics.inputs import idle_freedoms, input_fault, moving_links
from kb.kinematics.spatial.poses import SpatialPoses
from kb.kinematics.trajectory import NEAR_MISS, Event, NearMiss, StuckError, named_links
from kb.loops.closure import Closure
from kb.loops.curve import ClosedPoses, Guide, Idling, at_rest, freest_motions
from kb.model.mechanism import Mechanism
from kb.numerics.arrays import Array
from kb.numerics.continuation import Node, is_fold
from kb.numerics.jets import Jet
from kb.numerics.path import Path
from kb.numerics.rank import null_space, pivots, rank, span
from kb.numerics.tolerances import CLOSED, DOUBLE_ROOT
from kb.structure.mobility import Mobility, find_mobility
from kb.text import msg

MAX_FREEDOMS = 400
_OFF_THE_POSE = (0.02, 1e-3)
"""Sweeps at which a branch is sought next to a singular drawing; the second is for a very short stroke."""
_TRIES = 6

_IDLE = msg(
    "No input fixes the idle motion of {links} about or along their own axes; it is taken to be at rest."
)


def check_size(freedoms: int) -> None:
    if freedoms > MAX_FREEDOMS:
        raise LimitError(
            msg(
                "The joints have {count} freedoms, and the limit is {limit}. Only a planar mechanism's "
                "dyads do not count.",
                count=freedoms,
                limit=MAX_FREEDOMS,
            )
        )


def follow_loops(mechanism: Mechanism, drive: Drive | None) -> "FollowedLoops":
    """Of exact geometry. Raises `KbError` unless the driven joints fix the motion."""
    check_size((closure := Closure(mechanism)).size)
    mobility = find_mobility(closure)
    if drive:
        with suppress(StuckError):
            return FollowedLoops(mobility, drive)
    raise input_fault(mobility, drive.inputs if drive else ())


class FollowedLoops:
    def __init__(
        self,
        mobility: Mobility,
        drive: Drive,
        guide: Guide | None = None,
        ends: tuple[float, float] | None = None,
    ) -> None:
        """With `ends`, it is followed to both; otherwise as far as the drive asks. Raises `StuckError`."""
        self.closure = closure = mobility.closure
        self.rows_at_once = max(8, min(1000, 1_000_000 // ((closure.rows + 6) * closure.size)))
        start = _Start(mobility, drive, guide)
        self._curve, node = start.find()
        ends = ends or (-drive.behind - _OFF_THE_POSE[-1] * (node.sweep != 0), drive.search)
        self._path = path = Path(self._curve, node, ends)
        # Where the sweep does not turn back, it may be only the guide that was too rough to follow.
        is_lost = guide and any(end and not is_fold(end) for end in (path.lower, path.upper))
        if is_lost or np.ptp(path.sweeps) < SAME_SWEEP:
            raise StuckError
        self.lower, self.upper = (self._event(end.q) if end else None for end in (path.lower, path.upper))
        self.change_points = [self._event(q) for q in path.crossings()]
        self.near_misses = list(self._near_misses())
        idle = [link for each in start.idle for link in each.links]
        self.notes = [_IDLE.format(links=named_links(idle, closure.mechanism))] if idle else []

    def _event(self, q: Array) -> Event:
        """Its links are those that can move a little while the inputs stand."""
        curve = self._curve
        motion = np.linalg.svd(curve.equations(q)[1]()[:, :-1])[2][-1:] @ curve.spread[:-1]
        return Event(float(curve.sweep(q)), tuple(moving_links(self.closure, q, motion / self.closure.scale)))

    def _near_misses(self) -> Iterator[NearMiss]:
        sizes, path = self.closure.sizes, self._path
        for node, sweep, gaps in path.saddles():
            if len(sizes) and (share := float(np.linalg.norm(gaps))) < NEAR_MISS:
                forces = np.linalg.norm(gaps[: 6 * len(sizes)].reshape(-1, 6)[:, 3:], axis=1)
                # The links line up off the loop's centre, so a part of the gap shows as a turn.
                length = share**2 / max(float(forces.max()), share / 2) * float(sizes[forces.argmax()])
                sweep = float(np.clip(sweep, path.sweeps[0], path.sweeps[-1]))
                yield NearMiss(sweep, self._event(node.q).links, length)

    def poses(self, sweep: Array, given: Jet | None = None) -> SpatialPoses:
        """`given` has the exact values of the guide's coordinates."""
        solved = []
        for start in range(0, len(sweep), self.rows_at_once):
            rows = slice(start, start + self.rows_at_once)
            exact = self._curve.given(Jet(*(x[rows] for x in given))) if given else None
            solved.append(self._path.solved(sweep[rows], exact))
        q, rates, changes = map(np.concatenate, zip(*solved, strict=True))
        return SpatialPoses(self.closure, q, rates @ self._curve.spread, changes @ self._curve.spread)


class _Start:
    """Where to start following: the drawn pose if it is regular, or else the calmest branch next to it."""

    def __init__(self, mobility: Mobility, drive: Drive, guide: Guide | None) -> None:
        self.mobility, self.closure, self.guide = mobility, mobility.closure, guide
        self.gains = {self.closure.coordinate(x.joint, x.index): x.gain for x in drive.inputs}
        self.inputs = [*self.gains, *(guide.columns if guide else ())]
        self.idle = idle_freedoms(self.closure, mobility.plane)
        self.idle_count = sum(each.count for each in self.idle)

    def find(self) -> tuple[ClosedPoses, Node]:
        mobility = self.mobility
        # The analysis has the last word, so that the two never disagree.
        if mobility.finite != self.idle_count + len(self.inputs):
            raise StuckError
        if mobility.first_order == mobility.finite and (start := self._at(self.closure.drawn, 0)):
            return start
        for sweep in _OFF_THE_POSE:
            poses = self._nearby(sweep)
            shaky = [max(len(null_space(self._rows(q), DOUBLE_ROOT)) - mobility.finite, 0) for q in poses]
            for count in sorted(set(shaky)):
                if starts := [
                    x for q, n in zip(poses, shaky, strict=True) if n == count and (x := self._at(q, n))
                ]:
                    return min(starts, key=lambda start: round(float(np.linalg.norm(start[1].bend)), 4))
        raise StuckError

    def _rows(self, q: Array) -> Array:
        return self.closure.jacobian(q) * self.closure.scale

    def _nearby(self, sweep: float) -> Array:
        """Closed poses with the inputs a little ahead or behind."""
        closure, ways = self.closure, np.repeat([sweep, -sweep], _TRIES)
        loose = null_space(
            np.vstack([self._rows(closure.drawn), np.eye(closure.size)[self.inputs]]), DOUBLE_ROOT
        )
        nudges = (
            np.random.default_rng(0).normal(0, 5 * sweep, (len(ways), len(loose))) @ loose * closure.scale
        )
        held = np.outer(ways, list(self.gains.values()))
        nudges[:, self.inputs] = np.hstack([held, self.guide.at(ways).value]) if self.guide else held
        poses, gaps = closure.close(closure.advance(np.zeros_like(nudges), nudges), self.inputs)
        return poses[(gaps < CLOSED) & (np.abs(poses / closure.scale).max(axis=1) < 1)]

    def _at(self, q: Array, shaky: int) -> tuple[ClosedPoses, Node] | None:
        """None at a dead point of the inputs. So many `shaky` motions lead nowhere, and are held still."""
        closure, plane = self.closure, self.mobility.plane
        motions = freest_motions(closure, q, self.mobility.finite + shaky)
        if rank(motions[:, self.inputs], DOUBLE_ROOT**2) < len(self.inputs):
            return None
        loose, held = at_rest(motions, self.inputs, self.idle_count + shaky), []
        if shaky:
            # The joints of a shaky part are those that have stayed as drawn.
            is_still = np.abs(q / closure.scale) < DOUBLE_ROOT
            spinning = {name for each in self.idle for name in each.joints}
            for edge in (edge for edge in closure.edges if edge.joint in spinning):
                is_still[closure.columns[edge]] = False
            if len(held := pivots(span(loose * is_still, DOUBLE_ROOT))) != shaky:
                return None
            loose = at_rest(loose, held, self.idle_count)
        idling = Idling(closure, q, loose, plane.normal if plane else None) if len(loose) else None
        curve = ClosedPoses(closure, self.gains | dict.fromkeys(held, 0.0), idling, self.guide)
        return (curve, node) if (node := curve.start(q)) else None
