"""Rows at given positions of the input: a crank's direction, a slide's travel, a cylinder's length."""

import math
from collections.abc import Sequence

import numpy as np

from kb.errors import KbError, quoted
from kb.geometry.screws import unit
from kb.kinematics.drive import MAX_TURNS
from kb.kinematics.motion import Motion
from kb.kinematics.trajectory import named_links
from kb.numerics.arrays import Array
from kb.numerics.tolerances import EXACT
from kb.simulation.notes import amount
from kb.simulation.options import Quantity
from kb.text import msg
from kb.units import to_number

_SHORT_OF_A_LIMIT = 1e-7
"""In sweeps. Nearer than this, the velocities are too large to have a digit that is right."""


class Scale:
    """Between the sweep and the position of the leading input as a textbook gives it."""

    def __init__(self, motion: Motion) -> None:
        self._motion, self._lead = motion, motion.drive.lead
        mechanism, joint = motion.mechanism, motion.mechanism.joints[self._lead.joint]
        self._drawn = self._aside = 0.0
        self._gain = math.degrees(self._lead.gain) if self._lead.turning else self._lead.gain
        self._is_direction = False
        first, second = joint.links[:2]
        link = second if first == mechanism.ground else first if second == mechanism.ground else None
        if self._lead.turning and not self._lead.freedom and motion.plane and link in motion.directions:
            is_forward = (motion.plane.normal @ joint.axis > 0) == (link == second)
            self._drawn, self._gain = motion.directions[link], self._gain if is_forward else -self._gain
            self._is_direction = True
        self.is_from_drawn_pose = self._lead.turning and not self._is_direction
        """Whether an angle has to be counted from the drawn pose, for want of a direction from +x."""
        self._pins = motion.plan.cylinders.get(self._lead.joint)
        if self._pins:
            start, end = (np.array(mechanism.joints[pin].at) for pin in self._pins)
            along = float((end - start) @ unit(joint.axis))
            self._drawn, self._gain = abs(along), self._gain if along >= 0 else -self._gain
            self._aside = float(np.linalg.norm(end - start - along * unit(joint.axis)))

    def numbers(self, typed: Sequence[Quantity]) -> list[float]:
        return [
            to_number(x, "deg" if self._lead.turning else self._motion.mechanism.units, "at") for x in typed
        ]

    def _position(self, sweep: float) -> float:
        along = self._drawn + self._gain * sweep
        return math.hypot(along, self._aside) if self._pins else along

    def _sweep(self, position: float) -> float:
        if self._pins:
            position = math.sqrt(position**2 - self._aside**2) if position >= self._aside else math.nan
        return (position - self._drawn) / self._gain

    def travel(self, positions: Sequence[float]) -> tuple[float, float] | None:
        """How far back and forth an input without a `stroke` has to be followed, if beyond its rows."""
        if self._is_direction or self._motion.drive.has_stroke:
            return None
        sweeps = [x for x in map(self._sweep, positions) if abs(x) < MAX_TURNS * math.tau]
        low, high = self._ends()
        if all(low <= x <= high for x in sweeps):
            return None
        return max(0.0, -min(sweeps)), max(0.0, *sweeps)

    def _ends(self) -> tuple[float, float]:
        """Of the sweeps at which there can be a row."""
        motion, drive = self._motion, self._motion.drive
        low, high = -drive.behind, max(drive.span, drive.ahead)
        lower, upper = motion.trajectory.lower, motion.trajectory.upper
        low = min(low, motion.range.start)
        if lower and (lower.sweep > low or motion.range.meets(lower.sweep)):
            low = lower.sweep + _SHORT_OF_A_LIMIT
        if upper and (upper.sweep < high or motion.range.meets(upper.sweep)):
            high = upper.sweep - _SHORT_OF_A_LIMIT
        return max(low, drive.stops[0]) - EXACT, min(high, drive.stops[1]) + EXACT

    def sweeps(self, positions: Sequence[float]) -> Array:
        """Of several sweeps with one direction, the first after the drawn pose, else the last before it."""
        (low, high), sweeps = self._ends(), []
        for position in positions:
            choices = [sweep := self._sweep(position)]
            if self._is_direction:
                turn = 360 / abs(self._gain)
                ahead = sweep - turn * math.floor(sweep / turn + EXACT)
                choices = [ahead, ahead - turn]
            if not (reached := [x for x in choices if low <= x <= high]):
                raise self._unreachable(position, low, high)
            sweeps.append(reached[0])
        return np.array(sweeps)

    def _unreachable(self, position: float, low: float, high: float) -> KbError:
        motion, trajectory = self._motion, self._motion.trajectory
        limits = [x for x in (trajectory.lower, trajectory.upper) if x and low - 1e-3 < x.sweep < high + 1e-3]
        start, end = (amount(x, motion) for x in sorted(map(self._position, (low, high))))
        facts = {"name": quoted(self._lead.name), "at": amount(position, motion), "start": start, "end": end}
        if not limits and math.isfinite(motion.drive.stops[0]) and not motion.drive.has_stroke:
            return KbError(
                msg(
                    "The input {name} does not reach {at}: its `limits` keep it between {start} and {end}.",
                    **facts,
                )
            )
        if not limits:
            return KbError(
                msg(
                    "The input {name} does not reach {at}: it is swept from {start} to {end}. Change its "
                    "`stroke`.",
                    **facts,
                )
            )
        return KbError(
            msg(
                "The input {name} cannot be moved to {at}: it moves only between {start} and {end}, as "
                "the links {links} stop it.",
                links=named_links((link for limit in limits for link in limit.links), motion.mechanism),
                **facts,
            )
        )
