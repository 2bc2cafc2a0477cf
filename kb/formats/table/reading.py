"""Finding the joints among the rows of a sheet, with its titles, settings and sections.

A cell counts as read only once it has been taken into the mechanism; `sheets` names all the others.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import count
from typing import Any

from kb.errors import KbError, LimitError, did_you_mean, given_twice, quoted
from kb.formats.description import assumed_unit, named_few, within
from kb.formats.table import cell_values, habits, headings, records
from kb.formats.table.cell_values import Numbers
from kb.formats.table.records import Columns
from kb.formats.table.rows import TITLE_ROWS, Table, find_section, find_table, no_headings
from kb.formats.table.sheets import Row, Sheet, unread_notes
from kb.model import values
from kb.model.joints.types import canonical_type
from kb.model.mechanism import MAX_JOINTS, Mechanism
from kb.names import folded
from kb.text import Text, msg

_SETTING = re.compile(r"([^:=]{1,40})[:=](.*)", re.S)
_RULE = re.compile(r"[-=:_ ]*")
_REMARK_STARTS = ("#", "//")


class TableReader:
    """Gathers a description from one sheet or several."""

    def __init__(self, sheets: Sequence[Sheet], usual_sign: str, may_spill: bool = False) -> None:
        """`may_spill`: the sign that parts the cells may also stand inside one, and shift those after it."""
        self._sheets, self._may_spill, self._has_headings = sheets, may_spill, False
        self.numbers = Numbers(usual_sign)
        self.settings: dict[str, Any] = {}
        self._assumed: list[Text] = []
        self._tables: dict[str, dict[str, Any]] = {"joints": {}}
        self._title_units: dict[str, Row] = {}
        """Each with the first title that names it."""
        self._ground_marks: list[tuple[str, list[str]]] = []

    def read(self, sheet: Sheet, section: str = "joints") -> None:
        for name, part in _sections(sheet.rows, section):
            if table := find_table(part) if name == "joints" else find_section(part, name):
                if sheet.fault:
                    raise sheet.fault
                if len(part) > MAX_JOINTS + TITLE_ROWS:
                    raise LimitError(msg("a table has at most {n} entries.", n=MAX_JOINTS))
                if name == "joints":
                    self._read_joints(table, sheet.title)
                else:
                    self._read_section(name, table, sheet.title)
            else:
                for row in part:
                    self._take_setting(row)

    def read_cover(self, sheet: Sheet) -> None:
        """A sheet without a table may be about anything, so only settings that fit the joints are taken."""
        links = {link for joint in self._tables["joints"].values() for link in joint.get("links", ())}
        for row in sheet.rows:
            key, value = _setting(row) or (None, None)
            is_ground = key == "ground" and str(value) in links and not self._ground_marks
            if is_ground or (
                key != "ground" and folded(str(row.filled[0]).partition(":")[0]) in headings.SETTINGS
            ):
                with suppress(KbError):
                    is_new = key not in self.settings
                    if self._take_setting(row) and is_new:
                        note = msg("`{key}` was taken from the sheet {name}.")
                        self._assumed.append(note.format(key=key, name=quoted(sheet.title)))

    def mechanism(self, default_name: str) -> Mechanism:
        mechanism = Mechanism.from_dict(self.description(default_name))
        return mechanism.with_notes(*self.notes(mechanism))

    def description(self, default_name: str) -> dict[str, Any]:
        if not self._tables["joints"]:
            raise KbError(msg("the table has no joints.")) if self._has_headings else no_headings()
        ground = self._ground()
        if "units" not in self.settings and (unit := self._title_unit):
            self._set("units", unit)
            (title := self._title_units[unit]).take()
            note = msg("The unit {unit} was taken from the title {title}.")
            self._assumed.append(
                note.format(unit=quoted(unit), title=quoted(" ".join(map(str, title.filled))))
            )
        settings = self.settings | {"ground": ground}
        description = {"name": settings.pop("mechanism", default_name)} | settings | self._tables
        self._assumed += habits.unify_links(description)
        return description

    def notes(self, mechanism: Mechanism) -> list[Text]:
        """What was not read, and then what was assumed."""
        unit = [] if "units" in self.settings else assumed_unit(mechanism)
        note = msg("These numbers were read as fractions, and not as thousands: {names}.")
        guessed = [note.format(names=named_few(map(quoted, self.numbers.guessed)))] * bool(
            self.numbers.guessed
        )
        return [*unread_notes(self._sheets), *self._assumed, *guessed, *unit]

    @property
    def _title_unit(self) -> str | None:
        return next(iter(self._title_units)) if len(self._title_units) == 1 else None

    def _read_joints(self, table: Table, sheet_title: str) -> None:
        columns, head, self._has_headings = table.columns, table.head[0], True
        body = [row for row in table.body if row.cells != head.cells]
        rows, captions = self._sorted_out(table, body)
        self._title_units = _units_in(sheet_title, captions) | self._title_units
        cells = [row.cells for row in rows if not _is_hashed(row) or len(row.filled) > 2]
        habits.find_types(columns, cells)
        habits.find_names(columns, cells)
        with within(head.place):
            if "type" not in columns.keys:
                columns.check()
                raise KbError(msg("there is no column `type`."))
            rows = [row for row in rows if _is_joint(columns, row)]
            self._take_headings(table, columns.set_aside_foreign([row.cells for row in rows]))
        self._assumed += columns.part_links([row.cells for row in rows])
        self._learn_numbers(columns, rows)
        entries = [(row, self._entry(columns, row)) for row in rows]
        taken = {entry.get("joint") or entry.get("number") for _, entry in entries}
        spare = (name for n in count(1) if (name := f"J{n}") not in taken)
        for row, entry in entries:
            with within(row.place):
                self._add_joint(entry.get("joint") or entry.get("number") or next(spare), entry)
        self._doubt_hashed(rows)

    def _sorted_out(self, table: Table, body: Sequence[Row]) -> tuple[list[Row], list[Row]]:
        """Takes the settings and the rules; gives the rows that may be entries, and the captions."""
        captions = [row for row in table.titles if not self._take_setting(row)]
        rows = []
        for row in body:
            if _is_rule(row):
                row.take()
            elif not self._take_setting(row):
                if len(row.filled) == 1 or (len(row.filled) == 2 and str(row.filled[0]).endswith(":")):
                    captions.append(row)
                else:
                    rows.append(row)
        return rows, captions

    def _take_headings(self, table: Table, known: dict[str, str]) -> None:
        table.columns.check(known)
        for unit in sorted(table.columns.units):
            self._set("units", unit)
        for row in (*table.head, *(row for row in table.body if row.cells == table.head[0].cells)):
            row.headings = table.columns.titles
            row.take(table.columns.read)

    def _doubt_hashed(self, rows: Sequence[Row]) -> None:
        """`#1` may be a name. Among other names, it may as well be an entry that was meant to be left out."""
        if 0 < len(hashed := [quoted(row.filled[0]) for row in rows if _is_hashed(row)]) < len(rows):
            note = msg("These rows look like remarks, but hold joints and were read: {names}.")
            self._assumed.append(note.format(names=named_few(hashed)))

    def _learn_numbers(self, columns: Columns, rows: Sequence[Row]) -> None:
        cells = [
            (key or "", cell) for row in rows for key, cell in zip(columns.keys, row.cells, strict=False)
        ]
        numeric = (cell for key, cell in cells if "." in key or key == "pitch")
        self.numbers.learn(numeric)
        if unit := habits.unit_in_cells(cell for key, cell in cells if key.startswith("at.")):
            self._set("units", unit)
        self.numbers.unit = self.settings.get("units", self._title_unit)

    def _entry(self, columns: Columns, row: Row) -> dict[str, Any]:
        with within(row.place):
            last = max(i for i, key in enumerate(columns.keys) if key or columns.titles[i])
            if self._may_spill and (beyond := [cell for cell in row.cells[last + 1 :] if cell is not None]):
                raise KbError(
                    msg(
                        "{value} stands under no heading. If commas part the cells, decimals take a point.",
                        value=quoted(beyond[0]),
                    )
                )
            entry = columns.entry(row.cells, self.numbers)
        row.headings = columns.titles
        row.take(columns.read)
        return entry

    def _add_joint(self, name: str, entry: dict[str, Any]) -> None:
        self._add("joints", name, records.as_joint(entry))
        for key in ("mechanism", "units", "gravity"):
            if key in entry:
                self._set(key, entry[key])
        if "ground" in entry:
            self._ground_marks.append((entry["ground"], entry.get("links", [])))

    def _add(self, table: str, name: str, entry: Any) -> None:
        if name in self._tables.setdefault(table, {}):
            raise given_twice(name)
        self._tables[table][name] = entry

    def _read_section(self, section: str, table: Table, sheet_title: str) -> None:
        columns, head = table.columns, table.head[0]
        # Two cells are a whole entry here, so only a single cell can be a setting.
        body = [row for row in table.body if row.cells != head.cells]
        _, captions = self._sorted_out(table, [row for row in body if len(row.filled) == 1])
        with within(head.place):
            self._take_headings(table, headings.section_columns(section))
            if section != "about":
                self._take_section_unit(_units_in(sheet_title, captions))
        self.numbers.learn(cell for row in body for cell in row.filled[1:] if section != "about")
        for row in (row for row in body if len(row.filled) > 1):
            try:
                entry = self._entry(columns, row)
            except KbError:
                if _is_hashed(row) or _is_rule(row):
                    continue
                raise
            with within(row.place):
                name = values.name(entry.pop("name", ""))
                self._add(section, name, _section_value(section, name, entry))

    def _take_section_unit(self, units: dict[str, Row]) -> None:
        """Its title must not be overruled silently by the unit of the joints."""
        if len(units) == 1 and (known := self.settings.get("units", self._title_unit)):
            for unit in (known, *units) if known not in units else ():
                self._set("units", unit)
        elif len(units) == 1:
            self._title_units = units
        self.numbers.unit = self.settings.get("units", self._title_unit)

    def _take_setting(self, row: Row) -> bool:
        if not (setting := _setting(row)):
            return False
        key, cell = setting
        with within(row.place):
            self._set(key, (self.numbers.several if key == "gravity" else cell_values.name)(cell))
        row.take()
        return True

    def _set(self, key: str, value: Any) -> None:
        value = values.length_unit(value) if key == "units" else value
        if self.settings.setdefault(key, value) != value:
            raise KbError(
                msg(
                    "`{key}` is both {first} and {second}; a table holds one mechanism, in one unit.",
                    key=key,
                    first=quoted(self.settings[key]),
                    second=quoted(value),
                )
            )

    def _ground(self) -> str:
        links = [link for joint in self._tables["joints"].values() for link in joint.get("links", ())]
        spelt = {link.casefold(): link for link in links} | {link: link for link in links}
        marks = list(dict.fromkeys(spelt.get(m) or spelt.get(m.casefold(), m) for m, _ in self._ground_marks))
        # Among numbered links, a 1 in some of the rows is a tick, and in the first or in all a name.
        are_ticks = marks == ["1"] and 1 < len(self._ground_marks) < len(self._tables["joints"])
        if len(marks) == 1 and marks[0] in links and not are_ticks:
            self._set("ground", marks[0])
        elif held := self._marked_joints(links):
            # A tick marks the joints on the ground, which is the link that they share.
            links = [link for link in held[0] if all(link in others for others in held)]
            if len(links) == 1:
                self._set("ground", links[0])
            elif not links:
                raise KbError(msg("The joints ticked in the column `ground` share no link."))
        if "ground" in self.settings:
            return self.settings["ground"]
        if not (guess := records.obvious_ground(links)):
            raise KbError(
                msg(
                    "The ground is not named: add a column `ground` with the name of the link that stands "
                    "still."
                )
            )
        self._assumed.append(guess[1])
        return guess[0]

    def _marked_joints(self, links: list[str]) -> list[list[str]]:
        held = []
        for mark, joined in self._ground_marks:
            try:
                if values.flag(mark):
                    held.append(joined)
            except KbError:
                raise KbError(
                    msg(
                        "The column `ground` must name one link throughout, and {name} does not fit.{hint}",
                        name=quoted(mark),
                        hint=did_you_mean(mark, set(links) - {mark}),
                    )
                ) from None
        return held


def _section_value(section: str, name: str, entry: dict[str, Any]) -> Any:
    if section == "lengths":
        return entry.get("length")
    if section != "about" or len(entry) != 1:
        return entry
    [value] = entry.values()
    return cell_values.names(value) if name == "functions" else value


def _units_in(sheet_title: str, captions: Sequence[Row]) -> dict[str, Row]:
    rows = [*reversed(captions), Row(0, [sheet_title])]
    texts = ((row, [*row.filled, " ".join(map(str, row.filled[:2]))]) for row in rows)
    return {unit: row for row, cells in texts for unit in habits.units_in_titles(cells)}


def _setting(row: Row) -> tuple[str, Any] | None:
    """`ground | frame` in two cells, or `ground: frame` in one."""
    filled = row.filled
    if len(filled) == 1 and (found := _SETTING.fullmatch(str(filled[0]))):
        filled = [found[1], found[2].strip(" \"'")]
    if len(filled) != 2 or filled[1] == "":
        return None
    word = folded(filled[0])
    key = "mechanism" if headings.COLUMNS.get(word) == "joint" else headings.SETTINGS.get(word)
    return (key, filled[1]) if key else None


def _is_rule(row: Row) -> bool:
    """A line drawn with dashes."""
    return all(_RULE.fullmatch(str(cell)) for cell in row.filled)


def _is_hashed(row: Row) -> bool:
    return isinstance(row.filled[0], str) and row.filled[0].startswith(_REMARK_STARTS)


def _is_joint(columns: Columns, row: Row) -> bool:
    """A row that starts as a remark does is one, unless it has a type and links in their columns."""
    given = {key: cell for key, cell in zip(columns.keys, row.cells, strict=False) if cell is not None}
    has_links = not given.keys().isdisjoint(("links", "link1", "link2"))
    if not _is_hashed(row):
        return has_links or "type" in given
    with suppress(KbError):
        canonical_type(headings.joint_type(str(given.get("type"))))
        return has_links and not str(given["type"]).startswith(_REMARK_STARTS)
    return False


def _sections(rows: Sequence[Row], first: str) -> Iterator[tuple[str, list[Row]]]:
    name, part = first, list[Row]()
    for row in rows:
        word = str(row.filled[0]) if 0 < len(row.filled) < 3 else ""
        if word[:1] + word[-1:] == "[]" and folded(word) in headings.SECTIONS:
            if part:
                yield name, part
            row.take([row.cells.index(word)])
            name, part = headings.SECTIONS[folded(word)], []
        elif row.filled:
            part.append(row)
    if part:
        yield name, part
