"""Telling whose database this is and how old, and upgrading it. Alembic is loaded only to upgrade."""

import shutil
import sqlite3
from contextlib import closing
from functools import cache
from pathlib import Path

from sqlalchemy import URL, Connection, Engine, inspect, text

from kb.errors import DatabaseError, KbError
from kb.resources import shipped
from kb.store.engines import sole_writer, sqlite_file
from kb.store.tables.base import KnowledgeSection
from kb.text import msg


@cache
def revisions() -> list[str]:
    """The known revisions, oldest first; each migration's file is named after its own."""
    return sorted(path.name.partition("_")[0] for path in shipped("migrations").glob("versions/kb*.py"))


def place_of(url: URL) -> str:
    return str(
        sqlite_file(url) or url.set(url.get_backend_name(), query={}).render_as_string(hide_password=True)
    )


def stored_revision(connection: Connection) -> str | None:
    """None for an empty database. One that is not ours, or is newer than this program, is an error."""
    if connection.dialect.name == "postgresql":
        _check_encoding(connection)
    tables = set(inspect(connection).get_table_names())
    revision = None
    if "alembic_version" in tables:
        revision = connection.scalar(text("SELECT version_num FROM alembic_version"))
    if revision in revisions() or (revision is None and tables <= {"alembic_version"}):
        return revision
    place = place_of(connection.engine.url)
    if revision is not None and KnowledgeSection.__tablename__ in tables:
        raise DatabaseError(
            msg(
                "The database {place} was written by a newer kb (schema {revision}) and is left as it is. "
                "Upgrade kb, or choose another database with --db.",
                place=place,
                revision=revision,
            )
        )
    raise DatabaseError(
        msg(
            "The database {place} belongs to another program and is left as it is. Choose another with --db.",
            place=place,
        )
    )


def upgrade(engine: Engine) -> None:
    """Bring the schema up to date in one transaction, after copying an older SQLite file aside."""
    with sole_writer(engine, altering=True) as connection:
        revision = stored_revision(connection)
        if revision == revisions()[-1]:
            return
        if revision and (path := sqlite_file(engine.url)):
            _back_up(path, path.with_name(f"{path.name}.{revision}.backup"))
        migrate(connection)


def _check_encoding(connection: Connection) -> None:
    if (encoding := connection.scalar(text("SHOW server_encoding"))) != "UTF8":
        raise DatabaseError(
            msg(
                "The database {place} is in the encoding {encoding}. Make one with createdb --encoding UTF8.",
                place=place_of(connection.engine.url),
                encoding=encoding,
            )
        )


def migrate(connection: Connection) -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(shipped("migrations")).replace("%", "%%"))
    command.upgrade(config, "head")


def _back_up(path: Path, copy: Path) -> None:
    from kb.formats.saving import drafted

    try:
        with drafted(copy, overwrite=True) as draft:
            with closing(sqlite3.connect(path)) as source, closing(sqlite3.connect(draft)) as target:
                target.execute("PRAGMA journal_mode = OFF")  # A draft that fails is deleted, not rolled back.
                source.backup(target)
            shutil.copymode(path, draft)
    except (KbError, sqlite3.Error) as error:
        raise DatabaseError(
            msg(
                "The database {place} is left as it is: its copy {copy}, which an upgrade needs, "
                "cannot be made: {reason}",
                place=path,
                copy=copy.name,
                reason=error.text if isinstance(error, KbError) else f"{error}.",
            )
        ) from None
