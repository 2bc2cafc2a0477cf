"""Carrying users' mechanisms between databases, in one JSON file."""

import json
from pathlib import Path
from typing import Any

from typing_extensions import TypedDict

from kb.api.export import check_is_not_the_database
from kb.api.stored import computed_mobility
from kb.errors import KbError, given_twice, quoted
from kb.formats.decoding import decode
from kb.formats.description import within
from kb.formats.json import parse
from kb.formats.limits import read_limited
from kb.formats.saving import save
from kb.model.mechanism import Mechanism
from kb.store import mechanisms as store
from kb.store.database import reading, writing
from kb.store.engines import database_url
from kb.store.schema import place_of, revisions
from kb.store.sections import SECTIONS
from kb.text import join, msg

FORMAT, VERSION = "kb-backup", 1
MAX_BACKUP_BYTES = 512 * 2**20


class BackedUp(TypedDict):
    path: str
    mechanisms: list[str]


class Restored(TypedDict):
    added: list[str]
    replaced: list[str]
    unchanged: list[str]


class Prepared(TypedDict):
    database: str
    schema: str
    own_mechanisms: int


def prepare() -> Prepared:
    """Upgrade and fill the whole database now, so that it can be used without the right to write."""
    with reading(*SECTIONS) as session:
        own = len(store.own_keys(session))
    return {"database": place_of(database_url()), "schema": revisions()[-1], "own_mechanisms": own}


def back_up(out: Path, overwrite: bool = False) -> BackedUp:
    check_is_not_the_database(out)
    with reading("mechanisms") as session:
        mechanisms = [store.read(session, key) for key in store.own_keys(session)]
    content = {"format": FORMAT, "version": VERSION, "mechanisms": [m.to_dict() for m in mechanisms]}
    with within(str(out)):
        save(json.dumps(content, ensure_ascii=False, indent=1).encode(), out, overwrite)
    return {"path": str(out), "mechanisms": [mechanism.name for mechanism in mechanisms]}


def restore(path: Path, replace: bool = False) -> Restored:
    """All of the file's mechanisms or none. Those stored and not in the file stay."""
    with within(str(path)):
        mechanisms = _mechanisms_in(parse(decode(read_limited(path, MAX_BACKUP_BYTES))[0]))
    mobilities = {name: computed_mobility(mechanism)[0] for name, mechanism in mechanisms.items()}
    outcome: Restored = {"added": [], "replaced": [], "unchanged": []}
    with writing("mechanisms") as session:
        stored = set(store.own_keys(session))
        for name, mechanism in mechanisms.items():
            key = f"user/{name}"
            if key in stored and store.read(session, key) == mechanism:
                outcome["unchanged"].append(name)
                continue
            outcome["replaced" if key in stored else "added"].append(name)
            store.erase(session, key)
            store.write_own(session, mechanism, mobilities[name])
        if outcome["replaced"] and not replace:
            raise KbError(
                msg(
                    "Nothing was restored: the stored {names} differ from the backup's. Add --replace to "
                    "take the backup's.",
                    names=join(", ", map(quoted, outcome["replaced"])),
                )
            )
    return outcome


def _mechanisms_in(content: Any) -> dict[str, Mechanism]:
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise KbError(msg("this is not a file made by kb db backup."))
    if content.get("version") != VERSION or not isinstance(content.get("mechanisms"), list):
        raise KbError(msg("the backup is damaged, or was made by a newer kb."))
    mechanisms: dict[str, Mechanism] = {}
    for number, description in enumerate(content["mechanisms"], 1):
        with within(msg("mechanism {n}", n=number)):
            mechanism = Mechanism.from_dict(description)
            if mechanisms.setdefault(mechanism.name, mechanism) is not mechanism:
                raise given_twice(mechanism.name)
    return mechanisms
