"""`simulate`."""

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any

from kb.api import motion
from kb.api.motion import report
from kb.api.operation import (
    CLI,
    FORCE,
    LANGUAGE,
    MECHANISM,
    PRINTED_AS,
    TOLERANCE,
    Option,
    Outcome,
    Quantity,
    operation,
)
from kb.errors import KbError, LimitError, quoted
from kb.formats.saving import save
from kb.kinematics.drive import most_steps
from kb.model.mechanism import Mechanism
from kb.simulation.options import positions_of
from kb.simulation.simulation import Simulation
from kb.simulation.table import Table
from kb.text import Text, printable

MAX_SERVED_LINK_STEPS = 50_000
USUAL_STEPS, ROWS_FOR_PEOPLE = 360, 12
_EXTENSIONS = (".csv", ".dxf", ".svg", ".html")

STEPS = Option(
    "steps",
    int,
    Text("Rows", "Число положений"),
    Text(
        "The number of rows: 360 unless told, and 12 in the table for people.",
        "Число положений: по умолчанию 360, а в таблице для чтения 12.",
    ),
)
AT = Option(
    "at",
    Quantity,
    Text("Positions of the input", "Положения входного звена"),
    Text(
        "Rows at these directions of the input link, in degrees from +x, in place of even steps. "
        "For a slide, its travel; for a cylinder, its length from pin to pin.",
        "Положения при этих углах φ₁ входного звена, в градусах от оси x, вместо равных шагов. "
        "Для ползуна это перемещение, для цилиндра — длина между шарнирами.",
    ),
    many=True,
    metavar="30,85",
)
ASSEMBLY = Option(
    "assembly",
    int,
    Text("Assembly", "Вариант сборки"),
    Text(
        "Which assembly of a planar linkage to move. The first is the drawn one, or else the open one.",
        "Вариант сборки плоского рычажного механизма. Первый — как на чертеже, а без чертежа — открытый.",
    ),
)
SPEED = Option(
    "speed",
    Quantity,
    Text("Speed of the input", "Скорость входного звена"),
    Text(
        "The speed of the input, such as 80 rpm. A bare number is in rad/s, or in units/s if it slides.",
        "Скорость входного звена, например 80 об/мин. Число без единиц — в рад/с, а для ползуна в ед./с.",
    ),
    default=1.0,
)
DRIVE = Option(
    "drive",
    str,
    Text("Driven joints", "Ведущие пары"),
    Text(
        "Drive these joints instead of those in the file. A.Tx is one freedom of a joint that has several.",
        "Сделать ведущими эти пары вместо указанных в файле. A.Tx — одна из нескольких подвижностей пары.",
    ),
    many=True,
    metavar="A,B.Tx",
)
COLUMNS = Option(
    "columns",
    str,
    Text("Columns", "Столбцы"),
    Text("Only these: C,rocker.angle,'*.effort'.", "Только эти столбцы: C,rocker.angle,'*.effort'."),
    many=True,
    metavar="NAMES",
    interfaces=CLI,
)
SUMMARY = Option(
    "summary",
    bool,
    Text(
        "Print limits, dead points, angles and peak forces instead of the rows",
        "Вместо строк вывести пределы, мёртвые положения, углы и наибольшие силы",
    ),
    default=False,
    interfaces=CLI,
)
WITH_SUMMARY = Option(
    "with_summary",
    bool,
    Text(
        "Answer with the summary and notes too, the rows under `rows`",
        "Добавить в ответ сводку и примечания; строки будут в `rows`",
    ),
    default=False,
    parameter="summary",
    interfaces=("http",),
)
FILES = Option(
    "out",
    Path,
    Text(
        "Write the rows (.csv), the paths (.dxf, .svg) or the animation (.html), and print the summary",
        "Записать строки (.csv), траектории (.dxf, .svg) или анимацию (.html) и вывести сводку",
    ),
    many=True,
    metavar="FILE",
    interfaces=CLI,
)


def _check_served(asked: Mapping[str, Any]) -> None:
    mechanism = asked["mechanism"]
    most = MAX_SERVED_LINK_STEPS // (len(mechanism.links) + len(mechanism.points))
    if max(asked["steps"] or USUAL_STEPS, len(_positions(asked["at"], mechanism) or ())) > most:
        raise LimitError(
            "The server simulates this mechanism in at most {most} steps.",
            "Сервер рассчитывает этот механизм не более чем в {most} положениях.",
            most=most,
        )


@operation(
    "simulate",
    Text(
        "Positions, velocities, accelerations and forces over the sweep of the input.",
        "Положения, скорости, ускорения и силы за ход входного звена.",
    ),
    *(MECHANISM, STEPS, AT, ASSEMBLY, SPEED, DRIVE, COLUMNS, SUMMARY, WITH_SUMMARY, FILES, FORCE, TOLERANCE),
    *(PRINTED_AS, LANGUAGE),
    result=list[dict[str, float]] | motion.Simulated,
    served="heavy",
    check_served=_check_served,
)
def simulate(
    mechanism: Mechanism,
    steps: int | None,
    at: Sequence[str] | None,
    assembly: int | None,
    speed: float | str,
    drive: Sequence[str] | None,
    columns: Sequence[str] | None,
    summary: bool,
    with_summary: bool,
    out: Sequence[Path] | None,
    force: bool,
    tolerance: float | None,
    format: str,
    lang: str,
) -> Outcome:
    for path in out or ():
        _check_extension(path)
    if steps is None:
        steps = ROWS_FOR_PEOPLE if format == "table" and not (out or summary) else USUAL_STEPS
    driven = _split(drive, mechanism.joints)
    positions = _positions(at, mechanism)
    solved = motion.solve(mechanism, steps, speed, driven, tolerance, at=positions, assembly=assembly)
    table = solved.table.only(_split(columns, solved.table.names)) if columns else solved.table
    answer = motion.summary(solved)
    for path in out or ():
        _write(solved, table, path, force, lang)
        answer["notes"] = [*answer["notes"], Text("Wrote {file}.", "Записан файл {file}.").format(file=path)]
    if summary or out:
        return Outcome(answer, report.summary(solved, answer))
    data = {**answer, "rows": list(motion.rows(table))} if with_summary else motion.rows(table)
    for_people = report.report(solved, answer, table if columns else None)
    return Outcome(data, for_people, notes=answer["notes"], csv=motion.csv_lines(table))


def _positions(at: Sequence[str] | None, mechanism: Mechanism) -> list[float | str] | None:
    return [each for word in at for each in positions_of(word, most_steps(mechanism))] if at else None


def _split(given: Sequence[str] | None, whole: Collection[str]) -> list[str]:
    """At commas, unless the comma is part of a name."""
    parts = (part for word in given or () for part in ([word] if word in whole else word.split(",")))
    return [part.strip() for part in parts if part.strip()]


def _check_extension(path: Path) -> None:
    if path.suffix.lower() not in _EXTENSIONS:
        raise KbError(
            "--out {name}: the extension is one of {known}.",
            "--out {name}: возможны расширения {known}.",
            name=quoted(path),
            known=" ".join(_EXTENSIONS),
        )


def _write(solved: Simulation, table: Table, path: Path, force: bool, lang: str) -> None:
    extension = path.suffix.lower()
    if extension == ".html":
        from kb.drawing import animation

        data = animation.to_html(solved.motion, lang).encode()
    elif extension == ".csv":
        data = motion.to_csv(table)
    else:
        data = motion.to_dxf(solved) if extension == ".dxf" else motion.to_svg(solved)
    try:
        save(data, path, force)
    except KbError as error:
        raise error.within(printable(str(path))) from None
