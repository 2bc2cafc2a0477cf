"""Positions and speeds as a textbook gives them, and answers as it prints them."""

import cmath
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kb.api.motion import simulate
from kb.errors import KbError
from tests.mechanisms.linkages import built, four_bar, four_bar_joints, hinge, slide, slider_crank


def cylinder(links="barrel rod", along=1, **more):
    """It lifts a boom of 500 from a foot 300 below the boom's pivot."""
    foot, head = -300j, 500
    return built(
        {
            "A": hinge("frame boom", 0),
            "B": hinge("frame barrel", foot),
            "S": slide(links, (foot + head) / 2, (head - foot) * along, driven=True, **more),
            "C": hinge("rod boom", head),
        }
    )


@given(st.floats(0, 360), st.lists(st.integers(-720, 720), min_size=1, max_size=4), st.booleans())
def test_rows_are_at_the_cranks_directions_however_it_was_drawn(drawn, at, is_reversed):
    joints = four_bar_joints(40, 10, 35, 30, drawn)
    joints["A"]["links"] = joints["A"]["links"][:: -1 if is_reversed else 1]
    frame = simulate(built(joints), at=at)
    for direction, (_, row) in zip(at, frame.iterrows(), strict=True):
        b, c = (complex(*four_bar_joints(40, 10, 35, 30, direction)[name]["at"]) for name in "BC")
        assert complex(row["C.x"], row["C.y"]) == pytest.approx(c, abs=1e-7)
        for link, way in (("crank", b), ("coupler", c - b), ("rocker", c - 40)):
            assert cmath.rect(abs(way), math.radians(row[f"{link}.direction"])) == pytest.approx(way)
            assert 0 <= row[f"{link}.direction"] < 360


@pytest.mark.parametrize("at", ["30,85", "30; 85,0", ["30°", "85 deg"], np.array([30, 85]), (30.0, 85)])
def test_positions_may_be_written_in_several_ways(at):
    assert list(simulate(four_bar(40, 10, 35, 30, 50), at=at)["crank.direction"]) == pytest.approx([30, 85])


def test_the_summary_is_of_the_whole_turn_whatever_rows_are_asked_for():
    mechanism = four_bar(40, 10, 35, 30, 0, loads={"work": {"link": "rocker", "torque": 2}})
    one, whole = simulate(mechanism, at=30.5).attrs, simulate(mechanism).attrs
    assert [one[key] for key in ("transmission", "dead_points", "efforts")] == [
        whole[key] for key in ("transmission", "dead_points", "efforts")
    ]


def test_a_rocker_reaches_directions_on_both_sides_and_no_others():
    mechanism = four_bar(40, 30, 20, 25, 10)
    assert list(simulate(mechanism, at=[50, -50, 310])["input"]) == pytest.approx([40, -60, -60])
    with pytest.raises(KbError, match=r"cannot be moved to 120°.*-78.585° and 78.585°.*'coupler', 'rocker'"):
        simulate(mechanism, at=120)


def test_a_position_beyond_the_stroke_says_so():
    joints = four_bar_joints(40, 10, 35, 30, 20)
    joints["A"]["stroke"] = 90
    with pytest.raises(KbError, match=r"does not reach 200°.*20° to 110°.*stroke"):
        simulate(built(joints), at=200)


def test_an_input_between_moving_links_counts_from_the_drawn_pose_with_a_note():
    frame = simulate(four_bar(40, 10, 35, 30, 20), drive="B", at=[15])
    assert frame["coupler.angle"][0] - frame["crank.angle"][0] == pytest.approx(15)
    assert "counts from the drawn pose" in frame.attrs["notes"][0].en


def test_a_turn_from_the_drawn_pose_is_not_reduced_by_whole_turns():
    joints = {"A": hinge("frame worm", 0, driven=True, axis=[1, 0, 0]), "B": hinge("frame wheel", 30j)}
    reducer = built(joints, couplings={"mesh": {"joints": ["A", "B"], "ratio": 0.1}})
    frame = simulate(reducer, at=[30, -10, 760])
    assert list(frame["input"]) == [30, -10, 760]
    assert list(frame["wheel.angle"]) == pytest.approx([3, -1, 76])
    with pytest.raises(KbError, match="does not reach"):
        simulate(reducer, at=1e6)


@pytest.mark.parametrize("at", [[], "", "thirty", [math.inf], [math.nan], {"C": 1}, [[1, 2]], "3 kg", True])
def test_bad_positions_are_named(at):
    with pytest.raises(KbError, match=r"\bat\b"):
        simulate(four_bar(40, 10, 35, 30, 0), at=at)


@pytest.mark.parametrize("links", ["barrel rod", "rod barrel"])
@pytest.mark.parametrize("along", [1, -1])
def test_a_cylinder_is_placed_by_its_length_from_pin_to_pin(links, along):
    frame = simulate(cylinder(links, along), at=[400, "0.7 m"])
    assert list(frame["S.length"]) == pytest.approx([400, 700])
    lifts = [math.degrees(math.asin((x * x - 500**2 - 300**2) / (2 * 500 * 300))) for x in (400, 700)]
    assert list(frame["boom.angle"]) == pytest.approx(lifts)


def test_a_cylinder_cannot_be_longer_than_its_triangle():
    with pytest.raises(KbError, match=r"cannot be moved to 900 mm.*200 mm and 800 mm"):
        simulate(cylinder(), at=900)


@pytest.mark.parametrize(
    ("speed", "omega"),
    [
        ("80 rpm", 80 * math.tau / 60),
        ("80 об/мин", 80 * math.tau / 60),
        ("-80rpm", -80 * math.tau / 60),
        ("90 deg/s", math.pi / 2),
        ("2,5 рад/с", 2.5),
        ("2.5", 2.5),
    ],
)
def test_a_cranks_speed_takes_a_unit(speed, omega):
    frame = simulate(slider_crank(30, 100, 0), 4, speed)
    assert (frame.attrs["speed"], frame["B.vy"][0]) == pytest.approx((omega, 30 * omega))


def test_a_slides_speed_is_a_length_a_second():
    assert simulate(cylinder(stroke=100), 2, "0.05 m/s").attrs["speed"] == pytest.approx(50)
    for mechanism, speed in ((cylinder(), "80 rpm"), (slider_crank(30, 100, 0), "2 m/s")):
        with pytest.raises(KbError, match="speed"):
            simulate(mechanism, speed=speed)


@pytest.mark.parametrize("scale", [1e-6, 1, 1e6])
@pytest.mark.parametrize("speed", [1e-3, 1, 1e3])
def test_round_off_is_zero_and_small_numbers_are_kept(scale, speed):
    frame = simulate(slider_crank(30 * scale, 100 * scale, 0), 4, speed)
    assert list(frame["B.x"] / scale) == [pytest.approx(30), 0, pytest.approx(-30), 0]
    assert list(frame["C.vx"] / scale / speed) == [0, pytest.approx(-30), 0, pytest.approx(30)]
    assert not frame[["C.y", "C.vy", "C.ay", "slider.omega"]].to_numpy().any()
    assert not np.signbit(frame.to_numpy()[frame.to_numpy() == 0]).any()
    assert [point["input"] for point in frame.attrs["dead_points"]] == [0, 180]


def test_a_long_table_has_the_rows_of_a_short_one_and_its_zeros():
    short, long = (simulate(slider_crank(30, 100, 0), steps, -3).to_numpy() for steps in (4, 12_000))
    assert long[::3000] == pytest.approx(short, rel=1e-9, abs=0)
    assert not np.signbit(long[long == 0]).any()


@pytest.mark.parametrize(("assembly", "side"), [(1, -1), (2, 1)])
def test_the_first_assembly_of_a_drawing_is_the_drawn_one(assembly, side):
    frame = simulate(four_bar(40, 10, 35, 30, 70, side=-1), at=[30, 200], assembly=assembly)
    expected = [four_bar_joints(40, 10, 35, 30, direction, side)["C"]["at"] for direction in (30, 200)]
    assert frame[["C.x", "C.y"]].to_numpy() == pytest.approx(np.array(expected))
    assert frame.attrs["assembly"] == {"number": assembly, "count": 2}


@pytest.mark.parametrize("assembly", [0, 3, 1.5, "open"])
def test_an_assembly_that_there_is_not_is_refused(assembly):
    with pytest.raises(KbError, match="assembl"):
        simulate(four_bar(40, 10, 35, 30, 70), assembly=assembly)
