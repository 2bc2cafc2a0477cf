"""Select for a load: pairs that give a motion, compared by their contact pressure."""

from html import escape
from itertools import starmap
from typing import Any

import streamlit as st

from kb.api.pairs.shapes import CONTACTS
from kb.api.selection import DEFAULT_MATERIAL, SelectedPair, Selection, list_materials, select
from kb.api.selection.report import columns, figure, rating_in_words
from kb.text import Text, join

from .. import state
from ..figures.pressures import pressure_bars
from ..language import language, plain, t
from ..messages import show_notes
from ..navigation import href, link
from ..panels import cards, pair_cards

_MOST_CARDS = 6
_WARNING = "#e06c00"


def show() -> None:
    st.title(t("Select for a load", "Подбор по нагрузке"))
    answer = select(**_needs())
    if rated := [pair for pair in answer["pairs"] if pair["capacity_n"]]:
        st.plotly_chart(pressure_bars(rated, language()), config={"displayModeBar": False})
    if len(answer["pairs"]) > _MOST_CARDS:
        _table(answer)
    cards.grid(starmap(_card, enumerate(answer["pairs"][:_MOST_CARDS], 1)), "15rem")
    if answer["alternatives"]:
        st.subheader(t("Instead of one contact", "Вместо одного контакта"))
        for option in answer["alternatives"]:
            codes = dict.fromkeys(part["code"] for part in option["parts"])
            words = plain(join(" ", (option["reason"], rating_in_words(option))))
            st.markdown(f"- {words} {', '.join(map(_linked, codes))}")
    show_notes(answer["notes"])
    with st.expander(t("Materials", "Материалы")):
        _materials()


def _needs() -> dict[str, Any]:
    needs: dict[str, Any] = {}
    materials = {material["name"]: material["title"] for material in list_materials()}
    motion, load, size, material = st.columns([3, 2, 2, 3])
    with motion:
        hint = t("ВПВ, RTR or Rx,Tx,Ry; empty for all pairs", "ВПВ, RTR или Rx,Tx,Ry; пусто — все пары")
        needs["motion"] = state.text("motion", t("Motion", "Движение"), "ВПВ", placeholder=hint, help=hint)
    with load:
        needs["load"] = state.text(
            "load", t("Load", "Нагрузка"), t("1.5 kN", "1,5 кН"), placeholder=t("N", "Н")
        )
    with size:
        hint = t("The diameter of the ball, roller or pin.", "Диаметр шара, ролика или пальца.")
        needs["size"] = state.text("size", t("Size", "Размер"), t("20 mm", "20 мм"), help=hint)
    with material:
        first = state.choice("material", t("Material", "Материал"), materials, DEFAULT_MATERIAL)
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        needs["contact"] = state.choices(
            "contact",
            t("Contact", "Контакт"),
            CONTACTS,
            list(CONTACTS),
            st.pills,
            selection_mode="multi",
            label_visibility="collapsed",
        )
        label = t("Allow more freedoms", "Допустить лишние подвижности")
        needs["at_least"] = state.flag("at_least", label)
        with st.popover(t("More", "Ещё"), icon=":material/tune:"):
            same = {"same": Text("the same", "тот же")}
            second = state.choice(
                "material2", t("Material of the second body", "Материал второго тела"), same | materials
            )
            needs |= _details()
    return needs | {"material": [first, first if second in same else second]}


def _details() -> dict[str, str]:
    fields = {
        "length": (
            Text("Length of a roller, bush or slideway", "Длина ролика, втулки или направляющей"),
            Text("equal to the size", "равна размеру"),
        ),
        "allowed_pressure": (
            Text("Allowed pressure", "Допускаемое давление"),
            Text("where yield starts", "начало текучести"),
        ),
        "fit": (
            Text(
                "A hollow's radius over that of the body in it",
                "Отношение радиуса впадины к радиусу тела в ней",
            ),
            Text("the pair's own", "как у самой пары"),
        ),
        "angle": (
            Text("Crossing angle of a point contact", "Угол скрещивания при точечном контакте"),
            Text("90°", "90°"),
        ),
    }
    return {
        name: state.text(name, t(label), placeholder=t(default)) for name, (label, default) in fields.items()
    }


def _linked(code: str) -> str:
    return f"[{plain(code)}]({href('pair', code=code)})"


def _card(place: int, pair: SelectedPair) -> str:
    spin = figure(pair["spin_range_deg"])
    figures = (
        (Text("Pressure <b>{value} MPa</b>", "Давление <b>{value} МПа</b>"), figure(pair["pressure_mpa"])),
        (Text("Bears up to <b>{value} N</b>", "Несёт до <b>{value} Н</b>"), figure(pair["capacity_n"])),
        (Text("Spin <b>±{value}°</b>", "Верчение <b>±{value}°</b>"), spin),
    )
    found = "<br>".join(t(words.format(value=value)) for words, value in figures if value)
    usual = f"{t('Usual form', 'Обычное исполнение')}: {t(pair['uses'])}."
    bodies = pair_cards.capitalised(pair["bodies"])
    body = (
        f"<small>{escape(bodies)}</small><div>{found}</div><div>{escape(t(pair['reason']))}</div>"
        + f"<small>{escape(usual)}</small>" * bool(pair["uses"])
        + "".join(
            f"<small>{cards.chip('!', _WARNING)}{escape(t(warning))}</small>" for warning in pair["warnings"]
        )
    )
    picture = cards.picture(pair_cards.picture_of(pair["code"]), bodies)
    words = cards.words(f"{place}. {pair['code']}", body, CONTACTS[pair["contact"]])
    return cards.linked(picture + words, "pair", code=pair["code"])


def _table(answer: Selection) -> None:
    table = {t(heading): t(cells) for heading, cells in columns(answer).items()}
    code = next(iter(table))
    table = {heading: ["" if cell is None else cell for cell in cells] for heading, cells in table.items()}
    table[code] = [f"{href('pair', code=each)}#{each}" for each in table[code]]
    st.dataframe(
        table, hide_index=True, column_config={code: st.column_config.LinkColumn(display_text="#(.*)")}
    )


def _materials() -> None:
    rows = [
        {
            t("Material", "Материал"): t(material["title"]),
            t("Young's modulus, MPa", "Модуль упругости, МПа"): material["modulus_mpa"],
            t("Poisson's ratio", "Коэффициент Пуассона"): material["poisson"],
            t("Yield strength, MPa", "Предел текучести, МПа"): material["yield_mpa"],
        }
        for material in list_materials()
    ]
    st.dataframe(rows, hide_index=True, height="content")
    link("sources", Text("Where the values come from", "Откуда взяты значения"))
