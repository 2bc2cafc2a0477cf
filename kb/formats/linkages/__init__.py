"""The files of two planar linkage programs, Pyslvs and Linkage. They are read, and not written."""

import re

from kb.formats.registry import Format

REMARKS = r"(?:\s++|#\[(?:(?!#\[).)*?#\][^\n]*+|#[^\n]*+)*+"
"""Of Pyslvs, with the space round them: `#[ … #]`, or from `#` to the end of the line."""
EXPRESSION = re.compile(REMARKS + r"M\s*+\[", re.S)
"""How a bare expression of Pyslvs starts, after any remarks."""
_PROJECT = re.compile(r"""(?:^|[{,] ?)(?:mechanism:\s++["']?M\[|pyslvs_ver: )""", re.M)

FORMATS = (
    Format(
        title="Pyslvs",
        extensions=(".pyslvs",),
        media_type="text/plain",
        reader=f"{__name__}.pyslvs",
        position=20,
        is_lossless=False,
        signature=b"\x80",
        member=b"pyslvs_ver",
        recognises=lambda text: EXPRESSION.match(text) or _PROJECT.search(text),
    ),
    Format(
        title="Linkage",
        extensions=(".linkage2",),
        media_type="application/xml",
        reader=f"{__name__}.linkage2",
        position=21,
        is_lossless=False,
        recognises=re.compile(r"\s*+(?:<\?[^>]*+>\s*+)?<linkage2\b").match,
        xml_roots=("linkage2",),
    ),
)
