"""What other tools call a pair."""

import streamlit as st

from kb.api.tools import equivalents, spelt
from kb.text import msg

from ..language import plain, t


def show(code: str) -> None:
    """For a pair's code or one of our joint types."""
    rows = [
        f"| {plain(row['tool'])} | {plain(spelt(row))}"
        + (f" :gray[({plain(row['note'])})]" if row["note"] else "")
        + " |"
        for row in equivalents(code)
    ]
    st.markdown("\n".join([t(msg("| Tool | Name there |")), "|---|---|", *rows]))
    st.caption(t(msg("Matched by freedoms. Where a tool has no such joint, those with + give it together.")))
