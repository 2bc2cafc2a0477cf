"""The sources, and where the knowledge base differs from them."""

import streamlit as st

from kb.api.errata import Erratum, list_errata, list_sources
from kb.text import msg

from ..language import plain, t
from ..panels import errata


def show() -> None:
    st.title(t(msg("Sources and errata")), anchor=False)
    st.markdown(
        t(
            msg(
                "What can be derived is computed here; the rest is cited. Where a source and the computation "
                "differ, both are kept, with the reason."
            )
        )
    )
    citations = {source["key"]: source["citation"] for source in list_sources()}
    by_source: dict[str, list[Erratum]] = {}
    for erratum in list_errata():
        by_source.setdefault(erratum["source"], []).append(erratum)
    st.subheader(t(msg("Errata")), anchor=False)
    for place, (source, found) in enumerate(by_source.items()):
        with st.expander(f"{plain(citations[source])} :gray-badge[{len(found)}]", expanded=not place):
            errata.show(found)
    st.subheader(t(msg("Sources")), anchor=False)
    st.markdown("\n".join(f"1. {plain(citation)}" for citation in sorted(t(list(citations.values())))))
