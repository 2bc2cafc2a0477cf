"""Linkages by their lengths alone, points by distance and angle, and cylinders from pin to pin."""

import cmath
import json
import math

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import kb
from kb.errors import KbError, LimitError
from kb.formats.files import read_file
from kb.kinematics.assembling.assemblies import find_assembly
from kb.kinematics.assembling.lengths import distance, fit_lengths
from kb.model.mechanism import Mechanism
from kb.simulation.simulation import simulate
from tests.kinematics.by_lengths import FOUR_BAR, SLIDER_CRANK, every_assembly, four_bar, linkage, places
from tests.support import ROOT, reference_description

BOOM = {"O": "frame boom", "A": "frame barrel", "S": "barrel / rod", "B": "rod boom"}
SHAPER = {
    "A": "frame crank", "B": "crank block", "S": "lever / block", "O": "frame lever", "C": "lever rod",
    "D": "rod ram", "T": "frame / ram",
}  # fmt: skip


def said(mechanism):
    return " ".join(note.en for note in mechanism.notes)


def test_the_textbook_four_bar():
    mechanism = read_file(ROOT / "tests" / "faults" / "linkages" / "lengths-only.toml")
    for assembly, expected in {None: (88.837, 117.286), 2: (-115.211, -143.660)}.items():
        table = simulate(mechanism, at=[30], assembly=assembly).table
        b, c = (complex(table[f"{name}.x"][0], table[f"{name}.y"][0]) for name in "BC")
        assert np.angle([c - b, c - 6], deg=True) == pytest.approx(expected, abs=1e-3)


def test_the_crank_starts_along_x():
    fitted = fit_lengths(four_bar(1, 5, 5, 7))
    assert places(fitted) == {"A": 0, "B": 1, "C": 4 + 4j, "D": 7}
    assert "'crank' at 0° from +x" in said(fitted)


def test_a_parallelogram_does_not_start_flat():
    assert places(fit_lengths(four_bar(2, 6, 2, 6)))["C"] == pytest.approx(6 + 2j)
    table = simulate(four_bar(2, 6, 2, 6), at=[0, 200]).table
    assert table["C.x"] - table["B.x"] == pytest.approx(6)


def test_lengths_are_exact_beside_a_parallelogram():
    assert simulate(four_bar(300, 1201, 300, 1200)).motion.range.limited


@settings(max_examples=60)
@given(*[st.integers(1, 400)] * 4)
def test_a_four_bar_closes_just_when_its_longest_link_is_shorter_than_the_rest(a, b, c, d):
    assume(spare := a + b + c + d - 2 * max(a, b, c, d))
    if spare < 0:
        with pytest.raises(KbError, match="joints B, C, D of the links 'coupler', 'rocker' cannot be closed"):
            fit_lengths(four_bar(a, b, c, d))
    else:
        fitted = fit_lengths(four_bar(a, b, c, d))
        assert [distance(fitted, ends) for ends in ("AB", "BC", "CD", "AD")] == pytest.approx([a, b, c, d])


def test_a_narrow_range_between_round_angles_is_found():
    fitted = fit_lengths(four_bar(100, 76, 0.5, 100))
    assert 44 < abs(math.degrees(cmath.phase(places(fitted)["B"]))) < 45.1
    assert distance(fitted, "CD") == pytest.approx(0.5)


def test_a_direction_out_of_reach_is_told_the_range():
    with pytest.raises(KbError, match="moves only between"):
        simulate(four_bar(5, 3, 3, 6), at=[180])


def test_pivots_may_be_placed():
    lengths = {"A-B": 1, "B-C": 5, "C-D": 5}
    mechanism = linkage(FOUR_BAR, lengths, keys={"A": {"at": [10, 10]}, "D": {"at": [10, 17]}})
    assert places(find_assembly(mechanism, direction=90).mechanism)["C"] == pytest.approx(6 + 14j)


def test_a_stated_length_moves_a_placed_pivot():
    fitted = fit_lengths(four_bar(1, 5, 5, 7, keys={"A": {"at": [0, 0]}, "D": {"at": [0, 6]}}))
    assert places(fitted)["D"] == pytest.approx(7j)


def test_a_few_rough_places_choose_the_assembly_and_the_start():
    keys = {"A": {"at": [0, 0]}, "B": {"at": [-3, 0]}, "C": {"at": [3, -2]}}
    assert places(fit_lengths(four_bar(1, 5, 5, 7, keys=keys))) == pytest.approx(
        {"A": 0, "B": -1, "C": 3 - 3j, "D": 7}
    )


def test_a_length_to_a_slide_is_the_offset_of_its_guide():
    found = every_assembly(linkage(SLIDER_CRANK, {"A-B": 2, "B-C": 5, "A-S": 3}))
    assert [x["C"] for x in found] == pytest.approx([6 + 3j, -2 + 3j, 6 - 3j, -2 - 3j])


def test_two_lengths_to_a_slide_incline_its_guide():
    joints = {
        "A": "frame crank",
        "B": "crank block",
        "S": "lever / block",
        "O": "frame lever",
        "E": "lever tag",
    }
    mechanism = linkage(joints, {"A-B": 2, "A-O": 9, "O-E": 10, "O-S": 1, "E-S": 6})
    for number in range(1, find_assembly(mechanism).total + 1):
        drawn = find_assembly(mechanism, number).mechanism
        at, way = places(drawn), complex(*drawn.joints["S"].axis[:2])
        assert [abs(((at[x] - at["B"]) / way).imag) for x in "OE"] == pytest.approx([1, 6])
    assert number == 8


def test_a_shaper_has_its_stroke():
    keys = {"A": {"at": [0, 0]}, "O": {"at": [0, -300]}, "T": {"at": [0, 280], "axis": [1, 0]}}
    table = simulate(linkage(SHAPER, {"A-B": 150, "O-C": 600, "C-D": 150}, keys=keys)).table
    assert np.ptp(table["D.x"]) == pytest.approx(2 * 600 * 150 / 300)
    assert table["C.y"].max() == pytest.approx(300)


def test_a_scotch_yoke_has_a_square_slot_unless_axes_say_otherwise():
    joints = {"A": "frame crank", "B": "crank block", "S": "yoke / block", "T": "frame / yoke"}
    plain = find_assembly(linkage(joints, {"A-B": 2}), direction=60)
    assert (plain.total, places(plain.mechanism)["T"]) == (1, pytest.approx(1))
    assert "square" in said(plain.mechanism)
    keys = {"S": {"axis": [1, 1]}, "T": {"axis": [1, 0]}}
    slanted = find_assembly(linkage(joints, {"A-B": 2}, keys=keys), direction=60).mechanism
    assert places(slanted)["T"] == pytest.approx(1 - math.sqrt(3))


def test_a_trammel_draws_an_ellipse():
    joints = {"S": "frame / x", "T": "frame / y", "B": "x bar", "C": "y bar"}
    point = {"P": {"link": "bar", "from": "B", "distance": 3}}
    table = simulate(linkage(joints, {"B-C": 10}, "S", points=point)).table
    assert (table["P.x"] / 7) ** 2 + (table["P.y"] / 3) ** 2 == pytest.approx(1)


def test_a_third_crank_is_assembled_with_or_without_an_input():
    joints = FOUR_BAR | {"E": "coupler third", "F": "frame third"}
    lengths = {"A-B": 20, "C-D": 20, "E-F": 20, "B-C": 50, "A-D": 50}
    lengths |= {"B-E": 30, "C-E": 40, "A-F": 30, "D-F": 40}
    for driven in ("A", ""):
        assert kb.analyze(linkage(joints, lengths, driven))["mobility"] == 1
    rounded = fit_lengths(linkage(joints, lengths | {"E-F": 20.004}))
    assert "were read as E-F = 20." in said(rounded)


def test_which_way_round_a_link_is_taken_is_said():
    joints = FOUR_BAR | {"E": "coupler rod", "F": "rod ram", "S": "frame / ram"}
    lengths = {"A-B": 1, "B-C": 5, "C-D": 5, "A-D": 7, "B-E": 3, "C-E": 4, "E-F": 9}
    for number, turn, words in ((1, 1, "B, C, E run"), (5, -1, "B, E, C run")):
        drawn, total = find_assembly(linkage(joints, lengths), number)
        at = places(drawn)
        assert (total, np.sign(((at["E"] - at["B"]) / (at["C"] - at["B"])).imag)) == (8, turn)
        assert words in said(drawn)


def test_a_joint_is_placed_by_angle_through_a_point():
    joints = FOUR_BAR | {"E": "coupler rod", "F": "rod ram", "S": "frame / ram"}
    lengths = {"A-B": 1, "B-C": 5, "C-D": 5, "A-D": 7, "E-P": 0, "E-F": 9}
    points = {"P": {"link": "coupler", "from": "B", "distance": 5, "angle": -90, "towards": "C"}}
    drawn, total = find_assembly(linkage(joints, lengths, points=points))
    assert (total, places(drawn)["E"]) == (4, pytest.approx(5 - 3j))


@pytest.mark.parametrize("sketch", [False, True])
@pytest.mark.parametrize(
    ("point", "lengths", "expected"),
    [
        ({"from": "B", "distance": 10}, {}, 7 + 8j),
        ({"from": "B", "distance": 5, "angle": 90}, {}, -3 + 3j),
        ({"from": "C", "distance": 5, "angle": 180}, {}, 7 + 8j),
        ({}, {"B-P": 5, "C-P": 50**0.5}, -3 + 3j),
        ({}, {"C-P": 50**0.5, "B-P": 5}, 5 - 3j),
        ({}, {"B-P": 2.5, "C-P": 2.5}, 2.5 + 2j),
    ],
)
def test_a_point_by_distance_and_angle_or_by_two_distances(sketch, point, lengths, expected):
    rough = {"A": [0, 0], "B": [2, 0], "C": [5, 5], "D": [8, 0]} if sketch else {}
    mechanism = linkage(
        FOUR_BAR,
        {"A-B": 1, "B-C": 5, "C-D": 5, "A-D": 7} | lengths,
        keys={name: {"at": at} for name, at in rough.items()},
        points={"Q": {"link": "coupler", "from": "P", "distance": 0}, "P": {"link": "coupler", **point}},
    )
    fitted = fit_lengths(mechanism)
    assert [places(fitted)[name] for name in "PQ"] == pytest.approx([expected] * 2)
    assert not Mechanism.from_dict(fitted.to_dict()).needs_fitting


def test_a_point_of_a_spatial_link_lies_on_its_line_or_is_refused():
    def placed(**keys):
        point = {"link": "coupler", "from": "B", "distance": 10, **keys}
        return fit_lengths(Mechanism.from_dict(reference_description("rssr") | {"points": {"P": point}}))

    assert distance(fitted := placed(), "CP") == pytest.approx(distance(fitted, "BC") - 10)
    with pytest.raises(KbError, match=r"point 'P'.* no hinge"):
        placed(angle=30)


def test_a_centre_of_mass_is_in_its_own_links_axes():
    fitted = fit_lengths(four_bar(1, 5, 5, 7, bodies={"coupler": {"mass": 1, "centre": [2.5, 0]}}))
    assert fitted.bodies["coupler"].centre == pytest.approx((2.5, 2, 0))


@pytest.mark.parametrize("sketch", [False, True])
@pytest.mark.parametrize("driven", ["S", "O"])
@pytest.mark.parametrize("length", [250, 500, 680])
def test_a_cylinder_has_its_length_from_pin_to_pin(sketch, driven, length):
    rough = {"O": [0, 0], "A": [280, 0], "B": [280, 300], "S": [280, 100]} if sketch else {"O": [0, 0]}
    keys = {name: {"at": at} for name, at in rough.items()} | ({"S": {"axis": [0, 1]}} if sketch else {})
    fitted = fit_lengths(linkage(BOOM, {"O-A": 300, "O-B": 400, "A-B": length}, driven, keys))
    at, angle = places(fitted), math.acos((300**2 + 400**2 - length**2) / (2 * 300 * 400))
    assert cmath.rect(400, angle) == pytest.approx(at["B"])
    assert abs(at["A"] - at["B"]) == pytest.approx(length)


def test_a_cylinder_is_moved_to_lengths():
    table = simulate(linkage(BOOM, {"O-A": 300, "O-B": 400, "A-B": 500}, "S"), at=[300, 600]).table
    assert np.hypot(table["B.x"] - 300, table["B.y"]) == pytest.approx([300, 600])


@pytest.mark.parametrize(
    ("mechanism", "message"),
    [
        (lambda: four_bar(2, 70, 9, 6), "cannot be closed with B-C = 70, C-D = 9, A-B = 2, A-D = 6"),
        (lambda: linkage(BOOM, {"O-A": 3, "O-B": 4, "A-B": 8}, "S"), "cannot be closed with .*A-B = 8"),
        (
            lambda: linkage(SLIDER_CRANK, {"A-B": 1, "B-C": 2, "A-S": 4}),
            "links 'ram', 'rod' cannot be closed",
        ),
        (
            lambda: linkage(FOUR_BAR, {"A-B": 2, "C-D": 9, "A-D": 6}),
            "joint 'C' on the link 'coupler': add B-C",
        ),
        (
            lambda: linkage(
                FOUR_BAR | {"E": "coupler tag"}, {"A-B": 1, "B-C": 5, "C-D": 5, "A-D": 7, "B-E": 1}
            ),
            "joint 'E' on the link 'coupler': .* two of B, C",
        ),
        (
            lambda: linkage(
                FOUR_BAR | {"E": "coupler tag"}, {"A-B": 1, "B-C": 5, "C-D": 5, "A-D": 7, "B-E": 1, "C-E": 1}
            ),
            "no shape of the link 'coupler' has the lengths B-C = 5, B-E = 1, C-E = 1",
        ),
        (lambda: four_bar(1, 5, 5, 7, points={"P": {"link": "coupler", "at": [1, 1]}}), "the point 'P'"),
        (lambda: four_bar(1, 5, 5, 7, keys={"C": {"axis": [1, 0, 0]}}), "'C' is not a hinge or a slide in"),
    ],
)
def test_lengths_that_cannot_serve_are_told_where(mechanism, message):
    with pytest.raises(KbError, match=message) as caught:
        simulate(mechanism())
    assert caught.value.text.ru != caught.value.text.en


def test_too_few_lengths_leave_a_bare_structure_to_analyse():
    result = kb.analyze(linkage(FOUR_BAR, {"A-B": 2}))
    assert result["mobility"] == 1
    assert any("Nothing fixes the joint" in str(note) for note in result["notes"])


def test_a_link_with_very_many_mirror_images_is_refused():
    joints = {f"J{i}": f"frame link{i}" for i in range(30)}
    lengths = {f"J{end}-J{i}": i + 1 for i in range(2, 30) for end in (0, 1)} | {"J0-J1": 1}
    with pytest.raises(LimitError, match="link 'frame' has too many places"):
        fit_lengths(linkage(joints, lengths))


@pytest.mark.usefixtures("own_database")
def test_every_command_takes_a_linkage_by_its_lengths(cli, tmp_path):
    point = {"P": {"link": "coupler", "from": "B", "distance": 6, "angle": 30}}
    path = tmp_path / "by-lengths.json"
    path.write_text(json.dumps(four_bar(2, 7, 9, 6, name="by-lengths", points=point).to_dict()))

    def answer(*arguments):
        outcome = cli(*map(str, arguments), "--format", "json")
        assert outcome.status == 0, outcome.err
        return json.loads(outcome.out)

    answer("add", path)
    assert answer("show", "by-lengths")["name"] == "by-lengths"
    assert answer("rationalize", "by-lengths")["redundant"] == 3
    rows = answer("simulate", "by-lengths", "--steps", 4)
    assert [row["B.y"] for row in rows] == pytest.approx([0, 2, 0, -2])
    for extension in ("toml", "csv", "xlsx", "graphml", "xml"):
        answer("convert", "by-lengths", copy := tmp_path / f"copy.{extension}")
        assert answer("analyze", copy)["mobility"] == 1


@pytest.mark.parametrize("third", [20, 20.004])
@pytest.mark.parametrize("degrees", [-1, 0, 1, 179, 181, 270])
def test_a_third_crank_keeps_the_coupler_level_beside_the_flat_pose(third, degrees):
    joints = FOUR_BAR | {"E": "coupler third", "F": "frame third"}
    lengths = {"A-B": 20, "C-D": 20, "E-F": third, "B-C": 50, "A-D": 50}
    lengths |= {"B-E": 100, "C-E": 50, "A-F": 100, "D-F": 50}
    drawn, total = find_assembly(linkage(joints, lengths), direction=degrees)
    assert (total, places(drawn)["C"] - places(drawn)["B"]) == (1, pytest.approx(50))


@pytest.mark.parametrize(("point", "lengths"), [({}, {"P-B": 2}), ({"from": "B", "distance": 2}, {})])
def test_the_tip_of_an_arm_needs_one_distance(point, lengths):
    joints, points = {"A": "frame upper", "B": "upper fore"}, {"P": {"link": "fore", **point}}
    assert places(fit_lengths(linkage(joints, {"A-B": 3} | lengths, "A B", points=points)))["P"] == 5


def test_a_length_that_contradicts_a_points_angle_is_refused():
    points = {"P": {"link": "coupler", "from": "B", "distance": 3, "angle": 90}}
    lengths = {"B-P": 4, "C-P": 4, "A-B": 1, "B-C": 5, "C-D": 5, "A-D": 7}
    with pytest.raises(KbError, match="no shape of the link 'coupler'"):
        fit_lengths(linkage(FOUR_BAR, lengths, points=points))


def test_three_rough_places_say_which_way_round_a_link_is():
    joints = FOUR_BAR | {"E": "coupler rod", "F": "rod ram", "S": "frame / ram"}
    lengths = {"A-B": 1, "B-C": 5, "C-D": 5, "A-D": 7, "B-E": 5, "C-E": 50**0.5, "E-F": 9}
    keys = {"B": {"at": [1, 0]}, "C": {"at": [4, 5]}, "E": {"at": [6, -2]}}
    drawn, total = find_assembly(linkage(joints, lengths, keys=keys))
    assert (total, places(drawn)["E"]) == (4, pytest.approx(5 - 3j))
