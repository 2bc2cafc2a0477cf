"""The tree in which a mechanism is written, and the joints that are left to close its loops."""

from collections import deque
from heapq import heapify, heappop, heappush

from kb.model import topology
from kb.model.joints.types import type_of
from kb.model.mechanism import Mechanism


def ordered_edges(mechanism: Mechanism) -> list[tuple[topology.Edge, bool, bool]]:
    """Each edge, whether it runs as written, and whether it closes a loop; parents first, else as typed.

    The tree is shallow, and leaves out balls and welds where it can: every format closes a loop at one well.
    It prefers those that first name their link, and so it is a robot file's own tree.
    """
    edges = [
        topology.Edge(name, x.links[0], link) for name, x in mechanism.joints.items() for link in x.links[1:]
    ]
    around: dict[str, list[topology.Edge]] = {}
    for edge in edges:
        for link in edge[1:]:
            around.setdefault(link, []).append(edge)
    waiting: list[deque[tuple[topology.Edge, str]]] = [deque() for _ in range(4)]
    reached, seen, onward, loops = set(), set(), dict[str, list[tuple[topology.Edge, bool]]](), []

    def reach(link: str) -> None:
        reached.add(link)
        for edge in around[link]:
            kind, is_own = type_of(mechanism.joints[edge.joint]), edge == around[edge.second][0]
            closes_well = kind.is_free or kind.is_ball or (kind.is_weld and not is_own)
            waiting[0 if not closes_well else 1 if is_own else 3 if kind.is_free else 2].append((edge, link))

    reach(mechanism.ground)
    while queue := next(filter(None, waiting), None):
        edge, near = queue.popleft()
        far = edge.second if near == edge.first else edge.first
        if edge not in seen and far in reached:
            loops.append((edge, edge.second != mechanism.ground, True))
        elif edge not in seen:
            onward.setdefault(near, []).append((edge, near == edge.first))
            reach(far)
        seen.add(edge)
    order = {edge: index for index, edge in enumerate(edges)}
    ready, tree = [(order[edge], is_forward) for edge, is_forward in onward[mechanism.ground]], []
    heapify(ready)
    while ready:
        index, is_forward = heappop(ready)
        tree.append((edges[index], is_forward, False))
        for edge, runs_forward in onward.get(edges[index][2 if is_forward else 1], ()):
            heappush(ready, (order[edge], runs_forward))
    return tree + sorted(loops, key=lambda loop: order[loop[0]])
