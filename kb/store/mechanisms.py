"""Reading and writing stored mechanisms, within the caller's session."""

import unicodedata
from collections.abc import Container
from typing import TYPE_CHECKING

from sqlalchemy import Select, delete, func, insert, or_, select
from sqlalchemy.orm import Session

from kb.errors import KbError, NotFoundError, did_you_mean, quoted
from kb.store.tables.base import Base
from kb.store.tables.mechanisms import (
    ORIGINS,
    PARTS,
    JointLinkRow,
    JointRow,
    JointTypePair,
    LinkRow,
    MechanismRow,
    PartRow,
)
from kb.text import msg

if TYPE_CHECKING:
    from kb.model.mechanism import Mechanism


def find_key(session: Session, name: str) -> str:
    """The key for a name or a key. The user's mechanism comes before the catalogue's of the same name."""
    stored = session.execute(select(MechanismRow.key, MechanismRow.name)).all()
    typed = unicodedata.normalize("NFC", name).strip()
    for fold in (str, str.casefold):
        for key in (typed, f"user/{typed}", f"catalogue/{typed}"):
            found = sorted(row.key for row in stored if fold(row.key) == fold(key))
            if len(found) > 1:
                raise KbError(
                    msg(
                        "{name} could be any of: {names}. Type its capital letters as they are stored.",
                        name=quoted(name),
                        names=", ".join(key.partition("/")[2] for key in found),
                    )
                )
            if found:
                return found[0]
    raise NotFoundError(
        msg(
            "There is no stored mechanism {name}.{hint}",
            name=quoted(name),
            hint=did_you_mean(name, (row.name for row in stored)),
        )
    )


def name_for(key: str, stored_keys: Container[str]) -> str:
    """What to type for it: the name, or the key where a user's mechanism hides it."""
    name = key.partition("/")[2]
    return key if key != f"user/{name}" and f"user/{name}" in stored_keys else name


def read(session: Session, key: str) -> "Mechanism":
    from kb.store.mechanism_rows import from_rows

    queries: dict[type[Base], Select] = {
        MechanismRow: select(MechanismRow.__table__).where(MechanismRow.key == key)
    }
    for table in PARTS:
        queries[table] = select(table.__table__).where(table.mechanism_key == key).order_by(table.position)
    return from_rows(
        {table: [dict(row) for row in session.execute(query).mappings()] for table, query in queries.items()}
    )


def write_own(session: Session, mechanism: "Mechanism", computed_mobility: int | None) -> None:
    from kb.store.mechanism_rows import to_rows

    if mechanism.name.casefold().startswith(tuple(f"{origin}/" for origin in ORIGINS)):
        raise KbError(
            msg(
                "The name {name} would point to another mechanism: it cannot start with catalogue/ or user/.",
                name=quoted(mechanism.name),
            )
        )
    rows = to_rows(mechanism, "user", computed_mobility)
    parents_first: list[type[Base]] = [MechanismRow, *PARTS]
    for table in parents_first:
        if rows[table]:
            session.connection().execute(insert(table), rows[table])


def erase(session: Session, key: str) -> None:
    session.execute(delete(MechanismRow).where(MechanismRow.key == key))


def own_keys(session: Session) -> list[str]:
    return sorted(session.scalars(select(MechanismRow.key).where(MechanismRow.origin == "user")))


def keys_using_pair(session: Session, code: str) -> set[str]:
    """Mechanisms with a joint that is this pair, or of a type that this pair realises."""
    query = (
        select(JointRow.mechanism_key)
        .outerjoin(JointTypePair, JointTypePair.joint_type == JointRow.type)
        .where(or_(JointRow.pair_code == code, JointTypePair.pair_code == code))
    )
    return set(session.scalars(query))


def sizes(session: Session) -> dict[str, tuple[int, int]]:
    """Each mechanism's links and joints; a compound hinge of k links counts k − 1."""
    links, joints, ends = (_count(session, table) for table in (LinkRow, JointRow, JointLinkRow))
    return {key: (links[key], ends[key] - joints[key]) for key in links}


def keys_with_type(session: Session, joint_type: str) -> set[str]:
    return set(session.scalars(select(JointRow.mechanism_key).where(JointRow.type == joint_type)))


def _count(session: Session, table: type[PartRow]) -> dict[str, int]:
    counts = session.execute(select(table.mechanism_key, func.count()).group_by(table.mechanism_key))
    return {row[0]: row[1] for row in counts}
