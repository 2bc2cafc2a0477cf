import math
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kb.api.loading import load
from kb.api.motion import simulate, solve
from kb.errors import KbError, LimitError
from kb.geometry import rigid
from kb.kinematics.planar.linkage import Linkage
from kb.model.mechanism import Mechanism
from kb.resources import shipped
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
    vectors,
)
from tests.support import REFERENCE, reference_description, reference_mechanism

CATALOGUE = sorted((shipped("seeds") / "mechanisms").glob("*.toml"))


def catalogue(name):
    return load(shipped("seeds") / "mechanisms" / f"{name}.toml")


def test_the_columns_are_those_of_the_interface():
    frame = simulate(four_bar(40, 10, 35, 30, 0, points={"P": {"link": "coupler", "at": [15, 25]}}), 8)
    places = [f"{name}.{x}" for name in "ABCDP" for x in ("x", "y", "vx", "vy", "ax", "ay")]
    links = [
        f"{link}.{x}" for link in ("frame", "crank", "coupler", "rocker") for x in ("angle", "omega", "alpha")
    ]
    directions = [f"{link}.direction" for link in ("crank", "coupler", "rocker")]
    assert list(frame) == ["input", *places, *links, "C.transmission", *directions]
    assert list(frame["input"]) == [45 * i for i in range(8)]


def test_a_slider_crank_follows_its_formulas():
    frame = simulate(slider_crank(30, 100, 0), speed=-7)
    angles = np.radians(frame["input"].to_numpy())
    sine, cosine = 30 * np.sin(angles), 30 * np.cos(angles)
    rest = np.sqrt(100**2 - sine**2)
    assert frame["D.vx"].to_numpy() == pytest.approx(7 * sine * (1 + cosine / rest))
    exact = -cosine - (cosine**2 - sine**2) / rest - (sine * cosine) ** 2 / rest**3
    assert frame["D.ax"].to_numpy() == pytest.approx(49 * exact)
    assert [(x["kind"], x["input"]) for x in frame.attrs["dead_points"]] == [
        ("reversal", 0),
        ("reversal", pytest.approx(180)),
    ]


@pytest.mark.parametrize("kind", ["RRR", "RRP", "PRR", "RPR", "PRP", "RPP", "PPR"])
@pytest.mark.parametrize("turned_round", [False, True])
def test_every_kind_of_dyad_between_moving_links_agrees_with_the_loop_closure(kind, turned_round):
    joints = four_bar_joints(40, 10, 35, 30, 20)
    ends, places = ("coupler one", "one other", "other rocker"), (10 + 40j, 50 + 110j, 70 + 20j)
    for name, letter, links, at, along in zip(
        "EFG", kind, ends, places, (1 + 0.2j, 1 - 1j, 0.3 + 1j), strict=True
    ):
        links = " ".join(links.split()[:: -1 if turned_round else 1])
        joints[name] = hinge(links, at) if letter == "R" else slide(links, at, along)
    mechanism = built(
        joints, points={"P": {"link": "one", "at": [3, 70]}, "Q": {"link": "other", "at": [90, 9]}}
    )
    assert isinstance(solve(mechanism).motion.trajectory, Linkage)
    closed, general = simulate(mechanism, 24), simulate(by_closure(mechanism), 24)
    shared = [column for column in closed if "transmission" not in column]
    assert closed[shared].to_numpy()[1:-1] == pytest.approx(
        general[shared].to_numpy()[1:-1], rel=1e-5, abs=1e-5
    )


@pytest.mark.parametrize("links", ["frame crank", "crank frame"])
@pytest.mark.parametrize("axis", [1, -1])
def test_the_second_link_turns_against_the_first_about_the_axis(links, axis):
    joints = four_bar_joints(40, 10, 35, 30, 0) | {"A": hinge(links, 0, driven=True, axis=[0, 0, axis])}
    frame = simulate(built(joints), 4)
    way = axis * (1 if links.startswith("frame") else -1)
    assert frame["B.y"][1] == pytest.approx(10 * way)
    assert frame["crank.angle"][3] == pytest.approx(270 * way)


@pytest.mark.parametrize("name", ["four-bar", "slider-crank", "stephenson-triad", "rssr"])
@settings(max_examples=3)
@given(st.tuples(*[st.floats(0.2, 2)] * 3), st.sampled_from([1e-3, 7.0, 1e4]))
def test_nothing_depends_on_position_orientation_scale_or_order(name, turn, scale):
    matrix, shift = rigid.rotation(np.array(turn)), scale * np.array([300.0, -20, 1000])
    description = reference_description(name)
    for joint in description["joints"].values():
        joint["at"] = scale * matrix @ [*joint["at"], 0][:3] + shift
        joint["axis"] = matrix @ joint.get("axis", [0, 0, 1])
    description["joints"] = dict(reversed(description["joints"].items()))
    plain, moved = simulate(reference_mechanism(name), 9), simulate(Mechanism.from_dict(description), 9)
    for kind in ("", "v", "a"):
        back = (vectors(moved, "C", kind) - (0 if kind else shift)) @ matrix / scale
        expected = vectors(plain, "C", kind)
        assert back[:, : expected.shape[1]] == pytest.approx(expected, rel=1e-4, abs=1e-5)


def test_a_hooke_joint_follows_its_formula():
    frame = simulate(catalogue("hooke-joint"), 72)
    angles, cosine = np.radians(frame["input"].to_numpy()), math.cos(math.radians(30))
    assert frame["output.omega"].to_numpy() == pytest.approx(cosine / (1 - 0.25 * np.cos(angles) ** 2))
    turned = np.unwrap(np.arctan2(np.sin(angles), cosine * np.cos(angles)))
    assert frame["output.angle"].to_numpy() == pytest.approx(np.degrees(turned))


@pytest.mark.parametrize(
    ("name", "error"), [("bennett", 1e-8), ("bennett-four-digits", 0.1), ("sarrus", 1e-6)]
)
def test_overconstrained_loops_turn_fully(name, error):
    mechanism = reference_mechanism(name)
    frame = simulate(mechanism, drive="A")
    assert frame.attrs["input"]["full_turn"]
    assert stretch(mechanism, frame) < error
    assert derivative_error(frame) < 1e-3
    assert any("rounds" in note.en for note in frame.attrs["notes"]) == ("digits" in name)


def test_a_rod_between_balls_does_not_spin():
    frame = simulate(reference_mechanism("rssr"))
    rod = vectors(frame, "C") - vectors(frame, "B")
    assert np.abs((rod * vectors(frame, "coupler", "omega_")).sum(axis=1)).max() < 1e-6
    assert any("idle motion of 'coupler'" in note.en for note in frame.attrs["notes"])


def test_each_leg_of_a_platform_follows_its_own_input():
    description = reference_description("stewart-platform")
    for rate, name in enumerate("BEHKNQ", -2):
        description["joints"][name] |= {"stroke": 3, "rate": rate}
    frame = simulate(Mechanism.from_dict(description), 7)
    for rate, (foot, leg, head) in enumerate(("ABC", "DEF", "GHI", "JKL", "MNO", "PQR"), -2):
        lengths = np.linalg.norm(vectors(frame, head) - vectors(frame, foot), axis=1)
        assert lengths - lengths[0] == pytest.approx(np.linspace(0, 3 * rate, 7), abs=1e-8)
        assert frame[f"{leg}.input"].to_numpy() == pytest.approx(np.linspace(0, 3 * rate, 7))


def test_fast_wheels_count_their_turns_whatever_the_steps():
    joints = {"A": hinge("frame slow", 0, driven=True), "B": hinge("frame fast", 50)}
    frame = simulate(built(joints, couplings={"mesh": {"joints": ["A", "B"], "ratio": -500}}), 3)
    assert frame["fast.angle"].to_numpy() == pytest.approx([0, -60_000, -120_000])


def test_an_eccentric_lifts_a_flat_follower_by_a_sine():
    joints = {
        "A": hinge("frame cam", 0, driven=True),
        "B": slide("frame follower", 80j, 1j),
        "K": {"type": "cam", "links": ["cam", "follower"], "at": [8, 30], "centres": [[8, 0], "flat"]},
    }
    frame = simulate(built(joints))
    angles = np.radians(frame["input"].to_numpy())
    assert frame["B.y"].to_numpy() == pytest.approx(80 + 8 * np.sin(angles))
    assert frame["K.ax"].to_numpy() == pytest.approx(-8 * np.cos(angles), abs=1e-8)
    assert frame["K.transmission"].to_numpy() == pytest.approx(90)


def test_a_stroke_is_swept_to_its_end_or_to_a_limit():
    joints = four_bar_joints(40, 30, 20, 25, 0)
    joints["A"]["stroke"] = -50
    assert list(simulate(built(joints), 6)["input"]) == [0, -10, -20, -30, -40, -50]
    joints["A"]["stroke"] = 100
    frame = simulate(built(joints), 6)
    assert frame["input"].iloc[[0, -1]].to_numpy() == pytest.approx([0, 78.585], abs=0.02)
    assert frame.attrs["input"]["limits"] == pytest.approx([78.585], abs=1e-3)


def test_a_wedge_without_a_stroke_says_which_it_took():
    frame = simulate(reference_mechanism("wedge"), 5, speed=10)
    assert frame["C.vy"].to_numpy() == pytest.approx(-3)
    assert "quarter" in frame.attrs["notes"][0].en


@pytest.mark.parametrize(
    ("dimensions", "kind"),
    [
        ((40, 10, 35, 30, 0), "crank-rocker"),
        ((40, 30, 35, 10, 50), "crank-rocker"),
        ((10, 30, 35, 25, 0), "double-crank"),
        ((40, 30, 10, 35, 60), "double-rocker"),
        ((40, 10, 40, 10, 30), "change-point"),
        ((40, 30, 20, 25, 0), "triple-rocker"),
    ],
)
def test_grashofs_type(dimensions, kind):
    assert simulate(four_bar(*dimensions), 1).attrs["grashof"]["type"] == kind


@pytest.mark.parametrize("speed", [1, 0])
def test_transmission_angles_and_dead_centres_follow_the_law_of_cosines(speed):
    def angle(a, b, opposite):
        return math.degrees(math.acos((a * a + b * b - opposite**2) / (2 * a * b)))

    summary = simulate(four_bar(40, 10, 35, 30, 0), 5, speed).attrs
    (at_c,) = summary["transmission"]
    assert (at_c["min"], at_c["max"]) == pytest.approx((angle(35, 30, 30), angle(35, 30, 50)))
    in_line = [angle(40, 45, 30), 180 + angle(40, 25, 30)]
    assert [point["input"] for point in summary["dead_points"]] == pytest.approx(in_line, abs=1e-5)


@pytest.mark.parametrize("path", CATALOGUE, ids=lambda path: path.stem)
@pytest.mark.sampled
def test_every_catalogue_mechanism_moves_or_says_why_not(path):
    mechanism = load(path)
    if not any(joint.driven for joint in mechanism.joints.values()):
        with pytest.raises(KbError, match=r"does not move|No joint is driven"):
            simulate(mechanism)
        return
    frame = simulate(mechanism)
    assert stretch(mechanism, frame) < 1e-5
    # A spline's third derivative jumps, which differences cannot follow.
    if not any(joint.profile for joint in mechanism.joints.values()):
        assert derivative_error(frame, margin=30) < 1e-3
    assert (frame.attrs["power_balance_error"] or 0) < 1e-8


@pytest.mark.parametrize(
    "arguments",
    [
        {"steps": 0},
        {"steps": 2.5},
        {"steps": True},
        {"speed": math.nan},
        {"speed": "fast"},
        {"tolerance": -1},
    ],
)
def test_bad_arguments_are_named(arguments):
    with pytest.raises(KbError, match=next(iter(arguments))):
        simulate(reference_mechanism("four-bar"), **arguments)


def test_limits_are_stated():
    with pytest.raises(LimitError, match="1250000 steps"):
        simulate(reference_mechanism("four-bar"), 10**9)
    with pytest.raises(LimitError, match="100 turns"):
        simulate(built({"A": hinge("frame crank", 0, driven=True, stroke=1e9)}))


def test_a_bare_structure_and_a_standing_input_are_refused():
    with pytest.raises(KbError, match="bare structure"):
        simulate(built({"A": {"type": "revolute", "links": ["frame", "crank"], "driven": True}}))
    with pytest.raises(KbError, match="No input moves"):
        simulate(built({"A": hinge("frame crank", 0, driven=True, rate=0)}))


def test_a_plain_linkage_loads_no_heavy_library():
    script = (
        "import sys; from kb.api.loading import load; from kb.api.motion import simulate;"
        f"simulate(load({str(REFERENCE / 'mechanisms' / 'four-bar.toml')!r}));"
        "print([name for name in ('scipy', 'numba', 'sqlalchemy', 'networkx') if name in sys.modules])"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "[]\n"


def test_a_long_row_of_dyads_is_not_judged_by_its_overall_size():
    joints = {"A": hinge("frame r0", 0, driven=True)}
    for i in range(300):
        joints[f"B{i}"] = hinge(f"r{i} c{i}", 40 * i + (25j if i else 10j))
        joints[f"C{i}"] = hinge(f"c{i} r{i + 1}", 40 * i + 40 + (25.5j if i else 30j))
        joints[f"D{i}"] = hinge(f"r{i + 1} frame", 40 * i + 40)
    frame = simulate(built(joints), 12)
    assert not frame.attrs["notes"]
    assert np.linalg.norm(vectors(frame, "C299") - vectors(frame, "B299"), axis=1) == pytest.approx(
        abs(40 + 0.5j)
    )
