"""One stored mechanism: its scheme and words, its analysis and motion, and what it links to."""

import streamlit as st

from kb.api import stored
from kb.api.stored import ShownMechanism, changes
from kb.api.stored.report import about
from kb.errors import NotFoundError
from kb.model.mechanism import Mechanism
from kb.text import msg

from .. import state
from ..access import may_write
from ..language import plain, t
from ..messages import errors_shown
from ..navigation import heading, link
from ..panels import analysis, calculators, history, keeping, motion, scheme
from ..report import show_report

_TABS = {
    "analysis": msg("Analysis"),
    "motion": msg("Motion"),
    "file": msg("Download"),
}
_MAX_NAMED_JOINTS = 12


def show() -> None:
    link("catalogue", msg("Back to the catalogue"))
    name = st.query_params.get("name", "four-bar")
    try:
        shown = stored.show(name)
    except NotFoundError:
        own_name = name.removeprefix("user/")
        if not (may_write() and changes.own_revision(own_name)[0]):
            raise
        _removed(own_name)
        return
    mechanism = Mechanism.from_dict(shown["mechanism"])
    heading(shown["title"])
    keeping.show_outcome()
    picture, words = st.columns([6, 5], gap="large")
    with picture:
        scheme.show(mechanism, still=st.query_params.get("tab") == "motion")
    with words:
        _words(shown)
    tabs = _TABS | ({"history": msg("History")} if shown["origin"] == "user" else {})
    tab = state.choice(
        "tab", t(msg("Section")), tabs, widget=st.segmented_control, label_visibility="collapsed"
    )
    with errors_shown():
        if tab == "history":
            history.show(shown["name"])
        else:
            {"analysis": analysis.show, "motion": motion.show, "file": keeping.download}[tab](mechanism)
    st.divider()
    pairs, related = st.columns([6, 5], gap="large")
    with pairs:
        _pairs(shown)
    with related:
        _kin(shown)
    if shown["origin"] == "catalogue":
        calculators.links(mechanism=shown["name"])


def _removed(name: str) -> None:
    heading(name)
    keeping.show_outcome()
    st.caption(t(msg("This mechanism has been removed. Here is its history.")))
    history.show(name)


def _words(shown: ShownMechanism) -> None:
    show_report(about(shown))
    with st.container(horizontal=True, vertical_alignment="center"):
        link("workbench", msg("Open in the workbench"), **{"from": shown["key"]})
        if shown["origin"] == "user":
            keeping.remove(shown["key"], shown["revision"])


def _pairs(shown: ShownMechanism) -> None:
    st.subheader(t(msg("Its pairs")), anchor=False)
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
        st.subheader(t(msg("Mechanisms like it")), anchor=False)
        with st.container(gap="xsmall"):
            for kind, key, titles in kin:
                link("catalogue", titles.get(key, key), **{kind: key})
