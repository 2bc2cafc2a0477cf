"""The whole table of a plain linkage on one tape, from the places of its joints to its columns.

It is the ordinary solver that is recorded, on its way past no limit and no change point. Its tests of that
become the tape's guards.
"""

from kb.kinematics.drive import Drive
from kb.kinematics.motion import by_dyads
from kb.kinematics.plan import Plan
from kb.kinematics.planar.poses import Setting
from kb.model.mechanism import Mechanism
from kb.numerics.tape import Replay, Tape
from kb.simulation.tabulating import Tabulator


def recorded(mechanism: Mechanism, plan: Plan, drive: Drive, tolerance: float) -> tuple[Tabulator, Replay]:
    """The replay's inputs are the size, then x and y of each joint and point."""
    tape = Tape()
    size = tape.input()
    joints, points = (
        {
            name: part.model_copy(update={"at": (tape.input(), tape.input(), 0.0)})
            for name, part in parts.items()
        }
        for parts in (mechanism.joints, mechanism.points)
    )
    assert plan.plane
    assert plan.sheet
    drawn = mechanism.model_copy(update={"joints": joints, "points": points})
    setting = Setting(drawn, plan.plane, plan.sheet, plan.bodies, drive, size)  # type: ignore[arg-type]
    tabulator = Tabulator(by_dyads(setting, plan, tolerance, tape.rows), None)
    return tabulator, tape.replay(tabulator.symbols(tape.rows))
