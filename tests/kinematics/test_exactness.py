"""A linkage keeps its branch as typed: a near miss of a change point is reported, and never rounded."""

import math

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from kb.api.loading import load
from kb.api.motion import simulate
from tests.mechanisms.linkages import built, four_bar, hinge, slider_crank, stretch, vectors
from tests.support import ROOT


def fault(name):
    return load(ROOT / "tests" / "faults" / "linkages" / f"{name}.toml")


def opposite_angle(a, b, opposite):
    return math.degrees(math.acos((a * a + b * b - opposite**2) / (2 * a * b)))


def sides(frame):
    """Of the line B–D, on which C lies in each row."""
    b, c, d = (vectors(frame, name) @ [1, 1j] for name in "BCD")
    return set(np.sign(((c - b) / (d - b)).imag))


def test_half_a_millimetre_makes_a_parallelogram_a_crank_rocker():
    frame = simulate(fault("near-parallelogram"), 3600)
    coupler = math.hypot(1500, 0.5)
    swing = [90 - opposite_angle(1500, 300.5, coupler + crank) for crank in (300, -300)]
    assert [frame["rocker.angle"].min(), frame["rocker.angle"].max()] == pytest.approx(swing, abs=1e-3)
    assert frame.attrs["grashof"]["type"] == "crank-rocker"
    misses = frame.attrs["near_misses"]
    assert [miss["input"] for miss in misses] == [90, 270]
    assert [miss["gap"] for miss in misses] == pytest.approx([coupler - 1499.5, 1500.5 - coupler])
    (note,) = frame.attrs["notes"]
    assert "'coupler', 'rocker' miss a change point by only 0.5 mm" in note.en
    assert "0,5 мм" in note.ru


def test_a_stated_length_of_1201_against_1200_makes_a_triple_rocker():
    frame = simulate(fault("near-parallelogram-stated-lengths"))
    limit = opposite_angle(300, 1200, 1201 - math.hypot(1, 300))
    assert frame.attrs["input"]["limits"] == pytest.approx([limit - 90, 270 - limit])
    assert frame.attrs["input"]["limits"] == pytest.approx([-85.95, 265.95], abs=0.005)
    assert frame.attrs["grashof"]["type"] == "triple-rocker"
    assert "от -85,95° до 265,95°" in frame.attrs["notes"][0].ru


def test_a_stroke_past_a_limit_names_the_links_that_stop_it():
    frame = simulate(fault("stroke-past-limit"))
    limit = opposite_angle(50, 80, math.hypot(30, 5) + math.hypot(10, 25)) - math.degrees(math.atan2(30, 40))
    assert frame.attrs["input"]["limits"] == pytest.approx([limit])
    assert "where the links 'coupler', 'rocker' stop it" in frame.attrs["notes"][0].en
    assert "«шатун» (coupler), «коромысло» (rocker)" in frame.attrs["notes"][0].ru


@pytest.mark.parametrize("excess", [1e-5, 1e-3, 0.1, 1.0])
@pytest.mark.parametrize(
    ("lengths", "longest", "kind"),
    [
        ((40, 10, 30, 20), 0, "crank-rocker"),
        ((30, 10, 40, 20), 2, "crank-rocker"),
        ((10, 40, 30, 20), 1, "double-crank"),
        ((40, 30, 10, 20), 0, "double-rocker"),
    ],
)
def test_grashofs_boundary_is_where_the_sums_are_equal(lengths, longest, kind, excess):
    """10 + 40 = 20 + 30. On each side the type agrees with what the solver finds the links to do."""
    for change, expected in ((-excess, kind), (0, "change-point"), (excess, "triple-rocker")):
        changed = [x + change * (i == longest) for i, x in enumerate(lengths)]
        summary = simulate(four_bar(*changed, 40 if kind == "double-rocker" else 100), 1).attrs
        assert summary["grashof"]["type"] == expected
        if change:
            assert summary["input"]["full_turn"] == (expected in ("crank-rocker", "double-crank"))


@pytest.mark.parametrize("gap", [1e-6, 1e-4, 0.01])
def test_a_rod_just_longer_than_its_crank_keeps_the_slider_on_its_side(gap):
    frame = simulate(slider_crank(30, 30 + gap, 20))
    assert frame["C.x"].min() == pytest.approx(gap, rel=1e-4)
    assert [miss["input"] for miss in frame.attrs["near_misses"]] == [70, 250]
    assert [miss["gap"] for miss in frame.attrs["near_misses"]] == pytest.approx([gap, gap], rel=1e-4)


def test_a_linkage_far_from_a_change_point_gets_no_warning():
    summary = simulate(four_bar(40, 10, 40, 11, 30)).attrs
    assert (summary["near_misses"], summary["notes"]) == ([], [])


@settings(max_examples=150)
@given(
    crank=st.tuples(st.integers(-400, 400), st.integers(50, 400)),
    slip=st.tuples(st.integers(-2, 2), st.integers(-2, 2)),
    ground=st.integers(600, 3000),
)
def test_whole_numbers_next_to_a_parallelogram_are_exact(crank, slip, ground):
    b, c = complex(*crank), complex(*crank) + complex(*slip) + ground
    near, far = abs(c - b), abs(c - ground)
    margins = ground - abs(b) - abs(near - far), near + far - ground - abs(b)
    assume(min(map(abs, margins)) > 1e-5)
    links, places = ("frame crank", "crank coupler", "coupler rocker", "rocker frame"), (0, b, c, ground)
    mechanism = built({x: hinge(*at, driven=x == "A") for x, *at in zip("ABCD", links, places, strict=True)})
    frame = simulate(mechanism)
    assert sides(frame) == {1}
    assert stretch(mechanism, frame) < 1e-7
    assert frame.attrs["input"]["full_turn"] == (min(margins) > 0)
    assert "flat" not in [point["kind"] for point in frame.attrs["dead_points"]]


def test_a_six_bar_in_whole_numbers_keeps_its_assembly():
    """The angles are from a continuation that was written separately."""
    angles = simulate(fault("stephenson-wrong-branch"), 6)["rocker.angle"]
    assert list(angles) == pytest.approx([0, 29.2, 34.5, 25.1, 2.9, -16.1], abs=0.05)
