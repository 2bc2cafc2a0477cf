"""Surfaces, overlaps, complexes, pairs and errata, for people."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from kb.api.pairs.shapes import BASES, CLASSES, CONTACTS, FAMILIES, SIGNS, STATUSES, Alternative, Answer
from kb.api.report import Facts, Heading, Hint, Items, Notes, Report, Table
from kb.text import Text, counted, join

Entry = Mapping[str, Any]

_LABELS = {
    "letter": Text("Letter", "Буква"),
    "code": Text("Code", "Код"),
    "slug": Text("Slug", "Латиницей"),
    "name": Text("Name", "Название"),
    "along": Text("Along", "Вдоль"),
    "across": Text("Across", "Поперёк"),
    "curvature_class": Text("Class", "Класс"),
    "family": Text("Family", "Тип"),
    "examples": Text("Examples", "Примеры"),
    "status": Text("Status", "Статус"),
    "point_contact": Text("At a point", "В точке"),
    "reason": Text("Reason", "Причина"),
    "complex": Text("Complex", "Комплекс"),
    "sets": Text("Freedoms", "Движения"),
    "spellings": Text("Also spelt", "Другая запись"),
    "class": Text("Class", "Класс"),
    "contact": Text("Contact", "Касание"),
    "freedoms": Text("Freedoms", "Движения"),
    "motion": Text("Motion", "Словами"),
    "dof": Text("DOF", "Подв."),
    "first_order_dof": Text("1st order", "1-го пор."),
    "spin_range": Text("Spin of the samples", "Верчение образцов"),
    "bodies": Text("Bodies", "Тела"),
    "uses": Text("Used in", "Применение"),
    "overlap": Text("Overlap", "Наложимость"),
    "overlaps": Text("Overlaps", "Наложимости"),
    "pairs": Text("Pairs", "Пары"),
    "same_motion": Text("Same motion", "То же движение"),
    "match": Text("Match", "Совпадение"),
    "basis": Text("Basis", "Источник сведений"),
    "source": Text("Source", "Источник"),
    "printed": Text("The source prints", "В источнике"),
    "ours": Text("The knowledge base holds", "В базе знаний"),
}
# Where a label has a line to itself, it need not be cut short.
_LONG_LABELS = _LABELS | {
    "dof": Text("Number of freedoms", "Число степеней свободы"),
    "first_order_dof": Text("To first order", "Мгновенная подвижность"),
}
_WORDS: dict[str, Mapping[Any, Text | str]] = {
    "status": STATUSES,
    "contact": CONTACTS,
    "class": CLASSES,
    "basis": BASES,
    "family": FAMILIES,
    "along": SIGNS,
    "across": SIGNS,
    "match": {"exact": Text("exact", "точное"), "listed": Text("listed", "по перечню")},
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
        yield Heading(Text("Pairs in series that give it", "Последовательные соединения пар, которые его дают"))
        yield Items([alternative["description"] for alternative in alternatives])


def verdict(answer: Answer, with_sets: bool = True) -> Text:
    exact = sum(pair["match"] == "exact" for pair in answer["pairs"])
    name = answer["complex"] or Text("Screw motion", "Винтовое движение")
    found = counted(exact, ("pair", "pairs"), ("пара", "пары", "пар"))
    sets = f" ({_sets(answer['sets'])})" * with_sets
    return join("", (name, sets, ": ", found if exact else Text("no pair gives it", "такой пары нет")))


def report(answer: Answer) -> Report:
    pairs: Sequence[Entry] = answer["pairs"]
    usual = {"status": "retained", "match": "exact"}
    telling = [key for key, value in usual.items() if any(pair[key] != value for pair in pairs)]
    yield Heading(verdict(answer))
    yield _table(["code", *telling, "class", "contact", "freedoms", "first_order_dof", "bodies"], pairs)
    yield Notes(answer["notes"])
    if answer["more"]:
        more = Text(
            "--all adds dropped constraints and rare extensions: {count} more.",
            "С --all добавятся исключённые связи и редкие дополнения: ещё {count}.",
        )
        yield Hint(more.format(count=len(answer["more"])))
    yield from in_series(answer["alternatives"])


def shown(answer: Entry) -> Report:
    titles = {
        "surface": Text("Surface {letter}: {name}", "Поверхность {letter}: {name}"),
        "overlap": Text("Overlap {code}: {name}", "Наложимость {code}: {name}"),
        "complex": Text("Complex {complex}", "Комплекс {complex}"),
        "pair": Text("Pair {code}: {bodies}", "Пара {code}: {bodies}"),
    }
    yield Heading(titles[answer["kind"]].format(**answer))
    yield facts(answer, _FACTS[answer["kind"]].split())
    yield Notes(answer["notes"])
    yield from in_series(answer.get("alternatives", ()))
    if "also" in answer:
        yield from shown(answer["also"])
