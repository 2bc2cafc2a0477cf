"""A mechanism's motion as a table, with what a designer asks of it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from numbers import Integral, Real

import numpy as np

from kb.dynamics.reactions import Statics
from kb.errors import KbError, LimitError, quoted
from kb.kinematics.drive import MAX_STEPS_BY_LINKS, ROWS_A_TURN, most_steps, with_inputs
from kb.kinematics.motion import Motion, find_motion
from kb.kinematics.trajectory import listed
from kb.model.mechanism import Mechanism
from kb.numerics.arrays import Array
from kb.simulation.dead_points import DeadPoint, dead_points
from kb.simulation.grashof import grashof_type
from kb.simulation.table import Table, Tabulator
from kb.text import Text, join

MAX_SPEED = 1e9

_BETWEEN_LIMITS = Text(
    "The input {name} cannot {move}: it is swept between its limits, from {start} to {end}, where the links "
    "{links} stop it. The rows end just short "
    "of a limit, where a steady input would need infinite speeds.",
    "Вход {name} не может {move}: он движется между пределами, от {start} до {end}; дальше не пускают звенья "
    "{links}. Строки чуть не доходят "
    "до предела: в нём равномерный вход потребовал бы бесконечных скоростей.",
)
_FLAT = Text(
    "The links {links} pass a flat pose, where the motion could change over; they keep to the smooth one.",
    "Звенья {links} проходят особое положение, где движение может раздвоиться; выбрано плавное продолжение.",
)
_USUAL_STROKE = Text(
    "No `stroke` is given for {names}, so a quarter of the mechanism's size is taken.",
    "Для {names} не задан ход `stroke`, поэтому взята четверть габарита механизма.",
)
_OFF_BALANCE = Text(
    "The efforts meet the power balance only to {share:.1g} of the largest power.",
    "Усилия приводов сходятся с балансом мощностей лишь до {share:.1g} наибольшей мощности.",
)


@dataclass(frozen=True)
class Peak:
    joint: str
    links: tuple[str, str]
    force: float
    input: float
    undetermined: tuple[str, ...]
    """The joint's columns that statics cannot fix."""
    unbounded: bool


@dataclass(frozen=True)
class Simulation:
    motion: Motion
    speed: float
    table: Table
    transmissions: dict[str, tuple[float, float]]
    dead_points: list[DeadPoint]
    grashof: str | None
    peaks: list[Peak]
    efforts: list[tuple[float, float]]
    """The least and the greatest of each input; empty without forces."""
    power_error: float | None
    notes: list[Text]


def simulate(
    mechanism: Mechanism,
    steps: int = 360,
    speed: float = 1.0,
    drive: Sequence[str] = (),
    tolerance: float | None = None,
) -> Simulation:
    _check(mechanism, steps, speed, tolerance)
    if drive:
        mechanism = with_inputs(mechanism, drive)
    if mechanism.lengths:
        from kb.kinematics.assembling.lengths import fit_lengths

        mechanism = fit_lengths(mechanism)
    motion = find_motion(mechanism, tolerance)
    rate = motion.drive.sweep_rate(speed)
    statics = Statics(motion, rate) if mechanism.bodies or mechanism.loads else None
    sweep, stride = _rows(motion, int(steps))
    tabulator = Tabulator(motion, rate, statics)
    table = tabulator.table(sweep)
    if rate:
        dead = dead_points(motion, table, sweep, rate)
    else:
        # Reversals are found from speeds, and a standing mechanism has none.
        dead = dead_points(motion, Tabulator(motion, 1.0, None).table(sweep), sweep, 1.0)
    notes, peaks = [*mechanism.notes, *_notes(motion, dead), *motion.trajectory.notes], []
    if statics:
        unbounded = statics.unbounded()
        peaks = [_peak(statics, table, i, edge in unbounded) for i, edge in enumerate(statics.edges)]
        notes += statics.notes(unbounded)
        if tabulator.power_error > 1e-4:
            notes.append(_OFF_BALANCE.format(share=tabulator.power_error))
    angles = [name for name in table.names if name.endswith(".transmission")]
    return Simulation(
        motion,
        float(speed),
        table.every(stride, int(steps)),
        {name.rpartition(".")[0]: _extremes(table[name]) for name in angles},
        dead,
        grashof_type(motion),
        peaks,
        [_extremes(table[f"{each.joint}.effort"]) for each in motion.drive.inputs if statics],
        tabulator.power_error if statics else None,
        notes,
    )


def _check(mechanism: Mechanism, steps: int, speed: float, tolerance: float | None) -> None:
    if isinstance(steps, bool) or not isinstance(steps, Integral) or steps < 1:
        raise KbError(
            "The number of steps is a whole number from 1, not {steps}.",
            "Число шагов — целое число не меньше 1, а не {steps}.",
            steps=quoted(steps),
        )
    if steps > most_steps(mechanism):
        raise LimitError(
            "Steps × links and traced points is limited to {limit}: ask for {most} steps or fewer.",
            "Произведение числа шагов на число звеньев и точек ограничено {limit}: задайте не более {most}.",
            limit=MAX_STEPS_BY_LINKS,
            most=most_steps(mechanism),
        )
    if not isinstance(speed, Real) or not abs(speed) <= MAX_SPEED:
        raise KbError(
            "The speed is a number within ±{limit:g}, not {speed}.",
            "Скорость — число в пределах ±{limit:g}, а не {speed}.",
            limit=MAX_SPEED,
            speed=quoted(speed),
        )
    if tolerance is not None and not (isinstance(tolerance, Real) and 0 <= tolerance <= 0.1):
        raise KbError(
            "The tolerance is a number from 0 to 0.1, not {tolerance}.",
            "Допуск — число от 0 до 0,1, а не {tolerance}.",
            tolerance=quoted(tolerance),
        )


def _rows(motion: Motion, steps: int) -> tuple[Array, int]:
    """The sweeps to compute, and the stride of those asked for: peaks and dead points need many rows."""
    start, end = motion.range.start, motion.range.end
    gaps = steps if motion.range.whole_turns else max(steps - 1, 1)
    stride = math.ceil((ROWS_A_TURN - 1) * max(1.0, (end - start) / math.tau) / gaps)
    return np.linspace(start, end, gaps * stride + 1), stride


def _extremes(values: Array) -> tuple[float, float]:
    return float(values.min()), float(values.max())


def _peak(statics: Statics, table: Table, index: int, unbounded: bool) -> Peak:
    edge = statics.edges[index]
    name = statics.name(edge)
    squares = np.sum([table[f"{name}.{part}"] ** 2 for part in statics.components(edge) if part[0] == "f"], 0)
    row = int(np.argmax(squares))
    open_columns = tuple(f"{name}.{part}" for part in statics.undetermined.get(edge, ()))
    return Peak(
        edge.joint, edge[1:], math.sqrt(squares[row]), float(table["input"][row]), open_columns, unbounded
    )


def _notes(motion: Motion, dead: list[DeadPoint]) -> Iterator[Text]:
    joints = motion.mechanism.joints
    guessed = [
        x.joint for x in motion.drive.inputs if not x.turning and x.gain and joints[x.joint].stroke is None
    ]
    if motion.range.limited:
        yield _between_limits(motion, [point for point in dead if point.kind == "limit"])
    elif guessed:
        yield _USUAL_STROKE.format(names=listed(guessed))
    if flat := [link for point in dead if point.kind == "flat" for link in point.links]:
        yield _FLAT.format(links=listed(flat))


def _between_limits(motion: Motion, limits: list[DeadPoint]) -> Text:
    lead = motion.drive.lead
    ends = [lead.shown(motion.range.start), lead.shown(motion.range.end)]
    for limit in limits:
        ends[int(abs(limit.input - ends[1]) < abs(limit.input - ends[0]))] = limit.input
    start, end = (join("", (f"{round(x, 6):z.5g}", motion.input_unit)) for x in ends)
    short_of_a_turn = lead.turning and not motion.drive.has_stroke and abs(ends[1] - ends[0]) < 360
    return _BETWEEN_LIMITS.format(
        name=quoted(lead.joint),
        move=Text("turn fully", "совершить полный оборот")
        if short_of_a_turn
        else Text("go further", "идти дальше"),
        start=start,
        end=end,
        links=listed(link for limit in limits for link in limit.links),
    )
