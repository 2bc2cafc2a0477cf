"""A joint as the mechanism file describes it."""

from typing import Annotated

from pydantic import (
    AfterValidator,
    BeforeValidator,
)

from kb.model import values
from kb.model.joints.types import canonical_type
from kb.model.part import Centre, Direction, Name, Number, Part, Vector

DEFAULT_AXIS = (0.0, 0.0, 1.0)


class Joint(Part):
    type: Annotated[Name, AfterValidator(canonical_type)]
    """A named type, or a pair's code or slug."""
    links: tuple[Name, ...]
    """The second link moves against the first. Three or more on a revolute make a compound hinge."""
    at: Vector | None = None
    axis: Direction = DEFAULT_AXIS
    """Of any length, fixed in the first link. For planar, the plane's normal; for a pair's code, its x."""
    axis2: Direction | None = None
    """The second axis of a universal joint, fixed in the second link."""
    normal: Direction | None = None
    """A pair's z; for a cam or a gear, the common normal of the profiles or teeth at `at`."""
    pitch: Number | None = None
    """Of a helical joint: length per turn, positive for a right-hand thread."""
    centres: tuple[Centre, Centre] | None = None
    """For each link of a cam, its profile's centre of curvature (`at` itself for a knife edge); for each of a
    gear, the wheel's centre, with `at` the pitch point. "flat" is a flat face or a rack."""
    profile: tuple[Vector, ...] | None = None
    """Points round a cam's first link, joined by a closed spline that replaces that link's circle."""
    crowned: Annotated[bool, BeforeValidator(values.flag)] = False
    """A cam or a gear with a barrel-shaped roller or teeth: point contact, with five freedoms for three."""
    driven: Annotated[bool, BeforeValidator(values.flag)] = False
    rate: Number | None = None
    """With several inputs: how fast this one runs, as a multiple of its usual sweep."""
    stroke: Number | None = None
    """How far a driven joint is swept: a length for a sliding joint, degrees for a turning one."""
