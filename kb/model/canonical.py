"""The canonical form of a graph with labelled nodes, by individualization and refinement.

Nodes are told apart by their neighbours; where that leaves a tie, each way of breaking it is a branch, and
each leaf numbers the nodes. The least of the renumbered graphs is the form. Symmetries found on the way prune
the branches. This is McKay's method, as in nauty, whose bindings are under the GPL.

>>> path, other_path = [[1], [0, 2], [1]], [[2], [2], [0, 1]]
>>> canonical_form("abc", path) == canonical_form("cab", other_path) != canonical_form("abc", other_path)
True
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

MAX_WORK = 100_000
"""Nodes and ends of edges, over all descents of the tree: about 0.2 s."""

Neighbours = Sequence[Sequence[int]]
Form = list[tuple[str, list[int]]]


class _Partition:
    """Cells of nodes not yet told apart. A cell's number never depends on the numbers of the nodes."""

    def __init__(self, neighbours: Neighbours, cells: Iterable[Iterable[int]]) -> None:
        self.neighbours = neighbours
        self.cells = [set(cell) for cell in cells]
        self.cell_of = {node: number for number, cell in enumerate(self.cells) for node in cell}
        self._settled = 0

    def tie(self) -> set[int]:
        """The first cell of several nodes; empty at a leaf."""
        while self._settled < len(self.cells) and len(self.cells[self._settled]) == 1:
            self._settled += 1
        return self.cells[self._settled] if self._settled < len(self.cells) else set()

    def single_out(self, node: int) -> None:
        self.refine([self._split_off([node])])

    def refine(self, splitters: Iterable[int]) -> None:
        """Split cells until the nodes of each have equally many neighbours in every cell."""
        waiting = dict.fromkeys(splitters)
        while waiting:
            splitter = self.cells[waiting.popitem()[0]]
            touched: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
            for node, count in Counter(x for each in splitter for x in self.neighbours[each]).items():
                touched[self.cell_of[node]][count].append(node)
            for cell, by_count in sorted(touched.items()):
                groups = [by_count[count] for count in sorted(by_count)]
                if sum(map(len, groups)) == len(self.cells[cell]):
                    groups.pop()
                parts = [cell, *map(self._split_off, groups)]
                if cell not in waiting:  # Hopcroft: the largest part splits nothing that the others do not.
                    parts.remove(max(parts, key=lambda part: len(self.cells[part])))
                waiting.update(dict.fromkeys(parts))

    def _split_off(self, nodes: list[int]) -> int:
        self.cells[self.cell_of[nodes[0]]].difference_update(nodes)
        self.cell_of.update(dict.fromkeys(nodes, len(self.cells)))
        self.cells.append(set(nodes))
        return len(self.cells) - 1


def canonical_form(labels: Sequence[str], neighbours: Neighbours) -> Form:
    """Each node's label and neighbours, renumbered.

    Graphs of one form are always isomorphic. Isomorphic graphs have one form, unless the search runs past
    `MAX_WORK` and refinement also leaves ties between nodes that no symmetry exchanges.
    """
    by_label = defaultdict(list)
    for node, label in enumerate(labels):
        by_label[label].append(node)
    root = _Partition(neighbours, (by_label[label] for label in sorted(by_label)))
    root.refine(range(len(root.cells)))

    path: list[int] = []
    tried: list[set[int]] = []
    leaves: dict[str, tuple[Form, list[int], list[int]]] = {}
    symmetries: list[dict[int, int]] = []
    descents = MAX_WORK // (len(labels) + sum(map(len, neighbours)))
    partition = _Partition(neighbours, root.cells)
    while True:
        while tie := partition.tie():
            path.append(next(iter(tie)))
            tried.append({path[-1]})
            partition.single_out(path[-1])
        order = [node for (node,) in partition.cells]
        form = [(labels[node], sorted(partition.cell_of[x] for x in neighbours[node])) for node in order]
        _, earlier_order, earlier_path = leaves.setdefault(repr(form), (form, order, path.copy()))
        if earlier_path != path:
            symmetries.append({a: b for a, b in zip(earlier_order, order, strict=True) if a != b})
            # The rest of this branch mirrors the earlier one.
            fork = next(level for level, node in enumerate(path) if node != earlier_path[level])
            del path[fork + 1 :], tried[fork + 1 :]

        untried: set[int] = set()
        while path and not untried and descents > 0:
            descents -= 1
            path.pop()
            partition = _Partition(neighbours, root.cells)
            for node in path:
                partition.single_out(node)
            keeping_path = [each for each in symmetries if each.keys().isdisjoint(path)]
            if not (untried := partition.tie() - _orbits(tried[-1], keeping_path)):
                tried.pop()
        if not untried:
            return min(form for form, _, _ in leaves.values())
        path.append(min(untried))
        tried[-1].add(path[-1])
        partition.single_out(path[-1])


def _orbits(nodes: set[int], symmetries: list[dict[int, int]]) -> set[int]:
    reached, frontier = set(nodes), list(nodes)
    while frontier:
        node = frontier.pop()
        new = {each[node] for each in symmetries if node in each} - reached
        reached |= new
        frontier += new
    return reached
