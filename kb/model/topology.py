"""The graph of a mechanism: a spanning tree, short independent loops, and parts that move independently."""

from collections import deque
from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple, TypeVar

from kb.model.joints.types import type_of
from kb.model.mechanism import Mechanism

Item = TypeVar("Item", bound=Hashable)


class Edge(NamedTuple):
    """A joint between two links. A compound hinge has one from its first link to each other."""

    joint: str
    first: str
    second: str


Loop = tuple[tuple[Edge, int], ...]
"""Edges in order round a loop: +1 where one is crossed from its first link to its second, else −1."""


def edges_of(mechanism: Mechanism) -> list[Edge]:
    """By the joints' names, so that nothing depends on the order in which they were written."""
    joints = sorted(mechanism.joints.items())
    return [Edge(name, joint.links[0], other) for name, joint in joints for other in joint.links[1:]]


def merged(items: Iterable[Item], ties: Iterable[Sequence[Item]]) -> dict[Item, Item]:
    """For each item, one that stands for all that are tied to it (union–find)."""
    leader = {item: item for item in items}

    def find(item: Item) -> Item:
        while leader[item] != item:
            leader[item] = leader[leader[item]]
            item = leader[item]
        return item

    for tie in ties:
        for other in tie[1:]:
            leader[find(other)] = find(tie[0])
    return {item: find(item) for item in leader}


def welded_bodies(mechanism: Mechanism) -> dict[str, str]:
    """For each link, one that stands for all that are fixed to it."""
    welds = (joint.links for _, joint in sorted(mechanism.joints.items()) if type_of(joint).is_weld)
    return merged(mechanism.links, welds)


def tree_and_loops(edges: Sequence[Edge], root: str) -> tuple[list[tuple[Edge, int]], list[Loop]]:
    """A breadth-first tree, parents first, and for each other edge the shortest loop through earlier ones."""
    around: dict[str, list[tuple[Edge, int, str]]] = {root: []}
    for edge in edges:
        around.setdefault(edge.first, []).append((edge, 1, edge.second))
        around.setdefault(edge.second, []).append((edge, -1, edge.first))
    tree, loops, seen = [], [], set()
    used: dict[str, list[tuple[Edge, int, str]]] = {root: []}
    queue = deque([root])
    while queue:
        link = queue.popleft()
        for edge, sign, other in around[link]:
            if edge in seen:
                continue
            seen.add(edge)
            if other in used:
                loops.append(_tidied([(edge, sign), *_shortest_path(used, other, link)], root))
            else:
                tree.append((edge, sign))
                used[other] = []
                queue.append(other)
            used[link].append((edge, sign, other))
            used[other].append((edge, -sign, link))
    return tree, loops


def _shortest_path(
    around: dict[str, list[tuple[Edge, int, str]]], start: str, end: str
) -> list[tuple[Edge, int]]:
    """Searched from both ends, the cheaper first, so that a frame with many joints is seldom scanned."""
    reached: list[dict[str, tuple[Edge, int, str] | None]] = [{start: None}, {end: None}]
    fronts = [[start], [end]]
    while True:
        side = min((0, 1), key=lambda side: sum(len(around[link]) for link in fronts[side]))
        front, fronts[side] = fronts[side], []
        for link in front:
            for edge, sign, other in around[link]:
                if other in reached[side]:
                    continue
                reached[side][other] = (edge, sign, link)
                if other in reached[1 - side]:
                    there, back = (_traced(steps, other) for steps in reached)
                    return there[::-1] + [(edge, -sign) for edge, sign in back]
                fronts[side].append(other)


def _traced(steps: dict[str, tuple[Edge, int, str] | None], link: str) -> list[tuple[Edge, int]]:
    path = []
    while step := steps[link]:
        path.append(step[:2])
        link = step[2]
    return path


def _tidied(steps: list[tuple[Edge, int]], root: str) -> Loop:
    """From the root if it is on the loop, else from the least link, setting out by the lesser joint."""
    starts = [edge.first if sign > 0 else edge.second for edge, sign in steps]
    at = starts.index(root if root in starts else min(starts))
    steps = steps[at:] + steps[:at]
    return tuple(steps if steps[0][0] < steps[-1][0] else [(edge, -sign) for edge, sign in steps[::-1]])


def loop_joints(loop: Loop) -> list[str]:
    return list(dict.fromkeys(edge.joint for edge, _ in loop))
