import csv

import numpy as np
import pytest

from kb.errors import KbError
from kb.geometry.screws import rotation_twist, translation_twist, unit
from kb.loops.plane import find_plane
from kb.model.joints.freedoms import joint_chains, joint_dof
from kb.model.joints.types import JOINT_TYPES
from kb.numerics.rank import rank
from tests.mechanisms.drawing import ball, built, hinge, joint, redrawn, ring, slide
from tests.support import REFERENCE, reference_description

PAIRS = list(csv.DictReader((REFERENCE / "pairs.csv").read_text(encoding="utf-8").splitlines()))
AT, AXES = [3, 4, 5], {"x": unit([2, 1, 2]), "z": unit([1, -2, 0])}
AXES["y"] = np.cross(AXES["z"], AXES["x"])


def chain_of(kind, **keys):
    return joint_chains(built(joint(kind, "0 1", AT, **keys)))["A"]


@pytest.mark.parametrize("pair", PAIRS, ids=lambda pair: pair["code"])
def test_a_code_stands_for_its_freedoms_about_its_own_axes(pair):
    twists = chain_of(pair["code"], axis=AXES["x"], normal=AXES["z"]).twists
    expected = [
        rotation_twist(AXES[axis], AT) if kind == "R" else translation_twist(AXES[axis])
        for kind, axis in pair["freedoms"].split()
    ]
    assert rank(twists) == rank([*twists, *expected]) == int(pair["dof"])


@pytest.mark.parametrize("kind", JOINT_TYPES)
def test_a_named_type_has_as_many_freedoms_as_its_pairs(kind):
    keys = {"helical": {"pitch": 2}, "universal": {"axis2": [1, 0, 0]}, "slot": {"axis": [1, 0]}}
    keys = keys.get(kind, {})
    mechanism = built(joint(kind, "0 1", AT, **keys))
    assert (
        rank(joint_chains(mechanism)["A"].twists) == joint_dof(mechanism.joints["A"]) == JOINT_TYPES[kind].dof
    )


def test_a_right_hand_thread_advances_by_its_pitch():
    assert chain_of("helical", pitch=2 * np.pi).twists[0] == pytest.approx(rotation_twist([0, 0, 1], AT, 1))


@pytest.mark.parametrize(
    ("code", "keys", "missing"),
    [
        ("ЦП4", {"axis": [1, 0, 1]}, "normal"),
        ("ЦП4", {"axis": [1, 0, 0], "normal": [2, 0, 0]}, "axis"),
    ],
)
def test_a_direction_that_matters_is_asked_for(code, keys, missing):
    with pytest.raises(KbError, match=f"joint 'A': the motion of {code} depends on .*`{missing}`"):
        chain_of(code, **keys)


@pytest.mark.parametrize(
    ("code", "given", "meant"),
    [
        ("ЦП4", {}, {"axis": [1, 0, 0], "normal": [0, 0, 1]}),
        ("ЦП4", {"axis": [0, 1, 0]}, {"normal": [0, 0, 1]}),
        ("ЦП4", {"normal": [0, 0, 1]}, {"axis": [1, 0, 0]}),
        ("ЦП4", {"normal": [1, 0, 1]}, {"axis": [-1, 0, 1]}),
        ("ЦП4", {"axis": [1, 0, 0], "normal": [1, 1, 0]}, {"normal": [0, 1, 0]}),
        ("ШП5", {"axis": [1, 0, 0]}, {"normal": [0, 0, 1]}),
        ("ШП5", {"axis": [1, 2, 3]}, {"normal": [1, 2, 3]}),
    ],
)
def test_a_direction_that_is_assumed_has_a_note(code, given, meant):
    short, full = chain_of(code, **given), chain_of(code, **given | meant)
    assert rank([*short.twists, *full.twists]) == full.dof
    assert short.assumed
    assert not full.assumed


def test_a_direction_that_does_not_matter_may_be_left_out():
    assert chain_of("ШЖ4", axis=[1, 0, 0]).dof == 4
    assert chain_of("ШП5", normal=[0, 0, 1], axis=[0, 0, 1]).assumed is None
    assert "along z" in chain_of("ШЛ1").assumed.en


def test_the_plane_is_found_however_it_lies():
    mechanism = redrawn(reference_description("slider-crank"), 4, shuffle=False)
    assert find_plane(mechanism).normal == pytest.approx(mechanism.joints["A"].axis)


def test_slides_alone_lie_in_a_plane_or_do_not():
    slides = [joint("prismatic", "0 1", [0, 0], [1, 0, 1]), slide("1 2", [1, 0, 0])]
    assert np.abs(find_plane(built(*slides, slide("2 0", [0, 0, 1]))).normal) == pytest.approx([0, 1, 0])
    assert find_plane(built(*slides, slide("2 0", [0, 1, 1]))) is None


def test_a_ball_in_a_planar_linkage_counts_as_the_hinge_that_it_replaces():
    a, b, _, d = ring([0, 0], [10, 0], [30, 28], [40, 0])
    plane = find_plane(built(a, b, ball("2 3", [30, 28]), d))
    assert (plane.freedoms["C"], plane.leaving) == (1, {"C"})
    assert find_plane(built(a, ball("1 2", [10, 0]), ball("2 3", [30, 28]), d)) is None
    assert find_plane(built(a, b, hinge("2 3", [30, 28], [0.02, 0, 1]), d)) is None
