import json

import numpy as np
import pytest

from benchmarks import linkages
from kb.api.analysis import analyze
from kb.errors import KbError
from kb.geometry.rigid import displacement
from kb.loops.closure import assemble
from kb.model.mechanism import Mechanism
from kb.text import localize
from tests.mechanisms.classics import CLASSICS
from tests.mechanisms.drawing import built, hinge, redrawn, ring
from tests.support import reference_description, reference_mechanism


def named(name):
    return Mechanism.from_dict(CLASSICS[name][0]()) if name in CLASSICS else reference_mechanism(name)


def test_the_whole_answer_for_a_four_bar():
    answer = json.loads(json.dumps(localize(analyze(named("four-bar")), "en")))
    counts = {"links": 4, "joints": 4, "loops": 1, "planar": True, "chebyshev": 1, "malyshev": -2, "idle": 0}
    assert answer.items() >= counts.items()
    assert answer["assur_groups"] == [{"links": ["coupler", "rocker"], "class": 2, "order": 2}]
    assert answer["formulas"]["chebyshev"] == {
        "symbols": "3(n − 1) − 2p5 − p4",
        "numbers": "3·(4 − 1) − 2·4 − 0",
        "terms": {"n": 4, "p5": 4, "p4": 0},
    }
    assert answer["redundant_constraints"] == [
        {
            "joints": ["A", "B", "C", "D"],
            "count": 3,
            "about": [[1, 0, 0], [0, 1, 0]],
            "along": [[0, 0, 1]],
            "text": "loop A-B-C-D cannot take misalignment about x, about y or along z",
        }
    ]
    assert answer["chain"]["id"].startswith("4-")


@pytest.mark.parametrize(
    "name", ["stewart-platform", "peaucellier", "planetary_train", "belts_that_disagree"]
)
def test_the_terms_shown_add_up(name):
    answer = analyze(named(name))
    for formula, terms in answer["formulas"].items():
        assert eval(terms["numbers"].replace("−", "-").replace("·", "*")) == answer[formula]
    assert answer["loops"] == answer["joints"] - answer["links"] + 1


def test_a_spatial_mechanism_has_no_planar_results():
    answer = analyze(named("bennett"))
    assert (answer["planar"], answer["chebyshev"], answer["assur_groups"], answer["chain"]) == (
        False,
        None,
        [],
        None,
    )


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("sarrus", "loop A-B-C-D-E-F cannot take misalignment about z"),
        ("spherical-four-bar", "along x, along y or along z"),
        ("wedge", "about x, about y, about z or along z"),
        ("double-parallelogram", "along (0.6, 0.8, 0)"),
        ("parallelogram-flat", "about x, about y or along z"),
        ("three-hinges-in-line", "about x, about y or along z"),
        ("table_on_four_legs", "misalignment along z"),
        ("belts_that_agree_to_four_digits", "coupling 'CA' repeats"),
    ],
)
def test_redundant_constraints_are_told_by_loop_and_direction(name, words):
    answer = analyze(named(name))
    assert words in answer["redundant_constraints"][-1]["text"].en
    assert sum(found["count"] for found in answer["redundant_constraints"]) == answer["redundant"]


@pytest.mark.parametrize("name", ["delta_on_hinges", "tripteron", "bricard_octahedron", "roberts_cognates"])
def test_the_loops_share_out_all_redundant_constraints_when_rounded(name):
    answer = analyze(redrawn(CLASSICS[name][0](), 3, digits=4))
    assert sum(found["count"] for found in answer["redundant_constraints"]) == answer["redundant"] > 0


def test_a_folded_sheet_shares_them_out_too():
    answer = analyze(Mechanism.from_dict(linkages.miura_sheet(25)))
    assert sorted(found["count"] for found in answer["redundant_constraints"]) == [3] * 7 + [4] * 9


def test_the_direction_named_is_the_one_that_binds():
    sarrus = named("sarrus")
    axis = np.array(analyze(sarrus)["redundant_constraints"][0]["about"][0])
    assemble(sarrus, {"F": displacement(0.01 * np.roll(axis, 1), np.zeros(3), 0.5)})
    with pytest.raises(KbError, match="cannot be closed"):
        assemble(sarrus, {"F": displacement(0.01 * axis, np.zeros(3))})


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("bennett", "Malyshev's formula gives −2 and the mobility is 1"),
        ("bennett-four-digits", "special geometry that it rounds"),
        ("bennett-bent", "statically indeterminate"),
        ("double-parallelogram", "Chebyshev's formula gives 0"),
        ("double-parallelogram", "Passive links"),
        ("three-hinges-in-line", "shaky"),
        ("shaky_truss_on_a_coupler", "among the joints 'E', 'F', 'G' the structure is shaky"),
        ("parallelogram-flat", "singular pose"),
        ("kinematotropic_pair_of_kites", "kinematotropic"),
        ("stretched_four_bar", "limit of their reach"),
        ("rssr", "without moving anything else: 'coupler'"),
        ("peaucellier", "Taken as driven"),
    ],
)
def test_a_note_says_why(name, words):
    assert any(words in note.en and note.ru != note.en for note in analyze(named(name))["notes"])


def test_there_is_nothing_to_explain_when_all_agrees():
    assert analyze(built(hinge("0 1", [0, 0], driven=True)))["notes"] == []
    assert not any(
        "close call" in note.en or "read as" in note.en for note in analyze(named("bennett"))["notes"]
    )


def test_a_close_call_is_reported():
    answer = analyze(built(*ring([0, 0], [40, 0.15], [100, 0])))
    assert answer["first_order_mobility"] == 0
    assert "close call" in answer["notes"][0].en


@pytest.mark.parametrize("name", ["sarrus", "double-parallelogram"])
def test_errors_that_pass_for_rounding_always_have_their_note(name):
    random, mobile = np.random.default_rng(0), []
    for _ in range(3):
        description = reference_description(name)
        for drawn in description["joints"].values():
            key = "axis" if name == "sarrus" else "at"
            drawn[key] = (
                drawn[key] + random.uniform(-5e-4, 5e-4, len(drawn[key])) * np.ptp(drawn[key])
            ).tolist()
        if (answer := analyze(Mechanism.from_dict(description)))["mobility"]:
            mobile.append(any("--tolerance 0" in note.en for note in answer["notes"]))
    assert set(mobile) == {True}


def test_a_compound_hinge_says_why_it_has_no_chain():
    assert any("compound hinge" in note.en for note in analyze(named("peaucellier"))["notes"])


def test_a_bare_structure_says_so():
    assert "bare structure" in analyze(built(*(hinge(f"{i} {(i + 1) % 4}") for i in range(4))))["notes"][0].en


def test_lengths_are_fitted_first():
    description = reference_description("double-parallelogram")
    description["joints"]["F"]["at"] = [117, 43]
    assert analyze(Mechanism.from_dict(description))["mobility"] == 0
    lengths = {"E-F": 25, "B-F": float(np.hypot(100, 20)), "D-F": float(np.hypot(50, 20))}
    assert analyze(Mechanism.from_dict(description | {"lengths": lengths}))["mobility"] == 1
