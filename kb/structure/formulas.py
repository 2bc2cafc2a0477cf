"""The counting formulas of Malyshev (in space) and Chebyshev (in the plane)."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

from kb.model.joints.freedoms import joint_dof
from kb.model.mechanism import Mechanism


@dataclass(frozen=True)
class Formula:
    """W = freedoms·(links − 1) − Σ constraints·pairs − couplings."""

    freedoms: int
    links: int
    pairs: Mapping[int, int]
    """How many pairs impose each number of constraints."""
    couplings: int

    @property
    def value(self) -> int:
        return self.freedoms * (self.links - 1) - sum(k * n for k, n in self.pairs.items()) - self.couplings

    def _terms(self) -> list[tuple[int, str, int]]:
        """Factor, symbol and count. A pair's class is its number of constraints in space."""
        shift = 6 - self.freedoms
        present = range(self.freedoms - (self.freedoms not in self.pairs), 0, -1)
        terms = [(k, f"p{k + shift}", self.pairs.get(k, 0)) for k in present]
        return terms + [(1, "c", self.couplings)] * bool(self.couplings)

    @property
    def symbols(self) -> str:
        terms = "".join(f" − {k if k > 1 else ''}{symbol}" for k, symbol, _ in self._terms())
        return f"{self.freedoms}(n − 1){terms}"

    @property
    def numbers(self) -> str:
        terms = "".join(f" − {k}·{count}" if k > 1 else f" − {count}" for k, _, count in self._terms())
        return f"{self.freedoms}·({self.links} − 1){terms}"

    @property
    def counts(self) -> dict[str, int]:
        return {"n": self.links} | {symbol: count for _, symbol, count in self._terms()}


def _formula(mechanism: Mechanism, freedoms: int, left: Mapping[str, int]) -> Formula:
    pairs: Counter[int] = Counter()
    for name, joint in mechanism.joints.items():
        pairs[freedoms - left[name]] += len(joint.links) - 1
    return Formula(freedoms, len(mechanism.links), dict(pairs), len(mechanism.couplings))


def malyshev(mechanism: Mechanism) -> Formula:
    """A compound hinge of k links counts as k − 1 pairs, and a coupling as one constraint."""
    return _formula(mechanism, 6, {name: joint_dof(joint) for name, joint in mechanism.joints.items()})


def chebyshev(mechanism: Mechanism, freedoms_in_plane: Mapping[str, int]) -> Formula:
    """For a planar mechanism, given `Plane.freedoms`."""
    return _formula(mechanism, 3, freedoms_in_plane)
