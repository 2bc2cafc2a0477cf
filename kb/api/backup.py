"""Carrying users' mechanisms and their history between databases, in one JSON file."""

import json
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field, TypeAdapter, ValidationError
from sqlalchemy.orm import Session
from typing_extensions import TypedDict

from kb.api.export import check_is_not_the_database
from kb.api.stored.changes import computed_mobility
from kb.errors import KbError, given_twice, quoted
from kb.formats.decoding import decode
from kb.formats.description import within
from kb.formats.json import parse
from kb.formats.limits import read_limited
from kb.formats.saving import save
from kb.model.mechanism import Mechanism
from kb.model.part import Name
from kb.store import mechanisms as store
from kb.store import revisions, schema
from kb.store.database import check_exists, reading, writing
from kb.store.engines import database_url
from kb.store.mechanism_rows import from_stored, spelt_out
from kb.store.revisions import Action, Revision
from kb.store.sections import SECTIONS
from kb.text import Text, join, msg

FORMAT, VERSION = "kb-backup", 2
"""Version 1 has no history."""
MAX_FOREIGN_BYTES = 512 * 2**20
"""Of a file that does not start as kb's backups do. Theirs is not limited: what was stored must come back."""
_START = f'{{\n "format": "{FORMAT}",'
_DAMAGED = msg("the backup is damaged, or was made by a newer kb.")


class BackedUp(TypedDict):
    path: str
    mechanisms: list[str]
    notes: list[Text]


class Restored(TypedDict):
    added: list[str]
    replaced: list[str]
    unchanged: list[str]


class Prepared(TypedDict):
    database: str
    schema: str
    own_mechanisms: int


class _CheckedRevision(TypedDict):
    name: Name
    revision: Annotated[int, Field(ge=1, le=10**9)]
    action: Action
    time: Annotated[str, Field(pattern=r"^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ$")] | None
    description: dict[str, Any] | None


def prepare() -> Prepared:
    """Upgrade and fill the whole database now, so that it can be used without the right to write."""
    with reading(*SECTIONS) as session:
        own = len(store.own_keys(session))
    place = schema.place_of(database_url())
    return {"database": place, "schema": schema.revisions()[-1], "own_mechanisms": own}


def back_up(out: Path, overwrite: bool = False) -> BackedUp:
    check_is_not_the_database(out)
    check_exists()
    with reading("mechanisms") as session:
        current, history = store.own_descriptions(session), revisions.by_name(session)
    notes = []
    for name, description in list(current.items()):
        try:
            from_stored(description)
        except KbError as error:
            # As a past revision it is not lost, and does not keep the rest from being restored.
            history[name][-1]["description"] = current.pop(name)
            note = msg("{name} cannot be opened, and is saved only in its history: ", name=quoted(name))
            notes.append(note + error.text)
    with within(str(out)):
        if overwrite and not history and _holds_work(out):
            raise KbError(
                msg(
                    "this backup holds mechanisms, and the database {place} has never held any of yours. "
                    "The backup is left as it is; kb db restore brings them back.",
                    place=schema.place_of(database_url()),
                )
            )
        present, past = _lines(current.values()), _lines(each for own in history.values() for each in own)
        text = f'{_START}\n "version": {VERSION},\n "mechanisms": {present},\n "history": {past}\n}}\n'
        save(text.encode(), out, overwrite)
    return {"path": str(out), "mechanisms": list(current), "notes": notes}


def _lines(entries: Iterable[Any]) -> str:
    """A JSON array, an entry a line."""
    return "[" + ",".join(f"\n  {json.dumps(entry, ensure_ascii=False)}" for entry in entries) + "\n ]"


def _holds_work(path: Path) -> bool:
    with suppress(KbError, OSError):
        content = _read(path) if path.is_file() else {}
        return bool(content.get("mechanisms") or content.get("history"))
    return False


def restore(path: Path, replace: bool = False) -> Restored:
    """All of the file's mechanisms or none. Nothing that is stored is lost: what is replaced is kept too."""
    with within(str(path)):
        content = _read(path)
        mechanisms, history = _mechanisms_in(content), _history_in(content)
    mobilities = {name: computed_mobility(mechanism)[0] for name, mechanism in mechanisms.items()}
    outcome: Restored = {"added": [], "replaced": [], "unchanged": []}
    with writing("mechanisms") as session:
        stored, known = store.own_descriptions(session), revisions.by_name(session)
        for name, mechanism in mechanisms.items():
            is_same = stored.get(name) == mechanism.to_dict()
            outcome["unchanged" if is_same else "replaced" if name in stored else "added"].append(name)
        if outcome["replaced"] and not replace:
            raise KbError(
                msg(
                    "Nothing was restored: the stored {names} differ from the backup's. Add --replace to "
                    "take the backup's.",
                    names=join(", ", map(quoted, outcome["replaced"])),
                )
            )
        for name in {**mechanisms, **history}:
            given, past = mechanisms.get(name), history.get(name, [])
            if name not in known:
                _copy(session, name, past, given, mobilities.get(name))
                continue
            held = [stored.get(name), *(each["description"] for each in known[name])]
            _merge(session, name, [each for each in past if each["description"] not in (None, *held)])
            if given and stored.get(name) != given.to_dict():
                revisions.save(session, name, given, mobilities[name], "restored")
    return outcome


def _copy(
    session: Session, name: str, past: list[Revision], mechanism: Mechanism | None, mobility: int | None
) -> None:
    """A name that is new to the database keeps the backup's numbers and times."""
    revisions.append(session, *past)
    last = past[-1] if past else None
    if mechanism and last and last["action"] != "removed" and last["description"] is None:
        store.write_own(session, name, mechanism, mobility)
    elif mechanism:
        revisions.save(session, name, mechanism, mobility, "restored")
    elif last and last["action"] != "removed":
        revisions.remove(session, name)


def _merge(session: Session, name: str, missing: list[Revision]) -> None:
    """Revisions that only the backup has come after the database's own, and then its state again."""
    if not missing:
        return
    current = store.read(session, f"user/{name}") if store.is_stored(session, f"user/{name}") else None
    for number, each in enumerate(missing, revisions.retire(session, name) + 1):
        revisions.append(session, each | {"revision": number})
    if current:
        revisions.save(session, name, current, computed_mobility(current)[0], "restored")
    else:
        revisions.remove(session, name)


def _read(path: Path) -> dict[str, Any]:
    is_ours = False
    with suppress(OSError, ValueError):
        if path.is_file():
            with path.open("rb") as file:
                is_ours = file.read(len(_START)) == _START.encode()
    limit = path.stat().st_size if is_ours else MAX_FOREIGN_BYTES
    content = parse(decode(read_limited(path, limit))[0])
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise KbError(msg("this is not a file made by kb db backup."))
    return content


def _mechanisms_in(content: dict[str, Any]) -> dict[str, Mechanism]:
    if content.get("version") not in (1, VERSION) or not isinstance(content.get("mechanisms"), list):
        raise KbError(_DAMAGED)
    mechanisms: dict[str, Mechanism] = {}
    for number, description in enumerate(content["mechanisms"], 1):
        with within(msg("mechanism {n}", n=number)):
            mechanism = from_stored(description)
            if mechanisms.setdefault(mechanism.name, mechanism) is not mechanism:
                raise given_twice(mechanism.name)
    return mechanisms


def _history_in(content: dict[str, Any]) -> dict[str, list[Revision]]:
    listed = [] if content["version"] == 1 else content.get("history")
    try:
        given = TypeAdapter(list[_CheckedRevision]).validate_python(spelt_out(listed))
    except ValidationError:
        raise KbError(_DAMAGED) from None
    history: dict[str, list[Revision]] = defaultdict(list)
    for each in given:
        own = history[each["name"]]
        if own and own[-1]["revision"] >= each["revision"]:
            raise KbError(_DAMAGED)
        own.append(each)
    return history
