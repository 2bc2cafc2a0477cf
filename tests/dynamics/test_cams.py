"""Cams by table and by law, their lift-off and their undercut, against closed forms."""

import re

import numpy as np
import pytest

from kb.errors import KbError
from kb.geometry.motion_laws import MotionLaw
from kb.loops.closure import Closure
from kb.model.law import CURVES, segments_of
from tests.dynamics.test_gears import INPUT, fault, moved, notes
from tests.mechanisms.classics import Y
from tests.mechanisms.drawing import built, described, hinge, joint, redrawn
from tests.mechanisms.stepping import move

SLIDE = joint("prismatic", "0 2", [0, 120], Y)
LAW = "rise 20 over 120 cycloidal; dwell 60; return over 180 harmonic"
WEIGHT = {"gravity": [0, -9.81], "bodies": {"2": {"mass": 1}}}


def cam(at, links="1 2", **keys):
    return joint("cam", links, at, **keys)


def table(radius, count, decimals=12, centre=(0, 0)):
    angles = np.pi / 2 + np.linspace(0, 2 * np.pi, count, endpoint=False)
    points = radius(angles) * np.array([np.cos(angles), np.sin(angles)])
    return (points.T + centre).round(decimals).tolist()


def lift(degrees):
    """Of LAW, and its second derivative."""
    rise, back = np.clip(degrees / 120, 0, 1), np.clip(degrees / 180 - 1, 0, 1)
    height = 20 * (rise - np.sin(2 * np.pi * rise) / (2 * np.pi)) - 10 * (1 - np.cos(np.pi * back))
    return height, 90 / np.pi * np.sin(2 * np.pi * rise) - 10 * np.cos(np.pi * back) * (degrees >= 180)


def numbers(pattern, frame):
    return [float(x) for x in re.search(pattern.replace("#", r"(-?[\d.]+)"), notes(frame)).groups()]


def test_a_rounded_table_does_not_shake_its_follower():
    frame = moved(fault("cam-table-noise"), 360)
    assert frame["F.ay"].abs().max() == pytest.approx(10, abs=0.1)
    assert numbers("no point moved by more than # mm", frame)[0] < 0.0015


FOLLOWERS = {
    "flat": [SLIDE, {"centres": [[0, 10], "flat"]}],
    "knife": [SLIDE, {"centres": [[0, 10], [0, 40]]}],
    "roller": [SLIDE, {"centres": [[0, 10], [0, 48]]}],
    "swinging roller": [hinge("0 2", [70, 48]), {"centres": [[0, 10], [0, 48]]}],
    "swinging flat": [hinge("0 2", [70, 40]), {"centres": [[0, 10], "flat"]}],
}


@pytest.mark.parametrize(("count", "decimals"), [(360, 3), (180, 2)])
@pytest.mark.parametrize("follower", FOLLOWERS)
def test_a_tabulated_circle_moves_every_follower_as_the_circle_does(follower, count, decimals):
    guide, keys = FOLLOWERS[follower]
    circle = table(lambda x: 30, count, decimals, (0, 10))
    exact, typed = (moved(built(INPUT, guide, cam([0, 40], profile=x, **keys)), 90) for x in (None, circle))
    column = "2.alpha" if "swinging" in follower else "B.ay"
    assert (typed[column] - exact[column]).abs().max() < 0.04 * exact[column].abs().max()


def test_an_exact_table_is_left_alone():
    mesh = cam([0, 40], centres=[[0, 10], "flat"], profile=table(lambda x: 30, 72, centre=(0, 10)))
    frame = moved(built(INPUT, SLIDE, mesh), 50)
    assert frame["B.ay"].tolist() == pytest.approx(-10 * np.cos(np.radians(frame["input"])), abs=1e-3)
    assert not notes(frame)


@pytest.mark.parametrize(
    ("curve", "velocity", "acceleration"),
    [
        ("cycloidal", 2, 2 * np.pi),
        ("harmonic", np.pi / 2, np.pi**2 / 2),
        ("3-4-5", 1.875, 5.7735),
        ("4-5-6-7", 2.1875, 7.5132),
        ("constant acceleration", 2, 4),
        ("modified trapezoid", 2, 4.8881),
        ("modified sine", 1.7596, 5.5280),
        ("constant velocity", 1, 0),
    ],
)
def test_each_curve_has_its_textbook_peaks(curve, velocity, acceleration):
    law = MotionLaw(segments_of(f"rise 1 over 180 {curve}; return over 180 {curve}"))
    values = law.at(np.linspace(0, np.pi, 2001))
    assert values[0, [0, 1000, -1]] == pytest.approx([0, 0.5, 1], abs=1e-9)
    peaks = np.abs(values[1:3]).max(axis=1) * [np.pi, np.pi**2]
    assert peaks == pytest.approx([velocity, acceleration], abs=1e-3)


def test_a_law_may_be_typed_in_russian():
    russian = "Подъём 20 за 120° синусоидальный; выстой 60; опускание 20,0 за 180 гармонический"
    assert segments_of(russian) == segments_of(LAW)
    assert {segments_of(f"rise 1 over 9 {x}; fall over 351")[0].curve for x in CURVES} == set(CURVES)


@pytest.mark.parametrize("phase", [0, 50])
@pytest.mark.parametrize(
    ("joints", "keys"),
    [
        ([SLIDE], {}),
        ([SLIDE], {"centres": [[0, 0], "flat"]}),
        ([SLIDE], {"centres": [[0, 0], [8, 60]]}),
        ([SLIDE, hinge("2 roller", [8, 60])], {"links": "1 roller"}),
    ],
    ids=["knife", "flat", "arc", "roller"],
)
def test_a_sliding_follower_keeps_to_its_law(joints, keys, phase):
    frame = moved(built(INPUT, *joints, cam([8, 50], law=LAW, phase=phase, **keys)), 45)
    height, acceleration = lift((frame["input"].to_numpy() + phase) % 360)
    assert frame["B.y"].tolist() == pytest.approx(120 + height - height[0], abs=1e-7)
    assert frame["B.ay"].tolist() == pytest.approx(acceleration, abs=1e-6)
    assert "undercut" not in notes(frame)


@pytest.mark.parametrize("number", [None, 1, 2])
@pytest.mark.parametrize("side", [[0, 60], "flat"])
def test_a_swinging_follower_keeps_to_its_law_in_any_plane(side, number):
    rocker = described(INPUT, hinge("0 2", [-90, 50]), cam([0, 50], law=LAW, centres=[[0, 0], side]))
    frame = moved(rocker if number is None else redrawn(rocker, number, shift=30), 45)
    assert frame["2.angle"].abs().tolist() == pytest.approx(lift(frame["input"].to_numpy())[0], abs=1e-7)


@pytest.mark.parametrize("side", [[5, 60], "flat"])
def test_the_outline_of_a_law_as_a_table_gives_the_law_again(side):
    by_law = built(INPUT, SLIDE, cam([5, 50], law=LAW, centres=[[0, 0], side]))
    closure = Closure(by_law)
    outline = closure.chains[closure.edge("C")].screws[0].profile.outline()
    drawn = closure.moved(closure.drawn).joints["C"]
    tabulated = cam(drawn.at, centres=drawn.centres, normal=drawn.normal, profile=outline.tolist())
    frame = moved(built(INPUT, SLIDE, tabulated), 45)
    assert frame["B.y"].tolist() == pytest.approx(120 + lift(frame["input"].to_numpy())[0], abs=1e-3)


def test_a_law_holds_when_lengths_change_the_rocker():
    joints = INPUT, hinge("0 2", [-90, 50]), hinge("2 roller", [0, 60]), cam([0, 50], "1 roller", law=LAW)
    frame = moved(built(*joints, lengths={"B-C": 95}), 9)
    assert np.hypot(frame["C.x"] + 90, frame["C.y"] - 50).tolist() == pytest.approx([95] * 9)
    assert frame["2.angle"].tolist() == pytest.approx(lift(frame["input"].to_numpy())[0], abs=1e-7)


def test_a_cam_redrawn_in_another_pose_goes_on_with_its_law():
    closure = Closure(built(INPUT, SLIDE, cam([5, 50], law=LAW, centres=[[0, 0], [5, 60]])))
    frame = moved(closure.moved(move(closure, closure.drawn, {closure.coordinate("A"): 1.0})), 9)
    expected = lift((frame["input"].to_numpy() + np.degrees(1)) % 360)[0]
    assert frame["B.y"].tolist() == pytest.approx(120 + expected, abs=1e-7)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"law": "rise 20 over 120; return over 120"}, "take 240°"),
        ({"law": "rise 20 over 180; return 10 over 180"}, "must be equal"),
        ({"law": "rise 20 over 180 cycloidl; return over 180"}, "Did you mean cycloidal"),
        ({"law": "up and down"}, "expected a segment"),
        ({"law": "return 60 over 180; rise 60 over 180"}, "through its own axis"),
        ({"law": LAW, "profile": table(lambda x: 50, 8)}, "not both"),
        ({"phase": 10}, "needs a `law`"),
    ],
)
def test_an_impossible_law_is_refused_by_name(keys, message):
    with pytest.raises(KbError, match=f"joint 'C'.*{message}"):
        moved(built(INPUT, SLIDE, cam([0, 50], **keys)))


def test_a_jump_of_velocity_is_named():
    frame = moved(built(INPUT, SLIDE, cam([0, 50], law="rise 9 over 90 linear; dwell 90; return over 180")))
    assert "velocity at once, at 0°; 90°." in notes(frame)


@pytest.mark.parametrize("steps", [1, 360])
def test_a_fast_eccentric_throws_its_follower(steps):
    frame = moved(fault("cam-lift-off"), steps, speed=100)
    edge = np.degrees(np.arccos(9.81 / 100))
    found = numbers("from 0° to #°; from #° to 360°: .* up to # N", frame)
    assert found == pytest.approx([edge, 360 - edge, 90.19], abs=0.06)


@pytest.mark.parametrize(("speed", "lifts"), [(31.2, False), (31.4, True)])
@pytest.mark.parametrize(
    "contact",
    [
        cam([0, 40], centres=[[0, 10], "flat"]),
        cam([0, 40], centres=[[0, 10], "flat"], normal=[0, -1], crowned=True),
        cam([0, 40], "2 1", centres=["flat", [0, 10]]),
        cam([0, 40], centres=[[0, 10], "flat"], profile=table(lambda x: 30, 72, centre=(0, 10))),
        cam([0, 40], centres=[[0, 10], "flat"], profile=table(lambda x: 30, 72, centre=(0, 10))[::-1]),
        cam([0, 40], law="return 20 over 180 harmonic; rise 20 over 180 harmonic"),
    ],
)
def test_a_follower_lifts_once_it_must_fall_faster_than_its_weight_can(contact, speed, lifts):
    assert ("lifts off" in notes(moved(built(INPUT, SLIDE, contact, **WEIGHT), speed=speed))) == lifts


@pytest.mark.parametrize("follower", FOLLOWERS)
def test_a_follower_under_the_cam_falls_off_it(follower):
    guide, keys = FOLLOWERS[follower]
    joints, body = (INPUT, guide, cam([0, 40], **keys)), {"2": {"mass": 1, "centre": [0, 50]}}
    assert "from 0° to 360°" in notes(moved(built(*joints, gravity=[0, 9.81], bodies=body)))
    assert "lifts off" not in notes(moved(built(*joints, gravity=[0, -9.81], bodies=body)))


@pytest.mark.parametrize(("other", "lifts"), [([0, -20], False), ([0, 40, 15], True)])
def test_a_yoke_holds_its_cam_but_two_lobes_on_one_side_do_not(other, lifts):
    faces = [cam(at, centres=[[0, 10], "flat"]) for at in ([0, 40], other)]
    assert ("lifts off" in notes(moved(built(INPUT, SLIDE, *faces, **WEIGHT), speed=100))) == lifts


def test_a_roller_too_big_for_a_hollow_is_the_cause_that_is_named():
    frame = moved(fault("roller-too-big"))
    assert numbers("roller of 'K', of radius # mm, is larger .* radius # mm", frame) == pytest.approx(
        [10, 28**2 / 164], abs=0.1
    )
    assert "cannot turn fully" not in notes(frame)


def lobes(angles):
    return 40 + 12 * np.cos(4 * angles)


@pytest.mark.parametrize(
    ("guide", "side", "words"),
    [
        (SLIDE, [0, 56.5], ""),
        (SLIDE, [0, 52], ""),
        (SLIDE, [0, 57], "is larger than a hollow"),
        (hinge("0 2", [90, 62]), [0, 62], "is larger than a hollow"),
        (SLIDE, "flat", "flat face of 'C' cannot enter a hollow"),
        (SLIDE, [0, 43], ""),
        (SLIDE, [0, -60], "hollow follower"),
    ],
)
def test_each_follower_is_checked_against_the_table(guide, side, words):
    frame = moved(built(INPUT, guide, cam([0, 52], centres=[[0, 0], side], profile=table(lobes, 72))))
    assert words in notes(frame)
    assert frame.attrs["input"]["full_turn"] == (not words) == (not notes(frame))


def test_a_roller_inside_a_ring_must_fit_its_corners():
    ring = cam([0, 28], centres=[[0, 0], [0, 16]], profile=table(lambda x: 80 - lobes(x), 72))
    assert "of radius 12 mm, is larger than a hollow of the cam, of radius 11 mm" in notes(
        moved(built(INPUT, SLIDE, ring))
    )


@pytest.mark.parametrize("side", ["flat", [0, -60]])
def test_a_flat_or_hollow_follower_finds_its_place_on_a_table(side):
    circle = table(lambda x: 30, 72, centre=(0, 10))
    exact = cam([0, 40], centres=[[0, 10], side])
    rough = cam([3, 40], centres=[[0, 10], side], normal=Y, profile=circle)
    heights = (moved(built(INPUT, SLIDE, x))["B.y"].tolist() for x in (exact, rough))
    assert next(heights) == pytest.approx(next(heights), abs=1e-5)


@pytest.mark.parametrize(("base", "is_undercut"), [(69, True), (71, False)])
def test_a_flat_face_needs_base_lift_and_acceleration_to_sum_above_zero(base, is_undercut):
    law = "rise 20 over 60 harmonic; dwell 120; return over 180"
    frame = moved(built(INPUT, SLIDE, cam([0, base], law=law, centres=[[0, 0], "flat"])))
    assert ("undercut" in notes(frame)) == is_undercut


@pytest.mark.parametrize(("roller", "is_undercut"), [(17.5, False), (18.2, True)])
def test_a_roller_must_be_smaller_than_the_sharpest_bend_of_its_path(roller, is_undercut):
    law = "rise 20 over 60 harmonic; dwell 120; return over 180"
    frame = moved(built(INPUT, SLIDE, cam([0, 30 - roller], law=law, centres=[[0, 0], [0, 30]])))
    assert ("undercut" in notes(frame)) == is_undercut
    if is_undercut:
        assert numbers("bends to a radius of # mm", frame) == pytest.approx([50**2 / 140], abs=0.05)
