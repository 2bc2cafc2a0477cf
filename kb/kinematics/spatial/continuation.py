"""Following the curve of closed poses by its arc length, past flat poses and up to the limits of the input.

The steps depend on the mechanism alone. The poses that are asked for are then found between them.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from kb.errors import LimitError
from kb.kinematics.spatial.tracking import Track, corrected, pseudo_inverse
from kb.numerics.arrays import Array
from kb.numerics.quintics import QUINTIC, along

MAX_NODES = 10_000
_LONGEST_TURN = 0.8
_LONGEST_SWEEP = 0.6
_USUAL_MISS = 0.012
_WORST_MISS = 0.04
_SHORTEST = 1e-7
_BRIDGE = 0.05
_RUNAWAY = 10.0
_MOST_REFUSALS = 60


@dataclass(frozen=True)
class Node:
    q: Array
    sweep: float
    tangent: Array
    bend: Array
    matrix: Array
    """The equations' derivative, with the tangent as a last row."""
    miss: float = 0.0
    """How far the pose was from its prediction."""
    flat: float | None = None
    """If a flat pose lies between this node and the one before, its sweep."""


def reversed_nodes(nodes: list[Node]) -> list[Node]:
    change_points = [*(node.flat for node in nodes[1:]), None]
    return [
        replace(node, tangent=-node.tangent, matrix=np.vstack([node.matrix[:-1], -node.tangent]), flat=flat)
        for node, flat in zip(nodes, change_points, strict=True)
    ][::-1]


def quintics(track: Track, nodes: list[Node]) -> Array:
    """(segment, power, x): the change of `x` from each node, by the share of the way to the next."""
    q, tangents, bends = (
        np.array([getattr(node, key) for node in nodes]) for key in ("q", "tangent", "bend")
    )
    chords = track.between(q[:-1], q[1:])
    turns = ((tangents[1:] - tangents[:-1]) ** 2).sum(axis=1, keepdims=True)
    arcs = np.linalg.norm(chords, axis=1, keepdims=True) * (1 + turns / 24)
    ends = [
        0 * chords,
        arcs * tangents[:-1],
        arcs**2 * bends[:-1],
        chords,
        arcs * tangents[1:],
        arcs**2 * bends[1:],
    ]
    return QUINTIC @ np.stack(ends, axis=1)


class Follower:
    """`slack` is how far the loops may stay open: round-off, or the rounding of the geometry."""

    def __init__(self, track: Track, slack: float) -> None:
        self.track, self.slack = track, slack
        self.worst_gap = 0.0
        # Rounding bends the curve next to a flat pose, as far as the square root of it.
        self._near = _BRIDGE + 3 * slack**0.5
        closure = track.closure
        turning = np.zeros(closure.size + 1, dtype=bool)
        turning[closure.column[closure.turns]] = True
        self._slides = ~turning[:-1]
        self._in_loops = np.intersect1d(np.flatnonzero(turning[:-1]), closure.column_of_step)

    def node_near(self, q: Array, heading: Array) -> Node | None:
        """The closed pose across `heading` from this one."""
        miss = 0.0
        for _ in range(7):
            residual, rows = self.track.equations(q)
            inverse = pseudo_inverse(np.vstack([rows, heading]))
            step = -inverse[:, :-1] @ residual
            q, length = self.track.moved(q, step), float(np.abs(step).max())
            miss += length
            if length < 1e-7 or miss > _WORST_MISS:
                break
        gap = float(np.abs(residual + rows @ step).max(initial=0))
        if not length < 1e-7 or gap > self.slack:
            return None
        self.worst_gap = max(self.worst_gap, gap)
        tangent = corrected(heading, rows, inverse[:, :-1], np.zeros(len(rows)))
        tangent /= np.linalg.norm(tangent)
        bend = corrected(0 * tangent, rows, inverse[:, :-1], -self.track.bending(q, tangent))
        bend -= (bend @ tangent) * tangent
        return Node(q, float(self.track.sweep(q)), tangent, bend, np.vstack([rows, tangent]), miss)

    def _stepped(self, node: Node, length: float) -> Node | None:
        heading = node.tangent + length * node.bend
        heading /= np.linalg.norm(heading)
        guess = self.track.moved(node.q, length * (node.tangent + length / 2 * node.bend))
        found = self.node_near(guess, heading)
        return found if found and found.tangent @ heading > 0.97 else None

    def _longest(self, node: Node) -> float:
        turn = np.abs(node.tangent @ self.track.spread)[self._in_loops].max(initial=0)
        rates = (
            turn / _LONGEST_TURN,
            abs(node.tangent[-1]) / _LONGEST_SWEEP,
            np.linalg.norm(node.bend) / 0.6,
        )
        return 1 / float(max(*rates, 1e-6))

    def extend(self, nodes: list[Node], goal: float) -> bool:
        """Add nodes until the sweep passes `goal`. True if it comes to a limit first, at the last node."""
        way, length, first = np.sign(nodes[-1].tangent[-1]), 0.3, nodes[-1]
        refusals = 0
        while way * (goal - nodes[-1].sweep) > 0:
            if len(nodes) > MAX_NODES:
                raise LimitError(
                    "The motion is too long to follow: give the input a shorter `stroke`.",
                    "Движение слишком длинное для расчёта: задайте входу меньший `stroke`.",
                )
            node = nodes[-1]
            length = min(length, self._longest(node))
            found = self._stepped(node, length)
            to_flat = length * _share_to_flat(node, found) if found else math.inf
            if to_flat < length + 2 * self._near and self._cross(nodes, to_flat, length, way):
                found = nodes[-1]
            elif to_flat <= length:
                found = None
            elif found and way * found.tangent[-1] <= 0:
                if fold := self._fold(node, found, length):
                    nodes.append(fold)
                    return True
                found = None
            elif found:
                nodes.append(found)
            # Creeping on by ever refused steps is no motion: the loops are about to bind.
            refusals = 0 if length > 0.01 else refusals + (not found)
            if found:
                length *= min(2.0, (_USUAL_MISS / max(found.miss, 1e-9)) ** (1 / 3))
            elif (length := length / 2) < _SHORTEST or refusals > _MOST_REFUSALS:
                return True
            if self._has_run_away(nodes[-1], first):
                return True
        return False

    def _has_run_away(self, node: Node, first: Node) -> bool:
        """A slider goes off to infinity while the input all but stands."""
        farthest = np.abs(node.q / self.track.closure.scale)[self._slides].max(initial=0)
        return bool(farthest > _RUNAWAY and abs(node.tangent[-1]) < 0.02 * abs(first.tangent[-1]))

    def _fold(self, node: Node, beyond: Node, longest: float) -> Node | None:
        """Where the sweep turns back between two nodes, by Newton's method."""
        length = longest * node.tangent[-1] / (node.tangent[-1] - beyond.tangent[-1])
        found = self._stepped(node, length)
        for _ in range(8):
            if found is None or abs(found.tangent[-1]) < 1e-7:
                return found
            step = -found.tangent[-1] / found.bend[-1]
            found = self._stepped(found, step) if abs(step) < longest else None
        return None

    def _cross(self, nodes: list[Node], distance: float, length: float, way: float) -> bool:
        """Put a node on each side of a flat pose ahead; False if there is only a branch close by."""
        widths = dict.fromkeys((self._near, min(self._near, length)))
        bridge = next(filter(None, (self._bridge(nodes[-1], distance, width, way) for width in widths)), None)
        if bridge is None:
            return False
        if bridge[2] > 1e-6:
            bridge = self._bridge(nodes[-1], distance, _BRIDGE + 25 * bridge[2] ** 0.5, way) or bridge
        before, after, gap = bridge
        self.worst_gap = max(self.worst_gap, gap)
        while nodes and nodes[-1].flat is None and way * (before.sweep - nodes[-1].sweep) < 1e-6:
            nodes.pop()
        if not nodes or way * (before.sweep - nodes[-1].sweep) >= 1e-6:
            nodes.append(before)
        nodes.append(after)
        return True

    def _bridge(
        self, node: Node, distance: float, width: float, way: float
    ) -> tuple[Node, Node, float] | None:
        """The two nodes, and how far the loops are open on the smooth curve between them."""
        for _ in range(2):
            before, after = self._stepped(node, distance - width), self._stepped(node, distance + width)
            if not (before and after) or (share := _share_to_flat(before, after)) > 2:
                return None
            distance += (2 * share - 1) * width
        if not (before and after) or share > 1 or min(way * before.tangent[-1], way * after.tangent[-1]) <= 0:
            return None
        shares = share + np.array([0.0, -0.1, 0.1, -0.2, 0.2])
        curve = quintics(self.track, [before, after])[0]
        poses = self.track.moved(before.q, along(curve, shares).value)
        residuals, rows = self.track.equations(poses)
        if (gap := float(np.abs(residuals).max())) > self.slack:
            return None
        tangents = np.broadcast_to(before.tangent, (len(rows), 1, len(before.tangent)))
        sizes = np.array([_shrinking(before.matrix, x) for x in np.concatenate([rows, tangents], axis=1)])
        sweeps = self.track.sweep(poses)
        flat = sweeps[0] + np.linalg.lstsq(np.vander(sizes), sweeps - sweeps[0])[0][-1]
        return before, replace(after, flat=float(flat)), gap


def _share_to_flat(start: Node, end: Node) -> float:
    """How far along a step, or beyond it, the equations turn singular: another branch crosses there."""
    ratio = _shrinking(start.matrix, end.matrix)
    return 1 / (1 - ratio) if ratio < 1 else math.inf


def _shrinking(start: Array, end: Array) -> float:
    """The ratio of two determinants, which changes its sign at a flat pose.

    Two loops that go flat together would hide each other in it, so then it is the ratio of one alone.
    """
    ratios = np.linalg.eigvals(pseudo_inverse(start) @ end)
    falling = ratios.real[(ratios.real < 0.5) & (np.abs(ratios.imag) < 0.05)]
    return float(falling.mean() if len(falling) > 1 else ratios.prod().real)
