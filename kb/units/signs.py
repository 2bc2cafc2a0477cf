"""The units that results are given in, and their signs in each language."""

from dataclasses import dataclass

from kb.text import Text, msg, verbatim


@dataclass(frozen=True)
class Unit:
    code: str
    """As `to_number` reads it."""
    sign: Text


PURE = Unit("", verbatim(""))

_BY_ENDING = {
    "deg": Unit("deg", verbatim("°")),
    "rad": Unit("rad", msg("rad")),
    "rad_s": Unit("rad/s", msg("rad/s")),
    "rad_s2": Unit("rad/s^2", msg("rad/s²")),
    "rpm": Unit("rpm", msg("rpm")),
    "hz": Unit("Hz", msg("Hz")),
    "s": Unit("s", msg("s")),
    "ms": Unit("ms", msg("ms")),
    "per_s": Unit("1/s", msg("1/s")),
    "m": Unit("m", msg("m")),
    "mm": Unit("mm", msg("mm")),
    "um": Unit("um", msg("µm")),
    "per_mm": Unit("1/mm", msg("1/mm")),
    "mm2": Unit("mm^2", msg("mm²")),
    "mm3": Unit("mm^3", msg("mm³")),
    "m_s": Unit("m/s", msg("m/s")),
    "mm_s": Unit("mm/s", msg("mm/s")),
    "m_s2": Unit("m/s^2", msg("m/s²")),
    "mm_s2": Unit("mm/s^2", msg("mm/s²")),
    "mm2_s": Unit("mm^2/s", msg("mm²/s")),
    "kg": Unit("kg", msg("kg")),
    "kg_m2": Unit("kg*m^2", msg("kg·m²")),
    "kg_m3": Unit("kg/m^3", msg("kg/m³")),
    "n": Unit("N", msg("N")),
    "n_per_m": Unit("N/m", msg("N/m")),
    "n_per_mm": Unit("N/mm", msg("N/mm")),
    "nm": Unit("N*m", msg("N·m")),
    "nm_per_rad": Unit("N*m/rad", msg("N·m/rad")),
    "nm_s_per_rad": Unit("N*m*s/rad", msg("N·m·s/rad")),
    "j": Unit("J", msg("J")),
    "w": Unit("W", msg("W")),
    "pa": Unit("Pa", msg("Pa")),
    "mpa": Unit("MPa", msg("MPa")),
    "gpa": Unit("GPa", msg("GPa")),
    "mpa_per_m": Unit("MPa/m", msg("MPa/m")),
    "pa_sn": Unit("Pa*s", msg("Pa·sⁿ")),
}
# No name ends in these: `torque_in` is not in inches.
_OTHERS = (Unit("cm", msg("cm")), Unit("in", msg("in")), Unit("ft", msg("ft")))
_SIGNS = {
    spelling: unit.sign for unit in (*_OTHERS, *_BY_ENDING.values()) for spelling in (unit.sign.en, unit.code)
} | {"Pa*s": msg("Pa·s")}


def unit_sign(unit: str) -> Text:
    """The sign of a unit that is given by its code or its English sign.

    >>> unit_sign("deg").en, unit_sign("mm").ru, unit_sign("N·m").ru
    ('°', 'мм', 'Н·м')
    """
    return _SIGNS[unit]


def unit_of(name: str) -> Unit:
    """The unit of an input, an output or an axis: that of the longest known ending of its name.

    >>> unit_of("input_speed_rad_s").code, unit_of("gear_ratio").code
    ('rad/s', '')
    """
    words = name.split("_")
    endings = ("_".join(words[start:]) for start in range(1, len(words)))
    return next((_BY_ENDING[ending] for ending in endings if ending in _BY_ENDING), PURE)
