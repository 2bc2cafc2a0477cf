import hashlib
import http.client
import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import time

import anyio
import httpx
import jsonschema
import pytest

from kb.api import backup
from kb.errors import LimitError
from kb.server.workers import InterruptedJobError, Workers
from tests.formats.test_linkages import SLOTTED_LEVER, YOKE
from tests.server.threads import in_thread
from tests.support import REFERENCE, ROOT, free_port, reference_description, wait_for_http

pytestmark = pytest.mark.xdist_group("server")
FOUR_BAR = REFERENCE / "mechanisms" / "four-bar.toml"


@pytest.fixture(scope="module")
def api(shared_database, tmp_path_factory):
    backup.prepare()
    database = shutil.copy(shared_database, tmp_path_factory.mktemp("served") / "kb.sqlite")
    before = hashlib.sha256(database.read_bytes()).digest()
    port = free_port()
    command = [sys.executable, "-m", "kb", "serve", "--port", str(port), "--db", str(database)]
    with subprocess.Popen(command, cwd=ROOT) as server:
        try:
            wait_for_http(f"http://127.0.0.1:{port}/v1/health", server)
            with httpx.Client(base_url=f"http://127.0.0.1:{port}", timeout=120, trust_env=False) as client:
                yield client
        finally:
            server.terminate()
    assert hashlib.sha256(database.read_bytes()).digest() == before, "the server wrote to the database"


@pytest.fixture(scope="module")
def document(api):
    return api.get("/openapi.json").json()


SAME_AS_THE_CLI = [
    ("/v1/query?complex=ВПВ", "query ВПВ"),
    ("/v1/query?complex=ppp&lang=ru", "query ppp --lang ru"),
    ("/v1/pairs?all=true", "list pairs --all"),
    *(
        (f"/v1/{kind}", f"list {kind}")
        for kind in (
            "surfaces",
            "overlaps",
            "complexes",
            "errata",
            "sources",
            "calculators",
            "materials",
            "chains",
            "assur-groups",
        )
    ),
    ("/v1/mechanisms?pair=ШЛ3&mobility=6", "list mechanisms --pair ШЛ3 --mobility 6"),
    *(
        (f"/v1/show/{name}", f"show {name}")
        for name in ("Ш", "ПП", "ВПВ", "ШЖ3", "catalogue/four-bar", "hinge")
    ),
    ("/v1/show/hooke-joint?kind=calculator", "show hooke-joint --kind calculator"),
    ("/v1/show/watt?kind=chain", "show watt --kind chain"),
    ("/v1/search?q=гук", "search гук"),
    ("/v1/select?motion=ВПВ&load=2kN", "select ВПВ --load 2kN"),
    ("/v1/analyze?name=bennett", "analyze bennett"),
    ("/v1/rationalize?name=four-bar&lock=B&top=3", "rationalize four-bar --lock B --top 3"),
    ("/v1/simulate?name=slider-crank&steps=4", "simulate slider-crank --steps 4"),
    (
        "/v1/simulate?name=four-bar&at=30,85&at=120&assembly=2&speed=80rpm",
        "simulate four-bar --at 30,85,120 --assembly 2 --speed 80rpm",
    ),
    (
        "/v1/select?contact=line,point&material=steel&material=bronze",
        "select --contact line,point --material steel,bronze",
    ),
    ("/v1/atlas?links=8", "atlas --links 8"),
    ("/v1/atlas?links=7&baranov=true&count=true", "atlas --links 7 --baranov --count"),
    ("/v1/structures?links=6", "structures --links 6"),
    (
        "/v1/calc/hooke-joint?shaft_angle_deg=30&input_angle_deg=45",
        "calc hooke-joint shaft_angle_deg=30 input_angle_deg=45",
    ),
]


def rounded(text):
    return json.loads(text, parse_float=lambda digits: float(f"{round(float(digits), 8):.8g}"))


@pytest.mark.parametrize(
    ("address", "command"), SAME_AS_THE_CLI, ids=[command for _, command in SAME_AS_THE_CLI]
)
def test_a_route_gives_the_clis_json_in_its_documented_shape(api, document, cli, address, command):
    response = api.get(address)
    assert rounded(response.text) == rounded(cli(*command.split(), "--format", "json").out)
    route = address.partition("?")[0].split("/")[2]
    operation = next(item for path, item in document["paths"].items() if path.split("/")[2] == route)["get"]
    shape = operation["responses"]["200"]["content"]["application/json"]["schema"]
    assert shape.keys() - {"title"}
    jsonschema.Draft202012Validator(shape | {"components": document["components"]}).validate(response.json())


def test_a_mechanism_is_posted_as_json_or_as_its_file(api):
    as_json = api.post("/v1/analyze", json=reference_description("four-bar")).json()
    assert (as_json["mobility"], as_json["redundant"]) == (1, 3)
    assert api.post("/v1/analyze", content=FOUR_BAR.read_text().encode("utf-16")).json() == as_json
    simulated = api.post("/v1/simulate?steps=4&summary=true", content=FOUR_BAR.read_bytes()).json()
    assert [row["input"] for row in simulated["rows"]] == [0, 90, 180, 270]
    inputs = {"shaft_angle_deg": "60°", "input_angle_deg": 0}
    assert api.post("/v1/calc/hooke-joint", json=inputs).json()["outputs"]["speed_ratio"] == pytest.approx(2)


def test_the_files_of_other_linkage_programs_are_taken(api):
    for text in (YOKE, SLOTTED_LEVER):
        assert api.post("/v1/analyze", content=text).json()["mobility"] == 1


def test_no_text_is_taken_for_a_path(api):
    assert api.get("/v1/analyze", params={"name": str(FOUR_BAR)}).status_code == 404
    assert api.get(f"/v1/show/{FOUR_BAR}").status_code == 404
    assert api.post("/v1/analyze", json=str(FOUR_BAR)).status_code == 400
    included = api.post("/v1/analyze", content='<mujoco><include file="pyproject.toml"/></mujoco>')
    assert (included.status_code, "hatchling" in included.text) == (400, False)


@pytest.mark.parametrize(("first", "total"), [("/v1/pairs?limit=10", 36), ("/v1/atlas?links=8&limit=5", 16)])
def test_following_next_pages_gives_the_whole_list(api, first, total):
    rows, address = [], first
    while address:
        page = api.get(address)
        rows += page.json()
        address = page.links.get("next", {}).get("url")
    assert len(rows) == total
    assert rows == api.get(first.rpartition("limit")[0]).json()


def test_etags(api):
    tag = api.get("/v1/pairs").headers["etag"]
    assert api.get("/v1/pairs", headers={"If-None-Match": f'"x", W/{tag}'}).status_code == 304
    assert api.get("/v1/pairs?lang=ru", headers={"If-None-Match": tag}).status_code == 200


@pytest.mark.parametrize(
    ("address", "status", "words"),
    [
        ("/v1/query", 400, "'complex' is missing"),
        ("/v1/query?complx=В", 400, "no parameter 'complx'"),
        ("/v1/query?complex=В&lang=de", 400, "'lang'"),
        ("/v1/pairs?limit=0&lang=ru", 400, "параметра «limit»"),
        ("/v1/show/%00", 404, "Nothing is named"),
        ("/v1/analyze", 400, "as the body"),
        ("/v1/simulate?name=four-bar&steps=100000000", 413, "at most"),
        ("/v1/simulate?name=four-bar&speed=nan", 400, "speed"),
        ("/v1/simulate?name=four-bar&at=30&steps=100000", 413, "at most"),
        ("/v1/simulate?name=four-bar&out=rows.csv", 400, "no parameter 'out'"),
        ("/v1/structures", 400, "'links' is missing"),
        ("/v1/atlas?links=16&count=true", 413, "up to 14"),
        ("/v1/calc/hooke-joint?shaft_angle_deg=95&input_angle_deg=0", 400, "shaft_angle_deg"),
        ("/v1/calc/hooke-joint?shaft_angle_deg=5&shaft_angle_deg=6", 400, "twice"),
        ("/v2/pairs", 404, "openapi.json"),
    ],
)
def test_an_error_names_its_cause(api, address, status, words):
    response = api.get(address)
    assert (response.status_code, words in response.json()["detail"]) == (status, True), response.text


def test_oversized_requests_are_refused(api):
    connection = http.client.HTTPConnection("127.0.0.1", api.base_url.port, timeout=60)
    connection.request(
        "POST", "/v1/analyze", headers={"Content-Length": str(2**30)}
    )  # No byte of it is sent.
    assert connection.getresponse().status == 413
    connection.close()
    assert api.post("/v1/analyze", content=(b" " * 2**16 for _ in range(17))).status_code == 413
    joints = {f"J{i}": {"type": "revolute", "links": [i, i + 1]} for i in range(501)}
    assert api.post("/v1/analyze", json={"ground": 0, "joints": joints}).status_code == 413


def test_cors_is_off_unless_origins_are_given(api):
    from kb.server.app import create_app

    async def allowed(origin):
        transport = httpx.ASGITransport(create_app(["http://cad.example"]))
        async with httpx.AsyncClient(transport=transport, base_url="http://127.0.0.1") as client:
            answers = [await client.get("/v1/health", headers={"Origin": each}) for each in origin]
        return [answer.headers.get("access-control-allow-origin") for answer in answers]

    assert (
        "access-control-allow-origin"
        not in api.get("/v1/pairs", headers={"Origin": "http://cad.example"}).headers
    )
    assert in_thread(allowed, ["http://cad.example", "http://other.example"]) == ["http://cad.example", None]


def test_a_heavy_job_holds_up_no_other_and_is_stopped():
    async def scenario():
        workers, finished = Workers(2), []
        async with anyio.create_task_group() as jobs:
            jobs.start_soon(workers.run, time.sleep, "en", 3600)
            await anyio.wait_all_tasks_blocked()
            finished.append((await workers.run(abs, "en", -7)).body)
            jobs.cancel_scope.cancel()
        with pytest.raises(LimitError, match="stopped"):
            await Workers(1, seconds=0.2).run(time.sleep, "en", 3600)
        return finished

    assert in_thread(scenario) == [b"7"]


def test_a_job_ends_with_its_worker_its_client_or_the_server():
    async def scenario():
        workers = Workers(1)

        async def stop():
            workers.stop()
            await anyio.sleep_forever()

        with pytest.raises(InterruptedJobError):
            await workers.run(os._exit, "en", 1)
        for ending in (anyio.lowlevel.checkpoint, stop):
            with pytest.raises(InterruptedJobError):
                await workers.run(time.sleep, "en", 3600, abandoned=ending)
        return (await workers.run(signal.raise_signal, "en", signal.SIGINT)).body

    assert in_thread(scenario) == b"null"


def test_cyrillic_in_an_address_may_be_unescaped_as_curl_sends_it(api):
    request = "GET /v1/query?complex=ВПВ HTTP/1.1\r\nHost: localhost\r\n\r\n".encode()
    with socket.create_connection(("127.0.0.1", api.base_url.port), timeout=60) as connection:
        for _ in range(2):
            connection.sendall(request)
            response = http.client.HTTPResponse(connection)
            response.begin()
            assert json.load(response)["complex"] == "ВПВ"


def test_on_loopback_it_answers_to_no_other_name(api):
    assert api.get("/v1/health", headers={"Host": "other.example"}).status_code == 400
