"""The revisions of users' mechanisms: listing them, bringing one back and forgetting them."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from sqlalchemy.orm import Session
from typing_extensions import TypedDict

from kb.api.stored.changes import check_revision, computed_mobility, is_same
from kb.errors import KbError, NotFoundError, did_you_mean, quoted
from kb.store import mechanisms as store
from kb.store import revisions
from kb.store.database import reading, writing
from kb.store.revisions import Action, Revision
from kb.text import msg

if TYPE_CHECKING:
    from kb.model.mechanism import Mechanism


class HistoryEntry(TypedDict):
    name: str
    revision: int
    action: Action
    time: str | None
    """In UTC. Unknown for what was stored before revisions were kept."""
    current: bool
    changes: list[str]
    """The keys that differ from the revision before, such as `joints.B`."""


def history(name: str) -> list[HistoryEntry]:
    """Oldest first."""
    with reading("mechanisms") as session:
        name = _find_name(session, name)
        past = revisions.by_name(session, name)[name]
        current = store.own_descriptions(session, name).get(name)
    entries = []
    before: Mapping[str, Any] | None = None
    for revision in past:
        is_current = revision is past[-1] and current is not None
        description = current if is_current else revision["description"]
        changes = list(_changes(before, description)) if before and description else []
        entries.append(_entry(revision, is_current, changes))
        before = description or before
    return entries


def removed() -> list[HistoryEntry]:
    """The removal of each mechanism that can be brought back, oldest first."""
    with reading("mechanisms") as session:
        return [_entry(each, False, []) for each in revisions.removals(session)]


def load_revision(name: str, number: int) -> "Mechanism":
    return _revision_of(name, number)[1]


def bring_back(name: str, number: int, if_revision: int | None = None) -> None:
    """Store an earlier revision as the next one, so that what it replaces is kept too."""
    name, mechanism = _revision_of(name, number)
    mobility, _ = computed_mobility(mechanism)
    with writing("mechanisms") as session:
        check_revision(session, name, if_revision)
        if not is_same(store.own_descriptions(session, name).get(name), mechanism):
            revisions.save(session, name, mechanism, mobility, "restored")


def forget(name: str, if_revision: int | None = None) -> None:
    """Delete all but the last revision, for good."""
    with writing("mechanisms") as session:
        name = _find_name(session, name)
        revisions.forget(session, name, before=check_revision(session, name, if_revision))


def _revision_of(name: str, number: int) -> tuple[str, "Mechanism"]:
    from kb.store.mechanism_rows import from_stored

    with reading("mechanisms") as session:
        name = _find_name(session, name)
        past = revisions.by_name(session, name)[name]
        kept = {each["revision"]: each["description"] for each in past if each["description"]}
        if current := store.own_descriptions(session, name).get(name):
            kept[past[-1]["revision"]] = current
    if number not in kept:
        raise NotFoundError(
            msg(
                "{name} has no revision {number} to bring back. Its last kept revisions: {known}.",
                name=quoted(name),
                number=number,
                known=", ".join(map(str, list(kept)[-10:])) or "—",
            )
        )
    return name, from_stored(kept[number])


def _find_name(session: Session, typed: str) -> str:
    name = store.normal_name(typed).removeprefix("user/")
    if revisions.latest(session, name):
        return name
    known = revisions.names(session)
    if found := store.only_match(name, known):
        return found
    if store.is_stored(session, name) or store.is_stored(session, f"catalogue/{name}"):
        raise KbError(
            msg(
                "{name} belongs to the catalogue; only your own mechanisms have a history.", name=quoted(name)
            )
        )
    raise NotFoundError(
        msg(
            "You have never stored a mechanism {name}.{hint}",
            name=quoted(name),
            hint=did_you_mean(name, known),
        )
    )


def _entry(revision: Revision, is_current: bool, changes: list[str]) -> HistoryEntry:
    return {
        "name": revision["name"],
        "revision": revision["revision"],
        "action": revision["action"],
        "time": revision["time"],
        "current": is_current,
        "changes": changes,
    }


def _changes(before: Mapping[str, Any], after: Mapping[str, Any]) -> Iterator[str]:
    for key in {**after, **before}:
        old, new = before.get(key, {}), after.get(key, {})
        if isinstance(old, dict) and isinstance(new, dict):
            yield from (f"{key}.{name}" for name in new | old if old.get(name) != new.get(name))
        elif old != new:
            yield key
