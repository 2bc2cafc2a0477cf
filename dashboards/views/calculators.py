"""All the calculators, by subject."""

from itertools import groupby

import streamlit as st

from kb.api.calculators import list_calculators
from kb.text import msg

from ..language import t
from ..panels.calculators import show_cards


def show() -> None:
    st.title(t(msg("Calculators")), anchor=False)
    st.caption(
        t(
            msg(
                "Each opens on a worked example, with its plots, its formulas and its source. The page of a "
                "pair or a mechanism opens its own calculators with its values filled in."
            )
        )
    )
    for title, entries in groupby(list_calculators(), lambda entry: entry["subject_title"]):
        st.subheader(t(title), anchor=False)
        show_cards(entries)
