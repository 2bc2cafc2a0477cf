"""Idle freedoms: a rod that spins between two balls, a roller, a floating pin.

A link, or a few in a row, moves as one body about its own axis while everything round it stands still. It
must lie between two different links; held by one alone, it is simply hinged to it.
A driven joint is never idle.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np

from kb.geometry.rigid import carry_twist, inverse
from kb.geometry.screws import bracket, twist_about, unit
from kb.loops.closure import Closure
from kb.loops.plane import Plane
from kb.model.joints.types import type_of
from kb.model.topology import Edge, welded_bodies
from kb.numerics.arrays import Array
from kb.numerics.rank import null_space, span
from kb.numerics.tolerances import EXACT

_LONGEST_RUN = 4
_ON_ITS_AXIS = 1e-3
"""A rod that spins this nearly about its own axis moves nothing that matters. This names freedoms as idle; it
never adds or removes one."""
_AT_ONE_PLACE = 1e-6
"""In a flat drawing, coaxial joints have the very same place, and a tiny crank is a crank."""


@dataclass(frozen=True)
class Idle:
    links: tuple[str, ...]
    joints: tuple[str, ...]
    """Those in which it turns."""
    count: int


class _Search:
    def __init__(self, closure: Closure, tolerance: float) -> None:
        mechanism = closure.mechanism
        self.closure, self.tolerance = closure, tolerance
        self.body = welded_bodies(mechanism)
        self.ground = self.body[mechanism.ground]
        coupled = {name for coupling in mechanism.couplings.values() for name in coupling.joints}
        self.busy = coupled | {name for name, joint in mechanism.joints.items() if joint.driven}
        self.members: dict[str, list[str]] = {}
        for link, body in self.body.items():
            self.members.setdefault(body, []).append(link)
        # For each body and each of its joints: one edge, and a body on the other side.
        self.held: dict[str, dict[str, tuple[Edge, str]]] = {body: {} for body in self.members}
        for edge in closure.edges:
            first, second = self.body[edge.first], self.body[edge.second]
            if first != second:
                self.held[first].setdefault(edge.joint, (edge, second))
                self.held[second].setdefault(edge.joint, (edge, first))

    def runs(self) -> Iterator[tuple[list[str], list[tuple[Edge, str]]]]:
        """Single bodies, then rows of bodies with two joints each, with the edges that hold them."""
        moving = sorted(body for body in self.held if body != self.ground)
        for body in moving:
            yield [body], [(edge, body) for edge, _ in self.held[body].values()]
        for body in filter(self._is_binary, moving):
            for (back, _), (ahead, following) in (ends := list(self.held[body].values()), ends[::-1]):
                run = [body]
                while len(run) < _LONGEST_RUN and self._is_binary(following) and following not in run:
                    if len(self.closure.mechanism.joints[ahead.joint].links) > 2:
                        break
                    run.append(following)
                    ahead, following = next(
                        end for name, end in self.held[following].items() if name != ahead.joint
                    )
                    if run[0] < run[-1]:
                        yield run.copy(), [(back, body), (ahead, run[-1])]

    def _is_binary(self, body: str) -> bool:
        return body != self.ground and len(self.held[body]) == 2

    def _place(self, edge: Edge) -> Array:
        return np.array(self.closure.mechanism.joints[edge.joint].at)

    def _may_spin(self, holders: list[tuple[Edge, str]]) -> bool:
        """The quick refusals, which settle nearly every link of a large linkage."""
        if len(holders) < 2 or any(edge.joint in self.busy for edge, _ in holders):
            return False
        if len({self.held[body][edge.joint][1] for edge, body in holders}) < 2:
            return False
        joints = [self.closure.mechanism.joints[edge.joint] for edge, _ in holders]
        # Threads of different pitch drive each other however fine they are.
        pitches = [joint.pitch or 0.0 for joint in joints if type_of(joint).is_screw or type_of(joint).is_pin]
        if pitches and max(pitches) - min(pitches) > self.tolerance * max(map(abs, pitches)):
            return False
        hinges = [joint for joint in joints if type_of(joint).is_hinge]
        if len(hinges) < 2:
            return True
        x, y, z = (b - a for a, b in zip(hinges[0].at, hinges[1].at, strict=True))  # type: ignore[arg-type]
        u, v, w = hinges[0].axis
        apart = ((y * w - z * v) ** 2 + (z * u - x * w) ** 2 + (x * v - y * u) ** 2) / (u * u + v * v + w * w)
        return apart <= (3 * self.tolerance * self._reach(holders)) ** 2

    @cached_property
    def _sizes(self) -> dict[Edge, float]:
        sizes = zip(self.closure.loops, self.closure.sizes.tolist(), strict=True)
        return {edge: size for loop, size in sizes for edge, _ in loop}

    def _reach(self, holders: list[tuple[Edge, str]]) -> float:
        return min(self._sizes.get(holders[0][0], self.closure.extent), self._longest_reach)

    @cached_property
    def _longest_reach(self) -> float:
        """In a long chain, it is the links that show what is small."""
        ends = [[self._place(edge) for edge, _ in islice(held.values(), 2)] for held in self.held.values()]
        spans = [math.dist(*places) for places in ends if len(places) == 2]
        return max(10 * sum(spans) / max(len(spans), 1), 1e-3 * self.closure.extent)

    @cached_property
    def _samples(self) -> tuple[Array, Array]:
        """Each coordinate's twist in three poses of its joint, from the first link and from the second."""
        closure = self.closure
        q = np.random.default_rng(0).uniform(0.3, 1, (3, closure.size)) * closure.scale * [[0], [1], [-1]]
        twists = closure.own_twists(q)
        owners = [i for i, edge in enumerate(closure.edges) for _ in closure.columns[edge]]
        return twists, carry_twist(inverse(closure.joint_displacements(q))[owners], twists)

    def _resisted(self, edge: Edge, body: str, centre: Array, reach: float) -> Array:
        """Wrenches that vanish on just the motions of `body` which the joint allows in every pose."""
        twists = self._samples[self.body[edge.second] == body][self.closure.columns[edge]]
        twists = twist_about(twists, centre) * np.repeat([1, 1 / reach], 3)
        twists /= np.linalg.norm(twists, axis=-1, keepdims=True)
        return np.linalg.svd(twists.swapaxes(0, 1))[2][:, len(twists) :].reshape(-1, 6)

    def spins(self, run: list[str], holders: list[tuple[Edge, str]]) -> Array:
        """Twists about the first holder, in which the run moves alone."""
        if not self._may_spin(holders):
            return np.zeros((0, 6))
        centre, reach = self._place(holders[0][0]), self._reach(holders)
        resisted = np.vstack([self._resisted(edge, body, centre, reach) for edge, body in holders])
        spins = null_space(resisted, self.tolerance)
        inner = {edge for body in run for edge, _ in self.held[body].values()} - {edge for edge, _ in holders}
        # The joints within must keep to the axis as they move; a leg between two balls always has one.
        has_balls = all(self.closure.chains[edge].ball for edge, _ in holders)
        own = [t for edge in inner for t in self.closure.chains[edge].twists if t[:3].any() or not has_balls]
        if len(spins) and own:
            twists = unit(twist_about(np.array(own), centre) * np.repeat([1, 1 / reach], 3))
            drift = bracket(spins[:, None], twists).reshape(len(spins), -1)
            spins = null_space(drift.T, 3 * self.tolerance) @ spins
        shifted = spins * np.repeat([1, reach], 3)
        return twist_about(shifted, self.closure.origin - centre) * np.repeat([1, 1 / self.closure.extent], 3)


def find_idle(closure: Closure, plane: Plane | None) -> list[Idle]:
    tolerance = _ON_ITS_AXIS
    if plane:
        depths = np.array([joint.at for joint in closure.mechanism.joints.values()]) @ plane.normal
        if np.ptp(depths) < EXACT * closure.extent:
            tolerance = _AT_ONE_PLACE
    search, found = _Search(closure, tolerance), []
    known: dict[str, list[tuple[list[str], Array]]] = {}
    for run, holders in sorted(search.runs(), key=lambda found: len(found[0])):
        if not len(spins := search.spins(run, holders)):
            continue
        # Two pieces of a rod that spin on their own also spin together, which is nothing new.
        overlapping = {id(entry): entry for body in run for entry in known.get(body, [])}.values()
        bodies = list(dict.fromkeys([*run, *(body for others, _ in overlapping for body in others)]))
        before = [_as_motions(*entry, bodies) for entry in overlapping]
        ranks = [
            len(span(np.vstack(rows), 10 * search.tolerance)) if rows else 0
            for rows in (before, [*before, _as_motions(run, spins, bodies)])
        ]
        if ranks[1] > ranks[0]:
            entry = (run, spins)
            for body in run:
                known.setdefault(body, []).append(entry)
            links = sorted(link for body in run for link in search.members[body])
            found.append(Idle(tuple(links), tuple(edge.joint for edge, _ in holders), ranks[1] - ranks[0]))
    return found


def _as_motions(run: list[str], spins: Array, bodies: list[str]) -> Array:
    return np.hstack([span(spins) * (body in run) for body in bodies])
