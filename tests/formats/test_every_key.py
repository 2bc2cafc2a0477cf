"""Every key of the model survives every lossless format, the database and a backup."""

from typing import Annotated, Literal

import pytest

import kb
from kb.api import backup
from kb.errors import KbError, quoted
from kb.formats.description import PARTS, keys_of
from kb.formats.files import read_bytes, write, write_bytes
from kb.formats.registry import all_formats
from kb.formats.table.joint_rows import from_rows, to_rows
from kb.formats.table.keys import shape
from kb.model.mechanism import About, Body, Mechanism
from tests.formats.samples import EVERYTHING

LAW = "rise 20 over 120 cycloidal; dwell 60; return 20 over 180 harmonic"


def hinge(first, second, **keys):
    return {"type": "revolute", "links": [first, second], **keys}


TOOTHED = Mechanism.from_dict(
    {
        "name": "toothed",
        "ground": "frame",
        "about": {"converts": "a to b", "uses": "none", "family": "own", "source": "a test"},
        "joints": {
            "A": hinge("frame", "pinion", at=[0, 0], driven=True),
            "B": hinge("frame", "wheel", at=[61, 0]),
            "C": {"type": "prismatic", "links": ["frame", "rack"], "at": [0, -30], "axis": [1, 0]},
            "D": {"type": "prismatic", "links": ["frame", "rod"], "at": [61, 60], "axis": [0, 1]},
            "E": {"type": "cylindrical", "links": ["frame", "sleeve"], "at": [0, 90]}
            | {"drives": {"Tz": -40.5, "Rz": 1e-7}},
            "G": {"type": "gear", "links": ["pinion", "wheel"], "at": [20, 0]}
            | {"teeth": [20, 41], "pressure_angle": 14.5},
            "R": {"type": "gear", "links": ["pinion", "rack"], "at": [0, -20], "teeth": [20, 0], "module": 2},
            "K": {"type": "cam", "links": ["wheel", "rod"], "at": [61, 40], "law": LAW, "phase": 30},
        },
    }
)
UNSKETCHED = Mechanism.from_dict(
    {
        "name": "unsketched",
        "ground": "frame",
        "joints": {
            "A": hinge("frame", "crank", at=[0, 0], driven=True),
            "B": hinge("crank", "coupler"),
            "C": hinge("coupler", "rocker"),
            "D": hinge("rocker", "frame"),
        },
        "points": {
            "P": {"link": "coupler", "from": "B", "towards": "C", "distance": 20, "angle": -35.5},
            "Q": {"link": "coupler"},
            "S": {"link": "coupler", "from": "P", "towards": "C", "distance": 5},
        },
        "lengths": {"A-B": 10, "B-C": 35, "C-D": 30, "A-D": 40, "B-Q": 20, "C-Q": 25},
    }
)
SAMPLES = [EVERYTHING, TOOTHED, UNSKETCHED]
each_sample = pytest.mark.parametrize("mechanism", SAMPLES, ids=lambda mechanism: mechanism.name)


def test_the_samples_use_every_key_of_the_model():
    descriptions = [mechanism.to_dict() for mechanism in SAMPLES]
    assert {key for description in descriptions for key in description} == set(keys_of(Mechanism))
    assert {key for description in descriptions for key in description.get("about", ())} == set(
        keys_of(About)
    )
    for table, part in PARTS.items():
        entries = [entry for description in descriptions for entry in description.get(table, {}).values()]
        assert {key for entry in entries for key in entry} == set(keys_of(part)), table


@each_sample
@pytest.mark.parametrize("extension", [form.extensions[0] for form in all_formats() if form.is_lossless])
def test_a_lossless_format_keeps_it(mechanism, extension):
    assert read_bytes(write_bytes(mechanism, extension)).to_dict() == mechanism.to_dict()


@each_sample
def test_the_editors_rows_keep_it(mechanism):
    assert from_rows(to_rows(mechanism), mechanism).to_dict() == mechanism.to_dict()


def test_the_database_and_a_backup_keep_it(tmp_path, monkeypatch):
    monkeypatch.setenv("KB_DATABASE_URL", str(tmp_path / "kb.sqlite"))
    for mechanism in SAMPLES:
        kb.add(mechanism)
    backup.back_up(tmp_path / "backup.json")
    for mechanism in SAMPLES:
        kb.remove(mechanism.name)
    backup.restore(tmp_path / "backup.json")
    assert [kb.load(f"user/{each.name}").to_dict() for each in SAMPLES] == [
        each.to_dict() for each in SAMPLES
    ]


@pytest.mark.parametrize("extension", [".sdf", ".xml"])
def test_a_robot_format_names_what_it_cannot_hold(extension):
    notes = " ".join(note.en for note in write(TOOTHED, extension).notes)
    assert "no place for: teeth, module, pressure_angle, stroke." in notes
    assert "stands for it in: K." in notes


def test_a_table_takes_the_keys_as_people_type_them():
    typed = """тип;звено 1;звено 2;числа зубьев;модуль, мм;угол зацепления, град;приводы
        зубчатая;стойка;колесо;20/41;;14,5°
        зубчатая;колесо;рейка;20 рейка;2,5 мм
        Ц;стойка;рейка;;;;tz 40,5, Rz: -30"""
    gear, rack, sleeve = read_bytes(typed.encode()).joints.values()
    assert (gear.teeth, gear.pressure_angle) == ((20, 41), 14.5)
    assert (rack.teeth, rack.module, sleeve.drives) == ((20, 0), 2.5, {"Tz": 40.5, "Rz": -30})


@pytest.mark.parametrize(("cell", "cause"), [("yes", "such as Tx = 40"), ("Tz=1 Tz=2", "twice")])
def test_a_wrong_cell_of_drives_is_placed(cell, cause):
    with pytest.raises(KbError, match=f"row 2: column .drives.*{cause}"):
        read_bytes(f"type,link1,link2,drives\nC,frame,arm,{cell}".encode())


@pytest.mark.parametrize("heading", ["teeth", "modules", "phase"])
def test_a_users_own_column_that_no_joint_takes_is_left_unread(heading):
    mechanism = read_bytes(f"type,link1,link2,ground,{heading}\nR,frame,wheel,frame,20".encode())
    assert [note.en for note in mechanism.notes] == [f"These columns were not read: {quoted(heading).en}."]


def test_a_point_goes_with_the_place_that_it_is_measured_from():
    rows = [row | {"joint": "B2"} if row["joint"] == "B" else row for row in to_rows(UNSKETCHED)]
    bare = [row | dict.fromkeys("xyz") for row in rows]
    assert not {"P", "S"} & from_rows(bare, UNSKETCHED).points.keys()


@pytest.mark.parametrize(
    ("annotation", "expected"),
    [
        (Annotated[float, "checked"] | None, "number"),
        (tuple[float, float] | None, "numbers"),
        (tuple[tuple[float, ...] | Literal["flat"], ...], "points"),
        (tuple[Body, ...], "json"),
    ],
)
def test_a_new_key_gets_its_kind_of_cell_from_its_type(annotation, expected):
    assert shape(annotation) == expected
