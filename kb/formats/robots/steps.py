"""Any joint as a row of the joints that a robot format has."""

from collections.abc import Container
from dataclasses import dataclass, replace
from math import tau

import numpy as np

from kb.geometry.screws import unit
from kb.model.joint import Joint
from kb.model.joints.chain import Screw, ScrewChain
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

    def reversed(self) -> "Step":
        """From the other link, with the same coordinate."""
        if self.axis2 is not None:
            return replace(self, axis=self.axis2, axis2=self.axis)
        return self if self.axis is None else replace(self, axis=-self.axis)


def steps_of(
    joint: Joint, chain: ScrewChain, metre: float, native: Container[str]
) -> tuple[list[Step], list[dict[int, float]]]:
    """From the first link to the second, and the weights of any ties among them."""
    at = metre * np.array(joint.at)
    if not chain.screws:
        return [Step("fixed", at)], []
    if joint.type in native and joint.type in ("universal", "planar", "free"):
        axis = None if joint.type == "free" else unit(joint.axis)
        return [Step(joint.type, at, axis, None if joint.axis2 is None else unit(joint.axis2))], []
    has_ball = chain.ball and "spherical" in native
    steps: list[Step] = []
    ties, first_gain = [], 0.0
    for screw in chain.screws[:-3] if has_ball else chain.screws:
        step, gain = _step(screw, at, metre)
        first_gain = first_gain or gain
        if screw.geared:
            ties.append({0: -gain / first_gain, len(steps): 1.0})
        if step.type == "helical" and "helical" not in native:
            ties.append({len(steps): -step.pitch / tau, len(steps) + 1: 1.0})
            steps += [replace(step, type="revolute"), replace(step, type="prismatic")]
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
