"""The classification: surfaces, overlaps, pairs, and the way from the constraints to the pairs."""

import io
from collections import Counter
from collections.abc import Iterable, Mapping
from html import escape
from itertools import pairwise

import streamlit as st

from kb.api import pairs
from kb.api.pairs.shapes import CLASSES, CONTACTS, FAMILIES, SIGNS, Pair
from kb.cells import write_csv
from kb.drawing.pair_picture import surface_uri
from kb.drawing.pair_scene import AXIS_COLOURS
from kb.text import Text, counted

from .. import state
from ..figures.overlap_matrix import matrix
from ..language import language, plain, t
from ..messages import show_notes
from ..navigation import href, link
from ..panels import cards, pair_cards
from ..panels.cards import chip

_STATUSES = {
    "retained": Text("the paper's pairs", "пары статьи"),
    "dropped": Text("dropped", "исключённые"),
    "extension": Text("extensions", "дополнения"),
    "all": Text("all", "все"),
}


def show() -> None:
    st.title(t("Classification of pairs", "Классификация пар"), anchor=False)
    kept = len(pairs.list_pairs())
    listed = kept + sum(pair["status"] == "dropped" for pair in pairs.list_pairs(everything=True))
    tabs = {
        "surfaces": counted(
            len(pairs.list_surfaces()),
            ("surface", "surfaces"),
            ("поверхность", "поверхности", "поверхностей"),
        ),
        "overlaps": counted(
            len(pairs.list_overlaps()),
            ("overlap", "overlaps"),
            ("наложимость", "наложимости", "наложимостей"),
        ),
        "pairs": counted(kept, ("pair", "pairs"), ("пара", "пары", "пар")),
        "way": Text("From {a} to {b}", "От {a} к {b}").format(a=listed, b=kept),
    }
    label = t("Part", "Раздел")
    tab = state.choice("tab", label, tabs, widget=st.segmented_control, label_visibility="collapsed")
    {"surfaces": _surfaces, "overlaps": _overlaps, "pairs": _pairs, "way": _way}[tab]()
    if following := dict(pairwise(tabs)).get(tab):
        link("classification", Text("Next: ", "Далее: ") + tabs[following], tab=following)
    else:
        link("catalogue", Text("Next: mechanisms made of them", "Далее: механизмы из этих пар"))


def _surfaces() -> None:
    st.markdown(
        t(
            "A surface is known by the signs of its two principal curvatures, along the body's long axis and "
            "across it; convex is +. Of the nine pairs of signs, two repeat the cylinder and the groove.",
            "Поверхность определяется знаками двух главных кривизн — вдоль длинной оси тела и поперёк неё; "
            "выпуклость — это +. Из девяти сочетаний знаков два лишь повторяют цилиндр и жёлоб.",
        )
    )
    shown = []
    for surface in pairs.list_surfaces():
        name = t(surface["name"])
        body = (
            f"<div>{chip(Text('along ', 'вдоль ') + SIGNS[surface['along']], AXIS_COLOURS['x'])}"
            f"{chip(Text('across ', 'поперёк ') + SIGNS[surface['across']], AXIS_COLOURS['y'])}</div>"
            f"<small>{escape(pair_cards.capitalised(FAMILIES[surface['family']]))}: "
            f"{escape(t(surface['examples']))}</small>"
        )
        title, kind = f"{surface['letter']} · {name}", t(surface["curvature_class"])
        content = cards.picture(surface_uri(surface["letter"]), name) + cards.words(title, body, kind)
        shown.append(f'<div class="kb-card">{content}</div>')
    cards.grid(shown, "min(13.5rem, 44%)")
    for surface in pairs.list_surfaces():
        show_notes(pairs.show(surface["letter"])["notes"])


def _overlaps() -> None:
    st.markdown(
        t(
            "Two surfaces can touch in one patch when, for some sizes and some turn about their common "
            "normal, the sum of their curvatures is nowhere negative. A code leads to its pairs.",
            "Две поверхности могут касаться в одном месте, если при каких-то размерах и каком-то повороте "
            "вокруг общей нормали сумма их кривизн нигде не отрицательна. Код ведёт к парам наложимости.",
        )
    )
    st.html(
        matrix(
            pairs.list_surfaces(),
            pairs.list_overlaps(everything=True),
            language(),
            lambda code: href("classification", tab="pairs", overlap=code, status="all"),
        )
    )


def _filter(name: str, label: str, offered: Mapping[str, Text | str] | Iterable[str]) -> str:
    titles = offered if isinstance(offered, Mapping) else {key: key for key in offered if key}
    return state.choice(name, label, {"any": Text("any", "все"), **titles})


def _filtered() -> list[Pair]:
    everything = pairs.list_pairs(everything=True)
    with st.container(horizontal=True):
        status = state.choice("status", t("Status", "Статус"), _STATUSES)
        wanted = {
            "class": _filter("class", t("Class", "Класс"), {str(key): name for key, name in CLASSES.items()}),
            "complex": _filter(
                "complex", t("Complex", "Комплекс"), (c["complex"] for c in pairs.list_complexes())
            ),
            "contact": _filter("contact", t("Contact", "Касание"), CONTACTS),
        }
        overlap = _filter("overlap", t("Overlap", "Наложимость"), (pair["code"][:2] for pair in everything))
    return [
        pair
        for pair in everything
        if status in ("all", pair["status"])
        and overlap in ("any", pair["code"][:2])
        and all(value in ("any", str(pair.get(key))) for key, value in wanted.items())
    ]


def _pairs() -> None:
    found = _filtered()
    if not found:
        st.info(t("No pair passes all these filters.", "Ни одна пара не подходит под все эти условия."))
        return
    count = t(counted(len(found), ("pair", "pairs"), ("пара", "пары", "пар")))
    table = io.StringIO()
    write_csv(table, [found[0], *(pair.values() for pair in t(found))])
    st.download_button(
        t("Download as CSV: {}", "Скачать в CSV: {}").format(count),
        table.getvalue().encode("utf-8-sig"),
        "pairs.csv",
        "text/csv",
        icon=":material/download:",
        on_click="ignore",
    )
    for number, name in CLASSES.items():
        members = [pair for pair in found if pair["class"] == number]
        words = list(dict.fromkeys(pair["complex"] for pair in members))
        if members:
            st.subheader(
                f"{t('Class', 'Класс')} {name} :gray[{' · '.join(filter(None, words))}]", anchor=False
            )
            members.sort(key=lambda pair: words.index(pair["complex"]))
            pair_cards.show(members, small=True)


def _way() -> None:
    everything = pairs.list_pairs(everything=True)
    tally = Counter((pair["status"], pair["class"]) for pair in everything)
    st.markdown(
        t(
            "The paper lists constraints, then drops those that are unstable or repeat another. Here they "
            "are all found again by sweeping shared profiles, with extensions that never enter its counts.",
            "В статье перечислены связи, а затем исключены неустойчивые и повторяющиеся. Здесь все они "
            "найдены заново перебором общих профилей, как и дополнения, которые в её итоги не входят.",
        )
    )
    lines = {
        Text("Constraints", "Связей"): ("retained", "dropped"),
        Text("− dropped", "− исключено"): ("dropped",),
        Text("= pairs", "= пар"): ("retained",),
        Text("Extensions", "Дополнений"): ("extension",),
    }
    counts = [
        [sum(tally[status, number] for status in kinds) for number in range(1, 6)] for kinds in lines.values()
    ]
    columns = {CLASSES[number]: [line[number - 1] for line in counts] for number in range(1, 6)}
    table = {
        t("Class", "Класс"): list(map(plain, lines)),
        **columns,
        t("All", "Всего"): list(map(sum, counts)),
    }
    st.table(table, border="horizontal", hide_index=True)
    st.subheader(t("Dropped, and why", "Что исключено и почему"), anchor=False)
    dropped = [pair for pair in everything if pair["status"] == "dropped"]
    pair_cards.show(dropped)
    link(
        "classification", Text("See the extensions", "Посмотреть дополнения"), tab="pairs", status="extension"
    )
