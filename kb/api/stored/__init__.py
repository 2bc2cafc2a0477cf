"""Stored mechanisms: finding and loading them."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Literal

from sqlalchemy import ColumnElement, select
from sqlalchemy.orm import Session
from typing_extensions import TypedDict

from kb.api.stored.changes import Change, add, remove
from kb.errors import KbError, did_you_mean, quoted
from kb.matching import relevance
from kb.store import mechanisms as store
from kb.store import revisions
from kb.store.database import reading
from kb.store.tables.mechanisms import ORIGINS, CatalogueTerm, FunctionRow, MechanismRow
from kb.text import Text, msg, verbatim

if TYPE_CHECKING:
    from kb.model.mechanism import Mechanism

__all__ = ["Change", "add", "remove"]


class MechanismSummary(TypedDict):
    name: str
    key: str
    origin: str
    title: Text
    description: Text | None
    converts: Text | None
    uses: Text | None
    family: str | None
    functions: list[str]
    links: int
    joints: int
    mobility: int | None


class JointKind(TypedDict):
    type: str
    title: Text
    joints: list[str]
    pairs: list[str]


class ShownMechanism(MechanismSummary):
    kind: Literal["mechanism"]
    revision: int | None
    """Of a user's mechanism."""
    source: Text | None
    joint_types: list[JointKind]
    pairs: list[str]
    mechanism: dict[str, Any]


def load_stored(name: str) -> "Mechanism":
    """By name, or by key where a user's mechanism hides the catalogue's."""
    with reading("mechanisms") as session:
        return store.read(session, store.find_key(session, name))


def vocabulary(kind: Literal["family", "function"]) -> dict[str, Text]:
    """The catalogue's families or functions, with their titles."""
    with reading("mechanisms") as session:
        terms = select(CatalogueTerm).where(CatalogueTerm.kind == kind).order_by(CatalogueTerm.position)
        return {term.key: Text(term.title_en, term.title_ru) for term in session.scalars(terms)}


def list_mechanisms(
    text: str | None = None,
    *,
    function: str | None = None,
    pair: str | None = None,
    links: int | None = None,
    mobility: int | None = None,
    family: str | None = None,
    origin: str | None = None,
) -> list[MechanismSummary]:
    """Those that pass every filter: the best match for `text` first, else users' own, then by family."""
    families, functions = vocabulary("family"), vocabulary("function")
    in_origins = _terms_like(origin, {key: verbatim(key) for key in ORIGINS}) if origin else ORIGINS
    # Users' own words for families and functions are known whatever the origin asked for.
    origins = ORIGINS if family or function else in_origins
    with reading("mechanisms") as session:
        found = _summaries(session, MechanismRow.origin.in_(origins))
        keys = _keys_with(session, pair) if pair else None
    place = {key: position for position, key in enumerate(families)}
    found.sort(key=lambda m: (m["origin"] != "user", place.get(m["family"] or "", -1), m["links"], m["name"]))
    families |= {
        m["family"]: verbatim(m["family"]) for m in found if m["family"] and m["family"] not in families
    }
    functions |= {key: verbatim(key) for m in found for key in m["functions"] if key not in functions}
    in_families = _terms_like(family, families) if family else None
    in_functions = _terms_like(function, functions) if function else None
    found = [
        m
        for m in found
        if (keys is None or m["key"] in keys)
        and (in_families is None or m["family"] in in_families)
        and (in_functions is None or in_functions & set(m["functions"]))
        and m["origin"] in in_origins
        and links in (None, m["links"])
        and mobility in (None, m["mobility"])
    ]
    if not text or not text.strip():
        return found

    def score(m: MechanismSummary) -> int:
        terms = [families.get(m["family"] or ""), *(functions[key] for key in m["functions"])]
        return relevance(text, [m["name"], m["title"]], [m["description"], m["converts"], m["uses"], *terms])

    scored = sorted(((score(m), m) for m in found), key=lambda hit: -hit[0])
    return [m for points, m in scored if points]


def names_to_type(found: Iterable[MechanismSummary]) -> list[str]:
    """Each one's name, or its key where a user's mechanism hides it."""
    with reading("mechanisms") as session:
        return store.names_for(session, [entry["key"] for entry in found])


def _terms_like(typed: str, terms: Mapping[str, Text]) -> set[str]:
    like = {typed} & terms.keys() or {key for key, title in terms.items() if relevance(typed, [key, title])}
    if not like:
        raise KbError(
            msg(
                "{typed} is none of: {known}.{hint}",
                typed=quoted(typed),
                known=", ".join(terms),
                hint=did_you_mean(typed, terms),
            )
        )
    return like


def _keys_with(session: Session, pair_or_type: str) -> set[str]:
    from kb.model.joints.types import JOINT_TYPES, canonical_type

    kind = canonical_type(pair_or_type)
    return (
        store.keys_with_type(session, kind) if kind in JOINT_TYPES else store.keys_using_pair(session, kind)
    )


def _summaries(session: Session, *which: ColumnElement[bool]) -> list[MechanismSummary]:
    connection, functions = session.connection(), defaultdict(list)
    served = select(FunctionRow.mechanism_key, FunctionRow.name).join(MechanismRow).where(*which)
    for key, function in connection.execute(served.order_by(FunctionRow.position)):
        functions[key].append(function)

    def words(en: str | None, ru: str) -> Text | None:
        return None if en is None else Text(en, ru)

    return [
        {
            "name": row["name"],
            "key": row["key"],
            "origin": row["origin"],
            "title": words(row["title_en"], row["title_ru"]) or verbatim(row["name"]),
            "description": words(row["description_en"], row["description_ru"]),
            "converts": words(row["converts_en"], row["converts_ru"]),
            "uses": words(row["uses_en"], row["uses_ru"]),
            "family": row["family"],
            "functions": functions[row["key"]],
            "links": row["link_count"],
            "joints": row["joint_count"],
            "mobility": row["stated_mobility" if row["origin"] == "catalogue" else "computed_mobility"],
        }
        for row in connection.execute(select(MechanismRow.__table__).where(*which)).mappings()
    ]


def show(name: str) -> ShownMechanism:
    from kb.model.joints.types import JOINT_TYPES

    with reading("mechanisms") as session:
        key = store.find_key(session, name)
        mechanism = store.read(session, key)
        summary = _summaries(session, MechanismRow.key == key)[0]
        last = revisions.latest(session, summary["name"]) if summary["origin"] == "user" else None
    by_type = defaultdict(list)
    for joint_name, joint in mechanism.joints.items():
        by_type[joint.type].append(joint_name)
    kinds: list[JointKind] = [
        {
            "type": kind,
            "title": JOINT_TYPES[kind].title if kind in JOINT_TYPES else verbatim(kind),
            "joints": joints,
            "pairs": list(JOINT_TYPES[kind].pairs) if kind in JOINT_TYPES else [kind],
        }
        for kind, joints in by_type.items()
    ]
    return {
        "kind": "mechanism",
        **summary,
        "revision": last["revision"] if last else None,
        "source": mechanism.about.source,
        "joint_types": kinds,
        "pairs": list(dict.fromkeys(code for kind in kinds for code in kind["pairs"])),
        "mechanism": mechanism.to_dict(),
    }
