"""One chain: its inversions, their Assur groups, and the mechanisms built on it."""

from dataclasses import replace

import streamlit as st

from kb.api import atlas
from kb.api.atlas.shapes import Drive, GroupOfLinks, Inversion
from kb.api.structures import find_structure
from kb.atlas.chain import Chain
from kb.drawing.chain import Marks, graph_svg, scheme_svg
from kb.text import Text, join, msg, plural

from .. import navigation, state
from ..language import plain, t
from ..messages import errors_shown, show_notes
from ..panels import chains

_GALLERY = msg("All chains of this size")


def show() -> None:
    with errors_shown():
        _show(atlas.show(st.query_params.get("id", "6-ab220")))
        return
    navigation.link("atlas", navigation.VIEWS["atlas"].title)


def _show(answer: atlas.ShownChain) -> None:
    chain, _ = atlas.find_chain(answer["id"])
    kind = msg("Chain") if chain.dof else msg("Baranov truss")
    name = t(answer["name"] or kind)
    navigation.heading(name[0].upper() + name[1:])
    st.code(chain.id, language=None, wrap_lines=True, width="content")
    sizes = (
        plural("{n} link", "{n} links", chain.links),
        plural("{n} hinge", "{n} hinges", chain.hinges),
        msg("mobility {dof}", dof=chain.dof),
    )
    st.markdown(plain(join(" · ", (*sizes, chains.traits(answer)))))
    chains.pictures(
        (scheme_svg(chain, Marks(numbered=True)), t(kind)), (graph_svg(chain), t(msg("Its graph")))
    )
    if chain.links <= atlas.MAX_PAGED_LINKS:
        navigation.link("atlas", _GALLERY, links=chain.links, dof=chain.dof)
    show_notes(answer["notes"])
    st.subheader(t(msg("Inversions")) if chain.dof else t(msg("Assur groups")))
    st.caption(
        t(
            msg(
                "Each distinct choice of the ground (brown, dashed). Inputs are red, and each Assur group "
                "has its own colour. The formula gives them in solving order: the class, then the links."
            )
        )
        if chain.dof
        else t(msg("Take away any one link (brown, dashed), and an Assur group is left."))
    )
    asked_first = sorted(
        answer["inversion_list"], key=lambda inversion: inversion["id"] != answer["inversion"]
    )
    for inversion, card in chains.cards(asked_first):
        with card:
            _inversion(chain, inversion, answer)


def _inversion(chain: Chain, inversion: Inversion, answer: atlas.ShownChain) -> None:
    kind = msg("Inversion") if chain.dof else msg("Group")
    title = inversion["name"] or kind + f" @{inversion['ground']}"
    badge = t(msg(" :blue-badge[selected]"))
    st.markdown(f"**{plain(title)}**" + badge * (inversion["id"] == answer["inversion"]))
    role = msg("Ground: link ") if chain.dof else msg("Without link ")
    st.caption(plain(role + join(msg(" or "), map(str, inversion["alike"]))))
    picture = st.container()
    marks = Marks(ground=inversion["ground"], numbered=True)
    if inversion["drives"]:
        drive = _chosen_drive(inversion)
        marks = replace(marks, groups=chains.coloured(drive["assur_groups"]))
        st.caption("  \n".join(plain(_group_in_words(group)) for group in drive["assur_groups"]))
        if drive["structure"]:
            marks = replace(marks, inputs=find_structure(drive["structure"]).inputs)
            chains.workbench_button(drive["structure"])
    elif not answer["notes"]:
        st.caption(t(msg("The inputs cannot all stand on this ground.")))
    with picture:
        chains.pictures((scheme_svg(chain, marks), t(title)))
    built = [mechanism for mechanism in answer["mechanisms"] if mechanism["inversion"] == inversion["id"]]
    if built:
        st.caption(t(msg("Mechanisms")))
    for mechanism in built:
        navigation.link("mechanism", mechanism["title"], name=mechanism["key"])


def _chosen_drive(inversion: Inversion) -> Drive:
    drives = {"-".join(map(str, drive["inputs"])): drive for drive in inversion["drives"]}
    formulas = {
        key: plain(atlas.formula(drive["inputs"], drive["assur_groups"])) for key, drive in drives.items()
    }
    if len(drives) == 1:
        st.markdown(next(iter(formulas.values())))
        return inversion["drives"][0]
    label = t(msg("Inputs and Assur groups"))
    return drives[state.choice(f"inputs{inversion['ground']}", label, formulas, widget=st.radio)]


def _group_in_words(group: GroupOfLinks) -> Text:
    return msg(
        "{links}: class {rank}, order {order}",
        links=",".join(map(str, group["links"])),
        rank=atlas.roman(group["class"]),
        order=group["order"],
    )
