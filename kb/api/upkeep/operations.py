"""`export` and the commands of `db`."""

from pathlib import Path

from kb.api import backup, export
from kb.api.operation import FORCE, OUT, Option, Outcome, operation
from kb.api.report import Facts, Notes, Paragraph
from kb.api.stored.operations import REPLACE
from kb.text import msg


@operation(
    "export",
    msg("Write the knowledge base as .xlsx, .json, .sqlite, or a folder of CSV files."),
    OUT,
    FORCE,
    result=export.Exported,
)
def export_all(out: Path, force: bool) -> Outcome:
    done = export.export(out, force)
    line = msg("Wrote {path}: {n} tables and views.")
    return Outcome(done, [Paragraph(line.format(path=done["path"], n=len(done["rows"])))])


@operation(
    "db prepare",
    msg("Upgrade and fill the whole database now, and say where it is."),
    result=backup.Prepared,
)
def prepare() -> Outcome:
    state = backup.prepare()
    facts = [
        (msg("Database"), state["database"]),
        (msg("Schema"), state["schema"]),
        (msg("Your mechanisms"), state["own_mechanisms"]),
    ]
    return Outcome(state, [Facts(facts)])


@operation(
    "db backup",
    msg("Save your mechanisms and their history to a JSON file."),
    OUT,
    FORCE,
    result=backup.BackedUp,
)
def back_up(out: Path, force: bool) -> Outcome:
    done = backup.back_up(out, force)
    line = msg("Mechanisms saved to {path}: {n}.")
    return Outcome(
        done, [Paragraph(line.format(path=done["path"], n=len(done["mechanisms"]))), Notes(done["notes"])]
    )


@operation(
    "db restore",
    msg("Add the mechanisms of a backup."),
    Option("file", Path, msg("The backup"), required=True, positional=True, metavar="FILE"),
    REPLACE,
    result=backup.Restored,
)
def restore(file: Path, replace: bool) -> Outcome:
    done = backup.restore(file, replace)
    line = msg(
        "Added: {added}, replaced: {replaced}, already there: {unchanged}.",
        added=len(done["added"]),
        replaced=len(done["replaced"]),
        unchanged=len(done["unchanged"]),
    )
    return Outcome(done, [Paragraph(line)])
