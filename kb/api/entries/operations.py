"""`list` and `show`."""

from typing import Any

from kb.api import entries
from kb.api.entries import report
from kb.api.operation import Option, Outcome, operation
from kb.api.stored import MechanismSummary
from kb.text import Text

LIST = Option(
    "kind",
    str,
    Text("Kind of entry", "Вид записей"),
    Text("One of: {kinds}.", "Один из списков: {kinds}.").format(kinds=" ".join(entries.LISTS)),
    required=True,
    positional=True,
    metavar="KIND",
)
ALL = Option("all", bool, Text("Also what the paper leaves out", "Также то, что не вошло в статью"), default=False)
SEARCH = Option(
    "search",
    str,
    Text("Name or use", "Название или применение"),
    Text("Mechanisms with these words.", "Механизмы с этими словами."),
)
FUNCTION = Option(
    "function",
    str,
    Text("Function", "Назначение"),
    Text("Mechanisms that serve this function.", "Механизмы этого назначения."),
)
FAMILY = Option(
    "family", str, Text("Family", "Семейство"), Text("Mechanisms of this family.", "Механизмы этого семейства.")
)
PAIR = Option(
    "pair",
    str,
    Text("Pair", "Пара"),
    Text("Mechanisms with this pair or type of joint.", "Механизмы с этой парой."),
)
LINKS = Option(
    "links",
    int,
    Text("Links", "Число звеньев"),
    Text("Mechanisms of so many links.", "Механизмы с этим числом звеньев, включая стойку."),
)
MOBILITY = Option(
    "mobility",
    int,
    Text("Mobility", "Число степеней свободы"),
    Text("Mechanisms of this mobility.", "Механизмы с этим числом степеней свободы."),
)
ORIGIN = Option(
    "origin",
    str,
    Text("The catalogue's mechanisms, or your own", "Механизмы каталога или ваши"),
    metavar="catalogue|user",
)
FILTERS = (SEARCH, FUNCTION, FAMILY, PAIR, LINKS, MOBILITY, ORIGIN)
KIND = Option(
    "kind",
    str,
    Text("Choose among entries of one name", "Выбрать среди записей с одним именем"),
    choices=tuple(entries.SHOWN),
)


@operation("list", Text("List one kind of entry.", "Вывести список записей одного вида."), LIST, ALL, *FILTERS)
def listing(kind: str, all: bool, **filters: Any) -> Outcome:
    found = entries.listing(kind, all, **filters)
    # Only mechanisms can be filtered down to none.
    return Outcome(found, report.listed(entries.list_kind(kind), found), columns=MechanismSummary.__annotations__)


@operation(
    "show",
    Text(
        "Show one surface, overlap, complex, pair, mechanism, type of joint, calculator or chain.",
        "Показать поверхность, наложимость, комплекс, пару, механизм, тип пары, калькулятор или цепь.",
    ),
    Option(
        "name",
        str,
        Text("Such as ШЖ3, four-bar or hinge", "Например, ШЖ3, four-bar, hinge"),
        required=True,
        positional=True,
        words=True,
    metavar="CODE",
    ),
    KIND,
)
def show(name: str, kind: str | None) -> Outcome:
    entry = entries.show(name, kind)
    return Outcome(entry, report.shown(entry))
