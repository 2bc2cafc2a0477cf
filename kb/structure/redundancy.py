"""Which loops hold the redundant constraints, and which misalignments each cannot take.

The loops are closed one after another. What the joints of a loop cannot make up for, given the loops before
it, is that loop's share.
"""

from dataclasses import dataclass

import numpy as np

from kb.loops.plane import Plane
from kb.model.topology import Loop
from kb.numerics.arrays import Array
from kb.structure.elimination import jacobian_blocks, locked_wrenches
from kb.structure.first_order import ELIMINATED, rows_that_open
from kb.structure.mobility import Mobility, Part


@dataclass(frozen=True)
class Redundancy:
    loop: Loop | None
    coupling: str | None
    """It is one or the other."""
    about: Array
    """Unit rows: the loop cannot take an error of angle about these."""
    along: Array
    """Nor an offset along these."""

    @property
    def count(self) -> int:
        return len(self.about) + len(self.along) if self.loop else 1


def find_redundancies(mobility: Mobility) -> list[Redundancy]:
    couplings, none = sorted(mobility.closure.mechanism.couplings), np.zeros((0, 3))
    found = []
    for part in mobility.parts:
        loops = part.equations.loops
        for i, wrenches in enumerate(_stresses(part, mobility.plane)):
            if len(wrenches) and i < len(loops):
                found.append(Redundancy(loops[i], None, *_directions(wrenches)))
            elif len(wrenches):
                found.append(Redundancy(None, couplings[part.ties[i - len(loops)]], none, none))
    return found


def _stresses(part: Part, plane: Plane | None) -> list[Array]:
    """The wrenches that can be locked into each loop and coupling: as many in all as are redundant."""
    equations = part.equations
    wanted = part.mobility - (equations.size - equations.rows)
    if wanted <= 0:
        return []
    # Often they are just those that keep planar loops in their plane.
    opening = rows_that_open(equations, plane)[: len(equations.loops)]
    if plane and wanted == sum(6 - len(rows) for rows in opening):
        return [plane.rows[len(rows) :] for rows in opening]
    # Constraints that repeat others only in the drawn pose are not redundant.
    blocks = jacobian_blocks(equations, part.strained_pose if part.is_singular else equations.drawn)
    # A strained pose is not quite closed, so the threshold is bisected until the loops' shares add up.
    threshold = ELIMINATED
    tried: dict[int, list[Array]] = {}
    low, high = 1e-12, 0.3
    for _ in range(7):
        stresses = list(locked_wrenches(blocks, threshold, threshold))
        excess = sum(map(len, stresses)) - wanted
        tried[abs(excess)] = tried.get(abs(excess), stresses)
        if not excess:
            break
        low, high = (low, threshold) if excess > 0 else (threshold, high)
        threshold = (low * high) ** 0.5
    return tried[min(tried)]


def _directions(wrenches: Array) -> tuple[Array, Array]:
    """Pure couples stop turns about their directions; the other wrenches stop shifts along their forces."""
    mixes, values, forces = np.linalg.svd(wrenches[:, 3:])
    count = max(int((values > 0.02).sum()), len(wrenches) - 3)
    couples = np.linalg.qr((mixes[:, count:].T @ wrenches[:, :3]).T)[0].T
    return _along_axes(couples), _along_axes(forces[:count])


def _along_axes(basis: Array) -> Array:
    """An orthonormal basis of the same space, made of coordinate axes where it holds any."""
    projector, chosen = basis.T @ basis, {}
    for _ in basis:
        axis = int(projector.diagonal().round(6).argmax())
        chosen[axis] = projector[axis] / np.sqrt(projector[axis, axis])
        projector = projector - np.outer(chosen[axis], chosen[axis])
    return np.array([chosen[axis] for axis in sorted(chosen)]).reshape(-1, 3)
