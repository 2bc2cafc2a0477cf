"""Removing overconstraint: the options, before and after, and a button that applies one."""

import streamlit as st

from kb.api.pairs.shapes import CONTACTS
from kb.api.rationalize import Rationalized, report, summary
from kb.api.rationalize import operations as asked
from kb.model.mechanism import Mechanism
from kb.text import join, msg

from .. import options
from ..language import t
from ..messages import errors_shown, show_notes
from ..report import show_report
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
        locked = options.choices(asked.LOCK, free, placeholder=t(msg("None")))
    with contact:
        surface_only = options.flag(asked.SURFACE_ONLY, name="surface")
    with st.spinner(t(msg("Looking for options…"))):
        answer = _options(mechanism.model_dump_json(), tuple(locked), surface_only, mechanism)
    show_notes(answer["notes"])
    if not answer["options"]:
        return None
    number, is_applied = _chosen(answer)
    option = answer["options"][number - 1]
    rational = Mechanism.from_dict(option["mechanism"])
    # A compound hinge also changes when it only loses a link.
    changed = [
        *option["changes"],
        *(n for n, j in mechanism.joints.items() if rational.joints[n].links != j.links),
    ]
    sides = (
        (msg("Before"), mechanism, answer["redundant"], "before"),
        (msg("After"), rational, 0, "after"),
    )
    for column, (title, drawn, redundant, key) in zip(st.columns(2), sides, strict=True):
        with column.container(border=True):
            st.markdown(f"**{t(title)}** · {t(report.counts(redundant, answer['mobility']))}")
            scheme.show(drawn, highlight=changed, key=key)
    show_report([report.new_joints(answer, number)])
    return rational if is_applied else None


def _chosen(answer: Rationalized) -> tuple[int, bool]:
    labels = {
        str(number): join("", (f"{number}. ", summary(option), " · ", CONTACTS[option["contact"]]))
        for number, option in enumerate(answer["options"], 1)
    }
    choosing, applying = st.columns([3, 2], vertical_alignment="bottom")
    with choosing:
        number = options.choice(asked.OPTION, labels, help=None)
    is_applied = applying.button(
        t(msg("Apply this option")),
        type="primary",
        icon=":material/check:",
        key="apply-option",
    )
    return int(number), is_applied


@st.cache_resource(max_entries=32, show_spinner=False)
def _options(
    description: str, locked: tuple[str, ...], surface_only: bool, _mechanism: Mechanism
) -> Rationalized:
    return asked.rationalize(mechanism=_mechanism, lock=locked, surface_only=surface_only, top=_OPTIONS).data
