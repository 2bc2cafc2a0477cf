"""Moving the joints onto special geometry within the tolerance, where that gives the mechanism a freedom.

This is only a search. It proposes a motion that nearly closes the loops, and fits the dimensions to it; the
result is taken only if no dimension moved too far and the exact test of mobility then finds more freedoms.
"""

from collections.abc import Iterator

import numpy as np

from kb.loops.closure import Closure
from kb.loops.equations import Equations
from kb.loops.plane import Plane, find_plane
from kb.loops.solving import close
from kb.model.mechanism import Mechanism
from kb.numerics.arrays import Array
from kb.numerics.rank import pivots
from kb.numerics.tolerances import EXACT
from kb.structure.finite import STEP, Branch, BranchSearch, steps_for
from kb.structure.first_order import first_order, jacobian_of, weakest_motions
from kb.structure.mobility import find_mobility, independent_parts, part_of

_LEEWAYS = (10, 2, 0.4)
"""In tolerances. The first is the most that errors within the tolerance, added up round a loop, do to a
singular value. It may let a shaky motion through too, which spoils the fit; then a small part tries the
others."""
_STEPS_EACH_WAY = 12
_COORDINATES_FITTED = 6_000
"""In all the poses of one fit. A large part has so many conditions in each pose that few poses will do."""
_REGULAR = 0.03
"""A pose with a further singular value below this may lie on another branch, so it is not fitted to."""

Sample = tuple[Array, list[int]]
"""A pose on the proposed motion, and the coordinates that keep it there."""


def with_freedoms(mechanism: Mechanism, tolerance: float) -> Mechanism:
    closure = Closure(mechanism)
    plane = find_plane(mechanism, EXACT, closure.joint_chains)
    for equations, ties in independent_parts(closure):
        for branch, search in _proposals(equations, ties, plane, tolerance):
            # Imported here, so that exact geometry does not wait for SciPy.
            from kb.kinematics.reading.fitting import fitted

            for special in fitted(closure, equations, ties, _samples(branch, search), tolerance):
                if find_mobility(Closure(special)).finite > find_mobility(closure).finite:
                    return with_freedoms(special, tolerance)
    return mechanism


def _proposals(
    equations: Equations, ties: list[int], plane: Plane | None, tolerance: float
) -> Iterator[tuple[Branch, BranchSearch]]:
    """Motions with more freedoms than the part has, which close its loops to within the tolerance."""
    nearly = first_order(equations, plane, max(_LEEWAYS[0] * tolerance, EXACT))
    if nearly.motions is None or nearly.nullity <= (mobility := part_of(equations, ties, plane).mobility):
        return
    # The longest step that does not overrun a limit of motion.
    for step in steps_for(nearly):
        search = BranchSearch(equations, nearly, [step], _LEEWAYS[0] * tolerance)
        if len((branch := search.branches()[0]).held) > mobility:
            break
    else:
        return
    yield branch, search
    for leeway in _LEEWAYS[1:] if search.is_small else ():
        if (nearly := first_order(equations, plane, max(leeway * tolerance, EXACT))).motions is None:
            return
        search, count = BranchSearch(equations, nearly, [step], leeway * tolerance), len(branch.held)
        if len((branch := search.branches()[0]).held) <= mobility:
            return
        if len(branch.held) < count:
            yield branch, search


def _samples(branch: Branch, search: BranchSearch) -> list[Sample]:
    """Poses as far along the motion as it goes each way, so that the fit holds for all of it."""
    equations, count = search.equations, len(branch.held)
    steps = int(np.clip(_COORDINATES_FITTED // (2 * equations.size), 2, _STEPS_EACH_WAY))
    samples = [(branch.pose, branch.held)]
    for pose, way in ((branch.pose, 1), (equations.drawn, -1)):
        direction, step = way * branch.pose / equations.scale, search.steps[0]
        motions = _freest(equations, branch.pose, count)[0]
        for _ in range(steps):
            if count > 1:
                turn = search.random.normal(size=count) @ motions
                direction = direction / np.linalg.norm(direction) + turn / np.linalg.norm(turn) / 2
            held = pivots(motions) if count > 1 else [int(np.abs(direction).argmax())]
            reached, gap = search.stepped(pose, held, direction, step)
            if gap > search.allowed_gap(reached):
                step /= 2
                continue
            freest, next_value = _freest(equations, reached, count)
            if next_value > _REGULAR * search.steps[0] / STEP:
                # The coordinates that were held may have passed their own limit, within the leeway.
                motions, held = freest, pivots(freest)
                samples.append((reached := close(equations, reached, held)[0], held))
            direction, pose, step = (reached - pose) / equations.scale, reached, min(1.5 * step, 1.5 * STEP)
    return samples


def _freest(equations: Equations, pose: Array, count: int) -> tuple[Array, float]:
    values, motions = weakest_motions(jacobian_of(equations, pose), _REGULAR, count)
    return motions[:count], float(values[count:].min(initial=1))
