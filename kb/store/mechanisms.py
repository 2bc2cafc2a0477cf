"""Reading and writing stored mechanisms, within the caller's session."""

import unicodedata
from collections import defaultdict
from collections.abc import Container, Iterable
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from sqlalchemy import ColumnElement, delete, insert, or_, select
from sqlalchemy.orm import Session

from kb.errors import KbError, NotFoundError, did_you_mean, quoted
from kb.store.tables.base import Base
from kb.store.tables.mechanisms import ORIGINS, PARTS, JointRow, JointTypePair, MechanismRow
from kb.text import msg, printable

if TYPE_CHECKING:
    from kb.model.mechanism import Mechanism

Description = dict[str, Any]


def normal_name(typed: str) -> str:
    """As names are stored, with what cannot be printed spelt out."""
    return printable(unicodedata.normalize("NFC", typed).strip())


def is_stored(session: Session, key: str) -> bool:
    return session.scalar(select(MechanismRow.key).where(MechanismRow.key == key)) is not None


def find_key(session: Session, name: str) -> str:
    """The key for a name or a key. The user's mechanism comes before the catalogue's of the same name."""
    typed = normal_name(name)
    meant = (typed, f"user/{typed}", f"catalogue/{typed}")
    exact = set(session.scalars(select(MechanismRow.key).where(MechanismRow.key.in_(meant))))
    if exact:
        return min(exact, key=meant.index)
    stored = session.scalars(select(MechanismRow.key)).all()
    for key in meant:
        if found := only_match(key, stored):
            return found
    raise NotFoundError(
        msg(
            "There is no stored mechanism {name}.{hint}",
            name=quoted(name),
            hint=did_you_mean(name, (key.partition("/")[2] for key in stored)),
        )
    )


def only_match(typed: str, known: Iterable[str]) -> str | None:
    """Among names or keys, the one that differs in letter case alone."""
    folded = typed.casefold()
    found = sorted(each for each in known if each.casefold() == folded)
    if len(found) > 1:
        raise KbError(
            msg(
                "{name} could be any of: {names}. Type its capital letters as they are stored.",
                name=quoted(typed.removeprefix("user/")),
                names=", ".join(each.removeprefix("user/") for each in found),
            )
        )
    return found[0] if found else None


def name_for(key: str, stored_keys: Container[str]) -> str:
    """What to type for it: the name, or the key where a user's mechanism hides it."""
    name = key.partition("/")[2]
    return key if key != f"user/{name}" and f"user/{name}" in stored_keys else name


def read(session: Session, key: str) -> "Mechanism":
    from kb.store.mechanism_rows import from_stored

    try:
        return from_stored(descriptions(session, MechanismRow.key == key)[key])
    except KbError as error:
        raise error.within(key) from None


def own_descriptions(session: Session, name: str | None = None) -> dict[str, Description]:
    """Of one name or of all, as `to_dict` gives them. One that fails today's checks comes as it is stored."""
    from kb.store.mechanism_rows import from_stored

    which = MechanismRow.origin == "user" if name is None else MechanismRow.key == f"user/{name}"
    found = {each["name"]: each for _, each in sorted(descriptions(session, which).items())}
    for stored_name, description in found.items():
        with suppress(KbError):
            found[stored_name] = from_stored(description).to_dict()
    return found


def descriptions(session: Session, which: ColumnElement[bool]) -> dict[str, Description]:
    """By key and unchecked, in a query a table however many there are."""
    from kb.store.mechanism_rows import from_rows

    rows: dict[str, dict[type[Base], list[dict[str, Any]]]] = defaultdict(lambda: defaultdict(list))
    connection = session.connection()
    for head in connection.execute(select(MechanismRow.__table__).where(which)).mappings():
        rows[head["key"]][MechanismRow].append(dict(head))
    keys = select(MechanismRow.key).where(which)
    for table in PARTS if rows else ():
        query = select(table.__table__).where(table.mechanism_key.in_(keys)).order_by(table.position)
        for row in connection.execute(query).mappings():
            rows[row["mechanism_key"]][table].append(dict(row))
    return {key: from_rows(own) for key, own in rows.items()}


def write_own(session: Session, name: str, mechanism: "Mechanism", computed_mobility: int | None) -> None:
    """Its revision is the caller's to write: see `kb.store.revisions`."""
    from kb.store.atlas import chain_rows
    from kb.store.mechanism_rows import to_rows
    from kb.store.tables.atlas import MechanismChain

    if name.casefold().startswith(tuple(f"{origin}/" for origin in ORIGINS)):
        raise KbError(
            msg(
                "The name {name} would point to another mechanism: it cannot start with catalogue/ or user/.",
                name=quoted(name),
            )
        )
    rows = to_rows(mechanism.model_copy(update={"name": name}), "user", computed_mobility)
    parents_first: list[type[Base]] = [MechanismRow, *PARTS]
    for table in parents_first:
        if rows[table]:
            session.connection().execute(insert(table), rows[table])
    for row in chain_rows([(f"user/{name}", mechanism)]):
        session.connection().execute(insert(MechanismChain), row)


def rename(session: Session, old: str, new: str) -> None:
    """Row by row, so that it needs no check of the mechanism."""
    connection, was, key = session.connection(), f"user/{old}", f"user/{new}"
    heads = connection.execute(select(MechanismRow.__table__).where(MechanismRow.key == was)).mappings()
    for head in heads.all():
        connection.execute(insert(MechanismRow), dict(head) | {"key": key, "name": new})
    for table in PARTS:
        rows = connection.execute(select(table.__table__).where(table.mechanism_key == was)).mappings()
        if copies := [dict(row) | {"mechanism_key": key} for row in rows]:
            connection.execute(insert(table), copies)
    erase(session, was)


def erase(session: Session, key: str) -> None:
    session.execute(delete(MechanismRow).where(MechanismRow.key == key))


def own_keys(session: Session) -> list[str]:
    return sorted(session.scalars(select(MechanismRow.key).where(MechanismRow.origin == "user")))


def names_of_same_structure(session: Session, key: str) -> list[str]:
    structure = session.scalar(select(MechanismRow.structure).where(MechanismRow.key == key))
    alike = select(MechanismRow.key).where(MechanismRow.structure == structure, MechanismRow.key != key)
    return names_for(session, sorted(session.connection().scalars(alike)))


def names_for(session: Session, keys: list[str]) -> list[str]:
    """What to type for each."""
    hiding = {f"user/{key.partition('/')[2]}" for key in keys if not key.startswith("user/")}
    own = set(session.scalars(select(MechanismRow.key).where(MechanismRow.key.in_(hiding))))
    return [name_for(key, own) for key in keys]


def keys_using_pair(session: Session, code: str) -> set[str]:
    """Mechanisms with a joint that is this pair, or of a type that this pair realises."""
    types = select(JointTypePair.joint_type).where(JointTypePair.pair_code == code)
    return _keys_with_joint(session, or_(JointRow.pair_code == code, JointRow.type.in_(types)))


def keys_with_type(session: Session, joint_type: str) -> set[str]:
    return _keys_with_joint(session, JointRow.type == joint_type)


def _keys_with_joint(session: Session, which: ColumnElement[bool]) -> set[str]:
    return set(session.scalars(select(JointRow.mechanism_key).where(which).distinct()))
