"""The closed poses of a mechanism as a curve, for `kb.numerics.continuation` to follow.

The unknowns `x` are the coordinates that are not inputs, without units, and then the sweep.
"""

from collections.abc import Callable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass

import numpy as np

from kb.geometry import rigid
from kb.loops.closure import Closure
from kb.numerics.arrays import Array
from kb.numerics.continuation import Node, node_near
from kb.numerics.jets import Jet
from kb.numerics.newton import Linearised
from kb.numerics.rank import count_significant

_LONGEST_TURN, _LONGEST_SWEEP = 0.8, 0.6
"""In one step, of a joint in a loop and of the sweep: a sine is no parabola beyond that."""
_REMOTE = 10.0
"""In sizes of its loop: how far a slider may go before it is thought to run away."""
_NOTICEABLE = 1e-3
"""An idle motion with less turning than this only shifts links."""


@dataclass(frozen=True)
class Guide:
    """Coordinates that are known functions of the sweep. They are among `x`, and add an equation each."""

    columns: list[int]
    at: Callable[[Array], Jet]


class Idling:
    """Freedoms that no input drives. They are kept at rest, as they would be without friction."""

    def __init__(self, closure: Closure, q: Array, motions: Array, normal: Array | None = None) -> None:
        """`motions` are their rates in the pose `q`, and `normal` is that of a planar mechanism."""
        omegas = link_twists(closure, q, motions)[..., :3]
        mixes, sizes, _ = np.linalg.svd(omegas.reshape(len(motions), 3 * len(closure.links)))
        count = count_significant(sizes, _NOTICEABLE)
        self.spins = np.einsum("mk,mli,lij->klj", mixes[:, :count], omegas, closure.link_poses(q)[:, :3, :3])
        """(freedom, link, 3): the axis about which each link spins, fixed in that link, or zero."""
        self.slides = mixes[:, count:].T @ motions / closure.scale
        """(freedom, coordinate): rates that only shift links."""
        self.has_angles = normal is not None and np.allclose(np.cross(self.spins, normal), 0, atol=1e-6)
        """In a plane a spin has an angle, which is held at zero; in space it has only a rate."""


def link_twists(closure: Closure, q: Array, motions: Array) -> Array:
    """(motion, link, 6), about the mechanism's middle and without units."""
    if not len(motions):
        return np.zeros((0, len(closure.links), 6))
    poses = np.broadcast_to(q, motions.shape)
    twists = closure.link_motions(poses, motions * closure.scale, np.zeros_like(motions))[0]
    linear = twists[..., 3:] + np.cross(twists[..., :3], closure.origin)
    return np.concatenate([twists[..., :3], linear / closure.extent], axis=-1)


class ClosedPoses:
    """A crank that is followed for a radian:

    >>> from kb import load
    >>> from kb.numerics.path import Path
    >>> closure = Closure(load("four-bar"))
    >>> curve = ClosedPoses(closure, {closure.coordinate("A"): 1.0})
    >>> pose = Path(curve, curve.start(closure.drawn), (0, 1)).solved(np.ones(1))[0]
    >>> bool(np.abs(closure.residual(pose)).max() < 1e-12)
    True
    """

    def __init__(
        self,
        closure: Closure,
        gains: Mapping[int, float],
        idling: Idling | None = None,
        guide: Guide | None = None,
    ) -> None:
        """`gains` has, for the column of each input, how far it moves as the sweep grows by 1."""
        self.closure, self.guide = closure, guide
        self._free = np.setdiff1d(np.arange(closure.size), list(gains))
        self.spread = np.zeros((len(self._free) + 1, closure.size))
        """Turns a change of `x` into the change of the closure's coordinates."""
        self.spread[np.arange(len(self._free)), self._free] = closure.scale[self._free]
        self.spread[-1, list(gains)] = list(gains.values())
        self._lead = next(column for column, gain in gains.items() if gain)
        self._slides = idling.slides if idling else np.zeros((0, closure.size))
        self._spinning = idling if idling and len(idling.spins) else None
        self._on_the_way = _tree_paths(closure) if self._spinning else np.zeros(0)
        turning = np.isin(np.arange(closure.size), closure.column[closure.turns])
        self._sliding = ~turning
        self._turning_in_loops = np.intersect1d(np.flatnonzero(turning), closure.column_of_step)

    def start(self, q: Array) -> Node | None:
        """The node at a closed pose, heading for larger sweeps."""
        rows = self.equations(q)[1]()
        heading = np.linalg.svd(np.vstack([rows, np.zeros(rows.shape[1])]))[2][-1]
        return node_near(self, q, heading * np.copysign(1, heading[-1]))

    def given(self, values: Jet) -> "ClosedPoses":
        """For one stack of poses, with these values in place of the guide's."""
        assert self.guide is not None
        exact = copy(self)
        exact.guide = Guide(self.guide.columns, lambda _: values)
        return exact

    def sweep(self, q: Array) -> Array:
        return q[..., self._lead] / self.spread[-1, self._lead]

    def moved(self, q: Array, change: Array) -> Array:
        return self.closure.advance(q, change @ self.spread)

    def between(self, start: Array, end: Array) -> Array:
        change = self.closure.advance(-start, end)
        parts = [(change / self.closure.scale)[..., self._free], self.sweep(change)[..., None]]
        return np.concatenate(parts, axis=-1)

    def longest_step(self, tangent: Array) -> float:
        turn = np.abs(tangent @ self.spread)[self._turning_in_loops].max(initial=0)
        return 1 / float(max(turn / _LONGEST_TURN, abs(tangent[-1]) / _LONGEST_SWEEP, 1e-6))

    def is_remote(self, q: Array) -> bool:
        return bool(np.abs(q / self.closure.scale)[self._sliding].max(initial=0) > _REMOTE)

    def _spin_axes(self, q: Array, spins: Array) -> Array:
        return np.moveaxis(self.closure.link_poses(q)[..., :3, :3] @ spins.transpose(1, 2, 0), -1, -3)

    def equations(self, q: Array) -> Linearised:
        """The rows are those of the closure, then of idle spins and slides, then of the guide."""
        closure, spinning, guide, stack = self.closure, self._spinning, self.guide, q.shape[:-1]
        frames, given = closure.frames(q), guide.at(self.sweep(q)) if guide else None
        parts = [closure.residual(q, frames)]
        if spinning and spinning.has_angles:
            turned = rigid.rotation_vector(closure.link_poses(q)[..., None, :, :3, :3])
            parts.append((turned * spinning.spins).sum(axis=(-2, -1)))
        elif spinning:
            parts.append(np.zeros((*stack, len(spinning.spins))))
        parts.append(np.zeros((*stack, len(self._slides))))
        if guide and given:
            parts.append((q[..., guide.columns] - given.value) / closure.scale[guide.columns])

        def jacobian() -> Array:
            rows = [closure.jacobian(q, frames)]
            if spinning:
                axes = self._on_the_way.T @ self._spin_axes(q, spinning.spins)
                rows.append((axes * closure.twists(q)[..., None, :, :3]).sum(axis=-1))
            rows.append(np.broadcast_to(self._slides, (*stack, *self._slides.shape)))
            matrix = np.concatenate(rows, axis=-2) @ self.spread.T
            if not (guide and given):
                return matrix
            guided = self.spread.T[guide.columns] - given.first[..., None] * np.eye(len(self.spread))[-1]
            return np.concatenate([matrix, guided / closure.scale[guide.columns, None]], axis=-2)

        return np.concatenate(parts, axis=-1), jacobian

    def bending(self, q: Array, rates: Array) -> Array:
        speeds = rates @ self.spread
        parts = [self.closure.velocity_product(q, speeds)]
        if self._spinning:
            alphas = self.closure.link_motions(q, speeds, np.zeros_like(q))[1][..., None, :, :3]
            parts.append((self._spin_axes(q, self._spinning.spins) * alphas).sum(axis=(-2, -1)))
        parts.append(np.zeros((*q.shape[:-1], len(self._slides))))
        if self.guide:
            bends = self.guide.at(self.sweep(q)).second
            parts.append(-bends * rates[..., -1:] ** 2 / self.closure.scale[self.guide.columns])
        return np.concatenate(parts, axis=-1)


def _tree_paths(closure: Closure) -> Array:
    """(link, coordinate): ±1 for the coordinates between the ground and each link."""
    paths = {closure.mechanism.ground: np.zeros(closure.size)}
    for edge, sign in closure.tree:
        parent, child = (edge.first, edge.second)[::sign]
        paths[child] = paths[parent].copy()
        paths[child][closure.columns[edge]] = sign
    return np.array([paths[link] for link in closure.links])


def freest_motions(closure: Closure, q: Array, count: int) -> Array:
    """Rows of rates without units: the `count` that open the loops least."""
    rows = np.vstack([closure.jacobian(q) * closure.scale, np.zeros(closure.size)])
    return np.linalg.svd(rows)[2][closure.size - count :]


def at_rest(motions: Array, columns: Sequence[int], count: int) -> Array:
    """The `count` mixes of some motions that move these coordinates least."""
    mixes = np.linalg.svd(np.vstack([motions[:, list(columns)].T, np.zeros(len(motions))]))[2]
    return mixes[len(motions) - count :] @ motions
