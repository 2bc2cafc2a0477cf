from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from kb.drawing.scheme import scheme_of
from kb.drawing.scheme_3d import to_figure
from kb.drawing.scheme_svg import to_svg
from kb.model.joints.types import JOINT_TYPES
from kb.model.mechanism import Mechanism
from tests.seeds.entries import NAMES, entry

SVG = "{http://www.w3.org/2000/svg}"


def drawn_points(svg):
    outlines = [node.get("points") for node in ElementTree.fromstring(svg) if node.get("points")]
    return np.array([point.split(",") for outline in outlines for point in outline.split()], dtype=float)


def circles(name, *styles):
    """The centre and radius of each link's round shapes."""
    found = {}
    for shape in scheme_of(entry(name)).shapes:
        if shape.style in styles:
            centre = shape.points.mean(axis=0)
            found[shape.link] = centre, np.linalg.norm(shape.points[0] - centre)
    return found


@pytest.mark.parametrize("name", NAMES)
def test_every_link_and_name_of_an_entry_is_drawn_inside_the_page(name):
    mechanism = entry(name)
    scheme = scheme_of(mechanism)
    assert {shape.link for shape in scheme.shapes} == set(mechanism.links)
    named = {word for label in scheme.labels for word in label.text.partition(" (")[0].split(", ")}
    assert named == {*mechanism.joints, *mechanism.points}
    points = drawn_points(to_svg(scheme, 300, 200, labels=False))
    assert ((points > 0) & (points < (300, 200))).all()


@pytest.mark.parametrize("name", ["four-bar", "slider-crank", "crank-shaper"])
def test_a_planar_mechanism_is_seen_face_on_in_any_plane_and_at_any_scale(name):
    turn, description = Rotation.from_rotvec([0.9, -0.4, 0.3]), entry(name).to_dict()
    for part in (*description["joints"].values(), *description.get("points", {}).values()):
        part["at"] = (1e-4 * turn.apply(part["at"]) + 3).tolist()
    for joint in description["joints"].values():
        joint["axis"] = turn.apply(joint.get("axis", (0, 0, 1))).tolist()
    scheme = scheme_of(Mechanism.from_dict(description))
    assert scheme.flat
    assert abs(scheme.view[2] @ turn.apply([0, 0, 1])) == pytest.approx(1)
    assert np.linalg.det(scheme.view) == pytest.approx(1)
    assert np.ptp(np.vstack([shape.points for shape in scheme.shapes]) @ scheme.view[2]) < 1e-9


def test_wheels_have_the_radii_that_their_ratios_need():
    planetary = circles("planetary-gear", "wheel", "ring")
    assert {link: round(radius) for link, (_, radius) in planetary.items()} == {
        "sun": 24,
        "planet": 18,
        "frame": 60,
    }
    belt = circles("belt-drive", "profile")
    assert belt["driven"][1] / belt["driver"][1] == pytest.approx(2)
    assert circles("windlass", "profile")["drum"][1] == pytest.approx(75)
    (pinion, small), (wheel, large) = circles("bevel-gears", "wheel").values()
    assert large / small == pytest.approx(2)
    # Both rims pass through one point of the common cone line.
    assert pinion - (0, 0, small) == pytest.approx(wheel - (large, 0, 0))


@pytest.mark.parametrize(("ratio", "radii"), [(-0.5, (30, 60)), (0.25, (30, 120))])
def test_coupled_hinges_are_drawn_as_gears(ratio, radii):
    description = entry("spur-gears").to_dict()
    del description["joints"]["K"]
    description["couplings"] = {"mesh": {"type": "gear", "joints": ["A", "B"], "ratio": ratio}}
    shapes = scheme_of(Mechanism.from_dict(description)).shapes
    wheels = [shape for shape in shapes if shape.style in ("wheel", "ring")]
    assert [np.ptp(shape.points[:, 0]) / 2 for shape in wheels] == pytest.approx(radii)
    assert (wheels[1].style == "ring") == (ratio > 0)


def test_a_guide_covers_the_travel_of_its_block():
    poses = np.tile(np.eye(4), (2, 1, 1))
    poses[:, 0, 3] = -90, 300
    scheme = scheme_of(entry("slider-crank"), {"slider": poses})
    start = scheme.places["D"][0]
    longest = max((shape.points[:, 0] for shape in scheme.shapes if shape.link == "frame"), key=np.ptp)
    assert longest.min() < start - 90
    assert longest.max() > start + 300


def test_a_bare_structure_is_laid_out_with_its_ground_below_and_its_types_named():
    joints = entry("whitworth-quick-return").to_dict()["joints"]
    bare = {name: {"type": joint["type"], "links": joint["links"]} for name, joint in joints.items()}
    scheme = scheme_of(Mechanism.from_dict({"ground": "frame", "joints": bare}))
    heights = {name: place[1] for name, place in scheme.places.items()}
    assert np.mean([heights[name] for name in "ADG"]) < np.mean([heights[name] for name in "BCEF"])
    assert {label.text for label in scheme.labels} == {*"ABDEF", "C (P)", "G (P)"}


def test_a_users_names_stay_text():
    name = '<b>"&</b>'
    joint = {"type": "spherical", "links": ["frame", name], "at": [0, 0]}
    scheme = scheme_of(Mechanism.from_dict({"ground": "frame", "joints": {name: joint}}))
    picture = ElementTree.fromstring(to_svg(scheme, title=name))
    assert [node.text for node in picture.iter(f"{SVG}text")] == [name] == [picture.get("aria-label")]
    assert [trace.text for trace in to_figure(scheme).data if trace.text] == [('&lt;b&gt;"&amp;&lt;/b&gt;',)]


def test_highlighted_joints_get_a_halo():
    scheme = scheme_of(entry("bennett"))
    assert not scheme.flat
    assert to_svg(scheme, highlight=["B", "gone"]).count("<circle") == 1
    halo = to_figure(scheme, highlight=["B"]).data[-1]
    assert (halo.x[0], halo.y[0], halo.z[0]) == entry("bennett").joints["B"].at


# Small whole numbers make joints coincide and fall in line, which is where drawing is hardest.
places = st.tuples(*[st.integers(-1, 1)] * 3)
types = st.sampled_from([*JOINT_TYPES, "ШП5", "ЦП4", "СС1", "ЦЖ1"])


@st.composite
def odd_mechanisms(draw):
    is_flat, joints = draw(st.booleans()), {}
    for index in range(draw(st.integers(1, 6))):
        kind = draw(st.sampled_from(["revolute", "prismatic", "cam", "gear"]) if is_flat else types)
        last = min(index + 1, 3)
        joint = {"type": kind, "links": [draw(st.integers(0, last - 1)), last], "at": draw(places)}
        if kind == "prismatic":
            joint["axis"] = 1, draw(st.sampled_from([0, 0.3, 5])), 0
        elif not is_flat:
            joint["axis"] = draw(places.filter(any))
        if kind in ("cam", "gear") and draw(st.booleans()):
            joint["centres"] = [draw(places | st.just("flat")) for _ in range(2)]
        joint |= {"universal": {"axis2": (1, 2, 3)}, "helical": {"pitch": 0}, "СС1": {"pitch": 1}}.get(
            kind, {}
        )
        joints[f"J{index}"] = joint | {"driven": draw(st.booleans())}
    simple = [name for name, joint in joints.items() if joint["type"] in ("revolute", "prismatic")]
    tie = {"type": draw(st.sampled_from(["gear", "belt", "rack"])), "ratio": draw(st.integers(-2, 2))}
    couplings = {"tie": tie | {"joints": simple[:2]}} if len(simple) > 1 else {}
    return Mechanism.from_dict({"ground": 0, "joints": joints, "couplings": couplings})


@pytest.mark.filterwarnings("error")
@given(odd_mechanisms())
def test_any_mechanism_can_be_drawn(mechanism):
    assert np.isfinite(drawn_points(to_svg(scheme_of(mechanism)))).all()


@pytest.mark.parametrize(("kind", "label"), [("spherical", "B (S)"), ("cylindrical", "B (C)")])
def test_the_scheme_shows_stated_lengths_and_joints_that_only_look_like_hinges(kind, label):
    description = entry("four-bar").to_dict() | {"lengths": {"B-C": 90}}
    description["joints"]["B"]["type"] = kind
    scheme = scheme_of(Mechanism.from_dict(description))
    assert np.linalg.norm(scheme.places["B"] - scheme.places["C"]) == pytest.approx(90)
    assert label in {placed.text for placed in scheme.labels}


def test_pitch_points_travel_with_the_carrier():
    marks = [shape for shape in scheme_of(entry("three-planet-gear")).shapes if shape.style == "dot"]
    assert [shape.link for shape in marks] == ["carrier"] * 6


def test_a_rope_neither_parts_nor_overshoots_as_it_is_wound():
    poses = np.tile(np.eye(4), (2, 1, 1))
    poses[1, 1, 3] = 150
    shapes = scheme_of(entry("windlass"), {"bucket": poses}).shapes
    pieces = {shape.link: sorted(shape.points[:, 1]) for shape in shapes if shape.style == "rope"}
    assert pieces == {"frame": [-330, 0], "bucket": [-480, -150]}
