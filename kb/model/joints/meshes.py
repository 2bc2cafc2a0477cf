"""The finite motion of a pair of gears: the wheels roll on each other at a constant ratio."""

import math
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np

from kb.errors import KbError, quoted
from kb.geometry import rigid
from kb.geometry.screws import cross, perpendiculars, unit
from kb.model.joint import DEFAULT_AXIS, Joint
from kb.model.joints.chain import sliding, turning
from kb.model.joints.contacts import (
    ALIGNED,
    SAME,
    Bearing,
    Bearings,
    ContactChain,
    Moved,
    across,
    found_keys,
    given_centres,
    is_length,
    laid_across_plane,
    out_of_plane,
    sine,
    spelt,
)
from kb.model.joints.types.gear import TYPE as GEAR
from kb.model.joints.wheels import Wheels
from kb.numerics.arrays import Array
from kb.numerics.tolerances import CLOSED
from kb.text import join, msg

_ABOUT_BEARINGS = msg("the wheels are centred on their bearings and `at` is the pitch point")
_RIGHT_HANDED = msg("the worm is right-handed")
_LIKE_A_CAM = msg("the wheels have no bearings to give their centres, so the teeth touch like a cam")


@dataclass(frozen=True, kw_only=True)
class Mesh(ContactChain):
    wheels: Wheels
    at: Array
    """The pitch point, where the teeth put it."""
    normal: Array
    """Of one flank; the other is its mirror image in the plane that touches both pitch surfaces."""
    ratio: float
    """How far the second wheel moves while the first moves by 1, both against their carrier."""
    drawn_ratio: float
    """The same by the typed `at` and `normal`, without the teeth."""

    @property
    def apart(self) -> Array:
        """The way in which the teeth push the second wheel out of mesh."""
        return self.wheels.apart(self.at)

    def module(self, teeth: tuple[int, int]) -> float:
        """Of the wheel with more teeth, which is no worm; 0 on a rack, which the module places."""
        side = int(abs(teeth[1]) > abs(teeth[0]))
        return 0.0 if self.wheels.rack else 2 * self.wheels.radii(self.at)[side] / abs(teeth[side])

    def _carried(self, joint: Joint, moved: Moved) -> dict[str, Any]:
        """The ratio stays, though the distance between the wheels may have changed."""
        keys = super()._carried(joint, moved)
        at, normal = np.array(keys["at"]), rigid.carry_direction(moved.contact, self.normal)
        apart = rigid.carry_direction(moved.contact, self.apart)
        wheels = self.wheels.carried(moved.first, moved.second, at)
        if abs(wheels.ratio(at, normal) / self.ratio - 1) < CLOSED:
            return keys
        at, tangent = wheels.seated(at, across(normal, apart), self.ratio)
        normal = _inclined(tangent, wheels.apart(at), math.asin(normal @ apart))
        return keys | {"at": spelt(at), "normal": spelt(normal)}


def _wheel_choices(joint: Joint, side: int, bearings: Bearings) -> list[Bearing]:
    at, axis = np.array(joint.at), unit(joint.axis)
    held = [b for b in bearings.of_both(joint)[side] if b.moves(at)]
    if joint.centres is None:
        return held
    if joint.centres[side] == "flat":
        other = given_centres(joint, at, axis)[1 - side]
        assert other is not None
        return [Bearing(unit(cross(axis, at - other)), None)] if Bearing(axis, other).moves(at) else []
    centre = np.array(joint.centres[side])
    reach = ALIGNED * np.linalg.norm(at - centre)
    # A bearing through the centre tells the wheel's axis, which for a bevel gear is not the joint's.
    through = [b for b in held if b.centre is not None and np.linalg.norm(b.velocity(centre)) < reach]
    wheels = [replace(b, centre=centre) for b in through] + [Bearing(axis, centre)]
    return [wheel.beside(at) for wheel in wheels if wheel.moves(at)]


def _wheels(joint: Joint, bearings: Bearings) -> Wheels | None:
    """Two bearings that move the pitch point along one line; best, two that one carrier holds."""
    at = np.array(joint.at)

    def misfit(wheels: Wheels) -> tuple[bool, bool, bool, float]:
        first, second = wheels
        skew = sine(first.velocity(at), second.velocity(at))
        unheld = not (first.others and second.others)
        return skew > ALIGNED, not first.others & second.others, unheld, round(skew, 9)

    def can_mesh(first: Bearing, second: Bearing) -> bool:
        if first.centre is None or second.centre is None:
            return first.centre is not second.centre
        return bool(np.linalg.norm(first.centre - second.centre) >= SAME * np.linalg.norm(at - first.centre))

    choices = product(_wheel_choices(joint, 0, bearings), _wheel_choices(joint, 1, bearings))
    return min((Wheels(*wheels) for wheels in choices if can_mesh(*wheels)), key=misfit, default=None)


def gear_chain(joint: Joint, bearings: Bearings) -> ContactChain:
    """The wheels roll on each other, and the teeth may slide along their flanks."""
    if joint.axis == DEFAULT_AXIS and "flat" in (joint.centres or ()):
        joint = laid_across_plane(joint, *bearings.of_both(joint))[0]
    if (wheels := _wheels(joint, bearings)) is None:
        return _like_a_cam(joint, bearings)
    at, assumed = np.array(joint.at), [] if joint.centres else [_ABOUT_BEARINGS]
    wanted = _ratio_of_teeth(joint, wheels)
    if (normal := _drawn_normal(joint, wheels, at)) is None:
        if not wanted:
            raise KbError(
                msg(
                    "the wheels' axes are skew, so the ratio depends on the slope of the teeth: give their "
                    "`normal`, or the `teeth`."
                )
            )
        normal = wheels.right_handed(at, wanted)
        assumed.append(_RIGHT_HANDED)
    if min(abs(unit(wheel.velocity(at)) @ normal) for wheel in wheels) < SAME:
        if joint.normal is None:
            raise KbError(msg("`at`, the pitch point, must lie on the line of centres."))
        raise KbError(
            msg(
                "`normal` meets a wheel's axis, so the teeth cannot push. It runs across the line of centres."
            )
        )
    ratio = drawn_ratio = wheels.ratio(at, normal)
    if wanted or joint.pressure_angle is not None:
        ratio = _signed(wanted, joint, wheels, drawn_ratio) if wanted else drawn_ratio
        apart = wheels.apart(at)
        angle = (
            math.asin(normal @ apart) if joint.pressure_angle is None else math.radians(joint.pressure_angle)
        )
        at, tangent = wheels.seated(at, across(normal, apart), ratio)
        normal = _inclined(tangent, wheels.apart(at), angle)
    gains = np.array([1.0, -ratio])
    gains /= max(abs(gain) for gain, wheel in zip(gains, wheels, strict=True) if wheel.centre is not None)
    first, second = (
        sliding(gain * x.direction) if x.centre is None else turning(gain * x.direction, x.centre)
        for gain, x in zip(gains, wheels, strict=True)
    )
    # The line of contact is what the flank has of the axis about which one wheel turns against the other.
    rolling = wheels.axis if wheels.is_spur else first.turn + second.turn
    line = unit(across(rolling, normal)) if sine(rolling, normal) > SAME else perpendiculars(normal)[0]
    found = found_keys([wheel.centre for wheel in wheels], normal) if wheels.is_spur else {}
    if is_length(at - np.array(joint.at), at):
        found["at"] = spelt(at)
    slips = sliding(cross(line, normal)), *out_of_plane(joint, at, line, normal)
    return Mesh(
        (first, *slips, replace(second, geared=True)),
        contact=1,
        assumed=join(", ", assumed) if assumed else None,
        found=found,
        wheels=wheels,
        at=at,
        normal=normal,
        ratio=ratio,
        drawn_ratio=drawn_ratio,
    ).named(GEAR.freedoms_of(joint))


def _like_a_cam(joint: Joint, bearings: Bearings) -> ContactChain:
    from kb.model.joints.cams import cam_chain

    if joint.centres is not None:
        raise KbError(msg("`at` and the wheels' `centres` must be three different points."))
    if joint.teeth:
        raise KbError(msg("the wheels have no bearings to give their centres: give `centres`."))
    return replace(cam_chain(joint, bearings), assumed=_LIKE_A_CAM, found={})


def _drawn_normal(joint: Joint, wheels: Wheels, at: Array) -> Array | None:
    """None for skew axes, which do not tell it."""
    velocities = [unit(wheel.velocity(at)) for wheel in wheels]
    # A normal along which neither wheel moves is that of the pitch surfaces, and says nothing of the teeth.
    if joint.normal and max(abs(velocity @ unit(joint.normal)) for velocity in velocities) > ALIGNED / 4:
        return unit(joint.normal)
    if wheels.rack is not None:
        return wheels.rack.direction if wheels.is_parallel or not joint.module else None
    if wheels.is_parallel:
        return unit(cross(wheels.axis, wheels.between))
    is_bevel = sine(*velocities) < ALIGNED or (joint.teeth and wheels.apex(at) is not None)
    return velocities[0] if is_bevel else None


def _ratio_of_teeth(joint: Joint, wheels: Wheels) -> float | None:
    """Without its sign. A rack's needs the module too."""
    if not joint.teeth:
        return None
    for link, count, wheel in zip(joint.links, joint.teeth, wheels, strict=True):
        if not count and wheel.centre is not None:
            raise KbError(msg("only a rack has 0 `teeth`, and the link {link} turns.", link=quoted(link)))
    first, second = map(abs, joint.teeth)
    if wheels.rack is None:
        return first / second
    if joint.module is None:
        return None
    return 2 / (joint.module * second) if wheels.rack is wheels.first else joint.module * first / 2


def _signed(ratio: float, joint: Joint, wheels: Wheels, drawn: float) -> float:
    """As drawn, but that negative teeth make a ring wherever `at` is."""
    if joint.teeth and min(joint.teeth) < 0 and wheels.is_parallel and wheels.rack is None:
        drawn = float(wheels.first.direction @ wheels.second.direction)
    return ratio * float(np.sign(drawn))


def _inclined(tangent: Array, apart: Array, angle: float) -> Array:
    return np.cos(angle) * tangent + np.sin(angle) * apart
