"""Visitors are kept apart, their words stay words, and the dashboard starts anywhere."""

import http.client
import json
import os
import re
from contextlib import closing
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from dashboards.navigation import VIEWS
from tests.browser.visitor import running_dashboard
from tests.support import reference_description

pytestmark = pytest.mark.browser
ODD = "<u>u</u> *b* $x$ :red[r] :smile: -> www.a.test"


def with_odd_names():
    text = json.dumps(reference_description("four-bar"))
    for name in ("four-bar", "rocker", "C"):
        text = text.replace(f'"{name}"', f'"{name[0]} {ODD}"')
    return text.encode()


def assert_only_text(me):
    shown = me.page.inner_text().replace("\u2060", "")
    assert ODD in shown
    expect(me.page.locator("u, em, .katex, [href*='//www.a.test']")).to_have_count(0)
    # Wherever the name starts, all of it follows.
    assert not re.findall(f"<u>(?!{re.escape(ODD[3:])}).*", shown)


def test_odd_names_stay_text_and_an_upload_stays_its_visitors_until_saved(visitor):
    me, other = visitor(), visitor()
    me.open("/workbench")
    me.upload("odd.json", with_odd_names())
    for section in ("Remove overconstraint", "Motion", "Analysis"):
        me.press(section)
        assert_only_text(me)

    other.open(me.tab.url)
    expect(other.page.get_by_role("heading", name="four-bar")).to_be_visible()
    expect(other.page).not_to_contain_text("a.test")

    me.press("Save or export")
    me.press("Save")
    assert_only_text(me)
    other.search("smile")
    assert_only_text(other)
    other.click(other.page.locator(".kb-card"))
    assert_only_text(other)
    other.page.get_by_role("button", name="Remove").click()
    other.click(other.tab.get_by_role("button", name="Yes, remove it"))
    assert_only_text(other)


@pytest.mark.thorough
def test_a_first_start_without_terminal_or_browser_serves_every_page_read_only(visitor, tmp_path):
    home, output = tmp_path / "home", tmp_path / "output.txt"
    home.mkdir()
    environment = {key: value for key, value in os.environ.items() if "DISPLAY" not in key}
    environment |= {"HOME": str(home), "PATH": "", "BROWSER": str(tmp_path / "no-browser")}
    options = (tmp_path / "kb.sqlite", "--read-only", "--lang", "ru")
    with (
        output.open("w") as file,
        running_dashboard(*options, env=environment, stdout=file, stderr=file) as url,
    ):
        me = visitor("ru", url=url)
        me.open("/workbench?tab=keep")
        expect(me.page).to_contain_text("только на чтение")
        expect(me.page.get_by_role("button", name=re.compile("Сохранить|Удалить"))).to_have_count(0)
        for view in VIEWS.values():
            if view.in_menu:
                me.menu(view.title.ru)
                expect(me.tab).to_have_title(re.compile("[а-яА-Я].* · kb"))
                me.search(view.title.ru)
                assert (me.tab.title(), me.query) == ("Поиск · kb", {"q": view.title.ru, "lang": "ru"})
        me.search("Уатт")
        expect(me.page.get_by_role("link", name="Шестизвенник Уатта")).to_be_visible()
    assert output.read_text(encoding="utf-8").splitlines() == [f"Панель: {url}/ (остановка — Ctrl-C)"]


@pytest.mark.parametrize(("host", "status"), [("localhost", 101), ("127.0.0.1", 101), ("other.example", 403)])
def test_the_writable_dashboard_opens_a_session_only_under_its_own_names(dashboard_url, host, status):
    port = urlsplit(dashboard_url).port
    headers = {"Host": f"{host}:{port}", "Origin": f"http://{host}:{port}", "Sec-WebSocket-Version": "13"}
    headers |= {"Connection": "Upgrade", "Upgrade": "websocket", "Sec-WebSocket-Key": "A" * 22 + "=="}
    with closing(http.client.HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
        connection.request("GET", "/_stcore/stream", headers=headers)
        assert connection.getresponse().status == status
