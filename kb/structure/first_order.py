"""The motions that the loops allow to first order: the null space of their Jacobian."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from kb.errors import LimitError
from kb.geometry.screws import cross
from kb.loops.equations import Equations
from kb.loops.plane import Plane
from kb.loops.solving import by_coordinates, unitless_jacobian
from kb.numerics.arrays import Array
from kb.numerics.newton import sparse_solver
from kb.numerics.tolerances import EXACT
from kb.structure.elimination import jacobian_blocks, locked_wrenches
from kb.text import msg

MAX_ENTRIES = 12_000_000
"""Coordinates × freedoms of one overconstrained part: the size of the largest dense matrix that is formed."""
NEARLY_SINGULAR = 1e-2
"""Singular values up to this are always computed: a limit of motion or a special geometry may be near."""
ELIMINATED = 1e-5
"""Zero, when loops are eliminated one by one: scaling the motions up at each loop scales up round-off too."""
_DENSE_ENTRIES = 500_000
_FEW_LOOPS = 12
"""So few cannot fade a motion to round-off."""


@dataclass(frozen=True)
class FirstOrder:
    nullity: int
    motions: Array | None
    """Orthonormal rows without units, the freest first. None when no constraint repeats another."""
    firmest: float = 1.0
    """The smallest singular value that is not zero, where it was needed."""


def jacobian_of(equations: Equations, q: Array) -> Any:
    """By the coordinates and without units; sparse if a dense decomposition would be slow."""
    return by_coordinates(equations, q, unitless_jacobian(equations, q, dense_entries=_DENSE_ENTRIES))


def first_order(equations: Equations, plane: Plane | None, zero: float = EXACT) -> FirstOrder:
    """At the drawn pose. A singular value up to `zero` counts as none.

    A long train of levers can fade a motion to nothing, which looks like a lost rank. So among many loops, a
    rank is lost only if eliminating them one by one loses it too.
    """
    mixes = rows_that_open(equations, plane)
    height, width = sum(map(len, mixes)), equations.size
    surplus, most = max(width - height, 0), min(height, width)
    if len(mixes) > _FEW_LOOPS:
        blocks = zip(jacobian_blocks(equations, equations.drawn), mixes, strict=True)
        opening = [(columns, mix @ rows) for (columns, rows), mix in blocks]
        most += sum(map(len, locked_wrenches(opening, max(zero, ELIMINATED), EXACT))) - height
    if not most:
        return FirstOrder(surplus, None)
    matrix = jacobian_of(equations, equations.drawn)
    matrix, weak = _diagonal(mixes, matrix) @ matrix, max(zero, NEARLY_SINGULAR)
    # The narrower side has the same singular values, and fewer vectors to compute.
    values, motions = weakest_motions(matrix.T if surplus else matrix, weak, most)
    lost = min(int((values <= zero).sum()), most)
    if lost and surplus:
        motions = weakest_motions(matrix, weak, surplus + most)[1]
    firmest = float(values[lost:].min(initial=1))
    return FirstOrder(surplus + lost, motions[: surplus + lost] if lost else None, firmest)


def rows_that_open(equations: Equations, plane: Plane | None) -> list[Array]:
    """The mixes of each loop's rows that can open. A planar loop closes out of its plane by itself."""
    ties = [np.ones((1, 1))] * len(equations.ties)
    if plane is None:
        return [np.eye(6)] * len(equations.loops) + ties
    rows, normal = plane.rows, plane.normal
    turn, slide = equations.turn, equations.slide
    tilting = np.linalg.norm(cross(turn, normal), axis=1) > 0.5 * np.linalg.norm(turn, axis=1)
    lifting = np.abs(slide @ normal) > 0.5 * np.linalg.norm(slide, axis=1)
    counts = np.full(len(equations.loops), 3)
    np.maximum.at(counts, equations.loop_of_step, np.where(tilting, 6, 3 + lifting)[equations.walks.screw])
    return [rows[:count] for count in counts] + ties


def _diagonal(blocks: list[Array], like: Any) -> Any:
    if not isinstance(like, np.ndarray):
        from scipy.sparse import block_diag, coo_array

        return block_diag(list(map(coo_array, blocks)), format="csr")
    matrix, top, left = np.zeros((sum(map(len, blocks)), len(like))), 0, 0
    for block in blocks:
        matrix[top : top + len(block), left : left + block.shape[1]] = block
        top, left = top + len(block), left + block.shape[1]
    return matrix


def weakest_motions(matrix: Any, below: float, expected: int = 0) -> tuple[Array, Array]:
    """Singular values in rising order with their right vectors: all up to `below`, and perhaps more.

    It is quicker if told how many are `expected`.
    """
    height, width = matrix.shape
    if isinstance(matrix, np.ndarray):
        return _rising(matrix)
    # Inverse iteration on a block of vectors, which grows until it holds one that is not weak.
    solve, random = sparse_solver(matrix, below / 10), np.random.default_rng(0)
    spare = 8
    while True:
        count = min(max(width - height, expected) + spare, width)
        if count * width > MAX_ENTRIES:
            raise LimitError(
                msg(
                    "One overconstrained part has {width} joint freedoms and too many motions: "
                    "their product is limited to {limit}.",
                    width=width,
                    limit=MAX_ENTRIES,
                )
            )
        block = random.standard_normal((width, count))
        for _ in range(2):
            for start in range(0, count, 128):
                part = block[:, start : start + 128]
                for _ in range(3):
                    part[:] = solve(np.vstack([np.zeros((height, part.shape[1])), part]))[height:]
            block = np.linalg.qr(block)[0]
        image = matrix @ block
        values, vectors = _rising(np.asarray(np.linalg.qr(image, mode="r")))
        if count == width or values[-min(3, count)] > below:
            return values, vectors @ block.T
        spare *= 4


def _rising(matrix: Array) -> tuple[Array, Array]:
    height, width = matrix.shape
    _, values, vectors = np.linalg.svd(matrix, full_matrices=height < width)
    return np.concatenate([values, np.zeros(width - len(values))])[::-1], vectors[::-1]
