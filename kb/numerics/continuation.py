"""The one path follower: along a curve by its arc length, through crossings and up to folds.

The curve is where some equations hold. Their unknowns `x` have no units, and the last is the sweep, which an
input sets. The steps depend on the curve alone; `kb.numerics.path` then finds the points between them.
"""

import math
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from kb.errors import LimitError
from kb.numerics.arrays import Array
from kb.numerics.newton import Linearised, corrected, newton, pseudo_inverse
from kb.numerics.quintics import QUINTIC, along
from kb.numerics.tolerances import CLOSED, FOLLOWED
from kb.text import msg

MAX_NODES = 10_000
CONVERGED = CLOSED / 20
_LONGEST_TURN = 0.6
"""Of the tangent in one step, in radians."""
_USUAL_MISS = 0.012
"""Steps are sized so that the prediction misses the curve by this much."""
_WORST_MISS, _LEAST_AGREEMENT = 0.04, 0.97
"""A point that misses by more, or whose tangent has a smaller cosine with it, is on another branch."""
_SHORTEST = 1e-7
"""Where no step of this length can be made, the curve ends."""
_AT_A_FOLD = 1e-7
"""The slope of the sweep."""
_HALF_BRIDGE = 0.05
"""Nodes keep this far from a crossing, where the equations are singular; a quintic spans it to 1e-10."""
_APART = 1e-6
"""In sweeps: nodes nearer than this are one."""


class Curve(Protocol):
    """A point `q` may be kept in other coordinates than `x`. All methods but the last two take stacks."""

    def equations(self, q: Array) -> Linearised:
        """With the derivative by `x`."""

    def bending(self, q: Array, rates: Array) -> Array:
        """What the rates of `x` alone add to the second derivative of the equations."""

    def sweep(self, q: Array) -> Array: ...

    def moved(self, q: Array, change: Array) -> Array: ...

    def between(self, start: Array, end: Array) -> Array:
        """The change of `x` that leads from one point to another."""

    def longest_step(self, tangent: Array) -> float: ...

    def is_remote(self, q: Array) -> bool:
        """Whether the curve may be running off to infinity here."""


@dataclass(frozen=True)
class Node:
    q: Array
    sweep: float
    tangent: Array
    bend: Array
    matrix: Array
    """The equations' derivative, with the tangent as a last row."""
    miss: float = 0.0
    """How far the point was from its prediction."""
    crossing: float | None = None
    """If another branch crosses between this node and the one before, the sweep there."""


def reversed_nodes(nodes: list[Node]) -> list[Node]:
    crossings = [*(node.crossing for node in nodes[1:]), None]
    return [
        replace(node, tangent=-node.tangent, matrix=np.vstack([node.matrix[:-1], -node.tangent]), crossing=at)
        for node, at in zip(nodes, crossings, strict=True)
    ][::-1]


def quintics(curve: Curve, nodes: list[Node]) -> Array:
    """(segment, power, x): the change of `x` from each node, by the share of the way to the next."""
    q, slopes, bends = (np.array([getattr(node, key) for node in nodes]) for key in ("q", "tangent", "bend"))
    chords = curve.between(q[:-1], q[1:])
    turns = ((slopes[1:] - slopes[:-1]) ** 2).sum(axis=1, keepdims=True)
    arcs = np.linalg.norm(chords, axis=1, keepdims=True) * (1 + turns / 24)
    starts = [0 * chords, arcs * slopes[:-1], arcs**2 * bends[:-1]]
    return QUINTIC @ np.stack([*starts, chords, arcs * slopes[1:], arcs**2 * bends[1:]], axis=1)


def node_near(curve: Curve, guess: Array, heading: Array) -> Node | None:
    """The point of the curve across `heading` from a guess."""

    def across(q: Array) -> Linearised:
        residual, jacobian = curve.equations(q)
        return np.append(residual, 0), lambda: np.vstack([jacobian(), heading])

    q, gap = newton(across, guess, curve.moved, iterations=7, enough=CONVERGED)
    miss = float(np.abs(curve.between(guess, q)).max())
    if gap > FOLLOWED or miss > _WORST_MISS:
        return None
    rows, inverse = (matrix := across(q)[1]())[:-1], pseudo_inverse(matrix)[:, :-1]
    tangent = corrected(heading, rows, inverse, np.zeros(len(rows)))
    tangent /= np.linalg.norm(tangent)
    bend = corrected(0 * tangent, rows, inverse, -curve.bending(q, tangent))
    bend -= (bend @ tangent) * tangent
    return Node(q, float(curve.sweep(q)), tangent, bend, np.vstack([rows, tangent]), miss)


def extend(curve: Curve, nodes: list[Node], goal: float) -> bool:
    """Add nodes until the sweep passes `goal`. True if the curve ends first, at the last node."""
    way, length, first = np.sign(nodes[-1].tangent[-1]), 0.3, nodes[-1]
    while way * (goal - nodes[-1].sweep) > 0:
        if len(nodes) > MAX_NODES:
            raise LimitError(
                msg(
                    "The motion is too long to follow in {n} poses: give the input a shorter `stroke`.",
                    n=MAX_NODES,
                )
            )
        node = nodes[-1]
        curvature = max(float(np.linalg.norm(node.bend)), _SHORTEST)
        length = min(length, curve.longest_step(node.tangent), _LONGEST_TURN / curvature)
        found = _stepped(curve, node, length)
        to_crossing = length * _share_to_crossing(node, found) if found else math.inf
        if to_crossing < length + 2 * _HALF_BRIDGE and _cross(curve, nodes, to_crossing, length, way):
            found = nodes[-1]
        elif to_crossing <= length:
            # No crossing is there, so the step has jumped to another branch that passes close by.
            found = None
        elif found and way * found.tangent[-1] <= 0:
            if fold := _fold(curve, node, found, length):
                nodes.append(fold)
                return True
            found = None
        elif found:
            nodes.append(found)
        if found:
            length *= min(2.0, (_USUAL_MISS / max(found.miss, CLOSED)) ** (1 / 3))
        elif (length := length / 2) < _SHORTEST:
            return True
        # A slider goes off to infinity while the input all but stands.
        if curve.is_remote(nodes[-1].q) and abs(nodes[-1].tangent[-1]) < abs(first.tangent[-1]) / 50:
            return True
    return False


def is_fold(node: Node) -> bool:
    return abs(node.tangent[-1]) < _AT_A_FOLD


def _stepped(curve: Curve, node: Node, length: float) -> Node | None:
    heading = node.tangent + length * node.bend
    heading /= np.linalg.norm(heading)
    found = node_near(curve, curve.moved(node.q, length * (node.tangent + length / 2 * node.bend)), heading)
    return found if found and found.tangent @ heading > _LEAST_AGREEMENT else None


def _fold(curve: Curve, node: Node, beyond: Node, longest: float) -> Node | None:
    """Where the sweep turns back between two nodes."""
    found = _stepped(curve, node, longest * node.tangent[-1] / (node.tangent[-1] - beyond.tangent[-1]))
    for _ in range(8):
        if found is None or is_fold(found):
            return found
        step = -found.tangent[-1] / found.bend[-1]
        found = _stepped(curve, found, step) if abs(step) < longest else None
    return None


def _cross(curve: Curve, nodes: list[Node], distance: float, length: float, way: float) -> bool:
    """Put a node on each side of a crossing ahead; False if there is only a branch close by."""
    widths = dict.fromkeys((_HALF_BRIDGE, min(_HALF_BRIDGE, length)))
    bridge = next(filter(None, (_bridge(curve, nodes[-1], distance, width, way) for width in widths)), None)
    if bridge is None:
        return False
    before, after = bridge
    while nodes and nodes[-1].crossing is None and way * (before.sweep - nodes[-1].sweep) < _APART:
        nodes.pop()
    if not nodes or way * (before.sweep - nodes[-1].sweep) >= _APART:
        nodes.append(before)
    nodes.append(after)
    return True


def _bridge(curve: Curve, node: Node, distance: float, width: float, way: float) -> tuple[Node, Node] | None:
    """The two nodes, if the equations hold on the smooth curve between them."""
    for _ in range(2):
        before, after = _stepped(curve, node, distance - width), _stepped(curve, node, distance + width)
        if not (before and after) or (share := _share_to_crossing(before, after)) > 2:
            return None
        distance += (2 * share - 1) * width
    if not (before and after) or share > 1 or min(way * before.tangent[-1], way * after.tangent[-1]) <= 0:
        return None
    shares = share + np.array([0.0, -0.1, 0.1, -0.2, 0.2])
    points = curve.moved(before.q, along(quintics(curve, [before, after])[0], shares).value)
    residuals, jacobian = curve.equations(points)
    if np.abs(residuals).max() > FOLLOWED:
        return None
    sizes = [_shrinking(before.matrix, np.vstack([rows, before.tangent])) for rows in jacobian()]
    sweeps = curve.sweep(points)
    crossing = sweeps[0] + np.linalg.lstsq(np.vander(sizes), sweeps - sweeps[0])[0][-1]
    return before, replace(after, crossing=float(crossing))


def _share_to_crossing(start: Node, end: Node) -> float:
    """How far along a step, or beyond it, the equations turn singular."""
    ratio = _shrinking(start.matrix, end.matrix)
    return 1 / (1 - ratio) if ratio < 1 else math.inf


def _shrinking(start: Array, end: Array) -> float:
    """The ratio of two determinants, which changes its sign at a crossing.

    Two crossings in one place would hide each other in it, so then it is the ratio of one alone.
    """
    ratios = np.linalg.eigvals(pseudo_inverse(start) @ end)
    falling = ratios.real[(ratios.real < 0.5) & (np.abs(ratios.imag) < 0.05)]
    return float(falling.mean() if len(falling) > 1 else ratios.prod().real)
