"""The faults that users of other solvers report, each with both solvers."""

import cmath
import math

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from kb.api.motion import simulate
from kb.errors import KbError
from kb.model.mechanism import Mechanism
from tests.mechanisms.linkages import (
    SOLVERS,
    built,
    by_closure,
    derivative_error,
    four_bar,
    four_bar_joints,
    hinge,
    slide,
    slider_crank,
    stretch,
    vectors,
)
from tests.support import reference_description, reference_mechanism

both_solvers = pytest.mark.parametrize("solver", SOLVERS.values(), ids=SOLVERS)


def parallelogram(start, third=None, digits=17):
    arm = cmath.rect(10, math.radians(start))

    def typed(z):
        return complex(float(f"{z.real:.{digits}g}"), float(f"{z.imag:.{digits}g}"))

    joints = {
        "A": hinge("frame crank", 0, driven=True),
        "B": hinge("crank coupler", typed(arm)),
        "C": hinge("coupler rocker", typed(40 + arm)),
        "D": hinge("rocker frame", 40),
    }
    if third is not None:
        joints |= {"E": hinge("frame third", third), "F": hinge("third coupler", typed(third + arm))}
    return built(joints)


@both_solvers
@pytest.mark.parametrize("third", [None, 20, 70 + 15j])
@pytest.mark.parametrize("start", [30, 30.3, 0, 180, 179.999, -0.5])
def test_a_parallelogram_stays_one_through_both_change_points(solver, start, third):
    frame = simulate(solver(parallelogram(start, third)), speed=2)
    angles = np.radians(frame["input"] + start).to_numpy()
    arm = 10 * np.column_stack([np.cos(angles), np.sin(angles)])
    assert vectors(frame, "C") == pytest.approx(arm + np.array([40, 0]), abs=1e-7)
    assert vectors(frame, "C", "a") == pytest.approx(-4 * arm, abs=1e-4)
    assert frame["rocker.omega"].to_numpy() == pytest.approx(2, abs=1e-6)
    assert frame["rocker.angle"].to_numpy() == pytest.approx(np.arange(360), abs=1e-6)
    assert frame.attrs["input"]["full_turn"]


@both_solvers
@pytest.mark.parametrize("third", [None, 20])
@pytest.mark.parametrize("start", [30.3, 71.7, 133.1, 250.9])
def test_so_does_one_typed_to_four_digits(solver, start, third):
    frame = simulate(solver(parallelogram(start, third, digits=4)))
    assert frame.attrs["input"]["full_turn"]
    assert np.abs(frame["coupler.angle"]).max() < 0.2
    assert frame["rocker.omega"].to_numpy() == pytest.approx(1, abs=0.002)


@both_solvers
@pytest.mark.parametrize(("start", "digits"), [(61.3, 4), (33.3, 5), (71.9, 7)])
@pytest.mark.parametrize("kind", ["kite", "slot"])
def test_a_rounded_crank_pin_passes_through_the_other_bearing(solver, kind, start, digits):
    joints = four_bar_joints(10, 10, 25, 25, start)
    if kind == "slot":
        pin = complex(*joints["B"]["at"])
        joints["C"] = slide("coupler rocker", pin, pin - 10)
    exact = simulate(built(joints))
    for joint in joints.values():
        joint["at"] = [float(f"{x:.{digits}g}") for x in joint["at"]]
    frame = simulate(solver(built(joints)))
    for column in ("rocker.omega", "rocker.alpha"):
        assert frame[column].to_numpy() == pytest.approx(exact[column].to_numpy(), abs=2e-3)


@pytest.mark.parametrize("digits", [4, 17])
def test_two_parallelograms_that_fold_together_do_not_hide_each_other(digits):
    joints = parallelogram(30.3, digits=digits).to_dict()["joints"]
    joints["C"]["links"] = ["coupler", "rocker", "rod"]
    pin = 75 + cmath.rect(10, math.radians(30.3))
    pin = complex(round(pin.real, digits - 2), round(pin.imag, digits - 1))
    joints |= {"E": hinge("rod last", pin), "F": hinge("last frame", 75)}
    frame = simulate(by_closure(built(joints)))
    change_points = [point["input"] for point in frame.attrs["dead_points"] if point["kind"] == "flat"]
    assert change_points == pytest.approx([149.7, 329.7], abs=0.05)
    assert frame["last.omega"].to_numpy() == pytest.approx(1, abs=1e-3)


def test_a_rough_sketch_with_a_parallelograms_lengths_stays_one():
    description = reference_description("four-bar") | {"lengths": {"A-B": 10, "B-C": 40, "C-D": 10}}
    description["joints"]["B"]["at"], description["joints"]["C"]["at"] = [8, 5], [47, 7]
    assert np.abs(simulate(Mechanism.from_dict(description))["coupler.angle"]).max() < 1e-6


@both_solvers
@pytest.mark.parametrize(
    "dimensions", [(40, 10, 40, 10, 30, -1), (10, 10, 25, 25, 60, 1), (40, 10, 30, 20, 45, 1)]
)
def test_other_change_point_linkages_pass_smoothly(solver, dimensions):
    mechanism = four_bar(*dimensions[:5], side=dimensions[5])
    frame = simulate(solver(mechanism))
    assert derivative_error(frame) < 1e-4
    assert stretch(mechanism, frame) < 1e-7
    assert frame.attrs["input"]["full_turn"]


@both_solvers
@pytest.mark.parametrize("rocker", [10.001, 10.03])
def test_exact_lengths_just_off_a_change_point_keep_their_branch(solver, rocker):
    mechanism = four_bar(40, 10, 40, rocker, 30)
    frame = simulate(solver(mechanism))
    b, c, d = (vectors(frame, name) @ [1, 1j] for name in "BCD")
    assert (((c - b) / (d - b)).imag > 0).all()
    assert stretch(mechanism, frame) < 1e-8


@both_solvers
@pytest.mark.parametrize(
    "mechanism",
    [
        four_bar(40, 10, 35, 30, 0),
        four_bar(10, 30, 35, 25, 100),
        four_bar(40, 19.9, 30, 30, 9),
        parallelogram(36),
    ],
)
def test_five_steps_give_the_poses_of_720(solver, mechanism):
    few, many = (simulate(solver(mechanism), steps) for steps in (5, 720))
    assert list(few["input"]) == [0, 72, 144, 216, 288]
    assert few.to_numpy() == pytest.approx(many.to_numpy()[::144], abs=1e-5)


@both_solvers
@pytest.mark.parametrize("start", [0, 40, -70])
def test_a_four_bar_that_cannot_turn_is_swept_between_its_limits(solver, start):
    mechanism = four_bar(40, 30, 20, 25, start)
    frame = simulate(solver(mechanism))
    limit = math.degrees(math.acos((40**2 + 30**2 - 45**2) / (2 * 40 * 30)))
    assert frame.attrs["input"]["limits"] == pytest.approx([-limit - start, limit - start], abs=1e-5)
    assert frame["input"].iloc[[0, -1]].to_numpy() == pytest.approx([-limit - start, limit - start], abs=0.02)
    assert len(frame) == 360
    assert np.isfinite(frame.to_numpy()).all()
    assert stretch(mechanism, frame) < 1e-8
    assert derivative_error(frame, margin=30) < 1e-3
    assert "cannot turn fully" in frame.attrs["notes"][0].en


@both_solvers
@given(st.lists(st.floats(5, 100), min_size=4, max_size=4), st.floats(0, 360), st.sampled_from([1, -1]))
def test_any_four_bar_keeps_its_lengths_and_its_branch(solver, lengths, start, side):
    ground, crank, coupler, rocker = lengths
    reach = abs(ground - cmath.rect(crank, math.radians(start)))
    low, high = abs(coupler - rocker), coupler + rocker
    assume(
        low + 0.1 < reach < high - 0.1
        and min(abs(abs(ground - crank) - low), abs(ground + crank - high)) > 0.1
    )
    mechanism = four_bar(*lengths, start, side=side)
    frame = simulate(solver(mechanism), 50)
    b, c, d = (vectors(frame, name) @ [1, 1j] for name in "BCD")
    assert (side * ((c - b) / (d - b)).imag > 0).all()
    assert stretch(mechanism, frame) < 1e-7
    assert frame.attrs["input"]["full_turn"] == (low < abs(ground - crank) and ground + crank < high)


@both_solvers
@pytest.mark.parametrize(("rod", "start"), [(100, 0), (100, 180), (30, 0)])
def test_a_slider_crank_drawn_in_line_moves(solver, rod, start):
    frame = simulate(solver(slider_crank(30, rod, start)))
    angles = np.radians(frame["input"] + start).to_numpy()
    rest = 30 * np.cos(angles) if rod == 30 else np.sqrt(rod**2 - (30 * np.sin(angles)) ** 2)
    assert frame["C.x"].to_numpy() == pytest.approx(30 * np.cos(angles) + rest, abs=1e-7)
    assert derivative_error(frame) < 1e-5


@both_solvers
@pytest.mark.parametrize(("start", "limits"), [(0, [-60, 0]), (180, [0, 60])])
def test_it_moves_when_driven_by_its_slider_from_that_dead_point(solver, start, limits):
    mechanism = slider_crank(30, 100, start, driven="D")
    frame = simulate(solver(mechanism))
    assert frame.attrs["input"]["limits"] == pytest.approx(limits, abs=1e-5)
    assert np.ptp(frame["crank.angle"]) > 175
    assert stretch(mechanism, frame) < 1e-8


def test_a_plate_on_three_rods_never_stretches_a_link():
    mechanism = reference_mechanism("stephenson-triad")
    few, many = simulate(mechanism, 5), simulate(mechanism, 720)
    assert stretch(mechanism, many) < 1e-10
    assert derivative_error(many) < 1e-6
    assert few.to_numpy() == pytest.approx(many.to_numpy()[::144], abs=1e-8)


@pytest.mark.parametrize("joint", "BCDEFG")
def test_nor_when_another_joint_drives_it_to_its_limits(joint):
    mechanism = reference_mechanism("stephenson-triad")
    frame = simulate(mechanism, 100, drive=joint)
    assert stretch(mechanism, frame) < 1e-9
    assert np.isfinite(frame.to_numpy()).all()


@both_solvers
def test_a_slider_that_runs_away_ends_the_sweep(solver):
    joints = {
        "A": hinge("frame arm", 0, driven=True),
        "B": slide("arm block", 50, 1),
        "C": hinge("block slider", 50),
        "D": slide("frame slider", 50, 1j),
    }
    frame = simulate(solver(built(joints)))
    assert frame["C.y"].to_numpy() == pytest.approx(50 * np.tan(np.radians(frame["input"].to_numpy())))
    assert 80 < frame["input"].max() < 89


@pytest.mark.parametrize(
    ("name", "drive", "words"),
    [
        ("five-bar", "A", ["Too few", "'link2', 'link3', 'link4'", "2 inputs", "--drive A --drive E"]),
        ("four-bar", ["A", "D"], ["Too many", "'crank', 'rocker'", "1 input"]),
        ("double-parallelogram", ["A", "C"], ["Too many", "'crank0', 'crank1'"]),
        ("bennett", None, ["No joint is driven", "'link1', 'link2', 'link3'", "--drive A"]),
        ("stewart-platform", list("BEHKN"), ["Too few", "'platform'", "6 inputs"]),
        ("bennett-bent", "A", ["'link1'", "does not move"]),
        ("three-hinges-in-line", "A", ["'link1', 'link2'", "does not move"]),
        ("rssr", "B", ["'B' has the freedoms Rx, Ry, Rz"]),
        ("four-bar", "a", ["no joint 'a'", "Did you mean A"]),
    ],
)
def test_inputs_that_do_not_fix_the_motion_are_explained(name, drive, words):
    with pytest.raises(KbError) as caught:
        simulate(reference_mechanism(name), drive=drive)
    assert [word for word in words if word not in str(caught.value)] == []


def test_the_right_number_of_inputs_in_the_wrong_places_is_explained():
    description = reference_description("four-bar")
    description["joints"]["E"] = hinge("coupler pendulum", 20 + 30j)
    with pytest.raises(KbError, match=r"'crank', 'rocker'.*'pendulum'"):
        simulate(Mechanism.from_dict(description), drive=["A", "D"])


def test_lengths_that_cannot_close_name_the_links():
    with pytest.raises(KbError, match=r"'crank', 'coupler', 'rocker'"):
        simulate(four_bar(40, 10, 35, 30, 0, lengths={"B-C": 100}))


def test_a_locked_input_is_explained():
    joints = {"A": hinge("frame a", 0, driven=True), "B": hinge("a b", 20j), "C": hinge("b frame", 30)}
    with pytest.raises(KbError, match=r"'A' cannot move.*'frame', 'a'"):
        simulate(built(joints | {"D": hinge("b wheel", 50j)}))


def test_an_input_at_its_dead_point_is_not_taken_for_a_locked_one():
    description = slider_crank(30, 100, 0, driven="D").to_dict()
    description["joints"]["E"] = hinge("rod pendulum", 80 + 10j)
    with pytest.raises(KbError, match=r"Too few.*'pendulum'.*--drive D --drive E"):
        simulate(Mechanism.from_dict(description))


def test_the_suggested_inputs_move_an_arm_with_two_joints_in_line():
    joints = {
        "A": hinge("frame a", 0),
        "B": hinge("a b", 0) | {"at": [0, 0, 30]},
        "C": hinge("b c", 20, axis=[0, 1, 0]),
    }
    with pytest.raises(KbError, match=r"3 inputs.*--drive A --drive B --drive C"):
        simulate(built(joints))
    assert simulate(built(joints), 4, drive=["A", "B", "C"])["b.angle"][3] == pytest.approx(540)
