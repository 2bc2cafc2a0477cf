import pytest
from hypothesis import given
from hypothesis import strategies as st

from kb.model.mechanism import Mechanism
from kb.structure.analysis import Analysis
from tests.mechanisms.classics import CLASSICS, Y
from tests.mechanisms.drawing import built, hinge, joint, redrawn, slide
from tests.support import reference_description, reference_mechanism


def groups(mechanism):
    return [
        ("".join(g.links), g.group_class, g.order) for g in Analysis(mechanism).assur.groups if not g.passive
    ]


def structure(pairs, driven="01"):
    """Hinges between links named by one letter each."""
    return built(*(hinge(" ".join(pair), driven=pair in driven.split()) for pair in pairs.split()))


@pytest.mark.parametrize(
    ("pairs", "expected"),
    [
        ("01 1a ab b0", [("ab", 2, 2)]),
        ("01 d0 cd bc b0 ab 1a", [("ab", 2, 2), ("cd", 2, 2)]),
        ("01 1a ap pb pc b0 c0", [("abcp", 3, 3)]),
        ("01 1a ab ac bd cd d0", [("abcd", 4, 2)]),
        ("01 1a ap b0 bp pq qc qd c0 d0", [("abcdpq", 3, 4)]),
        ("01 1a ab bc cd de ef fa c0 e0", [("abcdef", 6, 3)]),
        ("01 1a ab bc cd de ea c0 df f0", [("abcdef", 5, 3)]),
        ("01 1a ap pb pc b0 c0 px xy y0", [("abcp", 3, 3), ("xy", 2, 2)]),
        ("01 1a abc b0 cd d0", [("ab", 2, 2), ("cd", 2, 2)]),
        ("01 1a cab b0 cd d0", [("ab", 2, 2), ("cd", 2, 2)]),
        ("01 1a ap pb pc 0bc", [("abcp", 3, 3)]),
    ],
)
def test_groups_come_in_solving_order_with_class_and_order(pairs, expected):
    assert groups(structure(pairs)) == expected


def test_the_groups_depend_on_the_input():
    stephenson = "01 1a ap pb pc b0 c0"
    assert groups(structure(stephenson, "b0")) == [("cp", 2, 2), ("1a", 2, 2)]


def test_without_a_driven_joint_the_lowest_class_is_chosen():
    assur = Analysis(structure("01 1a ap pb pc b0 c0", "")).assur
    assert [group.group_class for group in assur.groups] == [2, 2]
    assert len(assur.inputs) == len(assur.input_links) == 1


def test_a_missing_input_is_added_to_those_given():
    assur = Analysis(structure("01 1a ab b2 20", "01")).assur
    assert (assur.inputs, assur.input_links, assur.groups[0].links) == (("A", "E"), ("1", "2"), ("a", "b"))


def test_a_driven_cylinder_is_one_link_of_its_group():
    joints = [
        hinge("0 a", [0, 0]),
        slide("a b", [3, 4], driven=True),
        hinge("b c", [30, 40]),
        hinge("c 0", [70, 0]),
    ]
    assert groups(built(*joints)) == [("abc", 2, 2)]


def test_a_higher_pair_stands_for_a_link_with_two_hinges():
    cam = joint("cam", "1 f", [0, 38], centres=[[0, 8], "flat"])
    assert groups(built(hinge("0 1", [0, 0], driven=True), slide("0 f", Y), cam)) == [("f", 2, 2)]


def test_the_rolling_lever_is_one_group_of_three_links():
    lever = joint("cam", "l 0", [60, 0], centres=[[60, 200], "flat"])
    joints = [hinge("0 1", [200, 170], driven=True), hinge("1 c", [220, 170]), hinge("c l", [200, 20])]
    assert groups(built(*joints, hinge("l s", [0, 20]), slide("s 0", Y), lever)) == [("cls", 3, 3)]


@pytest.mark.parametrize(
    ("mechanism", "passive"),
    [
        (reference_mechanism("double-parallelogram"), 1),
        (Mechanism.from_dict(CLASSICS["planetary_train"][0]()), 2),
        (Mechanism.from_dict(CLASSICS["peaucellier"][0]()), 0),
        (reference_mechanism("wedge"), 0),
    ],
)
def test_links_that_only_repeat_a_motion_are_passive(mechanism, passive):
    assur = Analysis(mechanism).assur
    assert sum(group.passive for group in assur.groups) == passive
    placed = [*assur.input_links, *(link for group in assur.groups for link in group.links)]
    assert sorted(placed) == sorted(mechanism.links[1:])


def test_a_structure_is_made_of_groups_alone():
    assert groups(structure("0a ab b0 ac cd d0", "")) == [("ab", 2, 2), ("cd", 2, 2)]


@given(st.integers(0, 10**6))
def test_the_triad_is_found_in_any_plane_and_order(seed):
    mechanism = redrawn(reference_description("stephenson-triad"), seed)
    assert groups(mechanism) == [("leftplaterightrod", 3, 3)]


@given(
    st.lists(st.tuples(st.booleans(), st.lists(st.integers(0, 99), min_size=2, max_size=2)), max_size=6),
    st.randoms(),
)
def test_groups_that_were_added_one_by_one_are_found_again(additions, random):
    pairs, links, expected = ["0 1"], ["0", "1"], set()
    for i, (is_triad, (first, second)) in enumerate(additions):
        one, other = links[first % (len(links) - 1) + 1], links[second % len(links)]
        a, b, c, p = (f"{letter}{i}" for letter in "abcp")
        if is_triad:
            pairs += [f"{one} {a}", f"{other} {b}", f"0 {c}", f"{a} {p}", f"{b} {p}", f"{c} {p}"]
        else:
            pairs += [f"{one} {a}", f"{a} {b}", f"{b} {other}"]
        links += [a, b, c, p][: 4 if is_triad else 2]
        expected.add((a + b + c + p, 3, 3) if is_triad else (a + b, 2, 2))
    random.shuffle(pairs)
    assert set(groups(built(*(hinge(pair, driven=pair == "0 1") for pair in pairs)))) == expected
