import numpy as np
import pytest

from kb.errors import KbError
from kb.geometry import rigid
from kb.loops.closure import Closure, assemble
from kb.model.joints.types import JOINT_TYPES
from kb.pairs.catalogue import all_pairs
from tests.mechanisms.drawing import ball, built, hinge, joint, redrawn, ring
from tests.mechanisms.stepping import move
from tests.support import reference_description, reference_mechanism

OVAL = [[30 * np.cos(a) + 4, 20 * np.sin(a)] for a in np.linspace(0, 2 * np.pi, 24, endpoint=False)]
SKEW = {"at": [5, -8, 12], "axis": [2, 1, 2]}
KEYS = {
    "helical": SKEW | {"pitch": 40},
    "СС1": SKEW | {"pitch": -15},
    "universal": SKEW | {"axis2": [1, -2, 0]},
    "cam": {"at": [34, 0], "profile": OVAL, "centres": [[0, 0], [44, 0]]},
    "gear": {"at": [10, 5], "centres": [[-10, 5], [45, 5]], "crowned": True},
}
BY_MOTION = {pair.freedoms: pair.code for pair in all_pairs()}
KINDS = [*JOINT_TYPES, *BY_MOTION.values()]


def one_of(kind, links):
    return joint(
        kind, links, **KEYS.get(kind, SKEW if kind in JOINT_TYPES else SKEW | {"normal": [1, -2, 0]})
    )


def in_a_loop(kind, links):
    """The joint, and an arm of seven hinges that follows whatever it does."""
    random = np.random.default_rng(5)
    names = ["1", *"abcdef", "0"]
    arm = [hinge(f"{names[i]} {names[i + 1]}", *random.normal(0, 40, (2, 3))) for i in range(7)]
    return Closure(built(one_of(kind, links), *arm))


@pytest.mark.parametrize("links", ["0 1", "1 0"])
@pytest.mark.parametrize("kind", KINDS)
def test_velocities_and_accelerations_agree_with_differences(kind, links):
    closure, random, dt = in_a_loop(kind, links), np.random.default_rng(2), 1e-5
    q, gap = closure.close(random.uniform(-0.3, 0.3, closure.size) * closure.scale)
    given = [*closure.columns[closure.edge("A")], closure.coordinate("B")]
    rates = closure.rates(q, given, random.normal(size=len(given)) * closure.scale[given] / 10)
    accelerations = closure.accelerations(q, rates, given, random.normal(size=len(given)) / 10)
    times = np.array([[-dt], [0], [dt]])
    poses = closure.advance(q, rates * times + accelerations * times**2 / 2)
    assert gap < 1e-12
    assert np.abs(closure.residual(poses)).max() < 2e-11
    twists, changes = closure.link_motions(
        poses, rates + accelerations * times, np.tile(accelerations, (3, 1))
    )
    places = rigid.carry_point(closure.link_poses(poses), np.array([7.0, 8, 9]))
    speeds = twists[1, :, 3:] + np.cross(twists[1, :, :3], places[1])
    assert speeds == pytest.approx((places[2] - places[0]) / (2 * dt), rel=1e-5, abs=1e-6)
    assert changes[1] == pytest.approx((twists[2] - twists[0]) / (2 * dt), rel=1e-5, abs=1e-5)
    opening = (closure.jacobian(poses) @ (rates + accelerations * times)[..., None])[..., 0]
    assert np.abs(opening).max() < 1e-5


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != BY_MOTION["Rx", "Tx", "Ry", "Ty"]])
def test_the_moved_mechanism_has_the_freedoms_of_the_pose(kind):
    closure = Closure(built(hinge("0 1", [1, 2, 3], [1, 1, 0]), one_of(kind, "1 2")))
    q = np.full(closure.size, 0.4)
    if kind in ("cam", "gear"):
        q[2:-1] = 0
        q[-1] *= kind == "cam"
    redrawn_closure = Closure(closure.moved(q))
    both = np.vstack([closure.twists(q)[1:], redrawn_closure.twists(redrawn_closure.drawn)[1:]])
    assert len(both) == 0 or np.linalg.matrix_rank(both, 1e-7) == closure.size - 1


def test_a_slider_crank_follows_its_closed_form_for_a_full_turn():
    closure = Closure(reference_mechanism("slider-crank"))
    q, rod = closure.drawn, np.hypot(130, 40)
    for turn in np.linspace(1, 2 * np.pi, 5):
        q = move(closure, q, {closure.coordinate("A"): turn})
        angle = np.arctan2(40, 30) + turn
        expected = 50 * np.cos(angle) + np.sqrt(rod**2 - (50 * np.sin(angle)) ** 2)
        assert closure.moved(q).joints["C"].at == pytest.approx((expected, 0, 0), abs=1e-9)


def test_a_ball_turns_round_and_round_without_locking():
    closure = Closure(
        built(
            hinge("0 1", [0, 0]),
            ball("1 2", [8, 0]),
            ball("2 3", [70, 50, 40]),
            hinge("3 0", [70, 60], [1, 0]),
        )
    )
    back = closure.moved(move(closure, closure.drawn, {closure.coordinate("A"): 4 * np.pi}))
    assert back.joints["C"].at == pytest.approx((70, 50, 40))


def test_a_move_past_the_limit_binds():
    closure = Closure(built(*ring([0, 0], [15, 26], [35, 24], [40, 0])))
    assert move(closure, closure.drawn, {0: 0.1}) is not None
    assert move(closure, closure.drawn, {0: 2.0}) is None


def test_a_stack_of_poses_closes_like_each_alone():
    closure = Closure(reference_mechanism("stephenson-triad"))
    starts = np.outer([0, 0.2, -0.3], np.eye(closure.size)[0])
    together, gaps = closure.close(starts, [0])
    assert gaps.max() < 1e-12
    assert together == pytest.approx(np.array([closure.close(start, [0])[0] for start in starts]))


def test_the_sparse_jacobian_is_the_dense_one():
    closure = in_a_loop("gear", "1 0")
    q = np.full(closure.size, 0.2)
    assert closure.sparse_jacobian(q).toarray() == pytest.approx(closure.jacobian(q))


def test_far_from_the_origin_loops_still_close():
    closure = Closure(redrawn(reference_description("four-bar"), 0, shift=1e8, shuffle=False))
    assert move(closure, closure.drawn, {0: 1.0}, slack=1e-7) is not None


def test_an_open_loop_is_assembled():
    # The rocker's foot is drawn 9 and 4 away from its bearing.
    mechanism = built(*ring([0, 0], [10, 0], [30.5, 28.4], [49, 4]))
    closed = assemble(mechanism, {"D": rigid.translation(np.array([-9.0, -4, 0]))}, held=["A"])
    a, b, c, d = (np.array(closed.joints[name].at) for name in "ABCD")
    assert (b, d) == (pytest.approx([10, 0, 0]), pytest.approx([40, 0, 0]))
    assert np.linalg.norm([b - a, c - b, d - c], axis=1) == pytest.approx(
        [10, np.hypot(20.5, 28.4), np.hypot(18.5, 24.4)]
    )


def test_a_loop_that_cannot_close_is_named():
    mechanism = built(*ring([0, 0], [10, 0], [30, 28], [40, 0]))
    with pytest.raises(KbError, match="'A-B-C-D' of the links '0', '1', '2', '3' cannot be closed"):
        assemble(mechanism, {"D": rigid.translation(np.array([500.0, 0, 0]))})


def test_a_coupling_is_brought_to_its_offset():
    wheels = hinge("0 1", [0, 0]), hinge("0 2", [50, 0])
    mechanism = built(
        *wheels,
        couplings={"belt": {"joints": ["A", "B"], "ratio": 2}},
        points={"P": {"link": "2", "at": [60, 0]}},
    )
    closed = assemble(mechanism, {}, {"belt": -np.pi / 2}, held=["A"])
    assert closed.points["P"].at == pytest.approx((50, 10, 0))


def test_a_moved_body_keeps_its_inertia_about_its_own_axes():
    bodies = {"1": {"mass": 1, "inertia": [1, 2, 3], "centre": [10, 0]}}
    body = Closure(built(hinge("0 1", [0, 0]), bodies=bodies)).moved(np.array([np.pi / 2])).bodies["1"]
    assert (*body.centre, *body.inertia) == pytest.approx((0, 10, 0, 2, 1, 3, 0, 0, 0))


def test_round_off_about_one_point_is_not_taken_for_the_size():
    rack = built(
        hinge("0 1", [1e-16, 0]), joint("prismatic", "0 2", None, [1, 0]), joint("gear", "1 2", [0, -30])
    )
    assert Closure(rack).extent == pytest.approx(30)
    assert Closure(built(hinge("0 1", [1e-16, 0]), hinge("1 2", [0, 2e-16], [1, 0]))).extent == 1
