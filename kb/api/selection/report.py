"""A selection for people. A page shows the first pairs as cards, in the same words."""

from kb.api.pairs.shapes import CONTACTS
from kb.api.report import Heading, Items, Link, Notes, Paragraph, Report, Table, pair_links
from kb.api.selection import SelectedPair, Selection
from kb.api.selection.alternatives import Alternative
from kb.text import Text, decimal, join, msg, msg_in, verbatim

MATERIAL_COLUMNS = {
    "title": msg("Material"),
    "modulus_mpa": msg("E, MPa"),
    "poisson": verbatim("ν"),
    "yield_mpa": msg("Yield, MPa"),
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
        yield Heading(msg("Instead of one contact"))
        yield Items(list(map(_alternative, answer["alternatives"])))
    yield Notes(answer["notes"])


def rounded(value: float | None) -> Text | None:
    """Three significant digits, which is more than a contact pressure is good for."""
    if value is None:
        return None
    value = float(f"{value:.3g}")
    grouped = f"{value:,.0f}".replace(",", "\u00a0")
    return verbatim(grouped) if 1e4 <= value < 1e12 else decimal(value)


def spin(pair: SelectedPair) -> Text | None:
    angle = rounded(pair["spin_range_deg"])
    return angle and join("", ("±" if pair["spin_range_deg"] else "", angle, "°"))


def usual_form(pair: SelectedPair) -> Text | None:
    return pair["uses"] and msg("Usual form: {uses}.", uses=pair["uses"])


def _duty(answer: Selection) -> Text:
    inputs = answer["inputs"]
    parts = [
        msg(
            "Size {size} mm, length {length} mm",
            size=decimal(inputs["size_mm"]),
            length=decimal(inputs["length_mm"]),
        ),
        join(" / ", dict.fromkeys(material["title"] for material in inputs["materials"])),
    ]
    if inputs["load_n"] is not None:
        parts.insert(0, msg("Load {load} N", load=decimal(inputs["load_n"])))
    return join(". ", parts) + "."


def comparison(answer: Selection) -> Table:
    headings = (
        msg("Pair"),
        msg_in("comparison", "Contact"),
        msg_in("comparison", "Freedoms"),
        msg("Pressure, MPa"),
        msg("Allowed, MPa"),
        msg("Bears up to, N"),
        msg("Needs guiding"),
        msg("Spin"),
    )
    rows = [
        (
            pair_links([pair["code"]]),
            CONTACTS[pair["contact"]],
            pair["freedoms"],
            *map(rounded, (pair["pressure_mpa"], pair["allowed_pressure_mpa"], pair["capacity_n"])),
            pair["needs_guiding"],
            spin(pair),
        )
        for pair in answer["pairs"]
    ]
    return Table(headings, rows).without_empty_columns()


def _alternative(option: Alternative) -> list[Text | Link]:
    codes = dict.fromkeys(part["code"] for part in option["parts"])
    # A terminal needs no links: the sentence names the pairs.
    return [
        join(" ", (option["reason"], _rating(option))),
        *(x._replace(command="") for x in pair_links(codes)),
    ]


def _rating(option: Alternative) -> Text:
    sentences = (
        (msg("Pressure {value} MPa."), option["pressure_mpa"]),
        (msg("Bears up to {value} N."), option["capacity_n"]),
    )
    return join(" ", (words.format(value=rounded(value)) for words, value in sentences if value is not None))
