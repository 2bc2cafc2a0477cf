"""`kb simulate`."""

import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from kb.cli.arguments import ForceOption, MechanismArgument
from kb.cli.language import language, say
from kb.cli.output import Format, FormatOption, emit, print_notes
from kb.errors import KbError, quoted
from kb.text import Text, printable

if TYPE_CHECKING:
    from kb.simulation.simulation import Simulation
    from kb.simulation.table import Table

app = typer.Typer()

_EXTENSIONS = (".csv", ".dxf", ".svg", ".html")


@app.command(
    help=say(
        "Positions, velocities, accelerations and forces over the sweep of the input.",
        "Положения, скорости, ускорения и силы за ход входного звена.",
    )
)
def simulate(
    mechanism: MechanismArgument,
    steps: Annotated[int, typer.Option(help=say("The number of rows.", "Число строк."))] = 360,
    speed: Annotated[
        float,
        typer.Option(
            help=say("Of the input: rad/s, or units/s if it slides.", "Скорость входа: рад/с или ед./с.")
        ),
    ] = 1.0,
    drive: Annotated[
        list[str] | None,
        typer.Option(
            metavar="JOINT",
            help=say(
                "Drive this joint instead of those in the file; repeat it for several.",
                "Сделать ведущей эту пару вместо указанных в файле; можно повторять.",
            ),
        ),
    ] = None,
    columns: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAMES",
            help=say(
                "Only these: C,rocker.angle,'*.effort'.", "Только эти столбцы: C,rocker.angle,'*.effort'."
            ),
        ),
    ] = None,
    summary: Annotated[
        bool,
        typer.Option(
            "--summary",
            help=say(
                "Print limits, dead points, angles and peak forces instead of the rows.",
                "Вместо строк вывести пределы, мёртвые положения, углы и наибольшие силы.",
            ),
        ),
    ] = False,
    out: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FILE",
            help=say(
                "Write the rows (.csv), the paths (.dxf, .svg) or the animation (.html), and print the "
                "summary.",
                "Записать строки (.csv), траектории (.dxf, .svg) или анимацию (.html) и вывести сводку.",
            ),
        ),
    ] = None,
    force: ForceOption = False,
    tolerance: Annotated[
        float | None,
        typer.Option(
            help=say(
                "Geometry this near a special one, as a share of its size, is read as that one.",
                "Геометрия, отличная от особой не более чем на эту долю габарита, считается особой.",
            )
        ),
    ] = None,
    form: FormatOption = Format.table,
) -> None:
    from kb.api import motion
    from kb.api.loading import load
    from kb.cli import simulate_output

    for path in out or ():
        if path.suffix.lower() not in _EXTENSIONS:
            raise KbError(
                "--out {name}: the extension is one of {known}.",
                "--out {name}: возможны расширения {known}.",
                name=quoted(path),
                known=" ".join(_EXTENSIONS),
            )
    loaded = load(mechanism)
    solved = motion.solve(loaded, steps, speed, _split(drive, set(loaded.joints)), tolerance)
    table = solved.table.only(_split(columns, set(solved.table.names))) if columns else solved.table
    answer = motion.summary(solved)
    for path in out or ():
        _write(solved, table, path, force)
        answer["notes"] = [*answer["notes"], Text("Wrote {file}.", "Записан файл {file}.").format(file=path)]
    if summary or out:
        emit(answer, form, lambda: simulate_output.print_summary(answer))
    elif form == Format.table:
        simulate_output.print_rows(table if columns else simulate_output.main_columns(solved))
        simulate_output.print_summary(answer, more_columns=not columns)
    else:
        sys.stdout.writelines(motion.csv_lines(table)) if form == Format.csv else _print_json(table)
        if answer["notes"]:
            print_notes(answer["notes"], stderr=True)


def _split(given: list[str] | None, whole: set[str]) -> list[str]:
    """At commas, unless the comma is part of a name."""
    parts = (part for word in given or () for part in ([word] if word in whole else word.split(",")))
    return [part.strip() for part in parts if part.strip()]


def _print_json(table: "Table") -> None:
    """A row a line, written as it is made: there may be millions of numbers."""
    from kb.api.motion import rows

    escape = "utf" not in (sys.stdout.encoding or "").lower()
    for i, row in enumerate(rows(table)):
        sys.stdout.write((",\n" if i else "[\n") + json.dumps(row, ensure_ascii=escape))
    print("\n]")


def _write(solved: "Simulation", table: "Table", path: Path, force: bool) -> None:
    from kb.api import motion
    from kb.formats.saving import save

    extension = path.suffix.lower()
    if extension == ".html":
        from kb.drawing import animation

        data = animation.to_html(solved.motion, language.get()).encode()
    elif extension == ".csv":
        data = motion.to_csv(table)
    else:
        data = motion.to_dxf(solved) if extension == ".dxf" else motion.to_svg(solved)
    try:
        save(data, path, force)
    except KbError as error:
        raise error.within(printable(str(path))) from None
