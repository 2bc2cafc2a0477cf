"""What people leave a table's reader to work out: its unit, its column of types, its links' spellings."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

from kb.errors import quoted
from kb.formats.description import listed
from kb.formats.table import headings
from kb.formats.table.cell_values import UNIT_AFTER_NUMBER
from kb.formats.table.records import Columns
from kb.text import Text, msg
from kb.units import length_unit_named

_UNIT_IN_TITLE = re.compile(r"\b(?:in|в)\s+(\w+)|[(\[]\s*(\w+)\s*[)\]]|,\s*(mm|cm|мм|см|м)\s*$", re.I)
_SHORTEST_CASELESS = 3


def unit_in_titles(cells: Iterable[Any]) -> str | None:
    """From `Dimensions in inches` or `Координаты, см`, unless they name several."""
    words = ("".join(groups) for cell in cells for groups in _UNIT_IN_TITLE.findall(str(cell)[:200]))
    units = set(filter(None, map(length_unit_named, words)))
    return units.pop() if len(units) == 1 else None


def unit_in_cells(cells: Iterable[Any]) -> str | None:
    """The unit that follows every number but the zeros."""
    found = (UNIT_AFTER_NUMBER.search(str(cell)) for cell in cells if re.search("[1-9]", str(cell)))
    units = {match and length_unit_named(match[1]) for match in found}
    return units.pop() if len(units) == 1 else None


def find_types(columns: Columns, rows: Sequence[Sequence[Any]]) -> None:
    """Textbooks put `вращательная` under `Название`, and may keep `Вид` for `низшая`."""
    links = next(i for i, key in enumerate(columns.keys) if key in ("links", "link1"))
    joints = [row for row in rows if len(row) > links and row[links] is not None]

    def words(index: int) -> list[str]:
        return [str(row[index]) for row in joints if index < len(row) and row[index] is not None]

    headed = [index for index, key in enumerate(columns.keys) if key == "type"]
    ranks = [index for index in headed if all(map(headings.is_rank, words(index)))]
    if len(headed) == len(ranks):
        others = (index for index, key in enumerate(columns.keys) if key in (None, "joint", "comment"))
        found = [i for i in others if words(i) and all(map(headings.is_type_word, words(i)))]
        if len(found) != 1:
            return
        columns.keys[found[0]] = "type"
    for index in ranks:
        columns.keys[index] = "comment"


def _seen(link: str) -> str:
    """Case does tell `a` from `A`."""
    return headings.as_seen(link, keep_case=len(link) < _SHORTEST_CASELESS)


def unify_links(description: dict[str, Any]) -> list[Text]:
    """Give one spelling to links that differ only in letter case, spaces or alphabet; returns a note."""
    first_of: dict[str, str] = {}
    changed: dict[str, str] = {}
    counts = (Counter(map(_seen, joint.get("links", ()))) for joint in description["joints"].values())
    joined_to_a_twin = {seen for count in counts for seen in count if count[seen] > 1}

    def usual(link: str) -> str:
        if _seen(link) not in joined_to_a_twin and (first := first_of.setdefault(_seen(link), link)) != link:
            changed[link] = first
        return changed.get(link, link)

    for joint in description["joints"].values():
        joint["links"] = list(map(usual, joint.get("links", ())))
    description["ground"] = usual(description["ground"])
    for table in ("points", "loads"):
        for entry in description.get(table, {}).values():
            if "link" in entry:
                entry["link"] = usual(entry["link"])
    bodies = description.get("bodies", {})
    for link in list(bodies):
        if usual(link) not in bodies:
            bodies[usual(link)] = bodies.pop(link)
    note = msg("Two spellings were taken for one link: {names}.")
    pairs = [f"{quoted(other)} = {quoted(first)}" for other, first in changed.items()]
    return [note.format(names=listed(pairs))] if pairs else []
