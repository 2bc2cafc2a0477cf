"""A stored mechanism, for people."""

from kb.api.report import Facts, Heading, Hint, Paragraph, Report, Table, link_names, pair_links
from kb.api.stored import ShownMechanism
from kb.api.stored.history import HistoryEntry
from kb.formats.description import listed
from kb.model.link_names import link_titles
from kb.text import Text, msg, msg_in


def shown(entry: ShownMechanism) -> Report:
    yield Heading(entry["title"])
    titles = _link_titles(entry)
    yield from about(entry)
    yield Facts(
        [
            (msg("Links, with the ground"), entry["links"]),
            (msg("Joints"), entry["joints"]),
            (msg("Ground"), titles[entry["mechanism"]["ground"]]),
        ]
    )
    kinds = {kind["type"]: kind for kind in entry["joint_types"]}
    yield Table(
        (msg("Joint"), msg("Type"), msg("Links"), msg_in("shown", "Pairs")),
        [
            (
                name,
                kinds[x["type"]]["title"],
                link_names(x["links"], titles),
                pair_links(kinds[x["type"]]["pairs"]),
            )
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
            (msg("Converts"), entry["converts"]),
            (msg("Uses"), entry["uses"]),
            (msg("Mobility"), entry["mobility"]),
            (msg("Source"), entry["source"]),
            (msg("Name in commands"), entry["name"]),
            (msg("Revision"), entry["revision"]),
        ]
    )


def history(entries: list[HistoryEntry]) -> Report:
    yield revisions(entries)
    if len(entries) > 1:
        yield Hint(msg("--restore N brings a revision back."))


def revisions(entries: list[HistoryEntry]) -> Table:
    actions = {"saved": msg("saved"), "restored": msg("brought back"), "removed": msg("removed")}
    return Table(
        (msg("Revision"), msg("Time, UTC"), msg("Event"), msg("What changed")),
        [
            (
                entry["revision"],
                moment(entry),
                actions[entry["action"]] + (msg(", current") if entry["current"] else ""),
                listed(entry["changes"], 6),
            )
            for entry in entries
        ],
    ).without_empty_columns()


def removed(entries: list[HistoryEntry]) -> Report:
    if not entries:
        yield Paragraph(msg("There are no removed mechanisms to bring back."))
    yield Table((msg("Name"), msg("Removed, UTC")), [(entry["name"], moment(entry)) for entry in entries])


def moment(entry: HistoryEntry) -> str:
    return (entry["time"] or "").replace("T", " ").removesuffix("Z")
