from pathlib import Path

import pytest

from kb.store.sections import SECTIONS, fingerprint


@pytest.mark.parametrize(
    ("catalogue", "stale", "fresh"),
    [
        ("pairs.po", {"pairs", "tools", "mechanisms"}, {"sources", "materials"}),
        ("calculators.po", {"calculators"}, {"pairs", "mechanisms", "atlas"}),
        ("dashboards.po", set(), set(SECTIONS)),
    ],
)
def test_a_changed_translation_makes_its_sections_stale(catalogue, stale, fresh, monkeypatch, request):
    before = {name: fingerprint(name) for name in SECTIONS}
    read = Path.read_bytes
    monkeypatch.setattr(Path, "read_bytes", lambda path: read(path) + b"#" * (path.name == catalogue))
    fingerprint.cache_clear()
    request.addfinalizer(fingerprint.cache_clear)
    changed = {name for name in SECTIONS if fingerprint(name) != before[name]}
    assert (stale - changed, fresh & changed) == (set(), set())
