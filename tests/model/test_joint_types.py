import pytest

from kb.errors import KbError
from kb.model.joints.types import JOINT_TYPES, canonical_type
from kb.pairs.catalogue import find_pair

MOTIONS = {
    "fixed": "",
    "revolute": "R",
    "prismatic": "T",
    "helical": "H",
    "cylindrical": "RT",
    "universal": "RR",
    "spherical": "RRR",
    "planar": "RTT",
    "slot": "RT",
}
# The axes of the translations, against that of the rotation.
ALONG_THE_ROTATION = {"cylindrical": True, "planar": False}


@pytest.mark.parametrize(
    "name", [name for name, kind in JOINT_TYPES.items() if kind.pairs and not kind.is_contact]
)
def test_the_pairs_of_a_named_type_have_its_motion(name):
    for pair in map(find_pair, JOINT_TYPES[name].pairs):
        assert "".join(sorted(freedom[0] for freedom in pair.freedoms)) == MOTIONS[name]
        assert pair.dof == JOINT_TYPES[name].dof
        if name in ALONG_THE_ROTATION:
            assert (len({freedom[1] for freedom in pair.freedoms}) < pair.dof) == ALONG_THE_ROTATION[name]


@pytest.mark.parametrize("name", ["cam", "gear"])
def test_a_contact_has_the_freedoms_that_its_line_does_not_stop(name):
    for pair in map(find_pair, JOINT_TYPES[name].pairs):
        assert (pair.contact, pair.first_order_dof) == ("line", JOINT_TYPES[name].dof)
    assert set(find_pair("ЦП4").freedoms) == set(JOINT_TYPES[name].freedoms)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [(" Revolute ", "revolute"), ("вращательная", "revolute"), ("ball-groove-4", "ШЖ4"), ("kc1(2)", "КС1")],
)
def test_a_type_is_a_name_a_code_or_a_slug(typed, meant):
    assert canonical_type(typed) == meant


@pytest.mark.parametrize(
    ("typed", "offered"), [("revolut", "revolute"), ("ШЛ9", "ШЛ5"), ("ball-grove-4", "ball-groove-4")]
)
def test_an_unknown_type_gets_the_nearest(typed, offered):
    with pytest.raises(KbError, match=f"Did you mean {offered}"):
        canonical_type(typed)


@pytest.mark.parametrize(
    ("typed", "meant"), [("Hinge", "revolute"), ("ползун", "prismatic"), ("ball", "spherical")]
)
def test_another_word_for_a_type_is_told_its_name(typed, meant):
    with pytest.raises(KbError, match=f"Did you mean {meant}"):
        canonical_type(typed)
