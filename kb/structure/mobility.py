"""The true mobility of exact geometry, part by part.

1. The loops are split into parts that share no joint.
2. The nullity of a part's Jacobian is its first-order mobility (`first_order`).
3. If no constraint repeats another, every such motion is finite, by the implicit function theorem.
4. Otherwise a motion is finite if the loops close again after a step along it (`finite`).
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from kb.loops.closure import Closure
from kb.loops.equations import Equations
from kb.loops.plane import Plane, find_plane
from kb.model.topology import Edge, merged
from kb.numerics.arrays import Array
from kb.numerics.tolerances import EXACT
from kb.structure.finite import Branch, BranchSearch, steps_for
from kb.structure.first_order import FirstOrder, first_order


@dataclass(frozen=True)
class Part:
    """Loops and couplings that share joints. Parts move independently of each other."""

    equations: Equations
    ties: list[int]
    """Which of the mechanism's couplings, in the order of their names."""
    first: FirstOrder
    branches: list[Branch]
    """The most mobile first; empty when there was no need to move."""

    @property
    def mobility(self) -> int:
        return len(self.branches[0].held) if self.branches else self.first.nullity

    @property
    def is_singular(self) -> bool:
        return self.mobility < self.first.nullity

    @property
    def strained_pose(self) -> Array:
        branch = self.branches[0]
        return branch.pose if branch.strained is None else branch.strained

    @property
    def shaky_joints(self) -> list[str]:
        """Those that have a first-order motion which is finite on no branch."""
        if not self.branches or (strained := self.branches[0].strained) is None:
            return []
        shift = np.abs(strained - self.branches[0].pose) / self.equations.scale
        moved = shift > shift.max() / 50
        return [edge.joint for edge, columns in self.equations.columns.items() if moved[columns].any()]


@dataclass(frozen=True)
class Mobility:
    closure: Closure
    plane: Plane | None
    parts: list[Part]
    open_freedoms: int
    """Those of the joints that are in no loop and no coupling."""

    @property
    def finite(self) -> int:
        return self.open_freedoms + sum(part.mobility for part in self.parts)

    @property
    def first_order(self) -> int:
        return self.open_freedoms + sum(part.first.nullity for part in self.parts)

    @property
    def redundant(self) -> int:
        return self.finite - (self.closure.size - self.closure.rows)

    def regular_pose(self, strained: bool = False) -> Array:
        """The drawn pose, with each part that is singular there moved out along its most mobile branch.

        If `strained`, shaky motions are forced too, so that only the redundant constraints repeat others.
        """
        q = self.closure.drawn
        for part in self.parts:
            if part.is_singular:
                columns = [column for edge in part.equations.edges for column in self.closure.columns[edge]]
                q[columns] = part.strained_pose if strained else part.branches[0].pose
        return q

    @property
    def moved_joints(self) -> set[str]:
        """Joints that were seen to move, in the parts that had to be moved to know."""
        return {
            edge.joint
            for part in self.parts
            if part.branches
            for edge, columns in part.equations.columns.items()
            if np.abs(part.branches[0].pose[columns] / part.equations.scale[columns]).sum() > 1e-2
        }


def independent_parts(closure: Closure) -> Iterator[tuple[Equations, list[int]]]:
    """Each with the places of its couplings in `closure.ties`."""
    loops = [[edge for edge, _ in loop] for loop in closure.loops]
    ties = [list(weights) for weights, _ in closure.ties]
    leader = merged(closure.edges, loops + ties)
    members: dict[Edge, tuple[list[int], list[int], list[Edge]]] = {}
    for kind, sets in enumerate((loops, ties)):
        for i, edges in enumerate(sets):
            members.setdefault(leader[edges[0]], ([], [], []))[kind].append(i)  # type: ignore[arg-type]
    for edge in closure.edges:
        if leader[edge] in members:
            members[leader[edge]][2].append(edge)
    for own_loops, own_ties, edges in members.values():
        yield closure.part(edges, [closure.loops[i] for i in own_loops], own_ties), own_ties


def part_of(equations: Equations, ties: list[int], plane: Plane | None) -> Part:
    first = first_order(equations, plane)
    must_move = first.motions is not None
    return Part(
        equations,
        ties,
        first,
        BranchSearch(equations, first, steps_for(first)).branches() if must_move else [],
    )


def find_mobility(closure: Closure) -> Mobility:
    """First-order and finite mobility. Three hinges in line give way a little, but do not move:

    >>> from kb import load
    >>> joints = {f"J{i}": {"type": "revolute", "links": [i, (i + 1) % 3], "at": [i, 0]} for i in range(3)}
    >>> found = find_mobility(Closure(load({"ground": 0, "joints": joints})))
    >>> found.first_order, found.finite
    (1, 0)
    """
    plane = find_plane(closure.mechanism, EXACT, closure.joint_chains)
    parts = [part_of(equations, ties, plane) for equations, ties in independent_parts(closure)]
    return Mobility(closure, plane, parts, closure.size - sum(part.equations.size for part in parts))
