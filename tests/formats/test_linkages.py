"""Files of Pyslvs and Linkage, written for these tests, against the closed forms of what they draw."""

import pickle
import re
from contextlib import suppress

import numpy as np
import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

import kb
from kb.errors import KbError
from kb.formats.files import read_bytes, write_bytes
from tests.formats.test_fuzz import TOKEN, damaged

SLIDER_CRANK = """# crank 20, rod 60
M[
  J[R, color[Green], P[0, 0], L[ground, crank]],
  J[R, color[(10, 20, 30)], P[2e1, 0.], L[crank, rod]],  #[ two
  lines #]
  J[RP, A[0], P[+80, 0], L[ground, rod]],
  J[R, P[50, 10], L[rod,]],
]"""
YOKE = (
    "M[J[R, P[0, 0], L[crank, ground]], J[RP, A[90], P[20, 0], L[yoke, crank]],"
    "J[P, A[0], P[70, 0], L[ground, yoke]]]"
)


def notes_of(mechanism):
    return "\n".join(note.en for note in mechanism.notes)


def turns_of(rows):
    assert np.ptp(rows["input"].to_numpy()) > 300
    return np.radians(rows["input"].to_numpy())


def project(expression, inputs):
    parts = {"pyslvs_ver": "22.7.0", "file_type": 0, "mechanism": expression, "links": {"ground": "White"}}
    return parts | {
        "input": inputs,
        "algorithm": [{"input": [((7, 8), (0, 360))]}],
        "path": {"a": [(1.0, 2.0)]},
    }


def test_an_rp_joint_is_a_pin_in_a_slot():
    mechanism = kb.from_bytes(SLIDER_CRANK)
    assert (mechanism.links, mechanism.points["P3"].link) == (("ground", "crank", "rod"), "rod")
    assert "P0, was taken for it" in notes_of(mechanism)
    assert "millimetres were taken" in notes_of(mechanism)
    turn = turns_of(rows := kb.simulate(mechanism, steps=12))
    assert rows["P2.x"].to_numpy() == pytest.approx(
        20 * np.cos(turn) + np.sqrt(60**2 - (20 * np.sin(turn)) ** 2)
    )


def test_the_first_link_has_the_slot_or_the_guide():
    turn = turns_of(rows := kb.simulate(kb.from_bytes(YOKE), steps=12))
    assert rows["P2.x"].to_numpy() == pytest.approx(50 + 20 * np.cos(turn))


@pytest.mark.parametrize("links", ["rod, tail", "tail, rod"])
def test_several_links_on_one_pin(links):
    more = "J[R, P[90, 50], L[tail, arm]], J[R, P[30, 60], L[arm, ground]],"
    mechanism = kb.from_bytes(SLIDER_CRANK.replace("L[ground, rod]],", f"L[ground, {links}]], {more}"))
    assert mechanism.joints["P2"].links == ("ground", "rod")
    assert (len(mechanism.links), kb.analyze(mechanism)["mobility"]) == (5, 1)


@pytest.mark.parametrize(
    "saved",
    [yaml.safe_dump, lambda data: yaml.safe_dump(data, default_flow_style=True), pickle.dumps],
    ids=["yaml", "compressed", "pickle"],
)
def test_a_project_names_its_input(saved):
    mechanism = kb.from_bytes(saved(project(YOKE, [(2, 2)])), "yoke.pyslvs")
    assert [name for name, joint in mechanism.joints.items() if joint.driven] == ["P2"]
    assert "were not read: 'algorithm', 'path'." in notes_of(mechanism)


def test_two_inputs_on_one_pivot():
    five_bar = (
        "M[J[R, P[0, 0], L[ground, a, b]], J[R, P[30, 0], L[a, c]], J[R, P[0, 30], L[b, d]],"
        "J[R, P[50, 45], L[c, d]]]"
    )
    mechanism = kb.from_bytes(yaml.safe_dump(project(five_bar, [(0, 1), (0, 2)])))
    assert [joint.links for joint in mechanism.joints.values() if joint.driven] == [
        ("ground", "a"),
        ("ground", "b"),
    ]


def test_nothing_in_a_pickle_is_run(tmp_path):
    class Trap:
        def __reduce__(self):
            return open, (str(tmp_path / "made"), "w")

    assert read_bytes(pickle.dumps(project(YOKE, [(0, 1)]) | {"background": Trap()})).joints["P0"].driven
    assert not (tmp_path / "made").exists()


def connector(number, x, y, keys="", ends=()):
    """In inches."""
    path = "".join(f'<slidelimit id="{end}"/>' for end in ends)
    slides = 'slider="true"' if ends else ""
    return f'<connector id="{number}" x="{96 * x}" y="{96 * y}" {keys} {slides}>{path}</connector>'


def link(number, *connectors, keys=""):
    members = "".join(f'<connector id="{each}"/>' for each in connectors)
    return f'<Link id="{number}" linesize="2" {keys}>{members}</Link>'


def ratio(kind, *wheels):
    members = "".join(f'<link id="{number}" size="{size}"/>' for number, size in wheels)
    return f'<ratios><ratio type="{kind}">{members}</ratio></ratios>'


def drawing(*parts, units="Inches"):
    return "\n".join(
        ["<linkage2>", f'<program zoom="2" scalefactor="1.000000" units="{units}"/>', *parts, "</linkage2>"]
    )


ANCHOR, GEAR = 'anchor="true"', 'gear="true"'
MOTOR = f'{ANCHOR} input="true" rpm="15"'
CRANK = (connector(0, 0, 0, MOTOR), connector(1, 2, 0), link(0, 0, 1))
SLOTTED_LEVER = drawing(
    connector(0, 0, 0, MOTOR),
    connector(1, 2, 0, ends=(2, 3)),
    connector(2, 0, -5, ANCHOR),
    connector(3, 4, 5, 'name="tip"'),
    link(0, 0, 1),
    link(1, 2, 3, keys='name="lever"'),
    link(2, 0, 2),
)


def test_a_sliding_connector_is_a_pin_in_a_slot_and_a_motor_turns_clockwise():
    mechanism = kb.from_bytes(SLOTTED_LEVER)
    assert (mechanism.links, mechanism.points["tip"].at) == (("ground", "link0", "lever"), (4, 5, 0))
    turn = turns_of(rows := kb.simulate(mechanism, steps=12))
    assert turn[1] < 0
    assert rows["lever.omega"].to_numpy() == pytest.approx(
        -(4 + 10 * np.sin(turn)) / (29 + 20 * np.sin(turn))
    )


def test_millimetres():
    mechanism = kb.from_bytes(drawing(*CRANK, units="Millimeters"))
    assert (mechanism.units, mechanism.points["B"].at) == ("mm", (50.8, 0, 0))


@pytest.mark.parametrize(("speed", "lengths"), [(15, [5, 5.5, 6]), (-15, [5, 4.5, 4])])
def test_an_actuator_is_a_cylinder(speed, lengths):
    places = connector(0, 0, 0, ANCHOR), connector(1, 4, 0, ANCHOR), connector(2, 4, 3)
    actuator = link(1, 0, 2, keys=f'actuator="true" throw="96" cpm="{speed}"')
    rows = kb.simulate(kb.from_bytes(drawing(*places, link(0, 1, 2), actuator)), steps=3)
    assert np.hypot(rows["C.x"], rows["C.y"]).tolist() == pytest.approx(lengths)


@pytest.mark.parametrize("side", [1, -1])
def test_a_connector_on_an_arc_keeps_its_distance_from_the_centre(side):
    ends = connector(3, 3, -6 * side, ANCHOR), connector(4, 15, -6 * side, ANCHOR)
    slider = connector(2, 9, -8 * side, f'slideradius="{960 * side}"', ends=(3, 4))
    rows = kb.simulate(kb.from_bytes(drawing(*CRANK, *ends, slider, link(1, 1, 2))), steps=8)
    assert np.ptp(rows["C.x"].to_numpy()) > 2
    assert np.hypot(rows["C.x"] - 9, rows["C.y"] - 2 * side).to_numpy() == pytest.approx(10)


@pytest.mark.parametrize(("kind", "sign"), [("gears", -1), ("chain", 1)])
def test_a_planet_round_a_fixed_wheel_follows_willis(kind, sign):
    wheels = link(1, 0, keys=f'{GEAR} fastenconnector="0"'), link(2, 1, keys=f'{GEAR} fastenlink="3"')
    text = drawing(*CRANK, connector(2, 3, 1), *wheels, link(3, 1, 2), ratio(kind, (1, 3), (2, 1)))
    rows = kb.simulate(kb.from_bytes(text), steps=4)
    assert (rows["link3.omega"] / rows["link0.omega"]).to_numpy() == pytest.approx(1 - 3 * sign)


def test_motors_keep_their_speeds():
    second = connector(2, 9, 0, f'{ANCHOR} input="true" rpm="-30"'), connector(3, 9, 1), link(1, 2, 3)
    rows = kb.simulate(kb.from_bytes(drawing(*CRANK, *second)), steps=4)
    assert (rows["link1.omega"] / rows["link0.omega"]).to_numpy() == pytest.approx(-2)


def test_lax_xml_is_read_and_the_rest_is_named():
    lax = connector(2, 5, 5, 'name="nut & bolt"limitangle="90"startoffset="0.0"')
    sketch = connector(3, 1, 1, 'layer="1"'), link(5, 3, keys='layer="1"')
    notes = notes_of(
        kb.from_bytes(drawing(*CRANK, lax, *sketch, "<background/>", ratio("gears", (0, 1), (7, 2))))
    )
    for words in (
        "'nut & bolt'",
        "attributes were not read: 'limitangle'.",
        "2 element",
        "<background>",
        "<ratio>",
    ):
        assert words in notes


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("M[\nJ[R, P[0, 0], L[ground, a]],\nJ[Q, P[1, 1], L[a]]]", "line 3: expected 'R' or 'P' or 'RP'"),
        ("M[J[R, P[0,5, 1], L[ground, a]]]", r"P\[…\]: expected 2 number"),
        ("M[J[RP, P[0, 0], L[ground, a]]]", r"'A\[…\]' is missing"),
        ("M[J[R, P[0, 0], L[ground, a]]", "found the end of the text"),
        (YOKE + YOKE, "expected the end of the text, but found 'M'"),
        ("M[J[R, P[0, 0], L[frame, a]]]", "no point is on the link `ground`"),
        (yaml.safe_dump(project(YOKE, [(0, 9)])), "the input '0, 9' is neither"),
        ("pyslvs_ver: 19.0\nmechanism:\n- {x: 0, y: 0}", "has no expression"),
        (drawing(connector(0, 0, 0), connector(1, 1, 0), link(0, 0, 1)), "nothing is joined to the ground"),
        (drawing(*CRANK, connector(1, 5, 5)), "line 6, connector: '1' is given twice"),
        (drawing(*CRANK, connector(2, 5, 5, ends=(0, 8))), "two ends apart"),
        (drawing('<connector id="0" x="1,5" y="0"/>'), "line 3, connector: x: expected 1 number"),
    ],
)
def test_a_fault_is_named_with_its_place(text, cause):
    with pytest.raises(KbError, match=cause):
        kb.from_bytes(text)


@pytest.mark.parametrize(
    "text", [SLIDER_CRANK, SLOTTED_LEVER, yaml.safe_dump(project(YOKE, [(0, 1)]))], ids="abc"
)
@settings(max_examples=60)
@given(random=st.randoms(use_true_random=False))
def test_damaged_files(text, random):
    with suppress(KbError):
        mechanism = read_bytes(damaged(TOKEN.findall(text.encode()), random))
        assert read_bytes(write_bytes(mechanism, "json")).joints == mechanism.joints


def test_they_are_not_written():
    with pytest.raises(
        KbError, match=re.escape("Files of Linkage are read but not written. Use one of .toml")
    ):
        write_bytes(kb.from_bytes(YOKE), ".linkage2")
