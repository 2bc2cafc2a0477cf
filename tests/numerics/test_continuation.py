"""The path follower on plane curves y(s) whose shape is known."""

import numpy as np
import pytest

from kb.numerics.continuation import node_near
from kb.numerics.path import Path


class PlaneCurve:
    """f(y, s) = 0, given with its gradient and its second derivative along a direction."""

    def __init__(self, function, gradient, second, longest=0.6):
        self.function, self.gradient, self.second, self.longest = function, gradient, second, longest

    def equations(self, q):
        y, s = np.moveaxis(q, -1, 0)
        return self.function(y, s)[..., None], lambda: np.stack(self.gradient(y, s), axis=-1)[..., None, :]

    def bending(self, q, rates):
        return self.second(*np.moveaxis(q, -1, 0), *np.moveaxis(rates, -1, 0))[..., None]

    def sweep(self, q):
        return q[..., 1]

    def moved(self, q, change):
        return q + change

    def between(self, start, end):
        return end - start

    def longest_step(self, tangent):
        return self.longest

    def is_remote(self, q):
        return False


def followed(curve, y, s, ends):
    slope_y, slope_s = curve.gradient(y, s)
    heading = np.array([-slope_s / slope_y, 1])
    return Path(curve, node_near(curve, np.array([y, s]), heading / np.linalg.norm(heading)), ends)


def hyperbola(gap):
    return PlaneCurve(
        lambda y, s: y * y - s * s - gap, lambda y, s: (2 * y, -2 * s), lambda y, s, u, v: 2 * (u * u - v * v)
    )


def test_a_circle_ends_at_its_folds_and_has_its_derivatives():
    circle = PlaneCurve(
        lambda y, s: y * y + s * s - 1, lambda y, s: (2 * y, 2 * s), lambda y, s, u, v: 2 * (u * u + v * v)
    )
    path = followed(circle, 1.0, 0.0, (0, 5))
    assert (path.lower.sweep, path.upper.sweep) == pytest.approx((-1, 1), abs=1e-10)
    s = np.linspace(-0.99, 0.99, 9)
    q, rates, changes = path.solved(s)
    y = np.sqrt(1 - s * s)
    assert np.c_[q[:, 0], rates[:, 0], changes[:, 0]] == pytest.approx(np.c_[y, -s / y, -1 / y**3], abs=1e-7)


@pytest.mark.parametrize("gap", [0, 1e-9, -1e-9])
def test_it_goes_straight_through_a_crossing(gap):
    path = followed(hyperbola(gap), 1.0, -1.0, (-1, 1))
    assert path.solved(np.array([0.0, 1]))[0][:, 0] == pytest.approx([0, -1], abs=1e-6)
    assert np.array(path.crossings()) == pytest.approx(np.zeros((1, 2)), abs=1e-6)
    assert not list(path.saddles())


@pytest.mark.parametrize("gap", [1e-7, 1e-5, 1e-3])
def test_it_keeps_to_its_branch_past_a_near_crossing(gap):
    path = followed(hyperbola(gap), 1.0, -1.0, (-1, 1))
    assert path.solved(np.array([0.0, 1]))[0][:, 0] == pytest.approx(np.sqrt([gap, 1 + gap]), rel=1e-4)
    (saddle,) = path.saddles()
    assert (saddle.sweep, abs(saddle.gaps[0])) == pytest.approx((0, gap), abs=gap / 100)
    assert followed(hyperbola(-gap), 1.0, -1.0, (-1, 1)).upper.sweep == pytest.approx(-(gap**0.5), rel=1e-4)


@pytest.mark.parametrize("sharpness", [10, 20, 40])
def test_it_does_not_jump_to_a_like_branch_where_its_own_turns_aside(sharpness):
    """The branches are y = step(s) + k/4. The step is 0.46 high, so the next but one lies straight ahead."""

    def parts(y, s):
        rise = np.tanh(sharpness * s)
        slope = sharpness * (1 - rise**2) / 4
        return 4 * np.pi * (y - 0.23 * (rise + 1)), 0.92 * slope, -1.84 * sharpness * rise * slope

    def gradient(y, s):
        phase, slope, _ = parts(y, s)
        return np.cos(phase), -np.cos(phase) * slope

    def second(y, s, u, v):
        phase, slope, bend = parts(y, s)
        return -4 * np.pi * np.sin(phase) * (u - slope * v) ** 2 - np.cos(phase) * bend * v * v

    curve = PlaneCurve(lambda y, s: np.sin(parts(y, s)[0]) / (4 * np.pi), gradient, second)
    for start in (-1.0, -1.1, -1.2, -1.3):
        path = followed(curve, 0.0, start, (start, 1))
        assert path.solved(np.ones(1))[0][0, 0] == pytest.approx(0.46, abs=1e-6)
