import base64
from urllib.parse import quote

import numpy as np
import pytest

from kb.drawing.meshes import ball
from kb.drawing.pair_model import model
from kb.drawing.pair_picture import picture
from kb.drawing.pair_scene import Part, Scene, scene
from kb.pairs.catalogue import all_pairs
from tests.dashboards.cards import card_links, html


def cards(app):
    return [query["code"] for _, query in card_links(app, "pair")]


def test_the_home_page_opens_on_the_three_pairs(view):
    app = view("find")
    assert cards(app) == ["ШК3", "ШЖ3", "ЦК3"]
    assert html(app).count("data:image/png") == 3
    assert app.pills(key="switches").value == ["Rx", "Tx", "Ry"]


def test_switches_and_buttons_write_the_address(view):
    app = view("find", lang="ru")
    app.pills(key="switches").set_value(["Ry", "Ty"]).run()
    assert cards(app) == ["ЦЖ2"]
    assert app.pills(key="switches").value == ["Ry", "Ty"]
    assert app.text_input[0].value == "Ry,Ty"
    app.pills(key="word").set_value("ПП").run()
    assert "Rz" in app.info[0].value
    assert cards(app) == ["ЦЖ1"]
    app.pills(key="switches").set_value([]).run()
    assert not cards(app)
    assert not app.exception


def test_a_bad_complex_or_code_is_explained_as_text(view):
    assert "\\<b\\>" in view("find", complex="<b>ВПВ").error[0].value
    app = view("pair", code="ШЖ9")
    assert "ШЖ4" in app.error[0].value
    assert app.selectbox[0].select("ШЖ4").run().title[0].value == "ШЖ4"


@pytest.mark.parametrize(("code", "title"), [("ball-dimple-1", "ШЛ1"), ("СС1", "СС1"), ("ШЛ0", "ШЛ0")])
def test_a_pairs_page(view, code, title):
    app = view("pair", code=code, lang="ru")
    assert app.title[0].value == title
    assert not app.error
    assert title == "ШЛ0" or card_links(app, "mechanism")


def test_the_classification(view):
    assert html(view("classification")).count("data:image/png") == 7
    matrix = html(view("classification", tab="overlaps", lang="ru"))
    assert (matrix.count("<td "), matrix.count('<td class="impossible"')) == (49, 22)
    filtered = view("classification", tab="pairs", contact="surface", **{"class": "3"})
    assert cards(filtered) == ["ШЛ3", "ПП3"]
    assert filtered.get("download_button")
    way = view("classification", tab="way")
    assert list(way.table[0].value["All"])[:3] == [42, 6, 36]
    assert len(cards(way)) == 6


def test_errata_link_to_their_pairs(view):
    page = html(view("sources"))
    assert all(f'href="./pair?code={quote(code)}&' in page for code in ("ШЖ3", "КК2", "СС1"))


def test_every_pair_has_a_marked_contact_and_an_arrow_per_freedom():
    for pair in all_pairs():
        parts = model(pair)["parts"]
        assert sorted(part["freedom"] for part in parts if part["freedom"]) == sorted(pair.freedoms)
        assert sum(part["look"] in ("mark", "patch") and not part["freedom"] for part in parts) == 1
        for part, drawn in zip(parts, scene(pair).parts, strict=True):
            assert np.isfinite(np.frombuffer(base64.b64decode(part["vertices"]), "<f4")).all()
            assert len(drawn.mesh.points) < 2**16


def test_the_nearer_of_two_balls_hides_the_other_and_is_round():
    parts = [Part(ball(np.array([x, 0, 0]), 1), colour) for x, colour in ((3, "#ff0000"), (0, "#0000ff"))]
    pixels = np.asarray(picture(Scene(parts, {}, azimuth=0, elevation=0), 200)).astype(int)
    covered = pixels[pixels[..., 3] > 0]
    assert (covered[:, 0] > covered[:, 2]).all()
    assert len(covered) == pytest.approx(np.pi * (0.96 * 200 / 3.4) ** 2, rel=0.04)
