"""The nearest dimensions with which given poses all close: one Newton's method on dimensions and poses."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from scipy.sparse import block_array, block_diag, coo_array, csc_array

from kb.errors import KbError
from kb.kinematics.reading.dimensions import Dimension, Unknowns, dimensions_of
from kb.kinematics.reading.equal_links import conditions_met
from kb.loops.closure import Closure
from kb.loops.equations import Equations
from kb.loops.solving import by_coordinates
from kb.model.joints.types import type_of
from kb.model.mechanism import Mechanism
from kb.numerics.arrays import Array
from kb.numerics.newton import Linearised, newton
from kb.numerics.tolerances import CLOSED

_REACH = 6
"""In sizes of a joint's loop. Digits are lost in proportion to the drawing, but a long machine is not
dimensioned from one end."""
_POSES_FREER = 30.0
"""Than dimensions, so that a gap which turning a joint can close hardly moves one. More costs digits."""
_ABANDONED = 5
"""In tolerances. A fit that strays so far will not come back within one."""
_DIFFERENCE = 1e-7
"""The step of finite differences: the square root of round-off."""


class _TooFarError(Exception):
    pass


def fitted(
    closure: Closure,
    part: Equations,
    ties: Sequence[int],
    samples: Sequence[tuple[Array, list[int]]],
    tolerance: float,
) -> Iterator[Mechanism]:
    """Within the tolerance: first with whole numbers kept, as they are seldom rounded; then with none."""
    units = _units(closure, part, ties)
    rounded = {dimension: unit for dimension, unit in units.items() if not dimension.is_whole}
    for movable in [rounded] * (0 < len(rounded) < len(units)) + [units] * bool(units):
        # A change may bring a joint to a case that its type refuses.
        with suppress(KbError, _TooFarError):
            fit = _Fit(closure, part, ties, samples, Unknowns(movable), _ABANDONED * tolerance)
            x = fit.start
            # The first pass also weighs the poses' changes; the second starts from poses that are right.
            for _ in range(2):
                x[: fit.unknowns.count] = 0
                # Damped by the gap, not its square: the equations repeat each other only at the solution.
                x, gap = newton(fit.equations, x, iterations=30, damping=np.abs)
                if gap >= CLOSED * len(samples):
                    break
            if gap < CLOSED * len(samples) and fit.unknowns.largest(x) <= tolerance:
                yield fit.unknowns.applied(closure.mechanism, x)


def _units(closure: Closure, part: Equations, ties: Sequence[int]) -> dict[Dimension, float]:
    """The dimensions that may change, each with the length that the tolerance is a share of."""
    mechanism = closure.mechanism
    reach: dict[str, float] = defaultdict(float)
    for loop, size in zip(part.loops, part.sizes.tolist(), strict=True):
        for edge, _ in loop:
            reach[edge.joint] = max(reach[edge.joint], min(_REACH * size, closure.extent))
    units = {}
    for name, described in _parts(mechanism, part, ties).items():
        for dimension in dimensions_of(described):
            length = float(np.linalg.norm(dimension.value))
            # Nobody rounds to a coordinate axis.
            is_meant = dimension.kind == "direction" and np.count_nonzero(dimension.value) == 1
            if unit := reach[name] if dimension.kind == "place" else length * (not is_meant):
                units[dimension] = unit
    return units


def _parts(mechanism: Mechanism, part: Equations, ties: Sequence[int]) -> dict[Any, Any]:
    """The joints by their names, and the couplings by their rows."""
    couplings = [coupling for _, coupling in sorted(mechanism.couplings.items())]
    joints: dict[Any, Any] = {edge.joint: mechanism.joints[edge.joint] for edge in part.edges}
    return joints | {row: couplings[tie] for row, tie in enumerate(ties)}


class _Fit:
    """The unknowns are the changes of the dimensions, then the free coordinates of each pose."""

    def __init__(
        self,
        closure: Closure,
        part: Equations,
        ties: Sequence[int],
        samples: Sequence[tuple[Array, list[int]]],
        unknowns: Unknowns,
        farthest: float,
    ) -> None:
        self.mechanism, self.part, self.ties, self.unknowns = closure.mechanism, part, ties, unknowns
        self.farthest = farthest
        self.poses = np.array([pose for pose, _ in samples])
        self.free = np.array([~np.isin(np.arange(part.size), held) for _, held in samples])
        self.start = np.zeros(unknowns.count + self.free.sum())
        self.kept = [x for x in conditions_met(self.mechanism) if unknowns.units.keys() & set(x.dimensions)]
        self.groups = self._groups()

    def _groups(self) -> list[dict[Any, int]]:
        """Unknowns of which no joint depends on two, so that one finite difference serves them all.

        Each group maps a joint or a coupling to its unknown.
        """
        parts, users = _parts(self.mechanism, self.part, self.ties), defaultdict(set)
        for name, described in parts.items():
            sources = [described]
            if isinstance(name, str) and type_of(described).is_contact:
                sources += [x for x in self.mechanism.joints.values() if set(x.links) & set(described.links)]
            for dimension in (x for source in sources for x in dimensions_of(source)):
                users[dimension].add(name)
        groups: list[dict[Any, int]] = []
        for dimension, own in self.unknowns.slices.items():
            for unknown in range(own.start, own.stop):
                group = next((group for group in groups if users[dimension].isdisjoint(group.keys())), None)
                if group is None:
                    groups.append(group := {})
                group |= dict.fromkeys(users[dimension], unknown)
        return groups

    def _redrawn(self, change: Array) -> Equations:
        closure = Closure(self.unknowns.applied(self.mechanism, change))
        return closure.part(self.part.edges, self.part.loops, self.ties)

    def equations(self, x: Array) -> Linearised:
        if self.unknowns.largest(x) > self.farthest:
            raise _TooFarError
        change, poses = x[: self.unknowns.count], self.poses.copy()
        poses[self.free] += _POSES_FREER * x[self.unknowns.count :] * (self.free * self.part.scale)[self.free]
        part = self._redrawn(change)
        misses, rows = self.unknowns.linearised(self.kept, change)

        def jacobian() -> Any:
            by_pose = [
                by_coordinates(part, pose, part.sparse_jacobian(pose).multiply(self.part.scale).tocsc())[
                    :, free
                ]
                for pose, free in zip(poses, self.free, strict=True)
            ]
            blocks = [
                [self._by_dimensions(part, change, poses), _POSES_FREER * block_diag(by_pose)],
                [csc_array(rows / part.extent), None],
            ]
            return block_array(blocks, format="csc")

        return np.concatenate([part.residual(poses).ravel(), misses / part.extent]), jacobian

    def _by_dimensions(self, part: Equations, change: Array, poses: Array) -> Any:
        owners = [edge.joint for edge, screws in part.screws.items() for _ in screws]
        first_rows = part.rows * np.arange(len(poses))
        loop_rows = (6 * part.loop_of_step)[:, None, None] + first_rows[:, None] + np.arange(6)
        tie_rows = (6 * len(part.loops) + part.tie_row)[:, None] + first_rows
        entries = []
        for group in self.groups:
            nudge = _DIFFERENCE * np.isin(np.arange(len(change)), list(group.values()))
            nudged = self._redrawn(change + nudge)
            in_ties = (nudged.tie_weight - part.tie_weight)[:, None] * poses.T[part.tie_column]
            for values, rows, names in (
                (part.step_changes(poses, nudged), loop_rows, [owners[i] for i in part.walks.screw]),
                (in_ties, tie_rows, part.tie_row.tolist()),
            ):
                columns = np.array([group.get(name, -1) for name in names], dtype=np.intp)
                used = np.broadcast_to(columns, values.T.shape).T
                entries.append((values[used >= 0] / _DIFFERENCE, rows[used >= 0], used[used >= 0]))
        values, rows, columns = map(np.concatenate, zip(*entries, strict=True))
        return coo_array((values, (rows, columns)), shape=(part.rows * len(poses), len(change)))
