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
from kb.text import Text, msg, msg_in, plural

from .. import state
from ..figures.overlap_matrix import matrix
from ..language import language, plain, t
from ..messages import show_notes
from ..navigation import href, link
from ..panels import cards, pair_cards
from ..panels.cards import chip

_STATUSES = {
    "retained": msg("the paper's pairs"),
    "dropped": msg("dropped"),
    "extension": msg("extensions"),
    "all": msg("all"),
}


def show() -> None:
    st.title(t(msg("Classification of pairs")), anchor=False)
    kept = len(pairs.list_pairs())
    listed = kept + sum(pair["status"] == "dropped" for pair in pairs.list_pairs(everything=True))
    tabs = {
        "surfaces": plural("{n} surface", "{n} surfaces", len(pairs.list_surfaces())),
        "overlaps": plural("{n} overlap", "{n} overlaps", len(pairs.list_overlaps())),
        "pairs": plural("{n} pair", "{n} pairs", kept),
        "way": msg("From {a} to {b}", a=listed, b=kept),
    }
    label = t(msg("Part"))
    tab = state.choice("tab", label, tabs, widget=st.segmented_control, label_visibility="collapsed")
    {"surfaces": _surfaces, "overlaps": _overlaps, "pairs": _pairs, "way": _way}[tab]()
    if following := dict(pairwise(tabs)).get(tab):
        link("classification", msg("Next: ") + tabs[following], tab=following)
    else:
        link("catalogue", msg("Next: mechanisms made of them"))


def _surfaces() -> None:
    st.markdown(
        t(
            msg(
                "A surface is known by the signs of its two principal curvatures, along the body's long axis "
                "and across it; convex is +. Of the nine pairs of signs, two repeat the cylinder and the "
                "groove."
            )
        )
    )
    shown = []
    for surface in pairs.list_surfaces():
        name = t(surface["name"])
        body = (
            f"<div>{chip(msg('along ') + SIGNS[surface['along']], AXIS_COLOURS['x'])}"
            f"{chip(msg('across ') + SIGNS[surface['across']], AXIS_COLOURS['y'])}</div>"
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
            msg(
                "Two surfaces can touch in one patch when, for some sizes and some turn about their common "
                "normal, the sum of their curvatures is nowhere negative. A code leads to its pairs."
            )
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
    return state.choice(name, label, {"any": msg_in("no filter", "any"), **titles})


def _filtered() -> list[Pair]:
    everything = pairs.list_pairs(everything=True)
    with st.container(horizontal=True):
        status = state.choice("status", t(msg("Status")), _STATUSES)
        wanted = {
            "class": _filter("class", t(msg("Class")), {str(key): name for key, name in CLASSES.items()}),
            "complex": _filter("complex", t(msg("Complex")), (c["complex"] for c in pairs.list_complexes())),
            "contact": _filter("contact", t(msg("Contact")), CONTACTS),
        }
        overlap = _filter("overlap", t(msg("Overlap")), (pair["code"][:2] for pair in everything))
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
        st.info(t(msg("No pair passes all these filters.")))
        return
    count = t(plural("{n} pair", "{n} pairs", len(found)))
    table = io.StringIO()
    write_csv(table, [found[0], *(pair.values() for pair in t(found))])
    st.download_button(
        t(msg("Download as CSV: {count}", count=count)),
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
            st.subheader(f"{t(msg('Class'))} {name} :gray[{' · '.join(filter(None, words))}]", anchor=False)
            members.sort(key=lambda pair: words.index(pair["complex"]))
            pair_cards.show(members, small=True)


def _way() -> None:
    everything = pairs.list_pairs(everything=True)
    tally = Counter((pair["status"], pair["class"]) for pair in everything)
    st.markdown(
        t(
            msg(
                "The paper lists constraints, then drops those that are unstable or repeat another. Here "
                "they are all found again by sweeping shared profiles, with extensions that never enter its "
                "counts."
            )
        )
    )
    lines = {
        msg("Constraints"): ("retained", "dropped"),
        msg("− dropped"): ("dropped",),
        msg("= pairs"): ("retained",),
        msg("Extensions"): ("extension",),
    }
    counts = [
        [sum(tally[status, number] for status in kinds) for number in range(1, 6)] for kinds in lines.values()
    ]
    columns = {CLASSES[number]: [line[number - 1] for line in counts] for number in range(1, 6)}
    table = {
        t(msg("Class")): list(map(plain, lines)),
        **columns,
        t(msg("All")): list(map(sum, counts)),
    }
    st.table(table, border="horizontal", hide_index=True)
    st.subheader(t(msg("Dropped, and why")), anchor=False)
    dropped = [pair for pair in everything if pair["status"] == "dropped"]
    pair_cards.show(dropped)
    link("classification", msg("See the extensions"), tab="pairs", status="extension")
