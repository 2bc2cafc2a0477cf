"""Formats and joint types are declared once, and all that lists them agrees."""

import subprocess
import sys

import pytest

from kb import formats
from kb.formats import files, registry
from kb.model.joints.types import JOINT_TYPES
from kb.resources import read_seed
from tests.support import ROOT, reference_mechanism

NEW_FORMAT = """
import json
from kb.formats.description import Written, named
from kb.formats.registry import Format

FORMATS = (
    Format(title="Own", extensions=(".own",), media_type="text/plain", reader=__name__, writer=__name__,
           signature=b"OWN"),
)

def read(source):
    return named(json.loads(source.data[3:]), source.name)

def write(mechanism):
    return Written(b"OWN" + json.dumps(mechanism.to_dict()).encode())
"""


def test_a_new_format_is_one_package(tmp_path, monkeypatch, request):
    (tmp_path / "own").mkdir()
    (tmp_path / "own" / "__init__.py").write_text(NEW_FORMAT)
    monkeypatch.setattr(formats, "__path__", [*formats.__path__, str(tmp_path)])
    request.addfinalizer(registry.all_formats.cache_clear)
    registry.all_formats.cache_clear()
    four_bar = reference_mechanism("four-bar")
    files.write_file(four_bar, tmp_path / "four-bar.own")
    assert (tmp_path / "four-bar.own").read_bytes().startswith(b"OWN")
    assert files.read_file(tmp_path / "four-bar.own") == four_bar
    assert registry.titles().endswith(", Own")


def test_listing_formats_and_types_loads_no_heavy_library():
    code = (
        "import sys, kb.model.joints.types, kb.formats.registry as r; r.all_formats();"
        "print(*{'numpy', 'pydantic', 'openpyxl'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT).strip() == b""


def test_the_manual_lists_every_format():
    manual = (ROOT / "docs" / "formats.md").read_text(encoding="utf-8")
    for form in registry.all_formats():
        extensions = " ".join(f"`{extension}`" for extension in form.extensions)
        row = f"| {form.title} | {extensions} | "
        assert row in manual
        assert (row + "everything" in manual) == form.is_lossless


@pytest.mark.parametrize(
    "kind", [kind for kind in JOINT_TYPES.values() if kind.formats], ids=lambda kind: kind.name
)
def test_a_types_names_have_the_freedoms_that_the_formats_specifications_give(kind):
    tools = read_seed("tools.toml")
    letters = ["H"] if kind.is_screw else sorted(freedom[0] for freedom in kind.freedoms)
    for form, words in kind.formats.items():
        for word in words:
            cited = tools[form.upper()]["joints"][word]["freedoms"]
            assert sorted(freedom[0] for freedom in cited.split()) == letters
