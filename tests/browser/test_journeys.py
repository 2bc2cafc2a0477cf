"""The designer's and the teacher's journeys, by clicks alone. Either can run in both languages."""

import csv
import io
import math
import re

import mujoco
import pytest
from playwright.sync_api import expect

from kb.api.analysis import analyze
from kb.formats.files import read_bytes
from tests.support import REFERENCE

pytestmark = pytest.mark.browser
_UNTIL_REDRAWN = """async (canvas, frame) => {
  for (let tries = 0; canvas.toDataURL() === frame; tries++) {
    if (tries > 300) throw new Error("the animation stands still");
    await new Promise(requestAnimationFrame);
  }
}"""


def arrive(visitor, lang, **screen):
    me = visitor(lang, **screen)
    me.open("/")
    if me.lang == "ru":
        me.click(me.side_bar().get_by_text("Русский"))
        me.menu("Найти пару")
    return me


def figure(me, *label):
    return me.page.get_by_test_id("stMetric").filter(has_text=me.say(*label)).get_by_test_id("stMetricValue")


def test_a_designer_goes_from_a_motion_to_a_self_aligning_linkage_in_mujoco(visitor):
    me = arrive(visitor, "en")
    expect(me.page.locator(".kb-card b")).to_have_text(["ШК3", "ШЖ3", "ЦК3"])

    me.follow("Choose among them for a load", "Подобрать по нагрузке")
    me.type(me.say("Load", "Нагрузка"), me.say("3 kN", "3 кН"))
    expect(me.page.locator(".js-plotly-plot .ytick")).to_have_count(3)
    expect(me.page.get_by_role("link", name=re.compile(r"1\. ШЖ3"))).to_be_visible()

    me.menu("Workbench", "Мастерская")
    linkage = (REFERENCE / "mechanisms" / "four-bar.toml").read_bytes().replace(b"four-bar", b"wiper")
    me.upload("wiper.toml", linkage)
    expect(me.page.get_by_role("heading", name="wiper")).to_be_visible()
    expect(figure(me, "Redundant", "Избыточные")).to_have_text("3")

    me.press("Remove overconstraint", "Устранение избыточных связей")
    # A look at a pair that the option proposes does not lose the upload.
    me.click(me.page.locator("a[href*='pair?code=']").first)
    expect(me.tab).to_have_title(f"{me.query['code']} · kb")
    with me.answered():
        me.tab.go_back()
    me.press("Apply this option", "Применить этот вариант")
    expect(me.page.get_by_text(me.say("Just changed", "Только что изменены"))).to_be_visible()
    me.press("Analysis", "Анализ")
    expect(figure(me, "Redundant", "Избыточные")).to_have_text("0")

    me.press("Motion", "Движение")
    player = me.page.frame_locator("iframe")
    player.locator("input[type=range]").press("Home")
    frame = player.locator("canvas").evaluate("canvas => canvas.toDataURL()")
    player.locator("#play").click()
    player.locator("canvas").evaluate(_UNTIL_REDRAWN, frame)

    me.press("Save or export", "Сохранение и экспорт")
    me.press("MJCF")
    exported = me.download("Download MJCF", "Скачать MJCF")
    assert mujoco.MjModel.from_xml_string(exported.decode()).neq > 0
    aligned = read_bytes(exported, "wiper.xml")
    assert (aligned.name, analyze(aligned)["mobility"], analyze(aligned)["redundant"]) == ("wiper", 1, 0)


@pytest.mark.thorough
def test_a_teacher_goes_from_seven_surfaces_to_a_shared_plot(visitor):
    me = arrive(visitor, "ru", narrow=True, dark=True)
    me.menu("Classification", "Классификация")
    expect(me.page.locator(".kb-card")).to_have_count(7)
    me.follow("Next: 15 overlaps", "Далее: 15 наложимостей")
    expect(me.page.locator(".kb-matrix td")).to_have_count(49)
    me.follow("Next: 36 pairs", "Далее: 36 пар")
    expect(me.page.locator(".kb-card")).to_have_count(36)
    assert me.query == {"tab": "pairs", "lang": me.lang}

    me.menu("Catalogue", "Каталог")
    me.type(me.say("Name or use", "Название или применение"), me.say("six-bar", "шестизвенник"))
    me.follow("Watt six-bar", "Шестизвенник Уатта")
    expect(me.page.get_by_text(re.compile(me.say("Class II, order 2", "Класс II, порядок 2")))).to_have_count(
        2
    )

    me.search(me.say("Hooke", "Гука"))
    me.click(me.page.locator(".kb-card[href*='mechanism?name=hooke-joint']"))
    me.press("Motion", "Движение")
    expect(me.page.locator(".js-plotly-plot .scatterlayer .trace")).to_have_count(3)
    me.click(me.page.locator("a[href*='calculator?name=hooke-joint']"))
    me.type(re.compile(me.say("angle between", "угол между"), re.IGNORECASE), "60")
    expect(me.page.locator(".js-plotly-plot").first).to_be_visible()

    pupil = visitor()
    pupil.open(me.tab.url)
    expect(pupil.tab).to_have_title(me.tab.title())
    expect(pupil.page.locator(".kb-outputs")).to_have_text(me.page.locator(".kb-outputs").text_content())
    rows = list(csv.reader(io.StringIO(pupil.download("CSV").decode("utf-8-sig"))))
    assert max(float(row[-1]) for row in rows[1:]) == pytest.approx(1 / math.cos(math.radians(60)))
