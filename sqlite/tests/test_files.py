"""Copies of a database, connections without the extension, damage, and a stranger's file."""

import random
import sqlite3
from collections import Counter

import pytest

from databases import TEXT, connect, events, fails, readings, shell, without_extension


@pytest.mark.parametrize("loads", [True, False], ids=["with the extension", "without"])
def test_a_dump_restores_everything(trained, tmp_path, loads):
    db = connect(trained)
    db.executescript(
        """
        CREATE TABLE log (text);
        CREATE VIEW v AS SELECT body FROM t;
        SELECT syl_alter('t', 'CREATE TRIGGER g AFTER INSERT ON t BEGIN
                                   INSERT INTO log VALUES (new.body); END');
        """
    )
    added = [TEXT.encode(), "", None, *readings(1000)]
    db.add(added)
    db.one("SELECT syl_maintain()")
    dump = shell(trained, ".dump", loads=loads)
    restored = shell(tmp_path / "copy.db", dump.stdout, loads=loads)
    assert (dump.stderr, restored.stderr, restored.returncode) == ("", "", 0)
    copy = connect(tmp_path / "copy.db")
    assert copy.stored() == db.stored()
    copy.add(readings(1))
    assert copy.column("SELECT * FROM v") == events(2000) + added + readings(1)
    assert copy.column("SELECT * FROM log") == added + readings(1)


def test_a_backup_is_complete(trained, tmp_path):
    db, copy = without_extension(trained), connect()
    db.backup(copy)
    db.execute("VACUUM INTO ?", [str(tmp_path / "copy.db")])
    assert copy.bodies() == connect(tmp_path / "copy.db").bodies() == events(2000)


def test_a_backup_may_replace_a_database_that_is_in_use(trained, tmp_path):
    db, other = connect(trained), connect(tmp_path / "other.db")
    other.execute("CREATE TABLE t (id INTEGER PRIMARY KEY, body TEXT)")
    other.add(readings(1000))
    other.compress("t", "body")
    assert db.bodies() == events(2000)
    other.backup(db)
    assert db.bodies() == readings(1000)


@pytest.mark.parametrize(
    "statement",
    [
        "SELECT * FROM t",
        "INSERT INTO t (body) VALUES ('a')",
        "UPDATE t SET body = 'a'",
        "DELETE FROM t",
        "DROP TABLE t",
        "INSERT INTO t_syl (body) VALUES ('a')",
        "REPLACE INTO t_syl (id) VALUES (1)",
        "UPDATE t_syl SET body = 'a'",
        "DELETE FROM t_syl",
        "UPDATE syl_dictionaries SET dictionary = x''",
        "DELETE FROM syl_dictionaries",
        "DELETE FROM syl_columns",
    ],
)
def test_a_connection_without_the_extension_gets_an_error(trained, statement):
    before = trained.read_bytes()
    with fails("no such module: syllabary|no such function: syl_guard"):
        without_extension(trained).all(statement)
    assert trained.read_bytes() == before


def test_a_connection_without_the_extension_can_use_the_other_tables(trained):
    db = without_extension(trained)
    db.executescript(
        "CREATE TABLE u (a); INSERT INTO u VALUES (1); ALTER TABLE u RENAME TO w; VACUUM"
    )
    assert (db.one("SELECT a FROM w"), db.one("PRAGMA integrity_check")) == (1, "ok")
    assert db.load().bodies() == events(2000)


def test_a_damaged_value_is_an_error_that_names_its_row(trained):
    db = connect(trained)
    packed = db.one("SELECT body_syl FROM t_syl WHERE id = 7")
    flipped = [
        packed[:at] + bytes([packed[at] ^ 1 << bit]) + packed[at + 1 :]
        for at in range(len(packed))
        for bit in range(8)
    ]
    db.execute("BEGIN")
    for damaged in [*flipped, *(packed[:length] for length in range(len(packed)))]:
        db.execute("UPDATE t_syl SET body_syl = ? WHERE id = 7", [damaged])
        with fails('"t", column "body", row 7: the value'):
            db.bodies()
    for call in ["syl_disable('t', 'body')", "bytes_before FROM syl_stats"]:
        with fails("the value is damaged"):
            db.one(f"SELECT {call}")
    assert db.column("SELECT body FROM t WHERE id != 7") == events(6) + events(2000)[7:]
    db.execute("UPDATE t SET body = ? WHERE id = 7", [events(7)[6]])
    assert db.bodies() == events(2000)


@pytest.mark.parametrize("side", ["CAST(body_syl AS TEXT)", "1", "0.5"])
def test_a_side_column_of_another_type_is_damage(trained, side):
    db = connect(trained)
    db.execute(f"UPDATE t_syl SET body_syl = {side} WHERE id = 7")
    for query in ["body FROM t", "rows FROM syl_stats", "syl_disable('t', 'body')"]:
        with fails("the value is damaged"):
            db.all(f"SELECT {query}")


def test_any_bytes_behind_a_right_check_give_a_value_or_an_error(trained):
    db, rng = connect(trained), random.Random(0)
    for head in [b"\x02", b"\x80"]:
        outcomes = Counter()
        for _ in range(150):
            record = rng.randbytes(rng.randrange(40))
            for check in range(256):
                try:
                    value = head + bytes([check]) + record
                    outcomes[db.one("SELECT typeof(syl_unpack(?))", value)] += 1
                except sqlite3.OperationalError as error:
                    outcomes[str(error).split(": ")[1]] += 1
        assert (
            outcomes.pop("the value is damaged, or was made with another dictionary") == 150 * 255
        )
        assert set(outcomes) == {"text", "the value is damaged"}


def test_damage_is_found_in_a_dictionary_that_is_in_memory(trained):
    db = connect(trained)
    db.bodies()
    db.execute("UPDATE syl_dictionaries SET dictionary = substr(dictionary, 1, 100)")
    for query in ["rows FROM syl_stats", "syl_maintain()"]:
        with fails("dictionary 64"):
            db.all(f"SELECT {query}")


@pytest.mark.parametrize("loss", ["DELETE FROM syl_columns", "DROP TABLE syl_columns"])
def test_no_value_depends_on_syl_columns(trained, loss):
    db = connect(trained)
    db.executescript(f"CREATE TABLE a (body); SELECT syl_enable('a', 'body'); {loss}")
    for call in ["1", "syl_maintain()", "syl_disable('a', 'body')"]:
        db.one(f"SELECT {call}")
        assert connect(trained).bodies() == events(2000)


def test_lost_dictionaries_do_not_give_their_numbers_to_new_ones(trained):
    db = connect(trained)
    dictionary = db.one("SELECT dictionary FROM syl_dictionaries")
    db.execute("DROP TABLE syl_dictionaries")
    with fails("syl_dictionaries is missing"):
        db.one("SELECT syl_store('new', ?)", dictionary)


@pytest.mark.parametrize(
    "damage",
    [
        "UPDATE syl_dictionaries SET dictionary = substr(dictionary, 1, 100)",
        "UPDATE syl_dictionaries SET dictionary = zeroblob(length(dictionary))",
        "UPDATE syl_dictionaries SET dictionary = 5",
        "UPDATE syl_dictionaries SET model = model + 1",
        "UPDATE syl_dictionaries SET model = 'x'",
        "DELETE FROM syl_dictionaries",
        "DROP TABLE syl_dictionaries",
        "DROP TABLE syl_dictionaries; CREATE VIEW syl_dictionaries AS SELECT * FROM t",
    ],
)
def test_a_damaged_dictionary_is_an_error(trained, damage):
    connect(trained).executescript(damage)
    db = connect(trained)
    for statement in [
        "SELECT body FROM t",
        "SELECT syl_maintain()",
        "SELECT syl_disable('t', 'body')",
    ]:
        with fails("dictionar"):
            db.all(statement)
    assert db.one("SELECT count(body_syl) FROM t_syl") == 2000


def rewrite_schema(path, name, sql):
    db = without_extension(path)
    db.execute("PRAGMA writable_schema = ON")
    db.execute("UPDATE sqlite_master SET sql = ? WHERE name = ?", [sql, name])
    db.close()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("2, body", "later release"),
        ("", "not made by syl_enable"),
        ("1, gone", "must have a column"),
    ],
)
def test_a_table_of_another_layout_is_an_error(trained, arguments, message):
    rewrite_schema(trained, "t", f"CREATE VIRTUAL TABLE t USING syllabary({arguments})")
    with fails(message):
        connect(trained).bodies()


def test_a_table_whose_rows_are_a_view_of_itself_is_an_error(trained):
    connect(trained).executescript(
        "DROP TABLE t_syl; CREATE VIEW t_syl AS SELECT id, body, body AS body_syl FROM t"
    )
    with fails("is a view"):
        connect(trained).bodies()


def test_opening_and_reading_write_nothing(trained):
    connect(trained).add(readings(2000))
    before = trained.read_bytes()
    for db in [connect(trained), connect(f"file:{trained}?mode=ro", uri=True)]:
        db.execute("PRAGMA trusted_schema = OFF")
        assert db.bodies() == events(2000) + readings(2000)
        assert db.stats()["rows"] == 4000
        assert db.total_changes == 0
        db.close()
    assert trained.read_bytes() == before


@pytest.mark.parametrize(
    "call",
    [
        "syl_maintain()",
        "syl_enable('bait', 'a')",
        "syl_disable('t', 'body')",
        "syl_alter('t', 'CREATE INDEX i ON t (id)')",
        "syl_store('a', x'00')",
        "syl_train('a')",
    ],
)
@pytest.mark.parametrize("loads_first", [True, False])
@pytest.mark.parametrize(
    "schema",
    [
        "CREATE VIEW bait AS SELECT {call}",
        "CREATE TABLE bait (a, b AS ({call}))",
        "CREATE TABLE bait (a CHECK ({call}))",
    ],
)
def test_a_strangers_schema_cannot_call_what_trains_or_writes(trained, call, loads_first, schema):
    db = connect(trained)
    db.add(readings(1000))
    is_view = "VIEW" in schema
    db.executescript(schema.format(call=1) + ("" if is_view else "; INSERT INTO bait VALUES (1)"))
    rewrite_schema(trained, "bait", schema.format(call=call))
    before = trained.read_bytes()
    db = without_extension(trained)
    if not loads_first:
        db.all("SELECT * FROM t_syl")
    query = "INSERT INTO bait VALUES (2)" if "CHECK" in schema else "SELECT * FROM bait"
    with fails("unsafe use|may not call it|malformed|misuse of aggregate|unknown function"):
        db.load().all(query)
    assert trained.read_bytes() == before


def test_a_table_that_is_named_after_a_function_cannot_call_it(trained):
    db = connect(trained)
    db.add(readings(1000))
    db.executescript("CREATE TABLE syl_maintain (a, b AS (1)); INSERT INTO syl_maintain VALUES (1)")
    rewrite_schema(trained, "syl_maintain", "CREATE TABLE syl_maintain (a, b AS (syl_maintain()))")
    before, db = trained.read_bytes(), without_extension(trained)
    db.all("SELECT * FROM t_syl")
    with fails("unsafe use|may not call it|malformed"):
        db.load().all("SELECT * FROM syl_maintain")
    assert trained.read_bytes() == before


def test_a_catalog_that_calls_back_into_the_extension_is_an_error(trained):
    db = connect(trained)
    real = db.one("SELECT sql FROM sqlite_master WHERE name = 'syl_dictionaries'")
    db.executescript(
        """
        DROP TABLE syl_dictionaries;
        CREATE VIEW syl_dictionaries AS SELECT 64 AS number, syl_pack('a', 'en') AS name;
        """
    )
    db = without_extension(trained)
    db.execute("PRAGMA writable_schema = ON")
    db.execute("UPDATE sqlite_master SET type = 'VIEW' WHERE name = 'syl_dictionaries'")
    db.execute(
        "INSERT INTO sqlite_master VALUES ('table', 'syl_dictionaries', 'syl_dictionaries', 0, ?)",
        [real.replace("TABLE", "TABLE IF NOT EXISTS")],
    )
    with fails("too many levels|malformed"):
        connect(trained).one("SELECT syl_pack('a', 'en')")


def test_what_follows_a_stored_definition_is_not_run(trained):
    connect(trained).execute("CREATE VIEW v AS SELECT 1")
    rewrite_schema(trained, "v", "CREATE VIEW v AS SELECT 1; PRAGMA trusted_schema = ON")
    db = connect(trained)
    db.execute("PRAGMA trusted_schema = OFF")
    with fails("multiple statements"):
        db.one("SELECT syl_disable('t', 'body')")
    assert db.one("PRAGMA trusted_schema") == 0


def test_the_manuals_repairs_work(trained):
    db = without_extension(trained)
    db.executescript("PRAGMA writable_schema = ON; DELETE FROM sqlite_master WHERE name = 't'")
    db = connect(trained)
    db.execute("CREATE VIRTUAL TABLE t USING syllabary(1, body)")
    assert db.bodies() == events(2000)
    db.execute("DROP TABLE t_syl")
    db = connect(trained)
    with fails('no such table: "t_syl"'):
        db.bodies()
    db.executescript("CREATE TABLE t_syl (body, body_syl); DROP TABLE t")
    assert db.all("SELECT * FROM sqlite_master") == []
