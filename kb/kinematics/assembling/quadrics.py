"""Every real solution of linear and quadratic equations, which is what a planar group's joints impose.

The linear equations are eliminated, and with them each combination of the others whose squares cancel. That
leaves a dyad one quadratic. A larger group is left with n of them in n unknowns, which have at most 2ⁿ
isolated solutions (Bézout); a total-degree homotopy follows a path to each from those of xᵢ² = 1.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product

import numpy as np

from kb.errors import LimitError
from kb.numerics.arrays import Array
from kb.numerics.newton import Linearised, newton
from kb.numerics.tolerances import CLOSED, EXACT
from kb.text import msg

MAX_UNKNOWNS = 8
"""After elimination: a group of eight links, with 256 paths."""
SAME = 1e-6
"""Solutions this near are one: round-off splits a double root by about its square root."""
_NEARLY_REAL = 1e-2
"""A path ends this near to a multiple real root, which Newton's method then finds."""
_PATH_END = 1e-12
"""The share of the start system that is left where a path ends."""
_CONTRACTION = 0.1
"""Each correction is at most this share of the move before it, so that no path jumps to a neighbour."""
_LONGEST_STEP, _SHORTEST_STEP = 0.9, 1e-7
"""As shares of what is left of a path. Only one that ends at a multiple root or at infinity stalls."""
_GUESSES = 24


@dataclass(frozen=True)
class Roots:
    real: list[Array]
    firmness: list[float]
    """Each one's least singular value: 0 where two solutions meet."""
    paths: int = 0


def real_roots(linear: Array, forms: Array, slack: float = EXACT) -> Roots:
    """The isolated x for which z = (1, x) has `linear @ z = 0` and `z @ form @ z = 0` for each form.

    Unknowns and coefficients should be about 1. Where the solutions form a curve, none is returned. Where
    the linear equations alone fix x, it may miss the others by `slack`.

    >>> line, circle = np.array([[-0.6, 1, 0]]), np.diag([-1.0, 1, 1])
    >>> sorted(x.round(9).tolist() for x in real_roots(line, circle[None]).real)
    [[0.6, -0.8], [0.6, 0.8]]
    """
    basis, reduced = _eliminated(linear, forms)
    unknowns = basis.shape[1] - 1
    if len(reduced) < unknowns:
        return Roots([], [])
    if unknowns > MAX_UNKNOWNS:
        raise LimitError(msg("Assemblies are found for groups of at most {n} links.", n=MAX_UNKNOWNS))
    equations, real = _equations(linear, forms), list[Array]()
    for root in (_complex_roots(reduced, unknowns) @ basis.T)[:, 1:]:
        if np.abs(root.imag).max() < _NEARLY_REAL:
            x, gap = newton(equations, root.real)
            if gap < (EXACT if unknowns else slack) and all(np.abs(x - other).max() > SAME for other in real):
                real.append(x)
    firmness = [float(np.linalg.svd(equations(x)[1](), compute_uv=False)[-1]) for x in real]
    return Roots(real, firmness, 2**unknowns if unknowns > 1 else 0)


def some_roots(linear: Array, forms: Array) -> list[Array]:
    """Those that Newton's method reaches from guesses all round, which may lie on a curve of solutions."""
    basis, reduced = _eliminated(linear, forms)
    guesses = np.random.default_rng(0).normal(size=(_GUESSES, basis.shape[1] - 1))
    if len(reduced):
        guesses = newton(_equations(np.zeros((0, basis.shape[1])), reduced), guesses)[0]
    found = basis[1:, 0] + guesses @ basis[1:, 1:].T
    gaps = np.linalg.norm(_equations(linear, forms)(found)[0], axis=1)
    return list(found[gaps < CLOSED])


def _equations(linear: Array, forms: Array) -> Callable[[Array], Linearised]:
    def equations(x: Array) -> Linearised:
        z = np.concatenate([np.ones((*x.shape[:-1], 1)), x], axis=-1)
        halves = np.tensordot(z, forms, (-1, -1))
        rows = np.broadcast_to(linear, (*x.shape[:-1], *linear.shape))
        residual = (np.concatenate([rows, halves], axis=-2) @ z[..., None])[..., 0]
        return residual, lambda: np.concatenate([rows, 2 * halves], axis=-2)[..., 1:]

    return equations


def _eliminated(linear: Array, forms: Array) -> tuple[Array, Array]:
    """The basis that gives (1, x) from (1, y), and the independent forms that are left for y."""
    basis = np.eye(linear.shape[1])
    while True:
        left, values, right = np.linalg.svd(linear[:, 1:])
        rank = int((values > EXACT).sum())
        change = np.zeros((linear.shape[1], linear.shape[1] - rank))
        change[0, 0], change[1:, 1:] = 1, right[rank:].T
        change[1:, 0] = -(linear[:, 0] @ left[:, :rank] / values[:rank]) @ right[:rank]
        basis, forms = basis @ change, change.T @ forms @ change
        mix, values, _ = np.linalg.svd(forms[:, 1:, 1:].reshape(len(forms), (len(change.T) - 1) ** 2))
        forms, flat = np.split(np.tensordot(mix.T, forms, 1), [int((values > EXACT).sum())])
        if not len(flat):
            return basis, forms
        linear = np.hstack([flat[:, 0, :1], 2 * flat[:, 0, 1:]])


def _complex_roots(forms: Array, unknowns: int) -> Array:
    """Rows (1, y)."""
    if not unknowns:
        return np.ones((1, 1))
    if unknowns == 1:
        (c, b), (_, a) = forms[0]
        return np.array([[1, (sign * np.sqrt(complex(b * b - a * c)) - b) / a] for sign in (1, -1)])
    # Any numbers in general position serve: the roots do not depend on them.
    general = np.random.default_rng(0)
    square = np.tensordot(np.linalg.qr(general.normal(size=(len(forms), unknowns)))[0].T, forms, 1)
    ends = _followed(square, np.exp(2j * np.pi * general.random(unknowns)))
    finite = ends[np.abs(ends[:, 0]) > SAME]
    return finite / finite[:, :1]


def _followed(forms: Array, phases: Array) -> Array:
    """The ends of all paths, as unit vectors in projective space, where none runs away."""
    count = len(forms)
    start = np.zeros(forms.shape, complex)
    start[:, 0, 0] = -phases
    start[range(count), range(1, count + 1), range(1, count + 1)] = phases

    def move(z: Array, share: Array, along: bool) -> Array:
        """The tangent by the start system's share, or else Newton's correction; both are square to z."""
        ours, theirs = (np.einsum("eij,pj->pei", system, z) for system in (forms, start))
        halves = ours + share[:, None, None] * (theirs - ours)
        values = (theirs - ours if along else halves) @ z[..., None]
        matrix = np.concatenate([2 * halves, z.conj()[:, None]], axis=1)
        return -np.linalg.solve(matrix, np.concatenate([values, 0 * values[:, :1]], axis=1))[..., 0]

    ends = np.array([(1, *signs) for signs in product((1, -1), repeat=count)], complex) / (count + 1) ** 0.5
    left, steps = np.ones(len(ends)), np.full(len(ends), _CONTRACTION)
    while (going := np.flatnonzero((left > _PATH_END) & (steps > _SHORTEST_STEP))).size:
        z, share, step = ends[going], left[going], -(left * steps)[going]
        middle = z + step[:, None] / 2 * move(z, share, True)
        moves = [step[:, None] * move(middle, share + step / 2, True)]
        for _ in range(2):
            moves.append(move(z + sum(moves), share + step, False))
        sizes = np.linalg.norm(moves, axis=2)
        good = (sizes[1:] < _CONTRACTION * sizes[:-1] + CLOSED).all(axis=0) & (sizes[0] < 2 * _CONTRACTION)
        z = (z + sum(moves))[good]
        ends[going[good]], left[going[good]] = z / np.linalg.norm(z, axis=1)[:, None], (share + step)[good]
        steps[going] = np.minimum(steps[going] * np.where(good, 1.5, 0.5), _LONGEST_STEP)
    return ends
