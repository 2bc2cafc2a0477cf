"""What the joints' `limits` mean for a sweep: they bound its inputs, and are only watched elsewhere."""

import math
from collections.abc import Iterator

import numpy as np

from kb.errors import quoted
from kb.geometry import rigid
from kb.kinematics.drive import ROWS_A_TURN
from kb.kinematics.motion import Motion
from kb.kinematics.trajectory import Poses, listed, stacked
from kb.model.joint import Joint
from kb.model.joints.chain import ScrewChain
from kb.model.joints.freedoms import simple_chain
from kb.numerics.arrays import Array
from kb.simulation.notes import amount
from kb.text import Text, decimal, join, msg
from kb.units import unit_sign

_AT_THE_LIMIT = 1e-6
"""A joint that is past a limit by this share of a turn, or of the mechanism's size, only touches it."""
_MOST_NAMED = 8

_BOUNDED = msg("The `limits` of {names} bound the sweep: the input goes from {start} to {end}.")
_PASSED = msg(
    "The joint {name} passes its limit of {limit} at the input {at}, and reaches {furthest}. "
    "The motion is computed as if it had no stop."
)
_OTHERS = msg("These joints pass their limits too: {names}.")


def limit_notes(motion: Motion) -> Iterator[Text]:
    joints, drive, swept = motion.mechanism.joints, motion.drive, motion.range
    limited = {name: joint for name, joint in joints.items() if joint.limits}
    if not limited:
        return
    bounding = [
        each.joint
        for each in drive.inputs
        for limit in joints[each.joint].limits or ()
        if each.gain
        and any(math.isclose(limit, each.shown(x), abs_tol=1e-9) for x in (swept.start, swept.end))
    ]
    if bounding and swept.limited:
        start, end = (amount(drive.lead.shown(x), motion) for x in (swept.start, swept.end))
        yield _BOUNDED.format(names=listed(bounding), start=start, end=end)
    passed = [
        (name, note)
        for name, (sweep, travel) in _travels(motion, limited)
        for note in _passed(motion, name, sweep, travel)
    ]
    yield from (note for _, note in passed[:_MOST_NAMED])
    if others := [name for name, _ in passed[_MOST_NAMED:]]:
        yield _OTHERS.format(names=listed(others))


def _travels(motion: Motion, joints: dict[str, Joint]) -> Iterator[tuple[str, tuple[Array, Array]]]:
    """Each joint's positions over the range. They are followed from the drawn pose, to count whole turns."""
    swept, step = motion.range, math.pi / ROWS_A_TURN
    inside = np.linspace(swept.start, swept.end, max(2 * ROWS_A_TURN, int((swept.end - swept.start) / step)))
    before, after = np.arange(step, swept.start, step), np.arange(swept.end + step, 0, step)
    sweep = np.concatenate([before, inside, after])
    poses = motion.trajectory.poses(sweep)
    for name, joint in joints.items():
        travel = _travel(joint, simple_chain(joint), poses, sweep)
        yield name, (inside, travel[len(before) :][: len(inside)])


def _travel(joint: Joint, chain: ScrewChain, poses: Poses, sweep: Array) -> Array:
    """In degrees or `units`."""
    assert joint.at is not None
    screw, count = chain.screws[0], len(sweep)
    (first, first_omega, _), (second, second_omega, _) = map(poses.rotation, joint.links)
    if not chain.turns:
        start, end = (stacked(poses.point(link, joint.at), count)[0] for link in joint.links)
        return ((first @ screw.slide) * (end - start)).sum(axis=1)
    turn = np.broadcast_to(rigid.rotation_vector(first.mT @ second), (count, 3))
    if chain.ball:
        return np.degrees(np.linalg.norm(turn, axis=1))
    angle = turn @ screw.turn
    rate = np.broadcast_to(((first @ screw.turn) * (second_omega - first_omega)).sum(axis=-1), count)
    slower = np.where(np.abs(rate[1:]) < np.abs(rate[:-1]), rate[1:], rate[:-1])
    turns = np.cumsum([0, *np.rint((slower * np.diff(sweep) - np.diff(angle)) / math.tau)])
    return np.degrees(angle + math.tau * (turns - turns[np.abs(sweep).argmin()]))


def _passed(motion: Motion, name: str, sweep: Array, travel: Array) -> Iterator[Text]:
    joint = motion.mechanism.joints[name]
    turns = simple_chain(joint).turns
    unit = unit_sign("deg") if turns else join("", (" ", unit_sign(motion.mechanism.units)))

    def spelt(position: float) -> Text:
        return join("", (decimal(position, "z.4g"), unit))

    for sense, limit in zip((-1, 1), joint.limits or (), strict=True):
        excess = sense * (travel - limit)
        (beyond,) = (excess > _AT_THE_LIMIT * (360 if turns else motion.size)).nonzero()
        if len(beyond):
            # A sweep that starts beyond the limit crosses it on the way back.
            first, last = beyond[0], int((excess > 0).argmin())
            rows = [first - 1, first] if first else [last, max(last - 1, 0)]
            at = motion.drive.lead.shown(float(np.interp(0, excess[rows], sweep[rows])))
            yield _PASSED.format(
                name=quoted(name),
                limit=spelt(limit),
                at=amount(float(f"{at:.4g}"), motion),
                furthest=spelt(travel[excess.argmax()]),
            )
