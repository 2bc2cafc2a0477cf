"""Calculators and their answers, for people at a terminal."""

import re
from collections.abc import Iterable, Mapping
from itertools import groupby
from typing import TYPE_CHECKING, Any

from kb.cli.language import say
from kb.cli.output import print_facts, print_line, print_notes, print_records, print_table, shown
from kb.text import Text, join

if TYPE_CHECKING:
    from kb.api.calculators import Calculation, Sweep
    from kb.api.calculators.entries import Described, Entry, InputRule, Link, Shown

NO_CALCULATION = Text("no calculation", "без расчёта")
LIST_COLUMNS = {
    "name": Text("Name", "Имя"),
    "title": Text("Title", "Название"),
    "subject_title": Text("Subject", "Раздел"),
    "has_calculation": Text("Calculates", "Есть расчёт"),
}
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


def _heading(words: Text | str) -> None:
    print_line()
    print_line(words, "bold")


def print_list(entries: list["Entry"]) -> None:
    print_records(LIST_COLUMNS, entries)


def print_links(links: Iterable["Link"]) -> None:
    """For a pair's or a mechanism's entry."""
    for place, link in enumerate(links):
        if not place:
            _heading(Text("Calculators", "Калькуляторы"))
        print_line(link["title"] if link["has_calculation"] else link["title"] + " (" + NO_CALCULATION + ")")
        print_line(f"    {link['command']}")


def print_calculation(answer: "Calculation") -> None:
    from kb.api.calculators import describe

    described = describe(answer["name"])
    print_line(described["title"], "bold")
    print_line(
        " ".join(f"{key}={shown(value).replace(' ', ',')}" for key, value in answer["inputs"].items()), "dim"
    )
    print_line()
    rows = [
        each | {"value": answer["outputs"][each["name"]]}
        for each in map(dict, described["outputs"])
        if each["name"] in answer["outputs"]
    ]
    print_records(
        {"name": Text("Output", "Результат"), "value": Text("Value", "Значение"), "unit": "", "label": ""},
        rows,
    )
    if (table := answer.get("table")) and table["rows"]:
        _heading(table["title"])
        print_records(table["columns"], table["rows"])
    if answer["notes"]:
        print_line()
    warning = Text("Warning: ", "Внимание: ")
    print_notes(warning + note if note in answer["warnings"] else note for note in answer["notes"])


def print_sweep(answer: "Sweep") -> None:
    """Numbers are never folded, however narrow the terminal."""
    rows: list[Any] = answer["rows"]
    _print_columns([key for key in rows[0] if key != "notes"], rows)
    swept = answer["swept"]
    print_notes(join(": ", (f"{swept}={shown(row[swept])}", note)) for row in rows for note in row["notes"])
    print_notes(answer["notes"])


def print_curves(rows: Iterable[Mapping[str, Any]]) -> None:
    for (plot, curve), run in groupby(rows, lambda row: (row["plot"], row["curve"])):
        points = list(run)
        _heading(join(": ", (plot, curve)))
        _print_columns(list(points[0])[2:], points)


def _print_columns(keys: list[str], rows: Iterable[Mapping[str, Any]]) -> None:
    for cells in [keys, *([shown(row[key]) for key in keys] for row in rows)]:
        print("  ".join(cell.rjust(max(len(key), 12)) for key, cell in zip(keys, cells, strict=True)))


def _when_left_out(rule: "InputRule") -> Text | str:
    if rule["required"]:
        return Text("required", "обязательна")
    return Text("optional", "необязательна") if rule["default"] is None else shown(rule["default"])


def _meaning(rule: "InputRule") -> Text:
    cases = [f"({key}: {', '.join(options)})" for key, options in (rule["used_when"] or {}).items()]
    return join(" ", [rule["label"], *cases])


def print_help(described: "Described") -> None:
    from kb.api.calculators.entries import command_for

    print_line(described["title"] + f" ({described['name']})", "bold")
    print_line(described["answers"])
    if not described["has_calculation"]:
        _heading(Text("A qualitative record: ", "Качественная запись: ") + NO_CALCULATION)
        print_notes(described["findings"])
    else:
        print_line()
        print_table(
            (
                Text("Input", "Величина"),
                Text("Meaning", "Смысл"),
                Text("Unit", "Единица"),
                Text("Allowed", "Допускается"),
                Text("Default", "По умолчанию"),
            ),
            (
                (r["name"], _meaning(r), r["unit"], r["allowed"], _when_left_out(r))
                for r in described["inputs"]
            ),
        )
        print_line()
        print_records(
            {
                "name": Text("Output", "Результат"),
                "label": Text("Meaning", "Смысл"),
                "unit": Text("Unit", "Единица"),
            },
            described["outputs"],
        )
        _heading(Text("Example", "Пример"))
        defaults = {rule["name"]: rule["default"] for rule in described["inputs"]}
        print(
            command_for(
                described["name"], {k: v for k, v in described["example"].items() if v != defaults[k]}
            )
        )
        print_line(
            say(
                "More: --example, --sweep KEY=FROM..TO, --curves",
                "Ещё: --example, --sweep ИМЯ=ОТ..ДО, --curves",
            )
            + ", --dxf FILE" * ("dxf" in described["exports"])
        )
        _print_method(described)
    _heading(Text("Source", "Источник"))
    print_line(described["citation"])
    if described["has_calculation"]:
        print_facts(
            [
                (Text("The source's", "Из источника"), described["from_source"]),
                (Text("Ours", "Наше"), described["ours"]),
            ]
        )


def _print_method(described: "Described") -> None:
    for origin, title in (
        ("source", Text("The source's formulas", "Формулы источника")),
        ("ours", Text("Our formulas", "Наши формулы")),
    ):
        if formulas := [each["latex"] for each in described["formulas"] if each["origin"] == origin]:
            _heading(title)
            for latex in formulas:
                print_line(f"  {plain_formula(latex)}")
    _heading(Text("Assumptions", "Допущения"))
    print_notes(described["assumptions"])


def print_shown(answer: "Shown") -> None:
    print_help(answer)
    if answer["errata"]:
        _heading(Text("Differences from the source", "Отличия от источника"))
        columns = {
            "printed": Text("Printed", "Напечатано"),
            "ours": Text("Ours", "У нас"),
            "reason": Text("Why", "Почему"),
        }
        print_records(columns, answer["errata"])
    _heading(Text("Links", "Связи"))
    print_facts(
        [
            (Text("Pairs", "Пары"), answer["pairs"]),
            (Text("Mechanisms", "Механизмы"), answer["mechanisms"]),
            (Text("See also", "См. также"), answer["related"]),
        ]
    )
