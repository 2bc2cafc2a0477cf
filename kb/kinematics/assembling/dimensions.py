"""The shapes of a planar linkage's links from its `[lengths]`, and from any places that it has."""

import cmath
import math
from collections.abc import Iterator, Mapping
from itertools import product
from typing import NamedTuple

import numpy as np

from kb.errors import KbError, quoted
from kb.kinematics.assembling.figures import (
    Compasses,
    Figure,
    Lengths,
    UnfixedError,
    by_link,
    places_by_link,
    spelt,
)
from kb.kinematics.assembling.reshaping import reshaped
from kb.kinematics.assembling.shapes import Shape
from kb.model.joints.types import type_of
from kb.model.mechanism import Mechanism
from kb.numerics.tolerances import EXACT
from kb.text import Text, msg

_MOST_OFFSET_GUIDES = 8
"""On one link; each may lie to either side."""


class _Guide(NamedTuple):
    place: complex
    way: complex
    assumed: tuple[Text, ...] = ()


def sketched_places(mechanism: Mechanism) -> dict[str, complex]:
    return {name: complex(x, y) for name, (x, y, _) in mechanism.given_places().items()}


def link_shapes(mechanism: Mechanism, lengths: Lengths, slack: float) -> dict[str, list[Shape]]:
    """Each link's shape, and after it the mirror images that have the same lengths."""
    _check_planar(mechanism)
    own, names, sketch = by_link(mechanism, lengths), places_by_link(mechanism), sketched_places(mechanism)
    for name, joint in mechanism.joints.items():
        if type_of(joint).is_slide and name not in sketch and mechanism.ground in joint.links:
            # As in a whole sketch, a guide passes through the pin that runs on it.
            runner = names[joint.links[joint.links[0] == mechanism.ground]]
            pins = (x for x in runner if x in mechanism.joints and type_of(mechanism.joints[x]).is_hinge)
            if pin := next((x for x in pins if x in sketch), None):
                sketch[name] = sketch[pin]
    return {
        link: list(_Link(mechanism, link, x, own[link], sketch, slack).shapes()) for link, x in names.items()
    }


def _check_planar(mechanism: Mechanism) -> None:
    for name, joint in mechanism.joints.items():
        kind, (x, y, z) = type_of(joint), joint.axis
        is_planar = (kind.is_hinge and not (x or y)) or (kind.is_slide and not (z and (x or y)))
        if not is_planar or (joint.at and joint.at[2]):
            raise UnfixedError(
                msg(
                    "The joint {name} is not a hinge or a slide in the xy plane, and only a linkage of those "
                    "is assembled from its lengths: give every joint its `at`.",
                    name=quoted(name),
                )
            )


class _Link:
    def __init__(
        self,
        mechanism: Mechanism,
        link: str,
        names: list[str],
        lengths: Lengths,
        sketch: Mapping[str, complex],
        slack: float,
    ) -> None:
        self._mechanism, self._link, self._sketch = mechanism, link, sketch
        self._is_ground, joints = link == mechanism.ground, mechanism.joints
        self._points = [name for name in names if name not in joints]
        self._slides = [name for name in names if name in joints and type_of(joints[name]).is_slide]
        self._pins = sorted(
            (name for name in names if name in joints and name not in self._slides),
            key=lambda x: (
                not joints[x].driven if self._is_ground else mechanism.ground not in joints[x].links
            ),
        )
        self._offsets = {ends: x for ends, x in lengths.items() if any(end in self._slides for end in ends)}
        self._lengths = {ends: x for ends, x in lengths.items() if ends not in self._offsets}
        self._compasses = Compasses(mechanism, link, names, self._lengths, slack)
        measured = {end for ends in self._lengths for end in ends}
        # A place on the ground needs no distances.
        self._loose = {
            x: sketch[x] for x in self._points if self._is_ground and x in sketch and x not in measured
        }
        self._anchors = {
            x: sketch[x] for x in (*self._pins, *self._points) if x in sketch and x not in self._loose
        }
        self._is_sketched = len(set(self._anchors.values())) > 1
        self._is_drawn = self._is_sketched or self._is_ground

    def shapes(self) -> Iterator[Shape]:
        failure: KbError | None = None
        is_found = False
        for figure in self._pin_figures():
            for guides in self._guides(figure.places):
                lines = dict(zip(self._slides, guides, strict=True))
                places = figure.places | self._loose | {name: x.place for name, x in lines.items()}
                outward = {name: x.way * self._sense(name) for name, x in lines.items()}
                start = Figure(places, figure.assumed + tuple(said for x in guides for said in x.assumed))
                try:
                    places, assumed = next(self._compasses.figures(start, self._points, outward))
                except KbError as error:
                    # A point's third distance may rule out a mirror image.
                    failure = error
                    continue
                is_found = True
                heading = self._line(places, self._pins) or next(iter(outward.values()), None)
                heading = heading or self._line(places, self._pins + self._points) or 1
                ways = {name: x.way for name, x in lines.items()}
                yield Shape(places, ways, 1 if self._is_ground else heading, self._is_drawn, assumed)
        if not is_found:
            raise failure or self._compasses.impossible(self._lengths | self._offsets)

    def _sense(self, slide: str) -> int:
        """Two moving links that slide on each other face each other, as a barrel and its rod."""
        first, second = self._mechanism.joints[slide].links
        return -1 if self._link == second and self._mechanism.ground not in (first, second) else 1

    @staticmethod
    def _line(places: Mapping[str, complex], names: list[str]) -> complex | None:
        """From the first of these places to the next that is elsewhere."""
        arms = [places[name] - places[names[0]] for name in names]
        return next((arm / abs(arm) for arm in arms if abs(arm) > EXACT * max(map(abs, arms))), None)

    def _pin_figures(self) -> list[Figure]:
        """Unless two places are sketched, the first pin is at the origin and the next along +x."""
        if self._is_sketched:
            return list(self._compasses.figures(self._adjusted_sketch(), self._pins))
        if not self._pins:
            return [Figure(dict(self._anchors))]
        by_angle = {name for name in self._points if self._mechanism.points[name].start}
        # A link with one hinge and no guide, such as the last of an arm, takes its direction from a point.
        needs_a_side = self._pins[1:] or not (self._slides or self._is_ground)
        starts = [
            {a: 0j, b: complex(x)}
            for (a, b), x in self._lengths.items()
            if x and needs_a_side and by_angle.isdisjoint((a, b))
        ]
        failures = []
        for start in sorted(starts, key=lambda x: x.keys() - self._pins != set()) or [{self._pins[0]: 0j}]:
            try:
                return [self._squared_up(x) for x in self._compasses.figures(Figure(start), self._pins)]
            except UnfixedError as error:
                failures.append(error)
        raise failures[0]

    def _squared_up(self, figure: Figure) -> Figure:
        way = self._line(figure.places, self._pins) or 1
        anchors = [(x, at) for x, at in self._anchors.items() if self._is_ground and x in figure.places]
        name, at = next(iter(anchors), (self._pins[0], 0j))
        places = {x: at + (place - figure.places[name]) / way for x, place in figure.places.items()}
        return Figure(places, figure.assumed)

    def _adjusted_sketch(self) -> Figure:
        names, first = list(self._anchors), next(iter(self._anchors.values()))
        size = max(abs(place - first) for place in self._anchors.values())
        stated = {ends: x for ends, x in self._lengths.items() if self._anchors.keys() >= set(ends)}
        if not stated:
            return Figure(dict(self._anchors))
        arms = (np.array(list(self._anchors.values())) - first) / size
        shape = reshaped(
            np.column_stack([arms.real, arms.imag, 0 * arms.real]),
            {(names.index(a), names.index(b)): x / size for (a, b), x in stated.items()},
            len(self._anchors.keys() & self._pins),
            min(names.index(end) for ends in stated for end in ends) if self._is_ground else None,
        )
        if shape is None:
            raise self._compasses.impossible(stated)
        return Figure(
            dict(zip(names, (first + size * (shape[:, 0] + 1j * shape[:, 1])).tolist(), strict=True))
        )

    def _guides(self, places: Mapping[str, complex]) -> Iterator[tuple[_Guide, ...]]:
        """A guide runs along the link's pins. Further guides make the angles with it that their axes do."""
        axes = {name: complex(*self._mechanism.joints[name].axis[:2]) for name in self._slides}
        choices: list[list[_Guide]] = []
        for name, axis in axes.items():
            first, said = self._slides[0], None
            if axis and self._is_drawn:
                way = axis
            elif choices and axis and axes[first]:
                way = choices[0][0].way * axis / axes[first]
            elif choices:
                way = choices[-1][0].way * 1j
                other = self._slides[len(choices) - 1]
                said = msg("the guide of {name} is square to that of {other}", name=name, other=other)
            elif self._is_ground:
                way, said = 1, msg("the guide of {name} runs along x", name=name)
            else:
                way = (self._line(places, self._pins) or 1) * self._sense(name)
                if self._pins[1:]:
                    pins = "-".join(self._pins[:2])
                    said = msg("the guide of {name} runs along {pins}", name=name, pins=pins)
            choices.append(self._lines(name, way / abs(way), (said,) if said else (), places))
            if not choices[-1]:
                return iter(())
        if sum(len(lines) > 1 for lines in choices) > _MOST_OFFSET_GUIDES:
            raise self._compasses.too_many()
        return product(*choices)

    def _lines(
        self, name: str, way: complex, said: tuple[Text, ...], places: Mapping[str, complex]
    ) -> list[_Guide]:
        """A length from a pin to a slide is the pin's distance from the guide; two of them incline it."""
        lengths = {ends: x for ends, x in self._offsets.items() if name in ends}
        offsets = {ends[ends[0] == name]: x for ends, x in lengths.items()}
        is_aimed = self._is_drawn and any(self._mechanism.joints[name].axis[:2])
        pins = list(offsets)
        if not set(pins) <= set(self._pins) or len(pins) > (1 if is_aimed else 2):
            raise KbError(
                msg(
                    "[lengths]: the guide of {name} takes its distance from one hinge of the link {link}, or "
                    "from two if it has no `axis`, and not {lengths}.",
                    name=quoted(name),
                    link=self._compasses.link,
                    lengths=spelt(lengths),
                )
            )
        sketched = self._sketch.get(name) if self._is_drawn else None
        if not pins:
            if sketched is not None or not self._pins:
                return [_Guide(sketched or 0j, way, said)]
            if self._is_ground or self._pins[1:]:
                said += (msg("the guide of {name} passes through {pin}", name=name, pin=self._pins[0]),)
            return [_Guide(places[self._pins[0]], way, said)]
        lines = []
        for sides in product(*((x, -x) if x else (0.0,) for x in offsets.values())):
            along = way
            if pins[1:]:
                if abs(sides[0] - sides[1]) > abs(base := places[pins[1]] - places[pins[0]]) or not base:
                    continue
                along = base / cmath.rect(abs(base), math.asin((sides[0] - sides[1]) / abs(base)))
                along, said = along * (sense := -1 if (along / way).real < 0 else 1), ()
                sides = tuple(sense * side for side in sides)
            chosen = tuple(_side(name, pin, side) for pin, side in zip(pins, sides, strict=True) if side)
            lines.append(_Guide(places[pins[0]] + 1j * along * sides[0], along, said + chosen))
        if sketched is not None and lines:
            return [min(lines, key=lambda x: abs(((sketched - x.place) / x.way).imag))._replace(assumed=said)]
        return lines


def _side(slide: str, pin: str, offset: float) -> Text:
    facts = {"name": slide, "pin": pin, "offset": abs(offset)}
    if offset > 0:
        return msg("the guide of {name} passes {offset:g} to the left of {pin}", **facts)
    return msg("the guide of {name} passes {offset:g} to the right of {pin}", **facts)
