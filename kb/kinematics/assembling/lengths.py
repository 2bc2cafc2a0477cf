"""Adjusting a sketch to the distances in its `[lengths]`, on the branch that it was drawn in.

Each link that is named takes its new shape, and the loops are closed again. A large change is made in
stages, so that the mechanism cannot snap over to another assembly.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from kb.errors import KbError
from kb.geometry import rigid
from kb.geometry.screws import unit
from kb.kinematics.assembling.cylinders import cylinders_of, extension
from kb.kinematics.assembling.figures import (
    Lengths,
    UnfixedError,
    by_link,
    shared_links,
    spelt,
    stated_lengths,
)
from kb.kinematics.assembling.points import with_points
from kb.kinematics.assembling.reshaping import reshaped
from kb.kinematics.assembling.sides import assembled_like
from kb.kinematics.reading import checked_tolerance
from kb.loops.closure import assemble
from kb.loops.plane import find_plane
from kb.model.joint import Joint
from kb.model.joints.freedoms import joint_chains
from kb.model.joints.types import type_of
from kb.model.link_names import quoted_link
from kb.model.mechanism import Mechanism, Point
from kb.model.topology import Edge, edges_of
from kb.numerics.arrays import Array
from kb.numerics.tolerances import EXACT, ROUND_OFF, TOLERANCE
from kb.text import msg

Shifts = dict[str, dict[str, Array]]
"""For each link that changes shape, how far each of its places moves."""

_STAGE = 0.2
_MOST_STAGES = 12
_FITTED = 1e-5
"""Well over the gap that `assemble` leaves in the loops."""
_STAND_IN = "\0"
"""Begins the name of a point that stands for a joint on one of its links. No user's name has it."""

_INPUTS_MOVED = msg(
    "The lengths do not close with the inputs as drawn; the sketch was moved to the nearest pose that does."
)


def fit_lengths(mechanism: Mechanism, tolerance: float | None = None) -> Mechanism:
    """The mechanism drawn with its `lengths` and with every point placed, and so with nothing left to fit.

    In a sketch, other distances, the ground and the driven joints stay as drawn wherever they can. Without
    one, a linkage is put in its first assembly, or stays a bare structure if its lengths are too few.

    >>> crank = {"type": "revolute", "links": ["frame", "crank"], "at": [0, 0]}
    >>> tip = {"link": "crank", "at": [3, 4]}
    >>> wheel = {"ground": "frame", "joints": {"A": crank}, "points": {"P": tip}, "lengths": {"A-P": 10}}
    >>> [round(x, 9) for x in fit_lengths(Mechanism.from_dict(wheel)).points["P"].at]
    [6.0, 8.0, 0.0]
    """
    if not mechanism.needs_fitting:
        return mechanism
    if not mechanism.has_geometry:
        return _without_a_sketch(mechanism, tolerance)
    stated = stated_lengths(mechanism)
    drawn = {name: point for name, point in mechanism.points.items() if point.at is not None}
    unplaced = mechanism.points.keys() - drawn.keys()
    wanted = {ends: length for ends, length in stated.items() if unplaced.isdisjoint(ends)}
    fitted = _adjusted(mechanism.model_copy(update={"lengths": {}, "points": drawn}), wanted)
    if not unplaced:
        return fitted
    rest = {ends: length for ends, length in stated.items() if ends not in wanted}
    return with_points(fitted, mechanism.points, rest, checked_tolerance(tolerance))


def _without_a_sketch(mechanism: Mechanism, tolerance: float | None) -> Mechanism:
    # Imported here, so that a sketch does not wait for it.
    from kb.kinematics.assembling.assemblies import first_assembly

    bare = mechanism.model_copy(update={"lengths": {}})
    try:
        return first_assembly(mechanism, tolerance) if mechanism.lengths else mechanism
    except UnfixedError as error:
        if any(joint.at for joint in mechanism.joints.values()):
            raise
        return bare.with_notes(msg("Its lengths are left aside. {why}", why=error.text))


def _adjusted(sketch: Mechanism, wanted: Lengths) -> Mechanism:
    if _has_lengths(sketch, wanted, ROUND_OFF):
        return sketch
    slides = list(cylinders_of(sketch, wanted).values())
    prepared, renamed = _with_stand_ins(sketch, wanted)
    driven = [name for name, joint in sketch.joints.items() if joint.driven and name not in slides]
    try:
        fitted = _in_stages(prepared, renamed, [*slides, *driven])
    except KbError:
        try:
            # With the inputs free, a dyad may pass through its flat pose on the way.
            fitted = assembled_like(_in_stages(prepared, renamed, slides), prepared, slides)
            fitted = fitted.with_notes(*[_INPUTS_MOVED][: len(driven)])
        except KbError as error:
            raise error.within("[lengths]") from None
    fitted = _without_stand_ins(fitted)
    if not _has_lengths(fitted, wanted, _FITTED):
        raise KbError(
            msg(
                "[lengths]: a sliding joint or a contact can be measured on only one of its links: {names}.",
                names=spelt(wanted),
            )
        )
    return fitted


def adjustable_lengths(mechanism: Mechanism, most: int) -> dict[tuple[str, ...], float]:
    """Keys for `[lengths]` that fix the links' shapes, with their values: singly, or if they cannot change
    alone, with those that are equal to them, as a parallelogram's three cranks."""
    pins = [name for name, joint in mechanism.joints.items() if type_of(joint).is_pin]
    candidates: Lengths = {}
    for link in (*mechanism.links[1:], mechanism.ground):
        places: list[str] = []
        for name in (name for name in (*pins, *mechanism.points) if link in mechanism.carriers(name)):
            if all(distance(mechanism, (other, name)) > EXACT for other in places):
                candidates |= {(other, name): distance(mechanism, (other, name)) for other in places[:2]}
                places.append(name)
    chosen = sorted(candidates, key=lambda ends: ends[1] in mechanism.points)[:most]
    found: dict[tuple[tuple[str, str], ...], float] = {}
    tied = defaultdict(list)
    for ends in chosen:
        if _can_change(mechanism, [ends]):
            found[(ends,)] = candidates[ends]
        else:
            tied[f"{candidates[ends]:.6g}"].append(ends)
    together = {tuple(group): candidates[group[0]] for group in tied.values() if len(group) > 1}
    found = {group: length for group, length in together.items() if _can_change(mechanism, group)} | found
    return {tuple("-".join(ends) for ends in group): length for group, length in found.items()}


def _can_change(mechanism: Mechanism, group: Sequence[tuple[str, str]]) -> bool:
    """With the inputs as drawn. An overconstrained loop, such as Bennett's, lets no length change."""
    driven = [name for name, joint in mechanism.joints.items() if joint.driven]
    for factor in (1.01, 0.99):
        with suppress(KbError):
            _in_stages(mechanism, {ends: factor * distance(mechanism, ends) for ends in group}, driven)
            return True
    return False


def distance(mechanism: Mechanism, ends: tuple[str, str]) -> float:
    """Between two joints or points, as drawn."""
    return math.dist(*(_place(mechanism, end) for end in ends))


def _place(mechanism: Mechanism, name: str) -> Any:
    return (mechanism.points.get(name) or mechanism.joints[name]).at


def _has_lengths(mechanism: Mechanism, wanted: Lengths, share: float) -> bool:
    slack = (
        share * np.ptp([_place(mechanism, x) for x in (*mechanism.joints, *mechanism.points)], axis=0).max()
    )
    return all(abs(distance(mechanism, ends) - length) <= slack for ends, length in wanted.items())


def _with_stand_ins(sketch: Mechanism, wanted: Lengths) -> tuple[Mechanism, Lengths]:
    """A joint that slides does not keep its place on both links, so a point on one is measured instead."""
    chains, points, renamed = joint_chains(sketch), dict(sketch.points), {}
    for ends, length in wanted.items():
        names = list(ends)
        for i, end in enumerate(ends):
            if end in chains and chains[end].contact and not type_of(sketch.joints[end]).is_pin:
                names[i] = _STAND_IN + end
                link = shared_links(sketch, ends)[0]
                points.setdefault(names[i], Point(link=link, at=_place(sketch, end)))
        renamed[names[0], names[1]] = length
    joints = {name: joint.model_copy(update=chains[name].found) for name, joint in sketch.joints.items()}
    return sketch.model_copy(update={"joints": joints, "points": points}), renamed


def _without_stand_ins(fitted: Mechanism) -> Mechanism:
    joints, points = dict(fitted.joints), dict(fitted.points)
    for name, joint in fitted.joints.items():
        if (point := points.pop(_STAND_IN + name, None)) and not type_of(joint).is_contact:
            joints[name] = joint.model_copy(update={"at": point.at})
    return fitted.model_copy(update={"joints": joints, "points": points})


def _in_stages(sketch: Mechanism, wanted: Lengths, held: Sequence[str]) -> Mechanism:
    drawn = {ends: distance(sketch, ends) for ends in wanted}
    change = max(abs(wanted[ends] - old) / (min(wanted[ends], old) or 1.0) for ends, old in drawn.items())
    count = min(math.ceil(change / _STAGE), _MOST_STAGES)
    plane = find_plane(sketch, TOLERANCE)
    axes = plane.axes[:2] if plane else np.eye(3)
    for stage in range(1, count):
        between = {ends: old + (wanted[ends] - old) * stage / count for ends, old in drawn.items()}
        try:
            sketch = _redrawn(sketch, between, axes, held)
        except KbError:
            # Only the last stage has to close: the rough sketch of a parallelogram's third crank does not.
            break
    return _redrawn(sketch, wanted, axes, held)


def _new_shape(sketch: Mechanism, link: str, wanted: Lengths, axes: Array) -> dict[str, Array]:
    """Places move only along `axes`, and those that are drawn together move together."""
    names = sorted(
        x for x, joint in sketch.joints.items() if link in joint.links and not type_of(joint).is_contact
    )
    names += sorted(name for name, point in sketch.points.items() if point.link == link)
    places = np.array([_place(sketch, name) for name in names])
    flat = np.zeros_like(places)
    flat[:, : len(axes)] = (places - places[0]) @ axes.T
    size = np.abs(flat).max() or 1.0
    _, firsts, groups = np.unique((flat / size).round(9), axis=0, return_index=True, return_inverse=True)
    node = dict(zip(names, np.argsort(np.argsort(firsts))[groups.ravel()].tolist(), strict=True))
    nodes = flat[np.sort(firsts)] / size
    distances, impossible = {}, False
    for (a, b), length in wanted.items():
        across = distance(sketch, (a, b)) ** 2 - (math.dist(nodes[node[a]], nodes[node[b]]) * size) ** 2
        square = (length**2 - across) / size**2
        impossible |= square < -1e-12 or (node[a] == node[b] and square > 1e-12)
        if node[a] != node[b]:
            distances[node[a], node[b]] = math.sqrt(max(square, 0.0))
    ends = [end for pair in wanted for end in pair]
    anchor = node[max(ends, key=lambda end: end in sketch.joints and sketch.joints[end].driven)]
    joints = len({node[name] for name in names if name in sketch.joints})
    shape = (
        reshaped(nodes, distances, joints, anchor if link == sketch.ground else None) if distances else nodes
    )
    if impossible or shape is None:
        raise KbError(
            msg(
                "the link {link} cannot be brought from its sketch to the lengths {lengths}.",
                link=quoted_link(link, sketch.name),
                lengths=spelt(
                    {(a.lstrip(_STAND_IN), b.lstrip(_STAND_IN)): x for (a, b), x in wanted.items()}
                ),
            )
        )
    moves = (shape - nodes)[:, : len(axes)] @ axes * size
    return {name: moves[node[name]] for name in names}


def _shift_near(sketch: Mechanism, link: str, moves: Mapping[str, Array], place: Any) -> Array:
    """A centre follows the link's places by their nearness; on the ground, only one that it lies on."""
    if not moves:
        return np.zeros(3)
    distances = np.array([math.dist(place, _place(sketch, name)) for name in moves])
    if link == sketch.ground and distances.min() > EXACT * distances.max():
        return np.zeros(3)
    weights = 1 / (distances + 1e-15 * (distances.max() or 1.0))
    return weights @ np.array(list(moves.values())) / weights.sum()


def _joint_shift(sketch: Mechanism, shifts: Shifts, name: str, link: str) -> Array:
    joint, moves = sketch.joints[name], shifts.get(link, {})
    for key in (_STAND_IN + name, name):
        if key in moves:
            return moves[key]
    centre = joint.centres[joint.links.index(link)] if joint.centres else "flat"
    return _shift_near(sketch, link, moves, joint.at if centre == "flat" else centre)


def _plus(place: Any, shift: Array) -> Any:
    return place if place == "flat" else tuple((shift + place).tolist())


def _shifted(joint: Joint, shift: Array) -> Joint:
    update = {"at": _plus(joint.at, shift)}
    for key in ("centres", "profile"):
        if places := getattr(joint, key):
            update[key] = tuple(_plus(place, shift) for place in places)
    return joint.model_copy(update=update)


def _extension(sketch: Mechanism, shifts: Shifts, slide: str, pins: tuple[str, str], length: float) -> Array:
    """How far a cylinder's second link has to travel on its first, once both have their new shapes."""
    joint = sketch.joints[slide]
    start, end = (
        _joint_shift(sketch, shifts, pin, link)
        + _place(sketch, pin)
        - _joint_shift(sketch, shifts, slide, link)
        for link in joint.links
        for pin in pins
        if link in sketch.carriers(pin)
    )
    return extension(slide, end - start, unit(joint.axis), length)


def _redrawn(sketch: Mechanism, wanted: Lengths, axes: Array, held: Sequence[str]) -> Mechanism:
    """Each joint goes where its first link now has it, and the gaps to the other links are closed."""
    shifts = {link: _new_shape(sketch, link, own, axes) for link, own in by_link(sketch, wanted).items()}
    firsts = {name: _joint_shift(sketch, shifts, name, j.links[0]) for name, j in sketch.joints.items()}
    joints = {name: _shifted(joint, firsts[name]) for name, joint in sketch.joints.items()}
    apart = {
        edge: _joint_shift(sketch, shifts, edge.joint, edge.second) - firsts[edge.joint]
        for edge in edges_of(sketch)
    }
    for pins, slide in cylinders_of(sketch, wanted).items():
        apart[Edge(slide, *joints[slide].links)] -= _extension(sketch, shifts, slide, pins, wanted[pins])
    gaps = {edge: rigid.translation(gap) for edge, gap in apart.items() if gap.any()}
    points, bodies = dict(sketch.points), dict(sketch.bodies)
    for name, point in sketch.points.items():
        if point.link in shifts:
            points[name] = point.model_copy(update={"at": _plus(point.at, shifts[point.link][name])})
    for link, body in sketch.bodies.items():
        if link in shifts and body.centre:
            shift = _shift_near(sketch, link, shifts[link], body.centre)
            bodies[link] = body.model_copy(update={"centre": _plus(body.centre, shift)})
    opened = sketch.model_copy(update={"joints": joints, "points": points, "bodies": bodies})
    fitted = assemble(opened, gaps, held=held)
    # The fitted pose is the drawn one from now on, so the typed limits count from it.
    joints = {name: x.model_copy(update={"limits": joints[name].limits}) for name, x in fitted.joints.items()}
    return fitted.model_copy(update={"joints": joints})
