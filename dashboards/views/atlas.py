"""The gallery of planar chains and Baranov trusses."""

from dataclasses import replace
from functools import partial
from html import escape

import streamlit as st

from kb.api import atlas
from kb.api.atlas import operations as asked
from kb.atlas.request import Request
from kb.drawing.chain import graph_svg, scheme_svg
from kb.text import msg, msg_in

from .. import navigation, options, warming
from ..language import t
from ..panels import cards, chains

_ANY = msg("any")
_MOST_FREEDOMS = 7


def show() -> None:
    st.title(t(msg("Atlas of chains")))
    st.caption(
        t(
            msg(
                "Every planar kinematic chain of hinged links with no rigid part, computed from the "
                "definition. Beside each stands its graph: a vertex for a link, an edge for a hinge."
            )
        )
    )
    request = _filters()
    with st.spinner(t(msg("Enumerating; the first large request also compiles."))):
        totals = _count(request)
    page = chains.current_page(request, totals["count"])
    chains.pager(page, totals["count"], atlas.count_in_words(request, totals))
    if not totals["count"]:
        st.info(t(msg("None has all these properties. Loosen a filter.")))
    cards.grid(map(_card, _page(request, page)), "24rem")
    if page * chains.PAGE_SIZE < totals["count"]:
        warming.prepare(partial(_drawings, entry["id"]) for entry in _page(request, page + 1))
    chains.pager(page, totals["count"])
    navigation.link("structures", msg("Find a structure for your need"))
    st.caption(t(msg("For more links, and for JSON, CSV or graph6, use the command `kb atlas`.")))


def _filters() -> Request:
    boxes = st.columns([3, 2, 5, 3, 3])
    with boxes[0]:
        freedoms = {str(dof): str(dof) for dof in range(1, _MOST_FREEDOMS + 1)}
        trusses = {"0": msg("0: Baranov trusses")}
        dof = int(options.choice(asked.DOF, {**trusses, **freedoms}, "1"))
    with boxes[1]:
        sizes = {str(links): str(links) for links in range(dof + 3, atlas.MAX_PAGED_LINKS + 1, 2)}
        links = int(options.choice(asked.LINKS, sizes, str(dof + 7), help=None))
    request = atlas.checked_request(links, dof, baranov=not dof)
    with boxes[2]:
        possible = {",".join(map(str, counts)): counts for counts in request.assortments}
        words = {key: chains.assortment_in_words(counts) for key, counts in possible.items()}
        assortment = options.choice(asked.ASSORTMENT, {"any": _ANY, **words}, help=None)
    with boxes[3]:
        cuts = {"any": msg_in("either", "any"), "no": msg("no"), "yes": msg("yes")}
        fractionated = options.choice(asked.FRACTIONATED, cuts)
    with boxes[4]:
        graphs = {"any": _ANY, "yes": msg("planar"), "no": msg("not planar")}
        planar = options.choice(asked.PLANAR, graphs)
    answers = {"yes": True, "no": False}
    return replace(
        request,
        assortment=possible.get(assortment),
        fractionated=answers.get(fractionated),
        planar=answers.get(planar),
    )


@st.cache_data(max_entries=256, show_spinner=False)
def _count(request: Request) -> atlas.ChainCount:
    return atlas.count(request)


@st.cache_data(max_entries=256, show_spinner=False)
def _page(request: Request, page: int) -> list[atlas.ChainSummary]:
    return atlas.page(request, (page - 1) * chains.PAGE_SIZE, chains.PAGE_SIZE)


def _drawings(chain_id: str) -> tuple[str, str]:
    """Slow only the first time, when the chain is laid out."""
    chain, _ = atlas.find_chain(chain_id)
    return scheme_svg(chain), graph_svg(chain)


def _card(entry: atlas.ChainSummary) -> str:
    scheme, graph = _drawings(entry["id"])
    pictures = chains.side_by_side((scheme, t(msg("The chain"))), (graph, t(msg("Its graph"))))
    title = entry["name"] + f" · {entry['id']}" if entry["name"] else entry["id"]
    words = cards.words(title, f"<small>{escape(t(chains.traits(entry)))}</small>")
    return cards.linked(pictures + words, "chain", id=entry["id"])
