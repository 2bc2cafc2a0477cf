"""Whether a mechanism is planar, and in which plane."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from kb.geometry.screws import cross, perpendiculars, unit
from kb.model.joints.chain import ScrewChain
from kb.model.joints.freedoms import joint_chains
from kb.model.joints.types import type_of
from kb.model.mechanism import Mechanism
from kb.model.topology import merged
from kb.numerics.arrays import Array
from kb.numerics.tolerances import EXACT

_LINES = ("ЦЦ3", "ЦЖ3")
"""Like cams and gears, cylinders that touch along a line are higher pairs of the plane."""


@dataclass(frozen=True)
class Plane:
    normal: Array
    """+z for the xy plane; otherwise the way the first driven hinge points."""
    freedoms: dict[str, int]
    """What each joint allows within the plane: 1 for a lower pair, 2 for a higher one."""
    leaving: frozenset[str]
    """Joints that would also allow motion out of the plane: cams, gears, a ball in place of a hinge."""

    def holds(self, mechanism: Mechanism) -> bool:
        """Whether every joint is one that planar mechanisms are made of, and lies as they do."""
        kinds = ((name, type_of(joint)) for name, joint in mechanism.joints.items())
        return all(kind.suits_plane and (kind.is_contact or name not in self.leaving) for name, kind in kinds)

    @property
    def axes(self) -> Array:
        """Rows x, y and the normal."""
        return np.array([*perpendiculars(self.normal), self.normal])

    @cached_property
    def rows(self) -> Array:
        """The parts of a twist: the three within the plane, the slide along the normal, the two tilts."""
        return np.kron(np.eye(2), self.axes).astype(float)[[2, 3, 4, 5, 0, 1]]


def find_plane(
    mechanism: Mechanism, slack: float = EXACT, chains: Mapping[str, ScrewChain] | None = None
) -> Plane | None:
    """The plane in which all links stay, or None. Directions may be off by the angle `slack`.

    Hinges along its normal, slides and slots across it, cams and gears must connect all links. Any other
    joint has to allow some of that motion, and counts for as much as it allows.
    """
    chains = chains or joint_chains(mechanism)
    normal = _normal(mechanism, chains)
    freedoms, leaving, holding = {}, set(), []
    for name, chain in chains.items():
        joint = mechanism.joints[name]
        count, error = _in_plane(chain, normal, slack)
        if error > slack or (chain.dof and not count):
            return None
        freedoms[name] = count
        if count < chain.dof:
            leaving.add(name)
        if count == chain.dof or (count == 2 and (type_of(joint).is_contact or joint.type in _LINES)):
            holding.append(joint.links)
    if len(set(merged(mechanism.links, holding).values())) > 1:
        return None
    return Plane(normal, freedoms, frozenset(leaving))


def _normal(mechanism: Mechanism, chains: Mapping[str, ScrewChain]) -> Array:
    axes, slides = [], []
    for name in sorted(chains, key=lambda name: (not mechanism.joints[name].driven, name)):
        screws = chains[name].working_screws
        turns = [screw.turn for screw in screws if screw.turn.any()]
        is_pinned = len(turns) == 1 == len(screws) or type_of(mechanism.joints[name]).is_slot
        if is_pinned or (turns and len(screws) in (3, 4) and len(turns) < 3):
            axes.append(turns[0])
        elif not turns:
            slides += [screw.slide for screw in screws]
    if axes:
        units = unit(axes)
        # The most usual axis, so that those which agree stay as they are.
        usual = units[np.abs(units @ (np.where(units @ units[0] < 0, -1, 1) @ units)).argmax()]
        normal = usual if usual @ units[0] >= 0 else -usual
    elif slides:
        crossings = cross(np.array(slides), slides[0])
        best = crossings[np.linalg.norm(crossings, axis=1).argmax()]
        across = np.eye(3)[2] if abs(slides[0][2]) < 1e-12 else perpendiculars(slides[0])[1]
        normal = unit(best) if np.linalg.norm(best) > 1e-9 else across
    else:
        normal = np.eye(3)[2]
    return np.eye(3)[2] if np.abs(normal[:2]).max() < 1e-12 else normal


def _in_plane(chain: ScrewChain, normal: Array, slack: float) -> tuple[int, float]:
    """How many of a joint's freedoms lie in the plane, and by what angle the rest fail to split from them."""
    count, error = 0, 0.0
    turns = [screw for screw in chain.screws if screw.turn.any()]
    slides = [screw.slide for screw in chain.screws if not screw.turn.any()]
    for screw in turns:
        if screw.profile is None and screw.slide.any():
            return 0, 1.0
    for directions, are_turns in (([screw.turn for screw in turns], True), (slides, False)):
        if not directions:
            continue
        units = unit(directions)
        cosines = np.abs(units @ normal)
        if len(units) == 3 and (chain.ball or not are_turns) and abs(np.linalg.det(units)) > 0.5:
            count += 1 if are_turns else 2
            continue
        if len(units) == 2 and not are_turns and abs(units[0] @ units[1]) < 1e-9:
            # Two slides are any pair of directions in their plane, so judge that plane.
            face = cross(units[0], units[1])
            sine, cosine = float(np.linalg.norm(cross(face, normal))), abs(float(face @ normal))
            count, error = count + 1 + (sine < cosine), max(error, min(sine, cosine))
            continue
        sines = np.linalg.norm(cross(units, normal), axis=1)
        error = max(error, float(np.minimum(sines, cosines).max()))
        count += int(((sines < cosines) == are_turns).sum())
    return count - any(screw.geared for screw in chain.screws), error
