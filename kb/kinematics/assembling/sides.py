"""Which of its two assemblies each dyad of a planar mechanism is in."""

from collections.abc import Sequence

import numpy as np

from kb.loops.closure import Closure
from kb.loops.plane import find_plane
from kb.model.joints.freedoms import joint_chains
from kb.model.mechanism import Mechanism
from kb.numerics.tolerances import EXACT, TOLERANCE
from kb.structure.assur import decompose

_GUESSES = 24


def assembled_like(mechanism: Mechanism, pattern: Mechanism, slides: Sequence[str]) -> Mechanism:
    """With its inputs and `slides` where they are and its dyads assembled as in `pattern`, if it can be."""
    wanted = _dyad_sides(pattern)

    def flipped(candidate: Mechanism) -> list[str]:
        sides = _dyad_sides(candidate)
        return [name for joints in sides if sides[joints] * wanted.get(joints, 0) < 0 for name in joints]

    if not (loose := flipped(mechanism)):
        return mechanism
    closure = Closure(mechanism)
    columns = [column for edge in closure.edges if edge.joint in loose for column in closure.columns[edge]]
    guesses = np.zeros((_GUESSES, closure.size))
    guesses[:, columns] = np.random.default_rng(0).uniform(-np.pi, np.pi, (_GUESSES, len(columns)))
    driven = [name for name, joint in mechanism.joints.items() if joint.driven or name in slides]
    held = [column for name in driven for column in closure.columns[closure.edge(name)]]
    poses, gaps = closure.close(guesses * closure.scale, held)
    others = (closure.moved(q) for q in poses[gaps < EXACT])
    return next((other for other in others if not flipped(other)), mechanism)


def _dyad_sides(mechanism: Mechanism) -> dict[tuple[str, ...], float]:
    """For the joints of each dyad, ±1 for its assembly."""
    chains = joint_chains(mechanism)
    sides: dict[tuple[str, ...], float] = {}
    if plane := find_plane(mechanism, TOLERANCE, chains):
        for group in decompose(mechanism, plane.freedoms).groups:
            twists = np.array([twist for name in group.joints for twist in chains[name].twists])
            if len(twists) == len(group.joints) == 3:
                sides[group.joints] = float(np.sign(np.linalg.det(twists @ plane.rows[:3].T)))
    return sides
