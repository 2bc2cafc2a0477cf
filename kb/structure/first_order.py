"""The motions that the loops allow to first order, with ranks judged by the precision of the geometry."""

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
from kb.numerics.rank import EXACT
from kb.structure.elimination import jacobian_blocks, locked_wrenches

MAX_ENTRIES = 12_000_000
"""Coordinates × freedoms of one overconstrained part: the size of the largest dense matrix that is formed."""
CLOSE_CALL = 5
"""Geometry within this many tolerances of a special one is a close call."""
_DENSE_ENTRIES = 500_000
_FEW_LOOPS = 12
_FAINT_STRESS = 1e-2


@dataclass(frozen=True)
class FirstOrder:
    nullity: int
    motions: Array | None
    """Orthonormal rows, without units. None when no constraint repeats another, so that all are finite."""
    noise: float = 0.0
    """The largest singular value that was read as zero."""
    firmest: float = 1.0
    """The smallest that was not."""
    rounding: float = 0.0
    """How far the geometry is from the special one that it was read as."""
    near_miss: float = np.inf
    """How far it is from the nearest special one that it was not read as."""


def jacobian_of(equations: Equations, q: Array) -> Any:
    """By the coordinates and without units; sparse if a dense decomposition would be slow."""
    return by_coordinates(equations, q, unitless_jacobian(equations, q, dense_entries=_DENSE_ENTRIES))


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


def _swept_repeats(equations: Equations, mixes: list[Array], weak: float) -> Array:
    """For each loop and coupling, how many of its rows repeat those before them, to within `weak`."""
    blocks = zip(jacobian_blocks(equations, equations.drawn), mixes, strict=True)
    locked = locked_wrenches([(columns, mix @ rows) for (columns, rows), mix in blocks], weak, EXACT)
    return np.array([len(wrenches) for wrenches in locked])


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
                "One overconstrained part has {width} joint freedoms and too many motions: "
                "their product is limited to {limit}.",
                "В одной части с избыточными связями {width} свобод в парах и слишком много движений: "
                "их произведение ограничено числом {limit}.",
                width=width,
                limit=MAX_ENTRIES,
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


def first_order(equations: Equations, plane: Plane | None, tolerance: float, extent: float) -> FirstOrder:
    """At the drawn pose. `extent` is the size of the whole mechanism, of which these loops may be a part.

    A singular value counts as zero when a change of the geometry within `tolerance` would make it so.
    """
    mixes, weak = rows_that_open(equations, plane), max(2 * CLOSE_CALL * tolerance, 1e-4)
    height, width = sum(map(len, mixes)), equations.size
    is_large = len(mixes) > _FEW_LOOPS
    surplus, forced = max(width - height, 0), max(height - width, 0)
    # A long train of levers can fade a motion to nothing, which looks like a lost rank but not to the sweep.
    repeats = _swept_repeats(equations, mixes, weak) if is_large else np.array([len(mix) for mix in mixes])
    most = int(repeats.sum()) - forced
    if not most:
        return FirstOrder(surplus, None)
    may_repeat = np.repeat(repeats > 0, [len(mix) for mix in mixes])
    matrix = jacobian_of(equations, equations.drawn)
    picker = _diagonal(mixes, matrix)
    matrix = picker @ matrix
    # The narrower side has the fewer singular vectors: stresses if the matrix is wide, else motions.
    is_wide = height <= width
    narrow = matrix.T if is_wide else matrix
    values, vectors = weakest_motions(narrow, weak, most)
    distances = np.where(values <= EXACT, 0.0, np.inf)
    if is_large and values[0] <= EXACT:
        distances[int(_swept_repeats(equations, mixes, 1e-5).sum()) - forced :] = np.inf
    for i in np.flatnonzero((values > EXACT) & (values <= weak)):
        stress, motion = (vectors[i], narrow @ vectors[i] / values[i])[:: 1 if is_wide else -1]
        if np.linalg.norm(stress[may_repeat]) < _FAINT_STRESS:
            continue
        stress = picker.T @ stress
        gradient = _gradient(equations, stress, motion, extent)
        sensitivity = float(np.linalg.norm(gradient)) + 1e-300
        # An error that many joints share asks less of each.
        distances[i] = values[i] / sensitivity * min(1, 2 * gradient.max() / sensitivity + 1e-3)
        if (
            is_wide
            and distances[i] <= tolerance
            and _by_chance(equations, stress, motion, sensitivity, is_large)
        ):
            distances[i] = np.nextafter(tolerance, 1)
    distances[np.argsort(distances, kind="stable")[most:]] = np.inf
    null = distances <= tolerance
    motions = None
    if null.any():
        every = weakest_motions(matrix, weak, surplus + most)[1] if is_wide else vectors
        motions = every[np.concatenate([np.arange(surplus), surplus + np.flatnonzero(null)])]
    return FirstOrder(
        surplus + int(null.sum()),
        motions,
        noise=float(values[null].max(initial=0)),
        firmest=float(values[~null].min(initial=1)),
        rounding=float(distances[null].max(initial=0)),
        near_miss=float(distances[~null].min(initial=np.inf)),
    )


def _by_chance(
    equations: Equations, stress: Array, motion: Array, sensitivity: float, is_large: bool
) -> bool:
    """Among many loops, or behind a strong reduction, some are nearly singular though nothing was rounded.

    There, rounding is believed only if the motion holds to second order too.
    """
    is_geared = sensitivity < 0.05 * np.abs(motion).max()
    if is_large == is_geared:
        return is_large
    bending = stress @ equations.velocity_product(equations.drawn, motion * equations.scale)
    return bool(abs(bending) > 0.03 * min(sensitivity, np.abs(motion).max()) ** 2)


def _gradient(equations: Equations, stress: Array, motion: Array, extent: float) -> Array:
    """How fast a singular value changes with each screw's direction, place and pitch, and with each ratio."""
    count, screw, loop = len(equations.loops), equations.walks.screw, equations.loop_of_step
    in_loops = stress[: 6 * count].reshape(-1, 6)
    force = in_loops[:, 3:] / equations.sizes[:, None]
    wrench = np.hstack([in_loops[:, :3] + cross(equations.centres, force), force])
    borne, reach = np.zeros((len(equations.turn), 6)), np.zeros(len(equations.turn))
    # Digits are lost in proportion to the whole drawing, but a long machine is not dimensioned from one end.
    np.maximum.at(reach, screw, np.minimum(6 * equations.sizes[loop], max(extent, equations.extent)))
    np.add.at(borne, screw, equations.walks.signed(wrench[loop]))
    force = borne[:, 3:]
    moment = borne[:, :3] - cross(equations.point, force)
    squares = (
        (cross(equations.turn, moment) ** 2).sum(axis=1)
        + (cross(equations.turn, force) ** 2).sum(axis=1) * reach**2
        + (equations.slide**2).sum(axis=1) * (force**2).sum(axis=1)
    )
    rates = np.append(motion * equations.scale, 0)
    ratios = stress[6 * count + equations.tie_row] * equations.tie_weight * rates[equations.tie_column]
    return np.abs(np.concatenate([np.sqrt(squares) * rates[equations.column], ratios]))
