"""How many first-order motions are finite: move off the drawn pose and see whether the loops close again.

The mobility is the number of coordinates that can be set at will, and only `_extend` ever adds to them: it
holds them a step away, closes the loops with the others, and compares the gap with one threshold. The rest of
this module only proposes which coordinates to try. All are tried at once, which settles a regular pose. In a
singular one, closing the loops with none held finds a branch, and its coordinates are tried first.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from kb.loops.equations import Equations
from kb.loops.solving import close
from kb.numerics.arrays import Array
from kb.numerics.rank import pivots
from kb.numerics.tolerances import CLOSED
from kb.structure.first_order import FirstOrder, jacobian_of, weakest_motions

STEP = 0.25
"""Radians, or shares of a loop's size, for the joint that moves most."""
_SHORTEST_STEP = 1e-4
"""A shaky structure opens by the square of the step, which must stay well above `CLOSED`."""
_OVERRUN = 1e-6
"""A step past a limit of motion leaves a gap of more than this. One that is shaky to a high order leaves
less before a shorter step makes it look closed."""
_FARTHEST = 3
"""In steps. A pose that closes farther away is another assembly of the links, not a motion of this one."""
_SHAKY = 1e-3
"""A singular value on a branch that may be zero: Newton's method finds a double root to half the digits."""
_SMALL = 200
"""Up to this many coordinates, several branches are sought."""
_MOST_BRANCHES = 6


@dataclass
class Branch:
    """A way to move off the drawn pose."""

    pose: Array
    """A closed pose on it."""
    held: list[int] = field(default_factory=list)
    """The coordinates that can be set at will."""
    strained: Array | None = None
    """A pose, not quite closed, in which the motions that are not finite have been forced too."""


def steps_for(first: FirstOrder) -> list[float]:
    """`STEP`, and shorter ones if a small singular value shows that a limit of motion may be near."""
    steps = [STEP, STEP / 4]
    while steps[-1] / 4 >= max(first.firmest / 20, _SHORTEST_STEP):
        steps.append(steps[-1] / 4)
    return steps


class BranchSearch:
    """Loops count as closed when their gap is within `CLOSED`.

    The reading of typed geometry also searches with a `leeway`, a further gap for each radian moved, to learn
    which motions special geometry might have. The mobility is never decided with one.
    """

    def __init__(
        self, equations: Equations, first: FirstOrder, steps: Sequence[float], leeway: float = 0.0
    ) -> None:
        self.equations, self.first, self.steps, self.leeway = equations, first, steps, leeway
        self.random = np.random.default_rng(0)
        self.is_small = equations.size <= _SMALL

    def branches(self) -> list[Branch]:
        """Those that were found, the most mobile first."""
        found = [self._branch()]
        while self.is_small and len(found) < _MOST_BRANCHES and len(found[0].held) < self.first.nullity > 2:
            found.append(self._branch())
            if len(found) > 2 and not any(branch.held for branch in found):
                break
        return sorted(found, key=lambda branch: -len(branch.held))

    def _extend(self, branch: Branch, chosen: list[int], direction: Array) -> bool:
        """Move the branch on by the coordinates `chosen`, if the loops close again."""
        held, strained, gap_before = branch.held + chosen, None, np.inf
        for step in self.steps:
            pose, gap = self.stepped(branch.pose, held, direction, step)
            if gap <= self.allowed_gap(pose) and gap_before > _OVERRUN:
                branch.pose, branch.held, branch.strained = pose, held, None
                return True
            strained, gap_before = pose if strained is None else strained, gap
        branch.strained = strained
        return False

    def stepped(self, q: Array, held: list[int], direction: Array, step: float) -> tuple[Array, float]:
        """The best pose a step away, and its gap."""
        guess = self._guess(q, direction, step)
        pose, gap = close(self.equations, guess, held)
        is_near = np.abs((pose - guess) / self.equations.scale).max() <= _FARTHEST * step
        return pose, float(gap) if is_near else np.inf

    def allowed_gap(self, pose: Array) -> float:
        # Each loop that a motion leaves near its singular pose keeps a gap of its own.
        closed = CLOSED * (1 if self.is_small else self.equations.rows**0.5)
        return closed + self.leeway * float(np.linalg.norm(pose / self.equations.scale))

    def _guess(self, q: Array, direction: Array, step: float) -> Array:
        return q + direction * self.equations.scale * step / np.abs(direction).max()

    def _branch(self) -> Branch:
        branch, motions = Branch(self.equations.drawn), self.first.motions
        assert motions is not None
        while len(motions):
            chosen = pivots(motions)
            direction = self._direction(motions, chosen)
            if self._extend(branch, chosen, direction) or self._extend(branch, chosen, -direction):
                break
            strained = branch.strained
            if not any(self._extend(branch, *trial) for trial in self._fewer(branch, motions, chosen)):
                branch.strained = strained
                break
            motions = self._motions_left(branch)
        return branch

    def _fewer(self, branch: Branch, motions: Array, chosen: list[int]) -> Iterator[tuple[list[int], Array]]:
        """Some of the coordinates, each time with a direction to try them in."""
        if len(chosen) == 1:
            return
        for _ in range(2):
            start = self._guess(branch.pose, self._direction(motions, chosen), self.steps[0])
            # Rounded geometry resists its own motion slightly, and would slide all the way back.
            nearest = close(self.equations, start, branch.held, 25, ignored=self.leeway)[0]
            shift = (nearest - branch.pose) / self.equations.scale
            sizes = np.abs(shift[chosen])
            count = int((sizes > max(self.steps[0] / 200, sizes.max() / 30)).sum())
            displaced = np.argsort(-sizes)[: min(count, len(chosen) - 1)]
            while len(displaced):
                # On one branch the coordinates already agree; only other values show them independent.
                nudge = np.zeros(len(chosen))
                nudge[displaced[1:]] = self._amounts(len(displaced) - 1) * sizes.max() / 2
                yield (
                    [chosen[i] for i in displaced],
                    shift + np.linalg.solve(motions[:, chosen].T, nudge) @ motions,
                )
                displaced = displaced[: len(displaced) // 2]
        # A lone branch among many shaky motions can be missed that way.
        for column in self.random.permutation(chosen * 2)[: 8 if self.is_small else 2].tolist():
            yield [column], self._direction(motions, chosen)

    def _amounts(self, count: int) -> Array:
        return self.random.uniform(0.5, 1, count) * self.random.choice((-1, 1), count)

    def _direction(self, motions: Array, chosen: Sequence[int]) -> Array:
        return np.linalg.solve(motions[:, chosen].T, self._amounts(len(chosen))) @ motions

    def _motions_left(self, branch: Branch) -> Array:
        """Too many do no harm, since each has yet to pass the test of moving."""
        free = np.setdiff1d(np.arange(self.equations.size), branch.held)
        weak, most = max(_SHAKY, self.leeway), self.first.nullity - len(branch.held) - 1
        values, vectors = weakest_motions(jacobian_of(self.equations, branch.pose)[:, free], weak, most)
        motions = np.zeros((max(min(int((values <= weak).sum()), most), 0), self.equations.size))
        motions[:, free] = vectors[: len(motions)]
        return motions
