"""The one reading of typed geometry. Analysis, motion and rationalize all take its result as exact.

1. Directions within the tolerance of a planar mechanism's are made so (`planarity`).
2. Links of a four-joint loop that are equal within the last typed decimal are made equal (`equal_links`).
3. `[lengths]` are fitted.
4. If special geometry within the tolerance would give a freedom, the joints move onto it (`freedoms`).

Nothing else is ever rounded, and each step says in a note what it moved and how far.
"""

from numbers import Real

from kb.errors import KbError, quoted
from kb.kinematics.reading import notes
from kb.kinematics.reading.equal_links import with_equal_links
from kb.kinematics.reading.planarity import made_planar
from kb.model.mechanism import Mechanism
from kb.numerics.tolerances import EXACT, MAX_TOLERANCE, TOLERANCE
from kb.text import msg


def read_geometry(mechanism: Mechanism, tolerance: float | None = None) -> Mechanism:
    """The exact geometry that the typed numbers stand for. A tolerance of 0 takes them as they are.

    >>> hinge = {"type": "revolute", "links": ["frame", "door"]}
    >>> joints = {"A": hinge | {"at": [0, 0, 0]}, "B": hinge | {"at": [0.5, 0, 1800]}}
    >>> door = read_geometry(Mechanism.from_dict({"ground": "frame", "joints": joints}))
    >>> [round(joint.at[0], 6) for joint in door.joints.values()]
    [0.0, 0.0]
    """
    return read_freedoms(read_dimensions(mechanism, tolerance), tolerance)


def read_dimensions(mechanism: Mechanism, tolerance: float | None = None) -> Mechanism:
    """Steps 1 to 3, which are cheap. They are all that a linkage of dyads in a regular pose needs."""
    tolerance, exact = checked_tolerance(tolerance), mechanism
    if mechanism.has_geometry:
        exact = notes.noted(exact, made_planar(exact, tolerance), notes.MADE_PLANAR)
        if tolerance > EXACT:
            exact = notes.noted(exact, with_equal_links(exact, typed=mechanism), notes.MADE_EQUAL)
    if exact.needs_fitting:
        # Imported here and below, so that a plain linkage does not wait for them.
        from kb.kinematics.assembling.lengths import fit_lengths

        exact = fit_lengths(exact, tolerance)
    return exact


def read_freedoms(mechanism: Mechanism, tolerance: float | None = None) -> Mechanism:
    """Step 4."""
    from kb.kinematics.reading.freedoms import with_freedoms

    tolerance = checked_tolerance(tolerance)
    if not mechanism.has_geometry:
        return mechanism
    return notes.noted(mechanism, with_freedoms(mechanism, tolerance), notes.FREED)


def checked_tolerance(tolerance: float | None) -> float:
    """Never under `EXACT`: numbers printed to a dozen digits are meant as exact."""
    if tolerance is None:
        return TOLERANCE
    if not (isinstance(tolerance, Real) and 0 <= tolerance <= MAX_TOLERANCE):
        raise KbError(
            msg(
                "The tolerance is a share of the mechanism's size, from 0 to {most}, not {given}.",
                most=MAX_TOLERANCE,
                given=quoted(tolerance),
            )
        )
    return max(float(tolerance), EXACT)
