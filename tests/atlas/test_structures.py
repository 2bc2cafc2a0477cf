from itertools import combinations

import numpy as np
import pytest

from kb.api import structures as api
from kb.api.analysis import analyze
from kb.api.atlas import chain_of
from kb.api.motion import simulate
from kb.atlas.enumeration import list_chains
from kb.atlas.structures import Need, parse_structure, structures_on
from kb.errors import KbError
from tests.atlas.oracle import automorphisms


def is_sound(graph, inputs, sliders):
    """In link coordinates, where the product uses loops: (ω, vx, vy) a link, two rows a joint."""
    random = np.random.default_rng(7)
    held, free = [np.eye(3 * len(graph))[:3]], {}
    for edge in graph.edges:
        x, y = random.normal(size=2)
        relative = np.kron(np.eye(len(graph))[edge[0]] - np.eye(len(graph))[edge[1]], np.eye(3))
        rows = [[1, 0, 0], [0, -y, x], [0, x, y]] if edge in sliders else [[-y, 1, 0], [x, 0, 1], [1, 0, 0]]
        held.append(rows[:2] @ relative)
        free[edge] = rows[2:] @ relative

    def freedoms(locked):
        return 3 * len(graph) - np.linalg.matrix_rank(np.vstack([*held, *(free[edge] for edge in locked)]))

    return freedoms(inputs) == 0 and all(freedoms([edge]) == len(inputs) - 1 for edge in graph.edges)


def is_all_dyads(graph, placed):
    for a, b in graph.edges:
        if not {a, b} & placed and placed & set(graph[a]) and placed & set(graph[b]):
            return is_all_dyads(graph, placed | {a, b})
    return len(placed) == len(graph)


def least_image(images, ground, inputs, output, sliders):
    def moved(edges, image):
        return tuple(sorted(tuple(sorted(image[link] for link in edge)) for edge in edges))

    return min((to[ground], moved(inputs, to), moved(sliders, to), to.get(output, -1)) for to in images)


def brute_force(graph, dof, need):
    for ground in graph:
        on_ground = [edge for edge in graph.edges if ground in edge]
        for inputs in combinations(on_ground, dof):
            if need.dyads_only and not is_all_dyads(graph, {link for edge in inputs for link in edge}):
                continue
            for sliders in combinations(graph.edges, need.sliders):
                kind = {edge: ("any", "prismatic" if edge in sliders else "revolute") for edge in on_ground}
                if all(need.drive in kind[edge] for edge in inputs) and is_sound(graph, inputs, sliders):
                    outputs = [
                        sum(e) - ground for e in on_ground if e not in inputs and need.output in kind[e]
                    ]
                    yield from (
                        (ground, inputs, output, sliders) for output in (outputs if need.output else [None])
                    )


@pytest.mark.parametrize(
    ("links", "dof", "need"),
    [
        *((4, 1, Need(sliders)) for sliders in range(5)),
        (6, 1, Need()),
        (6, 1, Need(3)),
        (6, 1, Need(4, "revolute")),
        (6, 1, Need(2, "prismatic", "any")),
        (6, 1, Need(1, "revolute", "prismatic", dyads_only=True)),
        (7, 2, Need(1, output="revolute")),
        (8, 1, Need(dyads_only=True)),
        (8, 3, Need()),
    ],
    ids=str,
)
@pytest.mark.sampled
def test_each_sound_structure_comes_once(links, dof, need):
    for chain, _ in list_chains(api.checked_need(links, dof)[0]):
        graph, edges, images = chain.graph, chain.edges, automorphisms(chain.graph)
        ours = [
            least_image(
                images, s.ground, [edges[h] for h in s.inputs], s.output, [edges[h] for h in s.sliders]
            )
            for s in structures_on(chain, need)
        ]
        assert sorted(ours) == sorted(
            {least_image(images, *found) for found in brute_force(graph, dof, need)}
        )


def test_the_known_numbers_of_driving_mechanisms():
    assert [api.count_structures(*api.checked_need(links)) for links in (4, 6, 8)] == [1, 9, 153]


@pytest.mark.parametrize(
    ("asked", "step"),
    [({"links": 4, "sliders": 2}, 2), ({"links": 6, "sliders": 1, "output": "prismatic"}, 5),
     ({"links": 7, "inputs": 2}, 9), ({"links": 8}, 70)],
    ids=str,
)  # fmt: skip
def test_a_starting_geometry_moves_and_is_the_structure_asked_for(asked, step):
    for entry in list(api.structures(*api.checked_need(**asked)))[::step]:
        mechanism = api.starting_mechanism(entry["id"].upper())
        answer = analyze(mechanism)
        assert answer["mobility"] == answer["first_order_mobility"] == len(entry["inputs"])
        assert chain_of(mechanism)["inversion"] == entry["inversion"]
        assert [name for name, joint in mechanism.joints.items() if joint.type == "prismatic"] == entry[
            "sliders"
        ]
        assert [name for name, joint in mechanism.joints.items() if joint.driven] == entry["inputs"]
        swept = simulate(mechanism, steps=12)["input"]
        assert max(swept) - min(swept) > (20 if entry["sliders"] else 320)


@pytest.mark.parametrize(
    "text",
    ["4-aa3", "4-aa3@0", "4-aa3@9.inA", "4-aa3@0.inC", "4-aa3@0.inAB", "4-aa3@0.inA.out1", "4-aa3@0.inA.pZ",
     "4-aa3@0.inA.pBCD", "5-ab111@0.inA", "7-aa33@0.inAB"],
)  # fmt: skip
def test_an_unsound_id_is_no_structure(text):
    assert parse_structure(text) is None


@pytest.mark.parametrize(
    ("asked", "words"),
    [
        ({"links": 14}, "up to 12 links"),
        ({"links": 6, "inputs": 0}, "inputs cannot be less than 1"),
        ({"links": 6, "inputs": 2}, "try 5 or 7"),
        ({"links": 6, "sliders": 8}, "have 7 joints"),
        ({"links": 6, "output": "prismatic"}, "at least 1"),
        ({"links": 6, "drive": "cam"}, "not 'cam'"),
    ],
)
def test_a_need_that_makes_no_sense_says_why(asked, words):
    with pytest.raises(KbError, match=words):
        api.checked_need(**asked)


def test_counting_reports_its_progress_and_stops_where_told():
    need, told = api.checked_need(links=6), []
    assert api.count_structures(*need, progress=lambda *state: told.append(state)) == 9
    assert told == [(1, 2, 4), (2, 2, 9)]
    assert [api.count_structures(*need, most) for most in (0, 4, 6, 99)] == [0, 4, 6, 9]
