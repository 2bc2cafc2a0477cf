"""JSON, in the shape of the mechanism file."""

import re
from typing import Any

from kb.formats.registry import Format

START = re.compile(r"\s*+(?://[^\n]*+\s*+)*+(\{|\[\s*[{\]]|\[\s*\[(?!\w))")

FORMATS = (
    Format(
        title="JSON",
        extensions=(".json",),
        media_type="application/json",
        reader=f"{__name__}.reading",
        writer=f"{__name__}.writing",
        position=1,
        recognises=START.match,
    ),
)


def parse(text: str) -> Any:
    from kb.formats.json import reading

    return reading.parse(text)
