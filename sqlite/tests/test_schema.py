"""syl_enable, syl_disable and syl_alter."""

import pytest

from databases import OTHER, TEXT, connect, events, fails, quoted, sentences, table_of

PLAIN = "CREATE TABLE t (id INTEGER PRIMARY KEY, n INT, body TEXT);"


@pytest.mark.parametrize(
    ("schema", "message"),
    [
        ("CREATE TABLE u (body)", 'no such table: "t"'),
        ("CREATE TABLE t (text)", 'has no column "body"'),
        ("CREATE VIEW t AS SELECT 1 AS body", "is a view or a virtual table"),
        ("CREATE VIRTUAL TABLE t USING fts5(body)", "is a view or a virtual table"),
        ("CREATE TEMP TABLE t (body)", "is temporary"),
        ("CREATE TABLE t (id PRIMARY KEY, body) WITHOUT ROWID", "WITHOUT ROWID"),
        ("CREATE TABLE t (body, size AS (length(body)))", 'generated column "size"'),
        ("CREATE TABLE t (body TEXT PRIMARY KEY)", "PRIMARY KEY"),
        ("CREATE TABLE t (n, body, UNIQUE (n, body))", "UNIQUE constraint"),
        ('CREATE TABLE t (body, CHECK (json_valid("body")))', "CHECK constraint .*json_valid"),
        ("CREATE TABLE t (body REFERENCES u)", 'FOREIGN KEY to "u"'),
        (PLAIN + "CREATE INDEX i ON t (body)", 'index "i"'),
        (PLAIN + "CREATE INDEX i ON t ('body')", 'index "i"'),
        (PLAIN + "CREATE INDEX i ON t (json_extract(body, '$.a'))", 'index "i"'),
        (PLAIN + "CREATE INDEX i ON t (n) WHERE body != ''", 'index "i"'),
        (PLAIN + "CREATE TABLE T_SYL (a)", '"t_syl" is needed'),
        ("CREATE TABLE t (body, body_syl)", '"body_syl" is needed'),
        ("CREATE TABLE t (body, rowid, oid, _rowid_)", "no name for the row ID"),
        (PLAIN + "CREATE TABLE syl_columns (a)", "syl_columns is in use"),
        (PLAIN + "CREATE TEMP VIEW v AS SELECT * FROM t", 'temporary view "v"'),
        ("PRAGMA encoding = 'UTF-16';" + PLAIN, "UTF-16"),
        (
            PLAIN + "CREATE INDEX i ON t (n); CREATE VIEW v AS SELECT n FROM t INDEXED BY i",
            'view "v" has INDEXED BY',
        ),
        (
            PLAIN + "CREATE TABLE u (a); CREATE TRIGGER g AFTER INSERT ON u BEGIN "
            "INSERT INTO t (id) VALUES (1) ON CONFLICT DO NOTHING; END",
            'trigger "g" has an upsert',
        ),
    ],
)
def test_what_cannot_be_kept_is_refused_by_name(schema, message):
    db = connect()
    db.executescript(schema)
    before = db.stored()
    with fails(message):
        db.one("SELECT syl_enable('t', 'body')")
    assert (db.stored(), db.in_transaction) == (before, False)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("syl_enable(NULL, 'body')", "the table must be text"),
        ("syl_enable('t', 7)", "the column must be text"),
        ("syl_enable('t' || char(0) || 'x', 'body')", "the table must be text"),
        ("syl_enable('t', 'n', 'zstd')", "must be balanced, structured, fast or best"),
        ("syl_enable('t_syl', 'n')", "internal table"),
        ("syl_enable('syl_columns', 'progress')", "internal table"),
        ("syl_enable('t', 'body_syl')", "has no column"),
        ("syl_disable('t', 'n')", 'no compressed column "n"'),
        ("syl_maintain(-1)", "number of seconds"),
        ("syl_maintain('soon')", "number of seconds"),
        ("syl_alter('t', 'DELETE FROM t')", "must be ALTER TABLE"),
        ("syl_alter('t', 'CREATE TABLE u AS SELECT * FROM t')", "must be ALTER TABLE"),
        ("syl_alter('t', 'CREATE INDEX i ON t (n); DELETE FROM t')", "[Mm]ultiple statements"),
        ("syl_alter('t', 'CREATE INDEX i ON t (body)')", 'index "i"'),
        ("syl_alter('t', 'CREATE INDEX i ON t (nothing_)')", "no such column"),
        ("syl_alter('t', 'ALTER TABLE t DROP COLUMN body')", 'must have a column "body"'),
        ("syl_alter('t', 'ALTER TABLE t DROP COLUMN body_syl')", 'must have a column "body_syl"'),
        ("syl_alter('t', 'ALTER TABLE t RENAME body TO text')", 'must have a column "body"'),
        ("syl_alter('t', 'ALTER TABLE t RENAME TO u')", "no such table"),
    ],
)
def test_a_wrong_call_changes_nothing(call, message):
    db = connect()
    db.executescript(PLAIN)
    db.add([TEXT])
    db.compress("t", "body")
    before = db.stored()
    with fails(message):
        db.one(f"SELECT {call}")
    assert (db.stored(), db.bodies()) == (before, [TEXT])


NAMES = [
    "a b", "it's", 'q"q', "b`b", "[x]", "x); DROP TABLE other; --", "/*", "select", "žluť 🐎",
    "a\nb", "a.b", "?1", "1", "", "a,b", "%", "new", "/*syl(*/",
]  # fmt: skip


@pytest.mark.parametrize("name", NAMES)
def test_names_stay_names(name, tmp_path):
    db, own = connect(tmp_path / "a.db"), quoted(name)
    db.executescript(
        f"""
        CREATE TABLE other (text);
        CREATE TABLE {own} ({own} TEXT, {quoted(name + "2")} DEFAULT 2);
        CREATE TRIGGER {own} AFTER INSERT ON {own} BEGIN INSERT INTO other VALUES (new.{own}); END;
        """
    )
    db.execute(f"INSERT INTO {own} ({own}) VALUES (?)", [TEXT])
    db.compress(name, name)
    db = connect(tmp_path / "a.db")
    db.execute(f"INSERT INTO {own} ({own}) VALUES (?)", [OTHER])
    assert (db.stats(name)["table_name"], db.stats(name)["compressed_rows"]) == (name, 2)
    assert db.all(f"SELECT * FROM {own}") == [(TEXT, 2), (OTHER, 2)]
    db.one("SELECT syl_disable(?, ?)", name, name)
    assert db.all(f"SELECT * FROM {own}") == [(TEXT, 2), (OTHER, 2)]
    assert db.column("SELECT text FROM other") == [TEXT, OTHER]


def test_a_message_escapes_control_characters():
    with fails(r'no such table: "\\u\{1b\}\[2J"'):
        connect().one("SELECT syl_enable(?, 'body')", "\x1b[2J")


def test_columns_come_and_go_one_by_one():
    db = connect()
    db.execute("CREATE TABLE t (title TEXT, n INT, body TEXT)")
    rows = list(zip(sentences() * 5, range(1500), events(1500), strict=False))
    db.executemany("INSERT INTO t VALUES (?, ?, ?)", rows)
    assert [db.one("SELECT syl_enable('T', ?)", c) for c in ["BODY", "title", "body"]] == [1, 1, 0]
    db.one("SELECT syl_maintain()")
    assert (db.stats("title")["dictionary"], db.stats()["dictionary"]) == ("en-1", "trained")
    for column in ["body", "title"]:
        assert db.all("SELECT * FROM t") == rows
        db.one("SELECT syl_disable('t', ?)", column)
    assert db.all("SELECT * FROM t") == rows
    assert db.column("SELECT name FROM sqlite_master") == ["t"]


def test_dropping_a_table_drops_its_rows_and_dictionaries(trained):
    db = connect(trained)
    db.executescript("CREATE TABLE u (body); SELECT syl_enable('u', 'body')")
    db.executescript("BEGIN; DROP TABLE t; ROLLBACK")
    assert db.bodies() == events(2000)
    db.execute("DROP TABLE t")
    assert db.numbers() == []
    assert db.column("SELECT name FROM sqlite_master WHERE tbl_name LIKE 't%'") == []


def test_a_compressed_table_can_be_altered(trained):
    db, other = connect(trained), connect(trained)
    assert len(other.all("SELECT * FROM t")[0]) == 2
    db.execute("PRAGMA foreign_keys = ON")
    for statement in [
        "ALTER TABLE t ADD COLUMN seen INT DEFAULT 3",
        "ALTER TABLE t ADD COLUMN spare",
        "ALTER TABLE t RENAME seen TO n",
        "ALTER TABLE t DROP COLUMN spare",
        "CREATE INDEX by_n ON t (n)",
        "CREATE TABLE notes (post REFERENCES t, text)",
        "CREATE TRIGGER noted AFTER INSERT ON t "
        "BEGIN INSERT INTO notes VALUES (new.id, new.body); END",
    ]:
        db.one("SELECT syl_alter('t', ?)", statement)
    other.add(events(1, seed=5))
    assert other.all("SELECT * FROM t WHERE id > 2000") == [(2001, *events(1, seed=5), 3)]
    assert db.all("SELECT * FROM notes") == [(2001, *events(1, seed=5))]
    with fails("FOREIGN KEY"):
        db.execute("DELETE FROM t WHERE id = 2001")
    db.executescript("DROP TRIGGER noted; DROP INDEX by_n")
    assert db.bodies()[:2000] == events(2000)


def test_other_tables_can_be_altered_beside_a_compressed_one(trained):
    db = connect(trained)
    db.executescript(
        """
        CREATE TABLE u (a, b);
        CREATE VIEW v AS SELECT body, a FROM t, u;
        ALTER TABLE u RENAME a TO c;
        ALTER TABLE u DROP COLUMN b;
        ALTER TABLE u RENAME TO w;
        INSERT INTO w VALUES (1);
        ANALYZE;
        REINDEX;
        VACUUM;
        """
    )
    assert db.column("SELECT body FROM v") == events(2000)
    assert db.one("PRAGMA integrity_check") == "ok"


def test_a_statement_that_was_prepared_before_goes_on_working():
    db = table_of(sentences())
    for call in ["syl_enable('t', 'body')", "syl_maintain()", "syl_disable('t', 'body')"]:
        assert db.bodies() == sentences()
        db.one(f"SELECT {call}")
    assert db.bodies() == sentences()


def test_the_next_automatic_id_is_kept():
    db = connect()
    db.execute("CREATE TABLE t (id INTEGER PRIMARY KEY AUTOINCREMENT, body)")
    for call in ["1", "syl_enable('t', 'body')", "syl_disable('t', 'body')"]:
        db.one(f"SELECT {call}")
        db.add([TEXT])
        last = db.one("SELECT id FROM t")
        db.execute("DELETE FROM t")
    assert last == 3
