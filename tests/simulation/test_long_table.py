"""Rows that are computed a block at a time are those that are computed at once."""

import tracemalloc

import numpy as np
import pytest

import kb
from kb.api import motion
from kb.simulation import long_table
from kb.simulation.long_table import LongTable


def flat(value):
    if isinstance(value, dict | list):
        return [x for item in (value.values() if isinstance(value, dict) else value) for x in flat(item)]
    return [value]


@pytest.mark.parametrize(
    ("name", "asked"),
    [
        ("four-bar", {"steps": 3000, "speed": -3.0}),
        ("four-bar", {"steps": 500, "drive": "D"}),
        ("four-bar", {"steps": 130}),
        ("slider-crank", {"at": [300, 30, 300, 85], "speed": 7.0}),
        ("toggle-press", {}),
        ("parallelogram", {}),
        ("planetary-gear", {}),
        ("bennett", {"speed": -1.0}),
    ],
)
def test_blocks_give_the_same_rows_and_summary(monkeypatch, name, asked):
    mechanism = kb.load(name)
    whole = motion.solve(mechanism, **asked)
    monkeypatch.setattr(long_table, "HELD_AT_ONCE", 700)
    blocks = motion.solve(mechanism, **asked, hold=False)
    assert isinstance(blocks.rows, LongTable) == ("at" not in asked)
    assert blocks.rows.names == whole.table.names
    found = np.array(list(blocks.rows.rows())).T
    np.testing.assert_allclose(found, whole.table.values, rtol=1e-7, atol=1e-7)
    assert ((found == 0) == (whole.table.values == 0)).all()
    expected = [
        pytest.approx(x, rel=1e-7, abs=1e-9) if isinstance(x, float) else x
        for x in flat(motion.summary(whole))
    ]
    assert flat(motion.summary(blocks)) == expected


@pytest.mark.parametrize("form", ["csv", "json", "table"])
def test_what_is_printed_does_not_depend_on_the_blocks(cli, monkeypatch, form):
    asked = ("simulate", "slider-crank", "--steps", 400, "--format", form)
    asked += () if form == "table" else ("--columns", "C,*.effort")
    at_once = cli(*asked)
    monkeypatch.setattr(long_table, "HELD_AT_ONCE", 700)
    assert (at_once.status, at_once) == (0, cli(*asked))


def test_the_rows_of_a_file_are_never_all_in_memory(cli, monkeypatch, tmp_path):
    monkeypatch.setattr(long_table, "HELD_AT_ONCE", 2500)
    steps, path = 12_000, tmp_path / "rows.csv"
    assert cli("simulate", "four-bar", "--out", path).status == 0
    columns = path.read_text(encoding="utf-8").partition("\n")[0].count(",") + 1
    tracemalloc.start()
    try:
        done = cli("simulate", "four-bar", "--steps", steps, "--columns", "C.x", "--out", path, "--force")
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert done.status == 0
    assert len(path.read_bytes().splitlines()) == steps + 1
    assert peak < 8 * steps * columns / 4
