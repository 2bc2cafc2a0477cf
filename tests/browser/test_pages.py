"""What only a browser can show of single pages."""

import io

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from kb.formats.files import read_bytes
from tests.seeds.entries import entry

pytestmark = pytest.mark.browser


def middle_of_blue(canvas):
    red, _, blue = np.asarray(Image.open(io.BytesIO(canvas.screenshot())).convert("RGB")).astype(int).T
    columns, _ = np.nonzero(blue - red > 60)
    assert len(columns) > 5000
    return columns.mean()


@pytest.mark.thorough
def test_a_link_from_pair_to_pair_changes_the_address_and_the_body_moves(visitor):
    me = visitor()
    me.open("/pair?code=ШК4")
    me.follow("ШЖ4")
    assert me.query["code"] == "ШЖ4"
    assert me.page.evaluate("page => page.scrollTop") == 0
    slider, canvas = (
        me.tab.get_by_role("slider", name="translation along x"),
        me.tab.locator(".viewer canvas"),
    )
    expect(me.tab.locator(".control output").nth(1)).to_have_text("0.00")
    before = middle_of_blue(canvas)
    slider.fill("1")
    expect(me.tab.locator(".control output").nth(1)).not_to_have_text("0.00")
    assert middle_of_blue(canvas) < before - 20  # x points to the viewer's left.
    me.follow("All pairs with this motion")
    me.press("Rz")
    expect(me.page.get_by_role("heading", name="ВПВ: 3 pairs")).to_be_visible()


@pytest.mark.thorough
def test_a_chain_from_the_gallery_is_opened_in_the_workbench(visitor):
    me = visitor()
    me.open("/atlas")
    me.click(me.page.get_by_test_id("stPagination").first.get_by_text("2", exact=True))
    assert me.query["page"] == "2"
    me.follow("8-ab2220")
    me.press("Open in the workbench")
    expect(me.page.get_by_role("heading", name="8-ab2220@0.inA")).to_be_visible()


def test_an_edit_in_the_table_is_downloaded(visitor):
    me = visitor()
    me.open("/workbench?from=chebyshev-lambda&tab=edit")
    # The table is a canvas, with a hidden table that tells which cell is chosen.
    me.page.get_by_test_id("stDataFrame").first.click(position={"x": 70, "y": 52})
    for column in range(1, 6):
        expect(me.page.get_by_test_id(f"glide-cell-{column}-0")).to_be_focused()
        me.tab.keyboard.press("ArrowRight" if column < 5 else "Enter")
    me.tab.locator(".gdg-input").fill("2.5")
    me.tab.keyboard.press("Enter")
    expect(me.page.get_by_test_id("glide-cell-5-0")).to_have_text("2.5")
    me.press("Apply")
    me.press("Save or export")
    expected = entry("chebyshev-lambda").to_dict()
    expected["joints"]["A"]["at"][0] = 2.5
    assert read_bytes(me.download("Download TOML"), "edited.toml").to_dict() == expected


@pytest.mark.thorough
def test_a_cam_is_edited_downloaded_and_typeset(visitor):
    me = visitor()
    me.open("/calculator?name=cam-roller-envelope")
    me.type("Lift H", "3 cm")
    expect(me.page.get_by_text("lift_mm=30 ")).to_be_visible()
    assert me.query["lift_mm"] == "3 cm"
    assert b"LWPOLYLINE" in me.download("Download DXF")
    me.press("Formulas")
    expect(me.page.locator(".katex-display")).to_have_count(5)


def test_a_textbook_problem_is_typed_into_the_motion_tab(visitor):
    me = visitor()
    me.open("/mechanism?name=four-bar&tab=motion")
    me.type("Speed of the input", "60 rpm")
    me.type("Positions of the input", "30, 85")
    me.choose("Assembly", "2")
    expect(me.page.locator(".kb-table.numbers tr")).to_have_count(3)
    expect(me.page.locator(".kb-table.facts").last).to_contain_text("6.2832 rad/s")
    assert me.query.items() >= {"speed": "60 rpm", "at": "30, 85", "assembly": "2"}.items()
