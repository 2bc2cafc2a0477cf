"""Every page keeps its state in its address, and survives any address."""

import pytest

from dashboards.navigation import VIEWS
from kb.model.link_names import explained
from tests.seeds.entries import NAMES, entry

PAGES = [
    ("find", {"complex": "ВПВ"}),
    ("classification", {"tab": "pairs", "overlap": "ШЖ"}),
    ("pair", {"code": "ШЖ3"}),
    ("selection", {}),
    ("catalogue", {"q": "watt"}),
    ("mechanism", {"name": "four-bar", "tab": "motion"}),
    ("workbench", {"from": "four-bar", "tab": "cure"}),
    ("workbench", {"from": "four-bar", "tab": "keep"}),
    ("atlas", {"links": "6"}),
    ("chain", {"id": "6-ab220"}),
    ("structures", {"links": "4"}),
    ("calculators", {}),
    ("calculator", {"name": "hooke-joint", "tab": "sweep"}),
    ("sources", {}),
    ("search", {"q": "watt"}),
]
EACH_PAGE = pytest.mark.parametrize(("name", "query"), PAGES, ids=[name for name, _ in PAGES])
WITHOUT_A_WIDGET = ("lang", "all", "shown", "page", "example")
RUBBISH = ("", "nan", "-1e999", "9" * 5000, "²", "<b>\0{x}%s,,*")


def widgets(app):
    return {node.key[4:]: node for node in app.main if (getattr(node, "key", None) or "").startswith("url:")}


def second_choice(selectbox):
    """AppTest knows a choice's label alone; the keys are in the mapping whose `get` gave the labels."""
    return list(selectbox.format_func.__self__)[1]


def test_every_page_is_tried():
    assert {name for name, _ in PAGES} == set(VIEWS)


@EACH_PAGE
@pytest.mark.sampled
def test_rubbish_in_an_address_gives_a_message_or_the_default(view, name, query):
    options = {*widgets(view(name, **query)), *WITHOUT_A_WIDGET} - set(query)
    for rubbish in RUBBISH:
        for keys in filter(None, (options, query)):
            app = view(name, **query | dict.fromkeys(keys, rubbish))
            assert app.title or app.error


@EACH_PAGE
@pytest.mark.sampled
def test_a_shared_address_restores_the_widgets_and_the_language(view, name, query):
    app = view(name, lang="ru", **query)
    for key in sorted(set(widgets(app)) - set(query)):
        widget = widgets(app).get(key)
        if widget is None:
            continue
        if widget.type == "toggle":
            widget.set_value(not widget.value).run()
        elif widget.type == "selectbox" and len(widget.options) > 1:
            widget.set_value(second_choice(widget)).run()
        elif widget.type == "text_input":
            widget.set_value("7").run()
        elif widget.type == "slider":
            widget.set_value(widget.value + widget.step).run()
    assert not app.exception
    shared = view(name, **app.query_params)
    values = [{key: widget.value for key, widget in widgets(each).items()} for each in (app, shared)]
    assert values[0] == values[1]
    assert shared.title[0].value == app.title[0].value
    assert not shared.title[0].value.isascii()


def test_every_link_of_the_catalogue_has_its_russian():
    assert not {link for name in NAMES for link in entry(name).links if explained(link).ru == link}


def test_the_legend_calls_a_link_by_its_own_mechanisms_term(view):
    page = view("mechanism", name="crank-shaper", lang="ru")
    assert any("серьга (rod)" in each.proto.body for each in page.get("html"))
