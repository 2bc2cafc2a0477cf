import math

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from kb.errors import KbError
from kb.kinematics.assembling.lengths import adjustable_lengths, distance, fit_lengths
from kb.kinematics.drive import with_inputs
from kb.model.mechanism import Mechanism
from tests.mechanisms.linkages import four_bar
from tests.support import reference_description


def sketch(name, lengths, **more):
    return Mechanism.from_dict(reference_description(name) | {"lengths": lengths} | more)


def test_one_length_changes_and_all_else_stays():
    drawn = sketch("four-bar", {"B-C": 39}, points={"P": {"link": "coupler", "at": [15, 25]}})
    fitted = fit_lengths(drawn)
    assert not fitted.lengths
    assert distance(fitted, ("B", "C")) == pytest.approx(39, abs=1e-10)
    for ends in ("CD", "BP", "CP"):
        assert distance(fitted, ends) == pytest.approx(distance(drawn, ends), abs=1e-9)
    for name in "ABD":
        assert fitted.joints[name].at == pytest.approx(drawn.joints[name].at, abs=1e-10)


@given(st.floats(15, 200), st.floats(2, 60), st.floats(5, 200), st.floats(5, 200))
def test_a_four_bar_stays_on_its_branch_however_far_the_lengths_go(ground, crank, coupler, rocker):
    assume(abs(coupler - rocker) + 1 < ground - crank < coupler + rocker - 1)
    drawn = sketch("four-bar", {"A-D": ground, "A-B": crank, "B-C": coupler, "C-D": rocker})
    fitted = fit_lengths(drawn)
    along = ((ground - crank) ** 2 + coupler**2 - rocker**2) / (2 * (ground - crank))
    assert fitted.joints["C"].at == pytest.approx(
        (crank + along, math.sqrt(coupler**2 - along**2), 0), abs=1e-7
    )


def test_the_input_gives_way_when_it_must():
    fitted = fit_lengths(sketch("four-bar", {"A-B": 30, "B-C": 50, "C-D": 25}))
    assert [distance(fitted, ends) for ends in ("AB", "BC", "CD", "AD")] == pytest.approx([30, 50, 25, 40])
    assert "nearest pose" in fitted.notes[0].en


def test_a_slider_stays_on_its_guide():
    fitted = fit_lengths(sketch("slider-crank", {"B-C": 50}))
    assert fitted.joints["C"].at == pytest.approx((60, 0, 0), abs=1e-9)
    assert fitted.joints["D"].at == pytest.approx((60, 0, 0), abs=1e-9)


def test_a_point_in_line_with_its_link_stays_in_line():
    points = {"P": {"link": "coupler", "at": [51, 56.8]}}
    fitted = fit_lengths(sketch("four-bar", {"B-C": 30, "C-P": 30}, points=points))
    assert distance(fitted, "BP") == pytest.approx(60)


def test_a_centre_of_mass_keeps_its_share_of_the_link():
    bodies = {"rod": {"mass": 1, "centre": [95, 20]}}
    fitted = fit_lengths(sketch("slider-crank", {"B-C": 50}, bodies=bodies))
    assert fitted.bodies["rod"].centre == pytest.approx((45, 20, 0))


def test_a_spatial_loop_is_fitted():
    fitted = fit_lengths(sketch("rssr", {"B-C": 70}))
    assert distance(fitted, "BC") == pytest.approx(70)
    assert distance(fitted, "CD") == pytest.approx(math.hypot(10, 40))


def test_a_third_crank_is_fitted_with_the_others():
    fitted = fit_lengths(sketch("double-parallelogram", {"A-B": 40, "C-D": 40, "E-F": 40}))
    assert [distance(fitted, ends) for ends in ("AB", "CD", "EF", "BD")] == pytest.approx([40, 40, 40, 50])


def test_lengths_that_cannot_close_name_the_links():
    with pytest.raises(KbError, match="cannot be closed") as caught:
        fit_lengths(sketch("four-bar", {"B-C": 500}))
    assert all(link in caught.value.text.ru for link in ("crank", "coupler", "rocker"))


def test_a_link_that_is_no_triangle_is_named():
    with pytest.raises(KbError, match="'plate'"):
        fit_lengths(sketch("stephenson-triad", {"C-D": 10, "D-E": 10, "C-E": 40}))


def test_a_length_may_be_zero():
    assert fit_lengths(sketch("four-bar", {"A-B": 0})).joints["B"].at == pytest.approx((0, 0, 0), abs=1e-9)


def test_a_far_point_does_not_drag_the_joints_of_its_link():
    drawn = sketch("four-bar", {"B-P": 90}, points={"P": {"link": "coupler", "at": [15, 25]}})
    fitted = fit_lengths(drawn)
    assert distance(fitted, "BP") == pytest.approx(90)
    assert fitted.joints["C"].at == pytest.approx(drawn.joints["C"].at)


def test_lengths_that_must_stay_equal_are_offered_together():
    mechanism = Mechanism.from_dict(reference_description("double-parallelogram"))
    mechanism = with_inputs(mechanism, ["A"])
    assert adjustable_lengths(mechanism, 16)["A-B", "C-D", "E-F"] == pytest.approx(25)
    assert adjustable_lengths(with_inputs(sketch("bennett", {}), ["A"]), 16) == {}


@pytest.mark.parametrize(
    ("drawn", "side", "lengths"),
    [
        ((37.1, 30.1, 27.6, 58.7, 61), 1, (44.8, 54.3, 16.7, 18.8)),
        ((39.1, 50.2, 27.6, 24.2, 4), -1, (38.4, 36.9, 30.9, 22.3)),
        ((10.2, 52.2, 30.6, 20.8, 341), -1, (25.6, 24.4, 29, 53)),
    ],
)
def test_the_branch_is_kept_when_the_input_has_to_move(drawn, side, lengths):
    keys = dict(zip(("A-D", "A-B", "B-C", "C-D"), lengths, strict=True))
    fitted = fit_lengths(four_bar(*drawn, side=side, lengths=keys))
    b, c, d = (complex(*fitted.joints[name].at[:2]) for name in "BCD")
    assert side * ((c - b) / (d - b)).imag > 0
    assert [abs(c - b), abs(c - d)] == pytest.approx(lengths[2:])
    assert "do not close with the inputs as drawn" in fitted.notes[0].en
