"""Joint types and their names in other tools, for people."""

from collections.abc import Sequence

from kb.api.report import Facts, Heading, Report, Table
from kb.api.tools import Equivalent, ShownJointType, spelt
from kb.text import LANGUAGES, Text, join


def in_other_tools(equivalents: Sequence[Equivalent]) -> Table:
    return Table(
        (Text("Tool", "Программа"), Text("Name there", "Название в ней"), Text("Note", "Примечание")),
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
            (Text("Named so in", "Так называется в"), join(", ", meanings)),
            (Text("Degrees of freedom", "Число степеней свободы"), answer["dof"]),
            (Text("Freedoms", "Движения"), answer["freedoms"]),
            (Text("Pairs", "Пары"), answer["pairs"]),
            (Text("Type in a file", "Тип в файле"), answer["type"]),
            (Text("Type in [couplings]", "Тип в [couplings]"), answer["coupling"]),
        ]
    )
    yield in_other_tools(answer["equivalents"])
