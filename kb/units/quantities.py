"""Quantities as people type them, in English or Russian: `2kN`, `20 mm`, `1,5 кН`, `1500 об/мин`, `30°`.

The text is taken apart here, and Pint is only asked about single names, so nothing typed is ever evaluated.
"""

import math
import re
import unicodedata
from functools import cache
from numbers import Real
from typing import Any

from kb.errors import KbError, LimitError, quoted
from kb.text import Text, decimal, msg, verbatim

MAX_LENGTH = 100

Factors = tuple[tuple[str, int], ...]
"""A unit, as names with their powers."""

_QUANTITY = re.compile(
    r"(?P<sign>[+-]?) ?(?P<digits>\d{1,3}(?:[ '_]\d{3})+(?:[.,]\d+)?(?!\d)|[.,]?\d[\d.,]*)"
    r"(?:[eе](?P<exponent>[+-]?\d+)| ?[*xх] ?10\^(?P<power>[+-]?\d+))? ?(?P<unit>.*)",
    re.IGNORECASE | re.ASCII,
)
# As inches are written: 3/4, 1 1/2 or 1-1/2. A ½ becomes 1⁄2 when the text is normalised.
_FRACTION = re.compile(
    r"(?P<sign>[+-]?)(?:(?P<whole>\d+)[ -])?(?P<above>[1-9]\d?)[/⁄](?P<below>[1-9]\d*)"
    r"(?![\d.,/]) ?(?P<unit>.*)",
    re.ASCII,
)
_FACTOR = re.compile(r"""([^\W\d]+|°[CF]?|[%"])(?:\^?(-?[1-9]))?""")
_SUPERSCRIPTS = re.compile("[⁻⁰¹²³⁴-⁹]+")
_SIGNS = str.maketrans("−–·⋅∙•×º˚”″", '--*****°°""')

_CYRILLIC = re.compile("[а-яА-Я]")
# Latin letters that slip into a Russian unit, as in кH.
_AS_CYRILLIC = str.maketrans("HMacek", "НМасек")

_PREFIXES = {"": 0, "G": 9, "M": 6, "k": 3, "c": -2, "m": -3, "u": -6, "n": -9}
_RUSSIAN_PREFIXES = dict(zip(("", "Г", "М", "к", "с", "м", "мк", "н"), _PREFIXES, strict=True))
_RUSSIAN_BASES = {"м": "m", "г": "g", "с": "s", "Н": "N", "Па": "Pa", "Дж": "J", "Вт": "W", "Гц": "Hz"}
_METRIC = {
    prefix + base: (base, power) for base in _RUSSIAN_BASES.values() for prefix, power in _PREFIXES.items()
}
_SPELLINGS = {
    "deg": "° град градус градуса градусов degs",
    "rad": "рад радиан радиана",
    "turn": "об оборот оборота оборотов rev revs r",
    "s": "сек",
    "min": "мин",
    "hour": "ч час",
    "um": "μm",
    "dm": "дм",
    "inch": '" дюйм дюйма дюймов',
    "foot": "фут фута футов",
    "tonne": "т",
    "kgf": "кгс кГ",
    "tf": "тс",
    "liter": "л",
    "bar": "бар",
    "atm": "атм",
    "metric_horsepower": "лс",
    "percent": "%",
    "degC": "°C",
    "degF": "°F",
}
_NAMES = {
    russian_prefix + russian: prefix + base
    for russian, base in _RUSSIAN_BASES.items()
    for russian_prefix, prefix in _RUSSIAN_PREFIXES.items()
} | {spelling: name for name, spellings in _SPELLINGS.items() for spelling in spellings.split()}
# What a name in the wrong letter case means; tried only when it makes no sense as typed.
_USUAL = ("N", "kN", "Pa", "kPa", "MPa", "GPa", "mm", "cm", "m", "kg", "W", "kW", "J", "kJ", "Hz", "kHz")
_ANY_CASE = (
    {name.lower(): name for name in _USUAL}
    | {spelling.lower(): name for spelling, name in _NAMES.items() if name in _USUAL or name in _SPELLINGS}
    | {"кг": "kg"}
)
_RUN_TOGETHER = re.compile(r"(?<![^\W\d])([kKMк]?[NН]|kgf|кгс|kg|кг)(mm|мм|m|м)(?![^\W\d])")
# Each means different amounts in different countries.
_AMBIGUOUS = {"ton": "tonne, tf, short_ton", "tons": "tonne, tf, short_ton", "grad": "deg, gon"}


def to_number(typed: object, unit: str, name: Text | str | None = None) -> float:
    """The quantity in `unit` (such as `N`, `kg*m^2`, `rad/s`, or empty for a pure number).

    A bare number is taken to be in `unit` already. Hz is one turn a second. An error starts with `name`.

    >>> to_number("1,5 кН", "N"), to_number("20", "mm")
    (1500.0, 20.0)
    """
    try:
        try:
            is_number = isinstance(typed, Real) and not isinstance(typed, bool)
            value = float(typed) if is_number else _read(typed, unit)  # type: ignore[arg-type]
        except OverflowError:
            value = math.inf
        if not math.isfinite(value):
            raise KbError(msg("the number is not finite."))
    except KbError as error:
        raise (error if name is None else error.within(name)) from None
    return value


def to_speed(typed: object, length_unit: str | None = None, name: Text | str | None = None) -> float:
    """An input's speed: in rad/s if it turns, or in `length_unit` a second if it slides.

    >>> to_speed("0.2 m/s", "mm"), to_speed(2), round(to_speed("30 deg/s"), 4)
    (200.0, 2.0, 0.5236)
    """
    return to_number(typed, f"{length_unit or 'rad'}/s", name)


def _read(typed: object, unit: str) -> float:
    if isinstance(typed, str) and len(typed) > MAX_LENGTH:
        raise LimitError(msg("a quantity has at most {n} characters.", n=MAX_LENGTH))
    text = _tidied(typed).lstrip("Øø⌀ ") if isinstance(typed, str) else ""
    number = _fraction(text) or _decimal(text)
    if number is None:
        raise KbError(
            msg(
                "expected a number such as {example}, not {typed}.",
                example=decimal(2.5) + f" {unit}".rstrip(),
                typed=quoted(typed),
            )
        )
    value, typed_unit = number
    return _converted(value, typed_unit, unit) if typed_unit else value


def _fraction(text: str) -> tuple[float, str] | None:
    found = _FRACTION.fullmatch(text)
    if not found:
        return None
    value = int(found["whole"] or 0) + int(found["above"]) / int(found["below"])
    return -value if found["sign"] == "-" else value, found["unit"]


def _decimal(text: str) -> tuple[float, str] | None:
    found = _QUANTITY.fullmatch(text)
    digits = found and _plain_digits(found["digits"], is_russian=bool(_CYRILLIC.search(found["unit"])))
    if not found or not digits:
        return None
    return float(f"{found['sign']}{digits}e{found['exponent'] or found['power'] or 0}"), found["unit"]


def _tidied(text: str) -> str:
    text = _SUPERSCRIPTS.sub(lambda found: "^" + found[0], text.translate(_SIGNS))
    text = re.sub("(?=[¼-¾⅐-⅞])", " ", text)
    text = unicodedata.normalize("NFKC", text).translate(_SIGNS).replace("**", "^")
    return " ".join(text.split())


def _plain_digits(digits: str, is_russian: bool) -> str | None:
    """The digits with a decimal point and no grouping; None if they are no number."""
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", digits) and not is_russian:
        raise KbError(
            msg(
                "{typed} can be read in two ways: write {whole} or {decimal}.",
                typed=quoted(digits),
                whole=digits.replace(",", ""),
                decimal=digits.replace(",", "."),
            )
        )
    digits = re.sub("[ '_]", "", digits)
    if re.fullmatch(r"\d*[.,]?\d*", digits):
        return digits.replace(",", ".")
    for group, point in (",.", ".,"):
        if re.fullmatch(rf"[1-9]\d{{0,2}}([{group}]\d{{3}})+([{point}]\d+)?", digits):
            return digits.replace(group, "").replace(",", ".")
    return None


def _converted(value: float, typed_unit: str, unit: str) -> float:
    wanted = _renamed(_factors(_tidied(unit)), _NAMES) if unit else ()
    factors = _factors(typed_unit)
    in_any_case = tuple((_ANY_CASE.get(name.lower(), name.lower()), power) for name, power in factors)
    errors = []
    for given in (_renamed(factors, _NAMES), in_any_case):
        try:
            shift = _metric_shift(given, wanted)
            if shift is None:
                return _through_pint(value, given, wanted, typed_unit, unit)
            return value * 10.0**shift if shift >= 0 else value / 10.0**-shift
        except KbError as error:
            errors.append(error)
    raise errors[0]


def _renamed(factors: Factors, names: dict[str, str]) -> Factors:
    return tuple((names.get(name, name), power) for name, power in factors)


def _factors(unit: str) -> Factors:
    """`a*b/c`, `a/b/c` or `a/(b*c)`. `a/b*c` is an error: people mean either thing by it."""
    spelt = _RUN_TOGETHER.sub(r"\1*\2", re.sub(r"л\. ?с", "лс", unit).replace("°С", "°C")).rstrip(".")
    factors = []
    for place, part in enumerate(piece.strip() for piece in spelt.split("/")):
        if place == 0 and part in ("", "1") and "/" in spelt:
            continue
        is_bracketed = part.startswith("(") and part.endswith(")")
        words = re.split(r" ?[*.] ?| |-(?!\d)", part[1:-1].strip() if is_bracketed else part)
        for word in words:
            found = _FACTOR.fullmatch(word)
            if not found or (place and len(words) > 1 and not is_bracketed):
                raise _unknown(unit)
            name = found[1].translate(_AS_CYRILLIC) if _CYRILLIC.search(found[1]) else found[1]
            factors.append((name, int(found[2] or 1) * (-1 if place else 1)))
    return tuple(factors)


def _unknown(unit: str) -> KbError:
    return KbError(msg("unknown unit {unit}.", unit=quoted(unit)))


def _metric_shift(given: Factors, wanted: Factors) -> int | None:
    """The power of ten between units that differ in prefixes alone, which spares loading Pint."""
    if len(given) != len(wanted):
        return None
    shift = 0
    for (name, power), (wanted_name, wanted_power) in zip(given, wanted, strict=True):
        base, tens = _METRIC.get(name, (name, 0))
        wanted_base, wanted_tens = _METRIC.get(wanted_name, (wanted_name, 0))
        if (base, power) != (wanted_base, wanted_power):
            return None
        shift += (tens - wanted_tens) * power
    return shift


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def _pint_unit(factors: Factors, typed: str) -> Any:
    from pint import PintError

    registry = _registry()
    unit = registry.dimensionless
    for name, power in factors:
        if name in _AMBIGUOUS:
            raise KbError(
                msg(
                    "{unit} is ambiguous: write one of {choices}.",
                    unit=quoted(name),
                    choices=_AMBIGUOUS[name],
                )
            )
        try:
            unit *= registry.Unit(registry.UnitsContainer({registry.get_name(name): power}))
        except (PintError, KeyError):
            raise _unknown(typed) from None
        # To Pint a hertz is a radian a second.
        if name.endswith(("Hz", "hertz")):
            unit *= registry.turn**power
    return unit


def _angle_power(unit: Any) -> float:
    return dict(_registry().Quantity(1, _registry().get_root_units(unit)[1]).unit_items()).get("radian", 0)


def _through_pint(value: float, given: Factors, wanted: Factors, typed_unit: str, unit: str) -> float:
    from pint import PintError

    source, target = _pint_unit(given, typed_unit), _pint_unit(wanted, unit)
    hint = verbatim("")
    if source.dimensionality == target.dimensionality:
        if _angle_power(source) == _angle_power(target):
            try:
                return float(_registry().Quantity(value, source).m_as(target))
            except PintError:
                raise _unknown(typed_unit) from None
        if source.dimensionality == _registry().hertz.dimensionality:
            hint = msg(" Say whether turns or radians are meant: rpm, Hz or rad/s.")
    elif (source * _registry().gravity).dimensionality == target.dimensionality:
        hint = msg(" For a weight, write kgf, tf or lbf.")
    raise KbError(
        msg(
            "{given} cannot be converted to {wanted}.{hint}",
            given=quoted(typed_unit),
            wanted=unit or msg("a pure number"),
            hint=hint,
        )
    )
