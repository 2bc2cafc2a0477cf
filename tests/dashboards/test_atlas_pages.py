from xml.etree import ElementTree

import pytest

from kb.atlas.identity import parse_id
from kb.drawing.chain import Marks, graph_svg, scheme_svg
from tests.dashboards.cards import card_links


def words(app):
    return "\n".join(element.value for element in (*app.title, *app.markdown, *app.caption)).replace("\\", "")


def links(app):
    return [link.proto.label.replace("\\", "") for link in app.get("page_link")]


def test_the_pictures_show_every_joint_and_link():
    def shapes(svg, tag):
        return len(ElementTree.fromstring(svg).findall(f"{{*}}{tag}"))

    watt = parse_id("6-ab220")
    assert shapes(scheme_svg(watt), "circle") == 7
    assert shapes(graph_svg(watt), "circle") == 6
    marked = scheme_svg(watt, Marks(ground=0, inputs=(0,), sliders=(1, 2), lettered=True))
    assert [shapes(marked, tag) for tag in ("circle", "rect", "text")] == [5, 2, 7]


def test_the_gallery_pages_and_filters(view):
    app = view("atlas", page="2")
    assert "16 chains, 71 inversions" in words(app)
    assert len(card_links(app, "chain")) == 4
    app.selectbox(key="url:assortment").select("6,0,2").run()
    assert "page" not in app.query_params
    assert [title for title, _ in card_links(app, "chain")] == ["8-ab2220", "8-ab2211"]


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ({"dof": "0", "links": "7", "lang": "ru"}, "3 фермы Баранова, 10 групп Ассура"),
        ({"links": "6", "planar": "no"}, "0 chains"),
        ({"dof": "x", "links": "99", "page": "²", "assortment": "<b>"}, "16 chains"),
    ],
)
def test_the_gallery_takes_its_state_from_the_address(view, query, expected):
    assert expected in words(view("atlas", **query))


def test_a_chain_shows_its_inversions_groups_and_mechanisms(view):
    app = view("chain", id="6-ab211@1")
    assert "**Stephenson III** :blue-badge" in words(app)
    assert "1,3,4,5: class III, order 3" in words(app)
    assert "Stephenson six-bar" in links(app)
    assert "тетрада" in words(view("chain", id="pentad", lang="ru"))


def test_an_unknown_chain_leads_back_to_the_atlas(view):
    app = view("chain", id="<b>")
    assert "There is no chain" in app.error[0].value
    assert links(app) == ["Atlas of chains"]


def test_structures_by_need(view):
    app = view("structures", links="6", dyads="1")
    assert "6 structures" in words(app)
    assert len(app.button) == 6
    assert "More than" in words(
        view("structures", links="8", drive="prismatic", output="prismatic", sliders="4")
    )
