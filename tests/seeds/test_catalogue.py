import re

import pytest

from kb.api.analysis import analyze
from kb.resources import read_seed
from tests.seeds.entries import NAMES, entry

VOCABULARY = read_seed("catalogue.toml")


def test_the_vocabulary_is_exactly_what_the_entries_use():
    abouts = [entry(name).about for name in NAMES]
    assert len(NAMES) >= 70
    assert {about.family for about in abouts} == VOCABULARY["families"].keys()
    assert {key for about in abouts for key in about.functions} == VOCABULARY["functions"].keys()
    for lang in ("en", "ru"):
        assert len({about.title(lang) for about in abouts}) == len(NAMES)


@pytest.mark.parametrize("name", NAMES)
def test_an_entry_is_described_in_both_languages(name):
    mechanism = entry(name)
    about = mechanism.about
    assert mechanism.name == name
    assert mechanism.has_geometry
    assert about.functions
    assert not mechanism.notes
    for words in (about.title, about.description, about.converts, about.uses):
        assert re.search("[а-я]{3}", words.ru)
        assert not re.search("[а-я]", words.en)


@pytest.mark.parametrize("name", NAMES)
def test_the_analysis_finds_the_textbook_mobility_in_exact_geometry_at_a_regular_pose(name):
    mechanism = entry(name)
    for tolerance in (None, 1e-8):
        found = analyze(mechanism, tolerance)
        assert found["mobility"] == found["first_order_mobility"] == mechanism.about.mobility
    if inputs := sum(len(joint.drives or ()) or joint.driven for joint in mechanism.joints.values()):
        assert inputs == found["mobility"] - found["idle"]


@pytest.mark.parametrize(
    ("name", "groups"),
    [
        ("watt-six-bar", [(2, 2, 2), (2, 2, 2)]),
        ("stephenson-six-bar", [(2, 2, 2), (2, 2, 2)]),
        ("jansen-leg", [(2, 2, 2)] * 3),
        ("stephenson-triad", [(4, 3, 3)]),
        ("planar-3rrr", [(4, 3, 3)]),
        ("class-four-six-bar", [(4, 4, 2)]),
        ("rolling-lever-1710", [(3, 3, 3)]),
    ],
)
def test_assur_groups_are_those_of_the_description(name, groups):
    found = analyze(entry(name))["assur_groups"]
    assert [(len(group["links"]), group["class"], group["order"]) for group in found] == groups


@pytest.mark.parametrize(
    "name", [name for name in NAMES if "formula gives" in entry(name).about.description.en]
)
def test_a_formula_that_a_description_quotes_gives_that_value(name):
    description = entry(name).about.description
    author, value = re.search(r"(\w+)'s formula gives (−?\d+)", description.en).groups()
    assert analyze(entry(name))[author.lower()] == int(value.replace("−", "-"))
    assert f"даёт {value}" in description.ru


@pytest.mark.parametrize(("name", "adjacent"), [("watt-six-bar", True), ("stephenson-six-bar", False)])
def test_six_bars_are_named_by_their_ternary_links(name, adjacent):
    graph = entry(name).graph
    first, second = (link for link, degree in graph.degree if degree == 3)
    assert graph.has_edge(first, second) == adjacent


@pytest.mark.parametrize(
    "name", [name for name in NAMES if entry(name).about.family in ("kinematic-coupling", "trek")]
)
def test_supports_and_treks_have_no_redundant_constraint(name):
    assert analyze(entry(name))["redundant"] == 0
