"""Standard output in any encoding, and with a reader that goes away."""

import csv
import errno
import io
import json
import os
import subprocess
import sys
import tomllib

import pytest

from kb.cli import encoding, main
from tests.support import ROOT

FOUR_BAR = """Пара;Тип;Звенья;x;y;привод
А;В;стойка-кривошип;0;0;да
Б;В;кривошип-шатун;10;0
В;В;шатун-коромысло;30,5;28,4
Г;В;коромысло-стойка;40;0
"""


@pytest.fixture
def four_bar(tmp_path):
    (path := tmp_path / "four-bar.csv").write_text(FOUR_BAR, encoding="utf-8")
    return path


@pytest.fixture
def printed(monkeypatch, tmp_path):
    """The bytes that `kb` writes to a file, or a pipe, that Python has opened in some encoding."""

    def run(opened_in, *arguments, pipe=False):
        reading, writing = os.pipe() if pipe else [tmp_path / "out"] * 2
        with monkeypatch.context() as patch, open(writing, "w", encoding=opened_in) as stream:
            patch.setattr(sys, "stdout", stream)
            patch.setattr(sys, "stderr", io.StringIO())
            patch.setattr(sys, "argv", ["kb", *map(str, arguments)])
            with pytest.raises(SystemExit, match=r"^0$"):
                main.main()
        with open(reading, "rb") as written:
            return written.read()

    return run


@pytest.fixture
def windows(monkeypatch):
    """A Russian one: Python guesses cp1251, and the console has cp866."""
    monkeypatch.setattr(encoding, "is_windows", lambda: True)
    monkeypatch.setattr(encoding, "_is_chosen", lambda: False)
    monkeypatch.setattr(encoding, "_console_code_page", lambda: 866)


@pytest.fixture(autouse=True)
def chosen(monkeypatch):
    monkeypatch.setattr(encoding, "_is_chosen", lambda: True)


@pytest.mark.parametrize(
    ("opened_in", "written_in"),
    [("cp1252", "utf-8-sig"), ("ascii", "utf-8-sig"), ("cp1251", "cp1251"), ("utf-8", "utf-8")],
)
def test_csv_keeps_names_in_any_encoding(printed, four_bar, opened_in, written_in):
    data = printed(opened_in, "simulate", four_bar, "--steps", 4, "--format", "csv")
    rows = list(csv.DictReader(data.decode(written_in).splitlines()))
    assert [float(row["Б.x"]) for row in rows] == pytest.approx([10, 0, -10, 0])
    assert {"input", "В.x", "шатун.angle"} <= set(rows[0])


@pytest.mark.parametrize(
    "arguments",
    [["query", "RTR"], ["atlas", "--links", 6, "--lang", "ru"], ["structures", "--links", 6, "--limit", 3]],
)
def test_every_kind_of_csv_is_whole(printed, arguments):
    asked = (*arguments, "--format", "csv")
    assert printed("cp1252", *asked) == b"\xef\xbb\xbf" + printed("utf-8", *asked)


def test_ascii_gets_no_mark_and_neither_does_toml(printed):
    assert printed("cp1252", "simulate", "four-bar", "--steps", 1, "--format", "csv").startswith(b"input,")
    toml = printed("cp1252", "structures", "6-ab220@0.inA", "--lang", "ru")
    assert toml == printed("utf-8", "structures", "6-ab220@0.inA", "--lang", "ru")
    assert tomllib.loads(toml.decode())["joints"]


def test_windows_writes_what_the_reader_expects(printed, windows):
    assert "ШЖ3" in printed("cp1251", "query", "RTR", pipe=True).decode("cp866")
    assert "ШЖ3" in printed("cp1251", "query", "RTR").decode("utf-8")
    for pipe in (True, False):
        data = printed("cp1251", "list", "surfaces", "--format", "csv", pipe=pipe)
        assert data.startswith(b"\xef\xbb\xbf")
        assert "Ж" in data.decode()
        data = printed("cp1251", "list", "surfaces", "--format", "json", pipe=pipe)
        assert "Ж" in str(json.loads(data.decode("ascii")))


@pytest.mark.parametrize(
    "arguments", [["--version"], ["query", "RTR"], ["list", "pairs", "--format", "json"]]
)
def test_a_reader_that_stops_early_is_no_fault(arguments):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-m", "kb", *arguments], cwd=ROOT, **pipes) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_windows_calls_a_broken_pipe_an_invalid_argument(printed, monkeypatch):
    def fail(*details):
        def run(arguments):
            raise OSError(errno.EINVAL, "Invalid argument", *details)

        monkeypatch.setattr(main, "run", run)

    monkeypatch.setattr(main, "is_windows", lambda: True)
    fail()
    assert printed("utf-8", pipe=True) == b""
    with pytest.raises(OSError, match="Invalid argument"):
        printed("utf-8")
    fail("a?.csv")
    with pytest.raises(OSError, match="Invalid argument"):
        printed("utf-8", pipe=True)
