"""Sessions on a database that is ready: built, upgraded and filled with the sections asked for."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy import URL, Connection, Engine, select
from sqlalchemy.exc import DBAPIError, IntegrityError
from sqlalchemy.orm import Session

from kb.errors import DatabaseError
from kb.store import schema
from kb.store.engines import database_url, engine_for, sole_writer, sqlite_file
from kb.store.sections import fingerprint, with_needs
from kb.store.tables.base import KnowledgeSection
from kb.text import msg

# The sections that this process has found fresh, and so will not take back from another version of kb.
_ready: set[tuple[Engine, str]] = set()

_READ_ONLY = msg(
    "it may only be read, and this needs to write (to read alone, have its owner run kb db prepare)"
)
_REASONS = {
    "SQLITE_BUSY": msg("another program keeps it locked"),
    "SQLITE_CANTOPEN": msg("it cannot be opened as a file"),
    "SQLITE_FULL": msg("the disk is full"),
    "SQLITE_READONLY": _READ_ONLY,
    "25006": _READ_ONLY,
    "42501": msg(
        "this role lacks a right that is needed ({reason}); reading alone takes SELECT, after kb db prepare"
    ),
}


@contextmanager
def reading(*sections: str, url: URL | None = None) -> Iterator[Session]:
    """A session that is never committed. Do not open another inside it: name all its sections here."""
    with _ready_engine(sections, url) as engine, Session(engine) as session:
        yield session


@contextmanager
def writing(*sections: str, url: URL | None = None) -> Iterator[Session]:
    """One transaction, committed whole or not at all, while other writers wait."""
    with (
        _ready_engine(sections, url) as engine,
        sole_writer(engine) as connection,
        Session(connection) as session,
    ):
        yield session
        session.flush()


def check_exists() -> None:
    """For work that must not go on with a database built just now."""
    url = database_url()
    path = sqlite_file(url)
    if path is None or os.path.exists(path):
        with _engine(url) as engine, engine.connect() as connection:
            if schema.stored_revision(connection):
                return
    raise DatabaseError(
        msg(
            "The database {place} is missing or empty, so nothing was written. Check --db and "
            "KB_DATABASE_URL; kb db restore fills a new database from a backup.",
            place=schema.place_of(url),
        )
    )


@contextmanager
def _ready_engine(sections: tuple[str, ...], url: URL | None) -> Iterator[Engine]:
    with _engine(url or database_url()) as engine:
        wanted = with_needs(sections or ("sources",))
        # Checked every time: under a long-running program it may be deleted, replaced or upgraded.
        _prepare(engine, wanted)
        _ready.update((engine, name) for name in wanted)
        yield engine


@contextmanager
def _engine(url: URL) -> Iterator[Engine]:
    """The database's failures inside become errors for the user."""
    try:
        try:
            engine = engine_for(url)
        except DatabaseError:
            raise
        except (OSError, ValueError) as error:  # No folder for it, or a bad option in its address.
            raise _unusable(url, error) from None
        yield engine
    except IntegrityError:
        raise  # A broken constraint is this program's fault, not the database's.
    except (DBAPIError, sqlite3.Error) as error:
        raise _unusable(url, getattr(error, "orig", error)) from error


def _prepare(engine: Engine, sections: list[str]) -> None:
    with engine.connect() as connection:
        current = schema.stored_revision(connection) == schema.revisions()[-1]
        if current and not _stale(connection, sections):
            return
    if not current:
        schema.upgrade(engine)

    from kb.store.filling import fill

    with sole_writer(engine) as connection:
        # Asked again under the lock: another process may have filled them meanwhile.
        fill(connection, _stale(connection, sections))


def _stale(connection: Connection, sections: list[str]) -> list[str]:
    stamps = connection.execute(select(KnowledgeSection.__table__))
    stored = {stamp.name: stamp.fingerprint for stamp in stamps}
    return [
        name
        for name in sections
        if name not in stored
        or ((connection.engine, name) not in _ready and stored[name] != fingerprint(name))
    ]


def _unusable(url: URL, cause: BaseException) -> DatabaseError:
    reason = str(cause).strip().partition("\n")[0]
    name = getattr(cause, "sqlite_errorname", "")
    if name.startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB")) or reason.startswith("no such "):
        return DatabaseError(
            msg(
                "The database {place} is damaged or is not a database ({reason}); it is left as it is. "
                "Move it aside to have a new one built, or choose another with --db.",
                place=schema.place_of(url),
                reason=reason,
            )
        )
    known = _REASONS.get(getattr(cause, "sqlstate", None) or "_".join(name.split("_")[:2]))
    return DatabaseError(
        msg(
            "The database {place} cannot be used: {reason}.",
            place=schema.place_of(url),
            reason=known.format(reason=reason) if known else reason,
        )
    )
