import numpy as np
import pytest

from kb.errors import KbError
from tests.formats.robots import oracle
from tests.formats.robots.oracle import mobility, read, said


def joint(name, parent, child, inner="", kind="continuous"):
    return (
        f'<joint name="{name}" type="{kind}"><parent link="{parent}"/><child link="{child}"/>{inner}</joint>'
    )


def robot(links, *parts):
    return (
        "<robot name='r'>" + "".join(f'<link name="{link}"/>' for link in links) + "".join(parts) + "</robot>"
    )


@pytest.mark.parametrize("seed", range(4))
def test_geometry_and_masses_are_mujocos(seed):
    random = np.random.default_rng(seed)

    def origin():
        given = [f'{key}="{" ".join(map(str, random.normal(size=3)))}"' for key in ("xyz", "rpy")]
        return f"<origin {' '.join(part for part in given if random.random() < 0.8)}/>"

    parts = []
    for n in random.permutation(range(1, 7)):
        inertia = '<inertia ixx="2" iyy="3" izz="4" ixy="0.1" ixz="-0.2" iyz="0.3"/>'
        parts.append(f'<link name="l{n}"><inertial>{origin()}<mass value="{n}"/>{inertia}</inertial></link>')
        axis = '<axis xyz="3 -4 1"/>' * int(n % 2)
        parts.append(joint(f"j{n}", f"l{random.integers(n)}", f"l{n}", origin() + axis))
    xml = robot(["l0"], *parts)
    mechanism, (model, data) = read(xml), oracle.loaded(xml)
    assert (mechanism.ground, mechanism.units) == ("l0", "m")
    for name, ours in mechanism.joints.items():
        assert ours.at == pytest.approx(data.joint(name).xanchor, abs=1e-9)
        assert ours.axis == pytest.approx(data.joint(name).xaxis, abs=1e-9)
    oracle.assert_same_masses(mechanism, model, data, mechanism.links[1:])


def test_a_zero_axis_is_fine_on_a_fixed_joint_only():
    zero = '<axis xyz="0 0 0"/>'
    assert read(robot("ab", joint("j", "a", "b", zero, "fixed"))).joints["j"].type == "fixed"
    with pytest.raises(KbError, match="joint 'j': a direction cannot be zero"):
        read(robot("ab", joint("j", "a", "b", zero)))


def test_a_transmission_is_no_joint_but_drives_one():
    mechanism = read(robot("ab", joint("j", "a", "b"), '<transmission><joint name="j"/></transmission>'))
    assert [(name, joint.driven) for name, joint in mechanism.joints.items()] == [("j", True)]


def test_mimics_couple_in_chains_and_offsets_move_the_pose():
    mechanism = read(
        robot(
            "abcd",
            joint("k", "c", "d", '<mimic joint="j" multiplier="-2" offset="0.5"/>', "prismatic"),
            joint("j", "b", "c", '<mimic joint="i"/>', "prismatic"),
            joint("i", "a", "b", "", "prismatic"),
        )
    )
    i, j, k = np.diff([0, *(mechanism.joints[name].at[0] for name in "ijk")])
    assert (j, k) == pytest.approx((i, -2 * j + 0.5))
    assert mechanism.couplings["k mimic"].terms == {"j": -2, "k": -1}
    assert mobility(mechanism) == 1


def test_a_loop_closed_by_a_simulators_extension_is_named():
    extension = '<gazebo><joint name="closing" type="revolute"/></gazebo><drake:ball_constraint name="ball"/>'
    notes = said(read(robot("ab", joint("j", "a", "b"), extension)))
    assert "'closing'" in notes
    assert "'ball'" in notes


@pytest.mark.parametrize(
    ("xml", "words"),
    [
        (robot("ab", '<xacro:arm prefix="left"/>'), "xacro"),
        (robot("ab", joint("j", "a", "b", '<origin xyz="${reach} 0 0"/>')), "xacro"),
        (robot(["base", "arm"], joint("j", "base", "arn")), "no link 'arn'. Did you mean arm"),
        (robot("abc", joint("i", "a", "c"), joint("j", "b", "c")), "'c' has two parents"),
        (robot("ab", joint("i", "a", "b"), joint("j", "b", "a")), "run in a loop"),
        (robot("abc", joint("i", "a", "b")), "one root link"),
        (robot("ab", joint("i", "a", "b", '<origin xyz="nan 0 0"/>')), "joint 'i': xyz: expected a finite"),
        ('<!DOCTYPE r [<!ENTITY a "b">]><robot name="&a;"/>', "never expanded"),
        ('<!DOCTYPE r SYSTEM "r.dtd"><robot>&a;</robot>', "never expanded"),
    ],
)
def test_faults_are_named(xml, words):
    with pytest.raises(KbError, match=words):
        read(xml)


def test_xml_that_only_simulators_put_up_with():
    assert read("\n<!-- a -- b -->\n<?xml version='1.0'?>" + robot("ab", joint("j", "a", "b"))).name == "r"
