"""Where the database is, and connections to it that behave alike on SQLite and PostgreSQL."""

import os
import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, Engine, create_engine, event, make_url, text
from sqlalchemy.exc import ArgumentError
from sqlalchemy.pool import NullPool, StaticPool

from kb.errors import DatabaseError
from kb.text import msg

URL_VARIABLE = "KB_DATABASE_URL"
_WAIT_FOR_LOCK_S = 60
_ONE_TRY_MS = 200
_WRITERS_LOCK = int.from_bytes(b"kb-write")


def database_url() -> URL:
    """`KB_DATABASE_URL`, a SQLAlchemy URL or a file's path, else a file in the user's data folder."""
    return _url_of(os.environ.get(URL_VARIABLE, "").strip())


@lru_cache(maxsize=16)
def _url_of(given: str) -> URL:
    if not given:
        from platformdirs import user_data_path

        return sqlite_url(user_data_path("kb", appauthor=False) / "kb.sqlite")
    if "://" not in given and not given.startswith(("sqlite:", "postgresql:")):
        return sqlite_url(Path(os.path.expanduser(given)))
    try:
        url = make_url(given)
    except (ArgumentError, ValueError):
        url = None
    if url is None or url.get_backend_name() not in ("sqlite", "postgresql", "postgres"):
        # The address is not quoted back: it may hold a password.
        raise DatabaseError(
            msg("The database address must look like sqlite:///FILE or postgresql://USER@HOST/NAME.")
        )
    return url.set(drivername="sqlite" if url.get_backend_name() == "sqlite" else "postgresql+psycopg")


def sqlite_url(path: Path) -> URL:
    return URL.create("sqlite", database=str(path))


def sqlite_file(url: URL) -> Path | None:
    """The database's file, unless it is a server or lives in memory."""
    if url.get_backend_name() != "sqlite" or url.database in (None, "", ":memory:") or "uri" in url.query:
        return None
    return Path(str(url.database))


@lru_cache(maxsize=16)
def engine_for(url: URL) -> Engine:
    if url.get_backend_name() == "sqlite":
        return _sqlite_engine(url)
    try:
        # A reader sees one moment throughout, as in SQLite, and so never half of another's change.
        return create_engine(
            url,
            isolation_level="REPEATABLE READ",
            pool_pre_ping=True,
            connect_args={"connect_timeout": 10, "client_encoding": "utf8"},
        )
    except (ImportError, ArgumentError):
        raise DatabaseError(
            msg("The PostgreSQL driver is not installed: install kb with its extra 'postgres'.")
        ) from None


def _sqlite_engine(url: URL) -> Engine:
    path = sqlite_file(url)
    if path:
        path.parent.mkdir(parents=True, exist_ok=True)
    # The driver's own transactions leave schema changes out, so it is told to start none.
    arguments = {"timeout": _WAIT_FOR_LOCK_S, "isolation_level": None, "check_same_thread": False}
    # A kept connection would go on using a file that has been deleted or replaced.
    in_memory = not path and "uri" not in url.query
    engine = create_engine(url, connect_args=arguments, poolclass=StaticPool if in_memory else NullPool)

    @event.listens_for(engine, "begin")
    def begin(connection: Connection) -> None:
        options = connection.get_execution_options()
        driver: Any = connection.connection.driver_connection
        driver.execute(f"PRAGMA foreign_keys = {'OFF' if options.get('altering') else 'ON'}")
        _begin_when_free(driver, "BEGIN IMMEDIATE" if options.get("writing") else "BEGIN")

    return engine


def _begin_when_free(driver: sqlite3.Connection, begin: str) -> None:
    """Wait in short tries, since Ctrl-C cannot interrupt SQLite's own waiting."""
    deadline = time.monotonic() + _WAIT_FOR_LOCK_S
    driver.execute(f"PRAGMA busy_timeout = {_ONE_TRY_MS}")
    while True:
        try:
            driver.execute(begin)
            driver.execute("PRAGMA schema_version").fetchall()  # A reader takes its lock at the first read.
            break
        except sqlite3.OperationalError as error:
            driver.rollback()
            if not error.sqlite_errorname.startswith("SQLITE_BUSY") or time.monotonic() > deadline:
                raise
    driver.execute(f"PRAGMA busy_timeout = {_WAIT_FOR_LOCK_S * 1000}")


@contextmanager
def sole_writer(engine: Engine, altering: bool = False) -> Iterator[Connection]:
    """A transaction that other writers wait for.

    SQLite alters a table by copying it and dropping the old one, which would cascade to its children;
    `altering` suspends foreign keys for that.
    """
    on_server = engine.dialect.name == "postgresql"
    # A writer must see what was committed while it waited for the lock.
    options: dict[str, Any] = (
        {"isolation_level": "READ COMMITTED"} if on_server else {"writing": True, "altering": altering}
    )
    with engine.connect().execution_options(**options) as connection, connection.begin():
        if on_server:
            connection.execute(text("SELECT pg_advisory_xact_lock(:key)"), {"key": _WRITERS_LOCK})
        yield connection
