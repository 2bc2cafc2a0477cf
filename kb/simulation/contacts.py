"""What can go wrong with cams and gears in motion, and the sentences that say so.

>>> from kb.simulation.simulation import simulate
>>> cam = {"type": "cam", "links": ["cam", "rod"], "at": [0, 10], "centres": ["flat", "flat"]}
>>> joints = {
...     "A": {"type": "revolute", "links": ["frame", "cam"], "at": [0, 0], "driven": True},
...     "B": {"type": "prismatic", "links": ["frame", "rod"], "at": [0, 50], "axis": [0, 1]},
...     "K": cam | {"normal": [0, 1], "law": "rise 20 over 60; dwell 120; return over 180"},
... }
>>> simulate(Mechanism.from_dict({"ground": "frame", "joints": joints})).notes[0].en[:23]
"The cam 'K' is undercut"
"""

import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from kb.errors import quoted
from kb.geometry.law_profile import LawProfile
from kb.geometry.profile import TabulatedProfile
from kb.geometry.smoothing import smoothing_shift
from kb.kinematics.drive import MAX_TURNS, ROWS_A_TURN
from kb.kinematics.motion import Motion
from kb.kinematics.trajectory import listed, stacked
from kb.model.joints.cams import CamChain
from kb.model.joints.freedoms import joint_chains
from kb.model.joints.meshes import Mesh
from kb.model.link_names import quoted_link
from kb.model.mechanism import Mechanism
from kb.numerics.arrays import Array
from kb.numerics.tolerances import EXACT, TOLERANCE
from kb.simulation.dead_points import DeadPoint
from kb.simulation.notes import amount
from kb.simulation.ratios import uncertain_speeds
from kb.text import Text, figure, join, msg
from kb.units import unit_sign

if TYPE_CHECKING:
    from kb.dynamics.reactions import Statics

_MOST_PLACES = 4
_MOST_ROWS = MAX_TURNS * ROWS_A_TURN + 1
"""At which lift-off is sought: more would not change a digit of its note."""
_POSES_COMPARED = 24
_SKETCHED = 0.02
"""The share by which a ratio read off a sketch may differ from that of the teeth."""
_PROFILE_SHIFT = 0.05
"""The share by which shifted profiles may make a wheel's working diameter differ from its module's."""


class Contacts:
    """The cams and gears of a mechanism as `typed`, in its motion."""

    def __init__(self, typed: Mechanism, motion: Motion) -> None:
        self._typed, self._motion = typed, motion
        chains = joint_chains(motion.mechanism)
        self._cams = {name: chain for name, chain in chains.items() if isinstance(chain, CamChain)}
        self._meshes = {name: chain for name, chain in chains.items() if isinstance(chain, Mesh)}
        self._misfits = {name: note for name in self._cams if (note := self._misfit(name))}

    def explains(self, point: DeadPoint) -> bool:
        """Whether it is a limit at which a follower does not fit its cam."""
        stuck = {link for name in self._misfits for link in self._motion.mechanism.joints[name].links}
        return point.kind == "limit" and not stuck.isdisjoint(point.links)

    def notes(self, statics: "Statics | None", sweep: Array) -> Iterator[Text]:
        yield from self._misfits.values()
        for name, cam in self._cams.items():
            if isinstance(profile := cam.screws[0].profile, LawProfile):
                yield from self._law_notes(name, profile)
            elif (points := self._typed.joints[name].profile) and (shift := smoothing_shift(points)):
                yield msg(
                    "The table of the cam {name} was smoothed within its typed digits: no point moved by "
                    "more than {shift}.",
                    name=quoted(name),
                    shift=self._length(shift, 2),
                )
        if statics and self._cams:
            if len(sweep) > _MOST_ROWS:
                sweep = np.linspace(sweep[0], sweep[-1], _MOST_ROWS)
            for name, push in statics.pushes(sweep).items():
                if push.min() < 0:
                    yield self._lift_off(name, sweep, push)
        if self._meshes:
            yield from self._ratio_notes()
            yield from self._centre_notes()
        if statics and (names := [name for name in self._meshes if self._lacks_pressure_angle(name)]):
            yield msg(
                "No `pressure_angle` is given for {names}, so the tooth force has no radial part. Standard "
                "teeth have 20°.",
                names=listed(names),
            )

    def _length(self, length: float, digits: int = 3) -> Text:
        return join(" ", (figure(length, digits), unit_sign(self._motion.mechanism.units)))

    def _misfit(self, name: str) -> Text | None:
        """A follower that cannot touch the whole of a tabulated profile."""
        joint, table = self._motion.mechanism.joints[name], self._cams[name].screws[0].profile
        if not (isinstance(table, TabulatedProfile) and joint.centres):
            return None
        follower, curvatures = joint.centres[1], table.curvature(table.samples) * self._cams[name].facing
        reach = math.inf
        if follower != "flat":
            reach = float((follower - table.point(0)) @ table.outward) * self._cams[name].facing
        if abs(reach) < TOLERANCE * table.radius:
            return None
        # The follower's side curves away from the cam by 1 / reach, and the two must part beside the contact.
        if (least := curvatures.min()) + 1 / reach > -EXACT / table.radius:
            return None
        if follower == "flat":
            sentence = msg(
                "The flat face of {name} cannot enter a hollow of the cam, of radius {radius} near {place}."
            )
        elif reach > 0:
            sentence = msg(
                "The roller of {name}, of radius {roller}, is larger than a hollow of the cam, of radius "
                "{radius} near {place}."
            )
        else:
            sentence = msg(
                "The hollow follower of {name}, of radius {roller}, is more curved than the cam near {place}."
            )
        place = table.point(table.samples[curvatures.argmin()])[: len(self._motion.coordinates)]
        sentence = sentence.format(
            name=quoted(name),
            roller=self._length(abs(reach)),
            radius=self._length(1 / max(abs(least), EXACT), 2),
            place=[float(f"{x:.3g}") + 0.0 for x in place.round(9)],
        )
        return join(" ", (sentence, _BRIDGED))

    def _law_notes(self, name: str, profile: LawProfile) -> Iterator[Text]:
        law = profile.law
        if (radii := profile.convex_radius(profile.samples)).min() < 0:
            spans = _spans(np.degrees(law.samples), np.where(radii < 0, -1.0, 1.0))
            if profile.roller:
                sentence = msg(
                    "The cam {name} is undercut {places} of its law: the roller's radius is {roller}, and "
                    "its centre's path bends to a radius of {radius}. Use a smaller roller, a larger cam or "
                    "a gentler law."
                )
            else:
                sentence = msg(
                    "The cam {name} is undercut {places} of its law: a flat face needs a convex profile. "
                    "Use a larger cam or a gentler law."
                )
            yield sentence.format(
                name=quoted(name),
                places=_ranges([(_degrees(low), _degrees(high)) for low, high in spans]),
                roller=self._length(profile.roller),
                radius=self._length(profile.roller + radii.min()),
            )
        if law.jumps.any():
            angles = np.degrees(law.starts[law.jumps != 0])
            yield msg(
                "The law of {name} changes the follower's velocity at once, at {places}. The rows do not "
                "show these impacts, where the acceleration is infinite.",
                name=quoted(name),
                places=_few([_degrees(angle) for angle in angles]),
            )

    def _lift_off(self, name: str, sweep: Array, push: Array) -> Text:
        motion = self._motion
        spans = motion.drive.lead.shown(np.array(_spans(sweep, push)))
        digits = 1 if motion.drive.lead.turning else 3 - math.floor(math.log10(motion.size))
        return msg(
            "The follower lifts off the cam {name} while the input goes {places}: the cam would have to "
            "pull with up to {force} N. The rows hold only if a groove or a stronger closing force keeps "
            "the contact.",
            name=quoted(name),
            places=_ranges([[amount(round(x, digits), motion) for x in span] for span in spans.tolist()]),
            force=figure(-push.min(), 3),
        )

    def _lacks_pressure_angle(self, name: str) -> bool:
        mesh = self._meshes[name]
        sine = float(mesh.apart @ mesh.normal)
        return self._typed.joints[name].pressure_angle is None and abs(sine) < TOLERANCE

    def _ratio_notes(self) -> Iterator[Text]:
        typed, motion = self._typed, self._motion
        drawn = joint_chains(typed) if any(joint.teeth for joint in typed.joints.values()) else {}
        for name, mesh in self._meshes.items():
            joint = typed.joints[name]
            if isinstance(own := drawn.get(name), Mesh) and abs(own.drawn_ratio / own.ratio - 1) > _SKETCHED:
                yield msg(
                    "The `teeth` of {name} give a ratio of {ratio:.4g}, and its drawing gives {drawn:.4g}. "
                    "The teeth are taken.",
                    name=quoted(name),
                    ratio=own.ratio,
                    drawn=own.drawn_ratio,
                )
            module = mesh.module(joint.teeth) if joint.teeth else 0.0
            if joint.module and module and abs(module / joint.module - 1) > _PROFILE_SHIFT:
                yield msg(
                    "The wheels of {name} are placed for a module of {module:.3g}, not {given:g}. Their "
                    "`teeth` still fix the ratio.",
                    name=quoted(name),
                    module=module,
                    given=joint.module,
                )
        for doubt in uncertain_speeds(typed, motion.mechanism, self._meshes, motion.drive.inputs)[:1]:
            yield msg(
                "The typed digits of the gears {names} cannot fix the ratio: the link {link} turns at "
                "{speed:.3g} ± {error:.2g} times the input's speed. Give their `teeth`.",
                names=listed(doubt.meshes),
                link=quoted_link(doubt.link, typed.name),
                speed=doubt.speed,
                error=doubt.error,
            )

    def _centre_notes(self) -> Iterator[Text]:
        """Wheels that no link holds at one distance."""
        motion = self._motion
        poses = motion.trajectory.poses(motion.samples(_POSES_COMPARED))
        for name, mesh in self._meshes.items():
            # Both links carry the centre of a wheel; for a rack, a point of its pitch line.
            links, centres = motion.mechanism.joints[name].links, []
            for link, wheel in zip(links, mesh.wheels, strict=True):
                x, y, z = mesh.at if wheel.centre is None else wheel.centre
                centres.append(stacked(poses.point(link, (x, y, z)), _POSES_COMPARED)[0])
            between = centres[1] - centres[0]
            if mesh.wheels.rack is None:
                distances = np.linalg.norm(between, axis=1)
            else:
                rack = links[mesh.wheels.rack is mesh.wheels.second]
                distances = np.abs((between * (poses.rotation(rack)[0] @ mesh.apart)).sum(axis=1))
            if np.ptp(distances) > TOLERANCE * distances.max():
                yield msg(
                    "The centre distance of the gear {name} does not stay the same: it runs from {least} to "
                    "{most}, so real teeth would jam or part. Check its `centres` against the bearings.",
                    name=quoted(name),
                    least=self._length(distances.min(), 4),
                    most=self._length(distances.max(), 4),
                )


_BRIDGED = msg("It would bridge that part of the profile, and the motion is followed only up to there.")


def _spans(along: Array, values: Array) -> list[tuple[float, float]]:
    """Where the values are negative."""
    below = values < 0
    i = np.flatnonzero(below[1:] != below[:-1])
    crossings = along[i] + (along[i + 1] - along[i]) * values[i] / (values[i] - values[i + 1])
    ends = np.concatenate([along[:1][below[:1]], crossings, along[-1:][below[-1:]]]).tolist()
    return list(zip(ends[::2], ends[1::2], strict=True))


def _degrees(angle: float) -> Text:
    return figure(round(angle)) + "°"


def _few(places: Sequence[Text]) -> Text:
    return join("; ", [*places[:_MOST_PLACES], *["…"] * (len(places) > _MOST_PLACES)])


def _ranges(spans: Sequence[Sequence[Text]]) -> Text:
    span = msg("from {start} to {end}")
    return _few([span.format(start=start, end=end) for start, end in spans])
