"""A body's inertia turns with it: R·I·Rᵀ, against point masses."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from kb.geometry.inertia import entries_of
from kb.loops.closure import Closure
from tests.dynamics.test_gears import INPUT, moved
from tests.mechanisms.drawing import built

END = np.array([0.3, 0.1, 0.2])
"""Of a dumbbell with 1 kg here and 1 kg opposite, in metres."""


def dumbbell(end):
    return entries_of(2 * (end @ end * np.eye(3) - np.outer(end, end)))


SHAFT = built(INPUT, bodies={"1": {"mass": 2, "centre": [0, 0, 0], "inertia": list(dumbbell(END))}})


def test_a_skew_dumbbell_loads_its_bearing_as_its_two_masses_do():
    frame = moved(SHAFT, 7, speed=10)
    ends = Rotation.from_euler("z", frame[["input"]].to_numpy(copy=True), degrees=True).apply(END)
    needed = 2 * np.cross(ends, -100 * ends * [1, 1, 0])
    assert frame[["A.mx", "A.my", "A.mz"]].to_numpy() == pytest.approx(needed, abs=1e-9)


def test_a_redrawn_dumbbell_has_the_inertia_of_its_turned_masses():
    turned = Closure(SHAFT).moved(np.array([0.7]))
    end = Rotation.from_euler("z", 0.7).apply(END)
    assert turned.bodies["1"].inertia == pytest.approx(dumbbell(end))
