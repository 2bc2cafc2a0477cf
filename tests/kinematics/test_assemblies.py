"""Every assembly is found: against closed forms, a scan of one angle, and SciPy from many guesses."""

import cmath
import math
import tomllib
from itertools import combinations

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy.optimize import root

from kb.errors import KbError, LimitError
from kb.kinematics.assembling.assemblies import find_assembly
from kb.kinematics.assembling.dimensions import sketched_places
from kb.kinematics.assembling.figures import places_by_link
from kb.kinematics.assembling.lengths import distance, fit_lengths
from kb.kinematics.assembling.textbook import ByLengths
from kb.model.mechanism import Mechanism
from kb.simulation.simulation import simulate
from tests.kinematics.by_lengths import SLIDER_CRANK, every_assembly, four_bar, linkage, places
from tests.support import ROOT, reference_mechanism

TRIAD = {
    "A": "frame a", "B": "frame b", "C": "frame c", "P": "a plate", "Q": "b plate", "R": "c plate",
}  # fmt: skip


def seed(name):
    (path,) = (ROOT / "seeds" / "mechanisms").rglob(f"{name}.toml")
    return Mechanism.from_dict(tomllib.loads(path.read_text(encoding="utf-8")))


def solutions(mechanism, direction=None):
    """The places in each assembly, from one search."""
    found = ByLengths(mechanism, direction, 1e-9)
    return [places(found.drawn(poses)) for poses in found.assemblies()]


def direction(start, end):
    return math.degrees(cmath.phase(end - start))


@given(*[st.floats(1, 10)] * 4, st.floats(0, 360))
def test_a_four_bar_is_open_and_then_crossed_as_freudenstein_has_it(a, b, c, d, degrees):
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    k1, k2, k3 = d / a, d / c, (a * a - b * b + c * c + d * d) / (2 * a * c)
    p, q, r = cos - k1 - k2 * cos + k3, -2 * sin, k1 - (k2 + 1) * cos + k3
    assume(q * q - 4 * p * r > 0.01 and abs(p) > 1e-3)
    rockers = [2 * math.atan((-q + sign * math.sqrt(q * q - 4 * p * r)) / (2 * p)) for sign in (-1, 1)]
    found = every_assembly(four_bar(a, b, c, d), degrees)
    assert [x["C"] for x in found] == pytest.approx([d + cmath.rect(c, x) for x in rockers], abs=1e-7)


@given(st.floats(1, 5), st.floats(8, 20), st.floats(-2, 2), st.floats(0, 360))
def test_a_slider_is_ahead_and_then_behind(crank, rod, offset, degrees):
    mechanism = linkage(
        SLIDER_CRANK, {"A-B": crank, "B-C": rod}, keys={"S": {"at": [0, offset], "axis": [1, 0]}}
    )
    pin = cmath.rect(crank, math.radians(degrees))
    run = math.sqrt(rod**2 - (pin.imag - offset) ** 2)
    expected = [complex(pin.real + sign * run, offset) for sign in (1, -1)]
    assert [x["C"] for x in every_assembly(mechanism, degrees)] == pytest.approx(expected, abs=1e-9)


def scanned(pivots, legs, plate):
    """Where the third leg has its length as the first goes round, on both branches of the other dyad."""
    p = pivots[0] + legs[0] * np.exp(1j * np.linspace(0, math.tau, 400_001))
    base, side = pivots[1] - p, abs(plate[1] - plate[0])
    cosine = (abs(base) ** 2 + side**2 - legs[1] ** 2) / (2 * side * abs(base))
    found = []
    for sign in (1, -1):
        arm = (
            side * base / abs(base) * np.exp(1j * sign * np.arccos(np.where(abs(cosine) < 1, cosine, np.nan)))
        )
        miss = abs(p + arm * (plate[2] - plate[0]) / (plate[1] - plate[0]) - pivots[2]) - legs[2]
        found += p[:-1][miss[:-1] * miss[1:] < 0].tolist()
    return found


def in_order(numbers):
    return sorted(numbers, key=lambda z: z.imag)


def test_a_triad_has_up_to_six_assemblies():
    pivots, legs = (0j, 15.91 + 0j, 10j), (14.98, 15.38, 12)
    apex = math.acos((17.04**2 + 20.84**2 - 16.54**2) / (2 * 17.04 * 20.84))
    expected = scanned(pivots, legs, (0, 17.04, cmath.rect(20.84, apex)))
    lengths = {"A-P": 14.98, "B-Q": 15.38, "C-R": 12, "P-Q": 17.04, "Q-R": 16.54, "P-R": 20.84}
    keys = {name: {"at": [z.real, z.imag]} for name, z in zip("ABC", pivots, strict=True)}
    found = solutions(linkage(TRIAD, lengths, "", keys))
    assert len(expected) == 6
    # The highest first inner hinge comes first, and the plate's mirror image after all six.
    assert [x["P"] for x in found[:6]] == pytest.approx(in_order(expected)[::-1], abs=1e-3)
    mirrored = scanned(pivots, legs, (0, 17.04, cmath.rect(20.84, -apex)))
    assert [x["P"] for x in found[6:]] == pytest.approx(in_order(mirrored)[::-1], abs=1e-3)


@pytest.mark.parametrize("number", range(12))
@pytest.mark.sampled
def test_a_drawn_triad_has_the_assemblies_that_a_scan_finds(number):
    pivots, plate = np.random.default_rng(number).normal(size=(2, 3, 2)) @ [10, 10j]
    keys = {name: {"at": [z.real, z.imag]} for name, z in zip("ABCPQR", (*pivots, *plate), strict=True)}
    found = [x["P"] for x in every_assembly(linkage(TRIAD, {}, "", keys))]
    assert found[0] == plate[0]
    assert in_order(found) == pytest.approx(in_order(scanned(pivots, abs(plate - pivots), plate)), abs=1e-3)


SIX_LINKS = {
    "A": "frame a", "B": "frame b", "C": "frame c", "D": "frame d", "P": "a p", "Q": "b p", "R": "c q",
    "T": "d q", "U": "p q",
}  # fmt: skip


@pytest.mark.parametrize("joints", [TRIAD | {"A": "frame / a", "Q": "b / plate"}, SIX_LINKS])
@pytest.mark.parametrize("number", range(4))
@pytest.mark.sampled
def test_the_roots_of_a_group_come_in_pairs_and_are_the_same_from_each(joints, number):
    random = np.random.default_rng(number)
    keys = {name: {"at": random.normal(size=2).tolist()} for name in joints}
    for name in (name for name in joints if "/" in joints[name]):
        keys[name]["axis"] = random.normal(size=2).tolist()
    drawn = linkage(joints, {}, "", keys)
    found = every_assembly(drawn)
    again = every_assembly(find_assembly(drawn, 2).mechanism)
    assert len(found) % 2 == 0
    assert in_order(x["R"] for x in again) == pytest.approx(in_order(x["R"] for x in found))


def from_many_guesses(mechanism, still):
    """The hinges' places, by SciPy's hybrid method on the links' turns, with the links `still` as drawn."""
    at, moving = places(mechanism), [link for link in mechanism.links if link not in still]
    hinges = {name: j.links for name, j in mechanism.joints.items() if not set(j.links) <= set(still)}
    size, found = max(map(abs, at.values())), []

    def on(x, link, name):
        turn, *shift = x.reshape(-1, 3)[moving.index(link)] if link in moving else (0, 0, 0)
        return cmath.rect(1, turn) * at[name] + size * complex(*shift)

    def gaps(x):
        return np.array([on(x, a, name) - on(x, b, name) for name, (a, b) in hinges.items()]).view(float)

    for guess in np.random.default_rng(0).uniform(-math.pi, math.pi, (150, 3 * len(moving))):
        if np.abs(gaps(x := root(gaps, guess).x)).max() < 1e-7:
            new = np.array([on(x, links[0], name) for name, links in hinges.items()])
            found += [new] * all(np.abs(new - old).max() > 1e-4 for old in found)
    return list(hinges), found


@pytest.mark.parametrize("name", ["stephenson-triad", "class-four-six-bar", "watt-six-bar"])
@pytest.mark.parametrize("shake", [0, 1, 2])
@pytest.mark.sampled
def test_higher_groups_have_the_assemblies_that_many_guesses_find(name, shake):
    description, random = seed(name).to_dict(), np.random.default_rng(shake)
    for joint in description["joints"].values():
        joint["at"] = [*(joint["at"][:2] + random.normal(0, 20 * shake, 2)), 0]
    mechanism = Mechanism.from_dict(description)
    names, expected = from_many_guesses(
        mechanism, next(j.links for j in mechanism.joints.values() if j.driven)
    )
    found = np.array([[x[name] for name in names] for x in every_assembly(mechanism)])
    assert len(found) == len(expected) > 1
    assert all(np.abs(found - each).max(axis=1).min() < 1e-5 for each in expected)


HINGED = [
    "antiparallelogram", "chebyshev-lambda", "class-four-six-bar", "triple-rocker", "drag-link",
    "roberts-linkage", "hart-inversor", "jansen-leg", "klann-leg", "locomotive-coupling-rod",
    "peaucellier-lipkin", "stephenson-six-bar", "stephenson-triad", "watt-linkage", "watt-six-bar",
]  # fmt: skip


@pytest.mark.parametrize("name", HINGED)
def test_a_catalogue_entry_is_among_the_assemblies_of_its_lengths(name):
    drawn = fit_lengths(seed(name)).model_copy(update={"points": {}, "loads": {}, "bodies": {}})
    description, at, names = drawn.to_dict(), sketched_places(drawn), places_by_link(drawn)
    pairs = (ends for link in drawn.links[1:] for ends in combinations(names[link], 2))
    description["lengths"] = {"-".join(ends): distance(drawn, ends) for ends in pairs}
    for joint in description["joints"].values():
        if drawn.ground not in joint["links"]:
            del joint["at"]
    pivot, crank = next((x, j.links[j.links[0] == drawn.ground]) for x, j in drawn.joints.items() if j.driven)
    tip = next(x for x in names[crank] if x != pivot)
    found = solutions(Mechanism.from_dict(description), direction(at[pivot], at[tip]))
    assert min(max(abs(x[joint] - at[joint]) for joint in at) for x in found) < 1e-6


@pytest.mark.parametrize(
    ("name", "total"),
    [
        ("four-bar", 2), ("slider-crank", 2), ("scotch-yoke", 1), ("oldham-coupling", 1), ("wedge", 1),
        ("five-bar", 2), ("geared-five-bar", None), ("v-twin-engine", 4), ("locomotive-coupling-rod", 1),
        ("schmidt-coupling", None), ("rssr", None), ("cam-rocker", None),
    ],
)  # fmt: skip
def test_a_drawing_is_its_own_first_assembly(name, total):
    assert find_assembly(drawn := seed(name)) == (drawn, total)


@pytest.mark.parametrize("name", ["crank-shaper", "excavator", "toggle-press", "planar-3rpr", "jansen-leg"])
def test_the_other_assemblies_of_a_drawing_keep_its_links_and_move(name):
    drawn = fit_lengths(seed(name))
    other = find_assembly(drawn, 2).mechanism
    assert places(other) != pytest.approx(places(drawn), abs=1e-3)
    for names in places_by_link(drawn).values():
        fixed = [x for x in names if x in drawn.points or drawn.joints[x].type == "revolute"]
        for ends in combinations(fixed, 2):
            assert distance(other, ends) == pytest.approx(distance(drawn, ends), abs=1e-8)
    assert find_assembly(other).total == find_assembly(drawn).total
    assert np.isfinite(simulate(drawn, 4, assembly=2).table["input"]).all()


def test_a_tilted_linkage_with_a_ball_and_a_weld_is_crossed_in_its_own_plane():
    x, y = np.array([0.6, 0, 0.8]), np.array([0, 1, 0])

    def joint(kind, links, u, v):
        at = (500 + u * x + v * y).tolist()
        return {"type": kind, "links": links.split(), "at": at, "axis": np.cross(x, y).tolist()}

    joints = {
        "A": joint("revolute", "frame crank", 0, 0) | {"driven": True},
        "B": joint("revolute", "crank coupler", 1, 0),
        "W": joint("fixed", "coupler eye", 2, 2),
        "C": joint("spherical", "eye rocker", 4, 4),
        "D": joint("revolute", "frame rocker", 7, 0),
    }
    crossed, total = find_assembly(Mechanism.from_dict({"ground": "frame", "joints": joints}), 2)
    assert total == 2
    assert crossed.joints["C"].at == pytest.approx(500 + 4 * x - 4 * y)


def test_a_number_past_the_last_is_told_the_count():
    with pytest.raises(KbError, match=r"no assembly 3: .* has 2 assemblies") as caught:
        find_assembly(four_bar(2, 7, 9, 6), 3)
    assert "2 сборки" in caught.value.text.ru
    with pytest.raises(KbError, match="only for a planar linkage"):
        find_assembly(reference_mechanism("rssr"), 2)


def radial(count):
    joints = {"A": "frame crank", "B": "crank " + " ".join(f"rod{i}" for i in range(count))}
    lengths, keys = {"A-B": 1}, {}
    for i in range(count):
        joints |= {f"C{i}": f"rod{i} ram{i}", f"S{i}": f"frame / ram{i}"}
        lengths[f"B-C{i}"], keys[f"S{i}"] = 4, {"axis": [math.cos(i), math.sin(i)]}
    return linkage(joints, lengths, keys=keys)


def test_each_dyad_doubles_the_count_until_it_is_too_great():
    assert find_assembly(radial(9)).total == 2**9
    assert find_assembly(radial(40), 1000).total is None
    with pytest.raises(LimitError, match="up to 1000"):
        find_assembly(radial(40), 1001)


def test_the_last_group_changes_first():
    found = every_assembly(radial(2))
    ahead = [tuple((x[f"C{i}"] / cmath.rect(1, i)).real > 0 for i in range(2)) for x in found]
    assert ahead == [(True, True), (True, False), (False, True), (False, False)]


@settings(max_examples=20)
@given(st.floats(-6, 6), st.floats(0, 360))
def test_the_order_does_not_depend_on_the_unit(power, degrees):
    scale = 10**power
    expected = [x["C"] for x in every_assembly(four_bar(2, 7, 9, 6), degrees)]
    scaled = every_assembly(four_bar(*(scale * x for x in (2, 7, 9, 6))), degrees)
    assert [x["C"] / scale for x in scaled] == pytest.approx(expected)
