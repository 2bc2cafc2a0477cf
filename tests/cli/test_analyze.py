import csv

from tests.support import REFERENCE


def file(name):
    return REFERENCE / "mechanisms" / f"{name}.toml"


def test_the_table_shows_formulas_loops_and_groups(cli):
    out = cli("analyze", file("stephenson-triad")).out
    assert "W = 3n − 2p₅ − p₄ = 3·5 − 2·7 − 0 = 1" in out
    assert "cannot take misalignment about x, about y or along z" in out
    assert "left, plate, right, rod" in out
    assert "Stephenson III" in out


def test_russian_words_keep_english_keys(cli):
    answer = cli("analyze", file("sarrus"), "--lang", "ru", "--format", "json").json
    assert answer["redundant_constraints"][0]["text"] == "контур A-B-C-D-E-F не компенсирует перекос вокруг z"


def test_csv_is_one_row(cli):
    (row,) = csv.DictReader(cli("analyze", file("rssr"), "--format", "csv").out.splitlines())
    assert (row["mobility"], row["idle"], row["chebyshev"]) == ("2", "1", "")


def test_the_tolerance_changes_the_reading(cli):
    asked = ("analyze", file("bennett-four-digits"), "--format", "json")
    assert (cli(*asked).json["mobility"], cli(*asked, "--tolerance", "1e-7").json["mobility"]) == (1, 0)


def test_a_bad_tolerance_gets_one_message(cli):
    outcome = cli("analyze", file("four-bar"), "--tolerance", "nan")
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
