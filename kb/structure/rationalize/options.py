"""The self-aligning designs of a mechanism, best first, or the reason why it has none."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

import numpy as np

from kb.errors import KbError, LimitError, did_you_mean, quoted
from kb.model.mechanism import Mechanism
from kb.model.topology import welded_bodies
from kb.numerics.arrays import Array
from kb.structure.analysis import Analysis
from kb.structure.rationalize.changes import CONTACT_TYPES, HIGHER, KINDS, Change, changes_at
from kb.structure.rationalize.completion import Basis, Completion
from kb.structure.rationalize.cycle import Cycle, start_of, trace_cycle
from kb.structure.rationalize.rebuilding import rebuilt, with_contacts_kept
from kb.structure.rationalize.sites import Stresses, find_stresses
from kb.text import Text, join

MAX_LOOPS = 50
MAX_FREEDOMS = 500

_FIRM = 0.02
_BARELY = 0.002
"""The least independence of the new freedoms: what is sought first, and what is taken failing that."""
_MOST_NAMED = 12


@dataclass(frozen=True)
class Option:
    mechanism: Mechanism
    changes: dict[str, Change]
    """By the joints' names in the new mechanism."""


@dataclass
class Cure:
    redundant: int
    mobility: int
    options: list[Option] = field(default_factory=list)
    notes: list[Text] = field(default_factory=list)


def cure(
    mechanism: Mechanism,
    locked: Collection[str] = (),
    surface_only: bool = False,
    wanted: int = 20,
    tolerance: float | None = None,
) -> Cure:
    """Changes of joints after which no constraint is redundant and the mechanism moves just as it did."""
    for name in locked:
        if name not in mechanism.joints:
            raise KbError(
                "There is no joint {name} to lock.{hint}",
                "Нельзя закрепить пару {name}: её нет.{hint}",
                name=quoted(name),
                hint=did_you_mean(name, mechanism.joints),
            )
    analysis = Analysis(mechanism, tolerance)
    answer = Cure(analysis.mobility.redundant, analysis.mobility.finite)
    if not answer.redundant:
        answer.notes.append(_RATIONAL)
        return answer
    _check_size(analysis)
    designer = _Designer(mechanism, analysis, set(locked), surface_only, tolerance)
    answer.options, answer.notes = designer.solve(wanted)
    return answer


def _check_size(analysis: Analysis) -> None:
    closure = analysis.closure
    loops = len(closure.loops) + len(closure.ties)
    if loops > MAX_LOOPS or closure.size > MAX_FREEDOMS:
        raise LimitError(
            "The mechanism has {loops} loops and couplings and {size} joint freedoms; a cure is sought "
            "for up to {most} and {limit}. Cure it a part at a time.",
            "В механизме контуров и связей: {loops}, свобод в парах: {size}; предел поиска — "
            "{most} и {limit}. Исправляйте его по частям.",
            loops=loops,
            size=closure.size,
            most=MAX_LOOPS,
            limit=MAX_FREEDOMS,
        )


class _Designer:
    def __init__(
        self,
        mechanism: Mechanism,
        analysis: Analysis,
        locked: set[str],
        surface_only: bool,
        tolerance: float | None,
    ) -> None:
        self.mechanism, self.analysis, self.tolerance = mechanism, analysis, tolerance
        self.kinds = [name for name, kind in KINDS.items() if not (surface_only and kind.contact in HIGHER)]
        self.surface_only = surface_only
        coupled = {name for coupling in mechanism.couplings.values() for name in coupling.joints}
        self.fixed = (
            dict.fromkeys(coupled, Text("coupled", "связана с другой"))
            | dict.fromkeys(locked, Text("locked", "закреплена"))
            | {name: Text("driven", "ведущая") for name, joint in mechanism.joints.items() if joint.driven}
        )
        self.built: dict[Basis, Option] = {}

    def solve(self, wanted: int) -> tuple[list[Option], list[Text]]:
        analysis = self.analysis
        here = Cycle(start_of(analysis.mobility)[None], [0])
        cycle = here if analysis.is_bare else trace_cycle(analysis.mobility)
        attempts = [(cycle, _FIRM), (cycle, _BARELY)]
        if len(cycle.poses) > 1:
            attempts.append((here, _BARELY))
        for poses, margin in attempts:
            stresses = find_stresses(analysis.closure, poses, analysis.mobility.redundant)
            search = Completion(stresses, list(self._changes(stresses)), margin)
            if bases := search.best(wanted, self._accept):
                caveats = self._caveats(search, is_firm=margin == _FIRM, is_whole_cycle=poses is cycle)
                return [self.built[basis] for basis in bases], list(caveats)
        return [], [self._obstacle(search)]

    def _changes(self, stresses: Stresses) -> Iterator[Change]:
        closure, body = self.analysis.closure, welded_bodies(self.mechanism)
        # A bevel or crossed gear's bearing gives its axis, and bears the thrust that would part the teeth.
        steered = {
            body[link]
            for edge, chain in closure.chains.items()
            if self.mechanism.joints[edge.joint].type in CONTACT_TYPES and "centres" not in chain.found
            for link in edge[1:]
        } - {body[self.mechanism.ground]}
        for site in stresses.sites:
            if site.edge.joint not in self.fixed:
                is_bearing = self.mechanism.joints[site.edge.joint].type == "revolute" and any(
                    body[link] in steered for link in site.edge[1:]
                )
                yield from changes_at(
                    closure, site, [] if is_bearing else self.kinds, not self.analysis.is_bare
                )

    def _accept(self, basis: Basis) -> bool:
        """Each answer is analysed afresh, as the user will analyse it."""
        original = self.analysis
        changed, names = rebuilt(self.mechanism, basis.changes)
        cured = changed if original.is_bare else with_contacts_kept(original.closure, changed)
        if cured is None:
            return False
        after = Analysis(cured, self.tolerance)
        if (
            after.mobility.redundant
            or after.mobility.finite != original.mobility.finite
            or after.idle > original.idle
        ):
            return False
        self.built[basis] = Option(cured, names)
        return True

    def _caveats(self, search: Completion, is_firm: bool, is_whole_cycle: bool) -> Iterator[Text]:
        if not is_whole_cycle:
            yield _NOT_ALL_ROUND
        elif not is_firm:
            yield _NEARLY_SINGULAR
        if not search.is_finished:
            yield _UNFINISHED
        if self.analysis.is_bare:
            yield _BARE
        if self.analysis.mobility.first_order > self.analysis.mobility.finite:
            yield _SINGULAR
        elif search.stresses.has_change_point:
            yield _CHANGE_POINT

    def _obstacle(self, search: Completion) -> Text:
        untouched = search.untouched()
        if len(untouched):
            cause = Text(
                "There is no cure: {count} of the redundant constraints can be relieved by no joint that may "
                "change. They run through {places}.",
                "Исправить нельзя: избыточные связи (их {count}) не снимает ни одна из пар, которые можно "
                "менять. Они проходят через {places}.",
            ).format(count=len(untouched), places=self._bearers(search.stresses, untouched))
        elif search.is_finished:
            cause = Text(
                "There is no cure: no set of looser joints removes every redundant constraint without adding "
                "a freedom.",
                "Исправить нельзя: никакой набор более подвижных пар не снимает всех избыточных связей, не "
                "добавляя лишней подвижности.",
            )
        else:
            cause = Text(
                "No cure was found within the limit of the search; there may still be one.",
                "В пределах поиска исправление не найдено; оно всё же может существовать.",
            )
        if self.surface_only:
            return cause + Text(
                " Try allowing line and point contact.", " Попробуйте разрешить линейный и точечный контакт."
            )
        return cause + Text(
            " Release a joint, remove one that only repeats another, or add a link.",
            " Освободите одну из пар, уберите пару, которая лишь повторяет другую, или добавьте звено.",
        )

    def _bearers(self, stresses: Stresses, untouched: Array) -> Text:
        joints = {
            site.edge.joint for site in stresses.sites if np.abs(untouched @ site.wrenches[0]).max() > _BARELY
        }
        places: list[Text] = [
            quoted(name) + (Text(" (", " (") + self.fixed[name] + ")" if name in self.fixed else "")
            for name in sorted(joints)
        ]
        loads = np.abs(untouched @ stresses.in_couplings).max(axis=0)
        places += [
            Text("the coupling ", "связь ") + quoted(name)
            for name, load in zip(sorted(self.mechanism.couplings), loads, strict=True)
            if load > _BARELY
        ]
        return join(", ", places[:_MOST_NAMED]) + ("…" if len(places) > _MOST_NAMED else "")


_RATIONAL = Text(
    "No constraint is redundant, so there is nothing to cure.",
    "Избыточных связей нет, исправлять нечего.",
)
_NOT_ALL_ROUND = Text(
    "No cure that holds all through the motion was found. These hold near the drawn pose; somewhere in the "
    "motion each passes a singular pose, where it binds or shakes.",
    "Исправления, годного на всём ходу, не найдено. Эти годны вблизи начерченного положения; где-то на ходу "
    "каждое проходит особое положение, в котором заедает или шатается.",
)
_NEARLY_SINGULAR = Text(
    "These designs come close to a singular pose, where a small error needs a large play in the new joints.",
    "Эти варианты близки к особому положению: малая погрешность потребует там большого хода в новых парах.",
)
_UNFINISHED = Text(
    "The search stopped at its limit: these are the best found, and a better cure may exist.",
    "Поиск остановлен на пределе: это лучшие из найденных вариантов, но может существовать и лучший.",
)
_BARE = Text(
    "This is a bare structure, so the cures hold for general geometry. Give each joint its `at` to get the "
    "axes of the new joints.",
    "Это структурная схема, поэтому исправления верны для геометрии общего вида. Задайте парам `at`, чтобы "
    "получить оси новых пар.",
)
_CHANGE_POINT = Text(
    "The motion passes a change point, where two branches meet, and no change of joints mends that: with "
    "errors in its lengths, the mechanism may stop there or take the other branch.",
    "На ходу есть особое положение, где сходятся две сборки, и замена пар этого не исправит: при "
    "погрешностях длин механизм может там остановиться или перейти в другую сборку.",
)
_SINGULAR = Text(
    "The drawn pose is singular, and no change of joints mends that: with errors in its lengths, the "
    "mechanism may not reach this very pose.",
    "Начерченное положение особое, и замена пар этого не исправит: при погрешностях длин механизм может не "
    "дойти именно до него.",
)
