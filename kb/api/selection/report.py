"""A selection as people read it, the same in the terminal and on the page."""

from typing import Any

from kb.api.pairs.shapes import CONTACTS
from kb.api.selection import Selection
from kb.api.selection.alternatives import Alternative
from kb.text import Text, join


def figure(value: float | None) -> Text | None:
    """Three significant digits, which is more than a contact pressure is good for."""
    if value is None:
        return None
    rounded = float(f"{value:.3g}")
    digits = f"{rounded:,.0f}".replace(",", "\u00a0") if 1e4 <= rounded < 1e12 else f"{rounded:g}"
    return Text(digits, digits.replace(".", ","))


def duty_in_words(answer: Selection) -> Text:
    inputs = answer["inputs"]
    parts = [
        Text("Size {size:g} mm, length {length:g} mm", "Размер {size:g} мм, длина {length:g} мм").format(
            size=inputs["size_mm"], length=inputs["length_mm"]
        ),
        join(" / ", dict.fromkeys(material["title"] for material in inputs["materials"])),
    ]
    if inputs["load_n"] is not None:
        parts.insert(0, Text("Load {load:g} N", "Нагрузка {load:g} Н").format(load=inputs["load_n"]))
    return join(". ", parts) + "."


def columns(answer: Selection) -> dict[Text, list[Any]]:
    """The table of pairs by its headings, less the columns that are empty."""
    pairs = answer["pairs"]
    spins = [figure(pair["spin_range_deg"]) for pair in pairs]
    table: dict[Text, list[Any]] = {
        Text("Pair", "Пара"): [pair["code"] for pair in pairs],
        Text("Contact", "Контакт"): [CONTACTS[pair["contact"]] for pair in pairs],
        Text("Freedoms", "Подвижности"): [" ".join(pair["freedoms"]) for pair in pairs],
        Text("Pressure, MPa", "Давление, МПа"): [figure(pair["pressure_mpa"]) for pair in pairs],
        Text("Allowed, MPa", "Допускаемое, МПа"): [figure(pair["allowed_pressure_mpa"]) for pair in pairs],
        Text("Bears up to, N", "Несёт до, Н"): [figure(pair["capacity_n"]) for pair in pairs],
        Text("Needs guiding", "Нужна направляющая"): [pair["needs_guiding"] for pair in pairs],
        Text("Spin", "Верчение"): [spin and join("", ("±", spin, "°")) for spin in spins],
    }
    return {heading: cells for heading, cells in table.items() if any(cell is not None for cell in cells)}


def rating_in_words(option: Alternative) -> Text:
    parts = [
        words.format(value=figure(value))
        for words, value in (
            (Text("Pressure {value} MPa.", "Давление {value} МПа."), option["pressure_mpa"]),
            (Text("Bears up to {value} N.", "Несёт до {value} Н."), option["capacity_n"]),
        )
        if value is not None
    ]
    return join(" ", parts)
