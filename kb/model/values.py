"""Single values of a mechanism's description, as people type them."""

import math
import re
import unicodedata
from collections.abc import Mapping
from numbers import Real
from typing import Any

from kb.errors import KbError, LimitError, quoted
from kb.text import Text, printable

MAX_NAME = 200
MAX_WORDS = 5_000
MAX_MAGNITUDE = 1e15

_DECIMAL = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?")
_UNITS = {
    "mm": ("мм", "millimetre", "millimeter"),
    "cm": ("см", "centimetre", "centimeter"),
    "m": ("м", "metre", "meter"),
    "in": ("дюйм", "inch", "inche"),
    "ft": ("фут", "foot", "feet"),
}
_YES = ("true", "yes", "y", "1", "да", "истина", "x", "+")
_NO = ("false", "no", "n", "0", "нет", "ложь", "", "-")


def _expected(value: Any, english: str, russian: str) -> KbError:
    return KbError(
        "expected {what}, not {value}.",
        "ожидается {what}, а не {value}.",
        what=Text(english, russian),
        value=quoted(value),
    )


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple) or getattr(value, "ndim", 0) == 1


def name(value: Any) -> str:
    """Whole numbers are names too: textbooks number their links."""
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise _expected(value, "a name", "имя")
    word = unicodedata.normalize("NFC", str(value)).strip()
    if not word or "\n" in word or "\t" in word or printable(word) != word:
        raise _expected(value, "a name of printable letters", "имя из печатных знаков")
    if len(word) > MAX_NAME:
        raise LimitError("a name has at most {n} letters.", "в имени не более {n} знаков.", n=MAX_NAME)
    return word


def lower(value: Any) -> str:
    return name(value).lower()


def number(value: Any) -> float:
    if isinstance(value, str) and _DECIMAL.fullmatch(typed := value.strip().replace("−", "-")):
        value = float(typed.replace(",", "."))
    is_real = isinstance(value, Real) and not isinstance(value, bool)
    if not is_real or not abs(value) < math.inf:
        raise _expected(value, "a finite number", "конечное число")
    if abs(value) > MAX_MAGNITUDE:
        raise LimitError("numbers are limited to ±{n:g}.", "числа ограничены ±{n:g}.", n=MAX_MAGNITUDE)
    return float(value)


def not_negative(value: float) -> float:
    if value < 0:
        raise _expected(value, "a number that is not negative", "неотрицательное число")
    return value


def vector(value: Any) -> tuple[float, ...]:
    if not _is_list(value) or len(value) not in (2, 3):
        raise _expected(value, "two or three numbers", "два или три числа")
    return (*map(number, value), 0.0)[:3]


def not_zero(value: tuple[float, ...]) -> tuple[float, ...]:
    if math.hypot(*value) < 1e-100:
        raise KbError("a direction cannot be zero.", "направление не может быть нулевым.")
    return value


def centre(value: Any) -> Any:
    return "flat" if isinstance(value, str) and value.strip().lower() == "flat" else vector(value)


def torque(value: Any) -> Any:
    if _is_list(value) and len(value) != 3:
        raise _expected(value, "one number or three", "одно число или три")
    return vector(value) if _is_list(value) else number(value)


def inertia(value: Any) -> Any:
    if not _is_list(value):
        return not_negative(number(value))
    if len(value) not in (3, 6):
        raise _expected(value, "one, three or six numbers", "одно, три или шесть чисел")
    return (*(not_negative(number(item)) for item in value[:3]), *map(number, value[3:]))


def flag(value: Any) -> bool:
    word = str(value).strip().lower()
    if word not in _YES + _NO:
        raise _expected(value, "true or false", "true или false")
    return word in _YES


def length_unit(value: Any) -> str:
    word = lower(value)
    for unit, spellings in _UNITS.items():
        if word == unit or word.removesuffix("s") in spellings:
            return unit
    raise _expected(value, f"one of {', '.join(_UNITS)}", f"одно из {', '.join(_UNITS)}")


def words(value: Any) -> Text:
    given = {"en": value} if isinstance(value, str) else vars(value) if isinstance(value, Text) else value
    if (
        not isinstance(given, Mapping)
        or not given
        or not given.keys() <= {"en", "ru"}
        or not all(isinstance(phrase, str) for phrase in given.values())
    ):
        raise _expected(value, "text, or {en = …, ru = …}", "текст или {en = …, ru = …}")
    if any(len(phrase) > MAX_WORDS for phrase in given.values()):
        raise LimitError("a text has at most {n} letters.", "в тексте не более {n} знаков.", n=MAX_WORDS)
    phrases = {lang: printable(phrase.replace("\r\n", "\n")) for lang, phrase in given.items()}
    return Text(phrases.get("en", phrases.get("ru", "")), phrases.get("ru", phrases.get("en", "")))
