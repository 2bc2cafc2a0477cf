"""Writing MJCF.

A loop is closed by `connect` at a ball joint. At any other joint the link is cut in two halves, one on
each side of the tree, which a `weld` holds together.
"""

import math
from collections import Counter
from collections.abc import Hashable

import numpy as np

from kb.errors import LimitError
from kb.formats.description import Written, listed
from kb.formats.mjcf.constraints import twin_name
from kb.formats.mjcf.massless import take_rods, without_spacers
from kb.formats.robots import poses
from kb.formats.robots.layout import Layout, Passage, give_masses, lay_out
from kb.formats.robots.losses import notes_on, of_joints, of_the_world
from kb.formats.robots.robot import weld_name
from kb.formats.robots.steps import Step
from kb.formats.xml import Node, serialised, spelt
from kb.model.joint import Actuator
from kb.model.joints.types import type_of
from kb.model.mechanism import Mechanism
from kb.numerics.arrays import Array
from kb.numerics.tolerances import EXACT, ROUND_OFF
from kb.text import Text, msg

_WELDS = msg("MJCF holds a fixed body without a joint, so the names of these joints are not kept: {names}.")
MAX_DEPTH = 400
"""Of bodies within bodies; MuJoCo's XML parser stops at 500 levels."""


def write(mechanism: Mechanism) -> Written:
    layout = lay_out(mechanism, "mjcf")
    root = Node("mujoco", model=layout.name)
    root.add("compiler", angle="radian")
    root.add("option", gravity=mechanism.gravity or poses.ORIGIN)
    defaults = root.add("default")
    # The rods are only to look at, and the loops should not give.
    defaults.add("geom", type="capsule", size=layout.rod_radius, contype=0, conaffinity=0, density=0)
    defaults.add("site", size=1.5 * layout.rod_radius)
    defaults.add("equality", solref=(0.004, 1), solimp=(0.99, 0.999, 0.001))
    (writer := _Writer(root, layout)).write()
    for section in root.all():
        if not len(section) and not section.attrib:
            root.remove(section)
    return Written(serialised(root), tuple(_notes(layout, writer.joints)))


def _notes(layout: Layout, written: set[str]) -> list[Text]:
    """`written` are the steps that became joints. A ball that closes a loop is none."""
    welds = [x.name for x in layout.tree if x.steps[0].kind.is_weld and x.name != weld_name(x.child)]
    unlimited = (s.name for x in layout.loops for s in x.steps if s.limits and s.name not in written)
    undriven = (
        name
        for name, joint in layout.mechanism.joints.items()
        if joint.driven and type_of(joint).dof > 1 and not joint.drives
        if name not in layout.driven or name not in written
    )
    lacks = of_joints("limits", unlimited) + of_joints("driven", undriven) + of_the_world(layout)
    return [_WELDS.format(names=listed(welds))] * bool(welds) + notes_on(layout, lacks)


def _closes_by_itself(passage: Passage) -> bool:
    kind = passage.steps[0].kind
    return len(passage.steps) == 1 and (kind.is_ball or kind.is_weld or kind.is_free)


def _place(node: Node, frame: Array) -> Node:
    node.set("pos", spelt(poses.point(frame).round(15)))
    if not np.allclose(frame[:3, :3], np.eye(3), rtol=0, atol=ROUND_OFF):
        node.set("quat", spelt(np.round(poses.quaternion(frame), 15)))
    return node


class _Writer:
    def __init__(self, root: Node, layout: Layout) -> None:
        self.layout = layout
        self.world, self.tendon, self.equality, self.actuator = map(
            root.add, ("worldbody", "tendon", "equality", "actuator")
        )
        self.bodies: dict[str, tuple[Node, Array, int]] = {"world": (self.world, poses.pose(), 0)}
        """Each one's element, what takes the ground's coordinates to its own, and its depth."""
        self.joints: set[str] = set()
        self.pulled: dict[Hashable, str] = {}
        self.twins = Counter(passage.child for passage in layout.loops if not _closes_by_itself(passage))

    def write(self) -> None:
        layout = self.layout
        rods = take_rods(layout)
        spacers, tree = without_spacers(layout)
        give_masses(layout, without=spacers | {near.child for near, _ in rods}, halved=self.twins)
        if layout.ground != "world":
            self._body(layout.ground, layout.ground, "world", [])
        for passage in tree:
            self._body(passage.child, passage.child, passage.parent, passage.steps)
        for passage in layout.loops:
            self._close(passage)
        for link in (link for link in layout.places if link in self.bodies):
            for start, end in layout.rods(link):
                self.bodies[link][0].add("geom", fromto=np.round([start, end], 15))
        for name, (link, frame) in layout.points.items():
            self._site(name, link, frame)
        for near, far in rods:
            self._rod(near, far)
        for name, weights in layout.ties.items():
            self._tie(name, weights)
        actuators = [
            (joint, actuator)
            for joint, own in layout.driven.items()
            for actuator in own or [Actuator(name=joint)]
            if joint in self.joints
        ]
        for joint, actuator in sorted(actuators, key=lambda pair: pair[1].number or math.inf):
            self._actuator(joint, actuator)

    def _body(self, name: str, link: str, parent: str, steps: list[Step]) -> None:
        is_free = any(step.kind.is_free for step in steps)
        # MuJoCo lets only a child of the world be free, and a free body does not care whose child it is.
        outer, into_outer, depth = self.bodies["world" if is_free else parent]
        if depth >= MAX_DEPTH:
            raise LimitError(msg("MJCF cannot nest more than {n} bodies; write SDF.", n=MAX_DEPTH))
        frame = self.layout.frames[link]
        body = _place(outer.add("body", name=name), into_outer @ frame)
        self.bodies[name] = (body, own := poses.inverse(frame), depth + 1)
        if mass := self.layout.own_mass(link):
            mass = mass.scaled(1 / (1 + self.twins[link]))
            moments, axes = mass.principal()
            _place(body.add("inertial", mass=mass.mass, diaginertia=moments), axes)
        for step in (step for step in steps if not step.kind.is_weld):
            self.joints.add(step.name)
            if is_free:
                body.add("freejoint", name=step.name)
                continue
            joint = body.add(
                "joint", name=step.name, type=step.word("mjcf"), pos=poses.point(own, step.at).round(15)
            )
            if step.axis is not None:
                joint.set("axis", spelt(poses.direction(own, step.axis).round(15)))
            if step.limits:
                lower, upper = np.add(step.limits, step.position)
                # Equal ends would be no range at all.
                joint.set("range", spelt((lower, max(upper, lower + EXACT))))
            if step.position:
                joint.set("ref", spelt(step.position))

    def _site(self, name: str, link: str, frame: Array) -> None:
        body, own, _ = self.bodies[link]
        _place(body.add("site", name=name), own @ frame)

    def _close(self, passage: Passage) -> None:
        first, second, step = passage.parent, passage.child, passage.steps[-1]
        if not _closes_by_itself(passage):
            twin = twin_name(second, passage.name)
            self._body(twin, second, first, passage.steps)
            name = self.layout.claim(f"{passage.name} loop", "tie")
            self.equality.add("weld", name=name, body1=second, body2=twin)
        elif not step.kind.is_free:
            tag, holder = ("connect", first) if step.kind.is_ball else ("weld", second)
            anchor = poses.point(self.bodies[holder][1], step.at).round(15)
            name = self.layout.claim(passage.name, "tie")
            self.equality.add(tag, name=name, body1=first, body2=second, anchor=anchor)

    def _rod(self, near: Passage, far: Passage) -> None:
        layout = self.layout
        tendon = self.tendon.add("spatial", name=(name := layout.claim(near.child, "tie")))
        for passage, link in ((near, near.parent), (far, far.child)):
            at = passage.steps[0].at
            there = (
                site
                for site, (holder, frame) in layout.points.items()
                if holder == link and math.dist(poses.point(frame), at) < EXACT * layout.size
            )
            if not (site := next(there, "")):
                self._site(site := layout.claim(passage.name, "point"), link, poses.pose(at))
            tendon.add("site", site=site)
        self.equality.add("tendon", name=name, tendon1=name)

    def _pulled(self, actuator: Actuator) -> str:
        """The name of its tendon, which is written once; empty if it has none, or a joint of it is gone."""
        if not actuator.pulls or not all(joint in self.joints for joint, _ in actuator.pulls):
            return ""
        if (key := (actuator.tendon, actuator.pulls)) not in self.pulled:
            self.pulled[key] = self.layout.claim(actuator.tendon or actuator.name, "tie")
            tendon = self.tendon.add("fixed", name=self.pulled[key])
            for joint, weight in actuator.pulls:
                tendon.add("joint", joint=joint, coef=weight)
        return self.pulled[key]

    def _actuator(self, joint: str, actuator: Actuator) -> None:
        is_motor = actuator.gain == 1 and not any(actuator.bias)
        keys = {
            "gear": None if actuator.gear == (1,) else actuator.gear,
            "ctrlrange": actuator.controls,
            "forcerange": actuator.forces,
        }
        law = {} if is_motor else {"gainprm": actuator.gain, "biastype": "affine", "biasprm": actuator.bias}
        target = {"tendon": tendon} if (tendon := self._pulled(actuator)) else {"joint": joint}
        name = self.layout.keep(actuator.name, "actuator")
        given = {key: value for key, value in keys.items() if value}
        self.actuator.add("motor" if is_motor else "general", name=name, **target, **given, **law)

    def _tie(self, name: str, weights: dict[str, float]) -> None:
        if len(weights) == 2:
            (leader, a), (follower, b) = weights.items()
            self.equality.add(
                "joint", name=name, joint1=follower, joint2=leader, polycoef=(0, -a / b, 0, 0, 0)
            )
        else:
            tendon = self.tendon.add("fixed", name=name)
            for joint, weight in weights.items():
                tendon.add("joint", joint=joint, coef=weight)
            self.equality.add("tendon", name=name, tendon1=name)
