"""Adding, replacing and removing users' mechanisms. Each change is a revision."""

import json
from typing import TYPE_CHECKING

from sqlalchemy.orm import Session
from typing_extensions import TypedDict

from kb.errors import ConflictError, KbError, quoted
from kb.store import mechanisms as store
from kb.store import revisions
from kb.store.database import reading, writing
from kb.store.mechanisms import normal_name
from kb.text import Text, join, msg

if TYPE_CHECKING:
    from kb.model.mechanism import Mechanism

_MOST_TWINS_NAMED = 20


class Change(TypedDict):
    name: str
    key: str
    revision: int
    same_structure: list[str]
    notes: list[Text]


def computed_mobility(mechanism: "Mechanism") -> tuple[int | None, list[Text]]:
    """Work in progress that cannot be analysed yet may still be stored, with a note."""
    from kb.api.analysis import analyze

    try:
        return analyze(mechanism)["mobility"], []
    except KbError as error:
        return None, [msg("Its mobility is unknown. ") + error.text]


def is_same(stored: store.Description | None, mechanism: "Mechanism") -> bool:
    """In the order of its joints too, which is the order of its links and inputs."""
    return json.dumps(stored) == json.dumps(mechanism.to_dict())


def own_revision(name: str) -> tuple[int, bool]:
    """The last revision of exactly this name, 0 if it has none, and whether it is stored now."""
    name = normal_name(name)
    with reading("mechanisms") as session:
        last = revisions.latest(session, name)
    return (last["revision"], last["action"] != "removed") if last else (0, False)


def check_revision(session: Session, name: str, expected: int | None) -> int:
    """The last revision, which must be the expected one. Call it under the writers' lock."""
    last = revisions.latest(session, name)
    number = last["revision"] if last else 0
    if expected in (None, number):
        return number
    if last is None:
        cause = msg("{name} has never been stored.")
    elif last["action"] == "removed":
        cause = msg("{name} has been removed, in revision {number}.")
    else:
        cause = msg("{name} is now at revision {number}.")
    raise ConflictError(
        msg(
            "Nothing was changed: you started from revision {expected}, but {cause}",
            expected=expected,
            cause=cause.format(name=quoted(name), number=number),
        )
    )


def add(
    mechanism: "Mechanism", replace: bool = False, name: str | None = None, if_revision: int | None = None
) -> Change:
    """Store a user's mechanism. One of the same name is replaced only when asked, the catalogue's never.

    `if_revision` asks for that too, but only while it is the last revision of the name.
    """
    # Checked anew, since a copy made in Python may never have been: what is stored must open again.
    renamed = {} if name is None else {"name": name}
    mechanism = mechanism.from_dict(mechanism.to_dict() | renamed).with_notes(*mechanism.notes)
    name, key = mechanism.name, f"user/{mechanism.name}"
    mobility, notes = computed_mobility(mechanism)
    with writing("mechanisms") as session:
        revision = check_revision(session, name, if_revision)
        stored = store.own_descriptions(session, name).get(name)
        if stored and not replace and if_revision is None:
            raise ConflictError(
                msg(
                    "Your mechanism {name} is already stored. Rename this one, or replace that (--replace).",
                    name=quoted(name),
                )
            )
        if not is_same(stored, mechanism):
            revision = revisions.save(session, name, mechanism, mobility)
        twins = store.names_of_same_structure(session, key)
        hides_catalogue = store.is_stored(session, f"catalogue/{name}")
    if twins:
        named = join(", ", twins[:_MOST_TWINS_NAMED])
        if len(twins) > _MOST_TWINS_NAMED:
            named += msg(" and {n} more", n=len(twins) - _MOST_TWINS_NAMED)
        notes.append(msg("The same structure is already stored as ") + named + ".")
    if hides_catalogue:
        notes.append(
            msg(
                "The name {name} now means your mechanism; the catalogue's stays as catalogue/{name}.",
                name=name,
            )
        )
    notes = [*mechanism.notes, *notes]
    return {"name": name, "key": key, "revision": revision, "same_structure": twins, "notes": notes}


def remove(name: str, if_revision: int | None = None) -> Change:
    with writing("mechanisms") as session:
        key = store.find_key(session, name)
        origin, _, own_name = key.partition("/")
        if origin != "user":
            raise KbError(
                msg(
                    "{name} belongs to the catalogue; only your own mechanisms can be removed.",
                    name=quoted(name),
                )
            )
        check_revision(session, own_name, if_revision)
        revision = revisions.remove(session, own_name)
    return {"name": own_name, "key": key, "revision": revision, "same_structure": [], "notes": []}
