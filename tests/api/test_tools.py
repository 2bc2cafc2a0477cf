import csv

import pytest
from sqlalchemy import select
from streamlit.testing.v1 import AppTest

from kb.api.tools import equivalents, show, spelt
from kb.errors import NotFoundError
from kb.model.joints.types import JOINT_TYPES
from kb.store.database import reading
from kb.store.tables.tools import ToolJointPair
from tests.support import REFERENCE

NAMES = list(csv.DictReader((REFERENCE / "joint_names.csv").read_text(encoding="utf-8").splitlines()))


def by_tool(name):
    return {row["tool"]: spelt(row) for row in equivalents(name)}


def test_a_hinge_in_all_nine_tools():
    assert by_tool("revolute") == by_tool("ШЛ1") == by_tool("КК1")
    assert by_tool("revolute") == {
        "URDF": "revolute, continuous",
        "SDF": "revolute, continuous",
        "MJCF": "hinge",
        "USD": "PhysicsRevoluteJoint",
        "STEP": "revolute_pair",
        "FreeCAD": "Revolute",
        "Onshape": "Revolute",
        "Simscape": "Revolute Joint",
        "Modelica": "Revolute, RevolutePlanarLoopConstraint",
    }


@pytest.mark.parametrize(
    ("name", "tool", "expected"),
    [
        ("ЦЖ2", "Onshape", "Cylindrical"),
        ("ШЖ2", "Onshape", "Pin slot"),
        ("ПП3", "URDF", "planar"),
        ("ЦЖ3", "URDF", "prismatic + prismatic + revolute"),
        ("ЦП4", "URDF", "planar + revolute"),
        ("ball-groove-4", "MJCF", "slide + ball"),
        ("ШЖ4", "Simscape", "Bearing Joint, Telescoping Joint"),
        ("helical", "SDF", "screw"),
        ("СС1", "URDF", "prismatic + revolute + mimic"),
        ("helical", "USD", "—"),
        ("gear", "SDF", "gearbox, mimic"),
    ],
)
def test_matching_goes_by_which_axes_turn_and_slide(name, tool, expected):
    assert by_tool(name)[tool] == expected


@pytest.mark.parametrize(
    ("name", "own"),
    [
        ("hinge", "revolute"),
        ("MJCF:ball", "spherical"),
        ("mujoco slide", "prismatic"),
        ("PhysicsSphericalJoint", "spherical"),
        ("spherical_pair_with_pin", "universal"),
        ("weld", "fixed"),
        ("lead screw", "helical"),
        ("floating", "free"),
        ("Pin-Slot", "slot"),
        ("винтовая пара", "helical"),
        ("Cartesian Joint", None),
    ],
)
def test_show_takes_the_tools_names(name, own):
    assert show(name)["type"] == own


def test_every_name_has_the_reference_count_of_turns_and_slides():
    ours = [
        row for row in NAMES if row["system"] not in ("Project Chrono", "Drake") and "(b" not in row["name"]
    ]
    for row in ours:
        shown = show(f"{row['system']} {row['name']}")
        if row["rotations"] and row["coupled"] == "no":
            kinds = [freedom[0] for freedom in shown["freedoms"]]
            assert (kinds.count("R"), kinds.count("T")) == (
                int(row["rotations"]),
                int(row["translations"]),
            ), row
    assert len(ours) > 100


def test_the_stored_matches_agree_with_our_joint_types():
    with reading("tools") as session:
        matched = set(session.scalars(select(ToolJointPair.pair).where(ToolJointPair.joint == "hinge")))
    assert set(JOINT_TYPES["revolute"].pairs) <= matched
    assert matched.isdisjoint(JOINT_TYPES["prismatic"].pairs)


def test_an_unknown_name_gets_the_nearest():
    with pytest.raises(NotFoundError, match="Did you mean hinge"):
        show("hinje")


def test_printing(cli):
    assert {"ШЛ1", "revolute_pair"} <= set(cli("show", "hinge").out.split())


def test_the_panel():
    page = AppTest.from_string(
        "from dashboards.panels.tools import show\nshow('ШЖ2')", default_timeout=60
    ).run()
    assert "| Onshape | Pin slot |" in page.markdown[0].value
