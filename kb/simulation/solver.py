"""A mechanism that is checked and planned once, and then moved with any dimensions."""

from collections.abc import Mapping, Sequence

from kb.errors import KbError, did_you_mean, quoted
from kb.kinematics.drive import with_inputs
from kb.kinematics.motion import find_motion
from kb.kinematics.plan import shared_plan
from kb.model import values
from kb.model.mechanism import Mechanism, Point
from kb.numerics.arrays import Array
from kb.simulation.options import Quantity, checked_steps, speed_of
from kb.simulation.simulation import statics_of
from kb.simulation.tabulating import Tabulator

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
        self, mechanism: Mechanism, drive: Sequence[str] = (), tolerance: float | None = None
    ) -> None:
        """Raises `KbError` unless the driven joints fix the motion."""
        self.mechanism = with_inputs(mechanism, drive) if drive else mechanism
        self._tolerance = tolerance
        motion = find_motion(self.mechanism, tolerance)
        self._most_steps = motion.plan.most_steps
        self._plan = None if mechanism.needs_fitting else shared_plan(self.mechanism)

    def move(self, steps: int = 360, at: Places | None = None, speed: Quantity = 1.0) -> dict[str, Array]:
        """The columns of `kb.simulate`, with the joints and points named in `at` drawn at those places."""
        steps = checked_steps(steps, self._most_steps)
        mechanism = self.mechanism if at is None else self.redrawn(at)
        motion = find_motion(mechanism, self._tolerance, steps, plan=self._plan)
        rate, (sweep, stride) = motion.drive.sweep_rate(speed_of(speed, motion)), motion.range.rows(steps)
        tabulator = Tabulator(motion, statics_of(motion, rate))
        tabulator.bring_to_speed(table := tabulator.table(sweep), rate)
        return dict(zip(table.names, table.values[:, : steps * stride : stride], strict=True))

    def redrawn(self, at: Places) -> Mechanism:
        """The mechanism that `move` moves, for `kb.simulate` to sum up or `kb.convert` to save."""
        if not isinstance(at, dict | Mapping):
            raise KbError(
                '`at` gives new places by name, as in {{"C": [31, 28]}}, not {at}.',
                '`at` задаёт новые места по именам, например {{"C": [31, 28]}}, а не {at}.',
                at=quoted(at),
            )
        joints, points = dict(self.mechanism.joints), dict(self.mechanism.points)
        for name, typed in at.items():
            if name not in joints and name not in points:
                raise KbError(
                    "There is no joint or point {name} to move.{hint}",
                    "Нет пары или точки {name}, которую можно переместить.{hint}",
                    name=quoted(name),
                    hint=did_you_mean(str(name), [*joints, *points]),
                )
            try:
                place = values.vector(typed)
            except KbError as error:
                raise error.within(f"at.{name}") from None
            if name in joints:
                joints[name] = joints[name].model_copy(update={"at": place})
            else:
                points[name] = Point.model_construct(link=points[name].link, at=place)
        redrawn = self.mechanism.model_copy(update={"joints": joints, "points": points})
        # Only hinges and slides are valid wherever they are drawn.
        return redrawn if self._plan else Mechanism.from_dict(redrawn.to_dict())
