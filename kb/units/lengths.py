"""The units of length that a mechanism may be drawn in."""

METRES_PER_UNIT = {"mm": 1e-3, "cm": 1e-2, "m": 1.0, "in": 0.0254, "ft": 0.3048}
OTHER_LENGTH_UNITS = ("dm", "km", "um", "μm", "micron", "microns", "yd", "дм", "км", "мкм")
"""Known as lengths, so that a table given in one is an error and is not read as millimetres."""

_ENGLISH = {
    "mm": ("millimetre", "millimeter"),
    "cm": ("centimetre", "centimeter"),
    "m": ("metre", "meter"),
    "in": ("inch", "inche"),
    "ft": ("foot", "feet"),
}
_RUSSIAN = {"миллиметр": "mm", "сантиметр": "cm", "метр": "m", "дюйм": "in", "фут": "ft"}
_BY_SPELLING = (
    {unit: unit for unit in METRES_PER_UNIT}
    | {"мм": "mm", "см": "cm", "м": "m"}
    | {word + ending: unit for unit, words in _ENGLISH.items() for word in words for ending in ("", "s")}
    | {word + ending: unit for word, unit in _RUSSIAN.items() for ending in ("", "ы", "ов", "ах")}
)


def length_unit_named(word: str) -> str | None:
    """The key in `METRES_PER_UNIT` for a unit's sign or name, in either language.

    >>> length_unit_named("Inches"), length_unit_named("метрах"), length_unit_named("ms")
    ('in', 'm', None)
    """
    return _BY_SPELLING.get(word.strip().lower())
