"""The values that a numeric input takes in a sweep."""

import re
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from kb.calculators.core.inputs import Input, Number, read_one, refusal
from kb.errors import KbError, quoted
from kb.text import msg

USUAL_POINTS, MOST_POINTS = 21, 1001
_BETWEEN = re.compile(r"\.{2,3}|…|:")
_POINTS = Number(label=quoted("points"), at_least=2, at_most=MOST_POINTS, whole=True)


def is_range(text: Any) -> bool:
    return isinstance(text, str) and _BETWEEN.search(text) is not None


def split_range(name: str, text: str) -> list[str]:
    """`FROM..TO` or `FROM:TO`, and perhaps `:POINTS`. A unit after TO alone serves FROM too."""
    parts = [part.strip() for part in _BETWEEN.split(text)]
    if len(parts) not in (2, 3) or not all(parts):
        raise refusal(name, msg("a range is FROM..TO or FROM..TO:POINTS, not {text}."), text=quoted(text))
    bare = r"[+−-]?[\d.,\s]+(?:[eE][+-]?\d+)?"
    if re.fullmatch(bare, parts[0]) and (number := re.match(bare, parts[1])):
        parts[0] = f"{parts[0]} {parts[1][number.end() :]}".strip()
    return parts


def _end(name: str, rule: Number, given: Any) -> float:
    """A range may end on a bound that is itself left out, as 0..90 does for an angle below 90°."""
    with suppress(KbError):
        value = replace(rule, above=None, below=None).read(name, given)
        if value in (rule.above, rule.below):
            return value
    return read_one(name, rule, given)


def sweepable(name: str, rule: Input) -> Number:
    if not isinstance(rule, Number):
        raise refusal(name, msg("only a number can be swept."))
    return rule


def swept_values(name: str, rule: Number, start: Any, end: Any, points: Any = None) -> list[float]:
    """Evenly spaced, ends included. An input of whole or listed values takes only those."""
    first, last = _end(name, rule, start), _end(name, rule, end)
    count = None if points is None else read_one("points", _POINTS, points)
    if rule.among:
        return sorted(
            (v for v in rule.among if min(first, last) <= v <= max(first, last)), reverse=last < first
        )
    if rule.whole:
        evenly = np.linspace(first, last, count or min(int(abs(last - first)) + 1, 101))
        return list(dict.fromkeys(round(value) for value in evenly.tolist()))
    inner = np.linspace(first, last, count or USUAL_POINTS)[1:-1]
    return [first, *(float(f"{value:.14g}") for value in inner), last]
