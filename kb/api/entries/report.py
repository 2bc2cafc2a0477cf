"""Any list or entry, for people. Each subject's report is imported only when it is asked for."""

from collections.abc import Sequence
from typing import Any

from kb.api.entries import from_api
from kb.api.report import NOTHING_FOUND, Heading, Hint, Paragraph, Report, Table
from kb.api.stored import names_to_type
from kb.text import msg, msg_in

_TOPICS = {"mechanism": "stored", "joint_type": "tools", "calculator": "calculators", "chain": "atlas"}
_MOST_NAMED = 12
_NAME, _SOURCE = msg("Name"), msg("Source")
_MECHANISM_COLUMNS = {
    "name": _NAME,
    "title": msg("Title"),
    "links": msg_in("report", "Links"),
    "mobility": msg_in("report", "Mobility"),
    "converts": msg("Converts"),
}
_COLUMNS_AT = {
    "calculators": "calculators.report.LIST_COLUMNS",
    "chains": "atlas.report.COLUMNS",
    "assur-groups": "atlas.report.GROUP_COLUMNS",
}


def listed(kind: str, entries: Sequence[Any]) -> Report:
    if not entries:
        yield NOTHING_FOUND
    elif kind == "mechanisms":
        named = zip(entries, names_to_type(entries), strict=True)
        yield Table.of(_MECHANISM_COLUMNS, (entry | {"name": name} for entry, name in named))
    elif kind == "sources":
        yield Table.of({"key": _NAME, "citation": _SOURCE}, entries)
    elif kind == "materials":
        yield Table.of(
            {"name": _NAME, **from_api("selection.report.MATERIAL_COLUMNS"), "source": _SOURCE}, entries
        )
    elif kind in _COLUMNS_AT:
        yield Table.of(from_api(_COLUMNS_AT[kind]), entries)
    else:
        yield from_api("pairs.report.listed")(kind, entries)


def shown(entry: dict[str, Any]) -> Report:
    yield from from_api(f"{_TOPICS.get(entry['kind'], 'pairs')}.report.shown")(entry)
    if entry["kind"] == "pair":
        if names := entry["mechanisms"]:
            yield Heading(msg("Mechanisms"))
            yield Paragraph(", ".join(names[:_MOST_NAMED]))
        if len(names) > _MOST_NAMED:
            everything = msg("All {n}: kb list mechanisms --pair {code}")
            yield Hint(everything.format(n=len(names), code=entry["code"]))
        yield from_api("tools.report.in_other_tools")(entry["equivalents"])
    if entry["kind"] in ("pair", "mechanism"):
        yield from from_api("calculators.report.links")(entry["calculators"])
