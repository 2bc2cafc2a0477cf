"""Structures by need, each ready to open in the workbench."""

import streamlit as st

from kb.api import atlas, structures
from kb.api.structures import operations as asked
from kb.atlas.request import Request
from kb.atlas.structures import Need
from kb.drawing.chain import Marks, scheme_svg
from kb.text import msg, plural

from .. import navigation, options
from ..language import plain, t
from ..panels import chains

_MOST_INPUTS = 4
_COUNTED_AHEAD = 20
"""Pages. There can be millions of structures, so counting stops a little past the page that is shown."""
_JOINTS = {
    "any": msg("turns or slides"),
    "revolute": msg("turns"),
    "prismatic": msg("slides"),
}


def show() -> None:
    st.title(t(msg("Find a structure")))
    st.caption(
        t(
            msg(
                "Every planar linkage that meets your need, each once. The ground is brown, inputs are red, "
                "the output is green, and a box is a prismatic joint."
            )
        )
    )
    request, need = _need()
    most = chains.current_page((request, need), structures.MAX_OFFSET) // _COUNTED_AHEAD * _COUNTED_AHEAD
    most = (most + 2 * _COUNTED_AHEAD) * chains.PAGE_SIZE
    with st.spinner(t(msg("Enumerating"))):
        total = _count(request, need, most + 1)
    page = chains.current_page((request, need), total)
    words = plural("{n} structure", "{n} structures", total)
    if total > most:
        words = msg("More than {n} structures", n=most)
    chains.pager(page, total, words)
    if not total:
        st.info(t(msg("None meets all of that. Add links or drop a demand.")))
    for entry, card in chains.cards(_page(request, need, page)):
        with card:
            _card(entry)
    chains.pager(page, total)


def _numbers(numbers: range) -> dict[str, str]:
    return {str(number): str(number) for number in numbers}


def _need() -> tuple[Request, Need]:
    boxes = st.columns([2, 2, 2, 3, 3])
    with boxes[0]:
        inputs = int(options.choice(asked.INPUTS, _numbers(range(1, _MOST_INPUTS + 1))))
    with boxes[1]:
        sizes = _numbers(range(inputs + 3, structures.MAX_LINKS + 1, 2))
        links = int(options.choice(asked.LINKS, sizes, str(inputs + 5)))
    with boxes[3]:
        drive = options.choice(asked.DRIVE, _JOINTS)
    with boxes[4]:
        outputs = {"none": msg("not marked"), **_JOINTS}
        output = options.choice(asked.OUTPUT, outputs)
    with boxes[2]:
        least = inputs * (drive == "prismatic") + (output == "prismatic")
        sliders = int(options.choice(asked.SLIDERS, _numbers(range(least, max(least + 1, links - 1)))))
    dyads_only = options.flag(asked.DYADS_ONLY, name="dyads")
    return structures.checked_need(
        links, inputs, sliders, drive, None if output == "none" else output, dyads_only
    )


@st.cache_data(max_entries=256, show_spinner=False)
def _count(request: Request, need: Need, most: int) -> int:
    return structures.count_structures(request, need, most)


@st.cache_data(max_entries=256, show_spinner=False)
def _page(request: Request, need: Need, page: int) -> list[structures.StructureSummary]:
    return structures.page(request, need, (page - 1) * chains.PAGE_SIZE, chains.PAGE_SIZE)


def _card(entry: structures.StructureSummary) -> None:
    found = structures.find_structure(entry["id"])
    groups = chains.coloured(entry["assur_groups"])
    marks = Marks(
        found.ground, found.inputs, found.sliders, found.output, groups, numbered=True, lettered=True
    )
    chains.pictures((scheme_svg(found.chain, marks), entry["id"]))
    navigation.link("chain", entry["name"] or msg("Its chain"), id=entry["inversion"])
    # As code, or Markdown takes the id for an e-mail address.
    st.caption(plain(atlas.formula(found.input_links, entry["assur_groups"])) + f"  \n`{entry['id']}`")
    chains.workbench_button(entry["id"])
