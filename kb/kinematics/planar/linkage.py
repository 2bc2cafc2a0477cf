"""A planar mechanism, solved group by group over all steps at once.

Each group is surveyed in turn for its limits and flat poses. At a flat pose the closed forms are 0/0, so the
steps next to one are interpolated from both sides, which gives their limit values.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from kb.kinematics.planar import events
from kb.kinematics.planar.dyads import BetweenHinges, Pose
from kb.kinematics.planar.poses import PlanarPoses, Setting
from kb.kinematics.planar.stages import DyadStage, InputStage, PassiveStage, Placed
from kb.kinematics.trajectory import Event, Poses, StuckError, length_unit, listed
from kb.numerics.arrays import Array
from kb.numerics.jets import Jet, Value, as_jet
from kb.text import Text

if TYPE_CHECKING:
    from kb.kinematics.planar.groups import GroupStage

    Stage = InputStage | DyadStage | PassiveStage | GroupStage

_SURVEY_STEP = 0.015
_BEYOND = 0.1
_EXACT = 1e-9
_MEETING = 3e-7
"""Hinges as near as this may coincide: their distance is known by its square."""
_AT_THE_START = 1e-6
_MOST_REMEMBERED = 64
_BRIDGE = 0.01
_PIERS = np.array([-4.0, -3.0, -2.0, -1.0, 1.0, 2.0, 3.0, 4.0])
_THROUGH_PIERS = np.linalg.inv(np.vander(_PIERS))

_ROUNDED = Text(
    "The links {links} come within {gap:.2g} {units} of a flat pose, which is read as rounding: they "
    "pass through it.",
    "Звенья {links} расходятся с особым положением на {gap:.2g} {units}; это принято за округление, и "
    "они его проходят.",
)


class Linkage:
    rows_at_once = 10_000
    """Few enough for the arrays to stay in the processor's cache."""

    def __init__(self, setting: Setting, stages: Sequence["Stage"], corrects: bool = True) -> None:
        """Unless `corrects`, no dyad's lengths are read as rounded. Raises `StuckError`."""
        self.mechanism, self.sheet, self._bodies = setting.mechanism, setting.sheet, setting.bodies
        self._slack = (setting.rounding, 2 * setting.tolerance) if corrects else (0.0, 0.0)
        """For rounding: at most this share of the mechanism's size, and this of a dyad's."""
        self._search = setting.drive.search + _BEYOND
        self._stage_of: dict[str, Stage] = {}
        self._known: dict[bytes, Placed] = {}
        self.stages: list[Stage] = []
        self.lower: Event | None = None
        self.upper: Event | None = None
        self.change_points: list[Event] = []
        self.notes: list[Text] = []
        self.is_corrected = False
        self._resurvey()
        for stage in stages:
            self._add(stage)
        self.change_points = sorted(
            (e for e in self.change_points if self._is_inside(e.sweep)), key=lambda e: e.sweep
        )

    def _is_inside(self, sweep: float) -> bool:
        return bool(self._survey[0] < sweep < self._survey[-1])

    def _resurvey(self) -> None:
        low = self.lower.sweep if self.lower else -self._search
        high = self.upper.sweep if self.upper else self._search
        if high - low < _AT_THE_START:
            raise StuckError
        shares = np.linspace(0, 1, max(int((high - low) / _SURVEY_STEP), 400))
        if self.lower or self.upper:
            # Next to a limit the links move ever faster.
            shares = (1 - np.cos(np.pi * shares)) / 2
        self._survey = low + (high - low) * shares
        self._surveyed = self.placed(self._survey)
        self._moving: Placed = {}
        """With derivatives, as far as a higher group has needed them."""

    @np.errstate(all="ignore")
    def placed(self, sweep: Value, stages: Sequence["Stage"] | None = None) -> Placed:
        placed = {self._bodies[self.mechanism.ground]: Pose()}
        for stage in self.stages if stages is None else stages:
            stage.place(placed, sweep)
        return placed

    def _holders(self, stage: DyadStage, sweep: Array) -> tuple[Pose, Pose]:
        """From only the stages that they need, and remembered: dyads in a row go flat at the same sweeps."""
        if len(self._known) > _MOST_REMEMBERED:
            self._known.clear()
        placed, wanted = self._known.setdefault(sweep.tobytes(), self.placed(sweep, [])), list(stage.bases)
        while wanted:
            if wanted[-1] in placed:
                wanted.pop()
            elif missing := [link for link in self._stage_of[wanted[-1]].bases if link not in placed]:
                wanted += missing
            else:
                self._stage_of[wanted[-1]].place(placed, sweep)
        return stage.holders(placed)

    @np.errstate(all="ignore")
    def _add(self, stage: "Stage") -> None:
        limits = self.lower, self.upper
        if isinstance(stage, DyadStage):
            stage = self._surveyed_dyad(stage)
        elif isinstance(stage, PassiveStage):
            if not stage.stretch(self._surveyed) < 4 * self._slack[0] + 1e-6:
                raise StuckError
        elif not isinstance(stage, InputStage):
            self._follow(stage)
        self.stages.append(stage)
        self._stage_of |= dict.fromkeys(stage.links, stage)
        if limits == (self.lower, self.upper):
            stage.place(self._surveyed, self._survey)
        else:
            self._resurvey()

    def _follow(self, stage: "GroupStage") -> None:
        self._move(self._survey[1:-1], self._moving)
        trajectory = stage.follow(self._survey, self._moving)
        self.lower = (
            trajectory.lower if trajectory.lower and self._is_inside(trajectory.lower.sweep) else self.lower
        )
        self.upper = (
            trajectory.upper if trajectory.upper and self._is_inside(trajectory.upper.sweep) else self.upper
        )
        self.change_points += trajectory.change_points
        self.notes += trajectory.notes
        self.rows_at_once = min(self.rows_at_once, trajectory.rows_at_once)

    def _surveyed_dyad(self, stage: DyadStage) -> DyadStage:
        dyad = stage.dyad
        slack, unit = (
            max(min(self._slack[0], self._slack[1] * dyad.extent), _EXACT),
            dyad.reach_of(dyad.extent),
        )

        def reach(sweep: Array) -> Array:
            return dyad.reach(*self._holders(stage, sweep)) + np.zeros(len(sweep))

        values = dyad.reach(*stage.holders(self._surveyed)) + np.zeros(len(self._survey))
        flips, touched, misses = [], [], [abs(dyad.shift) if isinstance(dyad, BetweenHinges) else 0.0]
        lengths, (least, most) = dyad.length_of(values), map(dyad.length_of, dyad.bounds)
        outside = list(self._survey[(lengths < least - slack) | (lengths > most + slack)])
        for bound, sign in zip(dyad.bounds, (1, -1), strict=True):
            touch, near = None, dyad.reach_of(dyad.length_of(bound) + 2 * slack) - bound
            for sweep, value in events.extremes(reach, self._survey, values, bound, sign, near):
                is_exact = abs(value - bound) < 1e-12 * unit
                if isinstance(dyad, BetweenHinges) and max(value, bound) < max(2 * slack, _MEETING) ** 2:
                    # A kite: no lengths of its own would carry it smoothly past unless its hinges do meet.
                    meeting = dyad.meeting(*self._holders(stage, np.array([sweep])))
                    if meeting.shift and not dyad.shift:
                        return self._surveyed_dyad(replace(stage, dyad=meeting))
                    if abs(meeting.shift - dyad.shift) > _MEETING:
                        raise StuckError
                    value, is_exact = 0.0, False
                miss = 0.0 if is_exact else dyad.length_of(value) - dyad.length_of(bound)
                if abs(miss) <= slack:
                    flips.append(sweep)
                    misses.append(abs(miss))
                    touch = value if miss else touch
                elif sign * miss < 0:
                    outside.append(sweep)
            touched.append(touch)
        low, high = (snapped := dyad.with_bounds(*touched)).bounds
        if np.nanmax(np.minimum(values - low, high - values)) < _EXACT * unit:
            raise StuckError
        self._limit(stage, np.array(outside), lambda sweep: np.minimum((r := reach(sweep)) - low, high - r))
        self.change_points += [Event(sweep, stage.links) for sweep in flips]
        if max(misses) > 10 * _EXACT:
            self.is_corrected = True
            links, gap = listed(stage.links), max(misses) * self.sheet.size
            self.notes.append(_ROUNDED.format(links=links, gap=gap, units=length_unit(self.mechanism.units)))
        return self._on_its_side(replace(stage, dyad=snapped, flips=tuple(sorted(flips))))

    def _limit(self, stage: DyadStage, outside: Array, margin: events.Curve) -> None:
        """Narrow the range to the nearest of the sweeps `outside`, on each side of the drawn pose."""
        for sign in (-1, 1):
            if len(ahead := outside[sign * outside > 0]):
                first = sign * np.abs(ahead).min()
                between = self._survey[(sign * self._survey > 0) & (sign * self._survey < sign * first)]
                inside = between[margin(between) > 0] if len(between) else between
                start = sign * np.abs(inside).max(initial=0.0)
                limit = Event(events.last_inside(margin, start, first), stage.links)
                self.lower, self.upper = (limit, self.upper) if sign < 0 else (self.lower, limit)

    def _on_its_side(self, stage: DyadStage) -> DyadStage:
        """Drawn flat, a dyad takes the calmer of its two motions: a parallelogram does not cross itself."""
        side = stage.dyad.drawn_side * (-1) ** sum(sweep < 0 for sweep in stage.flips)
        if not any(abs(sweep) < _AT_THE_START for sweep in stage.flips):
            return replace(stage, side=side)
        ahead = min(0.1, self.upper.sweep / 2 if self.upper else math.inf)
        placed = self.placed(sweep := Jet(np.array([ahead]), 1.0, 0.0))

        def unrest(choice: DyadStage) -> tuple[float, float]:
            choice.place(placed, sweep)
            turns = [as_jet(placed[link].turn) for link in choice.links]
            alphas = sum(np.abs((turn.second / turn.value).imag).sum() for turn in turns)
            travel = np.abs(as_jet(placed[choice.links[0]](choice.dyad.middle)).first).sum()
            return round(float(alphas), 6), -float(travel)

        return min((replace(stage, side=1.0), replace(stage, side=-1.0)), key=unrest)

    def poses(self, sweep: Array) -> PlanarPoses:
        placed: Placed = {}
        grouped = self._move(sweep, placed)
        poses = {link: placed[body] for link, body in self._bodies.items()}
        dyads = [stage for stage in self.stages if isinstance(stage, DyadStage)]
        return PlanarPoses(self.mechanism, self.sheet, poses, dyads, grouped, len(sweep))

    @np.errstate(all="ignore")
    def _move(self, sweep: Array, placed: Placed) -> dict[str, Poses]:
        """Place the links that are missing, with derivatives. Returns the higher groups' poses by joint."""
        bridges = []
        for middle, width in self._bridges() if self.change_points else ():
            if len(rows := np.flatnonzero(np.abs(sweep - middle) < width)):
                weights = np.vander((sweep[rows] - middle) / width, len(_PIERS)) @ _THROUGH_PIERS
                bridges.append((rows, weights, self.placed(Jet(middle + width * _PIERS, 1.0, 0.0))))
        grouped: dict[str, Poses] = {}
        placed[self._bodies[self.mechanism.ground]] = Pose()
        for stage in (stage for stage in self.stages if stage.links[0] not in placed):
            if poses := stage.place(placed, Jet(sweep, 1.0, 0.0)):
                grouped |= dict.fromkeys(stage.joints, poses)  # type: ignore[union-attr]
            for rows, weights, piers in bridges:
                for link in stage.links:
                    for part, at_piers in zip(placed[link].parts(), piers[link].parts(), strict=True):
                        if np.ndim(part):
                            part[rows] = weights @ at_piers
        return grouped

    def _bridges(self) -> list[tuple[float, float]]:
        """The middle and half width of the stretch round each flat pose, clear of all other events."""
        change_points = np.sort([event.sweep for event in self.change_points if self._is_inside(event.sweep)])
        others = np.concatenate([change_points, [event.sweep for event in (self.lower, self.upper) if event]])
        bridges = []
        for middle in change_points[np.diff(change_points, prepend=-np.inf) > _BRIDGE / 10]:
            distances = np.abs(others - middle)
            bridges.append((middle, min(_BRIDGE, distances[distances > _BRIDGE / 10].min(initial=1.0) / 20)))
        return bridges
