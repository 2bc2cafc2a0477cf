"""A new type of joint is one file: nothing else is edited to load, solve, store, write and draw it."""

import sys

import numpy as np
import pytest

import kb
from kb.drawing.scheme import scheme_of
from kb.errors import KbError
from kb.formats.files import read_bytes, write, write_bytes
from kb.formats.registry import written_formats
from kb.model.joints import types
from kb.model.mechanism import Mechanism

GROOVE = '''
"""A ball that runs in a groove along `axis`."""

from kb.model.joints.record import JointType
from kb.text import Text

TYPE = JointType(
    name="groove",
    title=Text("ball in a groove", "шар в жёлобе"),
    aliases=("жёлоб",),
    pairs=("ШЖ4",),
    freedoms=("Tx", "Rx", "Ry", "Rz"),
    axes={"x": "axis", "z": "normal"},
    needs=("normal",),
)
'''
RADIUS = 20


@pytest.fixture(autouse=True)
def one_more_file(tmp_path, monkeypatch):
    (tmp_path / "groove.py").write_text(GROOVE, encoding="utf-8")
    monkeypatch.setattr(types, "__path__", [*types.__path__, str(tmp_path)])
    monkeypatch.setitem(types.JOINT_TYPES, "groove", types.declared_types()["groove"])
    monkeypatch.setenv("KB_DATABASE_URL", str(tmp_path / "kb.sqlite"))
    yield
    del sys.modules[f"{types.__name__}.groove"]


def scotch_yoke(**changes):
    groove = {
        "type": "groove",
        "links": ["yoke", "crank"],
        "at": [RADIUS, 0],
        "axis": [0, 1],
        "normal": [0, 0, 1],
    }
    joints = {
        "O": {"type": "revolute", "links": ["frame", "crank"], "at": [0, 0], "driven": True},
        "A": groove | changes,
        "S": {"type": "prismatic", "links": ["frame", "yoke"], "at": [70, 0], "axis": [1, 0]},
    }
    return Mechanism.from_dict({"name": "yoke", "ground": "frame", "joints": joints})


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"normal": None}, "normal.* is missing"),
        ({"normal": [0, 2]}, "parallel"),
        ({"pitch": 3}, "belongs to the type helical"),
        ({"type": "жёлоб"}, "Did you mean groove"),
    ],
)
def test_its_keys_are_checked(changes, cause):
    with pytest.raises(KbError, match=cause):
        scotch_yoke(**changes)


@pytest.mark.parametrize("is_bare", [False, True])
def test_it_is_analysed(is_bare):
    description = scotch_yoke().to_dict()
    if is_bare:
        for joint in description["joints"].values():
            del joint["at"]
    analysis = kb.analyze(Mechanism.from_dict(description))
    # One loop of 1 + 4 + 1 freedoms and one mobility: q = 6 − 6 + 1.
    assert (analysis["mobility"], analysis["redundant"]) == (1, 1)


def test_it_moves():
    rows = kb.simulate(scotch_yoke(), steps=24)
    turn = np.radians(rows["input"].to_numpy())
    assert np.ptp(turn) > 6
    assert rows["S.x"].to_numpy() == pytest.approx(70 + RADIUS * (np.cos(turn) - 1))


def test_it_is_stored():
    kb.add(scotch_yoke())
    assert kb.load("user/yoke").to_dict() == scotch_yoke().to_dict()
    assert "groove" in str(kb.show("groove"))


@pytest.mark.parametrize("form", written_formats(), ids=lambda form: form.title)
def test_every_format_holds_it_or_says_how_it_does_not(form):
    mechanism, extension = scotch_yoke(), form.extensions[0]
    if form.is_lossless:
        assert read_bytes(write_bytes(mechanism, extension)).to_dict() == mechanism.to_dict()
        return
    if form.title == "URDF":
        joints = {name: mechanism.joints[name] for name in "OA"}
        mechanism = mechanism.model_copy(update={"joints": joints})
    data, notes = write(mechanism, extension)
    assert any(note.en.endswith("moves alike: A.") for note in notes)
    assert kb.analyze(read_bytes(data))["mobility"] == kb.analyze(mechanism)["mobility"]


def test_a_table_knows_its_other_names():
    assert read_bytes("type,link1,link2\nЖёлоб,frame,pin".encode()).joints["J1"].type == "groove"


def test_it_is_drawn_and_named():
    scheme = scheme_of(scotch_yoke())
    assert any(shape.joint == "A" for shape in scheme.shapes)
    assert "A (groove)" in [label.text for label in scheme.labels]
