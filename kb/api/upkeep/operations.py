"""`export` and the commands of `db`."""

from pathlib import Path

from kb.api import backup, export
from kb.api.operation import FORCE, OUT, Option, Outcome, operation
from kb.api.report import Facts, Paragraph
from kb.api.stored.operations import REPLACE
from kb.text import Text


@operation(
    "export",
    Text(
        "Write the knowledge base as .xlsx, .json, .sqlite, or a folder of CSV files.",
        "Выгрузить базу знаний в .xlsx, .json, .sqlite или в папку с файлами CSV.",
    ),
    OUT,
    FORCE,
    result=export.Exported,
)
def export_all(out: Path, force: bool) -> Outcome:
    done = export.export(out, force)
    line = Text("Wrote {path}: {n} tables and views.", "Записано в {path}; таблиц и представлений: {n}.")
    return Outcome(done, [Paragraph(line.format(path=done["path"], n=len(done["rows"])))])


@operation(
    "db prepare",
    Text(
        "Upgrade and fill the whole database now, and say where it is.",
        "Обновить и заполнить всю базу данных и показать, где она находится.",
    ),
    result=backup.Prepared,
)
def prepare() -> Outcome:
    state = backup.prepare()
    facts = [
        (Text("Database", "База данных"), state["database"]),
        (Text("Schema", "Схема"), state["schema"]),
        (Text("Your mechanisms", "Ваших механизмов"), state["own_mechanisms"]),
    ]
    return Outcome(state, [Facts(facts)])


@operation(
    "db backup",
    Text("Save your mechanisms to a JSON file.", "Сохранить ваши механизмы в файл JSON."),
    OUT,
    FORCE,
    result=backup.BackedUp,
)
def back_up(out: Path, force: bool) -> Outcome:
    done = backup.back_up(out, force)
    line = Text("Mechanisms saved to {path}: {n}.", "Механизмов сохранено в {path}: {n}.")
    return Outcome(done, [Paragraph(line.format(path=done["path"], n=len(done["mechanisms"])))])


@operation(
    "db restore",
    Text("Add the mechanisms of a backup.", "Добавить механизмы из резервной копии."),
    Option("file", Path, Text("The backup", "Резервная копия"), required=True, positional=True, metavar="FILE"),
    REPLACE,
    result=backup.Restored,
)
def restore(file: Path, replace: bool) -> Outcome:
    done = backup.restore(file, replace)
    line = Text(
        "Added: {added}, replaced: {replaced}, already there: {unchanged}.",
        "Добавлено: {added}, заменено: {replaced}, уже было: {unchanged}.",
    ).format(added=len(done["added"]), replaced=len(done["replaced"]), unchanged=len(done["unchanged"]))
    return Outcome(done, [Paragraph(line)])
