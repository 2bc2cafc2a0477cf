"""Adding, showing and searching among 2,000 stored mechanisms, beside the same on a database with one.

    python -m benchmarks.store [URL of a PostgreSQL server where databases may be created]

Times are the CPU time of the client, which includes SQLite's; with PostgreSQL they are wall-clock,
and whole processes are left out.
"""

import itertools
import json
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from pathlib import Path
from typing import Any
from uuid import uuid4

from sqlalchemy import create_engine, make_url

import kb
from benchmarks.timing import report
from kb.api import backup
from kb.resources import shipped

COUNT = 2000
_NAMES = (f"new-{number}" for number in itertools.count())


def alike(number: int) -> dict[str, Any]:
    """Four-bars with the same words."""
    description = _four_bar() | {"name": f"variant-{number}"}
    return description | {"lengths": {"A-B": 20 + number / COUNT}}


def unlike(number: int) -> dict[str, Any]:
    """Structures of twelve links: five dyads, each hung on two links at random."""
    chance, pairs = random.Random(number), [(0, 1)]
    for link in range(2, 12, 2):
        first, second = chance.sample(range(link), 2)
        pairs += [(first, link), (link, link + 1), (link + 1, second)]
    joints = {f"J{i}": {"type": "revolute", "links": list(pair)} for i, pair in enumerate(pairs)}
    about = {"description": f"Variant {number} of the feeder's drive, as drawn for the second review."}
    return {"name": f"variant-{number}", "ground": 0, "about": about, "joints": joints}


@cache
def _four_bar() -> dict[str, Any]:
    return kb.load(shipped("seeds") / "mechanisms" / "four-bar.toml").to_dict()


@contextmanager
def database(folder: Path, server: str | None, stored: list[dict[str, Any]]) -> Iterator[str]:
    name = f"kb_{uuid4().hex}"
    with ExitStack() as stack:
        url = str(folder / f"{name}.sqlite")
        if server:
            address = make_url(server).set(drivername="postgresql+psycopg")
            admin = stack.enter_context(create_engine(address, isolation_level="AUTOCOMMIT").connect())
            admin.exec_driver_sql(f"CREATE DATABASE {name}")
            stack.callback(admin.exec_driver_sql, f"DROP DATABASE {name} WITH (FORCE)")
            url = address.set(database=name).render_as_string(hide_password=False)
        os.environ["KB_DATABASE_URL"] = url
        backup.prepare()
        file = folder / "backup.json"
        file.write_text(json.dumps({"format": backup.FORMAT, "version": 1, "mechanisms": stored}))
        backup.restore(file)
        yield url


def ratio(
    what: str, work: Callable[[], object], urls: list[str], clock: Callable[[], float], turns: int
) -> None:
    """In alternating turns, so that a busy machine slows both alike."""
    times: dict[str, list[float]] = {url: [] for url in urls}
    for _, url in itertools.product(range(turns + 1), urls):
        os.environ["KB_DATABASE_URL"] = url
        start = clock()
        work()
        times[url].append(clock() - start)
    usual, crowded = (statistics.median(times[url][1:]) for url in urls)
    report(f"{what}: {1e3 * usual:.0f} → {1e3 * crowded:.0f} ms", crowded / usual, "×")


def command(*arguments: object) -> None:
    subprocess.run([sys.executable, "-m", "kb", *map(str, arguments)], check=True, stdout=subprocess.DEVNULL)


def main() -> None:
    server = sys.argv[1] if len(sys.argv) > 1 else None
    own_clock = time.perf_counter if server else time.process_time
    for make in (alike, unlike):
        with tempfile.TemporaryDirectory() as temporary, ExitStack() as stack:
            folder, sample = Path(temporary), make(7)
            (file := folder / "sample.json").write_text(json.dumps(sample))
            crowd = [make(number) for number in range(COUNT)]
            urls = [stack.enter_context(database(folder, server, stored)) for stored in ([sample], crowd)]
            calls = {
                "kb.add": lambda sample=sample: kb.add(sample, name=next(_NAMES)),
                "kb.show": lambda: kb.show("variant-7"),
                "kb.search, few found": lambda: kb.search("bennett"),
                "kb.search, all found": lambda: kb.search("variant"),
            }
            commands = {
                "kb add": lambda file=file: command("add", file, "--name", next(_NAMES)),
                "kb show": lambda: command("show", "variant-7"),
                "kb search, all found": lambda: command("search", "variant"),
            }
            for what, work in calls.items():
                ratio(f"{make.__name__}, {what}", work, urls, own_clock, turns=9)
            for what, work in () if server else commands.items():
                ratio(
                    f"{make.__name__}, whole process {what}",
                    work,
                    urls,
                    lambda: sum(os.times()[2:4]),
                    turns=3,
                )


if __name__ == "__main__":
    main()
