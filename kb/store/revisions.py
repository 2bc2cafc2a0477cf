"""The history of users' mechanisms. Every change to one goes through here, within the caller's session.

A name's last revision is its present state. While that is a mechanism, its content is in the mechanisms'
tables alone; it moves into the revision when it is replaced or removed.
"""

from collections import defaultdict
from datetime import UTC, datetime
from typing import TYPE_CHECKING, Any, Literal

from sqlalchemy import delete, insert, select, update
from sqlalchemy.orm import Session
from typing_extensions import TypedDict

from kb.store import mechanisms
from kb.store.tables.mechanisms import MechanismRow, RevisionRow
from kb.text import printable

if TYPE_CHECKING:
    from kb.model.mechanism import Mechanism

Action = Literal["saved", "restored", "removed"]


class Revision(TypedDict):
    name: str
    revision: int
    action: Action
    time: str | None
    description: dict[str, Any] | None


def latest(session: Session, name: str) -> Revision | None:
    query = select(RevisionRow.__table__).where(RevisionRow.name == name)
    row = session.execute(query.order_by(RevisionRow.revision.desc()).limit(1)).first()
    return _revision(row) if row else None


def by_name(session: Session, name: str | None = None) -> dict[str, list[Revision]]:
    """Of one name or of all, oldest first."""
    query = select(RevisionRow.__table__).order_by(RevisionRow.revision)
    found = defaultdict(list)
    for row in session.execute(query if name is None else query.where(RevisionRow.name == name)):
        found[row.name].append(_revision(row))
    return dict(sorted(found.items()))


def _revision(row: Any) -> Revision:
    return row._asdict()


def names(session: Session) -> list[str]:
    return list(session.scalars(select(RevisionRow.name).distinct()))


def removals(session: Session) -> list[Revision]:
    """The last revision of each name that is not stored now and can be brought back, oldest first."""
    stored = select(MechanismRow.name).where(MechanismRow.origin == "user")
    kept = select(RevisionRow.name).where(RevisionRow.description.is_not(None)).except_(stored)
    query = select(RevisionRow.__table__).where(RevisionRow.action == "removed", RevisionRow.name.in_(kept))
    last = {row.name: _revision(row) for row in session.execute(query.order_by(RevisionRow.revision))}
    return sorted(last.values(), key=lambda each: (each["time"] or "", each["name"]))


def save(
    session: Session, name: str, mechanism: "Mechanism", mobility: int | None, action: Action = "saved"
) -> int:
    """Returns the number of the new revision."""
    number = retire(session, name) + 1
    mechanisms.write_own(session, name, mechanism, mobility)
    append(session, {"name": name, "revision": number, "action": action, "time": now(), "description": None})
    return number


def remove(session: Session, name: str) -> int:
    number = retire(session, name) + 1
    append(
        session, {"name": name, "revision": number, "action": "removed", "time": now(), "description": None}
    )
    return number


def retire(session: Session, name: str) -> int:
    """Move the stored mechanism, if any, into its revision. Returns the last number, 0 for a new name."""
    last = latest(session, name)
    if last and (description := mechanisms.own_descriptions(session, name).get(name)):
        session.execute(
            update(RevisionRow)
            .where(RevisionRow.name == name, RevisionRow.revision == last["revision"])
            .values(description=description)
        )
        mechanisms.erase(session, f"user/{name}")
    return last["revision"] if last else 0


def append(session: Session, *revisions: Revision) -> None:
    if revisions:
        session.connection().execute(insert(RevisionRow), [dict(each) for each in revisions])


def forget(session: Session, name: str, before: int) -> None:
    """The last revision always stays, so that no number is ever used twice."""
    session.execute(delete(RevisionRow).where(RevisionRow.name == name, RevisionRow.revision < before))


def spell_out_names(session: Session) -> None:
    """Release 0.1.0 took names with U+FFFF, which nobody can type and no XML can hold."""
    known = set(names(session))
    for old in known:
        if (new := printable(old)) not in known:
            session.execute(update(RevisionRow).where(RevisionRow.name == old).values(name=new))
            mechanisms.rename(session, old, new)


def now() -> str:
    return datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
