"""Surfaces, overlaps, complexes, pairs and errata, printed for people."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from kb.api.pairs.shapes import BASES, CLASSES, CONTACTS, FAMILIES, SIGNS, STATUSES, Alternative, Answer
from kb.cli.output import print_facts, print_line, print_notes, print_records
from kb.text import Text, counted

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
    "basis": Text("Basis", "Основание"),
    "source": Text("Source", "Источник"),
    "printed": Text("The source prints", "В источнике"),
    "ours": Text("The knowledge base holds", "В базе знаний"),
}
# Where a label has a line to itself, it need not be cut short.
_LONG_LABELS = _LABELS | {
    "dof": Text("Number of freedoms", "Подвижностей"),
    "first_order_dof": Text("To first order", "Первого порядка"),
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


def _print_columns(keys: Iterable[str], entries: Iterable[Entry]) -> None:
    print_records({key: _LABELS[key] for key in keys}, map(_worded, entries))


def print_list(kind: str, entries: Sequence[Entry]) -> None:
    """`surfaces`, `overlaps`, `complexes`, `pairs` or `errata`. A status that all share is left out."""
    one_status = len({entry.get("status") for entry in entries}) == 1
    _print_columns((key for key in _COLUMNS[kind].split() if key != "status" or not one_status), entries)


def _print_alternatives(alternatives: Sequence[Alternative]) -> None:
    if alternatives:
        print_line()
        print_line(
            Text("Pairs in series that give it:", "Последовательные соединения пар, которые его дают:")
        )
    for alternative in alternatives:
        print_line(Text("  ", "  ") + alternative["description"])


def print_answer(answer: Answer) -> None:
    pairs: Sequence[Entry] = answer["pairs"]
    exact = sum(pair["match"] == "exact" for pair in pairs)
    found = counted(exact, ("pair", "pairs"), ("пара", "пары", "пар"))
    print_line(
        Text("{name} ({sets}): {found}", "{name} ({sets}): {found}").format(
            sets=_sets(answer["sets"]),
            name=answer["complex"] or Text("Screw motion", "Винтовое движение"),
            found=found if exact else Text("no pair gives it", "такой пары нет"),
        ),
        style="bold",
    )
    if pairs:
        usual = {"status": "retained", "match": "exact"}
        telling = [key for key, value in usual.items() if any(pair[key] != value for pair in pairs)]
        print_line()
        _print_columns(["code", *telling, "class", "contact", "freedoms", "first_order_dof", "bodies"], pairs)
    notes = list(answer["notes"])
    if answer["more"]:
        more = Text(
            "--all adds dropped constraints and rare extensions: {count} more.",
            "С --all добавятся исключённые связи и редкие дополнения: ещё {count}.",
        )
        notes.append(more.format(count=len(answer["more"])))
    _print_ending(notes, answer["alternatives"])


def _print_ending(notes: Sequence[Text], alternatives: Sequence[Alternative]) -> None:
    if notes:
        print_line()
        print_notes(notes)
    _print_alternatives(alternatives)


def print_shown(answer: Entry) -> None:
    titles = {
        "surface": Text("Surface {letter}: {name}", "Поверхность {letter}: {name}"),
        "overlap": Text("Overlap {code}: {name}", "Наложимость {code}: {name}"),
        "complex": Text("Complex {complex}", "Комплекс {complex}"),
        "pair": Text("Pair {code}: {bodies}", "Пара {code}: {bodies}"),
    }
    print_line(titles[answer["kind"]].format(**answer), style="bold")
    worded = _worded(answer)
    print_facts((_LONG_LABELS[key], worded[key]) for key in _FACTS[answer["kind"]].split())
    _print_ending(answer["notes"], answer.get("alternatives", ()))
    if "also" in answer:
        print_line()
        print_shown(answer["also"])
