import csv
import os
import signal
import subprocess
import sys

import networkx as nx
import pytest

from kb.atlas import cluster
from tests.support import ROOT, free_port


def test_every_format_gives_the_same_chains(cli):
    asked = ("atlas", "--links", 8, "--dof", 3, "--format")
    entries = cli(*asked, "json").json
    rows = list(csv.DictReader(cli(*asked, "csv").out.splitlines()))
    graphs = [nx.from_graph6_bytes(line.encode()) for line in cli(*asked, "graph6").out.split()]
    lines = cli(*asked, "table").out.splitlines()[1:]
    assert len(entries) == 7
    for entry, row, graph, line in zip(entries, rows, graphs, lines, strict=True):
        assert entry["id"] == row["id"] == line.split()[0]
        assert entry["edges"] == sorted(map(sorted, graph.edges))
        assert entry["edges"] == [[int(link) for link in hinge.split("-")] for hinge in row["edges"].split()]


def test_counts_filters_and_names(cli):
    assert cli("atlas", "--links", 9, "--baranov", "--count", "--format", "json").json == {
        "count": 28,
        "inversions": 173,
    }
    assert cli("atlas", "--links", 9, "--dof", 2, "--fractionated", "--count").out.startswith("5 chains")
    assert cli("atlas", "--links", 8, "--not-planar", "--format", "json").json == []
    assert cli("atlas", "--links", 6, "--lang", "ru", "--format", "json").json[0]["name"] == "цепь Уатта"


@pytest.mark.parametrize(
    "arguments",
    [("atlas", "--links", 7), ("atlas", "--links", 8, "--count", "--format", "graph6"), ("structures",),
     ("structures", "4-aa3@0.inA", "--links", 4), ("structures", "four")],
)  # fmt: skip
def test_bad_input_gets_one_message_and_no_output(cli, arguments):
    outcome = cli(*arguments)
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_long_count_shows_progress_and_stops_cleanly_on_ctrl_c():
    terminal, screen = os.openpty()
    command = [sys.executable, "-m", "kb", "atlas", "--links", "17", "--dof", "2", "--count"]
    with (
        subprocess.Popen(
            command,
            cwd=ROOT,
            stdout=subprocess.PIPE,
            stderr=screen,
            env=os.environ | {"TERM": "xterm"},
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        ) as process,
        open(terminal, "rb", buffering=0) as display,
    ):
        os.close(screen)
        seen = b""
        while b"Found" not in seen:
            seen += display.read(4096)
        process.send_signal(signal.SIGINT)
        assert (process.wait(), process.stdout.read()) == (130, b"")
        assert b"Traceback" not in display.read(65536)


def test_a_dask_cluster_gives_the_same_answers(cli, monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    assert "No Dask scheduler" in cli("atlas", "--links", 6, "--scheduler", f"127.0.0.1:{free_port()}").err
    monkeypatch.undo()
    local = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=2, processes=False, **local) as workers:
        for asked in (("--links", 12, "--count", "--format", "json"), ("--links", 9, "--dof", 2)):
            there = cli("atlas", *asked, "--scheduler", workers.scheduler_address)
            assert (there.status, there.out) == (0, cli("atlas", *asked).out)
        assert any(worker.state.executed_count for worker in workers.workers.values())


def test_a_structure_goes_from_the_list_to_a_file_that_analyze_reads(cli, tmp_path):
    asked = ("structures", "--links", 6, "--sliders", 1, "--output", "prismatic", "--dyads-only")
    entries = cli(*asked, "--format", "json").json
    assert cli(*asked, "--count", "--format", "json").json == {"count": len(entries)}
    assert len(cli(*asked, "--limit", 2, "--format", "csv").out.splitlines()) == 3
    assert all(entry["id"] in cli(*asked).out for entry in entries[-1:])
    for form in ("table", "json", "csv"):
        (tmp_path / "six").write_text(
            cli("structures", entries[0]["id"], "--format", form).out, encoding="utf-8"
        )
        answer = cli("analyze", tmp_path / "six", "--format", "json").json
        assert (answer["mobility"], answer["chain"]["inversion"]) == (1, entries[0]["inversion"])


def test_an_inversion_is_printed_with_its_groups_and_mechanisms(cli):
    printed = cli("show", "Stephenson III", "--kind", "chain").out
    assert all(words in printed for words in ("6-ab211@0", "I(2) → III(1,3,4,5)", "stephenson-six-bar"))
    assert "6-ab211@2" not in printed
