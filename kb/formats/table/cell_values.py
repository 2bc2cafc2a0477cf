"""Numbers, vectors and lists in the cells of a table, both ways."""

import json
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, time, timedelta
from typing import Any

from kb.errors import KbError, given_twice, quoted
from kb.formats.json.reading import parse as parse_json
from kb.model import values
from kb.text import Text, msg
from kb.units import length_unit_named

_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([ .,'’])\d{3}(?:\1\d{3})*+(?:(?!\1)[.,]\d+)?")
_DECIMAL = re.compile(r"[+-]?\d*([.,])\d+")
_UNIT_AFTER_NUMBER = re.compile(r"""(?<=\d)\s?(?:([^\W\d_]{1,12})\.?|["″”]|'')$""")
_NAMED_NUMBER = re.compile(
    r'"?\b([^\W\d]\w{0,30}+)"?\s*+[=:\s]?\s*+([-+−]?\d++(?:[.,]\d++)?(?:[eE][-+]?\d++)?)'
)
_DIRECTIONS = {"x": (1, 0, 0), "y": (0, 1, 0), "z": (0, 0, 1), "х": (1, 0, 0), "у": (0, 1, 0)}
_BLANKS = ("", "-", "–", "—", "n/a", "none", "null")


@dataclass(frozen=True)
class Spoilt:
    """A formula that has no value. It is an error only where its cell is read."""

    shown: str
    fault: Text

    @classmethod
    def unsaved(cls, address: str, formula: str) -> "Spoilt":
        fault = msg("the formula in {cell} has no saved value; open the workbook and save it again.")
        return cls(formula, fault.format(cell=address))

    @classmethod
    def by_error(cls, address: str, shown: str) -> "Spoilt":
        fault = msg("the cell {cell} shows the error {value}.")
        return cls(shown, fault.format(cell=address, value=quoted(shown)))

    def __str__(self) -> str:
        return self.shown


def without_unit(cell: Any) -> tuple[Any, str | None]:
    """`3 cm` or `3"` as its number and its unit of length."""
    found = _UNIT_AFTER_NUMBER.search(cell) if isinstance(cell, str) else None
    unit = found and length_unit_named(found[1] or "in")
    return (cell[: found.start()], unit) if found and unit else (cell, None)


def tidy(cell: Any) -> Any:
    """None for an empty cell, and text without padding."""
    if isinstance(cell, str):
        return cell.strip().strip("\u200b\ufeff") or None
    return None if isinstance(cell, float) and cell != cell else cell


def is_blank(cell: Any) -> bool:
    """Where a number may be left out, people and programs write a dash or the like."""
    return cell is None or (isinstance(cell, str) and cell.casefold() in _BLANKS)


def name(cell: Any) -> str:
    _refuse_spoilt(cell)
    return str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)


def _refuse_spoilt(cell: Any) -> None:
    if isinstance(cell, Spoilt):
        raise KbError(cell.fault)
    if isinstance(cell, date | time | timedelta):
        raise KbError(
            msg(
                "the spreadsheet has made a date of this cell ({value}); format it as text and type it "
                "again.",
                value=cell,
            )
        )


def names(cell: Any, at_least: int = 1) -> list[str]:
    """Parted by the plainest sign that gives enough of them. Hyphens and spaces are for `link_lists`."""
    text = name(cell)
    if text.startswith('["'):
        return [values.name(item) for item in parse_json(text)]
    if text[0] + text[-1] in ("[]", "()"):
        text = text[1:-1]
    for sign in ("[|;\n]", ",", r"<?-{1,3}>|[→↔–—]| [-+&и] | and ", "/")[: 4 if at_least > 1 else 2]:
        parts = [part.strip(" '\"«»") for part in re.split(sign, text) if part.strip()]
        if len(parts) > 1:
            return parts
    return [text]


def names_cell(items: Sequence[str]) -> str:
    is_plain = not any(re.search(r"""[|;,'"«»]|^[\[(]""", item) for item in items)
    return " | ".join(items) if is_plain else json.dumps(list(items), ensure_ascii=False)


def counts(cell: Any) -> list[str]:
    """`20 41`, `20/41` or `20:41`."""
    return re.split(r"[\s,;:/|]+", name(cell).strip("[]() "))


def as_cell(value: Any) -> Any:
    """A vector as numbers parted by spaces; names, vectors and named numbers parted by bars; else JSON."""
    if not isinstance(value, list | dict):
        return value
    if isinstance(value, dict) and all(isinstance(item, int | float) for item in value.values()):
        return " | ".join(f"{key} = {item}" for key, item in value.items())
    if isinstance(value, dict) or any(isinstance(item, dict) for item in value):
        return json.dumps(value, ensure_ascii=False)
    if all(isinstance(item, str) for item in value):
        return names_cell(value)
    is_nested = any(isinstance(item, list | str) for item in value)
    text = (" | " if is_nested else " ").join(str(as_cell(item)) for item in value)
    return f"({text})" if text.startswith("-") else text  # A spreadsheet would see a formula.


@dataclass
class Numbers:
    """Reads the numbers of one table, whose other cells tell whether 1,234 is about one or a thousand."""

    usual_signs: str = ".,"
    """The decimal signs to expect if no cell shows one."""
    decimal_signs: set[str] = field(default_factory=set)
    unit: str | None = None
    """The table's unit of length, which a coordinate may repeat."""
    thousands_signs: set[str] = field(default_factory=set)
    guessed: list[str] = field(default_factory=list)
    """Numbers that were read as fractions although nothing in the table ruled out thousands."""

    def learn(self, cells: Iterable[Any]) -> None:
        """From the cells that show their signs beyond doubt."""
        for cell in (cell.replace("−", "-") for cell in cells if isinstance(cell, str)):
            if _MAYBE_THOUSANDS.fullmatch(cell):
                continue
            if decimal := _DECIMAL.fullmatch(cell):
                self.decimal_signs.add(decimal[1])
            elif (grouped := _GROUPED.fullmatch(cell)) and grouped[1] in ".,":
                self.thousands_signs.add(grouped[1])
                self.decimal_signs.add(".,".replace(grouped[1], ""))

    def one(self, cell: Any) -> float:
        _refuse_spoilt(cell)
        if not isinstance(cell, str):
            return values.number(cell)
        text = re.sub(r"\s", " ", re.sub("^'?[−–]|^'-", "-", cell)).removeprefix("'").removesuffix("°")
        doubtful = _MAYBE_THOUSANDS.fullmatch(text)
        if doubtful and doubtful[1] not in self.thousands_signs - self.decimal_signs:
            self._check_fraction(text, doubtful[1])
        elif grouped := _GROUPED.fullmatch(text):
            text = text.replace(grouped[1], "")
        return values.number(text)

    def _check_fraction(self, text: str, sign: str) -> None:
        if sign not in (self.decimal_signs or self.usual_signs) or sign in self.thousands_signs:
            raise KbError(
                msg(
                    "{value} may be {small} or {large}; write {small}0 or {large}.",
                    value=quoted(text),
                    small=text,
                    large=text.replace(sign, ""),
                )
            )
        if not self.decimal_signs and len(self.usual_signs) > 1:
            self.guessed.append(text)

    def length(self, cell: Any) -> float:
        number, unit = without_unit(cell)
        return self.one(number if unit == (self.unit or "mm") else cell)

    def several(self, cell: Any) -> list[float]:
        if not isinstance(cell, str):
            return [self.one(cell)]
        text = cell.strip("[]() ")
        if ";" in text:
            words = text.split(";")
        else:
            words = re.split(r",\s+", text) if re.search(r",\s", text) else text.split()
            if len(words) == 1:
                words = text.split(",")
        return [values.number(word.replace("–", "-")) for word in words]

    def one_or_several(self, cell: Any) -> float | list[float]:
        is_list = isinstance(cell, str) and (len(cell.split()) > 2 or cell.count(",") > 1 or ";" in cell)
        return self.several(cell) if is_list else self.one(cell)

    def named(self, cell: Any) -> dict[str, float]:
        """`Tx = 40 | Rz = 30`."""
        text, named = name(cell).strip("{} "), {}
        if _NAMED_NUMBER.sub("", text).strip(" ,;|"):
            raise KbError(
                msg(
                    "expected names with numbers, such as Tx = 40 | Rz = 30, not {value}.", value=quoted(text)
                )
            )
        for key, number in _NAMED_NUMBER.findall(text):
            if key in named:
                raise given_twice(key)
            named[key] = self.one(number)
        return named

    def direction(self, cell: Any) -> list[float]:
        """Also by a letter: `x`, `-y`, `Oz`."""
        if isinstance(cell, str) and (found := re.fullmatch("([-−+]?)[oо]?([xyzху])", cell.lower())):
            return [-part if found[1] in ("-", "−") else part for part in _DIRECTIONS[found[2]]]
        return self.several(cell)

    def vectors(self, cell: Any) -> list[Any]:
        text = name(cell)
        if text.startswith(("[[", '["')):
            return parse_json(text)
        parts = [part.strip() for part in text.split("|" if "|" in text else ";")]
        return [part if part.lower() == "flat" else self.several(part) for part in parts]
