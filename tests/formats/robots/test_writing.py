import numpy as np
import pytest

from kb.errors import KbError
from kb.formats.files import read_bytes, read_file, write, write_bytes
from kb.loops.closure import Closure
from kb.model.mechanism import Mechanism
from kb.pairs.catalogue import all_pairs
from kb.resources import shipped
from tests.formats.robots import oracle
from tests.support import reference_mechanism

CATALOGUE = sorted(shipped("seeds").glob("mechanisms/*.toml"))


def chain(*joints, **rest):
    """Links in a row; every other joint is written from the far link to the near one."""
    row = {
        f"j{n}": {"links": [f"l{n}", f"l{n + 1}"][:: -1 if n % 2 else 1], "at": [10 * n, n * n, 3]} | joint
        for n, joint in enumerate(joints)
    }
    return Mechanism.from_dict({"ground": "l0", "joints": row} | rest)


@pytest.mark.parametrize("path", CATALOGUE, ids=lambda path: path.stem)
def test_mujoco_finds_the_mobility_of_the_catalogue(path):
    mechanism = read_file(path)
    model, data = oracle.loaded(write_bytes(mechanism, "xml"))
    assert np.abs(oracle.equalities(model, data)[1]).max(initial=0) < 1e-9
    assert oracle.mujoco_mobility(model, data, 1e-6) == oracle.analyze(mechanism)["first_order_mobility"]


@pytest.mark.parametrize("extension", ["xml", "sdf"])
@pytest.mark.parametrize("name", ["four-bar", "slider-crank", "rssr", "bennett", "stewart-platform", "wedge"])
def test_loops_come_back_with_their_links_and_joints(name, extension):
    mechanism = reference_mechanism(name)
    back = read_bytes(write_bytes(mechanism, extension))
    assert (back.ground, set(back.links)) == (mechanism.ground, set(mechanism.links))
    assert back.joints.keys() == mechanism.joints.keys()
    for key, joint in mechanism.joints.items():
        assert back.joints[key].type == joint.type
        assert np.array(back.joints[key].at) * 1000 == pytest.approx(joint.at)
    assert oracle.mobility(back) == oracle.mobility(mechanism)


@pytest.mark.parametrize("extension", ["xml", "sdf", "urdf"])
def test_every_named_type_comes_back(extension):
    kinds = ["revolute", "prismatic", "cylindrical", "spherical", "planar", "fixed"]
    mechanism = chain(
        *({"type": kind, "axis": [1, 2, 2]} for kind in kinds),
        {"type": "universal", "axis2": [1, 0, 0]},
        {"type": "helical", "pitch": -4},
        {"type": "helical", "pitch": 5},
    )
    back = read_bytes(write_bytes(mechanism, extension))
    assert [joint.type for joint in back.joints.values()] == [
        joint.type for joint in mechanism.joints.values()
    ]
    assert (back.joints["j7"].pitch, back.joints["j8"].pitch) == pytest.approx((-0.004, 0.005))


@pytest.mark.parametrize("extension", ["xml", "urdf"])
def test_every_pair_keeps_its_freedoms(extension):
    placed = {"axis": [1, 0, 0], "normal": [0, 0, 1]}
    pairs = [pair for pair in all_pairs() if pair.code != "СС1"]
    data, notes = write(chain(*({"type": pair.code} | placed for pair in pairs)), extension)
    assert oracle.loaded(data)[0].nv == sum(pair.dof for pair in pairs)
    assert "row of simpler ones" in notes[-1].en


@pytest.mark.parametrize("extension", ["xml", "sdf", "urdf"])
def test_a_slot_comes_back_from_either_of_its_links(extension):
    mechanism = chain(*[{"type": "slot", "axis": [0, 1, 0], "normal": [1, 0, 0]}] * 2)
    for name, joint in read_bytes(write_bytes(mechanism, extension)).joints.items():
        assert (joint.type, joint.links) == ("slot", mechanism.joints[name].links)
        assert (joint.axis, joint.normal) == ((0, 1, 0), (1, 0, 0))


@pytest.mark.parametrize("extension", ["xml", "sdf", "urdf"])
def test_each_driven_freedom_gets_a_motor_on_its_own_axis(extension):
    sleeve = {"type": "cylindrical", "axis": [0, 1, 0], "drives": {"Tz": 40}}
    mechanism = chain(sleeve, {"type": "fixed"}, {"type": "spherical", "drives": {"Rz": 9, "Rx": 9}})
    joints = read_bytes(write_bytes(mechanism, extension)).joints.values()
    assert [(joint.type, joint.axis) for joint in joints if joint.driven] == [
        ("prismatic", (0, 1, 0)),
        ("revolute", (1, 0, 0)),
        ("revolute", (0, 0, 1)),
    ]


def test_a_rack_keeps_its_ratio_in_metres_and_its_sense():
    rack = {"type": "rack", "joints": ["j0", "j1"], "ratio": 20}
    mechanism = chain({"type": "revolute"}, {"type": "prismatic", "axis": [1, 0, 0]}, couplings={"c": rack})
    model, data = oracle.loaded(write_bytes(mechanism, "xml"))
    data.qpos[:] = 1, 0.02
    oracle.mujoco.mj_forward(model, data)
    assert oracle.equalities(model, data)[1] == pytest.approx(0)
    # The slide is l1 against l2, so the tree's l2 goes the other way.
    assert data.joint("j1").xaxis == pytest.approx((-np.cos(1), -np.sin(1), 0))
    for extension in ("sdf", "urdf"):
        [coupling] = read_bytes(write_bytes(mechanism, extension)).couplings.values()
        assert coupling.terms == pytest.approx({"j0": 0.02, "j1": -1})


def rates_of_turn(mechanism):
    """Of each link in the drawn pose, with the first driven joint at a unit rate."""
    closure = Closure(mechanism)
    driven = next(name for name, joint in mechanism.joints.items() if joint.driven)
    rates = closure.rates(closure.drawn, [closure.coordinate(driven)], np.ones(1))
    twists, _ = closure.link_motions(closure.drawn, rates, 0 * rates)
    return dict(zip(mechanism.links, twists[:, :3], strict=True))


@pytest.mark.parametrize("extension", ["xml", "sdf"])
def test_gears_and_cams_keep_their_ratios(extension):
    tried = 0
    for mechanism in map(read_file, CATALOGUE):
        joints = mechanism.joints.values()
        is_geared = mechanism.couplings or any(joint.type in ("gear", "cam") for joint in joints)
        drives = [joint.type for joint in joints if joint.driven]
        if is_geared and drives == ["revolute"] and mechanism.about.mobility == 1:
            back, tried = rates_of_turn(read_bytes(write_bytes(mechanism, extension))), tried + 1
            for link, rate in rates_of_turn(mechanism).items():
                assert back[link] == pytest.approx(rate, abs=1e-6), (mechanism.name, link)
    assert tried > 10


def test_a_differential():
    mechanism = chain(
        *[{"type": "revolute"}] * 3, couplings={"d": {"joints": ["j0", "j1", "j2"], "weights": [1, 1, -2]}}
    )
    assert oracle.mujoco_mobility(*oracle.loaded(write_bytes(mechanism, "xml"))) == 2
    assert oracle.mobility(read_bytes(write_bytes(mechanism, "sdf"))) == 2
    with pytest.raises(KbError, match="coupling 'd'"):
        write(mechanism, "urdf")


@pytest.mark.parametrize("extension", ["xml", "sdf"])
def test_masses_survive_the_cut_of_a_loop(extension):
    description = reference_mechanism("four-bar").to_dict()
    body = {"mass": 0.4, "inertia": [3e-5, 4e-5, 5e-5, 1e-6, 0, 0], "centre": [20, 14]}
    mechanism = Mechanism.from_dict(
        description | {"bodies": dict.fromkeys(["crank", "coupler", "rocker"], body)}
    )
    for back in read_bytes(write_bytes(mechanism, extension)).bodies.values():
        assert (back.mass, *back.centre, *back.inertia) == pytest.approx(
            (0.4, 0.02, 0.014, 0, *body["inertia"])
        )


def test_the_sketch_is_fitted_to_its_lengths_first():
    mechanism = Mechanism.from_dict(reference_mechanism("four-bar").to_dict() | {"lengths": {"B-C": 37}})
    joints = read_bytes(write_bytes(mechanism, "sdf")).joints
    assert np.linalg.norm(np.subtract(joints["B"].at, joints["C"].at)) == pytest.approx(0.037)


def test_a_flat_inertia_is_made_possible_without_changing_its_moment_in_the_plane():
    data, notes = write(chain({"type": "revolute"}, bodies={"l1": {"mass": 1, "inertia": [0, 0, 2]}}), "xml")
    assert oracle.loaded(data)[0].body("l1").inertia.max() == pytest.approx(2)
    assert "raised" in notes[0].en


def test_a_written_four_bar_runs_and_stays_closed():
    model, data = oracle.loaded(write_bytes(reference_mechanism("four-bar"), "xml"))
    data.ctrl[0] = 0.005
    oracle.mujoco.mj_step(model, data, 700)
    assert data.joint("A").qpos[0] > np.pi
    assert np.abs(oracle.equalities(model, data)[1]).max() < 1e-3


@pytest.mark.parametrize("extension", ["xml", "sdf", "urdf"])
def test_awkward_names(extension):
    links = ["a", "world", "<&>", "__x__", "p::q"]
    joints = {links[n]: {"type": "revolute", "links": links[n : n + 2], "at": [n, 0]} for n in range(4)}
    assert (
        oracle.mobility(
            read_bytes(write_bytes(Mechanism.from_dict({"ground": "a", "joints": joints}), extension))
        )
        == 4
    )


def test_what_cannot_be_written_is_refused_with_advice():
    with pytest.raises(KbError, match=r"closed loop. Write SDF \(.sdf\) or MJCF"):
        write(reference_mechanism("four-bar"), "urdf")
    with pytest.raises(KbError, match="bare structure"):
        write(chain({"type": "revolute", "at": None}), "sdf")
