"""`list` and `show`."""

from typing import Any

from kb.api import entries
from kb.api.entries import report
from kb.api.operation import Option, Outcome, operation
from kb.api.stored import MechanismSummary
from kb.text import msg, msg_in

LIST = Option(
    "kind",
    str,
    msg("Kind of entry"),
    msg("One of: {kinds}.", kinds=" ".join(entries.LISTS)),
    required=True,
    positional=True,
    metavar="KIND",
)
ALL = Option("all", bool, msg("Also what the paper leaves out"), default=False)
SEARCH = Option(
    "search",
    str,
    msg("Name or use"),
    msg("Mechanisms with these words."),
)
FUNCTION = Option(
    "function",
    str,
    msg("Function"),
    msg("Mechanisms that serve this function."),
)
FAMILY = Option("family", str, msg("Family"), msg("Mechanisms of this family."))
PAIR = Option(
    "pair",
    str,
    msg("Pair"),
    msg("Mechanisms with this pair or type of joint."),
)
LINKS = Option(
    "links",
    int,
    msg_in("operations", "Links"),
    msg("Mechanisms of so many links."),
)
MOBILITY = Option(
    "mobility",
    int,
    msg("Mobility"),
    msg("Mechanisms of this mobility."),
)
ORIGIN = Option(
    "origin",
    str,
    msg("The catalogue's mechanisms, or your own"),
    metavar="catalogue|user",
)
FILTERS = (SEARCH, FUNCTION, FAMILY, PAIR, LINKS, MOBILITY, ORIGIN)
KIND = Option(
    "kind",
    str,
    msg("Choose among entries of one name"),
    choices=tuple(entries.SHOWN),
)


@operation("list", msg("List one kind of entry."), LIST, ALL, *FILTERS)
def listing(kind: str, all: bool, **filters: Any) -> Outcome:
    found = entries.listing(kind, all, **filters)
    # Only mechanisms can be filtered down to none.
    return Outcome(
        found, report.listed(entries.list_kind(kind), found), columns=MechanismSummary.__annotations__
    )


@operation(
    "show",
    msg("Show one surface, overlap, complex, pair, mechanism, type of joint, calculator or chain."),
    Option(
        "name",
        str,
        msg("Such as ШЖ3, four-bar or hinge"),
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
