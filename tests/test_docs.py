"""The manual's examples run, its links lead somewhere, and its diagram is the schema."""

import re

import pytest

from kb.api import backup
from kb.store.tables import whole_schema
from tests.examples import BLOCK, run_examples
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def read(page):
    return page.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(read(page))], ids=lambda page: page.name
)
def test_examples_run(page, request, cli, tmp_path, monkeypatch):
    backup.prepare()
    request.getfixturevalue("own_database")
    monkeypatch.chdir(tmp_path)
    run_examples(read(page), cli)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_pages_and_headings(page):
    prose = re.sub(r"```.*?```|\$\$.*?\$\$", "", read(page), flags=re.DOTALL)
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)(?:#([^)]*))?\)", prose):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", read(target), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings
            ]


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in read(PAGES[0])] == []


def schema_diagram():
    tables = whole_schema().tables.values()
    keys = {
        (table.name, key.referred_table.name) for table in tables for key in table.foreign_key_constraints
    }
    lines = [
        f"    {name} --> {' & '.join(sorted(to for of, to in keys if of == name))}"
        for name in sorted(dict(keys))
    ]
    alone = [f"    {table.name}" for table in tables if not any(table.name in key for key in keys)]
    return "\n".join(["```mermaid", "flowchart RL", *lines, *alone, "```"])


def test_the_diagram_is_the_schema():
    assert schema_diagram() in read(ROOT / "docs" / "database.md"), schema_diagram()
