"""Whether the driven joints fix the motion, and what to tell the user when they do not."""

from collections.abc import Sequence

import numpy as np

from kb.errors import KbError
from kb.kinematics.drive import Input, input_name
from kb.kinematics.trajectory import listed, named_links
from kb.loops.closure import Closure
from kb.loops.curve import freest_motions, link_twists
from kb.loops.plane import Plane
from kb.numerics.arrays import Array
from kb.numerics.rank import null_space, rank
from kb.numerics.tolerances import CLOSED, DOUBLE_ROOT
from kb.structure.first_order import NEARLY_SINGULAR
from kb.structure.idle import Idle, find_idle
from kb.structure.mobility import Mobility
from kb.text import Text, msg, plural

_NOTICEABLE = 1e-2
"""A link or a joint with this share of a motion is named in a message about it."""
_LEFT_FREE = msg(" Nothing drives the links {links}.")


class NoMotionError(KbError):
    """The mechanism is a structure: nothing in it can be driven."""


def moving_links(closure: Closure, q: Array, motions: Array) -> list[str]:
    speeds = np.abs(link_twists(closure, q, motions)).max(axis=(0, 2), initial=0)
    return [
        link for link, speed in zip(closure.links, speeds, strict=True) if speed > _NOTICEABLE * speeds.max()
    ]


def idle_freedoms(closure: Closure, plane: Plane | None) -> list[Idle]:
    """Those within loops. In an open chain every joint needs its input, even two that lie in line."""
    in_loops = {edge.joint for loop in closure.loops for edge, _ in loop}
    return [idle for idle in find_idle(closure, plane) if in_loops.issuperset(idle.joints)]


def _ordinary_pose(mobility: Mobility) -> Array:
    """A little way off the drawn pose, which may be a dead point of an input."""
    closure, q = mobility.closure, mobility.regular_pose()
    motions = freest_motions(closure, q, mobility.finite)
    nudge = np.random.default_rng(0).normal(0, 0.1, len(motions)) @ motions * closure.scale
    moved, gap = closure.close(closure.advance(q, nudge))
    return moved if gap < CLOSED else q


def input_fault(mobility: Mobility, inputs: Sequence[Input]) -> KbError:
    """Why a mechanism that could not be moved by its inputs cannot."""
    closure, mechanism = mobility.closure, mobility.closure.mechanism
    idle = idle_freedoms(closure, mobility.plane)
    needed = mobility.finite - sum(each.count for each in idle)
    driven, links_of = [x.name for x in inputs], {x.name: mechanism.joints[x.joint].links for x in inputs}
    if needed <= 0:
        fault = msg(
            "The links {links} form a structure, which does not move{but}.",
            links=named_links(closure.links, mechanism),
            but=msg(", except for idle spins") if idle else "",
        )
        if any(part.is_singular or part.first.firmest < NEARLY_SINGULAR for part in mobility.parts):
            fault += msg(
                " It very nearly does: if its numbers are rounded, type more digits or give a larger "
                "--tolerance."
            )
        return NoMotionError(fault)
    q, held = _ordinary_pose(mobility), [closure.coordinate(each.joint, each.index) for each in inputs]
    motions = freest_motions(closure, q, mobility.finite)
    loose = null_space(motions[:, held].T, DOUBLE_ROOT) @ motions
    fixed = len(motions) - len(loose)
    has = plural("{n} input", "{n} inputs", needed)
    spinning, moving = {link for each in idle for link in each.links}, moving_links(closure, q, loose)
    undriven = [link for link in moving if link not in spinning] or moving
    if locked := [
        name for name, i in zip(driven, held, strict=True) if not rank(motions[:, [i]], DOUBLE_ROOT)
    ]:
        return KbError(
            msg(
                "The driven joints {names} cannot move: the other joints lock the links {links} together.",
                names=listed(locked),
                links=named_links((link for name in locked for link in links_of[name]), mechanism),
            )
        )
    if fixed < len(driven):
        tied = np.abs(null_space(motions[:, held], DOUBLE_ROOT)).max(axis=0, initial=0) > _NOTICEABLE
        names = [name for name, is_tied in zip(driven, tied, strict=True) if is_tied] or driven
        links = [link for name in names for link in links_of[name] if link != mechanism.ground]
        return KbError(
            msg(
                "Too many inputs: the joints {names} cannot move the links {links} freely. The mechanism "
                "takes {has}.{rest}",
                names=listed(names),
                links=named_links(links, mechanism),
                has=has,
                rest=_LEFT_FREE.format(links=named_links(undriven, mechanism)) if fixed < needed else "",
            )
        )
    if len(driven) >= needed:
        return KbError(
            msg(
                "The joints {names} cannot move the links {links} out of the drawn pose. Draw it in another.",
                names=listed(driven),
                links=named_links(moving_links(closure, q, motions), mechanism),
            )
        )
    return KbError(
        msg(
            "{lead}, so the links {links} are free to move. The mechanism takes {has}. {advice}",
            lead=msg("Too few joints are driven") if driven else msg("No joint is driven"),
            links=named_links(undriven, mechanism),
            has=has,
            advice=_advice(driven, _more_inputs(closure, loose, idle)),
        )
    )


def _more_inputs(closure: Closure, motions: Array, idle: list[Idle]) -> list[str]:
    """Freedoms that fix these motions: first those of the simplest joints, and of joints on the ground."""
    joints, ground, chains = closure.mechanism.joints, closure.mechanism.ground, closure.joint_chains
    spinning = {name for each in idle for name in each.joints}
    # An idle spin needs no input.
    others = [column for edge, own in closure.columns.items() if edge.joint not in spinning for column in own]
    spins = null_space(motions[:, others].T, DOUBLE_ROOT) @ motions
    chosen: dict[str, int] = {}
    for name in sorted(
        joints, key=lambda x: (x in spinning, chains[x].dof, ground not in joints[x].links[:2], x)
    ):
        for index in range(chains[name].dof):
            columns = [*chosen.values(), column := closure.coordinate(name, index)]
            if rank(motions[:, columns], _NOTICEABLE**2) == len(columns) and not rank(
                spins[:, [column]], DOUBLE_ROOT
            ):
                chosen[input_name(name, chains[name], index)] = column
    return list(chosen)


def _advice(driven: list[str], more: list[str]) -> Text:
    return msg(
        "Mark joints with driven = true, or choose them for one run: {options}",
        options=" ".join(f"--drive {name}" for name in (*driven, *more)),
    )
