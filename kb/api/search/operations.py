"""`search`."""

from kb.api import search as api
from kb.api.operation import Option, Outcome, operation
from kb.api.report import NOTHING_FOUND, Table
from kb.text import msg

_MOST_PRINTED = 100
SOUGHT = Option(
    "text",
    str,
    msg("Pairs, mechanisms, chains and calculators"),
    msg("In either language."),
    required=True,
    positional=True,
    words=True,
    metavar="WORDS",
    parameter="q",
)


@operation(
    "search",
    msg("Search pairs, mechanisms, chains and calculators."),
    SOUGHT,
    result=list[api.Found],
    served="lookup",
)
def search(text: str) -> Outcome:
    found = api.search(text)
    table = Table(
        (msg("Kind"), msg("Name"), msg("Title")),
        [(api.KINDS[hit["kind"]], hit["name"], hit["title"]) for hit in found],
        most=_MOST_PRINTED,
    )
    return Outcome(found, [table if found else NOTHING_FOUND], columns=api.Found.__annotations__)
