"""One pair: its bodies in 3-D, its facts, and all that it links to."""

import streamlit as st

from kb.api import pairs, stored
from kb.api.pairs.shapes import BASES, CLASSES, CONTACTS, STATUSES, ShownPair
from kb.errors import NotFoundError
from kb.text import Text

from .. import state
from ..language import plain, t
from ..messages import show_notes
from ..navigation import heading, link
from ..panels import calculators, mechanism_cards, pair_cards, pair_viewer, tools

_DEFAULT = "ШЖ3"
_MECHANISMS_SHOWN = 8


def show() -> None:
    try:
        pair = pairs.show_pair(st.query_params.get("code") or _DEFAULT)
    except NotFoundError as error:
        st.error(plain(error.text), icon=":material/error:")
        _chooser(None)
        return
    title, chooser = st.columns([3, 2], vertical_alignment="center")
    with title:
        heading(pair["code"])
    with chooser:
        _chooser(pair["code"])
    st.markdown(f"##### {plain(pair_cards.capitalised(pair['bodies']))}", anchors=False)
    picture, facts = st.columns([3, 2], gap="medium")
    with picture:
        pair_viewer.show(pair["code"])
    with facts:
        _facts(pair)
    show_notes(pair["notes"])
    _same_motion(pair)
    _mechanisms(pair["code"])
    calculators.links(pair=pair["code"])
    st.subheader(t("In other tools", "В других программах"), anchor=False)
    tools.show(pair["code"])


def _chooser(code: str | None) -> None:
    names = {
        pair["code"]: f"{pair['code']} · {t(pair['bodies'])}" for pair in pairs.list_pairs(everything=True)
    }
    st.selectbox(
        t("Pair", "Пара"),
        list(names),
        format_func=names.__getitem__,
        placeholder=t("Choose a pair", "Выберите пару"),
        label_visibility="collapsed",
        **state.in_url("code", code),
    )


def _facts(pair: ShownPair) -> None:
    status = STATUSES[pair["status"]] + (Text(": ", ": ") + pair["reason"] if pair["reason"] else "")
    spin = f"±{pair['spin_range']:.0f}°" if pair["spin_range"] else None
    facts: dict[Text, Text | str | None] = {
        Text("Class", "Класс"): CLASSES[pair["class"]],
        Text("Contact", "Касание"): CONTACTS[pair["contact"]],
        Text("Complex", "Комплекс"): pair["complex"],
        Text("Freedoms", "Подвижностей"): f"{pair['dof']}: {' '.join(pair['freedoms'])}".rstrip(": "),
        Text("To first order", "Первого порядка"): str(pair["first_order_dof"]),
        Text("These bodies can spin", "Верчение этих тел"): spin,
        Text("Basis", "Основание"): BASES[pair["basis"]],
        Text("Status", "Статус"): status,
        Text("Slug", "Латиницей"): pair["slug"],
        Text("Used in", "Применение"): pair["uses"],
    }
    st.table({plain(label): plain(value) for label, value in facts.items() if value}, border="horizontal")
    if pair["freedoms"]:
        motion = ",".join(pair["freedoms"])
        link("find", Text("All pairs with this motion", "Все пары с этим движением"), complex=motion)
        link("selection", Text("Compare them under a load", "Сравнить их под нагрузкой"), motion=motion)
    words = Text("All pairs of the overlap {code}", "Все пары наложимости {code}").format(
        code=pair["overlap"]
    )
    link("classification", words, tab="pairs", overlap=pair["overlap"], status="all")
    link("sources", Text("Sources and errata", "Источники и поправки"))


def _same_motion(pair: ShownPair) -> None:
    if others := [
        other for other in pairs.list_pairs(everything=True) if other["code"] in pair["same_motion"]
    ]:
        st.subheader(t("The same motion", "То же движение"), anchor=False)
        pair_cards.show(others, small=True)


def _mechanisms(code: str) -> None:
    st.subheader(t("In mechanisms", "В механизмах"), anchor=False)
    found = stored.list_mechanisms(pair=code)
    if not found:
        st.caption(t("No mechanism of the catalogue uses it.", "В механизмах каталога она не встречается."))
        return
    mechanism_cards.show(found[:_MECHANISMS_SHOWN])
    if len(found) > _MECHANISMS_SHOWN:
        words = Text("All {count} in the catalogue", "Все в каталоге: {count}").format(count=len(found))
        link("catalogue", words, pair=code)
