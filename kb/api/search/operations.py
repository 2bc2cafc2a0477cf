"""`search`."""

from kb.api import search as api
from kb.api.operation import Option, Outcome, operation
from kb.api.report import NOTHING_FOUND, Table
from kb.text import Text

SOUGHT = Option(
    "text",
    str,
    Text("Pairs, mechanisms, chains and calculators", "Пары, механизмы, цепи и калькуляторы"),
    Text("In either language.", "На любом из двух языков."),
    required=True,
    positional=True,
    words=True,
    metavar="WORDS",
    parameter="q",
)


@operation(
    "search",
    Text("Search pairs, mechanisms, chains and calculators.", "Искать пары, механизмы, цепи и калькуляторы."),
    SOUGHT,
    result=list[api.Found],
    served="lookup",
)
def search(text: str) -> Outcome:
    found = api.search(text)
    table = Table(
        (Text("Kind", "Вид"), Text("Name", "Имя"), Text("Title", "Название")),
        [(api.KINDS[hit["kind"]], hit["name"], hit["title"]) for hit in found],
    )
    return Outcome(found, [table if found else NOTHING_FOUND], columns=api.Found.__annotations__)
