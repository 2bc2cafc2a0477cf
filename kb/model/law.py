"""A cam's motion law as it is typed: segments of rise, dwell and return.

>>> segments_of("rise 20 over 120 harmonic; dwell 60; return over 180")[2]
Segment(lift=-20.0, angle=180.0, curve='cycloidal')
"""

import math
import re
from typing import Any, NamedTuple

from kb.errors import KbError, LimitError, did_you_mean, quoted
from kb.model import values

MAX_SEGMENTS = 100
SHORTEST_SEGMENT = 0.1
"""Degrees."""

CURVES = {
    "cycloidal": ("cycloid", "циклоидальный", "синусоидальный"),
    "harmonic": ("simple harmonic", "гармонический", "косинусоидальный"),
    "3-4-5": ("345", "polynomial 3-4-5", "3-4-5 polynomial", "полином 3-4-5"),
    "4-5-6-7": ("4567", "polynomial 4-5-6-7", "4-5-6-7 polynomial", "полином 4-5-6-7"),
    "constant acceleration": ("parabolic", "параболический", "постоянное ускорение"),
    "modified trapezoid": ("modified trapezoidal", "модифицированная трапеция"),
    "modified sine": ("модифицированная синусоида",),
    "constant velocity": ("linear", "uniform", "линейный", "постоянная скорость"),
}
"""Each curve's name, and what else it is called."""

_NUMBER = r"\d+(?:[.,]\d+)?(?:e[+-]?\d+)?"
_DWELL = re.compile(rf"(?:dwell|выстой) (?:over |за )?(?P<angle>{_NUMBER})°?")
_STROKE = re.compile(
    rf"(?:(?P<rise>rise|подъем|удаление)|return|fall|опускание|возврат|сближение)(?: (?P<lift>{_NUMBER})°?)?"
    rf" (?:over|за) (?P<angle>{_NUMBER})°?(?: (?P<curve>.+))?"
)


class Segment(NamedTuple):
    lift: float
    """Positive for a rise, negative for a return, 0 for a dwell."""
    angle: float
    """Degrees of the cam."""
    curve: str


def checked_law(value: Any) -> str:
    """The text of a law, given whole or as a list of its segments, on one line."""
    parts = value if isinstance(value, list | tuple) else [value]
    if not all(isinstance(part, str) for part in parts):
        raise _not_a_segment(value)
    law = "; ".join(" ".join(x.split()) for part in parts for x in re.split("[;\n]", part) if x.strip())
    segments_of(law)
    return law


def segments_of(law: str) -> list[Segment]:
    """They fill one turn, and bring the follower back to where it began."""
    if law.count(";") >= MAX_SEGMENTS or len(law) > values.MAX_WORDS:
        raise LimitError(
            "a law has at most {segments} segments and {letters} letters.",
            "в законе движения не более {segments} участков и {letters} знаков.",
            segments=MAX_SEGMENTS,
            letters=values.MAX_WORDS,
        )
    segments: list[Segment] = []
    for words in law.split(";"):
        segments.append(_segment(words.strip(), math.fsum(each.lift for each in segments)))
    if not math.isclose(turn := math.fsum(each.angle for each in segments), 360):
        raise KbError(
            "the segments take {turn:.10g}°, and must fill 360°.",
            "участки занимают {turn:.10g}°, а должны занимать 360°.",
            turn=turn,
        )
    rises = math.fsum(each.lift for each in segments if each.lift > 0)
    returns = -math.fsum(each.lift for each in segments if each.lift < 0)
    if not math.isclose(rises, returns):
        raise KbError(
            "the follower rises by {rises:.10g} and returns by {returns:.10g}; the two must be equal.",
            "толкатель поднимается на {rises:.10g}, а опускается на {returns:.10g}; они должны быть равны.",
            rises=rises,
            returns=abs(returns),
        )
    return segments


def _segment(words: str, height: float) -> Segment:
    """A return with no lift of its own comes down from `height` to the start."""
    folded = words.casefold().replace("ё", "е")
    found = _DWELL.fullmatch(folded) or _STROKE.fullmatch(folded)
    if not found:
        raise _not_a_segment(words)
    if (angle := values.number(found["angle"])) < SHORTEST_SEGMENT:
        raise KbError(
            "the segment {words} is shorter than {least:g}°.",
            "участок {words} короче {least:g}°.",
            words=quoted(words),
            least=SHORTEST_SEGMENT,
        )
    if found.re is _DWELL:
        return Segment(0.0, angle, "constant velocity")
    if not found["lift"] and (found["rise"] or height <= 0):
        raise _not_a_segment(words)
    lift = values.number(found["lift"]) if found["lift"] else height
    return Segment(lift if found["rise"] else -lift, angle, _curve(found["curve"] or "cycloidal"))


def _curve(typed: str) -> str:
    def bare(name: str) -> str:
        return re.sub(r"[\s_–-]", "", name)

    for curve, others in CURVES.items():
        if bare(typed) in map(bare, (curve, *others)):
            return curve
    raise KbError(
        "unknown curve {name}.{hint} The curves are {known}.",
        "неизвестный закон {name}.{hint} Известные законы: {known}.",
        name=quoted(typed),
        hint=did_you_mean(typed, CURVES),
        known=", ".join(CURVES),
    )


def _not_a_segment(value: Any) -> KbError:
    return KbError(
        'expected a segment such as "rise 20 over 120 cycloidal", "dwell 60" or "return 20 over 180", '
        "not {value}.",
        "ожидается участок вида «подъём 20 за 120 циклоидальный», «выстой 60» или «опускание 20 за 180», "
        "а не {value}.",
        value=quoted(value),
    )
