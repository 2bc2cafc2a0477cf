"""One stored mechanism: its scheme and words, its analysis and motion, and what it links to."""

import streamlit as st

from kb.api import stored
from kb.api.stored import ShownMechanism
from kb.errors import NotFoundError
from kb.model.mechanism import Mechanism
from kb.text import Text

from .. import state
from ..language import plain, t
from ..messages import errors_shown
from ..navigation import heading, link
from ..panels import analysis, calculators, keeping, motion, scheme

_TABS = {
    "analysis": Text("Analysis", "Анализ"),
    "motion": Text("Motion", "Движение"),
    "file": Text("Download", "Скачать"),
}
_MAX_NAMED_JOINTS = 12


def show() -> None:
    link("catalogue", Text("Back to the catalogue", "Назад в каталог"))
    try:
        shown = stored.show(st.query_params.get("name", "four-bar"))
    except NotFoundError:
        if keeping.show_outcome():
            return
        raise
    mechanism = Mechanism.from_dict(shown["mechanism"])
    heading(shown["title"])
    picture, words = st.columns([6, 5], gap="large")
    with picture:
        scheme.show(mechanism, still=st.query_params.get("tab") == "motion")
    with words:
        _words(shown)
    tab = state.choice(
        "tab", t("Section", "Раздел"), _TABS, widget=st.segmented_control, label_visibility="collapsed"
    )
    with errors_shown():
        {"analysis": analysis.show, "motion": motion.show, "file": keeping.download}[tab](mechanism)
    st.divider()
    pairs, related = st.columns([6, 5], gap="large")
    with pairs:
        _pairs(shown)
    with related:
        _kin(shown)
    if shown["origin"] == "catalogue":
        calculators.links(mechanism=shown["name"])


def _words(shown: ShownMechanism) -> None:
    if shown["description"]:
        st.markdown(plain(shown["description"]))
    stated = shown["mobility"] if shown["origin"] == "catalogue" else None
    for title, value in (
        (t("Converts", "Преобразует"), shown["converts"]),
        (t("Uses", "Применение"), shown["uses"]),
        (t("Textbook mobility", "Подвижность по учебнику"), None if stated is None else str(stated)),
    ):
        if value:
            st.markdown(f"**{title}:** {plain(value)}")
    if shown["source"]:
        st.caption(f"{t('Source', 'Источник')}: {plain(shown['source'])}")
    st.caption(f"{t('Name in commands', 'Имя в командах')}: {plain(shown['name'])}")
    with st.container(horizontal=True, vertical_alignment="center"):
        link("workbench", Text("Open in the workbench", "Открыть в мастерской"), **{"from": shown["key"]})
        if shown["origin"] == "user":
            keeping.remove(shown["key"])


def _pairs(shown: ShownMechanism) -> None:
    st.subheader(t("Its pairs", "Его пары"), anchor=False)
    for kind in shown["joint_types"]:
        names = ", ".join(kind["joints"][:_MAX_NAMED_JOINTS]) + "…" * (
            len(kind["joints"]) > _MAX_NAMED_JOINTS
        )
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"**{plain(kind['title'])}** ({plain(names)})", width="content")
            for code in kind["pairs"]:
                link("pair", code, code=code)


def _kin(shown: ShownMechanism) -> None:
    families, functions = stored.vocabulary("family"), stored.vocabulary("function")
    kin = [("family", shown["family"], families)] if shown["family"] else []
    kin += [("function", key, functions) for key in shown["functions"]]
    if kin:
        st.subheader(t("Mechanisms like it", "Похожие механизмы"), anchor=False)
        with st.container(gap="xsmall"):
            for kind, key, titles in kin:
                link("catalogue", titles.get(key, key), **{kind: key})
