"""How many first-order motions are finite: move off the drawn pose and try to close the loops again.

The mobility is the number of coordinates that can be set at will. They are all tried at once, which settles
a regular pose. Otherwise a random motion is let fall back onto a branch, the coordinates that stay displaced
are held there, and the rest are tried again from that pose.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from kb.loops.equations import Equations
from kb.loops.solving import close
from kb.numerics.arrays import Array
from kb.numerics.newton import least_squares
from kb.numerics.rank import EXACT
from kb.structure.first_order import FirstOrder, jacobian_of, weakest_motions

STEP = 0.25
"""Radians, or shares of a loop's size, for the joint that moves most."""
_CLOSED = 2e-11
_SIX_DIGITS = 5e-6
_SMALL = 200
"""Up to this many coordinates, several branches are sought."""


@dataclass
class Branch:
    """A way to move off the drawn pose."""

    pose: Array
    """A closed pose on it."""
    held: list[int] = field(default_factory=list)
    """The coordinates that can be set at will."""
    strained: Array | None = None
    """A pose, not quite closed, in which the motions that are not finite have been forced too."""
    slack: float = 0.0
    """The gap per radian that was put down to rounding."""


def pivots(motions: Array) -> list[int]:
    """Coordinates that fix the motions well, one for each: QR with column pivoting."""
    if len(motions) > 30:
        from scipy.linalg import qr

        return qr(motions, mode="r", pivoting=True)[1][: len(motions)].tolist()
    rest, chosen = motions.copy(), []
    for _ in motions:
        chosen.append(int((rest * rest).sum(axis=0).argmax()))
        column = rest[:, chosen[-1]] / np.linalg.norm(rest[:, chosen[-1]])
        rest -= np.outer(column, column @ rest)
    return chosen


class Explorer:
    def __init__(self, equations: Equations, first: FirstOrder, tolerance: float, tilt: float) -> None:
        self.equations, self.first, self.tolerance = equations, first, tolerance
        self.noise = max(first.noise, tilt)
        self.random = np.random.default_rng(0)
        self.is_small = equations.size <= _SMALL
        # Each loop that a motion leaves near its singular pose keeps a gap of its own.
        self.closed = _CLOSED * (1 if self.is_small else equations.rows**0.5)

    def branches(self) -> list[Branch]:
        """Those that were found, the most mobile first."""
        found = [self._branch()]
        while self.is_small and len(found) < 6 and len(found[0].held) < self.first.nullity > 2:
            found.append(self._branch())
            if len(found) > 2 and not any(branch.held for branch in found):
                break
        found.sort(key=lambda branch: -len(branch.held))
        # With rounding, one try in many passes by luck, so a branch that beats another must pass again.
        while (
            self.noise > EXACT
            and len(found[0].held) > max(len(found[-1].held), 1)
            and not all(
                self._closes_nearby(found[0].pose, found[0].held, found[0].held, STEP) for _ in range(4)
            )
        ):
            del found[0]
        return found

    def _branch(self) -> Branch:
        branch, motions = Branch(self.equations.drawn), self.first.motions
        assert motions is not None
        while len(motions):
            chosen = pivots(motions)
            direction = self._direction(motions, chosen)
            if self._follow(branch, chosen, direction) or self._follow(branch, chosen, -direction):
                break
            strained = branch.strained
            if len(chosen) == 1 or not self._follow_some(branch, motions, chosen):
                branch.strained = strained
                break
            motions = self._motions_left(branch)
        return branch

    def _amounts(self, count: int) -> Array:
        return self.random.uniform(0.5, 1, count) * self.random.choice((-1, 1), count)

    def _direction(self, motions: Array, chosen: Sequence[int]) -> Array:
        return np.linalg.solve(motions[:, chosen].T, self._amounts(len(chosen))) @ motions

    def _motions_left(self, branch: Branch) -> Array:
        """Too many do no harm, since each has yet to pass the test of moving."""
        free = np.setdiff1d(np.arange(self.equations.size), branch.held)
        weak = max(1e-3, 10 * self.noise, 10 * branch.slack)
        most = self.first.nullity - len(branch.held) - 1
        values, vectors = weakest_motions(jacobian_of(self.equations, branch.pose)[:, free], weak, most)
        count = min(int((values <= weak).sum()), most)
        motions = np.zeros((max(count, 0), self.equations.size))
        motions[:, free] = vectors[: len(motions)]
        return motions

    def _follow_some(self, branch: Branch, motions: Array, chosen: list[int]) -> bool:
        for attempt in range(2):
            # Rounded geometry resists its motion slightly; without damping it would slide all the way back.
            ignored = max(30 * self.noise, 3 * self.tolerance * attempt)
            start = self._stepped(branch.pose, self._direction(motions, chosen), STEP)
            fallen, _ = close(self.equations, start, branch.held, 25, ignored)
            shift = (fallen - branch.pose) / self.equations.scale
            sizes = np.abs(shift[chosen])
            order = np.argsort(-sizes)[
                : min((sizes > max(STEP / 200, sizes.max() / 30)).sum(), len(chosen) - 1)
            ]
            while len(order):
                # On one branch the coordinates already agree; only other values show them independent.
                nudge = np.zeros(len(chosen))
                nudge[order[1:]] = self._amounts(len(order) - 1) * sizes.max() / 2
                direction = shift + np.linalg.solve(motions[:, chosen].T, nudge) @ motions
                if self._follow(branch, [chosen[i] for i in order], direction):
                    return True
                order = order[: len(order) // 2]
        # A lone branch among many false motions can be missed that way: force one coordinate at a time.
        for column in self.random.permutation(chosen * 2)[: 8 if self.is_small else 2].tolist():
            if self._follow(branch, [column], self._direction(motions, chosen)):
                return True
        return False

    def _stepped(self, q: Array, direction: Array, step: float) -> Array:
        return q + direction * self.equations.scale * step / np.abs(direction).max()

    def _follow(self, branch: Branch, chosen: list[int], direction: Array) -> bool:
        """Move the branch on by the coordinates `chosen`, if the loops close again."""
        held, step, bend_before = branch.held + chosen, STEP, np.inf
        branch.strained = None
        while True:
            pose, gap = self._tried(branch.pose, held, direction, step)
            # After a longer step has failed, only a sudden fall shows that it had overrun a limit of motion.
            if gap <= self.closed and bend_before > 1e-6:
                break
            is_rounding, bend = self._is_rounding(branch, held, direction, step, pose, gap)
            if is_rounding and bend_before > 300 * bend and self._stays_small(pose, held, chosen, step, gap):
                branch.slack = max(branch.slack, gap / self._travel(pose))
                break
            if branch.strained is None:
                branch.strained = pose
            step, bend_before = step / 4, bend
            if gap <= self.closed or step < max(min(self.first.firmest / 20, STEP / 5), 1e-4):
                return False
        branch.pose, branch.held, branch.strained = pose, held, None
        return True

    def _tried(self, q: Array, held: list[int], direction: Array, step: float) -> tuple[Array, float]:
        """The best pose a step away, and its gap."""
        guess = self._stepped(q, direction, step)
        pose, gap = close(self.equations, guess, held)
        # Another assembly of the same links is no motion of this one.
        jumped = np.abs((pose - guess) / self.equations.scale).max() > 3 * step
        return pose, max(float(gap), jumped * step)

    def _travel(self, pose: Array) -> float:
        return float(np.linalg.norm(pose / self.equations.scale))

    def _strain_weights(self, residual: Array) -> Array:
        """For each coordinate, the share of the gap that is in its loops, over its scale squared."""
        equations = self.equations
        gaps = (residual[: 6 * len(equations.loops)].reshape(-1, 6) ** 2).sum(axis=1)
        shares = np.bincount(equations.column_of_step, gaps[equations.loop_of_step], equations.size + 1)[:-1]
        return shares / (gaps.sum() + 1e-300) / equations.scale**2

    def _is_rounding(
        self, branch: Branch, held: list[int], direction: Array, step: float, pose: Array, gap: float
    ) -> tuple[bool, float]:
        """Whether the gap comes from rounding, and the part of it that is not in proportion to the step.

        Rounding opens the loops in proportion to the step, as the singular values foretold. A wrong length
        opens them as its square, and so does rounding that a symmetric pose hid from the rank.
        """
        residual = self.equations.residual(pose)
        weights, travel = self._strain_weights(residual), self._travel(pose)
        strained = float(np.sqrt(weights @ pose**2))
        foretold = max(max(self.noise, branch.slack) * travel, self.first.rounding * strained / 2)
        most = travel * max(2 * self.tolerance, 3 * self.noise)
        is_linear = gap <= min(20 * foretold + _SIX_DIGITS * travel * (self.noise > EXACT), most)
        squared = self.tolerance / 4 * strained**2 * min(1, 6 * self._shortness)
        # Among several coordinates, a shaky motion that was hardly forced would pass for hidden rounding.
        if not is_linear and (gap > squared or len(held) > len(branch.held) + 1):
            return False, gap
        half, half_gap = self._tried(branch.pose, held, direction, step / 2)
        start, middle = self.equations.residual(np.array([branch.pose, half]))
        # Half the step is not half the way for the joints of the loops that open.
        way = weights * (pose - branch.pose)
        share = float(way @ (half - branch.pose) / (way @ (pose - branch.pose))) if way.any() else 0.5
        bend = float(
            np.linalg.norm(share * (residual - start) - (middle - start)) / max(abs(share - share**2), 0.05)
        )
        if is_linear:
            return bend <= squared + 1.25 * foretold, bend
        return 2.6 * half_gap < gap < 6 * half_gap, bend

    def _stays_small(self, pose: Array, held: list[int], chosen: list[int], step: float, gap: float) -> bool:
        """Whether the gap is small nearby too, and not because a shaky motion was hardly forced."""
        if self._steepness(pose, held) > 3 * max(gap / step, self.tolerance):
            return False
        return len(chosen) == 1 or self._closes_nearby(pose, held, chosen, step)

    def _closes_nearby(self, pose: Array, held: list[int], chosen: list[int], step: float) -> bool:
        """Whether the loops close as well with other values of the coordinates `chosen`."""
        gap, travel = float(np.linalg.norm(self.equations.residual(pose))), self._travel(pose)
        nudge = np.zeros(self.equations.size)
        nudge[chosen] = self._amounts(len(chosen)) * self.equations.scale[chosen] * step / 2
        nearby = (close(self.equations, pose + way * nudge, held)[1] for way in (1, -1))
        return any(other <= 6 * max(gap, self.noise * travel) for other in nearby)

    def _steepness(self, pose: Array, held: list[int]) -> float:
        """How fast the gap grows with the coordinates held. A shaky motion forced a little is soon steep."""
        matrix, residual = jacobian_of(self.equations, pose), self.equations.residual(pose)
        free = matrix[:, np.setdiff1d(np.arange(self.equations.size), held)]
        if free.shape[1]:
            residual = residual - free @ least_squares(free, residual, self.tolerance**2 + 1e-12)
        return float(np.linalg.norm(matrix[:, held].T @ residual) / (np.linalg.norm(residual) + 1e-300))

    @cached_property
    def _shortness(self) -> float:
        """The shortest link as a share of its loop: a short link leaves small gaps however wrong it is."""
        equations = self.equations
        placed = equations.turns[equations.walks.screw]
        points, loop = equations.point[equations.walks.screw[placed]], equations.loop_of_step[placed]
        first = np.searchsorted(loop, loop)
        following = np.where(np.append(loop[1:], -1) == loop, np.arange(len(loop)) + 1, first)
        shares = np.linalg.norm(points - points[following], axis=1) / equations.sizes[loop]
        return float(shares[shares > max(self.tolerance / 2, 1e-9)].min(initial=1))
