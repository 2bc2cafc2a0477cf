"""Chains for people: `kb show`, and the columns of `kb list`."""

from kb.api.atlas import ChainSummary, ShownChain, formula
from kb.api.report import Facts, Heading, Notes, Report, Table
from kb.text import Text, join

COLUMNS: dict[str, Text | str] = {
    "id": "id",
    "links": Text("links", "звеньев"),
    "dof": Text("mobility", "подвижность"),
    "assortment": Text("assortment", "состав"),
    "inversions": Text("inversions", "инверсий"),
    "name": Text("name", "название"),
}
GROUP_COLUMNS: dict[str, Text | str] = {
    "id": "id",
    "links": Text("links", "звеньев"),
    "class": Text("class", "класс"),
    "order": Text("order", "порядок"),
    "name": Text("name", "название"),
}


def hinges(entry: ChainSummary) -> str:
    return " ".join([f"{first}-{second}" for first, second in entry["edges"]])


def shown(answer: ShownChain) -> Report:
    kind = Text("Chain", "Цепь") if answer["dof"] else Text("Baranov truss", "Ферма Баранова")
    yield Heading(join(": ", filter(None, (kind + f" {answer['id']}", answer["name"]))))
    yield Facts(
        [
            (COLUMNS["links"], answer["links"]),
            (COLUMNS["dof"], answer["dof"]),
            (Text("binary, ternary… links", "двух-, трёхпарных… звеньев"), answer["assortment"]),
            (Text("fractionated", "есть разделяющее звено"), answer["fractionated"]),
            (Text("planar graph", "граф планарен"), answer["planar"]),
            (Text("hinges", "шарниры"), hinges(answer)),
            ("graph6", answer["graph6"]),
        ]
    )
    yield Table(
        (
            Text("inversion", "инверсия"),
            COLUMNS["name"],
            Text("ground", "стойка"),
            Text("inputs and Assur groups", "входные звенья и группы Ассура"),
            Text("mechanisms", "механизмы"),
        ),
        (
            (
                inversion["id"],
                inversion["name"],
                join(Text(" or ", " или "), map(str, inversion["alike"])),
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
