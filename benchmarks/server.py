"""Fifty clients on loopback: varied queries against an empty route of the same server."""

import asyncio
import random
import subprocess
import sys
import time
from itertools import cycle, permutations, product
from statistics import median
from urllib.parse import quote

import kb
from benchmarks.timing import report
from tests.support import free_port, wait_for_http

CLIENTS, SECONDS, ROUNDS, HEAVY_ROUNDS = 50, 0.5, 15, 5
EMPTY = ["/v1/health"]
HEAVY = "/v1/atlas?links=14&count=true"


def query_addresses() -> list[str]:
    """Every complex and set of freedoms that has an answer, in each spelling and language, shuffled."""
    words = [row["complex"] for row in kb.table("complexes", all=True).to_dict("records")]
    words += [
        word.translate(str.maketrans("ВП", letters)) for word in words for letters in ("RT", "VP", "вп")
    ]
    freedoms = ("Rx", "Ry", "Rz", "Tx", "Ty", "Tz")
    words += [",".join(each) for count in (1, 2, 3) for each in permutations(freedoms, count)]
    addresses = [
        f"/v1/query?complex={quote(word)}&lang={lang}{more}"
        for word, lang, more in product(words, ("en", "ru"), ("", "&all=true"))
    ]
    return random.Random(0).sample(addresses, len(addresses))


async def client(port: int, paths: list[str], until: float) -> tuple[int, int]:
    """A bare keep-alive client: a fuller one would be slower than the server, and measure itself."""
    reader, writer = await asyncio.open_connection("127.0.0.1", port)
    answered = failed = 0
    for path in cycle(paths):
        if time.perf_counter() > until:
            break
        writer.write(f"GET {path} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())
        head = (await reader.readuntil(b"\r\n\r\n")).lower()
        await reader.readexactly(int(head.partition(b"content-length:")[2].partition(b"\r")[0] or 0))
        answered += 1
        failed += not head.startswith(b"http/1.1 20")
    writer.close()
    return answered, failed


async def load(port: int, paths: list[str], beside: list[str]) -> tuple[float, int]:
    until = time.perf_counter() + SECONDS
    others = [asyncio.create_task(client(port, [path], until)) for path in beside]
    counts = await asyncio.gather(*(client(port, paths[i::CLIENTS] or paths, until) for i in range(CLIENTS)))
    failed = sum(failed for _, failed in [*counts, *await asyncio.gather(*others)])
    return sum(answered for answered, _ in counts) / SECONDS, failed


def main() -> None:
    port, queries = free_port(), query_addresses()
    with subprocess.Popen([sys.executable, "-m", "kb", "serve", "--port", str(port)]) as server:
        try:
            wait_for_http(f"http://127.0.0.1:{port}/v1/health", server)
            # Short turns, so that a change in the machine's load falls on both routes alike.
            turns = [
                [asyncio.run(load(port, paths, [])) for paths in (EMPTY, queries)] for _ in range(ROUNDS)
            ]
            beside = [asyncio.run(load(port, queries, [HEAVY])) for _ in range(HEAVY_ROUNDS)]
        finally:
            server.terminate()
    empty, query = zip(*turns, strict=True)
    cases = {"empty route": empty, "query": query, "query, beside a heavy request": beside}
    report("different addresses", len(queries), "")
    for name, runs in cases.items():
        report(name, median(rate for rate, _ in runs), "requests/s")
    ratio = median(full[0] / bare[0] for bare, full in turns)
    report("query against the empty route", ratio, "×", 0.5, at_least=True)
    report("failed requests", sum(failed for runs in cases.values() for _, failed in runs), "", 0)


if __name__ == "__main__":
    main()
