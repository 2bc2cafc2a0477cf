"""The self-aligning designs of a mechanism, best first, or the reason why it has none."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

import numpy as np

from kb.errors import KbError, LimitError, did_you_mean, quoted
from kb.model.joints.types import type_of
from kb.model.mechanism import Mechanism
from kb.model.topology import welded_bodies
from kb.numerics.arrays import Array
from kb.structure.analysis import Analysis
from kb.structure.rationalize.changes import HIGHER, KINDS, Change, changes_at
from kb.structure.rationalize.completion import Basis, Completion
from kb.structure.rationalize.cycle import Cycle, trace_cycle
from kb.structure.rationalize.rebuilding import rebuilt, with_contacts_kept
from kb.structure.rationalize.sites import Stresses, find_stresses
from kb.text import Text, join, msg, verbatim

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
class Designs:
    redundant: int
    mobility: int
    options: list[Option] = field(default_factory=list)
    notes: list[Text] = field(default_factory=list)


def self_aligning_designs(
    mechanism: Mechanism,
    locked: Collection[str] = (),
    surface_only: bool = False,
    wanted: int = 20,
) -> Designs:
    """Changes of joints after which no constraint is redundant and the mechanism moves just as it did."""
    for name in locked:
        if name not in mechanism.joints:
            raise KbError(
                msg(
                    "There is no joint {name} to lock.{hint}",
                    name=quoted(name),
                    hint=did_you_mean(name, mechanism.joints),
                )
            )
    analysis = Analysis(mechanism)
    answer = Designs(analysis.mobility.redundant, analysis.mobility.finite)
    if not answer.redundant:
        answer.notes.append(_RATIONAL)
        return answer
    _check_size(analysis)
    designer = _Designer(mechanism, analysis, set(locked), surface_only)
    answer.options, answer.notes = designer.solve(wanted)
    return answer


def _check_size(analysis: Analysis) -> None:
    closure = analysis.closure
    loops = len(closure.loops) + len(closure.ties)
    if loops > MAX_LOOPS or closure.size > MAX_FREEDOMS:
        raise LimitError(
            msg(
                "The mechanism has {loops} loops and couplings and {size} joint freedoms; overconstraint is "
                "removed for up to {most} and {limit}. Take it a part at a time.",
                loops=loops,
                size=closure.size,
                most=MAX_LOOPS,
                limit=MAX_FREEDOMS,
            )
        )


class _Designer:
    def __init__(
        self,
        mechanism: Mechanism,
        analysis: Analysis,
        locked: set[str],
        surface_only: bool,
    ) -> None:
        self.mechanism, self.analysis = mechanism, analysis
        self.kinds = [name for name, kind in KINDS.items() if not (surface_only and kind.contact in HIGHER)]
        self.surface_only = surface_only
        coupled = {name for coupling in mechanism.couplings.values() for name in coupling.joints}
        self.fixed = (
            dict.fromkeys(coupled, msg("coupled"))
            | dict.fromkeys(locked, msg("locked"))
            | {name: msg("driven") for name, joint in mechanism.joints.items() if joint.driven}
        )
        self.built: dict[Basis, Option] = {}

    def solve(self, wanted: int) -> tuple[list[Option], list[Text]]:
        analysis = self.analysis
        here = Cycle(analysis.mobility.regular_pose(strained=True)[None], [0])
        cycle = here if analysis.is_bare else trace_cycle(analysis.mobility)
        attempts = [(cycle, _FIRM), (cycle, _BARELY)]
        if len(cycle.poses) > 1:
            attempts.append((here, _BARELY))
        for poses, margin in attempts:
            options, notes = self._attempt(poses, margin, wanted, is_whole_cycle=poses is cycle)
            if options:
                break
        return options, notes

    def _attempt(
        self, cycle: Cycle, margin: float, wanted: int, is_whole_cycle: bool
    ) -> tuple[list[Option], list[Text]]:
        stresses = find_stresses(self.analysis.closure, cycle, self.analysis.mobility.redundant)
        search = Completion(stresses, list(self._changes(stresses)), margin)
        if not (bases := search.best(wanted, self._accept)):
            return [], [self._obstacle(search)]
        return [self.built[basis] for basis in bases], list(
            self._caveats(search, margin == _FIRM, is_whole_cycle)
        )

    def _changes(self, stresses: Stresses) -> Iterator[Change]:
        closure, body = self.analysis.closure, welded_bodies(self.mechanism)
        # A bevel or crossed gear's bearing gives its axis, and bears the thrust that would part the teeth.
        steered = {
            body[link]
            for edge, chain in closure.chains.items()
            if type_of(self.mechanism.joints[edge.joint]).is_contact and "centres" not in chain.found
            for link in edge[1:]
        } - {body[self.mechanism.ground]}
        for site in stresses.sites:
            if site.edge.joint not in self.fixed:
                is_bearing = type_of(self.mechanism.joints[site.edge.joint]).is_hinge and any(
                    body[link] in steered for link in site.edge[1:]
                )
                yield from changes_at(
                    closure, site, [] if is_bearing else self.kinds, not self.analysis.is_bare
                )

    def _accept(self, basis: Basis) -> bool:
        """Each answer is analysed afresh, as the user will analyse it."""
        original = self.analysis
        changed, names = rebuilt(self.mechanism, basis.changes)
        relieved = changed if original.is_bare else with_contacts_kept(original.closure, changed)
        if relieved is None:
            return False
        after = Analysis(relieved)
        if (
            after.mobility.redundant
            or after.mobility.finite != original.mobility.finite
            or after.idle > original.idle
        ):
            return False
        self.built[basis] = Option(relieved, names)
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
            cause = msg(
                "The overconstraint cannot be removed: {count} of the redundant constraints can be relieved "
                "by no joint that may change. They run through {places}.",
                count=len(untouched),
                places=self._bearers(search.stresses, untouched),
            )
        elif search.is_finished:
            cause = msg(
                "The overconstraint cannot be removed: no set of looser joints removes every redundant "
                "constraint without adding a freedom."
            )
        else:
            cause = msg(
                "No self-aligning design was found within the limit of the search; there may still be one."
            )
        if self.surface_only:
            return cause + msg(" Try allowing line and point contact.")
        return cause + msg(" Release a joint, remove one that only repeats another, or add a link.")

    def _bearers(self, stresses: Stresses, untouched: Array) -> Text:
        joints = {
            site.edge.joint for site in stresses.sites if np.abs(untouched @ site.wrenches[0]).max() > _BARELY
        }
        places: list[Text] = [
            quoted(name) + (verbatim(" (") + self.fixed[name] + ")" if name in self.fixed else "")
            for name in sorted(joints)
        ]
        loads = np.abs(untouched @ stresses.in_couplings).max(axis=0)
        places += [
            msg("the coupling ") + quoted(name)
            for name, load in zip(sorted(self.mechanism.couplings), loads, strict=True)
            if load > _BARELY
        ]
        return join(", ", places[:_MOST_NAMED]) + ("…" if len(places) > _MOST_NAMED else "")


_RATIONAL = msg("No constraint is redundant, so there is nothing to remove.")
_NOT_ALL_ROUND = msg(
    "No design that holds all through the motion was found. These hold near the drawn pose; somewhere in the "
    "motion each passes a singular pose, where it binds or shakes."
)
_NEARLY_SINGULAR = msg(
    "These designs come close to a singular pose, where a small error needs a large play in the new joints."
)
_UNFINISHED = msg("The search stopped at its limit: these are the best found, and a better design may exist.")
_BARE = msg(
    "This is a bare structure, so the designs hold for general geometry. Give each joint its `at` to get the "
    "axes of the new joints."
)
_CHANGE_POINT = msg(
    "The motion passes a change point, where two branches meet, and no change of joints mends that: with "
    "errors in its lengths, the mechanism may stop there or take the other branch."
)
_SINGULAR = msg(
    "The drawn pose is singular, and no change of joints mends that: with errors in its lengths, the "
    "mechanism may not reach this very pose."
)
