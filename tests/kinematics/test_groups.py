"""Mechanisms that mix dyads with higher groups, cams, gears and couplings."""

import numpy as np
import pytest

from kb.api.motion import simulate, solve
from kb.kinematics.planar.stages import DyadStage
from kb.kinematics.spatial import following
from tests.kinematics.test_faults import parallelogram
from tests.kinematics.test_kinematics import catalogue
from tests.mechanisms.linkages import (
    built,
    by_closure,
    derivative_error,
    four_bar,
    four_bar_joints,
    hinge,
    slide,
    slider_crank,
    stretch,
)


def triad_on(link, at):
    return {
        "E": hinge(f"{link} rod", at),
        "F": hinge("rod plate", 90 + 45j),
        "G": hinge("plate left", 120 + 35j),
        "H": hinge("plate right", 130 + 70j),
        "I": hinge("left frame", 160 - 10j),
        "J": hinge("right frame", 190 + 40j),
    }


def with_a_ram(mechanism, link, at):
    """A rod and a slider after it, with a load."""
    description = mechanism.to_dict()
    description["joints"] |= {
        "X": hinge(f"{link} pitman", at),
        "Y": hinge("pitman ram", at + 200 + 30j),
        "Z": slide(f"{mechanism.ground} ram", at + 200 + 30j, 1),
    }
    description["loads"] = {"cut": {"link": "ram", "point": "Y", "force": [-100, 20]}}
    return type(mechanism).from_dict(description)


MIXED = {
    "a triad between dyads": lambda: with_a_ram(
        built(four_bar_joints(40, 10, 35, 30, 0) | triad_on("rocker", 42 + 10j)), "plate", 110 + 60j
    ),
    "a triad after a dyad's limits": lambda: built(
        four_bar_joints(40, 30, 20, 25, 40) | triad_on("rocker", 42 + 3j)
    ),
    "a triad with limits after a dyad": lambda: built(
        four_bar_joints(10, 30, 35, 25, 100) | triad_on("rocker", 50 + 20j)
    ),
    "a fast wheel on a slider": lambda: built(
        slider_crank(30, 100, 20).to_dict()["joints"] | {"W": hinge("wheel frame", 50j, axis=[0, 0, -1])},
        couplings={"rack": {"joints": ["D", "W"], "ratio": 0.5}},
    ),
    "a roller before a dyad": lambda: with_a_ram(catalogue("disc-cam-roller"), "follower", 90j),
    "a gear on a coupler": lambda: catalogue("sun-and-planet"),
    "a cylinder before a dyad": lambda: catalogue("excavator"),
}


@pytest.mark.parametrize("make", MIXED.values(), ids=MIXED)
def test_group_by_group_agrees_with_the_whole_loop_closure(make):
    staged, whole = solve(make(), 24), solve(by_closure(make()), 24)
    assert any(isinstance(stage, DyadStage) for stage in staged.motion.trajectory.stages)
    # A tabulated cam's contact has two accelerations at each point of the table.
    for name in (name for name in whole.table.names if not name.endswith((".transmission", "K.ax", "K.ay"))):
        size = 1 + np.abs(whole.table[name]).max()
        assert staged.table[name] == pytest.approx(whole.table[name], abs=1e-5 * size), name


def test_dyads_do_not_count_towards_the_limit_of_continuation(monkeypatch):
    monkeypatch.setattr(following, "MAX_FREEDOMS", 6)
    frame = simulate(mechanism := MIXED["a triad between dyads"]())
    assert stretch(mechanism, frame) < 1e-9
    assert derivative_error(frame) < 1e-5


@pytest.mark.parametrize("start", [30.3, 133.1, -1.7])
def test_a_rounded_parallelogram_is_exact_before_and_after_other_groups(start):
    joints = parallelogram(start, digits=4).to_dict()["joints"] | triad_on("rocker", 44 + 2j)
    joints["A"]["driven"] = False
    joints["W"] = hinge("frame wheel", -30, driven=True)
    frame = simulate(built(joints, couplings={"belt": {"joints": ["W", "A"], "ratio": -1}}))
    assert frame["rocker.omega"].to_numpy() == pytest.approx(-1, abs=1e-7)
    assert derivative_error(frame) < 1e-5


@pytest.mark.parametrize("start", [30.3, 178.3, 333.3])
@pytest.mark.parametrize("change", ["driven at its coupler", "on balls"])
def test_one_that_has_no_closed_form_is_right_to_its_digits(start, change):
    joints = parallelogram(start, digits=4).to_dict()["joints"]
    if change == "on balls":
        joints["B"]["type"] = joints["C"]["type"] = "spherical"
    frame = simulate(built(joints), drive="A" if change == "on balls" else "B")
    assert np.abs(frame["rocker.omega"] - frame["crank.omega"]).max() < 1e-3
    assert np.abs(frame["rocker.alpha"]).max() < 2e-3


def test_a_pair_that_is_a_plain_hinge_moves_as_one():
    description = four_bar(40, 10, 35, 30, 0, bodies={"coupler": {"mass": 1}}).to_dict()
    plain = simulate(built(description["joints"], bodies=description["bodies"]), 8)
    description["joints"]["D"]["type"] = "КК1"
    coded = simulate(built(description["joints"], bodies=description["bodies"]), 8)
    assert coded.equals(plain)
    assert coded.attrs == plain.attrs
