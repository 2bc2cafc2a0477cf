"""TOML, the mechanism file."""

import re

from kb.formats import json
from kb.formats.registry import Format

_TYPE = re.compile(r"""\btype["']?[ \t]*=[ \t]*["']""", re.I)
_START = re.compile(r"^[ \t]*+(\[joints|ground[ \t]*=)", re.I | re.M)

FORMATS = (
    Format(
        title="TOML",
        extensions=(".toml",),
        media_type="application/toml",
        reader=f"{__name__}.reading",
        writer=f"{__name__}.writing",
        position=0,
        recognises=lambda text: not json.START.match(text) and _TYPE.search(text),
        suspects=lambda text: _START.search(text[:10_000]),
    ),
)
