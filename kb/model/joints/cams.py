"""The finite motion of a cam and its follower: by their arcs, by a table of points, or by a motion law."""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from typing import Any

import numpy as np

from kb.errors import KbError
from kb.geometry import rigid
from kb.geometry.law_profile import Follower, LawProfile
from kb.geometry.motion_laws import MotionLaw
from kb.geometry.profile import Profile, TabulatedProfile
from kb.geometry.screws import cross, perpendiculars, unit
from kb.geometry.smoothing import smoothed
from kb.model.joint import DEFAULT_AXIS, Joint
from kb.model.joints.chain import Screw, sliding, turning
from kb.model.joints.contacts import (
    ALIGNED,
    SAME,
    Bearing,
    Bearings,
    ContactChain,
    Moved,
    across,
    carried_place,
    found_keys,
    given_centres,
    is_length,
    laid_across_plane,
    out_of_plane,
    sine,
    spelt,
)
from kb.model.joints.types.cam import TYPE as CAM
from kb.model.law import segments_of
from kb.numerics.arrays import Array
from kb.text import Text, join, msg

Centres = list[Array | None]
"""Each link's centre of curvature; None for a flat face."""


@dataclass(frozen=True)
class CamChain(ContactChain):
    side: int = 0
    """1 if the first link can push the second along the normal, −1 if against it, 0 if nothing tells."""
    facing: int = 1
    """−1 if the follower runs on the inside of a table, as in a ring."""
    carrier: str = ""
    """The link that bears a cam with a law, and its follower."""

    def _carried(self, joint: Joint, moved: Moved) -> dict[str, Any]:
        keys, profile = super()._carried(joint, moved), self.screws[0].profile
        if joint.profile:
            keys["profile"] = tuple(carried_place(moved.first, point) for point in joint.profile)
        if isinstance(profile, LawProfile):
            x, y = perpendiculars(profile.axis)
            turned = rigid.carry_direction(rigid.inverse(moved.links[self.carrier]) @ moved.first, x)
            phase = np.degrees(profile.phase + profile.sense * np.arctan2(turned @ y, turned @ x))
            keys["phase"] = round(float(phase), 12) % 360 or None
            keys["at"] = carried_place(moved.first, profile.point(moved.amount))
            keys["normal"] = spelt(rigid.carry_direction(moved.first, profile.normal(moved.amount)))
        return keys


def _guessed_normal(at: Array, axis: Array, cam: list[Bearing], follower: list[Bearing]) -> Array:
    """The way the follower moves, as at a pressure angle of zero; else away from the cam's pivot."""
    guesses = [bearing.velocity(at) for bearing in follower]
    guesses += [at - bearing.centre for bearing in cam if bearing.centre is not None]
    usable = (guess for guess in guesses if guess.any() and sine(guess, axis) > ALIGNED)
    return unit(across(next(usable, perpendiculars(axis)[1]), axis))


def _roller_centre(joint: Joint, held: list[Bearing], ground: str) -> Array | None:
    """A link that only turns on a moving pin is a roller, unless the normal misses the pin."""
    at = np.array(joint.at)
    if len(held) != 1 or held[0].centre is None or ground in held[0].others or not held[0].moves(at):
        return None
    if sine(held[0].direction, np.array(joint.axis)) > ALIGNED:
        return None
    on_normal = joint.normal is None or sine(held[0].centre - at, np.array(joint.normal)) < ALIGNED
    return held[0].centre if on_normal else None


def _assumed_centres(joint: Joint, bearings: Bearings) -> tuple[Centres, list[Text]]:
    first, second = (_roller_centre(joint, held, bearings.ground) for held in bearings.of_both(joint))
    has_shape = bool(joint.profile or joint.law)
    if first is not None and second is None and not has_shape:
        words = msg("its first link is a roller on a flat face")
        return [first, None], [words]
    if second is None:
        assumed = [msg("its second link is a knife edge")]
    else:
        assumed = [msg("its second link is a roller on its pin")]
    if not has_shape:
        assumed.append(msg("the first has a flat face"))
    return [None, np.array(joint.at) if second is None else second], assumed


def cam_chain(joint: Joint, bearings: Bearings) -> CamChain:
    """The equivalent linkage: a hinge at each centre of curvature, or a slide along a flat face."""
    at, held = np.array(joint.at), bearings.of_both(joint)
    joint, assumed = laid_across_plane(joint, *held)
    if joint.axis == DEFAULT_AXIS and joint.normal and sine(unit(joint.axis), unit(joint.normal)) < SAME:
        joint = joint.model_copy(update={"axis": (1.0, 0.0, 0.0)})
        assumed.append(msg("the line of contact is along x"))
    axis, normal, carrier, facing = unit(joint.axis), None, "", 1
    found: dict[str, object] = {"axis": joint.axis} if assumed else {}
    if joint.normal is not None:
        if sine(axis, np.array(joint.normal)) < SAME:
            raise KbError(msg("`axis` and `normal` are parallel."))
        normal = unit(across(np.array(joint.normal), axis))
    if not (centres := given_centres(joint, at, axis)):
        centres, words = _assumed_centres(joint, bearings)
        assumed += words
    if joint.law:
        cam, guide, carrier = _law_bearings(joint, bearings, at, axis, centres[1])
        if centres[1] is None and normal is None:
            normal, words = _face_normal(guide, at, axis)
            assumed += words
        law = _law_profile(joint, cam, guide, axis, centres[1], normal)
        at, normal, centres[0], side = law.point(0.0), law.normal(0.0), law.pivot, 1
        own, found["at"] = _along(law), spelt(at)
    elif joint.profile:
        found["profile"] = points = smoothed(joint.profile)
        table = TabulatedProfile(points, axis, at, centres[1], normal)
        normal = unit(cross(table.point(0, 1), axis))
        facing = -1 if centres[1] is not None and _runs_inside(table, centres[1], at) else 1
        own, side = _along(table), round(float(table.outward @ normal)) * facing
    else:
        if (normal := _common_normal(at, centres, normal)) is None:
            normal = _guessed_normal(at, axis, *held)
            assumed.append(msg("the pressure angle is zero"))
        own, side = _arc(centres[0], axis, normal), _pushing_side(at, centres, normal)
    return CamChain(
        (own, *out_of_plane(joint, at, axis, normal), _arc(centres[1], axis, normal)),
        contact=1,
        assumed=join(", ", assumed) if assumed else None,
        found=found_keys(centres, normal) | found,
        radius=max((float(np.linalg.norm(x - at)) for x in centres if x is not None), default=0),
        side=side,
        facing=facing,
        carrier=carrier,
    ).named(CAM.freedoms_of(joint))


def _arc(centre: Array | None, axis: Array, normal: Array) -> Screw:
    return sliding(cross(axis, normal)) if centre is None else turning(axis, centre)


def _along(profile: Profile) -> Screw:
    rate, velocity = profile.frame(0.0, 1)
    return Screw(rate * profile.axis, velocity, profile.frame(0.0)[1], profile=profile)


def _common_normal(at: Array, centres: Centres, given: Array | None) -> Array | None:
    first, second = (at if centre is None else centre for centre in centres)
    has_flat = any(centre is None for centre in centres)
    if is_length(second - first, at):
        return given if has_flat and given is not None else unit(second - first)
    if not has_flat:
        raise KbError(msg("the two centres coincide, which makes a revolute joint."))
    return given


def _pushing_side(at: Array, centres: Centres, normal: Array) -> int:
    """The smaller arc is convex, so it is pushed towards its own centre."""
    arms = [
        sign * (centre - at)
        for sign, centre in zip((-1, 1), centres, strict=True)
        if centre is not None and is_length(centre - at, at)
    ]
    return int(np.sign(min(arms, key=np.linalg.norm) @ normal)) if arms else 0


def _runs_inside(table: TabulatedProfile, centre: Array, at: Array) -> bool:
    """A roller within a ring, and not a knife edge drawn a little too deep."""
    depth = (table.point(0) - centre) @ table.outward
    return bool(depth > 0 and not table.is_enclosed and np.linalg.norm(centre - at) > depth / 2)


def _law_bearings(
    joint: Joint, bearings: Bearings, at: Array, axis: Array, centre: Array | None
) -> tuple[Bearing, Bearing, str]:
    """The cam's hinge, the follower's hinge or slide, and the link that holds both."""
    hinges, guides = bearings.of_both(joint)
    if centre is not None:
        # A roller's pin guides nothing: the bearings of the link that carries it do.
        frames = frozenset().union(*(hinge.others for hinge in hinges))
        pins = [x for x in guides if x.centre is not None and not x.others & frames]
        guides += [x.beside(at) for pin in pins for link in sorted(pin.others) for x in bearings.of(link)]
        guides = [x for x in guides if x.centre is None or x.moves(centre)]
    for cam, guide in product(hinges, guides):
        off_plane = abs(guide.direction @ axis) if guide.centre is None else sine(guide.direction, axis)
        fits = cam.centre is not None and max(sine(cam.direction, axis), off_plane) < ALIGNED
        if fits and (carriers := cam.others & guide.others):
            return cam, guide, min(carriers)
    raise KbError(
        msg(
            "a `law` needs the first link to turn on a hinge, and the second, or the link that carries it as "
            "a roller, to slide or swing on the same frame and in the same plane."
        )
    )


def _face_normal(guide: Bearing, at: Array, axis: Array) -> tuple[Array, list[Text]]:
    if guide.centre is None:
        words = msg("the flat face is square to the guide")
    else:
        words = msg("the flat face passes through the pivot")
    return _guessed_normal(at, axis, [], [guide]), [words]


@lru_cache(maxsize=16)
def _motion_law(law: str) -> MotionLaw:
    return MotionLaw(segments_of(law))


def _law_profile(
    joint: Joint, cam: Bearing, guide: Bearing, axis: Array, centre: Array | None, face: Array | None
) -> LawProfile:
    assert cam.centre is not None
    at = np.array(joint.at)
    follower = Follower(
        place=at if centre is None else centre,
        roller=0.0 if centre is None else float(np.linalg.norm(centre - at)),
        face=face if centre is None else None,
        pivot=guide.centre,
        slide=guide.direction,
    )
    sense = cam.sense if cam.direction @ axis > 0 else -cam.sense
    phase = math.radians((joint.phase or 0.0) % 360)
    profile = LawProfile(_motion_law(joint.law), phase, follower, cam.centre, axis, sense)
    with np.errstate(all="ignore"):
        blocked = ~(profile.clearance(profile.samples) > 0)
    if blocked.any():
        raise KbError(
            msg(
                "no cam gives this `law`: at {angle:.4g}° its profile would pass through its own axis. Draw "
                "the follower farther from the axis, or make the lift smaller.",
                angle=np.degrees(profile.law.samples[blocked.argmax()]),
            )
        )
    return profile
