"""Rank, span and null space. Callers scale lengths to about 1 before asking."""

import numpy as np
from numpy.typing import ArrayLike

from kb.numerics.arrays import Array
from kb.numerics.tolerances import EXACT

_FEW_ROWS = 30
"""So few are done sooner than SciPy is imported."""


def count_significant(singular_values: Array, tolerance: float = EXACT) -> int:
    """How many singular values are not zero. The floor of 1 keeps pure round-off from having a rank."""
    return int(np.sum(singular_values > tolerance * singular_values.max(initial=1.0)))


def rank(rows: ArrayLike, tolerance: float = EXACT) -> int:
    matrix = np.atleast_2d(np.asarray(rows, dtype=float))
    return count_significant(np.linalg.svd(matrix, compute_uv=False), tolerance) if matrix.size else 0


def span(rows: ArrayLike, tolerance: float = EXACT) -> Array:
    """Orthonormal rows that span the same space."""
    return _split(rows, tolerance)[0]


def null_space(rows: ArrayLike, tolerance: float = EXACT) -> Array:
    """Orthonormal rows that the matrix sends to zero: of wrenches, the twists that they allow.

    >>> len(null_space([[0, 0, 0, 0, 0, 1]]))
    5
    """
    return _split(rows, tolerance)[1]


def _split(rows: ArrayLike, tolerance: float) -> tuple[Array, Array]:
    matrix = np.atleast_2d(np.asarray(rows, dtype=float))
    height, width = matrix.shape
    if not matrix.size:
        return np.zeros((0, width)), np.eye(width)
    _, values, basis = np.linalg.svd(matrix, full_matrices=height < width)
    count = count_significant(values, tolerance)
    return basis[:count], basis[count:]


def pivots(rows: Array) -> list[int]:
    """Columns that tell the rows apart well, one for each: QR with column pivoting."""
    if len(rows) > _FEW_ROWS:
        from scipy.linalg import qr

        return qr(rows, mode="r", pivoting=True)[1][: len(rows)].tolist()
    rest, chosen = rows.copy(), []
    for _ in rows:
        chosen.append(int((rest * rest).sum(axis=0).argmax()))
        column = rest[:, chosen[-1]] / np.linalg.norm(rest[:, chosen[-1]])
        rest -= np.outer(column, column @ rest)
    return chosen
