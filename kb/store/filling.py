"""Bringing the shipped rows of a database up to date, leaving what users stored alone."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from importlib import import_module
from typing import Any, cast

from sqlalchemy import ColumnElement, Connection, Table, and_, delete, insert, select, true, update
from sqlalchemy.exc import IntegrityError
from sqlalchemy.orm import Session

from kb.store.sections import fingerprint
from kb.store.tables import whole_schema
from kb.store.tables.base import Base, KnowledgeSection


@dataclass(frozen=True)
class Rows:
    """All that a section ships for one table, each row with its whole primary key."""

    model: type[Base]
    rows: list[dict[str, Any]]
    owned: ColumnElement[bool] | None = None
    """Which rows of the table are the section's, where it shares the table with users or other sections."""

    @property
    def table(self) -> Table:
        return cast(Table, self.model.__table__)


def fill(connection: Connection, sections: Iterable[str]) -> None:
    """Fill the sections within the caller's transaction. Rows that are already right are not written."""
    parents_first = whole_schema().sorted_tables
    shipped: list[Rows] = []
    modules = {name: import_module(f"kb.store.sections.{name}") for name in sections}
    for name, module in modules.items():
        shipped += module.rows()
        stamp = {"name": name, "fingerprint": fingerprint(name)}
        shipped.append(Rows(KnowledgeSection, [stamp], KnowledgeSection.name == name))
    shipped.sort(key=lambda rows: parents_first.index(rows.table))
    obsolete = [(rows.table, key) for rows in shipped for key in _write(connection, rows)]
    for table, key in reversed(obsolete):
        # A row that is no longer shipped stays for as long as a user's row refers to it.
        with suppress(IntegrityError), connection.begin_nested():
            connection.execute(delete(table).where(_has_key(table, key)))
    with Session(connection) as session:
        for module in modules.values():
            if hasattr(module, "derive_own"):
                module.derive_own(session)


def write_rows(connection: Connection, derived: Rows) -> None:
    """For rows that nothing refers to."""
    for key in _write(connection, derived):
        connection.execute(delete(derived.table).where(_has_key(derived.table, key)))


def _write(connection: Connection, shipped: Rows) -> list[tuple[Any, ...]]:
    """Insert and update; return the keys of the stored rows that are no longer shipped."""
    table = shipped.table
    key_names = table.primary_key.columns.keys()
    owned = select(table).where(true() if shipped.owned is None else shipped.owned)
    stored = {tuple(row[name] for name in key_names): row for row in connection.execute(owned).mappings()}
    new = []
    for given in shipped.rows:
        row = dict.fromkeys(table.columns.keys()) | given
        key = tuple(row[name] for name in key_names)
        old = stored.pop(key, None)
        if old is None:
            new.append(row)
        elif dict(old) != row:
            connection.execute(update(table).where(_has_key(table, key)).values(row))
    if new:
        connection.execute(insert(table), new)
    return list(stored)


def _has_key(table: Table, key: tuple[Any, ...]) -> ColumnElement[bool]:
    return and_(*(column == value for column, value in zip(table.primary_key.columns, key, strict=True)))
