"""`simulate`."""

from collections.abc import Collection, Iterable, Mapping, Sequence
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
from kb.formats.saving import drafted
from kb.kinematics.drive import most_steps
from kb.model.mechanism import Mechanism
from kb.simulation.long_table import LongTable
from kb.simulation.options import positions_of
from kb.simulation.simulation import Simulation
from kb.simulation.table import Table
from kb.text import msg, printable

MAX_SERVED_LINK_STEPS = 50_000
USUAL_STEPS, ROWS_FOR_PEOPLE = 360, 12
_EXTENSIONS = (".csv", ".dxf", ".svg", ".html")

STEPS = Option(
    "steps",
    int,
    msg("Rows"),
    msg("The number of rows: 360 unless told, and 12 in the table for people."),
)
AT = Option(
    "at",
    Quantity,
    msg("Positions of the input"),
    msg(
        "Rows at these directions of the input link, in degrees from +x, in place of even steps. "
        "For a slide, its travel; for a cylinder, its length from pin to pin."
    )
    + " "
    + msg("Semicolons part numbers that have a decimal comma."),
    many=True,
    metavar="30,85",
)
ASSEMBLY = Option(
    "assembly",
    int,
    msg("Assembly"),
    msg("Which assembly of a planar linkage to move. The first is the drawn one, or else the open one."),
)
SPEED = Option(
    "speed",
    Quantity,
    msg("Speed of the input"),
    msg("The speed of the input, such as 80 rpm. A bare number is in rad/s, or in units/s if it slides."),
    default=1.0,
)
DRIVE = Option(
    "drive",
    str,
    msg("Driven joints"),
    msg("Drive these joints instead of those in the file. A.Tx is one freedom of a joint that has several."),
    many=True,
    metavar="A,B.Tx",
)
COLUMNS = Option(
    "columns",
    str,
    msg("Columns"),
    msg("Only these: C,rocker.angle,'*.effort'."),
    many=True,
    metavar="NAMES",
    interfaces=CLI,
)
SUMMARY = Option(
    "summary",
    bool,
    msg("Print limits, dead points, angles and peak forces instead of the rows"),
    default=False,
    interfaces=CLI,
)
WITH_SUMMARY = Option(
    "with_summary",
    bool,
    msg("Answer with the summary and notes too, the rows under `rows`"),
    default=False,
    parameter="summary",
    interfaces=("http",),
)
FILES = Option(
    "out",
    Path,
    msg("Write the rows (.csv), the paths (.dxf, .svg) or the animation (.html), and print the summary"),
    many=True,
    metavar="FILE",
    interfaces=CLI,
)


def _check_served(asked: Mapping[str, Any]) -> None:
    mechanism = asked["mechanism"]
    most = MAX_SERVED_LINK_STEPS // (len(mechanism.links) + len(mechanism.points))
    if max(asked["steps"] or USUAL_STEPS, len(_positions(asked["at"], mechanism) or ())) > most:
        raise LimitError(
            msg(
                "On the server, steps × links and traced points is limited to {limit}: ask for at most "
                "{most} steps, or use kb itself.",
                limit=MAX_SERVED_LINK_STEPS,
                most=most,
            )
        )


@operation(
    "simulate",
    msg("Positions, velocities, accelerations and forces over the sweep of the input."),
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
    solved = motion.solve(
        mechanism, steps, speed, driven, tolerance, at=positions, assembly=assembly, hold=False
    )
    table = solved.rows.only(_split(columns, solved.rows.names)) if columns else solved.rows
    answer = motion.summary(solved)
    for path in out or ():
        _write(solved, table, path, force, lang)
        answer["notes"] = [*answer["notes"], msg("Wrote {file}.", file=path)]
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
            msg(
                "--out {name}: the extension is one of {known}.",
                name=quoted(path),
                known=" ".join(_EXTENSIONS),
            )
        )


def _write(solved: Simulation, table: Table | LongTable, path: Path, force: bool, lang: str) -> None:
    extension = path.suffix.lower()
    pieces: Iterable[bytes]
    if extension == ".html":
        from kb.drawing import animation

        pieces = [animation.to_html(solved.motion, lang).encode()]
    elif extension == ".csv":
        pieces = motion.csv_file(table)
    else:
        pieces = [motion.to_dxf(solved) if extension == ".dxf" else motion.to_svg(solved)]
    try:
        with drafted(path, force) as draft, draft.open("wb") as file:
            file.writelines(pieces)
    except KbError as error:
        raise error.within(printable(str(path))) from None
