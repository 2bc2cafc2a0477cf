"""Placing the points of a drawn mechanism that are given by distance and angle, or by two distances."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from kb.errors import KbError, quoted
from kb.geometry.screws import perpendiculars, unit
from kb.kinematics.assembling.figures import Compasses, Figure, Lengths, by_link, places_by_link
from kb.loops.plane import find_plane
from kb.model.joints.types import type_of
from kb.model.mechanism import Mechanism, Point
from kb.numerics.arrays import Array
from kb.numerics.tolerances import EXACT, TOLERANCE
from kb.text import Text, join, msg

_MOST_ASSUMED = 12


def assumption_notes(assumed: Sequence[Text]) -> list[Text]:
    said = list(dict.fromkeys(assumed))
    listed = join("; ", [*said[:_MOST_ASSUMED], *["…"] * (len(said) > _MOST_ASSUMED)])
    return [msg("Where the lengths leave a choice, it was taken so: {choices}.", choices=listed)] * bool(said)


def with_points(drawn: Mechanism, points: Mapping[str, Point], lengths: Lengths, slack: float) -> Mechanism:
    """The mechanism with these `points`, all placed. `lengths` are those that end at one without `at`."""
    whole = drawn.model_copy(
        update={"points": {name: drawn.points.get(name, x) for name, x in points.items()}}
    )
    plane, names, own = find_plane(drawn, TOLERANCE), places_by_link(whole), by_link(whole, lengths)
    placed, assumed = dict(whole.points), list[Text]()
    for link in dict.fromkeys(point.link for point in points.values() if point.at is None):
        hinges = (j for x in names[link] if (j := whole.joints.get(x)) and type_of(j).is_hinge)
        normal = plane.normal if plane else next((unit(hinge.axis) for hinge in hinges), None)
        found, said = _placed(whole, link, names[link], own[link], normal, slack)
        placed |= {name: Point(link=link, at=tuple(at.tolist())) for name, at in found.items()}
        assumed += said
    return whole.model_copy(update={"points": placed}).with_notes(*assumption_notes(assumed))


def _placed(
    mechanism: Mechanism, link: str, names: list[str], lengths: Lengths, normal: Array | None, slack: float
) -> tuple[dict[str, Array], tuple[Text, ...]]:
    """Across the `normal`, level with the place that each is first measured from; without one, in line."""
    known = {x: np.array(at) for x in names if (at := (mechanism.points.get(x) or mechanism.joints[x]).at)}
    wanted = [name for name in names if name not in known]
    origin = next(iter(known.values()))
    arms = np.array(list(known.values())) - origin
    across = np.linalg.svd(arms, full_matrices=len(arms) < 3)[2][2] if normal is None else normal
    x, y = perpendiculars(across)
    places = {name: complex((at - origin) @ x, (at - origin) @ y) for name, at in known.items()}
    heights = {name: float((at - origin) @ across) for name, at in known.items()}
    for name in wanted:
        bases = [mechanism.points[name].start, *(end for ends in lengths if name in ends for end in ends)]
        heights[name] = next((heights[base] for base in bases if base in heights), 0.0)
    flat = {(a, b): math.sqrt(max(d**2 - (heights[a] - heights[b]) ** 2, 0)) for (a, b), d in lengths.items()}
    compasses = Compasses(mechanism, link, names, flat, slack)
    size, guides = max(map(abs, places.values())), {}
    for name in compasses.slides:
        along = complex(x @ mechanism.joints[name].axis, y @ mechanism.joints[name].axis) or 1
        arm = places[name] - places[compasses.pins[0]] if compasses.pins else 0j
        guides[name] = along / abs(along) * (-1 if (arm * abs(along) / along).real < -EXACT * size else 1)
    figure = next(compasses.figures(Figure(places), wanted, guides))
    found = {
        name: origin + figure.places[name].real * x + figure.places[name].imag * y + heights[name] * across
        for name in wanted
    }
    every = known | found
    if any(abs(heights[a] - heights[b]) > length * (1 + slack) for (a, b), length in lengths.items()):
        raise compasses.impossible(lengths)
    if normal is None and np.linalg.matrix_rank(np.array([*every.values()]) - origin, EXACT * size) != (
        size > 0
    ):
        raise KbError(
            msg(
                "point {name}: the link {link} has no hinge to measure an angle about: give it `at`.",
                name=quoted(wanted[0]),
                link=compasses.link,
            )
        )
    return found, figure.assumed
