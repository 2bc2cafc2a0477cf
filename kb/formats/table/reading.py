"""Finding the joints among the rows of a sheet, with its titles, settings and sections."""

import re
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager
from itertools import count
from typing import Any

from kb.errors import KbError, LimitError, did_you_mean, given_twice, quoted
from kb.formats.description import within
from kb.formats.table import cell_values, habits, headings, records
from kb.formats.table.cell_values import Numbers
from kb.formats.table.records import Columns
from kb.formats.table.rows import TITLE_ROWS, Row, find_headings
from kb.model import values
from kb.model.mechanism import MAX_JOINTS, Mechanism
from kb.names import folded
from kb.text import Text, msg

_SETTING = re.compile(r"([^:=]{1,40})[:=](.*)", re.S)
_RULE = re.compile(r"[-=:_ ]*")


class TableReader:
    """Gathers a description from one sheet or several."""

    def __init__(self, usual_sign: str) -> None:
        self.usual_sign = usual_sign
        self.numbers = Numbers()
        self.settings: dict[str, Any] = {}
        self.notes: list[Text] = []
        self._tables: dict[str, dict[str, Any]] = {"joints": {}}
        self._title_unit: str | None = None
        self._ground_marks: list[tuple[str, list[str]]] = []

    def read(self, rows: Sequence[Row], section: str = "joints") -> None:
        for name, part in _sections(rows, section):
            if len(part) > MAX_JOINTS + TITLE_ROWS:
                raise LimitError(msg("a table has at most {n} rows.", n=MAX_JOINTS))
            if name != "joints":
                self._read_section(name, part)
            elif found := find_headings(part):
                self._read_joints(part, *found)
            else:
                self.read_settings(part)

    def read_settings(self, rows: Sequence[Row]) -> None:
        for row in rows:
            self._take_setting(row)

    def mechanism(self, default_name: str) -> Mechanism:
        return Mechanism.from_dict(self.description(default_name)).with_notes(*self.notes)

    def description(self, default_name: str) -> dict[str, Any]:
        if not self._tables["joints"]:
            raise KbError(msg("the table has no joints."))
        settings = self.settings | {"ground": self._ground()}
        if "units" not in settings and self._title_unit:
            settings["units"] = self._title_unit
            note = msg("The unit {unit} was taken from the title.")
            self.notes.append(note.format(unit=quoted(self._title_unit)))
        description = {"name": settings.pop("mechanism", default_name)} | settings | self._tables
        self.notes += habits.unify_links(description)
        return description

    def _read_joints(self, rows: Sequence[Row], start: int, end: int, columns: Columns) -> None:
        titles = [row for row in rows[:start] if not self._take_setting(row)]
        self._title_unit = habits.unit_in_titles(cell for row in titles for cell in row.filled)
        body = [row.cells for row in rows[end:] if row.cells != rows[start].cells]
        habits.find_types(columns, body)
        with _at(rows[start]):
            self._check_columns(columns, columns.set_aside_foreign(body))
            if "type" not in columns.keys:
                raise KbError(msg("there is no column `type`."))
        self._learn_numbers(columns, rows[end:])
        entries, skipped = [], []
        for row in rows[end:]:
            if row.cells == rows[start].cells or self._take_setting(row) or _is_remark(row):
                continue
            given = {key for key, cell in zip(columns.keys, row.cells, strict=False) if cell is not None}
            is_caption = len(row.filled) == 1 or (len(row.filled) == 2 and str(row.filled[0]).endswith(":"))
            if is_caption or not given & {"type", "links", "link1", "link2"}:
                skipped.append(str(row.number))
                continue
            with _at(row):
                entries.append((row, self._entry(columns, row)))
        taken = {entry.get("joint") or entry.get("number") for _, entry in entries}
        spare = (name for n in count(1) if (name := f"J{n}") not in taken)
        for row, entry in entries:
            with _at(row):
                self._add_joint(entry.get("joint") or entry.get("number") or next(spare), entry)
        if skipped:
            note = msg("These rows hold no joint: {rows}.")
            self.notes.append(note.format(rows=", ".join(skipped[:10])))

    def _check_columns(self, columns: Columns, known: dict[str, str]) -> None:
        self.notes += columns.check(known)
        for unit in sorted(columns.units):
            self._set("units", unit)

    def _learn_numbers(self, columns: Columns, rows: Sequence[Row]) -> None:
        cells = [
            (key or "", cell) for row in rows for key, cell in zip(columns.keys, row.cells, strict=False)
        ]
        numeric = (cell for key, cell in cells if "." in key or key == "pitch")
        self.numbers = Numbers.among(numeric, self.usual_sign)
        if unit := habits.unit_in_cells(cell for key, cell in cells if key.startswith("at.")):
            self._set("units", unit)
        self.numbers.unit = self.settings.get("units", self._title_unit)

    def _entry(self, columns: Columns, row: Row) -> dict[str, Any]:
        last = max(i for i, key in enumerate(columns.keys) if key or columns.titles[i])
        if beyond := [cell for cell in row.cells[last + 1 :] if cell is not None]:
            raise KbError(
                msg(
                    "{value} stands under no heading. If commas part the cells, decimals take a point.",
                    value=quoted(beyond[0]),
                )
            )
        return columns.entry(row.cells, self.numbers)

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

    def _read_section(self, section: str, rows: Sequence[Row]) -> None:
        with _at(rows[0]):
            columns = Columns.of(rows[0].cells, headings.SECTION_COLUMNS)
            self._check_columns(columns, headings.SECTION_COLUMNS)
            if "name" not in columns.keys:  # The first column names the entry: `point`, `link`, `load`.
                columns.keys[next(i for i, title in enumerate(columns.titles) if title)] = "name"
        self.numbers.decimal_signs |= Numbers.among((c for row in rows for c in row.cells), ".").decimal_signs
        for row in rows[1:]:
            if len(row.filled) > 1 and not _is_remark(row):
                with _at(row):
                    entry = self._entry(columns, row)
                    name = values.name(entry.pop("name", ""))
                    self._add(section, name, _section_value(section, name, entry))

    def _take_setting(self, row: Row) -> bool:
        """`ground | frame` in two cells, or `ground: frame` in one."""
        filled = row.filled
        if len(filled) == 1 and (found := _SETTING.fullmatch(str(filled[0]))):
            filled = [found[1], found[2].strip(" \"'")]
        if len(filled) != 2 or filled[1] == "":
            return False
        word = folded(filled[0])
        key = "mechanism" if headings.COLUMNS.get(word) == "joint" else headings.SETTINGS.get(word)
        if key:
            with _at(row):
                self._set(key, (self.numbers.several if key == "gravity" else cell_values.name)(filled[1]))
        return key is not None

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
        self.notes.append(guess[1])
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


def _is_remark(row: Row) -> bool:
    """A comment, or a rule drawn with dashes."""
    is_comment = len(row.filled) < 3 and str(row.filled[0]).startswith(("#", "//"))
    return is_comment or all(_RULE.fullmatch(str(cell)) for cell in row.filled)


def _sections(rows: Sequence[Row], first: str) -> Iterator[tuple[str, list[Row]]]:
    name, part = first, list[Row]()
    for row in rows:
        word = str(row.filled[0]) if len(row.filled) == 1 else ""
        if word[:1] + word[-1:] == "[]" and folded(word) in headings.SECTIONS:
            if part:
                yield name, part
            name, part = headings.SECTIONS[folded(word)], []
        elif row.filled:
            part.append(row)
    if part:
        yield name, part


def _at(row: Row) -> AbstractContextManager[None]:
    return within(msg("row {number}", number=row.number))
