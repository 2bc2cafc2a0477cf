"""The revisions of one of the user's own mechanisms, and those that were removed."""

import streamlit as st

from kb.api.report import Link, Table
from kb.api.stored import history, report
from kb.text import msg

from ..access import may_write
from ..bench import open_in_workbench
from ..language import t
from ..messages import errors_shown
from ..report import show_report
from . import keeping, scheme

_MOST_ROWS = 12


def show(name: str) -> None:
    entries = history.history(name)
    last = entries[-1]["revision"]
    earlier = {
        entry["revision"]: " · ".join(filter(None, [str(entry["revision"]), report.moment(entry)]))
        for entry in reversed(entries)
        if entry["action"] != "removed" and not entry["current"]
    }
    listed, chosen = st.columns([6, 5], gap="large")
    with listed:
        show_report([report.revisions(entries[::-1])._replace(most=_MOST_ROWS)])
    with chosen, errors_shown():
        if not earlier:
            st.caption(t(msg("It has no earlier revisions.")))
        elif not may_write():
            st.caption(t(msg("This dashboard is read-only: earlier revisions cannot be opened here.")))
        else:
            label, key = t(msg("Earlier revision")), f"revision:{name}:{last}"
            _earlier(name, st.selectbox(label, earlier, format_func=earlier.__getitem__, key=key), last)


def _earlier(name: str, number: int, last: int) -> None:
    def bring_back() -> None:
        with keeping.outcome_kept():
            history.bring_back(name, number, if_revision=last)
            keeping.announce(msg("Revision {number} is brought back.", number=number))

    mechanism = history.load_revision(name, number)
    with st.container(horizontal=True):
        label = t(msg("Bring it back"))
        st.button(label, key="bring_back", type="primary", icon=":material/history:", on_click=bring_back)
        if st.button(t(msg("Open in the workbench")), key="open_revision"):
            open_in_workbench(mechanism, {name: last})
    scheme.show(mechanism, still=True)


def removed() -> None:
    """Links to the pages where they can be brought back."""
    if may_write() and (entries := history.removed()):
        with st.expander(
            t(msg("Removed mechanisms ({count})", count=len(entries))), icon=":material/history:"
        ):
            rows = [
                (Link(entry["name"], "mechanism", {"name": f"user/{entry['name']}"}), report.moment(entry))
                for entry in reversed(entries)
            ]
            show_report([Table((msg("Name"), msg("Removed, UTC")), rows)])
