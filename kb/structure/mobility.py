"""The true mobility of a mechanism, part by part."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from kb.loops.closure import Closure
from kb.loops.equations import Equations
from kb.loops.plane import TOLERANCE, Plane, find_plane
from kb.model.topology import Edge, merged
from kb.numerics.arrays import Array
from kb.structure.finite import Branch, Explorer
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
    def shaky_joints(self) -> list[str]:
        """Those that have a first-order motion which is finite on no branch."""
        if not self.branches or (strained := self.branches[0].strained) is None:
            return []
        shift = np.abs(strained - self.branches[0].pose) / self.equations.scale
        moved = shift > shift.max() / 50
        return [edge.joint for edge, columns in self.equations.columns.items() if moved[columns].any()]

    @property
    def slack(self) -> float:
        return self.branches[0].slack if self.branches else 0.0


@dataclass(frozen=True)
class Mobility:
    closure: Closure
    plane: Plane | None
    tolerance: float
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

    @property
    def regular_pose(self) -> Array:
        """The drawn pose, with each part that is singular there moved out along its most mobile branch."""
        q = self.closure.drawn
        for part in self.parts:
            if part.is_singular:
                q[[c for edge in part.equations.edges for c in self.closure.columns[edge]]] = part.branches[
                    0
                ].pose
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


def _split(closure: Closure) -> Iterator[tuple[Equations, list[int]]]:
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
        if len(edges) == len(closure.edges):
            yield closure, own_ties
        else:
            chains = {edge: closure.chains[edge] for edge in edges}
            part = [closure.loops[i] for i in own_loops], [closure.ties[i] for i in own_ties]
            yield Equations(chains, *part, whole=closure.extent), own_ties


def find_mobility(closure: Closure, tolerance: float | None = None) -> Mobility:
    """First-order and finite mobility. See `plane.TOLERANCE` for the tolerance."""
    tolerance = TOLERANCE if tolerance is None else tolerance
    plane = find_plane(
        closure.mechanism, tolerance, {edge.joint: chain for edge, chain in closure.chains.items()}
    )
    parts = []
    for equations, ties in _split(closure):
        first = (
            first_order(equations, plane, tolerance, closure.extent)
            if equations.size
            else FirstOrder(0, None)
        )
        # Where no constraint repeats another, the implicit function theorem makes every motion finite.
        must_move = first.motions is not None and first.nullity > 0
        branches = (
            Explorer(equations, first, tolerance, plane.tilt if plane else 0).branches() if must_move else []
        )
        parts.append(Part(equations, ties, first, branches))
    return Mobility(
        closure, plane, tolerance, parts, closure.size - sum(part.equations.size for part in parts)
    )
