import numpy as np
import pytest

from kb.errors import KbError, LimitError
from kb.formats.files import read_bytes, read_file
from tests.formats.robots import oracle
from tests.formats.robots.oracle import mobility, read, said

BALL = '<geom size="0.1"/>'


def model(bodies, rest=""):
    return f"<mujoco><worldbody>{bodies}</worldbody>{rest}</mujoco>"


class RandomModel:
    """A tree that uses every way of writing an orientation, classes, frames and every simple solid."""

    def __init__(self, seed, most_joints):
        self.random, self.most_joints = np.random.default_rng(seed), most_joints
        self.bodies, self.scalar_joints = [], []
        angle, sequence = self.pick("degree", "radian"), self.pick("xyz", "zyx", "XYZ", "zXz", "YxZ")
        self.head = f"""<compiler angle="{angle}" eulerseq="{sequence}"/>
            <default><geom contype="0"/>
              <default class="a"><joint axis="{self.numbers(3)}" pos="{self.numbers(3)}"/>
                <default class="b"><joint type="slide"/><geom density="300" size="0.1 0.3 0.2"/></default>
              </default></default>"""
        self.tree = self.body(4) + self.body(2)

    def pick(self, *choices):
        return choices[self.random.integers(len(choices))]

    def numbers(self, count, scale=1):
        return " ".join(map(str, scale * self.random.normal(size=count)))

    def pose(self):
        key, count = self.pick(("quat", 4), ("axisangle", 4), ("euler", 3), ("xyaxes", 6), ("zaxis", 3))
        return f'pos="{self.numbers(3)}" {key}="{self.numbers(count, 40)}"'

    def joint(self):
        self.scalar_joints.append(name := f"j{len(self.scalar_joints)}")
        own = self.pick("", 'class="b"', 'class="a"', f'axis="{self.numbers(3)}" pos="{self.numbers(3)}"')
        return f'<joint name="{name}" ref="0.3" {own}/>'

    def solid(self):
        shape = self.pick("sphere", "capsule", "cylinder", "box", "ellipsoid")
        place = self.pose() if shape == "sphere" else self.pick(self.pose(), f'fromto="{self.numbers(6)}"')
        mass = self.pick("", 'mass="2"')
        return f'<geom type="{shape}" size="0.2 0.3 0.4" {place} {mass}/>'

    def body(self, depth):
        self.bodies.append(name := f"b{len(self.bodies)}")
        parts = [self.joint() for _ in range(self.random.integers(1, self.most_joints + 1))]
        parts += [self.solid(), self.solid(), f'<site name="{name} site" {self.pose()}/>']
        parts += [self.pick("", f'<inertial {self.pose()} mass="3" diaginertia="2 3 4"/>')]
        if depth:
            wrapper = self.pick("{}", f'<frame {self.pose()} childclass="a">{{}}</frame>')
            parts.append(wrapper.format(self.body(depth - 1)))
        inherited = self.pick("", 'childclass="b"')
        return f'<body name="{name}" {self.pose()} {inherited}>{"".join(parts)}</body>'


@pytest.mark.parametrize("seed", range(8))
def test_geometry_and_masses_are_mujocos(seed):
    made = RandomModel(seed, most_joints=1)
    xml = model(made.tree, made.head)
    mechanism, (theirs, data) = read(xml), oracle.loaded(xml)
    for name in made.scalar_joints:
        joint = mechanism.joints[name]
        assert joint.type == {2: "prismatic", 3: "revolute"}[theirs.joint(name).type[0]]
        assert joint.at == pytest.approx(data.joint(name).xanchor, abs=1e-9)
        assert joint.axis == pytest.approx(data.joint(name).xaxis, abs=1e-9)
    for name, point in mechanism.points.items():
        assert point.at == pytest.approx(data.site(name).xpos, abs=1e-9)
    oracle.assert_same_masses(mechanism, theirs, data, made.bodies)


@pytest.mark.parametrize("seed", range(8))
def test_first_order_mobility_of_random_loops_is_mujocos(seed):
    made = RandomModel(seed, most_joints=3)
    a, b, c, d = made.random.choice(made.scalar_joints, 4, replace=False)
    rest = f"""<tendon><fixed name="t"><joint joint="{a}" coef="2"/><joint joint="{b}" coef="-1"/></fixed>
          <fixed name="u"><joint joint="{c}" coef="0.5"/></fixed></tendon>
        <equality><connect body1="b4" body2="b7" anchor="{made.numbers(3)}"/>
          <weld body1="b2" {made.pick("", "body2='b5'")}/><tendon tendon1="t" tendon2="u"/>
          <joint joint1="{d}" {made.pick("", f"joint2='{a}'")} polycoef="0 -2"/></equality>"""
    xml = model(made.tree, made.head + rest)
    ours = oracle.analyze(read(xml), tolerance=1e-9)
    assert ours["first_order_mobility"] == oracle.mujoco_mobility(*oracle.loaded(xml))


@pytest.mark.parametrize(
    ("joints", "types"),
    [
        ("<joint/>", ["revolute"]),
        ('<joint/><joint axis="1 1 0" pos="0 0 2"/>', ["universal"]),
        ('<joint/><joint axis="1 0 0" pos="0 1 0"/>', ["revolute", "revolute"]),
        ('<joint/><joint axis="1 0 0"/><joint axis="0 1 0"/>', ["spherical"]),
        ('<joint type="slide" axis="0 0 -1"/><joint/>', ["cylindrical"]),
        ('<joint type="slide" axis="1 0 0"/><joint type="slide" axis="0 1 0"/><joint/>', ["planar"]),
        ('<joint type="slide" axis="1 0 0"/><joint/>', ["prismatic", "revolute"]),
        ("<freejoint/>", ["free"]),
    ],
)
def test_joints_of_one_body_become_the_joint_that_they_make(joints, types):
    xml = model(f"<body>{joints}{BALL}</body>")
    assert [joint.type for joint in read(xml).joints.values()] == types
    assert mobility(read(xml)) == oracle.loaded(xml)[0].nv


@pytest.mark.parametrize(
    "equality",
    [
        '<weld site1="held" site2="goal"/>',
        '<weld body1="post" body2="flier" relpose="1 2 3 1 2 0 1" anchor="0.5 0 0.2"/>',
        '<weld body1="flier" relpose="0 1 0 0.3 0 1 0"/>',
    ],
)
def test_an_open_weld_ends_where_mujoco_closes_it(equality):
    xml = model(
        f"""<body name="post" pos="1 0 0" euler="10 20 30">
          <site name="goal" pos="0 1 0" zaxis="1 1 0"/></body>
        <body name="flier" pos="0 2 1" euler="50 0 9"><freejoint/>{BALL}<site name="held" pos="1 0 0"/>
          <site name="p" pos="1 2 3"/><site name="q" pos="-1 0 3"/></body>""",
        f"<equality>{equality}</equality>",
    )
    mechanism, (_, data) = read(xml), oracle.mujoco_assembled(xml)
    assert "assembled first" in said(mechanism)
    for name in "pq":
        assert mechanism.points[name].at == pytest.approx(data.site(name).xpos, abs=1e-7)


def four_bar(coupler):
    return model(
        f"""<body name="crank"><joint name="A"/>{BALL}
          <body name="coupler" pos="1 0 0"><joint name="B"/>{BALL}
            <site name="s" pos="{coupler} 0 0"/></body></body>
        <body name="rocker" pos="4 0 0"><joint name="D"/>{BALL}<site name="t" pos="3 0 0"/></body>""",
        '<equality><connect name="C" site1="s" site2="t"/></equality>',
    )


def test_a_four_bar_drawn_open_and_in_line_is_assembled():
    mechanism = read(four_bar(3.5))
    at = [np.array(mechanism.joints[name].at) for name in "ABCDA"]
    assert np.linalg.norm(np.diff(at, axis=0), axis=1) == pytest.approx([1, 3.5, 3, 4])
    assert mobility(mechanism) == 1


def test_sites_that_miss_by_rounding_are_closed_with_a_note():
    mechanism = read(four_bar(3.5).replace('pos="3 0 0"', 'pos="0 3 0.0005"'))
    assert "taken for rounding" in said(mechanism)
    assert mobility(mechanism) == 1


def test_a_loop_that_cannot_close_is_named():
    with pytest.raises(KbError, match="cannot be assembled at C"):
        read(four_bar(20))


def test_a_joint_equality_gives_its_ratio_and_offset():
    xml = model(
        f'<body><joint name="a"/>{BALL}</body>'
        f'<body><joint name="b"/>{BALL}<site name="p" pos="1 0 0"/></body>',
        '<equality><joint joint1="a"/><joint joint1="b" joint2="a" polycoef="0.5 3 0.1"/></equality>',
    )
    mechanism = read(xml)
    assert mechanism.couplings["b joint"].terms == {"a": 3, "b": -1}
    assert mechanism.points["p"].at == pytest.approx((np.cos(0.5), np.sin(0.5), 0))
    assert "only its linear part" in said(mechanism)


@pytest.mark.parametrize(
    ("rest", "words"),
    [
        (
            '<tendon><spatial name="rope"/></tendon><equality><tendon tendon1="rope"/></equality>',
            "tendon 'rope'",
        ),
        ('<equality><weld name="grip" body1="a" active="false"/></equality>', "'grip' is switched off"),
        (
            '<default><equality active="false"/></default><equality><weld body1="a"/></equality>',
            "switched off",
        ),
        ('<tendon><spatial name="rope" range="0 1"/></tendon>', "slack: rope"),
        ('<equality><flex name="skin" flex="f"/></equality>', "'skin'"),
    ],
)
def test_what_is_left_out_is_named(rest, words):
    mechanism = read(model('<body name="a"><joint/></body>', rest))
    assert words in said(mechanism)
    assert mobility(mechanism) == 1


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ('<body><joint name="j" axis="0 0 0"/></body>', "line 1, joint 'j': a direction cannot be zero"),
        ('<body><joint class="lost"/></body>', "no class 'lost'"),
        ('<body><joint type="hing"/></body>', "Did you mean hinge"),
        ('<body pos="0 0,5 1"><joint/></body>', "decimal points"),
        ('<body quat="1 0 0 0" euler="0 0 0"/>', "given twice"),
        ('<body name="a"/><body name="a"/>', "'a' is given twice"),
        ('<attach model="arm" body="a" prefix="p"/>', "<attach>"),
        ('<replicate count="1e9"><body><joint/></body></replicate>', "more XML elements"),
    ],
)
def test_faults_are_placed(body, words):
    with pytest.raises(KbError, match=words):
        read(model(body))


class TestIncludes:
    @pytest.fixture
    def main(self, tmp_path):
        (tmp_path / "model" / "parts").mkdir(parents=True)
        for path in ("outside.xml", "model/parts/arm.xml"):
            (tmp_path / path).write_text("<mujocoinclude><body><joint name='elbow'/></body></mujocoinclude>")

        def including(name):
            (tmp_path / "model" / "main.xml").write_text(model(f'<include file="{name}"/>'))
            return tmp_path / "model" / "main.xml"

        return including

    def test_within_the_folder(self, main):
        assert list(read_file(main("parts/arm.xml")).joints) == ["elbow"]

    def test_none_for_an_upload(self, main, monkeypatch):
        path = main("parts/arm.xml")
        monkeypatch.chdir(path.parent)
        with pytest.raises(KbError, match="uploaded file cannot include"):
            read_bytes(path.read_bytes(), str(path))

    def test_none_from_outside(self, main, tmp_path):
        (tmp_path / "model" / "link.xml").symlink_to(tmp_path / "outside.xml")
        for name in ("../outside.xml", tmp_path / "outside.xml", "link.xml"):
            with pytest.raises(KbError, match="not in the model's folder"):
                read_file(main(name))

    def test_not_itself(self, main):
        with pytest.raises(LimitError, match="include itself"):
            read_file(main("main.xml"))


def test_actuated_hinges_of_one_body_stay_two_inputs():
    mechanism = read(
        """<mujoco><option><flag gravity="disable"/></option>
        <worldbody><body><joint name="pan"/><joint name="tilt" axis="0 1 0"/></body></worldbody>
        <actuator><motor joint="pan"/><motor joint="tilt"/></actuator></mujoco>"""
    )
    assert [(joint.type, joint.driven) for joint in mechanism.joints.values()] == [("revolute", True)] * 2
    assert mechanism.gravity is None
