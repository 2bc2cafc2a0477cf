"""A table of joints in an OpenDocument spreadsheet, packed (ODS) or as one XML file (FODS)."""

import io
import re
import zipfile
from collections.abc import Iterator
from datetime import date, time
from typing import Any

from kb.cells import from_spreadsheet_cell
from kb.errors import KbError
from kb.formats import limits
from kb.formats.description import Written
from kb.formats.registry import Source
from kb.formats.table import ODS_MEDIA_TYPE
from kb.formats.table.cell_values import Spoilt
from kb.formats.table.joint_rows import to_grids
from kb.formats.table.sheets import Sheet, column_letters
from kb.formats.table.workbooks import read_sheets, unpacked
from kb.formats.xml import Node, parse, serialised
from kb.model.mechanism import Mechanism
from kb.text import msg

_NAMESPACE = "urn:oasis:names:tc:opendocument:xmlns:{}:1.0"
_VERSION = "1.2"
_CELLS = ("table:table-cell", "table:covered-table-cell")
_ASIDES = ("office:annotation", "draw:frame")
_SPACING = re.compile(r"(\t|(?<![^ \t]) )")
"""White space that would be collapsed if it were written as it is."""


def read(source: Source) -> Mechanism:
    if source.text:
        return read_sheets(_sheets(source.root), source.name)
    with unpacked(source.data) as archive:
        if b"encryption-data" in archive.read("META-INF/manifest.xml"):
            raise KbError(msg("the workbook has a password; save it without one."))
        sheets = _sheets(parse(archive.read("content.xml").decode("utf-8-sig")))
    return read_sheets(sheets, source.name)


def _within(node: Node, *tags: str) -> Iterator[Node]:
    """The outermost elements with these tags: rows may stand in groups, and a chart has its own table."""
    waiting = node.all()[::-1]
    while waiting:
        if (child := waiting.pop()).tag in tags:
            yield child
        elif child.tag not in _ASIDES:
            waiting += child.all()[::-1]


def _sheets(root: Node) -> list[Sheet]:
    hidden = {
        style.get("style:name")
        for style in _within(root, "style:style")
        if any(part.get("table:display") == "false" for part in style)
    }
    sheets = []
    for table in (
        table for book in _within(root, "office:spreadsheet") for table in _within(book, "table:table")
    ):
        title, merged = table.get("table:name", ""), list[tuple[int, int, int]]()
        if table.get("table:style-name", "") in hidden:
            sheets.append(Sheet(title, is_closed=True))
        else:
            sheets.append(Sheet.of(title, _lines(table, merged)))
            sheets[-1].fill_down(merged)
            limits.check_cells(sum(len(row.cells) for sheet in sheets for row in sheet.rows))
    return sheets


def _count(node: Node, attribute: str) -> int:
    typed = node.get(attribute, "")
    return int(typed) if typed.isascii() and typed.isdigit() and len(typed) < 10 else 1


def _lines(table: Node, merged: list[tuple[int, int, int]]) -> Iterator[tuple[int, list[Any]]]:
    """Equal rows and cells are stored once with a count, which for empty ones runs to the sheet's edge."""
    number, total = 1, 0
    for row in _within(table, "table:table-row"):
        cells: list[Any] = []
        column = 0
        for cell in _within(row, *_CELLS):
            value = _value(cell, f"{table.get('table:name')}!{column_letters(column)}{number}")
            repeats = _count(cell, "table:number-columns-repeated")
            if value is not None and len(cells) <= limits.MAX_COLUMNS:
                cells += [None] * (min(column, limits.MAX_COLUMNS) - len(cells))
                if (height := _count(cell, "table:number-rows-spanned")) > 1:
                    merged.append((column, number, number + height - 1))
                cells += [value] * min(repeats, limits.MAX_COLUMNS + 1)
            column += repeats
        repeats = _count(row, "table:number-rows-repeated")
        for offset in range(repeats if cells else 0):
            limits.check_cells(total := total + len(cells))
            yield number + offset, cells
        number += repeats


def _value(cell: Node, address: str) -> Any:
    kind, shown = cell.get("office:value-type"), "\n".join(map(_text, _within(cell, "text:p", "text:h")))
    if cell.get("calcext:value-type") == "error":
        return Spoilt.by_error(address, shown)
    if cell.get("table:formula") and kind is None and not shown:
        return Spoilt.unsaved(address, cell.get("table:formula", ""))
    try:
        if kind in ("float", "percentage", "currency"):
            number = float(cell.get("office:value", ""))
            return int(number) if number.is_integer() and abs(number) < 2**53 else number
        if kind == "date":
            return date.fromisoformat(cell.get("office:date-value", "")[:10])
    except ValueError:
        return Spoilt.by_error(address, shown)
    if kind == "time":
        return time()
    if kind == "boolean":
        return cell.get("office:boolean-value") == "true"
    return cell.get("office:string-value", shown).strip() or None


def _text(paragraph: Node) -> str:
    """Runs of spaces, tabs and line breaks are elements."""
    for node in paragraph.iter():
        if isinstance(node, Node) and node.tag == "text:s":
            node.text = " " * min(_count(node, "text:c"), limits.MAX_COLUMNS)
        elif node.tag in ("text:tab", "text:line-break"):
            node.text = "\t" if node.tag == "text:tab" else "\n"
    return "".join(paragraph.itertext())


def write(mechanism: Mechanism) -> Written:
    content = _root("office:document-content", "office", "table", "text")
    book = content.add("office:body").add("office:spreadsheet")
    for section, grid in to_grids(mechanism).items():
        table = book.add("table:table", **{"table:name": section})
        table.add("table:table-column", **{"table:number-columns-repeated": len(grid[0])})
        for line in grid:
            row = table.add("table:table-row")
            for value in line:
                _put(row.add("table:table-cell"), value)
    manifest = _root("manifest:manifest", "manifest")
    for path, media_type in (("/", ODS_MEDIA_TYPE), ("content.xml", "text/xml")):
        manifest.add("manifest:file-entry", **{"manifest:full-path": path, "manifest:media-type": media_type})
    with zipfile.ZipFile(output := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("mimetype", ODS_MEDIA_TYPE, zipfile.ZIP_STORED)
        archive.writestr("META-INF/manifest.xml", serialised(manifest))
        archive.writestr("content.xml", serialised(content, indented=False))
    return Written(output.getvalue())


def _root(tag: str, *prefixes: str) -> Node:
    namespaces = {f"xmlns:{prefix}": _NAMESPACE.format(prefix) for prefix in prefixes}
    return Node(tag, namespaces | {f"{prefixes[0]}:version": _VERSION})


def _put(cell: Node, value: Any) -> None:
    if isinstance(value, bool):
        cell.attrib |= {"office:value-type": "boolean", "office:boolean-value": str(value).lower()}
    elif isinstance(value, int | float):
        cell.attrib |= {"office:value-type": "float", "office:value": repr(value)}
    elif value is not None:
        cell.set("office:value-type", "string")
        # The reader takes one apostrophe off what looks like a guarded formula.
        value = value if from_spreadsheet_cell(value) == value else f"'{value}"
    for line in str(value).split("\n") if value is not None else ():
        first, *others = _SPACING.split(line)
        paragraph = cell.add("text:p", first)
        for space, rest in zip(others[::2], others[1::2], strict=True):
            paragraph.add("text:tab" if space == "\t" else "text:s").tail = rest
