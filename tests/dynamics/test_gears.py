"""Ratios, tooth forces and warnings of gears, against the formulas of machine design."""

import math
import tomllib

import numpy as np
import pytest

import kb
from kb.errors import KbError
from kb.model.mechanism import Mechanism
from tests.mechanisms.classics import X, Y, polar
from tests.mechanisms.drawing import built, described, hinge, joint, redrawn, slide
from tests.support import ROOT

TAN = math.tan(math.radians(20))


def fault(name):
    return tomllib.loads((ROOT / "tests" / "faults" / "linkages" / f"{name}.toml").read_text())


def seed(name, **tables):
    return tomllib.loads((ROOT / "seeds" / "mechanisms" / f"{name}.toml").read_text("utf-8")) | tables


def moved(mechanism, steps=6, **options):
    mechanism = Mechanism.from_dict(mechanism) if isinstance(mechanism, dict) else mechanism
    return kb.simulate(mechanism, steps=steps, **options)


def notes(frame):
    return " ".join(map(str, frame.attrs["notes"]))


def force(frame, name):
    return np.column_stack([frame.get(f"{name}.f{x}", np.zeros(len(frame))) for x in "xyz"])


def gear(links, at=None, **keys):
    return joint("gear", links, at, **keys)


def torque(link, amount):
    return {"loads": {"t": {"link": link, "torque": amount}}}


INPUT = hinge("0 1", [0, 0], driven=True)


@pytest.mark.parametrize(
    ("name", "plain", "crowned"),
    [
        ("spur-gears", 1, 0),
        ("internal-gears", 1, 0),
        ("rack-and-pinion", 1, 0),
        ("bevel-gears", 1, 0),
        ("worm-gear", 1, 0),
        ("bevel-differential", 2, 0),
        ("three-planet-gear", 8, 2),
        ("disc-cam-roller", 1, 0),
    ],
)
def test_a_line_of_contact_has_one_constraint_more_than_a_point(name, plain, crowned):
    description = seed(name)
    assert kb.analyze(Mechanism.from_dict(description))["redundant"] == plain
    for each in description["joints"].values():
        each |= {"crowned": True} if each["type"] in ("gear", "cam") else {}
    assert kb.analyze(Mechanism.from_dict(description))["redundant"] == crowned


@pytest.mark.parametrize("name", ["bevel-gears", "worm-gear"])
def test_a_wheel_under_thrust_is_not_advised_to_slide(name):
    options = kb.rationalize(Mechanism.from_dict(seed(name)))["options"]
    assert [list(option["changes"]) for option in options] == [["mesh"]]


@pytest.mark.parametrize(
    ("joints", "ratio"),
    [
        ([hinge("0 2", [61, 0]), gear("1 2", teeth=[20, 41])], -20 / 41),
        ([hinge("0 2", [61, 0]), gear("2 1", teeth=[41, 20], pressure_angle=20)], -20 / 41),
        ([hinge("0 2", [61, 0], [0, 0, -1]), gear("1 2", teeth=[20, 41])], -20 / 41),
        ([hinge("0 2", [61, 0]), gear("1 2", [20.1, 0.2], teeth=[20, 41])], -20 / 41),
        ([hinge("0 2", [0, 21]), gear("1 2", teeth=[20, -41])], 20 / 41),
        ([hinge("0 2", [0, 21]), gear("1 2", teeth=[20, 41], module=2)], 20 / 41),
        ([hinge("0 2", [0, 21]), gear("1 2", [0, -20], teeth=[20, 41])], 20 / 41),
    ],
)
def test_teeth_fix_the_ratio(joints, ratio):
    frame = moved(built(INPUT, *joints))
    assert frame["2.angle"].tolist() == pytest.approx(ratio * frame["input"], abs=1e-8)
    assert "`teeth`" not in notes(frame)


@pytest.mark.parametrize("at", [None, [0, -29]])
@pytest.mark.parametrize(("links", "teeth"), [("1 2", [20, 0]), ("2 1", ["rack", 20])])
def test_a_rack_travels_by_its_module(at, links, teeth):
    rack = joint("prismatic", "0 2", [50, -40], X)
    frame = moved(built(INPUT, rack, gear(links, at, teeth=teeth, module=3)))
    assert frame["B.vx"].tolist() == pytest.approx([30] * 6)


@pytest.mark.parametrize(
    ("wheel", "keys", "at"),
    [
        (hinge("0 2", [90, 0, 60], X), {"teeth": [20, 40], "module": 2}, (20, 0, 20)),
        (hinge("0 2", [7, 50, 3], X), {"teeth": [2, 40], "module": 2}, (0, 10, 3)),
    ],
)
def test_teeth_place_a_bevel_or_a_worm_mesh(wheel, keys, at):
    gears = built(INPUT, wheel, gear("1 2", **keys))
    assert gears.joints["C"].at == pytest.approx(at)
    assert moved(gears)["2.omega"].abs().tolist() == pytest.approx([keys["teeth"][0] / 40] * 6)


def test_a_planetary_train_needs_only_its_teeth():
    joints = [hinge("0 arm", [0, 0]), hinge("arm planet", polar(42, 50))]
    meshes = [gear("1 planet", teeth=[24, 18]), gear("planet 0", teeth=[18, 60])]
    assert moved(built(INPUT, *joints, *meshes))["arm.omega"].tolist() == pytest.approx([24 / 84] * 6)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"at": [30, 0], "teeth": [20, 20]}, "give a ratio of -1, and its drawing gives -0.5"),
        ({"teeth": [20, 40], "module": 2}, "placed for a module of 3, not 2"),
        ({"at": [30, 0], "centres": [[0, 0], [88, 0]]}, "centre distance of the gear 'C' does not stay"),
    ],
)
def test_numbers_that_disagree_are_named(keys, words):
    assert words in notes(moved(built(INPUT, hinge("0 2", [90, 0]), gear("1 2", **keys))))


def test_a_rack_whose_pinion_is_eccentric_is_named():
    mesh = gear("1 2", [1, -25], centres=[[1, 0], "flat"])
    assert "centre distance" in notes(moved(built(INPUT, slide("0 2", X), mesh)))


@pytest.mark.parametrize(
    ("joints", "message"),
    [
        ([hinge("0 2", [20, 0]), gear("1 2", teeth=[20, -20])], "ring needs more"),
        ([hinge("0 2", [90, 0]), gear("1 2", [30, 0], teeth=[20, 0])], "only a rack"),
        ([hinge("0 2", [90, 0]), gear("1 2", [30, 0], module=2)], "needs the `teeth`"),
        ([hinge("0 2", [90, 0]), gear("1 2", teeth=[20.5, 40])], "whole number"),
        ([hinge("0 2", [90, 0]), gear("1 2", teeth=[0, 0])], "must be positive"),
        ([hinge("0 2", [0, 80]), gear("1 2", [20, 0], teeth=[20, 40])], "on the line of centres"),
        ([hinge("0 2", [0, 0]), gear("1 2", teeth=[20, 40])], "give `at`"),
        ([hinge("0 2", [0, 50, 0], X), gear("1 2", teeth=[2, 40])], "give `at`"),
        ([slide("0 2", X), gear("1 2", teeth=[20, 0], module=2)], "give `at`"),
    ],
)
def test_impossible_teeth_are_refused_by_name(joints, message):
    with pytest.raises(KbError, match=f"joint 'C'.*{message}"):
        moved(built(INPUT, *joints))


def test_a_new_centre_distance_keeps_the_ratio():
    frame = moved(fault("gear-centre-distance"))
    assert frame["w.omega"].tolist() == pytest.approx([-0.5] * 6)
    assert frame["K.x"].tolist() == pytest.approx([40] * 6)


@pytest.mark.parametrize("keys", [{}, {"teeth": [20, 60], "pressure_angle": 20}])
@pytest.mark.parametrize("distance", [25, 70])
def test_so_does_that_of_a_ring(distance, keys):
    joints = INPUT, hinge("0 2", [-40, 0]), gear("1 2", [20, 0], **keys)
    assert moved(built(*joints, lengths={"A-B": distance}))["2.omega"].tolist() == pytest.approx([1 / 3] * 6)


def test_so_does_a_longer_carrier():
    train = seed("planetary-gear", lengths={"B-C": 60})
    for name in "KL":
        del train["joints"][name]["teeth"]
    assert moved(train)["carrier.omega"].tolist() == pytest.approx([24 / 84] * 6)


def test_davids_reducer_is_doubted_as_typed_and_exact_with_its_teeth():
    reducer = fault("david-reducer")
    assert "digits of the gears 'K', 'L' cannot fix the ratio: the link 'out'" in notes(moved(reducer))
    reducer["joints"]["K"]["teeth"], reducer["joints"]["L"]["teeth"] = [100, 99], [100, 101]
    frame = moved(reducer)
    assert frame["out.omega"].tolist() == pytest.approx([1e-4] * 6, rel=1e-7)
    assert not notes(frame)


@pytest.mark.parametrize(("second", "is_doubted"), [(150.3, True), (150.2, True), (180.3, False)])
def test_a_train_with_two_rings_is_doubted_where_they_are_nearly_equal(second, is_doubted):
    joints = [hinge("0 out", [0, 0]), hinge("1 planet", [100, 0])]
    meshes = [gear("planet 0", [150.1, 0]), gear("planet out", [second, 0])]
    assert ("cannot fix the ratio" in notes(moved(built(INPUT, *joints, *meshes)))) == is_doubted


def test_a_plain_planetary_train_typed_to_one_decimal_is_not_doubted():
    joints = hinge("0 arm", [0, 0]), hinge("arm 2", [4.2, 0]), gear("1 2", [2.4, 0]), gear("2 0", [6, 0])
    assert not notes(moved(built(INPUT, *joints)))


def test_a_floating_sun_shares_its_load_equally():
    train = seed("three-planet-gear", **torque("sun", 2.4))
    for name, each in train["joints"].items():
        each |= {"pressure_angle": 20} if each["type"] == "gear" else {"driven": name == "B"}
    train["joints"]["A"]["type"] = "planar"
    frame = moved(train)
    for name in ("K1", "K2", "K3"):
        assert np.linalg.norm(force(frame, name), axis=1) == pytest.approx([math.hypot(1, TAN) * 100 / 3] * 6)


@pytest.mark.parametrize("suffix", ["toml", "json", "csv", "xlsx", "graphml", "xml", "sdf"])
def test_a_ring_given_by_its_teeth_keeps_its_ratio_in_every_format(suffix, tmp_path):
    kb.convert(built(INPUT, hinge("0 2", [21, 0]), gear("1 2", teeth=[20, -41])), tmp_path / f"m.{suffix}")
    assert moved(kb.load(tmp_path / f"m.{suffix}"))["2.omega"].tolist() == pytest.approx([20 / 41] * 6)


def test_teeth_only_push():
    frame = moved(fault("gear-pulls"))
    assert force(frame, "K") == pytest.approx(np.tile([100 * TAN, -100, 0], (6, 1)))


@pytest.mark.parametrize("sense", [1, -1])
@pytest.mark.parametrize("crowned", [False, True])
@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("bearing", "load", "along"),
    [
        (hinge("0 2", [150, 0]), {"torque": 10}, 100),
        (hinge("0 2", [-50, 0]), {"torque": 10}, -100),
        (slide("0 2", Y), {"force": np.array([0, 100]), "point": "C"}, -100),
    ],
    ids=["external", "internal", "rack"],
)
def test_the_radial_force_parts_the_wheels_under_either_torque(bearing, load, along, order, crowned, sense):
    mesh = gear("1 2"[::order], [50, 0], pressure_angle=20, crowned=crowned)
    load = {key: x if key == "point" else (sense * np.array(x)).tolist() for key, x in load.items()}
    frame = moved(built(INPUT, bearing, mesh, loads={"t": {"link": "2", **load}}), speed=-3)
    assert order * force(frame, "C") == pytest.approx(np.tile([100 * TAN, sense * along, 0], (6, 1)))
    assert frame.attrs["power_balance_error"] < 1e-9


def test_the_flank_changes_where_the_torque_does():
    joints = INPUT, hinge("0 2", [100, 0]), gear("1 2", teeth=[30, 30], pressure_angle=20)
    weight = {"gravity": [0, -10], "bodies": {"2": {"mass": 1, "centre": [125, 0]}}}
    frame = moved(built(*joints, **weight), 36)
    tangential = -5 * np.cos(np.radians(frame["input"].to_numpy()))
    assert frame["C.fy"].tolist() == pytest.approx(tangential, abs=1e-9)
    assert frame["C.fx"].tolist() == pytest.approx(TAN * np.abs(tangential), abs=1e-6)


@pytest.mark.parametrize("name", ["planetary-gear", "three-planet-gear"])
@pytest.mark.parametrize("amount", [8.4, -8.4])
def test_the_radial_forces_on_a_planet_cancel(name, amount):
    train = seed(name, **torque("carrier", amount))
    meshes = [name for name, each in train["joints"].items() if each["type"] == "gear"]
    for mesh in meshes:
        train["joints"][mesh]["pressure_angle"] = 20
    frame = moved(train, 7)
    for mesh in meshes:
        outward = frame[[f"{mesh}.x", f"{mesh}.y"]].to_numpy(copy=True)
        outward /= np.linalg.norm(outward, axis=1, keepdims=True)
        radial = (force(frame, mesh)[:, :2] * outward).sum(axis=1)
        assert radial == pytest.approx([200 / len(meshes) * TAN] * 7)


@pytest.mark.parametrize("amount", [6, -6])
def test_bevel_teeth_thrust_both_wheels_from_the_apex(amount):
    frame = moved(seed("bevel-gears", **torque("wheel", [0, 0, amount])))
    cone = math.atan(20 / 40)
    expected = [100 * TAN * math.sin(cone), amount / 0.06, -100 * TAN * math.cos(cone)]
    assert force(frame, "mesh") == pytest.approx(np.tile(expected, (6, 1)))
    assert "undetermined" not in notes(frame)


@pytest.mark.parametrize("amount", [5, -5])
def test_a_worm_pushes_its_wheel_away(amount):
    frame = moved(seed("worm-gear", **torque("wheel", [0, amount, 0])))
    lead = math.atan(1 / 4)
    expected = [-20 * amount, 20 * amount * math.tan(lead), -100 * TAN / math.cos(lead)]
    assert force(frame, "mesh") == pytest.approx(np.tile(expected, (6, 1)))


@pytest.mark.parametrize("amount", [10, -10])
def test_the_thrust_of_helical_teeth_turns_with_the_torque(amount):
    helix = math.radians(15)
    mesh = gear("1 2", [50, 0], normal=[0, math.cos(helix), math.sin(helix)], pressure_angle=20)
    frame = moved(built(INPUT, hinge("0 2", [150, 0]), mesh, **torque("2", amount)))
    expected = [100 * TAN / math.cos(helix), 10 * amount, 10 * amount * math.tan(helix)]
    assert force(frame, "C") == pytest.approx(np.tile(expected, (6, 1)))


def test_forces_without_a_pressure_angle_say_so():
    joints = INPUT, hinge("0 2", [150, 0]), gear("1 2", teeth=[20, 40])
    assert "no radial part" in notes(moved(built(*joints, **torque("2", 1))))
    assert "no radial part" not in notes(moved(fault("gear-pulls"))) + notes(moved(built(*joints)))


@pytest.mark.parametrize("number", range(8))
def test_any_teeth_give_their_ratio_in_any_plane(number):
    random = np.random.default_rng(number)
    a, b, c, d = random.integers(12, 90, 4).tolist()
    middle = np.array(polar(a + b, random.uniform(0, 360)))
    last = middle + polar(d, random.uniform(0, 360))
    meshes = gear("1 2", teeth=[a, b], pressure_angle=20), gear("2 3", teeth=[c, -c - d])
    train = described(INPUT, hinge("0 2", middle), hinge("0 3", last), *meshes)
    frame = moved(redrawn(train, number, shift=50, digits=6))
    assert (frame["3.omega"] / frame["1.omega"]).tolist() == pytest.approx([-a / b * c / (c + d)] * 6)
