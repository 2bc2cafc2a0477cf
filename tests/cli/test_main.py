import csv
import os
import re
import socket
import subprocess
import sys

import pytest

import kb
from kb.api.report import Table
from kb.cli.main import COMMANDS
from kb.cli.terminal import print_report
from tests.support import REFERENCE, ROOT

KB = [sys.executable, "-m", "kb"]


def test_version(cli):
    assert cli("--version").out == f"kb {kb.__version__}\n"


@pytest.mark.parametrize(
    ("arguments", "english", "russian"),
    [
        (["qury"], "Did you mean query", "имелось в виду: query"),
        (["query"], "Missing", "Не указано"),
        (["query", "В", "--formt", "json"], "--format", "Параметра «--formt» нет"),
        (["query", "В", "--format", "xml"], "--format", "Недопустимое значение"),
        (["query", "В", "--format"], "--format", "без нужного значения"),
        (["atlas", "--links", "x"], "--links", "целое число"),
        (["serve", "--port", "0"], "from 1 to 65535", "от 1 до 65535"),
        (["structures", "--limit", "-1"], "at least 0", "не меньше 0"),
        (["remove", "a", "b"], "extra", "Лишние"),
        (["db"], "Missing command", "Не указана команда"),
        (["analyze", "no/such.toml"], "no file", "Файла"),
    ],
)
def test_bad_input_exits_2_with_one_line_in_either_language(cli, arguments, english, russian):
    for lang, words in (("en", english), ("ru", russian)):
        outcome = cli("--lang", lang, *arguments)
        assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
        assert words in outcome.err


def test_a_busy_port_is_named(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"Cannot listen on 127.0.0.1:{port}" in cli("serve", "--port", port).err


@pytest.mark.parametrize(
    ("arguments", "writes"),
    [
        ([], "yes"),
        (["--read-only"], "no"),
        (["--host", "0.0.0.0"], "no"),
        (["--host", "0.0.0.0", "--allow-writes"], "yes"),
    ],
)
def test_a_dashboard_beyond_loopback_is_read_only_unless_told(cli, monkeypatch, arguments, writes):
    started = []
    monkeypatch.setattr("streamlit.web.cli.main.main", lambda flags, **_: started.append(flags))
    monkeypatch.setattr("kb.cli.dashboard.check_port_is_free", lambda *_: None)
    monkeypatch.setenv("KB_DASHBOARD_WRITES", "")
    monkeypatch.setenv("KB_LANG", "en")
    assert cli("dashboard", *arguments).status == 0
    assert os.environ["KB_DASHBOARD_WRITES"] == writes
    assert "--browser.gatherUsageStats=false" in started[0]


def test_users_text_stays_text_in_a_terminal_and_a_spreadsheet(cli, own_database):
    name = "=[red]1+1[/red]"
    assert name in cli("add", REFERENCE / "mechanisms" / "rssr.toml", "--name", name).out
    assert name in cli("list", "mechanisms", "--origin", "user").out
    (row,) = csv.DictReader(cli("list", "mechanisms", "--origin", "user", "--format", "csv").out.splitlines())
    assert row["name"] == f"'{name}"
    assert "\x1b" not in cli("show", "\x1b[2J").err
    assert cli("remove", name).status == 0


def test_help_is_wholly_russian_when_asked():
    script = "from kb.cli.main import *\nfor n in ['', *COMMANDS]: run([*n.split(), '--help', '--lang=ru'])"
    text = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, encoding="utf-8")
    assert text.count("Использование:") == len(COMMANDS) + 1
    assert not re.search(r"Usage|Options|Arguments|Commands|default|required|Show this", text)


def test_every_command_is_in_the_reference():
    reference = (ROOT / "docs" / "reference.md").read_text(encoding="utf-8")
    assert [name for name in COMMANDS if f"`kb {name}" not in reference] == []
    assert [name for name in kb.__all__ if f"`kb.{name}" not in reference] == []


@pytest.mark.parametrize("arguments", [["--help"], ["db", "--help"], ["show", "four-bar"], ["list", "pairs"]])
def test_no_line_is_cut_short_or_ends_in_blanks(cli, arguments):
    assert not re.search(r"( |[^]]\.\.\.)$", cli(*arguments).out, re.MULTILINE)


@pytest.mark.parametrize(
    "arguments", [["query", "PPP"], ["search", "qqq"], ["list", "mechanisms", "--links", "999"]]
)
def test_an_empty_csv_keeps_its_headings(cli, arguments):
    (headings,) = csv.reader(cli("--format", "csv", *arguments).out.splitlines())
    assert {"code", "name"} & set(headings)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_disk_is_reported():
    with open("/dev/full", "w") as full:
        done = subprocess.run([*KB, "--version"], cwd=ROOT, stdout=full, stderr=subprocess.PIPE, text=True)
    assert (done.returncode, done.stderr) == (2, "kb: The disk is full; the output is incomplete.\n")


def test_a_transliterated_table_keeps_its_columns():
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    table = subprocess.check_output([*KB, "list", "surfaces", "--lang", "ru"], cwd=ROOT, env=environment)
    assert len({line.index(b"|") for line in table.splitlines() if b"|" in line}) == 1


def test_a_table_too_wide_for_the_terminal_becomes_paragraphs(capsys, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    monkeypatch.setenv("COLUMNS", "25")
    print_report([Table(["Name", "Links", "Converts"], [["peaucellier-lipkin", 8, "rocking"]])])
    assert capsys.readouterr().out == "Name: peaucellier-lipkin\nLinks: 8\nConverts: rocking\n\n"


def test_a_quoted_line_break_keeps_the_message_on_one_line(cli):
    assert cli("remove", "first\nsecond").err.count("\n") == 1
