import csv
import io
import json
import math
import re
import shlex

import pytest

import kb
from kb.resources import shipped
from tests.support import REFERENCE

FOUR_BAR = REFERENCE / "mechanisms" / "four-bar.toml"
LOADED = shipped("seeds") / "mechanisms" / "slider-crank.toml"


def test_json_and_csv_are_the_same_rows(cli):
    rows = cli("simulate", FOUR_BAR, "--steps", 4, "--speed", 3, "--format", "json").json
    table = csv.DictReader(
        io.StringIO(cli("simulate", FOUR_BAR, "--steps", 4, "--speed", 3, "--format", "csv").out)
    )
    assert [{key: float(cell) for key, cell in row.items()} for row in table] == rows
    assert (rows[1]["input"], rows[1]["B.y"], rows[1]["B.vx"]) == pytest.approx((90, 10, -30))


def test_notes_go_to_stderr_in_the_chosen_language(cli):
    outcome = cli("simulate", FOUR_BAR, "--drive", "D", "--format", "json", "--lang", "ru")
    assert len(outcome.json) == 360
    assert "не делает полного оборота" in outcome.err


def test_a_peak_reaction_leads_to_a_selection(cli):
    shown = cli("simulate", LOADED, "--steps", 3).out
    command = shlex.split(re.search(r"kb (select .*N)", shown)[1])
    assert "A.effort" in shown
    assert cli(*command).status == 0


def test_columns_are_chosen_by_name_owner_or_pattern(cli):
    rows = cli("simulate", FOUR_BAR, "--steps", 1, "--columns", "rocker,C.x,*.ay", "--format", "json").json
    of_rocker = "rocker.angle rocker.omega rocker.alpha rocker.direction"
    assert " ".join(rows[0]) == f"input {of_rocker} C.x A.ay B.ay C.ay D.ay"
    assert "Did you mean rocker.angle" in cli("simulate", FOUR_BAR, "--columns", "rocker.angel").err


def test_the_summary_is_json_too(cli):
    assert (
        cli("simulate", FOUR_BAR, "--summary", "--format", "json").json["grashof"]["type"] == "crank-rocker"
    )


def test_files_are_written_and_never_replaced_silently(cli, tmp_path):
    files = [tmp_path / f"out.{extension}" for extension in ("csv", "DXF", "svg", "html")]
    assert cli("simulate", FOUR_BAR, *(f"--out={file}" for file in files)).status == 0
    film = json.loads(
        re.search(r'application/json">(.*?)</script>', files[-1].read_text(encoding="utf-8"))[1]
    )
    assert (len(film["poses"]), film["closed"]) == (4, True)
    assert len(files[0].read_text().splitlines()) == 361
    assert "--force" in cli("simulate", FOUR_BAR, "--out", files[0]).err
    assert cli("simulate", FOUR_BAR, "--out", files[0], "--steps", 2, "--force").status == 0
    assert len(files[0].read_text().splitlines()) == 3


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([REFERENCE / "mechanisms" / "bennett.toml"], "--drive A"),
        ([FOUR_BAR, "--steps", "0"], "steps"),
        ([FOUR_BAR, "--speed", "inf"], "speed"),
        ([FOUR_BAR, "--drive", "A,D"], "Too many"),
        ([FOUR_BAR, "--out", "film.gif"], ".html"),
    ],
)
def test_bad_input_gets_one_message(cli, arguments, words):
    outcome = cli("simulate", *arguments)
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert words in outcome.err


def numbers_in(table):
    rows = table.partition("\n\n")[0].splitlines()[2:]
    return [[float(cell.replace(",", ".")) for cell in row.split()] for row in rows]


def test_the_table_for_people_is_short_and_the_machine_formats_are_whole(cli):
    assert [row[0] for row in numbers_in(cli("simulate", FOUR_BAR).out)] == list(range(0, 360, 30))
    assert len(numbers_in(cli("simulate", FOUR_BAR, "--steps", 360).out)) == 360
    assert len(cli("simulate", FOUR_BAR, "--format", "csv").out.splitlines()) == 361


def test_round_off_prints_as_zero(cli):
    for form in ("table", "csv", "json"):
        printed = cli("simulate", LOADED, "--steps", 8, "--format", form).out
        assert not re.search(r"e-1\d|-0\.0*(?![\d])", printed), form


@pytest.mark.parametrize("at", [["--at", "30,85"], ["--at", "30", "--at", "85"], ["--at=30°; 85,0"]])
@pytest.mark.parametrize("speed", [["--speed", "80 rpm"], ["--speed", "80", "об/мин"]])
def test_rows_at_directions_of_the_crank_at_a_speed_with_units(cli, at, speed):
    rows = cli("simulate", FOUR_BAR, *at, *speed, "--format", "json").json
    for row, angle in zip(rows, map(math.radians, (30, 85)), strict=True):
        assert (row["B.x"], row["B.y"]) == pytest.approx((10 * math.cos(angle), 10 * math.sin(angle)))
        assert row["B.vy"] == pytest.approx(80 * math.tau / 60 * row["B.x"])


def test_a_bare_speed_before_the_mechanism_leaves_it_alone(cli):
    assert cli("simulate", "--speed", 2, "four-bar", "--summary", "--format", "json").json["speed"] == 2


def test_the_second_assembly_is_the_mirror_of_the_first(cli):
    first, second = (
        cli("simulate", FOUR_BAR, "--at", 0, "--assembly", n, "--format", "json").json[0] for n in (1, 2)
    )
    assert (second["C.x"], second["C.y"]) == pytest.approx((first["C.x"], -first["C.y"]))
    assert first["C.y"] > 1


def test_the_russian_table_has_russian_links_and_decimal_commas(cli):
    english, russian = (cli("simulate", LOADED, "--lang", lang).out for lang in ("en", "ru"))
    assert numbers_in(russian) == numbers_in(english)
    assert all(words in russian for words in ("кривошип", "Уравновешивающий момент", "ω₁"))
    assert not re.search(r"crank|rod|frame|slider|\d\.\d", re.sub("kb select .*", "", russian))


def test_each_freedom_of_a_joint_can_be_driven(cli, tmp_path):
    joint = {"type": "cylindrical", "links": ["frame", "shaft"], "at": [0, 0, 0], "axis": [0, 0, 1]}
    loads = {"push": {"link": "shaft", "point": "A", "force": [0, 0, 5]}}
    (path := tmp_path / "shaft.json").write_text(
        json.dumps({"ground": "frame", "joints": {"A": joint}, "loads": loads})
    )
    rows = cli("simulate", path, "--drive", "A.Rz,A.Tz", "--steps", 4, "--format", "json").json
    assert [(row["A.Rz.effort"], row["A.Tz.effort"]) for row in rows] == [pytest.approx((0, -5))] * 4
    assert rows == kb.simulate(path, 4, drive=["A.Rz", "A.Tz"]).to_dict("records")
    names, units = map(str.split, cli("simulate", path, "--drive", "A.Rz,A.Tz").out.splitlines()[:2])
    assert dict(zip(names, units, strict=True)).items() >= {"A.Rz.effort": "N·m", "A.Tz.effort": "N"}.items()
