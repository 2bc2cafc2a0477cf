"""A replayed tape against NumPy on the same formulas."""

import numpy as np
import pytest

from kb.numerics.jets import complex_of, extent
from kb.numerics.tape import Tape

ROWS = np.linspace(-7, 9, 1001)


@pytest.mark.parametrize(
    "formula",
    [
        lambda a, x: (a - x) * (x + 2) / (3 + x * x) - 1 / a,
        lambda a, x: np.sqrt(np.abs(x * a)) + np.maximum(x, a) + np.rint(x * a) + np.tan(x * 0.1),
        lambda a, x: np.abs((2 - 1j) / complex_of(x, x * x + a) * (x + 1j * a).conjugate()),
        lambda a, x: np.arctan2(x * x - 9 * a, x * a) + np.arctan2(x * x + 1, -a) - np.arctan2(0.0, x - 0.1),
    ],
)
@pytest.mark.parametrize("count", [1, 2, 367, 368, 369, 1001])
def test_it_computes_what_numpy_does(formula, count):
    tape = Tape()
    replay = tape.replay([formula(tape.input(), tape.rows)])
    for a in (0.3, -2.0):
        assert replay([a], ROWS[:count])[0] == pytest.approx(formula(a, ROWS[:count]), rel=1e-13, abs=1e-14)


def test_an_angle_is_exact_to_round_off_all_round():
    tape, angles = Tape(), np.linspace(-3.1415, 3.1415, 100_001)
    half = np.tan(tape.rows * 0.5)
    (found,) = tape.replay([np.arctan2(2 * half, 1 - half * half)])([], angles)
    assert np.abs(found - angles).max() < 2e-15


def test_whole_turns_are_counted_across_blocks():
    tape, rows = Tape(), np.linspace(0, -40, 2000)
    wrapped = tape.rows - np.rint(tape.rows)
    assert tape.replay([wrapped.unwrapped(1)])([], rows)[0] == pytest.approx(rows)


@pytest.mark.parametrize("row", [0, 366, 367, 368, 999])
@pytest.mark.parametrize(("which", "value"), [(0, -3.0), (1, 3.0), (2, 1.5), (1, np.nan)])
def test_one_row_anywhere_fails_a_guard(row, which, value):
    tape, rows = Tape(), np.zeros(1000)
    assert abs(extent(tape.rows)[which]) < 1
    replay = tape.replay([tape.rows])
    assert replay([], rows) is not None
    rows[row] = value
    assert replay([], rows) is None
