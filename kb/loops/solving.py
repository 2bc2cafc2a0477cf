"""Closing loops by damped Gauss–Newton steps (Levenberg–Marquardt), dense or sparse by size."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from kb.loops.equations import Equations
from kb.numerics.arrays import Array

CLOSED = 1e-10
"""The gap, in radians and shares of a loop's size, below which loops count as exactly closed."""
_DENSE_ENTRIES = 50_000
_ROUND_OFF = 1e-14
_LEAST_DAMPING = 1e-13
_LONGEST_STEP = 0.5


def sparse_solver(matrix: Any, damping: float) -> Callable[[Array], Array]:
    """Solves [[d·I, A], [Aᵀ, −d·I]] x = b, which is as sparse as A and not as ill-conditioned as AᵀA."""
    from scipy.sparse import block_array, eye_array
    from scipy.sparse.linalg import splu

    height, width = matrix.shape
    blocks = [[damping * eye_array(height), matrix], [matrix.T, -damping * eye_array(width)]]
    # The matrix is quasi-definite, so it needs no pivoting, and the order can be chosen for sparsity alone.
    return splu(block_array(blocks, format="csc"), "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True}).solve


def least_squares(matrix: Any, right: Array, damping: Array | float = _LEAST_DAMPING) -> Array:
    """The x that minimises |A x − b|² + damping·|x|², for a sparse A or a stack of dense ones."""
    height, width = matrix.shape[-2:]
    if not isinstance(matrix, np.ndarray):
        return sparse_solver(matrix, max(float(damping), 1e-11) ** 0.5)(
            np.concatenate([right, np.zeros(width)])
        )[height:]
    ridge = np.asarray(damping)[..., None, None] * np.eye(width)
    return np.linalg.solve(matrix.mT @ matrix + ridge, matrix.mT @ right[..., None])[..., 0]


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
    frames = equations.frames(q)
    residual = equations.residual(q, frames)
    gap = np.linalg.norm(residual, axis=-1)
    caution, going = np.full(gap.shape, 1e-2), (gap > _ROUND_OFF) & bool(len(free))
    for _ in range(iterations):
        if not going.any():
            break
        # Damping that shrinks with the gap keeps the convergence quadratic where the rank is not full.
        damping = np.maximum(caution * np.minimum(gap, 1) ** 2, _LEAST_DAMPING) + ignored**2
        step = np.zeros(q.shape)
        matrix = unitless_jacobian(equations, q, frames)
        matrix = by_coordinates(equations, q, matrix) if holds_a_ball else matrix
        step[..., free] = -least_squares(matrix[..., free], residual, damping)
        longest = np.abs(step).max(axis=-1)
        step *= (_LONGEST_STEP / np.maximum(longest, _LONGEST_STEP))[..., None]
        step *= equations.scale
        trial = q + step if holds_a_ball else equations.advance(q, step)
        trial_frames = equations.frames(trial)
        trial_residual = equations.residual(trial, trial_frames)
        trial_gap = np.linalg.norm(trial_residual, axis=-1)
        better = going & (trial_gap < gap)
        stalled = (np.abs(trial_gap - gap) < 1e-3 * gap) | ((gap < CLOSED / 100) & (trial_gap > gap / 2))
        q, residual = (
            np.where(better[..., None], *pair) for pair in ((trial, q), (trial_residual, residual))
        )
        frames = np.where(better[..., None, None], trial_frames, frames)
        gap = np.where(better, trial_gap, gap)
        caution = np.where(better, np.maximum(caution / 3, 1e-2), caution * 30)
        going = going & ~stalled & (gap > _ROUND_OFF)
    return q, gap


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
