"""Chains for people: `kb show`, and the columns of `kb list`."""

from kb.api.atlas import ChainSummary, ShownChain, formula
from kb.api.report import Facts, Heading, Notes, Report, Table
from kb.text import Text, join, msg

COLUMNS: dict[str, Text | str] = {
    "id": "id",
    "links": msg("links"),
    "dof": msg("mobility"),
    "assortment": msg("assortment"),
    "inversions": msg("inversions"),
    "name": msg("name"),
}
GROUP_COLUMNS: dict[str, Text | str] = {
    "id": "id",
    "links": msg("links"),
    "class": msg("class"),
    "order": msg("order"),
    "name": msg("name"),
}


def hinges(entry: ChainSummary) -> str:
    return " ".join([f"{first}-{second}" for first, second in entry["edges"]])


def shown(answer: ShownChain) -> Report:
    kind = msg("Chain") if answer["dof"] else msg("Baranov truss")
    yield Heading(join(": ", filter(None, (kind + f" {answer['id']}", answer["name"]))))
    yield Facts(
        [
            (COLUMNS["links"], answer["links"]),
            (COLUMNS["dof"], answer["dof"]),
            (msg("binary, ternary… links"), answer["assortment"]),
            (msg("fractionated"), answer["fractionated"]),
            (msg("planar graph"), answer["planar"]),
            (msg("hinges"), hinges(answer)),
            ("graph6", answer["graph6"]),
        ]
    )
    yield Table(
        (
            msg("inversion"),
            COLUMNS["name"],
            msg("ground"),
            msg("inputs and Assur groups"),
            msg("mechanisms"),
        ),
        (
            (
                inversion["id"],
                inversion["name"],
                join(msg(" or "), map(str, inversion["alike"])),
                "\n".join(formula(drive["inputs"], drive["assur_groups"]) for drive in inversion["drives"]),
                "\n".join(
                    found["name"] for found in answer["mechanisms"] if found["inversion"] == inversion["id"]
                ),
            )
            for inversion in answer["inversion_list"]
            if answer["inversion"] in (None, inversion["id"])
        ),
    )
    yield Notes(answer["notes"])
