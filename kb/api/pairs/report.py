"""Surfaces, overlaps, complexes, pairs and errata, for people."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from kb.api.pairs.shapes import BASES, CLASSES, CONTACTS, FAMILIES, SIGNS, STATUSES, Alternative, Answer
from kb.api.report import Facts, Heading, Hint, Items, Notes, Report, Table
from kb.text import Text, join, msg, msg_in, plural

Entry = Mapping[str, Any]

_LABELS = {
    "letter": msg("Letter"),
    "code": msg("Code"),
    "slug": msg("Slug"),
    "name": msg_in("report", "Name"),
    "along": msg("Along"),
    "across": msg("Across"),
    "curvature_class": msg("Class"),
    "family": msg_in("report", "Family"),
    "examples": msg("Examples"),
    "status": msg("Status"),
    "point_contact": msg("At a point"),
    "reason": msg("Reason"),
    "complex": msg("Complex"),
    "sets": msg("Freedoms"),
    "spellings": msg("Also spelt"),
    "class": msg("Class"),
    "contact": msg("Contact"),
    "freedoms": msg("Freedoms"),
    "motion": msg("Motion"),
    "dof": msg("DOF"),
    "first_order_dof": msg("1st order"),
    "spin_range": msg("Spin of the samples"),
    "bodies": msg("Bodies"),
    "uses": msg("Used in"),
    "overlap": msg("Overlap"),
    "overlaps": msg("Overlaps"),
    "pairs": msg("Pairs"),
    "same_motion": msg("Same motion"),
    "match": msg("Match"),
    "basis": msg("Basis"),
    "source": msg("Source"),
    "printed": msg("The source prints"),
    "ours": msg("The knowledge base holds"),
}
# Where a label has a line to itself, it need not be cut short.
_LONG_LABELS = _LABELS | {
    "dof": msg("Number of freedoms"),
    "first_order_dof": msg("To first order"),
}
_WORDS: dict[str, Mapping[Any, Text | str]] = {
    "status": STATUSES,
    "contact": CONTACTS,
    "class": CLASSES,
    "basis": BASES,
    "family": FAMILIES,
    "along": SIGNS,
    "across": SIGNS,
    "match": {"exact": msg("exact"), "listed": msg("listed")},
}
_COLUMNS = {
    "surfaces": "letter name along across curvature_class examples",
    "overlaps": "code name status point_contact pairs reason",
    "complexes": "complex dof sets spellings pairs",
    "pairs": "code status class contact freedoms complex first_order_dof bodies",
    "errata": "source printed ours reason",
}
_FACTS = {
    "surface": "along across curvature_class family examples overlaps pairs basis",
    "overlap": "status reason pairs basis",
    "complex": "dof sets spellings pairs basis",
    "pair": "slug status reason overlap class contact complex freedoms motion dof first_order_dof spin_range "
    "uses same_motion basis source",
}


def _sets(sets: Iterable[Iterable[str]]) -> str:
    return " / ".join(map(" ".join, sets))


def _worded(entry: Entry) -> dict[str, Any]:
    worded = {key: _WORDS[key][value] if key in _WORDS else value for key, value in entry.items()}
    if "sets" in entry:
        worded["sets"] = _sets(entry["sets"])
    if entry.get("spin_range"):
        worded["spin_range"] = f"±{entry['spin_range']:.0f}°"
    return worded


def _table(keys: Iterable[str], entries: Iterable[Entry]) -> Table:
    return Table.of({key: _LABELS[key] for key in keys}, map(_worded, entries))


def listed(kind: str, entries: Sequence[Entry]) -> Table:
    """`surfaces`, `overlaps`, `complexes`, `pairs` or `errata`. A status that all share is left out."""
    one_status = len({entry.get("status") for entry in entries}) == 1
    return _table((key for key in _COLUMNS[kind].split() if key != "status" or not one_status), entries)


def facts(entry: Entry, keys: Iterable[str]) -> Facts:
    worded = _worded(entry)
    return Facts([(_LONG_LABELS[key], worded[key]) for key in keys])


def in_series(alternatives: Sequence[Alternative]) -> Report:
    if alternatives:
        yield Heading(msg("Pairs in series that give it"))
        yield Items([alternative["description"] for alternative in alternatives])


def verdict(answer: Answer, with_sets: bool = True) -> Text:
    exact = sum(pair["match"] == "exact" for pair in answer["pairs"])
    name = answer["complex"] or msg("Screw motion")
    found = plural("{n} pair", "{n} pairs", exact)
    sets = f" ({_sets(answer['sets'])})" * with_sets
    return join("", (name, sets, ": ", found if exact else msg("no pair gives it")))


def report(answer: Answer) -> Report:
    pairs: Sequence[Entry] = answer["pairs"]
    usual = {"status": "retained", "match": "exact"}
    telling = [key for key, value in usual.items() if any(pair[key] != value for pair in pairs)]
    yield Heading(verdict(answer))
    yield _table(["code", *telling, "class", "contact", "freedoms", "first_order_dof", "bodies"], pairs)
    yield Notes(answer["notes"])
    if answer["more"]:
        more = msg("--all adds dropped constraints and rare extensions: {count} more.")
        yield Hint(more.format(count=len(answer["more"])))
    yield from in_series(answer["alternatives"])


def shown(answer: Entry) -> Report:
    titles = {
        "surface": msg("Surface {letter}: {name}"),
        "overlap": msg("Overlap {code}: {name}"),
        "complex": msg("Complex {complex}"),
        "pair": msg("Pair {code}: {bodies}"),
    }
    yield Heading(titles[answer["kind"]].format(**answer))
    yield facts(answer, _FACTS[answer["kind"]].split())
    yield Notes(answer["notes"])
    yield from in_series(answer.get("alternatives", ()))
    if "also" in answer:
        yield from shown(answer["also"])
