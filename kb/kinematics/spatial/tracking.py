"""The loop closure as a curve: the equations that the inputs leave, and their solution near a guess.

The unknowns `x` are the coordinates of the joints that are not driven, without units, and then the sweep.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from kb.geometry import rigid
from kb.kinematics.drive import Drive
from kb.loops.closure import Closure
from kb.numerics.arrays import Array
from kb.numerics.jets import Jet

_DAMPING = 1e-11


@dataclass(frozen=True)
class Idle:
    """Freedoms that no input drives. They are kept at rest, as they would be without friction."""

    spins: Array = field(default_factory=lambda: np.zeros((0, 0, 3)))
    """(freedom, link, 3): the axis about which each link spins, fixed in that link, or zero."""
    slides: Array = field(default_factory=lambda: np.zeros((0, 0)))
    """(freedom, coordinate): rates that only shift links."""

    in_a_plane: bool = False
    """There a spin has an angle, which is held at zero; in space it has only a rate."""

    def __len__(self) -> int:
        return len(self.spins) + len(self.slides)


@dataclass(frozen=True)
class Guide:
    """Coordinates that are known functions of the sweep. They are among `x`, and add an equation each."""

    columns: list[int]
    at: Callable[[Array], Jet]


class Track:
    def __init__(self, closure: Closure, drive: Drive, idle: Idle, guide: Guide | None = None) -> None:
        self.closure, self.idle, self.guide = closure, idle, guide
        self.openings: Callable[[Array], Jet] | None = None
        """By the sweep, what the equations are to equal instead of zero."""
        gains = {closure.coordinate(each.joint): each.gain for each in drive.inputs}
        self.free = np.setdiff1d(np.arange(closure.size), list(gains))
        self.spread = np.zeros((len(self.free) + 1, closure.size))
        """Turns a change of `x` into the change of the closure's coordinates."""
        self.spread[np.arange(len(self.free)), self.free] = closure.scale[self.free]
        self.spread[-1, list(gains)] = list(gains.values())
        self._lead = closure.coordinate(drive.lead.joint)
        self._on_the_way = self._tree_paths() if len(idle.spins) else None

    def _tree_paths(self) -> Array:
        """(link, coordinate): ±1 for the coordinates between the ground and each link."""
        closure = self.closure
        paths = {closure.mechanism.ground: np.zeros(closure.size)}
        for edge, sign in closure.tree:
            parent, child = (edge.first, edge.second)[::sign]
            paths[child] = paths[parent].copy()
            paths[child][closure.columns[edge]] = sign
        return np.array([paths[link] for link in closure.links])

    def sweep(self, q: Array) -> Array:
        return q[..., self._lead] / self.spread[-1, self._lead]

    def moved(self, q: Array, change: Array) -> Array:
        return self.closure.advance(q, change @ self.spread)

    def between(self, start: Array, end: Array) -> Array:
        """The change of `x` that leads from one pose to another."""
        change = self.closure.advance(-start, end)
        return np.concatenate(
            [(change / self.closure.scale)[..., self.free], self.sweep(change)[..., None]], -1
        )

    def _spin_axes(self, q: Array) -> Array:
        return np.moveaxis(
            self.closure.link_poses(q)[..., :3, :3] @ self.idle.spins.transpose(1, 2, 0), -1, -3
        )

    def equations(self, q: Array, given: Jet | None = None) -> tuple[Array, Array]:
        """How far the loops are open, and the derivative of that by `x`. Idle freedoms add a row each.

        `given` replaces what the guide has for these poses.
        """
        frames = self.closure.frames(q)
        residual, rows = self.closure.residual(q, frames), [self.closure.jacobian(q, frames)]
        if self._on_the_way is not None:
            axes = self._on_the_way.T @ self._spin_axes(q)
            rows.append((axes * self.closure.twists(q)[..., None, :, :3]).sum(axis=-1))
        if len(self.idle.slides):
            rows.append(np.broadcast_to(self.idle.slides, (*q.shape[:-1], *self.idle.slides.shape)))
        spun = np.zeros((*q.shape[:-1], len(self.idle)))
        if self._on_the_way is not None and self.idle.in_a_plane:
            turned = rigid.rotation_vector(self.closure.link_poses(q)[..., None, :, :3, :3])
            spun[..., : len(self.idle.spins)] = (turned * self.idle.spins).sum(axis=(-2, -1))
        residual = np.concatenate([residual, spun], axis=-1)
        matrix = np.concatenate(rows, axis=-2) @ self.spread.T
        if self.guide:
            columns, given = self.guide.columns, given or self.guide.at(self.sweep(q))
            scale = self.closure.scale[columns]
            guided = self.spread.T[columns] - given.first[..., None] * np.eye(len(self.spread))[-1]
            residual = np.concatenate([residual, (q[..., columns] - given.value) / scale], axis=-1)
            matrix = np.concatenate([matrix, guided / scale[:, None]], axis=-2)
        if self.openings:
            gaps = self.openings(self.sweep(q))
            residual -= gaps.value
            matrix[..., -1] -= gaps.first
        return residual, matrix

    def bending(self, q: Array, rates: Array, given: Jet | None = None) -> Array:
        """What the rates of `x` alone add to the second derivative of the equations."""
        speeds = rates @ self.spread
        parts = [self.closure.velocity_product(q, speeds)]
        if self._on_the_way is not None:
            alphas = self.closure.link_motions(q, speeds, np.zeros_like(q))[1][..., None, :, :3]
            parts.append((self._spin_axes(q) * alphas).sum(axis=(-2, -1)))
        parts.append(np.zeros((*q.shape[:-1], len(self.idle.slides))))
        if self.guide:
            given = given or self.guide.at(self.sweep(q))
            parts.append(-given.second * rates[..., -1:] ** 2 / self.closure.scale[self.guide.columns])
        bending = np.concatenate(parts, axis=-1)
        return (
            bending - self.openings(self.sweep(q)).second * rates[..., -1:] ** 2 if self.openings else bending
        )


def pseudo_inverse(matrix: Array) -> Array:
    """Of a stack of matrices. It leaves a direction alone in which one of them is singular."""
    normal: Array = matrix.mT @ matrix + _DAMPING * np.eye(matrix.shape[-1])
    return np.linalg.inv(normal) @ matrix.mT


def times(matrix: Array, vector: Array) -> Array:
    return (matrix @ vector[..., None])[..., 0]


def corrected(guess: Array, matrix: Array, inverse: Array, right: Array) -> Array:
    """The solution of `matrix @ x = right` next to a guess; the second pass undoes the damping."""
    for _ in range(2):
        guess = guess + times(inverse, right - times(matrix, guess))
    return guess
