"""A planar mechanism, solved group by group over all steps at once."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from kb.kinematics.drive import ROWS_AT_ONCE
from kb.kinematics.planar.dyads import Dyad, Pose
from kb.kinematics.planar.poses import PlanarPoses, Setting
from kb.kinematics.planar.stages import DyadStage, InputStage, PassiveStage
from kb.kinematics.planar.survey import Survey
from kb.kinematics.trajectory import NEAR_MISS, Event, NearMiss, Poses
from kb.numerics.arrays import Array
from kb.numerics.jets import Jet, Value, extent
from kb.text import Text

if TYPE_CHECKING:
    from kb.kinematics.planar.survey import Stage


class Linkage:
    rows_at_once = ROWS_AT_ONCE
    lower: Event | None = None
    upper: Event | None = None

    @np.errstate(all="ignore")
    def __init__(self, setting: Setting, stages: Sequence["Stage"], rows: Array | None = None) -> None:
        """`rows` are the sweeps that will be asked for if nothing stops the input. Raises `StuckError`."""
        self._setting, self.stages = setting, stages
        self.change_points: list[Event] = []
        self.near_misses: list[NearMiss] = []
        self.notes: list[Text] = []
        self._rows, self._at_rows = rows, None if rows is None else self._if_clear(rows)
        if self._at_rows:
            return
        survey = Survey(setting, stages)
        self.stages, self.lower, self.upper = survey.stages, survey.lower, survey.upper
        self.change_points, self.near_misses = survey.change_points, survey.near_misses
        for stage in stages:
            if not isinstance(stage, InputStage | DyadStage | PassiveStage):
                self.notes += stage.trajectory.notes
                self.rows_at_once = min(self.rows_at_once, stage.trajectory.rows_at_once)

    def _if_clear(self, sweep: Array) -> PlanarPoses | None:
        """Most linkages stay far from any limit or change point. Their rows show it, and need no survey."""
        placed, along = {self._setting.ground: Pose()}, Jet(sweep, 1.0, 0.0)
        for stage in self.stages:
            reach = stage.place(placed, along)
            if isinstance(stage, DyadStage) and not _is_clear(stage.dyad, reach):
                return None
        return PlanarPoses(self._setting, placed, self.stages, {}, sweep)

    def poses(self, sweep: Array) -> PlanarPoses:
        if self._at_rows and sweep is self._rows:
            return self._at_rows
        placed, along = {self._setting.ground: Pose()}, Jet(sweep, 1.0, 0.0)
        grouped: dict[str, Poses] = {}
        with np.errstate(all="ignore"):
            for stage in self.stages:
                if isinstance(stage, InputStage | DyadStage | PassiveStage):
                    stage.place(placed, along)
                else:
                    grouped |= dict.fromkeys(stage.joints, stage.place(placed, along))
        return PlanarPoses(self._setting, placed, self.stages, grouped, sweep)


def _is_clear(dyad: Dyad, reach: Value) -> bool:
    """Whether it stays further from its bounds than a near miss, with its largest step to spare.

    Then its links cannot swing over between two rows, so the rows describe the next dyad's reach as well.
    """
    least, most, step = extent(reach)
    least, most = least - step, most + step
    (low, high), distance, near = dyad.bounds, dyad.distance, NEAR_MISS * dyad.length
    return low < least and distance(low) + near < distance(least) and distance(most) + near < distance(high)
