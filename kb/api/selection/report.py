"""A selection for people. A page shows the first pairs as cards, in the same words."""

from kb.api.pairs.shapes import CONTACTS
from kb.api.report import Heading, Items, Notes, Paragraph, Report, Table, pair_links
from kb.api.selection import SelectedPair, Selection
from kb.api.selection.alternatives import Alternative
from kb.text import Text, decimal, join, verbatim

MATERIAL_COLUMNS = {
    "title": Text("Material", "Материал"),
    "modulus_mpa": Text("E, MPa", "E, МПа"),
    "poisson": verbatim("ν"),
    "yield_mpa": Text("Yield, MPa", "Предел текучести, МПа"),
}


def report(answer: Selection) -> Report:
    yield Heading(_duty(answer))
    yield comparison(answer)
    for pair in answer["pairs"]:
        yield Heading(join(": ", (pair["code"], pair["bodies"])))
        yield from map(Paragraph, filter(None, (pair["reason"], usual_form(pair))))
        yield from (Paragraph(warning, "warning") for warning in pair["warnings"])
    yield from ending(answer)


def ending(answer: Selection) -> Report:
    if answer["alternatives"]:
        yield Heading(Text("Instead of one contact", "Вместо одного контакта"))
        yield Items([join(" ", (option["reason"], _rating(option))) for option in answer["alternatives"]])
    yield Notes(answer["notes"])


def rounded(value: float | None) -> Text | None:
    """Three significant digits, which is more than a contact pressure is good for."""
    if value is None:
        return None
    value = float(f"{value:.3g}")
    grouped = f"{value:,.0f}".replace(",", "\u00a0")
    return verbatim(grouped) if 1e4 <= value < 1e12 else decimal(value)


def usual_form(pair: SelectedPair) -> Text | None:
    return pair["uses"] and Text("Usual form: {uses}.", "Обычное исполнение: {uses}.").format(uses=pair["uses"])


def _duty(answer: Selection) -> Text:
    inputs = answer["inputs"]
    parts = [
        Text("Size {size} mm, length {length} mm", "Размер {size} мм, длина {length} мм").format(
            size=decimal(inputs["size_mm"]), length=decimal(inputs["length_mm"])
        ),
        join(" / ", dict.fromkeys(material["title"] for material in inputs["materials"])),
    ]
    if inputs["load_n"] is not None:
        parts.insert(0, Text("Load {load} N", "Нагрузка {load} Н").format(load=decimal(inputs["load_n"])))
    return join(". ", parts) + "."


def comparison(answer: Selection) -> Table:
    headings = (
        Text("Pair", "Пара"),
        Text("Contact", "Контакт"),
        Text("Freedoms", "Подвижности"),
        Text("Pressure, MPa", "Давление, МПа"),
        Text("Allowed, MPa", "Допускаемое, МПа"),
        Text("Bears up to, N", "Допускаемая нагрузка, Н"),
        Text("Needs guiding", "Нужна направляющая"),
        Text("Spin", "Верчение"),
    )
    rows = [
        (
            pair_links([pair["code"]]),
            CONTACTS[pair["contact"]],
            pair["freedoms"],
            *map(rounded, (pair["pressure_mpa"], pair["allowed_pressure_mpa"], pair["capacity_n"])),
            pair["needs_guiding"],
            (spin := rounded(pair["spin_range_deg"])) and join("", ("±", spin, "°")),
        )
        for pair in answer["pairs"]
    ]
    return Table(headings, rows).without_empty_columns()


def _rating(option: Alternative) -> Text:
    sentences = (
        (Text("Pressure {value} MPa.", "Давление {value} МПа."), option["pressure_mpa"]),
        (Text("Bears up to {value} N.", "Допускаемая нагрузка {value} Н."), option["capacity_n"]),
    )
    return join(" ", (words.format(value=rounded(value)) for words, value in sentences if value is not None))
