"""The Assur groups of a planar mechanism, in solving order.

Every link has three freedoms, and every constraint is assigned to one of them (a bipartite matching, found
as in the pebble game). A link depends on the others in the constraints assigned to it, and the strongly
connected parts of that dependence are the groups: the Dulmage–Mendelsohn decomposition.
"""

from collections import Counter, deque
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

from kb.model.joints.types import type_of
from kb.model.mechanism import Mechanism
from kb.model.topology import Edge, loop_joints, merged, tree_and_loops

_MOST_INPUTS_COMPARED = 8
_MOST_CONTOURS_MINIMISED = 12
_PIN = "\t"
"""Starts the name of a compound hinge's pin, as no link's name can."""


@dataclass(frozen=True)
class Group:
    links: tuple[str, ...]
    group_class: int
    """Artobolevsky's: the pairs in its largest inner contour, or on one link; 2 for a dyad."""
    order: int
    """The pairs that join it to links already placed."""
    joints: tuple[str, ...]
    """Those pairs and its inner ones; couplings are not listed."""
    passive: bool
    """One link with more constraints than freedoms, which only repeats a motion that is already fixed."""


@dataclass(frozen=True)
class Decomposition:
    inputs: tuple[str, ...]
    """The driven joints, and any that had to be chosen."""
    input_links: tuple[str, ...]
    """Links that the inputs place directly: the mechanisms of class 1."""
    groups: tuple[Group, ...]


@dataclass(frozen=True)
class _Pair:
    name: str
    bodies: tuple[str, ...]
    constraints: int
    is_joint: bool = True


class _Matching:
    """Constraints assigned to the freedoms of bodies. The ground has none to give."""

    def __init__(self, ground: str, pairs: Sequence[_Pair]) -> None:
        self.assigned: dict[str, list[tuple[str, ...]]] = {body: [] for pair in pairs for body in pair.bodies}
        self.assigned[ground] = []
        self.fixed = {ground}
        for pair in pairs:
            for _ in range(pair.constraints):
                self.add(pair.bodies)

    def has_room(self, body: str) -> bool:
        return body not in self.fixed and len(self.assigned[body]) < (2 if body.startswith(_PIN) else 3)

    def add(self, constraint: tuple[str, ...]) -> bool:
        """Assign it, passing others along to make room; False if it repeats those already there."""
        came: dict[str, tuple[str | None, tuple[str, ...]]] = {
            body: (None, constraint) for body in constraint if body not in self.fixed
        }
        queue = deque(came)
        while queue:
            body: str | None = queue.popleft()
            assert body is not None
            if self.has_room(body):
                while body is not None:
                    giver, passed = came[body]
                    self.assigned[body].append(passed)
                    if giver is not None:
                        self.assigned[giver].remove(passed)
                    body = giver
                return True
            for held in self.assigned[body]:
                for other in held:
                    if other not in came and other not in self.fixed:
                        came[other] = (body, held)
                        queue.append(other)
        self.fixed.update(came)
        return False

    def components(self) -> Iterator[list[str]]:
        """Strongly connected, each after those that it depends on (Tarjan, without recursion)."""
        number: dict[str, int] = {}
        low: dict[str, int] = {}
        stack: list[str] = []
        for start in self.assigned:
            path = [] if start in number else [(start, self._needs(start))]
            while path:
                body, needs = path[-1]
                if body not in number:
                    number[body] = low[body] = len(number)
                    stack.append(body)
                if (other := next(needs, None)) is not None:
                    if other not in number:
                        path.append((other, self._needs(other)))
                    elif other in low:
                        low[body] = min(low[body], number[other])
                    continue
                path.pop()
                if path:
                    low[path[-1][0]] = min(low[path[-1][0]], low[body])
                if low[body] == number[body]:
                    component = []
                    while body in low:
                        component.append(stack.pop())
                        del low[component[-1]]
                    yield component

    def _needs(self, body: str) -> Iterator[str]:
        return iter(sorted({other for held in self.assigned[body] for other in held}))


class _Structure:
    """The mechanism with the joints `locked` taken as rigid."""

    def __init__(
        self, mechanism: Mechanism, freedoms: Mapping[str, int], locked: Mapping[str, Sequence[str]]
    ) -> None:
        self.mechanism, joints = mechanism, sorted(mechanism.joints.items())
        welds = [joint.links for name, joint in joints if not freedoms[name]]
        self.body = merged(mechanism.links, [*welds, *locked.values()])
        self.ground = self.body[mechanism.ground]
        pairs = []
        for name, joint in joints:
            bodies = self._bodies(joint.links)
            if len(bodies) > 2:
                pairs += [_Pair(name, (_PIN + name, body), 2) for body in bodies]
            elif len(bodies) == 2 and freedoms[name] < 3:
                pairs.append(_Pair(name, bodies, 3 - freedoms[name]))
        for name, coupling in sorted(mechanism.couplings.items()):
            ends = [self._bodies(mechanism.joints[joint].links) for joint, w in coupling.terms.items() if w]
            if bodies := self._bodies([body for pair in ends if len(pair) == 2 for body in pair]):
                pairs.append(_Pair(name, bodies, 1, is_joint=False))
        self.around: dict[str, list[_Pair]] = {body: [] for body in self.body.values()}
        for pair in pairs:
            for body in pair.bodies:
                self.around.setdefault(body, []).append(pair)
        # A constraint that repeats others is the one farthest from the ground.
        self.depth = self._depths()
        pairs.sort(key=lambda pair: sorted(self.depth[body] for body in pair.bodies))
        self.matching = _Matching(self.ground, [*pairs, _Pair("", tuple(sorted(self.around)), 0)])

    def _bodies(self, links: Sequence[str]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self.body[link] for link in links))

    def _depths(self) -> dict[str, int]:
        depth, queue = dict.fromkeys(self.around, len(self.around)) | {self.ground: 0}, deque([self.ground])
        while queue:
            body = queue.popleft()
            for other in (other for pair in self.around[body] for other in pair.bodies):
                if depth[other] > depth[body] + 1:
                    depth[other] = depth[body] + 1
                    queue.append(other)
        return depth

    def groups(self) -> Iterator[Group]:
        links: dict[str, list[str]] = {}
        for link in sorted(self.body):
            links.setdefault(self.body[link], []).append(link)
        placed = {self.ground}
        for component in self.matching.components():
            needs = {other for body in component for held in self.matching.assigned[body] for other in held}
            if any(map(self.matching.has_room, component)) or not needs <= placed.union(component):
                continue
            if bodies := sorted(set(component) & links.keys() - {self.ground}):
                yield self._group(bodies, placed, [link for body in bodies for link in links[body]])
            placed.update(component)
            placed.update(
                b for body in component for p in self.around[body] for b in p.bodies if b[0] == _PIN
            )

    def _group(self, bodies: list[str], placed: set[str], links: list[str]) -> Group:
        inside = set(bodies)
        pairs = dict.fromkeys(pair for body in bodies for pair in self.around[body])
        pins = Counter(pair.bodies[0] for pair in pairs if pair.bodies[0][0] == _PIN)
        known = inside | {pin for pin, count in pins.items() if count > 1}
        own = [pair for pair in pairs if all(body in known or body in placed for body in pair.bodies)]
        inner, order = [], 0
        for pair in own:
            ends = [body for body in pair.bodies if body not in placed]
            order += len(ends) < len(pair.bodies)
            if pair.constraints == 1:
                # A higher pair stands for a link with a hinge at each end.
                stand_in = f"{_PIN}{_PIN}{pair.is_joint}{pair.name}"
                inner += [Edge(f"{stand_in}{_PIN}{body}", stand_in, body) for body in ends]
            elif len(ends) == 2:
                inner.append(Edge(pair.name, *ends))
        on_a_link = Counter(body for edge in inner for body in edge[1:] if body not in pins)
        contours = _contours(inner, bodies[0], pins)
        only_slides = all(x.is_joint and type_of(self.mechanism.joints[x.name]).is_slide for x in own)
        # Two slides hold a wedge's angle twice over, but both are needed to place it.
        passive = len(bodies) == 1 and sum(pair.constraints for pair in own) > 3 + only_slides
        joints = tuple(sorted({pair.name for pair in own if pair.is_joint}))
        return Group(tuple(sorted(links)), max(2, *on_a_link.values(), *contours, 2), order, joints, passive)


def _contours(inner: list[Edge], root: str, pins: Collection[str]) -> list[int]:
    """How many pairs there are in each of a group's shortest independent loops."""
    loops = tree_and_loops(inner, root)[1]
    if not 1 < len(loops) <= _MOST_CONTOURS_MINIMISED:
        return [len(loop_joints(loop)) for loop in loops]
    import networkx as nx

    graph = nx.Graph()
    graph.add_weighted_edges_from((edge.first, edge.second, 1 if edge.first in pins else 2) for edge in inner)
    return [sum(body not in pins for body in cycle) for cycle in nx.minimum_cycle_basis(graph, "weight")]


def decompose(
    mechanism: Mechanism,
    freedoms: Mapping[str, int],
    idle: Sequence[tuple[str, str]] = (),
    inputs_needed: int = 0,
    movable: Collection[str] = (),
) -> Decomposition:
    """Split a planar mechanism, given `Plane.freedoms`, into its inputs and Assur groups.

    `idle` pairs each roller with the link that it spins on; they are taken as one. If the driven joints do
    not fix the motion, more inputs are chosen, at the ground where possible and for the lowest class.
    Counting misses motions that special geometry allows, so `movable` joints make up `inputs_needed`.
    """
    joints = mechanism.joints
    usable = [name for name in sorted(joints) if freedoms[name] == 1]
    driven = [name for name in usable if joints[name].driven]
    rollers = {_PIN + str(i): pair for i, pair in enumerate(idle)}

    def ends(name: str) -> tuple[str, ...]:
        links = joints[name].links
        if joints[name].driven or len(links) == 2 or mechanism.ground not in links:
            return links[:2]
        return mechanism.ground, min(link for link in links if link != mechanism.ground)

    def structure(inputs: Sequence[str]) -> _Structure:
        return _Structure(mechanism, freedoms, {name: ends(name) for name in inputs} | rollers)

    def split(inputs: Sequence[str], parts: _Structure) -> Decomposition:
        still = merged(mechanism.links, (joint.links for name, joint in joints.items() if not freedoms[name]))
        at_rest = still[mechanism.ground]
        first = [
            link for link in sorted(parts.body) if parts.body[link] == parts.ground and still[link] != at_rest
        ]
        return Decomposition(tuple(inputs), tuple(first), tuple(parts.groups()))

    def completed(candidates: Sequence[str]) -> list[str]:
        inputs, parts = list(driven), structure(driven)
        ends_of = {name: tuple({parts.body[link]: None for link in ends(name)}) for name in candidates}
        inputs += [
            name for name in candidates if len(ends_of[name]) == 2 and parts.matching.add(ends_of[name])
        ]
        spare = [
            name for name in candidates if name in movable and name not in inputs and len(ends_of[name]) == 2
        ]
        return inputs + spare[: max(inputs_needed - len(inputs), 0)]

    given = structure(driven)
    if len(driven) >= inputs_needed and not any(map(given.matching.has_room, given.around)):
        return split(driven, given)
    candidates = [name for name in usable if name not in driven]
    candidates.sort(key=lambda name: sorted(given.depth[given.body[link]] for link in ends(name)))
    candidates.sort(key=lambda name: mechanism.ground not in joints[name].links)
    at_ground = sum(mechanism.ground in joints[name].links for name in candidates)
    starts = range(max(1, min(at_ground, _MOST_INPUTS_COMPARED) if len(joints) <= 100 else 1))
    choices = dict.fromkeys(
        tuple(completed(candidates[i : i + 1] + candidates[:i] + candidates[i + 1 :])) for i in starts
    )
    return min(
        (split(inputs, structure(inputs)) for inputs in choices),
        key=lambda found: max((group.group_class for group in found.groups), default=0),
    )
