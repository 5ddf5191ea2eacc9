"""Triggers, views, foreign keys and full-text search go on working."""

import pytest

from databases import OTHER, TEXT, Twins, connect, events, fails, sentences, shell

AUDITED = """
    CREATE TABLE t (id INTEGER PRIMARY KEY, body TEXT COLLATE NOCASE, edits INT DEFAULT 0);
    CREATE TABLE log (event, old, new);
    CREATE TABLE inbox (text);
    CREATE VIEW v AS SELECT id, body FROM t;
    CREATE TRIGGER added AFTER INSERT ON t BEGIN
        INSERT INTO log VALUES ('added', new.id, new.body);
    END;
    CREATE TRIGGER "checked begin" BEFORE INSERT ON main.t WHEN length(NEW."body") > 500 BEGIN
        SELECT RAISE(ABORT, 'too long');
    END;
    CREATE TRIGGER edited AFTER UPDATE OF body ON t FOR EACH ROW WHEN old.body != new.body BEGIN
        INSERT INTO log VALUES ('edited', old.body, (SELECT body FROM t WHERE id = new.id));
    END;
    CREATE TRIGGER counted AFTER UPDATE ON t BEGIN
        UPDATE t SET edits = edits + 1 WHERE id = new.id;
    END;
    CREATE TRIGGER removed BEFORE DELETE ON t BEGIN
        INSERT INTO log VALUES ('removed', old.body, NULL); -- old.body
    END;
    CREATE TRIGGER delivered AFTER INSERT ON inbox BEGIN
        INSERT INTO t (body) VALUES (new.text);
    END;
    CREATE TRIGGER through INSTEAD OF INSERT ON v BEGIN
        INSERT INTO t (id, body) VALUES (new.id, new.body);
    END;
"""


def test_triggers_see_plain_values_and_fire_as_before():
    twins = Twins(AUDITED, t=["body"])
    twins.tables.append("log")
    for _ in range(2):
        twins.change("INSERT INTO t (body) VALUES (?), (?)", TEXT, OTHER)
        assert twins.change("INSERT INTO t (body) VALUES ('a'), (?)", TEXT * 9) == "too long"
        twins.change("UPDATE t SET body = upper(body)")
        twins.change("UPDATE t SET body = body || ' Thank you.'")
        twins.change("UPDATE t SET edits = 10")
        twins.change("INSERT INTO inbox VALUES (?)", OTHER)
        twins.change("INSERT INTO v VALUES (NULL, ?)", TEXT)
        twins.change("DELETE FROM t WHERE id % 2")
        twins.ours.one("SELECT syl_maintain()")
    assert {event for (event,) in twins.run("SELECT event FROM log")} == {
        "added",
        "edited",
        "removed",
    }


def test_maintenance_fires_no_trigger_and_disabling_gives_the_schema_back():
    db = connect()
    db.executescript(AUDITED)
    db.add(events(1500))
    schema, rows = db.stored()
    db.compress("t", "body")
    assert db.stats()["compressed_rows"] == 1500
    db.one("SELECT syl_disable('t', 'body')")

    def unquoted(schema):
        return [(kind, name, sql.replace('"t"', "t")) for kind, name, sql in schema]

    assert (unquoted(db.stored()[0]), db.stored()[1]) == (unquoted(schema), rows)


def test_endless_recursion_is_an_error():
    db = Twins(AUDITED, t=["body"]).ours
    db.add([TEXT])
    db.execute("PRAGMA recursive_triggers = ON")
    with fails("too many levels of trigger recursion"):
        db.execute("UPDATE t SET edits = 1")
    assert db.all("SELECT body, edits FROM t") == [(TEXT, 0)]


def test_a_default_that_two_triggers_leave_in_doubt_is_an_error():
    second = "CREATE TRIGGER more AFTER DELETE ON inbox BEGIN INSERT INTO t VALUES (9, 'a', 1); END"
    db = Twins(AUDITED + second, t=["body"]).ours
    with fails('cannot tell whether column "edits" is NULL or should get its default'):
        db.execute("INSERT INTO inbox VALUES ('a')")


@pytest.mark.parametrize("enforced", ["ON", "OFF"])
def test_foreign_keys_hold_in_both_directions(enforced):
    twins = Twins(
        f"""
        PRAGMA foreign_keys = {enforced};
        CREATE TABLE users (id INTEGER PRIMARY KEY, about TEXT);
        CREATE TABLE t (id INTEGER PRIMARY KEY, body TEXT,
                        user REFERENCES users ON DELETE CASCADE ON UPDATE CASCADE);
        CREATE TABLE likes (post REFERENCES t (id) ON DELETE SET NULL);
        CREATE TABLE pins (post REFERENCES t DEFERRABLE INITIALLY DEFERRED);
        """,
        t=["body"],
        users=["about"],
    )
    twins.tables += ["likes", "pins"]
    outcomes = [
        twins.change(statement.replace("?", f"'{TEXT}'"))
        for statement in [
            "INSERT INTO users VALUES (1, ?), (2, ?)",
            "INSERT INTO t VALUES (1, ?, 1), (2, ?, 2), (3, ?, 2)",
            "INSERT INTO t VALUES (4, ?, 9)",
            "INSERT INTO likes VALUES (1), (2)",
            "INSERT INTO likes VALUES (9)",
            "UPDATE users SET id = 7 WHERE id = 2",
            "DELETE FROM users WHERE id = 1",
            "INSERT INTO pins VALUES (3)",
            "DELETE FROM t WHERE id = 3",
            "BEGIN",
            "INSERT INTO pins VALUES (50)",
            "COMMIT",
            "INSERT INTO t VALUES (50, ?, 7)",
            "COMMIT",
        ]
    ]
    assert outcomes.count("FOREIGN KEY constraint failed") == (4 if enforced == "ON" else 0)


SEARCH = [
    "CREATE VIRTUAL TABLE search USING fts5(body, {content})",
    """CREATE TRIGGER ai AFTER INSERT ON t BEGIN
        INSERT INTO search (rowid, body) VALUES (new.id, new.body);
    END""",
    """CREATE TRIGGER ad AFTER DELETE ON t BEGIN
        INSERT INTO search (search, rowid, body) VALUES ('delete', old.id, old.body);
    END""",
    """CREATE TRIGGER au AFTER UPDATE ON t BEGIN
        INSERT INTO search (search, rowid, body) VALUES ('delete', old.id, old.body);
        INSERT INTO search (rowid, body) VALUES (new.id, new.body);
    END""",
]
REBUILD = "INSERT INTO search (search) VALUES ('rebuild')"


@pytest.mark.parametrize("content", ["content = t, content_rowid = id", "CONTENT='T'"])
@pytest.mark.parametrize("is_older", [True, False], ids=["made before", "made after"])
def test_full_text_search_with_external_content(content, is_older):
    statements = [statement.format(content=content) for statement in SEARCH]
    table = "CREATE TABLE t (id INTEGER PRIMARY KEY, body TEXT);"
    twins = Twins(table + ";".join(statements) * is_older, t=["body"])
    for statement in statements * (not is_older):
        twins.plain.execute(statement)
        twins.ours.one("SELECT syl_alter('t', ?)", statement)
    query = (
        "SELECT rowid, body, snippet(search, 0, '[', ']', '', 5) FROM search(?) ORDER BY rank, 1"
    )
    for text in sentences() + events(1500):
        twins.run("INSERT INTO t (body) VALUES (?)", text)
    twins.ours.one("SELECT syl_maintain()")
    assert twins.ours.numbers()
    for statement in [
        "UPDATE t SET body = body || ' zebra' WHERE id % 9 = 0",
        "DELETE FROM t WHERE id % 4 = 0",
        "INSERT INTO search (search, rank) VALUES ('integrity-check', 1)",
        REBUILD,
    ]:
        assert twins.change(statement) == []
        assert all(len(twins.run(query, word)) > 10 for word in ["the", "zebra", "accounts"])
    twins.ours.one("SELECT syl_disable('t', 'body')")
    assert twins.change(REBUILD) == []
    assert len(twins.run(query, "zebra")) > 10
    assert twins.ours.all("SELECT name FROM sqlite_master WHERE sql LIKE '%syl%'") == []
    assert twins.run("PRAGMA writable_schema") == [(0,)]


def test_an_index_that_was_made_directly_is_rebuilt_after_syl_enable(trained):
    db = connect(trained)
    db.execute(SEARCH[0].format(content="content = t"))
    db.execute("INSERT INTO search (rowid, body) SELECT id, body FROM t WHERE id < 3")
    before = db.stored()
    with fails("no such table: main.t|SQL logic error"):
        db.execute(REBUILD)
    db.executescript("BEGIN; SELECT syl_enable('t', 'body'); ROLLBACK")
    assert (db.stored(), db.column("SELECT body FROM search('user')")) == (before, events(2))
    db.executescript(f"SELECT syl_enable('t', 'body'); {REBUILD}")
    assert db.column("SELECT body FROM search('user')") == events(2000)


def test_an_index_outlives_its_table(trained):
    db = connect(trained)
    db.one("SELECT syl_alter('t', ?)", SEARCH[0].format(content="content = t"))
    db.executescript(
        f"CREATE TABLE u AS SELECT * FROM t; DROP TABLE t; ALTER TABLE u RENAME TO t; {REBUILD}"
    )
    assert db.column("SELECT body FROM search('user')") == events(2000)


def test_an_attached_database_uses_its_own_dictionaries(trained):
    db = connect(trained)
    db.one(
        "SELECT syl_alter('t', ?)",
        "CREATE TRIGGER kept BEFORE DELETE ON t WHEN old.body LIKE '%accounts%' "
        "BEGIN SELECT RAISE(ABORT, 'it is an event'); END",
    )
    db = connect()
    db.execute("CREATE TABLE own (body)")
    db.add([text.upper() for text in events(1500)], "own")
    db.compress("own", "body")
    db.execute("ATTACH ? AS 'an other'", [str(trained)])
    assert db.all("SELECT schema_name, dictionary FROM syl_stats") == [
        ("main", "trained"),
        ("an other", "trained"),
    ]
    db.execute("INSERT INTO t (body) SELECT body FROM own")
    assert db.bodies() == events(2000) + [text.upper() for text in events(1500)]
    with fails("it is an event"):
        db.execute("DELETE FROM t WHERE id = 1")
    db.one("SELECT syl_disable('t', 'body')")
    assert db.bodies()[:2000] == events(2000)
    db.execute("DETACH 'an other'")


@pytest.mark.parametrize("begin", ["", "BEGIN;"])
def test_a_connection_closes_after_triggers_that_use_the_table(tmp_path, begin):
    script = f"SELECT syl_enable('t', 'body'); {begin} INSERT INTO t (body) VALUES ('a');"
    result = shell(tmp_path / "a.db", f"{AUDITED} {script} UPDATE t SET body = 'b';")
    assert (result.stderr, result.returncode) == ("", 0)
    db = connect(tmp_path / "a.db")
    db.executescript(f"{begin} INSERT INTO t (body) VALUES ('c'); UPDATE t SET body = 'd'")
    db.close()
    connect(tmp_path / "a.db", timeout=0).execute("BEGIN EXCLUSIVE")


@pytest.mark.parametrize("conflict", ["FAIL", "ROLLBACK", "IGNORE", "REPLACE"])
def test_a_conflict_clause_does_not_apply_to_raise(conflict):
    twins = Twins(AUDITED, t=["body"])
    twins.run("BEGIN")
    twins.change("INSERT INTO t (body) VALUES ('kept')")
    for db in (twins.plain, twins.ours):
        with fails("too long"):
            db.execute(f"INSERT OR {conflict} INTO t (body) VALUES ('a'), (?)", [TEXT * 9])
    assert twins.run("SELECT body FROM t") == [("kept",)]


@pytest.mark.parametrize(
    "again", ["ALTER TABLE u RENAME TO t", "CREATE TABLE t (id INTEGER PRIMARY KEY)"]
)
def test_a_foreign_key_outlives_its_table(again):
    twins = Twins(
        """
        CREATE TABLE t (id INTEGER PRIMARY KEY, body);
        CREATE TABLE u (id INTEGER PRIMARY KEY);
        CREATE TABLE likes (post REFERENCES t, other, FOREIGN KEY (other) REFERENCES "T" (id));
        """,
        t=["body"],
    )
    for statement in [
        "DROP TABLE t",
        again,
        "PRAGMA foreign_keys = ON",
        "INSERT INTO t VALUES (1)",
    ]:
        assert twins.run(statement) == []
    assert twins.run("INSERT INTO likes VALUES (1, 1)") == []
    assert twins.run("INSERT INTO likes VALUES (1, 2)") == "FOREIGN KEY constraint failed"


def test_a_table_can_be_named_with_its_schema():
    db = connect()
    db.executescript("ATTACH '' AS 'a.b'; CREATE TABLE t (body); CREATE TABLE 'a.b'.t (body)")
    db.one("SELECT syl_enable('A.b.t', 'body')")
    assert db.all("SELECT schema_name, table_name FROM syl_stats") == [("a.b", "t")]
