"""`kb.solver` gives the columns of `kb.simulate`, whether it replays its tape or solves afresh."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kb.api.loading import load
from kb.api.motion import simulate, solver
from kb.errors import KbError, LimitError
from kb.resources import shipped
from kb.simulation import solver as solver_module
from tests.mechanisms.linkages import built, four_bar, four_bar_joints, hinge, slide, slider_crank

CATALOGUE = [load(path) for path in sorted((shipped("seeds") / "mechanisms").rglob("*.toml"))]
LINKAGES = [
    mechanism
    for mechanism in CATALOGUE
    if any(joint.driven for joint in mechanism.joints.values())
    and {joint.type for joint in mechanism.joints.values()} <= {"revolute", "prismatic", "fixed"}
]


def assert_same(columns, frame):
    assert list(columns) == list(frame)
    for name, values in columns.items():
        error = values - frame[name].to_numpy()
        if name.endswith(".direction"):
            error = (error + 180) % 360 - 180
        assert np.abs(error).max() < 1e-7 * (1 + np.abs(values).max()), name


def six_bar(kind):
    joints = four_bar_joints(40, 10, 35, 30, 20)
    ends, places = ("coupler one", "one other", "other rocker"), (10 + 40j, 50 + 110j, 70 + 20j)
    for name, letter, links, at, along in zip(
        "EFG", kind, ends, places, (1 + 0.2j, 1 - 1j, 0.3 + 1j), strict=True
    ):
        joints[name] = hinge(links, at) if letter == "R" else slide(links, at, along)
    return built(joints, points={"P": {"link": "one", "at": [3, 70]}})


@pytest.mark.parametrize("kind", ["RRR", "RRP", "RPR", "PRP", "RPP"])
@pytest.mark.parametrize("steps", [7, 360, 1000])
def test_every_kind_of_dyad_is_replayed_without_planning_again(kind, steps, monkeypatch):
    planned, at = solver(six_bar(kind)), {"B": [3, 2], "C": [31, 28], "P": [5, 60]}
    frame = simulate(planned.redrawn(at), steps, -2.5)
    monkeypatch.delattr(solver_module, "find_motion")
    assert_same(planned.move(steps, at, -2.5), frame)


def test_a_slider_crank_follows_its_formula_with_each_new_crank():
    planned, angles = solver(slider_crank(30, 100, 0)), np.radians(np.arange(360))
    for crank in (5, 20, 45):
        columns = planned.move(at={"B": [crank, 0]})
        x = crank * np.cos(angles) + np.sqrt((130 - crank) ** 2 - (crank * np.sin(angles)) ** 2)
        assert columns["C.x"] == pytest.approx(x, abs=1e-10)
        assert columns["C.ax"][0] == pytest.approx(-crank * (1 + crank / (130 - crank)))


PLANNED = {}


@pytest.mark.parametrize("kind", ["RRR", "RRP", "RPR"])
@given(st.dictionaries(st.sampled_from("ABCDEFGP"), st.tuples(*[st.integers(-60, 90)] * 2), max_size=3))
def test_any_places_give_what_simulate_gives(kind, at):
    planned = PLANNED.get(kind) or PLANNED.setdefault(kind, solver(six_bar(kind)))
    try:
        frame = simulate(planned.redrawn(at), 24)
    except KbError:
        with pytest.raises(KbError):
            planned.move(24, at)
    else:
        assert_same(planned.move(24, at), frame)


@pytest.mark.parametrize(
    "at",
    [
        {"B": [0, 10], "C": [40, 10]},
        {"B": [8.634, 5.045], "C": [48.63, 5.045]},
        {"B": [0, 10], "C": [40, 10.01]},
        {"B": [0, 30], "C": [20, 25]},
        {"C": [30, -28]},
        {"C": [30, 28, 5]},
        {"A": [0, 0], "D": [5, 0], "B": [0, 20], "C": [22, 14]},
    ],
    ids=["change point", "rounded", "near miss", "limits", "crossed", "out of the plane", "drag link"],
)
def test_special_places_give_what_simulate_gives(at):
    planned = solver(four_bar(40, 10, 35, 30, 0))
    assert_same(planned.move(at=at), simulate(planned.redrawn(at)))


@pytest.mark.parametrize("mechanism", LINKAGES, ids=lambda mechanism: mechanism.name)
@pytest.mark.sampled
def test_the_catalogue_moves_as_in_simulate(mechanism):
    assert_same(solver(mechanism).move(12, speed=3), simulate(mechanism, 12, 3))


def test_forces_follow_the_new_places():
    planned = solver(four_bar(40, 10, 35, 30, 0, loads={"work": {"link": "rocker", "torque": 2}}))
    columns = planned.move(at={"C": [25, 31]}, speed="80 rpm")
    assert columns["A.effort"] * 80 * math.tau / 60 == pytest.approx(-2 * columns["rocker.omega"], abs=1e-9)


def test_lengths_are_fitted_once_and_do_not_undo_a_move():
    planned = solver(four_bar(40, 10, 35, 30, 0, lengths={"B-C": 38}))
    columns = planned.move(1)
    assert math.hypot(columns["C.x"][0] - 10, columns["C.y"][0]) == pytest.approx(38)
    columns = planned.move(1, at={"C": [31, 28]})
    assert (columns["C.x"][0], columns["C.y"][0]) == pytest.approx((31, 28))


def test_a_move_changes_neither_the_solver_nor_an_earlier_answer():
    planned = solver(four_bar(40, 10, 35, 30, 0))
    first = planned.move()
    kept = {name: values.copy() for name, values in first.items()}
    planned.move(at={"C": [20, 30]}, speed=7)
    for columns in (first, planned.move()):
        assert all(np.array_equal(columns[name], kept[name]) for name in kept)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"at": {"c": [1, 2]}}, "no joint or point 'c'.*Did you mean C"),
        ({"at": {"C": [1]}}, "at.C.*two or three numbers"),
        ({"at": {"C": [1, math.nan]}}, "at.C"),
        ({"at": [30, 85]}, "by name"),
        ({"steps": 0}, "steps"),
        ({"speed": "3 kg"}, "speed"),
    ],
)
def test_bad_arguments_are_named(arguments, words):
    with pytest.raises(KbError, match=words):
        solver(four_bar(40, 10, 35, 30, 0)).move(**arguments)


def test_too_many_steps_are_refused():
    with pytest.raises(LimitError, match="1250000 steps"):
        solver(four_bar(40, 10, 35, 30, 0)).move(10**9)


@pytest.mark.parametrize(("assembly", "y"), [(None, 4), (1, 4), (2, -4)])
def test_a_linkage_given_by_its_lengths_is_planned_in_the_assembly_asked_for(assembly, y):
    joints = four_bar_joints(7, 1, 5, 5, 0)
    for joint in joints.values():
        del joint["at"]
    planned = solver(built(joints, lengths={"A-B": 1, "B-C": 5, "C-D": 5, "A-D": 7}), assembly=assembly)
    columns = planned.move(at={"D": [8, 0]})
    assert [columns[name][0] for name in ("C.x", "C.y", "D.x")] == pytest.approx([4, y, 8])
