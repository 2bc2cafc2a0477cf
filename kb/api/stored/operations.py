"""`add`, `remove` and `convert`. They change the database or a file, so the server has none of them."""

import dataclasses
from pathlib import Path

from kb.api import stored
from kb.api.operation import FORCE, MECHANISM, OUT, Option, Outcome, operation
from kb.api.report import Notes, Paragraph
from kb.errors import quoted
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


@operation(
    "add",
    msg("Store a mechanism of your own."),
    MECHANISM,
    Option("name", str, msg("Store it under this name")),
    REPLACE,
    result=stored.Change,
)
def add(mechanism: Mechanism, name: str | None, replace: bool) -> Outcome:
    return _changed(stored.add(mechanism, replace, name), msg("Stored {name}."))


@operation(
    "remove",
    msg("Delete a mechanism of your own."),
    Option("name", str, msg("Its name"), required=True, positional=True, metavar="NAME"),
    result=stored.Change,
)
def remove(name: str) -> Outcome:
    return _changed(stored.remove(name), msg("Removed {name}."))


def _changed(change: stored.Change, line: Text) -> Outcome:
    return Outcome(change, [Paragraph(line.format(name=quoted(change["name"]))), Notes(change["notes"])])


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
