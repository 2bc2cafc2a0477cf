import csv
from collections import Counter

import numpy as np
import pytest

from kb.geometry import screws
from kb.numerics.rank import rank
from kb.pairs import enumeration
from kb.pairs.bodies import BELOW, STRAIGHT, Arc, Spindle, circle
from kb.pairs.catalogue import all_pairs, find_pair
from kb.pairs.contact import finite_twists, freedoms_of, symmetries, touch
from tests.support import REFERENCE

with (REFERENCE / "pairs.csv").open(encoding="utf-8") as file:
    EXPECTED = list(csv.DictReader(file))
SPINDLES = list(dict.fromkeys(b for pair in all_pairs() for b in pair.bodies if isinstance(b, Spindle)))


@pytest.mark.parametrize("expected", EXPECTED, ids=lambda row: row["code"])
def test_the_geometry_gives_the_reference(expected):
    pair = find_pair(expected["code"])
    derived = {
        "code": pair.code,
        "status": pair.status,
        "reason": str(pair.reason or ""),
        "contact": pair.contact,
        "dof": str(pair.dof),
        "freedoms": " ".join(pair.freedoms),
        "complex": pair.complex,
        "first_order_dof": str(pair.first_order_dof),
    }
    assert derived == {key: expected[key] for key in derived}


def test_the_papers_counts():
    assert Counter(pair.dof for pair in all_pairs() if pair.status == "retained") == {
        5: 12,
        4: 6,
        3: 6,
        2: 6,
        1: 6,
    }
    assert {pair.code for pair in all_pairs() if pair.status != "extension"} == {
        row["code"] for row in EXPECTED if row["status"] != "extension"
    }
    assert (
        len({pair.slug for pair in all_pairs()})
        == len({pair.code for pair in all_pairs()})
        == len(all_pairs())
    )


def test_the_codes_of_extensions_stay_as_published():
    assert {pair.code: " ".join(pair.freedoms) for pair in all_pairs() if pair.status == "extension"} == {
        "СС5": "Rx Tx Ry Ty Rz",
        "ЦЦ3": "Rx Tx Ty",
        "ШЛ3(2)": "Rx Ry Rz",
        **dict.fromkeys(["ШЛ3(3)", "КС3"], "Rx Tx Ry"),
        **dict.fromkeys(["ШЛ2(2)", "ШС2", "СС2", "ШК2(2)"], "Rx Ry"),
        **dict.fromkeys(["ШЖ2(3)", "ШК2(3)", "ШЛ2(3)", "КС2"], "Tx Ry"),
        **dict.fromkeys(["ШЛ1(2)", "ШЛ1(4)", "ШС1(3)", "СС1(2)"], "Rx"),
        **dict.fromkeys(["ШЛ1(3)", "ШС1(2)"], "Rz"),
        "СС1": "Hx",
    }


def test_other_sizes_give_the_same_constraints(monkeypatch):
    before = {found.recipe: found.identity for found in enumeration.enumerate_constraints()}
    monkeypatch.setitem(enumeration.PROFILES, "ellipse", Arc(1.22, 0.77))
    monkeypatch.setattr(enumeration, "_CONVEX_RADIUS", 0.58)
    monkeypatch.setattr(enumeration, "_CONCAVE_RADII", (3.3,))
    assert {found.recipe: found.identity for found in enumeration.enumerate_constraints()} == before


@pytest.mark.parametrize(
    ("radius", "kind", "freedoms"), [(0.9, "point", 5), (1, "line", 4), (1.1, None, None)]
)
def test_a_sphere_in_a_groove_by_its_size(radius, kind, freedoms):
    bodies = Spindle(circle(radius), circle(radius)), Spindle(STRAIGHT, circle(-1), side=BELOW)
    contact = touch(*bodies)
    assert (contact and contact.kind) == kind
    assert (contact and len(freedoms_of(finite_twists(*bodies, contact)))) == freedoms


def test_the_screw_advances_by_its_lead():
    flank = find_pair("СС1").bodies[0]
    thread = screws.rotation_twist([1, 0, 0], [0, 0, 0], flank.lead_per_radian)
    assert rank([*symmetries(flank), thread]) == 1


def test_normals_point_out_of_the_material_and_gaps_vanish_on_it():
    for body in (*SPINDLES, *find_pair("СС1").bodies):
        points, normals = (grid[1:-1, 1:-1] for grid in body.face(7, 7))
        outside, inside = (body.gap(points + step * normals) for step in (1e-4, -1e-4))
        assert np.abs(body.gap(points)).max() < 1e-12
        assert outside.min() > 0 > inside.max()
        slope = np.stack([body.gap(points + step) - body.gap(points - step) for step in 1e-6 * np.eye(3)], -1)
        assert np.abs(np.cross(slope / 2e-6, normals)).max() < 1e-6


def test_curvatures_are_those_of_the_surfaces():
    for body in SPINDLES:
        assert body.gap(1e-3 * np.eye(3)[:2]) / 0.5e-6 == pytest.approx(body.curvatures, abs=1e-4)


def test_the_bodies_stand_in_the_order_and_the_frame_of_the_code():
    for pair in all_pairs():
        contact = touch(*pair.bodies, samples=61)
        assert [(body.surface.letter, body.side) for body in pair.bodies] == [
            (pair.code[0], 1),
            (pair.code[1], -1),
        ]
        assert contact.kind == pair.contact
        assert (
            freedoms_of(finite_twists(*pair.bodies, contact)) == pair.freedoms + ("Rz",) * pair.is_convention
        )
