"""The whole database as plain rows, with a dictionary generated from the schema."""

import inspect
import sqlite3
from collections.abc import Mapping
from typing import Any, cast

from sqlalchemy import Column, Connection, Table, create_engine, insert, select, true

from kb.store.tables import whole_schema
from kb.store.tables.base import Base
from kb.store.tables.mechanisms import RevisionRow
from kb.store.views import VIEWS

Rows = list[dict[str, Any]]
DICTIONARY = "data_dictionary"
_LANGUAGE_OF_SUFFIX = {"_en": "English", "_ru": "Russian"}


def tables(connection: Connection) -> dict[str, Rows]:
    """Without what users have replaced or removed: exports are handed to others, backups are not."""
    is_current = RevisionRow.description.is_(None) & (RevisionRow.action != "removed")
    kept = {RevisionRow.__tablename__: is_current}
    return {
        table.name: _rows(
            connection, select(table).where(kept.get(table.name, true())).order_by(*table.primary_key)
        )
        for table in sorted(whole_schema().tables.values(), key=lambda table: table.name)
    }


def views(connection: Connection) -> dict[str, Rows]:
    return {name: _rows(connection, view.query) for name, view in VIEWS.items()}


def _rows(connection: Connection, query: Any) -> Rows:
    return [dict(row) for row in connection.execute(query).mappings()]


def column_names() -> dict[str, list[str]]:
    """Of every table and view, so that an empty one keeps its headings."""
    names: dict[str, list[str]] = {}
    for entry in dictionary():
        names.setdefault(entry["table"], []).append(entry["column"])
    return names | {DICTIONARY: list(dictionary()[0])}


def dictionary() -> Rows:
    """A row for each column of each view and table."""
    whole_schema()
    about = {cast(Table, m.local_table): inspect.getdoc(m.class_) or "" for m in Base.registry.mappers}
    described = [(name, view.about, view.query.selected_columns) for name, view in VIEWS.items()]
    described += [(table.name, about[table], table.columns) for table in sorted(about, key=str)]
    return [
        {
            "table": name,
            "table_description": " ".join(description.split()),
            "column": column.name,
            "type": _type_name(column),
            "primary_key": name not in VIEWS and column.primary_key,
            "refers_to": " ".join(sorted(key.target_fullname for key in column.foreign_keys)),
            "description": _description(getattr(column, "element", column)),
        }
        for name, description, columns in described
        for column in columns
    ]


def _type_name(column: Any) -> str:
    name = type(column.type).__name__.lower()
    return {"unicodetext": "text", "double": "number"}.get(name, name)


def _description(column: Any) -> str:
    if not isinstance(column, Column):
        return ""
    # A phrase's two columns and a vector's three share the first one's description.
    stem, _, suffix = column.name.rpartition("_")
    first = {"ru": f"{stem}_en", "y": f"{stem}_x", "z": f"{stem}_x"}.get(suffix, "")
    doc = column.doc or (column.table.columns[first].doc if first in column.table.columns else None)
    if not doc and column.foreign_keys:
        doc = f"A row of {' and of '.join(sorted({key.column.table.name for key in column.foreign_keys}))}"
    language = _LANGUAGE_OF_SUFFIX.get(f"_{suffix}")
    return " ".join(filter(None, [doc, language and f"({language})"]))


def standalone_sqlite(rows: Mapping[str, Rows]) -> bytes:
    """A SQLite file with these tables' rows, the views and the dictionary. kb can open it as its database."""
    from kb.store.schema import migrate

    engine = create_engine("sqlite://")
    with engine.connect() as connection:
        migrate(connection)
        for table in whole_schema().sorted_tables:
            if rows[table.name]:
                connection.execute(insert(table), rows[table.name])
        for name, view in VIEWS.items():
            query = view.query.compile(connection, compile_kwargs={"literal_binds": True})
            connection.exec_driver_sql(f"CREATE VIEW {name} AS {query}")
        entries = dictionary()
        columns = ", ".join(f'"{name}"' for name in entries[0])
        connection.exec_driver_sql(f"CREATE TABLE {DICTIONARY} ({columns})")
        connection.exec_driver_sql(
            f"INSERT INTO {DICTIONARY} VALUES ({', '.join('?' * len(entries[0]))})",
            [tuple(entry.values()) for entry in entries],
        )
        connection.commit()
        data = cast(sqlite3.Connection, connection.connection.driver_connection).serialize()
    engine.dispose()
    return data
