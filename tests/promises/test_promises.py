import json
import math
import re
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

import kb
from kb import calculators
from kb.api import backup
from kb.api import calculators as calculators_api
from kb.store.schema import revisions
from tests.examples import run_examples
from tests.promises.surface import surface

HERE = Path(__file__).parent
RECORD = "run: python -m tests.promises.record"


def test_the_public_surface_only_grows_and_only_on_purpose():
    promised, present = set((HERE / "surface.txt").read_text(encoding="utf-8").splitlines()), surface()
    assert promised - present == set(), "released programs rely on these"
    assert present - promised == set(), RECORD


def test_this_schema_has_its_database():
    assert (HERE / "databases" / f"{revisions()[-1]}.sql").exists(), RECORD


def descriptions(dump):
    saved = json.loads(dump.with_suffix(".backup.json").read_bytes())
    return {description["name"]: description for description in saved["mechanisms"]}


@pytest.mark.parametrize("dump", sorted(HERE.glob("databases/*.sql")), ids=lambda path: path.stem)
def test_a_released_database_and_its_backup_open_whole(dump, tmp_path, monkeypatch):
    path = tmp_path / "released.sqlite"
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(dump.read_text(encoding="utf-8"))
    monkeypatch.setenv("KB_DATABASE_URL", str(path))
    expected = descriptions(dump)
    assert backup.prepare()["own_mechanisms"] == len(expected) > 0
    assert {name: kb.load(f"user/{name}").to_dict() for name in expected} == expected
    assert backup.restore(dump.with_suffix(".backup.json"))["unchanged"] == list(expected)
    assert list(kb.query("ВПВ")["code"]) == ["ШК3", "ШЖ3", "ЦК3"]


@pytest.mark.parametrize("path", sorted(HERE.glob("files/*")), ids=lambda path: path.name)
def test_a_released_file_opens_whole(path):
    mechanism = kb.load(path)
    assert mechanism.to_dict() == descriptions(max(HERE.glob("databases/*.sql")))[mechanism.name]


@pytest.mark.parametrize("page", sorted(HERE.glob("manual/*.md")), ids=lambda path: path.stem)
def test_the_released_manuals_examples_run(page, request, cli, tmp_path, monkeypatch):
    backup.prepare()
    request.getfixturevalue("own_database")
    monkeypatch.chdir(tmp_path)
    run_examples(page.read_text(encoding="utf-8"), cli)


def test_a_calculator_written_after_the_released_manual_works(tmp_path, monkeypatch):
    (module,) = re.findall(r"```py\n(.*?)```", (HERE / "manual/calculators.md").read_text("utf-8"), re.DOTALL)
    (tmp_path / "belt_friction.py").write_text(module, encoding="utf-8")
    monkeypatch.setattr("kb.calculators.__path__", [*calculators.__path__, str(tmp_path)])
    answer = kb.calculate("belt-friction", wrap_deg="2 rad")
    assert answer.outputs["ratio"] == pytest.approx(math.exp(0.6))
    assert calculators_api.describe("belt-friction")["title"].ru == "Трение ремня"
