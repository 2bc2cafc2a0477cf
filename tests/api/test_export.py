import csv
import json
import sqlite3
from contextlib import closing

import jsonschema
import openpyxl
import pytest

from kb.api import backup, stored
from kb.api.export import export, mechanism_schema
from kb.model.mechanism import Mechanism
from kb.resources import shipped
from tests.support import REFERENCE, reference_description

FORMULA = '=HYPERLINK("x")'


@pytest.fixture
def with_a_formula_for_a_name(request):
    backup.prepare()
    request.getfixturevalue("own_database")
    stored.add(
        Mechanism.from_dict(reference_description("rssr") | {"name": FORMULA, "about": {"title": "@Шарнир"}})
    )


@pytest.mark.thorough
def test_all_four_exports_hold_the_same_rows_as_text(with_a_formula_for_a_name, tmp_path):
    counts = export(tmp_path / "kb.json")["rows"]
    for name in ("kb.xlsx", "kb.sqlite", "folder"):
        export(tmp_path / name)
    whole = json.loads((tmp_path / "kb.json").read_bytes())
    sheets = whole["tables"] | whole["views"] | {"data_dictionary": whole["data_dictionary"]}
    book = openpyxl.load_workbook(tmp_path / "kb.xlsx", read_only=True)
    with closing(sqlite3.connect(tmp_path / "kb.sqlite")) as database:
        assert database.execute("PRAGMA foreign_key_check").fetchall() == []
        for name, count in counts.items():
            data = (tmp_path / "folder" / f"{name}.csv").read_bytes()
            lines = list(csv.reader(data.decode("utf-8-sig").splitlines(keepends=True)))
            cells = list(book[name].rows)
            assert data.startswith(b"\xef\xbb\xbf")
            assert len(sheets[name]) == len(lines) - 1 == len(cells) - 1 == count
            assert database.execute(f'SELECT count(*) FROM "{name}"').fetchone() == (count,)
            assert not any(cell.data_type == "f" for row in cells for cell in row)
            assert not any(cell.startswith(("=", "@", "+")) for line in lines for cell in line)
    assert (FORMULA, "user") in {row[:2] for row in book["mechanism_overview"].values}

    described = {
        (entry["table"], entry["column"]) for entry in whole["data_dictionary"] if entry["table_description"]
    }
    assert {
        (name, column)
        for name, rows in (whole["tables"] | whole["views"]).items()
        for column in next(iter(rows), ())
    } <= described
    overview = {row["code"]: row for row in whole["views"]["pair_overview"]}
    for row in csv.DictReader((REFERENCE / "pairs.csv").read_text(encoding="utf-8").splitlines()):
        assert (
            " ".join(name for name in ("Rx", "Tx", "Ry", "Ty", "Rz") if overview[row["code"]][name])
            == row["freedoms"]
        )


def test_the_sqlite_export_is_a_database_for_kb(with_a_formula_for_a_name, tmp_path, cli):
    out = tmp_path / "copy.db"
    assert cli("export", out).status == 0
    assert cli("show", FORMULA, "--db", out, "--format", "json").json["title"] == "@Шарнир"
    assert "--force" in cli("export", out).err
    assert "database in use" in cli("export", out, "--force", "--db", out).err
    assert "folder for CSV" in cli("export", tmp_path / "kb.csv").err


def test_the_published_schema_is_current_and_fits_real_files():
    import tomllib

    published = json.loads((REFERENCE.parent.parent / "docs" / "mechanism.schema.json").read_bytes())
    assert published == mechanism_schema(), "run: ./run schema > docs/mechanism.schema.json"
    jsonschema.Draft202012Validator.check_schema(published)
    validator = jsonschema.Draft202012Validator(published)
    for path in [*REFERENCE.glob("mechanisms/*.toml"), *shipped("seeds").glob("mechanisms/*.toml")]:
        validator.validate(tomllib.loads(path.read_text(encoding="utf-8")))
    assert not validator.is_valid({"ground": "a", "joints": {"A": {"type": "revolute", "link": ["a", "b"]}}})
