"""The structural analysis of a mechanism, each result computed when it is first asked for."""

from functools import cached_property

from kb.errors import LimitError
from kb.loops.closure import Closure
from kb.model.mechanism import Mechanism
from kb.structure import formulas
from kb.structure.assur import Decomposition, decompose
from kb.structure.general_geometry import with_general_geometry
from kb.structure.idle import Idle, find_idle
from kb.structure.mobility import find_mobility
from kb.structure.redundancy import Redundancy, find_redundancies
from kb.text import msg

MAX_LINKS = 3_000
MAX_PAIRS = 6_000


def count_pairs(mechanism: Mechanism) -> int:
    """A compound hinge of k links is k − 1 pairs."""
    return sum(len(joint.links) - 1 for joint in mechanism.joints.values())


def check_size(mechanism: Mechanism) -> None:
    links, pairs = len(mechanism.links), count_pairs(mechanism) + len(mechanism.couplings)
    if links > MAX_LINKS or pairs > MAX_PAIRS:
        raise LimitError(
            msg(
                "The mechanism has {links} links and {pairs} joints; the analysis takes up to {most} and "
                "{limit}.",
                links=links,
                pairs=pairs,
                most=MAX_LINKS,
                limit=MAX_PAIRS,
            )
        )


class Analysis:
    """Of exact geometry, with `mobility` computed at once. A bare structure gets general geometry."""

    def __init__(self, mechanism: Mechanism) -> None:
        check_size(mechanism)
        self.is_bare = not mechanism.has_geometry
        self.mechanism = with_general_geometry(mechanism) if self.is_bare else mechanism
        self.closure = Closure(self.mechanism)
        self.mobility = find_mobility(self.closure)
        self.plane = self.mobility.plane

    @cached_property
    def malyshev(self) -> formulas.Formula:
        return formulas.malyshev(self.mechanism)

    @cached_property
    def chebyshev(self) -> formulas.Formula | None:
        return formulas.chebyshev(self.mechanism, self.plane.freedoms) if self.plane else None

    @cached_property
    def idle_spins(self) -> list[Idle]:
        return find_idle(self.closure, self.plane) if self.mobility.finite else []

    @property
    def idle(self) -> int:
        return min(sum(spin.count for spin in self.idle_spins), self.mobility.finite)

    @cached_property
    def redundancies(self) -> list[Redundancy]:
        return find_redundancies(self.mobility)

    @cached_property
    def assur(self) -> Decomposition | None:
        if self.plane is None:
            return None
        rollers = []
        for spin in self.idle_spins:
            for name in [name for name in spin.joints if self.plane.freedoms[name] == 1][:1]:
                links = self.mechanism.joints[name].links
                rollers.append((spin.links[0], next(link for link in links if link not in spin.links)))
        needed = self.mobility.finite - self.idle
        return decompose(self.mechanism, self.plane.freedoms, rollers, needed, self.mobility.moved_joints)
