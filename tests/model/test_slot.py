"""A pin in a slot, against closed forms and against the block and two lower pairs that it stands for."""

import numpy as np
import pytest

import kb
from kb.drawing.scheme import scheme_of
from kb.errors import KbError
from kb.formats.files import read_bytes, write_bytes
from kb.formats.registry import written_formats
from kb.kinematics.plan import Plan
from kb.model.mechanism import Mechanism

CRANK, APART, FORCE = 20, 50, 300


def hinge(first, second, at, **keys):
    return {"type": "revolute", "links": [first, second], "at": at} | keys


def slide(first, second, at, axis):
    return {"type": "prismatic", "links": [first, second], "at": at, "axis": axis}


def slot(first, second, at, axis, **keys):
    return {"type": "slot", "links": [first, second], "at": at, "axis": axis} | keys


def cranked(rest=None, **joints):
    joints = {"O": hinge("frame", "crank", [0, 0], driven=True)} | joints
    return {"name": "slotted", "ground": "frame", "joints": joints} | (rest or {})


def yoke(**keys):
    load = {"loads": {"work": {"link": "yoke", "point": "S", "force": [-FORCE, 0]}}}
    pin = slot("yoke", "crank", [CRANK, 0], [0, 1]) | keys
    return cranked(load, A=pin, S=slide("frame", "yoke", [70, 0], [1, 0]))


LEVER = cranked(A=slot("lever", "crank", [CRANK, 0], [CRANK, APART]), B=hinge("frame", "lever", [0, -APART]))
ROD = {"A": hinge("crank", "rod", [CRANK, 0])}
LINKAGES = {
    "yoke": yoke(),
    "lever": LEVER,
    "slider-crank": cranked(**ROD, B=slot("frame", "rod", [80, 8], [5, 1])),
    "rocking slider-crank": cranked(**ROD, B=slot("frame", "rod", [35, 10], [1, 0])),
    "rod on a fixed pin": cranked(**ROD, B=slot("rod", "frame", [70, 20], [4, 1], normal=[0, 0, -1])),
    "slotted crank": cranked(A=slot("crank", "arm", [30, 0], [1, 0]), B=hinge("frame", "arm", [8, 3])),
    "tangent": cranked(
        A=slot("crank", "ram", [30, 0], [1, 0]),
        S=slide("frame", "ram", [30, 40], [0, 1]),
        O=hinge("frame", "crank", [0, 0], driven=True, stroke=50),
    ),
    "bar on two fixed pins": cranked(
        **ROD,
        B=hinge("rod", "bar", [80, 10]),
        C=slot("bar", "frame", [110, 10], [1, 0]),
        D=slot("bar", "frame", [150, 10], [1, 0]),
    ),
}


def with_blocks(description):
    joints = {}
    for name, joint in description["joints"].items():
        if joint["type"] == "slot":
            (first, second), block = joint["links"], f"block {name}"
            joints[f"guide {name}"] = slide(first, block, joint["at"], joint["axis"])
            joint = hinge(block, second, joint["at"])
        joints[name] = joint
    return description | {"joints": joints}


def test_a_scotch_yoke_moves_and_pushes_harmonically():
    rows = kb.simulate(yoke(), steps=24, speed=3)
    turn = np.radians(rows["input"].to_numpy())
    assert np.ptp(turn) > 6
    expected = {
        "S.x": 70 + CRANK * (np.cos(turn) - 1),
        "S.ax": -9 * CRANK * np.cos(turn),
        "A.y": CRANK * np.sin(turn),
        "A.fx": -FORCE,
        "A.fy": 0,
        "O.effort": -FORCE * CRANK / 1000 * np.sin(turn),
    }
    for column, values in expected.items():
        assert rows[column].to_numpy() == pytest.approx(values, abs=1e-8), column
    assert not {"A.mz", "A.fz"} & set(rows)


def test_a_slotted_lever_follows_its_closed_form():
    rows = kb.simulate(LEVER, steps=36)
    turn = np.radians(rows["input"].to_numpy())
    squared = CRANK**2 + APART**2 + 2 * CRANK * APART * np.sin(turn)
    omega = CRANK * (CRANK + APART * np.sin(turn)) / squared
    alpha = CRANK * APART * (APART**2 - CRANK**2) * np.cos(turn) / squared**2
    assert rows["lever.omega"].to_numpy() == pytest.approx(omega, abs=1e-10)
    assert rows["lever.alpha"].to_numpy() == pytest.approx(alpha, abs=1e-10)


@pytest.mark.parametrize("name", LINKAGES)
def test_it_moves_and_bears_as_a_block_on_the_pin_would(name):
    links = Mechanism.from_dict(LINKAGES[name]).links[1:]
    body = {"mass": 2, "inertia": 0.003, "centre": [25, 12]}
    description = LINKAGES[name] | {"gravity": [0, -9.81], "bodies": dict.fromkeys(links, body)}
    ours, blocks = (kb.simulate(each, steps=12, speed=7) for each in (description, with_blocks(description)))
    compared = [column for column in ours if column in blocks and not column.endswith(".direction")]
    assert {"O.effort", "A.fx", "A.ay"} <= set(compared)
    for column in compared:
        assert ours[column].to_numpy() == pytest.approx(blocks[column].to_numpy(), rel=1e-5, abs=1e-6), column
    assert "\t" not in str(ours.attrs).replace("\\t", "\t")


@pytest.mark.parametrize("name", [name for name in LINKAGES if "two" not in name])
def test_a_link_on_a_slot_and_a_lower_pair_is_solved_in_closed_form(name):
    assert len(Plan(Mechanism.from_dict(LINKAGES[name])).steps) == 2


def test_the_planned_solver_takes_a_new_crank():
    columns = kb.solver(yoke() | {"loads": {}}).move(steps=4, at={"A": [30, 0]})
    assert columns["S.x"] == pytest.approx([70, 40, 10, 40])


def test_it_is_solved_in_a_tilted_plane():
    def tilted(vector):
        return [vector[0], 0.6 * vector[1], 0.8 * vector[1]]

    pin, joints = [0, -0.8, 0.6], {}
    for name, joint in LEVER["joints"].items():
        own = {"axis": tilted(joint["axis"]), "normal": pin} if "axis" in joint else {"axis": pin}
        joints[name] = joint | {"at": tilted(joint["at"])} | own
    flat, rows = (kb.simulate(each, steps=8) for each in (LEVER, LEVER | {"joints": joints}))
    assert rows["lever.omega"].to_numpy() == pytest.approx(flat["lever.omega"].to_numpy())


def test_its_slide_can_be_the_input():
    joints = LINKAGES["slider-crank"]["joints"] | {"O": hinge("frame", "crank", [0, -20])}
    joints["B"] = slot("frame", "rod", [80, 0], [1, 0], drives={"Tx": -10})
    rows = kb.simulate({"ground": "frame", "joints": joints}, steps=3)
    assert rows["B.x"].tolist() == pytest.approx([80, 75, 70])


@pytest.mark.parametrize("is_bare", [False, True])
def test_it_counts_as_a_higher_pair(is_bare):
    description = yoke() | {"loads": {}}
    if is_bare:
        joints = description["joints"].items()
        description["joints"] = {name: {"type": j["type"], "links": j["links"]} for name, j in joints}
    analysis = kb.analyze(description)
    # In the plane W = 3·2 − 2·2 − 1; in space one loop of 1 + 2 + 1 freedoms leaves q = 6 − 4 + 1.
    assert (analysis["mobility"], analysis["chebyshev"], analysis["redundant"]) == (1, 1, 3)
    assert [(group["class"], len(group["links"])) for group in analysis["assur_groups"]] == [(2, 1)]


def test_it_is_rationalized():
    options = kb.rationalize(LEVER, top=3)["options"]
    assert options
    for option in options:
        analysis = kb.analyze(option["mechanism"])
        assert analysis["redundant"] == 0


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"axis": [0, 0, 1]}, "needs its direction"),
        ({"normal": [0, 2]}, "parallel"),
        ({"links": ["yoke", "crank", "frame"]}, "only a revolute"),
        ({"type": "pin-slot"}, "Did you mean slot"),
    ],
)
def test_its_keys_are_checked(keys, cause):
    with pytest.raises(KbError, match=cause):
        Mechanism.from_dict(yoke(**keys))


def test_it_is_stored(tmp_path, monkeypatch):
    monkeypatch.setenv("KB_DATABASE_URL", str(tmp_path / "kb.sqlite"))
    kb.add(yoke())
    assert kb.load("user/slotted").to_dict() == Mechanism.from_dict(yoke()).to_dict()


@pytest.mark.parametrize("form", written_formats(), ids=lambda form: form.title)
def test_it_survives_every_format(form):
    description = LEVER | {"points": {"P": {"link": "lever", "at": [40, 50]}}}
    if form.title == "URDF":
        description["joints"] = {"O": hinge("frame", "lever", [0, -APART]), "A": LEVER["joints"]["A"]}
    mechanism = Mechanism.from_dict(description)
    back = read_bytes(write_bytes(mechanism, form.extensions[0]))
    if form.is_lossless:
        assert back.to_dict() == mechanism.to_dict()
    assert (back.joints["A"].type, len(back.links)) == ("slot", 3)
    assert kb.analyze(back)["mobility"] == kb.analyze(mechanism)["mobility"]


def test_the_drawn_slot_is_as_long_as_the_travel():
    turn = np.linspace(0, 2 * np.pi, 9)
    crank, moved = np.tile(np.eye(4), (2, 9, 1, 1))
    crank[:, 0, 0], crank[:, 1, 0] = np.cos(turn), np.sin(turn)
    crank[:, 0, 1], crank[:, 1, 1] = -np.sin(turn), np.cos(turn)
    moved[:, 0, 3] = CRANK * (np.cos(turn) - 1)
    scheme = scheme_of(Mechanism.from_dict(yoke()), {"crank": crank, "yoke": moved})
    shapes = {shape.link: shape.points for shape in scheme.shapes if shape.joint == "A"}
    width, length, _ = np.ptp(shapes["yoke"], axis=0)
    assert 2 * CRANK < length < 2 * CRANK + 2 * width
    assert np.ptp(shapes["crank"][:, 0]) < width
