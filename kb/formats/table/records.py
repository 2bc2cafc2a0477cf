"""One row of a table under its headings, as an entry of a mechanism's description."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from kb.errors import KbError, did_you_mean, quoted
from kb.formats.table import cell_values, headings, link_lists
from kb.formats.table.cell_values import Numbers, is_blank
from kb.formats.table.keys import READERS
from kb.model import values
from kb.model.joints.record import JointType
from kb.model.joints.types import JOINT_TYPES
from kb.names import folded
from kb.text import Text, join, msg

_LINK_KEYS = ("links", "link1", "link2", "more_links")
_REPEATABLE = ("links", "more_links", "comment", "number")


@dataclass
class Columns:
    """A row of headings, understood."""

    titles: list[str]
    keys: list[str | None]
    units: set[str] = field(default_factory=set)
    parted: link_lists.Parted = field(default_factory=dict)
    """The links of those cells that only the whole column can part."""

    @classmethod
    def of(cls, cells: Iterable[Any], known: dict[str, str] = headings.COLUMNS) -> "Columns":
        titles = ["" if cell is None else cell_values.name(cell) for cell in cells]
        found = [headings.column(title, known) for title in titles]
        keys = [key for key, _ in found]
        for index, title in enumerate(titles):
            if index and not title and keys[index - 1] == "links":  # One heading merged over the links.
                keys[index] = "links"
        return cls(titles, keys, {unit for _, unit in found if unit})

    @property
    def names_links(self) -> bool:
        return "links" in self.keys or {"link1", "link2"} <= set(self.keys)

    @property
    def read(self) -> list[int]:
        """The indices of those whose cells go into the mechanism."""
        idle = (None, "comment", "number" if "joint" in self.keys else None)
        return [index for index, key in enumerate(self.keys) if key not in idle]

    def part_links(self, rows: Sequence[Sequence[Any]]) -> list[Text]:
        """Where one column holds all of a joint's links; returns a note."""
        indices = [index for index, key in enumerate(self.keys) if key in _LINK_KEYS]
        if len(indices) == 1:
            cells = (cell for row in rows for cell in row[indices[0] : indices[0] + 1])
            self.parted = link_lists.parted([cell for cell in cells if isinstance(cell, str)])
        return list(link_lists.notes(self.parted))

    def set_aside_foreign(self, rows: Sequence[Sequence[Any]]) -> dict[str, str]:
        """Leave unread a column that no type in the table takes, such as `teeth` noted beside hinges.

        Returns the headings that still mean something.
        """

        def cells(index: int) -> set[Any]:
            return {row[index] for row in rows if index < len(row) and not is_blank(row[index])}

        typed = cells(self.keys.index("type")) if "type" in self.keys else ()
        kinds = [JOINT_TYPES.get(headings.joint_type(str(word))) for word in typed]
        foreign = _foreign_keys(*filter(None, kinds)) if all(kinds) else set()
        for index, key in enumerate(self.keys):
            if key in foreign and not all(map(_says_no, cells(index))):
                self.keys[index] = None
        return {word: key for word, key in headings.COLUMNS.items() if key not in foreign}

    def check(self, known: dict[str, str] = headings.COLUMNS) -> None:
        """Refuse a repeated or misspelt heading."""
        for index, (title, key) in enumerate(zip(self.titles, self.keys, strict=True)):
            if key and key not in _REPEATABLE and key in self.keys[:index]:
                raise KbError(
                    msg(
                        "the columns {first} and {second} mean the same.",
                        first=quoted(self.titles[self.keys.index(key)]),
                        second=quoted(title),
                    )
                )
            if title and not key:
                _refuse_foreign_unit(title, known)
                self._refuse_misspelling(title, known)
            elif key == "number" and key in self.keys[:index]:
                self.keys[index] = None

    def _refuse_misspelling(self, title: str, known: dict[str, str]) -> None:
        absent = (word for word, key in known.items() if key not in (*self.keys, "comment", "number"))
        word = folded(title)
        near = [other for other in absent if len(other) > 3 and headings.one_slip_apart(word, other)]
        if near:
            raise KbError(
                msg("unknown column {name}.{hint}", name=quoted(title), hint=did_you_mean(word, near))
            )

    def entry(self, cells: Sequence[Any], numbers: Numbers) -> dict[str, Any]:
        """The row's values by key, with `x`, `y` and `z` and the links gathered."""
        entry: dict[str, Any] = {}
        parts: dict[str, dict[str, float]] = {}
        links: list[tuple[int, list[str]]] = []
        for title, key, cell in zip(self.titles, self.keys, cells, strict=False):
            if key is None or key == "comment" or cell is None:
                continue
            if is_blank(cell) and key.partition(".")[0] in READERS:
                continue
            try:
                if "." in key:
                    parts.setdefault(key[:-2], {})[key[-1]] = numbers.length(cell)
                elif key == "joint":
                    entry[key] = _one_line(cell)
                elif key in _LINK_KEYS:
                    links.append((_LINK_KEYS.index(key), self._links(key, cell)))
                else:
                    entry[key] = READERS[key](numbers, cell) if key in READERS else cell_values.name(cell)
            except KbError as error:
                raise error.within(join(" ", (msg("column"), quoted(title)))) from None
        has_axis = "axis" in entry or any(parts.get("axis", {}).values())
        kind = JOINT_TYPES.get(headings.joint_type(entry.get("type", "")))
        if "normal" in parts and not has_axis and kind and kind.directions == ("axis",):
            parts["axis"] = parts.pop("normal")  # `nx ny nz` is a common name for any unit vector.
            if not any(parts["axis"].values()):
                del parts["axis"]
        for key, given in parts.items():
            if key in entry or (key == "at" and not given.keys() >= {"x", "y"}):
                raise KbError(
                    msg("give `{key}` either in one cell, or as both x and y (and z, if needed).", key=key)
                )
            if key == "at" or any(given.values()) or not _ignores(kind, key):
                entry[key] = [given.get(letter, 0.0) for letter in "xyz"]
        if links:
            entry["links"] = [link for _, found in sorted(links, key=lambda item: item[0]) for link in found]
        return entry

    def _links(self, key: str, cell: Any) -> list[str]:
        if key == "more_links":
            return [] if cell in ("-", "–", "—") else cell_values.names(cell)
        is_alone = key == "links" and sum(other in _LINK_KEYS for other in self.keys) == 1
        if is_alone and isinstance(cell, int | float):
            raise KbError(
                msg(
                    "{value} is one number, not two links; format the cell as text and type them again.",
                    value=cell,
                )
            )
        if key == "links" and (is_alone or any(sign in str(cell) for sign in ",;|")):
            return self.parted.get(cell) or cell_values.names(cell, at_least=2)
        return [_one_line(cell)]


def _refuse_foreign_unit(title: str, known: dict[str, str]) -> None:
    if key := headings.with_fixed_unit(title, known)[0]:
        fault = msg("the column {name} must be in {unit}.")
        raise KbError(fault.format(name=quoted(title), unit=headings.FIXED_UNITS[key]))


def _one_line(cell: Any) -> str:
    """A long name may be broken within its cell."""
    return " ".join(line.strip() for line in cell_values.name(cell).replace("\t", "\n").split("\n"))


def _ignores(kind: JointType | None, key: str) -> bool:
    """People fill with zeros the direction that a joint does not have."""
    return key == "normal" or (key not in kind.directions if kind else key == "axis2")


def _says_no(cell: Any) -> bool:
    try:
        return not values.flag(cell_values.name(cell))
    except KbError:
        return cell in ("0.0", "0,0")


def _foreign_keys(*kinds: JointType) -> set[str]:
    """Those that only other types take."""
    special = {key for other in JOINT_TYPES.values() for key in other.takes}
    return special.difference(*(kind.takes for kind in kinds))


def as_joint(entry: dict[str, Any]) -> dict[str, Any]:
    """The entry without the columns that are not a joint's own."""
    skipped = (*headings.SETTINGS.values(), "joint", "number", "comment")
    joint = {key: value for key, value in entry.items() if key not in skipped}
    if "type" in joint:
        joint["type"] = headings.joint_type(joint["type"])
    if kind := JOINT_TYPES.get(joint.get("type", "")):
        # A zero in the column of another type's key is an empty cell.
        foreign = _foreign_keys(kind)
        joint = {key: value for key, value in joint.items() if value != 0 or key not in foreign}
    return joint


def obvious_ground(links: Iterable[str]) -> tuple[str, Text] | None:
    """The link whose name says that it is the ground, with a note."""
    by_folded = {headings.ground_word(link): link for link in reversed(list(links))}
    for word in headings.GROUND_NAMES:
        if word in by_folded:
            return by_folded[word], ground_note(by_folded[word])
    return None


def ground_note(link: str) -> Text:
    return msg("The file does not name the ground, so the link {name} was taken for it.", name=quoted(link))
