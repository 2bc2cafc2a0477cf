"""Checking what is asked of a simulation."""

import re
from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from typing import cast

from kb.errors import KbError, LimitError, quoted
from kb.kinematics.drive import MAX_STEPS_BY_LINKS
from kb.kinematics.motion import Motion
from kb.text import Text, msg
from kb.units import to_speed

MAX_SPEED = 1e9

Quantity = float | str
"""A number in the usual unit, or text such as "80 rpm"."""

_STEPS = msg("The number of steps is a whole number from 1, not {number}.")
_ASSEMBLY = msg("The number of an assembly is a whole number from 1, not {number}.")


def _count(number: object, error: Text) -> int:
    if isinstance(number, bool) or not isinstance(number, int | Integral) or int(number) < 1:
        raise KbError(error.format(number=quoted(number)))
    return int(number)


def checked_steps(steps: object, most: int) -> int:
    if (count := _count(steps, _STEPS)) > most:
        raise LimitError(
            msg(
                "Steps × links and traced points is limited to {limit}: ask for {most} steps or fewer.",
                limit=MAX_STEPS_BY_LINKS,
                most=most,
            )
        )
    return count


def checked_assembly(number: object) -> int:
    return _count(number, _ASSEMBLY)


def speed_of(typed: Quantity, motion: Motion) -> float:
    """In rad/s, or in the mechanism's units a second if its input slides."""
    speed = typed
    if isinstance(typed, str):
        speed = to_speed(typed, None if motion.drive.lead.turning else motion.mechanism.units, name="speed")
    if not isinstance(speed, float | Real) or not abs(speed) <= MAX_SPEED:
        raise KbError(
            msg("The speed is a number within ±{limit:g}, not {speed}.", limit=MAX_SPEED, speed=quoted(typed))
        )
    return float(speed)


def positions_of(typed: Quantity | Iterable[Quantity], most: int) -> list[Quantity]:
    """Text is split at its semicolons or, if it has none, at its commas."""
    if isinstance(typed, str):
        typed = [part for part in re.split(";" if ";" in typed else ",", typed) if part.strip()]
    is_list = isinstance(typed, Iterable) and not isinstance(typed, Mapping) and getattr(typed, "ndim", 1) > 0
    positions = list(cast(Iterable[Quantity], typed if is_list else [typed]))
    if not 0 < len(positions) <= most:
        raise KbError(
            msg(
                "`at` takes from 1 to {most} positions of the input, not {count}.",
                most=most,
                count=len(positions),
            )
        )
    return positions
