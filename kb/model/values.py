"""Single values of a mechanism's description, as people type them."""

import math
import re
import unicodedata
from collections.abc import Mapping
from numbers import Real
from typing import Any

from kb.errors import KbError, LimitError, quoted
from kb.text import LANGUAGES, Text, msg, msg_in, printable
from kb.units import METRES_PER_UNIT, length_unit_named

MAX_NAME = 200
MAX_WORDS = 5_000
MAX_MAGNITUDE = 1e15

_DECIMAL = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?")
_SPELT_OUT = re.compile(r"\\(?:r|x[0-9a-f]{2}|u[0-9a-f]{4})")
_YES, _NO = msg_in("typed flag", "true, yes, y, 1, x, +"), msg_in("typed flag", "false, no, n, 0, -")


def _expected(value: Any, what: Text) -> KbError:
    return KbError(msg("expected {what}, not {value}.", what=what, value=quoted(value)))


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple) or getattr(value, "ndim", 0) == 1


def _letters(text: str) -> int:
    """A character that was spelt out counts as one, so that what was once accepted is accepted again."""
    return len(_SPELT_OUT.sub("?", text)) if "\\" in text else len(text)


def name(value: Any) -> str:
    """Whole numbers are names too: textbooks number their links."""
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise _expected(value, msg("a name"))
    word = unicodedata.normalize("NFC", str(value)).strip()
    if not word or "\n" in word or "\t" in word or printable(word) != word:
        raise _expected(value, msg("a name of printable letters"))
    if _letters(word) > MAX_NAME:
        raise LimitError(msg("a name has at most {n} letters.", n=MAX_NAME))
    return word


def lower(value: Any) -> str:
    return name(value).lower()


def number(value: Any) -> float:
    if isinstance(value, str) and _DECIMAL.fullmatch(typed := value.strip().replace("−", "-")):
        value = float(typed.replace(",", "."))
    is_real = isinstance(value, Real) and not isinstance(value, bool)
    if not is_real or not abs(value) < math.inf:
        raise _expected(value, msg("a finite number"))
    if abs(value) > MAX_MAGNITUDE:
        raise LimitError(msg("numbers are limited to ±{n:g}.", n=MAX_MAGNITUDE))
    return float(value)


def not_negative(value: float) -> float:
    if value < 0:
        raise _expected(value, msg("a number that is not negative"))
    return value


def vector(value: Any) -> tuple[float, ...]:
    if not _is_list(value) or len(value) not in (2, 3):
        raise _expected(value, msg("two or three numbers"))
    return (*map(number, value), 0.0)[:3]


def interval(value: Any) -> tuple[float, float]:
    if not _is_list(value) or len(value) != 2 or number(value[0]) > number(value[1]):
        raise _expected(value, msg("two numbers, the lower one first"))
    return number(value[0]), number(value[1])


def not_zero(value: tuple[float, ...]) -> tuple[float, ...]:
    if math.hypot(*value) < 1e-100:
        raise KbError(msg("a direction cannot be zero."))
    return value


def centre(value: Any) -> Any:
    return "flat" if isinstance(value, str) and value.strip().lower() == "flat" else vector(value)


def torque(value: Any) -> Any:
    if _is_list(value) and len(value) != 3:
        raise _expected(value, msg("one number or three"))
    return vector(value) if _is_list(value) else number(value)


def inertia(value: Any) -> Any:
    if not _is_list(value):
        return not_negative(number(value))
    if len(value) not in (3, 6):
        raise _expected(value, msg("one, three or six numbers"))
    return (*(not_negative(number(item)) for item in value[:3]), *map(number, value[3:]))


def is_one_of(value: Any, spellings: Text) -> bool:
    """`spellings` has commas between its words, and either language may be typed."""
    return any(str(value).strip().lower() in spellings(lang).split(", ") for lang in LANGUAGES)


def flag(value: Any) -> bool:
    if isinstance(value, bool):
        return value
    if not str(value).strip() or is_one_of(value, _NO):
        return False
    if is_one_of(value, _YES):
        return True
    raise _expected(value, msg("true or false"))


def length_unit(value: Any) -> str:
    if unit := length_unit_named(lower(value).removesuffix(".")):
        return unit
    raise _expected(value, msg("one of {units}", units=", ".join(METRES_PER_UNIT)))


def _phrase(typed: str) -> str:
    """What is kept must fit the limit too, and control characters grow when they are spelt out."""
    kept = printable(typed)
    if (_letters(kept) if kept == typed else len(kept)) > MAX_WORDS:
        raise LimitError(msg("a text has at most {n} letters.", n=MAX_WORDS))
    return kept


def words(value: Any) -> Text:
    given = {"en": value} if isinstance(value, str) else vars(value) if isinstance(value, Text) else value
    if (
        not isinstance(given, Mapping)
        or not given
        or not given.keys() <= {"en", "ru"}
        or not all(isinstance(phrase, str) for phrase in given.values())
    ):
        raise _expected(value, msg("text, or {en = …, ru = …}"))
    phrases = {lang: _phrase(phrase.replace("\r\n", "\n")) for lang, phrase in given.items()}
    return Text(phrases.get("en", phrases.get("ru", "")), phrases.get("ru", phrases.get("en", "")))
