"""Small files that were once read wrongly. Right values are MuJoCo's, or follow from the format's rules."""

import math

import numpy as np
import pytest

import kb
from kb.errors import KbError
from kb.formats.files import write
from tests.formats.robots import comparing, oracle
from tests.formats.robots.oracle import mobility, said
from tests.support import ROOT

FAULTS = ROOT / "tests" / "faults" / "robots"


def load(name, **options):
    return kb.load(FAULTS / name, **options)


def in_mujoco(name):
    return oracle.loaded(kb.to_bytes(load(name), "xml"))


def mass(mechanism):
    return sum(body.mass for body in mechanism.bodies.values())


@pytest.mark.parametrize(
    "name",
    [
        *("float-hinges.xml", "driven-fused-loop.xml", "site-same-name.xml", "frame-class.xml"),
        *("replicate-geoms.xml", "tendon-actuator.xml", "rod-tendon.xml", "limits-lost.urdf"),
        *("link-name-digit.urdf", "tiny-mass.urdf", "world-fixed.urdf"),
    ],
)
def test_mujoco_finds_nothing_changed(name):
    assert comparing.converted(FAULTS / name, comparing.original(FAULTS / name))[0] == []


@pytest.mark.parametrize(
    ("name", "expected", "words"),
    [
        ("driven-fused-loop.xml", 1, ""),
        ("tendon-actuator.xml", 1, "pull tendons"),
        ("ros2-control.urdf", 1, ""),
        ("limit-default-zero.urdf", 1, "lock them: j"),
        ("mimic-missing.urdf", 1, "'gone'"),
        ("stray-xacro.urdf", 1, "<visual>"),
        ("static-two-links.sdf", 1, ""),
        ("drake-joint.urdf", 4, ""),
        ("gazebo-loop.urdf", 1, ""),
        ("rod-tendon.xml", 1, "read as a rod"),
        ("loop-frames.urdf", 3, ""),
    ],
)
def test_mobility_and_notes(name, expected, words):
    mechanism = load(name)
    assert mobility(mechanism) == expected
    assert words in said(mechanism)
    for extension in ("xml", "sdf"):
        assert mobility(kb.from_bytes(kb.to_bytes(mechanism, extension))) == expected


def test_each_motor_of_a_floating_body_keeps_its_axis():
    driven = {name: joint.axis for name, joint in load("float-hinges.xml").joints.items() if joint.driven}
    assert driven == {"hx": (1, 0, 0), "hy": (0, 1, 0), "hz": (0, 0, 1)}


@pytest.mark.parametrize(
    ("name", "drive"),
    [("driven-fused-loop.xml", "lift"), ("tendon-actuator.xml", "j"), ("ros2-control.urdf", "j")],
)
def test_the_files_own_drive_moves_it(name, drive):
    mechanism = load(name)
    assert [name for name, joint in mechanism.joints.items() if joint.driven] == [drive]
    assert len(kb.simulate(mechanism, steps=5)) == 5


def test_limits_gravity_and_the_tools_frame():
    model, data = in_mujoco("limits-lost.urdf")
    assert model.opt.gravity.tolist() == [0, 0, -9.81]
    assert model.jnt_range.ravel() == pytest.approx([-1, 1, 0, 0.04])
    assert data.body("tool").xmat.reshape(3, 3)[:, 2] == pytest.approx([1, 0, 0])
    mechanism = load("limits-lost.urdf")
    assert mechanism.joints["j"].limits == pytest.approx((-math.degrees(1), math.degrees(1)))
    assert all(
        word in said(mechanism) for word in ("damping", "effort", "velocity", "<visual>", "<collision>")
    )


def test_masses():
    assert (len(load("link-name-digit.urdf").links), mass(load("link-name-digit.urdf"))) == (3, 7)
    assert (mass(load("replicate-geoms.xml")), mass(load("no-inertial.sdf"))) == (9, 1)


def test_a_frames_class_is_inherited():
    joint = load("frame-class.xml").joints["j"]
    assert (joint.type, joint.axis) == ("prismatic", (1, 0, 0))


def test_omitted_limits_lock_the_joint_in_mujoco_too():
    model, _ = in_mujoco("limit-default-zero.urdf")
    assert model.jnt_limited[0]
    assert model.jnt_range[0] == pytest.approx([0, 0], abs=1e-8)


def test_a_mimics_offset_moves_the_follower_alone():
    for mechanism in (
        load("mimic-offset.urdf"),
        kb.from_bytes(kb.to_bytes(load("mimic-offset.urdf"), "urdf")),
    ):
        assert mechanism.joints["eb"].at == pytest.approx((0.5, 0, 0))
        assert mechanism.joints["ec"].at == pytest.approx((1 + 0.5 * math.cos(0.6), 0.5 * math.sin(0.6), 0))
        assert np.radians(mechanism.joints["k"].limits) == pytest.approx((-1.6, 0.4))
    model, _ = in_mujoco("mimic-offset.urdf")
    assert (*model.qpos0, *model.jnt_range.ravel()) == pytest.approx((0, 0.6, -1, 1, -1, 1))


def test_the_root_of_a_urdf_is_the_ground_whatever_its_name():
    mechanism = load("world-fixed.urdf")
    assert (mechanism.ground, list(mechanism.joints)) == ("world", ["f", "j"])


@pytest.mark.parametrize(
    ("name", "folder"),
    [
        ("up/scenes/scene.xml", "up"),
        ("up/scenes/scene.xml", "up/parts"),
        ("sib/top/model.sdf", "sib"),
        ("sib/top/model.sdf", "sib/base"),
    ],
)
def test_the_include_path_allows_another_folder(cli, name, folder):
    assert "--include-path" in cli("analyze", FAULTS / name).err
    assert (
        cli("analyze", FAULTS / name, "--include-path", FAULTS / folder, "--format", "json").json["mobility"]
        == 1
    )


def test_the_include_path_allows_no_other_folder():
    with pytest.raises(KbError, match="not in the model's folder"):
        load("up/scenes/scene.xml", include_path=FAULTS / "sib")
    with pytest.raises(KbError, match="no folder"):
        load("up/scenes/scene.xml", include_path=FAULTS / "lost")


def test_a_world_of_nothing_but_a_missing_include_names_it():
    with pytest.raises(KbError, match=r"model://my_arm.*--include-path"):
        load("world-include.sdf")


def test_our_sdf_warns_of_gazebo_only_with_a_loop():
    for name, is_closed in (("gazebo-loop.urdf", True), ("limits-lost.urdf", False)):
        assert any("Gazebo may not load" in note.en for note in write(load(name), "sdf").notes) == is_closed
