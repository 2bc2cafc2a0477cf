"""The direction of a link of a planar mechanism, as a textbook measures it.

It runs from the link's first pin to its next, in the order of the file, and from the pivot for a link that is
pinned to the ground. A link with one pin points along its slide or slot, or else at its first traced
point.
"""

import math
from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from kb.kinematics.planar.poses import Sheet
from kb.kinematics.trajectory import Vector
from kb.model.joints.types import type_of
from kb.model.mechanism import Mechanism
from kb.numerics.jets import angle_of
from kb.numerics.tolerances import EXACT


class Arm(NamedTuple):
    pin: str
    marks: list[tuple[str, Vector | None]]
    """What it may point at, best first: the link's other pins, its slides with their axes, and its points."""


def link_arms(mechanism: Mechanism) -> dict[str, Arm]:
    ground, joints = mechanism.ground, mechanism.joints
    pins, slides, guided = defaultdict(list), defaultdict(list), set()
    for name, joint in joints.items():
        for link in joint.links:
            if type_of(joint).is_pin or (type_of(joint).is_slot and link == joint.links[1]):
                pins[link].append(name)
            elif type_of(joint).is_slide and ground in joint.links:
                guided.add(link)
            elif type_of(joint).is_slide or type_of(joint).is_slot:
                slides[link].append((name, joint.axis))
    pivots = {name for name in pins[ground] if type_of(joints[name]).is_pin}
    arms = {}
    for link in (link for link in mechanism.links[1:] if pins[link]):
        first, *others = sorted(pins[link], key=lambda name: name not in pivots)
        marks: list[tuple[str, Vector | None]] = [(name, None) for name in others]
        if link not in guided:
            marks += slides[link] + [(name, None) for name, x in mechanism.points.items() if x.link == link]
        arms[link] = Arm(first, marks)
    return arms


def drawn_directions(
    arms: Mapping[str, Arm], places: Mapping[str, Vector], sheet: Sheet, size: float
) -> dict[str, float]:
    """In degrees from +x, for the links that have one."""
    directions, least = {}, EXACT * size
    for link, (pin, marks) in arms.items():
        for name, axis in marks:
            way = sheet.place(places[name]) - sheet.place(places[pin])
            if axis:
                along = sheet.direction(axis)
                way = along * (1 - 2 * ((way / along).real < -least))
            if axis or abs(way) > least:
                directions[link] = angle_of(way).value * math.degrees(1)
                break
    return directions
