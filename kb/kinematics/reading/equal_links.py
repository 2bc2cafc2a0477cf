"""Links that are equal within the last typed decimal are made equal.

That matters in a loop of four joints, where equal links make change points: a parallelogram, crossed or not,
a kite, and a kite with a slide for its two long links (an isosceles slider-crank, or a crank pin that passes
through the pivot of its slotted link). Places typed in whole numbers and `[lengths]` are exact.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import lru_cache
from itertools import combinations, product
from typing import Any, NamedTuple

import numpy as np

from kb.geometry.screws import cross, perpendiculars, unit
from kb.kinematics.reading.dimensions import Condition, Dimension, Unknowns
from kb.model.checking import length_ends
from kb.model.joints.types import joint_type, type_of
from kb.model.mechanism import Mechanism
from kb.model.topology import merged
from kb.numerics.arrays import Array
from kb.numerics.newton import Linearised, newton
from kb.numerics.tolerances import CLOSED, EXACT

MOST_UNEQUAL = 0.02
"""Of their length. Links of 0.3 m and 0.4 m differ by one in the last decimal, and are not meant as equal."""
_SIGNIFICANT_DIGITS = 4
"""Trailing zeros are lost in reading, so a short number is taken to have had as many digits as this."""
_MOST_JOINTS_ON_A_SIDE = 8
"""A loop is found from two opposite links that have no more joints than this, which keeps the work linear."""


class FourJoints(NamedTuple):
    """In order round the loop. Only the last may be a slide."""

    names: tuple[str, str, str, str]
    slides: bool


def four_joint_loops(mechanism: Mechanism) -> tuple[FourJoints, ...]:
    """Of pins, with at most one slide. They depend on the structure alone."""
    return _loops(tuple((name, joint.type, joint.links) for name, joint in mechanism.joints.items()))


@lru_cache(maxsize=64)
def _loops(joints: tuple[tuple[str, str, tuple[str, ...]], ...]) -> tuple[FourJoints, ...]:
    welds = [links for _, kind, links in joints if joint_type(kind).is_weld]
    body = merged((link for _, _, links in joints for link in links), welds)
    slides = {name for name, kind, _ in joints if joint_type(kind).is_slide}
    on_body: dict[str, list[tuple[str, set[str]]]] = defaultdict(list)
    for name, kind, links in sorted(joints):
        if (joint_type(kind).is_pin or name in slides) and len(links) <= _MOST_JOINTS_ON_A_SIDE:
            for own in (bodies := {body[link] for link in links}):
                on_body[own].append((name, bodies - {own}))
    between: dict[tuple[str, str], list[tuple[str, str, str]]] = defaultdict(list)
    for side, held in sorted(on_body.items()):
        for (a, starts), (b, ends) in combinations(held, 2) if len(held) <= _MOST_JOINTS_ON_A_SIDE else ():
            for start, end in sorted(product(starts, ends)):
                if start != end:
                    between[min(start, end), max(start, end)].append(
                        (side, a, b) if start < end else (side, b, a)
                    )
    found: dict[frozenset[str], FourJoints] = {}
    for sides in between.values():
        for (one, a, b), (other, d, c) in product(sides[:_MOST_JOINTS_ON_A_SIDE], sides):
            names = [a, b, c, d]
            if one != other and len(set(names)) == 4 and len(sliding := slides.intersection(names)) < 2:
                after = names.index(min(sliding)) + 1 if sliding else 0
                a, b, c, d = names[after:] + names[:after]
                found.setdefault(frozenset(names), FourJoints((a, b, c, d), bool(sliding)))
    return tuple(found.values())


def has_near_equal_links(loops: Iterable[FourJoints], places: Mapping[str, Sequence[float]]) -> bool:
    """A quick test for a mechanism drawn in one plane: if it is false, no links will be made equal."""
    return any(_equal_sides(_sides([places[name] for name in names]), slides) for names, slides in loops)


def _sides(corners: Sequence[Any]) -> list[float]:
    a, b, c, d = corners
    return [math.dist(a, b), math.dist(b, c), math.dist(c, d), math.dist(d, a)]


def _equal_sides(sides: Sequence[float], slides: bool) -> list[tuple[tuple[int, int], ...]]:
    """Each way in which the sides nearly pair off. Side i runs from corner i to the next."""
    ways: Any = [((0, 1),)] if slides else [((0, 2), (1, 3)), ((0, 1), (2, 3)), ((0, 3), (1, 2))]
    return [way for way in ways if all(abs(sides[i] - sides[j]) < MOST_UNEQUAL * sides[i] for i, j in way)]


def _candidates(mechanism: Mechanism, loop: FourJoints) -> Iterator[list[list[Condition]]]:
    """For each way that its links may be equal: sets of conditions that make them so, the best first.

    The dimensions are the three or four pins, then the slide's direction if any, then the loop's normal.
    """
    joints = [mechanism.joints[name] for name in loop.names]
    axes = [joint.axis for joint in joints if type_of(joint).is_hinge]
    if not axes or any(axis != axes[0] and _sine(axis, axes[0]) > EXACT for axis in axes):
        return
    corners: list[Any] = [joint.at for joint in joints]
    if axes[0][:2] == (0, 0):
        sides = _sides([corner[:2] for corner in corners])
    else:
        sides = _sides(cross(np.array(corners), unit(axes[0])).tolist())
    stated = {frozenset(length_ends(mechanism, key)): length for key, length in mechanism.lengths.items()}
    given = [stated.get(frozenset((loop.names[i], loop.names[(i + 1) % 4]))) for i in range(4)]
    sides = [drawn if length is None else length for drawn, length in zip(sides, given, strict=True)]
    last = Dimension("direction", joints[3].axis) if loop.slides else Dimension("place", corners[3])
    dimensions = (*(Dimension("place", at) for at in corners[:3]), last, Dimension("direction", axes[0]))

    def side(x: Any, i: int) -> Any:
        return _length(cross(x[..., (i + 1) % 4, :] - x[..., i, :], x[..., 4, :])) / _length(x[..., 4, :])

    def equal(i: int, j: int) -> Condition:
        return Condition(
            dimensions, lambda x: (given[i] or side(x, i)) - (given[j] or side(x, j)) + 0 * side(x, i)
        )

    def off_line(arm: Callable[[Any], Any], line: Callable[[Any], Any]) -> Condition:
        def distance(x: Any) -> Any:
            across = cross(x[..., 4, :], line(x) + 0 * arm(x))
            return (arm(x) * across).sum(axis=-1) / _length(across)

        return Condition(dimensions, distance)

    def skew(x: Any) -> Any:
        return x[..., 0, :] - x[..., 1, :] + x[..., 2, :] - x[..., 3, :]

    for way in _equal_sides(sides, loop.slides):
        lengths = [equal(i, j) for i, j in way]
        if loop.slides:
            yield [[*lengths, off_line(lambda x: x[..., 2, :] - x[..., 0, :], lambda x: x[..., 3, :])]]
        elif way[0] == (0, 2) and not any(given):
            # Drawn nearly in line, equal sides alone might as well make it a crossed one.
            lines = perpendiculars(unit(axes[0]))
            yield [[off_line(skew, lambda _, line=line: line) for line in lines], lengths]  # type: ignore[misc]
        else:
            yield [lengths]


def _length(vector: Any) -> Any:
    return np.sqrt((vector * vector).sum(axis=-1))


def _sine(first: Any, second: Any) -> float:
    return float(_length(cross(unit(first), unit(second))))


def _half_units(dimensions: Sequence[Dimension]) -> Array:
    """How far each number may be from what it rounds: half a unit of its last decimal."""

    def decimals(x: float) -> int:
        return 0 if float(x).is_integer() else -int(Decimal(repr(x)).as_tuple().exponent)

    places = [x for dimension in dimensions if dimension.kind == "place" for x in dimension.value]
    halves = np.zeros((len(dimensions), 3))
    for row, dimension in zip(halves, dimensions, strict=True):
        if not dimension.is_whole:
            most = max(map(decimals, places if dimension.kind == "place" else dimension.value))
            for i, x in enumerate(dimension.value):
                usual = _SIGNIFICANT_DIGITS - 1 - math.floor(math.log10(abs(x))) if x else most
                row[i] = 0.5 * 10.0 ** -max(decimals(x), min(most, usual), 1)
    return halves


def _holds(condition: Condition, halves: Array | float) -> bool:
    """Whether numbers that round to these could meet it."""
    values = np.array([dimension.value for dimension in condition.dimensions])
    miss, gradient = condition.linearised(values)
    return (
        abs(miss) <= (np.abs(gradient) * (halves + EXACT * np.abs(values).max(axis=1, keepdims=True))).sum()
    )


def conditions_met(mechanism: Mechanism) -> list[Condition]:
    """The equalities that hold already, for a later step to keep."""
    return [
        condition
        for loop in four_joint_loops(mechanism)
        for *_, lengths in _candidates(mechanism, loop)
        if all(_holds(condition, 0.0) for condition in lengths)
        for condition in lengths
    ]


def _may_move(mechanism: Mechanism, loop: FourJoints) -> bool:
    """A quick test: false for a loop in the xy plane whose links are equal already, or far from it."""
    joints = [mechanism.joints[name] for name in loop.names]
    if loop.slides or mechanism.lengths or any(joint.axis[:2] != (0, 0) for joint in joints):
        return True
    sides = _sides([(joint.at or ())[:2] for joint in joints])
    misses = [max(abs(sides[i] - sides[j]) for i, j in way) for way in _equal_sides(sides, slides=False)]
    places = [Dimension("place", joint.at or ()) for joint in joints]
    # Two links have four ends, each rounded in x and in y.
    return any(CLOSED * max(sides) < miss <= 8 * _half_units(places).max() for miss in misses)


def with_equal_links(mechanism: Mechanism, typed: Mechanism) -> Mechanism:
    """`typed` still has the user's digits in the directions that have been made planar."""
    if not any(_may_move(mechanism, loop) for loop in four_joint_loops(mechanism)):
        return mechanism
    conditions: list[Condition] = []
    leeway: dict[Dimension, float] = {}
    for loop in four_joint_loops(mechanism):
        for choices in _candidates(mechanism, loop):
            dimensions = list(choices[0][0].dimensions)
            slide = [Dimension("direction", typed.joints[loop.names[3]].axis)] if loop.slides else []
            halves = _half_units(dimensions[:3] + (slide or dimensions[3:4]) + dimensions[4:])
            for choice in choices:
                if all(_holds(condition, halves) for condition in choice):
                    conditions += choice
                    leeway |= {
                        x: half for x, half in zip(dimensions[:4], halves.max(axis=1), strict=False) if half
                    }
                    break
    if not conditions or not leeway:
        return mechanism
    # Each moves in proportion to its rounding, and the numbers that Newton's method sees are about 1.
    size = float(np.ptp(np.array([joint.at for joint in mechanism.joints.values()]), axis=0).max())
    coarsest = max(half * (1 if x.kind == "place" else size) for x, half in leeway.items())
    unknowns = Unknowns({x: half * size / coarsest for x, half in leeway.items()})

    def equations(x: Array) -> Linearised:
        misses, rows = unknowns.linearised(conditions, x)
        return misses / size, lambda: rows / size

    x, gap = newton(equations, np.zeros(unknowns.count))
    return unknowns.applied(mechanism, x) if gap < CLOSED else mechanism
