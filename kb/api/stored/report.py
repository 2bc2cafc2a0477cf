"""A stored mechanism, for people."""

from kb.api.report import Facts, Heading, Paragraph, Report, Table, link_names, pair_links
from kb.api.stored import ShownMechanism
from kb.model.link_names import link_titles
from kb.text import Text


def shown(entry: ShownMechanism) -> Report:
    yield Heading(entry["title"])
    yield from about(entry)
    titles = _link_titles(entry)
    kinds = {kind["type"]: kind for kind in entry["joint_types"]}
    yield Table(
        (Text("Joint", "Пара"), Text("Type", "Тип"), Text("Links", "Звенья"), Text("Pairs", "Исполнения")),
        [
            (name, kinds[x["type"]]["title"], link_names(x["links"], titles), pair_links(kinds[x["type"]]["pairs"]))
            for name, x in entry["mechanism"]["joints"].items()
        ],
    )


def _link_titles(entry: ShownMechanism) -> dict[str, Text]:
    joints = entry["mechanism"]["joints"].values()
    return link_titles(dict.fromkeys(link for joint in joints for link in joint["links"]), entry["name"])


def about(entry: ShownMechanism) -> Report:
    yield Paragraph(entry["description"] or "")
    yield Facts(
        [
            (Text("Converts", "Преобразует"), entry["converts"]),
            (Text("Uses", "Применение"), entry["uses"]),
            (Text("Links, with the ground", "Число звеньев, включая стойку"), entry["links"]),
            (Text("Joints", "Число кинематических пар"), entry["joints"]),
            (Text("Mobility", "Число степеней свободы"), entry["mobility"]),
            (Text("Ground", "Стойка"), _link_titles(entry)[entry["mechanism"]["ground"]]),
            (Text("Source", "Источник"), entry["source"]),
            (Text("Name in commands", "Имя в командах"), entry["name"]),
        ]
    )
