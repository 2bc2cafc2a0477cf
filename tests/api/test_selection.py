import csv
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sqlalchemy import text

from kb.api.selection import list_materials, select
from kb.errors import KbError
from kb.model.mechanism import Mechanism
from kb.pairs.complexes import all_complexes
from kb.pairs.materials import all_materials, find_material
from kb.pairs.seats import place_seats
from kb.store.database import reading
from kb.structure.analysis import Analysis
from tests.support import REFERENCE

STEEL = 210_000 / (2 * (1 - 0.3**2))
SETS = [freedoms for each in all_complexes() for freedoms in each.sets]


def by_code(*motion, **needs):
    return {pair["code"]: pair for pair in select(*motion, **needs)["pairs"]}


def ball_pressure(load, radius, modulus=STEEL):
    return (6 * load * modulus**2 / (math.pi**3 * radius**2)) ** (1 / 3)


def strip_pressure(load_per_length, radius):
    return math.sqrt(load_per_length * STEEL / (math.pi * radius))


def test_each_complex_gives_the_reference_pairs():
    with (REFERENCE / "pairs.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["status"] in ("retained", "extension")]
    for word in {row["complex"] for row in rows}:
        expected = {r["code"]: r["first_order_dof"] != r["dof"] for r in rows if r["complex"] == word}
        assert {code: pair["needs_guiding"] for code, pair in by_code(word).items()} == expected


@pytest.mark.parametrize(
    ("code", "pressure"),
    [
        ("ШП5", ball_pressure(2000, 10)),
        ("ШШ5", ball_pressure(2000, 5)),
        ("ЦЦ5", ball_pressure(2000, 10)),
        ("ШЛ5", ball_pressure(2000, 1 / (1 / 10 - 1 / 12))),
        ("ЦП4", strip_pressure(2000 / 40, 10)),
        ("ЦЦ3", strip_pressure(2000 / 40, 5)),
        ("ЦЖ3", strip_pressure(2000 / 40, 1 / (1 / 10 - 1 / 12))),
        ("ЦЖ2", 2000 / (20 * 40)),
        ("ШЛ3", 2000 / (math.pi * 10**2)),
    ],
)
def test_pressure_has_its_closed_form(code, pressure):
    pair = by_code(load="2kN", size="2 см", length="40 mm", fit="1,2")[code]
    assert pair["pressure_mpa"] == pytest.approx(pressure)


def test_a_ball_in_its_groove_bears_on_the_arc():
    arc = 1.1
    bearing_length = 10 * (arc + math.sin(arc) * math.cos(arc))
    pressure = by_code(load=2000, size=20)["ШЖ4"]["pressure_mpa"]
    assert pressure == pytest.approx(strip_pressure(2000 / bearing_length, 10), rel=1e-3)


def test_two_materials():
    modulus = 1 / ((1 - 0.3**2) / 210_000 + (1 - 0.4**2) / 2760)
    pair = by_code(load=10, size=20, material="Сталь/полиамид")["ШП5"]
    assert pair["pressure_mpa"] == pytest.approx(ball_pressure(10, 10, modulus))
    assert pair["allowed_pressure_mpa"] == pytest.approx(1.6 * 55)


@given(st.floats(1, 1e5), st.floats(1, 500))
def test_the_capacity_is_the_load_that_reaches_the_allowed_pressure(load, size):
    for code in ("ШК5", "ШК3", "СС1"):
        capacity = by_code(load=load, size=size, allowed_pressure="0.3 GPa")[code]["capacity_n"]
        assert by_code(load=capacity, size=size)[code]["pressure_mpa"] == pytest.approx(300)


def test_crossing_angle():
    patches = [by_code(load=100, angle=angle)["ЦЦ5"] for angle in ("90°", "60 град", "0.3 rad")]
    assert [p["pressure_mpa"] for p in patches] == sorted((p["pressure_mpa"] for p in patches), reverse=True)
    assert patches[0]["patch_mm"][0] == pytest.approx(patches[0]["patch_mm"][1])
    # The tabulated ellipse for cos θ = 0.5 has the semi-axes m = 1.486 and n = 0.717.
    assert np.divide(*patches[1]["patch_mm"]) == pytest.approx(1.486 / 0.717, rel=2e-3)


@pytest.mark.parametrize("code", ["КК4", "КК5", "ЦК4", "ЦК5"])
def test_the_bodies_jam_just_past_their_spin_range(code):
    spin = by_code()[code]["spin_range_deg"]
    assert by_code(load=1, angle=90 - 0.99 * spin)[code]["pressure_mpa"] > 0
    jammed = by_code(load=1, angle=90 - 1.01 * spin)[code]
    assert (jammed["pressure_mpa"], jammed["carries"]) == (None, False)
    assert "spin range" in jammed["warnings"][0].en
    assert by_code(fit=1.001)[code]["spin_range_deg"] < 2


def test_warnings_outside_hertz():
    def warnings(**needs):
        return " ".join(warning.en for warning in by_code(**needs)["ШЛ5"]["warnings"])

    assert not warnings(load=5)
    assert "yields" in warnings(load=500)
    assert "not small" in warnings(load=500, fit=1.002)
    assert "yields" in warnings(load=500, allowed_pressure=9000)


def test_ranking():
    assert list(by_code("Rx,Tx", at_least=True, load=5))[:2] == ["ЦЖ2", "ЦЖ3"]
    carried = [pair["carries"] for pair in select("ВП", at_least=True, load="1.5 kN")["pairs"]]
    assert carried == sorted(carried, reverse=True) != [True] * len(carried)
    assert list(by_code("П", contact="поверхность")) == ["ЦЖ1"]


def test_a_pair_is_laid_on_its_side_when_none_stands_upright():
    (pair,) = select("Rz,Tz")["pairs"]
    assert pair["code"] == "ЦЖ2"
    assert "along your z" in pair["reason"].en


def test_a_motion_that_no_pair_gives_points_to_its_kin():
    assert any("ШЖ3" in note.en for note in select("ПВВ")["notes"])


def test_alternatives_appear_only_where_one_contact_cannot_do():
    assert not select("ВВВ")["alternatives"]
    (series,) = select("ПП")["alternatives"]
    assert (series["kind"], [part["code"] for part in series["parts"]]) == ("series", ["ЦЖ1", "ЦЖ1"])
    (seats,) = select("ППВ", contact="point", load=40)["alternatives"]
    assert [part["code"] for part in seats["parts"]] == ["ШП5"] * 3
    assert seats["pressure_mpa"] == pytest.approx(ball_pressure(20, 10))


@pytest.mark.parametrize("freedoms", SETS, ids=" ".join)
def test_seats_leave_exactly_the_motion(freedoms):
    seats = place_seats(freedoms)
    # With both slides, all forces are along z, and those cannot stop Rz.
    is_possible = len(freedoms) < 5 and not ("Ty" in freedoms and "Rz" not in freedoms)
    assert (seats is not None) == is_possible
    if seats:
        joints = {
            str(i): {"type": "ШП5", "links": ["base", "body"], "at": at, "normal": normal}
            for i, (at, normal) in enumerate(zip(seats.centres, seats.normals, strict=True))
        }
        mobility = Analysis(Mechanism.from_dict({"ground": "base", "joints": joints})).mobility
        assert (mobility.finite, mobility.redundant) == (len(freedoms), 0)
        columns = [3 * (name[0] == "T") + "xyz".index(name[1]) for name in freedoms]
        assert not seats.wrenches[:, columns].any()


@pytest.mark.parametrize(
    ("needs", "message"),
    [
        ({"load": "-2 kN"}, "load: .* not between"),
        ({"load": "20 mm"}, "load: .* cannot be converted"),
        ({"size": 0}, "size: "),
        ({"fit": 0.9}, "fit: "),
        ({"material": "stel"}, "Did you mean steel"),
        ({"material": "steel,brass,nylon"}, "one material or two"),
        ({"contact": "edge"}, "'edge' is not surface"),
        ({"motion": "ВВВВ"}, "not a motion complex"),
    ],
)
def test_bad_input(needs, message):
    with pytest.raises(KbError, match=message):
        select(**needs)


def test_every_material_is_stored_with_its_source():
    query = "SELECT name FROM materials JOIN sources ON sources.key = source_key ORDER BY position"
    with reading("materials") as session:
        assert session.scalars(text(query)).all() == [material["name"] for material in list_materials()]


def test_a_refusal_names_materials_that_can_be_typed_in_its_language():
    with pytest.raises(KbError) as refusal:
        select("В", material=5)
    names = refusal.value.text.ru.split(": ")[-1].rstrip(".").split(", ")
    assert not any(name.isascii() for name in names)
    assert [find_material(name) for name in names] == list(all_materials())
