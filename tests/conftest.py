import gc
import json
import os
import shutil
from collections import defaultdict
from dataclasses import dataclass
from itertools import count

import pytest
from hypothesis import HealthCheck, settings

from tests.browser.visitor import CHROMIUM, Visitor, running_chromium, running_dashboard

# The matrices are small, and BLAS threads only fight the test workers for cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# With so many libraries loaded, each full collection is slow.
gc.set_threshold(50_000, 20, 20)

settings.register_profile(
    "quick",
    derandomize=True,
    max_examples=25,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")


@pytest.fixture(scope="session", autouse=True)
def shared_database(tmp_path_factory):
    """Tests that only read share one database; none ever sees the user's own."""
    path = tmp_path_factory.mktemp("database") / "kb.sqlite"
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("KB_DATABASE_URL", f"sqlite:///{path}")
        patch.delenv("KB_LANG", raising=False)
        yield path


@pytest.fixture
def own_database(shared_database, tmp_path, monkeypatch):
    """A copy of the shared database, for a test that writes."""
    from kb.store.database import reading

    with reading("mechanisms"):
        path = shutil.copy(shared_database, tmp_path / "own.sqlite")
    monkeypatch.setenv("KB_DATABASE_URL", f"sqlite:///{path}")
    return path


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def cli(capsys, monkeypatch):
    """`cli("query", "VPV", "--format", "json").json`, run in this process."""
    from kb.cli.main import run

    def call(*arguments):
        with monkeypatch.context() as patch:
            patch.setenv("KB_DATABASE_URL", os.environ["KB_DATABASE_URL"])
            status = run([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return call


@pytest.fixture
def view(monkeypatch):
    """`view("pair", code="ШЖ3", lang="ru")`: the page run under AppTest with that URL."""
    from streamlit.testing.v1 import AppTest

    # Each AppTest would search all installed packages for components, which takes longer than most pages.
    monkeypatch.setattr("streamlit.components.v2.manifest_scanner.scan_component_manifests", list)

    def open_view(name, /, **query):
        app = AppTest.from_string(
            "from dashboards.navigation import VIEWS, page\n"
            "from dashboards.messages import errors_shown\n"
            "import streamlit as st, importlib\n"
            "st.navigation([page(name) for name in VIEWS])\n"
            f"with errors_shown(): importlib.import_module('dashboards.views.{name}').show()",
            default_timeout=120,
        )
        app.query_params.update(query)
        app.run()
        assert not app.exception, app.exception
        return app

    return open_view


@pytest.fixture(scope="session")
def dashboard_url(chromium, tmp_path_factory):
    with running_dashboard(tmp_path_factory.mktemp("dashboard") / "kb.sqlite", "--no-browser") as url:
        yield url


@pytest.fixture(scope="session")
def chromium():
    if not CHROMIUM:
        pytest.skip("Chromium is not installed")
    with running_chromium() as browser:
        yield browser


@pytest.fixture
def visitor(chromium, dashboard_url):
    """`visitor("ru", narrow=True, dark=True)`: somebody new, whose pages must not fail or call elsewhere."""
    visitors = []

    def arrive(lang="en", *, url=dashboard_url, **screen):
        visitors.append(Visitor(chromium, url, lang, **screen))
        return visitors[-1]

    yield arrive
    for each in visitors:
        each.tab.context.close()
    assert not [fault for each in visitors for fault in each.faults]


@pytest.fixture
def tab(visitor):
    """A new visitor's browser tab: `tab.goto("/pair?code=ШЖ3")`."""
    return visitor().tab


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    """The browser tests go to one worker, where they share a dashboard and a browser."""
    if not config.getoption("thorough"):
        items[:] = quick(items)
    for item in items:
        if item.get_closest_marker("browser"):
            item.add_marker(pytest.mark.xdist_group("browser"))


def pytest_addoption(parser):
    parser.addoption("--thorough", action="store_true", help="also the slowest tests, and every case")


def quick(items):
    cases = defaultdict(count)
    return [
        item
        for item in items
        if not item.get_closest_marker("thorough")
        and not (item.get_closest_marker("sampled") and next(cases[item.function]) % 3)
    ]
