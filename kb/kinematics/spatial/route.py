"""A mechanism's curve of closed poses, once it has been followed, and the poses at any sweep along it."""

import numpy as np
from numpy.typing import NDArray

from kb.kinematics.inputs import moving_links
from kb.kinematics.spatial.continuation import Follower, Node, quintics, reversed_nodes
from kb.kinematics.spatial.tracking import corrected, pseudo_inverse, times
from kb.kinematics.trajectory import Event, StuckError
from kb.numerics.arrays import Array
from kb.numerics.jets import Jet
from kb.numerics.quintics import along


class Route:
    def __init__(self, follower: Follower, start: Node, ends: tuple[float, float]) -> None:
        """Follow it to both `ends`; if a limit comes before the upper one, as far back as that lies ahead."""
        self.track, nodes = follower.track, [start]
        self.upper = self._limit(follower, nodes, ends[1])
        nodes = reversed_nodes(nodes)
        self.lower = self._limit(follower, nodes, min(ends[0], -ends[1]) if self.upper else ends[0])
        self.nodes = nodes = reversed_nodes(nodes)
        self._starts = np.array([node.q for node in nodes])
        self._sweeps, self._curves = self.track.sweep(self._starts), quintics(self.track, nodes)
        self._bridged = np.array([node.flat is not None for node in nodes[1:]])
        change_points = np.array([node.flat for node in nodes if node.flat is not None])
        self.flat_poses = self._guess(change_points)[0] if len(change_points) else self._starts[:0]
        self.change_points = [self._event(q) for q in self.flat_poses]

    def _limit(self, follower: Follower, nodes: list[Node], goal: float) -> Event | None:
        """Add nodes up to the goal, or to the limit that comes first."""
        if not follower.extend(nodes, goal):
            return None
        if self.track.guide and abs(nodes[-1].tangent[-1]) > 1e-6:
            # The sweep does not turn back here, so it may be only the guide that was too rough to follow.
            raise StuckError
        return self._event(nodes[-1].q)

    def _event(self, q: Array) -> Event:
        """Its links are those that can move a little while the inputs stand."""
        rows = self.track.equations(q)[1][:, :-1]
        motion = np.linalg.svd(rows)[2][-1:] @ self.track.spread[:-1] / self.track.closure.scale
        return Event(float(self.track.sweep(q)), tuple(moving_links(self.track.closure, q, motion)))

    def _guess(self, sweep: Array) -> tuple[Array, Array, Array, NDArray[np.bool]]:
        """Between the nodes: poses, the first and second derivatives of `x`, and which lie by a flat pose."""
        segment = np.clip(np.searchsorted(self._sweeps, sweep) - 1, 0, len(self._curves) - 1)
        curves, wanted = self._curves[segment], sweep - self._sweeps[segment]
        powers = np.ascontiguousarray(curves[:, ::-1, -1].T)
        share, half = np.full(len(sweep), 0.5), 0.25
        for _ in range(44):
            share += np.copysign(half, wanted - np.polyval(powers, share))
            half /= 2
        change, slope, bend = along(curves, share)
        change[:, -1], pace = wanted, slope[:, -1:]
        rates = slope / pace
        q = self.track.moved(self._starts[segment], change)
        return q, rates, (bend - rates * bend[:, -1:]) / pace**2, self._bridged[segment]

    def solved(self, sweep: Array, given: Jet | None) -> tuple[Array, Array, Array]:
        """The closure's coordinates with their first two derivatives, by Newton's method."""
        track = self.track
        q, rates, changes, bridged = self._guess(sweep)
        step = np.zeros_like(rates)
        for _ in range(12):
            residual, rows = track.equations(q, given)
            inverse = pseudo_inverse(rows[..., :-1])
            inverse[bridged] = 0
            step[:, :-1] = -times(inverse, residual)
            q = track.moved(q, step)
            if np.abs(step).max() < 1e-9:
                break
        rates[:, :-1] = corrected(rates[:, :-1], rows[..., :-1], inverse, -rows[..., -1])
        changes[:, :-1] = corrected(changes[:, :-1], rows[..., :-1], inverse, -track.bending(q, rates, given))
        return q, rates @ track.spread, changes @ track.spread
