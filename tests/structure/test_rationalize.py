import tomllib
from functools import cache
from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.rationalize import rocker_train
from kb.api.rationalize import rationalize
from kb.errors import KbError, LimitError
from kb.formats.files import read_file
from kb.geometry import rigid
from kb.kinematics.assembling.lengths import fit_lengths
from kb.kinematics.reading import read_geometry
from kb.loops.closure import Closure
from kb.model.mechanism import Mechanism
from kb.structure.analysis import Analysis
from tests.structure.trials import driven_to, gap_left, joint_paths, with_errors
from tests.support import REFERENCE, ROOT, reference_description, reference_mechanism

CATALOGUE = ROOT / "seeds" / "mechanisms"
TURN = np.linspace(0, 2 * np.pi, 7)[1:]


@cache
def catalogued(name):
    return fit_lengths(read_file(CATALOGUE / f"{name}.toml"))


def cured(answer):
    return [Mechanism.from_dict(option["mechanism"]) for option in answer["options"]]


def says(answer, words):
    return any(words in note.en for note in answer["notes"])


def hinge(first, second, *at, **keys):
    return {"type": "revolute", "links": [first, second], "at": list(at), **keys}


def assert_rational(option, original):
    before, after = Analysis(read_geometry(original)), Analysis(option)
    assert after.mobility.redundant == 0
    assert after.malyshev.value == after.mobility.finite == before.mobility.finite
    assert after.idle == before.idle
    assert all(
        option.joints[name] == joint for name, joint in before.mechanism.joints.items() if joint.driven
    )


def test_four_bar_takes_one_ball_in_a_groove_or_two_surface_joints():
    four_bar = reference_mechanism("four-bar")
    answer = rationalize(four_bar)
    assert answer["redundant"] == 3
    assert {tuple(*o["changes"].items()) for o in answer["options"][:3]} == {(j, "ШЖ4") for j in "BCD"}
    counts = [len(option["changes"]) for option in answer["options"]]
    assert counts == sorted(counts)
    surface = rationalize(four_bar, surface_only=True)["options"]
    assert {"B": "spherical", "C": "universal"} in [option["changes"] for option in surface]
    assert {option["contact"] for option in surface} == {"surface"}
    assert ["spherical"] * 2 not in [list(option["changes"].values()) for option in surface]


def test_sturdier_contact_breaks_ties():
    options = rationalize(catalogued("spur-gears"))["options"]
    assert [option["contact"] for option in options] == ["surface", "point"]
    assert options[1]["mechanism"]["joints"]["K"]["crowned"]


@pytest.mark.thorough
def test_four_bar_options_turn_fully_with_errors_where_the_original_binds():
    four_bar = reference_mechanism("four-bar")
    assert gap_left(with_errors(four_bar)) > 1e-5
    for option in cured(rationalize(four_bar))[::2]:
        assert len(driven_to(with_errors(option), ["A"], TURN)) == len(TURN)


def test_the_cross_never_lines_up_with_the_ball():
    """Then the link between them could spin about that line. Some axes fixed in the rocker would."""
    drag_link = catalogued("drag-link")
    for option in cured(rationalize(drag_link, surface_only=True, top=12))[6:]:
        closure = Closure(option)
        poses = np.array(driven_to(closure, ["A"], np.linspace(0, 2 * np.pi, 61)))
        assert np.linalg.svd(closure.jacobian(poses) * closure.scale, compute_uv=False).min() > 0.02


@pytest.mark.parametrize(
    ("name", "travel"),
    [
        ("slider-crank", 6.3),
        ("hooke-joint", 6.3),
        ("bennett", 6.3),
        ("jansen-leg", 6.3),
        ("disc-cam-roller", 6.3),
        ("three-planet-gear", 3),
        ("geared-five-bar", 3),
        ("five-bar", 0.3),
        ("screw", 3),
    ],
)
@pytest.mark.sampled
def test_the_motion_is_kept_and_survives_errors(name, travel):
    original = catalogued(name)
    inputs = [name for name, joint in original.joints.items() if joint.driven]
    amounts = np.linspace(0, travel, 5)[1:]
    exact = Closure(original)
    paths = joint_paths(exact, driven_to(exact, inputs, amounts), original)
    assert gap_left(with_errors(original)) > 1e-5
    option = cured(rationalize(original, top=3))[-1]
    closure = Closure(option)
    assert joint_paths(closure, driven_to(closure, inputs, amounts), original) == pytest.approx(
        paths, abs=1e-5
    )
    assert len(driven_to(with_errors(option), inputs, amounts)) == len(amounts)


@pytest.mark.parametrize(
    "path", sorted((REFERENCE / "mechanisms").glob("*.toml")), ids=lambda path: path.stem
)
def test_reference_mechanisms(path):
    original = read_file(path)
    answer = rationalize(original, top=3)
    assert bool(answer["options"]) == (answer["redundant"] > 0)
    assert says(answer, "nothing to remove") == (answer["redundant"] == 0)
    for option in cured(answer):
        assert_rational(option, original)
        if not says(answer, "drawn pose is singular"):
            assert gap_left(with_errors(option)) < 1e-9


def one_of_each_build():
    """Most of the catalogue differs only in lengths, or in how many times a joint repeats."""
    builds = {}
    for path in sorted(CATALOGUE.glob("*.toml"), key=lambda path: (-path.stat().st_size, path.stem)):
        description = tomllib.loads(path.read_text(encoding="utf-8"))
        joints = description["joints"].values()
        kinds = frozenset((joint["type"], len(joint["links"]), "axis" in joint) for joint in joints)
        builds[kinds, "couplings" in description] = path.stem
    return sorted(builds.values())


@pytest.mark.parametrize("name", one_of_each_build())
def test_each_build_in_the_catalogue_has_a_cure_that_assembles(name):
    answer = rationalize(catalogued(name), top=1)
    assert len(answer["options"]) == min(answer["redundant"], 1)
    for option in cured(answer):
        assert_rational(option, catalogued(name))
        assert gap_left(with_errors(option)) < 1e-9


def test_the_search_finds_what_trying_all_combinations_finds():
    description = catalogued("stephenson-triad").to_dict()
    joints = description["joints"]
    free = [name for name, joint in joints.items() if not joint.get("driven")]
    expected = []
    for names in combinations(free, 3):
        balls = {name: joints[name] | {"type": "spherical"} for name in names}
        closure = Closure(Mechanism.from_dict(description | {"joints": joints | balls}))
        if np.linalg.matrix_rank(closure.jacobian(closure.drawn), 1e-9) == closure.rows:
            expected.append(set(names))
    options = rationalize(catalogued("stephenson-triad"), surface_only=True)["options"]
    found = [set(option["changes"]) for option in options if len(option["changes"]) <= 3]
    assert found
    assert sorted(map(sorted, found)) == sorted(map(sorted, expected))


@pytest.mark.parametrize(("surface_only", "changes"), [(False, 10), (True, 15)])
def test_ten_loops_take_the_least_that_thirty_constraints_allow(surface_only, changes):
    train = rocker_train(10)
    answer = rationalize(train, surface_only=surface_only, top=2)
    assert [len(option["changes"]) for option in answer["options"]] == [changes] * 2
    assert gap_left(with_errors(cured(answer)[0])) < 1e-9


@pytest.mark.parametrize("example", ["slider-crank", "wedge"])
@settings(max_examples=2)
@given(st.integers(0, 10**6))
def test_units_place_and_order_do_not_matter(example, seed):
    random, description = np.random.default_rng(seed), reference_description(example)
    turn, scale = rigid.rotation(random.normal(size=3)), 10 ** random.uniform(-3, 3)
    shift, moved = random.normal(0, 500, 3), {}
    for name, joint in reversed(reference_mechanism(example).joints.items()):
        geometry = {"at": scale * (turn @ joint.at + shift), "axis": turn @ joint.axis}
        moved[name] = description["joints"][name] | geometry
    answers = (
        rationalize(Mechanism.from_dict({"ground": description["ground"], "joints": joints}), top=6)
        for joints in (description["joints"], moved)
    )
    first, second = ([option["changes"] for option in answer["options"]] for answer in answers)
    assert first == second


def test_a_wedge_takes_one_ball_on_a_plane():
    options = rationalize(catalogued("wedge"), top=2)["options"]
    assert {tuple(*option["changes"].items()) for option in options} == {("B", "ШП5"), ("C", "ШП5")}


def test_locks():
    four_bar = reference_mechanism("four-bar")
    assert [option["changes"] for option in rationalize(four_bar, lock="B, D")["options"]] == [{"C": "ШЖ4"}]
    stuck = rationalize(four_bar, lock=["B", "C", "D"])
    assert not stuck["options"]
    assert says(stuck, "'A' (driven), 'B' (locked)")
    assert says(rationalize(four_bar, lock="B,D", surface_only=True), "Try allowing line and point")
    with pytest.raises(KbError, match=r"no joint 'b' to lock.*Did you mean B"):
        rationalize(four_bar, lock="b")


def test_a_link_leaves_a_compound_hinge_with_its_load():
    joints = {
        "A": hinge("frame", "crank", 0, 0, driven=True),
        "B": hinge("crank", "left", 10, 3) | {"links": ["crank", "left", "right"]},
        "C": hinge("left", "lever", -30, 30),
        "D": hinge("lever", "frame", -40, 0),
        "E": hinge("right", "arm", 35, 30),
        "F": hinge("arm", "frame", 45, 0),
    }
    loads = {"push": {"link": "right", "point": "B", "force": [0, 1]}}
    original = Mechanism.from_dict({"ground": "frame", "joints": joints, "loads": loads})
    answer = rationalize(original, lock="C,D,E,F")
    assert answer["options"][0]["changes"] == {"B": "ШЖ4", "B_right": "ШЖ4"}
    assert cured(answer)[0].loads["push"].point == "B_right"
    assert_rational(cured(answer)[0], original)


def test_a_shaft_in_two_bearings():
    joints = {"A": hinge("frame", "shaft", 0, 0, 0), "B": hinge("frame", "shaft", 0, 0, 200)}
    best = rationalize(Mechanism.from_dict({"ground": "frame", "joints": joints}))["options"][0]
    assert sorted(best["changes"].values()) == ["spherical", "ШЖ4"]
    joints["A"]["driven"] = True
    assert says(
        rationalize(Mechanism.from_dict({"ground": "frame", "joints": joints})), "only repeats another"
    )


def test_three_bolts_become_an_exact_seat():
    places = {"A": [0, 0], "B": [80, 0], "C": [30, 60]}
    joints = {name: {"type": "fixed", "links": ["base", "plate"], "at": at} for name, at in places.items()}
    options = rationalize(Mechanism.from_dict({"ground": "base", "joints": joints}))["options"]
    assert sorted(options[0]["changes"].values()) == ["ШЖ4"] * 3


def test_a_repeated_coupling_is_named():
    joints = {"A": hinge("frame", "one", 0, 0), "B": hinge("frame", "two", 30, 0)}
    couplings = {name: {"joints": ["A", "B"], "ratio": -2} for name in ("left", "right")}
    answer = rationalize(Mechanism.from_dict({"ground": "frame", "joints": joints, "couplings": couplings}))
    assert (answer["redundant"], answer["options"]) == (1, [])
    assert says(answer, "the coupling 'left', the coupling 'right'")


@pytest.mark.parametrize(("name", "surface_only"), list(product(["four-bar", "slider-crank"], [False, True])))
def test_bare_structures_stay_bare(name, surface_only):
    joints = reference_description(name)["joints"]
    bare = {name: {key: joint[key] for key in ("type", "links")} for name, joint in joints.items()}
    original = Mechanism.from_dict({"ground": "frame", "joints": bare})
    answer = rationalize(original, surface_only=surface_only, top=3)
    assert says(answer, "bare structure")
    assert len(answer["options"]) == 3
    for option in cured(answer):
        assert not option.has_geometry
        assert_rational(option, original)


@pytest.mark.parametrize(
    ("name", "words"),
    [("parallelogram", "change point"), ("goldberg", "near the drawn pose"), ("four-bar", None)],
)
def test_what_no_change_of_joints_can_mend_is_said(name, words):
    answer = rationalize(catalogued(name), top=1)
    assert says(answer, words) if words else not answer["notes"]


def test_lengths_are_fitted_first():
    sketch = Mechanism.from_dict(reference_description("four-bar") | {"lengths": {"B-C": 38}})
    joints = cured(rationalize(sketch, top=1))[0].joints
    assert np.linalg.norm(np.subtract(joints["B"].at, joints["C"].at)) == pytest.approx(38)


def test_limits():
    with pytest.raises(LimitError, match="51 loops"):
        rationalize(rocker_train(51))
    with pytest.raises(KbError, match="from 1 to 100"):
        rationalize(rocker_train(1), top=0)
