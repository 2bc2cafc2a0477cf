import math
import re

import numpy as np
import pytest

import kb
from kb.errors import KbError
from kb.loops.closure import Closure
from kb.simulation.simulation import simulate


def slider_crank(crank=None, slide=None, axis=(0, 0, 1)):
    """Crank 30 and rod 50, drawn with the crank upright: the ram is at 40, and moves between 20 and 80."""
    turn = np.array([[1, 0, 0], np.cross(axis, [1, 0, 0]), axis]).T

    def joint(kind, links, x, y, **keys):
        return {"type": kind, "links": links.split(), "at": turn @ [x, y, 0], "axis": axis} | keys

    joints = {
        "A": joint("revolute", "frame crank", 0, 0, driven=True) | (crank or {}),
        "B": joint("revolute", "crank rod", 0, 30),
        "C": joint("revolute", "rod ram", 40, 0),
        "S": joint("prismatic", "frame ram", 40, 0, axis=[1, 0]) | (slide or {}),
    }
    return kb.load({"ground": "frame", "joints": joints})


def said(run):
    return " ".join(note.en for note in run.notes)


@pytest.mark.parametrize(
    ("keys", "ends"),
    [
        ({"limits": [-40, 15]}, (-40, 15)),
        ({"limits": [20, 75]}, (20, 75)),
        ({"limits": [-170, -5]}, (-170, -5)),
        ({"limits": [-500, 100]}, (-260, 100)),
        ({"limits": [-40, 15], "stroke": 90}, (0, 15)),
        ({"limits": [-40, 15], "stroke": -90}, (0, -40)),
        ({"limits": [-40, 15], "rate": -1}, (15, -40)),
    ],
)
@pytest.mark.parametrize("axis", [(0, 0, 1), (0, 0.6, 0.8)])
def test_the_sweep_keeps_within_the_inputs_limits(keys, ends, axis):
    run = simulate(slider_crank(keys, axis=axis), steps=9)
    assert run.table["input"] == pytest.approx(np.linspace(*ends, 9))
    turn = np.radians(run.table["input"])
    assert run.table["S.x"] == pytest.approx(-30 * np.sin(turn) + np.sqrt(2500 - 900 * np.cos(turn) ** 2))
    assert "bound the sweep" in said(run)
    assert "passes its limit" not in said(run)


def test_limits_that_leave_room_change_nothing():
    run = simulate(slider_crank({"limits": [-720, 720]}, {"limits": [-20, 40]}), steps=4)
    assert (run.table["input"].tolist(), run.notes) == ([0, 90, 180, 270], [])


def test_the_links_may_stop_a_slide_before_its_limit():
    run = simulate(slider_crank({"driven": False}, {"driven": True, "limits": [-10, 60]}))
    assert run.table["input"][[0, -1]] == pytest.approx([-10, 40], abs=0.01)


def test_another_joint_is_named_where_it_passes_its_limit():
    [note] = simulate(slider_crank(slide={"limits": [-25, 30]})).notes
    limit, at, furthest = map(float, re.findall(r"-?\d+\.?\d*", note.en))
    # With the ram at 70, the law of cosines gives the crank's angle below +x.
    crank = math.degrees(math.acos((900 + 4900 - 2500) / (2 * 30 * 70)))
    assert (limit, at, furthest) == pytest.approx((30, 270 - crank, 40), abs=0.06)


def test_a_geared_joints_whole_turns_count():
    joints = {
        "A": {"type": "revolute", "links": ["frame", "a"], "at": [0, 0], "driven": True},
        "B": {"type": "revolute", "links": ["frame", "b"], "at": [9, 0], "limits": [-900, 0]},
    }
    wheels = {"ground": "frame", "joints": joints, "couplings": {"c": {"joints": ["A", "B"], "ratio": -5}}}
    assert "of -900° at the input 180°, and reaches -1800°" in said(simulate(kb.load(wheels)))


def test_every_input_of_an_arm_keeps_within_its_own():
    limits = [[-166, 166], [-176, -4], [-1, 215], [0, 0]]
    joints = {
        f"j{n}": {"type": "revolute", "links": [n, n + 1], "at": [n, 0], "driven": True, "limits": ends}
        for n, ends in enumerate(limits)
    }
    table = simulate(kb.load({"ground": 0, "joints": joints})).table
    for n, (low, high) in enumerate(limits):
        assert low - 1e-9 <= table[f"j{n}.input"].min() <= table[f"j{n}.input"].max() <= high + 1e-9
        assert np.ptp(table[f"j{n}.input"]) >= (high - low) / 3


def test_what_the_limits_forbid_is_refused():
    with pytest.raises(KbError, match="no room"):
        simulate(slider_crank({"limits": [0, 0]}))
    with pytest.raises(KbError, match="`limits` keep it between 50° and 105°"):
        simulate(slider_crank({"limits": [-40, 15]}), at=[120])
    with pytest.raises(KbError, match="the lower one first"):
        slider_crank({"limits": [15, -40]})
    with pytest.raises(KbError, match="one freedom"):
        slider_crank(slide={"type": "cylindrical", "limits": [0, 1]})


def test_stops_stay_on_their_links_in_another_pose():
    closure = Closure(slider_crank({"limits": [-100, 15]}, {"limits": [-25, 45]}))
    q = closure.drawn.copy()
    q[closure.coordinate("A")] = -math.pi / 2
    joints = closure.moved(closure.close(q, [closure.coordinate("A")])[0]).joints
    assert (*joints["A"].limits, *joints["S"].limits) == pytest.approx((-10, 105, -65, 5))
