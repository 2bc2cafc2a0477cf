"""What other tools call a pair or a type of joint, and what their names mean here."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from sqlalchemy import select
from typing_extensions import TypedDict

from kb.errors import NotFoundError, did_you_mean, quoted
from kb.model.joints.types import JOINT_TYPES
from kb.names import folded
from kb.pairs.notation import pick_pair
from kb.pairs.renaming import motion_key
from kb.store.database import reading
from kb.store.pair_queries import StoredPair, stored_theory
from kb.store.tables.tools import ToolAlias, ToolJoint, ToolRow
from kb.text import Text, join, msg

_ALL_SIX = ("Rx", "Tx", "Ry", "Ty", "Rz", "Tz")
_COUPLINGS = {
    "gear": msg("a coupling of two hinges by gears"),
    "rack": msg("a coupling of a hinge and a slide"),
    "belt": msg("a coupling of joints by a belt"),
    "linear": msg("a coupling of joints by a ratio"),
}
_KIND_WORD = re.compile("(joint|pair|mate|relation|constraint|tag|пара)$")


class Equivalent(TypedDict):
    tool: str
    names: list[str]
    """Its joints with the same freedoms."""
    series: list[str]
    """Where it has none: its joints that give them together."""
    note: Text | None


class Meaning(TypedDict):
    tool: str
    name: str
    note: Text | None


class ShownJointType(TypedDict):
    kind: Literal["joint_type"]
    name: str
    title: Text
    type: str | None
    """What to write as a joint's `type` in a mechanism file: a named type, or else a pair's code."""
    coupling: str | None
    """What to write as a coupling's `type`."""
    dof: int | None
    freedoms: list[str] | None
    pairs: list[str]
    meanings: list[Meaning]
    """The tools that use this name."""
    equivalents: list[Equivalent]


@dataclass(frozen=True)
class _Motion:
    """A set of freedoms, a kind of coupling, both (a gear) or neither."""

    freedoms: tuple[str, ...] | None
    coupling: str | None = None

    def has_freedoms(self, others: Sequence[str] | None) -> bool:
        if self.freedoms is None or others is None:
            return False
        return len(self.freedoms) == len(others) and motion_key(self.freedoms) == motion_key(others)


@dataclass(frozen=True)
class _Entry:
    tool: str
    name: str
    motion: _Motion
    note: Text | None


def equivalents(name: str) -> list[Equivalent]:
    """For a pair's code or one of our joint types: a row for every tool."""
    pairs, entries, _ = _knowledge()
    own = _own_type(name)
    return _equivalents(
        _type_motion(own, pairs) if own else _Motion(pick_pair(name, pairs).freedoms), entries
    )


def show(name: str) -> ShownJointType:
    """One of our joint types, or a tool's name for a joint, with or without the tool's in front."""
    pairs, entries, tool_names = _knowledge()
    own, meant = _own_type(name), _meant(name, entries, tool_names)
    if not own and not meant:
        raise NotFoundError(
            msg(
                "No tool has a joint called {name}.{hint}",
                name=quoted(name),
                hint=did_you_mean(name, [*JOINT_TYPES, *(entry.name for entry in entries)]),
            )
        )
    motion = _type_motion(own, pairs) if own else meant[0].motion
    named = own or next(
        (key for key in JOINT_TYPES if motion.has_freedoms(_type_motion(key, pairs).freedoms)), None
    )
    fitting = [
        p.code for p in pairs if (p.row["usual"] or not p.freedoms) and motion.has_freedoms(p.freedoms)
    ]
    usual = JOINT_TYPES[named].pairs if named else ()
    codes = list(dict.fromkeys([*usual, *fitting]))
    return {
        "kind": "joint_type",
        "name": own or meant[0].name,
        "title": JOINT_TYPES[named].title if named else _title(motion),
        "type": named or next(iter(codes), None),
        "coupling": motion.coupling,
        "dof": None if motion.freedoms is None else len(motion.freedoms),
        "freedoms": None if motion.freedoms is None else list(motion.freedoms),
        "pairs": codes,
        "meanings": [{"tool": entry.tool, "name": entry.name, "note": entry.note} for entry in meant],
        "equivalents": _equivalents(motion, entries) if motion != _Motion(None) else [],
    }


def spelt(equivalent: Equivalent) -> str:
    """In one line: alternatives parted by commas, or the parts of a series by pluses."""
    return ", ".join(equivalent["names"]) or " + ".join(equivalent["series"]) or "—"


def _knowledge() -> tuple[Sequence[StoredPair], list[_Entry], dict[str, str]]:
    """The pairs, the tools' joints, and each tool by all its names."""
    with reading("tools") as session:
        rows = session.scalars(select(ToolJoint).join(ToolRow).order_by(ToolRow.position, ToolJoint.position))
        entries = [
            _Entry(
                row.tool,
                row.name,
                _Motion(None if row.freedoms is None else tuple(row.freedoms.split()), row.coupling),
                row.words("note"),
            )
            for row in rows
        ]
        aliases = {
            row.alias: row.tool for row in session.scalars(select(ToolAlias).order_by(ToolAlias.alias))
        }
    return stored_theory().pairs, entries, {entry.tool: entry.tool for entry in entries} | aliases


def _own_type(name: str) -> str | None:
    word = folded(name).removesuffix("пара")
    return next(
        (key for key, kind in JOINT_TYPES.items() if word in (folded(key), folded(kind.title.ru))), None
    )


def _type_motion(name: str, pairs: Sequence[StoredPair]) -> _Motion:
    codes = JOINT_TYPES[name].pairs
    freedoms = next(pair.freedoms for pair in pairs if pair.code == codes[0]) if codes else _ALL_SIX
    return _Motion(tuple(freedoms), name if name in _COUPLINGS else None)


def _meant(name: str, entries: list[_Entry], tool_names: dict[str, str]) -> list[_Entry]:
    """Those spelt exactly so come first; then `weld` also finds `Weld Joint` and `equality/weld`."""
    word = folded(name[:200])
    readings = [(word, entries)]
    for spelling, tool in tool_names.items():
        if word.startswith(prefix := folded(spelling)):
            readings.append((word.removeprefix(prefix), [entry for entry in entries if entry.tool == tool]))
    exact = [entry for typed, among in readings for entry in among if folded(entry.name) == typed]
    loose = [entry for typed, among in readings for entry in among if _stem(entry.name) == _stem(typed) != ""]
    return list(dict.fromkeys(exact + loose))


def _stem(name: str) -> str:
    return _KIND_WORD.sub("", folded(name.rpartition("/")[2])).removeprefix("physics")


def _title(motion: _Motion) -> Text:
    if motion.coupling:
        return _COUPLINGS[motion.coupling]
    if motion.freedoms is None:
        return msg("no fixed set of freedoms")
    words = msg("the freedoms {names}")
    return words.format(names=" ".join(motion.freedoms))


def _equivalents(motion: _Motion, entries: list[_Entry]) -> list[Equivalent]:
    rows: list[Equivalent] = []
    for tool in dict.fromkeys(entry.tool for entry in entries):
        own = [entry for entry in entries if entry.tool == tool]
        same = [entry for entry in own if motion.has_freedoms(entry.motion.freedoms)]
        if motion.coupling:
            same += [entry for entry in own if entry.motion.coupling in (motion.coupling, "linear")]
        notes = [
            join(": ", (entry.name, entry.note)) if len(same) > 1 else entry.note
            for entry in same
            if entry.note
        ]
        rows.append(
            {
                "tool": tool,
                "names": [entry.name for entry in same],
                "series": [] if same else _series(motion.freedoms or (), own),
                "note": join("; ", notes) if notes else None,
            }
        )
    return rows


def _series(freedoms: Sequence[str], own: list[_Entry]) -> list[str]:
    """The fewest of a tool's joints that share out the freedoms, slides first; a screw needs a coupling."""
    if any(freedom[0] == "H" for freedom in freedoms):
        ties = [entry.name for entry in own if entry.motion.coupling == "linear"]
        return [*_series(("Tz", "Rz"), own), ties[0]] if ties else []
    names = {}
    for entry in reversed(own):
        if entry.motion.freedoms:
            names[motion_key(entry.motion.freedoms)] = entry.name
    ordered = sorted(freedoms, key=lambda freedom: (freedom[0] != "T", freedom != "Rz"))
    # The best way to give the first i freedoms, for each i.
    best: list[list[str] | None] = [[]]
    for end in range(1, len(ordered) + 1):
        ways = [
            [*before, names[key]]
            for start, before in enumerate(best)
            if before is not None and (key := motion_key(ordered[start:end])) in names
        ]
        best.append(min(ways, key=len, default=None))
    return best[-1] or []
