import copy
import json
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kb.api.analysis import analyze
from kb.errors import KbError, LimitError
from kb.model.mechanism import MAX_JOINTS, Mechanism
from kb.text import Text, localize
from tests.mechanisms.drawing import built, described, hinge, joint
from tests.support import reference_description, reference_mechanism

FULL = reference_description("four-bar") | {
    "gravity": [0, -9.81],
    "about": {"title": {"en": "Four-bar", "ru": "Четырёхзвенник"}, "mobility": 1, "functions": ["swing"]},
    "couplings": {"belt": {"type": "belt", "joints": ["D", "E"], "ratio": 2}},
    "points": {"P": {"link": "coupler", "at": [15, 25]}},
    "lengths": {"B-C": 35},
    "bodies": {"coupler": {"mass": 0.4, "inertia": [1, 2, 3], "centre": [20, 14]}},
    "loads": {"press": {"link": "coupler", "point": "P", "force": [0, -200], "torque": 3}},
}
FULL["joints"] |= {
    "E": hinge("frame wheel", [80, 0]),
    "F": joint("helical", "frame nut", [80, 60], pitch=2),
    "G": joint("gear", "wheel nut", [80, 20], centres=[[80, 0], [80, 60]]),
}


def changed(path, value):
    description = copy.deepcopy(FULL)
    *parents, last = path.split(".") if isinstance(path, str) else path
    table = description
    for key in parents:
        table = table[key]
    if value is ...:
        del table[last]
    else:
        table[last] = value
    return description


def test_a_description_survives_json():
    mechanism = Mechanism.from_dict(FULL)
    assert Mechanism.from_dict(json.loads(json.dumps(mechanism.to_dict()))) == mechanism


def test_the_graph_has_an_edge_for_each_pair():
    graph = built(hinge("0 1 2"), joint("cam", "1 2"), joint("ШП5", "1 2")).graph
    assert sorted(graph.edges(keys=True)) == [
        ("0", "1", "A"),
        ("0", "2", "A"),
        ("1", "2", "B"),
        ("1", "2", "C"),
    ]


def test_values_are_read_as_people_type_them():
    typed = {"Type": " Вращательная ", "LINKS": [0, 1], "at": ["1,5", "−2"], "driven": "да"}
    mechanism = Mechanism.from_dict({"Ground": 0, "units": "Inches", "joints": {1: typed}})
    assert mechanism.to_dict() == {
        "name": "mechanism",
        "units": "in",
        "ground": "0",
        "joints": {"1": {"type": "revolute", "links": ["0", "1"], "at": [1.5, -2, 0], "driven": True}},
    }


def test_notes_stay_out_of_the_description():
    plain = reference_mechanism("four-bar")
    noted = plain.with_notes(Text("read", "прочитано"))
    assert (noted.to_dict(), plain.notes, analyze(noted)["notes"][0].en) == (plain.to_dict(), (), "read")


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        ("ground", ..., "ground is not named"),
        ("ground", "fram", "Did you mean frame"),
        ("joints.B.axsi", [0, 0, 1], "joint 'B': unknown key 'axsi'. Did you mean axis"),
        ("joints.B.type", "revolut", "joint 'B'.*Did you mean revolute"),
        ("joints.B.axis", [0, 0, 0], "joint 'B', axis: a direction cannot be zero"),
        ("joints.B.at", [0, float("nan")], "joint 'B', at: expected a finite number"),
        ("joints.B.at", [1e300, 0], "joint 'B', at: numbers are limited"),
        ("joints.B.at", ..., "joint 'B': `at` is missing"),
        ("joints.B.links", ["crank", "crank"], "joint 'B': a joint joins two different links"),
        ("joints.B.pitch", 2, "joint 'B': pitch belongs to the type helical"),
        ("joints.B.crowned", True, "joint 'B': crowned belongs to the type cam, gear"),
        ("joints.F.pitch", ..., "joint 'F': 'pitch' is missing"),
        ("joints.F.links", ["frame", "nut", "x"], "joint 'F': only a revolute"),
        ("joints.H", hinge("x y", [0, 0]), "joint 'H': the links 'x', 'y' are loose"),
        ("couplings.belt.joints", ["D", "G"], "coupling 'belt': only joints of two links with one freedom"),
        ("couplings.belt.ratio", ..., "coupling 'belt': give two joints and a `ratio`"),
        ("points.P.link", "couplr", "point 'P': there is no link 'couplr'. Did you mean coupler"),
        ("lengths.A-C", 30, "length 'A-C': its ends are not two places on one link"),
        ("bodies.coupler.mass", -1, "body 'coupler', mass: expected a number that is not negative"),
        ("loads.press.point", "A", "load 'press': 'A' is not on the link 'coupler'"),
        ("units", "parsec", "units: expected one of mm"),
    ],
)
def test_a_fault_is_named_with_its_place(path, value, message):
    with pytest.raises(KbError, match=message) as caught:
        Mechanism.from_dict(changed(path, value))
    assert caught.value.text.ru != caught.value.text.en


def paths(table, above=()):
    for key, value in table.items() if isinstance(table, dict) else enumerate(table):
        yield (*above, key)
        if isinstance(value, dict | list):
            yield from paths(value, (*above, key))


WORDS = st.sampled_from(
    ["flat", "frame", "crank", "A", "G", "cam", "gear", "ШЖ4", "СС1", "free", "{0}", "1e999", "at"]
)
SCALARS = (
    st.none()
    | st.booleans()
    | st.integers()
    | st.floats()
    | st.text(max_size=5)
    | st.binary(max_size=3)
    | WORDS
)
VALUES = st.recursive(
    SCALARS,
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(SCALARS, inner, max_size=3),
    max_leaves=6,
)


@settings(max_examples=300)
@given(st.sampled_from(list(paths(FULL))), VALUES | st.just(...))
def test_any_change_gives_an_analysis_or_a_message(path, value):
    try:
        answer = analyze(Mechanism.from_dict(changed(path, value)))
    except KbError as error:
        answer = error.text
    assert json.dumps(localize(answer, "ru"), allow_nan=False)


@given(VALUES)
def test_anything_else_gives_a_message(value):
    with pytest.raises(KbError):
        Mechanism.from_dict(value)


def _calls_to_check(count):
    """Function calls and generator steps: a measure of work that no busy machine disturbs."""
    tables = {
        "points": {f"P{i}": {"link": i + 1, "at": [i, 1]} for i in range(count)},
        "bodies": {i + 1: {"mass": 1} for i in range(count)},
        "loads": {f"L{i}": {"link": i + 1, "point": f"P{i}", "force": [0, 1]} for i in range(count)},
        "lengths": {f"P{i}-J{i:04}": 1 for i in range(count)},
    }
    slides = [joint("prismatic", f"{i} {i + 1}", [0, 0] if i == count - 1 else None) for i in range(count)]
    description, calls = described(*slides, **tables), []
    sys.setprofile(lambda *_: calls.append(None))
    try:
        Mechanism.from_dict(description)
    finally:
        sys.setprofile(None)
    return len(calls)


def test_the_checks_take_linear_work():
    assert _calls_to_check(400) < 4.4 * _calls_to_check(100)


def test_too_many_joints_are_refused():
    with pytest.raises(LimitError, match="the limit is 10000"):
        Mechanism.from_dict({"ground": "0", "joints": dict.fromkeys(range(MAX_JOINTS + 1))})
