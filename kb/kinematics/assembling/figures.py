"""The places of one link from the distances between them, found as with a pair of compasses."""

import cmath
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, islice
from typing import NamedTuple

from kb.errors import KbError, LimitError, quoted
from kb.model.checking import length_ends
from kb.model.joints.types import type_of
from kb.model.link_names import quoted_link
from kb.model.mechanism import Mechanism, Point
from kb.numerics.tolerances import EXACT, ROUND_OFF
from kb.text import Text, join, msg, msg_in

Lengths = dict[tuple[str, str], float]

MAX_PLACES = 200
"""Found on one link."""
MAX_TRIALS = 2000
"""Places tried on one link. Each that two distances give doubles the link's mirror images."""
_MOST_NAMED = _MOST_BASES = 12
_COSINE_DIGITS = 6
"""Round-off must not choose between equal pairs."""


class UnfixedError(KbError):
    """The description does not fix the shapes of a planar linkage."""


class Figure(NamedTuple):
    places: dict[str, complex]
    assumed: tuple[Text, ...] = ()


def stated_lengths(mechanism: Mechanism) -> Lengths:
    """`[lengths]` by their ends."""
    stated: Lengths = {}
    for key, length in mechanism.lengths.items():
        ends = length_ends(mechanism, key)
        if stated.get(ends[::-1], stated.get(ends, length)) != length:
            raise KbError(msg("The length {key} has two values.", key=quoted(key)))
        if ends[::-1] not in stated:
            stated[ends] = length
    return stated


def shared_links(mechanism: Mechanism, ends: tuple[str, str]) -> list[str]:
    return [link for link in mechanism.carriers(ends[0]) if link in mechanism.carriers(ends[1])]


def by_link(mechanism: Mechanism, lengths: Lengths) -> dict[str, Lengths]:
    found: dict[str, Lengths] = defaultdict(dict)
    for ends, length in lengths.items():
        for link in shared_links(mechanism, ends):
            found[link][ends] = length
    return found


def places_by_link(mechanism: Mechanism) -> dict[str, list[str]]:
    """Each link's joints and then its points, in the order of the file."""
    found: dict[str, list[str]] = {link: [] for link in mechanism.links}
    for name in (*mechanism.joints, *mechanism.points):
        for link in mechanism.carriers(name):
            found[link].append(name)
    return found


def spelt(lengths: Lengths) -> Text:
    shown = list(lengths.items())[:_MOST_NAMED]
    return join(
        msg_in("between lengths", ", "),
        (msg("{a}-{b} = {length:g}", a=a, b=b, length=x) for (a, b), x in shown),
    )


class Compasses:
    """For the link with the joints and points `names`. A length may be missed by the share `slack`."""

    def __init__(
        self, mechanism: Mechanism, link: str, names: Sequence[str], lengths: Lengths, slack: float
    ) -> None:
        self.link = quoted_link(link, mechanism.name)
        self._names, self._lengths = names, lengths
        self._points = {name: mechanism.points[name] for name in names if name in mechanism.points}
        kinds = {name: type_of(mechanism.joints[name]) for name in names if name in mechanism.joints}
        self.pins = [name for name, kind in kinds.items() if kind.is_pin]
        self.slides = [name for name, kind in kinds.items() if kind.is_slide]
        self._distances: dict[str, dict[str, float]] = defaultdict(dict)
        for (a, b), length in lengths.items():
            self._distances[a][b] = self._distances[b][a] = length
        self._size = max([*lengths.values(), *(x.distance or 0 for x in self._points.values())], default=0)
        self._slack, self._trials = slack * self._size, 0

    def figures(
        self, start: Figure, wanted: Sequence[str], guides: Mapping[str, complex] | None = None
    ) -> Iterator[Figure]:
        """Every way to add the `wanted` places, and there is one at least; points may be added on the way.

        `guides` has the direction in which each slide lies, once that is known.
        """
        if sum(name not in start.places for name in (*self.pins, *self._points)) > MAX_PLACES:
            raise self.too_many()
        stack, is_found = [start], False
        while stack:
            figure = stack.pop()
            if not (left := [name for name in wanted if name not in figure.places]):
                is_found = True
                yield figure
                continue
            self._trials += 1
            if self._trials > MAX_TRIALS:
                raise self.too_many()
            for name in (*left, *(name for name in self._points if name not in figure.places)):
                if (choices := self._added(name, figure, guides)) is not None:
                    stack += choices[::-1]
                    break
            else:
                raise self._unfixed(left[0], figure)
        if not is_found:
            raise self.impossible()

    def meets(self, name: str, place: complex, places: Mapping[str, complex]) -> bool:
        """Whether a place is at its distances from those that are found."""
        return all(
            abs(abs(place - places[other]) - length) <= self._slack
            for other, length in self._distances[name].items()
            if other in places
        )

    def _added(self, name: str, figure: Figure, guides: Mapping[str, complex] | None) -> list[Figure] | None:
        """None if the places that it is measured from are not found yet."""
        places, point = figure.places, self._points.get(name)
        known = {other: length for other, length in self._distances[name].items() if other in places}
        choices: list[tuple[complex, tuple[Text, ...]]]
        if point and point.start:
            if point.start not in places or not (way := self._way(name, point, places, guides)):
                return None
            arm = cmath.rect(point.distance or 0, math.radians(point.angle or 0))
            choices = [(places[point.start] + way * arm, ())]
        elif twin := next((other for other, length in known.items() if not length), None):
            choices = [(places[twin], ())]
        elif bases := self._bases(known, places):
            first, second = bases
            if not point:
                first, second = self._counter_clockwise(first, second, name)
            crossings = _crossings(places[first], known[first], places[second], known[second])
            turns = ((first, second, name), (second, first, name))
            choices = [(x, (self._turn(turn),)) for x, turn in zip(crossings, turns, strict=False)]
        else:
            return None
        choices = [(place, assumed) for place, assumed in choices if self.meets(name, place, places)]
        return [
            Figure(places | {name: place}, figure.assumed + (assumed if len(choices) > 1 else ()))
            for place, assumed in choices
        ]

    def _bases(self, known: Mapping[str, float], places: Mapping[str, complex]) -> tuple[str, str] | None:
        """The two whose circles cross most squarely, so that the rounding of the lengths matters least."""

        def cosine(a: str, b: str) -> float:
            square = known[a] ** 2 + known[b] ** 2 - abs(places[a] - places[b]) ** 2
            return round(abs(square) / (2 * known[a] * known[b]), _COSINE_DIGITS)

        pairs = combinations(islice(known, _MOST_BASES), 2)
        apart = [(a, b) for a, b in pairs if self._are_apart(places[a], places[b])]
        return min(apart, key=lambda pair: cosine(*pair), default=None)

    def _are_apart(self, one: complex, other: complex) -> bool:
        return abs(one - other) > EXACT * self._size

    def _counter_clockwise(self, a: str, b: str, new: str) -> tuple[str, str]:
        """The line to whose left `new` lies if the three run counter-clockwise in the order of the file."""
        ring = sorted((a, b, new), key=self._names.index) * 2
        return ring[ring.index(new) + 1], ring[ring.index(new) + 2]

    def _turn(self, ring: tuple[str, str, str]) -> Text:
        start = min(range(3), key=lambda i: self._names.index(ring[i]))
        return msg("{names} run counter-clockwise", names=", ".join(ring[start:] + ring[:start]))

    def _way(
        self, name: str, point: Point, places: Mapping[str, complex], guides: Mapping[str, complex] | None
    ) -> complex | None:
        """The direction from which a point's angle is counted."""
        after = self.pins.index(point.start) + 1 if point.start in self.pins else 0
        start = places[point.start or ""]
        for mark in [point.towards] if point.towards else self.pins[after:] + self.pins[:after] + self.slides:
            if mark in self.slides:
                return guides[mark] if guides else None
            if mark not in places:
                return None
            if self._are_apart(places[mark], start):
                return (places[mark] - start) / abs(places[mark] - start)
        if point.towards:
            raise KbError(msg("point {name}: `from` and `towards` are in one place.", name=quoted(name)))
        return 1

    def _unfixed(self, name: str, figure: Figure) -> KbError:
        facts = {"name": quoted(name), "link": self.link}
        others = [other for other in self._names if other in figure.places][:_MOST_NAMED]
        if name in self._points:
            return UnfixedError(
                msg(
                    "Nothing fixes the point {name} on the link {link}: give it `from` and `distance`, or "
                    "its distances from two places of the link that are fixed without it.",
                    **facts,
                )
            )
        if len(others) == 1:
            return UnfixedError(
                msg(
                    "Nothing fixes the joint {name} on the link {link}: add {key} to [lengths].",
                    key=f"{others[0]}-{name}",
                    **facts,
                )
            )
        return UnfixedError(
            msg(
                "Nothing fixes the joint {name} on the link {link}: [lengths] needs its distances from two "
                "of {others}.",
                others=", ".join(others),
                **facts,
            )
        )

    def impossible(self, lengths: Lengths | None = None) -> KbError:
        return KbError(
            msg(
                "[lengths]: no shape of the link {link} has the lengths {lengths}.",
                link=self.link,
                lengths=spelt(lengths or self._lengths),
            )
        )

    def too_many(self) -> LimitError:
        return LimitError(
            msg(
                "The link {link} has too many places to find from distances; the limit is {places}, in "
                "{trials} trials. Give some of them `at`.",
                places=MAX_PLACES,
                trials=MAX_TRIALS,
                link=self.link,
            )
        )


def _crossings(first: complex, near: float, second: complex, far: float) -> list[complex]:
    """Of two circles, the one left of the line from the first centre to the second, and then the other.

    Circles that touch or miss give one place on that line.
    """
    base = abs(second - first)
    way, along = (second - first) / base, (base**2 + near**2 - far**2) / (2 * base)
    if (square := near**2 - along**2) <= ROUND_OFF * max(base, near) ** 2:
        return [first + way * math.copysign(near, along)]
    return [first + way * complex(along, sign * math.sqrt(square)) for sign in (1, -1)]
