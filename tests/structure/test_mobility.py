import copy
import csv

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks import linkages
from kb.errors import KbError, LimitError
from kb.kinematics.reading import read_geometry
from kb.loops.closure import Closure
from kb.model.mechanism import Mechanism
from kb.structure.analysis import MAX_LINKS, Analysis
from tests.mechanisms.classics import CLASSICS
from tests.mechanisms.drawing import ball, built, hinge, joint, redrawn, ring, slide
from tests.mechanisms.stepping import move
from tests.support import REFERENCE, reference_description, reference_mechanism

EXPECTED = list(csv.DictReader((REFERENCE / "mechanisms" / "expected.csv").read_text().splitlines()))
AT_THEIR_LIMIT = ("stretched_four_bar", "stretched_five_bar", "taut_string_of_three_rods")


def figures(mechanism, keys, tolerance=None):
    analysis = Analysis(read_geometry(mechanism, tolerance))
    found = {
        "malyshev": analysis.malyshev.value,
        "mobility": analysis.mobility.finite,
        "first_order_mobility": analysis.mobility.first_order,
        "redundant": analysis.mobility.redundant,
        "idle": analysis.idle,
    }
    return {key: found[key] for key in keys}


def mobility(mechanism, tolerance=None):
    return Analysis(read_geometry(mechanism, tolerance)).mobility.finite


@pytest.mark.parametrize("row", EXPECTED, ids=lambda row: row["name"])
@settings(max_examples=6)
@given(seed=st.integers(0, 10**6), scale=st.integers(-6, 6), shift=st.sampled_from([0, 100, 1e6]))
def test_the_reference_holds_however_it_is_drawn(row, seed, scale, shift):
    expected = {key: int(value) for key, value in row.items() if key != "name"}
    assert figures(reference_mechanism(row["name"]), expected) == expected
    assert (
        figures(redrawn(reference_description(row["name"]), seed, 10.0**scale, shift), expected) == expected
    )


@pytest.mark.parametrize("name", CLASSICS)
@pytest.mark.sampled
def test_a_classic_has_its_mobility_however_it_is_drawn(name):
    draw, expected, rounds = CLASSICS[name]
    assert figures(Mechanism.from_dict(draw()), expected) == expected
    finite = {key: value for key, value in expected.items() if key != "first_order_mobility"}
    # One that is itself typed to four digits has none to spare.
    wanted = finite if name.endswith("digits") else expected
    assert figures(redrawn(draw(), 1, 1e-3, shift=1e4), wanted) == wanted
    if rounds and name not in AT_THEIR_LIMIT:
        # Rounding takes a drawing off its singular pose, so only the finite motions are sure to stay.
        assert figures(redrawn(draw(), 2, 1.7, digits=4), finite) == finite


@pytest.mark.parametrize(
    "name", ["bennett", "spherical-four-bar", "sarrus", "double-parallelogram", "four-bar"]
)
@pytest.mark.sampled
def test_four_digits_are_read_as_the_geometry_that_they_round(name):
    rounded = [redrawn(reference_description(name), seed, 1.3**seed, 30, digits=4) for seed in (0, 3, 6, 9)]
    assert {mobility(mechanism) for mechanism in rounded} == {1}


def test_with_no_tolerance_the_digits_are_exact():
    assert mobility(reference_mechanism("bennett-four-digits"), 0) == 0
    assert mobility(reference_mechanism("bennett"), 0) == 1


@pytest.mark.parametrize(
    ("name", "bent", "key", "change"),
    [
        ("bennett", "A", "axis", [0.01, 0.01, 0]),
        ("bennett", "C", "at", [1, 0, 0]),
        ("four-bar", "C", "axis", [0.01, 0, 0]),
        ("spherical-four-bar", "B", "at", [0, 0.5, 0]),
        ("double-parallelogram", "F", "at", [0.5, 0, 0]),
        ("double-parallelogram", "F", "at", [0.45, 0.6, 0]),
        ("double-parallelogram", "F", "at", [0.15, 0.2, 0]),
        ("double-parallelogram", "F", "at", [1, 1.4, 0]),
        ("double-parallelogram", "F", "at", [2, 3, 0]),
        ("sarrus", "B", "axis", [0.01, 0, 0.01]),
    ],
)
def test_an_error_of_one_part_in_a_hundred_makes_it_rigid(name, bent, key, change):
    description = reference_description(name)
    drawn = description["joints"][bent]
    drawn[key] = np.add([*drawn.get(key, [0, 0, 1]), 0][:3], change).tolist()
    assert mobility(Mechanism.from_dict(description)) == 0


def test_a_larger_tolerance_reads_more_as_special():
    assert mobility(reference_mechanism("bennett-bent"), 0.05) == 1


@pytest.mark.parametrize("tolerance", [-1, 0.5, float("nan")])
def test_a_senseless_tolerance_is_refused(tolerance):
    with pytest.raises(KbError, match="tolerance is a share"):
        mobility(reference_mechanism("bennett"), tolerance)


@pytest.mark.parametrize("name", ["bennett", "sarrus", "double-parallelogram", "spherical-four-bar"])
def test_every_pose_of_a_motion_has_its_mobility(name):
    closure = Closure(reference_mechanism(name))
    moved = closure.moved(move(closure, closure.drawn, {0: 0.4}))
    assert mobility(moved) == 1


def test_the_regular_pose_is_closed_and_has_no_extra_freedom():
    analysis = Analysis(reference_mechanism("parallelogram-flat"))
    assert Analysis(analysis.closure.moved(analysis.mobility.regular_pose())).mobility.first_order == 1


@pytest.mark.parametrize(
    ("joints", "expected"),
    [
        ([hinge(f"{i} {(i + 1) % 4}") for i in range(4)], 1),
        ([slide(f"{i} {(i + 1) % 3}", None) for i in range(3)], 1),
        ([hinge("0 1"), hinge("0 2"), joint("gear", "1 2")], 1),
        ([hinge("0 1"), ball("1 2"), ball("2 3"), hinge("3 0")], 2),
        ([hinge("0 1"), *(joint("cylindrical", f"{i} {(i + 1) % 4}") for i in (1, 2, 3))], 1),
        ([joint("ШШ5", "0 1")] * 5, 1),
        ([joint("ШК4", "0 1"), joint("ШЖ4", "0 1")], 2),
        ([hinge(f"{i} {(i + 1) % 4}", axis=[1, i, i * i]) for i in range(4)], 0),
    ],
)
def test_a_bare_structure_has_the_mobility_of_general_geometry(joints, expected):
    analysis = Analysis(built(*joints))
    assert analysis.mobility.finite == analysis.mobility.first_order == expected


@pytest.mark.parametrize(
    ("draw", "links", "expected"),
    [
        (linkages.row_of_dyads, 600, {"mobility": 1, "redundant": 897}),
        (linkages.parallel_cranks, 300, {"mobility": 1, "first_order_mobility": 1}),
        (linkages.platform_on_legs, 100, {"mobility": 55, "idle": 49, "redundant": 0}),
        (linkages.miura_sheet, 256, {"mobility": 1, "first_order_mobility": 1}),
    ],
)
def test_large_mechanisms(draw, links, expected):
    assert figures(Mechanism.from_dict(draw(links)), expected) == expected


def test_a_long_train_of_reducing_levers_is_still_locked_at_its_far_end():
    joints = [hinge("0 r0", [0, 0])]
    for i in range(1, 40):
        joints += [hinge(f"r{i - 1} c{i}", [50 * i - 50, 10]), hinge(f"c{i} r{i}", [50 * i, 30])]
        joints += [hinge(f"0 r{i}", [50 * i, 0])]
    assert mobility(built(*joints)) == 1
    assert mobility(built(*joints, hinge("0 r39", [2000, 50]))) == 0


def dyads_in_a_row(count, place):
    """`place(i, k)` is the foot of rocker i (k = 0), or an end of the rod that drives it."""
    joints = [hinge("0 r0", place(0, 0))]
    for i in range(1, count):
        joints += [
            hinge(links, place(i, k)) for k, links in enumerate((f"0 r{i}", f"r{i - 1} c{i}", f"c{i} r{i}"))
        ]
    return built(*joints)


@pytest.mark.parametrize("seed", [4, 7])
def test_dyads_that_are_nearly_straight_by_chance_add_no_freedom(seed):
    random = np.random.default_rng(seed)
    row = dyads_in_a_row(400, lambda i, k: random.uniform(-50, 50, 2) + np.array([30 * i, 0]))
    assert Analysis(row).mobility.first_order == 1


def test_a_long_row_of_flat_parallelograms_moves():
    assert mobility(dyads_in_a_row(200, lambda i, k: [30 * i + (0, -22, 8)[k], 0])) == 1


@pytest.mark.parametrize("name", AT_THEIR_LIMIT)
@pytest.mark.sampled
def test_links_rounded_off_their_full_stretch_move_as_typed(name):
    analysis = Analysis(read_geometry(redrawn(CLASSICS[name][0](), 2, 1.7, digits=4)))
    assert analysis.mobility.finite == (analysis.chebyshev or analysis.malyshev).value


def test_many_shaky_parts_do_not_hide_the_one_motion():
    joints = ring([0, 0], [10, 30], [60, 40], [70, 0])
    for i in range(12):
        joints += [
            hinge(f"2 a{i}", [0, 50 + i]),
            hinge(f"a{i} b{i}", [30, 45 + i / 2]),
            hinge(f"b{i} 3", [60, 40]),
        ]
    expected = {"mobility": 1, "first_order_mobility": 13}
    assert figures(built(*joints), expected) == expected


def test_a_driven_spin_is_not_idle():
    description = copy.deepcopy(CLASSICS["four_bar_with_a_floating_pin"][0]())
    description["joints"]["B"]["driven"] = True
    assert Analysis(Mechanism.from_dict(description)).idle == 0


def test_too_many_links_are_refused():
    with pytest.raises(LimitError, match=f"{MAX_LINKS + 1} links"):
        Analysis(built(*(hinge(f"{i} {i + 1}") for i in range(MAX_LINKS))))


KINDS = ["revolute"] * 4 + [
    "prismatic",
    "fixed",
    "spherical",
    "cylindrical",
    "planar",
    "cam",
    "gear",
    "ШЖ4",
    "free",
]
SMALL = st.lists(st.integers(-1, 1), min_size=3, max_size=3)


@settings(max_examples=40)
@given(
    st.lists(
        st.tuples(st.sampled_from(KINDS), st.integers(0, 9), st.integers(0, 9), SMALL, SMALL.filter(any)),
        min_size=1,
        max_size=6,
    )
)
def test_any_degenerate_drawing_gets_a_consistent_answer(drawn):
    joints, links = [], 1
    for kind, first, second, at, axis in drawn:
        second %= links + 1
        second = links if second == first % links else second
        joints.append(joint(kind, f"{first % links} {second}", at, axis))
        links += second == links
    try:
        analysis = Analysis(built(*joints))
    except KbError:
        return
    assert 0 <= analysis.idle <= analysis.mobility.finite <= analysis.mobility.first_order
    assert analysis.mobility.first_order >= analysis.malyshev.value
    assert sum(found.count for found in analysis.redundancies) >= analysis.mobility.redundant
    assert analysis.assur is None or set(analysis.assur.inputs) <= set(analysis.mechanism.joints)
