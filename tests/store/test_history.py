import json
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from uuid import uuid4

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import kb
from kb.api import backup
from kb.api.stored import history
from kb.errors import NotFoundError
from tests.support import reference_description


def arm(x, name="arm"):
    joint = {"type": "revolute", "links": ["frame", "arm"], "at": [x, 0]}
    return {"name": name, "ground": "frame", "joints": {"A": joint}}


def place(mechanism):
    return mechanism.joints["A"].at[0]


def events(name):
    return [(row["revision"], row["action"], row["current"]) for row in history.history(name)]


def test_a_replaced_and_a_removed_mechanism_are_brought_back(filled, cli):
    assert [kb.add(arm(x), replace=True).revision for x in (1, 2, 2)] == [1, 2, 2]
    kb.remove("ARM")
    assert [row["name"] for row in cli("history", "--format", "json").json] == ["arm"]
    assert "no revision 3" in cli("history", "arm", "--restore", 3).err
    rows = cli("history", "Arm", "--restore", 1, "--format", "json").json
    assert [row["changes"] for row in rows] == [[], ["joints.A"], [], ["joints.A"]]
    assert events("arm") == [
        (1, "saved", False),
        (2, "saved", False),
        (3, "removed", False),
        (4, "restored", True),
    ]
    assert (place(kb.load("arm")), kb.show("arm").revision, len(kb.history())) == (1, 4, 0)
    assert kb.history("user/arm", restore=2)["revision"].tolist() == [1, 2, 3, 4, 5]
    assert place(kb.load("arm")) == 2
    assert "belongs to the catalogue" in cli("history", "four-bar").err
    assert "Did you mean arm" in cli("history", "armm").err
    with pytest.raises(NotFoundError):
        kb.history("a\0\udc80")


def test_another_order_of_joints_is_another_revision(filled):
    description = reference_description("four-bar")
    kb.add(description)
    kb.add(description | {"joints": dict(reversed(description["joints"].items()))}, replace=True)
    assert list(kb.load("four-bar").joints) == list(description["joints"])[::-1]


def test_a_change_over_a_newer_revision_is_caught_and_changes_nothing(filled, cli):
    kb.add(arm(1), if_revision=0)
    kb.add(arm(2), if_revision=1)
    for stale in (
        lambda: kb.add(arm(3), if_revision=1, replace=True),
        lambda: kb.add(arm(3), if_revision=0),
        lambda: kb.remove("arm", if_revision=1),
        lambda: kb.history("arm", restore=1, if_revision=1),
        lambda: kb.history("arm", forget=True, if_revision=1),
    ):
        with pytest.raises(kb.ConflictError, match="now at revision 2"):
            stale()
    assert "уже версия 2" in cli("add", "arm", "--if-revision", 1, "--lang", "ru").err
    assert (place(kb.load("arm")), len(events("arm"))) == (2, 2)
    kb.remove("arm", if_revision=2)
    with pytest.raises(kb.ConflictError, match="removed"):
        kb.add(arm(3), if_revision=2)


def test_of_writers_who_start_from_one_revision_exactly_one_wins(filled):
    def save(x):
        try:
            return kb.add(arm(x), if_revision=1) and x
        except kb.ConflictError:
            return None

    kb.add(arm(0))
    with ThreadPoolExecutor(4) as pool:
        winners = list(filter(None, pool.map(save, [1, 2, 3, 4])))
    assert winners == [place(kb.load("arm"))]


def test_what_is_forgotten_is_gone_and_its_numbers_are_not_used_again(filled, tmp_path):
    kb.add(arm(31415))
    kb.remove("arm")
    assert len(kb.history("arm", forget=True)) == 1
    backup.back_up(tmp_path / "all.json")
    assert "31415" not in (tmp_path / "all.json").read_text()
    assert (len(kb.history()), kb.add(arm(1)).revision) == (0, 3)


def test_an_export_holds_no_past_revision_and_goes_on_as_a_database(own_database, cli, tmp_path, monkeypatch):
    for description in (arm(31415), arm(1), arm(31415, "secret-arm")):
        kb.add(description, replace=True)
    kb.remove("secret-arm")
    assert cli("export", tmp_path / "out.sqlite").status == 0
    assert b"secret-arm" not in (tmp_path / "out.sqlite").read_bytes()
    monkeypatch.setenv("KB_DATABASE_URL", str(tmp_path / "out.sqlite"))
    assert events("arm") == [(2, "saved", True)]
    kb.add(arm(2), if_revision=2)
    assert place(history.load_revision("arm", 2)) == 1


def test_a_backup_carries_the_history_to_the_other_kind_of_database(filled, tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv("KB_DATABASE_URL", str(tmp_path / "source.sqlite"))
        for description in (arm(1), arm(2), arm(3, "gone")):
            kb.add(description, replace=True)
        kb.remove("gone")
        backup.back_up(tmp_path / "first.json")
    assert backup.restore(tmp_path / "first.json")["added"] == ["arm"]
    assert backup.restore(tmp_path / "first.json")["unchanged"] == ["arm"]
    backup.back_up(tmp_path / "second.json")
    assert (tmp_path / "second.json").read_bytes() == (tmp_path / "first.json").read_bytes()
    kb.history("gone", restore=1)
    assert place(kb.load("gone")) == 3


STEPS = st.lists(st.sampled_from([1, 2, 3, None]), min_size=1, max_size=4)


def kept(name):
    rows = [row for row in history.history(name) if row["action"] != "removed"]
    return {place(history.load_revision(name, row["revision"])) for row in rows}


@settings(max_examples=5)
@given(ours=STEPS, theirs=STEPS)
def test_restoring_over_another_history_loses_neither(own_database, ours, theirs):
    def play(name, steps):
        last = None
        for x in steps:
            if x is not None:
                kb.add(arm(x, name), replace=True)
            elif last is not None:
                kb.remove(name)
            last = x
        return last

    name, other = uuid4().hex, uuid4().hex
    our_last, their_last = play(name, [4, *ours]), play(other, [5, *theirs])
    with tempfile.TemporaryDirectory() as folder:
        backup.back_up(file := Path(folder) / "backup.json")
        content = json.loads(file.read_text().replace(name, "ours").replace(other, name))
        for key in ("mechanisms", "history"):
            content[key] = [each for each in content[key] if each["name"] == name]
        file.write_text(json.dumps(content))
        backup.restore(file, replace=True)
        once = history.history(name)
        backup.restore(file)
    assert history.history(name) == once
    assert kept(name) == {4, 5, *ours, *theirs} - {None}
    assert (place(kb.load(name)) if once[-1]["current"] else None) == (their_last or our_last)
