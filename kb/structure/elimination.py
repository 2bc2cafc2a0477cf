"""Closing the loops one after another, to first order.

Only the motions of joints that later loops still use are carried along, and they are scaled up afresh at each
loop. So the work grows in line with the loops, and a long train of levers cannot fade a motion to nothing.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from kb.loops.equations import Equations
from kb.numerics.arrays import Array
from kb.numerics.rank import span

Block = tuple[list[int], Array]
"""The columns of the Jacobian that a loop or a coupling uses, and its rows in them."""

_FEW = 60


def jacobian_blocks(equations: Equations, q: Array) -> list[Block]:
    rows = equations.step_rows(q) * equations.scale[equations.column_of_step, None]
    steps = pairwise(np.searchsorted(equations.loop_of_step, np.arange(len(equations.loops) + 1)))
    weights = equations.tie_weight * equations.scale[equations.tie_column]
    terms = pairwise(np.searchsorted(equations.tie_row, np.arange(len(equations.ties) + 1)))
    return [(equations.column_of_step[a:b].tolist(), rows[a:b].T) for a, b in steps] + [
        (equations.tie_column[a:b].tolist(), weights[None, a:b]) for a, b in terms
    ]


def locked_wrenches(blocks: list[Block], threshold: float, faint: float) -> Iterator[Array]:
    """For each block, the mixes of its rows that no motion left by the blocks before it can change.

    A change below `threshold` is none, and a motion is forgotten once it is below `faint`.
    """
    last_use = {column: i for i, (columns, _) in enumerate(blocks) for column in columns}
    place = np.full(max(last_use, default=0) + 1, -1)
    front, motions = np.zeros(0, dtype=np.intp), np.zeros((0, 0))
    for i, (columns, rows) in enumerate(blocks):
        new = np.array([column for column in dict.fromkeys(columns) if place[column] < 0], dtype=np.intp)
        grown = np.zeros((len(motions) + len(new), len(front) + len(new)))
        grown[: len(motions), : len(front)], grown[len(motions) :, len(front) :] = motions, np.eye(len(new))
        front = np.concatenate([front, new])
        place[front] = np.arange(len(front))
        is_few = len(grown) <= _FEW
        wrenches, values, mixes = np.linalg.svd(rows @ grown[:, place[columns]].T, full_matrices=is_few)
        rank = int((values > threshold).sum())
        yield wrenches[:, rank:].T
        kept = np.ones(len(front), dtype=bool)
        kept[[place[column] for column in columns if last_use[column] == i]] = False
        front, motions = front[kept], grown[:, kept]
        motions = mixes[rank:] @ motions if is_few else _without(motions, mixes[:rank])
        if len(front) <= _FEW or (len(motions) <= _FEW and i % 16 == 0):
            motions = span(motions, faint)


def _without(motions: Array, mixes: Array) -> Array:
    """The mixes of the rows that are orthogonal to the given ones, by a reflection for each."""
    while len(mixes):
        mirror = mixes[0].copy()
        mirror[0] += np.copysign(1, mirror[0])
        mirror *= np.sqrt(2 / (mirror @ mirror))
        motions = motions[1:] - np.outer(mirror[1:], mirror @ motions)
        mixes = mixes[1:, 1:] - np.outer(mixes[1:] @ mirror, mirror[1:])
    return motions
