"""The sentences that go with a simulation."""

from collections.abc import Iterator

from kb.errors import quoted
from kb.kinematics.motion import Motion
from kb.kinematics.trajectory import NearMiss, listed, named_links
from kb.simulation.dead_points import DeadPoint
from kb.text import Text, decimal, join, msg
from kb.units import unit_sign

_SHORT_OF_A_TURN = msg(
    "The input {name} cannot turn fully: it is swept between its limits, from {start} to {end}, where the "
    "links {links} stop it. The rows end just short of a limit, where a steady input would need infinite "
    "speeds."
)
_STOPPED = msg(
    "The input {name} cannot go further: it is swept from {start} to {end}, where the links {links} stop it. "
    "The rows end just short of a limit, where a steady input would need infinite speeds."
)
_CHANGE_POINT = msg(
    "The links {links} pass a change point, where the motion could change over; they keep to the smooth one."
)
_NEAR_MISS = msg(
    "The links {links} miss a change point by only {gap:.2g} {units} (input: {places}). They move as typed, "
    "but a small error in a length would change the motion. If a change point is meant, give exact "
    "[lengths]."
)
_USUAL_STROKE = msg("No `stroke` is given for {names}, so a quarter of the mechanism's size is taken.")
OFF_BALANCE = msg("The efforts meet the power balance only to {share:.1g} of the largest power.")
FROM_THE_DRAWN_POSE = msg(
    "The input {name} does not turn a link that has a direction from +x, so `at` counts from the drawn pose."
)
_ASSEMBLY_OF = msg("This is assembly {number} of {count}.")
_MOST_PLACES, _MOST_NEAR_MISSES = 4, 5


def amount(position: float, motion: Motion) -> Text:
    """A position of the input, with its unit."""
    return join("", (decimal(round(position, 4), "z.5g"), motion.input_unit))


def assembly_note(number: int, count: int | None) -> list[Text]:
    return [_ASSEMBLY_OF.format(number=number, count=count)] if count else []


def motion_notes(motion: Motion, dead: list[DeadPoint], near_misses: list[NearMiss]) -> Iterator[Text]:
    guessed = [x.name for x in motion.drive.inputs if not (x.turning or x.has_stroke) and x.gain]
    if limits := [point for point in dead if point.kind == "limit"]:
        yield _between_limits(motion, limits)
    elif guessed and not motion.range.limited:
        yield _USUAL_STROKE.format(names=listed(guessed))
    if passing := [link for point in dead if point.kind == "flat" for link in point.links]:
        yield _CHANGE_POINT.format(links=named_links(passing, motion.mechanism))
    for links in [*dict.fromkeys(miss.links for miss in near_misses)][:_MOST_NEAR_MISSES]:
        misses = [miss for miss in near_misses if miss.links == links]
        places = [amount(motion.drive.lead.shown(miss.sweep), motion) for miss in misses[:_MOST_PLACES]]
        gap, units = min(miss.gap for miss in misses), unit_sign(motion.mechanism.units)
        yield _NEAR_MISS.format(
            links=named_links(links, motion.mechanism), gap=gap, units=units, places=join("; ", places)
        )


def _between_limits(motion: Motion, limits: list[DeadPoint]) -> Text:
    lead = motion.drive.lead
    ends = [lead.shown(motion.range.start), lead.shown(motion.range.end)]
    for limit in limits:
        ends[int(abs(limit.input - ends[1]) < abs(limit.input - ends[0]))] = limit.input
    short_of_a_turn = lead.turning and not motion.drive.has_stroke and abs(ends[1] - ends[0]) < 360
    return (_SHORT_OF_A_TURN if short_of_a_turn else _STOPPED).format(
        name=quoted(lead.name),
        start=amount(ends[0], motion),
        end=amount(ends[1], motion),
        links=named_links((link for limit in limits for link in limit.links), motion.mechanism),
    )
