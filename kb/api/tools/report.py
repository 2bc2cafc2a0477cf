"""Joint types and their names in other tools, for people."""

from collections.abc import Sequence

from kb.api.report import Facts, Heading, Report, Table
from kb.api.tools import Equivalent, ShownJointType, spelt
from kb.text import LANGUAGES, Text, join, msg


def in_other_tools(equivalents: Sequence[Equivalent]) -> Table:
    return Table(
        (msg("Tool"), msg("Name there"), msg("Note")),
        [(row["tool"], spelt(row), row["note"]) for row in equivalents],
    ).without_empty_columns()


def shown(answer: ShownJointType) -> Report:
    name, title = answer["name"], answer["title"]
    yield Heading(Text(*(name if name == words else f"{name}: {words}" for words in map(title, LANGUAGES))))
    meanings = (
        join("", (f"{x['tool']} {x['name']}", *((" (", x["note"], ")") if x["note"] else ())))
        for x in answer["meanings"]
    )
    yield Facts(
        [
            (msg("Named so in"), join(", ", meanings)),
            (msg("Degrees of freedom"), answer["dof"]),
            (msg("Freedoms"), answer["freedoms"]),
            (msg("Pairs"), answer["pairs"]),
            (msg("Type in a file"), answer["type"]),
            (msg("Type in [couplings]"), answer["coupling"]),
        ]
    )
    yield in_other_tools(answer["equivalents"])
