"""The sentences that go with a simulation."""

from collections.abc import Iterator

from kb.errors import quoted
from kb.kinematics.motion import Motion
from kb.kinematics.trajectory import NearMiss, listed
from kb.simulation.dead_points import DeadPoint
from kb.text import Text, join
from kb.units import unit_sign

_SHORT_OF_A_TURN = Text(
    "The input {name} cannot turn fully: it is swept between its limits, from {start} to {end}, where the "
    "links {links} stop it. The rows end just short of a limit, where a steady input would need infinite "
    "speeds.",
    "Вход {name} не может совершить полный оборот: он движется между пределами, от {start} до {end}; дальше "
    "не пускают звенья {links}. Строки чуть не доходят до предела: в нём равномерное движение входного звена "
    "потребовало бы бесконечных скоростей.",
)
_STOPPED = Text(
    "The input {name} cannot go further: it is swept from {start} to {end}, where the links {links} stop it. "
    "The rows end just short of a limit, where a steady input would need infinite speeds.",
    "Вход {name} не может идти дальше: он движется от {start} до {end}; дальше не пускают звенья {links}. "
    "Строки чуть не доходят до предела: в нём равномерное движение входного звена потребовало бы "
    "бесконечных скоростей.",
)
_CHANGE_POINT = Text(
    "The links {links} pass a change point, where the motion could change over; they keep to the smooth one.",
    "Звенья {links} проходят особое положение, где движение может раздвоиться; выбрано плавное продолжение.",
)
_NEAR_MISS = Text(
    "The links {links} miss a change point by only {gap:.2g} {units} (input: {places}). They move as typed, "
    "but a small error in a length would change the motion. If a change point is meant, give exact "
    "[lengths].",
    "Звенья {links} не попадают в особое положение всего на {gap:.2g} {units} (положение входа: {places}). "
    "Движение рассчитано по заданным размерам, но малая погрешность длины его изменит. Если особое положение "
    "задумано, задайте точные длины в [lengths].",
)
_USUAL_STROKE = Text(
    "No `stroke` is given for {names}, so a quarter of the mechanism's size is taken.",
    "Для {names} не задан ход `stroke`, поэтому взята четверть габарита механизма.",
)
OFF_BALANCE = Text(
    "The efforts meet the power balance only to {share:.1g} of the largest power.",
    "Уравновешивающие силы и моменты сходятся с балансом мощностей лишь до {share:.1g} наибольшей мощности.",
)
FROM_THE_DRAWN_POSE = Text(
    "The input {name} does not turn a link that has a direction from +x, so `at` counts from the drawn pose.",
    "У входа {name} нет звена с направлением от оси +x, поэтому `at` отсчитывается от начерченного "
    "положения.",
)
_ASSEMBLY_OF = Text("This is assembly {number} of {count}.", "Это сборка {number} из {count}.")
_MOST_PLACES, _MOST_NEAR_MISSES = 4, 5


def amount(position: float, motion: Motion) -> Text:
    """A position of the input, with its unit."""
    return join("", (f"{round(position, 4):z.5g}", motion.input_unit))


def assembly_note(number: int, count: int | None) -> list[Text]:
    return [_ASSEMBLY_OF.format(number=number, count=count)] if count else []


def motion_notes(motion: Motion, dead: list[DeadPoint], near_misses: list[NearMiss]) -> Iterator[Text]:
    joints = motion.mechanism.joints
    guessed = [
        x.joint for x in motion.drive.inputs if not x.turning and x.gain and joints[x.joint].stroke is None
    ]
    if motion.range.limited:
        yield _between_limits(motion, [point for point in dead if point.kind == "limit"])
    elif guessed:
        yield _USUAL_STROKE.format(names=listed(guessed))
    if passing := [link for point in dead if point.kind == "flat" for link in point.links]:
        yield _CHANGE_POINT.format(links=listed(passing))
    for links in [*dict.fromkeys(miss.links for miss in near_misses)][:_MOST_NEAR_MISSES]:
        misses = [miss for miss in near_misses if miss.links == links]
        places = [amount(motion.drive.lead.shown(miss.sweep), motion) for miss in misses[:_MOST_PLACES]]
        gap, units = min(miss.gap for miss in misses), unit_sign(motion.mechanism.units)
        yield _NEAR_MISS.format(links=listed(links), gap=gap, units=units, places=join("; ", places))


def _between_limits(motion: Motion, limits: list[DeadPoint]) -> Text:
    lead = motion.drive.lead
    ends = [lead.shown(motion.range.start), lead.shown(motion.range.end)]
    for limit in limits:
        ends[int(abs(limit.input - ends[1]) < abs(limit.input - ends[0]))] = limit.input
    short_of_a_turn = lead.turning and not motion.drive.has_stroke and abs(ends[1] - ends[0]) < 360
    return (_SHORT_OF_A_TURN if short_of_a_turn else _STOPPED).format(
        name=quoted(lead.joint),
        start=amount(ends[0], motion),
        end=amount(ends[1], motion),
        links=listed(link for limit in limits for link in limit.links),
    )
