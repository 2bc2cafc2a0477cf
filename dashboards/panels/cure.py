"""Curing redundant constraints: the options, before and after, and a button that applies one."""

import streamlit as st

from kb.api.pairs.shapes import CONTACTS
from kb.api.rationalize import CureOption, Rationalized, rationalize, summary
from kb.model.mechanism import Mechanism
from kb.text import join, msg

from .. import state
from ..language import plain, t
from ..messages import errors_shown, show_notes
from ..navigation import href
from . import scheme

_OPTIONS = 15


def show(mechanism: Mechanism) -> Mechanism | None:
    """The option that the visitor has just applied, if any."""
    with errors_shown():
        return _show(mechanism)
    return None


def _show(mechanism: Mechanism) -> Mechanism | None:
    st.caption(
        t(
            msg(
                "A mechanism without redundant constraints aligns itself: it assembles and moves whatever "
                "its manufacturing errors. Each option keeps the motion and the driven joints."
            )
        )
    )
    locking, contact = st.columns([3, 2], vertical_alignment="bottom")
    with locking:
        free = {name: name for name, joint in mechanism.joints.items() if not joint.driven}
        label = t(msg("Joints to leave alone"))
        locked = state.choices("lock", label, free, placeholder=t(msg("None")))
    with contact:
        surface_only = state.flag("surface", t(msg("Surface contact only")))
    with st.spinner(t(msg("Looking for cures…"))):
        answer = _cures(mechanism.model_dump_json(), tuple(locked), surface_only, mechanism)
    show_notes(answer["notes"])
    if not answer["options"]:
        return None
    option, is_applied = _chosen(answer["options"])
    cured = Mechanism.from_dict(option["mechanism"])
    # A compound hinge also changes when it only loses a link.
    changed = [
        *option["changes"],
        *(n for n, j in mechanism.joints.items() if cured.joints[n].links != j.links),
    ]
    sides = (
        (msg("Before"), mechanism, answer["redundant"], "cure-before"),
        (msg("After"), cured, 0, "cure-after"),
    )
    for column, (title, drawn, redundant, key) in zip(st.columns(2), sides, strict=True):
        with column.container(border=True):
            counts = msg(
                "redundant constraints: {redundant}, mobility: {mobility}",
                redundant=redundant,
                mobility=answer["mobility"],
            )
            st.markdown(f"**{t(title)}** · {t(counts)}")
            scheme.show(drawn, highlight=changed, key=key)
    for new in option["joints"]:
        pairs = ", ".join(f"[{code}]({href('pair', code=code)})" for code in new["pairs"])
        realised = t(msg("Realised by"))
        st.markdown(f"**{plain(new['joint'])}**: {plain(new['description'])}. {realised}: {pairs}")
    return cured if is_applied else None


def _chosen(options: list[CureOption]) -> tuple[CureOption, bool]:
    labels = {
        str(number): join("", (f"{number}. ", summary(option), " · ", CONTACTS[option["contact"]]))
        for number, option in enumerate(options, 1)
    }
    choosing, applying = st.columns([3, 2], vertical_alignment="bottom")
    with choosing:
        number = state.choice("option", t(msg("Option, best first")), labels)
    is_applied = applying.button(
        t(msg("Apply this option")),
        type="primary",
        icon=":material/check:",
        key="apply-cure",
    )
    return options[int(number) - 1], is_applied


@st.cache_resource(max_entries=32, show_spinner=False)
def _cures(
    description: str, locked: tuple[str, ...], surface_only: bool, _mechanism: Mechanism
) -> Rationalized:
    return rationalize(_mechanism, locked, surface_only, _OPTIONS)
