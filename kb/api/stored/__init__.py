"""Stored mechanisms: finding, loading, adding and removing them."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Literal

from sqlalchemy import select
from sqlalchemy.orm import Session
from typing_extensions import TypedDict

from kb.errors import KbError, did_you_mean, quoted
from kb.matching import relevance
from kb.store import mechanisms as store
from kb.store.database import reading, writing
from kb.store.tables.mechanisms import ORIGINS, CatalogueTerm, FunctionRow, MechanismRow
from kb.text import Text, join, msg, verbatim

if TYPE_CHECKING:
    from kb.model.mechanism import Mechanism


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
    source: Text | None
    joint_types: list[JointKind]
    pairs: list[str]
    mechanism: dict[str, Any]


class Change(TypedDict):
    name: str
    key: str
    same_structure: list[str]
    notes: list[Text]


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
    with reading("mechanisms") as session:
        found = _summaries(session)
        keys = _keys_with(session, pair) if pair else None
    place = {key: position for position, key in enumerate(families)}
    found.sort(key=lambda m: (m["origin"] != "user", place.get(m["family"] or "", -1), m["links"], m["name"]))
    families |= {
        m["family"]: verbatim(m["family"]) for m in found if m["family"] and m["family"] not in families
    }
    functions |= {key: verbatim(key) for m in found for key in m["functions"] if key not in functions}
    in_families = _terms_like(family, families) if family else None
    in_functions = _terms_like(function, functions) if function else None
    in_origins = _terms_like(origin, {key: verbatim(key) for key in ORIGINS}) if origin else None
    found = [
        m
        for m in found
        if (keys is None or m["key"] in keys)
        and (in_families is None or m["family"] in in_families)
        and (in_functions is None or in_functions & set(m["functions"]))
        and (in_origins is None or m["origin"] in in_origins)
        and links in (None, m["links"])
        and mobility in (None, m["mobility"])
    ]
    if not text or not text.strip():
        return found

    def score(m: MechanismSummary) -> int:
        terms = [families.get(m["family"] or ""), *(functions[key] for key in m["functions"])]
        return relevance(text, [m["name"], m["title"]], [m["description"], m["converts"], m["uses"], *terms])

    return sorted(filter(score, found), key=score, reverse=True)


def names_to_type(found: Iterable[MechanismSummary]) -> list[str]:
    """Each one's name, or its key where a user's mechanism hides it."""
    with reading("mechanisms") as session:
        own = set(store.own_keys(session))
    return [store.name_for(entry["key"], own) for entry in found]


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


def _summaries(session: Session) -> list[MechanismSummary]:
    sizes = store.sizes(session)
    functions = defaultdict(list)
    for served in session.scalars(select(FunctionRow).order_by(FunctionRow.position)):
        functions[served.mechanism_key].append(served.name)
    return [
        {
            "name": row.name,
            "key": row.key,
            "origin": row.origin,
            "title": row.words("title") or verbatim(row.name),
            "description": row.words("description"),
            "converts": row.words("converts"),
            "uses": row.words("uses"),
            "family": row.family,
            "functions": functions[row.key],
            "links": sizes[row.key][0],
            "joints": sizes[row.key][1],
            "mobility": row.stated_mobility if row.origin == "catalogue" else row.computed_mobility,
        }
        for row in session.scalars(select(MechanismRow))
    ]


def show(name: str) -> ShownMechanism:
    from kb.model.joints.types import JOINT_TYPES

    with reading("mechanisms") as session:
        key = store.find_key(session, name)
        mechanism = store.read(session, key)
        summary = next(m for m in _summaries(session) if m["key"] == key)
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
        "source": mechanism.about.source,
        "joint_types": kinds,
        "pairs": list(dict.fromkeys(code for kind in kinds for code in kind["pairs"])),
        "mechanism": mechanism.to_dict(),
    }


def computed_mobility(mechanism: "Mechanism") -> tuple[int | None, list[Text]]:
    """Work in progress that cannot be analysed yet may still be stored, with a note."""
    from kb.api.analysis import analyze

    try:
        return analyze(mechanism)["mobility"], []
    except KbError as error:
        return None, [msg("Its mobility is unknown. ") + error.text]


def add(mechanism: "Mechanism", replace: bool = False, name: str | None = None) -> Change:
    """Store a user's mechanism. One of the same name is replaced only when asked, the catalogue's never."""
    from kb.model.isomorphism import same_structure

    if name is not None:
        mechanism = mechanism.from_dict(mechanism.to_dict() | {"name": name}).with_notes(*mechanism.notes)
    name, key = mechanism.name, f"user/{mechanism.name}"
    mobility, notes = computed_mobility(mechanism)
    with writing("mechanisms") as session:
        if not replace and key in store.own_keys(session):
            raise KbError(
                msg(
                    "Your mechanism {name} is already stored. Rename this one, or replace that (--replace).",
                    name=quoted(name),
                )
            )
        store.erase(session, key)
        store.write_own(session, mechanism, mobility)
    with reading("mechanisms") as session:
        sizes = store.sizes(session)
        peers = [other for other, size in sizes.items() if size == sizes.get(key) and other != key]
        twins = [other for other in sorted(peers) if same_structure(mechanism, store.read(session, other))]
    twin_names = [store.name_for(twin, sizes) for twin in twins]
    if twins:
        notes.append(msg("The same structure is already stored as ") + join(", ", twin_names) + ".")
    if f"catalogue/{name}" in sizes:
        notes.append(
            msg(
                "The name {name} now means your mechanism; the catalogue's stays as catalogue/{name}.",
                name=name,
            )
        )
    return {"name": name, "key": key, "same_structure": twin_names, "notes": [*mechanism.notes, *notes]}


def remove(name: str) -> Change:
    with writing("mechanisms") as session:
        key = store.find_key(session, name)
        origin, _, stored_name = key.partition("/")
        if origin != "user":
            raise KbError(
                msg(
                    "{name} belongs to the catalogue; only your own mechanisms can be removed.",
                    name=quoted(name),
                )
            )
        store.erase(session, key)
    return {"name": stored_name, "key": key, "same_structure": [], "notes": []}
