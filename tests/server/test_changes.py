import json

import httpx
import pytest

import kb
from kb.cli.listening import allowed_hosts
from kb.server.app import create_app
from tests.server.threads import in_thread
from tests.support import reference_description

BODY = json.dumps(reference_description("four-bar"))
OTHER_BODY = json.dumps(reference_description("rssr"))
CAD = "https://cad.example"


def client_of(app):
    """No socket is opened: requests go straight to the application."""
    return httpx.AsyncClient(transport=httpx.ASGITransport(app), base_url="http://localhost/v1")


def test_a_save_over_a_newer_one_gets_409_and_history_brings_back(own_database):
    async def session():
        async with client_of(create_app([CAD], allow_writes=True)) as api:
            assert (await api.post("/add?name=a/b", content=BODY)).json()["revision"] == 1
            assert (await api.post("/add?name=a/b", content=BODY)).status_code == 409
            save = "/add?name=a/b&if_revision=1"
            assert (await api.post(save, content=OTHER_BODY, headers={"Origin": CAD})).json()["revision"] == 2
            late = await api.post(save + "&lang=ru", content=BODY)
            assert (late.status_code, "уже версия 2" in late.json()["detail"]) == (409, True)
            foreign = await api.post("/remove?name=a/b", headers={"Origin": "https://other.example"})
            assert (foreign.status_code, (await api.post("/add?name=four-bar")).status_code) == (403, 400)
            assert (await api.post("/remove?name=a/b&if_revision=2")).json()["revision"] == 3
            assert [row["name"] for row in (await api.get("/history")).json()] == ["a/b"]
            assert (await api.get("/history?name=a/b&restore=1")).status_code == 400
            rows = (await api.post("/history?name=a/b&restore=1")).json()
            assert rows == (await api.get("/history?name=a/b")).json()
            assert (await api.get("/show/a/b")).json()["revision"] == len(rows) == 4

    in_thread(session)
    assert kb.load("a/b").joints == kb.from_bytes(BODY).joints


def test_a_server_changes_nothing_unless_allowed_and_answers_only_to_its_names(own_database):
    async def session():
        hosts = allowed_hosts("127.0.0.1", ["KB.example", "*.team.example", "база.example"], is_public=False)
        async with client_of(create_app(hosts=hosts)) as api:
            for path in ("/add", "/remove?name=mine", "/history?name=mine&forget=true"):
                assert (await api.post(path, content=BODY)).status_code == 403
            own = (
                "localhost:80",
                "127.0.0.1",
                "[::1]:8000",
                "Kb.Example.",
                "a.team.example",
                "xn--80aabz.example",
            )
            foreign = ("other.example", "localhost.other.example", "myteam.example", "", "[")
            for host in (*own, *foreign):
                answer = await api.get("/health", headers={"Host": host})
                assert answer.status_code == (204 if host in own else 400), host
            assert "--allow-host" in answer.json()["detail"]

    kb.add(kb.from_bytes(BODY), name="mine")
    in_thread(session)
    assert kb.table("mechanisms", origin="user")["name"].tolist() == ["mine"]


@pytest.mark.parametrize("command", ["serve", "dashboard"])
@pytest.mark.parametrize("name", ["http://kb.example", "kb.example:8000", "a b"])
def test_an_address_is_no_host_name(cli, command, name):
    assert "without http://" in cli(command, "--allow-host", name).err
