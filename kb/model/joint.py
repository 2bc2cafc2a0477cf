"""A joint as the mechanism file describes it."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from kb.errors import KbError, given_twice, quoted
from kb.model import values
from kb.model.joints.types import canonical_type
from kb.model.law import checked_law
from kb.model.part import Centre, Direction, Interval, Name, Number, Part, Vector
from kb.text import msg

DEFAULT_AXIS = (0.0, 0.0, 1.0)
FREEDOMS = ("Rx", "Ry", "Rz", "Tx", "Ty", "Tz")
MAX_TEETH = 100_000
MAX_PRESSURE_ANGLE = 60.0


def _tooth_count(value: Any) -> int:
    if isinstance(value, str) and values.is_one_of(value, msg("rack, flat")):
        return 0
    count = values.number(value)
    if not (count.is_integer() and abs(count) <= MAX_TEETH):
        raise KbError(
            msg(
                "expected a whole number of teeth up to {most}, not {value}.",
                most=MAX_TEETH,
                value=quoted(value),
            )
        )
    return int(count)


def _pressure_angle(degrees: float) -> float:
    if not 0 <= degrees <= MAX_PRESSURE_ANGLE:
        raise KbError(
            msg(
                "expected an angle from 0° to {most:g}°, not {value:g}.",
                most=MAX_PRESSURE_ANGLE,
                value=degrees,
            )
        )
    return degrees


def _positive(length: float) -> float:
    if length <= 0:
        raise KbError(msg("expected a positive number, not {value:g}.", value=length))
    return length


def _by_freedom(strokes: Any) -> Any:
    if not isinstance(strokes, Mapping):
        return strokes
    named = {}
    for key, stroke in strokes.items():
        if (freedom := str(key).strip().capitalize()) not in FREEDOMS:
            raise KbError(
                msg(
                    "unknown freedom {name}. The freedoms are {known}.",
                    name=quoted(key),
                    known=", ".join(FREEDOMS),
                )
            )
        if freedom in named:
            raise given_twice(freedom)
        named[freedom] = stroke
    return named or None


Teeth = Annotated[int, BeforeValidator(_tooth_count)]


class Actuator(Part):
    """An actuator of a robot file. No computation reads it; it is kept to be written again."""

    name: Name
    number: Annotated[int, Field(ge=1, le=10**6)] | None = None
    """Its place among the robot's controls."""
    gear: Annotated[tuple[Number, ...], Field(min_length=1, max_length=6)] = (1.0,)
    """Its travel for a unit of the joint's; on a joint with several freedoms, one number for each."""
    gain: Number = 1.0
    bias: tuple[Number, Number, Number] = (0.0, 0.0, 0.0)
    """Its force is `gain` × the control, plus these three times 1, its travel and its speed; in SI units."""
    controls: Interval | None = None
    forces: Interval | None = None
    tendon: Name | None = None
    pulls: tuple[tuple[Name, Number], ...] = ()
    """If it pulls a tendon, and not its joint alone: the tendon's joints, each with its weight."""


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
    """A pair's z, or the pin of a slot; for a cam or a gear, the common normal of the profiles or teeth at
    `at`."""
    pitch: Number | None = None
    """Of a helical joint: length per turn, positive for a right-hand thread."""
    centres: tuple[Centre, Centre] | None = None
    """For each link of a cam, its profile's centre of curvature (`at` itself for a knife edge); for each of a
    gear, the wheel's centre, with `at` the pitch point. "flat" is a flat face or a rack."""
    profile: tuple[Vector, ...] | None = None
    """Points round a cam's first link, joined by a closed spline that replaces that link's circle."""
    law: Annotated[str, BeforeValidator(checked_law, json_schema_input_type=str | list[str])] | None = None
    """How a cam moves its follower, in place of a profile: "rise 20 over 120 cycloidal; dwell 60; return 20
    over 180 harmonic". Lifts are in `units`, or degrees of a swinging follower."""
    phase: Number | None = None
    """How many degrees into its `law` the cam is drawn."""
    teeth: tuple[Teeth, Teeth] | None = None
    """Of each link of a gear; they fix the ratio. For a worm, its starts; for a rack, 0; a ring's may be
    negative. With them `at` may be left out."""
    module: Annotated[Number, AfterValidator(_positive)] | None = None
    """A wheel's pitch diameter over its `teeth`, in `units`. It fixes the travel of a rack."""
    pressure_angle: Annotated[Number, AfterValidator(_pressure_angle)] | None = None
    """Of a gear's teeth, in degrees, in the section across a tooth."""
    crowned: Annotated[bool, BeforeValidator(values.flag)] = False
    """A cam or a gear with a barrel-shaped roller or teeth: point contact, with five freedoms for four."""
    driven: Annotated[bool, BeforeValidator(values.flag)] = False
    drives: Annotated[dict[str, Number] | None, BeforeValidator(_by_freedom)] = None
    """The freedoms of a joint with several that are inputs, each with its stroke in degrees or `units`:
    `{ Tx = 40, Rz = 30 }`."""
    rate: Number | None = None
    """With several inputs: how fast this one runs, as a multiple of its usual sweep."""
    stroke: Number | None = None
    """How far a driven joint is swept: a length for a sliding joint, degrees for a turning one."""
    limits: Interval | None = None
    """How far a joint with one freedom can move from the drawn pose, back and forth: degrees if it turns,
    else `units`. For a ball, 0 and its largest turn."""
    drawn_position: Number | None = None
    """The joint's position in the drawn pose as a robot file counts it, in degrees or `units`."""
    actuators: tuple[Actuator, ...] | None = None
    """Of a driven joint, as a robot file has them."""

    @model_validator(mode="after")
    def _driven_if_it_has_drives(self) -> "Joint":
        if self.drives:
            vars(self)["driven"] = True
        return self
