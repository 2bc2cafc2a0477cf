"""A cam's motion law as it is typed: segments of rise, dwell and return.

>>> segments_of("rise 20 over 120 harmonic; dwell 60; return over 180")[2]
Segment(lift=-20.0, angle=180.0, curve='cycloidal')
"""

import math
import re
from functools import cache
from typing import Any, NamedTuple

from kb import names
from kb.errors import KbError, LimitError, did_you_mean, quoted
from kb.model import values
from kb.text import LANGUAGES, Text, msg, msg_in

MAX_SEGMENTS = 100
SHORTEST_SEGMENT = 0.1
"""Degrees."""

CURVES = {
    "cycloidal": msg("cycloidal, cycloid"),
    "harmonic": msg("harmonic, simple harmonic"),
    "3-4-5": msg("3-4-5, polynomial 3-4-5, 3-4-5 polynomial"),
    "4-5-6-7": msg("4-5-6-7, polynomial 4-5-6-7, 4-5-6-7 polynomial"),
    "constant acceleration": msg("constant acceleration, parabolic"),
    "modified trapezoid": msg("modified trapezoid, modified trapezoidal"),
    "modified sine": msg("modified sine"),
    "constant velocity": msg("constant velocity, linear, uniform"),
}
"""Each curve's name, and all that it may be called. A law is read in either language."""
_RISE, _RETURN = msg_in("law", "rise"), msg_in("law", "return, fall")
_DWELL, _OVER = msg_in("law", "dwell"), msg_in("law", "over")
_NUMBER = r"\d+(?:[.,]\d+)?(?:e[+-]?\d+)?"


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
            msg(
                "a law has at most {segments} segments and {letters} letters.",
                segments=MAX_SEGMENTS,
                letters=values.MAX_WORDS,
            )
        )
    segments: list[Segment] = []
    for words in law.split(";"):
        segments.append(_segment(words.strip(), math.fsum(each.lift for each in segments)))
    if not math.isclose(turn := math.fsum(each.angle for each in segments), 360):
        raise KbError(msg("the segments take {turn:.10g}°, and must fill 360°.", turn=turn))
    rises = math.fsum(each.lift for each in segments if each.lift > 0)
    returns = -math.fsum(each.lift for each in segments if each.lift < 0)
    if not math.isclose(rises, returns):
        raise KbError(
            msg(
                "the follower rises by {rises:.10g} and returns by {returns:.10g}; the two must be equal.",
                rises=rises,
                returns=abs(returns),
            )
        )
    return segments


def _segment(words: str, height: float) -> Segment:
    """A return with no lift of its own comes down from `height` to the start."""
    dwell, stroke = _patterns()
    found = dwell.fullmatch(_folded(words)) or stroke.fullmatch(_folded(words))
    if not found:
        raise _not_a_segment(words)
    if (angle := values.number(found["angle"])) < SHORTEST_SEGMENT:
        raise KbError(
            msg(
                "the segment {words} is shorter than {least:g}°.", words=quoted(words), least=SHORTEST_SEGMENT
            )
        )
    if found.re is dwell:
        return Segment(0.0, angle, "constant velocity")
    if not found["lift"] and (found["rise"] or height <= 0):
        raise _not_a_segment(words)
    lift = values.number(found["lift"]) if found["lift"] else height
    return Segment(lift if found["rise"] else -lift, angle, _curve(found["curve"] or "cycloidal"))


def _folded(typed: str) -> str:
    """Its words alone: the numbers keep their points."""
    return re.sub(r"[^\W\d_]+", lambda word: "".join(names.words(word[0])), typed)


def _spellings(phrases: Text) -> list[str]:
    return [_folded(phrase) for lang in LANGUAGES for phrase in phrases(lang).split(", ")]


@cache
def _patterns() -> tuple[re.Pattern[str], re.Pattern[str]]:
    """Of a dwell, and of a rise or a return."""
    rise, back, dwell, over = ("|".join(_spellings(x)) for x in (_RISE, _RETURN, _DWELL, _OVER))
    angle, lift = rf"(?P<angle>{_NUMBER})°?", rf"(?P<lift>{_NUMBER})°?"
    return (
        re.compile(rf"(?:{dwell}) (?:(?:{over}) )?{angle}"),
        re.compile(rf"(?:(?P<rise>{rise})|{back})(?: {lift})? (?:{over}) {angle}(?: (?P<curve>.+))?"),
    )


def _curve(typed: str) -> str:
    for curve, phrases in CURVES.items():
        if names.folded(typed) in map(names.folded, _spellings(phrases)):
            return curve
    raise KbError(
        msg(
            "unknown curve {name}.{hint} The curves are {known}.",
            name=quoted(typed),
            hint=did_you_mean(typed, CURVES),
            known=", ".join(CURVES),
        )
    )


def _not_a_segment(value: Any) -> KbError:
    return KbError(
        msg(
            'expected a segment such as "rise 20 over 120 cycloidal", "dwell 60" or "return 20 over 180", '
            "not {value}.",
            value=quoted(value),
        )
    )
