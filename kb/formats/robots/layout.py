"""A mechanism as robot formats need it: in metres, a tree from the ground, in the joints that they have."""

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from kb.errors import KbError
from kb.formats.description import keys_of, listed
from kb.formats.robots.fusing import step_name
from kb.formats.robots.masses import Mass
from kb.formats.robots.robot import unused
from kb.formats.robots.steps import Step, steps_of
from kb.model import topology
from kb.model.joint import Joint
from kb.model.joints.freedoms import joint_chains
from kb.model.joints.types import type_of
from kb.model.mechanism import Mechanism
from kb.numerics.arrays import Array
from kb.text import Text, msg
from kb.units import METRES_PER_UNIT

_IN_THE_STEPS = (
    *("type", "links", "at", "axis", "axis2", "normal", "pitch", "centres", "crowned", "driven"),
    *("profile", "law", "phase"),
)
"""The keys of a joint that are written, or that have a note of their own. Any other is named as lost."""
_SMALL = 1e-3
"""A made-up mass beside real ones, as a share of the least of them."""


@dataclass(frozen=True)
class Passage:
    """One joint of the mechanism, as steps from the parent to the child."""

    name: str
    parent: str
    child: str
    steps: list[Step]


@dataclass
class Layout:
    name: str
    ground: str
    tree: list[Passage] = field(default_factory=list)
    """Parents first."""
    loops: list[Passage] = field(default_factory=list)
    """The joints that close loops."""
    ties: dict[str, dict[str, float]] = field(default_factory=dict)
    """Weights of the steps whose motions sum to zero."""
    driven: list[str] = field(default_factory=list)
    points: dict[str, tuple[str, Array]] = field(default_factory=dict)
    places: dict[str, list[Array]] = field(default_factory=dict)
    """Where each link's joints are; the first is its origin."""
    masses: dict[str, Mass] = field(default_factory=dict)
    least_mass: float = 1.0
    size: float = 1.0
    names: set[str] = field(default_factory=set)
    notes: list[Text] = field(default_factory=list)

    def claim(self, name: str) -> str:
        """SDF keeps links, joints and frames in one scope, and reads `::` and `__…__` as its own."""
        name = name.replace("::", ":")[:190]
        self.names.add(name := unused(name[1:] if name[:2] == "__" == name[-2:] else name, self.names))
        return name

    @property
    def rod_radius(self) -> float:
        return float(f"{self.size / 100:.2g}")

    def rods(self, link: str) -> list[tuple[Array, Array]]:
        """Lines that show the link, from its origin."""
        origin, *others = self.places[link]
        return [(origin, end) for end in others if np.linalg.norm(end - origin) > 1e-3 * self.size]

    def hops(self, passage: Passage) -> Iterator[tuple[Step, str, str]]:
        """Each step with its parent and child, for formats that need a light link between two steps."""
        parent = passage.parent
        for number, step in enumerate(passage.steps, 1):
            child = passage.child
            if number < len(passage.steps):
                child = self.add_light_link(step_name(f"{passage.name} link", number), step.at)
            yield step, parent, child
            parent = child

    def add_light_link(self, name: str, at: Array) -> str:
        name = self.claim(name)
        self.places[name] = [at]
        self.masses[name] = self.made_up_mass(_SMALL * self.least_mass, at)
        return name

    def made_up_mass(self, mass: float, centre: Array) -> Mass:
        return Mass(mass, centre, np.eye(3) * mass * self.size**2 / 50)


def lay_out(mechanism: Mechanism, form: str, lacks: Iterable[str] = ()) -> Layout:
    """`lacks` names the keys of a mechanism that the format has no place for, besides the loads."""
    if mechanism.needs_fitting:
        from kb.kinematics.assembling.lengths import fit_lengths

        mechanism = fit_lengths(mechanism)
    if not mechanism.has_geometry:
        raise KbError(
            msg("Robot formats need geometry, and this is a bare structure: give every joint its `at`.")
        )
    metre = METRES_PER_UNIT[mechanism.units]
    layout = Layout(mechanism.name, mechanism.ground, names={"world"})
    links = {
        link: link if link == "world" == mechanism.ground else layout.claim(link) for link in mechanism.links
    }
    layout.ground, layout.places = links[mechanism.ground], {link: [] for link in links.values()}
    chains, coordinates = joint_chains(mechanism), {}
    for edge, is_forward, closes_loop in _ordered(mechanism):
        joint = mechanism.joints[edge.joint]
        name, (steps, ties) = layout.claim(edge.joint), steps_of(joint, chains[edge.joint], metre, form)
        names = (
            [name] if len(steps) == 1 else [layout.claim(step_name(name, n + 1)) for n in range(len(steps))]
        )
        steps = [replace(step, name=own) for step, own in zip(steps, names, strict=True)]
        layout.ties |= {layout.claim(f"{name} tie"): {names[i]: w for i, w in tie.items()} for tie in ties}
        if edge.second == joint.links[1]:
            coordinates[edge.joint] = steps[0]
            layout.driven += [names[0]] * (joint.driven and steps[0].axis is not None)
        ends = (links[edge.first], links[edge.second])
        if not is_forward:
            ends, steps = (ends[1], ends[0]), [step.reversed() for step in reversed(steps)]
        (layout.loops if closes_loop else layout.tree).append(Passage(name, *ends, steps))
        layout.places[ends[0]].append(steps[0].at)
        layout.places[ends[1]].append(steps[-1].at)
    for name, coupling in mechanism.couplings.items():
        terms = ((coordinates[joint], weight) for joint, weight in coupling.terms.items() if weight)
        layout.ties[layout.claim(name)] = {s.name: w / metre if s.kind.is_slide else w for s, w in terms}
    for name, point in mechanism.points.items():
        layout.points[layout.claim(name)] = (links[point.link], metre * np.array(point.at))
    _weigh(layout, mechanism, links, metre)
    layout.notes += _losses(mechanism, layout, lacks)
    return layout


def _ordered(mechanism: Mechanism) -> list[tuple[topology.Edge, bool, bool]]:
    """Each edge, whether it runs as written, and whether it closes a loop.

    The tree is shallow, and leaves out ball joints where it can: every format closes a loop at one well.
    """
    around: dict[str, list[topology.Edge]] = {}
    for edge in topology.edges_of(mechanism):
        for link in edge[1:]:
            around.setdefault(link, []).append(edge)
    waiting: list[deque[tuple[topology.Edge, str]]] = [deque(), deque(), deque()]
    reached, seen, tree, loops = set(), set(), [], []

    def reach(link: str) -> None:
        reached.add(link)
        for edge in around[link]:
            kind = type_of(mechanism.joints[edge.joint])
            waiting[2 if kind.is_free else 1 if kind.is_ball else 0].append((edge, link))

    reach(mechanism.ground)
    while queue := next(filter(None, waiting), None):
        edge, near = queue.popleft()
        far = edge.second if near == edge.first else edge.first
        if edge not in seen and far in reached:
            loops.append((edge, edge.second != mechanism.ground, True))
        elif edge not in seen:
            tree.append((edge, near == edge.first, False))
            reach(far)
        seen.add(edge)
    return tree + loops


def _weigh(layout: Layout, mechanism: Mechanism, links: dict[str, str], metre: float) -> None:
    """Simulators refuse a moving link without a mass, or with an inertia that no body has."""
    spread = np.ptp([place for places in layout.places.values() for place in places], axis=0)
    layout.size = float(np.linalg.norm(spread)) or 0.1
    given = [body.mass for body in mechanism.bodies.values() if body.mass]
    layout.least_mass = min(given, default=1.0)
    made_up, raised = [], []
    for link, name in links.items():
        body = mechanism.bodies.get(link)
        centre = (
            metre * np.array(body.centre) if body and body.centre else np.mean(layout.places[name], axis=0)
        )
        mass = layout.made_up_mass(_SMALL * layout.least_mass if given else 1.0, centre)
        if body and (body.mass or np.any(body.inertia)):
            moments = body.inertia if isinstance(body.inertia, tuple) else (body.inertia,) * 3
            stated = replace(Mass.of(body.mass or mass.mass, moments), centre=centre)
            mass = stated.possible(least_moment=1e-9 * stated.mass * layout.size**2)
            raised += [link] * (mass is not stated)
        if link != mechanism.ground or body:
            layout.masses[name] = mass
            made_up += [link] * (not body or not body.mass)
    for names, note in ((made_up, _MADE_UP), (raised, _RAISED)):
        layout.notes += [note.format(names=listed(names))] * bool(names)


def _losses(mechanism: Mechanism, layout: Layout, lacks: Iterable[str]) -> list[Text]:
    joints = mechanism.joints
    typed = {key for joint in mechanism.to_dict()["joints"].values() for key in joint}
    found = {
        _SPLIT: [passage.name for passage in layout.tree + layout.loops if len(passage.steps) > 1],
        _PROFILE: [name for name, joint in joints.items() if joint.profile or joint.law],
        _UNWRITTEN: [key for key in (*lacks, "loads") if getattr(mechanism, key)]
        + [key for key in keys_of(Joint) if key in typed and key not in _IN_THE_STEPS],
    }
    return [note.format(names=listed(names)) for note, names in found.items() if names]


_MADE_UP = msg("Simulators need masses, so these links were given made-up ones: {names}.")
_RAISED = msg("The lesser moments of inertia were raised to those of a possible body for: {names}.")
_SPLIT = msg(
    "The format lacks these joints, so each is written as a row of simpler ones that moves alike: {names}."
)
_PROFILE = msg(
    "The format has no cam profile; the circle that fits it in the drawn pose stands for it in: {names}."
)
_UNWRITTEN = msg("The format has no place for: {names}.")


def rod_pose(start: Array, end: Array) -> tuple[Array, tuple[float, float, float], float]:
    """The middle, the roll, pitch and yaw, and the length of a cylinder along z laid between two points."""
    x, y, z = end - start
    return (
        (start + end) / 2,
        (0.0, np.arctan2(np.hypot(x, y), z), np.arctan2(y, x)),
        float(np.hypot(np.hypot(x, y), z)),
    )
