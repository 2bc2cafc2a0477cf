"""Calculators and their answers, for people."""

import re
from collections.abc import Iterable, Mapping
from itertools import groupby
from typing import Any

from kb.api.calculators import Calculation, Sweep, describe
from kb.api.calculators.entries import Described, InputRule, Link, Shown, command_for
from kb.api.report import Column, Facts, Heading, Hint, Notes, Numbers, Paragraph, Report, Table, worded
from kb.text import Text, decimal, join, msg, msg_in

NO_CALCULATION = msg("no calculation")
LIST_COLUMNS = {
    "name": msg("Name"),
    "title": msg("Title"),
    "subject_title": msg("Subject"),
    "has_calculation": msg("Calculates"),
}
_OUTPUT = msg("Output")
_LATEX_WORDS = {
    "quad": "  ",
    "left": "",
    "right": "",
    "cdot": "·",
    "sum": "Σ",
    "int": "∫",
    "iint": "∬",
    ",": "",
}


def plain_formula(latex: str) -> str:
    r"""
    >>> plain_formula(r"\tan φ_2 = \frac{1 - \cos α}{2}")
    'tan φ2 = (1 - cos α)/2'
    """

    def grouped(part: str) -> str:
        return part if re.fullmatch(r"[^\W\d][\w'^*]*|\d+", part) else f"({part})"

    def opened(found: re.Match[str]) -> str:
        if found["over"]:
            fraction = f"{grouped(found['over'])}/{grouped(found['under'])}"
            wrapped = found["function"] or found["then"]
            return f"{found['function'] or ''}({fraction})" if wrapped else fraction
        return f"√{grouped(found['root'])}" if found["root"] else found["sign"] + grouped(found["index"])

    text = re.sub(r"\\(?!frac|sqrt)([a-z]+|,)", lambda found: _LATEX_WORDS.get(found[1], found[1]), latex)
    innermost = re.compile(
        r"(?P<function>(?:sin|cos|tan) )?\\frac\{(?P<over>[^{}]+)\}\{(?P<under>[^{}]+)\}(?=(?P<then> "
        r"[\w(\\])?)"
        r"|\\sqrt\{(?P<root>[^{}]+)\}|(?P<sign>[_^])\{(?P<index>[^{}]+)\}"
    )
    while (simpler := innermost.sub(opened, text)) != text:
        text = simpler
    return re.sub(r"(?<=\w)_(?=\d)", "", text)


def links(linked: Iterable[Link]) -> Report:
    """For a pair's or a mechanism's entry."""
    for place, link in enumerate(linked):
        if not place:
            yield Heading(msg("Calculators"))
        yield Paragraph(
            link["title"] if link["has_calculation"] else link["title"] + " (" + NO_CALCULATION + ")"
        )
        yield Paragraph(f"    {link['command']}", "command")


def calculation(answer: Calculation) -> Report:
    described, outputs = describe(answer["name"]), answer["outputs"]
    yield Heading(described["title"])
    # As they would be typed, so with decimal points.
    typed = (f"{key}={worded(value, 'en').replace(' ', ',')}" for key, value in answer["inputs"].items())
    yield Paragraph(" ".join(typed), "quiet")
    yield Table(
        (_OUTPUT, msg("Value"), "", ""),
        [
            (x["name"], outputs[x["name"]], x["unit"], x["label"])
            for x in described["outputs"]
            if x["name"] in outputs
        ],
    )
    if (table := answer.get("table")) and table["rows"]:
        yield Heading(table["title"])
        yield Table.of(table["columns"], table["rows"])
    warning = msg("Warning: {note}")
    yield Notes(
        [warning.format(note=note) if note in answer["warnings"] else note for note in answer["notes"]]
    )


def sweep(answer: Sweep) -> Report:
    rows: list[Any] = answer["rows"]
    yield _numbers([key for key in rows[0] if key != "notes"], rows)
    swept = answer["swept"]
    notes = [
        join("", (swept, "=", decimal(row[swept], "z.6g"), ": ", note))
        for row in rows
        for note in row["notes"]
    ]
    yield Notes([*notes, *answer["notes"]])


def curves(rows: Iterable[Mapping[str, Any]]) -> Report:
    for (plot, curve), run in groupby(rows, lambda row: (row["plot"], row["curve"])):
        points = list(run)
        yield Heading(join(": ", (plot, curve)))
        yield _numbers(list(points[0])[2:], points)


def _numbers(keys: list[str], rows: Iterable[Mapping[str, Any]]) -> Numbers:
    return Numbers([Column(key) for key in keys], ([row[key] for key in keys] for row in rows))


def _when_left_out(rule: InputRule) -> object:
    if rule["required"]:
        return msg("required")
    return msg("optional") if rule["default"] is None else rule["default"]


def _meaning(rule: InputRule) -> Text:
    cases = [f"({key}: {', '.join(options)})" for key, options in (rule["used_when"] or {}).items()]
    return join(" ", [rule["label"], *cases])


def explanation(described: Described) -> Report:
    yield Heading(described["title"] + f" ({described['name']})")
    yield Paragraph(described["answers"])
    if described["has_calculation"]:
        yield from _usage(described)
        yield from _method(described)
    else:
        yield Heading(msg("A qualitative record: no calculation"))
        yield Notes(described["findings"])
    yield Heading(msg("Source"))
    yield Paragraph(described["citation"])
    if described["has_calculation"]:
        yield Facts(
            [
                (msg("The source's"), described["from_source"]),
                (msg_in("explanation", "Ours"), described["ours"]),
            ]
        )


def _usage(described: Described) -> Report:
    meaning, unit = msg("Meaning"), msg("Unit")
    yield Table(
        (msg("Input"), meaning, unit, msg("Allowed"), msg("Default")),
        [(r["name"], _meaning(r), r["unit"], r["allowed"], _when_left_out(r)) for r in described["inputs"]],
    )
    yield Table.of({"name": _OUTPUT, "label": meaning, "unit": unit}, described["outputs"])
    yield Heading(msg("Example"))
    defaults = {rule["name"]: rule["default"] for rule in described["inputs"]}
    changed = {key: value for key, value in described["example"].items() if value != defaults[key]}
    yield Paragraph(command_for(described["name"], changed), "command")
    more = msg("More: --example, --sweep KEY=FROM..TO, --curves")
    yield Hint(more + ", --dxf FILE" * ("dxf" in described["exports"]))


def _method(described: Described) -> Report:
    for origin, title in (
        ("source", msg("The source's formulas")),
        ("ours", msg("Our formulas")),
    ):
        if formulas := [each["latex"] for each in described["formulas"] if each["origin"] == origin]:
            yield Heading(title)
            yield from (Paragraph(f"  {plain_formula(latex)}") for latex in formulas)
    yield Heading(msg("Assumptions"))
    yield Notes(described["assumptions"])


def shown(answer: Shown) -> Report:
    yield from explanation(answer)
    if answer["errata"]:
        yield Heading(msg("Differences from the source"))
    columns = {
        "printed": msg("Printed"),
        "ours": msg("Ours"),
        "reason": msg("Why"),
    }
    yield Table.of(columns, answer["errata"])
    yield Heading(msg_in("shown", "Links"))
    yield Facts(
        [
            (msg("Pairs"), answer["pairs"]),
            (msg("Mechanisms"), answer["mechanisms"]),
            (msg("See also"), answer["related"]),
        ]
    )
