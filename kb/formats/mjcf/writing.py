"""Writing MJCF. Every body's frame is parallel to the ground's.

A loop is closed by `connect` at a ball joint. At any other joint the link is cut in two halves, one on
each side of the tree, which a `weld` holds together.
"""

from collections import Counter

import numpy as np

from kb.errors import LimitError
from kb.formats.description import Written
from kb.formats.mjcf.reading import twin_name
from kb.formats.robots.layout import Layout, Passage, lay_out
from kb.formats.robots.poses import ORIGIN
from kb.formats.robots.steps import Step
from kb.formats.xml import Node, serialised
from kb.model.mechanism import Mechanism
from kb.numerics.arrays import Array
from kb.text import msg

MAX_DEPTH = 400
"""Of bodies within bodies; MuJoCo's XML parser stops at 500 levels."""


def write(mechanism: Mechanism) -> Written:
    layout = lay_out(mechanism, "mjcf")
    root = Node("mujoco", model=layout.name)
    root.add("option", gravity=mechanism.gravity or ORIGIN)
    defaults = root.add("default")
    # The rods are only to look at, and the loops should not give.
    defaults.add("geom", type="capsule", size=layout.rod_radius, contype=0, conaffinity=0, density=0)
    defaults.add("site", size=1.5 * layout.rod_radius)
    defaults.add("equality", solref=(0.004, 1), solimp=(0.99, 0.999, 0.001))
    _Writer(root, layout).write()
    for section in root.all():
        if not len(section) and not section.attrib:
            root.remove(section)
    return Written(serialised(root), tuple(layout.notes))


def _closes_by_itself(passage: Passage) -> bool:
    kind = passage.steps[0].kind
    return len(passage.steps) == 1 and (kind.is_ball or kind.is_weld or kind.is_free)


class _Writer:
    def __init__(self, root: Node, layout: Layout) -> None:
        self.layout = layout
        self.world, self.tendon, self.equality, self.actuator = map(
            root.add, ("worldbody", "tendon", "equality", "actuator")
        )
        self.bodies: dict[str, tuple[Node, Array, int]] = {"world": (self.world, np.zeros(3), 0)}
        """Each one's element, origin and depth."""
        self.twins = Counter(passage.child for passage in layout.loops if not _closes_by_itself(passage))

    def write(self) -> None:
        layout = self.layout
        if layout.ground != "world":
            self._body(layout.ground, layout.ground, "world", np.zeros(3), [])
        for passage in layout.tree:
            self._body(passage.child, passage.child, passage.parent, passage.steps[-1].at, passage.steps)
        for passage in layout.loops:
            self._close(passage)
        for link in layout.places:
            body, origin, _ = self.bodies[link]
            for start, end in layout.rods(link):
                body.add("geom", fromto=[start - origin, end - origin])
        for name, (link, at) in layout.points.items():
            self.bodies[link][0].add("site", name=name, pos=at - self.bodies[link][1])
        for name, weights in layout.ties.items():
            self._tie(name, weights)
        for name in layout.driven:
            self.actuator.add("motor", name=name, joint=name)

    def _body(self, name: str, link: str, parent: str, origin: Array, steps: list[Step]) -> None:
        is_free = any(step.kind.is_free for step in steps)
        # MuJoCo lets only a child of the world be free, and a free body does not care whose child it is.
        outer, outer_origin, depth = self.bodies["world" if is_free else parent]
        if depth >= MAX_DEPTH:
            raise LimitError(msg("MJCF cannot nest more than {n} bodies; write SDF.", n=MAX_DEPTH))
        body = outer.add("body", name=name, pos=origin - outer_origin)
        self.bodies[name] = (body, origin, depth + 1)
        if mass := self.layout.masses.get(link):
            mass = mass.scaled(1 / (1 + self.twins[link]))
            body.add("inertial", pos=mass.centre - origin, mass=mass.mass, fullinertia=mass.six_moments())
        for step in steps:
            if is_free:
                body.add("freejoint", name=step.name)
            elif not step.kind.is_weld:
                axis = {} if step.axis is None else {"axis": step.axis}
                body.add("joint", name=step.name, type=step.word("mjcf"), pos=step.at - origin, **axis)

    def _close(self, passage: Passage) -> None:
        first, second, step = passage.parent, passage.child, passage.steps[-1]
        if not _closes_by_itself(passage):
            twin = twin_name(second, passage.name)
            self._body(twin, second, first, step.at, passage.steps)
            self.equality.add(
                "weld", name=self.layout.claim(f"{passage.name} loop"), body1=second, body2=twin
            )
        elif not step.kind.is_free:
            tag, holder = ("connect", first) if step.kind.is_ball else ("weld", second)
            anchor = step.at - self.bodies[holder][1]
            self.equality.add(tag, name=passage.name, body1=first, body2=second, anchor=anchor)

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
