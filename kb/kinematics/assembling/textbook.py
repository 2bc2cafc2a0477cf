"""A planar linkage that is given by its lengths: where its inputs are put, and its drawing."""

import cmath
import math
from collections.abc import Iterator, Mapping
from itertools import chain, islice
from typing import Any

import numpy as np

from kb.errors import KbError
from kb.geometry import rigid
from kb.geometry.inertia import entries_of, tensor_of, turned_tensor
from kb.kinematics.assembling.cylinders import cylinders_of
from kb.kinematics.assembling.dimensions import link_shapes, sketched_places
from kb.kinematics.assembling.figures import by_link, spelt, stated_lengths
from kb.kinematics.assembling.group import Position, Span, position_of
from kb.kinematics.assembling.points import assumption_notes
from kb.kinematics.assembling.search import Search, held_joints
from kb.kinematics.assembling.shapes import Pose
from kb.model.joints.types import type_of
from kb.model.link_names import listed_links, quoted_link
from kb.model.mechanism import Body, Mechanism, Point
from kb.numerics.tolerances import EXACT, ROUND_OFF
from kb.text import Text, figure, join, msg

Poses = Mapping[str, Pose]
Positions = dict[str, Position]

_DIRECTIONS = (0, 90, 180, 270, 60, 120, 30, 150, 300, 240, 330, 210)
_TRAVELS = (4, 2, 6, 3, 5, 1, 7, -4, -2, -6, -3, -5)
"""In eighths of all the links laid end to end."""
_GENERAL_TURNS = (0.57721, 1.61803, 2.71828, 4.66920)
"""Radians at which no structure closes by chance."""
_FIRM = 3.0
"""Times the root of the gap allowed. A pose that is less firm may be a dead point or a change point."""
_MOST_POSES_TRIED = 4
_MOST_NAMED = 12


class ByLengths:
    """`direction` is that of the first driven link, in degrees from +x, if the linkage closes there."""

    def __init__(self, mechanism: Mechanism, direction: float | None, slack: float) -> None:
        self._mechanism, self._direction, self._slack = mechanism, direction, slack
        self._lengths = stated_lengths(mechanism)
        self._shapes = link_shapes(mechanism, self._lengths, slack)
        self._spans: Positions = {
            slide: Span(pins, self._lengths[pins])
            for pins, slide in cylinders_of(mechanism, self._lengths).items()
        }
        self._search = Search(mechanism, self._shapes, held_joints(mechanism, self._spans))
        if not self._search.inputs:
            self._search = self._with_special_freedom() or self._search
        self._sketch = {
            name: place
            for name, place in sketched_places(mechanism).items()
            if mechanism.ground not in mechanism.carriers(name) and not self._is_slide(name)
        }
        self.is_sketched = bool(self._sketch)
        self.is_countable = True
        """False if the joints that are held leave it free to move, as special lengths may."""

    def _with_special_freedom(self) -> Search | None:
        """What counts as a structure may move, as three equal cranks do. Then a pivot is its input."""
        mechanism = self._mechanism
        pivot = next(name for name, joint in mechanism.joints.items() if mechanism.ground in joint.links)
        probe = Search(mechanism, self._shapes, [pivot])
        return probe if any(next(probe.solutions({pivot: x}), None) for x in _GENERAL_TURNS) else None

    def _is_slide(self, name: str) -> bool:
        return name in self._mechanism.joints and type_of(self._mechanism.joints[name]).is_slide

    def _named(self, link: str) -> Text:
        return quoted_link(link, self._mechanism.name)

    def assemblies(self) -> Iterator[Poses]:
        """At the first position of the inputs where it closes firmly, or else at the firmest."""
        shaky: list[tuple[float, Iterator[Poses]]] = []
        closed: list[Poses] = []
        tried = set()
        for positions in self._positions(closed):
            if (key := frozenset(positions.items())) in tried:
                continue
            tried.add(key)
            if found := self._solved(positions):
                if found[0] > _FIRM:
                    return found[1]
                shaky.append(found)
        if shaky:
            return max(shaky, key=lambda each: each[0])[1]
        if not closed:
            raise self._open()
        self.is_countable = False
        return iter(closed[:1])

    def _solved(self, positions: Positions) -> tuple[float, Iterator[Poses]] | None:
        """The assemblies, and how firm the first is. A passive link's rounded length closes only within the
        tolerance; exact closure is preferred, since beside a flat pose a wrong branch closes so too."""
        found = None
        for slack in (self._slack, EXACT) if self._search.has_passive_links else (EXACT,):
            if not (first := next(rest := self._search.solutions(positions, slack), None)):
                break
            found = first.firmness / math.sqrt(slack), (each.poses for each in chain([first], rest))
        return found

    def _positions(self, closed: list[Poses]) -> Iterator[Positions]:
        """Round ones first. Then those of poses that close with the inputs free, which go into `closed`."""
        inputs, sketched = self._search.inputs, self._sketched_positions()
        reach = sum(shapes[0].size for shapes in self._shapes.values()) or 1.0
        lead = next((name for name, joint in self._mechanism.joints.items() if joint.driven), "")
        wishes = [sketched, {}] if sketched else [{}]
        if self._direction is not None and inputs.get(lead, [""])[0] == self._mechanism.ground:
            wishes.insert(0, sketched | {lead: self._turn(lead, self._direction)})
        for wish in wishes:
            held = wish | self._spans
            free = [name for name in inputs if name not in held]
            # Several inputs seldom close at one angle, so only the quarter turns are tried for them.
            for direction, eighths in zip(_DIRECTIONS[: 4 if free[1:] else None], _TRAVELS, strict=False):
                travel = float(f"{reach * eighths / 8:.2g}")
                yield held | {x: travel if self._is_slide(x) else self._turn(x, direction) for x in free}
            if free or not wish:
                for poses in islice(self._search.closed_anyhow(held), _MOST_POSES_TRIED):
                    closed.append(poses)
                    exact = {x: position_of(x, *(poses[link] for link in inputs[x])) for x in free}
                    yield held | {name: self._rounded(name, position) for name, position in exact.items()}
                    yield held | exact

    def _sketched_positions(self) -> Positions:
        found: Positions = {}
        places = sketched_places(self._mechanism)
        for name, links in self._search.inputs.items():
            if not self._is_slide(name):
                if all(self._shapes[link][0].is_drawn for link in links):
                    found[name] = 0.0
            elif (pins := self._mechanism.slide_pins(name)) and places.keys() >= set(pins):
                found[name] = Span(pins, abs(places[pins[0]] - places[pins[1]]))
        return found

    def _turn(self, hinge: str, degrees: float) -> float:
        """The position at which the second link has this direction from the first."""
        first, second = (self._shapes[link][0].heading for link in self._search.inputs[hinge])
        return math.radians(degrees) + cmath.phase(first / second)

    def _rounded(self, name: str, position: float) -> float:
        if self._is_slide(name):
            return float(f"{position:.2g}")
        return self._turn(name, round(math.degrees(position - self._turn(name, 0))))

    def _open(self) -> KbError:
        step, own = self._search.stuck, by_link(self._mechanism, self._lengths)
        near = {*step.links, *step.needs}
        lengths = {ends: x for link in (*step.links, *step.needs) for ends, x in own[link].items()}
        lengths |= {
            span.pins: span.length
            for name, span in self._spans.items()
            if isinstance(span, Span) and near.intersection(self._mechanism.joints[name].links)
        }
        points = self._mechanism.points.keys()
        return KbError(
            msg(
                "[lengths]: the loop through the joints {joints} of the links {links} cannot be closed with "
                "{lengths}.",
                joints=", ".join(list(step.joints)[:_MOST_NAMED]),
                links=listed_links(step.links[:_MOST_NAMED], self._mechanism.name),
                lengths=spelt(
                    {ends: x for ends, x in lengths.items() if points.isdisjoint(ends)} or self._lengths
                ),
            )
        )

    def distance_from_sketch(self, poses: Poses) -> float:
        carriers = self._mechanism.carriers
        return sum(abs(poses[carriers(x)[0]].place(x) - at) ** 2 for x, at in self._sketch.items())

    def drawn(self, poses: Poses) -> Mechanism:
        mechanism = self._mechanism
        # The ground and the cranks keep their lengths where a link that only repeats a motion misses its own.
        places = {
            name: poses[link].place(name)
            for link in self._search.links[::-1]
            for name in poses[link].shape.places
        }
        places |= {name: self._slide_place(name, poses) for name in mechanism.joints if self._is_slide(name)}
        size = max(map(abs, places.values())) or 1.0
        joints = {}
        for name, joint in mechanism.joints.items():
            keys = {"at": _vector(places[name], size)}
            if self._is_slide(name):
                keys["axis"] = _vector(poses[joint.links[0]].guide(name), 1.0)
            joints[name] = joint.model_copy(update=keys)
        points = {
            name: Point.model_construct(link=point.link, at=_vector(places[name], size))
            for name, point in mechanism.points.items()
        }
        bodies = {link: _carried(body, poses[link], size) for link, body in mechanism.bodies.items()}
        update = {"joints": joints, "points": points, "bodies": bodies, "lengths": {}}
        return mechanism.model_copy(update=update).with_notes(*self._notes(poses, places, size))

    def _slide_place(self, name: str, poses: Poses) -> complex:
        """Halfway along a cylinder; otherwise on the block, which is the link with the fewest places."""
        links = [link for link in self._mechanism.joints[name].links[::-1] if link != self._mechanism.ground]
        if name in self._spans:
            return sum(poses[link].place(name) for link in links) / len(links)
        block = min(links, key=lambda x: (len(poses[x].shape.guides), len(poses[x].shape.places)))
        return poses[block].place(name)

    def _notes(self, poses: Poses, places: Mapping[str, complex], size: float) -> Iterator[Text]:
        inputs = [self._position_in_words(name, poses) for name in islice(self._search.inputs, _MOST_NAMED)]
        if inputs:
            yield msg("The linkage is assembled from its lengths, with {inputs}.", inputs=join(", ", inputs))
        assumed = [said for link in self._mechanism.links for said in poses[link].shape.assumed]
        assumed += [
            msg(
                "the centre of {link} is in its own axes, with x from its first hinge", link=self._named(link)
            )
            for link, body in self._mechanism.bodies.items()
            if body.centre and not poses[link].shape.is_drawn
        ]
        yield from assumption_notes(assumed)
        missed = {
            (a, b): abs(places[a] - places[b])
            for (a, b), length in self._lengths.items()
            if not (self._is_slide(a) or self._is_slide(b))
            and abs(abs(places[a] - places[b]) - length) > EXACT * size
        }
        if missed:
            yield msg(
                "The lengths agree only within the tolerance, and were read as {lengths}.",
                lengths=spelt(missed),
            )

    def _position_in_words(self, name: str, poses: Poses) -> Text:
        first, second = links = self._search.inputs[name]
        position = position_of(name, *(poses[link] for link in links))
        if isinstance(span := self._spans.get(name), Span):
            return spelt({span.pins: span.length})
        if self._is_slide(name):
            return msg("the slide {name} at {travel}", name=name, travel=figure(position))
        turn = position + cmath.phase(poses[second].shape.heading / poses[first].shape.heading)
        facts = {"link": self._named(second), "angle": round(math.degrees(turn), 4) % 360}
        if first == self._mechanism.ground:
            return msg("{link} at {angle:g}° from +x", **facts)
        return msg("{link} at {angle:g}° from {other}", other=self._named(first), **facts)


def _vector(place: complex, size: float) -> tuple[float, float, float]:
    """Without its round-off."""
    digits = -math.floor(math.log10(ROUND_OFF * size))
    return round(place.real, digits) + 0.0, round(place.imag, digits) + 0.0, 0.0


def _carried(body: Body, pose: Pose, size: float) -> Body:
    update: dict[str, Any] = {}
    if body.centre:
        update["centre"] = (*_vector(pose.carry(complex(*body.centre[:2])), size)[:2], body.centre[2])
    if isinstance(body.inertia, tuple):
        turn = rigid.rotation(np.array([0, 0, cmath.phase(pose.turn)]))
        update["inertia"] = entries_of(turned_tensor(tensor_of(body.inertia), turn))
    return body.model_copy(update=update)
