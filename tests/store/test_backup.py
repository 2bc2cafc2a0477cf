"""Whatever is stored, by any release, can be backed up; and a good backup is never lost to an empty one."""

import json
import sqlite3
from contextlib import closing

import numpy as np
import openpyxl
import pytest
from alembic import command
from alembic.config import Config
from scipy.interpolate import CubicSpline
from sqlalchemy import MetaData, create_engine, insert, inspect, select, text

import kb
from kb.api import backup, stored
from kb.formats.registry import all_formats
from kb.store import database, dump, mechanisms
from kb.store.database import writing
from kb.store.engines import engine_for, sole_writer, sqlite_file
from tests.seeds.entries import NAMES, entry
from tests.support import ROOT, reference_mechanism

RELEASED = ROOT / "tests" / "promises" / "databases"
FAULTS = ROOT / "tests" / "faults" / "files"


def test_a_missing_database_is_neither_built_nor_backed_up(empty, cli, tmp_path):
    good = (RELEASED / "kb0007.backup.json").read_bytes()
    (file := tmp_path / "backup.json").write_bytes(good)
    for out in (file, tmp_path / "new.json"):
        outcome = cli("db", "backup", out, "--force")
        assert (outcome.status, "missing or empty" in outcome.err) == (2, True)
    assert (list(tmp_path.iterdir()), file.read_bytes()) == ([file], good)
    assert sqlite_file(empty) or not inspect(engine_for(empty)).get_table_names()


def test_a_database_built_anew_does_not_replace_a_backup_that_holds_work(filled, cli, tmp_path):
    good = (RELEASED / "kb0007.backup.json").read_bytes()
    (file := tmp_path / "backup.json").write_bytes(good)
    assert "has never held" in cli("db", "backup", file, "--force").err
    assert file.read_bytes() == good
    assert [cli("db", "backup", tmp_path / "new.json", "--force").status for _ in range(2)] == [0, 0]
    assert cli("db", "restore", file).status == cli("db", "backup", file, "--force").status == 0


def test_the_released_database_is_upgraded_whole_on_either_kind(empty, tmp_path):
    with closing(sqlite3.connect(tmp_path / "released.sqlite")) as file:
        file.executescript((RELEASED / "kb0007.sql").read_text(encoding="utf-8"))
    released, tables = create_engine(f"sqlite:///{tmp_path / 'released.sqlite'}"), MetaData()
    with released.connect() as source, sole_writer(engine_for(empty), altering=True) as target:
        command.upgrade(Config(ROOT / "alembic.ini", attributes={"connection": target}), "kb0007")
        tables.reflect(source, only=lambda name, _: name != "alembic_version")
        for table in tables.sorted_tables:
            if rows := source.execute(select(table)).mappings().all():
                target.execute(insert(table), [dict(row) for row in rows])
    released.dispose()
    descriptions = json.loads((RELEASED / "kb0007.backup.json").read_bytes())["mechanisms"]
    assert len(descriptions) > 1
    for description in descriptions:
        name, mechanism = description["name"], kb.load(description)
        shown = kb.show(f"user/{name}")
        assert (shown.mechanism, shown.revision) == (description, 1)
        assert (shown.links, shown.joints) == (len(mechanism.links), mechanism.graph.number_of_edges())
        assert name in kb.add(description, name=f"copy of {name}").same_structure
        kb.remove(f"user/{name}")
        assert kb.history(name, restore=1)["action"].tolist() == ["saved", "removed", "restored"]
        assert kb.load(name).to_dict() == description


def as_the_release_stored(*statements):
    stored.add(reference_mechanism("four-bar"), name="good")
    joints = {"A": {"type": "revolute", "links": ["frame", "arm"], "at": [0, 0]}}
    kb.add(
        {"name": "old", "ground": "frame", "joints": joints, "points": {"P": {"link": "arm", "at": [1, 0]}}}
    )
    with writing("mechanisms") as session:
        for statement, value in statements:
            session.execute(text(statement), {"value": value})


def test_a_text_that_would_not_open_again_is_refused(filled, cli):
    assert "at most 5000 letters" in cli("add", FAULTS / "unreadable-after-add.json").err
    unchecked = reference_mechanism("four-bar").model_copy(update={"ground": "nowhere"})
    with pytest.raises(kb.KbError, match="nowhere"):
        kb.add(unchecked)
    assert not stored.list_mechanisms(origin="user")


def test_what_the_release_let_in_opens_whole_and_is_written_in_every_format(filled, cli, tmp_path):
    spelt_out = "a" * 4995 + r"\x0b" * 5
    as_the_release_stored(
        (
            "UPDATE mechanisms SET description_en = :value, description_ru = :value WHERE name = 'old'",
            spelt_out,
        ),
        ("UPDATE points SET name = :value WHERE mechanism_key = 'user/old'", "P\uffff"),
    )
    mechanism = kb.load("old")
    assert (mechanism.about.description.en, list(mechanism.points)) == (spelt_out, [r"P\uffff"])
    for form in all_formats():
        if form.extensions and form.writer:
            again = kb.from_bytes(kb.to_bytes(mechanism, form.extensions[0]))
            assert again.to_dict() == mechanism.to_dict() if form.is_lossless else len(again.links) == 2
    assert backup.back_up(tmp_path / "backup.json")["mechanisms"] == ["good", "old"]
    assert backup.restore(tmp_path / "backup.json")["unchanged"] == ["good", "old"]


def test_a_name_that_is_now_refused_is_found_under_either_spelling(filled, tmp_path):
    stored.add(reference_mechanism("four-bar"), name="old")
    with writing("mechanisms") as session:
        mechanisms.rename(session, "old", "x\uffffy")
        session.execute(text("UPDATE mechanism_revisions SET name = :name"), {"name": "x\uffffy"})
        session.execute(text("UPDATE knowledge_sections SET fingerprint = 'older'"))
    database._ready.clear()
    assert kb.load("x\uffffy").joints == kb.load(r"x\uffffy").joints == reference_mechanism("four-bar").joints
    backup.back_up(tmp_path / "backup.json")
    assert backup.restore(tmp_path / "backup.json") == {
        "added": [],
        "replaced": [],
        "unchanged": [r"x\uffffy"],
    }
    assert len(kb.history("x\uffffy")) == 1


def test_a_mechanism_that_cannot_be_opened_stops_no_backup_and_is_not_lost(
    filled, cli, tmp_path, monkeypatch
):
    as_the_release_stored(("UPDATE mechanisms SET units = :value WHERE name = 'old'", "cubits"))
    assert "user/old: units" in cli("show", "old").err
    done = cli("db", "backup", file := tmp_path / "backup.json", "--format", "json").json
    assert (done["mechanisms"], "'old' cannot be opened" in done["notes"][0]) == (["good"], True)
    assert "cubits" in file.read_text()
    kb.remove("old")
    monkeypatch.setenv("KB_DATABASE_URL", str(tmp_path / "new.sqlite"))
    assert backup.restore(file)["added"] == ["good"]
    assert kb.history()["name"].tolist() == ["old"]


def test_only_a_file_that_kb_did_not_write_is_limited_in_size(own_database, tmp_path, monkeypatch):
    stored.add(reference_mechanism("four-bar"))
    backup.back_up(file := tmp_path / "backup.json")
    monkeypatch.setattr(backup, "MAX_FOREIGN_BYTES", 100)
    assert backup.restore(file)["unchanged"] == ["four-bar"]
    file.write_text(" " * 101)
    with pytest.raises(kb.KbError, match="larger than"):
        backup.restore(file)


def test_a_stored_profile_too_long_for_a_cell_is_exported_whole(own_database, cli, tmp_path, monkeypatch):
    tables = dump.tables
    monkeypatch.setattr(dump, "tables", lambda connection: {"joints": tables(connection)["joints"]})
    monkeypatch.setattr(dump, "views", lambda connection: {})  # The other sheets take seconds.
    cam = next(m.to_dict() for m in map(entry, NAMES) if any(joint.profile for joint in m.joints.values()))
    (joint,) = (joint for joint in cam["joints"].values() if "profile" in joint)
    corners = np.array([*joint["profile"], joint["profile"][0]])
    outline = CubicSpline(np.linspace(0, 1, len(corners)), corners, bc_type="periodic")
    joint["profile"] = outline(np.arange(2000) / 2000).tolist()
    kb.add(cam, name="fine-cam")
    assert cli("export", tmp_path / "all.xlsx").status == 0
    with closing(openpyxl.load_workbook(tmp_path / "all.xlsx", read_only=True)) as book:
        headings, *rows = book["joints"].values
    first = headings.index("details")
    details = ["".join(filter(None, row[first:])) for row in rows if row[0] == "user/fine-cam"]
    assert headings[first + 1] == "details_2"
    assert joint["profile"] in [json.loads(each or "{}").get("profile") for each in details]
