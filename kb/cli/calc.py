"""`kb calc`."""

from collections.abc import Sequence
from itertools import chain
from pathlib import Path
from typing import Any

from kb.api import calculators
from kb.api.calculators import report
from kb.api.operation import FORCE, FORMAT, Command, Option, Outcome
from kb.api.report import Notes, Table
from kb.cli.commands import HELP, HelpWantedError
from kb.cli.output import emit
from kb.cli.terminal import print_notes
from kb.errors import KbError, quoted
from kb.text import msg

COMMAND = Command(
    "calc",
    msg(
        "Run an engineering calculator. For example: kb calc hooke-joint shaft_angle_deg=30 "
        "input_angle_deg=45. Without a name, list them; with a name and --help, explain its inputs."
    ),
    (
        Option("name", str, msg("The calculator"), positional=True, metavar="NAME"),
        Option("words", str, msg("Its inputs"), default=(), many=True, positional=True, metavar="KEY=VALUE"),
        Option(
            "example",
            bool,
            msg("Take the inputs that are left out from the worked example"),
            default=False,
        ),
        Option(
            "sweep",
            str,
            msg("Run one input over a range"),
            default=(),
            many=True,
            metavar="KEY=FROM..TO[:POINTS]",
        ),
        Option("curves", bool, msg("Print the points of all the plots"), default=False),
        Option("plot", str, msg("Print the points of one plot"), metavar="PLOT"),
        Option("dxf", Path, msg("Write the cam's profile as DXF"), metavar="FILE"),
        Option(
            "about",
            bool,
            msg("Show its formulas, errata and links"),
            default=False,
        ),
        FORCE,
        FORMAT,
        HELP,
    ),
)


def run(name: str | None, about: bool, help: bool, format: str, **asked: Any) -> None:
    if name is None and help:
        raise HelpWantedError
    if name is None:
        entries = calculators.list_calculators()
        emit(Outcome(entries, [Table.of(report.LIST_COLUMNS, entries)]), format)
    elif about:
        shown = calculators.show(name)
        emit(Outcome(shown, report.shown(shown), shown["errata"]), format)
    elif help:
        described = calculators.describe(name)
        emit(Outcome(described, report.explanation(described), described["inputs"]), format)
    else:
        emit(_calculated(name, **asked), format)
        if asked["dxf"]:
            print_notes([msg("Wrote {file}.", file=asked["dxf"])], stderr=True)


def _calculated(
    name: str,
    words: Sequence[str],
    example: bool,
    sweep: Sequence[str],
    curves: bool,
    plot: str | None,
    dxf: Path | None,
    force: bool,
) -> Outcome:
    inputs, ranges = _inputs(words, sweep)
    if len(ranges) + (curves or plot is not None) > 1 or (ranges and dxf):
        raise KbError(msg("Sweep one input at a time, and without --curves, --plot or --dxf."))
    if not (inputs or ranges or example):
        _ask_for_inputs(name)
    if ranges:
        return _sweep(name, inputs, *ranges.popitem(), example)
    answer = calculators.calculate(name, inputs, example)
    if dxf:
        _write(dxf, calculators.export(name, inputs, "dxf", example), force)
    if curves or plot is not None:
        rows = calculators.curves(name, inputs, plot, example)
        return Outcome(rows, chain(report.curves(rows), [Notes(answer["notes"])]), notes=answer["notes"])
    row = answer["inputs"] | answer["outputs"]
    return Outcome(answer, report.calculation(answer), [row], notes=answer["notes"])


def _inputs(words: Sequence[str], swept: Sequence[str]) -> tuple[dict[str, str], dict[str, str]]:
    """The fixed inputs and the ranges. A unit may be a word of its own, as the shell leaves `1500 rpm`."""
    from kb.calculators.core.inputs import given_twice
    from kb.calculators.core.sweep import is_range

    pairs: list[list[str]] = []
    for word in words:
        if word.startswith("=") and pairs and len(pairs[-1]) == 1:
            pairs[-1].append(word[1:])
        elif "=" in word and not word.startswith("="):
            pairs.append(word.split("=", 1))
        elif pairs and len(pairs[-1]) == 2 and _continues(pairs[-1][1], word):
            pairs[-1][1] = f"{pairs[-1][1]} {word}".strip()
        else:
            pairs.append([word])
    inputs: dict[str, str] = {}
    ranges: dict[str, str] = {}
    for place, pair in enumerate([*pairs, *(word.split("=", 1) for word in swept)]):
        if len(pair) == 1:
            raise KbError(
                msg("{word} is not KEY=VALUE. Put a value that has spaces in quotes.", word=quoted(pair[0]))
            )
        target = ranges if place >= len(pairs) or is_range(pair[1]) else inputs
        if pair[0] in target:
            raise given_twice(pair[0])
        target[pair[0]] = pair[1]
    return inputs, ranges


def _ask_for_inputs(name: str) -> None:
    from kb.calculators.core.registry import find

    calculator = find(name)
    try:
        calculator.read({})
    except KbError as error:
        hint = msg(" See kb calc {name} --help, or add --example.")
        raise KbError(error.text + hint.format(name=name)) from None


def _continues(value: str, word: str) -> bool:
    """Whether the word is the value itself, the next number of a list (`1, 2`), or a unit."""
    return not value or value.endswith((",", ";")) or ("_" not in word and not word[:1].isdigit())


def _sweep(name: str, inputs: dict[str, str], key: str, span: str, example: bool) -> Outcome:
    from kb.calculators.core.sweep import split_range

    start, end, *points = split_range(key, span)
    answer = calculators.sweep(name, inputs, key, start, end, points[0] if points else None, example)
    return Outcome(answer, report.sweep(answer), answer["rows"], notes=answer["notes"])


def _write(path: Path, content: bytes, force: bool) -> None:
    from kb.formats.saving import save

    try:
        save(content, path, force)
    except KbError as error:
        raise error.within(str(path)) from None
