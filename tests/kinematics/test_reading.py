"""Typed geometry is read once, so that analysis and motion see the same exact mechanism."""

import math
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from benchmarks.linkages import parallel_cranks
from kb.api.analysis import analyze
from kb.api.loading import load
from kb.api.motion import simulate
from kb.api.rationalize import rationalize
from kb.errors import KbError
from kb.kinematics.reading import read_geometry
from kb.model.mechanism import Mechanism
from kb.numerics.tolerances import TOLERANCE
from tests.mechanisms.classics import CLASSICS
from tests.mechanisms.drawing import ball, built, described, hinge, joint
from tests.mechanisms.linkages import stretch
from tests.seeds.entries import entry
from tests.support import ROOT


def fault(name):
    return load(ROOT / "tests" / "faults" / "linkages" / f"{name}.toml")


def typed(mechanism, seed, decimals, is_tilted=True):
    """Turned at random, with places to so many decimals and directions to three."""
    random = np.random.default_rng(seed)
    turn = Rotation.random(rng=random) if is_tilted else Rotation.from_rotvec([0, 0, random.uniform(0, 6)])
    exact = read_geometry(mechanism).to_dict()
    for keys in exact["joints"].values():
        keys.setdefault("axis", [0, 0, 1])
        for key in keys.keys() & {"axis", "axis2", "normal"}:
            direction = np.array([*keys[key], 0][:3], dtype=float)
            keys[key] = turn.apply(direction / np.linalg.norm(direction)).round(3).tolist()
        keys["at"] = turn.apply([*keys["at"], 0][:3]).round(decimals).tolist()
    return Mechanism.from_dict({key: exact[key] for key in ("ground", "joints", "couplings") if key in exact})


def turns_fully(frame):
    return frame["input"].tolist() == pytest.approx(np.arange(len(frame)) * 360 / len(frame))


@pytest.mark.parametrize(
    ("name", "link"), [("shaft-two-bearings", "shaft"), ("door-half-mm", "door"), ("third-crank-2mm", "c3")]
)
def test_it_turns_fully_if_read_as_rounded_and_is_rigid_if_read_as_exact(name, link):
    frame = simulate(fault(name), 8)
    assert frame[f"{link}.angle"].tolist() == pytest.approx(np.arange(8) * 45)
    assert analyze(fault(name))["mobility"] == rationalize(fault(name))["mobility"] == 1
    assert analyze(fault(name), tolerance=0)["mobility"] == 0
    with pytest.raises(KbError, match=r"form a structure.* very nearly does"):
        simulate(fault(name), tolerance=0)


def test_each_operation_says_what_moved_and_how_far():
    door = fault("door-half-mm")
    for notes in (analyze(door)["notes"], rationalize(door)["notes"], simulate(door, 4).attrs["notes"]):
        assert sum("'B' moved by 0.5 mm" in str(note) for note in notes) == 1


@pytest.mark.parametrize(("share", "mobility"), [(0.8, 1), (1.25, 0)])
def test_the_tolerance_is_how_far_a_joint_may_move(share, mobility):
    # Each hinge moves by half the offset, and the door's size is half its height.
    offset = 2 * share * TOLERANCE * 1000
    door = built(hinge("0 door", [0.25, 0.25, 0.25]), hinge("0 door", [0.25 + offset, 0.25, 2000.25]))
    assert analyze(door)["mobility"] == mobility


@pytest.mark.parametrize("name", ["bennett", "sarrus", "hooke-joint", "locomotive-coupling-rod", "four-bar"])
def test_what_was_read_is_exact_and_near_and_stays_when_read_again(name):
    rounded = typed(entry(name), 3, 2)
    exact = read_geometry(rounded)
    assert analyze(exact, tolerance=0)["mobility"] == 1
    assert max(math.dist(x.at, exact.joints[key].at) for key, x in rounded.joints.items()) < 0.2
    assert read_geometry(exact).joints == exact.joints


def test_a_mechanism_that_moves_as_typed_is_not_touched():
    rounded = typed(entry("rssr"), 1, 1)
    assert read_geometry(rounded) == rounded


SPECIAL = [
    "bennett", "goldberg", "schatz", "sarrus", "hooke-joint", "double-hooke-joint", "spherical-four-bar",
    "screw", "differential-screw", "wobble-plate", "locomotive-coupling-rod", "schmidt-coupling",
]  # fmt: skip
ORDINARY = [
    "four-bar", "slider-crank", "parallelogram", "antiparallelogram", "watt-six-bar", "stephenson-triad",
    "class-four-six-bar", "crank-shaper", "rssr", "oldham-coupling", "scotch-yoke", "planar-3rrr",
]  # fmt: skip


@settings(max_examples=20)
@given(st.sampled_from(SPECIAL + ORDINARY), st.integers(0, 10**6), st.sampled_from([0, 1, 3]), st.booleans())
def test_it_moves_just_when_the_analysis_says_so(name, seed, decimals, is_tilted):
    mechanism = typed(entry(name), seed, decimals, is_tilted)
    found = analyze(mechanism)
    if found["mobility"] - found["idle"] == sum(joint.driven for joint in mechanism.joints.values()):
        frame = simulate(mechanism, 12)
        assert stretch(read_geometry(mechanism), frame) < 1e-5
    else:
        assert decimals < 3
        with pytest.raises(KbError, match=r"structure|cannot move|Too many"):
            simulate(mechanism, 12)


@pytest.mark.parametrize("name", SPECIAL)
@pytest.mark.sampled
def test_three_decimals_give_a_tilted_mechanism_no_limits(name):
    exact, rounded = simulate(entry(name), 6), simulate(typed(entry(name), 7, 3), 6)
    assert rounded["input"].tolist() == pytest.approx(exact["input"].tolist(), abs=0.5)


@settings(max_examples=12)
@given(st.integers(0, 10**6), st.sampled_from(["watt-six-bar", "stephenson-triad", "class-four-six-bar"]))
def test_a_six_bar_in_whole_numbers_that_turns_fully_comes_back_to_an_assembly_smoothly(seed, name):
    description, random = entry(name).to_dict(), np.random.default_rng(seed)
    for keys in description["joints"].values():
        keys["at"] = (np.round(keys["at"][:2]) + random.integers(-12, 13, 2)).tolist()
    mechanism = Mechanism.from_dict({key: description[key] for key in ("ground", "joints")})
    assert analyze(mechanism)["mobility"] == 1
    coarse, fine = (
        simulate(mechanism, 5),
        simulate(mechanism, 5 * 41 if turns_fully(simulate(mechanism, 5)) else 165),
    )
    assert stretch(mechanism, fine) < 1e-7
    rows = fine.iloc[::41]
    assert rows.filter(regex=r"\.[xy]$").to_numpy() == pytest.approx(
        coarse.filter(regex=r"\.[xy]$").to_numpy(), abs=1e-6
    )


@pytest.mark.parametrize("decimals", [1, 2, 3])
@pytest.mark.parametrize("degrees", [20, 63, 110])
def test_two_rounded_parallelograms_with_ball_joints_have_no_limits(degrees, decimals):
    def at(x, y, crank=0.0, turn=0.0):
        z = complex(x, y) + crank * np.exp(1j * math.radians(degrees + turn))
        return [round(z.real, decimals), round(z.imag, decimals)]

    mechanism = built(
        hinge("0 a", at(0.37, 0), driven=True),
        ball("a rod", at(0.37, 0, 30)),
        ball("rod b", at(100.37, 7.13, 30)),
        hinge("0 b", at(100.37, 7.13)),
        ball("b bar", at(100.37, 7.13, 25, 70)),
        ball("bar c", at(190.81, -5.5, 25, 70)),
        hinge("0 c", at(190.81, -5.5)),
    )
    frame = simulate(mechanism, 12)
    assert turns_fully(frame)
    assert frame["c.angle"].tolist() == pytest.approx(frame["input"].tolist(), abs=1e-5)


@pytest.mark.parametrize("name", ["shaky_truss_on_a_coupler", "four_bar_with_a_shaky_pivot"])
def test_a_shaky_part_rides_along(name):
    description = CLASSICS[name][0]()
    description["joints"]["A"]["driven"] = True
    mechanism = Mechanism.from_dict(description)
    frame = simulate(mechanism, 12)
    assert np.ptp(frame["input"]) > 90
    assert stretch(mechanism, frame) < 1e-6


def test_a_shaky_structure_does_not_move():
    line = described(hinge("0 a", [0, 0], driven=True), hinge("a b", [40, 0]), hinge("b 0", [100, 0]))
    with pytest.raises(KbError, match="form a structure"):
        simulate(Mechanism.from_dict(line))


@pytest.mark.parametrize("gap", [1e-2, 1e-4, -1e-2, -1e-4])
def test_a_near_miss_in_space_is_measured_and_not_rounded(gap):
    """Folded, a rod of 50 + gap reaches past a crank of 20 that lies along the frame, by just the gap."""
    frame, crank, rod, rocker = 60, 20, 50 + gap, 30
    span = complex(frame, -crank)
    along = (abs(span) ** 2 + rod**2 - rocker**2) / (2 * abs(span))
    c = crank * 1j + span / abs(span) * complex(along, math.sqrt(rod**2 - along**2))
    mechanism = built(
        hinge("0 crank", [0, 0], driven=True),
        ball("crank rod", [0, crank]),
        joint("spherical", "rod rocker", [c.real, c.imag]),
        hinge("0 rocker", [frame, 0]),
    )
    moved = simulate(mechanism, 12)
    (told,) = re.findall(r"miss a change point by only (\S+) mm", str(moved.attrs["notes"]))[:1]
    assert float(told) == pytest.approx(abs(gap), rel=0.02)
    assert turns_fully(moved) == (gap > 0)


def test_a_hundred_rounded_cranks_are_made_equal_together():
    rounded = typed(Mechanism.from_dict(parallel_cranks(100)), 1, 2, is_tilted=False)
    exact = read_geometry(rounded)
    assert "made equal" in exact.notes[0].en
    assert analyze(exact, tolerance=0)["mobility"] == 1
