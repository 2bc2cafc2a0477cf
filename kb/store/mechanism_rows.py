"""A `Mechanism` as rows of the tables, and back."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from kb.errors import KbError
from kb.model.isomorphism import structure_key
from kb.model.joints.types import type_of
from kb.model.mechanism import Mechanism
from kb.store.tables import mechanisms as tables
from kb.store.tables.base import Base, both
from kb.text import printable

Row = dict[str, Any]
RowsByTable = Mapping[type[Base], list[Row]]

_WORDS = ("title", "description", "converts", "uses", "source")
_TABLE_OF: dict[str, type[tables.PartRow]] = {
    "joints": tables.JointRow,
    "couplings": tables.CouplingRow,
    "points": tables.PointRow,
    "bodies": tables.BodyRow,
    "loads": tables.LoadRow,
}
# For a part that lists others: the key of that list, its table, and the column that names the part.
_MEMBERS: dict[str, tuple[str, type[tables.PartRow], str]] = {
    "joints": ("links", tables.JointLinkRow, "joint"),
    "couplings": ("joints", tables.CoupledJointRow, "coupling"),
}
_NOT_IN_FILE = ("mechanism_key", "name", "position", "pair_code")


def to_rows(mechanism: Mechanism, origin: str, computed_mobility: int | None = None) -> RowsByTable:
    key = f"{origin}/{mechanism.name}"
    about = mechanism.about
    rows: dict[type[Base], list[Row]] = defaultdict(list)
    rows[tables.MechanismRow].append(
        {"key": key, "origin": origin, "name": mechanism.name, "units": mechanism.units}
        | {"ground": mechanism.ground, "family": about.family}
        | {"stated_mobility": about.mobility, "computed_mobility": computed_mobility}
        | {"link_count": len(mechanism.links), "structure": structure_key(mechanism.to_dict())}
        | {"joint_count": sum(len(joint.links) - 1 for joint in mechanism.joints.values())}
        | _coordinates("gravity", mechanism.gravity)
        | both(**{name: getattr(about, name) for name in _WORDS})
    )

    def add(table: type[Base], named: Iterable[tuple[str, Row]]) -> None:
        for position, (name, columns) in enumerate(named):
            rows[table].append({"mechanism_key": key, "name": name, "position": position} | columns)

    add(tables.FunctionRow, ((name, {}) for name in dict.fromkeys(about.functions)))
    add(tables.LinkRow, ((name, {}) for name in mechanism.links))
    add(tables.LengthRow, ((name, {"length": length}) for name, length in mechanism.lengths.items()))
    for kind, table in _TABLE_OF.items():
        parts = {name: part.model_dump(mode="json") for name, part in getattr(mechanism, kind).items()}
        if kind in _MEMBERS:
            listed, member_table, owner = _MEMBERS[kind]
            for name, part in parts.items():
                add(member_table, ((member, {owner: name}) for member in part.pop(listed)))
        add(table, ((name, _columns(table, part)) for name, part in parts.items()))
    for row, joint in zip(rows[tables.JointRow], mechanism.joints.values(), strict=True):
        row["pair_code"] = type_of(joint).pair_of(joint)
        row["type"] = None if type_of(joint).is_code else joint.type
    return rows


def from_rows(rows: RowsByTable) -> Row:
    """The description, unchecked, from one mechanism's rows in the order of their positions."""
    (head,) = rows[tables.MechanismRow]
    about = {name: {"en": head[f"{name}_en"], "ru": head[f"{name}_ru"]} for name in _WORDS}
    description: Row = {name: head[name] for name in ("name", "units", "ground")} | {
        "gravity": _vector("gravity", head),
        "about": {name: words for name, words in about.items() if words["en"] is not None}
        | {"family": head["family"], "mobility": head["stated_mobility"]}
        | {"functions": [row["name"] for row in rows[tables.FunctionRow]]},
        "lengths": {row["name"]: row["length"] for row in rows[tables.LengthRow]},
    }
    for kind, table in _TABLE_OF.items():
        description[kind] = {row["name"]: _keys(row) for row in rows[table]}
    for kind, (listed, member_table, owner) in _MEMBERS.items():
        for row in rows[member_table]:
            description[kind][row[owner]].setdefault(listed, []).append(row["name"])
    for row in rows[tables.JointRow]:
        description["joints"][row["name"]]["type"] = row["type"] or row["pair_code"]
    return description


def from_stored(description: Any) -> Mechanism:
    """From a database or a backup, where an earlier release may have left letters that are now refused."""
    try:
        return Mechanism.from_dict(description)
    except KbError:
        return Mechanism.from_dict(spelt_out(description))


def spelt_out(value: Any) -> Any:
    if isinstance(value, dict):
        return {spelt_out(key): spelt_out(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(spelt_out, value))
    return printable(value) if isinstance(value, str) else value


def _columns(table: type[Base], part: Row) -> Row:
    """A key goes to its column, a vector to three, and the rest to `details`."""
    known = table.__table__.columns
    columns: Row = {"details": {}} if "details" in known else {}
    for name, value in part.items():
        if name in known:
            columns[name] = value
        elif f"{name}_x" in known:
            columns |= _coordinates(name, value)
        elif value is not None:
            columns["details"][name] = value
    return columns


def _keys(row: Row) -> Row:
    part = dict(row.get("details", {}))
    for name, value in row.items():
        if name.endswith("_x"):
            part[name[:-2]] = _vector(name[:-2], row)
        elif name not in (*_NOT_IN_FILE, "details") and not name.endswith(("_y", "_z")):
            part[name] = value
    return {name: value for name, value in part.items() if value is not None}


def _coordinates(name: str, vector: Iterable[float] | None) -> Row:
    return dict(zip((f"{name}_{axis}" for axis in "xyz"), vector or (None,) * 3, strict=True))


def _vector(name: str, row: Row) -> list[float] | None:
    return None if row[f"{name}_x"] is None else [row[f"{name}_{axis}"] for axis in "xyz"]
