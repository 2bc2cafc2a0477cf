"""Converting a robot does not change it, as MuJoCo sees it, and what is not kept is named."""

import copy
import os
import re
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import kb
from kb.errors import KbError
from kb.formats.files import write
from tests.formats.robots import comparing, oracle
from tests.formats.robots.oracle import read, said
from tests.formats.robots.test_mjcf_reading import RandomModel, model
from tests.support import ROBOTS

FOLDERS = [ROBOTS, *filter(None, os.environ.get("KB_TEST_ROBOTS", "").split(os.pathsep))]
from_xml = oracle.mujoco.MjModel.from_xml_string


def changes(xml, through="toml"):
    mechanism = kb.from_bytes(kb.to_bytes(read(xml), through))
    return comparing.changes(from_xml(xml), from_xml(kb.to_bytes(mechanism, "xml").decode()))


def actuated(seed, most_joints):
    made = RandomModel(seed, most_joints)
    kinds = (
        'motor gear="40"',
        'position kp="30" kv="2"',
        'velocity class="c"',
        'general biasprm="1 -2"',
        "position",
    )
    forces = 'forcerange="-3 4"'
    actuators = "".join(
        f'<{made.pick(*kinds)} name="{joint}" joint="{joint}" {made.pick("", forces)}/>'
        for joint in made.random.permutation(made.scalar_joints)[:6]
    )
    defaults = """<default><position kp="7" ctrlrange="-1 2"/><joint range="-0.2 0.9"/>
        <default class="c"><velocity kv="5"/></default></default>"""
    rest = f'{defaults}{made.head}<option gravity="{made.numbers(3)}"/><actuator>{actuators}</actuator>'
    return model(made.tree, rest)


@pytest.mark.parametrize("seed", range(6))
def test_a_random_mjcf_model(seed):
    assert changes(actuated(seed, most_joints=3), through=("toml", "csv", "graphml")[seed % 3]) == []


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("extension", ["sdf", "urdf"])
def test_a_random_model_through_another_format(seed, extension):
    xml = re.sub(r'<site [^>]*>| ref="0.3"', "", actuated(seed, most_joints=1))
    notes = " ".join(note.en for note in write(read(xml), extension).notes)
    assert changes(xml, extension) == ["frames"] * ("frames of these links are moved" in notes) + [
        "actuators"
    ]
    assert "actuators" in notes


@pytest.mark.parametrize("seed", range(3))
def test_a_urdf_comes_back_as_it_was(seed):
    first = kb.to_bytes(read(actuated(seed, most_joints=1)), "urdf")
    for extension in ("urdf", "sdf", "xml"):
        again = kb.to_bytes(kb.from_bytes(kb.to_bytes(kb.from_bytes(first), extension)), "urdf")
        changed = comparing.changes(comparing.from_urdf(first), comparing.from_urdf(again))
        assert changed == []


TETRAHEDRON = 'vertex="0 0 0 1 0 0 0 2 0 0 0 3"'
DENTED = 'vertex="0 0 0 4 0 0 0 4 0 0 0 4 0.5 0.5 0.5" face="0 2 1 0 1 3 0 3 2 1 2 4 2 3 4 3 1 4"'


@pytest.mark.parametrize(
    ("parts", "rest"),
    [
        (
            '<inertial pos="0 0 1" mass="1" diaginertia="0.5 2 9"/>',
            '<compiler balanceinertia="true" boundinertia="1" boundmass="2"/>',
        ),
        ('<geom size="1"/><body/>', '<compiler boundmass="3" boundinertia="1"/>'),
        ('<geom size="1" group="3"/><geom size="0.5"/>', '<compiler inertiagrouprange="0 2"/>'),
        (
            '<geom size="1"/><inertial pos="0 0 0" mass="1" diaginertia="1 1 1"/>',
            '<compiler inertiafromgeom="true"/>',
        ),
        *(
            (f'<geom type="{shape}" size="1 2 3" shellinertia="true"/>', "")
            for shape in ("sphere", "box", "cylinder", "capsule")
        ),
        (
            '<geom type="mesh" mesh="m" euler="9 8 7"/>',
            f'<asset><mesh name="m" {TETRAHEDRON} scale="1 -2 3" refpos="1 0 0" refquat="1 2 3 4"/></asset>',
        ),
        *(
            ('<geom type="mesh" mesh="m"/>', f'<asset><mesh name="m" {DENTED} inertia="{rule}"/></asset>')
            for rule in ("legacy", "exact", "convex", "shell")
        ),
        (
            """<geom size="1"/><replicate count="2" offset="0 3 0">
              <replicate count="11" sep="-" offset="0 0 1" euler="10 20 30">
            <body name="b" pos="1 0 0"><joint name="k" range="0 9"/><geom size="0.1"/><site name="s"/>
              </body></replicate></replicate>""",
            "",
        ),
        (
            '<geom size="1"/><replicate count="3" euler="0 0 30"><body name="b"><joint name="k"/>'
            '<geom size="1"/></body></replicate>',
            '<actuator><motor name="m" joint="k"/></actuator>',
        ),
        (
            '<geom size="1"/><body name="b" euler="9 8 7">'
            '<joint name="k" type="ball" range="0 30"/><geom size="1"/></body>',
            '<actuator><motor joint="k" gear="0 1 0"/><motor joint="k" gear="0 0 2"/></actuator>',
        ),
        ('<geom size="1"/>', '<actuator><position joint="j" inheritrange="0.5" dampratio="1"/></actuator>'),
    ],
)
def test_the_compilers_rules(parts, rest):
    assert changes(model(f'<body name="a"><joint name="j" range="10 50"/>{parts}</body>', rest)) == []


def test_a_mesh_is_weighed_from_its_file_but_not_for_an_upload(tmp_path):
    (tmp_path / "m.obj").write_text(
        "v 0 0 0\nv 1 0 0\nv 0 2 0\nv 0 0 3\nf 1 3 2\nf 1 2 4\nf 1//1 4//1 3//1\nf -3 -2 -1\n"
    )
    xml = model(
        '<body name="a"><joint/><geom type="mesh" mesh="m"/></body>', '<asset><mesh file="m.obj"/></asset>'
    )
    (tmp_path / "a.xml").write_text(xml)
    body = kb.load(tmp_path / "a.xml").bodies["a"]
    assert (body.mass, *body.centre) == pytest.approx((1000, 0.25, 0.5, 0.75))
    assert "cannot be weighed" in said(kb.from_bytes(xml, str(tmp_path / "a.xml")))


def test_sdf_weighs_collisions_when_told_to():
    shapes = """<collision name="c"><pose>1 0 0 0 0 0</pose><geometry><box><size>1 2 3</size></box>
      </geometry></collision>
        <collision name="d"><density>500</density><geometry><sphere><radius>1</radius></sphere></geometry>
          </collision>"""
    body = read(
        f"""<sdf version="1.11"><model name="m"><link name="a"><inertial auto="true"/>{shapes}</link>
        <joint name="j" type="revolute"><parent>world</parent><child>a</child></joint></model></sdf>"""
    ).bodies["a"]
    mass = 6000 + 500 * 4 / 3 * np.pi
    assert (body.mass, *body.centre) == pytest.approx((mass, 6000 / mass, 0, 0))


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: os.path.basename(folder))
def test_published_models_change_in_nothing_that_is_not_said(folder):
    if not (models := list(comparing.models_in(folder))):
        pytest.skip("Others' models are not ours to ship.")
    assert {
        path.name: unsaid for path, old in models if (unsaid := comparing.converted(path, old, [folder])[1])
    } == {}


RICH = {path.suffix[1:]: path.read_text() for path in sorted(Path(__file__).with_name("rich").iterdir())}


def outcome(root):
    try:
        return read(ElementTree.tostring(root, encoding="unicode")).to_dict()
    except KbError:
        return None


@pytest.mark.parametrize("form", RICH)
def test_every_element_and_attribute_is_read_or_named(form):
    """What is read changes the mechanism when it is taken out. The rest must be named, or lie in what is."""
    root = ElementTree.fromstring(RICH[form])
    whole, notes = outcome(root), said(read(RICH[form]))
    silent, pending = [], [(root, [])]

    def at(tree, path):
        return at(tree[path[0]], path[1:]) if path else tree

    while pending:
        node, path = pending.pop()
        for key in node.attrib:
            del at(edited := copy.deepcopy(root), path).attrib[key]
            is_named = re.search(rf"{node.tag} \([^)]*\b{key}\b", notes) or f": {node.get(key)}." in notes
            if not is_named and outcome(edited) == whole:
                silent.append(f"{node.tag} {key}")
        for index, child in enumerate(node):
            del at(edited := copy.deepcopy(root), path)[index]
            if f"<{child.tag}>" not in notes and (len(child) or child.attrib or outcome(edited) != whole):
                pending.append((child, [*path, index]))
            if (
                f"<{child.tag}>" not in notes
                and not len(child)
                and not child.attrib
                and outcome(edited) == whole
            ):
                silent.append(child.tag)
    assert silent == (["sdf version"] if form == "sdf" else [])  # It only chooses among rules.


@pytest.mark.parametrize("form", RICH)
def test_an_unknown_word_is_named_wherever_it_stands(form):
    root = ElementTree.fromstring(RICH[form])
    known = said(read(RICH[form]))
    hidden = {inner for node in root.iter() if f"<{node.tag}>" in known for inner in node.iter()}
    nodes = [node for node in root.iter() if node not in hidden]
    for number, node in enumerate(nodes):
        node.set(f"odd{number}", "1")
        node.append(ElementTree.Element(f"strange{number}"))
    notes = said(read(ElementTree.tostring(root, encoding="unicode")))
    assert [
        n for n in range(len(nodes)) if not (re.search(rf"odd{n}\b", notes) and f"<strange{n}>" in notes)
    ] == []
