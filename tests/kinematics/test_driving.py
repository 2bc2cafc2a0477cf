"""Any freedom of any joint can be an input."""

import math

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from kb.api.analysis import analyze
from kb.api.motion import simulate
from kb.errors import KbError
from kb.model.joints.types import JOINT_TYPES
from kb.model.mechanism import Mechanism
from tests.mechanisms.drawing import built, described, hinge, joint
from tests.mechanisms.linkages import derivative_error, vectors
from tests.seeds.entries import entry

THEORY = [
    "slider-pad", "trek-six", "trek-seven", "two-contact-pair", "two-disc-pendulum", "vee-and-flat-way",
    "vee-block-spindle", "wheel-on-rail",
]  # fmt: skip


@pytest.mark.parametrize("name", THEORY)
def test_an_entry_of_the_theory_of_pairs_makes_its_whole_stroke(name):
    frame = simulate(entry(name), 100)
    assert not any("cannot" in note.en or "quarter" in note.en for note in frame.attrs["notes"])
    assert np.ptp(vectors(frame, next(iter(entry(name).points))), axis=0).max() > 5
    assert derivative_error(frame) < 1e-4


def test_a_point_of_a_rolling_wheel_draws_a_cycloid():
    frame = simulate(entry("wheel-on-rail"), 24)
    turn = np.radians(frame["input"])
    assert frame["P.x"].tolist() == pytest.approx((25 * (turn + np.sin(turn))).tolist(), abs=1e-3)
    assert frame["P.z"].tolist() == pytest.approx((25 * np.cos(turn)).tolist())


def test_five_contacts_leave_a_translation_or_a_rotation():
    way, spindle = (
        vectors(simulate(entry(name), 9), "P") for name in ("vee-and-flat-way", "vee-block-spindle")
    )
    assert way == pytest.approx(np.array([[50 + 7.5 * i, 25, 0] for i in range(9)]), abs=1e-7)
    turn = np.radians(np.arange(9) * 40)
    assert spindle == pytest.approx(np.c_[50 + 0 * turn, -20 * np.sin(turn), 20 * np.cos(turn)], abs=1e-7)


@pytest.mark.parametrize("order", ["XYZ", "ZXY"])
def test_a_driven_ball_is_a_gimbal_in_the_order_x_y_z(order):
    strokes = {"X": 400, "Y": 130, "Z": -75}
    ball = joint("spherical", "0 a", [0, 0, 0], drives={f"R{x.lower()}": strokes[x] for x in order})
    frame = simulate(built(ball, points={"P": {"link": "a", "at": [10, 20, 30]}}), 7)
    angles = np.outer(np.linspace(0, 1, 7), list(strokes.values()))
    assert vectors(frame, "P") == pytest.approx(Rotation.from_euler("XYZ", angles, True).apply([10, 20, 30]))


@pytest.mark.parametrize(
    "kind", [name for name, kind in JOINT_TYPES.items() if kind.dof > 1 and not kind.is_contact]
)
def test_each_freedom_of_each_type_moves_alone(kind):
    keys = {"axis2": [0, 1, 0], "axis": [1, 0, 0]} if "axis2" in JOINT_TYPES[kind].needs else {}
    keys |= {"axis": [1, 0, 0]} if JOINT_TYPES[kind].axes.get("x") == "axis" else {}
    freedoms, place = JOINT_TYPES[kind].freedoms, np.array([3.0, 5, 7])
    for freedom in freedoms:
        drives = dict.fromkeys(freedoms, 0) | {freedom: 30}
        mechanism = built(
            joint(kind, "0 a", [0, 0, 0], drives=drives, **keys), points={"P": {"link": "a", "at": [3, 5, 7]}}
        )
        axis = np.eye(3)["xyz".index(freedom[1])]
        expected = (
            place + 30 * axis if freedom[0] == "T" else Rotation.from_rotvec(30 * axis, True).apply(place)
        )
        assert vectors(simulate(mechanism, 2), "P")[-1] == pytest.approx(expected)


def test_each_driven_freedom_has_its_own_effort():
    sleeve = joint("cylindrical", "0 arm", [0, 0, 0], drives={"Tz": 50, "Rz": 90})
    loads = {"push": {"link": "arm", "point": "P", "force": [0, 20, -100]}}
    frame = simulate(built(sleeve, points={"P": {"link": "arm", "at": [200, 0, 0]}}, loads=loads), 4)
    assert frame["A.Tz.effort"].tolist() == pytest.approx([100] * 4)
    assert frame["A.Rz.effort"].tolist() == pytest.approx(
        [-4 * math.cos(math.radians(30 * i)) for i in range(4)]
    )


def test_a_freedom_can_be_chosen_for_one_run():
    screw = built(joint("cylindrical", "0 a", [0, 0, 0]), joint("helical", "0 a", [0, 0, 50], pitch=6))
    assert simulate(screw, 4, drive=["A.rz"])["B.z"].tolist() == pytest.approx([50, 51.5, 53, 54.5])
    with pytest.raises(KbError, match=r"'A' has the freedoms Tz, Rz\. .* --drive A\.Tz"):
        simulate(screw, drive=["A"])
    with pytest.raises(KbError, match=r"'A\.Tx' cannot be driven"):
        simulate(screw, drive=["A.Tx"])


@pytest.mark.parametrize("name", THEORY)
def test_the_suggested_freedoms_fix_the_motion(name):
    description = entry(name).to_dict()
    for keys in description["joints"].values():
        keys |= {"drives": None, "driven": False, "stroke": 2}
    loose = Mechanism.from_dict(description)
    with pytest.raises(KbError) as caught:
        simulate(loose)
    chosen = str(caught.value).partition("run: ")[2].replace("--drive", "").split()
    assert len(chosen) == analyze(loose)["mobility"]
    assert len(simulate(loose, 3, drive=chosen)) == 3


def test_a_pairs_freedoms_are_along_its_own_axis_and_normal():
    drives = {"Tx": 10, "Ty": 5, "Rx": 0, "Ry": 0, "Rz": 0}
    ball = joint("ШП5", "0 a", [0, 0, 0], [0, 1, 0], normal=[0, 0, 1], drives=drives)
    assert vectors(simulate(built(ball), 2), "A")[-1][:2] == pytest.approx([-5, 10])


def test_a_freedom_that_the_type_lacks_is_refused_with_the_joints_name():
    with pytest.raises(KbError, match=r"'A'.*'Tx' cannot be driven.* Rz"):
        Mechanism.from_dict(described(hinge("0 a", [0, 0], drives={"Tx": 5})))
