import json
import subprocess
import sys

import pytest
from sqlalchemy import func, select, text

import kb
from kb.api import backup, stored
from kb.errors import KbError, NotFoundError
from kb.model.mechanism import Mechanism
from kb.resources import read_seed, shipped
from kb.store import database, mechanism_rows
from kb.store.database import reading, writing
from kb.store.tables.mechanisms import PARTS
from tests.support import REFERENCE, ROOT, reference_description, reference_mechanism

HOSTILE = "Робот'); DROP TABLE joints; -- =1+1 <b>%_{x}"


def with_every_key():
    hinge = {"type": "revolute", "at": [0.1, 1e-7, 3]}
    return Mechanism.from_dict(
        {
            "name": HOSTILE,
            "units": "in",
            "ground": "0",
            "gravity": [0, -9.81],
            "about": {
                "title": {"en": "T", "ru": "З"},
                "uses": "u",
                "family": "own",
                "functions": ["b", "a"],
                "mobility": 3,
            },
            "joints": {
                "Z": hinge | {"links": ["1", "0"], "driven": True, "rate": 2, "stroke": 30},
                "B": hinge | {"links": ["1", HOSTILE, "3"], "at": [5, 5]},
                "C": {"type": "helical", "links": ["3", "4"], "at": [1, 2], "pitch": -2, "axis": [1, 1, 0]},
                "D": {"type": "universal", "links": ["4", "5"], "at": [3, 2], "axis2": [1, 0, 0]},
                "E": {"type": "ball-groove-3", "links": ["5", "6"], "at": [3, 7], "normal": [0, 1, 0]},
                "F": {"type": "cam", "links": ["6", "7"], "at": [0, 9], "centres": [[0, 8], "flat"]},
                "G": {"type": "free", "links": ["7", "8"]},
            },
            "couplings": {
                "k": {"type": "gear", "joints": ["Z", "C"], "ratio": -0.5},
                "w": {"joints": ["C", "Z"], "weights": [1, 2]},
            },
            "points": {"P": {"link": "1", "at": [2, 2]}},
            "lengths": {"Z-B": 7.5},
            "bodies": {"1": {"mass": 1, "inertia": [1, 2, 3], "centre": [1, 1]}, "3": {"inertia": 0.1}},
            "loads": {
                "f": {"link": "1", "point": "P", "force": [0, -2]},
                "t": {"link": "3", "torque": [0, 1, 0]},
            },
        }
    )


def names(found):
    return {entry["name"] for entry in found}


def test_every_key_comes_back_in_its_order_and_removal_leaves_no_rows(filled):
    mechanism = with_every_key()
    stored.add(mechanism)
    assert json.dumps(stored.load_stored(HOSTILE).to_dict()) == json.dumps(mechanism.to_dict())
    stored.remove(HOSTILE)
    with reading() as session:
        for table in PARTS:
            assert not session.scalar(select(func.count()).where(table.mechanism_key.startswith("user/")))


def test_the_catalogue_comes_back_as_its_seeds(filled):
    paths = list(shipped("seeds").glob("mechanisms/*.toml"))
    assert names(stored.list_mechanisms()) == {path.stem for path in paths}
    for path in paths:
        assert stored.load_stored(path.stem) == Mechanism.from_dict(read_seed(f"mechanisms/{path.name}"))


def test_adding_never_overwrites_silently(filled):
    stored.add(reference_mechanism("rssr"), name="mine")
    with pytest.raises(KbError, match="already stored"):
        stored.add(reference_mechanism("wedge"), name="mine")
    assert len(stored.load_stored("mine").joints) == 4
    stored.add(reference_mechanism("wedge"), name="mine", replace=True)
    assert len(stored.load_stored("MINE").joints) == 3


def test_a_users_name_hides_the_catalogues_until_it_is_removed(filled):
    original = stored.load_stored("four-bar")
    change = stored.add(reference_mechanism("five-bar"), name="four-bar")
    assert "catalogue/four-bar" in change["notes"][-1].en
    assert len(stored.load_stored("four-bar").links) == 5
    assert stored.load_stored("catalogue/four-bar") == original
    stored.remove("four-bar")
    assert stored.load_stored("four-bar") == original
    with pytest.raises(KbError, match="belongs to the catalogue"):
        stored.remove("four-bar")
    with pytest.raises(NotFoundError, match="Did you mean four-bar"):
        stored.remove("four-baar")


def test_the_same_structure_is_told_by_types_and_ground(filled):
    description = reference_description("slider-crank")
    first = stored.add(Mechanism.from_dict(description | {"name": "a"}))["same_structure"]
    inverted = stored.add(Mechanism.from_dict(description | {"name": "b", "ground": "crank"}))[
        "same_structure"
    ]
    assert "slider-crank" in first
    assert not {"four-bar", "a"} & set(first)
    assert not {"slider-crank", "a"} & set(inverted)


def test_search(filled):
    stored.add(with_every_key())
    assert "hooke-joint" in names(stored.list_mechanisms("шарниры ГУКА")) & names(
        stored.list_mechanisms("hooke")
    )
    assert "four-bar" in names(stored.list_mechanisms(pair="KC1", links=4, mobility=1))
    assert "four-bar" not in names(stored.list_mechanisms(pair="prismatic"))
    assert HOSTILE in names(stored.list_mechanisms(pair="ШЖ3"))
    assert (
        names(stored.list_mechanisms(origin="user"))
        == names(stored.list_mechanisms(family="own"))
        == {HOSTILE}
    )
    assert stored.list_mechanisms("%") == []
    with pytest.raises(KbError, match="is none of"):
        stored.list_mechanisms(function="teleport")


def test_concurrent_writers_lose_nothing(filled):
    writer = f"""
import sys
from kb.api import stored
from kb.api.loading import load
from kb.errors import KbError
mechanism = load({str(REFERENCE / "mechanisms" / "rssr.toml")!r})
print("ready", flush=True)
input()
for number in range(5):
    stored.add(mechanism, name=f"{{sys.argv[1]}}-{{number}}")
    try:
        stored.add(mechanism, name=f"contested-{{number}}")
        print("won")
    except KbError as error:
        assert "already stored" in str(error), error
"""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "cwd": ROOT}
    writers = [subprocess.Popen([sys.executable, "-c", writer, name], **pipes) for name in "abc"]
    assert [process.stdout.readline() for process in writers] == ["ready\n"] * 3
    for process in writers:
        print(file=process.stdin, flush=True)
    wins = sum(process.communicate()[0].count("won") for process in writers)
    assert ([process.returncode for process in writers], wins) == ([0, 0, 0], 5)
    own = stored.list_mechanisms(origin="user")
    assert (len(own), {(entry["joints"], entry["mobility"]) for entry in own}) == (20, {(4, 2)})


def test_a_backup_of_sqlite_is_restored_on_either_database(filled, tmp_path, monkeypatch, cli):
    file, source = tmp_path / "backup.json", tmp_path / "source.sqlite"
    with monkeypatch.context() as patch:
        patch.setenv("KB_DATABASE_URL", str(source))
        stored.add(with_every_key())
        stored.add(reference_mechanism("rssr"))
        assert cli("db", "backup", file).status == 0
        assert "already exists" in cli("db", "backup", file).err
        assert "database in use" in cli("db", "backup", source, "--force").err

    stored.add(reference_mechanism("wedge"), name="rssr")
    assert "Nothing was restored" in cli("db", "restore", file).err
    assert names(stored.list_mechanisms(origin="user")) == {"rssr"}
    done = cli("db", "restore", file, "--replace", "--format", "json").json
    assert done == {"added": [HOSTILE], "replaced": ["rssr"], "unchanged": []}
    assert stored.load_stored(HOSTILE) == with_every_key()
    assert backup.restore(file)["unchanged"] == ["rssr", HOSTILE]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("[]", "not a file made by"),
        ('{"format": "kb-backup", "version": 3, "mechanisms": [], "history": []}', "newer kb"),
        ('{"format": "kb-backup", "version": 2, "mechanisms": []}', "damaged"),
        ('{"format": "kb-backup", "version": 2, "mechanisms": [], "history": [{"name": "a"}]}', "damaged"),
        ('{"format": "kb-backup", "version": 1, "mechanisms": [{"ground": "a"}]}', "mechanism 1: 'joints'"),
        ('{"format": "kb-backup", "vers', "not valid JSON"),
    ],
)
def test_a_bad_backup_is_named(tmp_path, content, message):
    (tmp_path / "b.json").write_text(content)
    with pytest.raises(KbError, match=message):
        backup.restore(tmp_path / "b.json")


def test_a_name_never_leads_to_another_mechanism(filled):
    four_bar = reference_mechanism("four-bar")
    for name in ("Мой", "МОЙ", "bennett"):
        stored.add(four_bar, name=name)
    for name in ("user/Мой", "Catalogue/wedge"):
        with pytest.raises(KbError, match="cannot start"):
            stored.add(four_bar, name=name)
    with pytest.raises(KbError, match="МОЙ, Мой"):
        stored.remove("мой")
    assert stored.remove("Мои\u0306")["name"] == "Мой"
    twins = stored.add(stored.load_stored("catalogue/bennett"), name="twin")["same_structure"]
    assert {"bennett", "catalogue/bennett"} <= set(twins)


def test_a_large_structure_that_is_already_stored_is_named(filled):
    file = ROOT / "tests" / "faults" / "files" / "32-links.json"
    assert kb.add(file, name="first").same_structure == []
    assert kb.add(file, name="second").same_structure == ["first"]


def test_what_is_derived_from_users_mechanisms_is_derived_again_by_a_new_release(filled):
    def on_chain():
        return [each["key"] for each in kb.show("4-aa3", kind="chain").mechanisms if "user/" in each["key"]]

    stored.add(reference_mechanism("four-bar"), name="old")
    stored.add(reference_mechanism("rssr"), name="spatial")
    assert on_chain() == ["user/old"]
    with writing() as session:
        session.execute(text("UPDATE mechanisms SET structure = NULL"))
        session.execute(
            text(
                "UPDATE mechanism_chains SET mechanism_key = 'user/spatial' WHERE mechanism_key = 'user/old'"
            )
        )
        session.execute(text("UPDATE knowledge_sections SET fingerprint = 'older'"))
    database._ready.clear()
    assert on_chain() == ["user/old"]
    assert "old" in stored.add(reference_mechanism("four-bar"), name="new")["same_structure"]


def test_add_and_show_read_no_other_mechanism(filled, monkeypatch):
    """Which is what keeps them as quick among thousands as among ten."""
    for number in range(3):
        stored.add(reference_mechanism("four-bar"), name=f"like-{number}")
    read, from_rows = [], mechanism_rows.from_rows
    monkeypatch.setattr(mechanism_rows, "from_rows", lambda rows: read.append(rows) or from_rows(rows))
    twins = stored.add(reference_mechanism("four-bar"), name="new")["same_structure"]
    assert {"four-bar", "like-0", "like-1", "like-2"} <= set(twins)
    assert (stored.show("like-1")["name"], len(read)) == ("like-1", 1)
