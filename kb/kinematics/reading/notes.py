"""What the reading moved and how far, in words."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from kb.kinematics.reading.dimensions import Kind, dimensions_of
from kb.kinematics.trajectory import listed
from kb.model.mechanism import Mechanism
from kb.text import Text, join, msg
from kb.units import unit_sign

_VISIBLE = 1e-8
"""A smaller move, as a share of the value, is only the tail of a dozen printed digits."""
_MOST_TOLD = 6

MADE_PLANAR = msg(
    "The mechanism is planar within the tolerance, and is read as planar: {moves}. With --tolerance 0 the "
    "numbers are taken as exact."
)
MADE_EQUAL = msg(
    "Links that are equal within the last typed decimal are made equal: {moves}. With --tolerance 0 the "
    "numbers are taken as exact."
)
FREED = msg(
    "As typed, the mechanism lacks a freedom that it has within the tolerance, so it is read as the special "
    "geometry that it rounds: {moves}. With --tolerance 0 the numbers are taken as exact."
)
_MOVES = {
    "place": msg("{names} moved by {amount:.2g} {units}"),
    "direction": msg("the axis of {names} turned by {amount:.2g}°"),
    "factor": msg("the pitch or ratio of {names} changed by {amount:.2g}%"),
}
_MORE = msg("and {count} smaller changes")


@dataclass(frozen=True)
class Move:
    name: str
    kind: Kind
    amount: float
    """In `units`, degrees or per cent."""


def moves(before: Mechanism, after: Mechanism) -> Iterator[Move]:
    size = max(math.hypot(*joint.at or ()) for joint in before.joints.values())
    for table in ("joints", "couplings"):
        for name, part in getattr(before, table).items():
            for old, new in zip(dimensions_of(part), dimensions_of(getattr(after, table)[name]), strict=True):
                distance, length = math.dist(old.value, new.value), math.hypot(*old.value)
                if distance > _VISIBLE * (size if old.kind == "place" else length):
                    share = 0.0 if old.kind == "place" else distance / length
                    amounts = {"place": distance, "direction": math.degrees(share), "factor": 100 * share}
                    yield Move(name, old.kind, amounts[old.kind])


def noted(before: Mechanism, after: Mechanism, sentence: Text) -> Mechanism:
    """`after`, with the sentence among its notes if anything moved."""
    if after is before:
        return after
    alike: dict[tuple[Kind, float], list[str]] = defaultdict(list)
    for move in sorted(moves(before, after), key=lambda move: -move.amount):
        alike[move.kind, float(f"{move.amount:.2g}")].append(move.name)
    if not alike:
        return after
    units, told, left = unit_sign(before.units), [], 0
    for kind, phrase in _MOVES.items():
        own = [(amount, names) for (other, amount), names in alike.items() if other == kind]
        told += [phrase.format(names=listed(names), amount=x, units=units) for x, names in own[:_MOST_TOLD]]
        left += sum(len(names) for _, names in own[_MOST_TOLD:])
    return after.with_notes(sentence.format(moves=join("; ", told + [_MORE.format(count=left)] * bool(left))))
