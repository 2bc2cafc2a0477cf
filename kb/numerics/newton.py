"""The one Newton loop: damped Gauss–Newton steps (Levenberg–Marquardt), dense or sparse.

The equations may be too many or too few, and may repeat each other; each step is the shortest that does best.
Unknowns and residuals should be scaled to about 1.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from kb.numerics.arrays import Array
from kb.numerics.tolerances import CLOSED, ROUND_OFF

Linearised = tuple[Array, Callable[[], Any]]
"""A residual, and the way to its Jacobian, which is not always needed."""

LEAST_DAMPING = 1e-13
"""Keeps the normal equations solvable where the rank is not full."""
_LEAST_SPARSE_DAMPING = 1e-11
_LEAST_CAUTION = 1e-2
_LONGEST_STEP = 0.5
"""A linear model of sines holds no further."""
_STALLED = 1e-3
"""A step that changes the gap by less than this share has found the least gap there is."""


def newton(
    equations: Callable[[Array], Linearised],
    x: Array,
    advance: Callable[[Array, Array], Array] = np.add,
    *,
    iterations: int = 40,
    enough: float = ROUND_OFF,
    damping: Callable[[Array], Array] = np.square,
) -> tuple[Array, Array]:
    """The solution nearest to `x`, or failing that the best point nearby, and the length of its residual.

    With leading axes, each `x` is solved on its own. `damping` of the gap must shrink with it, which keeps
    the convergence quadratic where the rank is not full.

    >>> circle = lambda x: (np.array([x @ x - 1]), lambda: 2 * x[None])
    >>> newton(circle, np.array([0.9, 1.2]))[0].round(9)
    array([0.6, 0.8])
    """
    residual, jacobian = equations(x)
    gap = np.linalg.norm(residual, axis=-1)
    caution, going, better = np.full(gap.shape, _LEAST_CAUTION), gap > enough, np.True_
    matrix = None
    for _ in range(iterations):
        if not going.any():
            break
        if better.any():
            matrix = jacobian() if better.all() else _chosen(better, jacobian(), matrix)
        step = -least_squares(matrix, residual, caution * damping(np.minimum(gap, 1)))
        longest = np.abs(step).max(axis=-1, keepdims=True, initial=_LONGEST_STEP)
        trial = advance(x, step * (_LONGEST_STEP / longest))
        trial_residual, jacobian = equations(trial)
        trial_gap = np.linalg.norm(trial_residual, axis=-1)
        better = going & (trial_gap < gap)
        at_noise = (gap < CLOSED / 20) & (trial_gap > gap / 2)
        going = going & ~at_noise & (np.abs(trial_gap - gap) >= _STALLED * gap)
        x, residual = _chosen(better, trial, x), _chosen(better, trial_residual, residual)
        gap = np.where(better, trial_gap, gap)
        caution = np.where(better, np.maximum(caution / 3, _LEAST_CAUTION), caution * 30)
        going = going & (gap > enough)
    return x, gap


def _chosen(better: Any, new: Array, old: Any) -> Array:
    return np.where(better.reshape(better.shape + (1,) * (new.ndim - better.ndim)), new, old)


def least_squares(matrix: Any, right: Array, damping: Array | float = 0.0) -> Array:
    """The x that minimises |A x − b|² + damping·|x|², for a sparse A or a stack of dense ones."""
    height, width = matrix.shape[-2:]
    if not isinstance(matrix, np.ndarray):
        solve = sparse_solver(matrix, max(float(damping), _LEAST_SPARSE_DAMPING) ** 0.5)
        return solve(np.concatenate([right, np.zeros(width)]))[height:]
    ridge = np.maximum(damping, LEAST_DAMPING)[..., None, None] * np.eye(width)
    return np.linalg.solve(matrix.mT @ matrix + ridge, matrix.mT @ right[..., None])[..., 0]


def pseudo_inverse(matrix: Array) -> Array:
    """Of a stack of matrices. It leaves a direction alone in which one of them is singular."""
    normal: Array = matrix.mT @ matrix + LEAST_DAMPING * np.eye(matrix.shape[-1])
    return np.linalg.inv(normal) @ matrix.mT


def corrected(guess: Array, matrix: Array, inverse: Array, right: Array) -> Array:
    """The solution of `matrix @ x = right` next to a guess; the second pass restores the digits."""
    for _ in range(2):
        guess = guess + (inverse @ (right[..., None] - matrix @ guess[..., None]))[..., 0]
    return guess


def sparse_solver(matrix: Any, damping: float) -> Callable[[Array], Array]:
    """Solves [[d·I, A], [Aᵀ, −d·I]] x = b, which is as sparse as A and not as ill-conditioned as AᵀA."""
    from scipy.sparse import block_array, eye_array
    from scipy.sparse.linalg import splu

    height, width = matrix.shape
    blocks = [[damping * eye_array(height), matrix], [matrix.T, -damping * eye_array(width)]]
    # The matrix is quasi-definite, so it needs no pivoting, and the order can be chosen for sparsity alone.
    return splu(block_array(blocks, format="csc"), "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True}).solve
