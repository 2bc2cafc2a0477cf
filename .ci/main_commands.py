"""Runs the main commands of whichever kb is installed, in the current folder, and checks a fact of each.

They share one process, since loading the libraries takes longer than the commands do.
"""

import io
import json
import logging
import math
import socket
import subprocess
import sys
import time
from contextlib import redirect_stdout
from pathlib import Path
from urllib.request import ProxyHandler, Request, build_opener

import kb
from kb.cli.main import run


def printed(command: str) -> str:
    with redirect_stdout(io.StringIO()) as out:
        assert run(command.split()) == 0, command
    return out.getvalue()


def answer(command: str):
    return json.loads(printed(f"{command} --format json"))


def knowledge() -> None:
    assert set(kb.query("ВПВ")["code"]) == {"ШК3", "ШЖ3", "ЦК3"}
    assert len(kb.table("pairs")) == len(answer("list pairs")) == 36
    for name in ("ШЖ3", "four-bar", "hooke-joint"):
        assert name in printed(f"show {name} --lang ru") + printed(f"show {name} --format json")
    assert "bennett" in printed("search Беннетт")
    assert "ШЖ3" in printed("select ВПВ --load 2kN --size 20mm")
    assert "hooke" in printed("calc hooke-joint shaft_angle_deg=30 input_angle_deg=45 --format json")
    assert "Использование" in printed("simulate --help --lang ru")
    printed("export all.xlsx")


def mechanisms() -> None:
    assert answer("analyze bennett")["mobility"] == 1
    assert answer("rationalize four-bar")["options"]
    assert answer("simulate slider-crank --speed 80rpm --summary")["power_balance_error"] < 1e-6
    assert len(answer("simulate bennett --steps 12")) == 12
    printed("simulate four-bar --out rows.csv --out paths.dxf --out paths.svg --out film.html")
    four_bar = kb.load("four-bar")
    moved, table = kb.solver(four_bar).move(steps=12), kb.simulate(four_bar, steps=12)
    assert math.dist(moved["C.x"], table["C.x"]) < 1e-9
    for extension in ("toml", "json", "csv", "xlsx", "graphml", "xml", "sdf"):
        printed(f"convert four-bar four-bar.{extension}")
        assert answer(f"analyze four-bar.{extension}")["mobility"] == 1, extension


def stored_work() -> None:
    for command in (
        "add four-bar.toml --name mine",
        "db backup mine.json",
        "remove mine",
        "db restore mine.json",
    ):
        printed(command)
    assert answer("analyze mine")["mobility"] == 1


def atlas() -> None:
    from distributed import LocalCluster

    assert len(answer("atlas --links 8")) == 16
    local = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=1, processes=False, silence_logs=logging.ERROR, **local) as cluster:
        assert len(answer(f"atlas --links 8 --scheduler {cluster.scheduler_address}")) == 16


def server() -> None:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    fetch = build_opener(ProxyHandler({})).open
    with subprocess.Popen([sys.executable, "-m", "kb", "serve", "--port", str(port)]) as process:
        try:
            while process.poll() is None:
                try:
                    socket.create_connection(("127.0.0.1", port)).close()
                    break
                except OSError:
                    time.sleep(0.2)
            address = f"http://127.0.0.1:{port}"
            assert json.load(fetch(f"{address}/openapi.json", timeout=120))["paths"]
            body, headers = Path("four-bar.json").read_bytes(), {"Content-Type": "application/json"}
            assert (
                json.load(fetch(Request(f"{address}/v1/analyze", body, headers), timeout=120))["mobility"]
                == 1
            )
        finally:
            process.terminate()


if __name__ == "__main__":
    for part in (knowledge, mechanisms, stored_work, atlas, server):
        part()
        print(f"{part.__name__}: right", flush=True)
