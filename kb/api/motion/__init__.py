"""A mechanism's motion and forces: as a DataFrame, as plain data, and as files."""

import io
import math
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, Literal

import numpy as np
from typing_extensions import TypedDict

from kb.cells import write_csv
from kb.errors import KbError
from kb.formats import paths
from kb.kinematics.trajectory import traced
from kb.model.joint import Joint
from kb.model.joints.types import type_of
from kb.model.mechanism import Mechanism
from kb.simulation import grashof, simulation
from kb.simulation.long_table import LongTable
from kb.simulation.options import Quantity
from kb.simulation.simulation import Simulation
from kb.simulation.solver import Solver
from kb.simulation.table import Table
from kb.text import Text, localize, msg
from kb.units import unit_sign

if TYPE_CHECKING:
    import pandas as pd

DEAD_POINTS = {
    "limit": msg("limit of the input"),
    "flat": msg("change point"),
    "reversal": msg("end of the stroke"),
}
EFFORT_UNITS = {unit: unit_sign(unit) for unit in ("N·m", "N")}


class Swept(TypedDict):
    joint: str
    unit: str
    """`deg`, or the mechanism's units."""
    start: float
    end: float
    full_turn: bool
    limits: list[float]
    """The values that the input cannot pass, of those that the sweep comes to."""


class Transmission(TypedDict):
    joint: str
    min: float
    max: float


class DeadPoint(TypedDict):
    kind: Literal["limit", "flat", "reversal"]
    input: float
    links: list[str]


class NearMiss(TypedDict):
    input: float
    links: list[str]
    gap: float
    """By how much the links miss a change point, in the mechanism's units."""


class Assembly(TypedDict):
    number: int
    count: int | None
    """None if they cannot be listed."""


class Grashof(TypedDict):
    type: str
    title: Text


class Reaction(TypedDict):
    joint: str
    links: list[str]
    peak: float
    """The largest force, N."""
    input: float
    unbounded: bool
    """It grows without bound towards a dead point."""
    undetermined: list[str]
    """Its columns that statics cannot fix."""
    complex: str | None
    """The joint's motion, which `select` takes with the peak as the load."""


class Effort(TypedDict):
    joint: str
    unit: str
    min: float
    max: float


class Summary(TypedDict):
    name: str
    units: str
    speed: float
    input: Swept
    assembly: Assembly | None
    """Only if one was chosen, or the file has no sketch."""
    grashof: Grashof | None
    transmission: list[Transmission]
    dead_points: list[DeadPoint]
    near_misses: list[NearMiss]
    reactions: list[Reaction]
    efforts: list[Effort]
    power_balance_error: float | None
    notes: list[Text]


class Simulated(Summary):
    rows: list[dict[str, float]]


def solve(
    mechanism: Mechanism,
    steps: int = 360,
    speed: Quantity = 1.0,
    drive: str | Sequence[str] | None = None,
    tolerance: float | None = None,
    *,
    at: Quantity | Iterable[Quantity] | None = None,
    assembly: int | None = None,
    hold: bool = True,
) -> Simulation:
    """The one computation that the other functions here present. `drive` replaces the driven joints.

    Without `hold`, very many rows are not kept, but computed again as they are read.
    """
    return simulation.simulate(mechanism, steps, speed, _listed(drive), tolerance, at, assembly, hold)


def solver(
    mechanism: Mechanism,
    drive: str | Sequence[str] | None = None,
    tolerance: float | None = None,
    *,
    assembly: int | None = None,
) -> Solver:
    return Solver(mechanism, _listed(drive), tolerance, assembly)


def _listed(drive: str | Sequence[str] | None) -> Sequence[str]:
    return [drive] if isinstance(drive, str) else drive or ()


def simulate(
    mechanism: Mechanism,
    steps: int = 360,
    speed: Quantity = 1.0,
    drive: str | Sequence[str] | None = None,
    tolerance: float | None = None,
    *,
    at: Quantity | Iterable[Quantity] | None = None,
    assembly: int | None = None,
    lang: str | None = None,
) -> "pd.DataFrame":
    """A row for each step. Its `attrs` are the `Summary`, with its words in `lang` if that is given."""
    import pandas as pd

    solved = solve(mechanism, steps, speed, drive, tolerance, at=at, assembly=assembly)
    frame = pd.DataFrame(solved.table.values.T, columns=_heading(solved.table.names).view(), copy=False)
    frame.attrs = dict(facts := summary(solved))
    if lang:
        frame.attrs |= localize({"grashof": facts["grashof"], "notes": facts["notes"]}, lang)
    return frame


@lru_cache(maxsize=16)
def _heading(names: tuple[str, ...]) -> "pd.Index":
    """Making one takes a tenth of a short simulation, and a designer's loop repeats the same names."""
    import pandas as pd

    return pd.Index(names)


def simulated(
    mechanism: Mechanism,
    steps: int = 360,
    speed: Quantity = 1.0,
    drive: str | Sequence[str] | None = None,
    tolerance: float | None = None,
    *,
    at: Quantity | Iterable[Quantity] | None = None,
    assembly: int | None = None,
) -> Simulated:
    """`simulate` as plain data."""
    solved = solve(mechanism, steps, speed, drive, tolerance, at=at, assembly=assembly)
    return {**summary(solved), "rows": list(rows(solved.table))}


def rows(table: Table | LongTable) -> Iterator[dict[str, float]]:
    return (dict(zip(table.names, row, strict=True)) for row in table.rows())


def summary(solved: Simulation) -> Summary:
    motion, mechanism, lead = solved.motion, solved.motion.mechanism, solved.motion.drive.lead
    return {
        "name": mechanism.name,
        "units": mechanism.units,
        "speed": solved.speed,
        "input": {
            "joint": lead.name,
            "unit": "deg" if lead.turning else mechanism.units,
            "start": float(lead.shown(motion.range.start)) + 0.0,
            "end": float(lead.shown(motion.range.end)) + 0.0,
            "full_turn": motion.range.whole_turns,
            "limits": [point.input for point in solved.dead_points if point.kind == "limit"],
        },
        "assembly": solved.assembly and {"number": solved.assembly[0], "count": solved.assembly[1]},
        "grashof": {"type": solved.grashof, "title": grashof.TYPES[solved.grashof]}
        if solved.grashof
        else None,
        "transmission": [
            {"joint": name, "min": low, "max": high} for name, (low, high) in solved.transmissions.items()
        ],
        "dead_points": [
            {"kind": x.kind, "input": x.input, "links": list(x.links)} for x in solved.dead_points
        ],
        "near_misses": [
            {"input": lead.shown_event(x.sweep), "links": list(x.links), "gap": x.gap}
            for x in solved.near_misses
        ],
        "reactions": [
            {
                "joint": peak.joint,
                "links": list(peak.links),
                "peak": peak.force,
                "input": peak.input,
                "unbounded": peak.unbounded,
                "undetermined": list(peak.undetermined),
                "complex": _complex(mechanism.joints[peak.joint]),
            }
            for peak in solved.peaks
        ],
        "efforts": [
            {"joint": each.name, "unit": "N·m" if each.turning else "N", "min": low, "max": high}
            for each, (low, high) in zip(motion.drive.inputs, solved.efforts, strict=False)
        ],
        "power_balance_error": solved.power_error,
        "notes": solved.notes,
    }


def _complex(joint: Joint) -> str | None:
    from kb.pairs.catalogue import find_pair

    codes = type_of(joint).pairs
    return (find_pair(codes[0]).complex or None) if codes else None


def csv_lines(table: Table | LongTable) -> Iterator[str]:
    write_csv(heading := io.StringIO(), [table.names])
    yield heading.getvalue()
    yield from (",".join(map(repr, row)) + "\n" for row in table.rows())


def csv_file(table: Table | LongTable) -> Iterator[bytes]:
    """In pieces; with a byte-order mark where a name needs one for Excel to read it."""
    heading = next(lines := csv_lines(table))
    yield heading.encode("utf-8" if heading.isascii() else "utf-8-sig")
    yield from map(str.encode, lines)


def to_csv(table: Table) -> bytes:
    return b"".join(csv_file(table))


def traced_paths(solved: Simulation) -> list[paths.Path]:
    """Of the points, and then of the joints, that move."""
    motion, found = solved.motion, []
    owners = (*motion.mechanism.points, *motion.mechanism.joints)
    table = solved.rows.named([f"{name}.{x}" for name in owners for x in motion.coordinates]).held()
    end = motion.trajectory.poses(np.array([motion.range.end]))
    places = {name: traced(point, end) for name, point in motion.mechanism.points.items()}
    for name, last in (places | {name: end.joint(name) for name in motion.mechanism.joints}).items():
        points = np.zeros((table.values.shape[1], 3))
        points[:, : len(motion.coordinates)] = np.transpose(
            [table[f"{name}.{x}"] for x in motion.coordinates]
        )
        gap = math.dist(points[0], [np.ravel(coordinate.value)[0] for coordinate in last])
        if np.ptp(points, axis=0).max() > 1e-9 * motion.size:
            found.append(paths.Path(name, points, motion.range.whole_turns and gap < 1e-6 * motion.size))
    return found


def _paths_to_draw(solved: Simulation) -> list[paths.Path]:
    if not (found := traced_paths(solved)):
        raise KbError(msg("No joint or point moves, so there is no path to draw. Add one under [points]."))
    return found


def to_dxf(solved: Simulation) -> bytes:
    return paths.to_dxf(_paths_to_draw(solved), solved.motion.mechanism.units)


def to_svg(solved: Simulation) -> bytes:
    """In the plane of motion; a spatial mechanism's paths are seen along z."""
    plane = solved.motion.plane
    return paths.to_svg(
        _paths_to_draw(solved), solved.motion.mechanism.units, (plane.axes if plane else np.eye(3))[:2]
    )
