"""Select for a load: pairs that give a motion, compared by their contact pressure."""

from html import escape
from itertools import starmap
from typing import Any

import streamlit as st

from kb.api.pairs.shapes import CONTACTS
from kb.api.report import Table
from kb.api.selection import DEFAULT_MATERIAL, SelectedPair, list_materials, report
from kb.api.selection import operations as asked
from kb.text import msg, verbatim

from .. import options, state
from ..figures.pressures import pressure_bars
from ..language import language, t
from ..navigation import link
from ..panels import cards, pair_cards
from ..report import show_report

_MOST_CARDS, _MOST_ROWS = 6, 12
_WARNING = "#e06c00"


def show() -> None:
    st.title(t(msg("Select for a load")))
    answer = asked.select(**_needs()).data
    if rated := [pair for pair in answer["pairs"] if pair["capacity_n"]]:
        st.plotly_chart(pressure_bars(rated, language()), config={"displayModeBar": False})
    if len(answer["pairs"]) > _MOST_CARDS:
        show_report([report.comparison(answer)._replace(most=_MOST_ROWS)])
    cards.grid(starmap(_card, enumerate(answer["pairs"][:_MOST_CARDS], 1)), "15rem")
    show_report(report.ending(answer))
    with st.expander(t(msg("Materials"))):
        _materials()


def _needs() -> dict[str, Any]:
    needs: dict[str, Any] = {}
    materials = {material["name"]: material["title"] for material in list_materials()}
    motion, load, size, material = st.columns([3, 2, 2, 3])
    with motion:
        hint = t(msg("ВПВ, RTR or Rx,Tx,Ry; empty for all pairs"))
        needs["motion"] = options.text(asked.MOTION, "ВПВ", placeholder=hint)
    with load:
        needs["load"] = options.text(asked.LOAD, t(msg("1.5 kN")), placeholder=t(msg("N")))
    with size:
        needs["size"] = options.text(asked.SIZE, t(msg("20 mm")))
    with material:
        first = options.choice(asked.MATERIAL, materials, DEFAULT_MATERIAL, help=None)
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        needs["contact"] = options.choices(
            asked.CONTACT,
            CONTACTS,
            list(CONTACTS),
            widget=st.pills,
            selection_mode="multi",
            label_visibility="collapsed",
        )
        needs["at_least"] = options.flag(asked.AT_LEAST)
        with st.popover(t(msg("More")), icon=":material/tune:"):
            same = {"same": msg("the same")}
            second = state.choice("material2", t(msg("Material of the second body")), same | materials)
            needs |= _details()
    return needs | {"material": [first, first if second in same else second]}


def _details() -> dict[str, str]:
    when_empty = {
        asked.LENGTH: msg("equal to the size"),
        asked.ALLOWED_PRESSURE: msg("where yield starts"),
        asked.FIT: msg("the pair's own"),
        asked.ANGLE: verbatim("90°"),
    }
    return {each.name: options.text(each, placeholder=t(usual)) for each, usual in when_empty.items()}


def _card(place: int, pair: SelectedPair) -> str:
    spin = report.spin(pair)
    figures = (
        (msg("Pressure <b>{value} MPa</b>"), report.rounded(pair["pressure_mpa"])),
        (msg("Bears up to <b>{value} N</b>"), report.rounded(pair["capacity_n"])),
        (msg("Spin <b>{value}</b>"), spin),
    )
    found = "<br>".join(t(words.format(value=value)) for words, value in figures if value)
    usual = t(report.usual_form(pair) or "")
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


def _materials() -> None:
    show_report([Table.of(report.MATERIAL_COLUMNS, list_materials())])
    link("sources", msg("Where the values come from"))
