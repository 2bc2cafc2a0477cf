"""What people leave a table's reader to work out: the unit, the types and names, the links' spellings."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

from kb.errors import quoted
from kb.formats.description import listed
from kb.formats.table import headings
from kb.formats.table.cell_values import without_unit
from kb.formats.table.records import Columns
from kb.text import Text, msg

_UNIT_IN_TITLE = re.compile(
    r"\b(?:in|в)\s+(\w+)|[(\[]\s*(\w+)\.?\s*[)\]]|[,:=–—]\s*(\w+)\.?$|(?<![\d\s])\s+(mm|cm|inch|inches|мм|см)\.?$",
    re.I,
)
_SHORTEST_CASELESS = 3


def units_in_titles(cells: Iterable[Any]) -> set[str]:
    """From `Dimensions in inches`, `Sizes: inch` or `Координаты, см`."""
    texts = (headings.with_unit_words(str(cell)[:200]) for cell in cells if isinstance(cell, str))
    words = ("".join(groups) for text in texts for groups in _UNIT_IN_TITLE.findall(text))
    return set(filter(None, map(headings.length_word, words)))


def unit_in_cells(cells: Iterable[Any]) -> str | None:
    """The unit that follows every number but the zeros."""
    units = {without_unit(cell)[1] for cell in cells if re.search("[1-9]", str(cell))}
    return units.pop() if len(units) == 1 else None


def find_names(columns: Columns, rows: Sequence[Sequence[Any]]) -> None:
    """A column `Point` or `Location` may name the joints, and not place them."""
    if "at" not in columns.keys:
        return
    index = columns.keys.index("at")
    cells = [str(row[index]) for row in rows if index < len(row) and row[index] is not None]
    are_places = any(len(re.findall(r"(?<![\w.])\d+", cell)) > 1 for cell in cells)
    if cells and not are_places and ("at.x" in columns.keys or all(cell[0].isalpha() for cell in cells)):
        columns.keys[index] = None if "joint" in columns.keys else "joint"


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
