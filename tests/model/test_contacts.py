import numpy as np
import pytest

from kb.api.analysis import analyze
from kb.errors import KbError
from kb.loops.closure import Closure
from kb.model.mechanism import Mechanism
from tests.mechanisms.classics import CLASSICS, X, Y, polar
from tests.mechanisms.drawing import built, described, hinge, joint, redrawn, slide
from tests.mechanisms.stepping import move


def after(mechanism, watched, **turns):
    closure = Closure(mechanism)
    q = move(closure, closure.drawn, {closure.coordinate(name): turn for name, turn in turns.items()})
    return q[closure.coordinate(watched)]


def classic(name):
    return Mechanism.from_dict(CLASSICS[name][0]())


@pytest.mark.parametrize(
    "given", [{}, {"centres": [[0, 0], [90, 0]]}, {"normal": polar(1, 70)}, {"normal": X}]
)
def test_spur_gears_keep_their_ratio_over_whole_turns(given):
    gears = built(hinge("0 1", [0, 0]), hinge("0 2", [90, 0]), joint("gear", "1 2", [30, 0], **given))
    assert after(gears, "B", A=7) == pytest.approx(-3.5)


def test_an_internal_gear_turns_the_same_way():
    gears = built(hinge("0 1", [0, 0]), hinge("0 2", [-60, 0]), joint("gear", "1 2", [30, 0]))
    assert after(gears, "B", A=3) == pytest.approx(1)


@pytest.mark.parametrize("centres", [None, [[0, 0], "flat"]])
def test_a_rack_moves_by_the_arc(centres):
    rack = built(hinge("0 1", [0, 0]), slide("0 2", X), joint("gear", "1 2", [0, -25], centres=centres))
    assert after(rack, "B", A=4) == pytest.approx(100)


def test_a_wheel_is_not_taken_to_turn_about_its_crank_pin():
    joints = [hinge("1 rod", [12, 0]), hinge("rod slider", [-80, 30]), slide("0 slider", X)]
    geared = built(*joints, hinge("0 1", [0, 0]), hinge("0 2", [90, 0]), joint("gear", "1 2", [30, 0]))
    assert after(geared, "E", D=1) == pytest.approx(-0.5)


def test_a_planetary_train_obeys_willis():
    assert after(classic("planetary_train"), "B", A=7) == pytest.approx(7 * 20 / (20 + 50))
    assert after(classic("planetary_differential"), "B", A=2, C=-3) == pytest.approx((2 * 20 - 3 * 50) / 70)


def test_a_bevel_differential_averages_its_shafts():
    assert after(classic("bevel_differential"), "A", B=3, C=1) == pytest.approx(2)


def test_a_worm_needs_the_slope_of_its_teeth():
    shafts = hinge("0 worm", [0, 0, 0], X), hinge("0 wheel", [0, 50, 0])
    with pytest.raises(KbError, match=r"joint 'C'.*give their `normal`"):
        Closure(built(*shafts, joint("gear", "worm wheel", [0, 10, 0])))
    worm = built(*shafts, joint("gear", "worm wheel", [0, 10, 0], normal=[1, 0, 0.1]))
    assert after(worm, "B", A=8) == pytest.approx(8 * 10 * 0.1 / 40)


def cam_with(at, **keys):
    return built(hinge("0 cam", [0, 0]), slide("0 follower", Y), joint("cam", "cam follower", at, **keys))


CIRCLE = [np.add(polar(30, angle), [0, 8]) for angle in range(0, 360, 5)]


@pytest.mark.parametrize("profile", [None, [point.tolist() for point in CIRCLE]])
@pytest.mark.parametrize(
    ("follower", "height"),
    [
        ("flat", lambda x: 30),
        ([0, 38], lambda x: np.sqrt(30**2 - x**2)),
        ([0, 48], lambda x: np.sqrt(40**2 - x**2) - 10),
    ],
)
def test_an_eccentric_lifts_each_follower_as_the_circle_does(follower, height, profile):
    cam = cam_with([0, 38], centres=[[0, 8], follower], profile=profile)
    assert after(cam, "B", A=4) == pytest.approx(8 * np.cos(4) + height(8 * np.sin(4)) - 38, abs=1e-4)


def test_the_contact_runs_along_a_flat_face():
    closure = Closure(cam_with([0, 38], centres=[[0, 8], "flat"]))
    moved = closure.moved(move(closure, closure.drawn, {0: np.pi / 2}))
    assert moved.joints["C"].at == pytest.approx((-8, 30, 0))


@pytest.mark.parametrize("normal", [None, [0.3, 1]])
@pytest.mark.parametrize("at", [[0, 38], [9, 38]])
def test_a_cam_given_only_its_place_is_analysed_with_a_note(at, normal):
    answer = analyze(cam_with(at, normal=normal))
    assert (answer["mobility"], answer["first_order_mobility"], answer["chebyshev"]) == (1, 1, 1)
    assert "For 'C' the description is incomplete" in answer["notes"][0].en


def test_a_roller_is_recognised_and_spins_idly():
    joints = [hinge("0 cam", [0, 0]), slide("0 follower", Y), hinge("follower roller", [5, 48])]
    answer = analyze(built(*joints, joint("cam", "cam roller", [4, 38])))
    assert (answer["mobility"], answer["idle"]) == (2, 1)


@pytest.mark.parametrize("keys", [{}, {"normal": [0, 0, 1]}, {"normal": [0.1, 0, 1]}, {"axis": [0.1, 0, 1]}])
def test_a_cam_in_another_plane_finds_its_line_of_contact(keys):
    joints = [hinge("0 cam", [0, 0, 0], Y), slide("0 rod", [0, 0, 1]), hinge("rod roller", [5, 0, 48], Y)]
    at = [5, 0, 38] if keys.get("normal") == [0, 0, 1] else [4, 0, 38]
    answer = analyze(built(*joints, joint("cam", "cam roller", at, **keys)))
    assert (answer["planar"], answer["mobility"], answer["idle"]) == (True, 2, 1)
    assert "parallel to the hinges" in answer["notes"][0].en


def test_a_roller_across_the_line_of_contact_is_no_roller():
    joints = [hinge("0 cam", [0, 0], X), slide("0 rod", Y), hinge("rod pin", [0, 25])]
    assert "knife edge" in analyze(built(*joints, joint("cam", "cam pin", [0, 20], Y)))["notes"][0].en


def test_a_rounded_rack_is_not_idle():
    rack = described(hinge("0 1", [0, 0]), slide("0 2", X), joint("gear", "1 2", [0, -20]))
    assert {analyze(redrawn(rack, seed, shift=9, digits=4))["idle"] for seed in range(4)} == {0}


def test_a_rack_in_another_plane_needs_no_axis():
    mesh = joint("gear", "1 2", [0, 0, -25], centres=[[0, 0, 0], "flat"])
    assert after(built(hinge("0 1", [0, 0, 0], Y), slide("0 2", X), mesh), "B", A=4) == pytest.approx(-100)


def test_a_lone_contact_with_its_normal_along_z_lies_along_x():
    answer = analyze(built(joint("cam", "0 1", [0, 0, 0], normal=[0, 0, 1])))
    assert answer["mobility"] == 4
    assert "along x" in answer["notes"][0].en


@pytest.mark.thorough
def test_a_rounded_eccentric_in_a_yoke_has_one_freedom():
    faces = [joint("cam", "1 2", [5, y], centres=[[5, 0], "flat"]) for y in (20, -20)]
    yoke = described(hinge("0 1", [0, 0]), slide("0 2", Y), *faces)
    assert {analyze(redrawn(yoke, seed, shift=9, digits=4))["mobility"] for seed in range(16)} == {1}


def test_crowning_frees_a_mesh_of_its_redundant_constraints():
    shafts = hinge("0 1", [0, 0]), hinge("0 2", [90, 0])
    plain, crowned = (
        analyze(built(*shafts, joint("gear", "1 2", [30, 0], crowned=c))) for c in (False, True)
    )
    assert (plain["redundant"], crowned["redundant"], crowned["mobility"], crowned["chebyshev"]) == (
        1,
        0,
        1,
        1,
    )


@pytest.mark.parametrize(
    ("kind", "keys", "message"),
    [
        ("cam", {"centres": ["flat", "flat"]}, "two .flat. faces"),
        ("gear", {"centres": ["flat", "flat"]}, "two .flat. faces"),
        ("cam", {"centres": [[1, 1], [1, 1]]}, "centres coincide"),
        ("cam", {"profile": [[0, 0], [1, 1], [2, 2], [3, 3]]}, "encloses no area"),
        ("cam", {"profile": [[1, 1]] * 4}, "encloses no area"),
        ("gear", {"centres": [[30, 0], [90, 0]]}, "three different points"),
        ("cam", {"axis": [1, 0, 0], "normal": [2, 0, 0]}, "`axis` and `normal` are parallel"),
    ],
)
def test_impossible_contacts_are_refused_by_name(kind, keys, message):
    with pytest.raises(KbError, match=f"joint 'C': .*{message}"):
        Closure(built(hinge("0 1", [0, 0]), hinge("0 2", [90, 0]), joint(kind, "1 2", [30, 0], **keys)))
