import os
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.config import Config
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import CheckConstraint, event, inspect, text
from sqlalchemy.exc import IntegrityError

from kb.api import stored
from kb.errors import DatabaseError
from kb.store import database, dump, schema
from kb.store.database import reading, writing
from kb.store.engines import engine_for, sole_writer
from kb.store.filling import fill
from kb.store.sections import SECTIONS, fingerprint
from kb.store.tables import whole_schema
from tests.support import ROOT, reference_mechanism

QUERY = [sys.executable, "-m", "kb", "query", "VPV", "--format", "csv"]


def contents():
    with reading("mechanisms") as session:
        return dump.tables(session.connection())


def execute(url, *statements):
    with sole_writer(engine_for(url)) as connection:
        for statement in statements:
            connection.execute(text(statement))
    database._ready.clear()  # As a new process would find it.


def test_alembic_from_the_root_builds_the_schema_of_the_models(empty):
    subprocess.run([sys.executable, "-m", "alembic", "upgrade", "head"], cwd=ROOT, check=True)
    with engine_for(empty).connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), whole_schema()) == []
        # Alembic's comparison leaves check constraints out.
        for table in whole_schema().sorted_tables:
            built = {
                check["name"]: check["sqltext"]
                for check in inspect(connection).get_check_constraints(table.name)
            }
            declared = {c.name: str(c.sqltext) for c in table.constraints if isinstance(c, CheckConstraint)}
            assert built.keys() == declared.keys()
            assert built == declared or connection.dialect.name == "postgresql"  # It rewrites their text.


def test_migrations_are_one_line_in_the_order_of_their_files():
    script = ScriptDirectory.from_config(Config(ROOT / "alembic.ini"))
    assert [step.revision for step in script.walk_revisions()][::-1] == schema.revisions()
    assert script.get_heads() == schema.revisions()[-1:]


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE pairs SET overlap = 'XX' WHERE code = 'ШЖ3'",
        "UPDATE pairs SET dof = 2 WHERE code = 'ШЖ3'",
        "UPDATE pairs SET contact = 'near' WHERE code = 'ШЖ3'",
        "DELETE FROM surfaces",
        "UPDATE joints SET pair_code = 'XX1'",
        "UPDATE joint_links SET name = name || '?'",
    ],
)
def test_constraints_are_in_force(filled, statement):
    with pytest.raises(IntegrityError), writing() as session:
        session.execute(text(statement))


def test_filling_again_writes_nothing(filled):
    writes = []
    with reading(*SECTIONS):
        pass
    with sole_writer(engine_for(filled)) as connection:
        event.listen(connection, "before_cursor_execute", lambda *call: writes.append(call[2].split()[0]))
        fill(connection, SECTIONS)
    assert set(writes) == {"SELECT"}


def test_changed_knowledge_is_filled_again_and_users_rows_stay(filled):
    own = reference_mechanism("four-bar")
    stored.add(own)
    before = contents()
    execute(
        filled,
        "UPDATE pairs SET bodies_en = 'stale'",
        "DELETE FROM mechanisms WHERE name = 'bennett'",
        "UPDATE joints SET at_x = 7 WHERE mechanism_key = 'catalogue/four-bar'",
        "INSERT INTO sources VALUES ('withdrawn', 'x', 'x')",
        "UPDATE knowledge_sections SET fingerprint = 'older'",
    )
    assert contents() == before
    assert stored.load_stored("four-bar") == own


def test_a_withdrawn_row_stays_while_a_user_refers_to_it(filled):
    stored.add(reference_mechanism("four-bar"))
    execute(
        filled,
        "INSERT INTO joint_types VALUES ('withdrawn', 'x', 'x', 1)",
        "UPDATE joints SET type = 'withdrawn' WHERE mechanism_key = 'user/four-bar'",
        "UPDATE knowledge_sections SET fingerprint = 'older'",
    )
    assert [row["type"] for row in contents()["joints"]].count("withdrawn") == 4


def test_the_fingerprint_follows_the_seeds(tmp_path, monkeypatch):
    monkeypatch.setattr("kb.store.sections.shipped", lambda folder: tmp_path / folder)
    seed = tmp_path / "seeds" / "sources" / "a.toml"
    seed.parent.mkdir(parents=True)
    prints = set()
    for content in ("a", "b", "a"):
        seed.write_text(content)
        prints.add(fingerprint.__wrapped__("sources"))
    assert len(prints) == 2


def test_eight_processes_on_no_database_all_answer(empty):
    processes = [
        subprocess.Popen(QUERY, cwd=ROOT, stdout=subprocess.PIPE, encoding="utf-8") for _ in range(8)
    ]
    answers = {process.communicate()[0] for process in processes}
    assert [process.returncode for process in processes] == [0] * 8
    assert len(answers) == 1
    assert "ШЖ3" in answers.pop()


@pytest.mark.parametrize("statement", ["CREATE TABLE pairs", "INSERT INTO pair_freedoms"])
def test_a_kill_during_the_first_build_leaves_nothing_broken(empty, cli, statement):
    killed_midway = f"""
import os, sqlalchemy
from kb.cli.main import run
@sqlalchemy.event.listens_for(sqlalchemy.Engine, "after_cursor_execute")
def kill(connection, cursor, sql, *rest):
    if sql.strip().startswith({statement!r}):
        os.kill(os.getpid(), 9)
run(["query", "VPV"])
"""
    assert subprocess.run([sys.executable, "-c", killed_midway], cwd=ROOT).returncode in (-9, 9)
    assert {pair["code"] for pair in cli("query", "VPV", "--format", "json").json["pairs"]} == {
        "ШК3",
        "ШЖ3",
        "ЦК3",
    }


@pytest.mark.parametrize(
    "statements",
    [
        ["CREATE TABLE invoices (id INTEGER)"],
        [
            "CREATE TABLE alembic_version (version_num TEXT)",
            "INSERT INTO alembic_version VALUES ('1975ea83')",
        ],
    ],
)
def test_a_foreign_database_is_refused_and_left(empty, cli, statements):
    execute(empty, *statements)
    outcome = cli("query", "VPV")
    assert (outcome.status, "another program" in outcome.err) == (2, True)
    assert len(inspect(engine_for(empty)).get_table_names()) == 1


def test_a_newer_database_is_refused_and_left(filled, cli):
    execute(filled, "UPDATE alembic_version SET version_num = 'kb9999'", "DELETE FROM knowledge_sections")
    outcome = cli("query", "VPV", "--lang", "ru")
    assert (outcome.status, "более новой" in outcome.err) == (2, True)
    with engine_for(filled).connect() as connection:
        assert connection.scalar(text("SELECT count(*) FROM knowledge_sections")) == 0


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"a letter, not a database" * 99,
        lambda data: data[: len(data) // 3],
        lambda data: data[:4096] + b"\xff" * (len(data) - 4096),
    ],
    ids=["text", "cut short", "overwritten"],
)
def test_a_damaged_file_is_refused_and_left(own_database, cli, damage):
    damaged = damage(own_database.read_bytes())
    own_database.write_bytes(damaged)
    outcome = cli("query", "VPV")
    assert (outcome.status, "damaged" in outcome.err, str(own_database) in outcome.err) == (2, True, True)
    assert own_database.read_bytes() == damaged


@pytest.mark.parametrize(
    "address",
    ["mysql://user:secret@db/kb", "://", "sqlite://?timeout=x", "sqlite:kb", "sqlite:////dev/null/kb.sqlite"],
)
def test_a_bad_address_gets_a_message_without_its_password(cli, address):
    outcome = cli("query", "VPV", "--db", address)
    assert (outcome.status, outcome.err.count("\n"), "secret" in outcome.err) == (2, 1, False)


@pytest.mark.skipif(
    sys.platform == "win32", reason="no variable moves that folder, so it would be the user's"
)
def test_the_default_database_is_in_the_users_data_folder(tmp_path):
    environment = {key: value for key, value in os.environ.items() if key != "KB_DATABASE_URL"}
    homes = {"HOME": str(tmp_path), "XDG_DATA_HOME": str(tmp_path / "data")}
    subprocess.run(QUERY, cwd=ROOT, env=environment | homes, check=True, capture_output=True)
    assert len(list(tmp_path.rglob("kb/kb.sqlite"))) == 1


def test_an_upgrade_backs_sqlite_up_and_a_failed_one_changes_nothing(own_database, monkeypatch):
    stored.add(reference_mechanism("rssr"))
    current = schema.revisions()

    def failing_migration(connection):
        connection.execute(text("DROP TABLE joint_links"))
        connection.execute(text("NOT SQL"))

    with monkeypatch.context() as later_release:
        later_release.setattr(schema, "revisions", lambda: [*current, "kb9999"])
        later_release.setattr(schema, "migrate", failing_migration)
        database._ready.clear()
        with pytest.raises(DatabaseError):
            stored.list_mechanisms()
    assert stored.load_stored("user/rssr") == reference_mechanism("rssr")
    with closing(sqlite3.connect(f"{own_database}.{current[-1]}.backup")) as backup:
        assert backup.execute("SELECT name FROM mechanisms WHERE origin = 'user'").fetchall() == [("rssr",)]


@pytest.mark.skipif(os.name != "posix", reason="it limits the size of files")
@pytest.mark.parametrize("earlier", [None, b"a good copy"])
def test_an_upgrade_without_room_for_its_copy_leaves_no_part_of_one(own_database, earlier):
    copy = own_database.with_name(f"{own_database.name}.{schema.revisions()[-1]}.backup")
    if earlier:
        copy.write_bytes(earlier)
    before = {path: path.read_bytes() for path in own_database.parent.iterdir()}
    later_release = """
import resource, sys
from kb.cli.main import run
from kb.store import schema
known = schema.revisions()
schema.revisions = lambda: [*known, "kb9999"]
resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))
sys.exit(run(["query", "VPV"]))
"""
    done = subprocess.run([sys.executable, "-c", later_release], cwd=ROOT, capture_output=True, text=True)
    assert (done.returncode, "left as it is" in done.stderr) == (2, True)
    assert {path: path.read_bytes() for path in own_database.parent.iterdir()} == before


def test_a_file_deleted_under_a_running_program_is_built_again(own_database):
    stored.add(reference_mechanism("four-bar"), name="lost")
    own_database.unlink()
    stored.add(reference_mechanism("four-bar"), name="kept")
    with closing(sqlite3.connect(own_database)) as file:
        assert file.execute("SELECT name FROM mechanisms WHERE origin = 'user'").fetchall() == [("kept",)]


def test_a_database_upgraded_under_a_running_program_is_refused(filled):
    stored.load_stored("four-bar")
    with sole_writer(engine_for(filled)) as connection:
        connection.execute(text("UPDATE alembic_version SET version_num = 'kb9999'"))
    with pytest.raises(DatabaseError, match="newer"):
        stored.add(reference_mechanism("four-bar"))


def test_a_locked_file_is_waited_for_and_then_named(own_database, cli, monkeypatch):
    monkeypatch.setattr("kb.store.engines._WAIT_FOR_LOCK_S", 0.3)
    with closing(sqlite3.connect(own_database, isolation_level=None)) as other:
        other.execute("BEGIN EXCLUSIVE")
        outcome = cli("list", "mechanisms", "--lang", "ru")
    assert (outcome.status, "удерживает другая программа" in outcome.err) == (2, True)


def test_a_reader_sees_one_moment(filled):
    if filled.get_backend_name() == "sqlite":
        pytest.skip("SQLite makes the writer wait for the reader")
    count = text("SELECT count(*) FROM joints")
    with reading("mechanisms") as session:
        before = session.scalar(count)
        execute(filled, "DELETE FROM mechanisms WHERE name = 'bennett'")
        assert session.scalar(count) == before


def test_a_server_database_that_is_not_in_utf8_is_refused(empty, cli):
    if empty.get_backend_name() == "sqlite":
        pytest.skip("SQLite has no such encodings")
    name = f"{empty.database}_ascii"
    with engine_for(empty).connect().execution_options(isolation_level="AUTOCOMMIT") as admin:
        admin.exec_driver_sql(f"CREATE DATABASE {name} ENCODING 'SQL_ASCII' LOCALE 'C' TEMPLATE template0")
        outcome = cli("query", "VPV", "--db", empty.set(database=name).render_as_string(hide_password=False))
        admin.exec_driver_sql(f"DROP DATABASE {name} WITH (FORCE)")
    assert (outcome.status, "--encoding UTF8" in outcome.err) == (2, True)
