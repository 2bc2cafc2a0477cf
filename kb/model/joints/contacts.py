"""The finite motion of cams and gears, with what their description leaves out found from the bearings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from kb.errors import KbError
from kb.geometry.profile import Profile
from kb.geometry.screws import cross, perpendiculars, unit
from kb.model.joint import DEFAULT_AXIS, Joint
from kb.model.joints.chain import Screw, ScrewChain, sliding, turning
from kb.model.mechanism import Mechanism
from kb.model.topology import welded_bodies
from kb.numerics.arrays import Array
from kb.text import Text, join

_ALIGNED = 0.02
"""The sine below which two directions of a sketch are taken as one."""
_MOST_BEARINGS = 12
_ABOUT_BEARINGS = Text(
    "the wheels are centred on their bearings and `at` is the pitch point",
    "центры колёс лежат на осях их опор, а `at` — полюс зацепления",
)


@dataclass(frozen=True)
class Bearing:
    """A hinge or a slide that holds a body, and the bodies on its other side."""

    direction: Array
    centre: Array | None
    others: frozenset[str] = frozenset()

    def velocity(self, at: Array) -> Array:
        return self.direction if self.centre is None else cross(self.direction, at - self.centre)

    def beside(self, at: Array) -> "Bearing":
        """With its centre moved along its axis to the level of `at`."""
        if self.centre is None:
            return self
        return replace(self, centre=self.centre + ((at - self.centre) @ self.direction) * self.direction)


class Bearings:
    """The bearings of every link; links that are fixed together share theirs."""

    def __init__(self, mechanism: Mechanism, chains: Mapping[str, ScrewChain]) -> None:
        self._body = welded_bodies(mechanism)
        self.ground = self._body[mechanism.ground]
        self._of: dict[str, list[Bearing]] = {}
        for name, chain in sorted(chains.items()):
            turns = [screw for screw in chain.screws if screw.turn.any()]
            if len(turns) == 1:
                direction, centre = turns[0].turn, turns[0].point
            elif chain.dof == 1:
                direction, centre = chain.screws[0].slide, None
            else:
                continue
            bodies = frozenset(self._body[link] for link in mechanism.joints[name].links)
            for body in bodies:
                self._of.setdefault(body, []).append(Bearing(direction, centre, bodies - {body}))

    def of_both(self, joint: Joint) -> tuple[list[Bearing], list[Bearing]]:
        at, (first, second) = np.array(joint.at), joint.links
        return self._near(first, at, second), self._near(second, at, first)

    def _near(self, link: str, at: Array, partner: str) -> list[Bearing]:
        """A frame may hold thousands: those on the partner's carriers and the nearest are enough."""
        held = self._of.get(self._body[link], [])
        if len(held) > _MOST_BEARINGS:
            mates = self._of.get(self._body[partner], [])
            carriers = frozenset().union(*(mate.others for mate in mates))
            shared = [bearing for bearing in held if bearing.others & carriers]
            held = (shared or held)[: _MOST_BEARINGS**2]
        return [bearing.beside(at) for bearing in held]


def _sine(first: Array, second: Array) -> float:
    return float(np.linalg.norm(cross(unit(first), unit(second))))


def _moves(bearing: Bearing, at: Array) -> bool:
    return bool(np.linalg.norm(bearing.velocity(at)) > 1e-13 * np.abs(at).max())


def _across(vector: Array, axis: Array) -> Array:
    return vector - (vector @ axis) * axis


def _keys(centres: Sequence[Array | None], normal: Array) -> dict[str, object]:
    spelt = tuple("flat" if centre is None else tuple(centre.tolist()) for centre in centres)
    return {"centres": spelt, "normal": tuple(normal.tolist())}


def _finished(joint: Joint, chain: ScrewChain, axis: Array, normal: Array) -> ScrewChain:
    """Line contact also slides along its line; a crowned one rocks and spins too."""
    at = np.array(joint.at)
    extra = [sliding(axis)]
    if joint.crowned:
        extra += [turning(unit(cross(axis, normal)), at), turning(normal, at)]
    return replace(chain, screws=(*chain.screws[:-1], *extra, chain.screws[-1]))


def _given_centres(joint: Joint, at: Array, axis: Array) -> list[Array | None]:
    centres = [None if c == "flat" else at + _across(np.array(c) - at, axis) for c in joint.centres or ()]
    if centres and centres[0] is None and centres[1] is None and joint.profile is None:
        raise KbError(
            'two "flat" faces make a prismatic or a planar joint.',
            'две плоские грани ("flat") образуют поступательную или плоскостную пару.',
        )
    return centres


def _guessed_normal(at: Array, axis: Array, cam: list[Bearing], follower: list[Bearing]) -> Array:
    """The way the follower moves, as at a pressure angle of zero; else away from the cam's pivot."""
    guesses = [bearing.velocity(at) for bearing in follower]
    guesses += [at - bearing.centre for bearing in cam if bearing.centre is not None]
    usable = (guess for guess in guesses if guess.any() and _sine(guess, axis) > _ALIGNED)
    return unit(_across(next(usable, perpendiculars(axis)[1]), axis))


def _roller_centre(joint: Joint, held: list[Bearing], ground: str) -> Array | None:
    """A link that only turns on a moving pin is a roller, unless the normal misses the pin."""
    at = np.array(joint.at)
    if len(held) != 1 or held[0].centre is None or ground in held[0].others or not _moves(held[0], at):
        return None
    if _sine(held[0].direction, np.array(joint.axis)) > _ALIGNED:
        return None
    on_normal = joint.normal is None or _sine(held[0].centre - at, np.array(joint.normal)) < _ALIGNED
    return held[0].centre if on_normal else None


def _laid_across_plane(joint: Joint, first: list[Bearing], second: list[Bearing]) -> tuple[Joint, list[Text]]:
    """Where both links move in one plane, the line of contact is across it, unless fully given otherwise."""
    held = first + second if first and second else []
    hinges, axis = [b.direction for b in held if b.centre is not None], unit(joint.axis)
    if not hinges or _sine(axis, hinges[0]) < _ALIGNED:
        return joint, []
    in_plane = [b.direction for b in held if b.centre is None] + [unit(n) for n in [joint.normal] if n]
    if any(_sine(hinge, hinges[0]) > _ALIGNED for hinge in hinges) or any(
        abs(direction @ hinges[0]) > _ALIGNED for direction in in_plane
    ):
        return joint, []
    update = {"axis": tuple(hinges[0].tolist())}
    words = [
        Text("the line of contact is parallel to the hinges", "линия контакта параллельна осям шарниров")
    ]
    if joint.axis == DEFAULT_AXIS:
        return joint.model_copy(update=update), words
    if joint.normal or joint.centres or joint.profile or abs(axis @ hinges[0]) > _ALIGNED:
        return joint, []
    words.append(Text("`axis` is the normal", "`axis` задаёт нормаль"))
    return joint.model_copy(update=update | {"normal": joint.axis}), words


def cam_chain(joint: Joint, bearings: Bearings) -> ScrewChain:
    """The equivalent linkage: a hinge at each centre of curvature, or a slide along a flat face."""
    at = np.array(joint.at)
    first, second = bearings.of_both(joint)
    joint, assumed = _laid_across_plane(joint, first, second)
    if (
        joint.axis == DEFAULT_AXIS
        and joint.normal
        and _sine(np.array(joint.axis), np.array(joint.normal)) < 1e-6
    ):
        joint = joint.model_copy(update={"axis": (1.0, 0.0, 0.0)})
        assumed.append(Text("the line of contact is along x", "линия контакта направлена по x"))
    axis, normal, found = unit(joint.axis), None, {"axis": joint.axis} if assumed else {}
    if joint.normal is not None:
        if _sine(axis, np.array(joint.normal)) < 1e-6:
            raise KbError("`axis` and `normal` are parallel.", "`axis` и `normal` параллельны.")
        normal = unit(_across(np.array(joint.normal), axis))
    centres = _given_centres(joint, at, axis)
    if not centres:
        centres = [_roller_centre(joint, held, bearings.ground) for held in (first, second)]
        if centres[1] is not None or centres[0] is None or joint.profile is not None:
            is_roller = centres[1] is not None
            centres = [None, centres[1] if is_roller else at]
            follower = (
                Text("a roller on its pin", "ролик на своей оси")
                if is_roller
                else Text("a knife edge", "остриё")
            )
            assumed.append(Text("its second link is {it}", "второе звено — {it}").format(it=follower))
            if joint.profile is None:
                assumed.append(Text("the first has a flat face", "у первого плоская грань"))
        else:
            assumed.append(
                Text("its first link is a roller on a flat face", "первое звено — ролик на плоской грани")
            )
    if joint.profile is not None:
        profile = Profile(joint.profile, axis, at)
        profile.start_nearest(at if centres[1] is None else centres[1])
        normal = unit(cross(profile.point(0, 1), axis))
        twist = profile.twist(np.array(0.0))
        own = [Screw(twist[:3], profile.point(0, 1), profile.point(0), profile=profile)]
    else:
        line = (at if centres[1] is None else centres[1]) - (at if centres[0] is None else centres[0])
        if np.linalg.norm(line) > 1e-13 * np.abs(at).max():
            if normal is None or (centres[0] is not None and centres[1] is not None):
                normal = unit(line)
        elif centres[0] is not None and centres[1] is not None:
            raise KbError(
                "the two centres coincide, which makes a revolute joint.",
                "оба центра совпадают, а это вращательная пара.",
            )
        elif normal is None:
            normal = _guessed_normal(at, axis, first, second)
            assumed.append(Text("the pressure angle is zero", "угол давления равен нулю"))
        own = [sliding(cross(axis, normal)) if centres[0] is None else turning(axis, centres[0])]
    own.append(sliding(cross(axis, normal)) if centres[1] is None else turning(axis, centres[1]))
    words = join(", ", assumed) if assumed else None
    radius = max((float(np.linalg.norm(centre - at)) for centre in centres if centre is not None), default=0)
    chain = ScrewChain(tuple(own), 1, assumed=words, found=_keys(centres, normal) | found, radius=radius)
    return _finished(joint, chain, axis, normal)


def _wheel_choices(joint: Joint, side: int, bearings: Bearings) -> list[Bearing]:
    at, axis = np.array(joint.at), unit(joint.axis)
    held = [b for b in bearings.of_both(joint)[side] if _moves(b, at)]
    if joint.centres is None:
        return held
    if joint.centres[side] == "flat":
        other = _given_centres(joint, at, axis)[1 - side]
        assert other is not None
        return [Bearing(unit(cross(axis, at - other)), None)] if _moves(Bearing(axis, other), at) else []
    centre = np.array(joint.centres[side])
    reach = _ALIGNED * np.linalg.norm(at - centre)
    # A bearing through the centre tells the wheel's axis, which for a bevel gear is not the joint's.
    through = [b for b in held if b.centre is not None and np.linalg.norm(b.velocity(centre)) < reach]
    wheels = [replace(b, centre=centre) for b in through] + [Bearing(axis, centre)]
    return [wheel.beside(at) for wheel in wheels if _moves(wheel, at)]


def _wheels(joint: Joint, bearings: Bearings) -> tuple[Bearing, Bearing] | None:
    """Two bearings that move the pitch point along one line; best, two that one carrier holds."""
    at = np.array(joint.at)

    def misfit(wheels: tuple[Bearing, Bearing]) -> tuple[bool, bool, bool, float]:
        first, second = wheels
        sine = _sine(first.velocity(at), second.velocity(at))
        unheld = not (first.others and second.others)
        return sine > _ALIGNED, not first.others & second.others, unheld, round(sine, 9)

    def can_mesh(first: Bearing, second: Bearing) -> bool:
        if first.centre is None or second.centre is None:
            return first.centre is not second.centre
        coaxial = np.linalg.norm(first.centre - second.centre) < 1e-6 * np.linalg.norm(at - first.centre)
        return not coaxial

    choices = product(_wheel_choices(joint, 0, bearings), _wheel_choices(joint, 1, bearings))
    return min((wheels for wheels in choices if can_mesh(*wheels)), key=misfit, default=None)


def gear_chain(joint: Joint, bearings: Bearings) -> ScrewChain:
    """The wheels roll on each other, and the teeth may slide along their faces."""
    at = np.array(joint.at)
    if joint.axis == DEFAULT_AXIS and "flat" in (joint.centres or ()):
        joint = _laid_across_plane(joint, *bearings.of_both(joint))[0]
    wheels = _wheels(joint, bearings)
    if wheels is None:
        if joint.centres is not None:
            raise KbError(
                "`at` and the wheels' `centres` must be three different points.",
                "`at` и центры колёс `centres` должны быть тремя разными точками.",
            )
        words = Text(
            "the wheels have no bearings to give their centres, so the teeth touch like a cam",
            "у колёс нет опор, по которым можно найти центры, поэтому зубья касаются как кулачок",
        )
        return replace(cam_chain(joint, bearings), assumed=words, found={})
    first, second = wheels
    velocities = [wheel.velocity(at) for wheel in wheels]
    axis = first.direction if first.centre is not None else second.direction
    is_spur = first.centre is None or second.centre is None or _sine(axis, second.direction) < _ALIGNED
    # A normal along which neither wheel moves is that of the pitch surfaces, and says nothing of the teeth.
    if (
        joint.normal
        and max(abs(unit(velocity) @ unit(joint.normal)) for velocity in velocities) > _ALIGNED / 4
    ):
        normal = unit(joint.normal)
    elif first.centre is None or second.centre is None:
        normal = first.direction if first.centre is None else second.direction
    elif is_spur:
        normal = unit(cross(axis, second.centre - first.centre))
    elif _sine(*velocities) < _ALIGNED:
        normal = unit(velocities[0])
    else:
        raise KbError(
            "the wheels' axes are skew, so the ratio depends on the slope of the teeth: give their `normal`.",
            "оси колёс скрещиваются, и передаточное отношение зависит от наклона зубьев: задайте `normal`.",
        )
    if min(abs(unit(velocity) @ normal) for velocity in velocities) < 1e-6:
        raise KbError(
            "`normal` meets a wheel's axis, so the teeth cannot push. It runs across the line of centres.",
            "`normal` пересекает ось колеса, и зубья не передают усилие. Она идёт поперёк линии центров.",
        )
    gains = np.array([velocities[1] @ normal, -velocities[0] @ normal])
    gains /= max(abs(gain) for gain, wheel in zip(gains, wheels, strict=True) if wheel.centre is not None)
    rolling = [
        sliding(gain * wheel.direction)
        if wheel.centre is None
        else turning(gain * wheel.direction, wheel.centre)
        for gain, wheel in zip(gains, wheels, strict=True)
    ]
    face = unit(_across(axis, normal)) if _sine(axis, normal) > 1e-6 else perpendiculars(normal)[0]
    screws = (rolling[0], sliding(cross(face, normal)), replace(rolling[1], geared=True))
    assumed = None if joint.centres else _ABOUT_BEARINGS
    found = _keys([first.centre, second.centre], normal) if is_spur else {}
    return _finished(joint, ScrewChain(screws, 1, assumed=assumed, found=found), face, normal)
