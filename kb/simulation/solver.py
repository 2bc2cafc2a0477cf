"""A mechanism that is checked and planned once, and then moved with any dimensions."""

from collections.abc import Mapping, Sequence
from typing import Any

from kb.errors import KbError, did_you_mean, quoted
from kb.kinematics.drive import with_inputs
from kb.kinematics.motion import find_motion, size_of
from kb.kinematics.plan import shared_plan
from kb.kinematics.reading import checked_tolerance
from kb.model import values
from kb.model.mechanism import Mechanism, Point
from kb.numerics.arrays import Array
from kb.simulation.options import Quantity, checked_steps, speed_of
from kb.simulation.simulation import assembled, statics_of
from kb.simulation.table import Table
from kb.simulation.tabulating import Tabulator
from kb.text import msg

Places = Mapping[str, Sequence[float]]


class Solver:
    """For a loop that tries many dimensions of one structure.

    >>> crank = {"type": "revolute", "links": ["frame", "crank"], "at": [0, 0], "driven": True}
    >>> tip = {"link": "crank", "at": [10, 0]}
    >>> wheel = Mechanism.from_dict({"ground": "frame", "joints": {"A": crank}, "points": {"P": tip}})
    >>> Solver(wheel).move(steps=2, at={"P": [25, 0]})["P.x"].tolist()
    [25.0, -25.0]
    """

    def __init__(
        self,
        mechanism: Mechanism,
        drive: Sequence[str] = (),
        tolerance: float | None = None,
        assembly: int | None = None,
    ) -> None:
        """Raises `KbError` unless the driven joints fix the motion."""
        self._tolerance = tolerance = checked_tolerance(tolerance)
        mechanism, _ = assembled(with_inputs(mechanism, drive) if drive else mechanism, tolerance, assembly)
        self._motion = motion = find_motion(mechanism, tolerance)
        self.mechanism = mechanism = motion.mechanism if mechanism.needs_fitting else mechanism
        """The drawing that `at` changes. Its `[lengths]` have been fitted, and would only undo a change."""
        self._drawn: dict[str, Any] = {
            name: x.at for name, x in (mechanism.joints | mechanism.points).items()
        }
        # Only hinges, slides and slots are valid wherever they are drawn.
        self._plan = shared_plan(mechanism)
        self._replay = None
        is_flat = motion.coordinates == "xy" and not mechanism.has_forces
        if self._plan and self._plan.steps and is_flat and all(each.turning for each in motion.drive.inputs):
            # Imported here, as it loads numba.
            from kb.simulation.recording import recorded

            self._tabulator, self._replay = recorded(mechanism, self._plan, motion.drive, tolerance)
            self._range = motion.drive.range_within()
            self.move(1)

    def move(self, steps: int = 360, at: Places | None = None, speed: Quantity = 1.0) -> dict[str, Array]:
        """The columns of `kb.simulate`, with the joints and points named in `at` drawn at those places."""
        steps, moved = checked_steps(steps, self._motion.plan.most_steps), self._checked(at)
        speed = speed_of(speed, self._motion)
        tabulator, table, stride = self._replayed(steps, moved) or self._solved(steps, moved, speed)
        tabulator.bring_to_speed(table, tabulator.motion.drive.sweep_rate(speed))
        return dict(zip(table.names, table.values[:, : steps * stride : stride], strict=True))

    def _replayed(self, steps: int, moved: dict[str, Any]) -> tuple[Tabulator, Table, int] | None:
        """None where the tape does not hold: near a limit, a change point, or links that may be equal."""
        if not (self._replay and self._plan):
            return None
        places = self._drawn | moved
        if any(at[2] for at in moved.values()) or not self._plan.takes_as_typed(places):
            return None
        inputs = [size_of([places[name] for name in self.mechanism.joints])]
        for x, y, _ in places.values():
            inputs += x, y
        sweep, stride = self._range.rows(steps)
        if (rows := self._replay(inputs, sweep)) is None:
            return None
        return self._tabulator, Table(self._tabulator.columns.names, rows), stride

    def _solved(self, steps: int, moved: dict[str, Any], speed: float) -> tuple[Tabulator, Table, int]:
        motion = find_motion(self.redrawn(moved), self._tolerance, steps) if moved else self._motion
        tabulator = Tabulator(motion, statics_of(motion, motion.drive.sweep_rate(speed)))
        sweep, stride = motion.range.rows(steps)
        return tabulator, tabulator.table(sweep), stride

    def redrawn(self, at: Places) -> Mechanism:
        """The mechanism that `move` moves, for `kb.simulate` to sum up or `kb.convert` to save."""
        joints, points = dict(self.mechanism.joints), dict(self.mechanism.points)
        for name, place in self._checked(at).items():
            if name in joints:
                joints[name] = joints[name].model_copy(update={"at": place})
            else:
                points[name] = Point.model_validate({"link": points[name].link, "at": place})
        redrawn = self.mechanism.model_copy(update={"joints": joints, "points": points})
        return redrawn if self._plan else Mechanism.from_dict(redrawn.to_dict())

    def _checked(self, at: Places | None) -> dict[str, Any]:
        if not isinstance(at := {} if at is None else at, dict | Mapping):
            raise KbError(
                msg('`at` gives new places by name, as in {{"C": [31, 28]}}, not {at}.', at=quoted(at))
            )
        moved = {}
        for name, typed in at.items():
            if name not in self._drawn:
                raise KbError(
                    msg(
                        "There is no joint or point {name} to move.{hint}",
                        name=quoted(name),
                        hint=did_you_mean(str(name), self._drawn),
                    )
                )
            try:
                moved[name] = values.vector(typed)
            except KbError as error:
                raise error.within(f"at.{name}") from None
        return moved
