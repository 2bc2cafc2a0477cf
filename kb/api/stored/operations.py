"""`add`, `remove`, `history` and `convert`. What changes the database is served by `kb.server.changes`."""

import dataclasses
from pathlib import Path

from kb.api import stored
from kb.api.operation import FORCE, MECHANISM, OUT, Interface, Option, Outcome, operation
from kb.api.report import Notes, Paragraph
from kb.api.stored import history as past
from kb.api.stored import report
from kb.errors import KbError, quoted
from kb.formats.files import EXTENSIONS, write_file
from kb.model.mechanism import Mechanism
from kb.text import Text, msg

REPLACE = Option(
    "replace",
    bool,
    msg("Replace your mechanism of the same name"),
    default=False,
    flags=("--replace", "--force"),
)
_UNSERVED: tuple[Interface, ...] = ("cli", "python")
IF_REVISION = Option(
    "if_revision",
    int,
    msg("Change it only if this is still its last revision"),
    metavar="N",
    interfaces=_UNSERVED,
)


@operation(
    "add",
    msg("Store a mechanism of your own."),
    MECHANISM,
    Option("name", str, msg("Store it under this name")),
    REPLACE,
    IF_REVISION,
    result=stored.Change,
)
def add(mechanism: Mechanism, name: str | None, replace: bool, if_revision: int | None) -> Outcome:
    return _changed(stored.add(mechanism, replace, name, if_revision), msg("Stored {name}."))


@operation(
    "remove",
    msg("Delete a mechanism of your own."),
    Option("name", str, msg("Its name"), required=True, positional=True, metavar="NAME"),
    IF_REVISION,
    result=stored.Change,
)
def remove(name: str, if_revision: int | None) -> Outcome:
    return _changed(stored.remove(name, if_revision), msg("Removed {name}. kb history can bring it back."))


def _changed(change: stored.Change, line: Text) -> Outcome:
    return Outcome(change, [Paragraph(line.format(name=quoted(change["name"]))), Notes(change["notes"])])


@operation(
    "history",
    msg("List the revisions of a mechanism of your own, or bring one back."),
    Option(
        "name",
        str,
        msg("Its name"),
        msg("Its name. Without one, the removed mechanisms are listed."),
        positional=True,
        metavar="NAME",
    ),
    Option("restore", int, msg("Bring this revision back, as a new one"), metavar="N", interfaces=_UNSERVED),
    Option("forget", bool, msg("Delete its earlier revisions for good"), default=False, interfaces=_UNSERVED),
    IF_REVISION,
    result=list[past.HistoryEntry],
    served="lookup",
)
def history(name: str | None, restore: int | None, forget: bool, if_revision: int | None) -> Outcome:
    columns = past.HistoryEntry.__annotations__
    if name is None:
        if restore is not None or forget:
            raise KbError(msg("Name the mechanism whose history is to change."))
        entries = past.removed()
        return Outcome(entries, report.removed(entries), columns=columns)
    if restore is not None and forget:
        raise KbError(msg("Give --restore or --forget, not both."))
    done = []
    if restore is not None:
        past.bring_back(name, restore, if_revision)
        done.append(Paragraph(msg("Revision {number} is brought back.", number=restore)))
    elif forget:
        past.forget(name, if_revision)
        done.append(Paragraph(msg("The earlier revisions are deleted.")))
    entries = past.history(name)
    return Outcome(entries, [*done, *report.history(entries)], columns=columns)


@operation(
    "convert",
    msg("Write a mechanism in the format of OUT's extension.")
    + " "
    + msg("The extensions are {known}.", known=" ".join(EXTENSIONS)),
    MECHANISM,
    OUT,
    dataclasses.replace(FORCE, interfaces=("cli", "python")),
)
def convert(mechanism: Mechanism, out: str | Path, force: bool) -> Outcome:
    notes = [*mechanism.notes, *write_file(mechanism, Path(out), force)]
    wrote = Paragraph(msg("Wrote {file}.", file=out))
    return Outcome({"file": str(out), "name": mechanism.name, "notes": notes}, [wrote, Notes(notes)])
