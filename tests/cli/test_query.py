import csv
import io
import os
import subprocess
import sys

import pytest

from kb.api import pairs
from kb.cli.query import run_plain
from tests.support import ROOT

HEAVY = {"numpy", "scipy", "pandas", "pydantic", "networkx", "alembic", "streamlit", "babel", "pint"}


def python(code, **environment):
    command = [sys.executable, "-c", code]
    return subprocess.run(
        command, cwd=ROOT, env=os.environ | environment, capture_output=True, check=True
    ).stdout


@pytest.mark.parametrize(
    ("lang", "words"), [("en", "round cylinder across"), ("ru", "круглый цилиндр поперёк")]
)
def test_the_table_explains_itself(cli, lang, words):
    out = cli("query", "в", "п", "в", "--lang", lang).out
    assert all(part in out for part in ("ШК3", "ШЖ3", "ЦК3", "Rx Tx Ry", words))


def test_json_and_csv(cli):
    answer = cli("query", "RTR", "--format", "json").json
    assert answer.keys() >= {"complex", "pairs", "notes", "alternatives"}
    assert answer["pairs"][1].items() >= {"slug": "ball-groove-3", "class": 3, "match": "exact"}.items()
    rows = csv.DictReader(io.StringIO(cli("query", "RTR", "--format", "csv").out))
    assert [(row["code"], row["freedoms"]) for row in rows] == [
        (c, "Rx Tx Ry") for c in ("ШК3", "ШЖ3", "ЦК3")
    ]


def test_an_empty_answer_is_an_answer(cli):
    table, rows = cli("query", "PP"), cli("query", "PP", "--format", "csv")
    assert (table.status, rows.status) == (0, 0)
    assert "ЦЖ1 (Tx) + ЦЖ1 (Ty)" in table.out
    assert "ЦЖ1 (Tx) + ЦЖ1 (Ty)" in rows.err


def test_bad_input_gets_one_line(cli):
    outcome = cli("query", "ВПВВВ")
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert "ВПВВ" in outcome.err


@pytest.mark.parametrize("name", ["Ш", "П", "ПП", "ЛЛ", "ВВ", "КК4", "ШЛ0", "ШС3"])
def test_every_kind_prints(cli, name):
    assert name in cli("show", name, "--kind", "pair").out.splitlines()[0]


@pytest.mark.parametrize("arguments", ["V P V", "--format csv VV --all", "PP --format=json"])
def test_the_short_way_prints_what_typer_would(cli, capsys, arguments):
    through_typer = cli("query", "--format", "TABLE", *arguments.split()).out
    assert run_plain(arguments.split())
    assert capsys.readouterr().out == through_typer


@pytest.mark.parametrize("arguments", ["", "--all", "VPV --help", "VPV --format", "VPV --format xml", "-- V"])
def test_the_short_way_leaves_the_rest_to_typer(capsys, arguments):
    assert not run_plain(arguments.split())
    assert not capsys.readouterr().out


def test_a_query_loads_nothing_heavy_and_survives_an_ascii_terminal():
    pairs.query("ВПВ")  # The first build of the database does need them.
    out = python(
        "import sys\nfrom kb.cli.main import run, tolerate_any_encoding\ntolerate_any_encoding()\n"
        "run(['query', 'VPV']); run(['query', 'PVV', '--lang', 'ru']); print(*sys.modules)",
        PYTHONIOENCODING="ascii",
    ).decode("ascii")
    assert "ShZh3" in out
    assert not HEAVY & set(out.splitlines()[-1].split())


def test_named_types_need_no_derivation_and_codes_need_no_scipy():
    out = python(
        "import sys\nfrom kb.model.joints.types import canonical_type\n"
        "canonical_type('revolute'); print('numpy' in sys.modules)\n"
        "canonical_type('ball-groove-4'); print('numpy' in sys.modules, 'scipy' in sys.modules)"
    )
    assert out.split() == [b"False", b"True", b"False"]
