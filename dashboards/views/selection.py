"""Select for a load: pairs that give a motion, compared by their contact pressure."""

from html import escape
from itertools import starmap
from typing import Any

import streamlit as st

from kb.api.pairs.shapes import CONTACTS
from kb.api.selection import DEFAULT_MATERIAL, SelectedPair, Selection, list_materials, select
from kb.api.selection.report import columns, figure, rating_in_words
from kb.text import join, msg, verbatim

from .. import state
from ..figures.pressures import pressure_bars
from ..language import language, plain, t
from ..messages import show_notes
from ..navigation import href, link
from ..panels import cards, pair_cards

_MOST_CARDS = 6
_WARNING = "#e06c00"


def show() -> None:
    st.title(t(msg("Select for a load")))
    answer = select(**_needs())
    if rated := [pair for pair in answer["pairs"] if pair["capacity_n"]]:
        st.plotly_chart(pressure_bars(rated, language()), config={"displayModeBar": False})
    if len(answer["pairs"]) > _MOST_CARDS:
        _table(answer)
    cards.grid(starmap(_card, enumerate(answer["pairs"][:_MOST_CARDS], 1)), "15rem")
    if answer["alternatives"]:
        st.subheader(t(msg("Instead of one contact")))
        for option in answer["alternatives"]:
            codes = dict.fromkeys(part["code"] for part in option["parts"])
            words = plain(join(" ", (option["reason"], rating_in_words(option))))
            st.markdown(f"- {words} {', '.join(map(_linked, codes))}")
    show_notes(answer["notes"])
    with st.expander(t(msg("Materials"))):
        _materials()


def _needs() -> dict[str, Any]:
    needs: dict[str, Any] = {}
    materials = {material["name"]: material["title"] for material in list_materials()}
    motion, load, size, material = st.columns([3, 2, 2, 3])
    with motion:
        hint = t(msg("ВПВ, RTR or Rx,Tx,Ry; empty for all pairs"))
        needs["motion"] = state.text("motion", t(msg("Motion")), "ВПВ", placeholder=hint, help=hint)
    with load:
        needs["load"] = state.text("load", t(msg("Load")), t(msg("1.5 kN")), placeholder=t(msg("N")))
    with size:
        hint = t(msg("The diameter of the ball, roller or pin."))
        needs["size"] = state.text("size", t(msg("Size")), t(msg("20 mm")), help=hint)
    with material:
        first = state.choice("material", t(msg("Material")), materials, DEFAULT_MATERIAL)
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        needs["contact"] = state.choices(
            "contact",
            t(msg("Contact")),
            CONTACTS,
            list(CONTACTS),
            st.pills,
            selection_mode="multi",
            label_visibility="collapsed",
        )
        label = t(msg("Allow more freedoms"))
        needs["at_least"] = state.flag("at_least", label)
        with st.popover(t(msg("More")), icon=":material/tune:"):
            same = {"same": msg("the same")}
            second = state.choice("material2", t(msg("Material of the second body")), same | materials)
            needs |= _details()
    return needs | {"material": [first, first if second in same else second]}


def _details() -> dict[str, str]:
    fields = {
        "length": (
            msg("Length of a roller, bush or slideway"),
            msg("equal to the size"),
        ),
        "allowed_pressure": (
            msg("Allowed pressure"),
            msg("where yield starts"),
        ),
        "fit": (
            msg("A hollow's radius over that of the body in it"),
            msg("the pair's own"),
        ),
        "angle": (
            msg("Crossing angle of a point contact"),
            verbatim("90°"),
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
        (msg("Pressure <b>{value} MPa</b>"), figure(pair["pressure_mpa"])),
        (msg("Bears up to <b>{value} N</b>"), figure(pair["capacity_n"])),
        (msg("Spin <b>±{value}°</b>"), spin),
    )
    found = "<br>".join(t(words.format(value=value)) for words, value in figures if value)
    usual = f"{t(msg('Usual form'))}: {t(pair['uses'])}."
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
            t(msg("Material")): t(material["title"]),
            t(msg("Young's modulus, MPa")): material["modulus_mpa"],
            t(msg("Poisson's ratio")): material["poisson"],
            t(msg("Yield strength, MPa")): material["yield_mpa"],
        }
        for material in list_materials()
    ]
    st.dataframe(rows, hide_index=True, height="content")
    link("sources", msg("Where the values come from"))
