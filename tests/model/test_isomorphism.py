import random

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kb.model.canonical import canonical_form
from kb.model.isomorphism import structure_key
from kb.model.mechanism import Mechanism

WATT = [(0, 1), (1, 2), (2, 3), (3, 0), (3, 4), (4, 5), (5, 0)]
STEPHENSON = [(0, 1), (1, 2), (2, 3), (3, 0), (2, 4), (4, 5), (5, 0)]


def same_structure(first, second):
    return structure_key(first.to_dict()) == structure_key(second.to_dict())


def structure(edges, ground, types=None):
    joints = {
        f"J{i}": {"type": (types or {}).get(i, "revolute"), "links": list(ends)}
        for i, ends in enumerate(edges)
    }
    return Mechanism.from_dict({"ground": ground, "joints": joints})


def test_the_six_bars_have_five_inversions():
    distinct = []
    for mechanism in (structure(chain, ground) for chain in (WATT, STEPHENSON) for ground in range(6)):
        if not any(same_structure(mechanism, other) for other in distinct):
            distinct.append(mechanism)
    assert len(distinct) == 5


@given(st.permutations(range(6)), st.integers(0, 5), st.integers(0, 6))
def test_names_do_not_matter_but_types_do(names, ground, changed):
    renamed = [(names[b], names[a]) for a, b in STEPHENSON]
    original = structure(STEPHENSON, ground, {changed: "ШЖ4"})
    assert same_structure(original, structure(renamed, names[ground], {changed: "ball-groove-4"}))
    assert not same_structure(original, structure(renamed, names[ground], {changed: "ШК4"}))


def shuffled_form(graph, seed):
    nodes = random.Random(seed).sample(list(graph), len(graph))
    number = {node: i for i, node in enumerate(nodes)}
    return repr(canonical_form("x" * len(nodes), [[number[x] for x in graph[node]] for node in nodes]))


def test_each_graph_of_up_to_seven_nodes_has_one_form_of_its_own():
    graphs = nx.graph_atlas_g()[1:]
    first, second = ([shuffled_form(graph, seed) for graph in graphs] for seed in (1, 2))
    assert first == second
    assert len(set(first)) == 1252


def test_graphs_that_refinement_cannot_tell_apart():
    """Each is regular, and the last two are strongly regular with the same parameters."""
    steps = ((0, 1), (1, 0), (1, 1))
    cells = [(x, y) for x in range(4) for y in range(4)]
    shrikhande = nx.Graph(((x, y), ((x + a) % 4, (y + b) % 4)) for x, y in cells for a, b in steps)
    rooks = nx.cartesian_product(nx.complete_graph(4), nx.complete_graph(4))
    rings = [nx.disjoint_union_all(map(nx.cycle_graph, sizes)) for sizes in ([3, 3, 6], [3, 4, 5], [6, 6])]
    graphs = [*rings, nx.frucht_graph(), nx.disjoint_union(shrikhande, rooks), shrikhande, rooks]
    forms = [{shuffled_form(graph, seed) for seed in range(6)} for graph in graphs]
    assert [len(each) for each in forms] == [1] * len(graphs)
    assert len(set.union(*forms)) == len(graphs)


@pytest.mark.parametrize("legs", [6, 60])
def test_a_platform_on_many_like_legs_is_known_however_it_is_numbered(legs):
    edges = [edge for i in range(2, 2 * legs + 2, 2) for edge in ((0, i), (i, i + 1), (i + 1, 1))]
    platform = structure(edges, 0)
    assert same_structure(platform, structure(random.Random(0).sample(edges, len(edges)), 1))
    assert not same_structure(platform, structure([*edges[:-1], (edges[-1][0], 2)], 0))
