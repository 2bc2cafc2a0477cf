"""Closing the loops, with dense or sparse matrices by their size."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from kb.loops.equations import Equations
from kb.numerics.arrays import Array
from kb.numerics.newton import Linearised, least_squares, newton

_DENSE_ENTRIES = 50_000


def unitless_jacobian(
    equations: Equations, q: Array, frames: Array | None = None, dense_entries: int = _DENSE_ENTRIES
) -> Any:
    """Sparse if it is of one pose and has more than `dense_entries`."""
    if q.ndim == 1 and max(equations.rows, equations.size) * equations.size > dense_entries:
        return equations.sparse_jacobian(q, frames).multiply(equations.scale).tocsc()
    return equations.jacobian(q, frames) * equations.scale


def by_coordinates(equations: Equations, q: Array, matrix: Any) -> Any:
    """The Jacobian of one pose by the balls' rotation vectors instead of their angular velocities."""
    if not len(equations.balls):
        return matrix
    balls, blocks = equations.ball_rates(q)
    if isinstance(matrix, np.ndarray):
        matrix[:, balls] = np.einsum("rbi,bij->rbj", matrix[:, balls], blocks)
        return matrix
    from scipy.sparse import csc_array, eye_array

    places = (np.repeat(balls, 3, axis=1).ravel(), np.tile(balls, 3).ravel())
    change = csc_array(((blocks - np.eye(3)).ravel(), places), shape=(equations.size,) * 2)
    return (matrix @ (change + eye_array(equations.size))).tocsc()


def close(
    equations: Equations, q: Array, held: Sequence[int] = (), iterations: int = 40, ignored: float = 0.0
) -> tuple[Array, Array]:
    """The nearest pose that closes best without changing the coordinates `held`, and the gap that is left.

    The gap is the length of the residual. With a stack of poses, each is closed on its own. Motions that
    change the gap by less than `ignored` per radian are hardly used.
    """
    free = np.setdiff1d(np.arange(equations.size), held)
    # Holding one of a ball's rates does not hold its coordinate: turns about the other axes would change it.
    holds_a_ball = q.ndim == 1 and np.isin(equations.column[equations.balls], held).any()

    def linearised(q: Array) -> Linearised:
        frames = equations.frames(q)

        def jacobian() -> Any:
            matrix = unitless_jacobian(equations, q, frames)
            return (by_coordinates(equations, q, matrix) if holds_a_ball else matrix)[..., free]

        return equations.residual(q, frames), jacobian

    def advance(q: Array, change: Array) -> Array:
        step = np.zeros(q.shape)
        step[..., free] = change * equations.scale[free]
        return q + step if holds_a_ball else equations.advance(q, step)

    def damping(gap: Array) -> Array:
        return gap**2 + (10 * ignored) ** 2

    return newton(linearised, q, advance, iterations=iterations * bool(len(free)), damping=damping)


def rates_for(
    equations: Equations, q: Array, given: Sequence[int], values: Array, extra: Array | float = 0.0
) -> Array:
    """The least rates with `jacobian @ rates + extra = 0` whose coordinates `given` have these values.

    With the velocity product as `extra`, they are accelerations. An idle spin stays at rest.
    """
    given, free = list(given), np.setdiff1d(np.arange(equations.size), given)
    matrix = unitless_jacobian(equations, q)
    rates = np.zeros(q.shape)
    rates[..., given] = values / equations.scale[given]
    # Further passes remove what the damping and the normal equations cost the first.
    for _ in range(8 if len(free) and equations.rows else 0):
        opening = matrix @ rates if q.ndim == 1 else (matrix @ rates[..., None])[..., 0]
        correction = least_squares(matrix[..., free], opening + extra, 1e-10)
        rates[..., free] -= correction
        if (np.abs(correction).max(axis=-1) <= 1e-6 * np.abs(rates).max(axis=-1)).all():
            break
    return rates * equations.scale
