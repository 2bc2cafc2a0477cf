"""Grashof's type of a planar four-bar."""

from kb.kinematics.motion import Motion
from kb.model.joints.types import type_of
from kb.numerics.tolerances import EXACT
from kb.text import msg

TYPES = {
    "crank-rocker": msg("crank-rocker"),
    "double-crank": msg("double crank (drag link)"),
    "double-rocker": msg("double rocker whose coupler turns fully"),
    "change-point": msg("change-point linkage: it folds flat"),
    "triple-rocker": msg("triple rocker: Grashof's condition fails"),
}


def grashof_type(motion: Motion) -> str | None:
    """A key of `TYPES`, from the exact lengths; None unless it is one loop of four links on hinges."""
    mechanism, sheet, links = motion.mechanism, motion.plan.sheet, motion.plan.links
    if not sheet or len(mechanism.joints) != 4 or len(links) != 4:
        return None
    hinges = [(joint.links, joint.at or ()) for joint in mechanism.joints.values() if type_of(joint).is_hinge]
    ends = {link: [sheet.place(at) for joined, at in hinges if link in joined] for link in links}
    if any(len(pair) != 2 for pair in ends.values()):
        return None
    lengths = {link: abs(first - second) for link, (first, second) in ends.items()}
    shortest, second, third, longest = sorted(links, key=lengths.__getitem__)
    excess = lengths[shortest] + lengths[longest] - lengths[second] - lengths[third]
    if abs(excess) <= EXACT * motion.size:
        return "change-point"
    if excess > 0:
        return "triple-rocker"
    if shortest == mechanism.ground:
        return "double-crank"
    is_crank = any(shortest in joined and mechanism.ground in joined for joined, _ in hinges)
    return "crank-rocker" if is_crank else "double-rocker"
