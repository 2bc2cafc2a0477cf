import numpy as np
import pytest
from scipy.linalg import expm
from scipy.spatial.transform import Rotation

from kb.geometry import rigid, screws
from kb.numerics.rank import null_space, rank, span

RANDOM = np.random.default_rng(0)


def as_matrix(twist):
    matrix = np.zeros((4, 4))
    matrix[:3, :3], matrix[:3, 3] = np.cross(np.eye(3), twist[:3]), twist[3:]
    return matrix


def test_a_force_through_an_axis_does_no_work():
    twist = screws.rotation_twist([0, 0, 1], [3, 4, 0])
    assert screws.force_wrench([1, 2, 3], [3, 4, 9]) @ twist == 0
    assert screws.force_wrench([0, 1, 0], [5, 4, 0]) @ twist == 2


def test_rank_span_and_null_space_agree():
    rows = RANDOM.normal(size=(9, 4)) @ RANDOM.normal(size=(4, 6))
    assert (rank(rows), len(span(rows)), len(null_space(rows))) == (4, 4, 2)
    assert np.abs(rows @ null_space(rows).T).max() < 1e-12


def test_round_off_and_nothing_have_no_rank():
    assert rank(1e-16 * np.eye(6)) == rank(np.zeros((0, 6))) == 0
    assert len(null_space(np.zeros((0, 6)))) == 6


def test_the_bracket_is_the_commutator():
    first, second = RANDOM.normal(size=(2, 6))
    a, b = as_matrix(first), as_matrix(second)
    assert as_matrix(screws.bracket(first, second)) == pytest.approx(a @ b - b @ a)


@pytest.mark.parametrize("direction", [*np.eye(3), screws.unit([-3, 1, 2])])
def test_perpendiculars_make_a_right_handed_frame(direction):
    frame = np.array([*screws.perpendiculars(direction), direction])
    assert frame @ frame.T == pytest.approx(np.eye(3))
    assert np.linalg.det(frame) == pytest.approx(1)


@pytest.mark.parametrize("angle", [0, 1e-9, 1, 3, np.pi - 1e-9])
def test_rotations_agree_with_scipy(angle):
    vectors = angle * screws.unit(RANDOM.normal(size=(5, 3)))
    assert rigid.rotation(vectors) == pytest.approx(Rotation.from_rotvec(vectors).as_matrix())
    assert rigid.rotation_vector(rigid.rotation(vectors)) == pytest.approx(vectors, abs=1e-12)


def test_a_half_turn_is_not_taken_for_none():
    assert np.abs(rigid.rotation_vector(np.diag([-1.0, 1, -1]))) == pytest.approx([0, np.pi, 0])


def test_a_displacement_is_the_exponential_of_its_twist():
    turn, point = RANDOM.normal(size=(2, 3))
    pose, other = rigid.displacement(turn, point, 0.7 * turn), RANDOM.normal(size=6)
    assert pose == pytest.approx(expm(as_matrix(screws.rotation_twist(turn, point, 0.7))))
    assert as_matrix(rigid.carry_twist(pose, other)) == pytest.approx(
        pose @ as_matrix(other) @ rigid.inverse(pose)
    )


def test_rotation_rates_give_the_angular_velocity():
    vector, rate = RANDOM.normal(size=(2, 3))
    turned = Rotation.from_rotvec(vector + 1e-7 * rate) * Rotation.from_rotvec(vector).inv()
    assert rigid.rotation_rates(vector) @ rate == pytest.approx(turned.as_rotvec() / 1e-7, rel=1e-5)
