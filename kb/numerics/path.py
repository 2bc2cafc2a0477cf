"""A curve once it has been followed: its point at any sweep, and where another branch passes close by."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kb.numerics.arrays import Array
from kb.numerics.continuation import CONVERGED, Curve, Node, extend, quintics, reversed_nodes
from kb.numerics.newton import Linearised, corrected, newton, pseudo_inverse
from kb.numerics.quintics import along
from kb.numerics.tolerances import FOLLOWED

_NEARBY = 0.2
"""In `x`: as far as a quadratic model of the equations holds."""


class Saddle(NamedTuple):
    """Where two branches would cross if the equations were off by `gaps`."""

    node: Node
    sweep: float
    gaps: Array


class Path:
    def __init__(self, curve: Curve, start: Node, ends: tuple[float, float]) -> None:
        """Follow it to both `ends`; if it stops before the upper one, as far back as that lies ahead."""
        self.curve, nodes = curve, [start]
        self.upper = nodes[-1] if extend(curve, nodes, ends[1]) else None
        """Where it stops short."""
        nodes = reversed_nodes(nodes)
        back = min(ends[0], -ends[1]) if self.upper else ends[0]
        self.lower = nodes[-1] if extend(curve, nodes, back) else None
        self.nodes = nodes = reversed_nodes(nodes)
        self.sweeps = np.array([node.sweep for node in nodes])
        self._starts, self._quintics = np.array([node.q for node in nodes]), quintics(curve, nodes)
        self._bridged = np.array([node.crossing is not None for node in nodes[1:]])

    def crossings(self) -> list[Array]:
        sweeps = [node.crossing for node in self.nodes if node.crossing is not None]
        return list(self._guess(np.array(sweeps))[0]) if sweeps else []

    def saddles(self) -> Iterator[Saddle]:
        """Sought where the equations are nearest to singular, but not at a crossing."""
        least = np.linalg.svd([node.matrix for node in self.nodes], compute_uv=False)[:, -1]
        around = np.pad(least, 1, constant_values=np.inf)
        bridged = np.pad(self._bridged, 1)
        is_least = (least < np.minimum(around[:-2], _NEARBY)) & (least <= around[2:])
        for i in np.flatnonzero(is_least & ~bridged[:-1] & ~bridged[1:]):
            node = self.nodes[i]
            left, values, right = np.linalg.svd(node.matrix, full_matrices=False)
            stress, ways = left[:-1, -1], np.array([node.tangent, right[-1]])
            rates = np.vstack([ways, ways.sum(axis=0)])
            first, second, both = self.curve.bending(np.array([node.q] * 3), rates) @ stress
            mixed = (both - first - second) / 2
            if first * second < mixed**2:
                shift = -np.linalg.solve([[first, mixed], [mixed, second]], [0, values[-1]])
                if np.linalg.norm(shift) < _NEARBY and abs(gap := shift[1] * values[-1] / 2) > FOLLOWED:
                    yield Saddle(node, node.sweep + float(shift @ ways[:, -1]), gap * stress)

    def _guess(self, sweep: Array) -> tuple[Array, Array, Array, NDArray[np.bool]]:
        """Between the nodes: points, the first two derivatives of `x`, and which lie by a crossing."""
        segment = np.clip(np.searchsorted(self.sweeps, sweep) - 1, 0, len(self._quintics) - 1)
        curves, wanted = self._quintics[segment], sweep - self.sweeps[segment]
        powers = np.ascontiguousarray(curves[:, ::-1, -1].T)
        share, half = np.full(len(sweep), 0.5), 0.25
        for _ in range(44):
            share += np.copysign(half, wanted - np.polyval(powers, share))
            half /= 2
        change, slope, bend = along(curves, share)
        change[:, -1], pace = wanted, slope[:, -1:]
        rates = slope / pace
        q = self.curve.moved(self._starts[segment], change)
        return q, rates, (bend - rates * bend[:, -1:]) / pace**2, self._bridged[segment]

    def solved(self, sweep: Array, curve: Curve | None = None) -> tuple[Array, Array, Array]:
        """The points, and the first two derivatives of `x` by the sweep. `curve` may be a more exact one."""
        exact = curve or self.curve
        guess, rates, changes, bridged = self._guess(sweep)
        # At a crossing the equations are singular, and the quintic is the better answer.
        used = ~bridged[:, None]
        at_its_sweep = np.append(np.ones(rates.shape[1] - 1), 0)

        def equations(q: Array) -> Linearised:
            residual, jacobian = exact.equations(q)
            return residual * used, lambda: jacobian() * at_its_sweep

        q = newton(equations, guess, exact.moved, iterations=12, enough=CONVERGED)[0]
        rows = exact.equations(q)[1]()
        rows, by_sweep = rows[..., :-1], rows[..., -1]
        inverse = pseudo_inverse(rows) * used[..., None]
        rates[:, :-1] = corrected(rates[:, :-1], rows, inverse, -by_sweep)
        changes[:, :-1] = corrected(changes[:, :-1], rows, inverse, -exact.bending(q, rates))
        return q, rates, changes
