"""Whether the driven joints fix the motion, and what to tell the user when they do not."""

import numpy as np

from kb.errors import KbError
from kb.kinematics.trajectory import listed
from kb.loops.closure import Closure
from kb.numerics.arrays import Array
from kb.numerics.rank import null_space, rank
from kb.structure.idle import Idle, find_idle
from kb.structure.mobility import Mobility, find_mobility
from kb.text import Text, counted

_NOTICEABLE = 1e-2
_NEGLIGIBLE = 1e-4
_LEFT_FREE = Text(" Nothing drives the links {links}.", " Звенья {links} остаются без привода.")


class NoMotionError(KbError):
    """The mechanism is a structure: nothing in it can be driven."""


def free_motions(closure: Closure, q: Array, held: list[int], tolerance: float) -> Array:
    """Rows of rates without units that keep the loops closed, with the coordinates `held` at rest."""
    rows = np.vstack([closure.jacobian(q) * closure.scale, np.eye(closure.size)[held]])
    return null_space(rows, tolerance)


def link_twists(closure: Closure, q: Array, motions: Array) -> Array:
    """(motion, link, 6), about the mechanism's middle and without units."""
    if not len(motions):
        return np.zeros((0, len(closure.links), 6))
    poses = np.broadcast_to(q, motions.shape)
    twists = closure.link_motions(poses, motions * closure.scale, np.zeros_like(motions))[0]
    linear = twists[..., 3:] + np.cross(twists[..., :3], closure.origin)
    return np.concatenate([twists[..., :3], linear / closure.extent], axis=-1)


def moving_links(closure: Closure, q: Array, motions: Array) -> list[str]:
    speeds = np.abs(link_twists(closure, q, motions)).max(axis=(0, 2), initial=0)
    return [
        link for link, speed in zip(closure.links, speeds, strict=True) if speed > _NOTICEABLE * speeds.max()
    ]


def idle_freedoms(closure: Closure, tolerance: float) -> list[Idle]:
    """Those within loops. In an open chain every joint needs its input, even two that lie in line."""
    in_loops = {edge.joint for loop in closure.loops for edge, _ in loop}
    return [idle for idle in find_idle(closure, tolerance) if in_loops.issuperset(idle.joints)]


def rank_tolerance(closure: Closure, q: Array, nullity: int) -> float:
    """The tolerance at which the loops have just so many motions; the analysis judges each loop apart."""
    values = np.linalg.svd(closure.jacobian(q) * closure.scale, compute_uv=False)
    values = np.concatenate([[values.max(initial=1.0)], values, np.zeros(closure.size + 1)])
    kept, dropped = values[closure.size - nullity :][:2] / values[0]
    return float(max(np.sqrt(kept * dropped), 1e-7))


def _ordinary_pose(mobility: Mobility) -> Array:
    """A little way off the drawn pose, which may be a dead point of an input."""
    closure, q = mobility.closure, mobility.regular_pose
    motions = free_motions(closure, q, [], rank_tolerance(closure, q, mobility.finite))
    nudge = np.random.default_rng(0).normal(0, 0.1, len(motions)) @ motions * closure.scale
    moved, gap = closure.close(closure.advance(q, nudge))
    return moved if gap < max(mobility.tolerance, 1e-9) else q


def input_fault(closure: Closure, tolerance: float) -> KbError:
    """Why a mechanism that could not be moved by its driven joints cannot."""
    mechanism = closure.mechanism
    mobility, idle = find_mobility(closure, tolerance), idle_freedoms(closure, tolerance)
    needed = mobility.finite - sum(each.count for each in idle)
    driven = [name for name, joint in mechanism.joints.items() if joint.driven]
    if needed <= 0:
        return NoMotionError(
            "The links {links} form a structure, which does not move{but}.",
            "Звенья {links} образуют неподвижную конструкцию{but}.",
            links=listed(closure.links),
            but=Text(", except for idle spins", ", если не считать местных подвижностей") if idle else "",
        )
    q, held = _ordinary_pose(mobility), [closure.coordinate(name) for name in driven]
    slack = rank_tolerance(closure, q, mobility.finite)
    motions = free_motions(closure, q, [], slack)
    loose = null_space(motions[:, held].T, _NEGLIGIBLE) @ motions
    fixed = len(motions) - len(loose)
    has = counted(needed, ("input", "inputs"), ("вход", "входа", "входов"))
    spinning, moving = {link for each in idle for link in each.links}, moving_links(closure, q, loose)
    undriven = [link for link in moving if link not in spinning] or moving
    if locked := [
        name for name, i in zip(driven, held, strict=True) if not rank(motions[:, [i]], _NEGLIGIBLE)
    ]:
        return KbError(
            "The driven joints {names} cannot move: the other joints lock the links {links} together.",
            "Ведущие пары {names} не могут двигаться: остальные пары жёстко связывают звенья {links}.",
            names=listed(locked),
            links=listed(link for name in locked for link in mechanism.joints[name].links),
        )
    if fixed < len(driven):
        tied = np.abs(null_space(motions[:, held], _NEGLIGIBLE)).max(axis=0, initial=0) > _NOTICEABLE
        names = [name for name, is_tied in zip(driven, tied, strict=True) if is_tied] or driven
        links = [link for name in names for link in mechanism.joints[name].links if link != mechanism.ground]
        return KbError(
            "Too many inputs: the joints {names} cannot move the links {links} freely. The mechanism "
            "takes {has}.{rest}",
            "Слишком много входов: пары {names} не могут независимо двигать звенья {links}. Механизму "
            "требуется {has}.{rest}",
            names=listed(names),
            links=listed(links),
            has=has,
            rest=_LEFT_FREE.format(links=listed(undriven)) if fixed < needed else "",
        )
    if len(driven) >= needed:
        return KbError(
            "The joints {names} cannot move the links {links} out of the drawn pose. Draw it in another.",
            "Пары {names} не могут вывести звенья {links} из начерченного положения. Начертите другое.",
            names=listed(driven),
            links=listed(moving_links(closure, q, motions)),
        )
    return KbError(
        "{lead}, so the links {links} are free to move. The mechanism takes {has}. {advice}",
        "{lead}, поэтому движение звеньев {links} не определено. Механизму требуется {has}. {advice}",
        lead=Text("Too few joints are driven", "Ведущих пар слишком мало")
        if driven
        else Text("No joint is driven", "Не задана ни одна ведущая пара"),
        links=listed(undriven),
        has=has,
        advice=_advice(driven, _more_inputs(closure, loose, idle), needed),
    )


def _more_inputs(closure: Closure, motions: Array, idle: list[Idle]) -> list[str]:
    """Joints of one freedom that fix these motions, those on the ground first."""
    joints, ground = closure.mechanism.joints, closure.mechanism.ground
    usable = [name for name in sorted(joints) if len(closure.columns[closure.edge(name)]) == 1]
    usable = [name for name in usable if not any(name in each.joints for each in idle)]
    chosen: list[str] = []
    for name in sorted(usable, key=lambda name: ground not in joints[name].links[:2]):
        columns = [closure.coordinate(each) for each in (*chosen, name)]
        if rank(motions[:, columns], _NEGLIGIBLE) == len(columns):
            chosen.append(name)
    return chosen


def _advice(driven: list[str], more: list[str], needed: int) -> Text:
    if len(driven) + len(more) < needed:
        return Text(
            "Only a joint with one freedom can be driven, and it has too few of those.",
            "Ведущей может быть только одноподвижная пара, а таких в нём недостаточно.",
        )
    return Text(
        "Mark joints with driven = true, or choose them for one run: {options}",
        "Отметьте пары ключом driven = true или выберите их для одного расчёта: {options}",
    ).format(options=" ".join(f"--drive {name}" for name in (*driven, *more)))
