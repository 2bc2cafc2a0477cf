"""The stage of a planar mechanism that has no closed form: higher groups, cams, gears and couplings.

Its links are taken as a small mechanism of their own and followed by continuation. In that mechanism each
link that holds them floats on a planar joint, whose coordinates the earlier stages give.
"""

import math
from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np

from kb.kinematics.drive import Input
from kb.kinematics.planar.dyads import Pose
from kb.kinematics.planar.poses import Setting
from kb.kinematics.planar.stages import Placed
from kb.kinematics.spatial.following import FollowedLoops
from kb.kinematics.spatial.poses import SpatialPoses
from kb.loops.closure import Closure
from kb.loops.curve import Guide
from kb.model.joint import Joint
from kb.model.joints.types import type_of
from kb.model.mechanism import Coupling, Mechanism
from kb.numerics.arrays import Array
from kb.numerics.jets import Jet, Value, angle_of, as_jet, turned
from kb.numerics.quintics import Spline
from kb.structure.mobility import find_mobility

_MADE_UP = "\0"
"""Begins the names of the joints and links that are added. No user's name has it."""


class GroupStage:
    def __init__(self, setting: Setting, links: tuple[str, ...], placed: Collection[str]) -> None:
        self._setting, self.links = setting, links
        self._ground = setting.bodies[setting.mechanism.ground]
        self.joints = dict(self._own_joints(placed))
        """With only its own links and one that holds them."""
        self.driven = [name for name, joint in self.joints.items() if joint.driven]
        self.couplings = {
            name: coupling
            for name, coupling in setting.mechanism.couplings.items()
            if (ends := self._coupled(coupling)).intersection(links) and ends <= {*placed, *links}
        }
        coupled = {name for each in self.couplings.values() for name, weight in each.terms.items() if weight}
        self._outside = sorted(name for name in coupled if not set(self._ends(name)).intersection(links))
        self._floating = {
            link: joint.at
            for joint in self.joints.values()
            for link in joint.links
            if link not in links and link != self._ground and joint.at
        }
        self.bases = (*self._floating, *(link for name in self._outside for link in self._ends(name)))

    def _ends(self, name: str) -> list[str]:
        return [self._setting.bodies[link] for link in self._setting.mechanism.joints[name].links[:2]]

    def _coupled(self, coupling: Coupling) -> set[str]:
        return {link for name, weight in coupling.terms.items() if weight for link in self._ends(name)}

    def _own_joints(self, placed: Collection[str]) -> Iterator[tuple[str, Joint]]:
        for name, joint in self._setting.mechanism.joints.items():
            ends = dict.fromkeys(self._setting.bodies[link] for link in joint.links)
            holder = next((end for end in ends if end in placed), None)
            if len(kept := tuple(end for end in ends if end in self.links or end == holder)) > 1:
                driven = joint.driven and set(self._ends(name)) <= set(self.links)
                yield name, joint.model_copy(update={"links": kept, "driven": driven})

    def _on_its_own(self) -> Mechanism:
        """A driven wheel stands for the sweep, and a copy for each joint that is coupled from outside."""
        mechanism, joints = self._setting.mechanism, dict(self.joints)
        at, axis = next(iter(joints.values())).at, tuple(self._setting.plane.normal)

        def add(name: str, kind: str, link: str, place: Value) -> None:
            links = (self._ground, link)
            joints[name] = Joint.model_construct(type=kind, links=links, at=place, axis=axis, driven=True)

        add(_MADE_UP, "revolute", _MADE_UP, at)
        for link, place in self._floating.items():
            add(_MADE_UP + link, "planar", link, place)
        copies = {name: 2 * _MADE_UP + name for name in self._outside}
        for name, copy in copies.items():
            add(copy, mechanism.joints[name].type, copy, at)
        couplings = {}
        for key, coupling in self.couplings.items():
            terms = {copies.get(name, name): weight for name, weight in coupling.terms.items() if weight}
            couplings[key] = Coupling.model_construct(joints=tuple(terms), weights=tuple(terms.values()))
        return Mechanism.model_construct(ground=self._ground, joints=joints, couplings=couplings)

    def _given(self, placed: Placed, count: int) -> Jet:
        """(step, coordinate) of the added joints, in their order; angles are within ±π."""
        sheet, parts = self._setting.sheet, []
        for link, at in self._floating.items():
            moved = placed[link](z := sheet.place(at)) - z
            parts += [moved.real, moved.imag, angle_of(placed[link].turn)]
        for name in self._outside:
            joint = self._setting.mechanism.joints[name]
            first, second = (placed[link] for link in self._ends(name))
            if type_of(joint).is_hinge:
                parts.append(angle_of(second.turn / first.turn) * np.sign(sheet.normal @ joint.axis))
            else:
                along = first.turn * sheet.direction(joint.axis)
                parts.append(((second(0j) - first(0j)) / along).real)
        given = np.empty((3, count, len(parts)))
        for k, part in enumerate(parts):
            given[0, :, k], given[1, :, k], given[2, :, k] = as_jet(part)
        return Jet(*given)

    def follow(self, survey: Array, placed: Placed) -> FollowedLoops:
        """Over the survey. `placed` is for all of it but its ends, where speeds may be infinite."""
        setting, closure = self._setting, Closure(self._on_its_own())
        added = [name for name in closure.mechanism.joints if name.startswith(_MADE_UP)][1:]
        columns = [column for name in added for column in closure.columns[closure.edge(name)]]
        self._angles = np.isin(columns, closure.column[closure.turns]).astype(float)
        # The spline spares continuation the earlier stages. The steps are then closed on their exact values.
        inner = survey[1:-1]
        self._spline = Spline(inner, _unwrapped(inner, self._given(placed, len(inner)), self._angles))
        inside = [x for x in setting.drive.inputs if x.joint in self.driven]
        drive = replace(setting.drive, inputs=(Input(_MADE_UP, True, 1.0, 1.0), *inside))
        guide, ends = Guide(columns, self._spline), (survey[0], survey[-1])
        self.trajectory = FollowedLoops(find_mobility(closure), drive, guide, ends)
        return self.trajectory

    def place(self, placed: Placed, sweep: Jet) -> SpatialPoses:
        sheet, values = self._setting.sheet, sweep.value
        given = self._given(placed, len(values))
        whole_turns = np.rint((self._spline(values).value - given.value) / math.tau) * self._angles
        poses = self.trajectory.poses(values, given + math.tau * whole_turns)
        for link in self.links:
            turn, now = turned(poses.angle(link, sheet.normal)), sheet.place(poses.point(link, (0, 0, 0)))
            placed[link] = Pose(turn, 0j, now)
        return poses


def _unwrapped(sweep: Array, given: Jet, angles: Array) -> Jet:
    """With whole turns added to the `angles`, so that they are continuous and 0 in the drawn pose."""
    expected = (given.first[1:] + given.first[:-1]) / 2 * np.diff(sweep)[:, None]
    missing = np.rint((expected - np.diff(given.value, axis=0)) / math.tau) * angles
    turns = np.cumsum(np.vstack([0 * angles, missing]), axis=0)
    return given + math.tau * (turns - turns[np.abs(sweep).argmin()])
