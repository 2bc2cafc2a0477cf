"""The analysis in words: redundant constraints, and why formula and geometry disagree."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeVar

from kb.errors import quoted
from kb.geometry.screws import spelt_direction
from kb.model.link_names import quoted_link
from kb.model.topology import loop_joints
from kb.structure.analysis import Analysis
from kb.structure.first_order import NEARLY_SINGULAR
from kb.structure.mobility import Part
from kb.structure.redundancy import Redundancy
from kb.text import Text, join, msg, msg_in, signed

T = TypeVar("T")

_MOST_NAMED = 8
_MOST_IN_A_LOOP = 24


def _some(names: Iterable[T], named: Callable[[T], Text] = quoted) -> Text:
    every = list(dict.fromkeys(names))
    shown = join(", ", map(named, every[:_MOST_NAMED]))
    rest = len(every) - _MOST_NAMED
    return shown + msg(" and {n} more", n=rest) if rest > 0 else shown


def _links(sets: Iterable[Sequence[str]], analysis: Analysis) -> Text:
    """Those of one set move as one."""
    name = analysis.mechanism.name
    return _some(map(tuple, sets), lambda links: join(" + ", (quoted_link(link, name) for link in links)))


def _listed(phrases: Sequence[Text], last: Text) -> Text:
    return join(last, (join(", ", phrases[:-1]), phrases[-1])) if len(phrases) > 1 else phrases[0]


def redundancy_in_words(redundancy: Redundancy) -> Text:
    if redundancy.loop is None:
        return msg(
            "coupling {name} repeats what the other constraints impose", name=quoted(redundancy.coupling)
        )
    joints = loop_joints(redundancy.loop)
    if len(joints) > _MOST_IN_A_LOOP:
        joints = [*joints[: _MOST_IN_A_LOOP - 4], "…", *joints[-3:]]
    ways = [
        (first if i == 0 else further).format(axis=spelt_direction(row))
        for rows, first, further in (
            (redundancy.about, msg_in("first", "about {axis}"), msg("about {axis}")),
            (redundancy.along, msg_in("first", "along {axis}"), msg("along {axis}")),
        )
        for i, row in enumerate(rows)
    ]
    return msg(
        "loop {loop} cannot take misalignment {ways}",
        loop="-".join(joints),
        ways=_listed(ways, msg_in("misalignment", " or ")),
    )


def notes_on(analysis: Analysis) -> Iterator[Text]:
    if analysis.is_bare:
        yield _bare(analysis)
    else:
        yield from _assumptions(analysis)
        yield from _precision(analysis)
    yield from _disagreement(analysis)
    yield from _singularities(analysis)
    yield from _idle(analysis)
    yield from _inputs(analysis)


def _bare(analysis: Analysis) -> Text:
    if analysis.plane:
        return msg(
            "No joint has a place (`at`), so this is a bare structure. It is read as planar, and the "
            "mobility is that of general geometry; special dimensions may give more."
        )
    return msg(
        "No joint has a place (`at`), so this is a bare structure. The mobility is that of general geometry "
        "in space; special dimensions may give more."
    )


def _assumptions(analysis: Analysis) -> Iterator[Text]:
    assumed: dict[Text, list[str]] = {}
    for edge, chain in analysis.closure.chains.items():
        if chain.assumed:
            assumed.setdefault(chain.assumed, []).append(edge.joint)
    for what, joints in assumed.items():
        yield msg(
            "For {joints} the description is incomplete, so it is assumed that {what}.",
            joints=_some(joints),
            what=what,
        )


def _joints_of(parts: Iterable[Part]) -> Text:
    return _some(edge.joint for part in parts for edge in part.equations.edges)


def _precision(analysis: Analysis) -> Iterator[Text]:
    if close := [part for part in analysis.mobility.parts if part.first.firmest < NEARLY_SINGULAR]:
        yield msg(
            "The rank is a close call at the joints {joints}: they are drawn very near a singular pose, a "
            "shaky structure or a special geometry. If that was meant, type more digits or give a larger "
            "--tolerance.",
            joints=_joints_of(close),
        )


def _disagreement(analysis: Analysis) -> Iterator[Text]:
    mobility, malyshev = analysis.mobility.finite, analysis.malyshev.value
    values = {"w": mobility, "m": signed(malyshev)}
    if mobility > malyshev:
        if analysis.plane and analysis.chebyshev and analysis.chebyshev.value == mobility:
            why = msg("The mechanism is planar, and it assembles only if its axes are made truly parallel.")
            if not mobility:
                why = msg(
                    "The structure is planar, and it assembles only if its axes are made truly parallel."
                )
        elif mobility:
            why = msg("It moves freely only while its special geometry is kept exactly.")
        else:
            why = msg("The structure is statically indeterminate.")
        yield msg(
            "Malyshev's formula gives {m} and the mobility is {w}: the formula does not allow for redundant "
            "constraints, and here q = {q}. {why}",
            **values,
            q=mobility - malyshev,
            why=why,
        )
    elif mobility < malyshev:
        yield msg(
            "Malyshev's formula gives {m} and the mobility is only {w}: the links are drawn at the very "
            "limit of their reach, where they lock. The count of redundant constraints is negative for that "
            "reason.",
            **values,
        )
    if analysis.chebyshev and analysis.chebyshev.value != mobility:
        if analysis.chebyshev.value > mobility:
            why = msg("the links lock at the limit of their reach")
        else:
            why = msg(
                "some constraints repeat others within the plane too, as with a third crank on a "
                "parallelogram, a second planet or bearing, or a loop of slides alone, or a link is free to "
                "leave the plane"
            )
        yield msg(
            "Chebyshev's formula gives {c} and the mobility is {w}: {why}.",
            c=signed(analysis.chebyshev.value),
            w=mobility,
            why=why,
        )


def _singularities(analysis: Analysis) -> Iterator[Text]:
    mobility = analysis.mobility
    singular = [part for part in mobility.parts if part.is_singular]
    shaky = [name for part in singular for name in part.shaky_joints]
    forks = [part for part in singular if not part.shaky_joints]
    values = {"first": mobility.first_order, "w": mobility.finite}
    if shaky:
        yield msg(
            "The first-order mobility is {first} and the finite mobility {w}: among the joints {joints} the "
            "structure is shaky. It yields to a small push, but its loops do not close again after a finite "
            "move.",
            **values,
            joints=_some(shaky),
        )
    if forks:
        yield msg(
            "The first-order mobility is {first} and the finite mobility {w}: the joints {joints} are drawn "
            "in a singular pose, where branches of the motion meet. The extra freedom is gone once they "
            "move.",
            **values,
            joints=_joints_of(forks),
        )
    if any(len({len(branch.held) for branch in part.branches if branch.held}) > 1 for part in singular):
        yield msg("The branches differ in mobility: the mechanism is kinematotropic. The largest is given.")
    listed = sum(redundancy.count for redundancy in analysis.redundancies)
    if listed > max(mobility.redundant, 0):
        yield msg(
            "The loops list {n} misalignments, more than mobility minus Malyshev's count, because locked "
            "links take away a freedom that the count includes.",
            n=listed,
        )


def _idle(analysis: Analysis) -> Iterator[Text]:
    if analysis.idle:
        yield msg(
            "Idle freedoms: {idle} of {w}. These links can spin or slide on their own axis without moving "
            "anything else: {links}.",
            idle=analysis.idle,
            w=analysis.mobility.finite,
            links=_links((spin.links for spin in analysis.idle_spins), analysis),
        )


def _inputs(analysis: Analysis) -> Iterator[Text]:
    driven = {name for name, joint in analysis.mechanism.joints.items() if joint.driven}
    count = sum(len(analysis.mechanism.joints[name].drives or ()) or 1 for name in driven)
    needed = analysis.mobility.finite - analysis.idle
    if driven and count != needed:
        yield msg(
            "Inputs: {n}. The mobility without idle freedoms is {needed}, so {result}.",
            n=count,
            needed=needed,
            result=msg("they do not fix the motion")
            if count < needed
            else msg("they cannot all move at will"),
        )
    if not (assur := analysis.assur):
        return
    if (chosen := [name for name in assur.inputs if name not in driven]) and assur.groups:
        yield msg(
            "Assur groups depend on the inputs. Taken as driven for them: {joints}.", joints=_some(chosen)
        )
    if passive := [[link] for group in assur.groups if group.passive for link in group.links]:
        yield msg(
            "Passive links, which add only constraints and belong to no Assur group: {links}.",
            links=_links(passive, analysis),
        )
