import csv

import pytest

from kb.formats.files import read_bytes, read_file, write_bytes
from tests.formats.robots import oracle
from tests.support import ROBOTS

EXPECTED = ROBOTS / "expected.csv"
ROWS = list(csv.DictReader(EXPECTED.read_text(encoding="utf-8").splitlines())) if EXPECTED.exists() else []

pytestmark = pytest.mark.parametrize("row", ROWS, ids=lambda row: row["file"])


def test_analysis_agrees_with_the_expected_values(cli, row):
    answer = cli("analyze", ROBOTS / row["file"], "--format", "json").json
    assert not any("were not read" in note for note in answer["notes"])
    assert answer["loops"] == int(row["loops"])
    if row["mobility"]:
        assert answer["mobility"] == int(row["mobility"])
    # A floating model needs a link for the world, and each of the humanoid's hinges its own link.
    assert answer["links"] - int(row["bodies"]) == {"cassie.xml": 1, "humanoid.xml": 10}.get(row["file"], 0)


def test_mujoco_finds_the_same_mobility_in_what_we_write(row):
    mechanism = read_file(ROBOTS / row["file"])
    ours = oracle.analyze(mechanism)
    if row["mobility"]:
        assert oracle.mujoco_mobility(*oracle.loaded(write_bytes(mechanism, "xml"))) == ours["mobility"]
    assert oracle.mobility(read_bytes(write_bytes(mechanism, "sdf"))) == ours["mobility"]
