"""A mechanism as rows of cells: what CSV, workbooks, GraphML and the workbench's editor share."""

from collections.abc import Iterable, Mapping
from typing import Any

from kb.formats.description import TABLES, as_typed, keys_of
from kb.formats.doubts import doubts
from kb.formats.table import cell_values
from kb.formats.table.keys import shape
from kb.formats.table.reading import TableReader
from kb.formats.table.sheets import Row, Sheet
from kb.model.checking import length_ends
from kb.model.joint import Joint
from kb.model.mechanism import Mechanism
from kb.text import msg

_SPREAD = {"links": ("link1", "link2", "more_links"), "at": ("x", "y", "z")}
COLUMNS = ("joint", *(column for key in keys_of(Joint) for column in _SPREAD.get(key, [key])))
FLAGS = tuple(key for key, field in Joint.model_fields.items() if shape(field.annotation) == "flag")
"""The columns that hold a truth value."""
NUMBERS = (*"xyz", *(key for key, field in Joint.model_fields.items() if shape(field.annotation) == "number"))
"""The columns that hold one number."""

Grid = list[list[Any]]


def to_rows(mechanism: Mechanism) -> list[dict[str, Any]]:
    """A row for each joint, with all of `COLUMNS`; a cell is text, a number, a truth value or None."""
    rows = []
    for name, entry in as_typed(mechanism)["joints"].items():
        first, second, *more = entry.pop("links")
        row = {"joint": name, "link1": first, "link2": second} | dict.fromkeys(FLAGS, False) | _cells(entry)
        row |= dict(zip("xyz", mechanism.joints[name].at or (), strict=False))
        row["more_links"] = cell_values.names_cell(more) or None
        rows.append({column: row.get(column) for column in COLUMNS})
    return rows


def from_rows(
    rows: Iterable[Mapping[str, Any]],
    base: Mechanism | None = None,
    *,
    ground: str | None = None,
    name: str | None = None,
    units: str | None = None,
) -> Mechanism:
    """The mechanism with these joints. The rest comes from `base`, less what has lost its link or joint."""
    records = list(rows)
    titles = list(dict.fromkeys(key for record in records for key in record)) or list(COLUMNS)
    cells = ([cell_values.tidy(record.get(title)) for title in titles] for record in records)
    # An editor's empty row still has its unticked box.
    filled = [
        Row(n, row) for n, row in enumerate(cells, 1) if any(c is not None and c is not False for c in row)
    ]
    sheet = Sheet("", [Row(0, titles), *filled])
    reader = TableReader([sheet], usual_sign=".,")
    reader.read(sheet)
    sheet.rows[0].take()  # An editor has every column, used or not.
    kept = base.to_dict() if base else {}
    settings = {"ground": ground, "mechanism": name, "units": units}
    for key, value in settings.items():
        if chosen := value or reader.settings.get(key) or kept.get("name" if key == "mechanism" else key):
            reader.settings[key] = chosen
    description = kept | reader.description("mechanism")
    lost = _drop_orphans(description, base) if base else []
    note = msg("Left out, because their links or joints are gone: {names}.")
    notes = [note.format(names=", ".join(lost))] if lost else []
    mechanism = Mechanism.from_dict(description)
    return mechanism.with_notes(*reader.notes(mechanism), *notes, *doubts(mechanism))


def _drop_orphans(description: dict[str, Any], base: Mechanism) -> list[str]:
    joints = description["joints"]
    links = {link for joint in joints.values() for link in joint.get("links", ())}
    places = {*joints, *(name for name, point in base.points.items() if point.link in links)}
    while adrift := {
        name
        for name, point in base.points.items()
        if name in places and not {point.start, point.towards} <= {None, *places}
    }:
        places -= adrift
    stays = {
        "couplings": lambda name: set(base.couplings[name].joints) <= joints.keys(),
        "points": lambda name: name in places,
        "lengths": lambda name: set(length_ends(base, name)) <= places,
        "bodies": lambda name: name in links,
        "loads": lambda name: base.loads[name].link in links and base.loads[name].point in (None, *places),
    }
    lost = [(table, name) for table, test in stays.items() for name in getattr(base, table) if not test(name)]
    for table, name in lost:
        del description[table][name]
    return [name for _, name in lost]


def to_grids(mechanism: Mechanism) -> dict[str, Grid]:
    """Each section with its headings first. The settings repeat in every row, so rows can be sorted."""
    description = as_typed(mechanism)
    settings = {"ground": mechanism.ground, "units": mechanism.units, "mechanism": mechanism.name}
    settings |= _cells({"gravity": description.get("gravity")})
    sections = {"joints": [_unticked_as_empty(row) | settings for row in to_rows(mechanism)]}
    for table in list(TABLES)[1:]:
        sections[table] = [
            {"name": name} | _cells(entry if isinstance(entry, dict) else {"length": entry})
            for name, entry in description.get(table, {}).items()
        ]
    sections["about"] = [
        {"name": key} | (value if isinstance(value, dict) else {"en": cell_values.as_cell(value)})
        for key, value in description.get("about", {}).items()
    ]
    return {section: _grid(rows) for section, rows in sections.items() if rows}


def _unticked_as_empty(row: dict[str, Any]) -> dict[str, Any]:
    return {key: None if cell is False else cell for key, cell in row.items()}


def _cells(entry: dict[str, Any]) -> dict[str, Any]:
    return {key: cell_values.as_cell(value) for key, value in entry.items()}


def _grid(rows: list[dict[str, Any]]) -> Grid:
    keys = dict.fromkeys(key for row in rows for key in row)
    used = [key for key in keys if any(row.get(key) is not None for row in rows)]
    return [used, *([row.get(key) for key in used] for row in rows)]
