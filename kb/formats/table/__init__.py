"""A table of joints, a joint a row, as CSV, XLSX or ODS.

The other parts of a mechanism follow as sections, each a `[points]` or the like with headings of its own.
"""

from typing import Any

from kb.formats.registry import Format

ODS_MEDIA_TYPE = "application/vnd.oasis.opendocument.spreadsheet"


def _has_headings(text: str) -> bool:
    from kb.formats.table.csv import has_headings

    return has_headings(text)


FORMATS = (
    Format(
        title="CSV",
        extensions=(".csv",),
        media_type="text/csv",
        reader=f"{__name__}.csv",
        writer=f"{__name__}.csv",
        position=2,
        recognises=_has_headings,
        also_named=(".tsv", ".xlsx", ".ods"),
    ),
    Format(
        title="XLSX",
        extensions=(".xlsx",),
        media_type="application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        reader=f"{__name__}.xlsx",
        writer=f"{__name__}.xlsx",
        position=3,
        signature=b"PK\x03\x04",
    ),
    Format(
        title="ODS",
        extensions=(".ods",),
        media_type=ODS_MEDIA_TYPE,
        reader=f"{__name__}.ods",
        writer=f"{__name__}.ods",
        position=3,
        signature=b"PK\x03\x04",
        member=b"META-INF/manifest.xml",
        xml_roots=("office:document",),
    ),
)


def __getattr__(name: str) -> Any:
    if name not in ("COLUMNS", "to_rows", "from_rows"):
        raise AttributeError(name)
    from kb.formats.table import joint_rows

    return getattr(joint_rows, name)
