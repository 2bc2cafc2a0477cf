"""Loops that a tree's format leaves to extensions, to the user, or to a file beside it."""

import math
import shutil

import numpy as np
import pytest

import kb
from kb.errors import KbError
from tests.formats.robots import oracle
from tests.formats.robots.oracle import mobility, read, said
from tests.support import ROOT

FAULTS = ROOT / "tests" / "faults" / "robots"
FRAMES = ("closing_C_1", "closing_C_2")
YAML = "closed_loop: [[closing_C_1, closing_C_2]]\nname_mot: [A]\n"


@pytest.fixture
def urdf(tmp_path):
    return shutil.copyfile(FAULTS / "loop-frames.urdf", tmp_path / "leg.urdf")


def with_more(name, elements):
    return read((FAULTS / name).read_text().replace("</robot>", f"{elements}</robot>"))


def test_a_flag_joins_two_frames_for_every_command(cli, urdf):
    join = ("--join", ",".join(FRAMES), "--format", "json")
    answer = cli("analyze", urdf, *join).json
    assert (answer["mobility"], answer["loops"], answer["redundant"]) == (1, 1, 1)
    assert cli("rationalize", urdf, *join).json["options"]
    assert mobility(kb.load(urdf, join=[(*FRAMES, "6d")])) == 0


def test_frames_that_lie_apart_are_brought_together(urdf):
    urdf.write_text(urdf.read_text().replace("0.35 0.2 0", "0.42 0 0"))
    joints = kb.load(urdf, join=[FRAMES]).joints
    at = [joints[name].at for name in ("B", "=".join(FRAMES), "D")]
    assert np.linalg.norm(np.diff(at, axis=0), axis=1) == pytest.approx([0.42, math.hypot(0.05, 0.3)])


@pytest.mark.parametrize("name", ["leg.yaml", "robot.yaml"])
@pytest.mark.parametrize(
    ("rest", "expected"),
    [
        ("type: [3d]", 1),
        ("type: ['6D']", 0),
        ("", 0),
        ("type: [6d]\njoint_name: [f1]\njoint_type: [SPHERICAL]", 1),
        ("type: [6d]\njoint_name: [f1]\njoint_type: [UJOINT_ZY]", 1),
        ("type: [6d]\njoint_name: [f1]\njoint_type: [CARDAN]", 0),
    ],
)
def test_the_file_beside_it_gives_loops_and_drives(urdf, name, rest, expected):
    urdf.with_name(name).write_text(YAML + rest)
    mechanism = kb.load(urdf)
    assert (mobility(mechanism), mechanism.joints["A"].driven) == (expected, True)
    assert name in said(mechanism)
    assert mobility(kb.from_bytes(urdf.read_bytes(), str(urdf))) == 3


def test_another_robots_file_is_left_alone(urdf):
    urdf.with_name("robot.yaml").write_text(YAML.replace("closing", "other"))
    urdf.with_name("leg.yaml").write_text("controller: {gain: [")
    assert (mobility(kb.load(urdf)), "is not used" in said(kb.load(urdf))) == (3, True)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            YAML.replace("C_2", "C_3"),
            "leg.yaml: closed_loop: there is no link or frame 'closing_C_3'. Did you",
        ),
        (YAML + "type: [3d, 3d]", "type: expected 1 entries"),
        (YAML + "type: [5d]", "'5d'"),
        (YAML.replace("[A]", "[Z]"), "name_mot: there is no joint 'Z'"),
        ("closed_loop: [a, b]", "pairs of frames"),
        ("closed_loop: [[a, b]\nname_mot: x", "line 2: this is not valid YAML"),
    ],
)
def test_faults_of_that_file_are_placed(urdf, text, words):
    urdf.with_suffix(".yaml").write_text(text)
    with pytest.raises(KbError, match=words):
        kb.load(urdf)


def test_faults_of_the_flag(urdf):
    for given, pair, words in [
        (urdf, "crank", "name two frames"),
        (urdf, "crank,crank", "two different links"),
        (ROOT / "tests" / "reference" / "mechanisms" / "four-bar.toml", "a,b", "URDF, MJCF or SDF"),
    ]:
        with pytest.raises(KbError, match=words):
            kb.load(given, join=[pair])


def test_a_gazebo_joint_is_placed_in_its_childs_frame():
    turned = '<origin xyz="0.4 0 0" rpy="0 0 1.5707963267948966"/>'
    text = (FAULTS / "gazebo-loop.urdf").read_text().replace('<origin xyz="0.4 0 0" rpy="0 0 0"/>', turned)
    joint = read(text.replace("<xyz>0 0 1</xyz>", "<xyz>1 0 0</xyz><limit><upper>1</upper></limit>")).joints[
        "C"
    ]
    assert (*joint.at, *joint.axis, joint.limits[1]) == pytest.approx((0.1, 0, 0, 0, 1, 0, math.degrees(1)))


@pytest.mark.parametrize(
    "closure",
    [
        '<drake:joint name="C" type="ball"><parent link="closing_C_1"/><child link="closing_C_2"/>'
        "</drake:joint>",
        """<drake:ball_constraint name="C">
          <drake:ball_constraint_body_A name="coupler"/><drake:ball_constraint_p_AP value="0.35 0.2 0"/>
          <drake:ball_constraint_body_B name="closing_C_2"/><drake:ball_constraint_p_BQ value="0 0 0"/>
        </drake:ball_constraint>""",
    ],
)
def test_drakes_loops(closure):
    mechanism = with_more("loop-frames.urdf", closure)
    assert (mobility(mechanism), mechanism.joints["C"].at, mechanism.notes) == (1, (0.35, 0.3, 0), ())


def test_drakes_types():
    ends = '<link name="{0}"/><drake:joint name="{0}" type="{0}"><parent link="c"/><child link="{0}"/>'
    screw = '<axis xyz="0 0 1"/><drake:screw_thread_pitch value="0.01"/>'
    more = f"{ends.format('screw')}{screw}</drake:joint>{ends.format('universal')}</drake:joint>"
    joints = with_more("drake-joint.urdf", more).joints
    assert (joints["screw"].type, joints["screw"].pitch) == ("helical", 0.01)
    assert (joints["universal"].axis, joints["universal"].axis2) == ((1, 0, 0), (0, 1, 0))


def test_drakes_words_in_sdf():
    mechanism = read(
        """<sdf version="1.9"><model name="m"><link name="a"/><link name="b"/>
        <drake:joint name="j" type="planar"><drake:parent>a</drake:parent><drake:child>b</drake:child>
          </drake:joint>
        <drake:ball_constraint><drake:ball_constraint_body_A>a</drake:ball_constraint_body_A>
          <drake:ball_constraint_body_B>b</drake:ball_constraint_body_B>
          <drake:ball_constraint_p_AP>1 0 0</drake:ball_constraint_p_AP></drake:ball_constraint></model>
            </sdf>"""
    )
    assert (mobility(mechanism), mechanism.joints["a=b"].at) == (1, pytest.approx((1, 0, 0)))


@pytest.mark.parametrize(
    ("old", "new", "length"),
    [
        ("", "", math.hypot(0.35, 0.2)),
        ('tendon1="rod"', 'tendon1="rod" polycoef="0.02"', math.hypot(0.35, 0.2) + 0.02),
        ('<spatial name="rod"', '<spatial name="rod" range="0.3799 0.3801"', 0.38),
    ],
)
def test_a_tendon_rod_keeps_its_length_as_the_crank_turns(old, new, length):
    text = (FAULTS / "rod-tendon.xml").read_text().replace(old, new)
    mechanism = read(text.replace('<tendon tendon1="rod"/>', "") if "range" in new else text)
    rows = kb.simulate(mechanism, drive=["A"], steps=12)
    assert rows["input"].iloc[-1] == 330
    assert np.hypot(rows["p.x"] - rows["q.x"], rows["p.y"] - rows["q.y"]).to_numpy() == pytest.approx(length)
    model, data = oracle.loaded(kb.to_bytes(mechanism, "xml"))
    assert (model.nv, oracle.mujoco_mobility(model, data), *data.ten_length) == (2, 1, pytest.approx(length))
