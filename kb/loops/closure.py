"""Loop closure: where every link of a mechanism is, and how it moves, for given joint coordinates.

`kb.loops.equations` explains poses and the rows of the Jacobian. Every method here but
`moved` also takes a stack of poses. Poses of links are 4×4 displacements from the drawn pose, and twists are
(ω, v) about the origin, all in the ground's coordinates and the mechanism's units.
"""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from kb.errors import KbError, quoted
from kb.geometry import rigid
from kb.geometry.inertia import entries_of, tensor_of, turned_tensor
from kb.geometry.screws import twist_about
from kb.loops import solving
from kb.loops.equations import Equations
from kb.loops.walks import Walks
from kb.model.joint import DEFAULT_AXIS, Joint
from kb.model.joints.contacts import ContactChain, Moved
from kb.model.joints.freedoms import joint_chains
from kb.model.joints.types import type_of
from kb.model.link_names import listed_links
from kb.model.mechanism import Mechanism, Point
from kb.model.topology import Edge, Loop, edges_of, loop_joints, tree_and_loops
from kb.numerics.arrays import Array
from kb.text import msg

_ASSEMBLED = 1e-6


class Closure(Equations):
    """The loops of a mechanism that has geometry.

    `gaps` opens joints: the 4×4 displacement that takes the joint as its first link has it (its `at` and
    axes) to where its second link has it. A key is a joint's name, or an `Edge` of a compound hinge.
    `offsets` gives couplings the value that their weighted sum must take instead of zero.
    """

    def __init__(
        self,
        mechanism: Mechanism,
        gaps: Mapping[Any, Array] | None = None,
        offsets: Mapping[str, float] | None = None,
    ) -> None:
        self.mechanism, self.links = mechanism, mechanism.links
        self.joint_chains = chains = joint_chains(mechanism)
        edges = edges_of(mechanism)
        self.tree, loops = tree_and_loops(edges, mechanism.ground)
        ties = [
            ({self.edge(name): w for name, w in coupling.terms.items()}, (offsets or {}).get(key, 0.0))
            for key, coupling in sorted(mechanism.couplings.items())
        ]
        opened = {key if isinstance(key, Edge) else self.edge(key): gap for key, gap in (gaps or {}).items()}
        super().__init__({edge: chains[edge.joint] for edge in edges}, loops, ties, opened)

    def part(self, edges: Sequence[Edge], loops: Sequence[Loop], ties: Sequence[int]) -> Equations:
        """The equations of some loops and couplings, the latter by their places in `ties`."""
        if len(edges) == len(self.edges):
            return self
        chains = {edge: self.chains[edge] for edge in edges}
        return Equations(chains, loops, [self.ties[i] for i in ties], whole=self.extent)

    def edge(self, joint: str) -> Edge:
        """Of a compound hinge, the one between its first two links."""
        return Edge(joint, *self.mechanism.joints[joint].links[:2])

    def coordinate(self, joint: str, index: int = 0) -> int:
        """The column of one of a joint's freedoms: its second link against its first."""
        return self.columns[self.edge(joint)][index]

    def close(self, q: Array, held: Sequence[int] = ()) -> tuple[Array, Array]:
        """The nearest closed pose with the same coordinates `held`, and the gap that is left."""
        return solving.close(self, q, held)

    def rates(self, q: Array, given: Sequence[int], values: Array) -> Array:
        """The rates of all coordinates when those `given` have these."""
        return solving.rates_for(self, q, given, values)

    def accelerations(self, q: Array, rates: Array, given: Sequence[int], values: Array) -> Array:
        return solving.rates_for(self, q, given, values, self.velocity_product(q, rates))

    @cached_property
    def _branches(self) -> tuple[Walks, list[int]]:
        """The walks out along the tree, and the step at which each link is reached."""
        steps: list[tuple[int, int, int, int]] = []
        reached = {self.mechanism.ground: -1}
        for edge, sign in self.tree:
            parent, child = (edge.first, edge.second)[::sign]
            reached[child] = self._cross(steps, edge, sign, reached[parent])
        return Walks(steps), [reached[link] for link in self.links]

    def _uncentred(self, poses: Array) -> Array:
        return rigid.translation(self.origin) @ poses @ rigid.translation(-self.origin)

    def link_poses(self, q: Array) -> Array:
        """(…, links, 4, 4), in the order of `mechanism.links`."""
        walks, ends = self._branches
        return np.moveaxis(self._uncentred(walks.frames(self.displacements(q))[ends]), 0, -3)

    def link_motions(self, q: Array, rates: Array, accelerations: Array) -> tuple[Array, Array]:
        """Each link's twist (ω, v) and its derivative (α, a), as (…, links, 6).

        A point p of the link has the velocity u = v + ω × p and the acceleration a + α × p + ω × u.
        """
        walks, ends = self._branches
        sums = self._motion(walks, q, rates, accelerations)
        twists, changes = (np.moveaxis(twist_about(x[ends], -self.origin), 0, -2) for x in sums)
        return twists, changes

    @cached_property
    def _joint_walks(self) -> Walks:
        """Step i crosses screw i, starting afresh at each edge."""
        steps: list[tuple[int, int, int, int]] = []
        for edge in self.edges:
            self._cross(steps, edge, 1, -1)
        return Walks(steps)

    def _first_link_poses(self, q: Array) -> Array:
        index = {link: i for i, link in enumerate(self.links)}
        return np.moveaxis(self.link_poses(q), -3, 0)[[index[edge.first] for edge in self.edges]]

    def own_twists(self, q: Array) -> Array:
        """(coordinates, …, 6): each one's twist in its joint's first link, as drawn."""
        walks = self._joint_walks
        screws = walks.twists(walks.frames(self.displacements(q)), self._own_twists(q))
        twists = np.zeros((self.size + 1, *q.shape[:-1], 6))
        np.add.at(twists, self.column, screws)
        return twist_about(twists[:-1], -self.origin)

    def joint_displacements(self, q: Array) -> Array:
        """(edges, …, 4, 4): each second link against the first."""
        lasts = [screws[-1] if screws else -1 for screws in self.screws.values()]
        return self._uncentred(self._joint_walks.frames(self.displacements(q))[lasts])

    def twists(self, q: Array) -> Array:
        """(…, coordinates, 6): the twist that each gives its joint's second link against the first."""
        owners = np.repeat(np.arange(len(self.edges)), [len(columns) for columns in self.columns.values()])
        return np.moveaxis(rigid.carry_twist(self._first_link_poses(q)[owners], self.own_twists(q)), 0, -2)

    def contact_poses(self, q: Array) -> dict[Edge, Array]:
        """What carries each edge's `at`: a cam's point of contact, the centre of a ball in its groove."""
        frames = self._uncentred(self._joint_walks.frames(self.displacements(q)))
        poses = {}
        for edge, first in zip(self.edges, self._first_link_poses(q), strict=True):
            carrying = self.chains[edge].contact
            poses[edge] = first @ frames[self.screws[edge][carrying - 1]] if carrying else first
        return poses

    def moved(self, q: Array) -> Mechanism:
        """The same mechanism drawn in this pose."""
        mechanism, poses = self.mechanism, dict(zip(self.links, self.link_poses(q), strict=True))
        contacts = self.contact_poses(q)
        joints = {}
        for name, joint in mechanism.joints.items():
            edge = self.edge(name)
            if isinstance(chain := self.chains[edge], ContactChain):
                sides = poses[edge.first], contacts[edge], poses[edge.second]
                joints[name] = chain.redrawn(joint, Moved(q[self.columns[edge][0]], *sides, poses))
                continue
            on_frame = type_of(joint).is_slide and edge.second == mechanism.ground
            contact = poses[edge.first] if on_frame else contacts[edge]
            joints[name] = _carried_joint(joint, contact, poses[edge.second])
            if chain.dof == 1:
                travel = float(q[self.columns[edge][0]])
                joints[name] = _advanced(joints[name], np.degrees(travel) if chain.turns else travel)
        points = {name: _carried_point(point, poses[point.link]) for name, point in mechanism.points.items()}
        bodies = {
            link: body.model_copy(
                update={
                    "centre": body.centre and _place(poses[link], body.centre),
                    "inertia": _turned_inertia(body.inertia, poses[link][:3, :3]),
                    "origin": body.origin and _place(poses[link], body.origin),
                    "rpy": _turned(poses[link], body.rpy),
                }
            )
            for link, body in mechanism.bodies.items()
        }
        return mechanism.model_copy(update={"joints": joints, "points": points, "bodies": bodies})


def _place(pose: Array, point: Any) -> tuple[float, ...]:
    return tuple(rigid.carry_point(pose, np.array(point)).tolist())


def _aim(pose: Array, direction: Any) -> tuple[float, ...]:
    turned = rigid.carry_direction(pose, np.array(direction))
    same = np.abs(turned - direction).max() < 1e-13 * np.abs(direction).max()
    return direction if same else tuple(turned.tolist())


def _turned(pose: Array, rpy: tuple[float, ...] | None) -> tuple[float, ...] | None:
    return rpy and rigid.rpy_of(pose[:3, :3] @ rigid.from_rpy(rpy))


def _carried_point(point: Point, pose: Array) -> Point:
    return point.model_copy(update={"at": _place(pose, point.at), "rpy": _turned(pose, point.rpy)})


def _advanced(joint: Joint, travel: float) -> Joint:
    """Its stops stay where they are on its links."""
    limits = joint.limits and tuple(float(limit - travel) for limit in joint.limits)
    position = None if joint.drawn_position is None else float(joint.drawn_position + travel)
    return joint.model_copy(update={"limits": limits, "drawn_position": position})


def _carried_joint(joint: Joint, contact: Array, second: Array) -> Joint:
    update: dict[str, Any] = {"at": _place(contact, joint.at)}
    if type_of(joint).directions:
        update["axis"] = _aim(contact, joint.axis)
    if joint.axis2:
        update["axis2"] = _aim(second, joint.axis2)
    if joint.normal:
        update["normal"] = _aim(contact, joint.normal)
    elif "normal" in type_of(joint).directions and (normal := _aim(contact, DEFAULT_AXIS)) != DEFAULT_AXIS:
        update["normal"] = normal
    return joint.model_copy(update=update)


def _turned_inertia(inertia: float | tuple[float, ...], turn: Array) -> float | tuple[float, ...]:
    if not isinstance(inertia, tuple) or np.allclose(turn, np.eye(3), rtol=0, atol=1e-13):
        return inertia
    return entries_of(turned_tensor(tensor_of(inertia), turn))


def assemble(
    mechanism: Mechanism,
    gaps: Mapping[Any, Array],
    offsets: Mapping[str, float] | None = None,
    held: Sequence[str] = (),
) -> Mechanism:
    """The mechanism in the nearest pose that closes the `gaps` (see `Closure`), the joints `held` unmoved."""
    closure = Closure(mechanism, gaps, offsets)
    still = [column for name in held for column in closure.columns[closure.edge(name)]]
    q, gap = solving.close(closure, closure.drawn, still, iterations=200)
    # A start with links in line can be a saddle, which any nudge leaves.
    for nudge in np.random.default_rng(0).normal(0, 0.1, (4, closure.size)):
        if gap > _ASSEMBLED:
            nudge[still] = 0
            start = closure.advance(q, nudge * closure.scale)
            q, gap = min(
                (q, gap), solving.close(closure, start, still, 200), key=lambda found: float(found[1])
            )
    if gap > _ASSEMBLED:
        row = int(np.abs(closure.residual(q)).argmax())
        if row >= 6 * len(closure.loops):
            raise KbError(
                msg(
                    "The coupling {name} cannot be met.",
                    name=quoted(sorted(mechanism.couplings)[row - 6 * len(closure.loops)]),
                )
            )
        loop = closure.loops[row // 6]
        raise KbError(
            msg(
                "The loop {joints} of the links {links} cannot be closed.",
                joints=quoted("-".join(loop_joints(loop))),
                links=listed_links((edge[1:][sign < 0] for edge, sign in loop[:12]), mechanism.name),
            )
        )
    return closure.moved(q)
