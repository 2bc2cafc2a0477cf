import json
import math

import numpy as np
import pytest

from kb.api.motion import simulate
from kb.model.mechanism import Mechanism
from kb.units import METRES_PER_UNIT
from tests.kinematics.test_faults import parallelogram
from tests.kinematics.test_kinematics import catalogue
from tests.mechanisms.linkages import SOLVERS, built, four_bar, hinge, slide, slider_crank, vectors
from tests.support import REFERENCE, reference_description

both_solvers = pytest.mark.parametrize("solver", SOLVERS.values(), ids=SOLVERS)
LEVER_CASES = [
    case
    for case in json.loads((REFERENCE / "calculator_cases.json").read_text(encoding="utf-8"))
    if case["calculator"] == "rolling-lever-1710"
]


def with_masses(description):
    """Every moving link heavy, with a traced point `G<link>` at its centre."""
    mechanism, generator = Mechanism.from_dict(description), np.random.default_rng(1)
    flat = all(joint.at[2] == 0 for joint in mechanism.joints.values())
    centres = {link: generator.uniform(0, 60, 2 if flat else 3).tolist() for link in mechanism.links[1:]}
    return description | {
        "gravity": [0, -9.81],
        "bodies": {link: {"mass": 0.5, "inertia": 4e-4, "centre": at} for link, at in centres.items()},
        "points": {f"G{link}": {"link": link, "at": at} for link, at in centres.items()},
    }


def spatial(frame, name, kind):
    return np.column_stack([frame.get(f"{name}.{kind}{x}", np.zeros(len(frame))) for x in "xyz"])


def unbalanced(mechanism, frame):
    """Newton's and Euler's laws for each link, from the table alone."""
    metres, worst = METRES_PER_UNIT[mechanism.units], 0.0
    for link, body in mechanism.bodies.items():
        centre = spatial(frame, f"G{link}", "") * metres
        force = body.mass * (np.array(mechanism.gravity) - spatial(frame, f"G{link}", "a") * metres)
        alpha = (
            spatial(frame, link, "alpha_")
            if f"{link}.alpha_x" in frame
            else np.outer(frame[f"{link}.alpha"], [0, 0, 1])
        )
        moment = -body.inertia * alpha
        for name, joint in mechanism.joints.items():
            for other in joint.links[1:] if link in joint.links else ():
                column = name if other == joint.links[1] else f"{name}.{other}"
                sign = (link == other) - (link == joint.links[0])
                pull, twist = spatial(frame, column, "f"), spatial(frame, column, "m")
                if joint.driven and column == name:
                    drive = np.outer(frame[f"{name}.effort"], joint.axis) / math.hypot(*joint.axis)
                    pull, twist = (pull, twist + drive) if joint.type == "revolute" else (pull + drive, twist)
                force += sign * pull
                moment += sign * (twist + np.cross(spatial(frame, name, "") * metres - centre, pull))
        worst = max(worst, np.abs(force).max(), np.abs(moment).max() / 0.05)
    return worst


@pytest.mark.parametrize(
    "name",
    [
        "four-bar",
        "slider-crank",
        "stephenson-triad",
        "double-parallelogram",
        "wedge",
        "bennett",
        "spherical-four-bar",
    ],
)
def test_every_link_obeys_newton_and_euler(name):
    description = with_masses(reference_description(name))
    description["joints"]["A"]["driven"] = True
    mechanism = Mechanism.from_dict(description)
    frame = simulate(mechanism, 37, speed=30)
    assert unbalanced(mechanism, frame) < 1e-6
    assert frame.attrs["power_balance_error"] < 1e-9


def test_so_does_each_link_of_a_compound_hinge():
    description = reference_description("four-bar")
    description["joints"]["C"]["links"].append("rod")
    description["joints"] |= {"E": hinge("rod slider", 120 + 20j), "F": slide("frame slider", 130 + 25j, 1)}
    mechanism = Mechanism.from_dict(with_masses(description))
    assert unbalanced(mechanism, simulate(mechanism, 20, speed=30)) < 1e-9


@both_solvers
def test_a_piston_force_gives_the_textbook_torque_and_side_thrust(solver):
    loads = {"gas": {"link": "slider", "point": "C", "force": [-1000, 0]}}
    frame = simulate(solver(slider_crank(30, 100, 0, loads=loads)))
    crank = np.radians(frame["input"].to_numpy())
    rod = np.arcsin(0.3 * np.sin(crank))
    assert frame["A.effort"].to_numpy() == pytest.approx(-30 * np.sin(crank + rod) / np.cos(rod), abs=1e-7)
    assert frame["D.fy"].to_numpy() == pytest.approx(1000 * np.tan(rod), abs=1e-7)
    assert frame["C.fx"].to_numpy() == pytest.approx(1000)
    peak = next(x for x in frame.attrs["reactions"] if x["joint"] == "B")
    assert (peak["peak"], peak["complex"]) == (pytest.approx(1000 / math.sqrt(0.91)), "В")


def test_units_of_length_do_not_change_newtons():
    def pendulum(units, length):
        bodies = {"arm": {"mass": 2, "centre": [length, 0]}}
        joints = {"A": hinge("frame arm", 0, driven=True)}
        return simulate(built(joints, units=units, bodies=bodies, gravity=[0, -10]), 4, speed=3)

    for frame in (pendulum("m", 0.254), pendulum("in", 10)):
        assert frame.loc[0, ["A.effort", "A.fx", "A.fy"]].to_numpy() == pytest.approx(
            [5.08, -2 * 9 * 0.254, 20]
        )


def test_a_tilted_rotor_needs_its_gyroscopic_moment():
    bodies = {"rotor": {"inertia": [1, 1, 2, 0, 0.25, 0]}}
    joints = {"A": hinge("frame rotor", 0, driven=True)}
    frame = simulate(built(joints, bodies=bodies), 4, speed=10)
    assert frame.loc[0, ["A.mx", "A.my", "A.effort"]].to_numpy() == pytest.approx([0, 25, 0], abs=1e-9)


@pytest.mark.parametrize("case", LEVER_CASES, ids=lambda case: str(case["inputs"]["crank_angle_deg"]))
def test_rolling_lever_1710_agrees_with_the_reference(case):
    given, description = case["inputs"], catalogue("rolling-lever-1710").to_dict()
    at = {name: np.array(joint["at"]) for name, joint in description["joints"].items()}

    def rod(mass, a, b):
        return {
            "mass": mass,
            "centre": (at[a] + at[b]) / 2,
            "inertia": mass * math.dist(at[a], at[b]) ** 2 / 12e6,
        }

    description["loads"] = {"valve": {"link": "slider", "point": "D", "force": [0, -given["load_n"]]}}
    description["bodies"] = {
        "coupler": rod(given["coupler_mass_kg"], "B", "C"),
        "lever": rod(given["lever_mass_kg"], "C", "D"),
        "slider": {"mass": given["slider_mass_kg"]},
    }
    row = simulate(Mechanism.from_dict(description), speed=given["crank_speed_rad_s"]).loc[
        given["crank_angle_deg"]
    ]
    found = {
        "lever_angle_deg": math.degrees(math.atan2(row["C.y"] - row["D.y"], row["C.x"])),
        "slider_position_mm": row["D.y"],
        "contact_x_mm": row["E.x"],
        "lever_speed_rad_s": row["lever.omega"],
        "lever_accel_rad_s2": row["lever.alpha"],
        "slider_velocity_mm_s": row["D.vy"],
        "slider_accel_mm_s2": row["D.ay"],
        "sliding_speed_mm_s": row["D.vx"] - row["lever.omega"] * (row["E.y"] - row["D.y"]),
        "driving_torque_nm": row["A.effort"],
    }
    assert found == pytest.approx(case["expect"], rel=1e-6)


@pytest.mark.parametrize(
    ("name", "effort"), [("spur-gears", 5), ("pulley", 500), ("windlass", 15), ("screw", 10 / math.tau)]
)
def test_simple_machines_give_their_advantage(name, effort):
    assert np.abs(simulate(catalogue(name), 3)["A.effort"].to_numpy()) == pytest.approx(effort)


def test_teeth_push_along_their_line_of_action():
    description = catalogue("spur-gears").to_dict()
    description["joints"]["K"]["normal"] = [math.sin(math.radians(20)), math.cos(math.radians(20))]
    force = vectors(simulate(Mechanism.from_dict(description), 5), "K", "f")
    assert np.linalg.norm(force, axis=1) == pytest.approx(10 / 0.06 / math.cos(math.radians(20)))


def loaded(mechanism, **loads):
    return Mechanism.from_dict(mechanism.to_dict() | {"loads": loads})


def test_redundant_constraints_name_the_reactions_that_they_leave_open():
    description = parallelogram(30, 70 + 15j).to_dict()
    description["joints"] |= {
        "G": hinge("coupler rod", 30 + 20j),
        "H": hinge("rod slider", 130),
        "I": slide("frame slider", 130, 1),
    }
    frame = simulate(
        loaded(Mechanism.from_dict(description), press={"link": "slider", "point": "H", "force": [-100, 0]})
    )
    assert {x["joint"] for x in frame.attrs["reactions"] if x["undetermined"]} == set("ABCDEF")
    assert frame["A.effort"].to_numpy() == pytest.approx(0.1 * frame["H.vx"].to_numpy(), abs=1e-6)
    assert any(
        "'A', 'B', 'C', 'D', 'E', 'F' (fx, fy) undetermined" in note.en for note in frame.attrs["notes"]
    )


@both_solvers
def test_the_effort_is_right_on_a_flat_pose_and_unbounded_reactions_are_named(solver):
    frame = simulate(solver(loaded(parallelogram(30), brake={"link": "rocker", "torque": -3})))
    assert frame["A.effort"].to_numpy() == pytest.approx(3, abs=1e-4)
    assert np.isfinite(frame.to_numpy()).all()
    assert {x["joint"] for x in frame.attrs["reactions"] if x["unbounded"]} == set("ABCD")


@both_solvers
def test_a_reaction_that_has_a_limit_on_a_flat_pose_gets_it(solver):
    pull = {"link": "coupler", "point": "B", "force": [0, -50]}
    frame = simulate(solver(loaded(parallelogram(30), pull=pull)))
    assert vectors(frame, "B", "f") == pytest.approx(np.tile([0, 50], (360, 1)), abs=1e-4)
    assert not any(x["unbounded"] for x in frame.attrs["reactions"])


def test_reactions_towards_a_limit_are_marked():
    frame = simulate(four_bar(40, 30, 20, 25, 0, loads={"brake": {"link": "rocker", "torque": 1}}))
    assert all(x["unbounded"] for x in frame.attrs["reactions"])


def test_a_load_across_the_plane_is_shared_in_an_undetermined_way():
    push = {"link": "coupler", "point": "B", "force": [0, 5, 100]}
    frame = simulate(loaded(four_bar(40, 10, 35, 30, 0), push=push))
    assert (frame["A.fz"] - frame["D.fz"]).to_numpy() == pytest.approx(-100)
    assert frame["A.fy"].to_numpy() == pytest.approx(-5)
    assert frame.attrs["reactions"][0]["undetermined"] == ["A.fz", "A.mx", "A.my"]


def test_a_load_that_nothing_holds_is_named():
    spun = loaded(catalogue("disc-cam-roller"), drag={"link": "roller", "torque": 1})
    assert any("nothing holds" in note.en for note in simulate(spun).attrs["notes"])


def test_each_reaction_names_the_complex_to_select_a_pair_for():
    frame = simulate(slider_crank(30, 100, 20, bodies={"rod": {"mass": 1}}), 4)
    assert [reaction["complex"] for reaction in frame.attrs["reactions"]] == ["В", "В", "В", "П"]
