import re
from base64 import b64decode
from xml.etree import ElementTree

import pytest

from kb.drawing import graph
from tests.dashboards.cards import html
from tests.mechanisms.drawing import built, hinge, joint

SVG = "{http://www.w3.org/2000/svg}"


def test_the_graph_colours_links_by_group_and_keeps_names_as_text():
    mechanism = built(hinge("0 <b>"), hinge("<b> a"), hinge("a &c"), hinge("&c 0"), joint("cam", "0 &c"))
    picture = ElementTree.fromstring(
        graph.graph_svg(mechanism, graph.link_colours("0", ["<b>"], [["a", "&c"]]))
    )
    colours = [node.get("fill") for node in picture.iter(f"{SVG}rect")]
    assert colours == [graph.INK, graph.INPUT, graph.group_colour(0), graph.group_colour(0)]
    assert len({edge.get("d") for edge in picture.iter(f"{SVG}path")}) == 5
    assert {"<b>", "&c", "E"} <= {label.text for label in picture.iter(f"{SVG}text")}


@pytest.mark.parametrize(
    ("lang", "words"), [("en", "cannot take misalignment"), ("ru", "не компенсирует перекос")]
)
def test_the_page_shows_figures_and_words(view, lang, words):
    page = view("mechanism", name="four-bar", lang=lang)
    assert [metric.value for metric in page.metric] == ["1", "1", "0", "3"]
    assert words in html(page)
    assert "W = 3n − 2p₅ − p₄ = 3·3 − 2·4 − 0 = 1" in html(page)


def test_the_russian_graph_names_its_links_in_russian(view):
    pictures = re.findall(r'base64,([^"]*)"', html(view("mechanism", name="four-bar", lang="ru")))
    drawn = "".join(b64decode(picture).decode() for picture in pictures)
    assert ("коромысло" in drawn, "rocker" in drawn) == (True, False)
