"""`add`, `remove` and `convert`. They change the database or a file, so the server has none of them."""

import dataclasses
from pathlib import Path

from kb.api import stored
from kb.api.operation import FORCE, MECHANISM, OUT, Option, Outcome, operation
from kb.api.report import Notes, Paragraph
from kb.errors import quoted
from kb.formats.files import EXTENSIONS, write_file
from kb.model.mechanism import Mechanism
from kb.text import Text

REPLACE = Option(
    "replace",
    bool,
    Text("Replace your mechanism of the same name", "Заменить ваш механизм с тем же именем"),
    default=False,
    flags=("--replace", "--force"),
)


@operation(
    "add",
    Text("Store a mechanism of your own.", "Сохранить свой механизм в базе."),
    MECHANISM,
    Option("name", str, Text("Store it under this name", "Сохранить под этим именем")),
    REPLACE,
    result=stored.Change,
)
def add(mechanism: Mechanism, name: str | None, replace: bool) -> Outcome:
    return _changed(stored.add(mechanism, replace, name), Text("Stored {name}.", "Сохранён механизм {name}."))


@operation(
    "remove",
    Text("Delete a mechanism of your own.", "Удалить свой механизм из базы."),
    Option("name", str, Text("Its name", "Его имя"), required=True, positional=True, metavar="NAME"),
    result=stored.Change,
)
def remove(name: str) -> Outcome:
    return _changed(stored.remove(name), Text("Removed {name}.", "Удалён механизм {name}."))


def _changed(change: stored.Change, line: Text) -> Outcome:
    return Outcome(change, [Paragraph(line.format(name=quoted(change["name"]))), Notes(change["notes"])])


@operation(
    "convert",
    Text("Write a mechanism in the format of OUT's extension.", "Записать механизм в формате по расширению OUT.")
    + " "
    + Text("The extensions are {known}.", "Возможные расширения: {known}.").format(known=" ".join(EXTENSIONS)),
    MECHANISM,
    OUT,
    dataclasses.replace(FORCE, interfaces=("cli", "python")),
)
def convert(mechanism: Mechanism, out: str | Path, force: bool) -> Outcome:
    notes = [*mechanism.notes, *write_file(mechanism, Path(out), force)]
    wrote = Paragraph(Text("Wrote {file}.", "Записан файл {file}.").format(file=out))
    return Outcome({"file": str(out), "name": mechanism.name, "notes": notes}, [wrote, Notes(notes)])
