import networkx as nx
import pytest
from sqlalchemy import func, select, update

from kb.api import atlas
from kb.api.stored import add, load_stored, remove
from kb.errors import KbError, LimitError, NotFoundError
from kb.model.mechanism import Mechanism
from kb.store import database
from kb.store.tables.atlas import AssurGroupRow, InversionRow
from kb.store.tables.base import KnowledgeSection
from tests.support import reference_description, reference_mechanism


def bare(*hinges, ground="a", **types):
    joints = {links: {"type": types.get(links, "revolute"), "links": list(links)} for links in hinges}
    return Mechanism.from_dict({"ground": ground, "joints": joints})


def test_chains_are_graphs_that_know_their_id():
    watt, stephenson = atlas.chains(6, dof=1)
    assert nx.is_isomorphic(watt, nx.ladder_graph(3))
    assert (stephenson.graph["id"], stephenson.graph["inversions"]) == ("6-ab211", 3)
    assert len(list(atlas.chains(7, baranov=True))) == 3


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"links": 7}, r"8\.5 hinges.*try 6 or 8"),
        ({"links": 4, "dof": 3}, "at least 6 links"),
        ({"links": -2}, "at least 4 links"),
        ({"links": 7, "dof": 0}, "Baranov"),
        ({"links": 8, "dof": -1}, "mobility 1 or more"),
        ({"links": 8, "dof": 1, "baranov": True}, "mobility 0, not 1"),
        ({"links": 20}, "18 links at mobility 1"),
        ({"links": 10**30, "dof": 10**30 - 3}, "up to 24 links"),
        ({"links": 8.5}, "whole number"),
        ({"links": 8, "assortment": "5,3"}, r"9\.5 hinges.*Try 4,4 \| 5,2,1 \| 6,0,2"),
        ({"links": 8, "assortment": "many"}, "such as 4,4"),
    ],
)
def test_an_impossible_request_says_why_at_once(arguments, words):
    with pytest.raises(KbError, match=words):
        atlas.chains(**arguments)


@pytest.mark.parametrize("assortment", ["5,2,1", "5-2-1-0", " [5, 2, 1] ", (5, 2, 1)])
def test_an_assortment_however_it_is_typed(assortment):
    assert len(list(atlas.chains(8, assortment=assortment))) == 5


def test_pages_join_up_and_have_limits():
    request = atlas.checked_request(8)
    assert atlas.page(request, 0, 10) + atlas.page(request, 10, 10) == list(atlas.summaries(request))
    assert atlas.page(request, 10**20) == []
    for refused in ((atlas.checked_request(16),), (request, 0, 1001), (request, -1)):
        with pytest.raises(KbError):
            atlas.page(*refused)


@pytest.mark.parametrize(
    ("name", "inversion"),
    [("slider-crank", "4-aa3@0"), ("five-bar", "5-aa4@0"), ("stephenson-triad", "6-ab211@0"),
     ("three-hinges-in-line", "3-aa2@0"), ("bennett", None), ("spherical-four-bar", None), ("rssr", None),
     ("sarrus", None), ("wedge", None), ("stewart-platform", None)],
)  # fmt: skip
def test_the_chain_of_a_reference_mechanism(name, inversion):
    found = atlas.chain_of(reference_mechanism(name))
    assert (found and found["inversion"]) == inversion


def test_the_ground_makes_the_inversion():
    description = reference_description("stephenson-triad")
    grounds = {"plate": "III", "crank": "II", "rod": "II", "left": "I", "right": "I"}
    for ground, numeral in grounds.items():
        found = atlas.chain_of(Mechanism.from_dict(description | {"ground": ground}))
        assert found["inversion_name"].en == f"Stephenson {numeral}"


def test_welded_links_are_one_and_other_graphs_have_no_chain():
    assert atlas.chain_of(bare("ab", "bc", "cd", "de", "ea", ab="fixed", cd="prismatic"))["id"] == "4-aa3"
    assert atlas.chain_of(bare("ab", "bc", "cd", "da", "de")) is None
    assert atlas.chain_of(bare("ab", "bc", "cd", "da", bc="cam")) is None
    assert atlas.chain_of(bare("ab", "bce", "cd", "da", "ef", "fa")) is None
    assert atlas.chain_of(bare("ab", ab="fixed")) is None


@pytest.mark.parametrize(
    ("typed", "inversion"),
    [
        ("Stephenson", None),
        ("цепь Стефенсона", None),
        ("stephenson-3", "6-ab211@0"),
        ("6-AB211@5", "6-ab211@4"),
    ],
)
def test_show_takes_names_and_ids(typed, inversion):
    answer = atlas.show(typed)
    assert (answer["id"], answer["inversion"]) == ("6-ab211", inversion)


@pytest.mark.parametrize("typed", ["", "chain", "6-ab211@6", "6-ab211@", "Wat chain", "x" * 100_000])
def test_show_refuses_the_rest(typed):
    with pytest.raises(NotFoundError):
        atlas.show(typed)


def test_the_assur_groups_of_the_stephenson_inversions():
    classes = {
        inversion["name"].en: sorted(
            [group["class"] for group in drive["assur_groups"]] for drive in inversion["drives"]
        )
        for inversion in atlas.show("6-ab211")["inversion_list"]
    }
    assert classes == {"Stephenson I": [[2, 2]], "Stephenson II": [[3], [4]], "Stephenson III": [[2, 2], [3]]}


def test_a_chain_lists_the_catalogues_mechanisms():
    found = {mechanism["name"]: mechanism["inversion"] for mechanism in atlas.show("Watt")["mechanisms"]}
    assert "watt-six-bar" in found
    assert found == {name: atlas.chain_of(load_stored(name))["inversion"] for name in found}


def test_a_chain_lists_users_mechanisms_while_they_are_stored(own_database):
    add(bare("ab", "bc", "cd", "de", "ea"), name="five")
    add(bare("ab", "bc", "cd", "de", "ea", ab="fixed"), name="welded")

    def own(chain):
        return [found["name"] for found in atlas.show(chain)["mechanisms"] if "user/" in found["key"]]

    assert (own("4-aa3"), own("5-aa4")) == (["welded"], ["five"])
    remove("five")
    assert own("5-aa4") == []


def test_a_compound_hinge_is_a_limiting_case_of_several_chains():
    """Two dyads on one crank pin: the crank carries both hinges, or one of the rods does."""
    twin = bare("ab", "bce", "cd", "da", "ef", "fa")
    (note,) = atlas.chain_notes(twin)
    assert "('bce')" in note.en
    assert note.en.endswith("becomes Stephenson III (6-ab211@0) or Watt II (6-ab220@0).")
    assert atlas.chain_notes(bare("ab", "bc", "cd", "da")) == []
    assert atlas.chain_notes(bare("ab", "bce", "cd", "da", "ef", "fa", cd="cam")) == []


def test_chains_that_are_not_stored_are_shown_too():
    assert len(atlas.show("14-ab20ac0bd0cd0ce0df0ef0eg0fh0gh0gi0hj0ij20")["inversion_list"]) == 4
    assert atlas.show("24-aa_23_")["notes"]


def test_the_database_holds_what_is_computed():
    stored = {entry["id"]: entry for entry in atlas.list_chains()}
    assert all(stored[entry["id"]] == entry for entry in atlas.summaries(atlas.checked_request(9, 2)))
    assert sum(entry["dof"] == 1 for entry in stored.values()) == 1 + 2 + 16 + 230
    groups = atlas.list_assur_groups()
    assert [sum(group["links"] == links for group in groups) for links in (2, 4, 6, 8)] == [1, 2, 10, 173]
    assert [(group["class"], group["order"]) for group in groups[:3]] == [(2, 2), (3, 3), (4, 2)]


@pytest.mark.thorough
def test_larger_sets_are_stored_on_request_and_outlive_a_refill(own_database, monkeypatch):
    request = atlas.checked_request(11, baranov=True, assortment="6,3,1,1")
    totals = atlas.store(request)
    assert totals == atlas.store(request) == atlas.count(request)
    with database.writing("atlas") as session:
        session.execute(
            update(KnowledgeSection).where(KnowledgeSection.name == "atlas").values(fingerprint="")
        )
    monkeypatch.setattr(database, "_ready", set())
    monkeypatch.setattr(atlas, "MAX_STORED", 5)
    with pytest.raises(LimitError):
        atlas.store(atlas.checked_request(12))
    assert sum(entry["links"] > 10 for entry in atlas.list_chains()) == totals["count"] > 0
    with database.reading("atlas") as session:
        groups = (
            select(func.count())
            .select_from(AssurGroupRow)
            .join(InversionRow)
            .where(AssurGroupRow.links == 10)
        )
        assert session.scalar(groups) == totals["inversions"]
