"""Any joint as a row of the joints that a robot format has."""

from dataclasses import dataclass, replace
from math import tau

import numpy as np

from kb.geometry.screws import unit
from kb.model.joint import Joint
from kb.model.joints.chain import Screw, ScrewChain
from kb.model.joints.record import JointType
from kb.model.joints.types import joint_type, type_of
from kb.numerics.arrays import Array


@dataclass(frozen=True)
class Step:
    """A joint of a type that the format has."""

    type: str
    at: Array
    axis: Array | None = None
    axis2: Array | None = None
    pitch: float = 0.0
    name: str = ""
    freedom: str = ""
    """Which of its joint's freedoms it is, if that has several."""
    limits: tuple[float, float] | None = None
    position: float = 0.0
    """In radians or metres; the limits count from the drawn pose, which has this position."""

    @property
    def kind(self) -> JointType:
        return joint_type(self.type)

    def word(self, form: str) -> str:
        """What that format calls its type."""
        return self.kind.formats[form][0]

    def reversed(self) -> "Step":
        """From the other link, with the same coordinate."""
        if self.axis2 is not None:
            return replace(self, axis=self.axis2, axis2=self.axis)
        return self if self.axis is None else replace(self, axis=-self.axis)


def steps_of(
    joint: Joint, chain: ScrewChain, metre: float, form: str
) -> tuple[list[Step], list[dict[int, float]]]:
    """From the first link to the second, and the weights of any ties among them."""
    (first, *others), ties = _row(joint, chain, metre, form)
    if first.kind.dof == chain.dof or chain.dof == 1:  # The first step has the joint's own coordinate.
        scale = metre if first.kind.is_slide else tau / 360
        limits = joint.limits and (scale * joint.limits[0], scale * joint.limits[1])
        first = replace(first, limits=limits, position=scale * (joint.drawn_position or 0.0))
    return [first, *others], ties


def _row(
    joint: Joint, chain: ScrewChain, metre: float, form: str
) -> tuple[list[Step], list[dict[int, float]]]:
    at, kind = metre * np.array(joint.at), type_of(joint)
    if not chain.screws:
        return [Step("fixed", at)], []
    if form in kind.formats and not (joint.drives and kind.dof > 1):
        axes = {key: unit(getattr(joint, key)) for key in kind.directions}
        return [Step(kind.name, at, axes.get("axis"), axes.get("axis2"), metre * (joint.pitch or 0.0))], []
    has_ball = chain.has_rotation_vector and form in joint_type("spherical").formats
    steps: list[Step] = []
    ties, first_gain = [], 0.0
    for screw in chain.screws[:-3] if has_ball else chain.screws:
        step, gain = _step(screw, at, metre)
        step, first_gain = replace(step, freedom=screw.freedom), first_gain or gain
        if screw.geared:
            ties.append({0: -gain / first_gain, len(steps): 1.0})
        if step.kind.is_screw and form not in step.kind.formats:
            ties.append({len(steps): -step.pitch / tau, len(steps) + 1: 1.0})
            steps += [replace(step, type="revolute"), replace(step, type="prismatic", freedom="")]
        else:
            steps.append(step)
    return steps + [Step("spherical", at)] * has_ball, ties


def _step(screw: Screw, at: Array, metre: float) -> tuple[Step, float]:
    """Also how far it moves, in radians or metres, for a unit of the screw's coordinate."""
    turn, velocity = screw.twist[:3], metre * screw.twist[3:]
    rate, speed = float(np.linalg.norm(turn)), float(np.linalg.norm(velocity + np.cross(turn, at)))
    if not rate or (screw.profile and speed > 1e6 * rate):
        return Step("prismatic", at, unit(velocity)), speed
    if screw.profile:  # The circle that fits the profile here.
        return Step(
            "revolute", at + np.cross(turn, velocity + np.cross(turn, at)) / rate**2, turn / rate
        ), rate
    pitch = tau * metre * float(screw.slide @ turn) / rate**2
    return Step("helical" if pitch else "revolute", metre * screw.point, turn / rate, pitch=pitch), rate
