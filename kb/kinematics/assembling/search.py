"""All the ways to put the links of a planar linkage together, Assur group by Assur group."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import islice, product
from typing import NamedTuple

import numpy as np

from kb.errors import LimitError
from kb.kinematics.assembling.group import Group, Position
from kb.kinematics.assembling.quadrics import SAME, real_roots, some_roots
from kb.kinematics.assembling.shapes import Pose, Shape, marks
from kb.model.link_names import listed_links
from kb.model.mechanism import Mechanism
from kb.numerics.arrays import Array
from kb.numerics.tolerances import EXACT
from kb.structure.assur import Decomposition, decompose
from kb.text import msg

MAX_WORK = 6000
"""Dyads solved in one search: a few seconds."""
MAX_LINKS_AT_ONCE = 40
"""In one system of equations: a group with the links that inputs and welds lock to it."""
_WORK_A_PATH = 2
_LINKS_A_WORK = 50
"""Handing on the poses of so many links takes as long as solving a dyad."""
_MOST_MIRRORINGS_TRIED = 16
_ORDER_DIGITS = 6
"""Assemblies are ordered by numbers rounded to this, so that round-off breaks no tie."""


class Step(NamedTuple):
    links: tuple[str, ...]
    joints: dict[str, tuple[str, ...]]
    """Each with one link that is in place, if it has any, and then its links in this step."""
    needs: tuple[str, ...]
    """The earlier links that it hangs on."""


class Solution(NamedTuple):
    poses: dict[str, Pose]
    firmness: float
    """0 at a dead point or a change point."""


def groups_of(mechanism: Mechanism, held: Collection[str], welds: Collection[str] = ()) -> Decomposition:
    """With the joints `held` as inputs, and any more that it takes to fix every link."""
    joints = {name: j.model_copy(update={"driven": name in held}) for name, j in mechanism.joints.items()}
    freedoms = {name: int(name not in welds) for name in joints}
    return decompose(mechanism.model_copy(update={"joints": joints, "couplings": {}}), freedoms)


def held_joints(mechanism: Mechanism, stated: Collection[str], welds: Collection[str] = ()) -> list[str]:
    """Those whose position is `stated`, and the driven and coupled ones that these leave free."""

    def lacking(held: Collection[str]) -> int:
        return len(groups_of(mechanism, held, welds).inputs) - len(held)

    joints = mechanism.joints
    driven = [name for name, joint in joints.items() if joint.driven and name not in (*stated, *welds)]
    # Counting misses the freedom of special lengths, so it decides only where a driven joint may yield.
    yields = any(not joints[name].driven for name in stated)
    held = [*stated] if yields else [*stated, *driven]
    coupled = (name for coupling in mechanism.couplings.values() for name in coupling.joints)
    others = [name for name in dict.fromkeys((*driven, *coupled)) if name not in held]
    needed = lacking(held) if others else 0
    for name in others[:MAX_LINKS_AT_ONCE]:
        if needed and lacking([*held, name]) < needed:
            held, needed = [*held, name], needed - 1
    return held


class Search:
    """`shapes` has each link's shape, or its mirror images too."""

    def __init__(
        self,
        mechanism: Mechanism,
        shapes: Mapping[str, Sequence[Shape]],
        held: Collection[str],
        welds: Collection[str] = (),
    ) -> None:
        self._mechanism, self._shapes = mechanism, shapes
        self._size = max(forms[0].size for forms in shapes.values())
        found, ground = groups_of(mechanism, held, welds), mechanism.ground
        self.inputs = {name: self._ends(name, name in held) for name in found.inputs}
        """The two links that each one holds together, the ground first."""
        self._locked = self.inputs | {name: mechanism.joints[name].links for name in welds}
        self.has_passive_links = any(group.passive for group in found.groups)
        groups = [group.links for group in found.groups]
        grouped = {ground, *(link for links in groups for link in links)}
        groups[:0] = [(ground,), *self._driven_parts([x for x in mechanism.links if x not in grouped])]
        self._rank = {link: i for i, links in enumerate(groups) for link in links}
        self.links = list(self._rank)
        """In the order in which they are placed."""
        self._steps = self._steps_of(groups)
        self._work = self._farthest = 0

    def _ends(self, name: str, is_given: bool) -> tuple[str, ...]:
        links, ground = self._mechanism.joints[name].links, self._mechanism.ground
        if ground not in (links := links[:2] if is_given else links):
            return links[:2]
        return ground, min(link for link in links if link != ground)

    def _driven_parts(self, links: Sequence[str]) -> list[tuple[str, ...]]:
        """One by one those that inputs and welds place from the ground, and then any that are left."""
        import networkx as nx

        locks = nx.Graph([(ends[0], other) for ends in self._locked.values() for other in ends[1:]])
        locks.add_node(ground := self._mechanism.ground)
        reached = dict.fromkeys(link for _, link in nx.bfs_edges(locks, ground))
        rest = tuple(link for link in links if link not in reached)
        return [*((link,) for link in reached), *[rest] * bool(rest)]

    def _steps_of(self, groups: Sequence[tuple[str, ...]]) -> list[Step]:
        joints: list[dict[str, tuple[str, ...]]] = [{} for _ in groups]
        needs: list[dict[str, None]] = [{} for _ in groups]
        for name, joint in self._mechanism.joints.items():
            first, *others = sorted(joint.links, key=self._rank.__getitem__)
            for index in {self._rank[link] for link in others}:
                joints[index][name] = (first, *(link for link in others if self._rank[link] == index))
                needs[index] |= {
                    link: None for link in (first, *self._locked.get(name, ())) if self._rank[link] < index
                }
        return [Step(links, own, tuple(on)) for links, own, on in zip(groups, joints, needs, strict=True)]

    @property
    def stuck(self) -> Step:
        """The farthest group that did not close."""
        return self._steps[self._farthest]

    def solutions(self, positions: Mapping[str, Position], slack: float = EXACT) -> Iterator[Solution]:
        """All of them in order, the last group's changing fastest. An input with no position is at 0.

        A link that only repeats a motion may miss its joints by the share `slack` of the largest link.
        """
        poses: dict[str, Pose] = {}
        solved: dict[tuple[object, ...], list[Solution]] = {}
        path: list[tuple[list[Solution], int]] = []
        while True:
            if len(path) == len(self._steps):
                yield Solution(dict(poses), min(branches[i].firmness for branches, i in path))
                self._spend(len(poses) // _LINKS_A_WORK)
            else:
                step = self._steps[len(path)]
                hung_on = {link: poses[link] for link in step.needs}
                if (key := (len(path), *hung_on.values())) not in solved:
                    solved[key] = self._branches(step, hung_on, positions, slack)
                if solved[key]:
                    path.append((solved[key], 0))
                    poses |= solved[key][0].poses
                    continue
                self._farthest = max(self._farthest, len(path))
                self._spend(1)
                # Only another branch of a group that it hangs on can help.
                del path[max((self._rank[link] for link in step.needs), default=-1) + 1 :]
            while path and path[-1][1] + 1 == len(path[-1][0]):
                path.pop()
            if not path:
                return
            branches, i = path.pop()
            path.append((branches, i + 1))
            poses |= branches[i + 1].poses

    def closed_anyhow(self, positions: Mapping[str, Position]) -> Iterator[dict[str, Pose]]:
        """Some poses in which all loops close, with only the inputs that have a position held."""
        ground, *links = self._mechanism.links
        if not 0 < len(links) <= MAX_LINKS_AT_ONCE:
            return
        joints = {
            name: tuple(sorted(joint.links, key=self._rank.__getitem__))
            for name, joint in self._mechanism.joints.items()
        }
        mirrorings = product(*(self._shapes[link] for link in (ground, *links)))
        for base, *shapes in islice(mirrorings, _MOST_MIRRORINGS_TRIED):
            group = Group(dict(zip(links, shapes, strict=True)), {ground: Pose(base)}, joints)
            for name, ends in joints.items():
                group.join(name, ends)
            for name, position in positions.items():
                group.hold(name, self.inputs[name], position)
            for x in some_roots(*group.equations()):
                yield {ground: Pose(base)} | group.poses(x)

    def _spend(self, work: int) -> None:
        self._work += work
        if self._work <= MAX_WORK:
            return
        stopped = msg("The search for assemblies was stopped at its limit of {n} groups solved.", n=MAX_WORK)
        if self._farthest:
            links = listed_links(self.stuck.links, self._mechanism.name)
            stopped += msg(" The links {links} did not close: check their lengths.", links=links)
        raise LimitError(stopped)

    def _branches(
        self, step: Step, hung_on: Mapping[str, Pose], positions: Mapping[str, Position], slack: float
    ) -> list[Solution]:
        """The solutions of one step on the links before it; those with mirrored links come last."""
        if step is self._steps[0]:
            return [Solution({step.links[0]: Pose(shape)}, 1.0) for shape in self._shapes[step.links[0]]]
        if len(step.links) > MAX_LINKS_AT_ONCE:
            raise LimitError(msg("At most {n} links are assembled in one group.", n=MAX_LINKS_AT_ONCE))
        branches: list[Solution] = []
        seen: list[Array] = []
        scale: tuple[complex, float] | None = None
        for shapes in product(*(self._shapes[link] for link in step.links)):
            group = Group(dict(zip(step.links, shapes, strict=True)), hung_on, step.joints)
            for name, links in step.joints.items():
                group.join(name, links)
                if (ends := self._locked.get(name)) and self._steps[
                    max(map(self._rank.__getitem__, ends))
                ] is step:
                    group.hold(name, ends, positions.get(name, 0.0))
            roots = real_roots(*group.equations(), slack * max(self._size / group.size, 1))
            self._spend(1 + _WORK_A_PATH * roots.paths)
            found = [
                Solution(group.poses(x), firm) for x, firm in zip(roots.real, roots.firmness, strict=True)
            ]
            scale = scale or (group.origin, group.size)
            for branch in sorted(found, key=lambda x: self._order(step, {**hung_on, **x.poses}, group.size)):
                # A bare slotted link that is turned end for end is where it was.
                new = marks(branch.poses.values(), *scale, step.joints)
                if all(np.abs(new - old).max() > SAME for old in seen):
                    branches.append(branch)
                    seen.append(new)
        return branches

    def _order(self, step: Step, poses: Mapping[str, Pose], size: float) -> list[float]:
        """An open dyad has its middle hinge to the left of the line from its later pin to its earlier one,
        its slider farther along the guide, or its guide pointing from the first link's pin to the second's.
        Otherwise the solution with the higher inner hinges comes first."""
        free = {name: x for name, x in step.joints.items() if set(x) != set(self._locked.get(name, ()))}
        at = {name: poses[x[0]].place(name) / size for name, x in free.items()}
        along = {
            name: poses[x[0]].guide(name) for name, x in free.items() if name in poses[x[0]].shape.guides
        }
        inner = [name for name, links in free.items() if links[0] in step.links]
        outer = sorted((name for name in free if name not in inner), key=lambda x: -self._rank[free[x][0]])
        merits: list[float] = []
        if (len(inner), len(outer)) == (1, 2):
            (middle,), (later, earlier) = inner, outer
            span = at[earlier] - at[later]
            if not along:
                merits = [((at[middle] - at[later]) * span.conjugate()).imag]
            elif middle not in along:
                merits = [(at[middle] / next(iter(along.values()))).real]
            else:
                is_first = self._mechanism.joints[middle].links[0] in free[later]
                merits = [((span if is_first else -span) / along[middle]).real]
        for place in (along.get(name, at[name]) for name in inner):
            merits += [place.imag, place.real]
        return [-round(merit, _ORDER_DIGITS) for merit in merits]
