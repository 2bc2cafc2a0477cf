"""A mechanism as robot formats need it: in metres, a tree from the ground, in the joints that they have."""

from collections.abc import Container, Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from kb.errors import KbError
from kb.formats.description import listed
from kb.formats.robots import poses
from kb.formats.robots.fusing import step_link_name, step_name
from kb.formats.robots.masses import Mass
from kb.formats.robots.robot import frame_name, unused
from kb.formats.robots.steps import Step, steps_of
from kb.formats.robots.tree import ordered_edges
from kb.model.joint import Actuator
from kb.model.joints.freedoms import joint_chains
from kb.model.mechanism import Body, Mechanism
from kb.numerics.arrays import Array
from kb.text import Text, msg
from kb.units import METRES_PER_UNIT

_SMALL = 1e-3
"""A made-up mass beside real ones, as a share of the least of them."""
_NO_MASS = 1e-14
"""In kg. MuJoCo takes a smaller mass for none."""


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
    mechanism: Mechanism
    """As it is written: fitted to its lengths."""
    has_one_scope: bool
    """Links, joints and frames share their names, as in SDF."""
    ground: str = ""
    links: dict[str, str] = field(default_factory=dict)
    """The written name of each."""
    tree: list[Passage] = field(default_factory=list)
    """Parents first."""
    loops: list[Passage] = field(default_factory=list)
    """The joints that close loops."""
    ties: dict[str, dict[str, float]] = field(default_factory=dict)
    """Weights of the steps whose motions sum to zero."""
    driven: dict[str, tuple[Actuator, ...]] = field(default_factory=dict)
    """Steps, with the actuators that a robot file gave them."""
    points: dict[str, tuple[str, Array]] = field(default_factory=dict)
    """Each one's link and frame."""
    frames: dict[str, Array] = field(default_factory=dict)
    places: dict[str, list[Array]] = field(default_factory=dict)
    """Where each link's joints are."""
    masses: dict[str, Mass] = field(default_factory=dict)
    least_mass: float = 1.0
    size: float = 1.0
    names: dict[str, set[str]] = field(default_factory=dict)
    made_up: list[str] = field(default_factory=list)
    """The links whose masses are."""
    renamed: list[str] = field(default_factory=list)
    notes: list[Text] = field(default_factory=list)

    def claim(self, name: str, kind: str) -> str:
        """The name, or the nearest that is free. SDF reads `::` and `__…__` as its own."""
        taken = self.names.setdefault(
            "" if self.has_one_scope else kind, {"world"} if self.has_one_scope or kind == "link" else set()
        )
        if self.has_one_scope:
            name = name.replace("::", ":")
            name = name[1:] if name[:2] == "__" == name[-2:] else name
        taken.add(name := unused(name[:190], taken))
        return name

    def keep(self, name: str, kind: str) -> str:
        """The same for a name of the user's, a change of which is told."""
        written = self.claim(name, kind)
        self.renamed += [f"{name} → {written}"] * (written != name)
        return written

    @property
    def rod_radius(self) -> float:
        return float(f"{self.size / 100:.2g}")

    def rods(self, link: str) -> list[tuple[Array, Array]]:
        """Lines that show the link, from its first joint, in its own frame."""
        own = poses.inverse(self.frames[link])
        origin, *others = (poses.point(own, place) for place in self.places[link])
        return [(origin, end) for end in others if np.linalg.norm(end - origin) > 1e-3 * self.size]

    def own_mass(self, link: str) -> Mass | None:
        """In the link's frame."""
        return self.masses[link].moved(poses.inverse(self.frames[link])) if link in self.masses else None

    def hops(self, passage: Passage) -> Iterator[tuple[Step, str, str]]:
        """Each step with its parent and child, for formats that need a light link between two steps."""
        parent = passage.parent
        for number, step in enumerate(passage.steps, 1):
            child = passage.child
            if number < len(passage.steps):
                child = self.add_light_link(step_link_name(passage.name, number), step.at)
            yield step, parent, child
            parent = child

    def add_link(self, name: str, at: Array) -> str:
        name = self.claim(name, "link")
        self.places[name], self.frames[name] = [at], poses.pose(at)
        return name

    def add_light_link(self, name: str, at: Array) -> str:
        self.made_up.append(name := self.add_link(name, at))
        self.masses[name] = self.made_up_mass(_SMALL * self.least_mass, at)
        return name

    def made_up_mass(self, mass: float, centre: Array) -> Mass:
        mass = max(mass, 10 * _NO_MASS)
        return Mass(mass, centre, np.eye(3) * mass * self.size**2 / 50).possible(0)


def lay_out(mechanism: Mechanism, form: str, has_one_scope: bool = False) -> Layout:
    """With the masses that the mechanism has; `give_masses` adds those that a simulator needs."""
    if mechanism.needs_fitting:
        from kb.kinematics.assembling.lengths import fit_lengths

        mechanism = fit_lengths(mechanism)
    if not mechanism.has_geometry:
        raise KbError(
            msg("Robot formats need geometry, and this is a bare structure: give every joint its `at`.")
        )
    metre = METRES_PER_UNIT[mechanism.units]
    layout = Layout(mechanism.name, mechanism, has_one_scope)
    layout.links = links = {
        link: link if link == "world" == mechanism.ground else layout.keep(link, "link")
        for link in mechanism.links
    }
    layout.ground, layout.places = links[mechanism.ground], {link: [] for link in links.values()}
    coordinates = _add_joints(layout, form, metre)
    for name, coupling in mechanism.couplings.items():
        terms = ((coordinates[joint], weight) for joint, weight in coupling.terms.items() if weight)
        layout.ties[layout.claim(name, "tie")] = {
            s.name: w / metre if s.kind.is_slide else w for s, w in terms
        }
    for name, point in mechanism.points.items():
        frame = poses.from_keys(metre * np.array(point.at), point.rpy)
        own = name if has_one_scope else frame_name(name, mechanism.joints)
        layout.points[layout.keep(own, "point")] = (links[point.link], frame)
    spread = np.ptp([place for places in layout.places.values() for place in places], axis=0)
    layout.size = float(np.linalg.norm(spread)) or 0.1
    _add_bodies(layout, metre)
    return layout


def _add_joints(layout: Layout, form: str, metre: float) -> dict[str, Step]:
    """Returns the step that has each joint's coordinate."""
    mechanism, chains, coordinates = layout.mechanism, joint_chains(layout.mechanism), {}
    for edge, is_forward, closes_loop in ordered_edges(mechanism):
        joint = mechanism.joints[edge.joint]
        is_own = edge.second == joint.links[1]
        name = (layout.keep if is_own else layout.claim)(edge.joint, "joint")
        steps, ties = steps_of(joint, chains[edge.joint], metre, form)
        names = (
            [layout.claim(step_name(name, n + 1), "joint") for n in range(len(steps))]
            if steps[1:]
            else [name]
        )
        steps = [replace(step, name=own) for step, own in zip(steps, names, strict=True)]
        for tie in ties:
            layout.ties[layout.claim(f"{name} tie", "tie")] = {names[i]: weight for i, weight in tie.items()}
        if is_own:
            coordinates[edge.joint] = steps[0]
        is_whole = bool(joint.actuators) and len(steps) == 1
        if is_own and joint.drives and chains[edge.joint].dof > 1:
            layout.driven |= {step.name: () for step in steps if step.freedom in joint.drives}
        elif is_own and joint.driven and steps[0].kind.dof and (chains[edge.joint].dof == 1 or is_whole):
            layout.driven[names[0]] = joint.actuators or ()
        ends = (layout.links[edge.first], layout.links[edge.second])
        if not is_forward:
            ends, steps = (ends[1], ends[0]), [step.reversed() for step in reversed(steps)]
        (layout.loops if closes_loop else layout.tree).append(Passage(name, *ends, steps))
        layout.places[ends[0]].append(steps[0].at)
        layout.places[ends[1]].append(steps[-1].at)
    return coordinates


def _add_bodies(layout: Layout, metre: float) -> None:
    mechanism, raised = layout.mechanism, []
    origins = {joint.links[1]: joint.at for joint in reversed(mechanism.joints.values())}
    origins[mechanism.ground] = poses.ORIGIN
    given = [body.mass for body in mechanism.bodies.values() if body.mass > _NO_MASS]
    layout.least_mass = min(given, default=1.0)
    for link, name in layout.links.items():
        body = mechanism.bodies.get(link, Body())
        origin = body.origin or origins.get(link)
        layout.frames[name] = poses.from_keys(
            metre * np.array(origin) if origin else layout.places[name][0], body.rpy
        )
        if body.mass or np.any(body.inertia):
            centre = metre * np.array(body.centre) if body.centre else np.mean(layout.places[name], axis=0)
            moments = body.inertia if isinstance(body.inertia, tuple) else (body.inertia,) * 3
            stated = replace(Mass.of(body.mass, moments), centre=centre)
            layout.masses[name] = stated.possible(least_moment=1e-9 * body.mass * layout.size**2)
            raised += [link] * (layout.masses[name] is not stated)
    layout.notes += [_RAISED.format(names=listed(raised))] * bool(raised)


def give_masses(layout: Layout, without: Container[str] = (), halved: Container[str] = ()) -> None:
    """Simulators refuse a moving link without a mass, unless one with a mass is fixed to it.

    The links `without` are not written as bodies, and each of those `halved` also moves as a body of its own.
    """
    has_masses = any(body.mass > _NO_MASS for body in layout.mechanism.bodies.values())
    welds = [passage for passage in layout.tree if passage.steps[0].kind.is_weld]
    weighty = {link for link, mass in layout.masses.items() if mass.mass > _NO_MASS}
    carrying = set(weighty)
    for passage in reversed(welds):
        carrying |= {passage.parent} if passage.child in carrying else set()
    content = carrying | {layout.ground} | {passage.child for passage in welds}
    mass = _SMALL * layout.least_mass if has_masses else 1.0
    for link, name in layout.links.items():
        if name not in without and name not in (weighty if name in halved else content):
            body, stated = (
                layout.made_up_mass(mass, np.mean(layout.places[name], axis=0)),
                layout.masses.get(name),
            )
            layout.masses[name] = replace(stated, mass=body.mass) if stated else body
            layout.made_up.append(link)


_RAISED = msg("The lesser moments of inertia were raised to those of a possible body for: {names}.")


def rod_pose(start: Array, end: Array) -> tuple[Array, tuple[float, float, float], float]:
    """The middle, the roll, pitch and yaw, and the length of a cylinder along z laid between two points."""
    x, y, z = end - start
    return (
        (start + end) / 2,
        (0.0, np.arctan2(np.hypot(x, y), z), np.arctan2(y, x)),
        float(np.hypot(np.hypot(x, y), z)),
    )
