"""Every assembly of a planar linkage, in one order, and the choice of one by its number."""

from collections.abc import Iterator, Mapping
from itertools import islice
from typing import NamedTuple

from kb.errors import KbError, LimitError
from kb.kinematics.assembling.drawn import Drawing
from kb.kinematics.assembling.shapes import Pose
from kb.kinematics.assembling.textbook import ByLengths
from kb.kinematics.reading import checked_tolerance, read_geometry
from kb.loops.plane import find_plane
from kb.model.mechanism import Mechanism
from kb.text import msg, plural

MAX_ASSEMBLIES = 1000

Poses = Mapping[str, Pose]


class Assembly(NamedTuple):
    mechanism: Mechanism
    total: int | None
    """How many there are with the inputs where they stand; None if they could not all be counted."""


def find_assembly(
    mechanism: Mechanism, number: int = 1, direction: float | None = None, tolerance: float | None = None
) -> Assembly:
    """The mechanism drawn in its assembly of this number. The first is the drawn one, or else the open one.

    `direction`, in degrees from +x, is where the input link of a linkage given by its lengths is put.

    >>> ends = {"A": "frame crank", "B": "crank rod", "C": "rod rocker", "D": "frame rocker"}
    >>> joints = {name: {"type": "revolute", "links": links.split()} for name, links in ends.items()}
    >>> joints["A"]["driven"] = True
    >>> lengths = {"A-B": 1, "B-C": 5, "C-D": 5, "A-D": 7}
    >>> four_bar = Mechanism.from_dict({"ground": "frame", "joints": joints, "lengths": lengths})
    >>> [find_assembly(four_bar, number).mechanism.joints["C"].at for number in (1, 2)]
    [(4.0, 4.0, 0.0), (4.0, -4.0, 0.0)]
    """
    if mechanism.has_geometry:
        return _of_a_drawing(mechanism, number, tolerance)
    if not mechanism.lengths:
        raise KbError(
            msg("A bare structure has no assemblies: give the joints `at`, or the links [lengths].")
        )
    linkage = ByLengths(mechanism, direction, checked_tolerance(tolerance))
    found, total = _counted(linkage.assemblies(), number)
    if linkage.is_sketched:
        found.insert(
            0, found.pop(min(range(len(found)), key=lambda i: linkage.distance_from_sketch(found[i])))
        )
    return Assembly(linkage.drawn(found[number - 1]), total if linkage.is_countable else None)


def first_assembly(mechanism: Mechanism, tolerance: float | None = None) -> Mechanism:
    """Of a linkage given by its lengths, without counting the others."""
    linkage = ByLengths(mechanism, None, checked_tolerance(tolerance))
    found = linkage.assemblies()
    if linkage.is_sketched:
        return linkage.drawn(min(_counted(found, 1)[0], key=linkage.distance_from_sketch))
    return linkage.drawn(next(found))


def _of_a_drawing(mechanism: Mechanism, number: int, tolerance: float | None) -> Assembly:
    exact = read_geometry(mechanism, tolerance)
    plane = find_plane(exact)
    if not plane or max(plane.freedoms.values()) > 1:
        if number == 1:
            return Assembly(mechanism, None)
        raise KbError(
            msg(
                "Other assemblies are found only for a planar linkage of hinges and slides. Draw this "
                "mechanism in the assembly that you want."
            )
        )
    drawing = Drawing(exact, plane)
    found, total = _counted(drawing.assemblies(), number)
    return Assembly(
        mechanism if number == 1 else drawing.drawn(found[number - 1]),
        total if drawing.is_countable else None,
    )


def _counted(assemblies: Iterator[Poses], number: int) -> tuple[list[Poses], int | None]:
    """As many as the limits allow, the one of this number among them, and their count if they are all."""
    if number > MAX_ASSEMBLIES:
        raise LimitError(msg("Assemblies are numbered up to {most}.", most=MAX_ASSEMBLIES))
    found: list[Poses] = []
    try:
        for poses in islice(assemblies, MAX_ASSEMBLIES + 1):
            found.append(poses)
    except LimitError:
        if number > len(found):
            raise
        return found, None
    if not 1 <= number <= len(found):
        raise KbError(
            plural(
                "There is no assembly {number}: in this position the linkage has {n} assembly.",
                "There is no assembly {number}: in this position the linkage has {n} assemblies.",
                len(found),
                number=number,
            )
        )
    return found, len(found) if len(found) <= MAX_ASSEMBLIES else None
