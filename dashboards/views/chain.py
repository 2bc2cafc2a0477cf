"""One chain: its inversions, their Assur groups, and the mechanisms built on it."""

from dataclasses import replace

import streamlit as st

from kb.api import atlas
from kb.api.atlas.shapes import Drive, GroupOfLinks, Inversion
from kb.api.structures import find_structure
from kb.atlas.chain import Chain
from kb.drawing.chain import Marks, graph_svg, scheme_svg
from kb.text import Text, counted, join

from .. import navigation, state
from ..language import plain, t
from ..messages import errors_shown, show_notes
from ..panels import chains

_GALLERY = Text("All chains of this size", "Все цепи этого размера")


def show() -> None:
    with errors_shown():
        _show(atlas.show(st.query_params.get("id", "6-ab220")))
        return
    navigation.link("atlas", navigation.VIEWS["atlas"].title)


def _show(answer: atlas.ShownChain) -> None:
    chain, _ = atlas.find_chain(answer["id"])
    kind = Text("Chain", "Цепь") if chain.dof else Text("Baranov truss", "Ферма Баранова")
    name = t(answer["name"] or kind)
    navigation.heading(name[0].upper() + name[1:])
    st.code(chain.id, language=None, wrap_lines=True, width="content")
    sizes = (
        counted(chain.links, ("link", "links"), ("звено", "звена", "звеньев")),
        counted(chain.hinges, ("hinge", "hinges"), ("шарнир", "шарнира", "шарниров")),
        Text("mobility {dof}", "подвижность {dof}").format(dof=chain.dof),
    )
    st.markdown(plain(join(" · ", (*sizes, chains.traits(answer)))))
    chains.pictures(
        (scheme_svg(chain, Marks(numbered=True)), t(kind)), (graph_svg(chain), t("Its graph", "Её граф"))
    )
    if chain.links <= atlas.MAX_PAGED_LINKS:
        navigation.link("atlas", _GALLERY, links=chain.links, dof=chain.dof)
    show_notes(answer["notes"])
    st.subheader(t("Inversions", "Инверсии") if chain.dof else t("Assur groups", "Группы Ассура"))
    st.caption(
        t(
            "Each distinct choice of the ground (brown, dashed). Inputs are red, and each Assur group "
            "has its own colour. The formula gives them in solving order: the class, then the links.",
            "Все различные способы выбрать стойку (коричневый пунктир). Входные звенья — красные, "
            "у каждой группы Ассура свой цвет. Формула строения перечисляет их "
            "в порядке расчёта: класс, затем звенья.",
        )
        if chain.dof
        else t(
            "Take away any one link (brown, dashed), and an Assur group is left.",
            "Если убрать любое одно звено (коричневый пунктир), останется группа Ассура.",
        )
    )
    asked_first = sorted(
        answer["inversion_list"], key=lambda inversion: inversion["id"] != answer["inversion"]
    )
    for inversion, card in chains.cards(asked_first):
        with card:
            _inversion(chain, inversion, answer)


def _inversion(chain: Chain, inversion: Inversion, answer: atlas.ShownChain) -> None:
    kind = Text("Inversion", "Инверсия") if chain.dof else Text("Group", "Группа")
    title = inversion["name"] or kind + f" @{inversion['ground']}"
    badge = t(" :blue-badge[selected]", " :blue-badge[выбрана]")
    st.markdown(f"**{plain(title)}**" + badge * (inversion["id"] == answer["inversion"]))
    role = Text("Ground: link ", "Стойка: звено ") if chain.dof else Text("Without link ", "Без звена ")
    st.caption(plain(role + join(Text(" or ", " или "), map(str, inversion["alike"]))))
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
        st.caption(
            t("The inputs cannot all stand on this ground.", "Все входы на этой стойке не разместить.")
        )
    with picture:
        chains.pictures((scheme_svg(chain, marks), t(title)))
    built = [mechanism for mechanism in answer["mechanisms"] if mechanism["inversion"] == inversion["id"]]
    if built:
        st.caption(t("Mechanisms", "Механизмы"))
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
    label = t("Inputs and Assur groups", "Входные звенья и группы Ассура")
    return drives[state.choice(f"inputs{inversion['ground']}", label, formulas, widget=st.radio)]


def _group_in_words(group: GroupOfLinks) -> Text:
    return Text("{links}: class {rank}, order {order}", "{links}: класс {rank}, порядок {order}").format(
        links=",".join(map(str, group["links"])), rank=atlas.roman(group["class"]), order=group["order"]
    )
