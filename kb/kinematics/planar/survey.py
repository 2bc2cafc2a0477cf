"""Where each dyad's reach meets its bounds: it touches one at a change point and crosses one at a limit.

The stages are surveyed in turn, on sweeps of their own, so that no result depends on the steps asked for.
Between two sweeps the reach's derivatives show whether it may come near a bound. If it may, the interval is
split until a cubic describes it, and the extreme within it is then found exactly.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from kb.kinematics.drive import SAME_SWEEP
from kb.kinematics.planar.dyads import Pose
from kb.kinematics.planar.poses import Setting
from kb.kinematics.planar.stages import PIERS, Bridge, DyadStage, InputStage, PassiveStage, Placed
from kb.kinematics.trajectory import NEAR_MISS, Event, NearMiss, StuckError
from kb.numerics.arrays import Array
from kb.numerics.jets import Jet, angle_of, as_jet
from kb.numerics.tolerances import EXACT, ROUND_OFF

if TYPE_CHECKING:
    from kb.kinematics.planar.groups import GroupStage

    Stage = InputStage | DyadStage | PassiveStage | GroupStage

_STEP = 0.015
_FEWEST_SWEEPS, _MOST_SWEEPS = 400, 200_000
_BEYOND = 0.1
"""How far the survey goes past the sweep, so that a change point at its very end has both its sides."""
_MISFIT = 0.01
"""Of the cubic through an interval, as a share of how far the reach may move in it."""
_SPLITS, _MOST_SPLITTINGS = np.arange(1, 8) / 8, 4
_LADDER = np.outer([-1, 1], np.geomspace(1e-8, 0.1, 60)).ravel()
"""More sweeps round a near miss, where the links swing over in a time that shrinks with the gap."""
_DIGITS = 11
"""To which a sweep is found."""
_HALF_BRIDGE = 0.01
"""Round-off in an acceleration falls as the cube of the distance from a change point: here it is 1e-10."""
_MOST_REMEMBERED = 64


class Survey:
    def __init__(self, setting: Setting, stages: Sequence["Stage"]) -> None:
        """Raises `StuckError`."""
        self._setting, self._search = setting, setting.drive.search + _BEYOND
        self._stage_of: dict[str, Stage] = {}
        self._known: dict[bytes, Placed] = {}
        self._more = np.empty(0)
        self.stages: list[Stage] = []
        """With their sides and bridges."""
        self.lower: Event | None = None
        self.upper: Event | None = None
        self.change_points: list[Event] = []
        self.near_misses: list[NearMiss] = []
        self._spread()
        for stage in stages:
            self._add(stage)
        self.change_points = sorted(filter(self._is_inside, self.change_points), key=lambda e: e.sweep)

    def _is_inside(self, event: Event) -> bool:
        return bool(self._sweep[0] < event.sweep < self._sweep[-1])

    def _spread(self, *more: Array) -> None:
        """The survey's sweeps between the limits that are known by now, with these added."""
        low = self.lower.sweep if self.lower else -self._search
        high = self.upper.sweep if self.upper else self._search
        if high - low < SAME_SWEEP:
            raise StuckError
        shares = np.linspace(0, 1, max(int((high - low) / _STEP), _FEWEST_SWEEPS))
        if self.lower or self.upper:
            # Next to a limit the links move ever faster.
            shares = (1 - np.cos(np.pi * shares)) / 2
        self._sweep = low + (high - low) * shares
        if len(more_sweeps := np.concatenate([self._more, *more])):
            self._more = more_sweeps[(self._sweep[1] < more_sweeps) & (more_sweeps < self._sweep[-2])]
            self._sweep = np.union1d(self._sweep, self._more)
        self._surveyed: Placed = {}

    def _placed(self, links: Sequence[str], sweep: Array) -> Placed:
        """By only the stages that these links need, and remembered: dyads in a row share their events."""
        if len(self._known) > _MOST_REMEMBERED:
            self._known.clear()
        placed = self._surveyed if sweep is self._sweep else self._known.setdefault(sweep.tobytes(), {})
        placed[self._setting.ground], wanted = Pose(), list(links)
        while wanted:
            if wanted[-1] in placed:
                wanted.pop()
            elif missing := [link for link in self._stage_of[wanted[-1]].bases if link not in placed]:
                wanted += missing
            else:
                self._stage_of[wanted[-1]].place(placed, Jet(sweep, 1.0, 0.0))
        return placed

    def _add(self, stage: "Stage") -> None:
        if isinstance(stage, DyadStage):
            stage = self._surveyed_dyad(stage)
        elif isinstance(stage, PassiveStage):
            if not stage.stretch(self._placed(stage.bases, self._sweep[1:-1])) < self._setting.coincident:
                raise StuckError
        elif not isinstance(stage, InputStage):
            group = stage.follow(self._sweep, self._placed(stage.bases, self._sweep[1:-1]))
            self.change_points += group.change_points
            self._narrow(group.lower, group.upper, group.near_misses)
        self.stages.append(stage)
        self._stage_of |= dict.fromkeys(stage.links, stage)

    def _narrow(self, lower: Event | None, upper: Event | None, near_misses: list[NearMiss]) -> None:
        self.near_misses += near_misses
        self.lower = lower if lower and self._is_inside(lower) else self.lower
        self.upper = upper if upper and self._is_inside(upper) else self.upper
        if lower or upper or near_misses:
            self._spread(*(miss.sweep + _LADDER for miss in near_misses))

    def _reach(self, stage: DyadStage, sweep: Array) -> Jet:
        placed = self._placed(stage.bases, sweep)
        reach = as_jet(stage.dyad.reach(placed[stage.bases[0]], placed[stage.bases[1]]))
        return Jet(*(part + np.zeros(len(sweep)) for part in reach))

    def _gaps(self, stage: DyadStage, reach: Array) -> Array:
        """By what length the reach is within its bounds."""
        (low, high), distance = stage.dyad.bounds, stage.dyad.distance
        lengths = distance(reach)
        return np.minimum(lengths - distance(low), distance(high) - lengths)

    def _extremes(self, stage: DyadStage) -> tuple[Array, Array]:
        """The gaps along the survey, and the sweeps at which the reach turns back near a bound."""
        (low, high), near = stage.dyad.bounds, NEAR_MISS * stage.dyad.length
        for attempt in range(_MOST_SPLITTINGS + 1):
            # The survey's ends may be limits, where the derivatives are infinite.
            values, slopes, bends = self._reach(stage, self._sweep)
            gaps, sweep = self._gaps(stage, values), self._sweep[1:-1]
            values, slopes, bends, steps = values[1:-1], slopes[1:-1], bends[1:-1], np.diff(sweep)
            play = steps * (_greater(np.abs(slopes)) + steps * _greater(np.abs(bends)))
            to_bound = np.minimum(np.abs(values - low), np.abs(values - high))
            is_close = (_lesser(to_bound) < play) | (_lesser(np.abs(gaps[1:-1])) < near)
            is_close &= play > np.abs(values[1:]) * ROUND_OFF
            rise = steps * ((slopes[1:] + slopes[:-1]) / 2 - steps * np.diff(bends) / 12)
            misfit = np.abs(np.diff(values) - rise)
            coarse = is_close & (misfit > _MISFIT * play + EXACT * np.abs(values[1:]))
            if not coarse.any() or attempt == _MOST_SPLITTINGS or len(sweep) > _MOST_SWEEPS:
                break
            self._spread((sweep[:-1][coarse, None] + steps[coarse, None] * _SPLITS).ravel())
        way = np.where(values - low < high - values, 1.0, -1.0)[:-1]
        found = np.flatnonzero(is_close & (way * slopes[:-1] < 0) & (way * slopes[1:] >= 0))

        def slope(sweep: Array) -> tuple[Array, Array]:
            reach = self._reach(stage, sweep)
            return way[found] * reach.first, way[found] * reach.second

        return gaps, _roots(slope, sweep[found], sweep[found + 1])

    def _surveyed_dyad(self, stage: DyadStage) -> DyadStage:
        exact, near = EXACT * self._setting.size, NEAR_MISS * stage.dyad.length
        gaps, extremes = self._extremes(stage)
        if not np.nanmax(gaps) > exact:
            raise StuckError
        least = self._gaps(stage, self._reach(stage, extremes).value) if len(extremes) else extremes
        near_misses = [
            NearMiss(float(sweep), stage.named, float(gap))
            for sweep, gap in zip(extremes, least, strict=True)
            if exact < gap < near
        ]
        sweeps, gaps = np.append(self._sweep, extremes), np.append(gaps, least)
        limits: list[Event | None] = [None, None]
        for way, limit, depth in self._limits(stage, sweeps, gaps, exact):
            limits[way > 0] = Event(limit, stage.named)
            near_misses += [NearMiss(limit, stage.named, depth)] if depth < near else []
        self._narrow(limits[0], limits[1], near_misses)
        touches = [Event(float(sweep), stage.named) for sweep in extremes[np.abs(least) <= exact]]
        self.change_points += (touches := list(filter(self._is_inside, touches)))
        return self._through(stage, [each.sweep for each in touches]) if touches else stage

    def _limits(
        self, stage: DyadStage, sweeps: Array, gaps: Array, exact: float
    ) -> Iterator[tuple[int, float, float]]:
        """On each side of the drawn pose: where the dyad first fails to close, and by how much at worst."""
        low, high = stage.dyad.bounds

        def inside(sweep: Array) -> tuple[Array, Array]:
            value, slope, _ = self._reach(stage, sweep)
            return np.minimum(value - low, high - value), np.where(value - low < high - value, slope, -slope)

        for way in (-1, 1):
            ahead = way * sweeps
            if len(outside := ahead[(ahead > 0) & (gaps < -exact)]):
                first, closing = outside.min(), ahead[gaps > exact]
                last = closing[closing < first].max(initial=0.0)
                limit = _roots(inside, np.array([way * first]), np.array([way * last]))[0]
                # If it never closes again within the survey, the worst is not known.
                again = closing[closing > first].min(initial=math.inf)
                worst = -gaps[(ahead >= first) & (ahead < again)].min() if again < math.inf else math.inf
                yield way, float(limit), float(worst)

    def _through(self, stage: DyadStage, change_points: list[float]) -> DyadStage:
        """The stage that goes smoothly through these."""
        stage = replace(stage, change_points=tuple(change_points))
        stage.side *= (-1) ** sum(sweep < 0 for sweep in change_points)
        if min(map(abs, change_points)) < SAME_SWEEP:
            stage = min(replace(stage, side=1.0), replace(stage, side=-1.0), key=self._unrest)
        others = (*self.change_points, *self.near_misses, self.lower, self.upper)
        events, bridges = np.array([event.sweep for event in others if event]), []
        for middle in change_points:
            distances = np.abs(events - middle)
            clear = distances[distances > _HALF_BRIDGE / 10].min(initial=math.inf)
            half_width = min(_HALF_BRIDGE, clear / (5 * PIERS[-1]))
            bridges.append(Bridge(middle, half_width, self._own_poses(stage, middle + half_width * PIERS)))
        return replace(stage, bridges=tuple(bridges))

    def _own_poses(self, stage: DyadStage, sweep: Array) -> tuple[Pose, Pose]:
        holders = self._placed(stage.bases, sweep)
        placed = {base: holders[base] for base in stage.bases}
        stage.place(placed, Jet(sweep, 1.0, 0.0))
        return placed[stage.links[0]], placed[stage.links[1]]

    def _unrest(self, stage: DyadStage) -> tuple[float, float]:
        """Drawn at a change point, a dyad takes the calmer motion: a parallelogram does not cross itself."""
        poses = self._own_poses(stage, np.array([min(_BEYOND, self._sweep[-1] / 2)]))
        alphas = sum(np.abs(angle_of(pose.turn).second).sum() for pose in poses)
        return round(float(alphas), 6), -float(np.abs(as_jet(poses[0](stage.dyad.middle)).first).sum())


def _lesser(values: Array) -> Array:
    return np.minimum(values[:-1], values[1:])


def _greater(values: Array) -> Array:
    return np.maximum(values[:-1], values[1:])


def _roots(function: Callable[[Array], tuple[Array, Array]], below: Array, above: Array) -> Array:
    """Between sweeps where a function, given with its slope, is negative and those where it is not."""
    ahead = (below + above) / 2
    for _ in range(4 * _DIGITS if len(ahead) else 0):
        # Rounded, so that dyads with the same event ask for the same sweeps.
        value, slope = function(sweep := ahead.round(_DIGITS))
        below, above = np.where(value < 0, sweep, below), np.where(value < 0, above, sweep)
        ahead = sweep - value / slope
        ahead = np.where((ahead - below) * (ahead - above) <= 0, ahead, (below + above) / 2)
        if np.abs(ahead - sweep).max() < 2 * 10.0**-_DIGITS:
            break
    return ahead
